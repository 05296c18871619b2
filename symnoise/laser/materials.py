"""The permittivity and the pump profile of a layer or a shape."""

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import InputError
from symnoise.laser import schema
from symnoise.laser.numbers import require_sign
from symnoise.laser.wording import subscripts


def read_material(table: schema.Material, place: str) -> tuple[Complexes, Reals]:
    """The complex permittivity and the pump: each a single number or an array."""
    if (table.eps is None) == (table.index is None):
        raise InputError(f"{place} needs either eps or index, and only one of them")
    key, other = ("eps", "index") if table.index is None else ("index", "eps")
    if getattr(table, f"{other}_imag") is not None:
        raise InputError(f"{place}.{other}_imag goes with {other}: with {key}, give {key}_imag")
    real, imaginary, pump = (_values(table, name) for name in (key, f"{key}_imag", "pump"))
    if real.ndim and imaginary.ndim and real.shape != imaginary.shape:
        raise InputError(
            f"{place}.{key}_imag has shape {subscripts(imaginary.shape)}, "
            f"but {key} has shape {subscripts(real.shape)}"
        )
    advice = "positive absorbs, and gain comes from the pump"
    require_sign(imaginary, "zero or more", f"{place}.{key}_imag", advice)
    require_sign(pump, "zero or more", f"{place}.pump")
    if key == "index":
        require_sign(real, "positive", f"{place}.index")
        return np.asarray((real + 1j * imaginary) ** 2), pump
    advice = "only a metal has a negative eps, and it needs eps_imag too"
    require_sign(np.where(imaginary > 0, 1.0, real), "positive", f"{place}.eps", advice)
    return np.asarray(real + 1j * imaginary), pump


def _values(table: schema.Material, key: str) -> Reals:
    array = getattr(table, key)
    return np.zeros(()) if array is None else array.values


def surrounding_eps(table: schema.Table, side: str, place: str) -> float:
    """The real permittivity that `SIDE_eps` or `SIDE_index` gives; by default, vacuum's."""
    eps, index = getattr(table, f"{side}_eps"), getattr(table, f"{side}_index")
    if eps is not None and index is not None:
        raise InputError(f"{place} has both {side}_eps and {side}_index: give one")
    return float(eps or (index or 1.0) ** 2)
