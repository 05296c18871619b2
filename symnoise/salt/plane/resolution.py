"""Choosing the elements' degree, by raising it on one mesh until the results converge."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from symnoise._support.errors import PhysicsError
from symnoise.laser.plane import Pixels
from symnoise.salt.core.state import Threshold
from symnoise.salt.core.thresholds import Crossings, find_thresholds
from symnoise.salt.plane import crossings
from symnoise.salt.plane.grid import Grid
from symnoise.salt.plane.operators import build_operators, concatenate_rules
from symnoise.salt.plane.pixels import midpoint_error
from symnoise.salt.plane.window import survey

TOLERANCE = 1e-4  # of the last change; the error that is left is usually far smaller
FIRST_DEGREE, _LAST_DEGREE = 4, 12
_SEARCH_DRIFT = 0.02  # thresholds that move more than this were not sought on a fine enough grid
_MEMORY = 1.6e9  # bytes
_MOST_SITES = 100_000  # at the first degree


@dataclass(frozen=True, eq=False)
class Onset:
    """The thresholds on the finest grid, and on the one that serves for following the modes."""

    thresholds: tuple[Threshold, ...]
    error: float
    crossings: Crossings
    drift: float  # from the crossings to the thresholds, relative
    frequency_drift: float


def finer_degrees(grid: Grid, modes: int = 1) -> list[int]:
    """The degrees that memory allows. There is always one, so that the error can be measured."""
    degrees = range(grid.degree + 2, _LAST_DEGREE + 1, 2)
    return [d for d in degrees if _bytes(grid, d, modes) < _MEMORY] or [grid.degree + 1]


def _bytes(grid: Grid, degree: int, modes: int) -> float:
    """Roughly: the matrices and their copies, a factorization for each mode, and the rules."""
    operators = grid.operators
    triangles, nodes = len(operators.unknowns), (degree + 1) * (degree + 2) / 2
    entries = triangles * nodes**2
    fill = entries + 2 * triangles * degree**2 * np.log2(triangles)
    tables = sum(rule.basis.nbytes for rule in operators.rules) * (degree / grid.degree) ** 3
    return float(100 * entries + 24 * fill * max(modes, 1) + tables)


def crowding(sites: int, pump_ratio: float) -> float:
    """How much closer the sites must lie, this far above threshold: holes narrow as they deepen."""
    most = np.sqrt(_MOST_SITES / sites)
    return float(max(1, min(0.9 * np.sqrt(pump_ratio), most, 6)))


def last_change(changes: list[float]) -> float:
    """The last change, but no less than 1/200 of the one before: a steeper fall is chance."""
    return max(changes[-1], sum(changes[-2:-1]) / 200)


def error_estimate(grid: Grid, changes: list[float]) -> float:
    """From the relative change of the results at each rise of the degree."""
    mesh = grid.operators.mesh
    if not any(isinstance(shape, Pixels) for shape in mesh.layout.shapes):
        return last_change(changes)
    # Where triangles cut across pixels the error falls slowly, and by fits and starts.
    return max(5 * changes[-1], sum(changes) / 4, midpoint_error(mesh, grid.gain.omega_a))


def _drift(coarse: Crossings, fine: Crossings) -> float:
    changes = np.array([coarse.pump / fine.pump, coarse.omega / fine.omega]) - 1
    return float(np.abs(changes).max(initial=1e-15))


def find_onset(grid: Grid) -> Onset | None:
    """None if nothing lases up to the `ceiling`."""
    while True:
        degree, *later = finer_degrees(grid)
        # The grid's error can outweigh the loss of a very sharp resonance, and even make it grow.
        if not later or np.all(grid.window.likeliest.omega.imag < 0):
            found = find_thresholds(grid, _strong_pump(grid) / 16, ceiling(grid), crossings.locate)
            if not len(found.pump):
                return None
            finer = crossings.refined(found, degree)
            if finer is not None and (_drift(found, finer) < _SEARCH_DRIFT or not later):
                return _refine_onset(found, finer, later)
        if not later:
            raise PhysicsError("the thresholds did not converge when the grid was refined")
        operators = build_operators(grid.operators.mesh, degree, 1.0)
        grid = Grid(operators, grid.gain, survey(operators, grid.gain, grid.window.band))


def _refine_onset(found: Crossings, best: Crossings, degrees: list[int]) -> Onset:
    changes = [_drift(found, best)]
    for degree in degrees:
        if last_change(changes) < TOLERANCE or (finer := crossings.refined(best, degree)) is None:
            break
        changes.append(_drift(best, finer))
        best = finer
    ordered = sorted(zip(best.pump.tolist(), best.omega.tolist(), best.direction, strict=True))
    return Onset(
        thresholds=tuple(Threshold(pump, omega) for pump, omega, sign in ordered if sign > 0),
        error=error_estimate(cast(Grid, found.grid), changes),
        crossings=found,
        drift=_drift(found, best),
        frequency_drift=float(np.abs(found.omega / best.omega - 1).max()),
    )


def _strong_pump(grid: Grid) -> float:
    """The pump at which the inversion somewhere equals the permittivity."""
    eps = np.maximum(np.abs(concatenate_rules(grid.operators.sites, "eps")), 1)
    return float(np.min(eps / grid.profile))


def ceiling(grid: Grid) -> float:
    """The pump up to which thresholds are sought: the laser's own, within reason."""
    return float(np.clip(grid.gain.pump, *np.array([2, 20]) * _strong_pump(grid)))
