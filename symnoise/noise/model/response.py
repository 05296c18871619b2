"""The linearized equations without their free phases, which only integrate the rest.

A change of the variables is split into turns of the phases, theta, and a rest, z. The unknowns are
(d theta / dt, z), so the characteristic matrix is regular at zero frequency.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.linalg
from mpmath import mp

from symnoise._support.arrays import Complexes, Reals
from symnoise.noise.model.system import Balance
from symnoise.noise.spectrum.linear import DenseFlow, in_batches


class Coordinates:
    """From changes of the variables to (theta, z), with z scaled by powers of two for balance."""

    def __init__(self, balance: Balance, sizes: Reals, couplings: Reals) -> None:
        self.generators, phases = balance.generators, balance.frame.phases
        scaled = self.generators.astype(float) / sizes[:, None]
        order = scipy.linalg.qr(scaled.T, pivoting=True)[2] if phases else np.arange(len(sizes))
        self.pivots, self.rest = order[:phases], np.sort(order[phases:])
        square = self.generators[self.pivots]
        if phases and square.dtype == object:
            units = sizes[self.pivots]
            inverse = mp.matrix((square / units[:, None]).tolist()) ** -1
            self._inverse = np.array(inverse.tolist(), object) / units
        else:
            self._inverse = np.linalg.inv(square.astype(float))
        rest = sizes[self.rest]
        block = couplings[np.ix_(self.rest, self.rest)] * rest / rest[:, None]
        if len(block):
            rest = rest * scipy.linalg.lapack.dgebal(block, scale=1, permute=0)[3]
        self.units = np.ldexp(1.0, np.frexp(rest)[1])

    def of_rows(self, matrix: np.ndarray) -> np.ndarray:
        """For a matrix whose rows are rates of the variables."""
        rest = matrix[self.rest]
        if not len(self.pivots):
            return rest / self.units[:, None]
        turns = self._inverse @ matrix[self.pivots]
        return np.vstack([turns, (rest - self.generators[self.rest] @ turns) / self.units[:, None]])

    def of_columns(self, matrix: np.ndarray) -> np.ndarray:
        """For a matrix that acts on changes of the variables."""
        return np.hstack([matrix @ self.generators, matrix[:, self.rest] * self.units])

    def transform(self, matrix: np.ndarray) -> np.ndarray:
        return self.of_rows(self.of_columns(matrix))


@dataclass(frozen=True, eq=False)
class Response:
    """`d(theta, z)/dt = present (theta, z) + sum(delayed (theta, z)(t - delay))`, in doubles."""

    phases: int
    present: Reals
    delayed: list[Reals]
    delays: list[float]

    @classmethod
    def of(cls, balance: Balance, coordinates: Coordinates) -> "Response":
        terms = [
            (coordinates.transform(matrix).astype(float), float(delay))
            for matrix, delay in zip(balance.delayed, balance.delays, strict=True)
        ]
        present = coordinates.transform(balance.present).astype(float)
        present = sum((matrix for matrix, delay in terms if not delay), present)
        terms = [(matrix, delay) for matrix, delay in terms if delay and matrix.any()]
        return cls(balance.frame.phases, present, [x for x, _ in terms], [x for _, x in terms])

    @cached_property
    def flow(self) -> DenseFlow:
        """The equations of z, without the delayed terms."""
        return DenseFlow(self.present[self.phases :, self.phases :])

    def characteristic(self, s: Complexes) -> Complexes:
        """The matrix that takes (s theta, z) to the forces, for a motion as exp(s t)."""
        turns, size = np.arange(len(self.present)) < self.phases, len(self.present)
        matrix = np.tile(np.where(turns, 0, -self.present).astype(complex), (len(s), 1, 1))
        matrix[:, range(size), range(size)] += np.where(turns, 1, s[:, None])
        for coupling, delay in zip(self.delayed, self.delays, strict=True):
            x = s[:, None] * delay
            matrix += coupling * np.where(turns, delay * _mean_decay(x), -np.exp(-x))[:, None]
        return matrix

    def characteristic_slope(self, s: Complexes) -> Complexes:
        turns = np.arange(len(self.present)) < self.phases
        matrix = np.tile(np.diag(~turns).astype(complex), (len(s), 1, 1))
        for coupling, delay in zip(self.delayed, self.delays, strict=True):
            x = s[:, None] * delay
            small = np.abs(x) < 1e-4
            bend = np.where(small, x / 3 - 0.5, (np.exp(-x) - _mean_decay(x)) / (x + small))
            matrix += coupling * (delay * np.where(turns, delay * bend, np.exp(-x)))[:, None]
        return matrix

    def rounding_error(self) -> float:
        """How much of the response at zero frequency the rounding of the entries may change."""
        (matrix,) = self.characteristic(np.zeros(1, complex))
        condition = np.linalg.eigvals(np.abs(np.linalg.inv(matrix)) @ np.abs(matrix))
        return float(np.abs(condition).max() * np.finfo(float).eps / 4)

    def solve_rows(self, rows: Complexes, s: Complexes) -> Complexes:
        """`rows[k] characteristic(s[k])^-1`: how much of each force reaches an output."""
        if not self.delays:
            turns, rest = rows[:, : self.phases], rows[:, self.phases :]
            rest = rest + turns @ self.present[: self.phases, self.phases :]
            return np.hstack([turns, self.flow.solve_rows(rest, s)])

        def solve(part: slice) -> Complexes:
            transposed = self.characteristic(s[part]).swapaxes(1, 2)
            return np.asarray(np.linalg.solve(transposed, rows[part, :, None])[..., 0], complex)

        return in_batches(solve, len(s), self.present.size)


def _mean_decay(x: Complexes) -> Complexes:
    """(1 - exp(-x)) / x."""
    return np.asarray(np.divide(-np.expm1(-x), x, out=np.ones_like(x), where=x != 0), complex)
