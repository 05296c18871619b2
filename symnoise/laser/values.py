"""The kinds of value that a key can take, and how each is read."""

import re
from typing import ClassVar

from symnoise._support.errors import InputError
from symnoise.laser import limits
from symnoise.laser.numbers import NUMBER, Sign, number, numbers, require_sign, within_range
from symnoise.laser.units import quantity
from symnoise.laser.wording import quoted

_IN_WAVELENGTHS = re.compile(
    r"([^a-z]+?(?:e[^a-z]+?)?) ?(?:wavelengths?|waves?|lambda|\u03bb)", re.I
)


class Real(float):
    """A number. With a `dimension` it may, or in some kinds must, carry a unit."""

    sign: ClassVar[Sign] = "any"
    dimension: ClassVar[str | None] = None
    needs_unit: ClassVar[bool] = False


class Positive(Real):
    sign = "positive"


class NotNegative(Real):
    sign = "zero or more"


class Fraction(NotNegative):
    """From 0 to 1, or a percentage such as "32 %"."""


class Attenuation(NotNegative):
    """Of the power, per unit length."""

    dimension = "loss per length"


class Position(Real):
    dimension = "length"


class Length(Positive):
    dimension = "length"


class Thickness(Length):
    """A length, or else `Wavelengths`."""


class Wavelengths(Thickness):
    """So many wavelengths in the layer itself."""


class Frequency(Positive):
    dimension = "frequency"


class OpticalFrequency(Positive):
    dimension = "optical frequency"


class Rate(Positive):
    dimension = "decay rate"


class LossRate(Real):
    sign = "zero or more"
    dimension = "decay rate"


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

    def __init__(self, typed: object) -> None:
        self.typed = typed
        self.values = numbers(typed)


def _read_fraction(typed: object) -> Fraction:
    if isinstance(typed, str) and typed.endswith("%"):
        value = number(typed.removesuffix("%").strip()) / 100
    else:
        value = number(typed)
    if not 0 <= value <= 1:
        advice = f': for a percentage, write "{value:g} %"' if 1 < value <= 100 else ""
        advice = "" if str(typed).endswith("%") else advice
        raise InputError(f"must be between 0 and 1, not {quoted(typed)}{advice}")
    return Fraction(value)


class ValueReader:
    """Reads one file's values, and sees that it uses units everywhere or nowhere."""

    def __init__(self) -> None:
        self.physical: bool | None = None
        self._first = ""

    def __call__(self, kind: type, typed: object) -> Array | Whole | Real:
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

    def _real(self, kind: type[Real], typed: object) -> Real:
        if kind is Fraction:
            return _read_fraction(typed)
        if kind is Thickness and (waves := _IN_WAVELENGTHS.fullmatch(str(typed))):
            require_sign(number(waves[1]), kind.sign)
            return Wavelengths(number(waves[1]))
        if kind.dimension and isinstance(typed, str) and not re.fullmatch(NUMBER, typed):
            value = within_range(quantity(typed, kind.dimension, kind.sign), typed)
            self._require_consistent_units(typed, has_unit=True)
            return Density(value) if kind is Inversion else kind(value)
        value = number(typed)
        require_sign(value, kind.sign)
        if kind.needs_unit:
            raise InputError(f'needs a unit of {kind.dimension}: write "{typed} UNIT", in quotes')
        if kind.dimension and kind is not Inversion and (value != 0 or kind.sign == "positive"):
            self._require_consistent_units(typed, has_unit=False)
        return kind(value)

    def _require_consistent_units(self, typed: object, has_unit: bool) -> None:
        if self.physical is None:
            self.physical, self._first = has_unit, quoted(typed)
        elif self.physical != has_unit:
            this, other = ("a", "none") if has_unit else ("no", "one")
            raise InputError(
                f"has {this} unit, but the earlier value {self._first} has {other}: "
                "give units to every length, frequency and rate, or to none"
            )
