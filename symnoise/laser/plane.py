"""The geometry of a two-dimensional cavity (TM polarization), in normalized units."""

from dataclasses import dataclass

from symnoise.arrays import Complexes, Reals

Point = tuple[float, float]


@dataclass(frozen=True)
class Circle:
    center: Point
    radius: float
    eps: complex
    pump: float = 0.0


@dataclass(frozen=True)
class Rectangle:
    center: Point
    size: Point
    eps: complex
    pump: float = 0.0


@dataclass(frozen=True, eq=False)
class Pixels:
    """A rectangle of uniform cells: `eps[row, column]`, with y along rows and x along columns."""

    center: Point
    size: Point
    eps: Complexes
    pump: Reals


@dataclass(frozen=True)
class Plane:
    """Shapes on a uniform background. A later shape covers an earlier one."""

    shapes: tuple[Circle | Rectangle | Pixels, ...]
    background_eps: float = 1.0
