"""The resolvent of any Jacobian at many frequencies. It needs no eigenvector."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.linalg

from symnoise._support.arrays import Complexes, Reals

_ENTRIES_AT_ONCE = 2**19
_FEW_STATES, _FEW_POINTS = 12, 16  # up to either, elimination at each point is as quick
_TRUSTED_CORRECTION = 1e-9


@dataclass(frozen=True, eq=False)
class DenseFlow:
    """`dx/dt = jacobian x`, with no structure to use."""

    jacobian: Reals

    def resolvent(self, row: Complexes, column: Complexes, z: Complexes) -> Complexes:
        """`row (z - jacobian)^-1 column` for each z."""
        return self.solve_rows(np.tile(row, (len(z), 1)), z) @ column

    def solve_rows(self, rows: Complexes, z: Complexes) -> Complexes:
        """`rows[k] (z[k] - jacobian)^-1`.

        One Schur form serves every point. Its rounding is that of the largest entry, so the result
        is refined, and where that is not enough, as at a very slow pole, elimination takes over.
        """
        if len(self.jacobian) <= _FEW_STATES or len(z) <= _FEW_POINTS:
            return self._eliminate(rows, z)
        with np.errstate(all="ignore"):
            solution = self._substitute(rows, z)
            correction = self._substitute(
                rows - solution * z[:, None] + solution @ self.jacobian, z
            )
            solution += correction
        doubtful = ~(np.abs(correction).max(1) <= _TRUSTED_CORRECTION * np.abs(solution).max(1))
        if doubtful.any():
            solution[doubtful] = self._eliminate(rows[doubtful], z[doubtful])
        return solution

    @cached_property
    def _schur(self) -> tuple[Complexes, Complexes]:
        form, basis = scipy.linalg.rsf2csf(*scipy.linalg.schur(self.jacobian))
        return form, basis

    def _substitute(self, rows: Complexes, z: Complexes) -> Complexes:
        form, basis = self._schur
        unknown = basis.T @ rows.T
        for k in range(len(form)):
            unknown[k] = (unknown[k] + form[:k, k] @ unknown[:k]) / (z - form[k, k])
        return np.asarray(unknown.T @ basis.conj().T, complex)

    def _eliminate(self, rows: Complexes, z: Complexes) -> Complexes:
        def solve(part: slice) -> Complexes:
            matrix = z[part, None, None] * np.eye(len(self.jacobian)) - self.jacobian.T
            return np.asarray(np.linalg.solve(matrix, rows[part, :, None])[..., 0], complex)

        return in_batches(solve, len(z), self.jacobian.size)


def in_batches(compute: Callable[[slice], np.ndarray], count: int, entries: int) -> np.ndarray:
    """Join the results for slices of `count` points, each of which needs `entries` numbers."""
    length = max(1, _ENTRIES_AT_ONCE // max(entries, 1))
    return np.concatenate([compute(slice(k, k + length)) for k in range(0, max(count, 1), length)])
