"""Lasers for the precision tests: special cases, and a seeded family that is meant to be hard."""

import itertools

import numpy as np

from symnoise._support.errors import PhysicsError
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.spectrum.poles import stable_poles

# gamma^2 = 8 a0^2 gamma Re c holds in the decimals, so the two poles are one.
CRITICAL = {
    "oscillator": {
        "a0": [1],
        "R": [1e-4],
        "gamma": [0.08],
        "c_real": [[[0.01]]],
        "c_imag": [[[0.03]]],
    }
}
REGIMES = ("ringing", "ringing", "ringing", "overdamped", "critical", "degenerate")


def random_laser(seed):
    """A stable oscillator, one of its modes, and the name of its damping regime."""
    rng = np.random.default_rng(seed)
    modes, regime = 1 + seed % 4, REGIMES[seed // 4 % len(REGIMES)]
    for _ in itertools.count():
        oscillator = _draw(rng, modes, regime)
        try:
            stable_poles(oscillator)
        except PhysicsError:
            continue
        return oscillator, int(rng.integers(modes)), regime


def _draw(rng, modes, regime):
    sites = 1 if regime == "critical" and rng.random() < 0.7 else rng.choice([1, 2, 2, 3, 4])
    if modes == 1 and regime != "critical" and rng.random() < 0.15:
        sites = 60  # enough for the doubles to fold them
    frequency = 10 ** rng.uniform(-4, 2)
    quality = {"overdamped": 10 ** rng.uniform(-2, -0.3), "critical": 0.5}.get(
        regime, 10 ** rng.uniform(-0.3, 3)
    )
    spread = rng.uniform(0, 1 if sites > 4 else 3)
    if regime == "critical":
        spread = 10 ** rng.uniform(-9, -2)
    rates = 10 ** (spread * rng.uniform(-1, 0, sites))
    shares = rng.dirichlet(np.ones(sites))
    gamma = rates * frequency / quality / (shares @ rates)

    # Each site's share of Omega^2, as a matrix over the modes.
    if regime in ("critical", "degenerate"):
        split = rng.choice([0, 10 ** rng.uniform(-12, -2)])
        stiffness = np.eye(modes) + split * rng.normal(size=(sites, modes, modes))
    else:
        heights = np.append(1, 10 ** rng.uniform(-0.6, 0, modes - 1))
        overlap = rng.uniform(0, 0.9) * rng.uniform(0.8, 1, (modes, modes))
        np.fill_diagonal(overlap, 1)
        stiffness = (
            overlap * np.outer(heights, heights) * rng.uniform(0.8, 1.2, (sites, modes, modes))
        )
    a0 = 10 ** rng.uniform(-1, 1) * 10 ** rng.uniform(-0.3, 0.3, modes)
    weight = (shares * frequency**2 / gamma)[:, None, None] / (2 * a0**2)
    alpha = rng.choice([0, 1, 3, 10]) * rng.uniform(-1, 1, (sites, modes, modes))
    c = weight * (stiffness + 1j * alpha * np.maximum(stiffness, 0.2))

    # Gamma_0 spans twelve decades of the slower of the decay and the relaxation rate.
    strength = 10 ** rng.uniform(-12, 0) * frequency * min(1 / quality, quality)
    return Oscillator(a0, 2 * a0**2 * strength * 10 ** rng.uniform(-0.5, 0.5, modes), gamma, c)


def hard_points(oscillator, linewidth, seed):
    """The line, each relaxation peak and its harmonic, the valleys between, and the far wings."""
    rng = np.random.default_rng(seed)
    poles = stable_poles(oscillator)
    fastest, ringing = np.abs(poles).max(), poles[poles.imag > 0]
    peaks = np.concatenate([ringing.imag + ringing.real * rng.normal(), 2 * ringing.imag[:2]])
    between = np.geomspace(min(linewidth, fastest) / 2, 3 * max(linewidth, fastest), 8)
    points = np.concatenate([peaks, between, fastest * 10 ** rng.uniform([0.5, 2], [2, 4])])
    return np.append(0, points * rng.choice([-1, 1], len(points)))
