"""The shapes in their box, and which material lies where."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import InputError
from symnoise.laser.plane import Circle, Pixels, Plane, Rectangle, Shape, Side
from symnoise.salt.core.discretization import Indices

_MARGIN = 0.5  # between the shapes and an open side, in wavelengths
_SMALLEST = 1e-6  # shape, over the diagonal of the box
_MOST_RUNS = 300  # arrays that make no more rectangles than this are meshed as rectangles


@dataclass(frozen=True, eq=False)
class Layout:
    """The first shape is the box, filled with the background."""

    shapes: tuple[Shape, ...]
    sides: tuple[Side, Side, Side, Side]  # left, right, bottom, top

    @property
    def box(self) -> tuple[complex, complex]:
        return corners(self.shapes[0])

    @property
    def resolution(self) -> float:
        """Points nearer to each other than this are one point."""
        low, high = self.box
        return _SMALLEST / 10 * abs(high - low)

    @cached_property
    def largest_index(self) -> Reals:
        """One value for each shape."""
        return np.array([np.sqrt(np.abs(shape.eps).max()) for shape in self.shapes])

    def owner(self, points: Complexes) -> Indices:
        """The shape that shows at each point, or -1 outside the box."""
        owners = np.full(points.shape, -1)
        for number, shape in enumerate(self.shapes):
            offset = points - complex(*shape.center)
            if isinstance(shape, Circle):
                owners[offset.real**2 + offset.imag**2 < shape.radius**2] = number
            else:
                width, height = shape.size
                owners[(abs(offset.real) < width / 2) & (abs(offset.imag) < height / 2)] = number
        return owners

    def material(self, points: Complexes) -> Indices:
        """Like `owner`, but uniform shapes of one material share the first one's number."""
        first: dict[object, int] = {}
        numbers = [
            first.setdefault(n if isinstance(shape, Pixels) else (shape.eps, shape.pump), n)
            for n, shape in enumerate(self.shapes)
        ]
        return np.array([*numbers, -1])[self.owner(points)]


def corners(shape: Shape) -> tuple[complex, complex]:
    """The lower left and upper right corners of a shape's bounding box."""
    half = shape.radius * (1 + 1j) if isinstance(shape, Circle) else complex(*shape.size) / 2
    return complex(*shape.center) - half, complex(*shape.center) + half


def lay_out(plane: Plane, omega: float) -> Layout:
    sides = (plane.left, plane.right, plane.bottom, plane.top)
    margin = _MARGIN * 2 * np.pi / (omega * np.sqrt(plane.background_eps))
    left, right, bottom, top = (margin * (side == "open") for side in sides)
    extremes = np.array([corners(shape) for shape in plane.shapes])
    low = complex(extremes.real.min() - left, extremes.imag.min() - bottom)
    high = complex(extremes.real.max() + right, extremes.imag.max() + top)
    sizes = extremes[:, 1] - extremes[:, 0]
    if (fraction := min(sizes.real.min(), sizes.imag.min()) / abs(high - low)) < _SMALLEST:
        raise InputError(
            f"a shape's size is only {fraction:.1g} of the cavity's (or of the wavelength), and the"
            f" limit is {_SMALLEST:g}: check the sizes and omega_a"
        )
    shapes: list[Shape] = [_rectangle(low, high, plane.background_eps, 0.0)]
    for shape in plane.shapes:
        shapes += _as_rectangles(shape) if isinstance(shape, Pixels) else [shape]
    return Layout(tuple(shapes), sides)


def _rectangle(low: complex, high: complex, eps: complex, pump: float) -> Rectangle:
    center, size = (low + high) / 2, high - low
    return Rectangle((center.real, center.imag), (size.real, size.imag), complex(eps), float(pump))


def _as_rectangles(pixels: Pixels) -> list[Shape]:
    """The runs of equal pixels, if they are few, so that the mesh follows their edges."""
    values = np.stack([pixels.eps, pixels.pump])
    rows = _run_starts(np.any(values[:, 1:] != values[:, :-1], axis=(0, 2)))
    changes = np.any(values[:, rows[:-1], 1:] != values[:, rows[:-1], :-1], axis=0)
    if len(changes) + np.count_nonzero(changes) > _MOST_RUNS:
        return [pixels]
    low, high = corners(pixels)
    ys = np.linspace(low.imag, high.imag, values.shape[1] + 1)
    xs = np.linspace(low.real, high.real, values.shape[2] + 1)
    return [
        _rectangle(
            complex(xs[column], ys[row]),
            complex(xs[next_column], ys[next_row]),
            pixels.eps[row, column],
            pixels.pump[row, column],
        )
        for (row, next_row), change in zip(pairwise(rows), changes, strict=True)
        for column, next_column in pairwise(_run_starts(change))
    ]


def _run_starts(changes: np.ndarray) -> Indices:
    """With the end of the last run."""
    return np.flatnonzero(np.concatenate([[True], changes, [True]]))
