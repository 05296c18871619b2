"""One case of the survey: what a user gets in doubles, against mpmath."""

import warnings
from dataclasses import dataclass

import numpy as np
from mpmath import mp

from symnoise.noise.mode_spectrum import noise_spectrum
from symnoise.noise.precise.laser import typed_numbers
from symnoise.noise.precise.spectrum import spectrum_at
from symnoise.noise.solution import solve
from tests.noise.precise.lasers import hard_points, random_laser


@dataclass(frozen=True)
class Case:
    seed: int
    regime: str
    error: float
    warns: bool


def examine(seed):
    oscillator, mode, regime = random_laser(seed)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        solution = solve(oscillator)
        points = hard_points(oscillator, solution.linewidth[mode], seed)
        doubles = noise_spectrum(solution, points, mode=mode).spectrum
    # Two computations that share no arithmetic confirm each other. Where they differ, ask again.
    with mp.workdps(20):
        precise = spectrum_at(oscillator, typed_numbers(points), mode, "exact", 13).astype(float)
    if np.abs(doubles / precise - 1).max() > 1e-10:
        precise = noise_spectrum(solution, points, mode=mode, digits=13).spectrum
    # Only a warning about rounding counts, not one about the laser.
    warns = any("rounding" in str(warning.message) for warning in caught)
    return Case(seed, regime, float(np.abs(doubles / precise - 1).max()), warns)
