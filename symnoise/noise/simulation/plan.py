"""The step, the sampling and the length that a requested accuracy needs.

This is the only place where the linearized theory enters, and it only advises: no number that it
gives appears in an estimate.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.simulation.program import LANES, Program, Signal
from symnoise.noise.simulation.windows import BLOCKS, RECORD, record_variance
from symnoise.noise.spectrum.dynamics import dynamics_of
from symnoise.noise.spectrum.exponent import exponent_of
from symnoise.noise.spectrum.fold import fold
from symnoise.noise.spectrum.poles import stable_poles

BIAS = 0.1  # what each systematic error may be, as a share of the accuracy
_TASK_STEPS = 300_000_000  # a few seconds
SMALLEST_KICK = 1e-13  # relative to the amplitude; smaller ones would drown in rounding


@dataclass(frozen=True, eq=False)
class Plan:
    """All that decides the outcome of a run."""

    system: Oscillator | Program
    mode: int
    seed: int
    bias: float  # the relative systematic error that the step and the windows may leave
    step: float
    stride: int  # steps from one sample to the next
    memory: int  # samples in which every correlation but the phase's decays
    tasks: int
    batches_per_task: int = 1

    @property
    def signal(self) -> Signal:
        return self.system.signal if isinstance(self.system, Program) else Signal.LINE

    @property
    def interval(self) -> float:
        return self.step * self.stride

    @property
    def batch_steps(self) -> int:
        """Summed over the trajectories of a batch, with their burn-in of one memory."""
        return LANES * self.stride * ((RECORD + 1) * self.memory + 1)

    @property
    def batch_bytes(self) -> int:
        """The records, and the working arrays of their analysis."""
        if isinstance(self.system, Program):
            records = RECORD * self.memory * (LANES * 16 * self.system.channels + 1024)
            return records + 8 * math.prod(self.system.history_shape)
        return RECORD * self.memory * (LANES * 24 + (LANES + 8) * 16 * self.system.modes)


@dataclass(frozen=True, eq=False)
class StepBias:
    """How large the relative bias from a model's step may be, as a trial run measured it."""

    omega: Reals
    spectrum: Reals
    intensity_noise: Reals
    excess: float = 0.0  # the largest bias that is beyond chance, over what is allowed


@dataclass(frozen=True)
class TimeScales:
    """The rates of the linearized equations, from which a run is planned."""

    oscillator: Oscillator  # the one that was linearized
    poles: Complexes
    band: float  # beyond which the field's spectrum is the plain tail of white noise


def find_time_scales(oscillator: Oscillator) -> TimeScales:
    try:
        laser = _add_noise_intensity(oscillator)
        poles = stable_poles(laser)
    except PhysicsError:
        laser, poles = oscillator, stable_poles(oscillator)
    dynamics = dynamics_of(laser)
    acceleration = (dynamics.jacobian @ dynamics.jacobian)[: laser.modes, : laser.modes]
    stiffness = np.abs(np.linalg.eigvals(acceleration)).max()
    rates = dynamics.jacobian[: laser.modes] + 1j * dynamics.phi_rate_rows
    rate_variance = np.einsum("mi,ij,mj->m", rates, dynamics.covariance, rates.conj()).real.max()
    return TimeScales(laser, poles, math.sqrt(stiffness + 4 * rate_variance))


def _add_noise_intensity(oscillator: Oscillator) -> Oscillator:
    """At threshold the noise, not a0, sets the intensity, by `2 Re(c) (I - a0^2) I = R`."""
    saturation = np.abs(oscillator.c.real.sum(axis=0)).sum(axis=1)
    half = oscillator.a0**2 / 2
    intensity = half + np.sqrt(half**2 + oscillator.R / (2 * saturation))
    return replace(oscillator, a0=np.sqrt(intensity))


def default_detunings(oscillator: Oscillator, linewidth: float) -> Reals:
    scales = find_time_scales(fold(oscillator))
    return grid_over(scales.poles, scales.band, linewidth)


def grid_over(poles: Complexes, band: float, linewidth: float) -> Reals:
    """The line, the wings and every sideband, no finer than a simulation resolves them."""
    reach, ringing = 2.5 * band, poles[poles.imag > -poles.real]
    even = np.linspace(0, reach, 61)
    inner = np.geomspace(min(linewidth / 8, even[1] / 2), even[1], 24, endpoint=False)
    peaks = [pole.imag + pole.real * np.arange(-4, 4.5, 0.5) for pole in ringing]
    narrow = [peak for peak in peaks if peak[0] - peak[1] < even[1] and peak[-1] > 0]
    blue = np.unique(np.concatenate([even, inner, *narrow]))
    return np.concatenate([-blue[:0:-1], blue])


def plan_run(oscillator: Oscillator, mode: int, seed: int, reach: float, accuracy: float) -> Plan:
    """For a relative standard error of `accuracy` at detunings up to `reach`."""
    bias = BIAS * float(accuracy)
    oscillator = _fold_sites(oscillator, bias)
    scales = find_time_scales(oscillator)
    reach = max(reach, 2 * scales.band)
    interval = 2 * math.pi / (reach * (1 + bias**-0.25))  # aliases fall as the fourth power
    step = _longest_step(scales.poles, reach, bias)
    stride = math.ceil(interval / step)
    step = float(f"{interval / stride:.3g}")  # so that rounding does not change the plan
    memory = count_samples(_memory_time(scales, mode, bias), step * stride)
    if math.sqrt(oscillator.R[mode] * step) < SMALLEST_KICK * oscillator.a0[mode]:
        raise PhysicsError(
            f"the noise of mode {mode} is too weak to simulate: a step's kick is below "
            f"{SMALLEST_KICK:g} of the amplitude. The exact model holds there"
        )
    return with_length(
        Plan(oscillator, int(mode), int(seed), bias, step, stride, memory, 1), accuracy
    )


def count_samples(time: float, interval: float) -> int:
    """Of a memory that lasts at least this long."""
    return BLOCKS * max(2, math.ceil(time / (interval * BLOCKS)))


def with_length(plan: Plan, accuracy: float) -> Plan:
    """The plan with as many trajectories as the accuracy needs."""
    batches = math.ceil(record_variance() / (LANES * accuracy**2))
    # Long runs send fewer, larger tasks, so that a cluster's network is not the limit.
    size = max(1, min(batches // 256, _TASK_STEPS // plan.batch_steps))
    return replace(plan, tasks=math.ceil(batches / size), batches_per_task=size)


def _fold_sites(oscillator: Oscillator, bias: float) -> Oscillator:
    """Merge the sites into a few. The depletion is linear in |a|^2, so this does not linearize."""
    poles = stable_poles(oscillator)
    return fold(oscillator, bias * np.min(-poles.real / np.abs(poles)) / 10)


def _memory_time(scales: TimeScales, mode: int, bias: float) -> float:
    """The time in which every pole decays to `bias`; longer if slow poles outweigh the line."""
    rate = np.abs(scales.poles.real).min()
    time = -math.log(bias) / rate
    exponent = exponent_of(scales.oscillator, mode)
    poles = exponent.modal[0]
    residual = np.abs(poles * exponent.sizes(time) / exponent.drift)[abs(poles.imag) < -poles.real]
    return float(time + math.log(max(1, residual.sum() / (2 * bias))) / rate)


def _longest_step(poles: Complexes, reach: float, bias: float) -> float:
    """The scheme shifts a frequency by `omega (omega h)^2 / 24`, which counts against its width."""
    ringing = poles[poles.imag > 0]
    sharpness = np.max(ringing.imag**3 / -ringing.real, initial=0)
    return min(math.sqrt(12 * bias / (reach**2 + sharpness / 2)), 0.5 / np.abs(poles).max())
