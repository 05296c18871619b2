"""Parameters with units, which a model holds in SI."""

import re

import sympy as sp

from symnoise._support.errors import InputError
from symnoise.laser import units
from symnoise.laser.wording import quoted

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
