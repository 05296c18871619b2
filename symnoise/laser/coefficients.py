"""Oscillator coefficients: checking them, and moving them to and from a laser's tables."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from symnoise._support.arrays import Reals
from symnoise._support.errors import InputError, warn
from symnoise.laser import schema
from symnoise.laser.numbers import require_sign
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.wording import subscripts

_ARRAYS = ("a0", "R", "gamma", "c_real", "c_imag")
_AT_ONCE = 1e4  # how much faster than all else a process is made that should be instantaneous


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
    """The one-mode laser with the measured relaxation, linewidth and alpha."""
    from symnoise._generated.laboratory import short_form

    if table.relaxation_frequency is None:
        relaxation, damping = _class_a_rates(table)
    elif table.damping is None:
        raise InputError("measured.relaxation_frequency needs measured.damping")
    else:
        relaxation, damping = table.relaxation_frequency, table.damping
    if table.carrier_rate is not None and not math.isclose(table.carrier_rate, damping):
        return _compressed_laser(table, relaxation, damping, table.carrier_rate)
    R, gamma, c_real, c_imag = short_form(relaxation, damping, table.linewidth, table.henry_alpha)
    return _one_mode(R, [gamma], [c_real + 1j * c_imag])


def _class_a_rates(table: schema.Measured) -> tuple[float, float]:
    """The frequency and damping of two real poles: the intensity's, and a far faster one."""
    if table.carrier_rate is not None:
        raise InputError("measured.carrier_rate needs measured.relaxation_frequency")
    if table.damping is None:
        warn(
            "[measured] gives no damping, so the intensity is taken to recover at once: the line "
            "is a Lorentzian, and the intensity noise is not predicted"
        )
    slow = _AT_ONCE**2 * table.linewidth if table.damping is None else table.damping
    return slow * math.sqrt(_AT_ONCE), slow * (1 + _AT_ONCE)


def _compressed_laser(
    table: schema.Measured, relaxation: float, damping: float, carrier_rate: float
) -> Oscillator:
    """The rest of the damping comes from gain compression, which is a second, fast site."""
    from symnoise._generated.laboratory import compressed_short_form

    if carrier_rate > damping:
        raise InputError("measured.carrier_rate is a part of measured.damping: it cannot exceed it")
    fast_rate = _AT_ONCE * max(relaxation, damping)
    R, c_real, c_imag, c_fast = compressed_short_form(
        relaxation, damping, carrier_rate, fast_rate, table.linewidth, table.henry_alpha
    )
    if c_real <= 0:
        raise InputError(
            "measured.relaxation_frequency is too low: its angular value squared must exceed "
            "carrier_rate * (damping - carrier_rate)"
        )
    return _one_mode(R, [carrier_rate, fast_rate], [c_real + 1j * c_imag, c_fast])


def _one_mode(R: ArrayLike, gamma: ArrayLike, c: ArrayLike) -> Oscillator:
    a0, strength, rates = np.ones(1), np.reshape(R, 1), np.asarray(gamma, float)
    couplings = np.reshape(c, (-1, 1, 1))
    check_coefficients(a0, strength, rates, couplings.real, couplings.imag)
    return Oscillator(a0, strength, rates, couplings, float(rates[0]))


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
