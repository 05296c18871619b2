"""Proofreading a manuscript: from its TeX to a verdict on each step."""
