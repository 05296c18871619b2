"""The box's triangles, framed by an absorbing layer.

The layer is more triangles of the background, at complex coordinates. An outgoing wave decays
along them without reflection, and they do not depend on its frequency.
"""

from dataclasses import dataclass

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.plane import Pixels
from symnoise.salt.core.discretization import Indices
from symnoise.salt.plane.element import EDGES, Element, map_to_triangles
from symnoise.salt.plane.layout import Layout
from symnoise.salt.plane.outline import pairs
from symnoise.salt.plane.triangulation import Triangulation, triangulate


@dataclass(frozen=True)
class Settings:
    """Numerical settings, on which no result should depend. Lengths are phases, in radians."""

    edge: float = 4.0
    first_sheet: float = 2.0  # of the absorbing layer; each further one is twice as thick
    stretch_angle: float = 0.95  # of its coordinates, from the real axis


@dataclass(frozen=True, eq=False)
class Mesh:
    """The box's points and triangles come first, and then the layer's."""

    layout: Layout
    inner: Triangulation
    sizes: Reals  # the length of an edge in each shape
    owners: Indices  # the shape of each triangle of the box
    coordinates: Complexes  # [point, axis]
    last_sheet: Complexes  # [point, axis]: its part of the coordinates
    triangles: Indices

    def nodes(self, element: Element) -> Complexes:
        """[axis, triangle, node]. The layer deepens with the degree, so its error falls too."""
        coordinates = self.coordinates + (element.degree / 4 - 1) * self.last_sheet
        nodes: Complexes = coordinates.T[:, self.triangles] @ element.nodes.T
        inner = self.inner
        curved = map_to_triangles(inner.points[inner.triangles], inner.bends, element.nodes)
        nodes[:, : len(curved)] = curved.real, curved.imag
        return nodes

    def unknowns(self, element: Element) -> Indices:
        """[triangle, node]: the number of each node, the same in all triangles that share it."""
        # A node on an edge is named by the corners that it lies between and its steps to each.
        powers = element.powers
        base = len(self.coordinates) * (element.degree + 1)
        tags = np.where(powers > 0, self.triangles[:, None] * (element.degree + 1) + powers, 0)
        names = np.sort(tags)[..., 1:] @ [base, 1]
        inside = powers.min(axis=1) > 0
        names[:, inside] = -1 - np.arange(names[:, inside].size).reshape(len(names), -1)
        return np.unique(names, return_inverse=True)[1].reshape(names.shape)

    def on_mirrors(self, element: Element) -> np.ndarray:
        """[triangle, node]"""
        found = np.zeros((len(self.triangles), len(element.nodes)), bool)
        for number, side in enumerate(self.layout.sides):
            if side == "mirror":
                found |= self.on_side(element, number)
        return found

    def on_side(self, element: Element, side: int) -> np.ndarray:
        """[triangle, node]. The sides are left, right, bottom and top."""
        found = np.zeros((len(self.triangles), len(element.nodes)), bool)
        on = _on_side(self.layout, self.coordinates, side)[self.triangles]
        for edge, ends in enumerate(EDGES):
            found |= on[:, ends].all(axis=1, keepdims=True) & (element.powers[:, edge] == 0)
        return found


def build_mesh(layout: Layout, omega: float, settings: Settings) -> Mesh:
    """A mesh for frequencies near `omega`."""
    sizes = settings.edge / (omega * np.maximum(layout.largest_index, 0.5))
    # Triangles cut across the pixels of a large array, so the field is less smooth in them.
    sizes[[isinstance(shape, Pixels) for shape in layout.shapes]] /= 1.5
    inner = triangulate(layout, sizes)
    centroids = map_to_triangles(inner.points[inner.triangles], inner.bends, np.full((1, 3), 1 / 3))
    owners = np.maximum(layout.owner(centroids[:, 0]), 0)
    depths = _depths(layout, omega * layout.largest_index[0], settings)
    return Mesh(layout, inner, sizes, owners, *_add_absorbing_layer(layout, inner, depths))


def _depths(layout: Layout, wavenumber: float, settings: Settings) -> Complexes:
    """Where each sheet of the layer ends. A long box needs more, for the waves that graze it."""
    low, high = layout.box
    phase = max(13.0, np.sqrt(6 * wavenumber * abs(high - low)))
    sheets = int(np.ceil(np.log2(phase / settings.first_sheet + 1)))
    ends = settings.first_sheet * (2.0 ** np.arange(1, sheets + 1) - 1)
    return ends * np.exp(1j * settings.stretch_angle) / wavenumber


def _on_side(layout: Layout, coordinates: Complexes, side: int) -> np.ndarray:
    axis, far = divmod(side, 2)
    place = pairs(np.array(layout.box))[far, axis]
    return np.abs(coordinates[:, axis] - place) < layout.resolution


def _add_absorbing_layer(
    layout: Layout, inner: Triangulation, depths: Complexes
) -> tuple[Complexes, Complexes, Indices]:
    """Draw the points of each open side outwards. The bottom and top take the corners along."""
    coordinates = pairs(inner.points).astype(complex)
    last_sheet, triangles = np.zeros_like(coordinates), [inner.triangles]
    for side in (number for number, kind in enumerate(layout.sides) if kind == "open"):
        axis, far = divmod(side, 2)
        outwards = (2 * far - 1) * np.eye(2)[axis]
        rim = np.flatnonzero(_on_side(layout, coordinates, side))
        rim = rim[np.argsort(coordinates[rim, 1 - axis].real)][:: 1 if far != axis else -1]
        new = len(coordinates) + np.arange(len(depths) * len(rim)).reshape(len(depths), -1)
        coordinates = np.vstack([coordinates, *(coordinates[rim] + d * outwards for d in depths)])
        last_sheet = np.vstack([last_sheet, *[last_sheet[rim]] * len(depths)])
        last_sheet[new[-1]] += (depths[-1] - depths[-2]) * outwards
        grid = np.vstack([rim, new])
        a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
        triangles += [np.stack(half, axis=-1).reshape(-1, 3) for half in ((a, b, c), (a, c, d))]
    return coordinates, last_sheet, np.vstack(triangles)
