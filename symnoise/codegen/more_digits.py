"""A formula that has found its own rounding error too large, evaluated again with more digits."""

import itertools
from collections.abc import Callable, Sequence

import numpy as np
from mpmath import mp
from numpy.typing import ArrayLike

from symnoise._support.errors import PhysicsError
from symnoise.codegen.functions import to_function
from symnoise.symbolic.formula import Formula

# Working digits, and the relative change of the arguments that parts two merged poles. It is far
# below their own rounding, so a result that depends on it does not exist.
_TRIES = ((80, 1e-24), (110, 1e-30))
_AGREEMENT = 1e-9
_POINTS_CONFIRMED = 8


def evaluate_with_more_digits(
    formula: Formula, arguments: Sequence[ArrayLike]
) -> np.ndarray | tuple[np.ndarray, ...]:
    """What the NumPy code would return if it lost no digits."""
    function = to_function(formula, "mpmath")
    given = {each.value: x for each, x in zip(formula.arguments, arguments, strict=True)}
    sweep = np.asarray(given.get(formula.swept, 0.0), float)
    points = sweep.ravel()
    step = 1 + len(points) // _POINTS_CONFIRMED
    try:
        found = _evaluate(function, formula, arguments, points, *_TRIES[0])
        again = _evaluate(function, formula, arguments, points[::step], *_TRIES[1])
    except ZeroDivisionError:
        raise PhysicsError(
            f"{formula.name}: a relaxation oscillation is undamped, or the modes' couplings"
            " are linearly dependent"
        ) from None
    for first, second in zip(found, again, strict=True):
        error = np.abs((first[::step] if formula.swept else first) - second)
        if not np.all(error <= _AGREEMENT * np.abs(second).max(initial=0)):
            raise PhysicsError(
                f"{formula.name}: two relaxation poles merge (critical damping), so that they"
                " have no separate amplitudes"
            )
    if formula.swept:
        found = [each.reshape(sweep.shape + each.shape[1:])[()] for each in found]
    return tuple(found) if len(found) > 1 else found[0]


def _evaluate(
    function: Callable[..., list[ArrayLike]],
    formula: Formula,
    arguments: Sequence[ArrayLike],
    points: np.ndarray,
    digits: int,
    change: float,
) -> list[np.ndarray]:
    counter = itertools.count(2)
    nudge = np.frompyfunc(lambda x: mp.mpmathify(x) * (1 + change * mp.sqrt(next(counter))), 1, 1)
    with mp.workdps(digits):
        values = [
            points if each.value == formula.swept else x if each.kind == "index" else nudge(x)
            for each, x in zip(formula.arguments, arguments, strict=True)
        ]
        results = function(*values)
    return list(map(_rounded, results if len(formula.results) > 1 else [results]))


def _rounded(values: object) -> np.ndarray:
    exact = np.array(values, object)
    return exact.astype(complex if any(isinstance(x, mp.mpc) for x in exact.flat) else float)
