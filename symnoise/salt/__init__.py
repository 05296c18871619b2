"""The steady state of a laser cavity (steady-state ab-initio laser theory)."""

import importlib

from symnoise._support.blas import on_one_thread
from symnoise._support.errors import warn
from symnoise.laser.cavity import Cavity, Stack
from symnoise.salt.state import SteadyState


@on_one_thread
def steady_state(cavity: Cavity) -> SteadyState:
    """The lasing modes at the cavity's pump; none below threshold. Warns of each of its doubts."""
    solver = "stack.solver" if isinstance(cavity.geometry, Stack) else "plane"
    state: SteadyState = importlib.import_module(f"symnoise.salt.{solver}").steady_state(cavity)
    for doubt in state.doubts:
        warn(doubt)
    return state
