"""Many sites replaced by few with the same feedback, at the working precision."""

from functools import partial

import numpy as np
from mpmath import mp

from symnoise.noise.precise.arrays import flint_precision, product, to_flint, to_mpmath
from symnoise.noise.spectrum.fold import fold_by_band

_WIDEST_BAND = 8.0  # in log(gamma)
_SITES_AT_ONCE = 4096


def fold_sites(gamma: np.ndarray, c: np.ndarray, digits: float) -> tuple[np.ndarray, ...]:
    """As `symnoise.noise.spectrum.fold` does in doubles, by interpolation in log(gamma)."""
    return fold_by_band(gamma, c, _WIDEST_BAND, partial(_fold_band, digits=digits))


@flint_precision()
def _fold_band(gamma: np.ndarray, c: np.ndarray, digits: float) -> tuple[np.ndarray, np.ndarray]:
    if len(gamma) <= 2:
        return gamma, c
    half_width = mp.log(gamma[-1] / gamma[0]) / 2
    needed = (digits + 1) * mp.ln10 / mp.asinh(mp.pi / 2 / half_width) + 2
    if needed >= len(gamma):
        return gamma, c
    count = int(needed)
    position = np.log(to_flint(gamma / gamma[0])) / to_flint([half_width]) - 1
    couplings, moments = to_flint(c.reshape(len(c), -1)), np.zeros((count, 1), object)
    for start in range(0, len(c), _SITES_AT_ONCE):
        part = slice(start, start + _SITES_AT_ONCE)
        moments = moments + product(_chebyshev(position[part], count), couplings[part])
    moments[1:] *= 2
    nodes = [mp.cospi(mp.mpf(2 * node + 1) / (2 * count)) for node in range(count)]
    weights = to_mpmath(product(_chebyshev(to_flint(nodes), count).T, moments / count))
    rates = np.array([gamma[0] * mp.exp(half_width * (node + 1)) for node in nodes])
    return rates, weights.reshape(count, *c.shape[1:])


def _chebyshev(points: np.ndarray, count: int) -> np.ndarray:
    """The first polynomials, as [degree, point]."""
    rows, doubled = [np.ones(len(points), object), points], points * 2
    while len(rows) < count:
        rows.append(doubled * rows[-1] - rows[-2])
    return np.array(rows)
