"""Rational functions of s = d/dt, with their denominators kept in factors."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp

from symnoise.symbolic.roots import roots_of
from symnoise.symbolic.spectral import principal_part, simple_residue

s = sp.Dummy("s")

_LONGEST_TO_FACTOR = 150
_MOST_SYMBOLS_TO_FACTOR = 10

Factors = Counter[sp.Expr]  # irreducible polynomials in s, with their multiplicities


def product(factors: Factors) -> sp.Expr:
    return sp.Mul(*(factor**power for factor, power in factors.items()))


def factored(expression: sp.Expr) -> sp.Expr:
    """In factors, unless it has so many symbols and terms that finding them would take long."""
    is_long = sum(1 for _ in sp.preorder_traversal(expression)) > _LONGEST_TO_FACTOR
    if is_long and len(expression.free_symbols) > _MOST_SYMBOLS_TO_FACTOR:
        return expression
    return sp.factor(expression)


def tidy(polynomial: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """By powers of the variable, each coefficient in factors."""
    terms = sp.collect(sp.expand_mul(sp.expand_multinomial(polynomial)), variable, evaluate=False)
    return sp.Add(*(power * factored(coefficient) for power, coefficient in terms.items()))


@dataclass(frozen=True)
class Resolvent:
    """(s - jacobian)^-1 = adjugate / product(factors)."""

    adjugate: sp.Matrix
    factors: Factors

    @staticmethod
    def of(jacobian: sp.MatrixBase) -> "Resolvent":
        one = sp.eye(jacobian.rows)
        coefficients, term, adjugate = [sp.S.One], one, one
        for order in range(1, jacobian.rows + 1):  # the recursion of Faddeev and LeVerrier
            term = jacobian * term
            coefficients.append(sp.expand(-term.trace() / order))
            term = (term + coefficients[-1] * one).expand()
            adjugate = s * adjugate + term if order < jacobian.rows else adjugate
        characteristic = sum(c * s**n for n, c in enumerate(reversed(coefficients)))
        factors: Factors = Counter()
        for part in sp.Mul.make_args(sp.factor(characteristic)):
            base, power = part.as_base_exp()
            if base.has(s):
                factors[tidy(base / sp.LC(base, s), s)] += int(power)
        return Resolvent(adjugate, factors)

    def response(self, gradient: sp.MatrixBase, noise: sp.MatrixBase) -> "Response":
        """That of `gradient . x` to each noise that is not zero, in lowest terms."""
        row = [
            tidy(entry, s) if noise[j, j] != 0 else sp.S.Zero
            for j, entry in enumerate(gradient * self.adjugate)
        ]
        factors = self.factors.copy()
        for factor in self.factors.elements():
            divided = [sp.div(entry, factor, s) for entry in row]
            if all(remainder == 0 or sp.cancel(remainder) == 0 for _, remainder in divided):
                row, factors[factor] = [tidy(part, s) for part, _ in divided], factors[factor] - 1
        return Response(sp.Matrix([row]), +factors)


@dataclass(frozen=True)
class Response:
    numerators: sp.Matrix
    factors: Factors


@dataclass(frozen=True)
class Density:
    """numerator(s) / (later(s) earlier(-s)), where the factors of `later` give decay in time."""

    numerator: sp.Expr
    later: Factors
    earlier: Factors

    @staticmethod
    def of(x: Response, y: Response, noise: sp.MatrixBase) -> "Density":
        (numerator,) = x.numerators * noise * y.numerators.subs(s, -s).T
        return Density(tidy(numerator, s), x.factors, y.factors)

    def at_frequency(self, omega: sp.Symbol) -> sp.Expr:
        """A factor that both sides share becomes a sum of two squares, which cannot cancel."""
        shared = self.later & self.earlier
        denominator = product(self.later - shared) * product(self.earlier - shared).subs(s, -s)
        for factor, power in shared.items():
            even, odd = (tidy(factor + sign * factor.subs(s, -s), s) / 2 for sign in (1, -1))
            squares = even**2 - sp.factor_terms(odd) ** 2
            denominator *= squares**power
        return (sp.factor_terms(self.numerator) / denominator).subs(s, sp.I * omega)

    def drift(self) -> sp.Expr:
        """The limit of omega^2 times the density, at zero frequency."""
        if not (self.later[s] and self.earlier[s]):
            return sp.S.Zero
        rest = product(self.later - Counter([s])) * product(self.earlier - Counter([s]))
        return factored((self.numerator / rest).subs(s, 0))

    def residue(self, factor: sp.Expr, pole: sp.Expr, weight: sp.Expr = sp.S.One) -> sp.Expr:
        """That of the density times `weight`, at a root of one factor."""
        order = self.later[factor]
        regular = self.numerator * weight / self._without(factor)
        if order <= 1:
            return order * simple_residue(regular, factor, s, pole)
        root = sp.Dummy("root")
        cofactor = sp.cancel((factor - factor.subs(s, root)) / (s - root))
        derivative = (regular / cofactor**order).diff(s, order - 1) / sp.factorial(order - 1)
        return derivative.subs(s, root).subs(root, pole)

    def decaying(self, t: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
        """The residues of the density times exp(s t) in the left half plane.

        Each function of time maps to its coefficient.
        """
        return dict(term for factor in self.later if factor != s for term in self._terms(factor, t))

    def _without(self, factor: sp.Expr) -> sp.Expr:
        others = Counter({other: power for other, power in self.later.items() if other != factor})
        return product(others) * product(self.earlier).subs(s, -s)

    def _terms(self, factor: sp.Expr, t: sp.Symbol) -> Iterator[tuple[sp.Expr, sp.Expr]]:
        polynomial, order = sp.Poly(factor, s), self.later[factor]
        if polynomial.degree() == 2 and order == 1:
            _, friction, stiffness = map(sp.factor, polynomial.all_coeffs())
            if not (stiffness - friction**2 / 4).is_negative:
                rate, decay = sp.sqrt(stiffness - friction**2 / 4), sp.exp(-friction * t / 2)
                waves = (decay * sp.cos(rate * t), decay * sp.sin(rate * t) / rate)
                yield from zip(waves, self._ringing(factor, friction / 2, stiffness), strict=True)
                return
        for pole in roots_of(polynomial):
            for n in range(order):  # the Taylor series of exp(s t) about the pole
                weight = (s - pole) ** n / sp.factorial(n)
                yield t**n * sp.exp(pole * t), self.residue(factor, pole, weight)

    def _ringing(self, factor: sp.Expr, decay: sp.Expr, stiffness: sp.Expr) -> list[sp.Expr]:
        """The coefficients of a pair of poles' cos(rate t) and sin(rate t) / rate."""
        # Partial fractions are found for general coefficients, where the algebra is small.
        general = sp.symbols("top_1 top_0 bottom_1 bottom_0 decay stiffness", cls=sp.Dummy)
        quadratic = s**2 + 2 * general[4] * s + general[5]
        ratio = (general[0] * s + general[1]) / (general[2] * s + general[3])
        part = principal_part(ratio / quadratic, s, quadratic)
        top, bottom = (
            sp.Poly(sp.rem(each, factor, s), s) for each in (self.numerator, self._without(factor))
        )
        actual = (top.nth(1), top.nth(0), bottom.nth(1), bottom.nth(0), decay, stiffness)
        return [
            sp.factor(value).xreplace(dict(zip(general, actual, strict=True)))
            for value in (part.diff(s), part.subs(s, -general[4]))
        ]
