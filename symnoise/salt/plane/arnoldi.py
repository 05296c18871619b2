"""Every eigenvalue in a rectangle of the complex plane, by shift-invert block Arnoldi.

ARPACK wants to be told how many eigenvalues there are, and with its one start vector it can miss
the second of a degenerate pair. Here it is the region that is given, and the start is a block.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from symnoise._support.arrays import Complexes, Reals

_BLOCK = 2
_MIN_VECTORS, _MAX_VECTORS, _STRIDE = 16, 200, 8  # vectors
_TOLERANCE = 1e-9
_SAFETY = 5.0  # a value that has not converged must be so many residuals away from the rectangle


@dataclass(frozen=True)
class Region:
    left: float
    right: float
    bottom: float
    top: float

    @property
    def centre(self) -> complex:
        """Lifted, where it can be, away from the damped poles that crowd the lower half-plane."""
        height = max((self.bottom + self.top) / 2, self.bottom + 0.2 * (self.right - self.left))
        return complex((self.left + self.right) / 2, height)

    @property
    def radius(self) -> float:
        return abs(self.centre - complex(self.left, self.bottom))

    def distance(self, points: Complexes) -> Reals:
        x, y = points.real, points.imag
        return np.hypot(x - x.clip(self.left, self.right), y - y.clip(self.bottom, self.top))

    def halves(self) -> tuple["Region", "Region"]:
        """The two parts of the region, cut off centre because a resonance often lies there."""
        width, height = self.right - self.left, self.top - self.bottom
        if width > height:
            x = self.left + 0.487 * width
            return replace(self, right=x), replace(self, left=x)
        y = self.bottom + 0.487 * height
        return replace(self, top=y), replace(self, bottom=y)


def eigenpairs(
    inverse: Callable[[Complexes], Complexes], size: int, region: Region
) -> tuple[Complexes, Complexes] | None:
    """The eigenvalues in the region, and their vectors as rows; None if they are too many.

    `inverse` applies `1 / (A - region.centre)` to each row.
    """
    most = min(_MAX_VECTORS, size - _BLOCK)
    basis = np.empty((most + _BLOCK, size), complex)
    hessenberg = np.zeros((most + _BLOCK, most), complex)
    start = np.random.default_rng(0).standard_normal((_BLOCK, size)).astype(complex)
    basis[:_BLOCK] = np.linalg.qr(inverse(start).T)[0].T
    for count in range(_BLOCK, most + 1, _BLOCK):
        last, new = slice(count - _BLOCK, count), slice(count, count + _BLOCK)
        block = inverse(basis[last])
        for _ in range(2):  # once leaves the basis short of orthogonal
            overlaps = (basis[:count] @ block.conj().T).conj()
            block -= overlaps.T @ basis[:count]
            hessenberg[:count, last] += overlaps
        orthonormal, hessenberg[new, last] = np.linalg.qr(block.T)
        basis[new] = orthonormal.T
        if count >= _MIN_VECTORS and count % _STRIDE == 0:
            found = _converged_ritz_pairs(hessenberg[: count + _BLOCK, :count], region)
            if found is not None:
                return found[0], found[1] @ basis[:count]
    return None


def _converged_ritz_pairs(
    hessenberg: Complexes, region: Region
) -> tuple[Complexes, Complexes] | None:
    """The Ritz pairs in the region, once every other one is sure to stay outside."""
    values, vectors = np.linalg.eig(hessenberg[:-_BLOCK])
    residuals = np.linalg.norm(hessenberg[-_BLOCK:] @ vectors, axis=0) / np.abs(values)
    eigenvalues = region.centre + 1 / values
    distance = region.distance(eigenvalues)
    if np.any(residuals > np.maximum(_TOLERANCE, distance / (_SAFETY * region.radius))):
        return None
    return eigenvalues[distance == 0], vectors.T[distance == 0]
