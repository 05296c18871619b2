"""Parameters with units, which a model holds in SI."""

import re
from collections.abc import Mapping

import numpy as np
import sympy as sp

from symnoise._support.errors import InputError, warn
from symnoise.laser import units
from symnoise.laser.wording import quoted
from symnoise.theory.langevin.equations import OMEGA, Equations

_BASES = ("[time]", "[length]", "[mass]", "[current]", "[temperature]")
_LOOKS_LIKE_QUANTITY = re.compile(
    r"(2\s*\*?\s*(pi|\u03c0)\s*\*?\s*)?[-+]?[\d.]+([eE][-+]?\d+)?(\s*[^\W\d]|\s+1?\s*/)"
)


def split_unit(text: str, place: str) -> tuple[sp.Expr, str, sp.Expr] | None:
    """The number, the unit and the unit's size in SI. None if the text is no quantity."""
    if len(text) > 100 or not _LOOKS_LIKE_QUANTITY.match(text):
        return None
    try:
        number, unit = units.split_quantity(text)
    except InputError:
        return None
    bare, two_pi = units._TRAILING_TWO_PI.subn("", unit)
    try:
        readings = units._readings(bare)
    except InputError as error:
        raise InputError(f"{place} {error}") from None
    if not readings:
        return None
    if any(name.endswith("hertz") for name, _ in readings[0]) and not two_pi:
        raise InputError(
            f"{place} is {quoted(text)}, which leaves a factor of 2 pi open: write "
            f'"2pi*{text}" for an angular frequency, or give a rate in 1/s, 1/ns or 1/ps'
        )
    size = sp.S.One
    for name, power in readings[0]:
        zero, one = (units._registry().Quantity(x, name).to_base_units().magnitude for x in (0, 1))
        if zero:
            raise InputError(f"{place} is in {name}, which is no multiple of an SI unit")
        size *= sp.Rational(f"{one:.15g}") ** power
    return sp.Rational(repr(number)), unit, size * (2 * sp.pi if two_pi else 1)


def warn_of_dimensions(equations: Equations, typed_units: Mapping[str, str]) -> None:
    """A bare number in centimetres beside a quantity in SI would otherwise pass unseen."""
    balance = _Dimensions(equations, typed_units)
    for variable, rate in equations.rates.items():
        balance.require(balance.of(rate) - balance.of(variable) + balance.time)
        if not balance.holds():
            return _warn_unbalanced(f"the equation of {variable}")
    for (first, second), strength in equations.correlations.items():
        balance.require(balance.of(strength) - balance.time - balance.of(first * second))
        if not balance.holds():
            return _warn_unbalanced(f"the noise of {first}")
    for _, delay in equations.delayed.values():
        balance.require(balance.of(delay) - balance.time)
    return None if balance.holds() else _warn_unbalanced("a delay")


def _warn_unbalanced(place: str) -> None:
    warn(
        f"the units do not balance in {place}. Quantities are converted to SI, and a number "
        "without a unit is left as it is: give it its unit, unless it is in SI already"
    )


class _Dimensions:
    """A dimension is a row: powers of the base units, then of the variables' and sources' own."""

    def __init__(self, equations: Equations, typed_units: Mapping[str, str]) -> None:
        unknown = (*equations.variables, *equations.sources)
        rows = np.eye(len(_BASES) + len(unknown))
        self.time, self._none, self._conditions = rows[0], 0 * rows[0], [0 * rows[0]]
        self._known = {OMEGA: -self.time, **dict(zip(unknown, rows[len(_BASES) :], strict=True))}
        self._known |= {x: self._known[now] for x, (now, _) in equations.delayed.items()}
        for symbol in equations.parameters:
            self._known[symbol] = self._none.copy()
            unit = units._TRAILING_TWO_PI.sub("", typed_units.get(symbol.name, ""))
            for name, power in units._readings(unit)[0] if unit else ():
                powers = units._registry().get_dimensionality(name)
                self._known[symbol][: len(_BASES)] += [power * powers.get(x, 0) for x in _BASES]

    def require(self, zero: np.ndarray) -> None:
        if zero.any():
            self._conditions.append(zero)

    def holds(self) -> bool:
        given, free = np.split(np.array(self._conditions), [len(_BASES)], axis=1)
        return bool(np.abs(free @ np.linalg.lstsq(free, given)[0] - given).max() < 1e-6)

    def of(self, node: sp.Basic) -> np.ndarray:
        if node not in self._known:
            self._known[node] = self._derive(node)
        return self._known[node]

    def _derive(self, node: sp.Basic) -> np.ndarray:
        if node.is_number or isinstance(node, sp.Piecewise):
            return self._none if node.is_number else self.of(node.args[0].expr)
        first, *others = parts = [self.of(x) for x in node.args] or [self._none]
        if node.is_Mul:
            return sum(others, first)
        if node.is_Pow and node.exp.is_Rational:
            return first * float(node.exp)
        if isinstance(node, sp.Add | sp.Min | sp.Max | sp.atan2):
            for other in others:
                self.require(other - first)
            return self._none if isinstance(node, sp.atan2) else first
        if isinstance(node, sp.Abs | sp.re | sp.im | sp.conjugate):
            return first
        for part in () if isinstance(node, sp.arg | sp.sign | sp.Heaviside | sp.log) else parts:
            self.require(part)
        return self._none
