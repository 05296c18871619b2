"""One number of a laser file, and the laser at other values of it."""

import copy
import difflib
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from symnoise._support.errors import InputError
from symnoise.laser.description import Laser
from symnoise.laser.document import canonical_key
from symnoise.laser.numbers import NUMBER
from symnoise.laser.reader import load
from symnoise.laser.units import split_quantity
from symnoise.laser.wording import quoted

Place = tuple[str | int, ...]


@dataclass(frozen=True, eq=False)
class Parameter:
    laser: Laser
    place: Place
    unit: str  # as the file has it; the values are in this unit
    value: float | None  # in the file, unless it leaves the key out

    @property
    def name(self) -> str:
        return _name(self.place)

    def laser_at(self, value: float) -> Laser:
        document = copy.deepcopy(dict(self.laser.document))
        holder = _look_up(document, self.place[:-1])
        holder[self.place[-1]] = f"{float(value)!r} {self.unit}" if self.unit else float(value)
        return replace(load(document), name=self.laser.name)


def find_parameter(laser: Laser, name: str) -> Parameter:
    """`name` is a path such as cavity.layers[0].thickness, or enough of its end to be clear."""
    if not isinstance(name, str):
        raise InputError(f"the parameter is a name such as 'gain.pump', not {quoted(name)}")
    words = re.findall(r"[^.\[\]]+", name)
    typed = tuple(int(w) if re.fullmatch("[0-9]{1,9}", w) else canonical_key(w) for w in words)
    given = laser.document.get("gain", {})
    for key, other in (("pump", "pump_ratio"), ("pump_ratio", "pump")):
        if typed in ((key,), ("gain", key)) and other in given:
            raise InputError(f"this laser's pump is given as gain.{other}: sweep that")
    numbers = dict(_find_numbers(laser.document, ()))
    matches = [place for place in numbers if place[-len(typed) :] == typed]
    if ("gain", *typed) in matches:
        matches = [("gain", *typed)]
    if len(matches) == 1:
        return Parameter(laser, matches[0], *numbers[matches[0]])
    if matches:
        listed = ", ".join(_name(place) for place in matches[:6])
        more = ", ..." if len(matches) > 6 else ""
        raise InputError(f"{quoted(name)} could be any of {listed}{more}")
    if _is_omitted(laser.document, typed):
        return Parameter(laser, typed, "", None)
    names = [_name(place) for place in list(numbers)[:2000]]
    close = difflib.get_close_matches(name[:200], names, 3, 0.3) or names[:3]
    raise InputError(f"the laser has no number named {quoted(name)}. Try {', '.join(close)}")


def _find_numbers(value: Any, place: Place) -> Iterator[tuple[Place, tuple[str, float]]]:
    """Every number in a document, as its unit and its value."""
    if isinstance(value, Mapping | list):
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _find_numbers(item, (*place, key))
    elif not isinstance(value, str) or re.fullmatch(NUMBER, value):
        yield place, ("", float(value))
    elif re.search("[0-9]", value):
        yield place, split_quantity(value)[::-1]


def _is_omitted(document: Mapping[str, Any], place: Place) -> bool:
    """Whether this could be an optional key that its table leaves out."""
    try:
        holder = _look_up(document, place[:-1])
    except (KeyError, IndexError, TypeError):
        return False
    return len(place) > 1 and isinstance(holder, Mapping) and place[-1] not in holder


def _look_up(value: Any, place: Place) -> Any:
    for key in place:
        value = value[key]
    return value


def _name(place: Place) -> str:
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in place).lstrip(".")
