"""One task: run batches of trajectories, and reduce each to a few unbiased averages."""

import dataclasses
import functools
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace

import numpy as np
from scipy import fft

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError
from symnoise.noise.simulation.kernel import Ensemble
from symnoise.noise.simulation.model_kernel import ModelEnsemble
from symnoise.noise.simulation.plan import Plan
from symnoise.noise.simulation.program import Program, Signal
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


def _absent() -> np.ndarray:
    return np.zeros(0)


class Diverged(PhysicsError):
    """A trajectory has left the range of numbers, or the domain of its equations."""


@dataclass(frozen=True)
class Averages:
    """Each array's first axis runs over independent trajectories. Times count samples.

    `a` is one mode's amplitude and `da` its change from one sample to the next. What a signal does
    not have is empty.
    """

    # <da(t) da*(0)>
    increments: Complexes = dataclasses.field(default_factory=_absent)
    # Im <da a*>
    circulation: Reals = dataclasses.field(default_factory=_absent)
    # <|a|^2>
    intensity: Reals = dataclasses.field(default_factory=_absent)
    # <x>, with x the excess of |a|^2 over a0^2, averaged between samples
    excess: Reals = dataclasses.field(default_factory=_absent)
    # <x(t) x(0)>
    excess_products: Reals = dataclasses.field(default_factory=_absent)
    # <dphi>, for every mode
    drift: Reals = dataclasses.field(default_factory=_absent)
    # <dphi_mu(t) dphi_nu(0)>, summed over the lag window
    phase_products: Reals = dataclasses.field(default_factory=_absent)
    # phase variance, intensity autocorrelation and cross term
    moments: Reals = dataclasses.field(default_factory=_absent)
    # the share of the time for which some mode was below DARK
    darkness: Reals = dataclasses.field(default_factory=_absent)
    # <y>, with y a signal that has no line
    offset: np.ndarray = dataclasses.field(default_factory=_absent)
    # <y(t) y*(0)>
    products: np.ndarray = dataclasses.field(default_factory=_absent)
    # Whether it ended in another state, whether its locked phase slipped, and the share of its
    # steps at which a source's strength was negative.
    mishaps: Reals = dataclasses.field(default_factory=_absent)

    def arrays(self) -> dict[str, np.ndarray]:
        every = {each.name: getattr(self, each.name) for each in fields(self)}
        return {name: array for name, array in every.items() if array.size}

    def __add__(self, other: "Averages") -> "Averages":
        theirs = other.arrays()
        return Averages(**{name: mine + theirs[name] for name, mine in self.arrays().items()})


def run_task(plan: Plan, task: int) -> Averages:
    """The sum over some batches, which depends on the plan and the task's number alone."""
    first = task * plan.batches_per_task
    batches = (_run_batch(plan, first + offset) for offset in range(plan.batches_per_task))
    return functools.reduce(operator.add, batches)


def start_ensemble(plan: Plan, batch: int) -> Ensemble | ModelEnsemble:
    if isinstance(plan.system, Program):
        return ModelEnsemble(plan.system, plan.seed, batch)
    return Ensemble(plan.system, plan.step, plan.seed, batch)


def _run_batch(plan: Plan, batch: int) -> Averages:
    ensemble, burn_in = start_ensemble(plan, batch), plan.memory * plan.stride
    if isinstance(ensemble, ModelEnsemble):
        averages = measure_model(plan, ensemble)
        averages.mishaps[:, 0] = ensemble.find_hops(burn_in)
        return averages
    ensemble.record(1, burn_in)  # forget the noiseless start
    field, intensity = ensemble.record(RECORD * plan.memory + 1, plan.stride, plan.mode)
    a0 = ensemble.oscillator.a0
    if not np.all(np.abs(ensemble.a) < 1e6 * a0.max()):
        raise Diverged("the simulated field grew without bound: this noise is too strong")

    def reduce(part: slice) -> Averages:
        return _reduce_line(plan, a0[plan.mode], field[part], intensity[part] - a0[plan.mode] ** 2)

    return _in_chunks(reduce, field)


def measure_model(plan: Plan, ensemble: ModelEnsemble) -> Averages:
    ensemble.record(1, plan.memory * plan.stride)
    records = ensemble.record(RECORD * plan.memory + 2, plan.stride)[:, 1:]
    if lost := ensemble.count_diverged(records):
        raise Diverged(
            f"{lost} of {len(records)} trajectories diverged, or left the range in which the "
            "equations are defined: the noise drives this model away from its steady state"
        )
    averages = _in_chunks(lambda part: _reduce_model(plan, records[part]), records[..., 0])
    mishaps = np.zeros((len(records), 3))
    mishaps[:, 2] = ensemble.negative_share
    if plan.signal is Signal.LOCKED:
        for lane, record in enumerate(records):
            field = (record[:, 3] + 1j * record[:, 4]) / ensemble.program.steady_field + 1
            mishaps[lane, 1] = np.abs(np.unwrap(np.angle(field))).max() > 1.75 * np.pi
    return replace(averages, mishaps=mishaps)


def _in_chunks(reduce: Callable[[slice], Averages], records: np.ndarray) -> Averages:
    size = max(1, _CHUNK // records[0].size)
    parts = [reduce(slice(start, start + size)).arrays() for start in range(0, len(records), size)]
    return Averages(**{name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def _reduce_model(plan: Plan, records: Reals) -> Averages:
    lags, averages = LAGS * plan.memory + 1, Averages()
    if plan.signal.is_field:
        signal, excess = records[..., 0] + 1j * records[..., 1], records[..., 2]
        if plan.signal is Signal.LINE:
            instant = records[..., 3] + 1j * records[..., 4]
            return _reduce_line(plan, 1.0, signal[:, None], excess, instant)
        signal, excess = signal[:, 1:], excess[:, 1:]
        averages = Averages(excess=_mean(excess), excess_products=_correlation(excess, lags))
    else:
        signal = np.diff(records[..., 0]) if plan.signal is Signal.PHASE else records[:, 1:, 0]
    return replace(averages, offset=_mean(signal), products=_correlation(signal, lags))


def _reduce_line(
    plan: Plan, a0: float, field: Complexes, excess: Reals, instant: Complexes | None = None
) -> Averages:
    """If `field` is smoothed, the moments come from its values at an `instant`."""
    lags, excess = LAGS * plan.memory + 1, excess[:, 1:]
    overlap = field[..., 1:] * field[..., :-1].conj()
    turns = np.angle(overlap)
    phase = np.cumsum(turns, axis=-1)
    power = np.abs(field[..., 1:]) ** 2
    own_phase, own_power = phase[:, plan.mode], power[:, plan.mode]
    if instant is not None:
        own_phase = np.cumsum(np.angle(instant[:, 1:] * instant[:, :-1].conj()), axis=-1)
        own_power = np.abs(instant[:, 1:]) ** 2
    u = -0.5 * np.log(own_power / a0**2)
    return Averages(
        increments=_correlation(np.diff(field[:, plan.mode]), lags),
        circulation=_mean(overlap[:, plan.mode].imag),
        intensity=_mean(power[:, plan.mode]),
        excess=_mean(excess),
        excess_products=_correlation(excess, lags),
        drift=_mean(turns),
        phase_products=_phase_products(phase, plan.memory // BLOCKS),
        moments=np.stack(list(_moments(own_phase, u, plan.memory)), axis=1),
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
