"""The reference spectral element: Gauss-Lobatto nodes on [-1, 1]."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from symnoise._support.arrays import Reals


@dataclass(frozen=True, eq=False)
class Element:
    nodes: Reals
    weights: Reals
    stiffness: Reals
    to_legendre: Reals  # from values at the nodes to Legendre coefficients


@cache
def reference_element(degree: int) -> Element:
    order = np.arange(1, degree - 1)
    coupling = np.sqrt(order * (order + 2) / ((2 * order + 1) * (2 * order + 3)))
    inner = np.linalg.eigvalsh(np.diag(coupling, -1))  # the zeros of the Jacobi polynomial (1, 1)
    nodes = np.concatenate([[-1], (inner - inner[::-1]) / 2, [1]])
    polynomials = legendre.legvander(nodes, degree)
    last = polynomials[:, -1]
    weights = 2 / (degree * (degree + 1) * last**2)
    derivative = last[:, None] / last / (nodes[:, None] - nodes + np.eye(degree + 1))
    derivative -= np.diag(derivative.sum(axis=1))
    stiffness = derivative.T @ (weights[:, None] * derivative)
    return Element(nodes, weights, stiffness, np.linalg.inv(polynomials))
