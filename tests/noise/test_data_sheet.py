"""Each figure of a data sheet, against closed forms and transfer matrices."""

import copy
import csv
import functools
import itertools
import warnings
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import newton
from scipy.special import h1vp, hankel1, jv, jvp

import symnoise
from symnoise.noise.data_sheet import cold, figures
from tests.support import ROOT, run, run_json

LIGHT, HBAR = 299_792_458, 1.054571817e-34


def quietly(laser):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", symnoise.ValidityWarning)
        return symnoise.solve(laser)


solved = functools.cache(quietly)


def changed(name, **tables):
    document = copy.deepcopy(dict(symnoise.load(name).document))
    return document | {key: document[key] | values for key, values in tables.items()}


def passive_pole(stack, guess):
    """A zero of the outgoing condition, by a product of transfer matrices."""

    def mismatch(offset):
        omega = guess.real + offset * guess.imag
        wave = np.array([0, 1] if stack.left == "mirror" else [1, -1j * stack.left_eps**0.5])
        for layer in stack.layers:
            index = np.sqrt(layer.eps + 0j)
            cos, sin = (f(index * omega * layer.thickness) for f in (np.cos, np.sin))
            wave = np.array([[cos, sin / index], [-index * sin, cos]]) @ wave
        return wave[0] if stack.right == "mirror" else wave[1] - 1j * stack.right_eps**0.5 * wave[0]

    return guess.real + newton(mismatch, 0.1 + 0.9j, x1=1.1j, tol=1e-9) * guess.imag


def cold_poles(solution):
    sheet = solution.data_sheet
    return sheet.photon_decay_rate * solution.laser.scale.time(1.0) * (sheet.cold_q - 0.5j)


def test_a_diode_gives_its_textbook_figures():
    sheet = solved("fabry_perot").data_sheet
    mirror_loss = np.log(1 / 0.32) / 0.03
    gain = 10 + mirror_loss
    decay, omega = 100 * gain * LIGHT / 3.9, 2 * np.pi * LIGHT / 1550e-9
    emitted = 0.01 * gain / mirror_loss
    factors = sheet.factors
    for found, expected, tolerance in [
        (sheet.modal_threshold_gain, 48.0, 1e-3),
        (sheet.material_threshold_gain, gain / 0.05, 1e-3),
        (sheet.photon_decay_rate, decay, 1e-3),
        (sheet.cold_q, omega / decay, 1e-3),
        (sheet.facet_power, [[0.005, 0.005]], 1e-6),
        (sheet.outcoupling, mirror_loss / gain, 1e-3),
        (sheet.henry_alpha, 4, 2e-3),  # the mode is off the line's centre
        (factors.schawlow_townes, HBAR * omega * decay**2 / (2 * emitted) / (2 * np.pi), 1e-3),
        (factors.inversion, 1.5, 1e-12),
        (factors.petermann, 1.113, 5e-4),
        (factors.petermann, (0.68 / np.log(0.32)) ** 2 / 0.32, 5e-4),
        (factors.bad_cavity, 0.964, 5e-4),
        (factors.bad_cavity, (1 + decay * 100e-15 / 2) ** -2, 1e-4),
        (factors.alpha_factor, 17, 3e-3),
        (factors.other_modes, 1, 1e-12),
        (factors.remainder, 1, 3e-3),  # Henry's factor lowers the index, and so the reflectivity
    ]:
        assert_allclose(found, expected, rtol=tolerance)


def test_a_gas_laser_has_the_width_of_schawlow_and_townes():
    sheet = solved("helium_neon").data_sheet
    loss = -np.log(0.9999 * 0.99) / (2 * 0.2999997224)
    assert_allclose(sheet.photon_decay_rate, 5.07e6, rtol=1e-3)
    assert_allclose(sheet.photon_decay_rate, loss * LIGHT, rtol=1e-6)
    assert_allclose(sheet.modal_threshold_gain, loss / 100, rtol=1e-6)
    assert_allclose(sheet.factors.schawlow_townes, 0.642e-3, rtol=1e-3)
    ((left, right),) = sheet.facet_power
    assert_allclose(left / right, 1e-4 / 1e-2 * np.sqrt(0.99 / 0.9999), rtol=1e-6)
    assert_allclose(left + right, 1e-3, rtol=1e-9)


CAVITIES = ("leaky_slab", "slab_three_modes", "coupled_slabs", "phc_one_mode", "vcsel", "dfb")


@pytest.mark.parametrize("name", [*CAVITIES, "cleaved_chip"])
def test_the_cold_resonances_are_those_of_transfer_matrices(name):
    solution = solved(name)
    poles = cold_poles(solution)
    expected = np.array([passive_pole(solution.laser.system.geometry, pole) for pole in poles])
    assert_allclose(poles.imag, expected.imag, rtol=1e-6)
    assert_allclose(poles.real, expected.real, rtol=1e-7)
    assert np.all(np.diff(poles.real) > 1e-6)


def test_a_bad_cavitys_mode_leads_to_the_cavitys_pole_and_not_the_atoms():
    solution = quietly(changed("slab_one_mode", gain={"gamma_perp": 0.05, "omega_a": 40.9}))
    expected = (19.5 * np.pi - 0.5j * np.log(5)) / 1.5
    assert_allclose(cold_poles(solution), [expected], rtol=1e-9)
    assert_allclose(solution.data_sheet.factors.bad_cavity, (1 - expected.imag / 0.05) ** -2, 0.02)


@pytest.mark.parametrize("name", [*CAVITIES, "cleaved_chip", "graded_stack", "fabry_perot"])
def test_the_factors_multiply_to_the_linewidth(name):
    solution = solved(name)
    factors = solution.data_sheet.factors
    assert_allclose(factors.product, solution.linewidth, rtol=1e-12)
    if len(solution.linewidth) == 1:
        assert_allclose(factors.other_modes, 1, rtol=1e-12)
        assert_allclose(solution.data_sheet.alpha, solution.alpha[0], rtol=1e-9, atol=1e-14)


def test_each_modes_alpha_is_near_its_detuning_with_henrys_sign_reversed():
    solution = solved("cleaved_chip")
    gain, sheet = solution.laser.system.gain, solution.data_sheet
    detuning = (solution.steady_state.omega - gain.omega_a) / gain.gamma_perp
    assert_allclose(sheet.henry_alpha, -detuning, atol=0.04)
    assert sheet.factors.other_modes.max() > 3  # which is shown, and not hidden in another factor


def test_n_sp_is_weighted_by_the_emission():
    solution = solved("graded_stack")
    state, atoms = solution.steady_state, solution.laser.system.noise.atom_density
    intensity = state.weights * np.abs(state.fields[0]) ** 2 * (state.profile != 0)
    upper = (atoms + state.inversion) / 2
    expected = intensity @ upper / (intensity @ state.inversion)
    assert_allclose(solution.data_sheet.factors.inversion, expected, rtol=1e-12)


def test_a_graded_pumps_gain_is_its_mean():
    layer = {"eps": 12.25, "thickness": 3, "pump": [0.5, 2, 1], "confinement": 0.25}
    tables = changed("slab_one_mode", cavity={"layers": [layer]}, gain={"pump": 0, "gamma_perp": 1})
    sheet = quietly(tables).data_sheet
    assert_allclose(sheet.modal_threshold_gain, np.log(4.5 / 2.5) / 3, rtol=1e-3)
    assert sheet.material_threshold_gain == pytest.approx(4 * sheet.modal_threshold_gain)
    assert (sheet.factors, sheet.as_dict()["modes"], sheet.as_columns()) == (None, [], {})


def flatten(sheet):
    return np.concatenate(list(sheet.as_columns().values()))


def test_both_discretizations_agree():
    chip = {"index": 3.5, "thickness": "100 um", "loss": "10 1/cm", "pump": 1}
    full, averaged = (
        quietly(changed("fabry_perot", cavity={"layers": [chip], "discretization": method}))
        for method in ("full_wave", "envelope")
    )
    assert averaged.steady_state.discretization != full.steady_state.discretization
    assert_allclose(flatten(averaged.data_sheet), flatten(full.data_sheet), rtol=2e-4)


def test_air_around_a_cavity_changes_nothing():
    slab = symnoise.load("leaky_slab").document["cavity"]["layers"]
    padded = changed("leaky_slab", cavity={"layers": [*slab, {"eps": 1, "thickness": 2.3}]})
    expected = flatten(solved("leaky_slab").data_sheet)
    assert_allclose(flatten(quietly(padded).data_sheet), expected, rtol=1e-6)


@functools.cache
def solved_rod():
    rod = {"shape": "circle", "radius": 0.3, "index": 3.0, "pump": 1}
    gain = {"omega_a": 4.45, "gamma_perp": 0.1, "gamma_par": 1e-4, "pump_ratio": 1.2}
    return quietly({"plane": {"shapes": [rod]}, "gain": gain, "noise": {"hbar": 1e-9}})


def test_a_rods_cold_resonance_is_a_root_of_bessel_functions():
    solution = solved_rod()
    (pole,) = cold_poles(solution)
    expected = newton(
        lambda x: 3 * jvp(0, 3 * x) * hankel1(0, x) - jv(0, 3 * x) * h1vp(0, x), 0.3 * pole
    )
    assert_allclose(pole, expected / 0.3, rtol=1e-4)
    sheet = solution.data_sheet
    assert sheet.facet_intensity is None
    assert_allclose(sheet.outcoupling, 1, rtol=1e-4)
    assert_allclose(sheet.factors.product, solution.linewidth, rtol=1e-12)


@pytest.mark.parametrize("name", ["solution_of_a_cavity", "solution_with_units"])
def test_a_result_of_the_first_release_has_a_data_sheet(name):
    path = ROOT / "tests" / "_support" / "saved" / "version_1" / f"{name}.json"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", symnoise.ValidityWarning)
        old = symnoise.load_result(path)
    new = quietly(old.laser)
    if old.steady_state is None:
        assert old.data_sheet is None
    else:
        assert old.steady_state.facet_intensity is None
        assert_allclose(flatten(old.data_sheet), flatten(new.data_sheet), rtol=1e-7)


def test_a_lost_resonance_is_reported_and_spoils_nothing_else(monkeypatch):
    monkeypatch.setattr(figures, "cold_poles", lambda *_: np.array([np.nan + 0j]))
    with pytest.warns(symnoise.ValidityWarning, match="could not be followed"):
        sheet = replace(solved("vcsel")).data_sheet
    assert np.isnan([sheet.cold_q, sheet.factors.remainder]).all()
    assert np.isfinite([sheet.factors.petermann, sheet.outcoupling]).all()
    assert "nan" not in str(sheet).lower().replace("resonance", "")


def test_a_spectrum_does_not_wait_for_the_data_sheet(monkeypatch):
    monkeypatch.delattr(figures, "make_data_sheet")
    assert run("spectrum", "slab_one_mode", "--at=0").exit_code == 0


def test_every_output_has_the_figures(tmp_path):
    table, saved = tmp_path / "modes.csv", tmp_path / "saved.json"
    record = run_json("solve", "vcsel", "--csv", table, "--save", saved)
    sheet, (mode,) = record["data_sheet"], record["data_sheet"]["modes"]
    assert_allclose(np.prod(list(mode["factors"].values())), record["modes"][0]["linewidth"])
    assert_allclose(mode["left_power_w"] + mode["right_power_w"], 1e-3)
    (row,) = csv.DictReader(table.read_text().splitlines())
    assert float(row["modal_threshold_gain_per_cm"]) == sheet["modal_threshold_gain"]
    assert float(row["schawlow_townes_hz"]) == mode["factors"]["schawlow_townes"]
    assert f"{mode['cold_q']:.7g}" in run("show", saved).stdout
    symnoise.load_result(saved).data_sheet.save(saved)
    assert_allclose(symnoise.load_result(saved).factors.petermann, mode["factors"]["petermann"])
    assert "data_sheet" not in run_json("solve", "two_site")


@pytest.mark.parametrize("name", ["leaky_slab", "fabry_perot", "rod"])
def test_small_steps_lead_to_the_same_cold_resonance(name, monkeypatch):
    solution = solved_rod() if name == "rod" else solved(name)
    expected, converge, calls = cold_poles(solution), cold._converge, itertools.count()

    def fail_at_first(*arguments):
        return converge(*arguments) if next(calls) else None

    monkeypatch.setattr(cold, "_converge", fail_at_first)
    assert_allclose(cold_poles(replace(solution)).imag, expected.imag, rtol=1e-8)
    assert next(calls) > 2
