"""The exact spectrum against independent methods, in the regimes that break naive ones."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import simpson
from scipy.special import spherical_jn

from symnoise.laser.oscillator import Oscillator
from symnoise.noise.spectrum import remainder
from symnoise.noise.spectrum.exact import exact_spectrum, exact_spectrum_with_error
from symnoise.noise.spectrum.exponent import exponent_of
from symnoise.noise.spectrum.filon import ORDER, spherical_bessel
from symnoise.noise.spectrum.fold import fold
from symnoise.noise.spectrum.grid import default_grid
from symnoise.noise.spectrum.poles import relaxation_poles, stable_poles
from tests.noise.spectrum import oracle
from tests.support import reference_oscillator

TWINS = np.array([[[1 + 2j, 0.3j], [0.5j, 1 - 1j]]])
JORDAN = np.array([[[1 + 2j, 0.4], [0, 1 - 1j]]])
HARD_CASES = {
    "strong noise": (oracle.single_mode(0.5, 0.2, 2.5 + 10j), 24, 40),
    "very strong noise": (oracle.single_mode(2e3, 0.2, 2.5 + 10j), 0.07, 8),
    "critically damped": (oracle.single_mode(0.5, 2.0, 0.25 + 0.5j), 80, 30),
    "overdamped": (oracle.single_mode(0.2, [5.0, 20.0], [0.1 + 0.4j, 0.2 + 0.2j]), 160, 160),
    "degenerate": (Oscillator([1, 1], [0.2, 0.3], [0.5], TWINS), 150, 50),
    "defective": (Oscillator([1, 1], [0.2, 0.3], [0.5], JORDAN), 150, 50),
}


@pytest.mark.parametrize("name", HARD_CASES)
def test_hard_cases_match_quadrature_of_the_propagated_covariance(name):
    oscillator, duration, panels = HARD_CASES[name]
    detuning = np.array([-3, -1, -0.3, 0, 0.01, 0.7, 1, 2]) * max(1, 1 / duration)
    expected = oracle.spectrum_by_quadrature(oscillator, detuning, 0, duration, panels)
    values, error = exact_spectrum_with_error(oscillator, detuning, 0)
    assert_allclose(values, expected, rtol=1e-9)
    assert error.max() < 1e-9


@pytest.mark.parametrize(("modes", "damping"), [(1, 1e-3), (1, 30), (2, 0.03), (3, 1)])
def test_a_line_far_narrower_than_the_sidebands(modes, damping):
    oscillator = oracle.random_oscillator(np.random.default_rng(1), modes, 3, 1e-21, damping)
    wings = np.outer([-1, 1], np.geomspace(1e-5, 1e4, 40)).ravel()
    expected = oracle.weak_noise_wings(oscillator, wings, 0)
    assert_allclose(exact_spectrum(oscillator, wings, 0), expected, rtol=1e-9)
    width = -2 * exponent_of(oscillator, 0).drift
    line = exact_spectrum(oscillator, width * np.array([-0.5, 0, 0.5]), 0)
    assert_allclose(line * width, [2, 4, 2], rtol=1e-9)


@pytest.mark.parametrize("seed", range(24))
def test_the_spectrum_is_positive_and_integrates_to_two_pi(seed):
    rng = np.random.default_rng(seed)
    modes, sites = rng.integers(1, 4), rng.integers(1, 6)
    noise, damping = 10 ** rng.uniform(-12, 0), 10 ** rng.uniform(-2, 1)
    oscillator = oracle.random_oscillator(rng, modes, sites, noise, damping)
    mode = rng.integers(modes)
    grid = default_grid(oscillator, mode)
    assert np.trapezoid(exact_spectrum(oscillator, grid, mode), grid) == pytest.approx(
        2 * np.pi, rel=2e-3
    )
    tail = grid[-1] * np.geomspace(1, 1e7, 600)[1:]
    grid = np.concatenate([-tail[::-1], grid, tail])
    fine = np.interp(np.arange(0, len(grid) - 0.9, 0.25), np.arange(len(grid)), grid)
    values = exact_spectrum(oscillator, fine, mode)
    assert values.min() > 0
    assert simpson(values, x=fine) == pytest.approx(2 * np.pi, rel=1e-7)


@pytest.mark.parametrize("noise", [1e-7, 1e-4])
def test_the_series_for_long_ringing_matches_the_panels(noise, monkeypatch):
    oscillator = oracle.single_mode(noise, [1e-3, 2e-3], [200 + 900j, 150 + 1100j])
    detuning = default_grid(oscillator, 0)[::7]
    panels = exact_spectrum(oscillator, detuning, 0)
    monkeypatch.setattr(remainder, "_FEW_PANELS", 0)
    assert not remainder.remainder_of(exponent_of(oscillator, 0)).panels
    assert_allclose(exact_spectrum(oscillator, detuning, 0), panels, rtol=1e-8)


def test_a_positive_alpha_makes_the_blue_sideband_stronger():
    red, blue = exact_spectrum(reference_oscillator("fig1"), np.array([-0.0308, 0.0308]), 0)
    assert blue > red


@pytest.mark.parametrize("spread", [1 + 1e-9, 31, 1e5])
def test_folding_many_sites_changes_nothing(spread):
    rng = np.random.default_rng(2)
    gamma = 1e-3 * spread ** rng.uniform(0, 1, 250)
    oscillator = oracle.single_mode(1e-20, gamma, (1 + 2j * rng.normal(size=250)) / gamma.sum())
    assert fold(oscillator).sites < 180
    detuning = np.array([-30, -1.4, -1e-2, 1e-3, 0.5, 1.41])
    expected = oracle.weak_noise_wings(oscillator, detuning, 0)
    assert_allclose(exact_spectrum(oscillator, detuning, 0), expected, rtol=1e-10)
    unfolded = np.linalg.eigvals(oracle.equations(oscillator)[0]).astype(complex)
    assert_allclose(relaxation_poles(stable_poles(oscillator)), relaxation_poles(unfolded), 1e-10)


def test_spherical_bessel_functions_match_scipy():
    x = np.concatenate([np.linspace(-70, 70, 1401), np.pi * np.arange(20), [1e-300, 1e-9, 1e9]])
    expected = spherical_jn(np.arange(ORDER)[:, None], x)
    assert_allclose(spherical_bessel(x), np.nan_to_num(expected), rtol=0, atol=2e-15)
