"""Simulation of the nonlinear Langevin equations: a check on the linearized theory."""

from typing import Any

__all__ = ["SimulationInterrupted", "simulate"]


def __getattr__(name: str) -> Any:
    """On first use, so that the step's printer can run while no generated code exists."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from symnoise.noise.simulation import run

    return getattr(run, name)
