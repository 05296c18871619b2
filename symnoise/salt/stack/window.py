"""The band of frequencies in which a stack could lase.

A lasing mode's gain makes up for what leaks out. It is a multiple of the wave that leaves by the
left end, and of the one that leaves by the right. Those two waves, each for a unit of leak, so
bound the mode's energy in every segment; and unlike the mode they vary slowly with frequency,
however sharp the resonances. Where even that bound gives too little gain, nothing can lase.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from symnoise._generated.gain import hole_weight
from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.cavity import Gain
from symnoise.salt.stack.medium import Medium

Band = tuple[float, float]

_MARGIN = 2.0  # on the gain, because the bound is taken from the unpumped cavity
_LOWEST = 0.02  # of omega_a
_MOST_ENTRIES = 2_000_000
LOG_HUGE = 200.0
_NOTCH_EPS_RATIO = 5.0  # times the permittivity without the lines


@dataclass(frozen=True, eq=False)
class Window:
    gain: Gain
    length: complex  # optical
    omega: Reals
    energy: Reals  # [frequency, segment]: the bound on omega^2 |E|^2, over the rate of leaking
    absorption: Reals  # [frequency, segment]: the least integral of Im eps
    notches: tuple[Band, ...]  # around sharp passive lines, where the resonances pile up
    # The middle and half width of what is searched whatever the bound says; by default the line.
    core: tuple[float, float] | None = None

    def may_lase(self, inversion: Reals) -> NDArray[np.bool_]:
        """At each frequency, given the integral of the inversion over each segment."""
        net = _MARGIN * self.line[:, None] * inversion - self.absorption
        return np.sum(self.energy * np.maximum(net, 0), axis=1) > 1

    @property
    def line(self) -> Reals:
        weight: Reals = hole_weight(self.omega, self.gain.omega_a, self.gain.gamma_perp)[0]
        return weight

    def least_pump(self, pumping: Reals) -> Reals:
        """At each frequency, about the least threshold of a profile with these integrals."""
        supplied = self.line * (self.energy @ pumping)
        return (1 + np.sum(self.energy * self.absorption, axis=1)) / np.maximum(supplied, 1e-200)

    def band(self, inversion: Reals) -> Band:
        """Where a pole could grow, given the integral of the inversion over each segment."""
        centre, width = self.gain.omega_a, self.gain.gamma_perp
        possible = np.flatnonzero(self.may_lase(inversion))
        middle, least = self.core or (centre, max(1.51 * width, 1.1 * np.pi / abs(self.length)))
        low, high = middle - least, middle + least
        if len(possible):
            low = min(low, self.omega[max(possible[0] - 1, 0)])
            high = max(high, self.omega[min(possible[-1] + 1, len(self.omega) - 1)])
        return float(max(low, self.omega[0])), float(min(high, self.omega[-1]))

    def searchable(self, band: Band) -> list[Band]:
        """The band without the notches."""
        low, high = band
        parts = []
        for start, end in (*self.notches, (high, high)):
            if min(start, high) > low:
                parts.append((low, min(start, high)))
            low = max(low, end)
        return parts


def survey(medium: Medium, gain: Gain, shift: Reals | float = 0.0) -> Window:
    """`shift` is added to the permittivity of each segment."""
    widths = np.diff(medium.edges)
    notches = find_notches(medium)
    index = np.sqrt(medium.mean_eps(_clear_of(notches, np.array([gain.omega_a])))[0])
    length = complex(index @ widths + 1e-3 * medium.edges[-1])
    omega = _frequencies(gain, np.pi / abs(length), len(widths))
    eps = medium.mean_eps(_clear_of(notches, omega)) + shift
    wavenumber: np.ndarray = omega[:, None] * np.sqrt(np.where(eps == 0, 1e-12, eps))
    energy = np.full(eps.shape, LOG_HUGE)
    for outside, order in zip(medium.outside, (1, -1), strict=True):
        if outside:
            leaving = _log_energy(omega * outside, wavenumber[:, ::order], widths[::order])
            energy = np.minimum(energy, leaving[:, ::order])
    least_loss = eps.imag - np.abs(np.diff(medium.eps.imag))[:, 0] / 2
    bound = omega[:, None] ** 2 * np.exp(energy)
    return Window(gain, length, omega, bound, least_loss * widths, notches)


def find_notches(medium: Medium) -> tuple[Band, ...]:
    """Where a line with little or no damping swamps the rest of the permittivity."""
    background = _NOTCH_EPS_RATIO * max(np.abs(medium.eps).max(), 1.0)
    reaches = [(line, line.strength * line.omega / (2 * background)) for line in medium.resonances]
    sharp = [(line.omega, reach) for line, reach in reaches if line.damping < reach / 2]
    return tuple(sorted((centre - reach, centre + reach) for centre, reach in sharp))


def _clear_of(notches: tuple[Band, ...], omega: Reals) -> Reals:
    for start, end in notches:
        omega = np.where((omega > start) & (omega < end), end, omega)
    return omega


def frequency_range(gain: Gain) -> Band:
    """That of the two-level model."""
    highest = max(2 * gain.omega_a, gain.omega_a + 4 * gain.gamma_perp)
    return _LOWEST * gain.omega_a, 1.0007 * highest


def _frequencies(gain: Gain, spacing: float, segments: int) -> Reals:
    """The whole range, sampled more finely around the gain line."""
    low, high = frequency_range(gain)
    count = int(np.clip(4 * (high - low) / spacing, 100, max(100, _MOST_ENTRIES // segments)))
    offsets = gain.gamma_perp * np.geomspace(1.53, 1e4, 60)
    near = gain.omega_a + np.concatenate([-offsets, offsets])
    return np.union1d(np.linspace(low, high, count), near[(near > low) & (near < high)])


def _log_energy(outgoing: np.ndarray, wavenumber: Complexes, widths: Reals) -> Reals:
    """The log of a bound on |E|^2 in each segment, for a wave that leaves at unit rate."""
    field, slope = np.ones(len(outgoing), complex), -1j * outgoing
    log_size, result = -np.log(outgoing.real), np.empty(wavenumber.shape)
    for segment, width in enumerate(widths):
        k = wavenumber[:, segment]
        reach = np.minimum(1 / np.abs(k), width)
        before = np.abs(field) ** 2 + np.abs(slope * reach) ** 2
        forward = np.exp(2j * k * width)  # both waves are scaled by the growing one
        cos, sin = (forward + 1) / 2, (forward - 1) / 2j
        field, slope = cos * field + sin * slope / k, cos * slope - sin * k * field
        after = np.abs(field) ** 2 + np.abs(slope * reach) ** 2
        grown = log_size + 2 * k.imag * width + np.log(after)
        result[:, segment] = np.maximum(log_size + np.log(before), grown)
        field, slope, log_size = field / np.sqrt(after), slope / np.sqrt(after), grown
    return result
