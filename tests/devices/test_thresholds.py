"""Diodes of several builds, against plain transfer matrices."""

import pytest
from numpy.testing import assert_allclose

from tests.devices.builders import CHIP, DIODE, changed, device, grating, quarter, solved
from tests.devices.transfer import count_growing, threshold_near

DFB = grating(1652, 3.2019375, 3.1980625, loss="10 1/cm", pump=1)
HIGH_REFLECTOR = [quarter(1.0), grating(3, 1.45, 3.2)]
REFLECTOR = grating(1500, 3.502, 3.498, loss="3 1/cm")
# The layers, and the reflectivities of the two ends.
BUILDS = {
    "coated facets": ([CHIP], 0.95, 0.01),
    "coatings as layers": ([*HIGH_REFLECTOR, CHIP, quarter(1.85), quarter(1.0)], 0, 0),
    "uniform DFB": ([DFB], 0, 0),
    "DFB with facets": ([DFB, {"index": 3.2, "thickness": "70 nm", "pump": 1}], 0.9, 0.01),
    "DBR": ([CHIP, {"index": 3.5, "thickness": "100 um"}, REFLECTOR], 0.32, 0),
    "external mirror": ([CHIP, {"index": 1, "thickness": "2 mm"}], 0.32, 0.1),
}


@pytest.mark.parametrize("name", BUILDS)
def test_the_first_threshold_is_a_threshold_and_the_first(name):
    layers, left, right = BUILDS[name]
    solution = solved(device(layers, DIODE, 0.8, left, right))
    cavity, first = solution.laser.system, solution.steady_state.thresholds[0]
    omega, pump = threshold_near(cavity, first.omega, first.pump)
    assert_allclose(first.pump, pump, rtol=2e-5)
    assert_allclose(first.omega, omega, rtol=1e-7)
    assert [round(count_growing(cavity, share * pump)) for share in (0.9999, 1.0001)] == [0, 1]


def test_a_uniform_dfb_laser_has_a_mode_on_each_side_of_its_stop_band():
    solution = solved(device([DFB], DIODE | {"henry_alpha": 0}, 1.5, 0, 0))
    state = solution.steady_state
    assert state.modes == 2
    assert_allclose(state.omega.mean(), solution.laser.system.gain.omega_a, rtol=1e-6)
    assert_allclose(*state.output_intensity, rtol=0.03)


@pytest.mark.parametrize("excess", [2e-4, 1e-7])
def test_a_short_chip_with_strong_gain_lases_just_above_threshold(excess):
    """Its elements hold few cells, so their highest polynomials are not slow."""
    layers = [{"index": 3.5, "thickness": "30 um", "loss": "10 1/cm", "pump": 1}]
    averaged, resolved = (
        solved(changed("fabry_perot", {"layers": layers, "discretization": each}, gain))
        for each, gain in (("envelope", {"pump_ratio": 1 + excess}), ("full_wave", {}))
    )
    assert_allclose(averaged.first_threshold, resolved.first_threshold, rtol=1e-5)
    assert_allclose(averaged.linewidth, resolved.linewidth, rtol=1e-3)
    outputs = [each.steady_state.output_intensity for each in (averaged, resolved)]
    assert_allclose(outputs[0] / excess, outputs[1] / 2e-4, rtol=1e-3)
