"""A pumped cavity, in normalized units (c = epsilon_0 = 1, angular frequencies)."""

from dataclasses import dataclass
from typing import Literal

from symnoise._generated.gain import inversion_drive
from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.plane import Plane

End = Literal["open", "mirror"]


@dataclass(frozen=True)
class Resonance:
    """A passive Lorentz line: adds `strength omega^2 / (omega^2 - w^2 - i damping w)` to eps(w)."""

    omega: float
    damping: float
    strength: float


@dataclass(frozen=True)
class Layer:
    """A slab. A tuple holds equally spaced samples from face to face, joined by straight lines."""

    eps: complex | tuple[complex, ...]
    thickness: float
    pump: float | tuple[float, ...] = 0.0
    resonances: tuple[Resonance, ...] = ()


@dataclass(frozen=True)
class Stack:
    """Layers from left to right. An open end faces a lossless half-space of the given eps."""

    layers: tuple[Layer, ...]
    left: End = "open"
    right: End = "open"
    left_eps: float = 1.0
    right_eps: float = 1.0


@dataclass(frozen=True)
class Gain:
    """The atoms. An inversion D adds `D (g(w) - henry_alpha)` to eps(w), with g the gain line."""

    omega_a: float
    gamma_perp: float
    gamma_par: float
    pump: float
    henry_alpha: float = 0.0

    def drive(self, omega: complex | Reals | Complexes) -> tuple[Complexes, Complexes]:
        """What a unit of inversion adds to `omega^2 eps`, and its slope in omega."""
        return inversion_drive(omega, self.omega_a, self.gamma_perp, self.henry_alpha)


@dataclass(frozen=True)
class Noise:
    """The size of the noise.

    `atom_density` is N1 + N2 in the units of the inversion D. When given, it replaces `n_sp` by
    N2 / D(x) wherever the cavity is pumped.
    """

    hbar: float
    n_sp: float = 1.0
    atom_density: float | None = None


@dataclass(frozen=True)
class Cavity:
    geometry: Stack | Plane
    gain: Gain
    noise: Noise
