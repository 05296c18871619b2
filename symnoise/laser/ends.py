"""What lies beyond each end of a stack: a mirror, a substrate, or a facet of known reflectivity."""

import math

import numpy as np

from symnoise._support.arrays import Complexes
from symnoise._support.errors import InputError
from symnoise.laser import schema
from symnoise.laser.cavity import End, Layer

SEALED_EPS = 1e-60  # beyond a facet that reflects everything
_SUBSTRATE_KEYS = ("eps", "eps_imag", "index", "index_imag")


def passive_index(layer: Layer, omega: float) -> Complexes:
    """The refractive index of the unpumped layer, at each of its samples."""
    added = sum(part.added_eps(np.array([omega + 0j]))[0][0] for part in layer.dispersion)
    return np.sqrt(np.atleast_1d(layer.eps) + added + 0j)


def read_end(table: schema.Stack, side: str, layer: Layer, omega: float) -> tuple[End, complex]:
    """The kind of an end, and the permittivity beyond it. `layer` is the one that it touches."""
    end, reflectivity = getattr(table, side), getattr(table, f"{side}_reflectivity")
    given = {key: getattr(table, f"{side}_{key}") for key in _SUBSTRATE_KEYS}
    substrate = {key: float(value) for key, value in given.items() if value is not None}
    if reflectivity is not None:
        if end == "mirror" or substrate:
            other = f"{side}_{next(iter(substrate))}" if substrate else f'{side} = "mirror"'
            raise InputError(f"cavity has both {side}_reflectivity and {other}: give one")
        index = passive_index(layer, omega)[0 if side == "left" else -1]
        if index.imag > 0.1 * index.real:
            raise InputError(f"cavity.{side}_reflectivity needs a transparent layer at that end")
        return "open", _eps_behind_facet(float(index.real), reflectivity)
    if end is None:
        raise InputError(f'cavity needs the key {side} ("open" or "mirror") or {side}_reflectivity')
    eps = _substrate_eps(substrate, side)
    if end == "mirror" and eps != 1:
        raise InputError(f'cavity.{side} is "mirror", so there can be no substrate behind it')
    return end, eps


def _eps_behind_facet(index: float, reflectivity: float) -> float:
    """The thinner medium that reflects so much, as the air does at a cleaved facet."""
    amplitude = math.sqrt(reflectivity)
    return max((index * (1 - amplitude) / (1 + amplitude)) ** 2, SEALED_EPS)


def _substrate_eps(given: dict[str, float], side: str) -> complex:
    if "eps" in given and "index" in given:
        raise InputError(f"cavity has both {side}_eps and {side}_index: give one")
    for key in ("eps", "index"):
        if f"{key}_imag" in given and key not in given:
            raise InputError(f"cavity.{side}_{key}_imag goes with {side}_{key}, which is not given")
    if "index" in given:
        eps = complex(given["index"], given.get("index_imag", 0)) ** 2
    else:
        eps = complex(given.get("eps", 1), given.get("eps_imag", 0))
    if eps.real <= 0 and not eps.imag:
        raise InputError(
            f"cavity.{side}_eps must be positive, not {eps.real:g}: only a metal has a negative"
            f" eps, and it needs {side}_eps_imag too"
        )
    return eps if eps.imag else eps.real
