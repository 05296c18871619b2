"""The steady state of a cavity, in normalized units."""

from dataclasses import dataclass

from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.oscillator import Oscillator


@dataclass(frozen=True)
class Threshold:
    """The pump at which a mode would start to lase if no other saturated the gain."""

    pump: float
    omega: float


@dataclass(frozen=True, eq=False)
class SteadyState:
    """The lasing modes by rising frequency; none below threshold.

    Mode mu's field is `a0[mu] * fields[mu]`, and `weights @ abs(fields[mu])**2` is 1. In 1D an
    interface appears twice among the points, once for each side.
    """

    pump: float
    thresholds: tuple[Threshold, ...]  # the lowest few, by rising pump
    omega: Reals
    a0: Reals
    output_intensity: Reals  # n |a0 E|^2 over the open ends, with n the index outside
    points: Reals  # [point] in 1D, otherwise [point, axis]
    weights: Reals
    eps: Complexes  # the passive permittivity at each point (at mode 0's frequency, if any)
    profile: Reals  # the pump profile F
    fields: Complexes  # [mode, point]
    norm: Complexes  # the integral of d(omega^2 eps)/d omega E^2, with the outgoing tail
    inversion: Reals
    gamma: Reals
    # The largest relative change of a frequency, output or coefficient when the grid was refined.
    error_estimate: float
    oscillator: Oscillator | None  # its sites are the pumped points
    no_noise_reason: str = ""  # why there is no oscillator
    doubts: tuple[str, ...] = ()  # each limit that this state breaks, with its figure

    @property
    def first_threshold(self) -> float | None:
        """None if the cavity cannot lase."""
        return self.thresholds[0].pump if self.thresholds else None

    @property
    def modes(self) -> int:
        return len(self.omega)
