"""Proving a statement by algebra, for any number of sites and matrices of any size."""
