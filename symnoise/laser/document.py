"""A laser's tables as plain, self-contained data, with each key in its one spelling."""

import math
import numbers
import re
import unicodedata
from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from symnoise._support.errors import InputError
from symnoise.laser import limits
from symnoise.laser.side_files import names_array_file, read_array, read_layers
from symnoise.laser.text import plain_characters
from symnoise.laser.wording import quoted

_WORD_KEYS = ("left", "right", "bottom", "top", "shape", "pattern", "discretization")
_COMPLEX_KEYS = {
    "eps": ("eps", "eps_imag"),
    "index": ("index", "index_imag"),
    **{key: (key, f"{key}_imag") for key in ("left_eps", "left_index", "right_eps", "right_index")},
    "c": ("c_real", "c_imag"),
}


def plain_document(tables: Mapping[str, Any], folder: Path | None = None) -> dict[str, Any]:
    """A copy that JSON can hold. The files that it names are read from `folder` into it."""
    return _plain_table(tables, "", folder, 0)


def canonical_key(key: object) -> str:
    name = re.sub(r"[\s-]+", "_", str(key).strip().lower())
    return "R" if name == "r" else name


def layer_table_names(value: object) -> Iterator[str]:
    """The names that these tables give in place of a list of layers."""
    if isinstance(value, Mapping | list):
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            if isinstance(item, str) and canonical_key(key) == "layers":
                yield item
            yield from layer_table_names(item)


def _plain_table(
    table: Mapping[str, Any], place: str, folder: Path | None, depth: int
) -> dict[str, Any]:
    plain: dict[str, Any] = {}
    prefix = f"{place}." if place else ""
    for typed, value in table.items():
        key = canonical_key(typed)
        if key == "layers" and isinstance(value, str):
            value = read_layers(value, folder, prefix + key)
        elif names_array_file(value):
            value = read_array(value, folder, prefix + key)
        for name, part in _real_parts(key, value, prefix + key):
            if name in plain:
                raise InputError(f"{prefix}{name} is given twice")
            plain[name] = _plain_value(part, prefix + name, folder, depth + 1)
        if key in _WORD_KEYS and isinstance(plain[key], str):
            plain[key] = unicodedata.normalize("NFKC", plain[key]).lower()
    return plain


def _real_parts(key: str, value: object, place: str) -> list[tuple[str, object]]:
    """Python's complex numbers go under the two keys that a file has for them."""
    if key not in _COMPLEX_KEYS:
        return [(key, value)]
    if isinstance(value, np.ndarray):
        _require_small(value.size, place)
    try:
        array = np.asarray(value)
    except ValueError:
        return [(key, value)]  # ragged, which the schema reports
    real, imaginary = _COMPLEX_KEYS[key]
    if array.dtype.kind != "c":
        return [(real, value)]
    return [(real, array.real), (imaginary, array.imag)]


def _require_small(size: int, place: str) -> None:
    limits.require_within(size, limits.ARRAY_NUMBERS, f"{place} has {{}} numbers")


def _plain_value(value: object, place: str, folder: Path | None, depth: int) -> object:
    if depth > limits.NESTING:
        raise InputError(f"{place[:60]}... is nested more than {limits.NESTING} deep")
    if isinstance(value, list | tuple):
        return [
            item if type(item) is float else _plain_value(item, f"{place}[{i}]", folder, depth + 1)
            for i, item in enumerate(value)
        ]
    if isinstance(value, Mapping):
        return _plain_table(value, place, folder, depth)
    if isinstance(value, np.ndarray | np.generic):
        _require_small(math.prod(value.shape), place)
        if value.dtype.kind in "fb":  # a mask is a natural pump profile
            return value.astype(np.float64).tolist()
        return _plain_value(value.tolist(), place, folder, depth)
    return _plain_scalar(value, place)


def _plain_scalar(value: object, place: str) -> str | float:
    if isinstance(value, str | Decimal):
        return plain_characters(str(value)).strip()
    if isinstance(value, int):
        return value
    if isinstance(value, numbers.Real):
        return float(value)
    raise InputError(f"{place} must be a real number, text, a list or a table, not {quoted(value)}")
