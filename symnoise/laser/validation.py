"""Checking a document against the schema, with complaints in the file's own terms."""

import re
import typing
from collections.abc import Mapping
from typing import Any

import msgspec

from symnoise._support.errors import InputError
from symnoise.laser import schema
from symnoise.laser.document import canonical_key
from symnoise.laser.values import ValueReader
from symnoise.laser.wording import closest, quoted

# Keys that spelling alone would not lead to.
_SYNONYMS = {
    "n": "index",
    "k": "index_imag",
    "epsilon": "eps",
    "permittivity": "eps",
    "refractive_index": "index",
    "length": "thickness",
    "width": "thickness",
    "wavelength": "omega_a",
    "frequency": "omega_a",
    "t1": "gamma_par",
    "t2": "gamma_perp",
    "lifetime": "gamma_par",
    "d0": "pump",
    "power": "output_power",
    "dipole": "dipole_moment",
    "alpha": "henry_alpha",
}
# Where renaming the key and keeping its number would be wrong.
_REMARKS = {
    "alpha": " Henry's alpha is positive in a diode laser: minus the alpha that results show.",
    **dict.fromkeys(("wavelength", "frequency"), " Without a unit, that is an angular frequency."),
    **dict.fromkeys(("t1", "t2", "lifetime"), " Without a unit, that is a rate, not a time."),
}
_TYPE_WORDS = {"object": "a table", "array": "a list", "str": "a word in quotes"}


def validate(document: Mapping[str, Any], text: str = "") -> tuple[schema.File, bool]:
    """The typed tables, and whether they have units. The file's `text` gives line numbers."""
    values = ValueReader()
    try:
        return msgspec.convert(document, schema.File, dec_hook=values), bool(values.physical)
    except msgspec.ValidationError as error:
        match = re.fullmatch(r"(.*?)(?: - at `\$\.([\w.\[\]]+)`)?", str(error), re.DOTALL)
        assert match is not None
        raise InputError(_message(match[1], match[2] or "", document, text)) from None


def _message(complaint: str, place: str, document: Mapping[str, Any], text: str) -> str:
    kind, value = _at(place, document)
    if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", complaint, re.DOTALL):
        return _unknown_key(unknown[1], kind, place, text)
    if missing := re.fullmatch(r"Object missing required field `(\w+)`", complaint):
        return f"{place} needs the key {missing[1]}"
    if complaint.startswith(("Invalid enum value", "Invalid value")):
        return f"{place} must be {_choices(kind)}, not {quoted(value)}"
    if length := re.match(r"Expected `array` of length (\d+)", complaint):
        return f"{place} must be a list of {length[1]} values, not of {len(value)}"
    if expected := re.match(r"Expected `(object|array|str)", complaint):
        return f"{place} must be {_TYPE_WORDS[expected[1]]}, not {quoted(value)}"
    return place + ("" if complaint.startswith("[") else " ") + complaint


def _at(place: str, document: Mapping[str, Any]) -> tuple[Any, Any]:
    """The schema's type and the document's value at a place such as `cavity.layers[0]`."""
    kind: Any = schema.File
    value: Any = document
    for key, position in re.findall(r"([A-Za-z_]\w*)|\[(\d+)\]", place):
        value = value[key] if key else value[int(position)]
        if key == "shape":
            break
        kind = typing.get_type_hints(kind)[key] if key else typing.get_args(kind)[0]
        if type(None) in typing.get_args(kind):
            kind = typing.get_args(kind)[0]
        if isinstance(value, dict):
            shapes = {_tag(option): option for option in typing.get_args(kind) if _tag(option)}
            kind = shapes.get(str(value.get("shape")), kind)
    return kind, value


def _tag(kind: Any) -> str | None:
    return kind.__struct_config__.tag if hasattr(kind, "__struct_config__") else None


def _choices(kind: Any) -> str:
    *others, last = (f'"{_tag(option) or option}"' for option in typing.get_args(kind))
    return f"{', '.join(others)} or {last}"


def _unknown_key(key: str, table: Any, place: str, text: str) -> str:
    known = table.__struct_fields__
    line = _line_of(key, text)
    message = f"line {line}: " if line else ""
    message += f"unknown key {quoted(key)}" + (f" in {place}." if place else ".")
    homes = [home for home in schema.File.__struct_fields__ if key in _keys_of(home)]
    if homes:
        return f"{message} It belongs under " + " or ".join(f"[{home}]" for home in homes) + "."
    meant = _SYNONYMS[key] if _SYNONYMS.get(key) in known else closest(key, known)
    if meant is None:
        return f"{message} The keys here are: {', '.join(known)}."
    return f"{message} Did you mean {meant}?" + _REMARKS.get(key, "")


def _keys_of(table: str) -> tuple[str, ...]:
    kind = typing.get_args(typing.get_type_hints(schema.File)[table])[0]
    return tuple(kind.__struct_fields__)


def _line_of(key: str, text: str) -> int | None:
    """The line on which a key is typed, if there is only one."""
    typed = re.compile(r"(?<![\w-])[A-Za-z][\w-]*+(?=[\"']?\s*[=\]])")
    lines = {
        number
        for number, line in enumerate(text[:1_000_000].split("\n"), start=1)
        if key in map(canonical_key, typed.findall(line.partition("#")[0]))
    }
    return lines.pop() if len(lines) == 1 else None
