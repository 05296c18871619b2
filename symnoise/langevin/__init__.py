"""Simulation of the nonlinear Langevin equations: a check that owes nothing to linearizing."""

from symnoise.langevin.run import SimulationInterrupted, simulate

__all__ = ["SimulationInterrupted", "simulate"]
