"""Numbers and arrays as people type them."""

import math
import re
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from symnoise._support.arrays import Reals
from symnoise._support.errors import InputError
from symnoise.laser import limits
from symnoise.laser.wording import quoted, subscripts

Sign = Literal["any", "positive", "zero or more"]
NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"


def number(typed: object) -> float:
    """A finite number, which may be in quotes."""
    if isinstance(typed, str):
        limits.require_within(len(typed), limits.NUMBER_CHARACTERS, "has {} characters")
        refuse_decimal_comma(typed)
    is_digits = isinstance(typed, str) and re.fullmatch(NUMBER, typed)
    if not isinstance(typed, str | int | float) or not (is_digits or type(typed) in (int, float)):
        raise InputError(f"must be a finite number, not {quoted(typed)}")
    if isinstance(typed, int) and abs(typed) > limits.MAGNITUDE:
        raise InputError(f"is larger than the limit of {limits.MAGNITUDE:g}")
    return within_range(float(typed), typed)


def within_range(value: float, typed: object) -> float:
    if isinstance(typed, float) and not math.isfinite(typed):
        raise InputError(f"must be a finite number, not {typed}")
    if abs(value) > limits.MAGNITUDE:
        raise InputError(f"is {quoted(typed)}, larger than the limit of {limits.MAGNITUDE:g}")
    return value


def refuse_decimal_comma(text: str) -> None:
    if comma := re.match(r"([+-]?[0-9]+),([0-9]+)(.*)", text):
        advice = quoted(f"{comma[1]}.{comma[2]}{comma[3]}")
        if len(comma[2]) == 3 and int(comma[1]) != 0:
            advice += f" or {quoted(text.replace(',', ''))}, whichever is meant"
        raise InputError(f"has a comma in {quoted(text)}: with a decimal point, write {advice}")


def numbers(typed: object) -> Reals:
    try:
        cells = np.array(typed, dtype=object)
        kinds = set(map(type, cells.flat))
    except ValueError:
        kinds = {list}
    if list in kinds:
        raise InputError("has lists of unequal length or depth")
    limits.require_within(cells.size, limits.ARRAY_NUMBERS, "has {} numbers")
    if kinds <= {float}:
        values = cells.astype(np.float64)
        if np.all(np.abs(values) <= limits.MAGNITUDE):
            return values
    values = np.empty(cells.shape)
    for index, cell in np.ndenumerate(cells):
        try:
            values[index] = number(cell)
        except InputError as error:
            raise InputError(f"{subscripts(index)} {error}".lstrip()) from None
    return values


def require_sign(values: ArrayLike, sign: Sign, name: str = "", advice: str = "") -> None:
    """Refuse the first value of the wrong sign, by name and position."""
    values = np.asarray(values)
    if sign == "any" or not (wrong := values <= 0 if sign == "positive" else values < 0).any():
        return
    index = np.unravel_index(np.argmax(wrong), values.shape)
    message = f"{name}{subscripts(map(int, index))} must be {sign}, not {values[index]:g}".lstrip()
    raise InputError(f"{message}: {advice}" if advice else message)
