"""From the trajectories' averages to spectra, linewidths and moments, with jackknife errors.

No run can resolve a line that is a millionth of the relaxation frequency, and its leakage would
bury the sidebands. But for any `rho`, the spectrum of `a` is exactly that of
`y[n] = a[n + 1] - rho a[n]`, divided by `|1 - rho exp(i omega)|^2`. When `rho` is the measured
decay of the field's correlation at long lags, y has no line left, and its correlation dies within
the laser's memory. So one estimator serves from the line's centre to the far wings.

Every array here has a leading axis of replicates: all trajectories, then all but one in turn.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import polygamma

from symnoise._support.arrays import Complexes, Reals, frozen
from symnoise.noise.simulation.batch import Averages
from symnoise.noise.simulation.plan import Plan
from symnoise.noise.simulation.program import Program, Signal
from symnoise.noise.simulation.result import Estimate
from symnoise.noise.simulation.windows import lag_window

COHERENT = 0.1  # the field's correlation is well measured down to this
_RESOLVED = 4  # standard errors, at which a shift of the line is no chance
_TERMS = 2**21  # of a Fourier sum that are held at a time


def replicates(sums: Averages, batches: int) -> Averages:
    def resample(each: np.ndarray) -> np.ndarray:
        total = each.sum(axis=0, keepdims=True)
        return np.concatenate([total / len(each), (total - each) / (len(each) - 1)]) / batches

    return Averages(**{name: resample(each) for name, each in sums.arrays().items()})


def jackknife(values: Reals) -> Estimate:
    return Estimate(frozen(values[0]), frozen(np.sqrt((len(values) - 2) * values[1:].var(axis=0))))


@dataclass(frozen=True)
class Line:
    """The field's correlation decays as `exp(-rate t)`, and `whitened` is that of y."""

    rate: Complexes
    whitened: Complexes
    coherence: float  # what is left of the field's correlation at the end of the memory


def is_centred(mean: Averages, plan: Plan) -> bool:
    """Whether the drift of the phase is taken for chance, which would displace a narrow line.

    In the oscillator equations its mean vanishes exactly, while no mode goes dark. In a model the
    noise may shift the line, which counts if the run can tell that shift from chance.
    """
    if mean.darkness[0] > 0 or not isinstance(plan.system, Program):
        return bool(mean.darkness[0] == 0)
    shift, width = jackknife(line_shift(mean, plan)), phase_diffusion(mean, plan).flat[0]
    return bool(
        abs(shift.value) < _RESOLVED * shift.stderr and shift.stderr > 5 * plan.bias * width
    )


def line_shift(mean: Averages, plan: Plan) -> Reals:
    """The mean frequency of the field, as a detuning."""
    return -mean.drift[:, plan.mode] / plan.interval


def remove_line(mean: Averages, plan: Plan, flat: float, centred: bool | None = None) -> Line:
    """All is built from the increments, since a narrow line's correlation is 1 to many digits."""
    increments = mean.increments / mean.intensity[:, None]
    before = increments[:, :1].real / 2 + 1j * (mean.circulation / mean.intensity)[:, None]
    slope = before - np.cumsum(increments, axis=1)  # C(t + 1) - C(t)
    correlation = 1 + np.cumsum(slope, axis=1) - slope
    loss = _tail_loss(correlation, slope, flat)[:, None]  # 1 - rho
    whitened = increments + abs(loss) ** 2 * correlation + loss.conj() * slope
    whitened -= loss * (slope + increments)
    chance = mean.drift[:, [plan.mode]] * (is_centred(mean, plan) if centred is None else centred)
    whitened *= np.exp(-1j * chance * np.arange(whitened.shape[1]))
    decay = -0.5 * np.log1p(abs(loss) ** 2 - 2 * loss.real)
    rate = decay - 1j * (np.angle(1 - loss) - chance)
    return Line(
        np.asarray(rate[:, 0] / plan.interval, complex), whitened, abs(correlation[0, int(flat)])
    )


def _tail_loss(correlation: Complexes, slope: Complexes, flat: float) -> Complexes:
    """Fit the decay where the lag window falls, or earlier if the line has died by then."""
    last = np.flatnonzero(abs(correlation[0]) > COHERENT)[-1]
    window = lag_window(min(flat, max(last / 2, 1)), slope.shape[1] + 1)
    weights = -np.diff(window) * correlation.conj()
    return -np.sum(weights * slope, axis=1) / np.sum(weights * correlation, axis=1)


def spectrum(mean: Averages, plan: Plan, line: Line, flat: float, detuning: Reals) -> Reals:
    angle = detuning * plan.interval
    density = _transform(line.whitened, flat, angle)
    filtered = abs(np.expm1(1j * angle - line.rate[:, None] * plan.interval)) ** 2
    if isinstance(plan.system, Program):
        kept = mean.intensity / _intensity(mean, plan.system)
        return plan.interval * density / filtered * kept[:, None] / _smoothing(plan, angle)
    # The force gives a the exact tail R / detuning^2, which sampling folds into the band.
    tail = plan.system.R[plan.mode] * plan.interval / mean.intensity[:, None]
    return plan.interval * (density / filtered - tail * _aliases(angle))


def density(
    mean: Averages, plan: Plan, flat: float, detuning: Reals, centred: bool | None = None
) -> Reals:
    """The spectrum of any signal, without the delta function that its mean gives."""
    if plan.signal is Signal.LINE:
        return spectrum(mean, plan, remove_line(mean, plan, flat, centred), flat, detuning)
    assert isinstance(plan.system, Program)
    angle, covariance = detuning * plan.interval, mean.products - abs(mean.offset[:, None]) ** 2
    values = plan.interval * _transform(covariance, flat, angle) / _smoothing(plan, angle)
    if plan.signal is Signal.PHASE:
        return values / (2 * np.sin(angle / 2)) ** 2
    return values / _intensity(mean, plan.system)[:, None] if plan.signal.is_field else values


def coherent_fraction(mean: Averages, program: Program) -> Reals:
    return abs(program.steady_field + mean.offset) ** 2 / _intensity(mean, program)


def _intensity(mean: Averages, program: Program) -> Reals:
    return abs(program.steady_field) ** 2 + mean.excess


def _smoothing(plan: Plan, angle: Reals) -> Reals:
    """The power response of a model's samples, which are triangular means over two intervals."""
    return (np.sinc(angle / (2 * np.pi)) / np.sinc(angle / (2 * np.pi * plan.stride))) ** 4


def _aliases(angle: Reals) -> Reals:
    """The sum of `1 / (angle + 2 pi m)^2` over all m but 0."""
    turns = angle / (2 * np.pi)
    return (polygamma(1, 1 + turns) + polygamma(1, 1 - turns)) / (2 * np.pi) ** 2


def intensity_noise(mean: Averages, plan: Plan, flat: float, detuning: Reals) -> Reals:
    angle = detuning * plan.interval
    covariance = mean.excess_products - mean.excess[:, None] ** 2
    if isinstance(plan.system, Program):
        density = _transform(covariance, flat, angle) / _smoothing(plan, angle)
        return plan.interval * density / _intensity(mean, plan.system)[:, None] ** 2
    # The response of the mean between samples, and of the steps to a white force.
    averaging = np.sinc(angle / (2 * np.pi)) / np.sinc(angle / (2 * np.pi * plan.stride)) ** 2
    density = _transform(covariance, flat, angle) / averaging**2
    return plan.interval * density / mean.intensity[:, None] ** 2


def phase_diffusion(mean: Averages, plan: Plan) -> Reals:
    width = 2 * lag_window(plan.memory, 2 * plan.memory).sum() - 1
    steady = width * mean.drift[:, :, None] * mean.drift[:, None]
    return (mean.phase_products - steady) / plan.interval


def _transform(correlation: np.ndarray, flat: float, angle: Reals) -> Reals:
    """The sum of `exp(i angle t) correlation(t)` over the lag window, on both sides of zero."""
    lags = np.arange(int(2 * flat))
    terms = correlation[:, : len(lags)] * lag_window(flat, len(lags)) * np.where(lags, 2, 1)
    parts = np.array_split(angle, 1 + len(angle) * len(lags) // _TERMS)
    return np.hstack([(terms @ np.exp(1j * np.outer(lags, part))).real for part in parts])
