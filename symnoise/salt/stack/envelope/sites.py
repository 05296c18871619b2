"""The sites of a long cavity: every phase of the standing wave, in the cell at each Gauss point."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from symnoise._generated.gain import inversion_slopes
from symnoise._support.arrays import Complexes, Reals
from symnoise.salt.core.discretization import Indices
from symnoise.salt.stack.envelope.element import PairElement
from symnoise.salt.stack.envelope.optics import Cell, sawtooth

_HARMONICS = 24  # of the ripple, whose nth is 1 / n^2 of the inversion's
_ALWAYS_SLOW = 6  # polynomials, which a smooth envelope needs even in the shortest element
_SLOW = 0.2  # otherwise, the largest square of a degree over the cells in the element


@dataclass(frozen=True, eq=False)
class Sites:
    """Those of the elements of one type of section. Arrays are [element, site], node by node."""

    elements: Indices
    cell: Cell
    position: Reals  # of the cell's centre
    segment: Indices
    weights: Reals
    profile: Reals
    graded_eps: Complexes  # less the segment's mean
    sampling: Complexes  # [element, site, unknown]

    def by_cell(self, values: np.ndarray) -> np.ndarray:
        """[element, node, point of the cell, ...] from [element, site, ...] or a flat array."""
        shape = len(self.elements), -1, len(self.cell.weights)
        return values.reshape(*shape, *values.shape[2:])

    def integrals(self, density: np.ndarray) -> Complexes:
        """[..., element, unknown, unknown]: the matrices of the integral of `density E^2`."""
        weighted = (self.weights * density)[..., None] * self.sampling
        return self.sampling.transpose(0, 2, 1) @ weighted


def sampling_matrices(element: PairElement, cell: Cell, widths: Reals) -> Complexes:
    """The envelopes are taken where each site lies, and not at its cell's centre.

    The sum over the cells then includes what is left of the standing wave at a section's ends.
    A polynomial that varies within a cell would not average, so it is taken at the centre. So is
    A's highest, which is zero there: it only takes up the step between a cell's mean envelope and
    that at its edge.
    """
    centres, degrees = element.nodes[:, None], np.arange(element.order)
    local = centres + 2 * cell.offset / widths[:, None, None]
    share = cell.width / widths[:, None, None, None]
    slow = (degrees < _ALWAYS_SLOW) | (degrees**2 * share < _SLOW)
    polynomials = np.where(slow, *(legendre.legvander(x, degrees[-1]) for x in (local, centres)))
    a, b = (polynomials @ series[:-1] for series in element.series)
    sampling: Complexes = cell.carriers[:, :1] * a + cell.carriers[:, 1:] * b
    return sampling.reshape(len(widths), -1, len(element.places))


def ripple(sites: Sites, pump: float, light: Complexes) -> tuple[Complexes, Complexes]:
    """What the inversion adds to the field within each cell, per unit of the gain's drive.

    This is the second order of the averaging. `light[mode, element, unknown]` burns the holes.
    Returns the change of `sites.sampling`, and the matrices of the integral of D E times it.
    """
    cell = sites.cell
    saturation = np.sum(np.abs(sites.sampling @ light.transpose(1, 2, 0)) ** 2, axis=2)
    inversion = inversion_slopes(pump, sites.profile.ravel(), saturation.ravel())[0]
    inversion = inversion.reshape(saturation.shape)
    apart = sawtooth(cell.share[:, None] - cell.share, min(len(cell.share) // 3, _HARMONICS))
    c, s = cell.carriers.T
    # The Green's function of a cell, less the part that the envelopes carry.
    green = apart * (np.outer(s, c) - np.outer(c, s))
    green *= cell.width * cell.weights / cell.scale
    source = inversion[..., None] * sites.sampling
    change = (green @ sites.by_cell(source)).reshape(source.shape)
    return change, (sites.weights[..., None] * source).transpose(0, 2, 1) @ change
