"""The judge: is a formula exact, right to some order, or wrong?"""

import functools
import math
import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from mpmath import mp

from symnoise.symbolic.difference import InBalls
from symnoise.symbolic.equality import (
    Side,
    as_function,
    counterexample_at,
    decide_equality,
    difference_at,
    is_symbolic,
)
from symnoise.symbolic.evaluation import CannotEvaluate, Number, Value
from symnoise.symbolic.judgement import Convergence, Judgement
from symnoise.symbolic.order import measure_order
from symnoise.symbolic.sampling import OutsideDomain, Sampler, draw_point

SEEDS = range(4)  # of the paths into a limit
_LEAST_ORDER = 0.1
_MOST_DIGITS = 200
_ORDER_TOLERANCE = 0.05
_PATH_DECADES = 0.3  # the other symbols stay near 1, so that only the small one is small


@dataclass(frozen=True)
class Limit:
    """A small parameter, and one or more paths that each give a point for any value of it."""

    parameter: str
    paths: Sequence[Callable[[Number], Any]]
    order: int | None = None  # that the relative error must reach; by default any fall will do
    start: float = 1e-2
    steps: int = 12  # each divides the parameter by 10


def judge(
    formula: Side,
    derived: Side,
    *,
    sample: Sampler | None = None,
    small: sp.Symbol | Limit | None = None,
    points: int = 24,
    digits: int = 30,
    decades: float = 3,
) -> Judgement:
    """Set a formula against the value that it should have.

    Parameters
    ----------
    formula, derived : SymPy expression or matrix, or callable
        Expressions are evaluated in ball arithmetic. A callable takes a point and returns mpmath
        numbers at the working precision, or is `InBalls`.
    sample : callable, optional
        `sample(rng, spread)` draws a point whose magnitudes lie within `spread` decades of 1. By
        default a point maps the symbols to values that respect their assumptions. Two callables
        with no `sample` are judged in the limit alone.
    small : Symbol or Limit, optional
        What goes to 0, if the formula is not exact. A Symbol does so from four sampled points.
    points, digits, decades
        To be exact, the sides must agree to `digits` digits at `points` points, whose spread
        grows to `decades`, or be proved equal.

    Returns
    -------
    Judgement
        `exact`; `asymptotic`, with the slowest convergence; `wrong`, with a counterexample; or
        `undecided`, with the reason.

    Examples
    --------
    >>> x = sp.Symbol("x", positive=True)
    >>> judge(x, sp.sin(x), small=x).evidence
    'the relative error goes as (x)^2.00'
    """
    expressions = [side for side in (formula, derived) if is_symbolic(side)]
    found = None
    if sample or expressions or not isinstance(small, Limit):
        found = decide_equality(
            formula, derived, sample=sample, points=points, digits=digits, decades=decades
        )
        if small is None or found.verdict != "wrong":
            return found
    try:
        if not isinstance(small, Limit):
            small = _limit_of(small, sample or functools.partial(draw_point, expressions))
        if found is not None and found.counterexample is not None:
            # An error too small to be seen along the paths would pass for one that vanishes.
            seen = max(found.counterexample.relative_error, 10.0**-_MOST_DIGITS)
            digits = max(digits, round(10 - math.log10(seen)))
        return _judge_limit(formula, derived, small, digits)
    except (CannotEvaluate, OutsideDomain, TypeError, ValueError) as error:
        return Judgement("undecided", str(error) or "the limit leaves the formula's domain")


def _limit_of(symbol: sp.Symbol, sample: Sampler) -> Limit:
    def path(point: Mapping[sp.Basic, Value], size: Number) -> dict[sp.Basic, Value]:
        # Keeping the sampled sign or direction tries the limit from several sides.
        return {**point, symbol: size * mp.sign(point[symbol])}

    starts = [sample(random.Random(seed), _PATH_DECADES) for seed in SEEDS]
    if symbol not in starts[0]:
        raise CannotEvaluate(f"neither side depends on {symbol}")
    return Limit(str(symbol), [functools.partial(path, point) for point in starts])


def _judge_limit(formula: Side, derived: Side, limit: Limit, digits: int) -> Judgement:
    """By the first path along which the formula does not pass, or else by the slowest."""
    passes = []
    for path in limit.paths:
        sides = [_along(side, path) for side in (formula, derived)]
        course = measure_order(*sides, start=limit.start, steps=limit.steps, digits=digits)
        course = replace(course, parameter=limit.parameter, needed_order=limit.order)
        found = replace(_judge_convergence(course), point=path(mp.mpf(limit.start)))
        if found.verdict == "wrong":
            start = difference_at(
                sides[0], sides[1], functools.partial(mp.mpf, limit.start), digits
            )
            return replace(found, counterexample=counterexample_at(found.point, start))
        if not found:
            return found
        passes.append((course.measured_order or 0, found))
    return min(passes, key=lambda pair: pair[0])[1]


def _along(side: Side, path: Callable[[Number], Any]) -> Callable[[Number], Any]:
    function = as_function(side)

    def value(size: Number) -> Any:
        return function(path(size))

    return InBalls(value) if isinstance(function, InBalls) else value


def _judge_convergence(course: Convergence) -> Judgement:
    order, needed, errors = course.measured_order, course.needed_order, course.errors
    if order is None:
        if len(errors) >= 4 and min(errors[-2:]) > errors[0] / 100:
            return Judgement("wrong", "the relative error does not fall", convergence=course)
        return Judgement("undecided", "the order did not settle", convergence=course)
    trend = f"goes as ({course.parameter})^{round(order, 2) + 0.0:.2f}"  # + 0.0 unsigns a zero
    evidence = f"the relative error {'vanishes' if order == math.inf else trend}"
    passes = order > (_LEAST_ORDER if needed is None else needed - _ORDER_TOLERANCE)
    return Judgement("asymptotic" if passes else "wrong", evidence, convergence=course)
