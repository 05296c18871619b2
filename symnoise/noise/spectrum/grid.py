"""Detunings that resolve every peak of a spectrum."""

import itertools
import math

import numpy as np

from symnoise._support.arrays import Reals
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.spectrum.exponent import Exponent, exponent_of

_POINTS_PER_WIDTH = 16
_VISIBLE = 0.01  # a peak's least height, over the wings on which it stands
_HIGHEST_ORDER = 40


def peaks(exponent: Exponent) -> tuple[Reals, Reals]:
    """The centres, not negative, and the half widths of the line and of every visible sideband."""
    poles, sizes = exponent.modal[0], exponent.sizes()
    ringing = np.flatnonzero(poles.imag != 0)
    combinations = [
        *itertools.combinations(ringing, 2),
        *([pole] * order for pole in ringing for order in range(1, _HIGHEST_ORDER)),
    ]
    found = {(0.0, -exponent.drift or -poles.real.max())}
    for combination in map(list, combinations):
        rate = poles[combination].sum() + exponent.drift
        height = np.prod(np.minimum(sizes[combination], 1e3) / np.arange(1, len(combination) + 1))
        stands_out = height * rate.imag**2 > _VISIBLE * rate.real * -exponent.wing_rate
        if abs(rate.imag) > -rate.real and (stands_out or len(combination) == 1):
            found.add((abs(rate.imag), -rate.real))
    centres, widths = np.array(sorted(found)).T
    return centres, widths


def default_grid(oscillator: Oscillator, mode: int) -> Reals:
    """Symmetric about zero, finest on the peaks, and wide enough to hold 99.9% of the power."""
    return grid_of(exponent_of(oscillator, mode))


def grid_of(exponent: Exponent) -> Reals:
    centres, widths = peaks(exponent)
    poles, sizes = exponent.modal[0], exponent.sizes()
    # Strong noise smears the sidebands into one band, whose far tails still count.
    smeared = 8 * math.sqrt(sizes @ poles.imag**2)
    extent = max(3 * np.abs(poles).max(), 1.25 * centres.max(), 1000 * widths[0], smeared)
    # A line cannot be wider than the frequency's own scatter, whatever its diffusion rate.
    scatter = math.sqrt(abs(exponent.readout @ exponent.seeds[:, 2])) + exponent.wing_rate
    widths[0] = min(widths[0], scatter)
    blue = graded_points(0.0, extent, centres, widths)
    return np.concatenate([-blue[:0:-1], blue])


def graded_points(start: float, end: float, centres: Reals, widths: Reals) -> Reals:
    """Steps in proportion to the distance from the nearest peak, or to that peak's width."""
    points = [start]
    while points[-1] < end:
        points.append(points[-1] + np.hypot(points[-1] - centres, widths).min() / _POINTS_PER_WIDTH)
    return np.array(points)
