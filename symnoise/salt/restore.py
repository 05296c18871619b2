"""From a steady state, fresh or saved, back to its modes on their discretization."""

from typing import cast

import numpy as np

from symnoise._support.errors import PhysicsError
from symnoise.laser.cavity import Cavity, Stack
from symnoise.salt.core.continuation import find_other_poles
from symnoise.salt.core.newton import Modes
from symnoise.salt.core.state import SideMode, SteadyState
from symnoise.salt.stack.medium import split_into_segments
from symnoise.salt.stack.mesh import Mesh
from symnoise.salt.stack.solver import FINAL_DEGREES, FINAL_ROUGHNESS, PATH_DEGREE, StackGrid
from symnoise.salt.stack.window import survey


def lasing_modes(cavity: Cavity, state: SteadyState) -> Modes:
    """The state's modes, in its order, on the grid that gave them. Each has unit intensity."""
    if not isinstance(cavity.geometry, Stack):
        from symnoise.salt.plane.restore import restore_modes

        return restore_modes(cavity, state)
    if state.envelopes is not None:
        from symnoise.salt.stack.envelope.states import restore_envelopes

        return restore_envelopes(cavity, state, FINAL_DEGREES[1], FINAL_ROUGHNESS[0])
    degree, medium = FINAL_DEGREES[1], split_into_segments(cavity.geometry)
    edges = np.append(state.points[:: degree + 1], medium.edges[-1])
    mesh = Mesh(medium, survey(medium, cavity.gain), edges, degree, FINAL_ROUGHNESS[0])
    if mesh.x.size != len(state.points) or not np.allclose(mesh.x.ravel(), state.points):
        raise PhysicsError("the saved steady state is not on this cavity's grid: solve it again")
    fields = np.empty((state.modes, mesh.size), complex)
    fields[:, mesh.unknown.ravel()] = state.a0[:, None] * state.fields
    return Modes(mesh, state.omega, fields, np.append(np.ones(state.modes), state.pump))


def side_modes(cavity: Cavity, state: SteadyState, modes: Modes) -> tuple[SideMode, ...]:
    """The resonances that come nearest to lasing. `modes` are the state's `lasing_modes`."""
    if state.side_modes is not None:
        return state.side_modes
    if isinstance(cavity.geometry, Stack):  # the search is far cheaper at the lower degree
        grid = cast(StackGrid, modes.grid)
        mesh, fields = grid.refined(modes.fields, 1, PATH_DEGREE, grid.tolerance)
        modes = Modes(mesh, modes.omega, fields, modes.levels)
    else:
        from symnoise.salt.plane.restore import coarse_modes

        modes = coarse_modes(modes)
    return find_other_poles(modes).side_modes()
