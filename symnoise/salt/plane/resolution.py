"""Choosing the elements' degree, by raising it on one mesh until the results stand still."""

import numpy as np

from symnoise.errors import PhysicsError
from symnoise.laser.plane import Pixels
from symnoise.salt.plane import crossings
from symnoise.salt.plane.grid import Grid
from symnoise.salt.plane.operators import build_operators, joined
from symnoise.salt.plane.window import survey
from symnoise.salt.thresholds import Crossings, find_thresholds

TOLERANCE = 1e-4  # of the last change; the error that is left is usually far smaller
FIRST_DEGREE, _LAST_DEGREE = 4, 12
_SEARCH_DRIFT = 0.02  # thresholds that move more than this were not sought on a fine enough grid
_MEMORY = 1.6e9  # bytes
_MOST_SITES = 100_000  # at the first degree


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


def crowding(grid: Grid, pump_ratio: float) -> float:
    """How much closer the sites must lie, this far above threshold: holes narrow as they deepen."""
    most = np.sqrt(_MOST_SITES / len(grid.weights))
    return float(max(1, min(0.9 * np.sqrt(pump_ratio), most, 6)))


def safety_factor(grid: Grid) -> float:
    """On the last change: where triangles cut across pixels, the error falls only as a power."""
    shapes = grid.operators.mesh.layout.shapes
    return 5.0 if any(isinstance(shape, Pixels) for shape in shapes) else 1.0


def drift(coarse: Crossings, fine: Crossings) -> float:
    changes = np.array([coarse.pump / fine.pump, coarse.omega / fine.omega]) - 1
    return float(np.abs(changes).max(initial=1e-15))


def lowest_crossings(grid: Grid) -> tuple[Crossings, Crossings, float]:
    """The thresholds on a grid that serves for the search, then on the finest, and their error."""
    while True:
        found = _searched(grid)
        if not len(found.pump):
            return found, found, TOLERANCE
        degree, *later = finer_degrees(grid)
        best = crossings.refined(found, degree)
        if best is not None and (drift(found, best) < _SEARCH_DRIFT or not later):
            break
        if not later:
            raise PhysicsError("the thresholds did not converge when the grid was refined")
        operators = build_operators(grid.operators.mesh, degree, 1.0)
        grid = Grid(operators, grid.gain, survey(operators, grid.gain, grid.window.band))
    error = drift(found, best)
    for degree in later:
        if error < TOLERANCE or (finer := crossings.refined(best, degree)) is None:
            break
        best, error = finer, drift(best, finer)
    return found, best, error


def ceiling(grid: Grid) -> float:
    """The pump up to which thresholds are sought: the gain then dwarfs the permittivity."""
    eps = np.maximum(np.abs(joined(grid.operators.sites, "eps")), 1)
    return float(2 * np.min(eps / grid.profile))


def _searched(grid: Grid) -> Crossings:
    return find_thresholds(grid, ceiling(grid) / 32, ceiling(grid), crossings.locate)
