"""Evaluating both formulas at each point of a range."""

import functools
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from symnoise._support.arrays import Reals, frozen
from symnoise._support.errors import InputError, warn
from symnoise._support.progress import progress_bar
from symnoise.checks.checking.quantities import BY_SITE
from symnoise.checks.comparing.errors import certify_errors
from symnoise.checks.comparing.evaluated import Peaks
from symnoise.checks.comparing.inputs import Inputs, oscillator_of, read_name
from symnoise.checks.comparing.peaks import Row, find_peaks
from symnoise.checks.comparing.result import Comparison
from symnoise.checks.comparing.sides import OwnFormula, Side, side_of
from symnoise.checks.comparing.values import evaluate_side, relative_error, row_at
from symnoise.laser.reader import Source
from symnoise.noise.solution import Solution
from symnoise.noise.spectrum.fold import fold
from symnoise.symbolic.ball.supremum import MOST_PIECES

MOST_POINTS = 10_000


def compare(
    approximation: str | sp.Expr,
    reference: str | sp.Expr | None = None,
    *,
    over: str | sp.Symbol,
    at: ArrayLike,
    values: Mapping[str | sp.Symbol, object] | None = None,
    laser: Source | Solution | None = None,
    tolerance: float = 0.01,
    certify: bool = False,
    refine: bool = True,
    progress: bool = False,
) -> Comparison:
    """Find an approximation's error against a reference, and the digits each loses in doubles.

    Parameters
    ----------
    approximation, reference : str or sympy.Expr
        Each is a named formula (`single_mode_moments.cross_term`, `phase_diffusion[0,1]`), text,
        LaTeX or a SymPy expression. Without a reference, only the rounding is examined.
    over : str or sympy.Symbol
        The symbol to sweep.
    at : array_like of float
        Its values, up to 10,000 of them.
    values : dict, optional
        The other symbols' values: numbers, arrays, or formulas in `over`.
    laser : str, path, dict, Laser or Solution, optional
        The laser that gives a0, R, gamma and c. With physical units, rates are in rad/s.
    tolerance : float, default 0.01
        The relative error that counts as valid.
    certify : bool, default False
        Whether to prove bounds on the largest error from the lowest of `at` to the highest.
    refine : bool, default True
        Whether to look between the points for peaks and poles of the error.
    progress : bool, default False
        Whether to show a progress bar.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> symnoise.compare("x", "sin(x)", over="x", at=[0.01, 0.1, 1]).valid_ranges
    [(0.01, 0.1)]
    >>> result = symnoise.compare("x", "sin(x)", over="x", at=[-1, 1], certify=True)
    >>> round(result.certificate.relative.upper, 3)
    0.188
    """
    points = _read_points(at)
    if not 0 < tolerance < np.inf:
        raise InputError(f"the tolerance must be a positive number, not {tolerance}")
    if certify and reference is None:
        raise InputError("only an error against a reference can be certified: give two formulas")
    variable = read_name(over)
    if not variable.isidentifier():
        raise InputError(f"cannot sweep {over!r}: it is not the name of a symbol")
    sources = [approximation] if reference is None else [approximation, reference]
    inputs, sides = _prepare_sides(sources, variable, values or {}, laser)
    _check_use(inputs, {name for side in sides for name in side.names})
    with progress_bar(len(points) * len(sides), "comparing", shown=progress) as bar:
        evaluated, precise = zip(
            *(evaluate_side(x, inputs, points, bar.update) for x in sides), strict=True
        )
    if reference is None:
        return Comparison(variable, points, evaluated[0], None, None, tolerance)
    digits = min(side.digits for side in sides)
    error = frozen([relative_error(a, b, digits) for a, b in zip(*precise, strict=True)])
    result = Comparison(variable, points, evaluated[0], evaluated[1], error, tolerance)
    if certify:
        with progress_bar(2 * MOST_PIECES, "certifying", shown=progress) as bar:
            found = certify_errors(sides, inputs, points[0], points[-1], bar.update)
        result = replace(result, certificate=found)
    if not refine or points[0] == points[-1]:
        return result
    rows = zip(
        evaluated[0].value.tolist(), evaluated[1].value.tolist(), error.tolist(), strict=True
    )
    grid = dict(zip(points.tolist(), rows, strict=True))
    known = found.relative.at if certify else None
    peaks = find_peaks(sides, inputs, grid, functools.partial(row_at, sides, inputs), known)
    return replace(result, peaks=_as_peaks(*peaks))


def _as_peaks(rows: Mapping[float, Row], poles: list[float]) -> Peaks | None:
    if not rows:
        return None
    approximation, reference, error = zip(*rows.values(), strict=True)
    first, second = (frozen(side, complex) for side in (approximation, reference))
    return Peaks(frozen(list(rows)), first, second, frozen(error), tuple(poles))


def _prepare_sides(
    sources: list[str | sp.Expr],
    variable: str,
    values: Mapping[str | sp.Symbol, object],
    laser: Source | Solution | None,
) -> tuple[Inputs, list[Side]]:
    oscillator = None if laser is None else oscillator_of(laser)
    inputs = Inputs(variable, values, oscillator)
    sides = [side_of(source, inputs) for source in sources]
    # A few sites act as a cavity's hundreds do, unless the user's text or values address them.
    if oscillator is None or {variable, *inputs.typed} & set(BY_SITE):
        return inputs, sides
    if any(isinstance(side, OwnFormula) and side.length for side in sides):
        return inputs, sides
    return Inputs(variable, values, fold(oscillator)), sides


def _read_points(at: ArrayLike) -> Reals:
    try:
        points = np.atleast_1d(np.asarray(at)).astype(float, casting="same_kind")
    except (TypeError, ValueError):
        raise InputError("the values to sweep must be real numbers") from None
    if points.ndim != 1 or not 0 < len(points) <= MOST_POINTS or not np.isfinite(points).all():
        raise InputError(
            f"the values to sweep must be a list of 1 to {MOST_POINTS:,} finite numbers"
        )
    return frozen(np.sort(points))


def _check_use(inputs: Inputs, used: set[str]) -> None:
    """A value that nothing reads is likely to be misspelt."""
    if not any(map(inputs.depends_on_variable, used)):
        symbols = ", ".join(sorted(used)) or "none"
        raise InputError(f"nothing depends on {inputs.variable}; the symbols are {symbols}")
    if idle := inputs.unread(used):
        warn(f"no formula uses {', '.join(idle)}")
