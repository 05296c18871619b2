"""The compiled loop that advances a batch of trajectories, side by side in the SIMD lanes."""

import hashlib
import inspect
from collections.abc import Callable

import numpy as np
from numba import njit

from symnoise._generated import time_step
from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.simulation import normals
from symnoise.noise.simulation.normals import Streams, fill_normals, inlined, seeded_streams
from symnoise.noise.simulation.program import LANES

_coupling = inlined(time_step.coupling)
_amplitude_step = inlined(time_step.amplitude_step)
_depletion_step = inlined(time_step.depletion_step)
_kick_size = inlined(time_step.kick_size)


class Ensemble:
    """`LANES` independent trajectories, which start from the steady state."""

    def __init__(self, oscillator: Oscillator, step: float, seed: int, batch: int = 0) -> None:
        self.oscillator, self.step = oscillator, step
        self.streams = seeded_streams(seed, batch)
        self.a = np.zeros((oscillator.modes, 2, LANES))  # real and imaginary parts
        self.a[:, 0] = oscillator.a0[:, None]
        self.depletion = np.zeros((oscillator.sites, oscillator.modes, LANES))

    def start_from(self, a: Complexes) -> None:
        """Set each mode's amplitude, with no memory of the past."""
        self.a[:] = np.stack([a.real, a.imag], axis=1)[..., None]
        # The depletions lag the amplitudes by half a step.
        a0, gamma = self.oscillator.a0, self.oscillator.gamma
        self.depletion[:] = 0
        _step_depletions.py_func(self.a, self.depletion, a0, gamma, -self.step / 2)

    def record(self, samples: int, stride: int, mode: int = 0) -> tuple[Complexes, Reals]:
        """Take `stride` steps for each sample.

        Returns `a[lane, mu, sample]`, and one mode's `|a|^2[lane, sample]`, averaged in between.
        """
        laser = self.oscillator
        field = np.empty((LANES, laser.modes, samples), complex)
        intensity = np.empty((LANES, samples))
        coefficients = (laser.a0.copy(), laser.R.copy(), laser.gamma.copy(), laser.c.copy())
        state = (self.a, self.depletion, self.streams)
        _advance(*state, *coefficients, float(self.step), int(stride), int(mode), field, intensity)
        return field, intensity


@inlined
def _step_depletions(a: Reals, depletion: Reals, a0: Reals, gamma: Reals, step: float) -> None:
    for k in range(len(gamma)):
        for nu in range(len(a0)):
            steady, rate = a0[nu], gamma[k]
            for lane in range(LANES):
                depletion[k, nu, lane] = _depletion_step(
                    depletion[k, nu, lane], a[nu, 0, lane], a[nu, 1, lane], steady, rate, step
                )


@inlined
def _sum_couplings(total: Reals, depletion: Reals, c: Complexes, mu: int) -> None:
    for lane in range(LANES):
        total[0, lane] = total[1, lane] = 0.0
    for k in range(c.shape[0]):
        for nu in range(c.shape[2]):
            force = c[k, mu, nu]
            for lane in range(LANES):
                real, imag = _coupling(force.real, force.imag, depletion[k, nu, lane])
                total[0, lane] += real
                total[1, lane] += imag


@inlined
def _step_amplitude(
    a: Reals, mu: int, total: Reals, kicks: np.ndarray, R: float, step: float
) -> None:
    size = _kick_size(R, step)
    for lane in range(LANES):
        a[mu, 0, lane], a[mu, 1, lane] = _amplitude_step(
            a[mu, 0, lane],
            a[mu, 1, lane],
            total[0, lane],
            total[1, lane],
            size * kicks[0, lane],
            size * kicks[1, lane],
            step,
        )


def _compile(inlined_sources: str) -> Callable[..., str]:
    """Numba's cache watches this file and the closure, but not the other files that it inlines."""

    def advance(
        a: Reals,
        depletion: Reals,
        streams: Streams,
        a0: Reals,
        R: Reals,
        gamma: Reals,
        c: Complexes,
        step: float,
        stride: int,
        mode: int,
        field: Complexes,
        intensity: Reals,
    ) -> str:
        total, kicks = np.empty((2, LANES)), np.empty((2, LANES), np.float32)
        power = np.zeros(LANES)
        for sample in range(field.shape[2]):
            for _ in range(stride):
                _step_depletions(a, depletion, a0, gamma, step)
                for mu in range(len(a0)):
                    _sum_couplings(total, depletion, c, mu)
                    fill_normals(streams, kicks)
                    _step_amplitude(a, mu, total, kicks, R[mu], step)
                for lane in range(LANES):
                    power[lane] += a[mode, 0, lane] ** 2 + a[mode, 1, lane] ** 2
            for lane in range(LANES):
                intensity[lane, sample], power[lane] = power[lane] / stride, 0.0
                for mu in range(len(a0)):
                    field[lane, mu, sample] = complex(a[mu, 0, lane], a[mu, 1, lane])
        return inlined_sources

    return compile_cached(advance)


def compile_cached(function: Callable[..., str]) -> Callable[..., str]:
    compiler = njit(error_model="numpy", fastmath={"contract"}, nogil=True)
    kernel = compiler(function)
    try:
        kernel.enable_caching()
    except RuntimeError:  # no folder to write to
        return compiler(function)
    return kernel


_advance = _compile(
    hashlib.sha256(
        f"{LANES}{inspect.getsource(time_step)}{inspect.getsource(normals)}".encode()
    ).hexdigest()
)
