"""Whether a formula is right, and how far it holds."""
