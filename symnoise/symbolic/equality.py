"""Deciding whether two expressions, or two mpmath functions, are equal."""

import functools
import random
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import sympy as sp
from mpmath import mp

from symnoise.symbolic.ball.evaluation import enclose
from symnoise.symbolic.difference import Difference, InBalls, applied, settle
from symnoise.symbolic.evaluation import CannotEvaluate, Number, exact_decimals
from symnoise.symbolic.judgement import Counterexample, Judgement
from symnoise.symbolic.proof import proves_zero
from symnoise.symbolic.sampling import OutsideDomain, Sampler, draw_point

Side: TypeAlias = sp.Basic | sp.MatrixBase | complex | Callable[[Any], Any]

PROVED = Judgement("exact", "symbolic proof: the difference expands to 0")
_DRAWS_PER_POINT = 8
_MOST_OVERFLOWS = 16  # in a row: by then the points lie near 1


def decide_equality(
    left: Side,
    right: Side,
    *,
    sample: Sampler | None = None,
    points: int = 24,
    digits: int = 30,
    decades: float = 3,
    seed: int = 0,
) -> Judgement:
    """Prove the sides equal, or see them agree at many points, or find where they differ.

    A side is a SymPy expression or matrix, or a function of one point that returns mpmath numbers
    (a scalar, a matrix or nested lists) at the working precision, or such a function `InBalls`.
    `sample(rng, spread)` draws a
    point whose magnitudes lie within `spread` decades of 1; the spread grows to `decades`, so a
    counterexample is as tame as can be found. By default a point maps the expressions' variables
    to values that respect their assumptions.
    """
    if points < 1:
        raise ValueError("at least one point is needed")
    left, right = _exact_side(left), _exact_side(right)
    expressions: list[sp.Expr] = [side for side in (left, right) if is_symbolic(side)]
    if sample is None and not expressions:
        raise ValueError("two functions need a `sample`")
    sample = sample or functools.partial(draw_point, expressions)
    decision = _try_points(left, right, sample, points, digits, decades, random.Random(seed))
    if decision.verdict == "wrong" or len(expressions) < 2:
        return decision
    difference = expressions[0] - expressions[1]
    if not difference.has(sp.nan, sp.zoo) and proves_zero(difference):
        return PROVED
    return decision


def is_symbolic(side: Side) -> bool:
    return isinstance(side, sp.Basic | sp.MatrixBase)


def _exact_side(side: Side) -> Any:
    if callable(side) and not is_symbolic(side):
        return side
    return exact_decimals(sp.sympify(side, strict=True))


def _try_points(
    left: Side,
    right: Side,
    sample: Sampler,
    points: int,
    digits: int,
    decades: float,
    rng: random.Random,
) -> Judgement:
    agreed = doubtful = refused = 0
    caveats: set[str] = set()
    reason = ""
    for _ in range(_DRAWS_PER_POINT * points):
        # After a refusal, draw nearer to 1, where exponentials are in range.
        spread = decades * min(1, 0.1 + 1.5 * (agreed + doubtful) / points) * 0.8**refused
        try:
            with mp.workdps(digits):
                point = sample(rng, max(spread, min(decades, 0.3)))
            difference = difference_at(left, right, functools.partial(_unchanged, point), digits, 2)
        except CannotEvaluate as error:
            return Judgement("undecided", str(error))
        except (OutsideDomain, OverflowError) as error:
            refused += 1
            reason = str(error)
            if isinstance(error, OverflowError) and refused > _MOST_OVERFLOWS:
                break
            continue
        except (ArithmeticError, ValueError):  # mpmath raises ValueError at a function's pole
            difference = None
        caveats |= difference.caveats if difference else set()
        if difference is not None and difference.state == "nonzero":
            example = counterexample_at(point, difference)
            evidence = f"differs by {example.relative_error:.2g}, relative, at a point"
            return Judgement("wrong", evidence + _in_brackets(difference.caveats), point, example)
        refused = 0
        agreed += difference is not None and difference.state == "zero"
        doubtful += difference is None or difference.state == "unsettled"
        if agreed + doubtful == points:
            break
    found = _without_counterexample(agreed, doubtful, points, digits)
    notes = caveats if found else {reason} - {""}
    return replace(found, evidence=found.evidence + _in_brackets(notes))


def _unchanged(point: object) -> object:
    return point


def _in_brackets(notes: Collection[str]) -> str:
    return f" ({'; '.join(sorted(notes))})" if notes else ""


def _without_counterexample(agreed: int, doubtful: int, points: int, digits: int) -> Judgement:
    if agreed == points:
        return Judgement("exact", f"agreement to {digits} digits at {points} seeded points")
    if doubtful:
        reason = f"a side is undefined, or does not converge, at {doubtful} of {points} points"
        return Judgement("undecided", reason)
    return Judgement("undecided", f"only {agreed} of {points} points could be evaluated")


def as_function(side: Side) -> Callable[[Any], Any]:
    """A function of a point. An expression is evaluated in balls."""
    if callable(side) and not is_symbolic(side):
        return side
    return InBalls(functools.partial(enclose, sp.sympify(side, strict=True)))


def difference_at(
    left: Side, right: Side, make_point: Callable[[], Any], digits: int, confirmations: int = 1
) -> Difference:
    first, second = (applied(as_function(side), make_point) for side in (left, right))
    return settle(first, second, digits, confirmations)


def counterexample_at(point: object, difference: Difference) -> Counterexample[Number]:
    """Of the entry whose difference, rounding error aside, is the largest."""
    entry = max(range(len(difference.gaps)), key=difference.gaps.__getitem__)
    values = point if isinstance(point, Mapping) else {}
    return Counterexample.between(values, [difference.left[entry]], [difference.right[entry]])
