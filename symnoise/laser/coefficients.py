"""Oscillator coefficients: checking them, and moving them to and from a laser's tables."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from symnoise._support.arrays import Reals
from symnoise._support.errors import InputError
from symnoise.laser import schema
from symnoise.laser.numbers import require_sign
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.wording import subscripts

_ARRAYS = ("a0", "R", "gamma", "c_real", "c_imag")


class _Decimals(Mapping[str, Any]):
    """The typed numbers as decimal strings, made only for the few callers who ask."""

    def __init__(self, typed: Mapping[str, object]) -> None:
        self._typed = typed

    def __getitem__(self, key: str) -> Any:
        return np.frompyfunc(str, 1, 1)(np.array(self._typed[key], dtype=object)).tolist()

    def __iter__(self) -> Iterator[str]:
        return iter(self._typed)

    def __len__(self) -> int:
        return len(self._typed)


def check_coefficients(a0: Reals, R: Reals, gamma: Reals, c_real: Reals, c_imag: Reals) -> None:
    """Raise an `InputError` that names the first array of the wrong shape, size or sign."""
    arrays = dict(zip(_ARRAYS, (a0, R, gamma, c_real, c_imag), strict=True))
    _check_shapes({name: array.shape for name, array in arrays.items()})
    for name, array in arrays.items():
        if not np.isfinite(array).all():
            index = tuple(np.argwhere(~np.isfinite(array))[0])
            place = f"oscillator.{name}{subscripts(index)}"
            raise InputError(f"{place} must be a finite number, not {array[index]}")
    for name in ("a0", "R", "gamma"):
        require_sign(arrays[name], "positive", f"oscillator.{name}")


def _check_shapes(shapes: Mapping[str, tuple[int, ...]]) -> None:
    for name, each in (("a0", "mode"), ("R", "mode"), ("gamma", "site")):
        if len(shapes[name]) != 1 or shapes[name] == (0,):
            raise InputError(f"oscillator.{name} must be a list with one number for each {each}")
    (modes,), (sites,) = shapes["a0"], shapes["gamma"]
    if shapes["R"] != (modes,):
        raise InputError(
            f"oscillator.R has length {shapes['R'][0]} but oscillator.a0 has length {modes}: "
            "each needs one number for each mode"
        )
    for name in ("c_real", "c_imag"):
        if shapes[name] != (sites, modes, modes):
            found = f"has shape {subscripts(shapes[name])}" if shapes[name] else "is one number"
            raise InputError(
                f"oscillator.{name} {found}, but the lengths of gamma and a0 call for "
                f"[site][mode][mode] = {subscripts((sites, modes, modes))}"
            )


def read_oscillator(table: schema.Oscillator) -> Oscillator:
    a0, R, gamma, c_real, c_imag = (getattr(table, name).values for name in _ARRAYS)
    check_coefficients(a0, R, gamma, c_real, c_imag)
    decimals = _Decimals({name: getattr(table, name).typed for name in _ARRAYS})
    mean_gamma = None if table.mean_gamma is None else float(table.mean_gamma)
    return Oscillator(a0, R, gamma, c_real + 1j * c_imag, mean_gamma, decimals)


def read_measured(table: schema.Measured) -> Oscillator:
    """The one-mode, one-site laser with the measured relaxation, linewidth and alpha."""
    from symnoise._generated.laboratory import short_form

    R, gamma, c_real, c_imag = short_form(
        table.relaxation_frequency, table.damping, table.linewidth, table.henry_alpha
    )
    arrays = [np.array(x) for x in ([1.0], [R], [gamma], [[[c_real]]], [[[c_imag]]])]
    check_coefficients(*arrays)
    return Oscillator(arrays[0], arrays[1], arrays[2], arrays[3] + 1j * arrays[4])


def oscillator_document(oscillator: Oscillator) -> dict[str, Any]:
    """The tables that describe these coefficients, once they are checked."""
    arrays = (oscillator.a0, oscillator.R, oscillator.gamma, oscillator.c.real, oscillator.c.imag)
    check_coefficients(*arrays)
    table = {name: array.tolist() for name, array in zip(_ARRAYS, arrays, strict=True)}
    for name, typed in (oscillator.decimals or {}).items():
        # `dataclasses.replace` keeps the decimals of the numbers that it replaces.
        if name in table and np.array_equal(np.array(typed, dtype=float), table[name]):
            table[name] = typed
    if oscillator.mean_gamma != np.mean(oscillator.gamma):
        table["mean_gamma"] = oscillator.mean_gamma
    return {"oscillator": table}
