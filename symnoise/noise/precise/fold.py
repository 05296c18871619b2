"""Many sites replaced by few with the same feedback, at the working precision."""

import math

import numpy as np
from mpmath import mp

from symnoise.noise.precise.fixed import Fixed

_WIDEST_BAND = 8.0  # in log(gamma)
_SITES_AT_ONCE = 4096


def fold_sites(gamma: np.ndarray, c: np.ndarray, digits: float) -> tuple[np.ndarray, ...]:
    """As `symnoise.noise.spectrum.fold` does in doubles, by interpolation in log(gamma)."""
    position = np.log(gamma.astype(float))
    bands = max(1, math.ceil(np.ptp(position) / _WIDEST_BAND))
    edges = np.searchsorted(position, np.linspace(position[0], position[-1], bands + 1)[1:-1])
    folded = [
        _fold_band(rates, couplings, digits)
        for rates, couplings in zip(np.split(gamma, edges), np.split(c, edges), strict=True)
        if len(rates)
    ]
    return tuple(map(np.concatenate, zip(*folded, strict=True)))


def _fold_band(gamma: np.ndarray, c: np.ndarray, digits: float) -> tuple[np.ndarray, np.ndarray]:
    if len(gamma) <= 2:
        return gamma, c
    half_width = mp.log(gamma[-1] / gamma[0]) / 2
    needed = (digits + 1) * mp.ln10 / mp.asinh(mp.pi / 2 / half_width) + 2
    if needed >= len(gamma):
        return gamma, c
    count = int(needed)
    position = np.array([mp.log(rate / gamma[0]) / half_width - 1 for rate in gamma])
    couplings = c.reshape(len(c), -1)
    moments = Fixed.of(np.zeros((count, 1)))
    for start in range(0, len(c), _SITES_AT_ONCE):
        part = slice(start, start + _SITES_AT_ONCE)
        moments += _chebyshev(position[part], count) @ Fixed.of(couplings[part])
    nodes = np.array([mp.cospi(mp.mpf(2 * node + 1) / (2 * count)) for node in range(count)])
    norms = Fixed.of([[mp.mpf(2 if order else 1) / count] for order in range(count)])
    weights = (_chebyshev(nodes, count).T @ (norms * moments)).numbers()
    rates = np.array([gamma[0] * mp.exp(half_width * (node + 1)) for node in nodes])
    return rates, weights.reshape(count, *c.shape[1:])


def _chebyshev(points: np.ndarray, count: int) -> Fixed:
    """The first polynomials, as [order, point]."""
    x = Fixed.of([points])
    rows = [Fixed.of([[1] * len(points)]), x]
    while len(rows) < count:
        rows.append((x * rows[-1]).shifted(1) - rows[-2])
    return Fixed.joined(rows)
