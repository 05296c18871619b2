"""Where along a sweep the Maxwell-Bloch equations change their verdict."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from symnoise._support.parallel import Pool
from symnoise.noise.sweeps.parameter import Parameter
from symnoise.noise.sweeps.points import Point
from symnoise.noise.sweeps.runs import can_continue, solve_run

_MOST_STEPS = 12
_TOLERANCE = 1e-5  # of the distance between two values of the sweep


@dataclass(frozen=True)
class StabilityChange:
    """A value at which the laser loses its stability, or regains it.

    Attributes
    ----------
    value : float
        In the sweep's unit. For a layered cavity it is solved for; otherwise it is interpolated.
    lost : bool
        Whether stability is lost, or regained, in the direction of the sweep.
    """

    value: float
    lost: bool


_Bracket = tuple[Parameter, tuple[float, Point], tuple[float, Point]]


def find_changes(
    pool: Pool, parameter: Parameter, values: Sequence[float], points: Sequence[Point]
) -> tuple[StabilityChange, ...]:
    judged = [pair for pair in zip(values, points, strict=True) if pair[1].stable is not None]
    brackets = [(parameter, a, b) for a, b in pairwise(judged) if a[1].stable != b[1].stable]
    found = {each.index: each.value for each in pool.run(_locate, brackets) if each.error is None}
    return tuple(
        StabilityChange(found.get(index, _interpolate(*ends)), bool(ends[0][1].stable))
        for index, (_, *ends) in enumerate(brackets)
    )


def _interpolate(one: tuple[float, Point], other: tuple[float, Point]) -> float:
    """Where the least decay rate would vanish; halfway, if it is not known at both ends."""
    first, second = one[1].least_decay, other[1].least_decay
    if first is None or second is None or first == second:
        return (one[0] + other[0]) / 2
    return one[0] + (other[0] - one[0]) * first / (first - second)


def _locate(bracket: _Bracket) -> float:
    """Secant steps within the bracket, and bisection where they leave it."""
    parameter, *ends = bracket
    tolerance, previous = _TOLERANCE * abs(ends[1][0] - ends[0][0]), ends[1]
    value = _interpolate(*ends)
    for _ in range(_MOST_STEPS if can_continue(parameter) else 0):
        (point,) = solve_run((parameter, [value])).points
        if point.stable is None:
            break
        latest = ends[point.stable != ends[0][1].stable] = value, point
        value, previous = _interpolate(previous, latest), latest
        if (value - ends[0][0]) * (value - ends[1][0]) > 0:
            value = (ends[0][0] + ends[1][0]) / 2
        if abs(value - latest[0]) < tolerance:
            break
    return value
