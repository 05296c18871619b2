"""The [gain] and [noise] tables."""

from symnoise.errors import InputError
from symnoise.laser import schema
from symnoise.laser.cavity import Cavity, Gain, Noise, Stack
from symnoise.laser.plane import Plane
from symnoise.laser.scale import Scale


def read_cavity(
    geometry: Stack | Plane, gain: schema.Gain, noise: schema.Noise, physical: bool
) -> tuple[Cavity, Scale]:
    if noise.hbar is None:
        raise InputError("noise needs the key hbar")
    medium = Gain(
        float(gain.omega_a), float(gain.gamma_perp), float(gain.gamma_par), float(gain.pump)
    )
    atoms = None if noise.atom_density is None else float(noise.atom_density)
    return Cavity(
        geometry, medium, Noise(float(noise.hbar), float(noise.n_sp or 1), atoms)
    ), Scale()
