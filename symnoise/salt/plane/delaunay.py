"""A Delaunay triangulation that is made to contain the outline's edges."""

import numpy as np
from scipy.spatial import Delaunay

from symnoise._support.arrays import Complexes, Reals
from symnoise.salt.core.discretization import Indices
from symnoise.salt.plane.element import EDGES, cross
from symnoise.salt.plane.outline import Outline, pairs


def constrained_delaunay(outline: Outline) -> tuple[Indices, Indices]:
    """Anticlockwise triangles; and the arcs whose chords are blocked, which must be cut first."""
    points, count = outline.points, len(outline.points)
    middle, reach = points.mean(), 2 * np.abs(points - points.mean()).max()
    # These keep the box's collinear points off the convex hull, where they make flat triangles.
    ghosts = middle + reach * np.array([1 + 1j, 1 - 1j, -1 - 1j, -1 + 1j])
    points = np.append(points, ghosts)
    triangles = Delaunay(pairs(points - middle)).simplices.astype(np.intp)
    depths, tangled = np.abs(outline.bends) * outline.lengths, []
    for edge in np.setdiff1d(np.arange(len(depths)), edges_on(outline, triangles)):
        start, end = outline.edges[edge]
        rivals = np.flatnonzero(_crossing(points, start, end, outline.edges))
        if len(rivals) or _passes_a_point(points, start, end):
            tangled.append(max([edge, *rivals], key=depths.__getitem__))
        else:
            triangles = _with_edge(points, triangles, start, end)
    return triangles[triangles.max(axis=1) < count], np.unique(np.array(tangled, np.intp))


def edges_on(outline: Outline, triangles: Indices) -> Indices:
    """[triangle, edge]: the outline's edge that lies there, or -1."""
    code = [len(outline.points) + 4, 1]
    known, asked = np.sort(outline.edges) @ code, np.sort(triangles[:, EDGES]) @ code
    order = np.argsort(known)
    edge = order[np.searchsorted(known[order], asked) % len(known)]
    return np.where(known[edge] == asked, edge, -1)


def _crossing(points: Complexes, start: int, end: int, edges: Indices) -> Reals:
    """How far from `start` to `end` each edge crosses, or 0. Negative if from the right."""
    local = (points[edges] - points[start]) / (points[end] - points[start])
    first, second = local[..., 0], local[..., 1]
    apart = (first.imag * second.imag < 0) & ~np.isin(edges, (start, end)).any(axis=-1)
    along = cross(first, second) / np.where(apart, (second - first).imag, 1)
    return np.where(apart & (along > 0) & (along < 1), along * np.sign(first.imag), 0)


def _passes_a_point(points: Complexes, start: int, end: int) -> bool:
    local = (np.delete(points, [start, end]) - points[start]) / (points[end] - points[start])
    return bool(np.any((abs(local.imag) < 1e-9) & (abs(local.real - 0.5) < 0.5)))


def _with_edge(points: Complexes, triangles: Indices, start: int, end: int) -> Indices:
    """Take out the triangles in the way, and fill the hole on either side (Anglada's method)."""
    edges = triangles[:, EDGES]
    along = _crossing(points, start, end, edges)
    left, right = (
        side[np.diff(side, prepend=-1) != 0].tolist()
        for side in edges[along > 0][np.argsort(along[along > 0])].T
    )
    new = _triangulate_hole(points, start, end, left) + _triangulate_hole(
        points, end, start, right[::-1]
    )
    return np.vstack([triangles[~along.any(axis=1)], *new])


def _triangulate_hole(points: Complexes, start: int, end: int, chain: list[int]) -> list[list[int]]:
    """Triangles between an edge and a chain of points on its left."""
    if not chain:
        return []
    best = int(np.angle((points[end] - points[chain]) / (points[start] - points[chain])).argmax())
    apex = chain[best]
    before, after = chain[:best], chain[best + 1 :]
    rest = _triangulate_hole(points, start, apex, before) + _triangulate_hole(
        points, apex, end, after
    )
    return [[start, end, apex], *rest]
