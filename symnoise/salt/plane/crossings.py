"""Thresholds by Rayleigh quotient iteration, which a degenerate pair of modes does not upset."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise.salt.core.discretization import Discretization
from symnoise.salt.core.thresholds import Crossings
from symnoise.salt.plane.grid import Grid
from symnoise.salt.plane.operators import factorize
from symnoise.salt.plane.poles import Pencil

# Of the residual beside the gain's term. A threshold's error is about the square.
_SEARCH_TOLERANCE, _POLISH_TOLERANCE = 1e-6, 1e-4
_ROUNDING = 1e-11
_MAX_ITERATIONS = 12


@dataclass(frozen=True, eq=False)
class _Crossing:
    pump: float
    omega: float
    field: Complexes
    direction: float


def locate(grid: Discretization, pump: Reals, omega: Reals, fields: Complexes) -> Crossings:
    """The crossings that these guesses lead to, with both partners of a degenerate pair."""
    grid, found = cast(Grid, grid), list[_Crossing]()
    band = grid.window.band
    for guess in zip(pump, omega, fields, strict=True):
        crossing = _converge_crossing(grid.unsaturated, *guess, tolerance=_SEARCH_TOLERANCE)
        if crossing and band.low < crossing.omega < band.high and _is_new(crossing, found):
            found.append(crossing)
    return _collect_crossings(grid, sorted(found, key=lambda crossing: crossing.pump))


def refined(known: Crossings, degree: int) -> Crossings | None:
    """The same crossings, in the same order, with elements of another degree."""
    grid, fields = cast(Grid, known.grid).refined(known.fields, degree, 1.0)
    guesses = zip(known.pump, known.omega, fields, strict=True)
    found = [
        _converge_crossing(grid.unsaturated, *one, tolerance=_POLISH_TOLERANCE) for one in guesses
    ]
    return _collect_crossings(grid, cast(list[_Crossing], found)) if all(found) else None


def _collect_crossings(grid: Grid, found: list[_Crossing]) -> Crossings:
    pump, omega, direction = np.reshape([(c.pump, c.omega, c.direction) for c in found], (-1, 3)).T
    fields = np.array([c.field for c in found], complex).reshape(-1, grid.operators.size)
    return Crossings(grid, pump, omega, fields, direction)


def _is_new(crossing: _Crossing, known: list[_Crossing]) -> bool:
    """Whether its field is no combination of those already found at this pump and frequency."""
    rivals = [
        other.field
        for other in known
        if abs(other.omega / crossing.omega - 1) < 1e-4
        and abs(other.pump / crossing.pump - 1) < 1e-2
    ]
    triangle = np.linalg.qr(np.column_stack([*rivals, crossing.field])).R
    return bool(abs(triangle[-1, -1]) > 0.05 * np.linalg.norm(crossing.field))


def _converge_crossing(
    pencil: Pencil, pump: float, omega: float, field: Complexes, *, tolerance: float
) -> _Crossing | None:
    for _ in range(_MAX_ITERATIONS):
        field = field / field[np.abs(field).argmax()]
        parts = pencil.parts(field)
        balance = _solve_rayleigh_quotient(pencil, pump, omega, parts @ field)
        if balance is None:
            return None
        pump, omega, direction = balance
        drive, slope = pencil.drive(omega)
        stiffness, mass, gain = parts
        terms = (omega**2 * mass - stiffness + pump * drive * gain, pump * drive * gain, stiffness)
        residual, driven, bending = np.linalg.norm(terms, axis=1)
        if residual < tolerance * driven + _ROUNDING * bending:
            return _Crossing(pump, omega, field, direction)
        field = factorize(pencil.matrix(omega, pump)).solve(2 * omega * mass + pump * slope * gain)
    return None


def _solve_rayleigh_quotient(
    pencil: Pencil, pump: float, omega: float, forms: Complexes
) -> tuple[float, float, float] | None:
    """The real pump and frequency at which `u T u` vanishes, and which way the pole crosses."""
    stiffness, mass, gain = forms
    for _ in range(50):
        drive, slope = pencil.drive(omega)
        by_omega = 2 * omega * mass + pump * slope * gain
        offset = -(omega**2 * mass - stiffness + pump * drive * gain) / by_omega
        sensitivity = -drive * gain / by_omega
        if not sensitivity.imag:
            return None
        rise = -offset.imag / sensitivity.imag
        shift = (offset + sensitivity * rise).real
        damping = 1 / max(1, 2 * abs(rise) / pump, 5 * abs(shift) / omega)
        pump, omega = pump + damping * rise, omega + damping * shift
        if abs(rise) < 1e-7 * pump and abs(shift) < 1e-10 * omega:
            return float(pump), float(omega), float(np.sign(sensitivity.imag))
    return None
