"""The steady state of a cavity, in normalized units."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.oscillator import Oscillator


@dataclass(frozen=True)
class Threshold:
    """The pump at which a mode would start to lase if no other saturated the gain."""

    pump: float
    omega: float


@dataclass(frozen=True)
class SideMode:
    """A resonance that does not lase, and the most by which the whole inversion moves it."""

    omega: complex
    gain_rate: float


@dataclass(frozen=True, eq=False)
class Envelopes:
    """The unknowns of a long cavity's grid, from which its modes can be rebuilt."""

    section: NDArray[np.intp]  # of each element
    start: Reals  # the share of its section before each element
    phases: int
    unknowns: Complexes  # of a0 E, for each mode
    reference_omega: float
    reference_light: Complexes


@dataclass(frozen=True, eq=False)
class SteadyState:
    """A cavity's lasing modes by rising frequency, in normalized units (c = 1, angular rates).

    Below threshold there are no modes. In 1D a point at which two elements meet appears twice,
    once for each side. In a long cavity a point stands for a cell of the standing wave, and
    appears once for each phase in it.

    Attributes
    ----------
    pump : float
        The pump strength D0.
    thresholds : tuple of Threshold
        The lowest few, by rising pump.
    omega, a0 : ndarray, shape (modes,)
        The frequencies and amplitudes. Mode mu's field is ``a0[mu] * fields[mu]``.
    output_intensity : ndarray, shape (modes,)
        ``n |a0 E|^2`` over the open ends, with n the index outside.
    points, weights : ndarray
        The quadrature rule. `points` has the shape (points,) in 1D and (points, 2) in 2D.
    eps, profile : ndarray, shape (points,)
        The passive permittivity (at mode 0's frequency, if any) and the pump profile F.
    fields : ndarray of complex, shape (modes, points)
        Normalized so that ``weights @ abs(fields[mu])**2`` is 1.
    norm : ndarray of complex, shape (modes,)
        The integral of ``E^2 d(omega^2 eps)/d omega``, with the outgoing tail.
    inversion, gamma : ndarray, shape (points,)
        The saturated inversion and its decay rate.
    error_estimate : float
        The largest relative change of a frequency, output or coefficient when the grid was refined.
    oscillator : Oscillator or None
        The coefficients of the noise theory, with the pumped points as sites.
    no_noise_reason : str
        Why `oscillator` is None, if it is.
    doubts : tuple of str
        Each limit of the theory or the numerics that this state exceeds, with its figure.
    side_modes : tuple of SideMode or None
        The resonances that come nearest to lasing, where the solver has kept them.
    facet_intensity : ndarray, shape (modes, 2), or None
        In 1D, the parts of `output_intensity` that leave on the left and on the right.
    envelopes : Envelopes or None
        Only for the `discretization` "envelope".

    Examples
    --------
    >>> import symnoise
    >>> state = symnoise.solve("leaky_slab").steady_state
    >>> state.modes, round(state.first_threshold, 6)
    (2, 0.266747)
    """

    pump: float
    thresholds: tuple[Threshold, ...]
    omega: Reals
    a0: Reals
    output_intensity: Reals
    points: Reals
    weights: Reals
    eps: Complexes
    profile: Reals
    fields: Complexes
    norm: Complexes
    inversion: Reals
    gamma: Reals
    error_estimate: float
    oscillator: Oscillator | None
    no_noise_reason: str = ""
    doubts: tuple[str, ...] = ()
    side_modes: tuple[SideMode, ...] | None = None
    facet_intensity: Reals | None = None
    envelopes: Envelopes | None = None

    @property
    def discretization(self) -> str:
        """How it was solved: "full_wave", or "envelope" for a long cavity."""
        return "full_wave" if self.envelopes is None else "envelope"

    @property
    def first_threshold(self) -> float | None:
        """None if the cavity cannot lase."""
        return self.thresholds[0].pump if self.thresholds else None

    @property
    def modes(self) -> int:
        return len(self.omega)
