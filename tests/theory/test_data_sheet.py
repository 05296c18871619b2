"""What the derivation of the linewidth's factors arrives at."""

import numpy as np
import sympy as sp

from symnoise._generated import data_sheet as generated
from symnoise.theory import data_sheet as sheet
from symnoise.theory.gain import E, gain_line, inversion, omega_mode
from symnoise.theory.symbols import k, mu


def test_the_remainder_is_the_squared_ratio_of_two_decay_rates():
    """One is the cold cavity's, and the other what first-order perturbation theory makes of it."""
    (step,) = (each for each in sheet.factor_steps() if each.target == sheet.remainder[mu])
    perturbed = 2 * omega_mode[mu] ** 2 * abs(sheet.mode_overlap[mu]) / abs(sheet.frozen_norm[mu])
    assert sp.simplify(step.expression - (perturbed / sheet.cold_decay[mu]) ** 2) == 0


def test_the_bad_cavity_factor_comes_from_the_slope_of_the_gain_line():
    omega = sp.Symbol("omega", real=True)
    slope = gain_line(omega).diff(omega).subs(omega, omega_mode[mu])
    expected = omega_mode[mu] ** 2 * slope * inversion[k] * E[mu, k] ** 2
    assert sp.simplify(sheet.line_dispersion() / expected) == 1


def test_the_gain_coefficient_is_the_growth_of_a_waves_power():
    omega, pump, alpha, passive = 4.2, 0.7, 3.0, np.array([9.0 + 0j])
    eps = passive + pump * (0.5 / (omega - 4 + 0.5j) - alpha)
    found = generated.gain_coefficient(omega, 4.0, 0.5, pump, [1.0], alpha, passive)
    np.testing.assert_allclose(found, -2 * omega * np.sqrt(eps).imag, rtol=1e-13)
