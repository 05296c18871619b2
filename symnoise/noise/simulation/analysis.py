"""From a run's sums to its result, in the laser's own units, with the checks that go with it."""

import numpy as np

from symnoise._support.arrays import Reals, frozen
from symnoise._support.errors import warn
from symnoise.noise.model.solution import ModelSolution
from symnoise.noise.simulation import estimate
from symnoise.noise.simulation.batch import Averages
from symnoise.noise.simulation.estimate import jackknife
from symnoise.noise.simulation.plan import Plan, StepBias
from symnoise.noise.simulation.program import LANES, Program, Signal
from symnoise.noise.simulation.progress import Progress
from symnoise.noise.simulation.result import Estimate, ModelFindings, Moments, Simulation
from symnoise.noise.simulation.windows import RECORD, STRETCH, moment_lags, record_variance
from symnoise.noise.solution import Solution

_SIGNIFICANT = 5.5  # standard errors; chance exceeds it at one point in a million


def analyse(
    solution: Solution | ModelSolution,
    plan: Plan,
    progress: Progress,
    detuning: Reals,
    of: str | None = None,
    step_bias: StepBias | None = None,
) -> Simulation:
    """`of` and `step_bias` belong to a model."""
    assert progress.sums is not None
    scale, batches = solution.laser.scale, progress.tasks * plan.batches_per_task
    angular, trajectories = scale.angular(detuning), LANES * batches
    mean = estimate.replicates(progress.sums, batches)
    values = estimate.density(mean, plan, plan.memory, angular)
    findings, bias = None, np.full(len(angular), plan.bias)
    if isinstance(solution, ModelSolution) and step_bias is not None:
        measured = np.interp(
            angular if plan.signal.is_field else np.abs(angular),
            step_bias.omega,
            step_bias.spectrum,
        )
        bias = np.maximum(bias, measured)
        findings = _model_findings(solution, mean, plan, trajectories, of, float(measured.max()))
    _warn_if_unreliable(mean, plan, angular, values, np.sqrt(record_variance() / trajectories))
    spectrum = jackknife(scale.time(values))
    rin = coherence = Estimate(frozen([]), frozen([]))
    diffusion = Estimate(frozen(np.zeros((0, 0))), frozen(np.zeros((0, 0))))
    moments, extrapolated = Moments(frozen([]), rin, rin, rin), np.zeros(len(detuning), bool)
    if plan.signal.is_field:
        rin = jackknife(scale.time(estimate.intensity_noise(mean, plan, plan.memory, angular)))
        if step_bias is not None:
            measured = np.interp(angular, step_bias.omega, step_bias.intensity_noise)
            rin = Estimate(rin.value, frozen(np.hypot(rin.stderr, measured * rin.value)))
    if plan.signal is Signal.LINE:
        line = estimate.remove_line(mean, plan, plan.memory)
        unresolved = np.abs(angular) * plan.memory * plan.interval < 1
        extrapolated = unresolved & (line.coherence > estimate.COHERENT)
        diffusion = jackknife(scale.frequency(estimate.phase_diffusion(mean, plan)))
        coherence = jackknife(scale.frequency(2 * line.rate.real))
        moments = Moments(
            frozen(scale.time(moment_lags(plan.memory) * plan.interval)),
            *map(jackknife, mean.moments.swapaxes(0, 1)),
        )
    return Simulation(
        laser=solution.laser,
        oscillator=solution.require_oscillator() if isinstance(solution, Solution) else None,
        mode=plan.mode,
        seed=plan.seed,
        detuning=frozen(detuning),
        spectrum=spectrum.value,
        # At the line's half height the scatter all but vanishes, and the bias must not be ignored.
        stderr=frozen(np.hypot(spectrum.stderr, bias * spectrum.value)),
        extrapolated=frozen(extrapolated, bool),
        rin_two_sided=rin,
        phase_diffusion=diffusion,
        coherence_linewidth=coherence,
        moments=moments,
        step=scale.time(plan.step),
        duration=scale.time(RECORD * plan.memory * plan.interval),
        trajectories=trajectories,
        complete=progress.tasks == plan.tasks,
        model=findings,
    )


def _model_findings(
    solution: ModelSolution,
    mean: Averages,
    plan: Plan,
    trajectories: int,
    of: str | None,
    step_bias: float,
) -> ModelFindings:
    assert isinstance(plan.system, Program)
    hopped, slipped = (round(share * trajectories) for share in mean.mishaps[0, :2])
    if hopped:
        warn(
            f"{hopped} of {trajectories} trajectories hopped to another state (or slipped a locked "
            "phase), and stay there without noise. The result mixes the states in shares that "
            "depend on the run's length, so `stderr` is not its whole error"
        )
    elif slipped:
        warn(
            f"the field's locked phase slipped by a whole turn in {slipped} of {trajectories} "
            "trajectories. The slips are in the result; if they are rare, `stderr` is too small"
        )
    if (negative := mean.mishaps[0, 2]) > plan.bias:
        warn(
            f"for {negative:.2%} of the time a source's strength was negative, or sources were "
            "more than fully correlated. The excess was taken as zero"
        )
    if step_bias > 10 * plan.bias:
        warn(
            f"the step may bias the spectrum by {step_bias:.1%}, which is more than the accuracy "
            "asked for. `stderr` includes it"
        )
    coherent = shift = None
    if plan.signal is Signal.LINE:
        shift = jackknife(solution.laser.scale.frequency(estimate.line_shift(mean, plan)))
    elif plan.signal.is_field:
        coherent = jackknife(estimate.coherent_fraction(mean, plan.system))
    centred = shift is not None and estimate.is_centred(mean, plan)
    return ModelFindings(solution, of, coherent, shift, centred, hopped, slipped, step_bias)


def _warn_if_unreliable(
    mean: Averages, plan: Plan, detuning: Reals, values: Reals, expected: float
) -> None:
    """Check the plan, which came from the linear theory, against what the run measured."""
    longer = estimate.density(mean, plan, STRETCH * plan.memory, detuning)
    change, spectrum = jackknife(longer - values), jackknife(values)
    if not spectrum.stderr.all():
        warn("no noise reaches what was simulated")
        return
    if (shift := np.max(np.abs(change.value) / change.stderr)) > _SIGNIFICANT:
        warn(
            "the laser remembers for longer than its linearized equations do: a longer lag window "
            f"moves the spectrum by {shift:.0f} standard errors, so `stderr` is not its whole error"
        )
    if (worst := np.max(spectrum.stderr / np.abs(spectrum.value))) > 3 * expected:
        cause = "a mode near threshold blurs the line's centre"
        warn(
            f"the spectrum's relative error reaches {worst:.1%} where {expected:.1%} was planned: "
            "the noise is strong, or "
            + (cause if plan.signal is Signal.LINE else "the spectrum all but vanishes there")
        )
    if plan.signal is Signal.LINE and mean.darkness[0] > 1e-4:
        warn(
            f"a mode's field is near zero for {mean.darkness[0]:.2%} of the time. Its phase then "
            "slips, so its phase drift and moments depend on the sampling; the spectrum, the "
            "intensity noise and the linewidth from the loss of coherence do not"
        )
