"""The steady state of a plane: followed with modest elements, then refined to a tolerance."""

from dataclasses import replace
from typing import cast

import numpy as np

from symnoise.errors import PhysicsError
from symnoise.laser.cavity import Cavity
from symnoise.laser.plane import Plane
from symnoise.salt.coefficients import SampledModes, describe, disagreement
from symnoise.salt.continuation import Checked, raise_pump, settle
from symnoise.salt.limits import fold_doubts
from symnoise.salt.newton import FINAL_TOLERANCE, PUMP, Modes, converge
from symnoise.salt.plane import resolution
from symnoise.salt.plane.degeneracy import LEAST_BLUR, Degenerate, refuse_pairs, with_neighbours
from symnoise.salt.plane.grid import Grid
from symnoise.salt.plane.layout import lay_out
from symnoise.salt.plane.mesh import Settings, build_mesh
from symnoise.salt.plane.operators import Operators, build_operators, joined
from symnoise.salt.plane.outline import pairs
from symnoise.salt.plane.window import Band, choose_band, survey
from symnoise.salt.state import SteadyState, Threshold
from symnoise.salt.thresholds import Crossings

_DOUBTFUL_ERROR, _HOPELESS_ERROR = 1e-3, 0.1
_DEFAULTS = Settings()


def steady_state(cavity: Cavity, settings: Settings = _DEFAULTS) -> SteadyState:
    """The thresholds, and the lasing modes unless they are degenerate."""
    gain = cavity.gain
    operators, band = _discretized(cavity, settings)
    if not operators.sites:
        return _dark(cavity, operators)
    grid = Grid(operators, gain, survey(operators, gain, band))
    found, best, error = resolution.lowest_crossings(grid)
    if not len(found.pump):
        reason = (
            f"this cavity does not lase within {band.high / gain.omega_a - 1:.0%} of omega_a at"
            f" any pump up to {resolution.ceiling(grid):.3g}, where the gain dwarfs eps"
        )
        return replace(_dark(cavity, operators), no_noise_reason=reason)
    rising = sorted(zip(best.pump.tolist(), best.omega.tolist(), best.direction, strict=True))
    thresholds = tuple(Threshold(pump, omega) for pump, omega, sign in rising if sign > 0)
    state = _dark(cavity, operators, thresholds)
    if gain.pump > thresholds[0].pump:
        blur = max(LEAST_BLUR, 10 * np.abs(found.omega / best.omega - 1).max())
        margin = 3 * resolution.drift(found, best) + resolution.TOLERANCE
        del best  # its grid is the largest thing in memory
        try:
            state = _lasing(cavity, found, thresholds, blur, margin)
        except Degenerate as pair:
            state = replace(state, no_noise_reason=str(pair))
    error = max(error, state.error_estimate) * resolution.safety_factor(grid)
    return _qualified(replace(state, error_estimate=error), band)


def _discretized(cavity: Cavity, settings: Settings) -> tuple[Operators, Band]:
    gain = cavity.gain
    layout = lay_out(cast(Plane, cavity.geometry), gain.omega_a)
    if "open" not in layout.sides and not any(np.iscomplex(s.eps).any() for s in layout.shapes):
        raise PhysicsError(
            "a cavity with four walls and no absorption loses no light, so it has no threshold and"
            ' no steady state: make a side "open", or give a shape an eps_imag'
        )
    band = choose_band(layout, gain)
    mesh = build_mesh(layout, max(gain.omega_a, 0.85 * band.high), settings)
    return build_operators(mesh, resolution.FIRST_DEGREE, 1.0), band


def _dark(
    cavity: Cavity, operators: Operators, thresholds: tuple[Threshold, ...] = ()
) -> SteadyState:
    nothing = _sampled(operators, np.empty(0), np.empty((0, operators.size), complex))
    return describe(cavity.gain, cavity.noise, nothing, thresholds)


def _lasing(
    cavity: Cavity, found: Crossings, thresholds: tuple[Threshold, ...], blur: float, margin: float
) -> SteadyState:
    """`blur` and `margin` bound the coarse grid's errors in a frequency and in a threshold."""

    def watch(here: Checked) -> None:
        refuse_pairs(here, blur)

    def described(modes: Modes) -> SteadyState:
        order = np.argsort(modes.omega)
        light = (np.sqrt(modes.intensity)[:, None] * modes.fields)[order]
        sampled = _sampled(cast(Grid, modes.grid).operators, modes.omega[order], light)
        return describe(cavity.gain, cavity.noise, sampled, thresholds, doubts=doubts)

    start, ratio = found.first(), cavity.gain.pump / thresholds[0].pump
    crowding = resolution.crowding(cast(Grid, start.grid), ratio)
    start = _refined(start, cast(Grid, start.grid).degree, crowding)
    # As far above this grid's threshold as the laser is above the true one.
    ascent = raise_pump(start, ratio * start.pump, watch)
    doubts, modes = fold_doubts(ascent.folds), ascent.end.modes.with_level(PUMP, cavity.gain.pump)
    marginal = bool(np.any(ascent.end.excess > -margin)) or ratio < 1 + margin
    # That shift of the pump hides the error that a shift of the threshold makes.
    state, hidden = described(modes), abs(start.pump / thresholds[0].pump - 1) / (ratio - 1)
    for degree in resolution.finer_degrees(cast(Grid, modes.grid), len(modes.omega)):
        guess = _refined(modes, degree, crowding)
        polished = None if marginal else converge(guess, tolerance=FINAL_TOLERANCE)
        if polished is None or np.any(polished.intensity <= 0):
            if (settled := settle(guess, FINAL_TOLERANCE)) is None:
                raise PhysicsError("the steady state did not converge when the grid was refined")
            watch(settled)
            polished = settled.modes
        modes, coarser, state = polished, state, described(polished)
        error, hidden = max(disagreement(state, coarser), hidden), 0.0
        if error < resolution.TOLERANCE:
            break
    return with_neighbours(replace(state, error_estimate=error), ascent.end)


def _refined(modes: Modes, degree: int, crowding: float) -> Modes:
    grid, fields = cast(Grid, modes.grid).refined(modes.fields, degree, crowding)
    return replace(modes, grid=grid, fields=fields)


def _sampled(operators: Operators, omega: np.ndarray, light: np.ndarray) -> SampledModes:
    """The absorbing layer holds the norm's outgoing tail, and takes up all the radiated power."""
    rules = operators.rules
    weights = joined(rules, "weights")
    real = weights > 0
    mass, stiffness = (operators.layer_mass @ light.T).T, (operators.layer_stiffness @ light.T).T
    flux = np.sum(light.conj() * (omega[:, None] ** 2 * mass - stiffness), axis=1).imag
    return SampledModes(
        points=pairs(joined(rules, "points")[real]),
        weights=weights[real],
        profile=joined(rules, "profile")[real],
        omega=omega,
        light=np.hstack([rule.sample(light) for rule in rules])[:, real],
        eps=joined(rules, "eps")[real],
        tail=2 * omega * np.sum(light * mass, axis=1),
        output_intensity=flux / omega,
    )


def _qualified(state: SteadyState, band: Band) -> SteadyState:
    """With what the search and the resolution leave in doubt."""
    doubts, error = state.doubts, state.error_estimate
    if band.near_edge(np.append(state.omega, state.thresholds[0].omega)):
        doubts += (
            "cannot be sure of the set of lasing modes: one lies near the end of the range that was"
            f" searched, {(band.high - band.low) / (band.high + band.low):.1%} either side of"
            " omega_a, and a resonance beyond may lase sooner. Check omega_a and the absorption",
        )
    figure = f"the steady state is good only to {error:.1g} (relative) on the finest grid"
    if error > _HOPELESS_ERROR and state.oscillator is not None:
        state = replace(state, oscillator=None, no_noise_reason=f"there is no spectrum: {figure}")
    if error > _DOUBTFUL_ERROR:
        doubts += (f"{figure}; a mode may be very near its threshold, or the cavity very large",)
    return replace(state, doubts=doubts)
