"""Looking between the points of a range, for peaks and poles of the error that they miss."""

import functools
import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from symnoise._support.errors import InputError
from symnoise.checks.comparing.errors import error_at
from symnoise.checks.comparing.inputs import Inputs
from symnoise.checks.comparing.sides import Side
from symnoise.symbolic.ball.supremum import find_supremum

# The approximation, the reference and the relative error, each NaN where it is unknown.
Row = tuple[complex, complex, float]

_PEAKS_TRIED = 4  # of each curve
_PIECES = 120
_GOLDEN = (3 - math.sqrt(5)) / 2
_FLAT = 1e-5


def find_peaks(
    sides: Sequence[Side],
    inputs: Inputs,
    grid: Mapping[float, Row],
    row_at: Callable[[float], Row],
    known_peak: float | None,
) -> tuple[dict[float, Row], list[float]]:
    """The rows at further points, and the places at which the error seems to have a pole."""
    rows = dict(grid)

    def height(column: int, x: float) -> float:
        if x not in rows:
            rows[x] = row_at(x)
        return abs(rows[x][column])

    try:
        suspect = _suspect(sides, inputs, grid) if known_peak is None else known_peak
        if suspect is not None:
            height(2, suspect)
        for column in (1, 0):
            for bracket in _brackets(rows, column):
                _climb(functools.partial(height, column), *bracket)
        tops = [_climb(functools.partial(height, 2), *bracket) for bracket in _brackets(rows, 2)]
    except InputError:  # the swept symbol is an index, which has no values between the points
        return {}, []
    poles = {x for x, is_flat in tops if not is_flat and _towers(rows, x)}
    return {x: row for x, row in sorted(rows.items()) if x not in grid}, sorted(poles)


def _suspect(sides: Sequence[Side], inputs: Inputs, grid: Mapping[float, Row]) -> float | None:
    """Bounds over whole pieces of the range find a peak of which no point shows any sign."""
    errors = [row[2] for row in grid.values()]
    if any(side.obstacle for side in sides) or not any(errors):
        return None
    error = functools.partial(error_at, sides, inputs, True)
    pieces = _PIECES if all(side.is_quick for side in sides) else _PIECES // 6
    found = find_supremum(error, min(grid), max(grid), tolerance=0.01, most_pieces=pieces)
    return found.place if found.lower > 1.001 * np.fmax.reduce(errors) else None


def _brackets(rows: Mapping[float, Row], column: int) -> list[tuple[float, float, float]]:
    """The highest local maxima, each with its neighbours."""
    heights = {x: abs(row[column]) for x, row in rows.items()}
    at = sorted(x for x, size in heights.items() if not math.isnan(size))
    found = [
        (a, x, b)
        for a, x, b in zip(at, at[1:], at[2:], strict=False)
        if heights[a] < heights[x] >= heights[b]
    ]
    return sorted(found, key=lambda bracket: -heights[bracket[1]])[:_PEAKS_TRIED]


def _climb(height: Callable[[float], float], a: float, x: float, b: float) -> tuple[float, bool]:
    """Golden-section search. Returns the top, and whether it is flat, as a pole's is not."""
    for _ in range(90):
        if min(height(a), height(b)) >= height(x) * (1 - _FLAT):
            return x, True
        trial = x + _GOLDEN * (b - x if b - x > x - a else a - x)
        if trial in (a, x, b):
            break
        if height(trial) > height(x):
            a, x, b = (x, trial, b) if trial > x else (a, trial, x)
        else:
            a, b = (a, trial) if trial > x else (trial, b)
    return x, False


def _towers(rows: Mapping[float, Row], top: float) -> bool:
    """Whether the error is still rising steeply at the last digits, unlike at a jump."""
    near = sorted(rows, key=lambda x: abs(x - top))
    return rows[top][2] > 3 * max(rows[x][2] for x in near[12:16] or near)
