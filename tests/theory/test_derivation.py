"""The derivation follows the nonlinear model, and agrees with equations solved by other means."""

from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from mpmath import mp
from numpy.testing import assert_allclose

import symnoise
from symnoise._generated import noise
from symnoise.codegen.functions import to_function
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.precise.functions import precise
from symnoise.noise.spectrum.dynamics import dynamics_of
from symnoise.noise.spectrum.models import evaluate, single_mode_arguments
from symnoise.theory import moments, state_space
from symnoise.theory.catalogue import formulas
from symnoise.theory.linearization import linearize
from symnoise.theory.model import a, history, laser_model, oscillator_drift, without_memory
from symnoise.theory.symbols import a0, c, gamma, k, mu, nu
from tests.noise.spectrum import oracle
from tests.support import reference_oscillator

DETUNING = np.array([-0.07, -1e-3, 0, 0.048, 0.2])


def spectrum_of(model, laser):
    (formula,) = (each for each in formulas(model) if each.name == "multimode_spectrum")
    return to_function(formula, "numpy")(laser.a0, laser.R, laser.gamma, laser.c, 1, DETUNING)


def quartic_saturation(drift):
    """a0^2 - |a|^2 becomes a0^4 - |a|^4."""
    (field,) = drift.atoms(sp.Integral).pop().atoms(history)
    return drift.xreplace({field: field**2, a0[nu]: a0[nu] ** 2})


CHANGES = {
    "conjugated coupling": (
        lambda drift: drift.xreplace({c[k, mu, nu]: sp.conjugate(c[k, mu, nu])}),
        lambda laser: replace(laser, c=laser.c.conj()),
    ),
    "faster memory": (
        lambda drift: drift.xreplace({gamma[k]: 3 * gamma[k]}),
        lambda laser: replace(laser, gamma=3 * laser.gamma),
    ),
    "quartic saturation": (
        quartic_saturation,
        lambda laser: replace(laser, c=2 * laser.a0**2 * laser.c),
    ),
}


@pytest.mark.parametrize("name", CHANGES)
def test_changing_a_term_of_the_nonlinear_equation_changes_the_numeric_function(name):
    change, equivalent = CHANGES[name]
    laser = reference_oscillator("two_mode")
    changed = spectrum_of(without_memory(change(oscillator_drift())), laser)
    assert np.abs(changed / spectrum_of(laser_model(), laser) - 1).max() > 0.1
    assert_allclose(changed, spectrum_of(laser_model(), equivalent(laser)), rtol=1e-10)


def test_a_model_whose_steady_state_is_elsewhere_is_refused():
    with pytest.raises(ValueError, match="not a steady state"):
        linearize(without_memory(oscillator_drift().xreplace({a0[nu]: 2 * a0[nu]})))


def test_a_model_outside_the_derived_family_is_refused():
    model = laser_model()
    compression = (a0[mu] ** 2 - a[mu] * sp.conjugate(a[mu])) * a[mu]
    with pytest.raises(ValueError, match="only through the depletion"):
        linearize(replace(model, amplitude_drift=model.amplitude_drift + compression))


@pytest.mark.parametrize("modes", [1, 2, 4])
def test_densities_and_exact_moments_for_any_number_of_modes(modes):
    laser = oracle.random_oscillator(np.random.default_rng(modes), modes, 3, 1e-3, 0.2)
    omega = np.array([-1.1, 0.01, 0.9])
    u, phi = oracle.responses(laser, -omega)
    densities = noise.multimode_densities(laser.a0, laser.R, laser.gamma, laser.c, omega)
    for found, (x, y) in zip(densities, ((phi, phi), (u, u), (phi, u)), strict=True):
        assert_allclose(found, x @ y.conj().mT, rtol=1e-10)
    system = dynamics_of(laser)
    arguments = (system.jacobian, system.u_rows, system.phi_rate_rows, system.noise_strength)
    diffusion = noise.phase_diffusion(laser.a0, laser.R, laser.c)
    for time in (0.3, 7.0, 200.0):
        found = noise.exact_moments(*arguments, diffusion, time)
        assert_allclose(found, oracle.moments(laser, time), rtol=1e-8)


@pytest.mark.parametrize("time", [1e-9, 0.5, 30.0, 1e5])
def test_the_two_pole_moments_are_exact_for_a_single_rate(time):
    rng = np.random.default_rng(0)
    one, three = (oracle.random_oscillator(rng, modes, 1, 1e-3, 0.1) for modes in (1, 3))
    found = noise.single_mode_moments(*single_mode_arguments(one), time)
    assert_allclose(found, np.ravel(oracle.moments(one, time)), rtol=1e-9)
    found = noise.multimode_moments(three.a0, three.R, three.gamma, three.c, time)
    for ours, expected in zip(found, oracle.moments(three, time), strict=True):
        assert_allclose(ours, expected, rtol=0, atol=1e-9 * np.abs(expected).max())


@pytest.mark.parametrize("rate", [2.0, 2 + 1e-12, 300.0], ids=["critical", "nearly", "overdamped"])
def test_the_single_mode_moments_hold_at_any_damping(rate):
    laser, times = oracle.single_mode(1e-3, rate, (0.5 + 1.5j) / rate), np.array([0.01, 2, 900])
    found = noise.single_mode_moments(*single_mode_arguments(laser), times)
    expected = [np.ravel(oracle.moments(laser, time)) for time in times]
    assert_allclose(np.transpose(found), expected, rtol=1e-8)


def test_table_2_has_the_decay_rate_that_the_poles_have():
    laser = reference_oscillator("two_site")
    _, frequency, decay, *_ = noise.single_mode_coefficients(*single_mode_arguments(laser))
    pole = max(np.linalg.eigvals(oracle.equations(laser)[0]), key=np.imag)
    assert decay == pytest.approx(-pole.real, rel=1e-3)
    assert frequency == pytest.approx(abs(pole), rel=1e-3)


def two_modes(damping=None, past_critical=None):
    """Gamma / Omega is about `damping`, or else one mode is that far past critical damping."""
    if damping is None:
        c = [[[0.25 + 0.5j, 0], [0.02, 0.9 - 0.3j]]]
        return [1.0, 1.0], [1e-4, 2e-4], [2 * (1 + past_critical)], c
    c = [[[0.3 + 0.9j, 0.1 + 0.2j], [0.05 - 0.1j, 0.5 - 0.4j]], [[0.2, 0.1j], [0.1, 0.3 + 0.2j]]]
    rates = (np.array(each) * damping for each in ([1e-4, 2e-4], [0.7, 1.9]))
    return [1.0, 0.8], *(each.tolist() for each in rates), (np.array(c) / damping).tolist()


SPOILT = [{"damping": 1e-12}, {"damping": 1e4}, {"past_critical": 1e-14}, {"past_critical": 0}]
SOUND = [{"damping": 1e-7}, {"damping": 1e2}, {"past_critical": 1e-7}]


@pytest.mark.parametrize("case", SPOILT + SOUND, ids=str)
def test_the_multimode_forms_are_right_or_fail(case):
    laser = two_modes(**case)
    for name, rest in (("multimode_moments", [2.0]), ("multimode_spectrum", [0, 0.6])):
        if case in SPOILT:
            with pytest.raises(np.linalg.LinAlgError), np.errstate(all="ignore"):
                getattr(noise, name)(*laser, *rest)
            continue
        with mp.workdps(50):
            expected = np.squeeze(np.array(precise(name)(*laser, *rest[:-1], rest[-1:]), float))
        found = np.array(getattr(noise, name)(*laser, *rest))
        assert_allclose(found, expected, rtol=1e-5)


@pytest.mark.parametrize("case", SPOILT, ids=str)
def test_the_compiled_forms_fall_back_on_more_digits(case):
    laser = two_modes(**case)
    # Both forms are smooth in the rates, so merged poles are tested from just beside them.
    beside = two_modes(past_critical=1e-13) if "past_critical" in case else laser
    for name, rest in (("multimode_moments", [2.0]), ("multimode_spectrum", [0, 0.6])):
        with mp.workdps(60):
            expected = np.squeeze(np.array(precise(name)(*beside, *rest[:-1], rest[-1:]), float))
        with np.errstate(all="ignore"):
            found = np.array(symnoise.compile_formula(name, "numpy")(*laser, *rest))
        assert_allclose(found, expected, rtol=1e-10)


def test_merged_poles_have_no_amplitudes():
    coefficients = symnoise.compile_formula("multimode_coefficients", "numpy")
    with pytest.raises(symnoise.PhysicsError, match="critical damping"), np.errstate(all="ignore"):
        coefficients(*two_modes(past_critical=0))


def test_the_corrected_model_answers_at_critical_damping():
    a0, R, gamma, c = two_modes(past_critical=0)
    laser = Oscillator(*map(np.array, (a0, np.multiply(R, 1e-4), gamma, c)))
    detuning = np.array([-2.0, 0.0, 0.6])
    # With one site, only the weakness of the noise is assumed.
    corrected, exact = (evaluate(laser, detuning, 0, model) for model in ("corrected", "exact"))
    assert_allclose(corrected, exact, rtol=1e-6)


def test_more_precision_lifts_the_refusal():
    with mp.workdps(50):
        (spectrum,) = precise("multimode_spectrum")(*two_modes(past_critical=1e-14), 0, [0.6])
    nearby = noise.multimode_spectrum(*two_modes(past_critical=1e-7), 0, 0.6)
    assert float(spectrum) == pytest.approx(nearby, rel=1e-5)


def test_the_gaussian_average_and_the_covariance_match_quadrature():
    normal = mp.quad(lambda z: mp.exp(z) * mp.npdf(z, 0, mp.sqrt(0.7)), [-mp.inf, 0, mp.inf])
    assert float(moments.gaussian_log_mean(sp.Rational(7, 10))) == pytest.approx(mp.log(normal))
    kicks = mp.quad(lambda age: 3 * mp.exp((-1 + 2j) * age) * mp.exp(-age / 2), [0, 5, 40])
    found = state_space.stationary_covariance(-1 + 2 * sp.I, -sp.S.Half, sp.Integer(3))
    assert complex(found) == pytest.approx(complex(kicks))
