"""An index that follows the inversion, against transfer matrices and shooting."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import symnoise
from symnoise.laser.henry import missing_alpha_doubts
from tests.salt import counting, shooting
from tests.salt.cavities import above_threshold, bragg, solved
from tests.salt.plane.cavities import random_stack, strip

MIRROR = [{"eps": 12.25, "thickness": 0.0714}, {"eps": 2.25, "thickness": 0.1667}] * 2
LAYERS = [*MIRROR, {"eps": 12.25, "thickness": 0.2857, "pump": 1.0}, *MIRROR[::-1]]
GAIN = {"omega_a": 6.28, "gamma_perp": 1.0, "gamma_par": 1e-5, "pump": 0.16, "henry_alpha": 3.0}
DIODE = {
    "cavity": {"left": "open", "right": "open", "layers": LAYERS},
    "gain": GAIN,
    "noise": {"hbar": 1e-18},
}


def with_alpha(cavity, alpha):
    return replace(cavity, gain=replace(cavity.gain, henry_alpha=alpha))


def swept_stack(seed):
    return with_alpha(random_stack(seed), np.random.default_rng(seed).uniform(2, 6))


def first_threshold_on_a_grid(cavity):
    """The lowest cell of a grid in frequency and pump around which the mismatch winds."""
    gain, stack = cavity.gain, cavity.geometry
    omega = gain.omega_a + gain.gamma_perp * np.sinh(np.linspace(-2.5, 2.5, 250))[:, None]
    pump = np.geomspace(0.05, 3, 400)
    line = shooting.gain_line(gain, omega) - gain.henry_alpha
    field, slope = (1, -1j * omega) if stack.left == "open" else (0, omega)
    for layer in stack.layers:
        k = omega * np.sqrt(layer.eps + line * pump * layer.pump)
        cos, sin = np.cos(k * layer.thickness), np.sin(k * layer.thickness)
        field, slope = cos * field + sin * slope / k, cos * slope - sin * k * field
    value = slope - 1j * omega * field
    corners = value[:-1, :-1], value[1:, :-1], value[1:, 1:], value[:-1, 1:]
    turns = sum(np.angle(corners[n - 1] / corners[n]) for n in range(4))
    return pump[np.nonzero(np.abs(turns) > np.pi)[1].min()]


def test_a_one_wavelength_cavity_has_the_values_of_a_separate_program():
    solution = symnoise.solve(DIODE)
    (pole,) = solution.relaxation
    assert_allclose(solution.steady_state.first_threshold, 0.07506588264043054, 1e-9)
    assert_allclose(solution.steady_state.omega, 6.325645663963181, 1e-11)
    assert_allclose(solution.linewidth, 1.1230989820451948e-19, 1e-8)
    assert_allclose([pole.frequency, pole.decay], [5.658004906692877e-4, 1.15748606628e-5], 1e-8)


@pytest.mark.parametrize("alpha", [4.0, -2.0])
def test_the_steady_state_and_the_linewidth_agree_with_shooting(alpha):
    cavity = above_threshold(with_alpha(bragg(2), alpha), 2)
    state = solved(cavity)
    paths = shooting.shoot(cavity, state.omega, state.a0 * state.fields[:, -1])
    assert shooting.mismatch(cavity, state.omega, paths).max() < 1e-8
    expected = shooting.linewidths(shooting.table_one(cavity, state.omega, paths, 60))
    assert_allclose(shooting.linewidths(state.oscillator), expected, 1e-7)
    assert counting.growing_poles(cavity, state) == state.modes


@pytest.mark.parametrize("seed", [5, 16, 22, 27, 49, 72, 78])
def test_a_pole_that_is_swept_through_the_line_sets_the_first_threshold(seed):
    cavity = swept_stack(seed)
    assert_allclose(solved(cavity).first_threshold, first_threshold_on_a_grid(cavity), 0.015)


@pytest.mark.parametrize(
    "cavity", [with_alpha(bragg(1), 3.0), swept_stack(16)], ids=["good", "swept"]
)
def test_a_strip_gives_the_result_of_the_stack(cavity):
    cavity = above_threshold(cavity, 1.2)
    stack, plane = solved(cavity), solved(strip(cavity, 0.05))
    assert_allclose(plane.first_threshold, stack.first_threshold, 1e-4)
    assert_allclose(plane.omega, stack.omega, 1e-6)
    widths = [shooting.linewidths(state.oscillator) for state in (plane, stack)]
    assert_allclose(0.05 * widths[0], widths[1], 2e-3)


def test_imported_modes_take_the_factor():
    solution = symnoise.solve(DIODE)
    state = solution.steady_state
    arrays = {name: getattr(state, name) for name in ("omega", "a0", "fields", "weights", "eps")}
    tail = 1j * np.sum(state.fields[:, [0, -1]] ** 2, axis=1)
    imported = symnoise.oscillator_from_modes(
        arrays | GAIN, profile=state.profile, tail=tail, hbar=1e-18
    )
    assert_allclose(symnoise.solve(imported).linewidth, solution.linewidth, 1e-10)


def test_a_sweep_of_the_factor_finds_each_threshold_and_linewidth_anew():
    swept = symnoise.sweep(DIODE, "henry_alpha", [-1.0, 0.0, 3.0])
    for row, alpha in enumerate([-1.0, 0.0, 3.0]):
        alone = symnoise.solve(DIODE | {"gain": GAIN | {"henry_alpha": alpha}})
        assert_allclose(swept.linewidth[row], alone.linewidth, 1e-7)
        assert_allclose(swept.first_threshold[row], alone.steady_state.first_threshold, 1e-8)


def test_in_physical_units_the_line_widens_as_henry_found():
    plain = symnoise.solve("vcsel")
    document = plain.laser.document
    noise = symnoise.load("vcsel").document["noise"]
    diode = symnoise.solve(
        {**document, "noise": noise, "gain": document["gain"] | {"henry_alpha": 3}}
    )
    assert_allclose(diode.alpha[0], -3, 0.05)
    assert_allclose(diode.linewidth / plain.linewidth, 1 + diode.alpha[0] ** 2, 0.03)
    assert_allclose(diode.laser.scale.power(diode.steady_state.output_intensity), 1e-3, 1e-9)


def test_only_a_diode_that_leaves_the_factor_out_is_told_so():
    document = symnoise.load("vcsel").document
    gain = {key: value for key, value in document["gain"].items() if key != "henry_alpha"}
    (doubt,) = missing_alpha_doubts(symnoise.load({**document, "gain": gain}))
    assert "index 3.5, lifetime 1 ns" in doubt
    for name in ("vcsel", "microchip", "slab_one_mode", "diode"):
        assert not missing_alpha_doubts(symnoise.load(name))
