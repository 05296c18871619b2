"""The [cavity] table: a stack of layers."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import InputError
from symnoise.laser import limits, schema
from symnoise.laser.cavity import GroupIndex, Layer, Resonance, Stack, distinct_layers
from symnoise.laser.ends import passive_index, read_end
from symnoise.laser.materials import read_material
from symnoise.laser.values import Wavelengths


def read_stack(table: schema.Stack, omega: float) -> Stack:
    """The stack, with groups written out. `omega` is the centre of the gain line."""
    frequencies = _Frequencies(float(omega), float(table.design_wavelength or omega))
    layers = _layers(table.layers, "cavity.layers", frequencies)
    _require_solvable_size(layers, omega, table.discretization == "full_wave")
    left, left_eps = read_end(table, "left", layers[0], omega)
    right, right_eps = read_end(table, "right", layers[-1], omega)
    return Stack(tuple(layers), left, right, left_eps, right_eps, table.discretization)


class _Frequencies(NamedTuple):
    gain: float  # at which a loss and a group index hold
    design: float  # at which a thickness is counted in wavelengths


def _require_solvable_size(layers: list[Layer], omega: float, full_wave: bool) -> None:
    copies = Counter(map(id, layers))
    steps, length = 0, 0.0
    for layer in distinct_layers(layers):
        graded = max(_samples(layer.eps), _samples(layer.pump)) - 1
        steps += graded * copies[id(layer)] if graded else 1
        length += layer.thickness * _largest_index(layer) * copies[id(layer)]
    limits.require_within(
        steps, limits.DISTINCT_LAYERS, "the samples cut the cavity into {} layers"
    )
    wavelengths, size = length * omega / (2 * math.pi), "the cavity is {} wavelengths long"
    advice = "check the thicknesses and omega_a, or describe the laser by a [measured] table"
    limits.require_within(wavelengths, limits.WAVELENGTHS_1D, size, advice)
    if full_wave:
        advice = 'that is the limit of discretization = "full_wave", so leave the key out'
        limits.require_within(wavelengths, limits.RESOLVED_WAVELENGTHS, size, advice)
        limits.require_within(len(layers), limits.DISTINCT_LAYERS, "there are {} layers", advice)


def _samples(profile: object) -> int:
    return len(profile) if isinstance(profile, tuple) else 1


def _largest_index(layer: Layer) -> float:
    return math.sqrt(max(map(abs, layer.eps)) if isinstance(layer.eps, tuple) else abs(layer.eps))


def _layers(tables: Sequence[schema.Layer], place: str, omega: _Frequencies) -> list[Layer]:
    if not tables:
        raise InputError(f"{place} is empty")
    _require_layer_limit(len(tables), place)
    layers: list[Layer] = []
    for position, table in enumerate(tables):
        here = f"{place}[{position}]"
        if table.repeat is None and table.layers is None:
            group, repeat = [_layer(table, here, omega)], 1
        else:
            group, repeat = _group(table, here, omega)
        _require_layer_limit(len(layers) + len(group) * repeat, place)
        layers += group * repeat
    return layers


def _require_layer_limit(count: int, place: str) -> None:
    limits.require_within(count, limits.LAYERS, f"{place} makes at least {{}} layers")


def _group(table: schema.Layer, place: str, omega: _Frequencies) -> tuple[list[Layer], int]:
    if table.repeat is None or table.layers is None or len(vars(table)) > 2:
        raise InputError(f"{place} is a group, which has the keys repeat and layers and no others")
    if table.repeat < 1:
        raise InputError(f"{place}.repeat must be at least 1, not {table.repeat}")
    return _layers(table.layers, f"{place}.layers", omega), int(table.repeat)


def _layer(table: schema.Layer, place: str, omega: _Frequencies) -> Layer:
    if table.thickness is None:
        raise InputError(f"{place} needs the key thickness")
    eps, pump = read_material(table, place)
    resonances = tuple(
        Resonance(float(line.omega), float(line.damping), float(line.strength))
        for line in table.resonances or ()
    )
    eps_key = "eps" if table.index is None else "index"
    if table.confinement is not None and not (table.confinement and np.any(pump)):
        raise InputError(f"{place}.confinement scales the gain: it must be above 0, and needs pump")
    confinement = float(table.confinement or 1)
    layer = Layer(
        _profile(_with_loss(eps, table, place, omega.gain), f"{place}.{eps_key}"),
        float(table.thickness),
        _profile(confinement * pump, f"{place}.pump"),
        resonances,
        _group_index(eps, table, place, omega.gain),
        confinement,
    )
    if isinstance(table.thickness, Wavelengths):
        return replace(layer, thickness=table.thickness * _wavelength(layer, omega.design))
    return layer


def _with_loss(eps: Complexes, table: schema.Layer, place: str, omega: float) -> Complexes:
    """The power falls as exp(-loss x), so the wavenumber's imaginary part is half the loss."""
    if table.loss is None:
        return eps
    if table.eps_imag is not None or table.index_imag is not None:
        raise InputError(
            f"{place} has both loss and an imaginary part, which say the same: give one"
        )
    return (np.sqrt(eps) + 0.5j * table.loss / omega) ** 2


def _group_index(
    eps: Complexes, table: schema.Layer, place: str, omega: float
) -> GroupIndex | None:
    if table.group_index is None:
        return None
    if table.resonances:
        raise InputError(f"{place} has both group_index and resonances, which set it too: give one")
    if not eps.size or np.ptp(eps.real) > 0.01 * eps.real.min():
        raise InputError(f"{place}.group_index needs a dielectric whose eps varies by under 1%")
    index = float(np.sqrt(eps).real.mean())
    if not index / 10 <= table.group_index <= 10 * index:
        raise InputError(
            f"{place}.group_index must be within a factor of 10 of the index, {index:g}"
        )
    return GroupIndex(omega, index, float(table.group_index))


def _wavelength(layer: Layer, omega: float) -> float:
    """In the layer itself, at its mean index."""
    index = np.atleast_1d(passive_index(layer, omega).real)
    mean = (index[1:] + index[:-1]).mean() / 2 if len(index) > 1 else index[0]
    return 2 * math.pi / (omega * float(mean))


def _profile(values: Reals | Complexes, place: str) -> Any:
    """One number if the samples are all equal, and otherwise a tuple of them."""
    if values.ndim > 1 or values.size == 0:
        raise InputError(f"{place} must be a number, or a flat list of samples across the layer")
    _require_layer_limit(values.size - 1, place)
    return values.flat[0].item() if np.all(values == values.flat[0]) else tuple(values.tolist())
