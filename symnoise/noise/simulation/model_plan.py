"""The plan of a model's run. Its linearized equations advise, and a trial run checks the step."""

import math

import numpy as np
from scipy.ndimage import maximum_filter1d

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError
from symnoise.noise.model.linearization import Output
from symnoise.noise.simulation.batch import Diverged
from symnoise.noise.simulation.model_equations import ModelEquations
from symnoise.noise.simulation.model_step import Scheme
from symnoise.noise.simulation.plan import (
    BIAS,
    SMALLEST_KICK,
    Plan,
    StepBias,
    count_samples,
    grid_over,
    with_length,
)
from symnoise.noise.simulation.program import Signal
from symnoise.noise.simulation.schedule import core_seconds, require_feasible
from symnoise.noise.simulation.trial import is_sharp, try_step
from symnoise.noise.simulation.windows import lag_window

_LARGEST_TURN = 0.2  # the variance of a field's logarithm from one sample to the next
_SHORTEST_STRIDE = 4
_LONGEST_CHECKED = 100_000  # samples in a memory; a longer one is refused for its size anyway
_MOST_TRIALS = 8


class Advice:
    """The time scales of a model's signal, from its linearized equations."""

    def __init__(self, equations: ModelEquations) -> None:
        self.equations, self._noise = equations, equations.noise
        self.linewidth = equations.steady.linewidth if equations.signal is Signal.LINE else 0.0
        self.delays = [delay for _, delay in equations.delayed.values()]
        bare = np.full(1, -(self.linewidth or self._noise.rate), complex)
        self.poles: Complexes = equations.poles if len(equations.poles) else bare
        self.slowest = float(-self.poles.real.max())

    def default_points(self) -> Reals:
        """Poles that are far faster than the slowest are left out, but for the first sidebands."""
        poles = self.poles[np.argsort(-self.poles.real)]
        ringing = poles[poles.imag > -poles.real][: 8 if self.delays else None]
        slow = poles[(-poles.real < 30 * self.slowest) & (np.abs(poles.imag) <= -poles.real)]
        shown = np.concatenate([slow, ringing[:1], ringing[-ringing.real < 30 * self.slowest]])
        band = max(2 * np.abs(slow).max(initial=0), np.abs(shown).max(), self.linewidth)
        grid = grid_over(shown, band, self.linewidth or self.slowest)
        signal = self.equations.signal
        return grid if signal.is_field else grid[grid > 0 if signal is Signal.PHASE else grid >= 0]

    def frequencies(self, lowest: float, highest: float, count: int) -> Reals:
        """Positive ones, spread over the decades and across each resonance."""
        peaks = self.poles[self.poles.imag > 0, None]
        across = peaks.imag + peaks.real * np.array([-8, -3, -1, -0.4, 0, 0.4, 1, 3, 8])
        spread = np.geomspace(lowest, highest, count), np.linspace(lowest, highest, count)
        return np.unique(np.append(spread, across[(across > lowest) & (across < highest)]))

    def _whitened(self, output: Output, omega: Reals) -> Reals:
        return (self._noise.rate_density if output.diffuses else self._noise.density)(output, omega)

    def _density(self, output: Output, omega: Reals) -> Reals:
        line = omega**2 + self.linewidth**2 / 4 if output.diffuses else 1
        return self._whitened(output, omega) / line

    def sampling_interval(self, reach: float, bias: float) -> float:
        """The longest at which aliases stay below the bias, and a field's phase can be followed."""
        fastest = max(reach, np.abs(self.poles).max(), self.linewidth)
        omega = self.frequencies(min(reach, self.slowest) / 4, 1e3 * fastest, 200)
        band, rate = omega <= reach, reach * (1 + (bias / 2) ** -0.25)
        for number, output in enumerate(self.equations.outputs):
            blue, red = (self._density(output, sign * omega) for sign in (1, -1))
            if not (blue + red).any():
                if number:
                    continue
                raise PhysicsError("no noise source reaches what is to be simulated")
            # The largest density beyond half of a frequency, which allows for second harmonics.
            envelope = np.maximum.accumulate(np.maximum(blue, red)[::-1])[::-1]
            floor = maximum_filter1d(np.minimum(blue, red), 5)[band]
            rate = rate if number else 4 * reach
            while rate < omega[-1]:
                folded = rate - omega[band]
                aliases = np.interp(folded / 2, omega, envelope) * (omega[band] / folded) ** 4
                followed = True
                if self.equations.signal in (Signal.LINE, Signal.LOCKED) and not number:
                    changes = (blue + red) * np.minimum(omega * math.tau / rate, 1.5) ** 2
                    followed = (changes[1:] @ np.diff(omega)) / math.tau < _LARGEST_TURN
                if followed and (aliases <= bias * floor).all():
                    break
                rate *= 1.2
        return math.tau / rate

    def memory(self, interval: float, reach: float, bias: float) -> int:
        """Long enough for every pole to decay, and then for the lag window to cut off nothing."""
        time = -math.log(bias) / self.slowest + max(self.delays, default=0)
        for _ in range(8):
            memory = count_samples(time, interval)
            if memory > _LONGEST_CHECKED or all(
                self._window_error(output, interval, memory, reach) <= bias
                for output in self.equations.outputs
            ):
                break
            time = 1.25 * memory * interval
        return memory

    def _window_error(self, output: Output, interval: float, memory: int, reach: float) -> float:
        turns = np.fft.fftfreq(8 * memory)
        omega, lags = math.tau * turns / interval, np.rint(np.abs(turns) * 8 * memory).astype(int)
        density = self._whitened(output, omega) * np.cos(np.pi * turns) ** 4
        cut = np.fft.fft(density) * (1 - lag_window(memory, 4 * memory + 1)[lags])
        resolved = maximum_filter1d(density, 5, mode="wrap") + 1e-300
        return float((np.abs(np.fft.ifft(cut)) / resolved)[np.abs(omega) <= reach].max())


def plan_model(
    advice: Advice, seed: int, reach: float, accuracy: float, max_hours: float, cores: int
) -> tuple[Plan, StepBias]:
    """The plan, and the bias of its step as the trial run measured it.

    A run that would take over `max_hours` on these cores is refused before it is tried.
    """
    equations, bias = advice.equations, BIAS * float(accuracy)
    scheme, reach = Scheme(equations), max(reach, advice.slowest)
    interval = float(f"{advice.sampling_interval(reach, bias):.3g}")
    memory = advice.memory(interval, reach, bias)
    # Holding the noise over a step changes a density by about (omega step)^2 / 12.
    longest = min([math.sqrt(8 * bias) / reach, *advice.delays])
    stride = max(_SHORTEST_STRIDE, math.ceil(interval / longest))
    while not _resolves_noise(scheme, interval / stride, bias):
        stride *= 2
    omega = advice.frequencies(min(advice.slowest, reach / 4), reach, 20)
    omega = omega if equations.signal is Signal.PHASE else np.append(0, omega)
    omega = np.unique(np.append(-omega, omega)) if equations.signal.is_field else omega
    resolved_failures, doubts = 0, 0
    for trial in range(_MOST_TRIALS):
        step = interval / stride
        _require_enough_noise(equations, step)
        plan = Plan(scheme.write(step), 0, int(seed), bias, step, stride, memory, 1)
        plan = with_length(plan, accuracy)
        require_feasible(plan, core_seconds(plan) * math.ceil(plan.tasks / cores), max_hours)
        try:
            found = try_step(scheme, plan, omega)
        except Diverged:
            resolved_failures += step * np.abs(advice.poles).max() < 0.2
            if resolved_failures > 1 or trial == _MOST_TRIALS - 1:
                raise
            stride *= 4
            continue
        if found.excess <= 1:
            # A change that may be chance is followed only so far: chaos would never let it fall.
            doubts += 1
            if doubts > 2 or is_sharp(found, plan):
                break
        # By powers of two, so that rounding on another machine does not change the plan.
        stride *= 2 ** min(math.ceil(math.log(max(found.excess, 2), 4)), 3)
    return plan, found


def _resolves_noise(scheme: Scheme, step: float, bias: float) -> bool:
    """A field's spectrum is divided by its power, so what the steps miss of that must be small."""
    equations = scheme.equations
    force, missed = scheme.unresolved_noise(step)
    if step * np.abs(equations.poles).max(initial=0) < 0.1:
        return True
    if not np.isfinite(force).all():
        return False
    if equations.signal is Signal.DARK:
        return missed <= bias * equations.noise.variance(equations.outputs[0], 1e-3)
    return not equations.signal.is_field or abs(missed) <= bias


def _require_enough_noise(equations: ModelEquations, step: float) -> None:
    if equations.outputs:
        (output, *_), omega = equations.outputs, np.geomspace(1e-4, 1, 30) / step
        spread = math.sqrt((omega * equations.noise.density(output, omega)).max())
        if spread < 10 * SMALLEST_KICK * equations.magnitude:
            raise PhysicsError(
                f"the noise is too weak to simulate: it is below {10 * SMALLEST_KICK:g} of the "
                "signal, and would drown in rounding. The linearized equations hold there"
            )
