"""The error between two formulas as a function on balls and jets, and its certified maximum."""

import functools
import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import sympy as sp

from symnoise.checks.comparing.certificate import Certificate, ErrorBounds
from symnoise.checks.comparing.inputs import Inputs
from symnoise.checks.comparing.sides import Side
from symnoise.symbolic.ball.arithmetic import Scalar
from symnoise.symbolic.ball.jets import Jet
from symnoise.symbolic.ball.supremum import Supremum, find_supremum

_PROBLEMS = {
    "tight": "",
    "unbounded": "it grows without limit towards {}",
    "singular": "near {} a formula is singular or undefined, or the reference vanishes",
    "exhausted": "the work allowed ran out near {}; try a narrower range",
}


def error_at(
    sides: Sequence[Side], inputs: Inputs, relative: bool, x: Scalar, exact: sp.Expr | None
) -> Scalar:
    forms = {} if exact is None else inputs.exact_forms(exact)
    value, true = (side.enclose(inputs.at(x, side.names), set(), forms) for side in sides)
    if not relative:
        return value + true * -1
    return value * (true.power(Fraction(-1)) if isinstance(true, Jet) else 1 / true) + -1


def certify_errors(
    sides: Sequence[Side], inputs: Inputs, first: float, last: float, advance: Callable[[], object]
) -> Certificate:
    for side in sides:
        if side.obstacle:
            unknown = ErrorBounds(0.0, math.inf, first, f"{side.label} holds {side.obstacle}")
            return Certificate(unknown, unknown)
    relative, absolute = (
        find_supremum(functools.partial(error_at, sides, inputs, x), first, last, advance=advance)
        for x in (True, False)
    )
    return Certificate(_as_bounds(relative, inputs), _as_bounds(absolute, inputs))


def _as_bounds(found: Supremum, inputs: Inputs) -> ErrorBounds:
    problem = _PROBLEMS[found.outcome].format(f"{inputs.variable} = {found.obstacle or 0:.7g}")
    return ErrorBounds(found.lower, found.upper, found.place, problem)
