"""From a paper's notation to the steps of a `Formula`, from which code is generated."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import sympy as sp

from symnoise.checks.notation import terms as n
from symnoise.checks.notation.sums import factors_of, narrowed
from symnoise.checks.notation.typeset import plain
from symnoise.symbolic.formula import Eigensystem, Step
from symnoise.theory.symbols import M, N, j, mu, nu

_SCALAR: dict[type, Callable[..., Any]] = {
    n.Plus: sp.Add,
    n.Minus: lambda value: -value,
    n.Times: sp.Mul,
    n.Fraction: lambda top, bottom: top / bottom,
    n.Power: sp.Pow,
    n.Sqrt: sp.sqrt,
    n.Exp: sp.exp,
    n.Cos: sp.cos,
    n.Sin: sp.sin,
    n.Coth: lambda value: 1 / sp.tanh(value),
    n.Re: lambda value: sp.re(value, evaluate=False),
    n.Im: lambda value: sp.im(value, evaluate=False),
    n.Conjugate: sp.conjugate,
    n.AbsSquared: lambda value: sp.Abs(value, evaluate=False) ** 2,
}


class Lowering:
    """Collects in `steps` whatever the terms that it is given need.

    `leaves` maps a term to its value, or a quantity's type to a function of its arguments. A
    matrix's function also takes the row and column. `definitions` maps a quantity's type to
    (the name of its step, its parameters, its term). `in_entry(row, column)` gives the leaves
    that depend on which entry of a matrix they multiply.
    """

    def __init__(
        self,
        leaves: Mapping[Any, Any],
        definitions: Mapping[type, tuple[Any, tuple[Any, ...], Any]],
        in_entry: Callable[[Any, Any], Mapping[Any, Any]] = lambda _row, _column: {},
    ) -> None:
        self.leaves, self.definitions, self.in_entry = leaves, definitions, in_entry
        self.steps: list[Step | Eigensystem] = []
        self._stored: dict[Any, Any] = {}
        self._numbers = itertools.count(1)

    def scalar(self, term: sp.Expr, local: Mapping[Any, Any] | None = None) -> sp.Expr:
        local = local or {}
        for known in (local, self.leaves):
            if term in known:
                return known[term]
        if not isinstance(term, n.Term):
            return term
        if isinstance(term, n.Entry):
            return self.entry(term.args[0], *(self.scalar(each, local) for each in term.args[1:]))
        if isinstance(term, n.Quantity):
            return self._quantity(term, [self.scalar(each, local) for each in term.args], local)
        if isinstance(term, n.Sum | n.OverSpace):
            return self._sum(term, self.scalar(term.args[0], local))
        return _SCALAR[type(term)](*(self.scalar(each, local) for each in term.args))

    def entry(self, term: sp.Expr, row: sp.Expr, column: sp.Expr) -> sp.Expr:
        term = narrowed(term) if isinstance(term, n.Sum) else term
        if isinstance(term, n.Quantity):
            return self._quantity(term, [*map(self.scalar, term.args), row, column], {})
        if isinstance(term, n.Sum | n.OverSpace):
            return self._sum(term, self.entry(term.args[0], row, column))
        if isinstance(term, n.Dagger | n.Transposed):
            mirrored = self.entry(term.args[0], column, row)
            return sp.conjugate(mirrored) if isinstance(term, n.Dagger) else mirrored
        if isinstance(term, n.Power):
            return self._inverse(term)[row, column]
        if isinstance(term, n.Times | n.Fraction):
            return self._product(factors_of(term), row, column)
        return _SCALAR[type(term)](*(self.entry(each, row, column) for each in term.args))

    def matrix(self, name: str, term: sp.Expr) -> sp.MatrixSymbol:
        """A step that holds a matrix with no free index."""
        if term not in self._stored:
            self._stored[term] = stored = sp.MatrixSymbol(name, M, M)
            self.steps.append(Step(stored[mu, nu], self.entry(term, mu, nu), _description(term)))
        return self._stored[term]

    def defined(self, quantity: n.Quantity | type[n.Quantity]) -> sp.Expr:
        """The value that a defined quantity's step holds."""
        kind: Any = quantity if isinstance(quantity, type) else type(quantity)
        if kind not in self._stored:
            name, parameters, term = self.definitions[kind]
            indices = [*map(self.scalar, parameters)]
            if kind.matrix and not indices:
                self._stored[kind] = self.matrix(name, term)
            else:
                self._stored[kind] = self._step(name, parameters, term, "")
        return self._stored[kind]

    def _quantity(
        self, term: sp.Expr, arguments: list[sp.Expr], local: Mapping[Any, Any]
    ) -> sp.Expr:
        kind = type(term)
        if kind in self.leaves:
            return self.leaves[kind](*arguments)
        if kind in self.definitions:
            return self.defined(kind)[tuple(arguments)] if arguments else self.defined(kind)
        meaning = kind.means(*term.args)
        return self.entry(meaning, *arguments[-2:]) if kind.matrix else self.scalar(meaning, local)

    def _step(
        self, name: str, indices: Sequence[sp.Expr], term: sp.Expr, description: str
    ) -> sp.Expr:
        entry = (mu, nu) if n.is_matrix(term) else ()
        value = self.entry(term, mu, nu) if entry else self.scalar(term)
        shape = (*map(_length, indices), *(M for _ in entry))
        places = (*map(self.scalar, indices), *entry)
        stored = sp.IndexedBase(name, shape) if shape else sp.Symbol(name, real=True)
        self.steps.append(Step(stored[places] if shape else stored, value, description))
        return stored

    def _sum(self, term: sp.Expr, summand: sp.Expr) -> sp.Expr:
        index = term.args[1]
        weight = self.leaves.get(n.OverSpace, 1) if isinstance(term, n.OverSpace) else 1
        return sp.Sum(weight * summand, (self.scalar(index), 0, _length(index) - 1))

    def _product(self, factors: list[sp.Expr], row: sp.Expr, column: sp.Expr) -> sp.Expr:
        local = self.in_entry(row, column)
        scalar = sp.Mul(*(self.scalar(each, local) for each in factors if not n.is_matrix(each)))
        *first, last = filter(n.is_matrix, factors)
        if not first:
            return scalar * self.entry(last, row, column)
        left = self._factor(n.Times(*first) if len(first) > 1 else first[0], row, j)
        return scalar * sp.Sum(left * self._factor(last, j, column), (j, 0, M - 1))

    def _factor(self, term: sp.Expr, row: sp.Expr, column: sp.Expr) -> sp.Expr:
        """An entry of a factor, stored first unless it is simple, so that no sum is repeated."""
        if not term.has(n.Times, n.Sum, n.OverSpace, n.Plus) or isinstance(term, n.Power):
            return self.entry(term, row, column)
        indices = n.free_indices(term)
        if not indices:
            return self.matrix(f"factor_{next(self._numbers)}", term)[row, column]
        if term not in self._stored:
            name = f"factor_{next(self._numbers)}"
            self._stored[term] = self._step(name, indices, term, _description(term))
        return self._stored[term][(*map(self.scalar, indices), row, column)]

    def _inverse(self, term: sp.Expr) -> sp.MatrixSymbol:
        if term not in self._stored:
            number = next(self._numbers)
            base = self.matrix(f"factor_{number}", term.args[0])
            self._stored[term] = sp.MatrixSymbol(f"inverse_{number}", M, M)
            self.steps.append(Step(self._stored[term], base ** term.args[1]))
        return self._stored[term]


def _length(index: sp.Expr) -> sp.Symbol:
    return {"sites": N, "modes": M}[index.span]


def _description(term: sp.Expr) -> str:
    text = plain(term)
    return text if len(text) <= 80 else ""
