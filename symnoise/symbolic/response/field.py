"""Rational functions of many symbols in FLINT, which factors at once what SymPy takes minutes on.

Whatever is not a sum, product or whole power, such as log(x) or sqrt(x), counts as a symbol.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import sympy as sp
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx
from sympy.core.mul import _keep_coeff

# FLINT cannot be interrupted, so no one call may take long.
_MOST_PRODUCTS = 4_000_000
_MOST_TERMS = 20_000


class TooLong(ArithmeticError):
    """The algebra has outgrown what anyone could read."""


def _times(first: fmpq_mpoly, second: fmpq_mpoly) -> fmpq_mpoly:
    if len(first) * len(second) > _MOST_PRODUCTS or len(result := first * second) > _MOST_TERMS:
        raise TooLong
    return result


@dataclass(frozen=True, slots=True)
class Ratio:
    """In lowest terms."""

    top: fmpq_mpoly
    bottom: fmpq_mpoly

    @staticmethod
    def reduced(top: fmpq_mpoly, bottom: fmpq_mpoly) -> "Ratio":
        if bottom.is_one():
            return Ratio(top, bottom)
        if bottom.is_zero():
            raise ZeroDivisionError
        common = top.gcd(bottom)
        common *= bottom.leading_coefficient() / common.leading_coefficient()
        return Ratio(top / common, bottom / common)

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom)

    def __add__(self, other: "Ratio") -> "Ratio":
        if self.bottom == other.bottom:
            return Ratio.reduced(self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        top = _times(self.top, theirs) + _times(other.top, mine)
        return Ratio.reduced(top, _times(self.bottom, theirs))

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio") -> "Ratio":
        return Ratio.reduced(_times(self.top, other.top), _times(self.bottom, other.bottom))

    def __truediv__(self, other: "Ratio") -> "Ratio":
        return self * Ratio(other.bottom, other.top)


class Field:
    """The rational functions in which some expressions lie.

    With `roots`, a symbol whose root occurs is taken as that root's power, so that
    s^2 + 2 sqrt(k) s + k is seen to be a square.
    """

    def __init__(self, expressions: Iterable[sp.Expr], *, roots: bool = False) -> None:
        leaves = {leaf for each in expressions for leaf in _leaves(sp.S(each))}
        self._orders: dict[sp.Expr, int] = {}
        for base, order in leaves:
            if order > 1 or base in self._orders or not (roots and base.is_Symbol):
                self._orders[base] = math.lcm(order, self._orders.get(base, 1))
        self._roots = roots
        found = {self._generator(base, order) for base, order in leaves}
        self._keys = sorted(found, key=lambda key: (sp.default_sort_key(key[0]), key[1]))
        self.generators = [base ** sp.Rational(1, order) for base, order in self._keys]
        self._ring = fmpq_mpoly_ctx.get(("x", max(1, len(found))), "lex")
        self._variables = dict(zip(self._keys, self._ring.gens(), strict=False))
        self._one = self._ring.constant(1)
        self._known: dict[sp.Expr, Ratio] = {}

    def _generator(self, base: sp.Expr, order: int) -> tuple[sp.Expr, int]:
        if order > 1 or (self._roots and base.is_Symbol):
            return base, self._orders.get(base, 1)
        return base, 1

    def __call__(self, expression: sp.Expr | int) -> Ratio:
        node = sp.S(expression)
        if node not in self._known:
            self._known[node] = self._convert(node)
        return self._known[node]

    def _convert(self, node: sp.Expr) -> Ratio:
        if node.is_Rational:
            return Ratio(self._ring.constant(fmpq(node.p, node.q)), self._one)
        if node.is_Add or node.is_Mul:
            total, *rest = map(self, node.args)
            for part in rest:
                total = total + part if node.is_Add else total * part
            return total
        if node.is_Pow and node.exp.is_Integer:
            base, power = self(node.base), int(node.exp)
        else:
            ((root, order),) = _leaves(node)
            key = self._generator(root, order)
            base = Ratio(self._variables[key], self._one)
            power = key[1] // order * (node.exp.p if order > 1 and node.is_Pow else 1)
        total = self(1)
        for _ in range(abs(power)):
            total = total * base if power > 0 else total / base
        return total

    def polynomial(self, polynomial: fmpq_mpoly) -> sp.Expr:
        terms = (
            sp.Mul(
                _rational(coefficient),
                *(x ** int(n) for x, n in zip(self.generators, powers, strict=False) if n),
            )
            for powers, coefficient in polynomial.terms()
        )
        return sp.Add(*terms)

    def factors(self, polynomial: fmpq_mpoly) -> tuple[sp.Expr, list[tuple[sp.Expr, int]]]:
        """A number, and the irreducible factors with their powers."""
        number, factors = polynomial.factor()
        return _rational(number), [(self.polynomial(x), int(power)) for x, power in factors]

    def expression(self, ratio: Ratio) -> sp.Expr:
        """In factors, with a minus sign taken into a difference."""
        if ratio.top.is_constant() and ratio.bottom.is_one():
            return self.polynomial(ratio.top)
        simple = Ratio.reduced(*map(self._without_squared_sines, (ratio.top, ratio.bottom)))
        (top, above), (bottom, below) = self.factors(simple.top), self.factors(simple.bottom)
        number, factors = top / bottom, above + [(x, -power) for x, power in below]
        for place, (factor, power) in enumerate(factors):
            signs = {term.as_coeff_Mul()[0] > 0 for term in sp.Add.make_args(factor)}
            if number < 0 and power % 2 and len(signs) == 2:
                number, factors[place] = -number, (-factor, power)
        return _keep_coeff(number, sp.Mul(*(factor**power for factor, power in factors)))

    def _without_squared_sines(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        for (base, _), sine in self._variables.items():
            if isinstance(base, sp.sin) and (key := (sp.cos(base.args[0]), 1)) in self._variables:
                reduced = polynomial % (sine**2 + self._variables[key] ** 2 - 1)
                polynomial = reduced if len(reduced) < len(polynomial) else polynomial
        return polynomial

    def has_whole_roots(self, ratio: Ratio) -> bool:
        """Whether a root is raised so far that it is none: more may then cancel."""
        degrees = map(max, ratio.top.degrees(), ratio.bottom.degrees())
        return any(1 < order <= n for (_, order), n in zip(self._keys, degrees, strict=False))

    def by_powers(self, ratio: Ratio, variable: sp.Symbol) -> list[Ratio] | None:
        """The coefficients from the constant term up. None if it is not a polynomial."""
        if (variable, 1) not in self._variables:
            return [ratio]
        place = self._keys.index((variable, 1))
        if ratio.bottom.degrees()[place]:
            return None
        groups: list[dict[tuple[int, ...], fmpq]] = [{}]
        for powers, coefficient in ratio.top.terms():
            groups += [{} for _ in range(powers[place] + 1 - len(groups))]
            groups[powers[place]][(*powers[:place], 0, *powers[place + 1 :])] = coefficient
        return [Ratio.reduced(self._ring.from_dict(terms), ratio.bottom) for terms in groups]


def _rational(number: fmpq) -> sp.Rational:
    return sp.Rational(int(number.p), int(number.q))


def _leaves(node: sp.Expr) -> Iterator[tuple[sp.Expr, int]]:
    """Each as a base and the order of its root."""
    if node.is_Add or node.is_Mul:
        for argument in node.args:
            yield from _leaves(argument)
    elif node.is_Pow and node.exp.is_Integer:
        yield from _leaves(node.base)
    elif node.is_Pow and node.exp.is_Rational:
        yield node.base, node.exp.q
    elif node is sp.I:
        yield sp.S.NegativeOne, 2
    elif not node.is_Rational:
        yield node, 1


def factored(expression: sp.Expr, most_terms: int = 3000) -> sp.Expr:
    """Over one denominator and in factors, unless that takes too many terms."""
    for _ in range(3):
        field = Field([expression])
        try:
            ratio = field(expression)
        except TooLong:
            return expression
        except ZeroDivisionError:
            return sp.zoo
        if len(ratio.top) + len(ratio.bottom) > most_terms:
            return expression
        if not field.has_whole_roots(ratio):
            break
        expression = field.polynomial(ratio.top) / field.polynomial(ratio.bottom)
    return field.expression(ratio)


def coefficients(polynomial: sp.Expr, variable: sp.Symbol) -> list[sp.Expr] | None:
    """Each in factors, from the constant term up. None if it is not a polynomial."""
    field = Field([polynomial])
    if any(each != variable and each.has(variable) for each in field.generators):
        return None
    parts = field.by_powers(field(polynomial), variable)
    if parts is None:
        return None
    found = [
        factored(field.expression(part)) if field.has_whole_roots(part) else field.expression(part)
        for part in parts
    ]
    while len(found) > 1 and found[-1] == 0:
        found.pop()
    return found


def from_coefficients(found: Iterable[sp.Expr], variable: sp.Expr) -> sp.Expr:
    return sp.Add(*(each * variable**power for power, each in enumerate(found)))


def tidy(polynomial: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """By powers of the variable, each coefficient in factors."""
    found = coefficients(polynomial, variable)
    return factored(polynomial) if found is None else from_coefficients(found, variable)


def size(expression: sp.Basic) -> int:
    """How many symbols, numbers and operations it takes to write."""
    return sum(1 for _ in sp.preorder_traversal(expression))


def solve_linear(rows: list[list[Ratio]]) -> Ratio:
    """The last unknown of an augmented system, by elimination."""
    for column in range(len(rows) - 1):
        pivot = min((row for row in rows if row[column]), key=lambda row: len(row[column].top))
        rows = [
            [a - row[column] / pivot[column] * b for a, b in zip(row, pivot, strict=True)]
            if row[column]
            else row
            for row in rows
            if row is not pivot
        ]
    return rows[0][-1] / rows[0][-2]
