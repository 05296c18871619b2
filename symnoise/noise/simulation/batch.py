"""One task: run batches of trajectories, and reduce each to a few unbiased averages."""

import functools
import operator
from collections.abc import Iterable
from dataclasses import dataclass, fields

import numpy as np
from scipy import fft

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError
from symnoise.noise.simulation.kernel import Ensemble
from symnoise.noise.simulation.plan import Plan
from symnoise.noise.simulation.windows import (
    BLOCKS,
    LAGS,
    RECORD,
    lag_window,
    moment_lags,
    record_taper,
)

DARK = 0.01  # of the mean intensity: below it, a kick can carry the field across zero
ORIGINS = 96  # in each record, from which the moments are measured
_CHUNK = 2**17  # samples analysed at a time, to stay in the cache


@dataclass(frozen=True)
class Averages:
    """Each array's first axis runs over independent trajectories. Times count samples.

    `a` is one mode's amplitude and `da` its change from one sample to the next.
    """

    increments: Complexes  # <da(t) da*(0)>
    circulation: Reals  # Im <da a*>
    intensity: Reals  # <|a|^2>
    excess: Reals  # <x>, with x the excess of |a|^2 over a0^2, averaged between samples
    excess_products: Reals  # <x(t) x(0)>
    drift: Reals  # <dphi>, for every mode
    phase_products: Reals  # <dphi_mu(t) dphi_nu(0)>, summed over the lag window
    moments: Reals  # phase variance, intensity autocorrelation and cross term
    darkness: Reals  # the share of the time for which some mode was below DARK

    def arrays(self) -> dict[str, np.ndarray]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __add__(self, other: "Averages") -> "Averages":
        theirs = other.arrays()
        return Averages(**{name: mine + theirs[name] for name, mine in self.arrays().items()})


def run_task(plan: Plan, task: int) -> Averages:
    """The sum over some batches, which depends on the plan and the task's number alone."""
    first = task * plan.batches_per_task
    batches = (_run_batch(plan, first + offset) for offset in range(plan.batches_per_task))
    return functools.reduce(operator.add, batches)


def _run_batch(plan: Plan, batch: int) -> Averages:
    ensemble = Ensemble(plan.oscillator, plan.step, plan.seed, batch)
    ensemble.record(1, plan.memory * plan.stride)  # forget the noiseless start
    field, intensity = ensemble.record(RECORD * plan.memory + 1, plan.stride, plan.mode)
    if not np.all(np.abs(ensemble.a) < 1e6 * plan.oscillator.a0.max()):
        raise PhysicsError("the simulated field grew without bound: this noise is too strong")
    return reduce_records(plan, field, intensity)


def reduce_records(plan: Plan, field: Complexes, intensity: Reals) -> Averages:
    size = max(1, _CHUNK // field[0].size)
    parts = [
        _reduce(plan, field[start : start + size], intensity[start : start + size]).arrays()
        for start in range(0, len(field), size)
    ]
    return Averages(**{name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def _reduce(plan: Plan, field: Complexes, intensity: Reals) -> Averages:
    a0, lags = plan.oscillator.a0, LAGS * plan.memory + 1
    overlap = field[..., 1:] * field[..., :-1].conj()
    turns = np.angle(overlap)
    phase = np.cumsum(turns, axis=-1)
    power = np.abs(field[..., 1:]) ** 2
    excess = intensity[:, 1:] - a0[plan.mode] ** 2
    u = -0.5 * np.log(power[:, plan.mode] / a0[plan.mode] ** 2)
    return Averages(
        increments=_correlation(np.diff(field[:, plan.mode]), lags),
        circulation=_mean(overlap[:, plan.mode].imag),
        intensity=_mean(power[:, plan.mode]),
        excess=_mean(excess),
        excess_products=_correlation(excess, lags),
        drift=_mean(turns),
        phase_products=_phase_products(phase, plan.memory // BLOCKS),
        moments=np.stack(list(_moments(phase[:, plan.mode], u, plan.memory)), axis=1),
        darkness=np.any(power < DARK * power.mean(axis=-1, keepdims=True), axis=1).mean(axis=-1),
    )


@functools.lru_cache(maxsize=4)
def _taper(length: int) -> tuple[Reals, Reals]:
    """The taper, and its overlap with itself at each lag."""
    taper = record_taper(length)
    return taper, fft.irfft(np.abs(fft.rfft(taper, 2 * length)) ** 2)[:length]


def _mean(x: Reals) -> Reals:
    """Weighted as a correlation is at lag zero, so that their noise cancels in differences."""
    taper, overlap = _taper(x.shape[-1])
    return np.einsum("...t,t->...", x, taper**2 / overlap[0])


def _correlation(x: np.ndarray, lags: int) -> np.ndarray:
    """<x(t) x*(0)> along the last axis."""
    taper, overlap = _taper(x.shape[-1])
    size = fft.next_fast_len(len(taper) + lags, real=True)
    if np.iscomplexobj(x):
        sums = fft.ihfft(np.abs(fft.fft(x * taper, size, overwrite_x=True)) ** 2)
    else:
        sums = fft.irfft(np.abs(fft.rfft(x * taper, size)) ** 2, size)
    return sums[..., :lags] / overlap[:lags]


def _phase_products(phase: Reals, block: int) -> Reals:
    """Averaging over blocks removes the sidebands, and leaves the slow drift as it is."""
    turns = np.diff(phase.reshape(*phase.shape[:-1], -1, block).mean(axis=-1))
    window = lag_window(BLOCKS, 2 * BLOCKS) * np.r_[1, np.full(2 * BLOCKS - 1, 2)] / block
    sums, differences = (turns[:, :, None] + sign * turns[:, None] for sign in (1, -1))
    products = (_correlation(sums, len(window)) - _correlation(differences, len(window))) / 4
    return np.einsum("...t,t->...", products, window)


def _moments(phase: Reals, u: Reals, memory: int) -> Iterable[Reals]:
    origins = np.linspace(0, (RECORD - 1) * memory - 1, ORIGINS).astype(int)[:, None]
    later = origins + moment_lags(memory)
    turn = phase.take(later, axis=1) - phase.take(origins, axis=1)
    amplitude = u.take(later, axis=1) + u.take(origins, axis=1)
    pairs = ((turn, turn), (amplitude, amplitude), (turn, amplitude))
    return (np.einsum("lot,lot->lt", *pair) / ORIGINS for pair in pairs)
