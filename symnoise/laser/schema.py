"""The tables of a laser file and their keys. docs/laser-file.md says what each means."""

from functools import cache
from typing import Literal, get_type_hints

from symnoise.laser.cavity import End, Method
from symnoise.laser.plane import Side
from symnoise.laser.values import (
    Area,
    Array,
    Attenuation,
    DipoleMoment,
    Duration,
    Fraction,
    Frequency,
    Inversion,
    Length,
    LossRate,
    NotNegative,
    OpticalFrequency,
    Position,
    Positive,
    Power,
    Rate,
    Real,
    Thickness,
    Whole,
)


class Table:
    """Each annotation is a key. A key without a default is required."""

    def __init__(self, values: dict[str, object]) -> None:
        vars(self).update(values)


@cache
def keys(table: type[Table]) -> dict[str, object]:
    """The type of each of a table's keys."""
    return get_type_hints(table)


class Material(Table):
    eps: Array | None = None
    eps_imag: Array | None = None
    index: Array | None = None
    index_imag: Array | None = None
    pump: Array | None = None


class Resonance(Table):
    omega: OpticalFrequency
    damping: LossRate
    strength: Positive


class Layer(Material):
    """A slab, or, with `repeat` and `layers`, a group of them."""

    thickness: Thickness | None = None
    group_index: Positive | None = None
    loss: Attenuation | None = None
    confinement: Fraction | None = None
    resonances: tuple[Resonance, ...] | None = None
    repeat: Whole | None = None
    layers: "tuple[Layer, ...] | None" = None


class Stack(Table):
    layers: tuple[Layer, ...]
    left: End | None = None
    right: End | None = None
    left_reflectivity: Fraction | None = None
    left_eps: Real | None = None
    left_eps_imag: NotNegative | None = None
    left_index: Positive | None = None
    left_index_imag: NotNegative | None = None
    right_reflectivity: Fraction | None = None
    right_eps: Real | None = None
    right_eps_imag: NotNegative | None = None
    right_index: Positive | None = None
    right_index_imag: NotNegative | None = None
    design_wavelength: OpticalFrequency | None = None
    discretization: Method = "auto"


class Shape(Material):
    center: tuple[Position, Position] | None = None


class Circle(Shape):
    shape: Literal["circle"]
    radius: Length


class Rectangle(Shape):
    shape: Literal["rectangle"]
    size: tuple[Length, Length]


class Lattice(Table):
    shape: Literal["lattice"]
    site: Circle | Rectangle
    period: Length
    columns: tuple[Whole, Whole]
    rows: tuple[Whole, Whole]
    pattern: Literal["square", "triangular"] = "square"
    omit: tuple[tuple[Whole, Whole], ...] = ()
    center: tuple[Position, Position] | None = None


class Plane(Table):
    shapes: tuple[Circle | Rectangle | Lattice, ...]
    background_eps: Positive | None = None
    background_index: Positive | None = None
    left: Side = "open"
    right: Side = "open"
    bottom: Side = "open"
    top: Side = "open"


class Gain(Table):
    omega_a: OpticalFrequency
    gamma_perp: Rate
    gamma_par: Rate
    pump: Inversion | None = None
    pump_ratio: NotNegative | None = None
    henry_alpha: Real | None = None


class Noise(Table):
    hbar: Positive | None = None
    output_power: Power | None = None
    saturation_power: Power | None = None
    dipole_moment: DipoleMoment | None = None
    mode_area: Area | None = None
    height: Length | None = None
    n_sp: Positive | None = None
    atom_density: Inversion | None = None


class Oscillator(Table):
    a0: Array
    R: Array
    gamma: Array
    c_real: Array
    c_imag: Array
    mean_gamma: Positive | None = None
    time_unit: Duration | None = None


class Measured(Table):
    linewidth: Frequency
    henry_alpha: Real
    relaxation_frequency: Frequency | None = None
    damping: Rate | None = None
    carrier_rate: Rate | None = None


class File(Table):
    cavity: Stack | None = None
    plane: Plane | None = None
    gain: Gain | None = None
    noise: Noise | None = None
    oscillator: Oscillator | None = None
    measured: Measured | None = None
