"""Closed forms for the noise of a user's own Langevin equations."""
