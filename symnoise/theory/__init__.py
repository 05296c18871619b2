"""The derivation, in the paper's order and notation."""
