"""The [plane] table: shapes in two dimensions."""

import dataclasses
import math

import numpy as np

from symnoise._support.arrays import frozen
from symnoise._support.errors import InputError
from symnoise.laser import limits, schema
from symnoise.laser.materials import read_material, surrounding_eps
from symnoise.laser.plane import Circle, Pixels, Plane, Point, Rectangle, Shape
from symnoise.laser.wording import subscripts


def read_plane(table: schema.Plane, omega: float) -> Plane:
    """The shapes, with lattices written out. `omega` is where their size is judged."""
    shapes: list[Shape] = []
    for position, entry in enumerate(table.shapes):
        place = f"plane.shapes[{position}]"
        shapes += (
            _lattice_sites(entry, place)
            if isinstance(entry, schema.Lattice)
            else [_read_shape(entry, place)]
        )
        limits.require_within(len(shapes), limits.SHAPES, "plane.shapes makes at least {} shapes")
    if not shapes:
        raise InputError("plane.shapes is empty")
    background = surrounding_eps(table, "background", "plane")
    limits.require_within(
        _optical_width(shapes, background) * omega / (2 * math.pi),
        limits.WAVELENGTHS_2D,
        "the cavity is {} wavelengths across",
        "check the sizes and omega_a",
    )
    return Plane(tuple(shapes), background, table.left, table.right, table.bottom, table.top)


def _optical_width(shapes: list[Shape], background: float) -> float:
    """A lower bound: the whole span in the background, or the widest shape in its own material."""
    centers = np.array([shape.center for shape in shapes])
    sizes = np.array([(2 * s.radius,) * 2 if isinstance(s, Circle) else s.size for s in shapes])
    span = np.max(centers + sizes / 2, axis=0) - np.min(centers - sizes / 2, axis=0)
    indices = [np.mean(np.sqrt(shape.eps).real) for shape in shapes]
    return float(max(span.max() * math.sqrt(background), np.max(sizes.max(axis=1) * indices)))


def _point(pair: tuple[float, float] | None) -> Point:
    return (0.0, 0.0) if pair is None else (float(pair[0]), float(pair[1]))


def _read_shape(table: schema.Circle | schema.Rectangle, place: str) -> Shape:
    eps, pump = read_material(table, place)
    center, uniform = _point(table.center), eps.ndim == pump.ndim == 0
    if isinstance(table, schema.Circle):
        if not uniform:
            raise InputError(f"{place} is a circle, which is uniform: arrays go in a rectangle")
        return Circle(center, float(table.radius), complex(eps), float(pump))
    if uniform:
        return Rectangle(center, _point(table.size), complex(eps), float(pump))
    shapes = {array.shape for array in (eps, pump) if array.ndim}
    if len(shapes) > 1 or any(len(shape) != 2 or 0 in shape for shape in shapes):
        found = " and ".join(sorted(map(subscripts, shapes)))
        raise InputError(f"{place} needs arrays of one shape, [row][column], but has {found}")
    eps, pump = np.broadcast_arrays(eps, pump)
    return Pixels(center, _point(table.size), frozen(eps, np.complex128), frozen(pump))


def _lattice_sites(lattice: schema.Lattice, place: str) -> list[Shape]:
    site = _read_shape(lattice.site, f"{place}.site")
    offsets = _offsets(lattice, place)
    for position, (column, row) in enumerate(lattice.omit):
        if (column, row) not in offsets:
            raise InputError(f"{place}.omit[{position}]: there is no site [{column}, {row}]")
    x, y = np.add(_point(lattice.center), site.center).tolist()
    omitted = set(lattice.omit)
    return [
        dataclasses.replace(site, center=(x + dx, y + dy))
        for index, (dx, dy) in offsets.items()
        if index not in omitted
    ]


def _offsets(lattice: schema.Lattice, place: str) -> dict[tuple[int, int], Point]:
    """Where each (column, row) lies."""
    for key, (first, last) in (("columns", lattice.columns), ("rows", lattice.rows)):
        if first > last:
            raise InputError(f"{place}.{key} is [first, last], so it cannot be [{first}, {last}]")
    (left, right), (bottom, top) = lattice.columns, lattice.rows
    count = (right - left + 1) * (top - bottom + 1)
    limits.require_within(count, limits.SHAPES, f"{place} has {{}} sites")
    triangular = lattice.pattern == "triangular"
    pitch = lattice.period * (math.sqrt(3) / 2 if triangular else 1)
    offsets = {}
    for row in range(bottom, top + 1):
        # A shifted row is one site shorter, which keeps the lattice mirror-symmetric.
        shifted = row % 2 if triangular else 0
        for column in range(left, right + 1 - shifted):
            offsets[column, row] = ((column + shifted / 2) * lattice.period, row * pitch)
    return offsets
