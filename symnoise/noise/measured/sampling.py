"""Default frequencies and delays that resolve a laser's fluctuations."""

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise.noise.spectrum.grid import graded_points

_POINTS_PER_RADIAN = 4
_POINTS_PER_DECADE = 40
_MOST_RINGING_POINTS = 20_000


def frequencies(poles: Complexes) -> Reals:
    """From far below the slowest pole to far above the fastest, finest on each resonance."""
    lowest = np.abs(poles).min() / 100
    centres, widths = np.append(np.abs(poles.imag), 0), np.append(-poles.real, lowest / 16)
    return graded_points(lowest, 30 * np.abs(poles).max(), centres, widths)


def delays(poles: Complexes, longest: float) -> Reals:
    """Even steps while the laser rings, and geometric ones out to `longest`."""
    shortest = min(0.05 / np.abs(poles).max(), longest / 1000)
    count = int(_POINTS_PER_DECADE * np.log10(longest / shortest))
    spread = np.geomspace(shortest, longest, count)
    ringing = poles[poles.imag > -poles.real]
    if not len(ringing):
        return np.append(0, spread)
    step = 1 / (_POINTS_PER_RADIAN * ringing.imag.max())
    end = min(longest, -6 / ringing.real.max(), _MOST_RINGING_POINTS * step)
    return np.union1d(np.arange(0, end, step), spread)
