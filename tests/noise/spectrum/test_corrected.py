"""The corrected closed form has the order of error that it states."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from symnoise._generated import noise
from symnoise.noise.spectrum.grid import default_grid
from symnoise.noise.spectrum.models import evaluate
from tests.noise.spectrum import oracle
from tests.support import reference_oscillator

CASES = [("two_site", 0), ("two_mode", 0), ("two_mode", 1)]


def scaled(name, damping, noise_strength):
    """The reference laser with its rates times `damping` and the same relaxation frequencies."""
    laser = reference_oscillator(name)
    return replace(
        laser, gamma=laser.gamma * damping, c=laser.c / damping, R=laser.R * noise_strength
    )


def worst_error(oscillator, mode):
    grid = default_grid(oscillator, mode)
    corrected, exact = (evaluate(oscillator, grid, mode, model) for model in ("corrected", "exact"))
    return np.abs(corrected / exact - 1).max()


@pytest.mark.parametrize(("name", "mode"), CASES)
def test_the_error_is_of_second_order_in_the_damping(name, mode):
    errors = [worst_error(scaled(name, damping, 1e-12), mode) for damping in (0.1, 0.03, 0.009)]
    assert_allclose(np.diff(np.log(errors)) / np.log(0.3), 2, atol=0.05)


@pytest.mark.parametrize(("name", "mode"), CASES)
def test_the_error_is_of_first_order_in_the_noise(name, mode):
    # The worst point is the second-order sideband, which must be small against the wings.
    errors = [worst_error(scaled(name, 0.01, strength), mode) for strength in (1e-5, 3e-6)]
    assert np.log(errors[1] / errors[0]) / np.log(0.3) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("gamma", [0.1, 2.0, 50.0], ids=["ringing", "critical", "overdamped"])
def test_with_one_rate_only_the_noise_need_be_small(gamma):
    assert worst_error(oracle.single_mode(1e-14, gamma, (0.5 + 1.5j) / gamma), 0) < 1e-10


def test_the_slow_wings_that_the_paper_drops_are_there():
    oscillator = oracle.single_mode(1e-12, [2e-4, 2e-3], [0.5 + 3j, 4.5 + 1j])
    wing = np.array([1e-3])
    expected = oracle.weak_noise_wings(oscillator, wing, 0)
    assert evaluate(oscillator, wing, 0, "corrected") == pytest.approx(expected, rel=1e-4)
    assert expected / evaluate(oscillator, wing, 0, "printed") == pytest.approx(0.68, abs=0.005)


def test_the_multimode_formula_with_one_mode_is_the_single_mode_formula():
    laser = reference_oscillator("two_site")
    grid = default_grid(laser, 0)
    several = noise.multimode_spectrum(laser.a0, laser.R, laser.gamma, laser.c, 0, grid)
    assert_allclose(evaluate(laser, grid, 0, "corrected"), several, rtol=1e-11)


def test_the_printed_spectrum_of_fig1_has_the_known_faults():
    laser, detuning = reference_oscillator("fig1"), np.array([-0.0308, 0.0308, 0.0616])
    red, blue, second = evaluate(laser, detuning, 0, "printed")
    assert red > blue and second < 0
    assert blue / evaluate(laser, detuning, 0, "exact")[1] == pytest.approx(1 / 3, abs=0.02)
