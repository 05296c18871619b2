"""An integrand as a fast function on complex balls, continued analytically off the real axis."""

import functools
import operator
from collections.abc import Callable
from typing import TypeAlias

import sympy as sp
from flint import acb, acb_poly, arb

from symnoise.symbolic.ball.arithmetic import MOST_TERMS, Arithmetic
from symnoise.symbolic.ball.functions import FUNCTIONS, is_analytic, power
from symnoise.symbolic.ball.jets import NoExpansion
from symnoise.symbolic.ball.numbers import UNKNOWN, is_real
from symnoise.symbolic.ball.values import CannotEvaluate

# If its second argument is true, the result must be infinite unless it is analytic on the ball.
Holomorphic: TypeAlias = Callable[[acb, bool], acb]
_Part: TypeAlias = acb_poly | Holomorphic

_HIGHEST_DEGREE = 40
_CALCULUS = (sp.Integral, sp.Derivative, sp.Subs)
_STEPWISE = {"sign", "Heaviside", "floor", "ceiling"}


class Integrand:
    """`function` is the integrand. `breaks` are where a linear part of it may make it singular."""

    def __init__(self, expression: sp.Expr, variable: sp.Symbol, at: Arithmetic) -> None:
        self.variable, self.at = variable, at
        self.breaks: list[sp.Expr] = []
        self.expression = expression.replace(
            lambda node: isinstance(node, _CALCULUS) and variable in node.free_symbols,
            lambda node: self._reduce_inner(node) if isinstance(node, sp.Integral) else node.doit(),
        )
        self.function = _callable(self._part(self.expression))

    def polynomial(self, node: sp.Expr) -> acb_poly | None:
        part = self._part(node)
        return part if isinstance(part, acb_poly) else None

    def _part(self, node: sp.Basic) -> _Part:
        if self.variable not in node.free_symbols:
            constant = self.at.value(node)
            if not isinstance(constant, acb):
                raise NoExpansion
            return acb_poly([constant])
        if node == self.variable:
            return acb_poly([0, 1])
        if node.is_Add or node.is_Mul:
            return _combined([self._part(x) for x in node.args], is_sum=node.is_Add)
        if node.is_Pow:
            return self._power(node)
        if isinstance(node, sp.Sum | sp.Product):
            return self._accumulated(node)
        if isinstance(node, sp.Piecewise):
            return self._piecewise(node)
        if isinstance(node, sp.UnevaluatedExpr):
            return self._part(node.args[0])
        return self._call(node)

    def _reduce_inner(self, node: sp.Integral) -> sp.Expr:
        """An inner integral that separates, or is of a polynomial."""
        if node.function.is_polynomial(*node.variables) and not node.has(sp.oo, -sp.oo):
            return node.doit()
        fixed, varying = sp.expand_power_exp(node.function).as_independent(
            self.variable, as_Add=False
        )
        inner = sp.Integral(fixed, *node.limits)
        if self.variable in inner.free_symbols or varying.has(*node.variables):
            raise CannotEvaluate("a double integral that does not separate cannot be evaluated")
        return varying * inner

    def _note_break(self, node: sp.Expr) -> None:
        for factor in sp.Mul.make_args(node):
            base = factor.base if factor.is_Pow else factor
            line = self.polynomial(base)
            if line is not None and line.degree() == 1 and is_real(line[0] / line[1]):
                place = -base.subs(self.variable, 0) / base.diff(self.variable)
                self.breaks.append(place.subs(self.variable, 0))

    def _power(self, node: sp.Pow) -> _Part:
        exponent = self._part(node.exp)
        fixed = exponent[0] if isinstance(exponent, acb_poly) and exponent.degree() < 1 else None
        is_whole = fixed is not None and fixed.is_exact() and fixed.contains_integer()
        if fixed is not None and is_whole:
            count = int(fixed.real.fmpq().p)
            if isinstance(node.base, sp.Abs) and count % 2 == 0:
                return _whole_power(self._squared_modulus(node.base.args[0]), count // 2)
            if count < 0:
                self._note_break(node.base)
            return _whole_power(self._part(node.base), count)
        self._note_break(node.base)
        return _principal_power(self._part(node.base), exponent)

    def _squared_modulus(self, node: sp.Expr) -> _Part:
        inner = self._part(node)
        return _combined([inner, _conjugate(inner)], is_sum=False)

    def _accumulated(self, node: sp.Sum | sp.Product) -> _Part:
        *inner, (index, *ends) = node.limits
        term = node.func(node.function, *inner) if inner else node.function
        first, last = map(self.at.whole_number, ends)
        if last - first > MOST_TERMS // 100:
            raise OverflowError("a sum within an integral has too many terms")
        parts = [self._part(term.xreplace({index: sp.Integer(n)})) for n in range(first, last + 1)]
        is_sum = isinstance(node, sp.Sum)
        return _combined([acb_poly([0 if is_sum else 1]), *parts], is_sum=is_sum)

    def _piecewise(self, node: sp.Piecewise) -> Holomorphic:
        branches = [(_callable(self._part(part)), when) for part, when in node.args]
        for relation in node.atoms(sp.Rel):
            self._note_break(relation.lhs - relation.rhs)

        def function(z: acb, analytic: bool) -> acb:
            on_axis, possible = self.at.bind({self.variable: acb(z.real)}), []
            for branch, condition in branches:
                holds = on_axis.holds(condition)
                if holds is None and analytic:
                    break
                if holds is not False:
                    possible.append(branch(z, analytic))
                if holds:
                    return functools.reduce(acb.union, possible)
            return UNKNOWN

        return function

    def _call(self, node: sp.Basic) -> _Part:
        name = node.func.__name__
        if name not in FUNCTIONS or isinstance(node, sp.core.function.AppliedUndef | sp.DiracDelta):
            raise CannotEvaluate(f"{name} cannot be evaluated within an integral")
        parts = [self._part(argument) for argument in node.args]
        if name == "conjugate":
            return _conjugate(parts[0])
        if name in ("re", "im"):
            weight = acb(0.5) if name == "re" else acb(-0.5j)
            half = _combined([parts[0], acb_poly([weight])], is_sum=False)
            return _combined([half, _conjugate(half)], is_sum=True)
        if name in ("Abs", "log", *_STEPWISE):
            self._note_break(node.args[0])
        functions = [_callable(part) for part in parts]
        if name == "Abs":
            return _modulus(functions[0], _callable(_conjugate(parts[0])))
        if name in _STEPWISE or name in ("Max", "Min"):
            return _piecewise_analytic(name, functions)
        varying = [n for n, x in enumerate(node.args) if self.variable in x.free_symbols]

        def function(z: acb, analytic: bool) -> acb:
            arguments = [each(z, analytic) for each in functions]
            if analytic and not is_analytic(name, arguments, varying):
                return UNKNOWN
            return FUNCTIONS[name](*arguments)

        return function


def _callable(part: _Part) -> Holomorphic:
    if not isinstance(part, acb_poly):
        return part
    if part.degree() < 2:
        return lambda z, _: part(z)

    def centred(z: acb, _: bool) -> acb:
        # Near a narrow peak the terms cancel, which a wide ball can follow only about its midpoint.
        if z.rel_accuracy_bits() > 100:
            return part(z)
        middle = z.mid()
        return part(acb_poly([middle, 1]))(z - middle)

    return centred


def _combined(parts: list[_Part], *, is_sum: bool) -> _Part:
    combine = operator.add if is_sum else operator.mul
    polynomials = [part for part in parts if isinstance(part, acb_poly)]
    if polynomials:
        others = [part for part in parts if not isinstance(part, acb_poly)]
        parts = [functools.reduce(combine, polynomials), *others]
    if len(parts) == 1:
        return parts[0]
    first, *rest = map(_callable, parts)

    def function(z: acb, analytic: bool) -> acb:
        total = first(z, analytic)
        for each in rest:
            total = combine(total, each(z, analytic))
        return total

    return function


def _whole_power(base: _Part, count: int) -> _Part:
    if isinstance(base, acb_poly) and 0 <= count * max(base.degree(), 1) <= _HIGHEST_DEGREE:
        return base**count
    function = _callable(base)
    if count < 0:  # the inverse first, since the power of a wide ball soon holds 0
        return lambda z, analytic: (1 / function(z, analytic)) ** -count
    return lambda z, analytic: function(z, analytic) ** count


def _principal_power(base: _Part, exponent: _Part) -> Holomorphic:
    below, above = _callable(base), _callable(exponent)

    def function(z: acb, analytic: bool) -> acb:
        value = below(z, analytic)
        if analytic and not is_analytic("Pow", [value], [0]):
            return UNKNOWN
        return power(value, above(z, analytic))

    return function


def _conjugate(part: _Part) -> _Part:
    """The analytic function that is the conjugate on the real axis."""
    if isinstance(part, acb_poly):
        return acb_poly([term.conjugate() for term in part.coeffs()])
    return lambda z, analytic: part(z.conjugate(), analytic).conjugate()


def _modulus(inner: Holomorphic, conjugate: Holomorphic) -> Holomorphic:
    def function(z: acb, analytic: bool) -> acb:
        if is_real(z) and not analytic:
            return acb(abs(inner(z, False)))
        return (inner(z, analytic) * conjugate(z, analytic)).sqrt(analytic=True)

    return function


def _piecewise_analytic(name: str, functions: list[Holomorphic]) -> Holomorphic:
    """A step or a kink. Off the real axis, the real parts choose the piece."""

    def function(z: acb, analytic: bool) -> acb:
        arguments = [each(z, analytic) for each in functions]
        if not analytic:
            return FUNCTIONS[name](*arguments)
        if name in _STEPWISE:
            step = FUNCTIONS[name](acb(arguments[0].real), *arguments[1:])
            return step if step.is_exact() else UNKNOWN
        pick = acb.real_max if name == "Max" else acb.real_min
        return functools.reduce(lambda a, b: pick(a, b, analytic=True), arguments)

    return function


def shifted(polynomial: acb_poly, origin: arb, direction: int = 1) -> acb_poly:
    """p(origin + direction t), as a polynomial in t."""
    return polynomial(acb_poly([origin, direction]))
