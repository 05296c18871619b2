"""The value of a SymPy expression at mpmath's working precision, found without running code.

Unlike `lambdify`, this keeps every digit of rationals and Python integers, and reads a Float as
the decimal that it shows. Each operation is rounded: for a value that is proved, see `ball`.
"""

import functools
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import sympy as sp
from mpmath import matrix as Matrix
from mpmath import mp
from sympy.codegen.cfunctions import expm1, log1p
from sympy.matrices.expressions.matexpr import MatrixElement

from symnoise.symbolic.ball.evaluation import enclose, narrow
from symnoise.symbolic.ball.numbers import to_number
from symnoise.symbolic.ball.values import CannotEvaluate, Number, Point, Value, exact_decimals
from symnoise.symbolic.roots import PolynomialRoot

__all__ = [
    "LARGEST_EXPONENT",
    "CannotEvaluate",
    "Evaluation",
    "Matrix",
    "Number",
    "Point",
    "Value",
    "evaluate",
    "exact_decimals",
    "to_mpmath",
]

# mpmath's time and memory grow with an exponent's digits, so exp(exp(exp(9))) would never end.
LARGEST_EXPONENT = 1e30

_HYPERBOLIC = {sp.exp, expm1, sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch}
_CIRCULAR = {sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc, sp.sinc}
_SPECIAL = {sp.gamma, sp.factorial, sp.erf, sp.erfc, sp.besselj, sp.besseli, sp.besselk, sp.bessely}
_TAME = {sp.log, sp.asin, sp.acos, sp.atan, sp.atan2, sp.acot, sp.asinh, sp.acosh, sp.atanh}
_TAME |= {sp.acoth, log1p, sp.re, sp.im, sp.arg, sp.sign, sp.floor}
_LARGEST_SPECIAL_ARGUMENT = 1e4
_ORDERED = {sp.atan2, sp.Max, sp.Min, sp.Heaviside, sp.Lt, sp.Le, sp.Gt, sp.Ge}

_OPERATIONS: dict[type, Callable[..., Any]] = {
    **{f: getattr(mp, f.__name__) for f in _HYPERBOLIC | _CIRCULAR | _SPECIAL | _TAME},
    sp.Add: lambda *terms: mp.fsum(terms),
    sp.Mul: lambda *factors: mp.fprod(factors),
    PolynomialRoot: PolynomialRoot.value,
    sp.Abs: abs,
    sp.Max: max,
    sp.Min: min,
    sp.UnevaluatedExpr: lambda value: value,
    sp.conjugate: lambda value: value.conjugate(),
    sp.KroneckerDelta: lambda first, second, *_: mp.mpf(first == second),
    sp.Heaviside: lambda value, at_zero: mp.mpf(value > 0) if value else at_zero,
    sp.StrictLessThan: operator.lt,
    sp.LessThan: operator.le,
    sp.StrictGreaterThan: operator.gt,
    sp.GreaterThan: operator.ge,
    sp.Equality: operator.eq,
    sp.Unequality: operator.ne,
    sp.And: lambda *conditions: all(conditions),
    sp.Or: lambda *conditions: any(conditions),
    sp.MatAdd: lambda *terms: functools.reduce(operator.add, terms),
    sp.MatMul: lambda *factors: functools.reduce(operator.mul, factors),
    sp.MatPow: lambda matrix, power: matrix ** int(power),
    sp.Inverse: lambda matrix, *_: mp.inverse(matrix),
    sp.Transpose: lambda matrix: matrix.T,
    sp.Adjoint: lambda matrix: matrix.H,
    sp.Identity: lambda size: mp.eye(int(size)),
    sp.ZeroMatrix: lambda rows, columns: mp.zeros(int(rows), int(columns)),
    sp.Trace: lambda matrix: mp.fsum(matrix[i, i] for i in range(matrix.rows)),
    sp.Determinant: mp.det,
    MatrixElement: lambda matrix, row, column: matrix[int(row), int(column)],
}


def evaluate(
    expression: sp.Expr, point: Point, largest_exponent: float = LARGEST_EXPONENT
) -> Value:
    """An mpmath number or matrix.

    `point` maps a Symbol to a number, an IndexedBase to nested lists, and a MatrixSymbol to an
    mpmath matrix. Raises OverflowError where an exponential exceeds exp(+-largest_exponent).
    """
    return Evaluation(point, largest_exponent).value(expression)


def to_mpmath(number: object) -> Number:
    """Any kind of number, rounded once at the working precision."""
    if isinstance(number, sp.Basic):
        return evaluate(number, {})
    if isinstance(number, Fraction):
        return mp.fdiv(number.numerator, number.denominator)
    return mp.mpmathify(number)


class Evaluation:
    """One walk over expressions at one point, remembering each part's value."""

    def __init__(self, point: Point, largest_exponent: float) -> None:
        self.point = point
        self.largest_exponent = largest_exponent
        self.known: dict[sp.Basic, Any] = {}

    def value(self, node: sp.Basic) -> Value:
        if isinstance(node, sp.MatrixBase):
            return mp.matrix([[self.value(entry) for entry in row] for row in node.tolist()])
        if node not in self.known:
            self.known[node] = self._compute(node)
        return self.known[node]

    def _compute(self, node: sp.Basic) -> Value:
        if isinstance(node, sp.MatrixSymbol):
            return mp.matrix(self._given(node))
        if isinstance(node, sp.Indexed):
            return self._element(node)
        if isinstance(node, sp.Symbol):
            return to_mpmath(self._given(node))
        if node.is_Atom:
            return _constant(node)
        if isinstance(node, sp.Sum | sp.Product) and not node.has(sp.oo, -sp.oo):
            return self._accumulate(node, node.limits)
        if isinstance(node, sp.Piecewise):
            return next((self.value(part) for part, when in node.args if self.value(when)), mp.nan)
        if node.func is sp.Pow:
            return self._power(self.value(node.base), self.value(node.exp))
        if node.func not in _OPERATIONS:
            return self._by_balls(node)
        arguments = [self.value(argument) for argument in node.args]
        self._check_size(node.func, arguments)
        if node.func in _ORDERED and any(isinstance(each, mp.mpc) for each in arguments):
            raise ValueError(f"{node.func.__name__} needs real arguments")
        return _OPERATIONS[node.func](*arguments)

    def _by_balls(self, node: sp.Basic) -> Value:
        """Integrals, limits, infinite sums and the rarer functions, rounded once."""
        point = self.point
        if isinstance(node, sp.Function) and all(isinstance(x, sp.Expr) for x in node.args):
            point = {sp.Dummy(): self.value(argument) for argument in node.args}
            if max(map(abs, point.values()), default=0) > LARGEST_EXPONENT:
                raise OverflowError(f"the argument of {node.func.__name__} is too large")
            node = node.func(*point, evaluate=False)
        (ball,) = narrow(lambda: enclose(node, point), mp.prec, 12 * mp.prec).entries
        return to_number(ball)

    def _given(self, variable: sp.Basic) -> Any:
        if variable not in self.point:
            raise CannotEvaluate(f"{variable} has no value")
        return self.point[variable]

    def _element(self, node: sp.Indexed) -> Value:
        entry = self._given(node.base)
        for index in node.indices:
            position = int(self.value(index))
            if not 0 <= position < len(entry):
                raise CannotEvaluate(f"an index of {node} is out of range")
            entry = entry[position]
        return to_mpmath(entry)

    def _accumulate(self, node: sp.Sum | sp.Product, limits: tuple[sp.Tuple, ...]) -> Value:
        if not limits:
            return self.value(node.function)
        index, first, last = limits[-1]
        if not (mp.isint(self.value(first)) and mp.isint(self.value(last))):
            raise CannotEvaluate(f"the range of {index} is not a finite range of integers")
        terms = [
            type(self)({**self.point, index: i}, self.largest_exponent)._accumulate(
                node, limits[:-1]
            )
            for i in range(int(self.value(first)), int(self.value(last)) + 1)
        ]
        return sum(terms) + mp.zero if isinstance(node, sp.Sum) else mp.fprod(terms)

    def _power(self, base: Value, exponent: Value) -> Value:
        if base and abs(exponent) > 100:
            self._check_size(sp.exp, [exponent * mp.log(base)])
        return mp.power(base, exponent)

    def _check_size(self, function: type, arguments: list[Value]) -> None:
        if function in _SPECIAL:
            limit = min(self.largest_exponent, _LARGEST_SPECIAL_ARGUMENT)
            too_large = max(map(abs, arguments)) > limit
        elif function in _HYPERBOLIC or function in _CIRCULAR:
            growth = arguments[0].real if function in _HYPERBOLIC else arguments[0].imag
            too_large = abs(growth) > self.largest_exponent or abs(arguments[0]) > LARGEST_EXPONENT
        else:
            return
        if too_large:
            raise OverflowError(f"the argument of {function.__name__} is too large")


def _constant(node: sp.Basic) -> Value:
    if isinstance(node, sp.Float):
        node = exact_decimals(node)
    if isinstance(node, sp.Rational):
        return mp.fdiv(node.p, node.q)
    if isinstance(node, sp.NumberSymbol):
        return node._to_mpmath(mp.prec)
    others = {sp.I: mp.j, sp.oo: mp.inf, -sp.oo: -mp.inf, sp.zoo: mp.nan, sp.nan: mp.nan}
    others |= {sp.true: True, sp.false: False}
    if node not in others:
        raise CannotEvaluate(f"{node} has no value")
    return others[node]
