"""A walk over an expression in balls, or in jets if a symbol's value is one."""

import functools
import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Self, TypeAlias

import numpy as np
import sympy as sp
from flint import acb, acb_poly, arb, ctx, fmpq
from mpmath import mp
from sympy.logic.boolalg import Boolean
from sympy.matrices.expressions.matexpr import MatrixElement

from symnoise.symbolic.ball import matrices
from symnoise.symbolic.ball.functions import FUNCTIONS, is_analytic, power, real_part
from symnoise.symbolic.ball.jets import SERIES_FUNCTIONS, Jet, NoExpansion
from symnoise.symbolic.ball.numbers import UNKNOWN, is_real, power_of_two, to_ball
from symnoise.symbolic.ball.values import CannotEvaluate, Point, exact_decimals
from symnoise.symbolic.roots import PolynomialRoot

Scalar: TypeAlias = acb | Jet
OFFSET = sp.Dummy("t", positive=True)  # a jet's variable

MOST_TERMS = 100_000
_LONGEST_EXPONENT = 1000
_MOST_DERIVATIVES = 12  # of a function that FLINT has no series for
_CONSTANTS: dict[sp.Expr, Callable[[], acb | arb | complex]] = {
    sp.pi: arb.pi,
    sp.E: arb.const_e,
    sp.EulerGamma: arb.const_euler,
    sp.Catalan: arb.const_catalan,
    sp.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
    sp.I: lambda: 1j,
    sp.oo: arb.pos_inf,
    -sp.oo: arb.neg_inf,
    sp.zoo: lambda: UNKNOWN,
    sp.nan: lambda: UNKNOWN,
}
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
# Functions with a pole or a removable singularity, which jets take as quotients.
_QUOTIENTS = {
    "sinc": lambda x: (sp.sin(x, evaluate=False), x),
    "tan": lambda x: (sp.sin(x, evaluate=False), sp.cos(x, evaluate=False)),
    "cot": lambda x: (sp.cos(x, evaluate=False), sp.sin(x, evaluate=False)),
    "csc": lambda x: (sp.S.One, sp.sin(x, evaluate=False)),
    "coth": lambda x: (sp.S.One, sp.tanh(x, evaluate=False)),
    "csch": lambda x: (sp.S.One, sp.sinh(x, evaluate=False)),
}


class Arithmetic:
    """The values of expressions at one point, at FLINT's working precision.

    A matrix is a NumPy array of objects. `caveats` collects what was estimated and not proved.
    `exact` gives the symbols' values as expressions in OFFSET, where they are known so: with them
    SymPy can prove that a jet's first terms vanish.
    """

    def __init__(
        self,
        point: Point,
        caveats: set[str] | None = None,
        exact: Mapping[sp.Basic, sp.Expr] | None = None,
    ) -> None:
        self.point = point
        self.caveats = set() if caveats is None else caveats
        self.exact = exact or {}
        self.known: dict[sp.Basic, Any] = {}

    def bind(self, values: Point, exact: Mapping[sp.Basic, sp.Expr] | None = None) -> Self:
        kept = {key: value for key, value in self.exact.items() if key not in values}
        return type(self)({**self.point, **values}, self.caveats, {**kept, **(exact or {})})

    def value(self, node: sp.Basic) -> Any:
        """A ball, a jet or a matrix of them."""
        if isinstance(node, sp.MatrixBase):
            return matrices.from_rows([[self.value(x) for x in row] for row in node.tolist()])
        found = self.known.get(node)
        if found is None:
            found = self.known[node] = self._compute(node)
        return found

    def whole_number(self, node: sp.Basic) -> int:
        given = self.point.get(node)
        if isinstance(given, int):
            return given
        ball = self.value(node)
        found = ball.unique_fmpz() if isinstance(ball, acb) and ball.rad() < 1e-9 else None
        if found is None:
            raise CannotEvaluate(f"{node} must be a whole number")
        return int(found)

    def factored(self, node: sp.Basic) -> Any:
        """The value. A jet has its zero at t = 0, if any, moved into its valuation."""
        jet = self.value(node)
        if not isinstance(jet, Jet):
            return jet
        jet = jet.without_exact_zeros()
        if jet.centre[0].contains(0) and not jet.two_sided:
            order = _proved_order(node.xreplace(self.exact_values(node)))
            skipped = -1 if order is None else math.floor(order - jet.valuation)
            if order is not None and all(jet.centre[n].contains(0) for n in range(skipped)):
                return jet.without_zeros(max(order - jet.valuation, Fraction(0)))
        return jet

    def holds(self, condition: Boolean) -> bool | None:
        """None if the balls are too wide to tell."""
        if isinstance(condition, sp.And | sp.Or):
            found, deciding = [self.holds(x) for x in condition.args], condition.func is sp.Or
            return deciding if deciding in found else None if None in found else not deciding
        if isinstance(condition, sp.Not):
            inner = self.holds(condition.args[0])
            return None if inner is None else not inner
        if condition in (sp.true, sp.false):
            return bool(condition)
        if not isinstance(condition, sp.Rel):
            raise CannotEvaluate(f"the condition {condition} cannot be evaluated")
        left, right = map(self.value, condition.args)
        gap = left + right * -1
        if isinstance(gap, Jet):
            gap = acb(gap.without_exact_zeros().sign())
        if gap.contains(0) and not gap.is_zero():
            return None
        if condition.rel_op in _ORDERINGS:
            return bool(_ORDERINGS[condition.rel_op](real_part(gap), 0))
        return bool(gap.is_zero()) == (condition.rel_op == "==")

    def exact_values(self, node: sp.Basic) -> dict[sp.Basic, sp.Expr]:
        values = {}
        for symbol in node.free_symbols:
            given = self.point.get(symbol)
            if symbol in self.exact:
                values[symbol] = self.exact[symbol]
            elif isinstance(given, int | float | mp.mpf) and to_ball(given).is_exact():
                mantissa, exponent = map(int, to_ball(given).real.man_exp())
                values[symbol] = mantissa * sp.Integer(2) ** exponent
        return values

    def _compute(self, node: sp.Basic) -> Any:
        if isinstance(node, sp.MatrixSymbol):
            given = self._given(node)
            if isinstance(given, np.ndarray) and isinstance(given.flat[0], acb | Jet):
                return given
            return matrices.from_rows([list(map(self._scalar, row)) for row in given.tolist()])
        if isinstance(node, sp.MatrixExpr | sp.Trace | sp.Determinant):
            return matrices.evaluate(node, self.value, self.whole_number)
        if isinstance(node, sp.Indexed | MatrixElement):
            return self._element(node)
        if isinstance(node, sp.Symbol):
            return self._scalar(self._given(node))
        if node.is_Atom:
            return _constant(node)
        if node.is_Add or node.is_Mul:
            combine = operator.add if node.is_Add else operator.mul
            return functools.reduce(combine, map(self.value, node.args))
        if node.is_Pow:
            return self._power(node)
        if isinstance(node, sp.Sum | sp.Product):
            return self._accumulate(node, node.limits)
        if isinstance(node, sp.Piecewise):
            return self._choose(node)
        if isinstance(node, sp.UnevaluatedExpr):
            return self.value(node.args[0])
        return self._call(node)

    def _scalar(self, given: object) -> Scalar:
        if isinstance(given, Jet):
            return given
        return type(self)({}).value(given) if isinstance(given, sp.Basic) else to_ball(given)

    def _given(self, variable: sp.Basic) -> Any:
        if variable not in self.point:
            raise CannotEvaluate(f"{variable} has no value")
        return self.point[variable]

    def _element(self, node: sp.Indexed | MatrixElement) -> Scalar:
        entry = self._given(node.base) if isinstance(node, sp.Indexed) else self.value(node.parent)
        for index in node.indices:
            position = self.whole_number(index)
            if not 0 <= position < len(entry):
                raise CannotEvaluate(f"an index of {node} is out of range")
            entry = entry[position]
        return self._scalar(entry)

    def _accumulate(self, node: sp.Sum | sp.Product, limits: Sequence[sp.Tuple]) -> Any:
        if not limits:
            return self.value(node.function)
        index, *ends = limits[-1]
        first, last = map(self.whole_number, ends)
        if last - first > MOST_TERMS:
            raise OverflowError(f"a sum has more than {MOST_TERMS:,} terms")
        terms = (
            self.bind({index: i})._accumulate(node, limits[:-1]) for i in range(first, last + 1)
        )
        return sum(terms, acb(0)) if isinstance(node, sp.Sum) else math.prod(terms, start=acb(1))

    def _choose(self, node: sp.Piecewise) -> Scalar:
        """Where a condition is in doubt, a ball that holds each branch that may apply."""
        possible: list[acb] = []
        for part, condition in node.args:
            holds = self.holds(condition)
            if holds and not possible:
                return self.value(part)
            if holds is not False:
                if any(isinstance(value, Jet) for value in self.point.values()):
                    raise NoExpansion
                possible.append(self.value(part))
            if holds:
                return functools.reduce(acb.union, possible)
        return UNKNOWN

    def _power(self, node: sp.Pow) -> Scalar:
        base, exponent = self.value(node.base), self.value(node.exp)
        if isinstance(base, acb) and isinstance(exponent, acb):
            return power(base, exponent)
        fraction = self._as_fraction(node.exp)
        if fraction is None:
            logarithm = sp.log(node.base, evaluate=False)
            return self.value(sp.exp(sp.Mul(node.exp, logarithm, evaluate=False), evaluate=False))
        if isinstance(node.base, sp.Abs) and not fraction % 2:
            inner = self.factored(node.base.args[0])
            return (inner * inner.termwise(acb.conjugate)).power(fraction / 2)
        is_polynomial = fraction.denominator == 1 and fraction >= 0
        return (base if is_polynomial else self.factored(node.base)).power(fraction)

    def _as_fraction(self, node: sp.Expr) -> Fraction | None:
        ball = self.value(node)
        if not isinstance(ball, acb) or not ball.abs_upper() < 1e6:
            return None
        if ball.is_exact() and is_real(ball):
            ratio = ball.real.fmpq()
            return Fraction(int(ratio.p), int(ratio.q))
        number = node.xreplace(self.exact_values(node)).doit()
        return Fraction(number.p, number.q) if number.is_Rational else None

    def _call(self, node: sp.Basic) -> Scalar:
        name = node.func.__name__
        if node.func is PolynomialRoot:
            return _polynomial_root(self.whole_number(node.args[0]), map(self.value, node.args[1:]))
        if name not in FUNCTIONS or isinstance(node, sp.core.function.AppliedUndef):
            raise CannotEvaluate(f"{name} cannot be evaluated")
        arguments = [self.value(argument) for argument in node.args]
        if all(isinstance(each, acb) for each in arguments):
            return FUNCTIONS[name](*arguments)
        return self._call_on_jets(name, node)

    def _call_on_jets(self, name: str, node: sp.Basic) -> Scalar:
        first = node.args[0]
        if name in ("re", "im", "conjugate"):
            return self.value(first).termwise(FUNCTIONS[name])
        if name == "Abs":
            return self.factored(first).modulus()
        if name in ("sign", "Heaviside"):
            return FUNCTIONS[name](acb(self.factored(first).sign()))
        if name in ("Max", "Min"):
            for part in node.args:
                relation = sp.Ge if name == "Max" else sp.Le
                others = (x for x in node.args if x != part)
                if all(self.holds(relation(part, x, evaluate=False)) for x in others):
                    return self.value(part)
        if name in _QUOTIENTS:
            above, below = _QUOTIENTS[name](first)
            return self.factored(below).power(Fraction(-1)) * self.factored(above)
        arguments = [self._regular(argument) for argument in node.args]
        varying = [n for n, each in enumerate(arguments) if isinstance(each, Jet)]
        ranges = [each.whole[0] if isinstance(each, Jet) else each for each in arguments]
        if len(varying) > 1 or not is_analytic(name, ranges, varying):
            raise NoExpansion
        (place,), (jet,) = varying, [each for each in arguments if isinstance(each, Jet)]
        if name in SERIES_FUNCTIONS:
            found = jet.mapped(SERIES_FUNCTIONS[name])
            return found.termwise(FUNCTIONS["re"]) if jet.is_real and name == "tanh" else found

        def taylor(z: acb, count: int) -> list[acb]:
            symbols, terms = _taylor_terms(node.func, len(ranges), place)
            at = Arithmetic(dict(zip(symbols, ranges, strict=True)) | {symbols[place]: z})
            try:
                return [at.value(term) for term in terms[:count]]
            except CannotEvaluate:
                raise NoExpansion from None

        return jet.composed(taylor)

    def _regular(self, node: sp.Basic) -> Scalar:
        """The value. A jet is written with valuation 0."""
        value = self.value(node)
        if not isinstance(value, Jet):
            return value
        if value.valuation < 0 and (value := self.factored(node)).valuation < 0:
            raise NoExpansion
        return value.with_valuation(Fraction(0)).tightened()


@functools.cache
def _taylor_terms(
    function: type[sp.Function], count: int, place: int
) -> tuple[tuple[sp.Symbol, ...], list[sp.Expr]]:
    symbols = tuple(sp.Dummy() for _ in range(count))
    terms = [function(*symbols)]
    for n in range(1, _MOST_DERIVATIVES):
        terms.append(sp.expand_mul(terms[-1].diff(symbols[place]) / n))
    return symbols, terms


@functools.lru_cache(maxsize=256)
def _proved_order(expression: sp.Expr) -> Fraction | None:
    """The power of OFFSET with which an expression starts, if SymPy finds it."""
    if expression.free_symbols != {OFFSET} or sp.count_ops(expression) > 200:
        return None
    expression = exact_decimals(expression)
    exponents = (x for power in expression.atoms(sp.Pow) for x in power.exp.atoms(sp.Rational))
    if any(max(abs(x.p), x.q) > _LONGEST_EXPONENT for x in exponents):
        return None  # SymPy would raise whole numbers to the numerator, and never end
    try:
        coefficient, order = expression.doit().leadterm(OFFSET)
    except (ValueError, NotImplementedError, sp.PoleError):
        return None
    if not order.is_Rational or coefficient.has(OFFSET):
        return None
    return Fraction(order.p, order.q)


def _constant(node: sp.Basic) -> acb:
    if isinstance(node, sp.Float):
        node = exact_decimals(node)
    if isinstance(node, sp.Rational):
        return acb(node.p) if node.q == 1 else acb(fmpq(node.p, node.q))
    if node not in _CONSTANTS:
        raise CannotEvaluate(f"{node} has no value")
    return acb(_CONSTANTS[node]())


def _polynomial_root(which: int, terms: Iterable[acb]) -> acb:
    """In the order of `PolynomialRoot.value`."""
    try:
        polynomial = acb_poly([acb(1), *terms][::-1])
        roots = polynomial.roots(tol=power_of_two(-ctx.prec // 2), maxprec=4 * ctx.prec)
    except ValueError:  # two roots cannot be told apart
        return UNKNOWN
    return sorted(roots, key=lambda z: (mp.mpf(float(z.real), prec=30), float(z.imag)))[which]
