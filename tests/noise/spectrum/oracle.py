"""The linearized equations, typed and solved with nothing from the derivation."""

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.linalg import expm, solve_continuous_lyapunov

from symnoise.laser.oscillator import Oscillator


def single_mode(R, gamma, c):
    return Oscillator([1.0], [R], np.atleast_1d(gamma), np.reshape(c, (-1, 1, 1)))


def random_oscillator(rng, modes, sites, noise, damping):
    """Stable, because each site's restoring force is dominated by its diagonal."""
    a0 = rng.uniform(0.5, 2, modes)
    gamma = damping * np.exp(rng.uniform(-1, 1, sites))
    shape = (sites, modes, modes)
    real = rng.uniform(0, 0.2 / modes, shape) + np.eye(modes) * rng.uniform(
        0.5, 2, (sites, 1, modes)
    )
    c = (real + 1j * rng.normal(0, 1.5, shape) * real) / (2 * a0**2 * gamma.sum())
    return Oscillator(a0, noise * a0**2 * rng.uniform(0.5, 2, modes), gamma, c)


def equations(oscillator):
    """Drift and diffusion of the state (u, xi, phi)."""
    m, n = oscillator.modes, oscillator.modes * (oscillator.sites + 1)
    drift, diffusion = np.zeros((2, n + m, n + m))
    for k, (rate, c) in enumerate(zip(oscillator.gamma, oscillator.c, strict=True)):
        site = slice(m * (k + 1), m * (k + 2))
        drift[:m, site] = -2 * c.real * oscillator.a0**2
        drift[n:, site] = 2 * c.imag * oscillator.a0**2
        drift[site, :m], drift[site, site] = rate * np.eye(m), -rate * np.eye(m)
    diffusion[:m, :m] = diffusion[n:, n:] = np.diag(oscillator.R / (2 * oscillator.a0**2))
    return drift, diffusion


def moments(oscillator, time):
    """Covariances of phi(t) - phi(0) and u(t) + u(0), by propagating that of (state, u(0))."""
    m = oscillator.modes
    drift, diffusion = equations(oscillator)
    n = len(drift) - m
    start = np.zeros_like(drift)
    start[:n, :n] = solve_continuous_lyapunov(drift[:n, :n], -diffusion[:n, :n])
    doublings = max(0, int(np.log2(max(time * np.abs(drift).sum(1).max(), 1))) + 1)
    van_loan = expm(np.block([[-drift, diffusion], [0 * drift, drift.T]]) * time / 2**doublings)
    flow = van_loan[n + m :, n + m :].T
    added = flow @ van_loan[: n + m, n + m :]
    for _ in range(doublings):
        flow, added = flow @ flow, added + flow @ added @ flow.T
    now, lagged = flow @ start @ flow.T + added, flow @ start[:, :m]
    intensity = now[:m, :m] + start[:m, :m] + lagged[:m] + lagged[:m].T
    return now[n:, n:], intensity, now[n:, :m] + lagged[n:]


def autocorrelation(oscillator, times, mode):
    start = moments(oscillator, 0)[1][mode, mode]
    phase, intensity, cross = np.array([moments(oscillator, t) for t in times])[..., mode, mode].T
    return np.exp((intensity - start - phase) / 2 - 1j * cross)


def spectrum_by_quadrature(oscillator, detuning, mode, duration, panels):
    nodes, weights = leggauss(24)
    times = ((np.arange(panels)[:, None] + (nodes + 1) / 2) * duration / panels).ravel()
    values = autocorrelation(oscillator, times, mode)
    assert abs(values[-1]) < 1e-14
    weighted = values * np.tile(weights, panels) * duration / panels
    return (np.exp(1j * np.outer(detuning, times)) @ weighted).real


def responses(oscillator, detuning):
    """How u and phi answer each noise, scaled to unit strength, at exp(-i detuning t)."""
    drift, diffusion = equations(oscillator)
    shifted = -1j * np.multiply.outer(detuning, np.eye(len(drift))) - drift
    response = np.linalg.inv(shifted) @ np.sqrt(diffusion)
    return response[:, : oscillator.modes], response[:, -oscillator.modes :]


def weak_noise_wings(oscillator, detuning, mode):
    """The spectrum outside the line, to first order in the noise."""
    u, phi = responses(oscillator, detuning)
    return (np.abs(1j * phi - u)[:, mode] ** 2).sum(1)
