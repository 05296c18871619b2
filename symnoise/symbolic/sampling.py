"""Seeded points that sweep magnitudes, signs and complex directions.

Every number drawn is a double, so a point is the same at any working precision.
"""

import math
import random
from collections.abc import Callable, Iterable
from typing import Any

import sympy as sp
from mpmath import mp
from sympy.matrices.expressions.matexpr import MatrixElement

from symnoise.symbolic.evaluation import CannotEvaluate, Number, Value

# Draws a point, of whatever type the two sides take, within so many decades of 1.
Sampler = Callable[[random.Random, float], Any]


class OutsideDomain(Exception):
    """Raised by a sampler or a side to have another point drawn, as for an unstable system."""


def round_to_digits(value: float, digits: int = 3) -> float:
    """Short decimals make a counterexample that can be typed in again."""
    return float(f"{float(value):.{digits}g}")


def draw_positive(rng: random.Random, decades: float) -> Number:
    """Log-uniform within `decades` of 1."""
    return mp.mpf(10 ** rng.uniform(-decades, decades))


def draw_real(rng: random.Random, decades: float) -> Number:
    return rng.choice((-1, 1)) * draw_positive(rng, decades)


def draw_complex(rng: random.Random, decades: float) -> Number:
    size, angle = float(draw_positive(rng, decades)), rng.uniform(-math.pi, math.pi)
    return mp.mpc(size * math.cos(angle), size * math.sin(angle))


def variables(expression: sp.Expr) -> set[sp.Basic]:
    """The free Symbols, IndexedBases and MatrixSymbols, with the symbols in their shapes."""
    arrays = expression.atoms(sp.IndexedBase, sp.MatrixSymbol)
    labels = {array.label for array in arrays if isinstance(array, sp.IndexedBase)}
    scalars = {symbol for symbol in expression.free_symbols if isinstance(symbol, sp.Symbol)}
    return arrays | _sizes(arrays) | (scalars - labels)


def draw_point(
    expressions: Iterable[sp.Expr], rng: random.Random, decades: float
) -> dict[Any, Any]:
    """A value for each variable that respects its assumptions. Without any, it is complex.

    A symbol in a shape is 1 to 4, and a free index lies within its array.
    """
    expressions = list(expressions)
    needed = sorted(set().union(*map(variables, expressions)), key=sp.default_sort_key)
    arrays = [value for value in needed if not isinstance(value, sp.Symbol)]
    sizes = _sizes(arrays)
    point: dict[Any, Any] = {size: rng.randint(1, 4) for size in needed if size in sizes}
    for array in arrays:
        point[array] = _draw_array(array, _shape(array, point), rng, decades)
    lengths = _index_ranges(expressions, point)
    for symbol in needed:
        if symbol in lengths and symbol not in point:
            point[symbol] = rng.randrange(lengths[symbol])
        elif symbol not in point:
            point[symbol] = _draw_like(symbol, rng, decades)
    return point


def _sizes(arrays: Iterable[sp.Expr]) -> set[sp.Symbol]:
    return {size for array in arrays for size in sp.Tuple(*(array.shape or ())).free_symbols}


def _shape(array: sp.Expr, point: dict[Any, Any]) -> list[int]:
    if array.shape is None:
        raise CannotEvaluate(f"the array {array} has no shape")
    return [int(length.xreplace(point)) for length in array.shape]


def _index_ranges(expressions: list[sp.Expr], point: dict[Any, Any]) -> dict[sp.Basic, int]:
    lengths: dict[sp.Basic, int] = {}
    for element in set().union(*(each.atoms(sp.Indexed, MatrixElement) for each in expressions)):
        for index, length in zip(element.indices, _shape(element.args[0], point), strict=True):
            lengths[index] = min(length, lengths.get(index, length))
    return lengths


def _draw_array(
    array: sp.Expr, shape: list[int], rng: random.Random, decades: float
) -> Value | list[Value]:
    if isinstance(array, sp.MatrixSymbol):
        rows, columns = map(range, shape)
        return mp.matrix([[draw_complex(rng, decades) for _ in columns] for _ in rows])
    if not shape:
        return _draw_like(array, rng, decades)
    return [_draw_array(array, shape[1:], rng, decades) for _ in range(shape[0])]


def _draw_like(symbol: sp.Expr, rng: random.Random, decades: float) -> Number | int:
    if symbol.is_integer:
        allowed = symbol.assumptions0.items()
        return rng.choice(
            [
                number
                for number in range(-7, 8)
                if all(
                    getattr(sp.Integer(number), f"is_{fact}") == is_so for fact, is_so in allowed
                )
            ]
        )
    if symbol.is_nonnegative:
        return draw_positive(rng, decades)
    if symbol.is_nonpositive:
        return -draw_positive(rng, decades)
    if symbol.is_imaginary:
        return mp.j * draw_real(rng, decades)
    return draw_real(rng, decades) if symbol.is_real else draw_complex(rng, decades)
