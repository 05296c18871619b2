"""How many digits a laser's description supports, and its units at the working precision."""

import math

from mpmath import mp, mpf

from symnoise._support.errors import warn
from symnoise.laser.description import Laser
from symnoise.noise.solution import Solution

_DOUBLE_DIGITS = 14


def supported_digits(solution: Solution) -> int | None:
    """None if the coefficients themselves were typed, so that every digit has a meaning."""
    if solution.steady_state is not None:
        error = max(solution.steady_state.error_estimate, 10.0**-_DOUBLE_DIGITS)
        return max(0, math.floor(-math.log10(error)))
    converted = "measured" in solution.laser.document or solution.laser.scale.physical
    return _DOUBLE_DIGITS if converted else None


def fold_limit(solution: Solution) -> float:
    """A cavity's coefficients are doubles, so folding its sites more finely would gain nothing."""
    return math.inf if solution.steady_state is None else _DOUBLE_DIGITS


def warn_if_unsupported(solution: Solution, digits: int) -> None:
    supported = supported_digits(solution)
    if supported is None:
        return
    if solution.steady_state is not None:
        rest = "; the rest belong to its grid, not to the cavity" if digits > supported else ""
        warn(
            f"the SALT solution supports about {supported} digits (its error estimate is "
            f"{solution.steady_state.error_estimate:.1e}){rest}"
        )
    elif digits > supported:
        warn(
            f"this laser's numbers were converted in double precision, which supports about "
            f"{supported} digits; an [oscillator] table without units keeps every digit"
        )


def seconds_of(solution: Solution) -> tuple[mpf, mpf]:
    """What a normalized time is multiplied by, and a normalized rate divided by, when reported."""
    seconds = solution.laser.scale.seconds
    if seconds is None:
        return mp.one, mp.one
    return mp.mpf(str(seconds)), 2 * mp.pi * mp.mpf(str(seconds))


def rate_heading(name: str, laser: Laser) -> str:
    return f"{name} (Hz)" if laser.scale.physical else name
