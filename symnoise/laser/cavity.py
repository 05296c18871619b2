"""A pumped cavity, in normalized units (c = epsilon_0 = 1, angular frequencies)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from symnoise._generated.gain import inversion_drive, passive_line
from symnoise._generated.laboratory import group_dispersion
from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.plane import Plane

End = Literal["open", "mirror"]
Method = Literal["auto", "full_wave", "envelope"]


@dataclass(frozen=True)
class Resonance:
    """A passive Lorentz line: adds `strength omega^2 / (omega^2 - w^2 - i damping w)` to eps(w)."""

    omega: float
    damping: float
    strength: float

    def added_eps(self, omega: Complexes) -> tuple[Complexes, Complexes]:
        """Its part of the permittivity, and that part's slope in omega."""
        return passive_line(omega, self.omega, self.damping, self.strength)


@dataclass(frozen=True)
class GroupIndex:
    """An index that varies as a power of the frequency, and has these two values at `omega`."""

    omega: float
    index: float
    group_index: float

    def added_eps(self, omega: Complexes) -> tuple[Complexes, Complexes]:
        """The permittivity less its value at `self.omega`, and its slope in omega."""
        return group_dispersion(omega, self.omega, self.index, self.group_index)


@dataclass(frozen=True)
class Layer:
    """A slab. A tuple holds equally spaced samples from face to face, joined by straight lines.

    `pump` is the profile that the mode sees, and so includes the factor `confinement`.
    """

    eps: complex | tuple[complex, ...]
    thickness: float
    pump: float | tuple[float, ...] = 0.0
    resonances: tuple[Resonance, ...] = ()
    group_index: GroupIndex | None = None
    confinement: float = 1.0

    @property
    def dispersion(self) -> tuple[Resonance | GroupIndex, ...]:
        """All that makes the passive permittivity depend on the frequency."""
        return (*self.resonances, self.group_index) if self.group_index else self.resonances


def distinct_layers(layers: Sequence[Layer]) -> list[Layer]:
    """The layers without the copies that a group makes, of which there may be a million."""
    return list(dict(zip(map(id, layers), layers, strict=True)).values())


@dataclass(frozen=True)
class Stack:
    """Layers from left to right. An open end faces a half-space of the given eps.

    A facet that was given by its reflectivity faces the half-space that reflects so much.
    """

    layers: tuple[Layer, ...]
    left: End = "open"
    right: End = "open"
    left_eps: complex = 1.0
    right_eps: complex = 1.0
    discretization: Method = "auto"


@dataclass(frozen=True)
class Gain:
    """The atoms. An inversion D adds `D (g(w) - henry_alpha)` to eps(w), with g the gain line.

    Where `pump_ratio` is given, `pump` is 0 until the first threshold is known.
    """

    omega_a: float
    gamma_perp: float
    gamma_par: float
    pump: float
    henry_alpha: float = 0.0
    pump_ratio: float | None = None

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

    def with_threshold(self, first_threshold: float | None) -> "Cavity":
        """With `pump_ratio` turned into a pump. A cavity with no threshold stays unpumped."""
        if self.gain.pump_ratio is None:
            return self
        pump = self.gain.pump_ratio * (first_threshold or 0.0)
        return replace(self, gain=replace(self.gain, pump=pump))
