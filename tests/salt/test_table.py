"""Table 1, against finite differences of the permittivity."""

from dataclasses import replace

import numpy as np
from numpy.testing import assert_allclose

from symnoise._generated import gain as table
from symnoise.laser.cavity import Noise
from symnoise.salt import steady_state
from symnoise.salt.core.coefficients import noise_strength
from tests.salt.cavities import slab

RNG = np.random.default_rng(0)
LINE, PUMP, OMEGA, A0 = (10.0, 2.0), 0.7, np.array([9.0, 11.5]), np.array([0.8, 1.3])
F, WEIGHT = RNG.uniform(0.1, 1, (2, 5))
E, PASSIVE, SLOPE = RNG.normal(size=(3, 2, 5)) + 1j * RNG.normal(size=(3, 2, 5))
STEP = 1e-5


def eps(mu, shift=0.0, added=0.0):
    passive = PASSIVE[mu] + SLOPE[mu] * shift
    a0 = np.sqrt(A0**2 + added)
    return table.salt_permittivity(OMEGA[mu] + shift, *LINE, PUMP, F, OMEGA, a0, E, passive)


def test_the_norm_and_the_force_are_derivatives_of_the_permittivity():
    tail = np.array([1j, 2.0])
    norm = table.mode_norm(*LINE, PUMP, F, WEIGHT, OMEGA, A0, E, PASSIVE, SLOPE, tail)
    c = table.restoring_force(*LINE, PUMP, F, WEIGHT, OMEGA, A0, E, norm)
    for mu, omega in enumerate(OMEGA):
        slope = (omega + STEP) ** 2 * eps(mu, STEP) - (omega - STEP) ** 2 * eps(mu, -STEP)
        assert_allclose(norm[mu], WEIGHT @ (slope * E[mu] ** 2) / (2 * STEP) + tail[mu], 1e-8)
        for nu, added in enumerate(STEP * np.eye(2)):
            change = (eps(mu, added=added) - eps(mu, added=-added)) / (2 * STEP)
            expected = -1j * omega**2 * change * E[mu] ** 2 * WEIGHT / norm[mu]
            assert_allclose(c[:, mu, nu], expected, 1e-6)


def test_with_henrys_factor_they_are_derivatives_too():
    alpha, state = 2.5, (*LINE, PUMP, F)

    def squared_wavenumber(shift=0.0, added=0.0):
        omega, a0 = OMEGA[0] + shift, np.sqrt(A0**2 + added)
        plain = table.salt_permittivity(omega, *state, OMEGA, a0, E, PASSIVE[0])
        eps = table.henry_permittivity(omega, *state, OMEGA, a0, E, alpha, PASSIVE[0])
        assert_allclose(eps, plain - alpha * table.salt_inversion(*state, OMEGA, a0, E), 1e-13)
        return omega**2 * eps * WEIGHT * E[0] ** 2 / (2 * STEP)

    norm = table.henry_mode_norm(*state, WEIGHT, OMEGA, A0, E, PASSIVE, 0 * SLOPE, [0, 0], alpha)
    assert_allclose(norm[0], np.sum(squared_wavenumber(STEP) - squared_wavenumber(-STEP)), 1e-8)
    c = table.henry_restoring_force(*state, WEIGHT, OMEGA, A0, E, alpha, norm)
    added = np.array([0, STEP])
    change = squared_wavenumber(added=added) - squared_wavenumber(added=-added)
    assert_allclose(c[:, 0, 1], -1j * change / norm[0], 1e-6)


def test_the_noise_off_the_line_follows_the_imaginary_part_of_the_permittivity():
    cavity = slab(0.1)
    state = steady_state(cavity)

    def emission(mode, detuning):
        lasing = state.omega, state.a0, state.fields
        line = (state.omega[mode] + detuning, 40.0, 4.0, 0.1, state.profile)
        gain_eps = table.salt_permittivity(*line, *lasing, 0 * state.eps)
        return state.weights @ (gain_eps.imag * np.abs(state.fields[mode]) ** 2)

    expected = [emission(mode, 1.5) / emission(mode, 0.0) for mode in range(2)]
    assert_allclose(noise_strength(cavity, state, 1.5) / state.oscillator.R, expected, 1e-12)


def test_the_noise_is_proportional_to_n_sp():
    one, three = (steady_state(replace(slab(0.07), noise=Noise(1e-9, n))) for n in (1.0, 3.0))
    assert_allclose(three.oscillator.R, 3 * one.oscillator.R, 1e-12)
