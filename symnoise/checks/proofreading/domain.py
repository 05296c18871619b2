"""The values that a step's symbols may take, and seeded points among them."""

import random
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy as sp
from mpmath import mp

from symnoise.checks.proofreading.reading import SIGN
from symnoise.symbolic.evaluation import CannotEvaluate, evaluate
from symnoise.symbolic.sampling import OutsideDomain, draw_point, round_to_digits

Point = dict[Any, Any]
_TRIES = 150
_ASSUMPTIONS: dict[str, dict[str, bool]] = {
    "positive": {"positive": True},
    "real": {"real": True},
    "integer": {"integer": True, "positive": True},
    "complex": {},
}
_COUNTING = (sp.factorial, sp.factorial2, sp.binomial, sp.KroneckerDelta)


class Domain:
    """A symbol is positive unless `kinds` or the conditions say otherwise.

    Each of the `conditions` is positive. Where they leave room, so is whatever stands under a root
    or a logarithm in a formula without imaginary numbers.
    """

    def __init__(
        self,
        expressions: Sequence[sp.Basic],
        kinds: Mapping[str, str],
        conditions: Sequence[sp.Expr],
    ) -> None:
        self.symbols = sorted(set().union(*(x.free_symbols for x in expressions)), key=str)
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
        self._wishes = [y for x in expressions for y in _radicands(x)] if is_real else []
        self._wishes = [x for x in self._wishes if x.free_symbols <= set(self.symbols)]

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

    def __call__(self, rng: random.Random, spread: float) -> Point:
        for required in (self._conditions + self._wishes, self._conditions):
            for attempt in range(_TRIES):
                point = self._draw(rng, spread + attempt / 100)
                if all(_is_positive(each, point) for each in required):
                    return point
            self._wishes = []
        raise OutsideDomain("no values were found that meet the conditions stated")

    def _draw(self, rng: random.Random, spread: float) -> Point:
        point: Point = {}
        for symbol, kind in self.kinds.items():
            is_matrix = isinstance(symbol, sp.MatrixSymbol)
            like = symbol if is_matrix else sp.Symbol("x", **_ASSUMPTIONS[kind])
            value = draw_point([like], rng, min(spread, 0.3) if is_matrix else spread)[like]
            lower, upper = self._bounds.get(symbol, (None, None))
            if symbol == SIGN:
                value = rng.choice((1, -1))
            elif kind == "integer":
                value += int(lower) if lower is not None and lower > 4 else 0
            elif kind == "complex" and not is_matrix:
                value = mp.mpc(round_to_digits(value.real), round_to_digits(value.imag))
            elif not is_matrix:
                lower = 0.0 if lower is None and kind == "positive" else lower
                if lower is not None and upper is not None:
                    value = lower + (upper - lower) * round(rng.uniform(0.02, 0.98), 3)
                elif lower is not None and lower >= 0:
                    value = lower + round_to_digits(abs(value))
                elif upper is not None and upper <= 0:
                    value = upper - round_to_digits(abs(value))
                else:
                    value = round_to_digits(value)
                value = mp.mpf(float(value))
            point[symbol] = value
        return point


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
    return [each for each in conditions if each.free_symbols and each.free_symbols <= reach]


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
            bounds[symbol] = (edge, upper) if slope > 0 else (lower, edge)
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
