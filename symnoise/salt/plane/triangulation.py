"""Triangles that respect the interfaces, by Delaunay refinement (Ruppert's method, in batches)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import InputError
from symnoise.laser.limits import require_within
from symnoise.laser.plane import Circle
from symnoise.salt.core.discretization import Indices
from symnoise.salt.plane.delaunay import constrained_delaunay, edges_on
from symnoise.salt.plane.element import EDGES, cross, map_to_triangles, reference_triangle
from symnoise.salt.plane.layout import Layout
from symnoise.salt.plane.outline import Outline, interfaces, pairs

MOST_TRIANGLES = 15_000
_WIDEST_BEND = np.pi / 3
_SLIGHTEST_BEND = 0.01  # where two circles touch, no triangle is ever well shaped
_LEAST_JACOBIAN = 0.2  # of a curved triangle, over the straight one's
_MAX_RADIUS_OVER_EDGE = 1.5  # the circumradius over the shortest edge
_MAX_RADIUS_OVER_SIZE = 0.6  # the circumradius over the wanted length of an edge
_MAX_ROUNDS = 200


@dataclass(frozen=True, eq=False)
class Triangulation:
    points: Complexes
    triangles: Indices  # [triangle, corner], anticlockwise
    bends: Reals  # [triangle, edge]

    def containing(self, points: Complexes) -> Indices:
        """The triangle in which each point of the box would lie, were all edges straight."""
        from matplotlib import tri

        straight = tri.Triangulation(self.points.real, self.points.imag, self.triangles)
        return np.asarray(straight.get_trifinder()(points.real, points.imag), np.intp)


def triangulate(layout: Layout, sizes: Reals) -> Triangulation:
    """`sizes` holds the wanted length of an edge within each shape."""
    _require_few(2 * len(layout.shapes))
    outline = _add_points_beside_arcs(layout, _sized_outline(layout, sizes))
    for _ in range(_MAX_ROUNDS):
        _require_few(2 * len(outline.points))
        triangles, cut = constrained_delaunay(outline)
        if not len(cut):
            edges = edges_on(outline, triangles)
            if len(np.setdiff1d(np.arange(len(outline.edges)), edges)):
                break
            sense = np.where(outline.edges[edges, 0] == triangles[:, EDGES][..., 0], 1, -1)
            bends = np.where(edges < 0, 0.0, sense * outline.bends[edges])
            mesh = Triangulation(outline.points, triangles, bends)
            centres, spoilt = _improvements(layout, mesh, edges >= 0, sizes)
            centres, crowded = _clear_of(outline, centres)
            cut = np.append(crowded, edges[spoilt])
            if not (len(centres) or len(cut)):
                return mesh
            outline = outline.with_points(centres)
        outline = outline.halved(cut)
    raise InputError(
        "the shapes cannot be meshed: some of their edges nearly coincide. Make those meet"
        " exactly, or move them apart"
    )


def _require_few(triangles: float) -> None:
    advice = "the 2D solver suits cavities up to some 20 wavelengths or 20 rods across"
    require_within(triangles, MOST_TRIANGLES, "the mesh needs at least {} triangles", advice)


def _sized_outline(layout: Layout, sizes: Reals) -> Outline:
    outline = interfaces(layout)
    wanted = np.append(sizes, np.inf)[layout.owner(outline.beside(layout.resolution))].min(axis=0)
    arcs = outline.lengths / np.sinc(outline.bends / (2 * np.pi))
    parts = np.ceil(np.maximum(arcs / wanted, outline.bends / _WIDEST_BEND) - 1e-6)
    _require_few(parts.sum())
    # The two arcs of a lens must not share one chord.
    return outline.divided(np.maximum(parts, 1 + (outline.bends != 0)).astype(np.intp))


def _add_points_beside_arcs(layout: Layout, outline: Outline) -> Outline:
    """With a point outside each sharply bent arc, which leaves the arc room to bulge."""
    bent = outline.bends > _WIDEST_BEND / 2
    points, lengths = outline.beside(0.8 * outline.lengths)[1, bent], outline.lengths[bent]
    apart = KDTree(pairs(outline.points)).query(pairs(points))[0] > 0.7 * lengths
    kept = apart & (layout.owner(points) >= 0)
    return outline.with_points(_clear_of(outline, _spread(points[kept], 0.7 * lengths[kept]))[0])


def _find_distorted(mesh: Triangulation) -> NDArray[np.bool_]:
    """The triangles into which an edge bends too far."""
    element = reference_triangle(2)
    corners = mesh.points[mesh.triangles]
    first, second = (
        map_to_triangles(corners, mesh.bends, element.nodes) @ element.gradients(element.nodes).mT
    )
    straight = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    return cross(first, second).min(axis=1) < _LEAST_JACOBIAN * straight


def _finest(layout: Layout, points: Complexes, sizes: Reals) -> Reals:
    """The edge below which a skinny triangle is left alone: shorter around a tiny circle."""
    finest = np.full(len(points), 0.4 * sizes.min())
    for shape in layout.shapes:
        if isinstance(shape, Circle) and shape.radius < 0.4 * sizes.min():
            distance = np.abs(points - complex(*shape.center))
            finest = np.minimum(finest, np.maximum(distance, shape.radius))
    return finest


def _improvements(
    layout: Layout, mesh: Triangulation, outlined: NDArray[np.bool_], sizes: Reals
) -> tuple[Complexes, NDArray[np.bool_]]:
    """New points for the bad triangles, and the edges to cut where no point would help."""
    corners = mesh.points[mesh.triangles]
    first, second = (corners[:, 1:] - corners[:, :1]).T
    offset = (abs(first) ** 2 * second - abs(second) ** 2 * first) / (2j * cross(first, second))
    radii, centres, centroids = abs(offset), corners[:, 0] + offset, corners.mean(axis=1)
    lengths = abs(np.diff(corners[:, EDGES])[..., 0])
    longest, size = lengths.max(axis=1), sizes[layout.owner(centroids)]
    large = (radii > _MAX_RADIUS_OVER_SIZE * size) & (longest > size)
    finest = _finest(layout, centroids, sizes)
    skinny = (radii > _MAX_RADIUS_OVER_EDGE * lengths.min(axis=1)) & (longest > finest)
    # A sliver between two close edges has its centre far away, where it would be of no help.
    stray = (layout.owner(centres) < 0) | (radii > 3 * longest)
    stray |= KDTree(pairs(mesh.points)).query(pairs(centres))[0] < 0.7 * radii
    centres[stray], radii[stray] = centroids[stray], longest[stray] / 2
    arcs = _find_distorted(mesh)[:, None] & (abs(mesh.bends) > _SLIGHTEST_BEND)
    spoilt = arcs & (stray[:, None] | (lengths > 0.9 * longest[:, None]))
    obtuse = 2 * lengths**2 > 1.001 * np.sum(lengths**2, axis=1, keepdims=True)
    spoilt |= outlined & obtuse & (lengths > 2 * finest[:, None])
    bad = (large | ((skinny | arcs.any(axis=1)) & ~stray)) & ~spoilt.any(axis=1)
    return _spread(centres[bad], radii[bad]), spoilt


def _clear_of(outline: Outline, points: Complexes) -> tuple[Complexes, Indices]:
    """The points that crowd no edge of the outline, and the edges that the others crowd."""
    middles = pairs(outline.points[outline.edges].mean(axis=1))
    near = KDTree(pairs(points)).query_ball_point(middles, outline.lengths / 2)
    crowded = np.flatnonzero([len(found) for found in near])
    return np.delete(points, [point for found in near[crowded] for point in found]), crowded


def _spread(centres: Complexes, radii: Reals) -> Complexes:
    """Largest first, leaving out the centres that lie in a circle already taken."""
    covered = KDTree(pairs(centres)).query_ball_point(pairs(centres), radii)
    free, taken = np.ones(len(centres), bool), []
    for number in np.argsort(-radii):
        if free[number]:
            taken.append(number)
            free[covered[number]] = False
    return centres[taken]
