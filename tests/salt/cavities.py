"""Cavities for the tests and the benchmarks."""

import warnings
from dataclasses import replace

import numpy as np

from symnoise._support.errors import ValidityWarning
from symnoise.laser.cavity import Cavity, Gain, Layer, Noise, Resonance, Stack
from symnoise.salt import steady_state

NOISE = Noise(1e-9)


def solved(cavity):
    """The steady state, with its doubts kept in it but not raised."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        return steady_state(cavity)


def pumped(cavity, pump):
    return replace(cavity, gain=replace(cavity.gain, pump=pump))


def above_threshold(cavity, factor):
    return pumped(cavity, factor * solved(pumped(cavity, 0.0)).first_threshold)


def slab(pump, eps=2.25, gamma_perp=4.0, gamma_par=1e-3, **stack):
    geometry = Stack((Layer(eps, 1.0, 1.0),), **{"left": "mirror", **stack})
    return Cavity(geometry, Gain(40.0, gamma_perp, gamma_par, pump), NOISE)


def bragg(periods, gamma_perp=0.5, pump=0.0):
    """A pumped half-wave defect between quarter-wave mirrors. Q grows ninefold a period."""
    omega = 10.0
    high, low = (Layer(n**2, np.pi / (2 * n * omega)) for n in (3.0, 1.0))
    mirror = (high, low) * periods
    layers = (*mirror, Layer(9.0, np.pi / (3 * omega), 1.0), *mirror[::-1])
    return Cavity(Stack(layers), Gain(10.2, gamma_perp, 1e-6, pump), NOISE)


def coupled_slabs(d):
    """Esterhazy et al., Phys. Rev. A 90, 023816 (2014), at the place d along their pump path."""
    eps = (3 + 0.13j) ** 2
    layers = Layer(eps, 0.1, min(d, 1.0)), Layer(1.0, 0.01), Layer(eps, 0.1, max(d - 1, 0.0))
    return Cavity(Stack(layers), Gain(94.6, 10.0, 1e-3, 1.2), NOISE)


def bistable(pump):
    """Between the pumps 11.2 and 12.1, either of two modes can keep the other dark."""
    dense = (0.0547, 0.0482, 0.0457, 0.0438, 0.0467, 0.052, 0.0439)
    air = (0.1321, 0.1387, 0.1375, 0.149, 0.4171, 0.1406, 0.1613)
    layers = []
    for period, (first, second) in enumerate(zip(dense, air, strict=True)):
        layers += Layer(10.315, first), Layer(1.0, second, float(period in (0, 3)))
    return Cavity(Stack(tuple(layers)), Gain(9.75, 0.474, 1e-7, pump), NOISE)


def random_cavity(seed):
    """Up to 14 layers, some lossy, graded, dispersive or unpumped; 1.02 to 40 times threshold."""
    rng = np.random.default_rng(seed)
    omega_a, count = rng.uniform(8, 40), rng.integers(1, 15)
    lossy = rng.random() < 0.4
    always_pumped = rng.integers(count)

    def layer(index):
        samples = rng.integers(2, 6) if rng.random() < 0.15 else 1
        eps = rng.uniform(1, 12, samples) + 1j * lossy * rng.uniform(0, 0.05, samples)
        pump = rng.uniform(0.2, 1, rng.integers(2, 5) if rng.random() < 0.15 else 1)
        pump *= index == always_pumped or rng.random() < 0.5
        line = Resonance(*(omega_a * rng.uniform([0.5, 0.02], [2.5, 0.2])), rng.uniform(0, 0.2))
        return Layer(
            tuple(eps) if samples > 1 else eps[0],
            rng.uniform(0.1, 1.5) / count,
            tuple(pump) if len(pump) > 1 else pump[0],
            (line,) if rng.random() < 0.08 else (),
        )

    stack = Stack(
        tuple(layer(index) for index in range(count)),
        left="mirror" if rng.random() < 0.4 else "open",
        right_eps=rng.uniform(1, 12) if rng.random() < 0.25 else 1.0,
    )
    gain = Gain(omega_a, omega_a * 10 ** rng.uniform(-2, -0.7), 1e-5, 0.0)
    return above_threshold(Cavity(stack, gain, NOISE), 1.02 * 39 ** rng.random())
