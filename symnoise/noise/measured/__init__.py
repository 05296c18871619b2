"""The quantities that a laboratory measures."""
