"""The [gain] and [noise] tables, which also fix the SI size of the normalized units."""

from dataclasses import replace

import numpy as np

from symnoise._support.errors import InputError
from symnoise.laser import schema
from symnoise.laser.cavity import Cavity, Gain, Noise, Stack, distinct_layers
from symnoise.laser.ends import SEALED_EPS
from symnoise.laser.limits import MAGNITUDE
from symnoise.laser.plane import Plane
from symnoise.laser.scale import UNIT_WAVE_POWER, Scale
from symnoise.laser.units import METRES, SECONDS, constant
from symnoise.laser.values import Density

_SIZE_KEYS = ("hbar", "output_power", "saturation_power", "mode_area", "height")


def read_cavity(
    geometry: Stack | Plane, gain: schema.Gain, noise: schema.Noise, physical: bool
) -> tuple[Cavity, Scale]:
    if physical:
        scale = _physical_scale(geometry, gain, noise)
        # Until a measured power is compared with the steady state, any size will do.
        hbar = constant("hbar") / (SECONDS**2 * (scale.watts or 1.0))
    elif noise.hbar is None:
        raise InputError("noise needs the key hbar")
    elif noise.height is not None:
        raise InputError("noise.height goes with physical units: here hbar sets the noise")
    else:
        scale, hbar = Scale(), float(noise.hbar)
    if (gain.pump is None) == (gain.pump_ratio is None):
        raise InputError("gain needs the key pump or the key pump_ratio, and only one of them")
    pump = _inversion(gain.pump or 0.0, scale, "gain.pump")
    ratio = None if gain.pump_ratio is None else float(gain.pump_ratio)
    line = float(gain.omega_a), float(gain.gamma_perp)
    medium = Gain(*line, float(gain.gamma_par), pump, float(gain.henry_alpha or 0), ratio)
    sources = Noise(hbar, float(noise.n_sp or 1))
    if noise.atom_density is not None:
        if noise.n_sp is not None:
            raise InputError("noise.atom_density determines n_sp: give only one of the two")
        atoms = _inversion(noise.atom_density, scale, "noise.atom_density")
        atoms *= _common_confinement(geometry)
        _require_enough_atoms(atoms, pump, geometry)
        sources = replace(sources, atom_density=atoms)
    return Cavity(geometry, medium, sources), scale


def _inversion(value: float, scale: Scale, place: str) -> float:
    if not isinstance(value, Density):
        return float(value)
    if scale.inversion_density is None:
        raise InputError(f"{place} is a density, so noise.dipole_moment is needed too")
    return value / scale.inversion_density


def _common_confinement(geometry: Stack | Plane) -> float:
    """The mode sees the atoms, like their inversion, through the confinement factor."""
    layers = distinct_layers(geometry.layers) if isinstance(geometry, Stack) else []
    factors = {layer.confinement for layer in layers if np.any(layer.pump)}
    if len(factors) > 1:
        raise InputError(
            "noise.atom_density needs the same confinement in every pumped layer: give noise.n_sp"
        )
    return factors.pop() if factors else 1.0


def _require_enough_atoms(atoms: float, pump: float, geometry: Stack | Plane) -> None:
    parts = distinct_layers(geometry.layers) if isinstance(geometry, Stack) else geometry.shapes
    inversion = pump * max(np.max(part.pump) for part in parts)
    if atoms < inversion * (1 - 1e-12):
        raise InputError(
            f"noise.atom_density is only {atoms / inversion:.3g} of the largest pumped inversion, "
            "but N1 + N2 cannot be less than N2 - N1"
        )


def _physical_scale(geometry: Stack | Plane, gain: schema.Gain, noise: schema.Noise) -> Scale:
    _check_keys(geometry, noise)
    density = None
    saturation_power: float | None = noise.saturation_power
    if noise.dipole_moment is not None:
        from symnoise._generated.laboratory import atomic_units

        rates = (gain.gamma_perp / SECONDS, gain.gamma_par / SECONDS)
        constants = map(constant, ("hbar", "epsilon_0", "speed_of_light"))
        density, intensity = map(float, atomic_units(noise.dipole_moment, *rates, *constants))
        if noise.mode_area is not None:
            saturation_power = intensity * noise.mode_area
        if noise.height is not None:
            saturation_power = intensity * noise.height * METRES**2
    if not all(x is None or 1 / MAGNITUDE < x < MAGNITUDE for x in (density, saturation_power)):
        raise InputError("[noise] and [gain] give a saturation power or density beyond all bounds")
    watts = None if saturation_power is None else saturation_power / UNIT_WAVE_POWER
    return Scale(SECONDS, METRES, watts, density)


def _check_keys(geometry: Stack | Plane, noise: schema.Noise) -> None:
    section = "mode_area" if isinstance(geometry, Stack) else "height"
    given = [key for key in _SIZE_KEYS if getattr(noise, key) is not None]
    if given not in (["output_power"], ["saturation_power"], [section]):
        raise InputError(
            "with physical units, [noise] needs exactly one of output_power, saturation_power, "
            f"or {section} with dipole_moment; this has {' and '.join(given) or 'none of them'}"
        )
    if given == [section] and noise.dipole_moment is None:
        raise InputError(f"noise.{section} sets the noise only together with noise.dipole_moment")
    sides = [getattr(geometry, side, None) for side in ("left", "right", "bottom", "top")]
    sealed = isinstance(geometry, Stack) and all(
        end == "mirror" or eps == SEALED_EPS
        for end, eps in ((geometry.left, geometry.left_eps), (geometry.right, geometry.right_eps))
    )
    if (sealed or "open" not in sides) and given == ["output_power"]:
        raise InputError("noise.output_power needs an open side: no light leaves this cavity")
