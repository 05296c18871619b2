"""How modes and poles respond, to first order, to a change of the inversion."""

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise.salt.core.discretization import Discretization, Resonances


def wave_operator(
    grid: Discretization, omega: Complexes, fields: Complexes, inversion: Reals
) -> tuple[Complexes, Complexes, Complexes]:
    """For each row: T u, its derivative in omega, and (at the sites) in the inversion."""
    drive, drive_slope = grid.gain.drive(omega)
    weighted = grid.weights * grid.sample(fields)
    polarization = grid.scatter(inversion * weighted)
    residual, slope = grid.passive(omega, fields)
    return (
        residual + drive[:, None] * polarization,
        slope + drive_slope[:, None] * polarization,
        drive[:, None] * weighted,
    )


def pole_shifts(grid: Discretization, poles: Resonances, inversion: Reals) -> Complexes:
    """d omega[pole] / d inversion[site]."""
    _, slope, coupling = wave_operator(grid, poles.omega, poles.fields, inversion)
    norms = np.sum(poles.fields * slope, axis=1)
    return -coupling * grid.sample(poles.fields) / norms[:, None]


def normalize_to_peak(fields: Complexes) -> Complexes:
    """Each row divided by its largest entry."""
    return fields / np.take_along_axis(fields, np.abs(fields).argmax(axis=1)[:, None], axis=1)


class Response:
    """The wave equation, linearized about approximate modes whose largest entries stay fixed.

    A change `delta` of the inversion moves the poles by `offset + sensitivity @ delta`.
    """

    def __init__(
        self, grid: Discretization, omega: Reals, fields: Complexes, inversion: Reals
    ) -> None:
        frequencies = omega.astype(complex)
        pins = np.abs(fields).argmax(axis=1)
        self._grid = grid
        self._solve = grid.factor(frequencies, inversion, pins)
        self._residual, self._slope, self._coupling = wave_operator(
            grid, frequencies, fields, inversion
        )
        unit = np.zeros_like(fields)
        unit[np.arange(len(pins)), pins] = 1
        adjoint = self._solve(unit)  # T is symmetric, so this reads a solution at the pin
        adjoint /= -np.sum(adjoint * self._slope, axis=1, keepdims=True)
        self.offset: Complexes = np.sum(adjoint * self._residual, axis=1)
        self.sensitivity: Complexes = grid.sample(adjoint) * self._coupling

    def field_change(self, delta: Reals, shift: Complexes, *, correcting: bool) -> Complexes:
        """The fields' change when the inversion moves by `delta` and the poles by `shift`."""
        source = self._grid.scatter(self._coupling * delta) + shift[:, None] * self._slope
        return -self._solve(source + self._residual if correcting else source)
