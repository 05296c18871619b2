"""The spectrum of the linearized equations with no further approximation.

With `z = -drift - i detuning`, it is twice the real part of the Laplace transform of
`exp(h - h(0))`. In the wings that real part is a minute share of the whole, so the transform is
also taken after two integrations by parts, and each point uses the form that cancels less.
"""

import numpy as np

from symnoise.arrays import Reals
from symnoise.laser.oscillator import Oscillator
from symnoise.spectrum.exponent import Exponent, exponent_of
from symnoise.spectrum.remainder import Remainder, remainder_of

_POINTS_AT_ONCE = 4096
# Two runs can agree by chance. This margin makes an understated error rare.
_MARGIN = 20


def exact_spectrum(oscillator: Oscillator, detuning: Reals, mode: int) -> Reals:
    """The spectrum of a stable oscillator."""
    return _evaluate(exponent_of(oscillator, mode), detuning)[0]


def exact_spectrum_with_error(
    oscillator: Oscillator, detuning: Reals, mode: int
) -> tuple[Reals, Reals]:
    """The spectrum, and a bound on its relative error from a second run that rounds differently."""
    values, summed = _evaluate(exponent_of(oscillator, mode), detuning)
    again, _ = _evaluate(exponent_of(oscillator, mode, jitter=True), detuning)
    error = _MARGIN * np.abs(values - again) + 2 * np.finfo(float).eps * summed
    return values, error / np.maximum(np.abs(values), np.finfo(float).tiny)


def _evaluate(exponent: Exponent, detuning: Reals) -> tuple[Reals, Reals]:
    remainder = remainder_of(exponent)
    parts = np.array_split(detuning, 1 + len(detuning) // _POINTS_AT_ONCE)
    values, summed = np.hstack([_best_form(exponent, remainder, part) for part in parts])
    return values, summed


def _best_form(exponent: Exponent, remainder: Remainder, detuning: Reals) -> Reals:
    """The spectrum, and the size of the terms that were summed to get it."""
    z = -exponent.drift - 1j * detuning
    plain, curved = remainder.transform(detuning).T
    plain_size, curved_size = np.outer(remainder.areas(), np.ones(len(z)))
    seed, slope_seed, bend_seed = exponent.seeds.T
    if exponent.weak:
        share = np.exp(-exponent.start)
        linear = share * exponent.dynamics.resolvent(exponent.readout, seed, z)
        bent = share * exponent.dynamics.resolvent(exponent.readout, bend_seed, z)
        plain, curved = plain + share / z + linear, curved + bent
        plain_size += np.abs(linear) + abs(exponent.start) / np.abs(z)
        curved_size += np.abs(bent)
    by_parts = (1 / z).real + (exponent.readout @ slope_seed + curved) / z / z
    curved_size += np.abs(exponent.readout) @ np.abs(slope_seed)
    curved_size = curved_size / np.abs(z) / np.abs(z)
    values = np.where(plain_size < curved_size, plain.real, by_parts.real)
    return 2 * np.stack([values, np.minimum(plain_size, curved_size)])
