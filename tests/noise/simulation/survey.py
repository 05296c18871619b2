"""A simulation's distance from the linearized equations, in its own standard errors."""

import numpy as np

from symnoise._generated import noise
from symnoise.noise.simulation.plot import linear_moments
from symnoise.noise.spectrum.models import evaluate
from tests.noise.simulation.truth import linear_intensity_noise


def scores(run):
    laser, mode = run.oscillator, run.mode
    diffusion = noise.phase_diffusion(laser.a0, laser.R, laser.c)
    moments = (run.moments.phase_variance, run.moments.intensity_autocorrelation)
    moments += (run.moments.cross_term,)
    exact_moments = linear_moments(laser, mode, run.moments.delay)

    def score(estimate, truth, part=...):
        return np.ravel((estimate.value - truth)[part] / estimate.stderr[part])

    spectrum = (run.spectrum - evaluate(laser, run.detuning, mode, "exact")) / run.stderr
    return {
        "sidebands and wings": spectrum[~run.extrapolated],
        "line": spectrum[run.extrapolated],
        "intensity noise": score(
            run.rin_two_sided, linear_intensity_noise(laser, mode, run.detuning)
        ),
        "phase diffusion": score(run.phase_diffusion, diffusion, np.triu_indices(laser.modes)),
        "moments": np.concatenate(
            [score(*pair, slice(1, None)) for pair in zip(moments, exact_moments, strict=True)]
        ),
    }


def pooled(runs):
    each = [scores(run) for run in runs]
    return {name: np.concatenate([one[name] for one in each]) for name in each[0]}
