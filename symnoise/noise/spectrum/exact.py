"""The spectrum of the linearized equations with no further approximation.

With `z = -drift - i detuning`, it is twice the real part of the Laplace transform of
`exp(h - h(0))`. In the wings that real part is a minute share of the whole, so the transform is
also taken after two integrations by parts, and each point uses the form that cancels less.
"""

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.spectrum.exponent import Exponent, exponent_of
from symnoise.noise.spectrum.remainder import Remainder, remainder_of

_POINTS_AT_ONCE = 4096
# Two runs can agree by chance. This margin makes an understated error rare.
_MARGIN = 20


def exact_spectrum(oscillator: Oscillator, detuning: Reals, mode: int) -> Reals:
    """The spectrum of a stable oscillator."""
    return spectrum_of(exponent_of(oscillator, mode), detuning)


def spectrum_of(exponent: Exponent, detuning: Reals) -> Reals:
    return _evaluate(exponent, detuning)[0]


def spectrum_to_first_order(exponent: Exponent, detuning: Reals) -> Reals:
    """With `1 + h - h(0)` for `exp(h - h(0))`."""
    z = -exponent.drift - 1j * detuning
    linear_by_parts = exponent.dynamics.resolvent(exponent.rate_readout, exponent.seeds[:, 1], z)
    return 2 * ((1 / z).real + ((_initial_slope(exponent, z)[0] + linear_by_parts) / z / z).real)


def exact_spectrum_with_error(
    oscillator: Oscillator, detuning: Reals, mode: int
) -> tuple[Reals, Reals]:
    """The spectrum, and a bound on its relative error from a second run that rounds differently."""
    exponents = exponent_of(oscillator, mode), exponent_of(oscillator, mode, jitter=True)
    return spectrum_with_error(*exponents, detuning)


def spectrum_with_error(
    exponent: Exponent, jittered: Exponent, detuning: Reals
) -> tuple[Reals, Reals]:
    """A locked field's coherent part, 2 pi exp(-h(0)) delta(detuning), is left out."""
    values, term_sizes = _evaluate(exponent, detuning)
    rerun, _ = _evaluate(jittered, detuning)
    error = _MARGIN * np.abs(values - rerun) + 2 * np.finfo(float).eps * term_sizes
    return values, error / np.maximum(np.abs(values), np.finfo(float).tiny)


def _evaluate(exponent: Exponent, detuning: Reals) -> tuple[Reals, Reals]:
    remainder = remainder_of(exponent)
    parts = np.array_split(detuning, 1 + len(detuning) // _POINTS_AT_ONCE)
    values, term_sizes = np.hstack(
        [_least_cancelling_form(exponent, remainder, part) for part in parts]
    )
    return values, term_sizes


def _least_cancelling_form(exponent: Exponent, remainder: Remainder, detuning: Reals) -> Reals:
    """The spectrum, and the size of the terms that were summed to get it."""
    z = -exponent.drift - 1j * detuning
    direct, second_derivative = remainder.transform(detuning).T
    direct_size, by_parts_size = np.outer(remainder.areas(), np.ones(len(z)))
    seed, slope_seed, _ = exponent.seeds.T
    if exponent.weak:
        share = np.exp(-exponent.start)
        linear = share * exponent.dynamics.resolvent(exponent.readout, seed, z)
        linear_by_parts = share * exponent.dynamics.resolvent(exponent.rate_readout, slope_seed, z)
        line = 1 / z if exponent.drift else np.zeros(len(z))
        direct, second_derivative = (
            direct + share * line + linear,
            second_derivative + linear_by_parts,
        )
        direct_size += np.abs(linear) + abs(exponent.start) * np.abs(line)
        by_parts_size += np.abs(linear_by_parts)
    slope, slope_size = _initial_slope(exponent, z)
    by_parts_size[z == 0], z = np.inf, np.where(z == 0, 1, z)
    by_parts = (1 / z).real + (slope + second_derivative) / z / z
    by_parts_size = (by_parts_size + slope_size) / np.abs(z) / np.abs(z)
    values = np.where(direct_size < by_parts_size, direct.real, by_parts.real)
    return 2 * np.stack([values, np.minimum(direct_size, by_parts_size)])


def _initial_slope(exponent: Exponent, z: Complexes) -> tuple[Complexes, Reals]:
    """h'(0) for each z, and the size of the terms that were summed to get it.

    Where |z| is below the poles, the sum's rounding error cancels that of h'', so the sum is kept.
    At larger |z| nothing cancels it, and the closed form is more accurate.
    """
    terms = exponent.rate_readout * exponent.seed
    slope, size = np.full(len(z), terms.sum()), np.full(len(z), np.abs(terms).sum())
    if exponent.slope is not None:
        rates, shares = np.abs(exponent.modal[0]), exponent.sizes()
        beyond = np.abs(z) * (shares @ rates) > shares @ rates**2
        slope.real[beyond], size[beyond] = exponent.slope, abs(exponent.slope)
    return slope, size
