"""Integrals along the real axis, with proved error bounds.

The body is integrated by Arb's adaptive Gauss rule, whose bound holds for the whole of each
subinterval, so that no peak can hide between its nodes. An infinite or singular end is approached
in shells until the rest can be enclosed: by a Taylor form in the distance or its inverse, or by an
exponential envelope. Failing those, the rest is estimated from the shells, with a caveat.
"""

import functools
import itertools
from collections.abc import Iterator
from fractions import Fraction

import sympy as sp
from flint import acb, arb, ctx

from symnoise.symbolic.ball.arithmetic import OFFSET, Arithmetic
from symnoise.symbolic.ball.envelope import Tail
from symnoise.symbolic.ball.integrand import Integrand
from symnoise.symbolic.ball.jets import Jet, NoExpansion, series_length
from symnoise.symbolic.ball.numbers import UNKNOWN, is_real, power_of_two, to_ball, widened
from symnoise.symbolic.ball.values import CannotEvaluate

ESTIMATED_END = "the far end of an integral was estimated, not bounded"
MOST_BITS = 2000
_EVALUATIONS_PER_BIT = 300
_TERMS = 32
_FLOOR = power_of_two(-100_000)  # far from a narrow Gaussian, relative accuracy is out of reach
_MOST_SHELLS = 400
_REAL_ON_REALS = (sp.exp, sp.sin, sp.cos, sp.sinc, sp.sinh, sp.cosh, sp.tanh, sp.sech, sp.erf)


def integrate(
    expression: sp.Expr, variable: sp.Symbol, first: sp.Expr, last: sp.Expr, at: Arithmetic
) -> acb:
    """To a third of the working precision. Raises OverflowError where that takes too much work."""
    if ctx.prec > MOST_BITS:
        raise OverflowError("an integral needs too many digits")
    ends = [at.value(first), at.value(last)]
    if not all(isinstance(end, acb) for end in ends):
        raise NoExpansion
    if not all(map(is_real, ends)):
        raise CannotEvaluate("the limits of an integral must be real")
    if ends[0].real > ends[1].real:
        return -integrate(expression, variable, last, first, at)
    return _Integral(expression, variable, at).between(first, last)


class _Integral:
    def __init__(self, expression: sp.Expr, variable: sp.Symbol, at: Arithmetic) -> None:
        self.integrand = Integrand(expression, variable, at)
        self.expression, self.variable, self.at = self.integrand.expression, variable, at
        self.goal = ctx.prec // 3
        self.size = arb(0)  # of the largest part so far

    @property
    def tolerance(self) -> arb:
        return (self.size * power_of_two(-self.goal)).max(_FLOOR)

    def between(self, first: sp.Expr, last: sp.Expr) -> acb:
        places = [first, *self._breaks(first, last), last]
        total, ends = acb(0), []
        for low, high in itertools.pairwise(places):
            a, b = self._real(low), self._real(high)
            margin = (b - a).mid() / 4 if (b - a).is_finite() else arb(1)
            inner = []
            for place, own, other, inward in ((low, a, b, 1), (high, b, a, -1)):
                if not own.is_finite():
                    start = (2 * abs(other) + 2).upper()
                    inner.append(-inward * start)
                    ends.append(self._tail(start, -inward))
                elif self._is_regular(own, margin):
                    inner.append(own)
                else:
                    inner.append(own + inward * margin)
                    ends.append(self._singular_end(place, inward, margin))
            total += self._body(*inner)
        total = sum(map(self._approach, ends), total)
        # A real integral must stay real, or its logarithm or root would straddle a cut.
        if total.imag.contains(0) and self._is_real(self.expression):
            return acb(total.real)
        return total

    def _is_real(self, node: sp.Expr) -> bool:
        if self.variable not in node.free_symbols:
            return is_real(self.at.value(node))
        if node == self.variable or isinstance(node, sp.Abs | sp.re | sp.im):
            return True
        keeps_reals = node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_Integer)
        return bool(keeps_reals or isinstance(node, _REAL_ON_REALS)) and all(
            map(self._is_real, node.args)
        )

    def _real(self, place: sp.Expr) -> arb:
        return self.at.value(place).real

    def _breaks(self, first: sp.Expr, last: sp.Expr) -> list[sp.Expr]:
        low, high = self._real(first), self._real(last)
        kept: list[sp.Expr] = []
        for place in list(self.integrand.breaks):
            x = self._real(place)
            if low < x < high and not any(x.overlaps(self._real(each)) for each in kept):
                kept.append(place)
        if not kept and not low.is_finite() and not high.is_finite():
            return [sp.S.Zero]
        return sorted(kept, key=lambda place: self._real(place).mid())

    def _is_regular(self, x: arb, scale: arb) -> bool:
        """Bounded near x: a kink or a root costs only more bisection."""
        near = x + arb(0, scale * power_of_two(-self.goal))
        return bool(self.integrand.function(acb(near), False).is_finite())

    def _body(self, low: arb, high: arb) -> acb:
        failures: list[BaseException] = []

        def function(z: acb, analytic: bool) -> acb:
            # FLINT would print an exception, even an interrupt, and carry on without a value.
            try:
                return acb(0) if failures else self.integrand.function(z, analytic)
            except BaseException as error:
                failures.append(error)
                return acb(0)

        found = acb.integral(
            function,
            low,
            high,
            rel_tol=power_of_two(-self.goal),
            abs_tol=self.tolerance,
            eval_limit=_EVALUATIONS_PER_BIT * self.goal,
            depth_limit=20 * self.goal,
            use_heap=True,
        )
        if failures:
            raise failures[0]
        self.size = self.size.max(found.abs_lower()) if found.is_finite() else self.size
        if not found.is_finite() or (
            self.size > 0 and found.rad() > self.tolerance * power_of_two(self.goal // 2)
        ):
            raise OverflowError("an integral is singular, or oscillates too often")
        return found

    def _approach(self, steps: Iterator[tuple[acb, acb]]) -> acb:
        """Each step gives a ball for all that is left, and then takes one more shell from it."""
        total, sizes = acb(0), []
        for rest, shell in itertools.islice(steps, _MOST_SHELLS):
            total += shell
            sizes.append(shell.abs_upper())
            if rest.is_finite():
                self.size = self.size.max(rest.abs_lower())
                if rest.rad() <= self.tolerance.max(total.rad()):
                    return total + rest
            elif len(sizes) > 12 and self.size > 0 and all(self.tolerance >= x for x in sizes[-3:]):
                self.at.caveats.add(ESTIMATED_END)
                return widened(total, 4 * self.tolerance, real=is_real(total))
        return UNKNOWN

    def _singular_end(self, place: sp.Expr, inward: int, reach: arb) -> Iterator[tuple[acb, acb]]:
        x, shell = self._real(place), acb(0)
        exact = place.xreplace(self.at.exact_values(place)) + inward * OFFSET
        while reach > abs(x) * power_of_two(20 - ctx.prec):
            try:
                with series_length(_TERMS):
                    near = Jet.offset(reach) * inward + acb(x)
                    at = self.at.bind({self.variable: near}, {self.variable: exact})
                    rest = _integrate_jet(at.factored(self.expression), reach)
            except NoExpansion:
                rest = UNKNOWN
            yield rest, shell
            shell = self._body(x + inward * reach / 16, x + inward * reach) * inward
            reach /= 16

    def _tail(self, start: arb, direction: int) -> Iterator[tuple[acb, acb]]:
        shell = acb(0)
        while True:
            yield self._beyond(start, direction), shell
            shell = self._body(direction * start, direction * start * 4) * direction
            start *= 4

    def _beyond(self, start: arb, direction: int) -> acb:
        try:
            with series_length(_TERMS):
                return self._beyond_by_series(start, direction)
        except NoExpansion:
            pass
        try:
            bound = Tail(self.integrand, start, direction).bound(self.expression)
        except NoExpansion:
            return UNKNOWN
        return widened(acb(0), bound, real=False)

    def _beyond_by_series(self, start: arb, direction: int) -> acb:
        """Each wave's amplitude is expanded in t = 1/|x|, and integrated term by term."""
        far = Jet.offset((1 / start).upper()).power(Fraction(-1)) * direction
        at = self.at.bind({self.variable: far}, {self.variable: direction / OFFSET})
        total = acb(0)
        for wavenumber, amplitude in _waves(self.expression, self.variable):
            k = self.at.value(wavenumber) * direction
            jet = far.constant(at.factored(amplitude))
            *terms, remainder = jet.taylor_terms()
            if not k.imag.is_zero() or (k.contains(0) and not k.is_zero()):
                raise NoExpansion
            if jet.valuation <= (1 if k.is_zero() else 0) or jet.valuation + len(terms) <= 1:
                if not jet.centre[0].contains(0):
                    raise OverflowError("an integral diverges")
                raise NoExpansion
            s = to_ball(jet.valuation + len(terms))
            rest = remainder * start ** (1 - s) / (s - 1)
            total += rest if k.is_zero() else widened(acb(0), rest.abs_upper(), real=False)
            for n, term in enumerate(terms):
                s = to_ball(jet.valuation + n)
                weight = 1 / (s - 1) if k.is_zero() else (-1j * k * start).expint(s)
                total += term * start ** (1 - s) * weight
        return total


def _integrate_jet(jet: Jet | acb, reach: arb) -> acb:
    if not isinstance(jet, Jet):
        return jet * reach
    if jet.valuation <= -1:
        if not jet.centre[0].contains(0):
            raise OverflowError("an integral diverges")
        raise NoExpansion
    powers = (to_ball(jet.valuation + n + 1) for n in itertools.count())
    return sum((c * reach**s / s for c, s in zip(jet.taylor_terms(), powers, strict=False)), acb(0))


@functools.lru_cache(maxsize=64)
def _waves(expression: sp.Expr, x: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """The expression as a sum of amplitude times exp(i wavenumber x), as far as it is one."""

    def split(node: sp.Expr) -> dict[sp.Expr, sp.Expr]:
        if x not in node.free_symbols or not node.has(sp.exp, sp.sin, sp.cos, sp.sinc):
            return {sp.S.Zero: node}
        if isinstance(node, sp.sinc):
            return split(sp.sin(node.args[0]) / node.args[0])
        if isinstance(node, sp.exp | sp.sin | sp.cos):
            slope, phase = sp.expand_mul(node.args[0].diff(x)), node.args[0].subs(x, 0)
            if x in slope.free_symbols:
                return {sp.S.Zero: node}
            if isinstance(node, sp.exp):
                return {sp.expand_mul(-sp.I * slope): sp.exp(phase)}
            weight = sp.S.Half if isinstance(node, sp.cos) else -sp.I / 2
            wave = sp.exp(sp.I * phase)
            return {slope: weight * wave, -slope: sp.conjugate(weight) / wave}
        if node.is_Pow and node.exp.is_Integer and 1 < node.exp <= 8:
            return functools.reduce(_multiply_waves, [split(node.base)] * int(node.exp))
        if node.is_Mul:
            return functools.reduce(_multiply_waves, map(split, node.args))
        if node.is_Add:
            return _collect([pair for part in node.args for pair in split(part).items()])
        return {sp.S.Zero: node}

    return list(split(expression).items())


def _multiply_waves(a: dict[sp.Expr, sp.Expr], b: dict[sp.Expr, sp.Expr]) -> dict[sp.Expr, sp.Expr]:
    return _collect([(k + q, f * g) for k, f in a.items() for q, g in b.items()])


def _collect(pairs: list[tuple[sp.Expr, sp.Expr]]) -> dict[sp.Expr, sp.Expr]:
    waves: dict[sp.Expr, sp.Expr] = {}
    for wavenumber, amplitude in pairs:
        waves[wavenumber] = waves.get(wavenumber, sp.S.Zero) + amplitude
    return waves
