"""The bias of a model's step, from the same noise at that step and at half of it."""

import functools
import operator
from dataclasses import replace

import numpy as np

from symnoise._support.arrays import Reals
from symnoise.noise.simulation import estimate
from symnoise.noise.simulation.batch import Averages, measure_model
from symnoise.noise.simulation.model_kernel import ModelEnsemble
from symnoise.noise.simulation.model_step import Scheme
from symnoise.noise.simulation.plan import BIAS, Plan, StepBias
from symnoise.noise.simulation.program import Program, Signal

_FIRST_BATCH = 2**40  # no run has a batch of this number, so the trial shares no noise with it
_CHANCE = 3.5  # standard errors


def try_step(scheme: Scheme, plan: Plan, omega: Reals) -> StepBias:
    """Two runs must stay alike to be told apart finely. With amplitude-phase coupling they do so
    if the noise turns with the field, and near threshold if it does not.
    """
    turns = bool(scheme.equations.phases.planes)
    found = _compare_steps(scheme, plan, omega, turned_noise=turns)
    if turns and found.excess <= 1 and not is_sharp(found, plan):
        other = _compare_steps(scheme, plan, omega, turned_noise=False)
        if other.excess > 1 or other.spectrum @ other.spectrum < found.spectrum @ found.spectrum:
            return other
    return found


def is_sharp(found: StepBias, plan: Plan) -> bool:
    """Whether even what may be chance is small beside the accuracy."""
    return bool(np.sqrt(np.mean(found.spectrum**2)) <= 3 * plan.bias)


def _compare_steps(scheme: Scheme, plan: Plan, omega: Reals, *, turned_noise: bool) -> StepBias:
    """The finer run also gets the mean force of the fluctuations that neither step resolves."""
    equations, force = scheme.equations, None
    if plan.step * np.abs(equations.poles).max(initial=0) > 1:
        force = np.nan_to_num(scheme.unresolved_noise(plan.step / 2)[0], posinf=0)
    if turned_noise:
        plan = replace(plan, system=scheme.write(plan.step, turned_noise=True))
    halved = scheme.write(plan.step / 2, force, turned_noise=turned_noise)
    finer = replace(plan, system=halved, step=plan.step / 2, stride=2 * plan.stride)
    count = min(max(1, plan.tasks * plan.batches_per_task // 40), 16)
    means = _run(plan, count, merged=2), _run(finer, count, merged=1)
    centred = plan.signal is Signal.LINE and not any(mean.darkness[0] for mean in means)

    def measure(mean: Averages, each: Plan) -> Reals:
        spectrum = estimate.density(mean, each, each.memory, omega, centred)
        if len(equations.outputs) < 2:
            return np.stack([spectrum, 0 * spectrum], axis=1)
        return np.stack([spectrum, estimate.intensity_noise(mean, each, each.memory, omega)], 1)

    coarse, fine = map(measure, means, (plan, finer))
    change, size = estimate.jackknife(coarse - fine), estimate.jackknife(fine)
    # Halving the step removes three quarters of a bias of second order, and half of one of first.
    scale = (np.abs(size.value) + size.stderr + 1e-300) * (
        0.5 if equations.multiplicative else 0.75
    )
    certain = (np.abs(change.value) - _CHANCE * change.stderr) / scale
    # The accuracy is the spectrum's. The intensity noise's bias may be as large as all of it.
    excess = np.max(certain / [[plan.bias], [plan.bias / BIAS]])
    spectrum, intensity = np.maximum(np.abs(change.value), change.stderr) / scale
    return StepBias(omega, spectrum, intensity, float(excess))


def _run(plan: Plan, count: int, merged: int) -> Averages:
    assert isinstance(plan.system, Program)
    ensembles = (ModelEnsemble(plan.system, 0, _FIRST_BATCH + k, merged) for k in range(count))
    sums = functools.reduce(operator.add, (measure_model(plan, each) for each in ensembles))
    return estimate.replicates(sums, count)
