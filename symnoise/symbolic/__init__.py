"""Symbolic tools that know nothing of lasers."""
