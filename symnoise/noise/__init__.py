"""Numbers from a steady state: spectra, measured quantities, simulations and sweeps."""
