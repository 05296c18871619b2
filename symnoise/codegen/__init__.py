"""A formula to source code, and to functions that run it."""
