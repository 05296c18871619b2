"""The values that a step's symbols may take, and seeded points among them."""

import random
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy as sp
from mpmath import mp

from symnoise.checks.proofreading.reading import SIGN
from symnoise.symbolic.evaluation import CannotEvaluate, Value, evaluate
from symnoise.symbolic.sampling import draw_complex, draw_point, draw_positive, round_to_digits

Point = dict[Any, Any]
_TRIES = 300
_MOST_CONDITIONS = 10
_COUNTING = (sp.factorial, sp.factorial2, sp.binomial, sp.KroneckerDelta)


class Domain:
    """A symbol is positive unless `kinds` or the conditions say otherwise.

    Each of the `conditions` is positive, unless a later one contradicts it. Where they leave room,
    so is whatever stands under a root or a logarithm in a formula without imaginary numbers.
    """

    def __init__(
        self,
        expressions: Sequence[sp.Basic],
        kinds: Mapping[str, str],
        conditions: Sequence[sp.Expr],
    ) -> None:
        self.symbols = sorted(set().union(*(x.free_symbols for x in expressions)), key=str)
        has_series = any(x.has(sp.Sum) and x.has(sp.oo) for x in expressions)
        self._share = (0.15, 0.65) if has_series else (0.02, 0.98)  # series are slow near an edge
        self._conditions = _connected(conditions, self.symbols)
        self._bounds = _bounds(self._conditions)
        others = {x for each in self._conditions for x in each.free_symbols}
        whole = {x.name for each in expressions for x in _whole_numbers(each)}
        self.kinds = {
            x: self._kind(x, kinds, whole) for x in sorted({*self.symbols, *others}, key=str)
        }
        self.assumed = [
            x
            for x in self.symbols
            if self.kinds[x] == "positive"
            and stem(x) not in kinds
            and x not in others
            and x != SIGN
        ]
        is_real = not any(x.has(sp.I) for x in expressions) and "complex" not in self.kinds.values()
        wishes = [y for x in expressions for y in _radicands(x)] if is_real else []
        wishes = [x for x in dict.fromkeys(wishes) if x.free_symbols <= set(self.symbols)]
        self._required = self._compatible([*reversed(self._conditions), *wishes])

    def _kind(self, symbol: sp.Symbol, kinds: Mapping[str, str], whole: set[str]) -> str:
        if isinstance(symbol, sp.MatrixSymbol):
            return "complex"
        stated = kinds.get(symbol.name, kinds.get(stem(symbol), "positive"))
        lower, upper = self._bounds.get(symbol, (None, None))
        if symbol.name in whole:
            return "integer"
        if stated == "complex" and (lower is None or lower < 0):
            return stated
        is_signed = (lower is not None and lower < 0) or (upper is not None and upper <= 0)
        return "real" if is_signed and stated != "integer" else stated.replace("complex", "real")

    def _compatible(self, conditions: Sequence[sp.Expr]) -> list[sp.Expr]:
        """Those that can be met along with the ones before them."""
        rng = random.Random(0)
        kept: list[sp.Expr] = []
        for condition in conditions:
            if self._find(rng, 0.3, [*kept, condition], _TRIES // 2) is not None:
                kept.append(condition)
        return kept

    def _find(
        self, rng: random.Random, spread: float, required: Sequence[sp.Expr], tries: int
    ) -> Point | None:
        for attempt in range(tries):
            point = {x: self._draw(x, rng, spread + attempt % 50 / 40) for x in self.kinds}
            if all(_is_positive(each, point) for each in reversed(required)):
                return point
        return None

    def __call__(self, rng: random.Random, spread: float) -> Point:
        if (point := self._find(rng, spread, self._required, 5 * _TRIES)) is None:
            raise CannotEvaluate("too few values meet the conditions that are stated")
        return point

    def _draw(self, symbol: sp.Symbol, rng: random.Random, spread: float) -> Value:
        kind, (lower, upper) = self.kinds[symbol], self._bounds.get(symbol, (None, None))
        if isinstance(symbol, sp.MatrixSymbol):
            return draw_point([symbol], rng, 0.3)[symbol]
        if symbol == SIGN:
            return rng.choice((1, -1))
        if kind == "integer":
            return rng.randint(1, 7) + (int(lower) if lower is not None and lower > 4 else 0)
        if kind == "complex":
            value = draw_complex(rng, spread)
            return mp.mpc(round_to_digits(value.real), round_to_digits(value.imag))
        size = round_to_digits(draw_positive(rng, spread))
        lower = 0.0 if lower is None and kind == "positive" else lower
        if lower is not None and upper is not None:
            return mp.mpf(lower + (upper - lower) * round(rng.uniform(*self._share), 3))
        if lower is not None and lower >= 0:
            return mp.mpf(lower + size)
        if upper is not None and upper <= 0:
            return mp.mpf(upper - size)
        return mp.mpf(rng.choice((1, -1)) * size)


def stem(symbol: sp.Symbol) -> str:
    """The function's name, for a symbol that stands for one of its values."""
    return str(symbol.name.partition("(")[0])


def _is_positive(expression: sp.Expr, point: Point) -> bool:
    """An inequality between complex numbers, left from another use of a letter, says nothing."""
    try:
        value = evaluate(expression, point)
    except (ArithmeticError, ValueError, CannotEvaluate):
        return False
    return bool(value.imag or value.real > 0)


def _connected(conditions: Sequence[sp.Expr], symbols: Iterable[sp.Basic]) -> list[sp.Expr]:
    """Those on the symbols themselves, and those that link two of them through a third."""
    own = set(symbols)
    touching = [each for each in conditions if each.free_symbols & own]
    reach = own.union(*(each.free_symbols for each in touching))
    return [x for x in conditions if x.free_symbols and x.free_symbols <= reach][-_MOST_CONDITIONS:]


def _bounds(conditions: Iterable[sp.Expr]) -> dict[sp.Basic, tuple[float | None, float | None]]:
    bounds: dict[sp.Basic, tuple[float | None, float | None]] = {}
    for condition in conditions:
        constant, varying = condition.as_independent(*condition.free_symbols, as_Add=True)
        slope, symbol = varying.as_coeff_Mul()
        if not (constant.is_real and slope):
            continue
        edge = float(-constant / slope)
        if isinstance(symbol, sp.Abs) and symbol.args[0].is_Symbol and slope < 0:
            bounds.setdefault(symbol.args[0], (-edge, edge))
        elif symbol.is_Symbol:
            lower, upper = bounds.get(symbol, (None, None))
            if slope > 0:
                bounds[symbol] = (edge, upper if upper is not None and upper > edge else None)
            else:
                bounds[symbol] = (lower if lower is not None and lower < edge else None, edge)
    return bounds


def _whole_numbers(expression: sp.Basic) -> set[sp.Symbol]:
    counted = list(expression.atoms(*_COUNTING))
    counted += [end for x in expression.atoms(sp.Sum, sp.Product) for end in x.limits]
    counted += [x.exp for x in expression.atoms(sp.Pow) if x.base.is_number and x.base.is_negative]
    counted += [x.args[0] for x in expression.atoms(sp.legendre, sp.hermite, sp.laguerre)]
    return {symbol for part in counted for symbol in part.free_symbols}


def _radicands(expression: sp.Basic) -> list[sp.Expr]:
    found = [x.base for x in expression.atoms(sp.Pow) if not x.exp.is_Integer]
    found += [x.args[0] for x in expression.atoms(sp.log)]
    found += [x.args[0] + 1 for x in expression.atoms(sp.factorial)]
    found += [1 - x.args[0] ** 2 for x in expression.atoms(sp.asin, sp.acos, sp.atanh)]
    found += [x.args[0] - 1 for x in expression.atoms(sp.acosh)]
    is_cheap = [x for x in found if not x.has(sp.Integral, sp.Sum, sp.Limit, sp.MatrixSymbol)]
    return sorted((x for x in is_cheap if x.free_symbols and not x.is_Symbol), key=str)
