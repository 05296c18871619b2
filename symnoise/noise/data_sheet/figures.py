"""From a cavity's steady state to its data sheet."""

from collections import Counter

import numpy as np
from numpy.polynomial import legendre

from symnoise._generated import data_sheet as formulas
from symnoise._support.arrays import Complexes, Reals, frozen
from symnoise._support.blas import on_one_thread
from symnoise._support.errors import PhysicsError, warn
from symnoise._support.progress import report_stage, showing_stages
from symnoise.laser.cavity import Cavity, Layer, Stack, distinct_layers
from symnoise.laser.description import Laser
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.scale import UNIT_WAVE_POWER, Scale
from symnoise.noise.data_sheet.cold import cold_poles
from symnoise.noise.data_sheet.result import DataSheet, LinewidthFactors
from symnoise.salt.core.coefficients import emission_factor
from symnoise.salt.core.state import SteadyState

_CENTIMETRE = 0.01
_GAUSS_POINTS = 6  # between two samples of a graded layer


@on_one_thread
def make_data_sheet(laser: Laser, state: SteadyState, linewidth: Reals) -> DataSheet:
    """`linewidth` is as reported, and empty where there is no noise theory."""
    cavity, scale = laser.system, laser.scale
    assert isinstance(cavity, Cavity)
    per_length = 1.0 if scale.metres is None else _CENTIMETRE / scale.metres
    modal, material = _threshold_gains(cavity, state, per_length)
    poles = _cold_poles(cavity, state)
    decay = -2 * poles.imag
    outcoupling = alpha = factors = None
    if state.oscillator is not None and len(linewidth):
        outcoupling, alpha, factors = _split_linewidth(
            cavity, state, state.oscillator, scale, decay, linewidth
        )
    facets = _facet_intensity(cavity, state)
    power = None if facets is None else scale.power(facets)
    return DataSheet(
        laser=laser,
        modal_threshold_gain=modal,
        material_threshold_gain=material,
        cold_q=frozen(poles.real / decay),
        photon_decay_rate=frozen(decay / scale.time(1.0)),
        facet_intensity=facets,
        facet_power=None if power is None else frozen(power),
        outcoupling=outcoupling,
        alpha=alpha,
        factors=factors,
    )


def _threshold_gains(
    cavity: Cavity, state: SteadyState, unit: float
) -> tuple[float, float] | tuple[None, None]:
    """The modal and the material gain at the first threshold, as means over what is pumped."""
    if not state.thresholds:
        return None, None
    first, gain = state.thresholds[0], cavity.gain
    if isinstance(stack := cavity.geometry, Stack):
        copies = Counter(map(id, stack.layers))
        parts = [
            _sample_layer(layer, copies[id(layer)], first.omega)
            for layer in distinct_layers(stack.layers)
            if np.any(layer.pump)
        ]
        weights, profile, eps, confinement = map(np.concatenate, zip(*parts, strict=True))
    else:
        weights, profile, eps, confinement = state.weights, state.profile, state.eps, np.ones(1)
    modal = formulas.gain_coefficient(
        first.omega, gain.omega_a, gain.gamma_perp, first.pump, profile, gain.henry_alpha, eps
    )
    pumped = weights * (profile != 0)
    shares = unit * pumped / pumped.sum()
    return float(shares @ modal), float(shares @ (modal / confinement))


def _sample_layer(layer: Layer, copies: int, omega: float) -> tuple[Reals, Reals, Complexes, Reals]:
    """Quadrature weights across a layer, with its pump, permittivity and confinement there."""
    samples = np.atleast_1d(layer.pump), np.atleast_1d(layer.eps)
    grids = [np.linspace(0, 1, len(each)) for each in samples]
    knots = np.unique(np.concatenate([*grids, [1.0]]))
    nodes, weights = legendre.leggauss(_GAUSS_POINTS)
    widths = np.diff(knots)[:, None] / 2
    x = (knots[:-1, None] + widths * (nodes + 1)).ravel()
    pump, eps = (np.interp(x, *each) for each in zip(grids, samples, strict=True))
    added = sum(part.added_eps(np.array([omega + 0j]))[0][0] for part in layer.dispersion)
    lengths = copies * layer.thickness * (widths * weights).ravel()
    return lengths, pump, eps + added + 0j, np.full(len(x), layer.confinement)


def _cold_poles(cavity: Cavity, state: SteadyState) -> Complexes:
    if not state.modes:
        return np.empty(0, complex)
    try:
        with showing_stages("solving"):
            report_stage("finding the cold cavity's resonances")
            poles = cold_poles(cavity, state)
    except PhysicsError as error:
        warn(f"the data sheet has no cold Q, nor what needs it: {error}")
        return np.full(state.modes, complex(np.nan, np.nan))
    for mode in np.flatnonzero(lost := ~(poles.imag < 0)):
        warn(
            f"mode {mode} could not be followed to a resonance of the cold cavity, so the data"
            " sheet has no Q, Schawlow-Townes width or remainder for it"
        )
    return np.where(lost, complex(np.nan, np.nan), poles)


def _facet_intensity(cavity: Cavity, state: SteadyState) -> Reals | None:
    if not isinstance(stack := cavity.geometry, Stack):
        return None
    if state.facet_intensity is not None:
        return state.facet_intensity
    # A state that was saved without it has its first and last points on the facets.
    ends = ((stack.left, stack.left_eps), (stack.right, stack.right_eps))
    index = [np.sqrt(eps + 0j).real if end == "open" else 0.0 for end, eps in ends]
    return frozen(np.abs(state.a0[:, None] * state.fields[:, [0, -1]]) ** 2 * index)


def _split_linewidth(
    cavity: Cavity,
    state: SteadyState,
    oscillator: Oscillator,
    scale: Scale,
    cold_decay: Reals,
    linewidth: Reals,
) -> tuple[Reals, Reals, LinewidthFactors]:
    """Each mode's outcoupling, its alpha and its factors."""
    pumped = state.profile != 0
    inversion = state.inversion[pumped]
    emitted, schawlow_townes, *own = formulas.linewidth_factors(
        omega_a=cavity.gain.omega_a,
        gamma_perp=cavity.gain.gamma_perp,
        weight=state.weights[pumped],
        omega_mode=state.omega,
        a0=state.a0,
        E=state.fields[:, pumped],
        hbar=cavity.noise.hbar,
        n_sp=emission_factor(cavity.noise, inversion),
        inversion=inversion,
        norm=state.norm,
        gamma_c=cold_decay,
    )
    alpha, *coupled = formulas.coupling_factors(
        oscillator.a0, oscillator.R, oscillator.c, scale.angular(linewidth)
    )
    inversion_factor, petermann, bad_cavity, remainder = map(frozen, own)
    alpha_factor, other_modes = map(frozen, coupled)
    factors = LinewidthFactors(
        frozen(scale.frequency(schawlow_townes)),
        *(inversion_factor, petermann, bad_cavity, alpha_factor, other_modes, remainder),
    )
    return frozen(UNIT_WAVE_POWER * state.output_intensity / emitted), frozen(alpha), factors
