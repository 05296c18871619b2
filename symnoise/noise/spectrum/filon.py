"""Fourier integrals of piecewise polynomials, exact at any frequency (Filon's method)."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from symnoise._support.arrays import Complexes, Reals

ORDER = 48
_ROOTS = legendre.leggauss(ORDER)[0]
NODES = (_ROOTS + 1) / 2  # where to sample, as fractions of a panel
_TO_LEGENDRE = np.linalg.inv(legendre.legvander(_ROOTS, ORDER - 1))
_PHASES = np.array([1, 1j, -1, -1j])[np.arange(ORDER) % 4]
_PANELS_AT_ONCE = 512


@dataclass(frozen=True, eq=False)
class Panels:
    """Panels of one width. `coefficients[panel, function, order]` are of Legendre polynomials."""

    width: float
    starts: Reals
    coefficients: Complexes

    @classmethod
    def from_samples(cls, width: float, starts: Reals, samples: Complexes) -> "Panels":
        return cls(width, starts, samples @ _TO_LEGENDRE.T)

    def transform(self, frequencies: Reals) -> Complexes:
        """The integral of each function times exp(i frequency t), as [frequency, function]."""
        shape = self.coefficients.shape[1:]
        total = np.zeros((len(frequencies), shape[0] * ORDER), complex)
        for first in range(0, len(self.starts), _PANELS_AT_ONCE):
            part = slice(first, first + _PANELS_AT_ONCE)
            phase_factors = np.exp(1j * np.outer(frequencies, self.starts[part] + self.width / 2))
            total += phase_factors @ self.coefficients[part].reshape(phase_factors.shape[1], -1)
        kernel = spherical_bessel(frequencies * (self.width / 2)).T * _PHASES
        return self.width * np.einsum("fcn,fn->fc", total.reshape(-1, *shape), kernel)


def spherical_bessel(x: Reals) -> Reals:
    """j_n(x) for all n < ORDER in one recurrence; SciPy would repeat it for each order."""
    size = np.abs(x)
    # Upward recurrence is stable while n < |x|. Beyond, ratios found downward take over.
    ratios = np.zeros((ORDER, len(x)))
    ratio = np.zeros(len(x))
    for n in range(ORDER + 32, 0, -1):
        ratio = np.where(size < n, x / (2 * n + 1 - x * ratio), 0)
        if n < ORDER:
            ratios[n] = ratio
    values = np.empty_like(ratios)
    values[0] = np.divide(np.sin(x), x, out=np.ones(len(x)), where=x != 0)
    inverse = 1 / np.where(size < 1, 1, x)
    previous = np.cos(x) * inverse
    for n in range(1, ORDER):
        upward = (2 * n - 1) * inverse * values[n - 1] - previous
        previous = values[n - 1]
        values[n] = np.where(size < n, ratios[n] * previous, upward)
    return values
