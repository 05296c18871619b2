"""What the simulator should measure, found without random numbers."""

from dataclasses import replace

import numpy as np
from scipy.signal import fftconvolve

from symnoise._generated import noise
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.simulation import estimate
from symnoise.noise.simulation.batch import Averages
from symnoise.noise.simulation.kernel import Ensemble
from symnoise.noise.simulation.plan import default_detunings, plan_run
from symnoise.noise.simulation.windows import LAGS
from symnoise.noise.spectrum.models import evaluate


def linear_intensity_noise(laser, mode, detuning):
    """Straight from the linearized equations: `(s + K) u = force`."""
    s = 1j * np.asarray(detuning)[:, None]
    feedback = np.einsum("fk,kmn->fmn", laser.gamma / (laser.gamma + s), laser.c.real)
    response = np.linalg.inv(s[..., None] * np.eye(laser.modes) + 2 * feedback * laser.a0**2)
    return 4 * np.abs(response[:, mode]) ** 2 @ (laser.R / (2 * laser.a0**2))


def expected_averages(plan):
    """The mean of an endless run with weak noise, from the kernel's response to each kick."""
    laser, stride, nudge = plan.system, plan.stride, 1e-7
    ensemble = Ensemble(replace(laser, R=0 * laser.R), plan.step, seed=0)
    kicks = [(mu, part) for mu in range(laser.modes) for part in range(2)]
    for lane, (mu, part) in enumerate(kicks):  # in pairs of opposite sign, to cancel second order
        ensemble.a[mu, part, 2 * lane : 2 * lane + 2] += nudge * laser.a0[mu] * np.array([1, -1])
    first = ensemble.a[plan.mode, 0] + 1j * ensemble.a[plan.mode, 1]
    pieces = [ensemble.record(plan.memory * stride // 4, 1)[0] for _ in range(16)]
    field = np.column_stack([first, *(piece[:, plan.mode] for piece in pieces)])[: 2 * len(kicks)]
    size = np.repeat(np.sqrt(laser.R * plan.step / 2) / laser.a0, 2)[:, None] / laser.a0[plan.mode]
    response = np.pad((field[::2] - field[1::2]) / (2 * nudge) * size, ((0, 0), (stride, 0)))

    def correlation(x):
        every = fftconvolve(x, x[:, ::-1].conj(), axes=1).sum(axis=0)[x.shape[1] - 1 :]
        return every[::stride][None, : LAGS * plan.memory + 1]

    later, earlier = response[:, stride:], response[:, :-stride]
    excess = fftconvolve(2 * later.real, np.ones((1, stride)) / stride, axes=1)
    circulation = np.sum((later + earlier).real * (later - earlier).imag)
    zero = np.zeros(1)
    return Averages(
        increments=correlation(later - earlier),
        circulation=circulation + zero,
        intensity=1 + zero,
        excess=zero,
        excess_products=correlation(excess),
        drift=np.zeros((1, laser.modes)),
        phase_products=zero,
        moments=zero,
        darkness=zero,
    )


def systematic_errors(laser, mode, accuracy):
    """The largest relative bias of the spectrum and of the intensity noise, from every source."""
    laser = Oscillator(
        laser.a0 / laser.a0[mode],
        laser.R * 1e-13 / laser.R[mode],
        laser.gamma,
        laser.c * laser.a0[mode] ** 2,
    )
    linewidth = noise.phase_diffusion(laser.a0, laser.R, laser.c)[mode, mode]
    detuning = np.r_[default_detunings(laser, linewidth), -linewidth / 2, linewidth / 2]
    plan = plan_run(laser, mode, 0, np.abs(detuning).max(), accuracy)
    mean = expected_averages(plan)
    line = estimate.remove_line(mean, plan, plan.memory)
    spectrum = estimate.spectrum(mean, plan, line, plan.memory, detuning)
    intensity = estimate.intensity_noise(mean, plan, plan.memory, detuning)
    return (
        np.abs(spectrum / evaluate(laser, detuning, mode, "exact") - 1).max(),
        np.abs(intensity / linear_intensity_noise(laser, mode, detuning) - 1).max(),
    )


def fokker_planck_spectrum(a0, R, c, detuning, cells=500):
    """The nonlinear spectrum of `da/dt = c (a0^2 - |a|^2) a + f`, by finite volumes in |a|."""
    edges = np.linspace(0, np.sqrt(a0**2 + 6 * np.sqrt(R / c.real)), cells + 1)
    r, width = (edges[1:] + edges[:-1]) / 2, edges[1]

    def density(radius):
        return radius * np.exp(-c.real * (radius**2 - a0**2) ** 2 / R)

    difference = np.diff(np.eye(cells), axis=0) / width
    diffusion = -(difference.T * density(edges[1:-1])) @ difference / density(r)[:, None]
    generator = R / 4 * diffusion + np.diag(1j * c.imag * (a0**2 - r**2) - R / (4 * r**2))
    weights = density(r) * r / (density(r) @ r**2)
    resolved = (np.linalg.solve(-1j * x * np.eye(cells) - generator, r) for x in detuning)
    return np.array([2 * (weights @ each).real for each in resolved])
