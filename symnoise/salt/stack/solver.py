"""The steady state of a stack: followed on a modest grid, then refined to a tolerance.

The grid is a `Mesh`, which resolves every wavelength, or for a long cavity an `EnvelopeGrid`.
The code of the latter is imported only when it is used, which a short solve would feel.
"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeAlias, cast

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError
from symnoise.laser.cavity import Cavity, Stack
from symnoise.salt.core import limits
from symnoise.salt.core.coefficients import SampledModes, describe, disagreement
from symnoise.salt.core.continuation import (
    find_other_poles,
    raise_pump,
    reconverge,
    require_no_earlier_threshold,
)
from symnoise.salt.core.newton import PUMP, Modes, linear_step
from symnoise.salt.core.state import SideMode, SteadyState, Threshold
from symnoise.salt.core.thresholds import Crossings, find_thresholds, locate
from symnoise.salt.stack.choice import announce_long_solve, choose_layout
from symnoise.salt.stack.medium import split_into_segments
from symnoise.salt.stack.mesh import Mesh
from symnoise.salt.stack.window import survey

if TYPE_CHECKING:
    from symnoise.salt.stack.envelope.grid import EnvelopeGrid

StackGrid: TypeAlias = "Mesh | EnvelopeGrid"

TOLERANCE = 1e-9  # of the coefficients
PATH_DEGREE, PATH_ROUGHNESS = 10, 3e-2
FINAL_DEGREES = (16, 20)
FINAL_ROUGHNESS = (1e-5, 1e-7, 1e-9)
_ANY_ROUGHNESS = 1e9
_ROUNDING = 1e-12  # two grids may agree more closely than this by chance
_CEILING = 1e3  # the largest inversion at which a threshold is sought, over the largest |eps|


@dataclass(frozen=True, eq=False)
class Branch:
    """Lasing modes on a modest mesh."""

    modes: Modes
    marginal: bool  # whether a pole that does not lase is very near its threshold
    doubts: tuple[str, ...] = ()
    side_modes: tuple[SideMode, ...] | None = None


def steady_state(cavity: Cavity) -> SteadyState:
    crossings = lowest_crossings(cavity)
    thresholds = refine_thresholds(crossings)
    cavity = cavity.with_threshold(thresholds[0].pump if thresholds else None)
    return refine_state(cavity, ascend(cavity, crossings), thresholds)


def first_mesh(cavity: Cavity) -> Mesh:
    """Elements that resolve the passive cavity around the gain line."""
    medium = split_into_segments(cast(Stack, cavity.geometry))
    mesh = Mesh(medium, survey(medium, cavity.gain), medium.edges, PATH_DEGREE, PATH_ROUGHNESS)
    return mesh.adapted(0 * mesh.profile, _no_fields(mesh))[0]


def first_grid(cavity: Cavity) -> StackGrid:
    """The discretization that suits the cavity, or that its file asks for."""
    layout = choose_layout(cast(Stack, cavity.geometry), cavity.gain)
    if layout is None:
        return first_mesh(cavity)
    from symnoise.salt.stack.envelope import states

    grid = states.first_grid(layout, cavity.gain, PATH_DEGREE, PATH_ROUGHNESS)
    return grid.adapted(0 * grid.profile, _no_fields(grid))[0]


def _no_fields(grid: StackGrid) -> Complexes:
    return np.empty((0, grid.size), complex)


def lowest_crossings(cavity: Cavity) -> Crossings:
    grid = first_grid(cavity)
    medium = grid.medium
    if not np.any(grid.profile > 0):
        empty = np.empty(0)
        return Crossings(grid, empty, empty, _no_fields(grid), empty)
    if not any(medium.outside) and not (medium.eps.imag.any() or medium.resonances):
        raise PhysicsError(
            "a cavity between two mirrors with no absorption loses no light, so it has no"
            ' threshold and no steady state: make an end "open", or give a layer an eps_imag'
        )
    announce_long_solve(grid, cavity.gain, None)
    single_pass = 1 / (cavity.gain.omega_a * float(grid.weights @ np.abs(grid.profile)))
    strongest = np.abs(medium.eps).max() / grid.profile.max()
    ceiling = max(cavity.gain.pump, 100 * single_pass, min(_CEILING * strongest, 1e4 * single_pass))
    crossings = find_thresholds(grid, single_pass, ceiling, exhaustive=True)
    if isinstance(grid, Mesh):
        return crossings
    from symnoise.salt.stack.envelope import states

    return states.to_second_order(crossings)


def refine_thresholds(crossings: Crossings) -> tuple[Threshold, ...]:
    """The thresholds, on elements of the final degree."""
    mesh, fields = cast(StackGrid, crossings.grid).refined(
        crossings.fields, 1, FINAL_DEGREES[0], _ANY_ROUGHNESS
    )
    fine = locate(mesh, crossings.pump, crossings.omega, fields)
    best = fine if len(fine.pump) == len(crossings.pump) else crossings
    if not isinstance(mesh, Mesh):
        from symnoise.salt.stack.envelope import states

        best = states.each_to_second_order(best)
    return tuple(
        Threshold(float(pump), float(omega))
        for pump, omega, direction in zip(best.pump, best.omega, best.direction, strict=True)
        if direction > 0
    )


def ascend(cavity: Cavity, crossings: Crossings) -> Branch:
    """Raise the pump from zero to the cavity's own."""
    pump, first = cavity.gain.pump, crossings.pump.min(initial=np.inf)
    ratio = cavity.gain.pump_ratio or 0.0
    if ratio > 1 and 0 < pump <= first and not isinstance(crossings.grid, Mesh):
        pump = ratio * first  # nearer to threshold than this grid's error: see `at_pump_ratio`
    if pump <= first:
        dark = Modes(crossings.grid, np.empty(0), crossings.fields[:0], np.array([pump]))
        if not (pump and len(crossings.pump)):
            return Branch(dark, marginal=False)
        checked = find_other_poles(dark.adapted())
        require_no_earlier_threshold(checked)
        return Branch(checked.modes, checked.marginal)
    announce_long_solve(cast(StackGrid, crossings.grid), cavity.gain, first)
    ascent = raise_pump(crossings.first(), pump)
    end, (left, right) = ascent.end, cast(StackGrid, crossings.grid).medium.outside
    if np.isclose(left, right, rtol=1e-3):  # the cavity may be symmetric
        probe = linear_step(end.modes, PUMP, pump, tilted=True)
        ascent = replace(ascent, saddle=probe.orientation < 0)
    return Branch(end.modes, end.marginal, ascent.doubts, end.side_modes())


def refine_state(cavity: Cavity, branch: Branch, thresholds: tuple[Threshold, ...]) -> SteadyState:
    """Refine until two degrees agree on the coefficients, or rounding stops the progress."""
    if averaged := not isinstance(branch.modes.grid, Mesh):
        from symnoise.salt.stack.envelope import states

    def describe_modes(modes: Modes) -> SteadyState:
        gain, listed = replace(cavity.gain, pump=modes.pump), thresholds
        if gain.pump != cavity.gain.pump and gain.pump_ratio:
            listed = (replace(listed[0], pump=gain.pump / gain.pump_ratio), *listed[1:])
        return describe(gain, cavity.noise, _sample_modes(modes), listed)

    def solve_on_finer(modes: Modes, degree: int, roughness: float, marginal: bool) -> Modes:
        guess = refine_mesh(modes, degree, roughness)
        if averaged:
            guess = states.at_pump_ratio(guess, cavity.gain.pump_ratio)
        return reconverge(guess, marginal)

    modes, error = branch.modes, np.inf
    for roughness in FINAL_ROUGHNESS:
        coarse = solve_on_finer(modes, FINAL_DEGREES[0], roughness, branch.marginal)
        modes = solve_on_finer(coarse, FINAL_DEGREES[1], _ANY_ROUGHNESS, False)
        state = describe_modes(modes)
        last, error = error, disagreement(state, describe_modes(coarse))
        floor = states.averaging_error(modes) if averaged else 0.0
        if error < max(TOLERANCE, floor) or error > last / 3:
            break
    error = max(error + floor, _ROUNDING)
    if averaged:
        state = replace(state, envelopes=states.keep_envelopes(modes))
    doubts = (
        *branch.doubts,
        *_notch_doubts(modes),
        *limits.range_doubts(cavity.gain, state.omega),
        *(states.accuracy_doubts(error) if averaged else limits.accuracy_doubts(error)),
        *state.doubts,
    )
    if not branch.marginal and state.modes == len(branch.modes.omega):
        state = replace(state, side_modes=branch.side_modes)
    return replace(state, error_estimate=error, doubts=doubts)


def refine_mesh(
    modes: Modes, degree: int = FINAL_DEGREES[0], roughness: float = FINAL_ROUGHNESS[0]
) -> Modes:
    """A guess on a finer mesh."""
    mesh, fields = cast(StackGrid, modes.grid).refined(modes.fields, 1, degree, roughness)
    modes = replace(modes, grid=mesh, fields=fields).adapted()
    if isinstance(mesh, Mesh):
        return modes
    from symnoise.salt.stack.envelope import states

    return states.about_itself(modes)


def transfer_modes(modes: Modes, cavity: Cavity) -> Modes:
    """A guess for a cavity with the same layers: the mesh and the fields stretch with them."""
    if not isinstance(modes.grid, Mesh):
        from symnoise.salt.stack.envelope import states

        return states.transfer_envelopes(modes, cavity).with_level(PUMP, cavity.gain.pump).adapted()
    old, medium = modes.grid, split_into_segments(cast(Stack, cavity.geometry))
    if len(medium.edges) == len(old.medium.edges):
        edges = np.interp(old.edges, old.medium.edges, medium.edges)
        mesh = Mesh(medium, survey(medium, cavity.gain), edges, old.degree, old.tolerance)
        fields = modes.fields
    else:  # a graded layer has become uniform, or the reverse, and nothing has moved
        mesh = first_mesh(cavity)
        mesh = mesh.refined(_no_fields(mesh), 1, old.degree, old.tolerance)[0]
        fields = old.interpolate(modes.fields, mesh.positions)
    return replace(modes, grid=mesh, fields=fields).with_level(PUMP, cavity.gain.pump).adapted()


def mode_overlaps(modes: Modes, others: Modes) -> Reals:
    """[mode, other]: 1 for two fields of the same shape, on two grids of one cavity."""
    grid, other = cast(StackGrid, modes.grid), others.grid
    if not (isinstance(grid, Mesh) and isinstance(other, Mesh)):  # as for a uniform cavity
        apart = modes.omega[:, None] - others.omega
        return np.abs(np.sinc(apart * abs(grid.window.length) / np.pi))
    first, second = (
        fields / np.linalg.norm(fields, axis=1, keepdims=True)
        for fields in (modes.fields, other.interpolate(others.fields, grid.positions))
    )
    return np.abs(first.conj() @ second.T)


def _notch_doubts(modes: Modes) -> list[str]:
    mesh = cast(StackGrid, modes.grid)
    low, high = mesh.band(modes.inversion)
    return [
        f"cannot be sure of the set of lasing modes: from omega = {start:.6g} to {end:.6g} a"
        " passive line with almost no damping crowds the resonances, and none was sought there"
        for start, end in mesh.window.notches
        if start < high and end > low
    ]


def _sample_modes(modes: Modes) -> SampledModes:
    if not isinstance(modes.grid, Mesh):
        from symnoise.salt.stack.envelope.sampling import sample_envelopes

        return sample_envelopes(modes)
    mesh, order = modes.grid, np.argsort(modes.omega)
    omega = modes.omega[order]
    light = (np.sqrt(modes.intensity)[:, None] * modes.fields)[order]
    shape = (len(omega), mesh.x.size)
    dispersion, slope = (
        np.repeat(part[:, mesh.segment], mesh.degree + 1, axis=1)
        for part in mesh.medium.dispersion(omega.astype(complex))
    )
    ends, index = light[:, [0, -1]], np.array(mesh.medium.outside)
    pumped = np.zeros(mesh.x.shape, bool)
    pumped[mesh.pumped] = True
    return SampledModes(
        points=mesh.x.ravel(),
        weights=mesh.nodal_weights.ravel(),
        profile=mesh.nodal_profile.ravel(),
        omega=omega,
        light=light[:, mesh.unknown].reshape(shape),
        eps=mesh.nodal_eps.ravel() + (dispersion if len(omega) else 0),
        eps_slope=slope,
        tail=1j * ends**2 @ index,
        output_intensity=np.abs(ends) ** 2 @ index.real,
        facet_intensity=np.abs(ends) ** 2 * index.real,
        pumped=pumped.ravel(),
    )
