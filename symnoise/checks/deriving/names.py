"""The symbols of a derivation: what each stands for, and its value at the model's numbers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import IntEnum

import sympy as sp

from symnoise.symbolic.response.field import factored, size
from symnoise.theory.own_model.closed_form import value_of

_LONGEST_TO_EXPAND = 450
_LONGEST_FACTOR = 12


class Depth(IntEnum):
    """A symbol is written in those of greater depth, and in the parameters."""

    RESULT = 0
    COEFFICIENT = 1
    STEADY = 2
    AMPLITUDE = 3


@dataclass(frozen=True)
class Definition:
    value: sp.Expr
    depth: Depth
    meaning: str


class Names:
    def __init__(self, taken: Iterable[str], numbers: Mapping[sp.Symbol, sp.Expr]) -> None:
        self._taken = set(taken)
        self.numbers = {symbol: value.n(40) for symbol, value in numbers.items()}
        self.definitions: dict[sp.Symbol, Definition] = {}

    def new(self, name: str, *, positive: bool = False, numbered: bool = False) -> sp.Symbol:
        """A real symbol that the model does not use."""
        count = int(numbered)
        while (text := f"{name}_{count}" if count else name) in self._taken:
            count += 1
        self._taken.add(text)
        return sp.Symbol(text, positive=True) if positive else sp.Symbol(text, real=True)

    def first_unused(self, *names: str, positive: bool = False) -> sp.Symbol:
        free = next((name for name in names if name not in self._taken), names[0])
        return self.new(free, positive=positive)

    def value(self, expression: sp.Expr) -> sp.Expr:
        return value_of(expression, self.numbers)

    def define(
        self, name: str, value: sp.Expr, depth: Depth, meaning: str = "", **options: bool
    ) -> sp.Symbol:
        symbol = self.new(name, **options)
        self.numbers[symbol] = self.value(value)
        self.definitions[symbol] = Definition(value, depth, meaning)
        return symbol

    def abbreviate(
        self, name: str, value: sp.Expr, depth: Depth, meaning: str = "", **options: bool
    ) -> sp.Expr:
        """A short product stays as it is. Anything else is a multiple of a positive symbol."""
        if value.is_number or _is_short_product(value):
            return value
        for symbol, known in self.definitions.items():
            is_kin = depth <= known.depth < Depth.STEADY and not _is_short_product(known.value)
            ratio = factored(value / known.value, 20) if is_kin else sp.nan
            if is_kin and _is_short_product(ratio) and sp.denom(ratio).is_positive:
                return ratio * symbol
        sign = -1 if self.value(value).is_negative else 1
        own = min(sign * value, factored(sign * value), key=size)
        return sign * self.define(name, own, depth, meaning, **options)

    def expand(self, expression: sp.Expr, depth: Depth = Depth.AMPLITUDE) -> sp.Expr:
        """With the definitions down to this depth put in."""
        values = {x: each.value for x, each in self.definitions.items() if each.depth <= depth}
        while expression.free_symbols & values.keys():
            expression = expression.xreplace(values)
        return expression

    def plainest(self, expression: sp.Expr, readable: int = 20) -> sp.Expr:
        """As near to the parameters as it can be written without outgrowing a `readable` size."""
        best = min(expression, factored(expression, 200), key=size)
        if size(best) < 2 * readable:
            best = min(best, sp.expand_mul(best), key=size)
        for depth in Depth if size(best) < _LONGEST_TO_EXPAND else ():
            deeper = factored(self.expand(expression, depth), 200)
            if size(deeper) <= max(size(best), 20 if depth == Depth.AMPLITUDE else readable):
                best = deeper
        return best


def _is_short_product(value: sp.Expr) -> bool:
    return not value.has(sp.Add, sp.Function) and size(value) <= _LONGEST_FACTOR
