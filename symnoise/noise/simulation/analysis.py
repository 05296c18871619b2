"""From a run's sums to its result, in the laser's own units, with the checks that go with it."""

import numpy as np

from symnoise._support.arrays import Reals, frozen
from symnoise._support.errors import warn
from symnoise.noise.simulation import estimate
from symnoise.noise.simulation.batch import Averages
from symnoise.noise.simulation.estimate import jackknife
from symnoise.noise.simulation.plan import LANES, Plan
from symnoise.noise.simulation.progress import Progress
from symnoise.noise.simulation.result import Moments, Simulation
from symnoise.noise.simulation.windows import RECORD, STRETCH, moment_lags, record_variance
from symnoise.noise.solution import Solution

_SIGNIFICANT = 5.5  # standard errors; chance exceeds it at one point in a million


def analyse(solution: Solution, plan: Plan, progress: Progress, detuning: Reals) -> Simulation:
    assert progress.sums is not None
    scale, batches = solution.laser.scale, progress.tasks * plan.batches_per_task
    angular = scale.angular(detuning)
    mean = estimate.replicates(progress.sums, batches)
    line = estimate.remove_line(mean, plan, plan.memory)
    values = estimate.spectrum(mean, plan, line, plan.memory, angular)
    expected = np.sqrt(record_variance() / (LANES * batches))
    _warn_if_unreliable(mean, plan, angular, values, expected)
    spectrum = jackknife(scale.time(values))
    unresolved = np.abs(angular) * plan.memory * plan.interval < 1
    return Simulation(
        laser=solution.laser,
        oscillator=solution.require_oscillator(),
        mode=plan.mode,
        seed=plan.seed,
        detuning=frozen(detuning),
        spectrum=spectrum.value,
        # At the line's half height the scatter all but vanishes, and the bias must not be ignored.
        stderr=frozen(np.hypot(spectrum.stderr, plan.bias * spectrum.value)),
        extrapolated=frozen(unresolved & (line.coherence > estimate.COHERENT), bool),
        rin_two_sided=jackknife(
            scale.time(estimate.intensity_noise(mean, plan, plan.memory, angular))
        ),
        phase_diffusion=jackknife(scale.frequency(estimate.phase_diffusion(mean, plan))),
        coherence_linewidth=jackknife(scale.frequency(2 * line.rate.real)),
        moments=Moments(
            frozen(scale.time(moment_lags(plan.memory) * plan.interval)),
            *map(jackknife, mean.moments.swapaxes(0, 1)),
        ),
        step=scale.time(plan.step),
        duration=scale.time(RECORD * plan.memory * plan.interval),
        trajectories=LANES * batches,
        complete=progress.tasks == plan.tasks,
    )


def _warn_if_unreliable(
    mean: Averages, plan: Plan, detuning: Reals, values: Reals, expected: float
) -> None:
    """Check the plan, which came from the linear theory, against what the run measured."""
    flat = STRETCH * plan.memory
    longer = estimate.spectrum(mean, plan, estimate.remove_line(mean, plan, flat), flat, detuning)
    change, spectrum = jackknife(longer - values), jackknife(values)
    if (shift := np.max(np.abs(change.value) / change.stderr)) > _SIGNIFICANT:
        warn(
            "the laser remembers for longer than its linearized equations do: a longer lag window "
            f"moves the spectrum by {shift:.0f} standard errors, so `stderr` is not its whole error"
        )
    if (worst := np.max(spectrum.stderr / np.abs(spectrum.value))) > 3 * expected:
        warn(
            f"the spectrum's relative error reaches {worst:.1%} where {expected:.1%} was planned: "
            "the noise is strong, or a mode near threshold blurs the line's centre"
        )
    if mean.darkness[0] > 1e-4:
        warn(
            f"a mode's field is near zero for {mean.darkness[0]:.2%} of the time. Its phase then "
            "slips, so its phase drift and moments depend on the sampling; the spectrum, the "
            "intensity noise and the linewidth from the loss of coherence do not"
        )
