"""A laser over a range of one of its numbers."""
