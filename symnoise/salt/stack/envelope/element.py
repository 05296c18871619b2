"""The reference element for a pair of envelopes, on [-1, 1]: collocation at Gauss's points.

A is continuous, and known at the order + 1 Lobatto nodes. B is known at the Gauss points between
them. The unknowns alternate, so an element starts and ends with an A.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from symnoise._support.arrays import Reals
from symnoise.salt.stack.element import reference_element


@dataclass(frozen=True, eq=False)
class PairElement:
    order: int
    nodes: Reals  # Gauss's
    weights: Reals
    places: Reals  # of the unknowns
    to_legendre: Reals  # from values at the nodes
    series: Reals  # [A or B, Legendre coefficient, unknown]
    terms: Reals  # [term, unknown, unknown]: the integrals of -2 A' B, 2 A B, B^2 and A^2

    def basis(self, local: Reals) -> Reals:
        """[..., A or B, unknown] at these places."""
        polynomials = legendre.legvander(local, self.order)
        return np.stack([polynomials @ each for each in self.series], axis=-2)


@cache
def pair_element(order: int) -> PairElement:
    lobatto, (nodes, weights) = reference_element(order), legendre.leggauss(order)
    places, series = np.empty(2 * order + 1), np.zeros((2, order + 1, 2 * order + 1))
    places[::2], places[1::2] = lobatto.nodes, nodes
    to_legendre = np.linalg.inv(legendre.legvander(nodes, order - 1)).astype(float)
    series[0, :, ::2], series[1, :-1, 1::2] = lobatto.to_legendre, to_legendre
    a, b = legendre.legvander(nodes, order) @ series
    slope = legendre.legvander(nodes, order - 1) @ legendre.legder(series[0])
    products = np.array(
        [x.T * weights @ y for x, y in ((-2 * slope, b), (2 * a, b), (b, b), (a, a))]
    )
    terms = (products + products.transpose(0, 2, 1)) / 2
    return PairElement(order, nodes, weights, places, to_legendre, series, terms)
