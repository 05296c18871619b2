"""SALT as an initial-value problem, with Table 1 written out: it shares nothing with the solver."""

from functools import cache

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import roots_legendre

from symnoise.laser.oscillator import Oscillator
from symnoise.laser.reader import load
from tests.support import reference


def graded(values, fraction):
    values = np.atleast_1d(values)
    return np.interp(fraction, np.linspace(0, 1, len(values)), values)


def passive_eps(layer, fraction, omega):
    return graded(layer.eps, fraction) + sum(
        line.strength / (1 - (omega / line.omega) ** 2 - 1j * line.damping * omega / line.omega**2)
        for line in layer.resonances
    )


def gain_line(gain, omega):
    return gain.gamma_perp / (omega - gain.omega_a + 1j * gain.gamma_perp)


def outside_indices(stack):
    ends = (stack.left, stack.left_eps), (stack.right, stack.right_eps)
    return [np.sqrt(eps) if end == "open" else 0.0 for end, eps in ends]


def shoot(cavity, omega, at_right):
    """Integrate leftward from an open right end. Returns each layer's solution, left to right."""
    modes, line = len(omega), gain_line(cavity.gain, omega)

    def rates(fraction, y, layer):
        pump = cavity.gain.pump * graded(layer.pump, fraction)
        inversion = pump / (1 + np.sum(np.abs(line * y[:modes]) ** 2))
        eps = passive_eps(layer, fraction, omega) + (line - cavity.gain.henry_alpha) * inversion
        return layer.thickness * np.append(y[modes:], -(omega**2) * eps * y[:modes])

    y = np.append(at_right, 1j * omega * outside_indices(cavity.geometry)[1] * at_right)
    solutions = []
    for layer in cavity.geometry.layers[::-1]:
        result = solve_ivp(
            rates, (1, 0), y, "DOP853", args=(layer,), rtol=1e-12, atol=1e-14, dense_output=True
        )
        y = result.y[:, -1]
        solutions.append(result.sol)
    return solutions[::-1]


def mismatch(cavity, omega, solutions):
    """How far each mode is from obeying the left end's condition, relative to its peak."""
    field, slope = np.split(solutions[0](0.0), 2)
    index = outside_indices(cavity.geometry)[0]
    peak = np.max(
        [np.abs(s(np.linspace(0, 1, 50))[: len(omega)]).max(axis=1) for s in solutions], 0
    )
    return np.abs(slope / omega + 1j * index * field if index else field) / peak


def table_one(cavity, omega, solutions, points):
    """The oscillator, with a0 = 1, from a Gauss rule of so many points in each layer."""
    gain, modes, w = cavity.gain, len(omega), omega[:, None]
    nodes, rule = roots_legendre(points)
    nodes, layers = (nodes + 1) / 2, cavity.geometry.layers
    field = np.hstack([solution(nodes)[:modes] for solution in solutions])
    weights = np.concatenate([layer.thickness * rule / 2 for layer in layers])
    pump = gain.pump * np.concatenate([graded(layer.pump, nodes) for layer in layers])
    burn = np.abs(gain_line(gain, w) * field) ** 2
    holes = 1 + burn.sum(axis=0)

    def squared_wavenumber(z):
        eps = np.hstack([passive_eps(layer, nodes, z) + 0 * z for layer in layers])
        return z**2 * (eps + (gain_line(gain, z) - gain.henry_alpha) * pump / holes)

    ring = 1e-3 * gain.gamma_perp * np.exp(0.5j * np.pi * np.arange(4))  # Cauchy's derivative
    slope = sum(squared_wavenumber(w + step) / step for step in ring) / 4
    left, right = outside_indices(cavity.geometry)
    tail = left * solutions[0](0.0)[:modes] ** 2 + right * solutions[-1](1.0)[:modes] ** 2
    norm = (slope * field**2) @ weights + 1j * tail
    line = gain_line(gain, w) - gain.henry_alpha
    pull = 1j * w**2 * line * field**2 * pump * weights / holes**2 / norm[:, None]
    inversion, density = pump / holes, cavity.noise.atom_density
    upper = cavity.noise.n_sp * inversion if density is None else (density + inversion) / 2
    strength = 2 * cavity.noise.hbar * omega**4 * (burn @ (weights * upper * (pump > 0)))
    c = np.einsum("mk,nk->kmn", pull, burn)[pump > 0]
    gamma = gain.gamma_par * holes[pump > 0]
    return Oscillator(np.ones(modes), strength / np.abs(norm) ** 2, gamma, c)


def linewidths(oscillator):
    total = oscillator.c.sum(axis=0)
    alpha = total.imag @ np.linalg.inv(total.real)
    direct = oscillator.R / (2 * oscillator.a0**2)
    return direct + alpha**2 @ direct


@cache
def gauss_oscillator(name, points):
    """A reference cavity's oscillator, from the reference's own frequencies and outputs."""
    cavity, modes = load(name).system, reference(name)["modes"]
    omega = np.array([mode["omega"] for mode in modes])
    open_ends = np.count_nonzero(outside_indices(cavity.geometry))  # if two, it is symmetric
    at_right = np.sqrt([mode["output_intensity"] / open_ends for mode in modes])
    return table_one(cavity, omega, shoot(cavity, omega, at_right), points)
