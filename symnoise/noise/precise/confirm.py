"""Digits that can be trusted: those that stay the same when the working precision is raised."""

import numbers
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal

from mpmath import mp, mpf

from symnoise._support.errors import InputError, PhysicsError
from symnoise.laser.limits import require_within

MOST_DIGITS = 1_000
_SPARE_DIGITS = (4, 12, 30, 70, 150, 310)


def require_digits(digits: int) -> None:
    if not isinstance(digits, numbers.Integral) or isinstance(digits, bool) or digits < 1:
        raise InputError(f"digits must be a whole number, 1 or more, not {digits!r}")
    require_within(digits, MOST_DIGITS, "{} digits were asked for")


def confirm_digits(
    compute: Callable[[int], Iterable[mpf]], digits: int, what: str, *, zeros: bool = False
) -> list[mpf]:
    """Real numbers, each right to `digits` digits. `compute(n)` tries for n of them.

    A zero may be underflow, so it counts only with `zeros`, and after three tries.
    """
    history: list[Iterable[mpf]] = []
    for spare in _SPARE_DIGITS:
        with mp.workdps(int(digits) + spare):
            try:
                history.append(compute(mp.dps))
            except (ZeroDivisionError, RuntimeError):  # mpmath: singular, or QR did not converge
                continue
            values = [_agreed_value(each, digits, zeros) for each in zip(*history, strict=True)]
        if None not in values:
            return values
    raise PhysicsError(
        f"{what} did not converge to {digits} digits, even with {digits + _SPARE_DIGITS[-1]} "
        "working digits"
    )


def _agreed_value(tries: Sequence[mpf], digits: int, zeros: bool) -> mpf | None:
    if len(tries) < 2 or not mp.isfinite(last := tries[-1]):
        return None
    if last and abs(last - tries[-2]) <= abs(last) * mp.mpf(10) ** -(digits + 2):
        return last
    return mp.zero if zeros and len(tries) >= 3 and not any(tries[-3:]) else None


def zero_if_negligible(value: mpf, size: mpf, digits: int) -> mpf:
    """Zero, if the value is more than this many digits below its natural size."""
    return mp.zero if abs(value) <= size * mp.mpf(10) ** -digits else value


def to_decimal(value: mpf, digits: int) -> str:
    """Rounded to this many significant digits, trailing zeros included."""
    if not value:
        return "0"
    return f"{Decimal(mp.nstr(value, digits + 10)):.{digits - 1}e}"
