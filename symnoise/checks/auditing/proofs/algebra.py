"""Sums over any number of sites, and the conjugates, transposes and integrals of what holds them.

Every symbol is real. A sum that linearity cannot simplify further becomes a symbol of its own.
"""

import itertools
from collections.abc import Callable, Iterator

import sympy as sp
from sympy.core.function import AppliedUndef

from symnoise.checks.auditing.proofs.free_algebra import CannotProve
from symnoise.checks.auditing.proofs.residues import integral_by_residues

SITES = sp.Symbol("sites", positive=True)
FREQUENCY = sp.Symbol("frequency of integration", real=True)
# An integral that is not carried out is this symbol times the even part of its integrand.
INTEGRAL = sp.Symbol("integral", real=True)
DELTA = sp.Symbol("delta(0)", real=True)

_TRANSPOSED = "^T"
_SYMMETRIC = ("R",)  # the modes' noises are independent, so their matrix is diagonal


class Site(sp.Symbol):
    """An index of the sites."""


_SUMMED = Site("summed")


def real_scalar(name: str, site: sp.Expr) -> sp.Expr:
    return sp.Function(name, real=True)(site)


def real_matrix(name: str, site: sp.Expr = sp.S.Zero) -> sp.Expr:
    """A matrix or a column, of any size."""
    return sp.Function(name, commutative=False)(site)


def complex_matrix(name: str) -> sp.Expr:
    """One that cannot be conjugated or transposed."""
    return sp.Symbol(name, commutative=False)


class Algebra:
    def __init__(self) -> None:
        self._symbols: dict[sp.Expr, sp.Symbol] = {}
        self._summands: dict[sp.Symbol, sp.Expr] = {}

    def sum_over(self, summand: sp.Expr, site: Site) -> sp.Expr:
        return sp.Add(*(self._sum_product(each, site) for each in _products(summand, site)))

    def conjugate(self, value: sp.Expr) -> sp.Expr:
        return self._map_leaves(value, lambda leaf: -leaf if leaf is sp.I else leaf)

    def transpose(self, value: sp.Expr) -> sp.Expr:
        return self._map_leaves(value, _transpose_leaf, reverse=True)

    def adjoint(self, value: sp.Expr) -> sp.Expr:
        return self.conjugate(self.transpose(value))

    def real_part(self, value: sp.Expr) -> sp.Expr:
        return (value + self.conjugate(value)) / 2

    def imaginary_part(self, value: sp.Expr) -> sp.Expr:
        return (value - self.conjugate(value)) / (2 * sp.I)

    def integral(self, integrand: sp.Expr) -> sp.Expr:
        """The principal value over every FREQUENCY."""
        if integrand.has(INTEGRAL):
            raise CannotProve("one integral is inside another")
        if integrand.free_symbols.isdisjoint(self._summands):
            return integral_by_residues(integrand, FREQUENCY)
        mirrored = self._map_leaves(integrand, lambda leaf: -leaf if leaf == FREQUENCY else leaf)
        return INTEGRAL * (integrand + mirrored) / 2

    def require_explicit(self, value: sp.Expr) -> sp.Expr:
        """A sum's symbol hides what it depends on, so it cannot be passed to SymPy's calculus."""
        if value.has(INTEGRAL) or not value.free_symbols.isdisjoint(self._summands):
            raise CannotProve("the expression is not explicit")
        return value

    def _sum_product(self, product: sp.Expr, site: Site) -> sp.Expr:
        scalars, matrices = product.args_cnc()
        places = [place for place, factor in enumerate(matrices) if factor.has(site)]
        first, last = (places[0], places[-1] + 1) if places else (0, 0)
        inner = sp.Mul(*(each for each in scalars if each.has(site)), *matrices[first:last])
        if inner.atoms(Site) - {site}:
            raise CannotProve("the sums over two sites do not separate")
        outer = (each for each in scalars if not each.has(site))
        total = self._name_sum(inner.xreplace({site: _SUMMED}))
        return sp.Mul(*outer, *matrices[:first], total, *matrices[last:])

    def _name_sum(self, summand: sp.Expr) -> sp.Expr:
        if summand == 1:
            return SITES
        if summand not in self._symbols:
            symbol = sp.Symbol(f"sum {len(self._symbols)}", commutative=summand.is_commutative)
            self._symbols[summand], self._summands[symbol] = symbol, summand
        return self._symbols[summand]

    def _map_leaves(
        self, value: sp.Expr, change: Callable[[sp.Expr], sp.Expr], *, reverse: bool = False
    ) -> sp.Expr:
        if value in self._summands:
            summand = self._map_leaves(self._summands[value], change, reverse=reverse)
            return self.sum_over(summand, _SUMMED)
        if value.is_Symbol and not value.is_commutative:
            raise CannotProve("the matrix is not real")
        if value.is_Pow and not (value.exp.is_Integer or value.base.is_positive):
            raise CannotProve("a root need not be real")
        if not value.args or isinstance(value, AppliedUndef):
            return change(value)
        parts = [self._map_leaves(each, change, reverse=reverse) for each in value.args]
        return value.func(*(reversed(parts) if reverse and value.is_Mul else parts))


def _transpose_leaf(leaf: sp.Expr) -> sp.Expr:
    if leaf.is_commutative or leaf.func.__name__ in _SYMMETRIC:
        return leaf
    name = leaf.func.__name__
    other = name.removesuffix(_TRANSPOSED) if name.endswith(_TRANSPOSED) else name + _TRANSPOSED
    return real_matrix(other, *leaf.args)


def _products(value: sp.Expr, site: Site) -> Iterator[sp.Expr]:
    """The terms, with the sums that hold the site multiplied out, except in denominators."""
    if value.is_Add and value.has(site):
        for term in value.args:
            yield from _products(term, site)
    elif value.is_Mul:
        choices = itertools.product(*(_products(factor, site) for factor in value.args))
        yield from (sp.Mul(*choice) for choice in choices)
    else:
        yield value
