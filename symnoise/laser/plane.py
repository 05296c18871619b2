"""The geometry of a two-dimensional cavity (TM polarization), in normalized units."""

from dataclasses import dataclass
from typing import Literal

from symnoise._support.arrays import Complexes, Reals

Point = tuple[float, float]
# The field vanishes on a mirror, and its normal derivative on a magnetic wall.
Side = Literal["open", "mirror", "magnetic"]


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


Shape = Circle | Rectangle | Pixels


@dataclass(frozen=True)
class Plane:
    """Shapes on a uniform background. A later shape covers an earlier one.

    A side that is not open is a wall without end, which touches the outermost shape.
    """

    shapes: tuple[Shape, ...]
    background_eps: float = 1.0
    left: Side = "open"
    right: Side = "open"
    bottom: Side = "open"
    top: Side = "open"
