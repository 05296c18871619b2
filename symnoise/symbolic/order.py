"""The order at which an approximation's error falls as a small parameter shrinks."""

import functools
import math
from collections.abc import Callable

from mpmath import mp

from symnoise.symbolic.difference import Computation, applied, settle
from symnoise.symbolic.evaluation import Number, Value
from symnoise.symbolic.judgement import Convergence

_SLOPE_TOLERANCE = 0.01
_MOST_DIGITS = 200


def measure_order(
    approximation: Callable[[Number], Value],
    reference: Callable[[Number], Value],
    *,
    start: float = 1e-2,
    shrink: float = 10,
    steps: int = 12,
    relative: bool = True,
    digits: int = 30,
) -> Convergence:
    """Shrink the parameter from `start` until three successive log-log slopes agree.

    Each function takes the parameter, an mpf, and returns mpmath numbers (a scalar, a matrix or
    nested lists) at the working precision, which is raised until the error is certain. The error
    is the largest of any entry, divided by the reference's largest entry if `relative`.
    """

    parameters: list[float] = []
    errors: list[Number] = []
    order = None
    for step in range(steps):
        parameter = start / shrink**step
        size = functools.partial(mp.mpf, parameter)
        error = _certain_error(
            applied(approximation, size), applied(reference, size), relative, digits
        )
        if error is None:
            break
        parameters.append(parameter)
        errors.append(error)
        if error:  # stay ahead of the error, or one of high order would be lost in rounding
            digits = max(digits, min(_MOST_DIGITS, int(-mp.log10(error)) + 15))
        if (order := _settled_slope(errors[-4:], shrink)) is not None:
            break
    return Convergence("epsilon", None, order, tuple(parameters), tuple(map(float, errors)))


def _certain_error(
    left: Computation, right: Computation, relative: bool, digits: int
) -> Number | None:
    """None where the error cannot be found."""
    try:
        difference = settle(left, right, digits)
        error = max(difference.gaps)
        if relative and error:
            error /= max(map(abs, difference.right))
    except ArithmeticError:
        return None
    return None if difference.state == "unsettled" else error


def _settled_slope(errors: list[Number], shrink: float) -> float | None:
    if len(errors) < 4:
        return None
    if not all(errors):
        return None if any(errors) else math.inf
    slopes = [float(mp.log(errors[i] / errors[i + 1], shrink)) for i in range(3)]
    return slopes[-1] if max(slopes) - min(slopes) < _SLOPE_TOLERANCE else None
