"""The interfaces between materials, as arcs and straight edges that meet only at their ends."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.plane import Circle
from symnoise.salt.core.discretization import Indices
from symnoise.salt.plane.layout import Layout, corners


@dataclass(frozen=True, eq=False)
class Outline:
    points: Complexes
    edges: Indices  # [edge, end]
    bends: Reals  # the angle through which each edge turns left

    @property
    def lengths(self) -> Reals:
        """The length of each edge's chord."""
        return np.abs(np.diff(self.points[self.edges])[:, 0])

    def at(self, edges: Indices, along: Reals | float) -> Complexes:
        """The points this fraction of the way along these edges."""
        start, end = self.points[self.edges[edges]].T
        turn = 1j * np.where(self.bends[edges] == 0, 1e-300, self.bends[edges])
        return start + (end - start) * (np.expm1(turn * along) / np.expm1(turn))

    def beside(self, distance: Reals | float) -> Complexes:
        """[side, edge]: points to the left and the right of each edge's middle."""
        normal = 1j * np.diff(self.points[self.edges])[:, 0] / self.lengths
        return self.at(np.arange(len(normal)), 0.5) + np.outer([1, -1], distance * normal)

    def divided(self, parts: Indices) -> "Outline":
        """With each edge cut into this many equal parts."""
        parent = np.repeat(np.arange(len(parts)), parts)
        step = np.arange(len(parent)) - (np.cumsum(parts) - parts)[parent]
        new = np.flatnonzero(step)
        edges = self.edges[parent]
        edges[new, 0] = edges[new - 1, 1] = len(self.points) + np.arange(len(new))
        points = self.at(parent[new], step[new] / parts[parent[new]])
        return Outline(np.append(self.points, points), edges, (self.bends / parts)[parent])

    def halved(self, edges: Indices) -> "Outline":
        return self.divided(1 + np.isin(np.arange(len(self.edges)), edges))

    def with_points(self, points: Complexes) -> "Outline":
        return Outline(np.append(self.points, points), self.edges, self.bends)


def pairs(points: Complexes) -> Reals:
    """Complex points as rows of (x, y)."""
    return np.stack([points.real, points.imag], axis=-1)


def interfaces(layout: Layout) -> Outline:
    """The edges of the box, and those parts of the shapes' edges that part two materials."""
    circles = [shape for shape in layout.shapes if isinstance(shape, Circle)]
    centres = np.array([complex(*circle.center) for circle in circles], complex)
    radii = np.array([circle.radius for circle in circles], float)
    lines = _lines(layout)
    gap = layout.resolution
    points = _merge_close_points(np.append(lines, _crossings(lines, centres, radii, gap)), gap)
    pieces = [piece for start, end in lines for piece in _line_pieces(points, start, end, gap)]
    for centre, radius in zip(centres, radii, strict=True):
        if np.count_nonzero(abs(abs(points - centre) - radius) < gap) < 2:
            points = _merge_close_points(
                np.append(points, centre + np.array([radius, -radius])), gap
            )
        pieces += _arc_pieces(points, centre, radius, gap)
    distinct = {(start, end, round(bend, 5)): (start, end, bend) for start, end, bend in pieces}
    table = np.array(list(distinct.values()))
    outline = Outline(points, table[:, :2].astype(np.intp), table[:, 2])
    left, right = layout.material(outline.beside(gap))
    used, edges = np.unique(outline.edges[left != right], return_inverse=True)
    return Outline(points[used], edges.reshape(-1, 2), outline.bends[left != right])


def _lines(layout: Layout) -> Complexes:
    """[line, end]: the sides of the rectangles, each running right or up."""
    lines = []
    for low, high in (corners(shape) for shape in layout.shapes if not isinstance(shape, Circle)):
        for corner in (complex(high.real, low.imag), complex(low.real, high.imag)):
            lines += [(low, corner), (corner, high)]
    return np.array(lines)


def _crossings(lines: Complexes, centres: Complexes, radii: Reals, gap: float) -> Complexes:
    """Where lines and circles cross or touch."""
    found = [np.empty(0, complex)]
    upright = lines[lines[:, 0].real == lines[:, 1].real]
    for start, end in lines:
        length = abs(end - start)
        heading = (end - start) / length
        local = (centres - start) / heading
        met, half = _half_chords(radii, abs(local.imag), gap)
        along = np.append(local.real[met] - half, local.real[met] + half)
        if start.imag == end.imag:
            spans = (upright[:, 0].imag < start.imag) & (start.imag < upright[:, 1].imag)
            along = np.append(along, upright[spans, 0].real - start.real)
        found.append(start + heading * along[(along > 0) & (along < length)])
    for number, (centre, radius) in enumerate(zip(centres, radii, strict=True)):
        apart = np.flatnonzero(abs(centres[:number] - centre) > gap)
        offset = centres[apart] - centre
        foot = (abs(offset) ** 2 + radius**2 - radii[apart] ** 2) / (2 * abs(offset))
        met, half = _half_chords(np.full(len(apart), radius), abs(foot), gap)
        heading = offset[met] / abs(offset[met])
        found += [centre + heading * (foot[met] + side * half) for side in (1j, -1j)]
    return np.concatenate(found)


def _half_chords(radii: Reals, distances: Reals, gap: float) -> tuple[Indices, Reals]:
    """Which circles meet a line so far from their centres, and half the chord: 0 if they touch."""
    met = np.flatnonzero(distances < radii + gap / 2)
    depth = (radii - distances)[met]
    return met, np.sqrt(np.where(depth < gap / 2, 0, depth) * (radii + distances)[met])


def _merge_close_points(points: Complexes, gap: float) -> Complexes:
    """The first of each cluster, in their order."""
    near = KDTree(pairs(points)).query_pairs(gap, output_type="ndarray")
    links = coo_array((np.ones(len(near)), tuple(near.T)), shape=(len(points),) * 2)
    cluster = connected_components(links, directed=False)[1]
    return points[np.sort(np.unique(cluster, return_index=True)[1])]


def _line_pieces(
    points: Complexes, start: complex, end: complex, gap: float
) -> list[tuple[int, int, float]]:
    length = abs(end - start)
    local = (points - start) * (length / (end - start))
    on = np.flatnonzero((abs(local.imag) < gap) & (abs(local.real - length / 2) < length / 2 + gap))
    return [(a, b, 0.0) for a, b in pairwise(on[np.argsort(local.real[on])].tolist())]


def _arc_pieces(
    points: Complexes, centre: complex, radius: float, gap: float
) -> list[tuple[int, int, float]]:
    on = np.flatnonzero(abs(abs(points - centre) - radius) < gap)
    on = on[np.argsort(np.angle(points[on] - centre))]
    following = np.roll(on, -1)
    bends = np.angle((points[following] - centre) / (points[on] - centre)) % (2 * np.pi)
    return list(zip(on.tolist(), following.tolist(), bends.tolist(), strict=True))
