"""Simulation of the nonlinear oscillator equations."""
