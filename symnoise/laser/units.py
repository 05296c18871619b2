"""Quantities such as "1550 nm". Pint is given single unit names, never an expression."""

import functools
import math
import re
import unicodedata
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from symnoise._support.errors import InputError
from symnoise.laser.numbers import NUMBER, Sign, refuse_decimal_comma, require_sign
from symnoise.laser.text import plain_characters
from symnoise.laser.wording import quoted

if TYPE_CHECKING:
    import pint

# The normalized units of a file with physical ones: a micrometre, and light's time across it.
METRES = 1e-6
SECONDS = METRES / 299_792_458

_MAX_CHARACTERS = 100
_TIMES = r"\s*[*x\u00d7\u00b7\u22c5]?\s*"
_LEADING_TWO_PI = re.compile(rf"2{_TIMES}(?:pi(?!co)|\u03c0){_TIMES}", re.IGNORECASE)
_TRAILING_TWO_PI = re.compile(rf"{_TIMES}2{_TIMES}(?:pi|\u03c0)$", re.IGNORECASE)
_QUANTITY = re.compile(rf"((?>{NUMBER}))\s*([^\d\s.].*|(?<=\s)1\s*/.*)")
_FACTOR = re.compile(r"\s*([*/\u00b7\u22c5]?)\s*([^\W\d]+)(?:(?:\^|\*\*)?([+-]?[1-3]))?(?![\w^])")
# Tried when a unit as typed makes no sense.
_USUAL_NAMES = (
    "pm nm um \u03bcm mm cm m fs ps ns us \u03bcs ms s rad Hz kHz MHz GHz THz PHz "
    "meV eV pW nW uW \u03bcW mW W kW dBm D C"
)
_USUAL_UNITS = {name.lower(): name for name in _USUAL_NAMES.split()}
# Each dimension's SI unit, and an example.
_DIMENSIONS = {
    "length": ("m", '"250 um"'),
    "loss per length": ("1/m", '"10 1/cm" or "0.2 dB/km"'),
    "area": ("m**2", '"1 um^2"'),
    "time": ("s", '"1 ns"'),
    "power": ("W", '"5 mW"'),
    "density": ("m**-3", '"1e18 cm^-3"'),
    "dipole moment": ("C*m", '"25 debye"'),
    "frequency": ("rad/s", '"5 GHz" or "3e10 rad/s"'),
    "optical frequency": ("rad/s", '"1550 nm", "193.4 THz" or "0.8 eV"'),
    "decay rate": ("rad/s", '"1 ns", "1e9 1/s" or "2pi*160 MHz"'),
}
_Factors = list[tuple[str, int]]  # Pint's names for units, each with its power


@dataclass(frozen=True)
class _Quantity:
    """One reading of a quantity."""

    text: str
    number: float
    factors: _Factors
    times_two_pi: bool

    def mentions(self, unit: str) -> bool:
        return any(name.endswith(unit) for name, _ in self.factors)

    def to(self, target: str) -> float | None:
        """The number in the target unit, if it has that dimension."""
        import pint

        registry = _registry()
        unit = math.prod(
            (registry.Unit(name) ** power for name, power in self.factors), start=registry.Unit("")
        )
        try:
            with np.errstate(over="ignore"):
                return float(registry.Quantity(self.number, unit).to(target).magnitude)
        except (pint.PintError, OverflowError):
            return None


@functools.cache
def _registry() -> "pint.UnitRegistry[float]":
    import pint

    return pint.UnitRegistry()


def constant(name: str) -> float:
    """A constant of nature in SI units, by Pint's name for it."""
    return float(_registry().Quantity(1, name).to_base_units().magnitude)


def split_quantity(text: str) -> tuple[float, str]:
    """The number and the unit, such that f"{number} {unit}" means the same as `text`."""
    prefix = _LEADING_TWO_PI.match(text)
    rest = text[prefix.end() :] if prefix else text
    refuse_decimal_comma(rest)
    parts = _QUANTITY.fullmatch(rest)
    if parts is None:
        raise InputError(f"must be a number, or a number and its unit, not {quoted(text)}")
    return float(parts[1]), f"{parts[2]}*2pi" if prefix else parts[2]


@functools.lru_cache(maxsize=1024)
def quantity(text: str, dimension: str, sign: Sign) -> float:
    """A length, frequency or rate in normalized units; anything else in SI units."""
    if len(text) > _MAX_CHARACTERS:
        raise InputError(
            f"has {len(text):,} characters, and a quantity's limit is {_MAX_CHARACTERS}"
        )
    number, unit = split_quantity(text)
    unit, two_pi = _TRAILING_TWO_PI.subn("", unit)
    if dimension == "loss per length" and unit[:2].lower() == "db":
        number, unit = number * math.log(10) / 10, unit[2:]
    for factors in _readings(unit):
        typed = _Quantity(text, number, factors, bool(two_pi))
        if (value := _convert(typed, dimension, sign)) is not None:
            return value
    case = " (mind the letter case: m is milli and M is mega)" if unit[:1] in ("m", "M") else ""
    examples = _DIMENSIONS[dimension][1]
    raise InputError(f"needs a unit of {dimension}, as in {examples}, not {quoted(text)}{case}")


def _readings(unit: str) -> list[_Factors]:
    """What the unit may mean: first as typed, then with its letter case repaired."""
    unit = plain_characters(unicodedata.normalize("NFKC", unit)).strip()
    unit = re.sub(r"^1\s*(?=/)", "", unit)
    matches = list(_FACTOR.finditer(unit))
    if not matches or "".join(match[0] for match in matches) != unit:
        return []
    powers = [int(match[3] or 1) * (-1 if match[1] == "/" else 1) for match in matches]
    typed = [match[2] for match in matches]
    for name in typed:
        _refuse_doubtful_prefix(name)
    spellings = [list(map(_pint_name, names)) for names in (typed, map(_usual_case, typed))]
    return [list(zip(names, powers, strict=True)) for names in spellings if all(names)]


def _usual_case(name: str) -> str:
    usual = _USUAL_UNITS.get(name.lower())
    if usual is None:
        return name.lower() if len(name) > 3 else name  # a unit spelled out
    return name if (name[0], usual[0]) == ("m", "M") else usual  # "mhz" may be milli or mega


def _refuse_doubtful_prefix(name: str) -> None:
    """Ps is valid for petaseconds, but far more likely to be ps in the wrong letter case."""
    usual = _usual_case(name)
    if usual == name or name.lower() not in _USUAL_UNITS:
        return
    as_typed, likely = _pint_name(name), _pint_name(usual)
    dimension = _registry().get_dimensionality
    if as_typed not in ("", likely) and dimension(as_typed) == dimension(likely):
        plural = "" if likely.endswith("hertz") else "s"
        raise InputError(
            f"is in {name}, which means {as_typed}{plural}: write {usual} for {likely}{plural}, "
            "or spell the unit out"
        )


def _pint_name(name: str) -> str:
    """Pint's full name for a unit, or nothing."""
    import pint

    try:
        return str(_registry().get_name(name))
    except pint.PintError:
        return ""


def _convert(typed: _Quantity, dimension: str, sign: Sign) -> float | None:
    si_unit = _DIMENSIONS[dimension][0]
    if si_unit == "rad/s":
        require_sign(typed.number, sign)
        angular = _angular(typed, dimension)
        return None if angular is None else angular * SECONDS
    value = typed.to(si_unit)
    if value is None or typed.times_two_pi:
        return None
    require_sign(typed.number if value <= 0 else value, sign)  # -3 dBm is a positive power
    return value / METRES ** {"length": 1, "loss per length": -1}.get(dimension, 0)


def _angular(typed: _Quantity, dimension: str) -> float | None:
    """In rad/s. Pint takes Hz, 1/s and rad/s for one unit, so the names must decide."""
    per_second, in_hertz = typed.to("1/s"), typed.mentions("hertz")
    if per_second is None:
        return None if typed.times_two_pi else _by_equivalence(typed, dimension)
    if not all(name.endswith(("hertz", "second", "radian")) for name, _ in typed.factors):
        return None  # turns and degrees bring in a factor of their own
    if typed.times_two_pi:
        return 2 * math.pi * per_second if in_hertz else None
    rate = np.format_float_scientific(per_second, precision=12, trim="-", exp_digits=1)
    if dimension == "decay rate":
        if not in_hertz:
            return per_second
        choices = (
            f'"{rate} 1/s" if that is the decay rate itself, '
            f'or "2pi*{typed.text}" if it is the rate over 2 pi'
        )
    elif in_hertz or typed.mentions("radian"):
        return 2 * math.pi * per_second if in_hertz else per_second
    else:
        choices = f'"{rate} Hz" for cycles per second, or "{rate} rad/s"'
    raise InputError(
        f"is {quoted(typed.text)}, which leaves a factor of 2 pi open: write {choices}"
    )


def _by_equivalence(typed: _Quantity, dimension: str) -> float | None:
    """From an energy, a vacuum wavelength, a spectroscopic wavenumber or a decay time."""
    if (joules := typed.to("J")) is not None:
        return joules / constant("hbar")
    if dimension == "optical frequency" and (metres := typed.to("m")):
        return 2 * math.pi * METRES / SECONDS / metres
    is_wavenumber = [name for name, _ in typed.factors] == ["centimeter"]
    if is_wavenumber and (per_metre := typed.to("1/m")) is not None:
        angular = 2 * math.pi * METRES / SECONDS * per_metre
        if dimension != "decay rate":
            return angular
        raise InputError(
            f"is {quoted(typed.text)}, which could be a loss per length or a wavenumber: "
            f'write "{angular:.6g} 1/s" if the rate is 2 pi c times it'
        )
    if dimension == "decay rate" and (seconds := typed.to("s")):
        return 1 / seconds
    return None
