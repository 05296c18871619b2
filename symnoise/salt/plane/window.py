"""Where in the complex plane a two-dimensional cavity could lase."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array

from symnoise._generated.gain import hole_weight
from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.cavity import Gain
from symnoise.laser.limits import require_within
from symnoise.laser.plane import Circle
from symnoise.salt.core.discretization import Resonances
from symnoise.salt.plane.arnoldi import Region
from symnoise.salt.plane.layout import Layout, corners
from symnoise.salt.plane.operators import Operators, concatenate_rules
from symnoise.salt.plane.poles import Pencil

MOST_POLES = 1500
_KEPT_FIELDS = 40
_HIGH_Q = 300  # a quality factor
_MARGIN = 2.0  # on the pump, because a threshold is estimated from the unpumped cavity


@dataclass(frozen=True)
class Band:
    """The frequencies at which the passive cavity is surveyed."""

    low: float
    high: float
    depth: float  # the fastest decay of a pole worth finding
    density: float  # of the poles, by Weyl's law


@dataclass(frozen=True, eq=False)
class Window:
    band: Band
    omega: Reals  # at which each passive pole would lase, were it the only one
    thresholds: Reals  # likewise
    decay: Reals
    likeliest: Resonances  # the poles with the lowest thresholds

    def region(self, gain: Gain, pump: float, growth: float) -> Region:
        """Where a pole may grow, or be about to. `growth` is the fastest that one could."""
        detunings = 1.1 * (self.omega[self.thresholds < _MARGIN * pump] - gain.omega_a)
        core = 1.5 * gain.gamma_perp + growth  # strong gain splits the line as far as it lifts it
        if gain.henry_alpha:  # the pump then carries the poles far from their passive places
            core = np.inf
        return Region(
            max(self.band.low, gain.omega_a + detunings.min(initial=-core)),
            min(self.band.high, gain.omega_a + detunings.max(initial=core)),
            -min(self.band.depth, 0.3 * gain.gamma_perp, growth),
            growth,
        )

    def doubts(self, gain: Gain, omega: Reals, pump: float) -> tuple[str, ...]:
        """Whether a resonance outside the band might lase at this pump, given the modes that do."""
        reach = self.band.high - gain.omega_a
        if reach < 1.5 * gain.gamma_perp:
            cause = "the gain line is wider than that"
        elif np.any(np.abs(omega - gain.omega_a) > 0.75 * reach):
            cause = "one lies near the end of that range (check omega_a and the absorption)"
        elif self._threshold_beyond(gain) < pump:
            cause = "the resonances sharpen with frequency (absorption would limit them)"
        else:
            return ()
        return (
            "cannot be sure of the set of lasing modes: they were sought within"
            f" {reach / gain.omega_a:.1%} of omega_a, and {cause}, so one beyond may lase too",
        )

    def _threshold_beyond(self, gain: Gain) -> float:
        """Extrapolated, where the sharpest resonances form a series, as whispering galleries do."""
        line = gain.omega_a, gain.gamma_perp
        tuned = self.thresholds * hole_weight(self.omega, *line)[0]  # were each at omega_a
        if not np.any(self.omega > 2 * _HIGH_Q * self.decay):
            return np.inf
        last = tuned.argmin()
        lower = np.where(self.omega < self.omega[last] - 2 / self.band.density, tuned, np.inf)
        ratio, step = lower.min() / tuned[last], self.omega[last] - self.omega[lower.argmin()]
        if not 1.5 < ratio < 100 or self.omega[last] + step < self.band.high:
            return np.inf
        later = np.arange(1.0, 4.0)
        weights = hole_weight(self.omega[last] + later * step, *line)[0]
        return float(np.min(tuned[last] / ratio**later / weights))


def choose_band(layout: Layout, gain: Gain) -> Band:
    """Three half widths of the gain line each way, and more where the resonances are sparse."""
    low, high = np.array([corners(shape) for shape in layout.shapes]).T
    sizes = high - low
    fill = np.array([np.pi / 4 if isinstance(shape, Circle) else 1 for shape in layout.shapes])
    eps = np.array([max(np.mean(shape.eps).real, 0) for shape in layout.shapes])
    areas = fill * sizes.real * sizes.imag
    optical_area = areas[0] * eps[0] + areas[1:] @ np.maximum(eps[1:] - eps[0], 0)
    length = max(sizes[0].real, sizes[0].imag) * np.sqrt(optical_area / areas[0])
    density = gain.omega_a * optical_area / (2 * np.pi) + length / np.pi
    reach = max(3 * gain.gamma_perp, min(15 / density, 0.3 * gain.omega_a))
    reach = min(reach, 0.6 * gain.omega_a)
    require_within(
        2 * reach * density,
        MOST_POLES,
        "the cavity has about {} resonances under its gain line",
        "make it smaller, or gamma_perp narrower",
    )
    # Light that crosses the cavity a few times, in the most absorbing of the pumped materials.
    pumped = [np.mean(shape.eps) for shape in layout.shapes if np.any(shape.pump)]
    absorption = gain.omega_a * np.max(np.sin(np.angle(pumped)), initial=0) / 2
    depth = min(0.15 * gain.omega_a, 2 / length + absorption)
    return Band(gain.omega_a - reach, gain.omega_a + reach, depth, density)


def survey(operators: Operators, gain: Gain, band: Band) -> Window:
    """Find the passive poles, and estimate the pump at which each would lase."""
    passive = Pencil(operators, gain, csc_array(operators.mass.shape))
    pumped = Pencil(
        operators, gain, operators.gain_mass(concatenate_rules(operators.sites, "profile"))
    )
    omega, thresholds = np.empty(0, complex), np.empty(0)
    kept, fields = np.empty(0, int), np.empty((0, operators.size), complex)
    region = Region(band.low, band.high, -band.depth, 0.01 * band.depth)
    for poles in passive.poles(region, band.density):
        _, mass, overlap = np.sum(poles.fields * pumped.parts(poles.fields), axis=2)
        frequency = _pulled_frequency(gain, poles.omega).astype(complex)
        rise = (-pumped.drive(frequency)[0] * overlap / (2 * poles.omega * mass)).imag
        kept = np.append(kept, len(omega) + np.arange(len(rise)))
        omega = np.append(omega, poles.omega)
        thresholds = np.append(thresholds, -poles.omega.imag / np.maximum(np.abs(rise), 1e-200))
        best = np.argsort(thresholds[kept])[:_KEPT_FIELDS]
        kept, fields = kept[best], np.vstack([fields, poles.fields])[best]
    likeliest = Resonances(omega[kept], fields)
    return Window(band, _pulled_frequency(gain, omega), thresholds, -omega.imag, likeliest)


def _pulled_frequency(gain: Gain, poles: Complexes) -> Reals:
    """The mean of the cavity's and the atoms' frequencies, weighted by their lifetimes.

    The cavity's has moved by henry_alpha times the gain that threshold needs at the line's centre.
    """
    decay = np.abs(poles.imag)
    detuning = poles.real + gain.henry_alpha * decay - gain.omega_a
    return gain.omega_a + detuning / (1 + decay / gain.gamma_perp)
