"""The paper's figures, computed again, and the claims that it makes for them."""
