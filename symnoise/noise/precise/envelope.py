"""Rough bounds on an autocorrelation, from doubles, with which high-precision work is planned.

They set only the cost: if a bound is wrong, the digits change when the precision is raised.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise.noise.spectrum.exponent import Exponent

_LONGEST_RUN = 256
_UNRESOLVED = 1e-12  # a smaller share of h cannot be told from zero in doubles


@dataclass(frozen=True, eq=False)
class Envelope:
    """`depth` is minus the log of the error that the autocorrelation may have at any time."""

    exponent: Exponent
    depth: float
    working_digits: int

    @property
    def poles(self) -> Complexes:
        return self.exponent.modal[0]

    @property
    def order(self) -> int:
        """The number of nodes in a panel."""
        return 8 * math.ceil(self.depth / 8)

    def log_sizes(self, time: float) -> Reals:
        """The log of what each pole can add to h. Merging poles decay as t exp(pole t)."""
        sizes, decay = self.exponent.sizes(), -self.poles.real * time
        return np.log(sizes + _UNRESOLVED * sizes.sum()) + 2 * np.log1p(decay) - decay

    def log_height(self, time: float) -> float:
        """A bound on the log of the autocorrelation, from this time on."""
        exponent = self.exponent
        transient = exponent.sizes(time).sum() * (1 + 1e-9) - exponent.start.real
        return float(min(exponent.drift * time + transient, exponent.bare_drift * time))

    def has_settled(self, time: float) -> bool:
        """Whether only `exp(drift t - h(0))` is left."""
        size = self.log_sizes(time).max()
        return bool(size < -3 and size + self.log_height(time) < -self.depth)

    def widest_panel(self, time: float) -> float:
        """From Bernstein's bound: growth on an ellipse about a panel limits the fit's error."""
        allowed = max(self.depth + self.log_height(time), 8)
        sizes, drift = self.log_sizes(time), -self.exponent.drift
        sizes, rates = sizes[sizes > -allowed - 5], np.abs(self.poles[sizes > -allowed - 5])
        speed = max(rates, default=0) + np.exp(sizes) @ rates + drift
        reach = np.geomspace(1e-2, 4 * self.depth, 80) / speed
        growth = np.exp(np.minimum(np.outer(reach, rates) + sizes, 200)) - np.exp(sizes)
        log_ellipse = (growth.sum(1) + drift * reach + allowed) / self.order
        return float(np.max(2 * reach / np.cosh(np.minimum(log_ellipse, 100))))

    def runs(self, unit: float) -> Iterator[tuple[int, int]]:
        """Runs of panels of width `unit 2^level`, as the level and their number."""
        time, level = 0.0, 0
        while not self.has_settled(time) and self.log_height(time) > -self.depth:
            level = max(level, math.floor(math.log2(self.widest_panel(time) / unit)))
            length = min(_LONGEST_RUN, 1 + int(time / (unit * 2**level) / 4))
            yield level, length
            time += length * unit * 2**level


def envelope_of(exponent: Exponent, farthest: float, digits: int) -> Envelope:
    """A plan for this many digits of the spectrum, at every detuning up to the farthest."""
    poles, sizes, bare = exponent.modal[0], exponent.sizes(), exponent.wing_rate
    # The spectrum is the phase's own Lorentzian, smeared by less than this.
    width = farthest + bare + min(sizes @ np.abs(poles), np.sqrt(sizes @ np.abs(poles) ** 2))
    slowest = -poles.real.max()
    cancelled = 2 * math.log(width) - math.log(bare) - math.log(max(slowest, bare))
    depth = digits * math.log(10) + max(cancelled, 0) + 3
    stiffness = max(np.abs(poles).max(), farthest) / min(slowest, bare)
    guard = math.log10(stiffness) + math.log10(np.abs(poles).max() / slowest * (1 + sizes.sum()))
    return Envelope(exponent, depth, 10 * math.ceil((depth / math.log(10) + guard + 6) / 10))
