"""Noise spectra in double precision."""
