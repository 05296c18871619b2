"""Quadrature over the box, with the material at each point."""

from dataclasses import dataclass
from typing import cast

import numpy as np
from scipy.sparse import coo_array, csc_array

from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.plane import Circle, Pixels, Rectangle
from symnoise.salt.core.discretization import Indices
from symnoise.salt.plane.element import Element, cross, gauss_rule, map_to_triangles
from symnoise.salt.plane.mesh import Mesh
from symnoise.salt.plane.pixels import pixel_points, places_in


@dataclass(frozen=True, eq=False)
class Rule:
    """Points in equal batches, each batch within one triangle. Arrays are [batch, point]."""

    unknowns: Indices  # [batch, node]
    basis: Reals  # [point, node] if all batches have the same places, else [batch, point, node]
    points: Complexes
    weights: Reals
    eps: Complexes
    profile: Reals

    def sample(self, fields: Complexes) -> Complexes:
        """Each row's values at the points, in one row."""
        values = _times(self.basis, fields.T[self.unknowns])
        return values.reshape(self.weights.size, len(fields)).T

    def scatter(self, values: Complexes, size: int) -> Complexes:
        """The transpose of `sample`."""
        loads = _times(self.basis.mT, values.T.reshape(*self.weights.shape, len(values)))
        total = np.zeros((size, len(values)), complex)
        np.add.at(total, self.unknowns, loads)
        return total.T

    def mass(self, density: np.ndarray, size: int) -> csc_array:
        """The matrix of the integral of `density` times two fields."""
        weighted = self.weights * density.reshape(self.weights.shape)
        if self.basis.ndim == 2:
            return assemble(weighted @ products(self.basis, self.basis), self.unknowns, size)
        blocks = [b.T @ (w[:, None] * b) for b, w in zip(self.basis, weighted, strict=True)]
        return assemble(np.array(blocks), self.unknowns, size)


def _times(real: Reals, columns: Complexes) -> Complexes:
    """`real @ columns`, without the complex copy of `real` that NumPy would make."""
    product: Complexes = (real @ np.ascontiguousarray(columns, complex).view(float)).view(complex)
    return product


def products(first: Reals, second: Reals) -> Reals:
    """[point, pair of nodes]"""
    return (first[:, :, None] * second[:, None, :]).reshape(len(first), -1)


def assemble(blocks: np.ndarray, unknowns: Indices, size: int) -> csc_array:
    """The sum of each triangle's block, laid on its unknowns."""
    numbers, nodes = unknowns.astype(np.int32), unknowns.shape[1]
    rows, columns = np.repeat(numbers, nodes, axis=1), np.tile(numbers, nodes)
    return coo_array((blocks.ravel(), (rows.ravel(), columns.ravel())), (size, size)).tocsc()


def box_rules(mesh: Mesh, element: Element, unknowns: Indices, crowding: float) -> list[Rule]:
    """Rules that are each pumped throughout or nowhere.

    The pumped points lie `crowding` times closer than the fields need, for the holes they burn.
    """
    shapes, rules = mesh.layout.shapes, []
    uniform = np.array([not isinstance(shape, Pixels) for shape in shapes])
    pumped = np.array([np.any(shape.pump != 0) for shape in shapes])
    orders = np.ceil((element.degree + 2) * np.where(pumped, crowding, 1)).astype(int)
    for chosen in (uniform & pumped, uniform & ~pumped):
        if len(triangles := np.flatnonzero(chosen[mesh.owners])):
            rules.append(_uniform_rule(mesh, element, unknowns, triangles, orders[chosen][0]))
    for number in np.flatnonzero(~uniform):
        table = pixel_points(mesh, int(number), orders[number])
        for chosen in (table[-1] != 0, table[-1] == 0):
            if chosen.any():
                rules.append(_scattered_rule(mesh, element, unknowns, *(a[chosen] for a in table)))
    return rules


def _uniform_rule(
    mesh: Mesh, element: Element, unknowns: Indices, triangles: Indices, order: int
) -> Rule:
    inner = mesh.inner
    places, weights = gauss_rule(order)
    nodes = map_to_triangles(
        inner.points[inner.triangles[triangles]], inner.bends[triangles], element.nodes
    )
    first, second = nodes @ element.gradients(places).mT
    weights = weights * np.abs(cross(first, second))
    shapes = [cast(Circle | Rectangle, mesh.layout.shapes[n]) for n in mesh.owners[triangles]]
    eps = np.broadcast_to([[complex(shape.eps)] for shape in shapes], weights.shape)
    profile = np.broadcast_to([[float(shape.pump)] for shape in shapes], weights.shape)
    basis = element.basis(places)
    return Rule(unknowns[triangles], basis, nodes @ basis.T, weights, eps, profile)


def _scattered_rule(
    mesh: Mesh, element: Element, unknowns: Indices, points: Complexes, *values: np.ndarray
) -> Rule:
    """Any points, with their weights, eps and profile. A short batch is filled with no weight."""
    weights, eps, profile = values
    homes = mesh.inner.containing(points)
    order = np.argsort(homes, kind="stable")
    triangles, starts, counts = np.unique(homes[order], return_index=True, return_counts=True)
    width = int(counts.mean() / 3) + 1
    batches = -(-counts // width)
    home = np.repeat(np.arange(len(triangles)), batches)
    within = np.arange(len(home)) - (np.cumsum(batches) - batches)[home]
    rank = within[:, None] * width + np.arange(width)
    taken = order[starts[home, None] + np.minimum(rank, counts[home, None] - 1)]
    places = places_in(mesh.inner, triangles[home], points[taken])
    basis = np.empty((*taken.shape, len(element.nodes)))
    for part in np.array_split(np.arange(len(home)), 1 + taken.size // 20_000):
        basis[part] = element.basis(places[part])
    weights = np.where(rank < counts[home, None], weights[taken], 0.0)
    numbers = unknowns[triangles[home]]
    return Rule(numbers, basis, points[taken], weights, eps[taken], profile[taken])
