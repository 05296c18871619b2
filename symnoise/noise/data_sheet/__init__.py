"""A solved cavity's figures as a data sheet gives them."""
