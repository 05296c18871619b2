"""Real lasers against the textbook formulas for them."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.constants import c, h

import symnoise
from tests.devices.builders import (
    changed,
    device,
    fibre_dfb,
    fibre_laser,
    other_devices,
    solved,
    stretched,
)

example = cache(solved)


def modal_gain(solution, index):
    """At the first threshold, per centimetre, for a uniform pump."""
    gain, state = solution.laser.system.gain, solution.steady_state
    omega, profile = state.thresholds[0].omega, state.profile.max()
    line = 1 / (1 + ((omega - gain.omega_a) / gain.gamma_perp) ** 2)
    return 1e4 * omega * line * state.first_threshold * profile / index


def test_the_helium_neon_laser_has_the_width_of_schawlow_and_townes():
    solution = example("helium_neon")
    decay = -np.log(0.9999 * 0.99) * c / (2 * 0.2999997224)
    bad_cavity = 1 + decay / (2 * 2 * np.pi * 750e6)
    width = h * c / 632.8e-9 * decay**2 / (4 * np.pi * 1e-3) / bad_cavity**2
    assert_allclose(width, 0.642e-3, rtol=1e-3)
    assert_allclose([solution.linewidth, solution.maxwell.linewidth], width, rtol=1e-4)
    assert_allclose(solution.laser.scale.wavelength(solution.steady_state.omega), 632.8, rtol=1e-9)


def test_the_diode_has_its_threshold_gain_and_henrys_width():
    solution = example("fabry_perot")
    assert_allclose(modal_gain(solution, 3.5), 10 + np.log(1 / 0.32) / 0.03, rtol=2e-3)
    assert_allclose([solution.linewidth, solution.maxwell.linewidth], 3.0e6, rtol=0.01)
    state = solution.steady_state
    assert_allclose(state.pump / state.first_threshold, 1.0002, rtol=1e-12)
    first, second = sorted(each.omega for each in state.thresholds[:2])
    assert_allclose(second - first, np.pi / (3.9 * 300), rtol=0.03)  # the gain pulls by 2%
    assert not state.doubts


def test_the_dfb_laser_has_the_threshold_of_a_transfer_matrix():
    solution = example("dfb")
    assert_allclose(solution.first_threshold, 0.003539407, rtol=1e-6)
    assert_allclose([solution.linewidth, solution.maxwell.linewidth], 316.8e3, rtol=1e-3)


def test_the_cleaved_chip_has_the_six_modes_of_the_full_wave():
    """Those are from `python -m tests.benchmarks.devices --full-wave`."""
    solution = example("cleaved_chip")
    widths = [78195761, 5719853, 2056415, 1251754, 1248870, 2313942]
    assert_allclose(solution.linewidth, widths, rtol=2e-4)
    assert_allclose(solution.first_threshold, 0.004247268677, rtol=1e-7)
    assert solution.steady_state.discretization == "envelope"


def test_each_facet_emits_its_share():
    solution = example("helium_neon")
    left, right = solution.laser.scale.power(solution.steady_state.facet_intensity[0])
    assert_allclose(left + right, 1e-3)
    assert_allclose(left / right, (1e-4 / 1e-2) * np.sqrt(0.99 / 0.9999), rtol=1e-6)


def test_a_passive_section_narrows_the_line_by_the_square_of_the_round_trip_time():
    def laser(*more):
        gain = {"omega_a": "1000 nm", "gamma_perp": "40 fs", "gamma_par": "1 ms"}
        layers = [{"index": 1.5, "thickness": "30 wavelengths", "pump": 1}, *more]
        return solved(device(layers, gain, 1 + 1e-7, 1, 0.99))

    alone, extended = laser(), laser({"index": 1.5, "thickness": "270 wavelengths"})
    assert extended.steady_state.discretization == "envelope"
    # The gain line delays a round trip too: by the loss of the amplitude, over gamma_perp.
    delay = -np.log(0.99) / 2 * 40e-15
    times = 2 * np.array([30, 300]) * 1e-6 / c + delay
    assert_allclose(alone.linewidth / extended.linewidth, (times[1] / times[0]) ** 2, rtol=1e-4)


def test_an_air_gap_narrows_a_diodes_line_likewise():
    tables = other_devices()["diode, 1 cm external cavity"]
    layers = tables["cavity"]["layers"]
    lines = []
    for gap in (1e3, 4e3):  # um
        layers[-1]["thickness"] = f"{gap} um"
        tables["gain"] |= {"henry_alpha": 0, "pump_ratio": 1 + 1e-6}
        lines.append(solved(tables).linewidth[0])
    delay = (0.3 - np.log(0.9 * 0.3) / 2) / 2 * c * 100e-15 * 1e6  # the gain line's, as a length
    lengths = 3.9 * 300 + delay + np.array([1e3, 4e3])
    assert_allclose(lines[0] / lines[1], (lengths[1] / lengths[0]) ** 2, rtol=0.01)


def test_a_fibre_laser_needs_the_gain_that_its_gratings_lose():
    reflectivity = np.tanh(np.array([20000, 12000]) * np.log(1.4501 / 1.4499)) ** 2
    solution = solved(fibre_laser("20 cm", 0.5))
    assert_allclose(modal_gain(solution, 1.45), -np.log(reflectivity.prod()) / 40, rtol=5e-3)


def test_a_fibre_dfb_laser_follows_the_coupled_waves():
    """With a quarter-wave shift, the amplitude's gain g solves s coth(s L / 2) = g + kappa."""
    solution = solved(fibre_dfb())
    half = 90000 * 1.55e-4 / (4 * 1.45)  # cm
    gain, kappa = modal_gain(solution, 1.45) / 2, 45000 * np.log(1.45005 / 1.44995) / half
    root = np.hypot(gain, kappa)
    assert_allclose(root / np.tanh(root * half) - kappa, gain, rtol=1e-3)
    assert solution.steady_state.modes == 1


@pytest.mark.parametrize("name", ["cleaved_chip", "dfb"])
def test_a_hundred_times_the_length_is_the_same_laser_on_the_same_grid(name):
    short, long = example(name), solved(stretched(name, 100))
    assert len(long.steady_state.points) <= 1.5 * len(short.steady_state.points)
    assert_allclose(100 * long.first_threshold, short.first_threshold, rtol=1e-3)
    outputs = [each.steady_state.output_intensity for each in (short, long)]
    assert len(outputs[0]) == len(outputs[1])
    assert_allclose(outputs[1].sum(), outputs[0].sum(), rtol=0.03)


def test_rounding_does_not_spoil_the_longest_cavity():
    """At 95 million wavelengths, a phase is known only to 1e-7."""
    tables = changed("helium_neon", gain={"gamma_perp": "2pi*3.75 MHz", "gamma_par": "20 us"})
    tables["cavity"]["layers"][0]["thickness"] = f"{200 * 474083} wavelengths"
    long = solved(tables)
    error = abs(200**2 * long.linewidth[0] / example("helium_neon").linewidth[0] - 1)
    assert error < long.steady_state.error_estimate < 1e-4


def test_a_saved_solution_gives_the_same_maxwell_spectrum(tmp_path):
    solution, path = example("helium_neon"), tmp_path / "laser.json"
    solution.save(path)
    again = symnoise.solve(path)
    spectra = [symnoise.noise_spectrum(x, [0.1], model="maxwell") for x in (solution, again)]
    assert_allclose(again.steady_state.facet_intensity, solution.steady_state.facet_intensity)
    assert_allclose(spectra[1].spectrum, spectra[0].spectrum, rtol=1e-9)
    width = solution.linewidth[0]
    assert_allclose(spectra[0].spectrum, width / (2 * np.pi * (0.1**2 + width**2 / 4)), rtol=1e-4)


def test_a_sweep_of_the_pump_ratio_finds_the_threshold_at_one():
    result = symnoise.sweep("helium_neon", "pump_ratio", [0.9, 1.05], workers=1)
    assert_allclose([each.value for each in result.switches], [1], rtol=1e-6)
    assert_allclose(result.linewidth[1], example("helium_neon").linewidth, rtol=1e-5)
