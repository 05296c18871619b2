"""The steady state of a two-dimensional cavity, with its warnings."""

from dataclasses import replace
from typing import cast

import numpy as np

from symnoise._support.errors import PhysicsError
from symnoise._support.progress import announce_if_long, report_stage
from symnoise.laser.cavity import Cavity
from symnoise.laser.plane import Plane
from symnoise.salt.core.coefficients import describe
from symnoise.salt.core.continuation import find_other_poles, require_no_earlier_threshold
from symnoise.salt.core.state import SteadyState
from symnoise.salt.plane import resolution
from symnoise.salt.plane.degeneracy import Degenerate
from symnoise.salt.plane.grid import Grid
from symnoise.salt.plane.lasing import lasing_state, sampled_modes
from symnoise.salt.plane.layout import lay_out
from symnoise.salt.plane.mesh import Mesh, Settings, build_mesh
from symnoise.salt.plane.operators import build_operators
from symnoise.salt.plane.window import Band, choose_band, survey

_DOUBTFUL_ERROR, _HOPELESS_ERROR = 1e-3, 0.1
_SECONDS_PER_UNKNOWN = 3e-4  # of a whole solve with few resonances, roughly
_DEFAULTS = Settings()


def steady_state(cavity: Cavity, settings: Settings = _DEFAULTS) -> SteadyState:
    """The thresholds, and the lasing modes unless they are degenerate."""
    gain = cavity.gain
    mesh, band = mesh_cavity(cavity, settings)
    operators = build_operators(mesh, resolution.FIRST_DEGREE, 1.0)
    dark = sampled_modes(operators, np.empty(0), np.empty((0, operators.size), complex))
    if not operators.sites:
        return describe(gain, cavity.noise, dark)
    resonances = band.density * (band.high - band.low)
    size = (
        f"the mesh has {len(operators.unknowns):,} triangles and about {resonances:,.0f} resonances"
    )
    announce_if_long(_SECONDS_PER_UNKNOWN * operators.size * (1 + resonances / 30), size)
    report_stage("surveying the resonances")
    grid = Grid(operators, gain, survey(operators, gain, band))
    if (onset := resolution.find_onset(grid)) is None:
        reason = (
            f"this cavity does not lase within {band.high / gain.omega_a - 1:.1%} of omega_a at"
            f" any pump up to {resolution.ceiling(grid):.3g}, where the gain dwarfs eps"
        )
        return replace(describe(gain, cavity.noise, dark), no_noise_reason=reason)
    cavity = cavity.with_threshold(onset.thresholds[0].pump)
    gain = cavity.gain
    state, first = (
        describe(gain, cavity.noise, dark, onset.thresholds, onset.error),
        onset.thresholds[0],
    )
    if gain.pump > first.pump:
        try:
            state = lasing_state(cavity, onset)
        except Degenerate as pair:
            state = replace(state, no_noise_reason=str(pair))
    else:  # the continuation starts with this check
        require_no_earlier_threshold(find_other_poles(onset.crossings.first()))
    window = cast(Grid, onset.crossings.grid).window
    doubts = window.doubts(gain, np.append(state.omega, first.omega), max(gain.pump, first.pump))
    return _flag_large_error(replace(state, doubts=state.doubts + doubts))


def mesh_cavity(cavity: Cavity, settings: Settings = _DEFAULTS) -> tuple[Mesh, Band]:
    gain = cavity.gain
    layout = lay_out(cast(Plane, cavity.geometry), gain.omega_a)
    if "open" not in layout.sides and not any(np.iscomplex(s.eps).any() for s in layout.shapes):
        raise PhysicsError(
            "a cavity with four walls and no absorption loses no light, so it has no threshold and"
            ' no steady state: make a side "open", or give a shape an eps_imag'
        )
    band = choose_band(layout, gain)
    return build_mesh(layout, max(gain.omega_a, 0.85 * band.high), settings), band


def _flag_large_error(state: SteadyState) -> SteadyState:
    """Add a warning if the error is large, and withhold the oscillator if it is very large."""
    error = state.error_estimate
    if error < _DOUBTFUL_ERROR:
        return state
    figure = f"the steady state is good only to {error:.1g} (relative) on the finest grid"
    if error > _HOPELESS_ERROR and state.oscillator is not None:
        state = replace(state, oscillator=None, no_noise_reason=f"there is no spectrum: {figure}")
    doubt = f"{figure}: a mode may be very near its threshold, or the cavity large or rough"
    return replace(state, doubts=(*state.doubts, doubt))
