"""The lasing modes of a plane: followed with modest elements, then refined to a tolerance."""

from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.cavity import Cavity
from symnoise.salt.core.coefficients import SampledModes, describe, disagreement
from symnoise.salt.core.continuation import raise_pump, reconverge
from symnoise.salt.core.newton import PUMP, Modes
from symnoise.salt.core.state import SteadyState
from symnoise.salt.plane import resolution
from symnoise.salt.plane.degeneracy import flag_near_degeneracy, refuse_pairs
from symnoise.salt.plane.grid import Grid
from symnoise.salt.plane.operators import Operators, concatenate_rules
from symnoise.salt.plane.outline import pairs
from symnoise.salt.plane.resolution import Onset


def lasing_state(cavity: Cavity, onset: Onset) -> SteadyState:
    """Above the first threshold. Raises `Degenerate` if a pair of modes turns on."""
    start, pump = onset.crossings.first(), cavity.gain.pump
    ratio, grid = pump / onset.thresholds[0].pump, cast(Grid, start.grid)
    crowding = resolution.crowding(len(grid.weights), ratio)
    watch = partial(refuse_pairs, frequency_error=onset.frequency_drift)
    # As far above this grid's threshold as the laser is above the true one.
    ascent = raise_pump(_refine_modes(start, grid.degree, crowding), ratio * start.pump, watch)
    modes = ascent.end.modes.with_level(PUMP, pump)
    margin = 3 * onset.drift + resolution.TOLERANCE
    marginal = bool(np.any(ascent.end.excess > -margin)) or ratio < 1 + margin
    # That shift of the pump hides the error that a shift of the threshold makes.
    hidden = abs(ascent.end.modes.pump / pump - 1) / (ratio - 1)
    state, changes = _describe_modes(cavity, modes, onset), list[float]()
    for degree in resolution.finer_degrees(cast(Grid, modes.grid), len(modes.omega)):
        modes = _refine_modes(modes, degree, crowding)
        modes = reconverge(modes, marginal, watch)
        coarser, state = state, _describe_modes(cavity, modes, onset)
        changes.append(max(disagreement(state, coarser), 0 if changes else hidden))
        if resolution.last_change(changes) < resolution.TOLERANCE:
            break
    error = max(onset.error, resolution.error_estimate(grid, changes))
    state = replace(state, error_estimate=error, doubts=ascent.doubts + state.doubts)
    if state.modes == len(ascent.end.modes.omega):  # else refining has switched a mode
        state = replace(state, side_modes=ascent.end.side_modes())
    return flag_near_degeneracy(state, ascent.end)


def _refine_modes(modes: Modes, degree: int, crowding: float) -> Modes:
    grid, fields = cast(Grid, modes.grid).refined(modes.fields, degree, crowding)
    return replace(modes, grid=grid, fields=fields)


def _describe_modes(cavity: Cavity, modes: Modes, onset: Onset) -> SteadyState:
    order = np.argsort(modes.omega)
    light = (np.sqrt(modes.intensity)[:, None] * modes.fields)[order]
    sampled = sampled_modes(cast(Grid, modes.grid).operators, modes.omega[order], light)
    return describe(cavity.gain, cavity.noise, sampled, onset.thresholds)


def sampled_modes(operators: Operators, omega: Reals, light: Complexes) -> SampledModes:
    """The absorbing layer holds the norm's outgoing tail, and takes up all the radiated power."""
    rules = operators.rules
    weights = concatenate_rules(rules, "weights")
    real = weights > 0  # the others only fill a batch
    mass, stiffness = (operators.layer_mass @ light.T).T, (operators.layer_stiffness @ light.T).T
    flux = np.sum(light.conj() * (omega[:, None] ** 2 * mass - stiffness), axis=1).imag
    return SampledModes(
        points=pairs(concatenate_rules(rules, "points")[real]),
        weights=weights[real],
        profile=concatenate_rules(rules, "profile")[real],
        omega=omega,
        light=np.hstack([rule.sample(light) for rule in rules])[:, real],
        eps=concatenate_rules(rules, "eps")[real],
        tail=2 * omega * np.sum(light * mass, axis=1),
        output_intensity=flux / omega,
    )
