"""A user's Langevin equations: as they were written, in real variables, and their symmetries."""
