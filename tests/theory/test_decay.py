"""The Maxwell-Bloch decay rate of a uniform mode, and the quantity that `check` offers."""

import numpy as np
import pytest
import sympy as sp
from numpy.testing import assert_allclose

import symnoise
from symnoise._generated.decay import uniform_decay_rate
from symnoise.theory import maxwell, projection

LORENZ_HAKEN = (
    "gamma_par ((r gamma_perp + kappa)(kappa + gamma_perp) - 2 kappa gamma_perp (r - 1))"
    " / (2 (kappa + gamma_perp)^2)"
)
INTEGRALS = "Gamma_osc - gamma_par im(omega^2 (g - henry_alpha) sum(W E^2 rho) / N) / Omega^2"


def lorenz_pole(kappa, r, Delta, gamma_perp, gamma_par, alpha):
    """From the Jacobian of the single-mode equations, in the frame of the lasing frequency."""
    line = 1 / (Delta + 1j)
    coupling = kappa / abs(line) ** 2  # with the steady inversion as the unit
    field = np.sqrt(r - 1) / abs(line)

    def rates(y):
        E, P, D = y[0] + 1j * y[1], y[2] + 1j * y[3], y[4]
        dE = 1j * coupling * (P - line * E - alpha * (D - 1) * E)
        dP = 1j * gamma_perp * (P / line - E * D)
        return np.array(
            [dE.real, dE.imag, dP.real, dP.imag, gamma_par * (r - D + (P / E).imag * abs(E) ** 2)]
        )

    steady = np.array([field, 0, field * line.real, field * line.imag, 1])
    assert_allclose(rates(steady), 0, atol=1e-12)
    # The rates are quadratic, so central differences are exact.
    jacobian = [(rates(steady + step) - rates(steady - step)) / 0.2 for step in 0.1 * np.eye(5)]
    poles = np.linalg.eigvals(jacobian)
    return max(poles[np.abs(poles) < 0.1 * gamma_perp], key=lambda pole: pole.imag)


@pytest.mark.parametrize(("kappa", "r"), [(0.01, 2), (1, 3), (6, 20)])
def test_at_the_lines_centre_it_is_lorenz_and_hakens(kappa, r):
    expected = ((r + kappa) * (kappa + 1) - 2 * kappa * (r - 1)) / (2 * (kappa + 1) ** 2)
    _, plain, full = uniform_decay_rate(kappa, r, 0, 1, 1e-3, 0)
    assert_allclose([plain, full], [1e-3 * r / 2, 1e-3 * expected], 1e-12)


@pytest.mark.parametrize("laser", [(0.5, 2, 0.4, 2), (3, 4, -0.7, 1), (0.2, 6, -1.5, 0.7)])
@pytest.mark.parametrize("alpha", [0, 2])
def test_off_the_centre_it_has_an_error_of_first_order(laser, alpha):
    errors = []
    for gamma_par in (1e-4, 1e-5):
        pole = lorenz_pole(*laser, gamma_par, alpha)
        Omega, _, Gamma = uniform_decay_rate(*laser, gamma_par, alpha)
        assert_allclose(Omega, pole.imag, 1e-2)
        errors.append(abs(Gamma / pole.real + 1))
    assert np.log10(errors[0] / errors[1]) == pytest.approx(1, abs=0.02)


def test_the_beat_at_rest_is_the_weight_of_the_saturation():
    beat = maxwell.coefficients()["beat"].subs(maxwell.nu, 0)
    assert sp.simplify(beat - projection.line_weight(maxwell.omega)) == 0


@pytest.mark.parametrize(
    ("formula", "small", "scope"),
    [
        (LORENZ_HAKEN, (), "a uniform mode, only with Delta = 0"),
        (INTEGRALS, (), "one mode on coupled sites"),
        ("r gamma_par / 2", "kappa", "a uniform mode"),
        ("r gamma_par / 2 * (1 - erf(10 r)) / erfc(10 r)", "kappa", "a uniform mode"),
    ],
)
def test_check_measures_the_order_and_names_the_scope(formula, small, scope):
    result = symnoise.check("maxwell_decay", formula, small=small)
    assert (result.verdict, result.scope) == ("asymptotic", scope)
    assert result.order == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    ("formula", "hint"),
    [
        ("Gamma_osc", "the oscillator equations' rate"),
        (f"2 {LORENZ_HAKEN}", "it is 2 times the true value"),
        (INTEGRALS.replace(" - gamma_par", " + gamma_par"), "Changing the sign"),
    ],
)
def test_check_refutes_a_slip_and_says_what_it_is(formula, hint):
    result = symnoise.check("maxwell_decay", formula)
    assert result.verdict == "wrong"
    assert result.counterexample.relative_error > 0.1
    assert hint in result.hints[0]
    assert result.as_dict()["counterexample"]["values"]["gamma_perp"] > 0


def test_check_needs_the_change_of_shape():
    rho = "(gamma_par sigma re(chi eta - n/N))"
    assert not symnoise.check("maxwell_decay", INTEGRALS.replace("rho", rho))
    assert symnoise.check("maxwell_decay", INTEGRALS.replace("rho", rho), uniform=True)


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("kappa sum(W)", {}, "do not go with a sum"),
        ("r", {"small": "noise"}, "choose from gamma_par, kappa"),
        ("r", {"near": "line"}, "it has none"),
        ("Gamma_0", {}, "Gamma_0"),
    ],
)
def test_check_names_what_it_cannot_take(formula, options, message):
    with pytest.raises(symnoise.InputError, match=message):
        symnoise.check("maxwell_decay", formula, **options)
