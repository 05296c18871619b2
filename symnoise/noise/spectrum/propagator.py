"""exp(J t) - 1 at many times, without the eigenvectors that critical damping destroys."""

import numpy as np

from symnoise._support.arrays import Complexes, Reals

_TAYLOR_TERMS = 16


class Propagator:
    """Built from the steps `unit 2^level`. Leaving out the 1 keeps slow decay from rounding off."""

    def __init__(self, jacobian: Reals, longest_unit: float = np.inf) -> None:
        self.jacobian = jacobian
        self.unit = min(longest_unit, 0.5 / float(np.linalg.norm(jacobian, 1)))
        identity = np.eye(len(jacobian))
        self._steps = [self._taylor(identity, np.full(len(jacobian), self.unit))]

    def step(self, level: int) -> Reals:
        """exp(J unit 2^level) - 1."""
        while len(self._steps) <= level:
            last = self._steps[-1]
            self._steps.append(2 * last + last @ last)
        return self._steps[level]

    def changes(self, row: Complexes, times: Reals) -> Complexes:
        """`row (exp(J t) - 1)` for each time, from the binary digits of t / unit."""
        fraction, whole = np.modf(times / self.unit)
        change = self._taylor(np.tile(row, (len(times), 1)), fraction * self.unit)
        level = 0
        while whole.any():
            whole, digit = np.divmod(whole, 2)
            odd = digit > 0
            change[odd] += (change[odd] + row) @ self.step(level)
            level += 1
        return change

    def orbit(self, columns: Complexes, level: int, count: int) -> Complexes:
        """The columns after 0, 1, ..., count - 1 steps of one level, along a new first axis."""
        states = columns.T[None]
        while len(states) < count:
            head = states[: count - len(states)]
            later = head.reshape(-1, len(columns)) @ self.step(level).T
            states = np.concatenate([states, head + later.reshape(head.shape)])
            level += 1
        return states.swapaxes(1, 2)

    def _taylor(self, rows: np.ndarray, times: Reals) -> np.ndarray:
        change = np.zeros_like(rows)
        for order in range(_TAYLOR_TERMS, 0, -1):
            change = ((rows + change) * (times[:, None] / order)) @ self.jacobian
        return change
