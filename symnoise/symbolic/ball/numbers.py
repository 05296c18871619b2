"""Balls to and from other numbers, and the working precision."""

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from flint import acb, arb, ctx, fmpq
from mpmath import mp

from symnoise.symbolic.ball.values import Number

UNKNOWN = acb(arb("nan"), arb("nan"))  # the ball that holds every number
_LARGEST_LOGARITHM = 1e30
UNIT_SQUARE = acb(arb(0, 1), arb(0, 1))


@contextmanager
def working_bits(bits: int) -> Iterator[None]:
    """Set the precision of both FLINT and mpmath."""
    with mp.workprec(bits), ctx.workprec(bits):
        yield


def bits_for(digits: float) -> int:
    return int(digits * 3.33) + 8


def to_ball(number: object) -> acb:
    """A float stands for its binary value. An mpmath number that fills the precision is rounded."""
    if isinstance(number, acb | arb | int):
        return acb(number)
    if isinstance(number, Fraction):
        return acb(fmpq(number.numerator, number.denominator))
    value = mp.mpmathify(number)
    return acb(_real_ball(value.real), _real_ball(value.imag))


def _real_ball(number: Number) -> arb:
    if not mp.isfinite(number):
        return arb(float(number))
    sign, mantissa, exponent, length = number._mpf_
    middle = (int(-mantissa if sign else mantissa), int(exponent))
    if length > max(64, mp.prec - 24):
        return arb(middle, (1, int(exponent) + length + 4 - mp.prec))
    return arb(middle)


def to_number(ball: acb) -> Number:
    """The midpoint, with 0 for a part that cannot be told from 0. NaN if the ball is infinite."""
    if not ball.is_finite():
        return mp.nan
    if not ball.contains(0) and abs(abs(ball).log()) > _LARGEST_LOGARITHM:
        raise OverflowError("a value is too large or too small to be written")
    real, imag = (
        mp.zero if part.contains(0) else mp.mpf(tuple(map(int, part.mid().man_exp())))
        for part in (ball.real, ball.imag)
    )
    return mp.mpc(real, imag) if imag else real


def is_real(ball: acb) -> bool:
    return bool(ball.imag.is_zero())


def is_accurate(ball: acb, bits: int) -> bool:
    """Whether the radius is below 2^-bits of the value."""
    return bool(ball.is_finite() and ball.rel_accuracy_bits() >= bits)


def power_of_two(exponent: int) -> arb:
    return arb((1, exponent))


def widened(ball: acb, error: arb, *, real: bool) -> acb:
    """The ball with `error` added to its radius."""
    margin = arb(0, error.abs_upper())
    return ball + (acb(margin) if real else acb(margin, margin))
