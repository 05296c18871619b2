"""The steady state of a laser cavity (steady-state ab-initio laser theory).

`stack` and `plane` each discretize one geometry, and share the methods in `core`. This module
chooses between them, and imports only the one that is needed.
"""

from typing import TYPE_CHECKING

from symnoise._support.blas import on_one_thread
from symnoise._support.errors import warn
from symnoise._support.progress import showing_stages
from symnoise.laser.cavity import Cavity, Stack
from symnoise.laser.scale import Scale
from symnoise.salt.core.state import SteadyState

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@on_one_thread
def steady_state(cavity: Cavity, progress: bool = True) -> SteadyState:
    """The lasing modes at the cavity's pump; none below threshold. Warns of each of its doubts.

    With `progress`, a solve that takes over two seconds shows its stage on standard error.
    """
    with showing_stages("solving", shown=progress):
        if isinstance(cavity.geometry, Stack):
            from symnoise.salt.stack import solver as stack_solver

            state = stack_solver.steady_state(cavity)
        else:
            from symnoise.salt.plane import solver as plane_solver

            state = plane_solver.steady_state(cavity)
    for doubt in state.doubts:
        warn(doubt)
    return state


def plot_modes(state: SteadyState, scale: Scale, title: str = "") -> "Figure":
    """The modes in space, the inversion that they burn, and its decay rate."""
    if state.points.ndim == 1:
        from symnoise.salt.stack.plot import plot_stack

        return plot_stack(state, scale, title)
    from symnoise.salt.plane.plot import plot_plane

    return plot_plane(state, scale, title)
