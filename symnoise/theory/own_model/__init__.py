"""The derivation's method, applied to a user's own Langevin equations."""
