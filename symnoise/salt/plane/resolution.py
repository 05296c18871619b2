"""Choosing the elements' degree, by raising it on one mesh until the results stand still."""

import numpy as np

from symnoise.errors import PhysicsError
from symnoise.salt.plane import crossings
from symnoise.salt.plane.grid import Grid
from symnoise.salt.plane.operators import build_operators, joined
from symnoise.salt.plane.window import survey
from symnoise.salt.thresholds import Crossings, find_thresholds

TOLERANCE = 1e-4  # of the last change; the error that is left is usually far smaller
FIRST_DEGREE, _LAST_DEGREE = 4, 12
_SEARCH_DRIFT = 0.02  # thresholds that move more than this were not sought on a fine enough grid
# These keep the memory under about 2 GB.
_MOST_UNKNOWNS = 250_000  # times the number of factorizations held
_MOST_TABLE_ENTRIES = 50_000_000


def finer_degrees(grid: Grid, factorizations: int = 1) -> list[int]:
    """The degrees that memory allows. There is always one, so that the error can be measured."""
    operators = grid.operators
    entries = sum(rule.basis.size for rule in operators.rules)
    most_growth = min(
        (_MOST_UNKNOWNS / (operators.size * max(factorizations, 1))) ** (1 / 2),
        (_MOST_TABLE_ENTRIES / entries) ** (1 / 3),
    )
    last = int(min(_LAST_DEGREE, grid.degree * most_growth))
    return list(range(grid.degree + 2, last + 1, 2)) or [grid.degree + 1]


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
