"""A formula's true value at a point, from balls, and what it loses there in doubles."""

import random
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from flint import acb, arb
from mpmath import mp

from symnoise._support.arrays import Reals, frozen
from symnoise._support.errors import InputError, PhysicsError, warn
from symnoise.checks.comparing.evaluated import Evaluated
from symnoise.checks.comparing.inputs import Inputs
from symnoise.checks.comparing.peaks import Row
from symnoise.checks.comparing.sides import Side, Values
from symnoise.symbolic.ball.evaluation import Enclosure, narrow
from symnoise.symbolic.ball.numbers import bits_for, to_number, working_bits
from symnoise.symbolic.evaluation import CannotEvaluate, Number
from symnoise.symbolic.rounding import ROUNDOFF

_PERTURBATIONS = 3
_ROUGH_DIGITS = 20  # enough to measure a double's error


def true_value(
    side: Side, inputs: Inputs, point: float, digits: int, caveats: set[str], nudge: int = 0
) -> Number:
    """NaN if it has none. A `nudge` seeds a change of each input by a rounding error."""

    def compute() -> Enclosure:
        values = inputs.at(acb(point), side.names)
        if nudge:
            values = {
                **_perturb_inputs(values, random.Random(nudge)),
                **{x: values[x] for x in side.counts},
            }
        value = side.enclose(values, caveats, {})
        assert isinstance(value, acb)
        return Enclosure.of(value)

    try:
        (ball,) = narrow(compute, bits_for(digits)).entries
        with mp.workdps(digits + 10):
            return to_number(ball)
    except CannotEvaluate as error:
        raise InputError(f"{side.label}: {error}") from None
    except InputError:
        raise
    except (ArithmeticError, ValueError):
        return mp.nan


def row_at(sides: Sequence[Side], inputs: Inputs, point: float) -> Row:
    digits = min(side.digits for side in sides)
    value, true = (true_value(side, inputs, point, digits, set()) for side in sides)
    return _as_complex(value), _as_complex(true), relative_error(value, true, digits)


def evaluate_side(
    side: Side, inputs: Inputs, points: Reals, advance: Callable[[], object]
) -> tuple[Evaluated, list[Number]]:
    caveats: set[str] = set()
    precise, losses = [], []
    for point in points.tolist():
        precise.append(true_value(side, inputs, point, side.digits, caveats))
        losses.append(_measure_losses(side, inputs, point, precise[-1]))
        advance()
    if (undefined := sum(map(mp.isnan, precise))) == len(points):
        raise PhysicsError(f"{side.label} is undefined, or does not converge, at every point")
    if undefined:
        warn(f"{side.label} has no certain value at {undefined} of {len(points)} points")
    for caveat in sorted(caveats):
        warn(f"the values of {side.label} are not proved: {caveat}")
    numbers = np.array([_as_complex(x) for x in precise])
    is_real = not any(x.imag for x in precise if not mp.isnan(x))
    values = frozen(numbers.real) if is_real else frozen(numbers, complex)
    rounding, sensitivity = map(frozen, zip(*losses, strict=True))
    result = Evaluated(side.label, values, rounding, sensitivity)
    if not result.loses_digits.any() or not side.is_quick:
        return result, precise
    with working_bits(bits_for(2 * side.digits)):
        weakness = side.weakness(_inputs_as_numbers(side, inputs, points[result.worst]))
    return replace(result, weakness=weakness), precise


def _as_complex(number: Number) -> complex:
    return complex(np.nan, np.nan) if mp.isnan(number) else complex(number)


def _inputs_as_numbers(side: Side, inputs: Inputs, point: float) -> Values:
    values = inputs.at(acb(float(point)), side.names)
    return {name: np.array(np.frompyfunc(to_number, 1, 1)(x), object) for name, x in values.items()}


def _measure_losses(side: Side, inputs: Inputs, point: float, true: Number) -> tuple[float, float]:
    """The double's error, and the error that rounding the inputs alone causes."""
    if not 2.0**-1022 < abs(true) < 2**1024:
        return np.nan, np.nan  # no double could hold it, or it has no digits to lose
    with working_bits(bits_for(side.digits)):
        double = mp.mpmathify(side.in_doubles(_inputs_as_numbers(side, inputs, point)))
    rounding = relative_error(double, true, side.digits) if mp.isfinite(double) else np.inf
    nudged = [
        true_value(side, inputs, point, _ROUGH_DIGITS, set(), nudge)
        for nudge in range(1, _PERTURBATIONS + 1)
    ]
    return rounding, max(relative_error(each, true, _ROUGH_DIGITS) for each in nudged)


def _perturb_inputs(values: Values, rng: random.Random) -> Values:
    def factor() -> arb:
        return 1 + arb(ROUNDOFF * rng.choice((-1, 1)) * rng.uniform(0.3, 1))

    def perturb(x: acb) -> acb:
        return acb(x.real * factor(), x.imag * factor())

    return {name: np.array(np.frompyfunc(perturb, 1, 1)(x), object) for name, x in values.items()}


def relative_error(value: Number, true: Number, digits: int) -> float:
    """0 where the two agree to all the digits that are certain."""
    if mp.isnan(value) or mp.isnan(true):
        return np.nan
    with mp.workdps(2 * digits):
        gap = abs(value - true)
        if gap <= abs(true) * mp.mpf(10) ** -digits:
            return 0.0
        return float(gap / abs(true)) if true else np.inf
