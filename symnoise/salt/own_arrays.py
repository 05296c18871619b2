"""Reading and checking the arrays in which another solver hands over its modes."""

import zipfile
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from symnoise._support.errors import InputError
from symnoise.laser import limits
from symnoise.laser.numbers import Sign, require_sign
from symnoise.laser.side_files import read_array
from symnoise.laser.wording import closest, quoted, subscripts

Arrays = dict[str, np.ndarray]

_POSITIVE = ("omega_a", "gamma_perp", "gamma_par", "pump", "hbar", "n_sp", "atom_density")
_NUMBERS = (*_POSITIVE, "henry_alpha")
_REQUIRED = ("omega", "fields", "weights", "eps", "profile", *_NUMBERS[:5])
_KNOWN = (*_REQUIRED, *_NUMBERS[5:], "a0", "tail", "eps_slope", "inversion")
_COMPLEX = ("fields", "weights", "eps", "tail", "eps_slope")
_SIGNS: dict[str, Sign] = dict.fromkeys(("omega", "a0", *_POSITIVE), "positive")
_SIGNS["profile"] = "zero or more"
_MOST_COUPLINGS = 50_000_000


def read_archive(path: Path) -> Arrays:
    """Every array of an .npz. Pickles are never read."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = [name.removesuffix(".npy") for name in archive.namelist()]
    except zipfile.BadZipFile:
        raise InputError("this is not an .npz file, as numpy.savez writes") from None
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    if path.suffix.lower() != ".npz":
        raise InputError("the name of a file of modes must end in .npz")
    _require_known(names)
    return {name: read_array(f"{path.name}:{name}", path.parent, name) for name in names}


def check_arrays(given: Mapping[str, ArrayLike]) -> Arrays:
    """The arrays with the grid laid out on one axis; `fields` is [mode, point, component]."""
    _require_known(list(given))
    if missing := [name for name in _REQUIRED if given.get(name) is None]:
        raise InputError(f"the modes also need {', '.join(missing)}")
    arrays = {name: _numbers(name, value) for name, value in given.items() if value is not None}
    if "n_sp" in arrays and "atom_density" in arrays:
        raise InputError("atom_density determines n_sp: give only one of the two")
    advice = "positive absorbs. If your solver's time goes as exp(+i omega t), conjugate its arrays"
    require_sign(arrays["eps"].imag, "zero or more", "the imaginary part of eps", advice)
    arrays = _flatten_grid(arrays)
    weights, pumped = arrays["weights"], arrays["profile"] != 0
    require_sign(np.where(weights.imag == 0, weights.real, 0), "zero or more", "weights")
    if np.any(weights[pumped].imag):
        raise InputError("weights may be complex only in an absorbing layer, where profile is 0")
    couplings = int(pumped.sum()) * len(arrays["omega"]) ** 2
    limits.require_within(couplings, _MOST_COUPLINGS, "pumped points times modes squared is {}")
    shown = np.any(arrays["fields"][:, pumped & (weights != 0)], axis=(1, 2))
    if not shown.all():
        raise InputError(f"fields[{shown.argmin()}] is zero wherever profile and weights are not")
    return arrays


def _require_known(names: list[str]) -> None:
    for name in names:
        if name not in _KNOWN:
            near = closest(str(name), _KNOWN)
            advice = f"Did you mean {near}?" if near else f"The names are {', '.join(_KNOWN)}."
            raise InputError(f"{quoted(name)} is not an array of the modes. {advice}")


def _numbers(name: str, value: ArrayLike) -> np.ndarray:
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError(f"{name} has lists of unequal length or depth") from None
    if array.dtype.kind not in "biufc" or not array.size:
        raise InputError(f"{name} must hold numbers")
    if name not in _COMPLEX and np.any(array.imag):
        raise InputError(f"{name} must be real")
    array = array.astype(complex) if name in _COMPLEX else array.real.astype(float)
    if not (sound := np.abs(array) <= limits.MAGNITUDE).all():
        index = np.unravel_index(sound.argmin(), array.shape)
        raise InputError(f"{name}{subscripts(map(int, index))} must be finite, not {array[index]}")
    require_sign(array, _SIGNS.get(name, "any"), name)
    if name in _NUMBERS and array.size != 1:
        advice = ": the pump's shape goes in profile" if name == "pump" else ""
        raise InputError(f"{name} must be one number{advice}")
    return array.reshape(()) if name in _NUMBERS else array


def _flatten_grid(arrays: Arrays) -> Arrays:
    each_mode = arrays["omega"].shape  # no axis at all for a single number
    grid = next((arrays[n].shape for n in ("weights", "profile", "eps") if arrays[n].ndim), None)
    if len(each_mode) > 1:
        raise InputError("omega must be one number, or a list with one for each mode")
    if grid is None:
        raise InputError("one of weights, profile and eps must be an array, to show the grid")
    modes, everywhere, fields = arrays["omega"].size, (*each_mode, *grid), arrays["fields"]
    if fields.shape not in [everywhere, *((*everywhere, n) for n in (1, 2, 3))]:
        raise InputError(
            f"fields has shape {subscripts(fields.shape)}, but omega and the grid call for"
            f" {subscripts(everywhere)}, and for vectors a last axis of up to 3 components"
        )
    flat = arrays | {"fields": fields.reshape(modes, np.prod(grid), -1)}
    for names, allowed, final in (
        (("omega", "a0", "tail"), [each_mode], (modes,)),
        (("weights", "profile", "inversion"), [grid], (-1,)),
        (("eps", "eps_slope"), [grid, everywhere], (modes, -1)),
    ):
        for name in set(names) & set(arrays):
            if (shape := arrays[name].shape) not in [(), *allowed]:
                wanted = " or ".join(filter(None, ["one number", *map(subscripts, allowed)]))
                raise InputError(f"{name} has shape {subscripts(shape)}, but must be {wanted}")
            flat[name] = np.broadcast_to(arrays[name], allowed[-1]).reshape(final)
    return flat
