"""Folding any number of sites into a few, with no visible change to the spectrum.

A site enters only through `c gamma / (gamma + s)`. For Re s >= 0 that is analytic in log(gamma)
within pi / 2 of the real axis, so interpolation at Chebyshev nodes converges geometrically.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.polynomial import chebyshev

from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.oscillator import Oscillator

# Rounding in a band's fastest node weighs on its slowest by the square of their ratio.
_WIDEST_BAND = math.log(40)
_SITES_AT_ONCE = 8192


def fold(oscillator: Oscillator, tolerance: float = 1e-14) -> Oscillator:
    """An oscillator whose feedback is within about `tolerance` of this one's, on no more sites."""
    active = oscillator.c.any(axis=(1, 2))
    if not active.any():
        return oscillator
    gamma, site = np.unique(oscillator.gamma[active], return_inverse=True)
    c = np.zeros((len(gamma), *oscillator.c.shape[1:]), complex)
    np.add.at(c, site, oscillator.c[active])

    gamma, c = fold_by_band(gamma, c, _WIDEST_BAND, partial(_fold_band, tolerance=tolerance))
    if len(gamma) == oscillator.sites:
        return oscillator
    return replace(oscillator, gamma=gamma, c=c, decimals=None)


def fold_by_band(
    gamma: np.ndarray,
    c: np.ndarray,
    widest: float,
    fold_band: Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]],
) -> tuple[np.ndarray, ...]:
    """Cut the rising rates into bands of at most this width in log(gamma), and fold each."""
    position = np.log(gamma.astype(float))
    bands = max(1, math.ceil(np.ptp(position) / widest))
    edges = np.searchsorted(position, np.linspace(position[0], position[-1], bands + 1)[1:-1])
    folded = [
        fold_band(rates, couplings)
        for rates, couplings in zip(np.split(gamma, edges), np.split(c, edges), strict=True)
        if len(rates)
    ]
    return tuple(map(np.concatenate, zip(*folded, strict=True)))


def _fold_band(gamma: Reals, c: Complexes, tolerance: float) -> tuple[Reals, Complexes]:
    position = np.log1p((gamma - gamma[0]) / gamma[0])
    if len(gamma) == 1:
        return gamma, c
    half_width = position[-1] / 2
    count = math.ceil(math.log(4 / tolerance) / math.asinh(math.pi / 2 / half_width))
    if count >= len(gamma):
        return gamma, c
    couplings = c.reshape(len(c), -1)
    moments = np.zeros((count, couplings.shape[1]), complex)
    for start in range(0, len(c), _SITES_AT_ONCE):
        part = slice(start, start + _SITES_AT_ONCE)
        moments += (
            chebyshev.chebvander(position[part] / half_width - 1, count - 1).T @ couplings[part]
        )
    nodes = chebyshev.chebpts1(count)
    weights = np.linalg.solve(chebyshev.chebvander(nodes, count - 1).T, moments)
    rates = gamma[0] * np.exp(half_width * (nodes + 1))
    return rates, weights.reshape(count, *c.shape[1:]).astype(complex)
