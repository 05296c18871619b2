"""What the Newton and continuation code needs of a discretized cavity, in any dimension.

The wave equation is `T(omega) u = 0`, with the complex symmetric matrix

    T(omega) = passive(omega) + sample^T diag(weights * drive(omega) * inversion) sample,

where `passive` is the weak form of `laplacian + omega^2 eps_c` with its outgoing boundary, and
`drive` is omega^2 times the gain line. A field is a row of unknowns. Sites are the quadrature
points at which the cavity is pumped. `sample` may be a complex matrix.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.cavity import Gain

Indices = NDArray[np.intp]
Solver = Callable[[Complexes], Complexes]


@dataclass(frozen=True, eq=False)
class Resonances:
    """Poles of the cavity with the inversion frozen. A pole grows if `Im omega > 0`."""

    omega: Complexes
    fields: Complexes
    # Growing poles that were counted, but lie too far from the real axis to be located.
    unseen: int = 0


class Discretization(Protocol):
    @property
    def gain(self) -> Gain:
        """The gain line. The pump strength in it is not read."""

    @property
    def weights(self) -> Reals:
        """The quadrature weight of each site."""

    @property
    def profile(self) -> Reals:
        """The pump profile F at each site."""

    def sample(self, fields: Complexes) -> Complexes:
        """Each row's values at the sites."""

    def scatter(self, values: Complexes) -> Complexes:
        """The transpose of `sample`, with no weights."""

    def passive(self, omega: Complexes, fields: Complexes) -> tuple[Complexes, Complexes]:
        """`passive(omega) u` and its derivative in omega, for each frequency and its row."""

    def passive_terms(self, fields: Complexes) -> Complexes:
        """[term, row, unknown]: fixed matrices, applied to each row, that make up `passive`."""

    def passive_factors(self, omega: Complexes) -> tuple[Complexes, Complexes]:
        """[term, frequency]: what multiplies each of `passive_terms`, and its slope in omega."""

    def outlet(self, fields: Complexes) -> Complexes:
        """For each mode, the row that reads its light as it leaves. Zero in a closed cavity."""

    def factor(self, omega: Complexes, inversion: Reals, pins: Indices | None) -> Solver:
        """Solve `T(omega) u = rhs` for each frequency and its row of `rhs`.

        `inversion[row, site]` may differ between rows. T is singular at a mode, so add to the
        diagonal entry `pins[row]` an absorber strong enough to spoil the mode. Its size does not
        enter the result. With no pins there is no absorber.
        """

    def resonances(self, inversion: Reals) -> Resonances:
        """Every pole that grows or is about to, the lasing ones included."""

    def adapted(self, inversion: Reals, fields: Complexes) -> tuple["Discretization", Complexes]:
        """A discretization that resolves this inversion, and the fields on it. It may be `self`."""
