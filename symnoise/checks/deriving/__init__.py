"""A user's model, derived step by step in closed form, and written out or turned into code."""
