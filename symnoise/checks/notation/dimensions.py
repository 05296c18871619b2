"""Dimensional analysis of a term, in powers of rate, amplitude and volume."""

from collections.abc import Iterable

import numpy as np
import sympy as sp

from symnoise.checks.notation import terms as n
from symnoise.checks.notation.typeset import plain

BASES = ("rate", "amplitude", "volume")
_NUMBER = np.zeros(3)


class DimensionError(Exception):
    """Two things of different dimensions are added or equated."""


def require_same_dimension(*terms: sp.Expr, with_volume: bool = True) -> None:
    """Without volume, lengths are measured in a unit that makes the integral of dx equal 1."""
    _common_dimension(terms, np.array([1, 1, with_volume]))


def _common_dimension(terms: Iterable[sp.Expr], counted: np.ndarray) -> np.ndarray:
    found = [(term, _dimension(term, counted)) for term in terms if term != 0]
    for term, powers in found[1:]:
        if any(powers != found[0][1]):
            first, second = (
                f"{_abbreviate(a)} is {_name(b)}" for a, b in (found[0], (term, powers))
            )
            raise DimensionError(f"the dimensions differ: {first}, but {second}")
    return found[0][1] if found else _NUMBER


def _dimension(term: sp.Expr, counted: np.ndarray) -> np.ndarray:
    if isinstance(term, n.Quantity):
        means = type(term).means
        return _dimension(means(*term.args), counted) if means else counted * term.powers
    if term.is_number and not term.args:
        return _NUMBER
    if isinstance(term, n.Plus | n.Blocks | n.Stack):
        return _common_dimension(term.args, counted)
    if isinstance(term, n.Exp | n.Cos | n.Sin | n.Log | n.Coth):
        return _common_dimension((term.args[0] ** 0, term.args[0]), counted)
    first, *others = (_dimension(argument, counted) for argument in term.args)
    if isinstance(term, n.Times):
        return first + sum(others)
    if isinstance(term, n.OverSpace | n.OverFrequency | n.OverPast | n.Residue):
        return first + others[0]
    if isinstance(term, n.Fraction | n.Slope):
        return first - others[0]
    if isinstance(term, n.Power):
        return first * int(term.args[1])
    return first * {n.Sqrt: 0.5, n.AbsSquared: 2}.get(type(term), 1)


def _name(powers: np.ndarray) -> str:
    parts = [
        base if power == 1 else f"{base}^{power:g}"
        for base, power in zip(BASES, powers, strict=True)
        if power
    ]
    return " * ".join(parts) or "a pure number"


def _abbreviate(term: sp.Expr) -> str:
    text = plain(term)
    return text if len(text) <= 50 else text[:47] + "..."
