"""Quadrature points for an array too fine for the mesh to follow: Gauss points in each pixel.

In TM the field and its gradient are continuous across a pixel's edge, so a triangle may span many
pixels, as long as the integrals see every one of them.
"""

from typing import cast

import numpy as np
from numpy.polynomial.legendre import leggauss

from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.limits import require_within
from symnoise.laser.plane import Pixels
from symnoise.salt.core.discretization import Indices
from symnoise.salt.plane.element import cross, map_to_triangles
from symnoise.salt.plane.layout import corners
from symnoise.salt.plane.mesh import Mesh
from symnoise.salt.plane.triangulation import Triangulation

MOST_PIXELS, MOST_PUMPED = 1_100_000, 300_000
_MANY_PIXELS = 70_000
_CUT_CROWDING = 10  # a pixel that a later shape covers in part gets points so much closer


def pixel_points(mesh: Mesh, number: int, per_edge: int) -> tuple[np.ndarray, ...]:
    """The points, weights, eps and profile where the shape `number` shows.

    At least `per_edge` points lie along the length of a triangle's edge.
    """
    layout = mesh.layout
    pixels = cast(Pixels, layout.shapes[number])
    rows, columns = pixels.eps.shape
    advice = "average neighbouring pixels, or use shapes"
    require_within(rows * columns, MOST_PIXELS, "an array has {} pixels", advice)
    require_within(np.sum(pixels.pump != 0), MOST_PUMPED, "an array has {} pumped pixels", advice)
    sides = _sides(pixels)
    row, column = np.divmod(np.arange(rows * columns), columns)
    middles = corners(pixels)[0] + (column + 0.5) * sides[0] + 1j * (row + 0.5) * sides[1]
    shown = np.zeros(len(middles), int)
    for x, y in 0.499 * sides * [[1, 1], [1, -1], [-1, 1], [-1, -1]]:
        shown += layout.owner(middles + complex(x, y)) == number
    orders = np.ceil(per_edge * sides / mesh.sizes[number]).astype(int) + 1
    orders[_by_midpoint(pixels, mesh.sizes[number])] = 1
    cut = (shown > 0) & (shown < 4)
    parts = []
    for chosen, crowding in ((~cut, 1), (cut, _CUT_CROWDING)):
        (x, x_weights), (y, y_weights) = (leggauss(order * crowding) for order in orders)
        offsets = (x * sides[0] + 1j * y[:, None] * sides[1]).ravel() / 2
        weights = np.outer(y_weights, x_weights).ravel() * sides.prod() / 4
        points = middles[chosen, None] + offsets
        eps, pump = (array.ravel()[chosen, None] for array in (pixels.eps, pixels.pump))
        kept = layout.owner(points) == number
        parts.append([array[kept] for array in np.broadcast_arrays(points, weights, eps, pump)])
    return tuple(np.concatenate(arrays) for arrays in zip(*parts, strict=True))


def _sides(pixels: Pixels) -> Reals:
    return np.array(pixels.size) / pixels.eps.shape[::-1]


def _by_midpoint(pixels: Pixels, edge: float) -> np.ndarray:
    """Along which axes the pixels are so many and so small that each gets just one point."""
    return (_sides(pixels) < edge / 12) & (pixels.eps.size > _MANY_PIXELS)


def midpoint_error(mesh: Mesh, omega: float) -> float:
    """The error of that rule, which is the same for every degree and so never shows as a change."""
    phases = [
        omega * index * np.max(_sides(shape) * _by_midpoint(shape, edge))
        for shape, index, edge in zip(
            mesh.layout.shapes, mesh.layout.largest_index, mesh.sizes, strict=True
        )
        if isinstance(shape, Pixels)
    ]
    return float(max(phases) ** 2 / 3)


def places_in(mesh: Triangulation, triangles: Indices, points: Complexes) -> Reals:
    """The barycentric coordinates of `points[triangle, point]`."""
    ends, bends = mesh.points[mesh.triangles[triangles]], mesh.bends[triangles]
    places = _steps(ends, points - ends[:, :1]) + np.array([1, 0, 0])
    bent = np.flatnonzero(bends.any(axis=1))
    for _ in range(40):  # the straight triangle stands in for the Jacobian of the curved one
        miss = points[bent] - map_to_triangles(ends[bent], bends[bent], places[bent])
        places[bent] += 0.8 * _steps(ends[bent], miss)
    return places


def _steps(ends: Complexes, moves: Complexes) -> Reals:
    """The changes of the barycentric coordinates that make these moves in straight triangles."""
    opposite = np.roll(ends, -2, axis=1) - np.roll(ends, -1, axis=1)
    twice_area = cross(opposite[:, 0], opposite[:, 1])
    return cross(opposite[:, None], moves[..., None]) / twice_area[:, None, None]
