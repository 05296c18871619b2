"""A proved bound on the tail of an integral whose integrand falls exponentially."""

import functools
from dataclasses import dataclass

import sympy as sp
from flint import acb, acb_poly, arb

from symnoise.symbolic.ball.functions import is_analytic
from symnoise.symbolic.ball.integrand import Integrand, shifted
from symnoise.symbolic.ball.jets import NoExpansion
from symnoise.symbolic.ball.numbers import UNIT_SQUARE, is_real

_BOUNDED_ON_THE_REALS = {"sin", "cos", "sinc", "tanh", "erf", "erfc", "atan", "sign", "Heaviside"}
_BY_EXPONENTIALS = (sp.sinh, sp.cosh, sp.sech, sp.csch, sp.coth)


@dataclass(frozen=True)
class _Envelope:
    """factor s^power exp(exponent(s)), where `factor` holds for every s beyond the start."""

    factor: acb
    power: arb
    exponent: acb_poly

    def __mul__(self, other: "_Envelope") -> "_Envelope":
        return _Envelope(
            self.factor * other.factor, self.power + other.power, self.exponent + other.exponent
        )

    def decay(self, start: arb) -> tuple[arb, arb]:
        """The size at the start without the factor, and a rate at which it falls at least."""
        local = shifted(self.exponent, start)
        rate = -local[1].real - self.power.max(arb(0)) / start
        if not (rate >= 0 and all(term.real <= 0 for term in local.coeffs()[2:])):
            raise NoExpansion
        return (local[0].real + self.power * start.log()).exp(), rate


def _constant(factor: acb) -> _Envelope:
    return _Envelope(factor, arb(0), acb_poly([]))


class Tail:
    """The integrand at x = direction s, for s from `start` > 0 to infinity."""

    def __init__(self, integrand: Integrand, start: arb, direction: int) -> None:
        self.integrand, self.start, self.direction = integrand, start, direction

    def bound(self, expression: sp.Expr) -> arb:
        """On the integral's modulus. Raises NoExpansion if none is found."""
        total = arb(0)
        for term in sp.Add.make_args(expression):
            envelope = self._envelope(term)
            size, rate = envelope.decay(self.start)
            total += envelope.factor.abs_upper() * size / rate
        return total

    def _polynomial(self, node: sp.Expr) -> acb_poly | None:
        """In s."""
        for modulus in node.atoms(sp.Abs):
            if self.integrand.variable in modulus.free_symbols:
                factor = self._envelope(modulus.args[0]).factor
                if is_real(factor) and not factor.contains(0):
                    node = node.xreplace(
                        {modulus: modulus.args[0] * (1 if factor.real > 0 else -1)}
                    )
        found = self.integrand.polynomial(node)
        return None if found is None else shifted(found, arb(0), self.direction)

    def _envelope(self, node: sp.Expr) -> _Envelope:
        if (polynomial := self._polynomial(node)) is not None:
            inverse = acb(arb(0).union(1 / self.start))
            factor = acb_poly(polynomial.coeffs()[::-1])(inverse)
            return _Envelope(factor, arb(max(polynomial.degree(), 0)), acb_poly([]))
        if node.is_Mul:
            return functools.reduce(_Envelope.__mul__, map(self._envelope, node.args))
        if node.is_Add:
            return functools.reduce(self._add, map(self._envelope, node.args))
        if node.is_Pow:
            return self._power(node)
        if isinstance(node, sp.exp):
            return self._exponential(node.args[0])
        if isinstance(node, _BY_EXPONENTIALS) or node.func.__name__ == "expm1":
            return self._envelope(node.rewrite(sp.exp))
        return self._function(node)

    def _function(self, node: sp.Expr) -> _Envelope:
        name = node.func.__name__
        if name == "besselj" and node.args[0].is_integer:
            name = "sin"
        elif len(node.args) != 1 and name != "Heaviside":
            raise NoExpansion
        inner = self._envelope(node.args[-1 if name == "sin" else 0])
        if name in ("Abs", "re", "im", "conjugate"):
            factor = acb(abs(inner.factor)) if name == "Abs" else UNIT_SQUARE * abs(inner.factor)
            return _Envelope(factor, inner.power, inner.exponent)
        if name in _BOUNDED_ON_THE_REALS and is_real(inner.factor):
            return _constant(acb(arb(0, 1 if name in ("sin", "cos") else 2)))
        if name == "log" and inner.exponent.degree() < 0 and self.start > 1:  # log s < s
            size = abs(inner.factor.log()) + abs(inner.power)
            return _Envelope(UNIT_SQUARE * size, arb(1), inner.exponent)
        raise NoExpansion

    def _exponential(self, argument: sp.Expr) -> _Envelope:
        polynomial = self._polynomial(argument)
        if polynomial is None:
            inner = self._envelope(argument)
            return _constant((inner.factor * arb(0).union(inner.decay(self.start)[0])).exp())
        factor = acb(1) if all(map(is_real, polynomial.coeffs())) else UNIT_SQUARE
        return _Envelope(factor, arb(0), acb_poly([term.real for term in polynomial.coeffs()]))

    def _power(self, node: sp.Pow) -> _Envelope:
        if self.integrand.variable in node.exp.free_symbols:
            return self._exponential(node.exp * sp.log(node.base))
        base, count = self._envelope(node.base), self.integrand.at.value(node.exp)
        is_whole = count.is_exact() and count.contains_integer()
        if not is_real(count) or not (is_whole or is_analytic("Pow", [base.factor], [0])):
            raise NoExpansion
        return _Envelope(base.factor**count, base.power * count.real, base.exponent * count)

    def _add(self, first: _Envelope, second: _Envelope) -> _Envelope:
        for large, small in ((first, second), (second, first)):
            ratio = _Envelope(acb(1), small.power - large.power, small.exponent - large.exponent)
            try:
                size, _ = ratio.decay(self.start)
            except NoExpansion:
                continue
            factor = large.factor + small.factor * arb(0).union(size)
            return _Envelope(factor, large.power, large.exponent)
        raise NoExpansion
