"""What the discretizations of a stack share: banded solves, and the search for poles."""

from abc import ABC, abstractmethod
from typing import cast

import numpy as np
from scipy.linalg.lapack import zgbtrf, zgbtrs

from symnoise._generated.gain import hole_weight
from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.cavity import Gain
from symnoise.salt.core.discretization import Discretization, Indices, Resonances, Solver
from symnoise.salt.core.response import normalize_to_peak, wave_operator
from symnoise.salt.stack.medium import Medium
from symnoise.salt.stack.window import Band, Window
from symnoise.salt.stack.zeros import Logarithm, find_zeros

_DARK = 1e-24  # of the peak intensity
_DAMPED_POLES_KEPT = 24
_BATCH_ENTRIES = 500_000  # frequencies are factored together while they fit in the cache


class Banded(ABC):
    """The first and last unknowns are the field at the two ends."""

    medium: Medium
    window: Window
    gain: Gain
    size: int
    bandwidth: int

    @abstractmethod
    def banded_matrices(self, omega: Complexes, inversion: Reals) -> Complexes:
        """[frequency, unknown, :]: T, as the transpose of LAPACK's band storage."""

    @property
    def mirrors(self) -> list[int]:
        """The unknowns that are held at zero."""
        ends = zip((0, self.size - 1), self.medium.outside, strict=True)
        return [end for end, index in ends if not index]

    def outlet(self, fields: Complexes) -> Complexes:
        """At the right end, or else at the left, unless next to no light gets out there."""
        emitted = np.abs(fields[:, [0, -1]]) ** 2 * np.real(self.medium.outside)
        left, right = (emitted > _DARK * np.abs(fields).max(axis=1, keepdims=True) ** 2).T
        rows = np.zeros_like(fields)
        rows[:, 0], rows[:, -1] = left & ~right, right
        return rows

    def _band_lu(
        self, omega: Complexes, inversion: Reals, pins: Indices | None = None
    ) -> tuple[Complexes, Indices]:
        """The LU factors of T at every frequency, as the blocks of one banded matrix."""
        band, width = self.banded_matrices(omega, inversion), self.bandwidth
        if pins is not None:
            band[np.arange(len(omega)), pins, 2 * width] += 1j * np.abs(omega)
        columns = band.reshape(-1, 3 * width + 1)
        factors, pivots, _ = zgbtrf(columns.T, width, width, overwrite_ab=True)
        pivot_values = factors[2 * width]
        pivot_values[pivot_values == 0] = 1e-30  # exactly at a pole
        return factors, pivots

    def factor(self, omega: Complexes, inversion: Reals, pins: Indices | None) -> Solver:
        factors, pivots = self._band_lu(omega, inversion, pins)
        mirrors, width = self.mirrors, self.bandwidth

        def solve(rhs: Complexes) -> Complexes:
            rhs = rhs.copy()
            rhs[:, mirrors] = 0
            solution: Complexes = zgbtrs(factors, width, width, rhs.ravel(), pivots)[0]
            return solution.reshape(rhs.shape)

        return solve

    def _batches(self, omega: Complexes) -> list[Complexes]:
        count = max(1, _BATCH_ENTRIES // (self.size * (3 * self.bandwidth + 1)))
        return [omega[start : start + count] for start in range(0, len(omega), count)]

    def search_height(self, omega: float, length: complex, contrast: float) -> float:
        """No pole outgrows an unbounded medium of this inversion over permittivity."""
        rate = omega * contrast / 2
        return 2 * min(rate, (rate * self.gain.gamma_perp) ** 0.5) + min(6 / abs(length), omega)

    def find_poles(
        self, logarithm: Logarithm, inversion: Reals, band: Band, length: complex, contrast: float
    ) -> Resonances:
        """The poles in the band, given the logarithm of a function whose zeros they are."""
        gain = self.gain
        singularities = [gain.omega_a - 1j * gain.gamma_perp, *self.medium.singularities()]
        omega, unseen = np.empty(0, complex), 0
        for low, high in self.window.searchable(band):
            height = self.search_height(high, length, contrast)
            zeros, more = find_zeros(logarithm, (low, high), height, length, singularities)
            omega, unseen = np.append(omega, zeros), unseen + more
        omega = self._contenders(omega)
        poles = [self._refine_poles(batch, inversion) for batch in self._batches(omega)]
        return Resonances(
            np.concatenate([omega[:0], *(pole.omega for pole in poles)]),
            np.vstack([np.empty((0, self.size), complex), *(pole.fields for pole in poles)]),
            unseen,
        )

    def _contenders(self, omega: Complexes) -> Complexes:
        """The poles that may be growing, and of the rest those that need the least inversion."""
        close = omega.imag > -1e-4 / abs(self.window.length)
        rest = omega[~close]
        need = -rest.imag / hole_weight(rest.real, self.gain.omega_a, self.gain.gamma_perp)[0]
        return np.append(omega[close], rest[np.argsort(need)[:_DAMPED_POLES_KEPT]])

    def _refine_poles(self, omega: Complexes, inversion: Reals) -> Resonances:
        """Fields by inverse iteration, and from them frequencies good enough for any Q."""
        solve = self.factor(omega, inversion, None)
        source = np.tile(np.cos(np.arange(self.size) ** 2.0) + 0j, (len(omega), 1))
        for _ in range(3):
            fields = normalize_to_peak(solve(source))
            residual, source, _ = wave_operator(
                cast(Discretization, self), omega, fields, inversion
            )
        shift = np.sum(fields * residual, axis=1) / np.sum(fields * source, axis=1)
        return Resonances(omega - shift, fields)
