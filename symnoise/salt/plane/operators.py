"""The sparse matrices of the wave equation, on a mesh and for one degree."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, diags_array
from scipy.sparse.linalg import SuperLU, splu

from symnoise._support.arrays import Complexes, Reals
from symnoise.salt.core.discretization import Indices
from symnoise.salt.plane.element import Element, gauss_rule, reference_triangle
from symnoise.salt.plane.mesh import Mesh
from symnoise.salt.plane.quadrature import Rule, assemble, box_rules, products

_MIRROR_PENALTY = 1e13  # on the diagonal, whose entries in 2D are near 1 on any scale


@dataclass(frozen=True, eq=False)
class Operators:
    """The passive cavity is `omega^2 mass - stiffness`. Both include the absorbing layer's part."""

    mesh: Mesh
    element: Element
    unknowns: Indices
    rules: list[Rule]
    stiffness: csc_array
    mass: csc_array
    layer_stiffness: csc_array
    layer_mass: csc_array

    @property
    def size(self) -> int:
        return int(self.mass.shape[0])

    @cached_property
    def sites(self) -> list[Rule]:
        return [rule for rule in self.rules if rule.profile.any()]

    def at_sites(self, values: np.ndarray) -> list[tuple[Rule, np.ndarray]]:
        """Each pumped rule, with its part of the last axis."""
        ends = np.cumsum([rule.weights.size for rule in self.sites])
        return list(zip(self.sites, np.split(values, ends, axis=-1), strict=False))

    def gain_mass(self, inversion: Reals) -> csc_array:
        parts = (rule.mass(part, self.size) for rule, part in self.at_sites(inversion))
        return sum(parts, csc_array(self.mass.shape))

    def side_weights(self, side: int) -> Reals:
        """The trapezoidal rule along one side of the box, at the unknowns. Zero on a mirror."""
        weights, mesh = np.zeros(self.size), self.mesh
        if mesh.layout.sides[side] == "open":
            triangles, nodes = np.nonzero(mesh.on_side(self.element, side)[: len(mesh.owners)])
            numbers, first = np.unique(self.unknowns[triangles, nodes], return_index=True)
            corners = mesh.coordinates[mesh.triangles[triangles[first]], 1 - side // 2].real
            along = np.sum(corners * self.element.nodes[nodes[first]], axis=1)
            order = np.argsort(along)
            weights[numbers[order]] = np.convolve(np.diff(along[order]), [0.5, 0.5])
        return weights

    def interpolated(self, fields: Complexes, source: "Operators") -> Complexes:
        """Fields of another degree on the same mesh."""
        result = np.empty((len(fields), self.size), complex)
        basis = source.element.basis(self.element.nodes)
        result[:, self.unknowns] = fields[:, source.unknowns] @ basis.T
        return result


def concatenate_rules(rules: list[Rule], name: str) -> np.ndarray:
    """One attribute of several rules, in one row."""
    return np.concatenate([np.empty(0), *(getattr(rule, name).ravel() for rule in rules)])


def build_operators(mesh: Mesh, degree: int, crowding: float) -> Operators:
    element = reference_triangle(degree)
    unknowns, nodes = mesh.unknowns(element), mesh.nodes(element)
    size, inside = int(unknowns.max()) + 1, len(mesh.owners)
    rules = box_rules(mesh, element, unknowns, crowding)
    stiffness = assemble(_stiffness(element, nodes[:, :inside].real), unknowns[:inside], size)
    mirrors = np.zeros(size)
    mirrors[unknowns[mesh.on_mirrors(element)]] = _MIRROR_PENALTY
    layer = [
        assemble(blocks, unknowns[inside:], size)
        for blocks in (_stiffness(element, nodes[:, inside:]), _mass(element, nodes[:, inside:]))
    ]
    layer[1] *= mesh.layout.shapes[0].eps
    mass = sum((rule.mass(rule.eps, size) for rule in rules), layer[1])
    stiffness = (stiffness + layer[0] + diags_array(mirrors)).tocsc()
    return Operators(mesh, element, unknowns, rules, stiffness, mass, *layer)


def _tangents(element: Element, nodes: np.ndarray, places: Reals) -> np.ndarray:
    """[axis, direction, triangle, place]"""
    return (nodes - nodes[..., :1])[:, None] @ element.gradients(places).mT


def _stiffness(element: Element, nodes: np.ndarray) -> np.ndarray:
    places, weights = gauss_rule(element.degree + 2)
    (x_1, x_2), (y_1, y_2) = _tangents(element, nodes, places)
    scale = weights / (x_1 * y_2 - x_2 * y_1)
    metric = [
        scale * (x_2**2 + y_2**2),
        scale * (x_1**2 + y_1**2),
        -scale * (x_1 * x_2 + y_1 * y_2),
    ]
    one, two = element.gradients(places)
    table = [products(one, one), products(two, two), products(one, two) + products(two, one)]
    return np.hstack(metric) @ np.vstack(table)


def _mass(element: Element, nodes: Complexes) -> Complexes:
    places, weights = gauss_rule(element.degree + 1)
    (x_1, x_2), (y_1, y_2) = _tangents(element, nodes, places)
    basis = element.basis(places)
    return (weights * (x_1 * y_2 - x_2 * y_1)) @ products(basis, basis)


def factorize(matrix: csc_array) -> SuperLU:
    """Ordered as a symmetric matrix, which fills in far less. Rows are swapped only at need."""
    return splu(
        matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=1e-3, options={"SymmetricMode": True}
    )
