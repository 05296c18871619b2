"""The frame that turns with a steady state. Arrays hold doubles, or else mpmath's numbers."""

import math
from dataclasses import dataclass

import numpy as np
from mpmath import mp

from symnoise.theory.langevin.symmetry import Motion


@dataclass(frozen=True, eq=False)
class State:
    """The real variables at time zero, and the rate of each of the symmetries' motions."""

    values: np.ndarray
    spin: np.ndarray


@dataclass(frozen=True, eq=False)
class Frame:
    """The symmetries that change a state: phase a moves motion k at the rate `charges[a, k]`."""

    motions: tuple[Motion, ...]
    charges: np.ndarray
    leading: list[int]  # for each phase, a motion that it alone moves, with charge 1

    @property
    def phases(self) -> int:
        return len(self.charges)

    def spin(self, rates: np.ndarray) -> np.ndarray:
        """Each motion's share of the phases' rates or angles."""
        return (rates[:, None] * self.charges).sum(0)

    def generators(self, values: np.ndarray) -> np.ndarray:
        """d values / d phase, as [variable, phase]."""
        columns = np.zeros((len(values), self.phases), values.dtype)
        for motion, charges in zip(self.motions, self.charges.T, strict=True):
            if len(motion) == 1:
                columns[motion[0]] = charges
            else:
                x, y = motion
                columns[x], columns[y] = charges * -values[y], charges * values[x]
        return columns

    def turn(self, array: np.ndarray, angles: np.ndarray) -> np.ndarray:
        """Turn the planes along the first axis, as small changes of the variables turn."""
        turned, functions = array.copy(), mp if array.dtype == object else math
        for motion, angle in zip(self.motions, angles.tolist(), strict=True):
            if len(motion) == 2 and angle:
                (x, y), cos, sin = motion, functions.cos(angle), functions.sin(angle)
                turned[x] = array[x] * cos - array[y] * sin
                turned[y] = array[x] * sin + array[y] * cos
        return turned

    def move(self, values: np.ndarray, angles: np.ndarray) -> np.ndarray:
        """The variables after each motion has gone through its angle."""
        moved = self.turn(values, angles)
        for motion, angle in zip(self.motions, angles, strict=True):
            if len(motion) == 1:
                moved[motion[0]] += angle
        return moved

    def turning_matrix(self, spin: np.ndarray, size: int) -> np.ndarray:
        """The derivative of `turn` by the time."""
        matrix = np.zeros((size, size), spin.dtype)
        for motion, rate in zip(self.motions, spin, strict=True):
            if len(motion) == 2:
                matrix[motion], matrix[motion[::-1]] = -rate, rate
        return matrix
