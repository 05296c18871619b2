"""Table 1 evaluated on modes that are sampled at quadrature points, in any dimension."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from symnoise._generated import gain as table
from symnoise._support.arrays import Complexes, Reals, frozen
from symnoise._support.errors import InputError
from symnoise.laser.cavity import Cavity, Gain, Noise
from symnoise.laser.oscillator import Oscillator
from symnoise.salt.core import limits
from symnoise.salt.core.state import SteadyState, Threshold


@dataclass(frozen=True, eq=False)
class SampledModes:
    """A solution of SALT at quadrature points, with modes by rising frequency."""

    points: Reals
    weights: Reals
    profile: Reals
    omega: Reals
    light: Complexes  # a0 E: [mode, point]
    eps: Complexes  # passive, at each mode's frequency: [mode, point], or [point] for all
    tail: Complexes  # what the norm of `light` gains beyond the points
    output_intensity: Reals
    eps_slope: Complexes | float = 0.0  # d eps / d omega
    pumped: NDArray[np.bool_] | None = None  # by default, wherever the profile is not zero
    facet_intensity: Reals | None = None


def describe(
    gain: Gain,
    noise: Noise,
    sampled: SampledModes,
    thresholds: tuple[Threshold, ...] = (),
    error_estimate: float = 0.0,
    doubts: tuple[str, ...] = (),
) -> SteadyState:
    """The steady state, with its oscillator coefficients and the limits that it breaks."""
    omega, weights, light = sampled.omega, sampled.weights, sampled.light
    a0 = np.sqrt(np.abs(light) ** 2 @ weights)
    fields = light / a0[:, None]
    line = gain.omega_a, gain.gamma_perp
    if len(omega):
        eps = np.broadcast_to(sampled.eps, light.shape)
        pumping, lasing = (*line, gain.pump, sampled.profile), (omega, a0, fields)
        slope = np.broadcast_to(sampled.eps_slope, light.shape)
        inversion = table.salt_inversion(*pumping, *lasing)
        gamma = table.dressed_decay_rate(*line, gain.gamma_par, *lasing)
        passive = eps, slope, sampled.tail / a0**2
        norm = table.henry_mode_norm(*pumping, weights, *lasing, *passive, gain.henry_alpha)
    else:
        inversion, gamma = gain.pump * sampled.profile, np.full(len(weights), gain.gamma_par)
        norm = np.empty(0)
    facets = sampled.facet_intensity
    state = SteadyState(
        pump=gain.pump,
        thresholds=thresholds,
        omega=frozen(omega),
        a0=frozen(a0),
        output_intensity=frozen(sampled.output_intensity),
        points=frozen(sampled.points),
        weights=frozen(weights),
        eps=frozen(np.atleast_2d(sampled.eps)[0], complex),
        profile=frozen(sampled.profile),
        fields=frozen(fields, complex),
        norm=frozen(norm, complex),
        inversion=frozen(inversion),
        gamma=frozen(gamma),
        error_estimate=float(error_estimate),
        oscillator=None,
        no_noise_reason=limits.no_noise_reason(gain, thresholds, omega),
        doubts=doubts,
        facet_intensity=None if facets is None else frozen(facets),
    )
    if state.no_noise_reason:
        return state
    pumped = sampled.profile != 0 if sampled.pumped is None else sampled.pumped
    oscillator = _oscillator(gain, noise, state, pumped)
    doubts += limits.noise_doubts(gain, state, oscillator)
    return replace(state, oscillator=oscillator, doubts=doubts)


def _oscillator(
    gain: Gain, noise: Noise, state: SteadyState, pumped: NDArray[np.bool_]
) -> Oscillator:
    weights, gamma = state.weights[pumped], state.gamma[pumped]
    c = table.henry_restoring_force(
        *(gain.omega_a, gain.gamma_perp, gain.pump, state.profile[pumped], weights),
        *(state.omega, state.a0, state.fields[:, pumped], gain.henry_alpha, state.norm),
    )
    strength = _noise_strength(gain, noise, state, 0.0)
    return Oscillator(state.a0, strength, gamma, c, float(weights @ gamma / weights.sum()))


def noise_strength(cavity: Cavity, state: SteadyState, detuning: float) -> Reals:
    """Each mode's R, with the gain taken at this detuning from the mode's own frequency."""
    return _noise_strength(replace(cavity.gain, pump=state.pump), cavity.noise, state, detuning)


def emission_factor(noise: Noise, inversion: Reals) -> Reals:
    """n_sp at each of the pumped sites, whose inversion this is."""
    if noise.atom_density is None:
        return np.full(len(inversion), noise.n_sp)
    if np.abs(inversion).max() > noise.atom_density:
        raise InputError(
            f"the inversion reaches {np.abs(inversion).max() / noise.atom_density:.3g} times the"
            " atom density, but cannot exceed it: raise the atom density or lower the pump"
        )
    return (noise.atom_density + inversion) / (2 * np.abs(inversion))


def _noise_strength(gain: Gain, noise: Noise, state: SteadyState, detuning: float) -> Reals:
    pumped = state.profile != 0
    n_sp = emission_factor(noise, state.inversion[pumped])
    strength: Reals = table.noise_strength(
        *(detuning, gain.omega_a, gain.gamma_perp, gain.pump, state.profile[pumped]),
        *(state.weights[pumped], state.omega, state.a0, state.fields[:, pumped]),
        *(noise.hbar, n_sp, state.norm),
    )
    return strength


def disagreement(state: SteadyState, other: SteadyState) -> float:
    """The largest relative difference between two grids' versions of one steady state."""
    if state.modes != other.modes:
        return 1.0
    pairs = zip(_invariants(state), _invariants(other), strict=False)
    return max(
        float(np.max(np.abs(one - two) / np.maximum(size, 1e-300), initial=1e-15))
        for (one, size), (two, _) in pairs
    )


def _invariants(state: SteadyState) -> list[tuple[np.ndarray, Reals]]:
    """What the noise depends on but the grid should not, each with its natural size."""
    values = [(state.omega, state.omega), (state.output_intensity, state.output_intensity)]
    if (oscillator := state.oscillator) is not None:
        diffusion = oscillator.R / oscillator.a0**2
        values.append((diffusion, diffusion))
        for power in range(3):
            moment = np.tensordot(oscillator.gamma**power, oscillator.c, 1) * oscillator.a0**2
            values.append((moment, np.abs(moment).max(axis=0)))
    return values
