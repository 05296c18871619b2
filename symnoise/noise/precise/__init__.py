"""Spectra, poles and moments to any number of digits."""
