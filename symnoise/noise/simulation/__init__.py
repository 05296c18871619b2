"""Simulation of the nonlinear Langevin equations: a check on the linearized theory."""
