"""The measured quantities of the oscillator equations, in normalized units."""

from collections.abc import Callable

import numpy as np

from symnoise._generated import measured
from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.spectrum.dynamics import dynamics_of
from symnoise.noise.spectrum.exponent import exponent_of
from symnoise.noise.spectrum.fold import fold
from symnoise.noise.spectrum.grid import default_grid
from symnoise.noise.spectrum.poles import stable_poles
from symnoise.noise.spectrum.propagator import Propagator

_POINTS_AT_ONCE = 4096


class OscillatorNoise:
    """It has the methods that `measure` uses of `MaxwellNoise`."""

    reach = np.inf

    def __init__(self, oscillator: Oscillator, linewidth: Reals) -> None:
        self._oscillator = folded = fold(oscillator)
        self._coefficients = folded.a0, folded.R, folded.gamma, folded.c
        self.modes, self.linewidth, self.poles = folded.modes, linewidth, stable_poles(folded)

    def detunings(self, mode: int) -> Reals:
        return default_grid(self._oscillator, mode)

    def intensity_noise(self, powers: Reals, omega: Reals) -> Reals:
        def columns(part: Reals) -> Reals:
            return np.column_stack(measured.intensity_noise(*self._coefficients, powers, part))

        return _evaluate_in_chunks(columns, omega)

    def frequency_noise(self, omega: Reals) -> Reals:
        return _evaluate_in_chunks(
            lambda part: measured.frequency_noise(*self._coefficients, part), omega
        )

    def beat_widths(self) -> Reals:
        a0, strength, _, c = self._coefficients
        return measured.beat_widths(a0, strength, c)

    def log_first_order_coherence(self, times: Reals) -> Complexes:
        exponents = [exponent_of(self._oscillator, mode) for mode in range(self.modes)]
        logs = [each.drift * times + each.changes(times) for each in exponents]
        return np.column_stack(logs)

    def log_second_order_coherence(self, times: Reals) -> Reals:
        dynamics = dynamics_of(self._oscillator)
        rows, seeds = measured.intensity_correlation_exponent(dynamics.u_rows, dynamics.covariance)
        logs = [
            row @ seed + _propagate_change(dynamics.jacobian, row, seed, times).real
            for row, seed in zip(rows, seeds.T, strict=True)
        ]
        return np.column_stack(logs)


def _evaluate_in_chunks(function: Callable[[Reals], np.ndarray], points: Reals) -> np.ndarray:
    parts = np.array_split(points, 1 + len(points) // _POINTS_AT_ONCE)
    return np.concatenate([function(part) for part in parts])


def _propagate_change(
    jacobian: Reals, readout: Complexes, seed: Complexes, times: Reals
) -> Complexes:
    """`readout (exp(jacobian t) - 1) seed`."""
    propagator = Propagator(jacobian)
    return _evaluate_in_chunks(lambda part: propagator.changes(readout, part) @ seed, times)
