"""Layered one-dimensional cavities, on spectral elements."""
