"""A statement's two sides as expressions of the algebra, and the proof that they are equal."""

import functools
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import sympy as sp

from symnoise.checks.auditing.line import Statement
from symnoise.checks.auditing.proofs import algebra
from symnoise.checks.auditing.proofs.derived import Bindings, Derivation
from symnoise.checks.auditing.proofs.free_algebra import CannotProve, vanishes
from symnoise.checks.notation import terms as n
from symnoise.checks.notation.evaluation import Reading
from symnoise.checks.notation.sums import narrowed

# The type of a quantity -> its expression, from the derivation and the quantity's arguments.
Meanings = Mapping[type, Callable[..., sp.Expr]]

_SCALAR: dict[type, Callable[..., sp.Expr]] = {n.Exp: sp.exp, n.Cos: sp.cos, n.Sin: sp.sin}
_ARITHMETIC: dict[type, Callable[..., sp.Expr]] = {
    n.Plus: lambda *terms: functools.reduce(operator.add, terms),
    n.Minus: operator.neg,
    n.Times: lambda *factors: functools.reduce(operator.mul, factors),
    n.Fraction: operator.truediv,
    n.Power: sp.Pow,
    n.Sqrt: sp.sqrt,
    n.Blocks: lambda *blocks: sp.ImmutableMatrix(2, 2, blocks),
}
_PARAMETERS = tuple(n.constant(f"argument {number}") for number in range(3))


def proves(statement: Statement, reading: Reading, meanings: Meanings, multimode: bool) -> bool:
    """False says only that no proof was found.

    An identity that holds for any values of the symbols needs none of their definitions, so it is
    also tried without them.
    """
    readings = (
        [Reading({}, reading.factors, reading.unit_volume), reading]
        if reading.definitions
        else [reading]
    )
    for each in readings:
        withheld = reading.definitions.keys() - each.definitions.keys()
        try:
            if _Translation(Derivation(multimode), each, meanings, withheld).equates(statement):
                return True
        except CannotProve:
            continue
    return False


@dataclass(frozen=True)
class _Translation:
    derivation: Derivation
    reading: Reading
    meanings: Meanings
    withheld: set[type]  # defined by the paper, so that only a free symbol can stand for them

    def equates(self, statement: Statement) -> bool:
        left, right = statement.left, self.value(statement.right, {})
        if isinstance(right, sp.MatrixBase) and isinstance(left, n.Power) and left.args[1] == -1:
            return _is_inverse(self.value(left.args[0], {}), right)
        if isinstance(right, sp.MatrixBase):
            raise CannotProve("only the inverse of a block matrix is known to the algebra")
        difference = self.value(left, {}) - right
        if _integrals_multiplied(difference) > 1:
            raise CannotProve("the statement is not linear in its integrals")
        return vanishes(difference)

    def value(self, term: sp.Expr, bound: Bindings) -> sp.Expr:
        if term in bound:
            return bound[term]
        if isinstance(term, n.Quantity):
            return self._quantity(term, bound)
        if not isinstance(term, n.Term):
            return term
        if isinstance(term, n.Sum | n.OverSpace):
            return self._sum(term, bound)
        if isinstance(term, n.OverFrequency):
            return self._integral(term, bound)
        if isinstance(term, n.Limit):
            small = sp.Dummy("small", positive=True)
            inner = self.value(term.args[0], {**bound, term.args[1]: small})
            return sp.limit(self.derivation.require_explicit(inner), small, 0)
        return self._operation(type(term))(*(self.value(each, bound) for each in term.args))

    def _operation(self, kind: type) -> Callable[..., sp.Expr]:
        derivation = self.derivation
        operations: dict[type, Callable[..., sp.Expr]] = {
            n.Re: derivation.real_part,
            n.Im: derivation.imaginary_part,
            n.Conjugate: derivation.conjugate,
            n.Transposed: derivation.transpose,
            n.Dagger: derivation.adjoint,
            n.Symmetric: lambda value: (value + derivation.transpose(value)) / 2,
            n.AbsSquared: lambda value: value * derivation.conjugate(value),
        }
        operations |= _ARITHMETIC | _SCALAR
        if kind not in operations:
            raise CannotProve(f"{kind.__name__} is not known to the algebra")
        return operations[kind]

    @property
    def _site_volume(self) -> sp.Expr:
        return 1 / algebra.SITES if self.reading.unit_volume else sp.S.One

    def _quantity(self, quantity: n.Quantity, bound: Bindings) -> sp.Expr:
        kind = type(quantity)
        if kind.span == "sites":
            return algebra.Site(kind.latex)
        arguments = [self.value(each, bound) for each in quantity.args]
        if kind in self.reading.definitions:
            parameters, term = self.reading.definitions[kind]
            return self.value(term, dict(zip(parameters, arguments, strict=True)))
        if kind.means:
            parameters = _PARAMETERS[: len(arguments)]
            return self.value(
                kind.means(*parameters), dict(zip(parameters, arguments, strict=True))
            )
        if kind not in self.meanings:
            raise CannotProve(f"{kind.latex} is not known to the algebra")
        value = self.meanings[kind](self.derivation, *arguments)
        if kind in self.withheld and not value.is_Dummy:
            raise CannotProve(f"{kind.latex} needs its definition")
        if not kind.matrix and not value.is_commutative:
            raise CannotProve(f"{kind.latex} is one entry of a matrix")
        factor = sp.Rational(self.reading.factors.get(kind, 1))
        return value * factor * self._site_volume ** sp.Rational(kind.powers[2])

    def _sum(self, term: sp.Expr, bound: Bindings) -> sp.Expr:
        if isinstance(term, n.Sum) and not isinstance(term := narrowed(term), n.Sum):
            return self.value(term, bound)
        summand, index = term.args
        if index.span != "sites":
            raise CannotProve("sums over modes are not known to the algebra")
        site = algebra.Site(f"{index.latex} {len(bound)}")
        total = self.derivation.sum_over(self.value(summand, {**bound, index: site}), site)
        return total * self._site_volume if isinstance(term, n.OverSpace) else total

    def _integral(self, term: sp.Expr, bound: Bindings) -> sp.Expr:
        """A second integral uses up a delta function of the two frequencies."""
        integrand, frequency = term.args
        bound, used_up = {**bound, frequency: algebra.FREQUENCY}, sp.S.One
        if isinstance(integrand, n.OverFrequency):
            integrand, second = integrand.args
            bound, used_up = {**bound, second: algebra.FREQUENCY}, algebra.DELTA
        return self.derivation.integral(self.value(integrand, bound) / used_up)


def _is_inverse(matrix: sp.MatrixBase, inverse: sp.MatrixBase) -> bool:
    places = range(matrix.rows)
    return all(
        vanishes(
            sp.Add(*(matrix[row, k] * inverse[k, column] for k in places), -int(row == column))
        )
        for row in places
        for column in places
    )


def _integrals_multiplied(value: sp.Expr) -> float:
    """The degree in the integrals that are not carried out, or infinity if it has none."""
    if not value.has(algebra.INTEGRAL):
        return 0
    if value == algebra.INTEGRAL:
        return 1
    degrees = list(map(_integrals_multiplied, value.args))
    if value.is_Add:
        return max(degrees)
    return sum(degrees) if value.is_Mul else float("inf")
