"""Telling a difference from rounding error, by doubling the working precision."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from mpmath import mp

from symnoise.symbolic.evaluation import Number, Value, to_mpmath

State = Literal["zero", "nonzero", "unsettled"]

_DOUBLINGS = 4


@dataclass(frozen=True)
class Difference:
    """Two values, each as a flat tuple of mpmath numbers, and whether they differ."""

    state: State
    left: tuple[Number, ...]
    right: tuple[Number, ...]
    gaps: tuple[Number, ...]  # |left - right|, and 0 where that is only rounding error


def settle(pair: Callable[[], Sequence[Value]], digits: int, confirmations: int = 1) -> Difference:
    """Call `pair` at `digits`, twice that, and so on, until each entry's difference is known.

    Rounding error shrinks as the precision doubles. A true difference stays the same, and must do
    so `confirmations` times. Raises ArithmeticError where a value is not finite.
    """
    history: list[list[Number]] = []
    for doubling in range(_DOUBLINGS + 1):
        precision = digits << doubling
        with mp.workdps(precision):
            left, right = _flat_pair(*pair())
            history.append([a - b for a, b in zip(left, right, strict=True)])
            states = [
                _state(gaps, min(abs(a), abs(b)), digits, confirmations)
                for a, b, *gaps in zip(left, right, *history, strict=True)
            ]
            gaps = [
                mp.zero if state == "zero" else abs(gap)
                for gap, state in zip(history[-1], states, strict=True)
            ]
        if "unsettled" not in states:
            break
    ranked = ("unsettled", "nonzero", "zero")
    return Difference(min(states, key=ranked.index), left, right, tuple(gaps))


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


def _flat_pair(left: Value, right: Value) -> tuple[tuple[Number, ...], tuple[Number, ...]]:
    first, second = (
        np.squeeze(np.array(side.tolist() if hasattr(side, "tolist") else side, dtype=object))
        for side in (left, right)
    )
    if first.shape != second.shape:
        raise TypeError(f"cannot compare values of shapes {first.shape} and {second.shape}")
    flat = tuple(map(to_mpmath, first.flat)), tuple(map(to_mpmath, second.flat))
    if not all(mp.isfinite(entry) for side in flat for entry in side):
        raise ArithmeticError("a value is not finite")
    return flat
