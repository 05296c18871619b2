"""Proved bounds on the largest error over a whole range."""

import decimal
import math
from dataclasses import dataclass


@dataclass(frozen=True)
class ErrorBounds:
    """The largest error over the range is proved to lie from `lower` to `upper`.

    Attributes
    ----------
    lower, upper : float
        Both are infinite if the error is proved unbounded, and `upper` alone if no bound was found.
    at : float
        Where the error reaches `lower`, or tends to it.
    problem : str
        Why the bounds are not within 0.01% of each other; empty if they are.
    """

    lower: float
    upper: float
    at: float
    problem: str = ""

    @property
    def certified(self) -> bool:
        """Whether there is a finite upper bound."""
        return math.isfinite(self.upper)

    def describe(self, kind: str, variable: str) -> str:
        lower = _rounded(self.lower, decimal.ROUND_FLOOR)
        upper, place = _rounded(self.upper, decimal.ROUND_CEILING), f"{variable} = {self.at:.7g}"
        if self.lower == math.inf:
            return f"The {kind} error has no bound: {self.problem}."
        if not self.certified:
            least = f" It is at least {lower}, at {place}." if self.lower else ""
            return f"The {kind} error could not be certified: {self.problem}.{least}"
        if not self.lower:
            text = f"Certified: the {kind} error is at most {upper}."
        else:
            text = f"Certified: the largest {kind} error is {lower} to {upper} (near {place})."
        return f"{text} The bounds are loose: {self.problem}." if self.problem else text


@dataclass(frozen=True)
class Certificate:
    """Bounds on |approximation / reference - 1| and on |approximation - reference|."""

    relative: ErrorBounds
    absolute: ErrorBounds


def _rounded(bound: float, rounding: str) -> str:
    """Outwards, so that what is printed is still a bound."""
    return f"{float(decimal.Context(prec=6, rounding=rounding).create_decimal(bound)):.6g}"
