"""The kinds of value that a key can take, and how each is read."""

import math
import re
from typing import Any, ClassVar, Literal

import numpy as np

from symnoise.arrays import Reals
from symnoise.errors import InputError
from symnoise.laser import limits
from symnoise.laser.wording import quoted, subscripts

Sign = Literal["any", "positive", "zero or more"]
NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"


class Real(float):
    """A number. With a `dimension` it may, or in some kinds must, carry a unit."""

    sign: ClassVar[Sign] = "any"
    dimension: ClassVar[str | None] = None
    needs_unit: ClassVar[bool] = False


class Positive(Real):
    sign = "positive"


class Position(Real):
    dimension = "length"


class Length(Positive):
    dimension = "length"


class Frequency(Positive):
    dimension = "frequency"


class OpticalFrequency(Positive):
    dimension = "optical frequency"


class Rate(Positive):
    dimension = "decay rate"


class LossRate(Rate):
    sign = "zero or more"


class Inversion(Real):
    """In the units of D, or else a `Density`."""

    sign = "zero or more"
    dimension = "density"


class Density(Inversion):
    """Per cubic metre."""


class _InSI(Positive):
    needs_unit = True


class Duration(_InSI):
    dimension = "time"


class Area(_InSI):
    dimension = "area"


class Power(_InSI):
    dimension = "power"


class DipoleMoment(_InSI):
    dimension = "dipole moment"


class Whole(int):
    """An integer, which may have been typed as 3.0 or "3"."""


class Array:
    """A number, or a rectangular nest of lists of numbers."""

    def __init__(self, typed: Any) -> None:
        self.typed = typed
        self.values = _numbers(typed)


def number(typed: Any) -> float:
    """A finite number, which may be in quotes."""
    if isinstance(typed, str):
        limits.require_within(len(typed), limits.NUMBER_CHARACTERS, "has {} characters")
        refuse_decimal_comma(typed)
    is_digits = isinstance(typed, str) and re.fullmatch(NUMBER, typed)
    if not is_digits and type(typed) not in (int, float):
        raise InputError(f"must be a finite number, not {quoted(typed)}")
    if isinstance(typed, int) and abs(typed) > limits.MAGNITUDE:
        raise InputError(f"is larger than the limit of {limits.MAGNITUDE:g}")
    return within_range(float(typed), typed)


def within_range(value: float, typed: Any) -> float:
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


def _numbers(typed: Any) -> Reals:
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


def require_sign(values: Any, sign: Sign, name: str = "", advice: str = "") -> None:
    """Refuse the first value of the wrong sign, by name and position."""
    values = np.asarray(values)
    if sign == "any" or not (wrong := values <= 0 if sign == "positive" else values < 0).any():
        return
    index = np.unravel_index(np.argmax(wrong), values.shape)
    message = f"{name}{subscripts(map(int, index))} must be {sign}, not {values[index]:g}".lstrip()
    raise InputError(f"{message}: {advice}" if advice else message)


class ValueReader:
    """Reads one file's values, and sees that it uses units everywhere or nowhere."""

    def __init__(self) -> None:
        self.physical: bool | None = None
        self._first = ""

    def __call__(self, kind: type, typed: Any) -> Any:
        if kind is Array:
            return Array(typed)
        if kind is Whole:
            if not number(typed).is_integer():
                raise InputError(f"must be a whole number, not {quoted(typed)}")
            return Whole(number(typed))
        assert issubclass(kind, Real)
        value = self._real(kind, typed)
        if kind.sign == "positive" and value < 1 / limits.MAGNITUDE:
            raise InputError(f"is {quoted(typed)}, below the limit of {1 / limits.MAGNITUDE:g}")
        return value

    def _real(self, kind: type[Real], typed: Any) -> Real:
        if kind.dimension and isinstance(typed, str) and not re.fullmatch(NUMBER, typed):
            from symnoise.laser.units import quantity

            value = within_range(quantity(typed, kind.dimension, kind.sign), typed)
            self._note(typed, has_unit=True)
            return Density(value) if kind is Inversion else kind(value)
        value = number(typed)
        require_sign(value, kind.sign)
        if kind.needs_unit:
            raise InputError(f'needs a unit of {kind.dimension}: write "{typed} UNIT", in quotes')
        if kind.dimension and kind is not Inversion and (value != 0 or kind.sign == "positive"):
            self._note(typed, has_unit=False)
        return kind(value)

    def _note(self, typed: Any, has_unit: bool) -> None:
        if self.physical is None:
            self.physical, self._first = has_unit, quoted(typed)
        elif self.physical != has_unit:
            this, other = ("a", "none") if has_unit else ("no", "one")
            raise InputError(
                f"has {this} unit, but the earlier value {self._first} has {other}: "
                "give units to every length, frequency and rate, or to none"
            )
