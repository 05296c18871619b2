"""Transfer functions in s = d/dt, with their denominators kept in factors."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass

import sympy as sp
from flint import fmpq, fmpq_mat

from symnoise.symbolic.response.field import (
    Field,
    Ratio,
    coefficients,
    factored,
    from_coefficients,
    tidy,
)

s = sp.Dummy("s")

Factors = Counter[sp.Expr]  # irreducible polynomials in s, with their multiplicities
_Sparse = list[list[tuple[int, Ratio]]]  # each row's columns and entries


class Lag(sp.Function):
    """`Lag(tau)` stands for (1 - exp(-s tau)) / s, which is tau at s = 0.

    Writing a delay as 1 - s Lag(tau) leaves a free phase's pole at 0 as a plain factor s.
    """


def at_rest(expression: sp.Expr) -> sp.Expr:
    """The value at s = 0."""
    return expression.xreplace({s: 0, **{lag: lag.args[0] for lag in expression.atoms(Lag)}})


def product(factors: Factors) -> sp.Expr:
    return sp.Mul(*(factor**power for factor, power in factors.items()))


def powers_of_s(polynomial: sp.Expr) -> list[sp.Expr]:
    found = coefficients(polynomial, s)
    assert found is not None
    return found


def monic_factors(polynomial: sp.Expr) -> Factors:
    """Those that hold s. One that holds a delay is left as FLINT scales it."""
    field = Field([polynomial], roots=True)
    factors: Factors = Counter()
    for factor, power in field.factors(field(polynomial).top)[1]:
        if factor.has(Lag):
            factors[tidy(factor / _instant_leader(factor), s)] += power
        elif factor.has(s):
            factors[tidy(factor / powers_of_s(factor)[-1], s)] += power
    return factors


def _instant_leader(factor: sp.Expr) -> sp.Expr:
    return powers_of_s(factor.xreplace(dict.fromkeys(factor.atoms(Lag), 0)))[-1] or sp.S.One


@dataclass(frozen=True)
class Response:
    """A quantity is the sum over the sources of `numerators[k] / product(factors)` times each."""

    numerators: tuple[sp.Expr, ...]
    factors: Factors

    def in_lowest_terms(self) -> "Response":
        field = Field([*self.numerators, *self.factors, s], roots=True)
        row, factors = list(map(field, self.numerators)), self.factors.copy()
        for factor in self.factors.elements():
            divided = [entry / field(factor) for entry in row]
            if all(not field.polynomial(entry.bottom).has(s, Lag) for entry in divided):
                row, factors[factor] = divided, factors[factor] - 1
        if factors == self.factors:
            return self
        return Response(tuple(tidy(field.expression(entry), s) for entry in row), +factors)

    def to_sources(self, sources: Container[int]) -> "Response":
        only = (each if k in sources else sp.S.Zero for k, each in enumerate(self.numerators))
        return Response(tuple(only), self.factors).in_lowest_terms()

    def rate(self) -> "Response":
        """That of the time derivative."""
        faster = tuple(tidy(s * each, s) for each in self.numerators)
        return Response(faster, self.factors).in_lowest_terms()


@dataclass(frozen=True)
class Resolvent:
    """(s - jacobian)^-1, where the jacobian may hold delays."""

    jacobian: sp.ImmutableMatrix
    characteristic: tuple[sp.Expr, ...]  # the determinant's coefficients, from the highest power
    factors: Factors

    @staticmethod
    def of(jacobian: sp.MatrixBase) -> "Resolvent":
        found = _characteristic(jacobian)
        factors = monic_factors(from_coefficients(found[::-1], s))
        return Resolvent(sp.ImmutableMatrix(jacobian), tuple(found), factors)

    def response(
        self, gradient: Sequence[sp.Expr], inlet: sp.MatrixBase, direct: Sequence[sp.Expr]
    ) -> Response:
        """That of `gradient . x + direct . F`, where `dx/dt = jacobian x + inlet F`."""
        known = [*self.jacobian, *self.characteristic, *self.factors, s]
        field = Field([*known, *gradient, *inlet, *direct])
        jacobian, start = _sparse(self.jacobian, field), list(map(field, gradient))
        # Row by row, the coefficients of gradient * adjugate follow from Cayley and Hamilton.
        row, adjugate, bottom = start, start, field(1)
        for order, coefficient in enumerate(map(field, self.characteristic[1:]), 2):
            bottom = bottom * field(s) + coefficient
            if order <= len(start):
                turned = _times(row, jacobian, len(row), field)
                row = [a + coefficient * b for a, b in zip(turned, start, strict=True)]
                adjugate = [field(s) * a + b for a, b in zip(adjugate, row, strict=True)]
        through = _times(adjugate, _sparse(inlet, field), inlet.cols, field)
        numerators = (a + field(b) * bottom for a, b in zip(through, direct, strict=True))
        tidied = (tidy(field.polynomial(x.top) / field.polynomial(x.bottom), s) for x in numerators)
        return Response(tuple(tidied), self.factors).in_lowest_terms()


def hurwitz_minors(monic: Sequence[sp.Expr]) -> tuple[sp.Expr, ...]:
    """Expressions that are all positive exactly when every root has a negative real part."""
    degree, falling = len(monic) - 1, dict(enumerate(monic[::-1]))
    matrix = sp.Matrix(degree, degree, lambda row, column: falling.get(2 * column - row + 1, 0))
    minors = (_characteristic(-matrix[:size, :size])[-1] for size in range(1, degree))
    return (*map(factored, minors), monic[0])


def _sparse(matrix: sp.MatrixBase, field: Field) -> _Sparse:
    return [[(j, field(x)) for j, x in enumerate(row) if x != 0] for row in matrix.tolist()]


def _times(row: list[Ratio], matrix: _Sparse, columns: int, field: Field) -> list[Ratio]:
    result = [field(0)] * columns
    for weight, entries in zip(row, matrix, strict=True):
        for column, entry in entries if weight else ():
            result[column] += weight * entry
    return result


def _characteristic(jacobian: sp.MatrixBase) -> list[sp.Expr]:
    order = jacobian.rows
    if all(entry.is_Rational for entry in jacobian):
        numbers = fmpq_mat(order, order, [fmpq(entry.p, entry.q) for entry in jacobian])
        return [sp.Rational(int(c.p), int(c.q)) for c in numbers.charpoly().coeffs()[::-1]]
    field = Field(jacobian)
    matrix, found = _sparse(jacobian, field), [sp.S.One]
    rows = [[field(int(i == j)) for j in range(order)] for i in range(order)]
    for step in range(1, order + 1):  # the recursion of Faddeev and LeVerrier
        rows = [_times(row, matrix, order, field) for row in rows]
        coefficient = sum((rows[i][i] for i in range(order)), field(0)) / field(-step)
        for i in range(order):
            rows[i][i] += coefficient
        found.append(field.polynomial(coefficient.top) / field.polynomial(coefficient.bottom))
    return found
