"""The response of a linear system to noise: transfer functions, densities and correlations."""
