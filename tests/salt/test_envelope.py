"""The envelopes against the full wave, on cavities short enough for both."""

import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

import symnoise
from symnoise._support.errors import InputError, PhysicsError
from symnoise.laser.cavity import Layer
from symnoise.salt.core.coefficients import disagreement
from symnoise.salt.stack import choice
from symnoise.salt.stack.envelope.sections import find_periods
from symnoise.salt.stack.solver import first_grid
from tests.devices.builders import DIODE, changed, device, grating, quarter, solved

SLAB = {"index": 3, "thickness": 20.03, "pump": 1, "loss": 0.005, "group_index": 3.3}
AIR = {"index": 1, "thickness": 20.3}
FACETS = {"left_reflectivity": 0.9, "right_reflectivity": 0.5}
BURIED = {"left_reflectivity": 0, "right_reflectivity": 0.01}
SHIFTED = [grating(60, 3.03, 2.97, pump=1), grating(60, 2.97, 3.03, pump=1)]
GAIN_GRATING = {"repeat": 121, "layers": [quarter(3, pump=1), quarter(3.005)]}
SECOND_ORDER = [
    {"index": 2, "thickness": "0.7 wavelengths", "pump": 1},
    {"index": 2.03, "thickness": "0.3 wavelengths", "pump": 1},
]
WELL = [{"index": 3, "thickness": 0.03}, {"index": 3.1, "thickness": 0.011, "pump": 1}]
LINE = {"omega": 9.0, "damping": 0.1, "strength": 0.2}
# The layers, the ends, the pump over threshold and Henry's factor.
CASES = {
    "several modes": ([SLAB], FACETS, 3, 0),
    "deep holes": ([SLAB], {"left": "mirror", "right_reflectivity": 0.9}, 30, 0),
    "graded pump and air": ([SLAB | {"pump": [1, 0.5, 0.1]}, AIR], FACETS, 1.5, 3),
    "shifted grating": (SHIFTED, BURIED, 1.5, 3),
    "gain grating": ([GAIN_GRATING], {"left_reflectivity": 0.02, "right": "mirror"}, 2, 0),
    "second order": ([{"repeat": 60, "layers": SECOND_ORDER}], FACETS, 1.2, 0),
    "thin wells": ([{"repeat": 150, "layers": WELL}], FACETS, 1.2, 0),
    "reflector on an absorber": (
        [SLAB, grating(41, 3.06, 2.94, index_imag=1e-4)],
        {"left": "open", "right": "open", "right_index": 3, "right_index_imag": 0.1},
        1.1,
        0,
    ),
    "thin gain, graded and dispersive layers": (
        [
            SLAB | {"thickness": 2},
            {"index": [1.5, 2.5], "thickness": 0.7},
            AIR | {"resonances": [LINE]},
        ],
        {"left": "mirror", "right_reflectivity": 0.9},
        1.3,
        0,
    ),
}


def tables(name, discretization):
    layers, ends, ratio, alpha = CASES[name]
    gain = {"omega_a": 6.29, "gamma_perp": 0.06, "gamma_par": 1e-5}
    return {
        "cavity": {"layers": layers, "discretization": discretization, **ends},
        "gain": gain | {"pump_ratio": ratio, "henry_alpha": alpha},
        "noise": {"hbar": 1e-14},
    }


@pytest.mark.parametrize("name", CASES)
def test_the_envelopes_agree_with_the_full_wave_within_their_estimate(name):
    averaged, resolved = (solved(tables(name, each)) for each in ("envelope", "full_wave"))
    state, exact = averaged.steady_state, resolved.steady_state
    assert (state.discretization, exact.discretization) == ("envelope", "full_wave")
    estimate = state.error_estimate + exact.error_estimate
    assert disagreement(state, exact) < estimate < 2e-2
    assert_allclose(averaged.linewidth, resolved.linewidth, rtol=estimate)
    assert_allclose(state.facet_intensity, exact.facet_intensity, rtol=estimate)
    assert_allclose(state.first_threshold, exact.first_threshold, rtol=min(estimate, 1e-3))
    assert_allclose(state.a0, exact.a0, rtol=2e-2)
    assert averaged.maxwell.stable == resolved.maxwell.stable
    assert_allclose(averaged.maxwell.linewidth, resolved.maxwell.linewidth, rtol=estimate + 1e-5)


def test_transfer_matrices_alone_approximate_nothing():
    averaged, resolved = (
        solved(changed("vcsel", {"discretization": each})) for each in ("envelope", "full_wave")
    )
    assert_allclose(averaged.linewidth, resolved.linewidth, rtol=1e-8)
    assert_allclose(averaged.alpha, resolved.alpha, atol=1e-9)


def test_only_a_long_cavity_is_averaged_unasked():
    def grid(thickness):
        long = tables("several modes", "auto")
        long["cavity"]["layers"] = [SLAB | {"thickness": thickness}]
        return type(first_grid(symnoise.load(long).system)).__name__

    assert [grid(60), grid(70)] == ["Mesh", "EnvelopeGrid"]


def test_a_passive_section_has_three_unknowns_whatever_its_length():
    def size(*more):
        long = tables("several modes", "envelope")
        long["cavity"]["layers"] = [quarter(3, pump=1), *more]
        return first_grid(symnoise.load(long).system).size

    assert size(AIR | {"thickness": 1e5}) == size(grating(10**5, 1.5, 1.4)) == size(AIR)


def test_periods_are_found_however_they_were_typed():
    a, b, c = (Layer(eps, 1.0) for eps in (2.0, 3.0, 4.0))
    layers = (c, *(Layer(eps, 1.0) for eps in (2.0, 3.0) * 5), *(b, a) * 4, *(a, b, c) * 6, a)
    runs = find_periods(layers)
    assert sum((cell * repeats for cell, repeats in runs), ()) == layers
    assert runs == [((c,), 1), ((a, b), 5), ((b, a), 4), ((a, b, c), 6), ((a,), 1)]


def test_a_long_graded_layer_is_refused_with_the_reason():
    graded = {"index": [3.4, 3.5], "thickness": "1 cm", "pump": 1}
    with pytest.raises(InputError, match=r"resolved one by one.*not graded"):
        symnoise.solve(device([graded], DIODE, 1.1, 0.3, 0.3))


def test_a_long_cavity_that_cannot_lase_says_why():
    gas = {"index": 1, "thickness": "30 cm", "pump": 1}
    gain = {"omega_a": "633 nm", "gamma_perp": "1 ns", "gamma_par": "1 us"}
    with pytest.raises(PhysicsError, match="nothing in this cavity reflects"):
        symnoise.solve(device([gas], gain, 2, 0, 0))
    unpumped = solved(device([gas | {"pump": 0}], gain, 2, 0.9, 0.9)).steady_state
    assert "does not lase at any pump" in unpumped.no_noise_reason


def test_behind_an_opaque_end_the_light_is_read_at_the_other():
    tables = changed("helium_neon", {"left_reflectivity": 0.9})
    tables["cavity"]["layers"].append({"eps": -16, "eps_imag": 0.5, "thickness": "1 mm"})
    tables["cavity"]["right"] = "open"
    del tables["cavity"]["right_reflectivity"]
    solution = solved(tables)
    assert solution.steady_state.facet_intensity[0, 1] == 0
    assert_allclose(solution.maxwell.linewidth, solution.linewidth, rtol=1e-3)


def test_a_solve_of_many_minutes_says_so_first(capsys, monkeypatch):
    def stop(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("symnoise.salt.stack.solver.find_thresholds", stop)
    with pytest.raises(KeyboardInterrupt):
        symnoise.solve(device([{"index": 3.5, "thickness": "2 cm", "pump": 1}], DIODE, 2, 0.3, 0.3))
    assert "minutes; Ctrl-C stops it" in capsys.readouterr().err
    cavity = symnoise.load("cleaved_chip").system
    resonances, modes, seconds = choice.forecast(first_grid(cavity), cavity.gain, 0.00425)
    assert 30 < resonances < 100
    assert np.isclose(modes, 6, atol=2)
    assert seconds < 10


def test_a_short_cavity_does_not_import_the_envelopes():
    script = (
        "import sys, symnoise, symnoise.salt, symnoise.salt.restore;"
        "symnoise.salt.steady_state(symnoise.load('slab_one_mode').system);"
        "sys.exit('symnoise.salt.stack.envelope' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
