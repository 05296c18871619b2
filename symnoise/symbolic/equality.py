"""Deciding whether two expressions, or two mpmath functions, are equal."""

import functools
import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import sympy as sp
from mpmath import mp

from symnoise.symbolic.difference import Difference, settle
from symnoise.symbolic.evaluation import CannotEvaluate, evaluate, exact_decimals
from symnoise.symbolic.proof import proves_zero
from symnoise.symbolic.sampling import draw_point

Sampler = Callable[[random.Random, float], Any]

_DRAWS_PER_POINT = 8


class OutsideDomain(Exception):
    """Raised by a sampler or a side to have another point drawn, as for an unstable system."""


@dataclass(frozen=True)
class Counterexample:
    point: Any
    left: Any  # mpmath numbers: of matrices, the entries that differ most
    right: Any
    relative_difference: float
    entry: int = 0  # counted along the rows


@dataclass(frozen=True)
class Decision:
    outcome: Literal["proved", "agrees", "differs", "undecided"]
    evidence: str  # a phrase for the user
    points: int = 0  # at which the sides agreed
    counterexample: Counterexample | None = None

    @property
    def equal(self) -> bool:
        return self.outcome in ("proved", "agrees")

    def __bool__(self) -> bool:
        return self.equal


def decide_equality(
    left: Any,
    right: Any,
    *,
    sample: Sampler | None = None,
    points: int = 24,
    digits: int = 30,
    decades: float = 3,
    seed: int = 0,
) -> Decision:
    """Prove the sides equal, or see them agree at many points, or find where they differ.

    A side is a SymPy expression or matrix, or a function of one point that returns mpmath numbers
    (a scalar, a matrix or nested lists) at the working precision. `sample(rng, spread)` draws a
    point whose magnitudes lie within `spread` decades of 1; the spread grows to `decades`, so a
    counterexample is as tame as can be found. By default a point maps the expressions' variables
    to values that respect their assumptions.
    """
    if points < 1:
        raise ValueError("at least one point is needed")
    left, right = _prepared(left), _prepared(right)
    expressions = [side for side in (left, right) if _is_symbolic(side)]
    if sample is None and not expressions:
        raise ValueError("two functions need a `sample`")
    sample = sample or functools.partial(draw_point, expressions)
    decision = _try_points(left, right, sample, points, digits, decades, random.Random(seed))
    if decision.outcome == "differs" or len(expressions) < 2:
        return decision
    if not (left - right).has(sp.nan, sp.zoo) and proves_zero(left - right):
        return Decision("proved", "symbolic proof: the difference expands to 0", decision.points)
    return decision


def _is_symbolic(side: Any) -> bool:
    return isinstance(side, sp.Basic | sp.MatrixBase)


def _prepared(side: Any) -> Any:
    if callable(side) and not _is_symbolic(side):
        return side
    return exact_decimals(sp.sympify(side, strict=True))


def _try_points(
    left: Any,
    right: Any,
    sample: Sampler,
    points: int,
    digits: int,
    decades: float,
    rng: random.Random,
) -> Decision:
    agreed = doubtful = refused = 0
    for _ in range(_DRAWS_PER_POINT * points):
        # After a refusal, draw nearer to 1, where exponentials are in range.
        spread = decades * min(1, 0.1 + 1.5 * (agreed + doubtful) / points) * 0.8**refused
        try:
            with mp.workdps(digits):
                point = sample(rng, max(spread, min(decades, 0.3)))
            difference = settle(functools.partial(_values, left, right, point, digits), digits, 2)
        except CannotEvaluate as error:
            return Decision("undecided", str(error), agreed)
        except (OutsideDomain, OverflowError):
            refused += 1
            continue
        except (ArithmeticError, ValueError):  # mpmath raises ValueError at a function's pole
            difference = None
        if difference is not None and difference.state == "nonzero":
            example = _counterexample(point, difference)
            evidence = f"differs by {example.relative_difference:.2g}, relative, at a point"
            return Decision("differs", evidence, agreed, example)
        refused = 0
        agreed += difference is not None and difference.state == "zero"
        doubtful += difference is None or difference.state == "unsettled"
        if agreed + doubtful == points:
            break
    return _without_counterexample(agreed, doubtful, points, digits)


def _without_counterexample(agreed: int, doubtful: int, points: int, digits: int) -> Decision:
    if agreed == points:
        return Decision("agrees", f"agreement to {digits} digits at {points} seeded points", agreed)
    if doubtful:
        reason = f"a side is undefined, or does not converge, at {doubtful} of {points} points"
        return Decision("undecided", reason, agreed)
    return Decision("undecided", f"only {agreed} of {points} points could be evaluated", agreed)


def _values(left: Any, right: Any, point: Any, digits: int) -> tuple[Any, Any]:
    # In 1 - tanh(1000) rounding leaves exactly 0 at every precision that is tried, which would
    # pass for a converged value. So exponentials are kept within reach of the precision.
    first, second = (
        evaluate(side, point, 2 * digits) if _is_symbolic(side) else side(point)
        for side in (left, right)
    )
    return first, second


def _counterexample(point: Any, difference: Difference) -> Counterexample:
    entry = max(range(len(difference.gaps)), key=difference.gaps.__getitem__)
    left, right = difference.left[entry], difference.right[entry]
    relative = difference.gaps[entry] / max(abs(left), abs(right))
    return Counterexample(point, left, right, float(relative), entry)
