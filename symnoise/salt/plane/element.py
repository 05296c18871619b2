"""The reference triangle. A place in it is a row of three barycentric coordinates."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.linalg import inv
from scipy.special import roots_jacobi

from symnoise._support.arrays import Complexes, Reals
from symnoise.salt.core.discretization import Indices

EDGES = ((1, 2), (2, 0), (0, 1))  # each opposite the corner of its own index


@dataclass(frozen=True, eq=False)
class Element:
    """Lagrange polynomials of one degree, evaluated through the Bernstein basis."""

    degree: int
    powers: Indices  # [node, corner]: how many steps towards each corner a node lies
    nodes: Reals
    from_bernstein: Reals

    def basis(self, places: Reals) -> Reals:
        """[..., node]"""
        return _bernstein(self.powers, places) @ self.from_bernstein

    def gradients(self, places: Reals) -> Reals:
        """[direction, place, node], along the edges from corner 0 to corners 1 and 2."""
        lowered = (self.powers - step for step in np.eye(3, dtype=int))
        slopes = np.array([self.degree * _bernstein(powers, places) for powers in lowered])
        return (slopes[1:] - slopes[0]) @ self.from_bernstein


def _bernstein(powers: Indices, places: Reals) -> Reals:
    """Zero where a power is negative."""
    degree = int(powers[0].sum())
    ways = [
        math.comb(degree, i) * math.comb(j + k, j) if min(i, j, k) >= 0 else 0 for i, j, k in powers
    ]
    values = np.array(ways, float)
    for corner in range(3):
        table = places[..., corner, None] ** np.arange(degree + 2)
        values = values * table[..., np.maximum(powers[:, corner], 0)]
    return values


@cache
def reference_triangle(degree: int) -> Element:
    """On the Lobatto nodes of Blyth and Pozrikidis, IMA J. Appl. Math. 71, 153 (2006)."""
    steps = range(degree + 1)
    powers = np.array([(degree - j - k, j, k) for j in steps for k in steps if j + k <= degree])
    lobatto = np.concatenate([[0], (roots_jacobi(degree - 1, 1, 1)[0] + 1) / 2, [1]])[powers]
    nodes = lobatto + (1 - lobatto.sum(axis=1, keepdims=True)) / 3
    nodes[powers == 0] = 0
    return Element(degree, powers, nodes, inv(_bernstein(powers, nodes)))


def gauss_rule(order: int) -> tuple[Reals, Reals]:
    """`order` squared places, and weights that add up to 1/2. Exact below the degree 2 `order`."""
    (up, up_weights), (across, across_weights) = (roots_jacobi(order, n, 0) for n in (1, 0))
    third = np.repeat((1 + up) / 2, order)
    second = (1 - third) * np.tile((1 + across) / 2, order)
    places = np.column_stack([1 - second - third, second, third])
    return places, np.outer(up_weights, across_weights).ravel() / 8


def map_to_triangles(corners: Complexes, bends: Reals, places: Reals) -> Complexes:
    """Where places lie in triangles whose edges are arcs: [triangle, place].

    `bends[triangle, edge]` is the angle through which an edge turns left: 0 if it is straight.
    `places` is [place, 3], or [triangle, place, 3].
    """
    points: Complexes = (places @ corners[:, :, None])[..., 0]
    for edge, (start, end) in enumerate(EDGES):
        bent = np.flatnonzero(bends[:, edge])
        here = places if places.ndim == 2 else places[bent]
        along = np.clip((1 + here[..., end] - here[..., start]) / 2, 1e-7, 1 - 1e-7)
        turn = 1j * bends[bent, edge, None]
        bulge = (np.expm1(turn * along) / np.expm1(turn) - along) / (along * (1 - along))
        chord = corners[bent, end] - corners[bent, start]
        points[bent] += chord[:, None] * bulge * here[..., start] * here[..., end]
    return points


def cross(first: Complexes, second: Complexes) -> Reals:
    return (first.conj() * second).imag
