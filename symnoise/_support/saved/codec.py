"""Results to strict JSON values and back. What JSON lacks is an object that names its `type`."""

import dataclasses
import math
import types
import typing
from collections.abc import Callable, Mapping
from typing import Any, Protocol, runtime_checkable

import numpy as np

from symnoise._support.errors import InputError

_DTYPES = {"b": "bool", "i": "int64", "u": "int64", "f": "float64", "c": "complex128", "U": "str"}


@runtime_checkable
class SavedLaser(Protocol):
    """What saving needs of a laser: it is stored as its name and the tables of its file."""

    @property
    def name(self) -> str: ...

    @property
    def document(self) -> Mapping[str, Any]: ...


LaserBuilder = Callable[[str, Mapping[str, Any]], SavedLaser]


def declared_classes(result: type) -> dict[str, type]:
    """A result's class and those that its fields declare: all that its file may build."""
    found: dict[str, type] = {}
    pending: list[object] = [result]
    while pending:
        kind = pending.pop()
        pending += typing.get_args(kind)
        kind = typing.get_origin(kind) or kind  # a generic dataclass
        if isinstance(kind, type) and dataclasses.is_dataclass(kind) and kind not in found.values():
            assert kind.__name__ not in found, f"two classes are named {kind.__name__}"
            fields = typing.get_type_hints(kind)
            if "document" not in fields:  # a laser is built from its tables, never from fields
                found[kind.__name__] = kind
                pending += fields.values()
    return found


class Encoder:
    """Encodes one result. Its own laser is left out, since the file holds that as its input."""

    def __init__(self, result: type, laser: SavedLaser | None) -> None:
        self._classes, self._laser = declared_classes(result), laser

    def __call__(self, value: Any) -> Any:
        if isinstance(value, np.generic):
            value = value.item()
        if value is None or isinstance(value, str | int):
            return value
        if isinstance(value, float):
            return value if math.isfinite(value) else {"type": "float", "value": str(value)}
        if isinstance(value, complex):
            return {"type": "complex", "real": self(value.real), "imag": self(value.imag)}
        if isinstance(value, np.ndarray) and value.dtype.kind in _DTYPES:
            return _encode_array(value)
        if isinstance(value, tuple):
            return [self(item) for item in value]
        if isinstance(value, list):
            return {"type": "list", "items": self(tuple(value))}
        if isinstance(value, Mapping):
            return {"type": "dict", "items": self(tuple(value.items()))}
        return self._instance(value)

    def _instance(self, value: Any) -> dict[str, Any]:
        kind = type(value)
        if value is self._laser:
            return {"type": "input"}
        if isinstance(value, SavedLaser):
            return {"type": "Laser", **encode_laser(value)}
        if kind not in self._classes.values():
            raise InputError(f"cannot save a result that holds the type {kind.__name__}")
        names = (field.name for field in dataclasses.fields(kind) if field.init)
        return {"type": kind.__name__, "fields": {key: self(getattr(value, key)) for key in names}}


class Decoder:
    """The inverse of `Encoder`. Damage shows as a LookupError, TypeError or ValueError."""

    def __init__(self, result: type, laser: SavedLaser | None, build_laser: LaserBuilder) -> None:
        self._classes, self._laser, self._build_laser = declared_classes(result), laser, build_laser

    def __call__(self, stored: Any) -> Any:
        if isinstance(stored, list):
            return tuple(self(item) for item in stored)
        if not isinstance(stored, dict):
            return stored
        match stored["type"]:
            case "float":
                return float(stored["value"])
            case "complex":
                return complex(self(stored["real"]), self(stored["imag"]))
            case "array":
                return _decode_array(stored)
            case "list":
                return list(self(stored["items"]))
            case "dict":
                return dict(self(stored["items"]))
            case "input":
                return self._laser
            case "Laser":
                return self._build_laser(stored["name"], stored["tables"])
            case name:
                return self._instance(name, stored["fields"])

    def _instance(self, name: str, stored: dict[str, Any]) -> Any:
        if name not in self._classes:
            raise ValueError(f"{name!r} is no part of such a result")
        declared = typing.get_type_hints(self._classes[name])
        fields = {key: self(value) for key, value in dict(stored).items()}
        for key, value in fields.items():
            if key not in declared or not _has_type(value, declared[key]):
                raise ValueError(f"{name} cannot have this {key!r}")
        return self._classes[name](**fields)


def encode_laser(laser: SavedLaser) -> dict[str, Any]:
    if not laser.document:
        raise InputError("only a laser that was read by `load` can be saved")
    return {"name": laser.name, "tables": laser.document}


def _encode_array(array: np.ndarray) -> dict[str, Any]:
    """Flat, in row-major order, with each complex number's two parts side by side."""
    dtype = _DTYPES[array.dtype.kind]
    flat = array.astype(dtype).ravel()
    values = flat.view(np.float64).tolist() if dtype == "complex128" else flat.tolist()
    if array.dtype.kind in "fc" and not np.isfinite(flat).all():
        values = [value if math.isfinite(value) else str(value) for value in values]
    return {"type": "array", "dtype": dtype, "shape": list(array.shape), "values": values}


def _decode_array(stored: Mapping[str, Any]) -> np.ndarray:
    dtype = stored["dtype"]
    if dtype not in _DTYPES.values() or None in stored["values"]:
        raise ValueError("an array has an unknown type or an empty entry")
    flat = np.array(stored["values"], dtype="float64" if dtype == "complex128" else dtype)
    array = (flat.view(dtype) if dtype == "complex128" else flat).reshape(stored["shape"])
    array.setflags(write=False)
    return array


def _has_type(value: object, declared: Any) -> bool:
    """Whether a value is of the declared kind, not looking inside containers."""
    origin = typing.get_origin(declared) or declared
    if origin in (typing.Union, types.UnionType):
        return any(_has_type(value, option) for option in typing.get_args(declared))
    if origin in (float, complex):
        return isinstance(value, int | float | origin)
    return origin is Any or not isinstance(origin, type) or isinstance(value, origin)
