"""Code printed from the derivation. Rewrite with `python -m symnoise.regenerate`."""
