"""Telling a true difference from rounding error.

Two sides that are balls are told apart with proof. A side that only mpmath can give, such as the
solution of an equation by iteration, has no radius: its error is judged by doubling the precision.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from flint import acb
from mpmath import mp

from symnoise.symbolic.ball.evaluation import Enclosure, narrow, rising_precisions
from symnoise.symbolic.ball.numbers import (
    bits_for,
    is_accurate,
    power_of_two,
    to_number,
    working_bits,
)
from symnoise.symbolic.evaluation import Number, Value, to_mpmath

State = Literal["zero", "nonzero", "unsettled"]

_DOUBLINGS = 4
_MOST_BITS = 2**14
_GAP_BITS = 30  # to which a difference is found
_ZERO_BITS = 4000  # at which sides that cannot be told from 0 are taken for 0


@dataclass(frozen=True)
class InBalls:
    """A function that returns an Enclosure at the working precision."""

    function: Callable[..., Enclosure]

    def __call__(self, *arguments: object) -> Enclosure:
        return self.function(*arguments)


Computation: TypeAlias = InBalls | Callable[[], Value]


def applied(function: Callable[..., object], make_argument: Callable[[], object]) -> Computation:
    """The function at an argument that is made anew at each precision. Balls stay balls."""

    def compute() -> Any:
        return function(make_argument())

    return InBalls(compute) if isinstance(function, InBalls) else compute


@dataclass(frozen=True)
class Difference:
    """Two values, each as a flat tuple of mpmath numbers, and whether they differ."""

    state: State
    left: tuple[Number, ...]
    right: tuple[Number, ...]
    gaps: tuple[Number, ...]  # |left - right|, and 0 where that is only rounding error
    caveats: frozenset[str] = frozenset()  # what was estimated within a ball


def settle(
    left: Computation, right: Computation, digits: int, confirmations: int = 1
) -> Difference:
    """Raise the precision until each entry's difference is known, or is below `digits` digits.

    Raises ArithmeticError where a value is not finite.
    Without balls, a true difference must stay the same through `confirmations` doublings.
    """
    if isinstance(left, InBalls) and isinstance(right, InBalls):
        return _settle_balls(left, right, digits)
    return _settle_by_doubling(left, right, digits, confirmations)


def _settle_balls(left: InBalls, right: InBalls, digits: int) -> Difference:
    found = None
    for bits in rising_precisions(bits_for(3.3 * digits), _MOST_BITS):
        with working_bits(bits):
            try:
                a, b = left(), right()
            except OverflowError:  # an integral or a sum can go no further
                if found is None:
                    raise
                break
            _require_one_shape(a.shape, b.shape)
            pairs = list(zip(a.entries, b.entries, strict=True))
            states = [_state_of_balls(*pair, digits, bits) for pair in pairs]
            first, second = (tuple(map(to_number, side.entries)) for side in (a, b))
            gaps = tuple(abs(to_number(x - y)) for x, y in pairs)
            found = Difference(_worst(states), first, second, gaps, a.caveats | b.caveats)
        if found.state != "unsettled":
            return found
    if found is None or not all(map(mp.isfinite, found.gaps)):
        raise ArithmeticError("a value is not finite")
    return found


def _state_of_balls(left: acb, right: acb, digits: int, bits: int) -> State:
    gap = left - right
    if not gap.is_finite():
        return "unsettled"
    if not gap.contains(0):
        sides_known = all(x.contains(0) or is_accurate(x, 60) for x in (left, right))
        is_wide = any(x.contains(0) and not x.rad() < abs(gap) * 1e-20 for x in (left, right))
        return (
            "nonzero"
            if is_accurate(gap, _GAP_BITS) and sides_known and not is_wide
            else "unsettled"
        )
    if gap.rad() <= right.abs_lower() * power_of_two(8 - bits_for(digits)):
        return "zero"
    # With nothing to measure against, the ball must be absolutely small.
    is_tiny = gap.rad() < power_of_two(-bits // 4)
    has_no_scale = left.contains(0) and right.contains(0)
    reaches_limit = bits > _ZERO_BITS or (bits > 600 and gap.rad() > power_of_two(-bits // 2))
    return "zero" if has_no_scale and is_tiny and reaches_limit else "unsettled"


def _worst(states: list[State]) -> State:
    return min(states, key=("unsettled", "nonzero", "zero").index)


def _settle_by_doubling(
    left: Computation, right: Computation, digits: int, confirmations: int
) -> Difference:
    """Rounding error shrinks as the precision doubles, and a true difference stays the same."""
    history: list[list[Number]] = []
    caveats: set[str] = set()
    for doubling in range(_DOUBLINGS + 1):
        with mp.workdps(digits << doubling):
            shape, a = _entries(left, caveats)
            other_shape, b = _entries(right, caveats)
            _require_one_shape(shape, other_shape)
            history.append([x - y for x, y in zip(a, b, strict=True)])
            states = [
                _state(gaps, min(abs(x), abs(y)), digits, confirmations)
                for x, y, *gaps in zip(a, b, *history, strict=True)
            ]
            gaps = [
                mp.zero if state == "zero" else abs(gap)
                for gap, state in zip(history[-1], states, strict=True)
            ]
        if "unsettled" not in states:
            break
    return Difference(_worst(states), a, b, tuple(gaps), frozenset(caveats))


def _state(gaps: list[Number], size: Number, digits: int, confirmations: int) -> State:
    """Judge one entry from its difference at each precision so far."""
    if len(gaps) < 2:
        return "unsettled"
    if abs(gaps[-1]) <= size * mp.mpf(10) ** (digits // 2 - mp.dps):
        return "zero"
    recent = gaps[-confirmations - 1 : -1]
    if len(recent) == confirmations and all(
        abs(gap - gaps[-1]) < abs(gaps[-1]) / 1e6 for gap in recent
    ):
        return "nonzero"
    # The square root of a rounding error, as at a double root, shrinks by half the digits gained.
    shrank = [
        abs(later) <= abs(earlier) * mp.mpf(10) ** (-0.4 * (digits << doubling))
        for doubling, (earlier, later) in enumerate(itertools.pairwise(gaps))
    ]
    # Rounding error that is still large could hide a difference.
    is_small = abs(gaps[-1]) <= max(size, 1) * mp.mpf(10) ** -digits
    return "zero" if is_small and shrank[-2:] == [True, True] else "unsettled"


def _entries(side: Computation, caveats: set[str]) -> tuple[tuple[int, ...], tuple[Number, ...]]:
    """The shape and the entries. Balls are narrowed until all their working digits are right."""
    if isinstance(side, InBalls):
        found = narrow(side, mp.prec, _MOST_BITS)
        caveats |= found.caveats
        return found.shape, tuple(map(to_number, found.entries))
    value = side()
    array = np.squeeze(np.array(value.tolist() if hasattr(value, "tolist") else value, object))
    entries = tuple(map(to_mpmath, array.flat))
    if not all(map(mp.isfinite, entries)):
        raise ArithmeticError("a value is not finite")
    return array.shape, entries


def _require_one_shape(first: tuple[int, ...], second: tuple[int, ...]) -> None:
    if first != second:
        raise TypeError(f"cannot compare values of shapes {first} and {second}")
