"""The oscillator equations and Table 1, as they follow from the Maxwell-Bloch equations."""

import pytest
import sympy as sp

from symnoise.theory import gain, maxwell_bloch, projection
from symnoise.theory.maxwell_bloch import gamma_par, gamma_perp, hbar, henry_alpha, omega_a
from symnoise.theory.model import laser_model
from symnoise.theory.projection import eps, frequency, holes, level, norm, profile, pumping

LINE = gamma_perp / (frequency - omega_a + sp.I * gamma_perp)


def same(one, other):
    return sp.simplify(one - other) == 0


def forget():
    for function in vars(projection).values():
        getattr(function, "cache_clear", lambda: None)()


@pytest.fixture
def other_physics(monkeypatch):
    forget()
    yield lambda name, function: monkeypatch.setattr(maxwell_bloch, name, function)
    forget()


def test_the_projection_gives_the_equations_that_the_noise_theory_starts_from():
    derived, assumed = projection.oscillator_equations(), laser_model()
    assert derived.amplitude_drift == assumed.amplitude_drift
    assert same(derived.depletion_drift, assumed.depletion_drift)


def test_the_coefficients_are_those_of_the_saturated_permittivity():
    total = eps + (LINE - henry_alpha) * level
    assert same(projection.permittivity(), total)
    density = projection.project_wave_equation().norm_density.subs(projection.eps_slope, 0)
    assert same(density, (frequency**2 * total).diff(frequency) * profile**2)
    slope = total.subs(level, pumping / (1 + holes)).diff(holes)
    assert same(projection.restoring_force(1), -sp.I * frequency**2 * slope * profile**2 / norm)
    assert same(projection.inversion_response().decay, gamma_par * (1 + holes))


def test_the_noise_is_that_of_the_fluctuation_dissipation_theorem():
    absorption = sp.Abs(level) * LINE * sp.conjugate(LINE)
    expected = 2 * hbar * frequency**4 * 3 * absorption * sp.Abs(profile) ** 2 / sp.Abs(norm) ** 2
    assert same(projection.emission(frequency, 3), expected)


def test_table_1_follows_a_change_of_the_inversions_equation(other_physics):
    """Let the atoms decay twice as fast, at the same rate of pumping."""
    original, force = maxwell_bloch.inversion_equation, gain.restoring_force()
    other_physics("inversion_equation", lambda *x: original(*x) + gamma_par * x[2])
    forget()
    burnt = gain.saturation[gain.k]
    assert same(gain.decay_rate(), gamma_par * (2 + burnt))
    assert same(gain.restoring_force() / force, ((1 + burnt) / (2 + burnt)) ** 2)


def test_table_1_follows_a_change_of_the_wave_equation(other_physics):
    """Let the polarization radiate three times as strongly."""
    original, force = maxwell_bloch.wave_equation, gain.restoring_force()
    other_physics("wave_equation", lambda a, b, c, p, *x: original(a, b, c, 3 * p, *x))
    forget()
    assert same(gain.restoring_force(), 3 * force)
