"""The [cavity] table: a stack of layers."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import InputError
from symnoise.laser import limits, schema
from symnoise.laser.cavity import Layer, Resonance, Stack
from symnoise.laser.materials import read_material, surrounding_eps


def read_stack(table: schema.Stack, omega: float) -> Stack:
    """The stack, with groups written out. `omega` is the frequency at which its size is judged."""
    layers = _layers(table.layers, "cavity.layers")
    steps = sum(max(_samples(layer.eps), _samples(layer.pump), 2) - 1 for layer in layers)
    limits.require_within(steps, limits.LAYERS, "the samples cut the cavity into {} layers")
    length = sum(layer.thickness * _largest_index(layer) for layer in layers)
    limits.require_within(
        length * omega / (2 * math.pi),
        limits.WAVELENGTHS_1D,
        "the cavity is {} wavelengths long",
        "check the thicknesses and omega_a, or describe the laser by a [measured] table",
    )
    outside = {side: surrounding_eps(table, side, "cavity") for side in ("left", "right")}
    for side, eps in outside.items():
        if eps != 1 and getattr(table, side) == "mirror":
            raise InputError(f'cavity.{side} is "mirror", so there can be no substrate behind it')
    return Stack(tuple(layers), table.left, table.right, outside["left"], outside["right"])


def _samples(profile: object) -> int:
    return len(profile) if isinstance(profile, tuple) else 1


def _largest_index(layer: Layer) -> float:
    return math.sqrt(max(map(abs, layer.eps)) if isinstance(layer.eps, tuple) else abs(layer.eps))


def _layers(tables: Sequence[schema.Layer], place: str) -> list[Layer]:
    if not tables:
        raise InputError(f"{place} is empty")
    _require_layer_limit(len(tables), place)
    layers: list[Layer] = []
    for position, table in enumerate(tables):
        here = f"{place}[{position}]"
        if table.repeat is None and table.layers is None:
            group, repeat = [_layer(table, here)], 1
        else:
            group, repeat = _group(table, here)
        _require_layer_limit(len(layers) + len(group) * repeat, place)
        layers += group * repeat
    return layers


def _require_layer_limit(count: int, place: str) -> None:
    limits.require_within(count, limits.LAYERS, f"{place} makes at least {{}} layers")


def _group(table: schema.Layer, place: str) -> tuple[list[Layer], int]:
    if table.repeat is None or table.layers is None or len(vars(table)) > 2:
        raise InputError(f"{place} is a group, which has the keys repeat and layers and no others")
    if table.repeat < 1:
        raise InputError(f"{place}.repeat must be at least 1, not {table.repeat}")
    return _layers(table.layers, f"{place}.layers"), int(table.repeat)


def _layer(table: schema.Layer, place: str) -> Layer:
    if table.thickness is None:
        raise InputError(f"{place} needs the key thickness")
    eps, pump = read_material(table, place)
    resonances = tuple(
        Resonance(float(line.omega), float(line.damping), float(line.strength))
        for line in table.resonances or ()
    )
    eps_key = "eps" if table.index is None else "index"
    return Layer(
        _profile(eps, f"{place}.{eps_key}"),
        float(table.thickness),
        _profile(pump, f"{place}.pump"),
        resonances,
    )


def _profile(values: Reals | Complexes, place: str) -> Any:
    """One number if the samples are all equal, and otherwise a tuple of them."""
    if values.ndim > 1 or values.size == 0:
        raise InputError(f"{place} must be a number, or a flat list of samples across the layer")
    _require_layer_limit(values.size - 1, place)
    return values.flat[0].item() if np.all(values == values.flat[0]) else tuple(values.tolist())
