"""Noise spectra in arbitrary precision, and the error of each approximation."""
