"""Evaluating both formulas at each point of a range."""

import random
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import sympy as sp
from mpmath import mp, mpc, mpf
from numpy.typing import ArrayLike

from symnoise._support.arrays import Reals, frozen
from symnoise._support.errors import InputError, PhysicsError, warn
from symnoise._support.progress import progress_bar
from symnoise.checks.checking.quantities import BY_SITE
from symnoise.checks.comparing.evaluated import Evaluated
from symnoise.checks.comparing.inputs import Inputs, oscillator_of
from symnoise.checks.comparing.result import Comparison
from symnoise.checks.comparing.sides import OwnFormula, Side, side_of
from symnoise.laser.reader import Source
from symnoise.noise.solution import Solution
from symnoise.noise.spectrum.fold import fold
from symnoise.symbolic.difference import settle
from symnoise.symbolic.evaluation import CannotEvaluate
from symnoise.symbolic.rounding import ROUNDOFF

MOST_POINTS = 10_000
_PERTURBATIONS = 3


def compare(
    approximation: str | sp.Expr,
    reference: str | sp.Expr | None = None,
    *,
    over: str | sp.Symbol,
    at: ArrayLike,
    values: Mapping[str | sp.Symbol, object] | None = None,
    laser: Source | Solution | None = None,
    tolerance: float = 0.01,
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
    progress : bool, default False
        Whether to show a progress bar.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> symnoise.compare("x", "sin(x)", over="x", at=[0.01, 0.1, 1]).valid_ranges
    [(0.01, 0.1)]
    """
    points = _read_points(at)
    if not 0 < tolerance < np.inf:
        raise InputError(f"the tolerance must be a positive number, not {tolerance}")
    if not str(over).isidentifier():
        raise InputError(f"cannot sweep {over!r}: it is not the name of a symbol")
    sources = [approximation] if reference is None else [approximation, reference]
    inputs, sides = _prepare_sides(sources, str(over), values or {}, laser)
    _check_use(inputs, {name for side in sides for name in side.names})
    with progress_bar(len(points) * len(sides), "comparing", shown=progress) as bar:
        evaluated, precise = zip(
            *(_evaluate_side(x, inputs, points, bar.update) for x in sides), strict=True
        )
    if reference is None:
        return Comparison(str(over), points, evaluated[0], None, None, tolerance)
    digits = min(side.digits for side in sides)
    error = frozen([_relative_error(a, b, digits) for a, b in zip(*precise, strict=True)])
    return Comparison(str(over), points, evaluated[0], evaluated[1], error, tolerance)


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


def _evaluate_side(
    side: Side, inputs: Inputs, points: Reals, advance: Callable[[], object]
) -> tuple[Evaluated, list[mpc]]:
    rows = []
    for point in points:
        rows.append(_evaluate_point(side, inputs, point))
        advance()
    precise, rounding, sensitivity = map(list, zip(*rows, strict=True))
    if (undefined := sum(map(mp.isnan, precise))) == len(points):
        raise PhysicsError(f"{side.label} is undefined, or does not converge, at every point")
    if undefined:
        warn(f"{side.label} has no certain value at {undefined} of {len(points)} points")
    is_real = all(abs(x.imag) <= abs(x.real) * 1e-25 for x in precise if not mp.isnan(x))
    numbers = np.array([complex(x) for x in precise])
    result = Evaluated(
        side.label,
        frozen(numbers.real) if is_real else frozen(numbers, complex),
        frozen(rounding),
        frozen(sensitivity),
    )
    if not result.loses_digits.any():
        return result, precise
    with mp.workdps(2 * side.digits):
        weakness = side.weakness(inputs.at(points[result.worst], side.names))
    return replace(result, weakness=weakness), precise


def _evaluate_point(side: Side, inputs: Inputs, point: float) -> tuple[mpc, float, float]:
    """The true value, the double's error, and the error that rounding the inputs alone causes."""
    try:
        found = settle(lambda: side.precise(inputs.at(point, side.names)), lambda: 0, side.digits)
        if found.state == "unsettled":
            return mp.nan, np.nan, np.nan
        true = found.left[0] if found.state == "nonzero" else mp.zero
        with mp.workdps(2 * side.digits):
            values, rng = inputs.at(point, side.names), random.Random(0)
            perturbed = [side.precise(_perturb_inputs(values, rng)) for _ in range(_PERTURBATIONS)]
    except CannotEvaluate as error:
        raise InputError(f"{side.label}: {error}") from None
    except InputError:
        raise
    except (ArithmeticError, ValueError):
        return mp.nan, np.nan, np.nan
    double = mp.mpmathify(side.in_doubles(values))
    if not 2.0**-1022 < abs(true) < 2**1024:
        return true, np.nan, np.nan  # no double could hold it, or it has no digits to lose
    rounding = _relative_error(double, true, side.digits) if mp.isfinite(double) else np.inf
    return true, rounding, max(_relative_error(each, true, side.digits) for each in perturbed)


def _perturb_inputs(values: Mapping[str, np.ndarray], rng: random.Random) -> dict[str, np.ndarray]:
    def factor() -> mpf:
        return 1 + mp.mpf(ROUNDOFF) * rng.choice((-1, 1)) * rng.uniform(0.3, 1)

    def perturb(x: mpc) -> mpc:
        return mp.mpc(x.real * factor(), x.imag * factor()) if x.imag else x * factor()

    return {name: np.array(np.frompyfunc(perturb, 1, 1)(x), object) for name, x in values.items()}


def _relative_error(value: mpc, true: mpc, digits: int) -> float:
    """0 where the two agree to all the digits that are certain."""
    if mp.isnan(value) or mp.isnan(true):
        return np.nan
    with mp.workdps(2 * digits):
        gap = abs(value - true)
        if gap <= abs(true) * mp.mpf(10) ** -digits:
            return 0.0
        return float(gap / abs(true)) if true else np.inf
