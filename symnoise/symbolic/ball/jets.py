"""Taylor expansions with a proved remainder, of a function of one real offset t."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import acb, acb_poly, acb_series, arb, ctx

from symnoise.symbolic.ball.functions import is_analytic
from symnoise.symbolic.ball.numbers import is_real, to_ball


class NoExpansion(ArithmeticError):
    """The function is not proved smooth over the range of t."""


@contextmanager
def series_length(terms: int) -> Iterator[None]:
    before, ctx.cap = ctx.cap, terms
    try:
        yield
    finally:
        ctx.cap = before


def coefficients(series: acb_series) -> list[acb]:
    known = series.coeffs()[: series.prec]
    return known + [acb(0)] * (series.prec - len(known))


def _series(terms: Sequence[acb]) -> acb_series:
    return acb_series(list(terms), prec=len(terms))


@dataclass(frozen=True)
class Jet:
    """t^valuation h(t), for t from 0 (or from -reach, if two-sided) to `reach`.

    `centre` holds the Taylor coefficients of h at 0, and `whole` those at every t of the range, so
    that its last is Lagrange's remainder. If h(0) = 0, the coefficients of h(t)/t lie within the
    next ones of h: that is how a removable singularity is divided out.
    """

    valuation: Fraction
    centre: acb_series
    whole: acb_series
    reach: arb
    two_sided: bool = False

    __array_priority__ = 1

    @classmethod
    def offset(cls, reach: arb, *, two_sided: bool = False) -> "Jet":
        """t itself."""
        return cls(Fraction(1), acb_series([1]), acb_series([1]), reach, two_sided)

    @property
    def span(self) -> acb:
        return acb(arb(0, self.reach) if self.two_sided else arb(0).union(self.reach))

    @property
    def is_real(self) -> bool:
        return all(map(is_real, self.whole.coeffs()))

    def constant(self, value: "Jet | acb | int") -> "Jet":
        if isinstance(value, Jet):
            return value
        series = acb_series([value])
        return Jet(Fraction(0), series, series, self.reach, self.two_sided)

    def mapped(self, function: Callable[[acb_series], acb_series]) -> "Jet":
        """With a function applied to h."""
        centre, whole = function(self.centre), function(self.whole)
        return Jet(self.valuation, centre, whole, self.reach, self.two_sided)

    def termwise(self, function: Callable[[acb], acb]) -> "Jet":
        return self.mapped(lambda series: _series([function(x) for x in coefficients(series)]))

    def with_valuation(self, valuation: Fraction) -> "Jet":
        """The same function, with a valuation that is no higher."""
        excess = self.valuation - valuation
        if not excess:
            return self
        if excess < 0:
            raise NoExpansion
        if excess.denominator > 1 or excess > ctx.cap:  # only its size is known
            size = acb(arb(0, self.reach ** to_ball(excess).real))
            centre, whole = _series([acb(0)]), _series([size * self.factor_range()])
        else:
            centre = self.centre * _whole_power(acb_series([0, 1]), int(excess))
            whole = self.whole * _whole_power(acb_series([self.span, 1]), int(excess))
        return Jet(valuation, centre, whole, self.reach, self.two_sided)

    def without_zeros(self, count: Fraction) -> "Jet":
        """The same function, given that so many of h's first terms vanish."""
        if count.denominator > 1 or count >= self.whole.prec:
            raise NoExpansion
        shifted = self.mapped(lambda series: _series(coefficients(series)[int(count) :]))
        return replace(shifted, valuation=self.valuation + count)

    def without_exact_zeros(self) -> "Jet":
        zeros = 0
        while zeros < self.whole.prec - 1 and self.centre[zeros].is_zero():
            zeros += 1
        return self.without_zeros(Fraction(zeros)) if zeros else self

    def taylor_terms(self) -> list[acb]:
        """The coefficients of a polynomial in t that holds h(t) throughout the range."""
        return [*coefficients(self.centre)[: self.whole.prec - 1], self.whole[self.whole.prec - 1]]

    def factor_range(self) -> acb:
        """A ball that holds h(t) throughout the range."""
        found = [acb_poly(self.taylor_terms())(self.span), self.whole[0]]
        return min(found, key=lambda ball: float(ball.rad() / (ball.abs_upper() + found[1].rad())))

    def __add__(self, other: "Jet | acb | int") -> "Jet":
        other = self.constant(other)
        valuation = min(self.valuation, other.valuation)
        a, b = self.with_valuation(valuation), other.with_valuation(valuation)
        return Jet(valuation, a.centre + b.centre, a.whole + b.whole, self.reach, self.two_sided)

    def __mul__(self, other: "Jet | acb | int") -> "Jet":
        if not isinstance(other, Jet):
            return self.mapped(lambda series: series * acb(other))
        centre, whole = self.centre * other.centre, self.whole * other.whole
        return Jet(self.valuation + other.valuation, centre, whole, self.reach, self.two_sided)

    __radd__, __rmul__ = __add__, __mul__

    def tightened(self) -> "Jet":
        """With h's range from its Taylor form, in which cancellation has already happened."""
        terms = coefficients(self.whole)
        return replace(self, whole=_series([self.factor_range(), *terms[1:]]))

    def power(self, exponent: Fraction) -> "Jet":
        if exponent.denominator == 1 and exponent >= 0:
            raised = self.mapped(lambda series: _whole_power(series, int(exponent)))
            return replace(raised, valuation=self.valuation * exponent)
        base = self.tightened()
        size = base.whole[0]
        if size.contains(0) or not size.is_finite():
            raise NoExpansion
        if exponent.denominator == 1:
            inverse = replace(base.mapped(acb_series.inv), valuation=-self.valuation)
            return inverse.power(-exponent)
        if (self.two_sided and self.valuation) or not (
            self.is_real or is_analytic("Pow", [size], [0])
        ):
            raise NoExpansion
        raised = base.mapped(lambda series: (series.log() * to_ball(exponent)).exp())
        return replace(raised, valuation=self.valuation * exponent)

    def modulus(self) -> "Jet":
        if not self.is_real:
            return (self * self.termwise(acb.conjugate)).power(Fraction(1, 2))
        return self * self.sign()

    def sign(self) -> int:
        """Of a real function that keeps its sign. If one-sided, t = 0 does not count."""
        size = self.factor_range().real
        if not self.is_real or size.contains(0) or (self.two_sided and self.valuation):
            raise NoExpansion
        return 1 if size > 0 else -1

    def composed(self, taylor: Callable[[acb, int], list[acb]]) -> "Jet":
        """A function of this one, from `taylor(z, n)`: its first n Taylor coefficients at z."""

        def compose(series: acb_series) -> acb_series:
            first, *rest = coefficients(series)
            outer = taylor(first, series.prec)
            inner = _series([acb(0), *rest][: len(outer)])
            total = _series([outer[-1], *[acb(0)] * (len(outer) - 1)])
            for term in outer[-2::-1]:
                total = total * inner + term
            return total

        return self.mapped(compose)


def _whole_power(series: acb_series, exponent: int) -> acb_series:
    if exponent < 2:
        return series if exponent else acb_series([1])
    half = _whole_power(series, exponent // 2)
    return half * half * series if exponent % 2 else half * half


def _inverse(series: acb_series) -> acb_series:
    if series[0].contains(0) or not series[0].is_finite():
        raise NoExpansion
    return series.inv()


def _hyperbolic(series: acb_series, sign: int) -> acb_series:
    return (series.exp() + (-series).exp() * sign) * 0.5


def _tanh(series: acb_series) -> acb_series:
    return (series * acb(1j)).tan() * acb(-1j)


def _integrated(name: str, slope: Callable[[acb_series], acb_series]) -> "SeriesFunction":
    def function(series: acb_series) -> acb_series:
        start = getattr(series[0], name)()
        if series.prec == 1:
            return _series([start])
        return (slope(series) * series.derivative()).integral() + start

    return function


SeriesFunction = Callable[[acb_series], acb_series]
_BUILT_IN = ("exp", "log", "sin", "cos", "tan", "atan", "erf", "erfc", "erfi", "gamma")
SERIES_FUNCTIONS: dict[str, SeriesFunction] = {
    **{name: getattr(acb_series, name) for name in _BUILT_IN},
    "expm1": lambda x: x.exp() - 1,
    "log1p": lambda x: (x + 1).log(),
    "sinh": lambda x: _hyperbolic(x, -1),
    "cosh": lambda x: _hyperbolic(x, 1),
    "tanh": _tanh,
    "sech": lambda x: _inverse(_hyperbolic(x, 1)),
    "sec": lambda x: _inverse(x.cos()),
    "factorial": lambda x: (x + 1).gamma(),
    "asin": _integrated("asin", lambda x: (1 - x * x).rsqrt()),
    "acos": _integrated("acos", lambda x: -(1 - x * x).rsqrt()),
    "asinh": _integrated("asinh", lambda x: (1 + x * x).rsqrt()),
    "acosh": _integrated("acosh", lambda x: (x - 1).rsqrt() * (x + 1).rsqrt()),
    "atanh": _integrated("atanh", lambda x: _inverse(1 - x * x)),
}
