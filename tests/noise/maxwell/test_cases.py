"""The model against independent values, and against the equations solved densely."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import symnoise
from symnoise.noise.maxwell import stability
from symnoise.noise.maxwell.poles import count_growing, hunt_growing
from symnoise.noise.maxwell.side_modes import driven_frequencies, resolve
from symnoise.noise.solution import find_solution, solution_of
from symnoise.salt import steady_state
from symnoise.salt.restore import side_modes
from tests.noise.maxwell import dense
from tests.noise.maxwell.cases import NAMES, expected, path, solved, tables
from tests.salt.plane.cavities import strip
from tests.support import run_json

pytestmark = pytest.mark.filterwarnings("ignore:the (polarization|inversion) (does|is) not")


def rates(relaxation):
    return [(each.frequency, each.decay) for each in relaxation]


@pytest.mark.parametrize("name", NAMES)
def test_poles_and_linewidths(name):
    found, known = run_json("solve", path(name))["maxwell"], expected(name)["maxwell"]
    assert found["stable"] is known["stable"] and ("linewidth" in found) == known["stable"]
    assert found["relaxation"] == [pytest.approx(x, rel=1e-5, abs=0) for x in known["relaxation"]]
    assert_allclose(found.get("linewidth", []), known.get("linewidth", []), rtol=1e-5)
    assert found["error_estimate"] < 1e-5


@pytest.mark.parametrize("name", [name for name in NAMES if expected(name)["maxwell_spectra"]])
def test_spectra_and_intensity_noise(name):
    for known in expected(name)["maxwell_spectra"]:
        at, mode = np.array(known["detuning"]), known["mode"]
        many = np.append(at, np.linspace(at[0], at[-1], 1000))
        for points in (at, many):  # each solved, and from the rational fit
            found = symnoise.noise_spectrum(solved(name), points, mode=mode, model="maxwell")
            assert_allclose(found.spectrum[: len(at)], known["spectrum"], rtol=1e-5)
        decibels = symnoise.measure(solved(name), "rin", np.abs(at), model="maxwell")
        assert_allclose(10 ** (decibels[f"mode_{mode}"] / 10) / 2, known["rin_two_sided"], 1e-5)


@pytest.mark.parametrize("hbar", [1e-9, 1e-40])
def test_the_line_is_a_lorentzian_however_narrow(hbar):
    solution = symnoise.solve(tables("good_cavity", hbar))
    (width,) = solution.maxwell.linewidth
    offsets = np.array([0, 0.5, -3])
    found = symnoise.noise_spectrum(solution, width * offsets, model="maxwell")
    assert_allclose(found.spectrum * width, 1 / (offsets**2 + 0.25), rtol=1e-5)
    whole = symnoise.noise_spectrum(solution, model="maxwell")
    assert np.trapezoid(whole.spectrum, whole.detuning) == pytest.approx(2 * np.pi, rel=3e-3)


@pytest.mark.parametrize(("name", "gain"), [("short_slab", {"gamma_par": 2.0}), ("henry", {})])
def test_the_spectrum_across_the_gain_line(name, gain):
    solution = symnoise.solve(tables(name, **gain))
    at = solution.laser.system.gain.gamma_perp * np.array([-2.5, -0.4, 0.03, 1.1])
    many = np.append(at, np.linspace(at[0], -at[0], 300))
    found = symnoise.noise_spectrum(solution, many, model="maxwell")
    assert_allclose(found.spectrum[:4], dense.spectrum(solution, at, degree=10), rtol=2e-5)


def assert_same_growing_poles(solution, degree):
    poles = dense.poles(solution, degree)
    growing, found = poles[poles.imag > 0], solution.maxwell.poles
    assert solution.maxwell.growing == len(growing) > 0
    assert_allclose(found[found.imag > 0].imag, growing[growing.real > 0].imag, rtol=0.02)


def test_a_resonance_that_does_not_lase_is_driven_to_grow():
    document = tables("coupled_stable")
    document["cavity"]["layers"][2]["pump"] = 0.54
    solution = symnoise.solve(document)
    relaxation, side_mode = solution.maxwell.relaxation
    assert solution.steady_state.modes == 1 and relaxation.decay > 0 > side_mode.decay
    beat = np.abs(solution.maxwell.resonances - solution.steady_state.omega).min()
    assert side_mode.frequency == pytest.approx(beat, rel=0.05)


def test_a_distant_resonance_is_driven_to_grow():
    solution = symnoise.solve("phc_overdamped")
    (pole,) = solution.maxwell.poles
    assert pole.real > 2 * solution.laser.system.gain.gamma_perp and pole.imag > 0
    assert dense.pole_near(solution, pole.real).imag == pytest.approx(pole.imag, rel=1e-3)


def test_a_very_bad_cavity_pulses():
    assert_same_growing_poles(symnoise.solve(tables("short_slab", gamma_perp=3.0)), degree=8)


def test_the_count_needs_no_pole_to_be_known():
    solution = solved("coupled_unstable")
    cavity, state = solution.laser.system, solution.steady_state
    equations = stability.equations_of(cavity, state)
    model = stability.analyse(equations, side_modes(cavity, state, equations.modes)).model
    none = np.empty(0, complex)
    assert count_growing(model, none, 0.01, 0.01) == 2
    assert count_growing(model, none, 0.001, 0.01) == 0
    (known,) = expected("coupled_unstable")["maxwell"]["relaxation"]
    pole = known["frequency"] - 1j * known["decay"]
    assert_allclose(hunt_growing(model, none, 0.01, 0.01), [pole], rtol=1e-6)


def test_a_passive_line_is_followed_across_the_sidebands():
    """A far, weak line is a constant permittivity; its factor takes the general path."""
    plain, lined = tables("short_slab"), tables("short_slab")
    line = {"omega": 1e6, "damping": 0.0, "strength": 0.25}
    lined["cavity"]["layers"][0] |= {"eps": 2.0, "resonances": [line]}
    one, other = (symnoise.solve(each).maxwell for each in (plain, lined))
    assert_allclose(rates(other.relaxation), rates(one.relaxation), rtol=1e-5)


@pytest.mark.parametrize("left", ["mirror", "open"])
def test_a_strip_gives_the_stacks_result(left):
    document = tables("short_slab")
    if left == "open":  # and lopsided, so that the two ends differ
        document["cavity"]["left"] = "open"
        document["cavity"]["layers"].insert(0, {"eps": 16.0, "thickness": 0.011})
    line, width = symnoise.solve(document), 0.02
    laser = replace(line.laser, system=strip(line.laser.system, width))
    plane = solution_of(laser, steady_state(laser.system))
    assert_allclose(rates(plane.maxwell.relaxation), rates(line.maxwell.relaxation), rtol=1e-3)
    assert_allclose(width * plane.maxwell.linewidth, line.maxwell.linewidth, rtol=1e-4)
    at = line.maxwell.relaxation[0].frequency * np.array([-2, -0.9, 0.01, 0.5])
    one, two = (symnoise.noise_spectrum(x, at, model="maxwell").spectrum for x in (line, plane))
    assert_allclose(width * two, one, rtol=1e-4)
    # As an earlier release saved it.
    old = replace(plane, maxwell=None, steady_state=replace(plane.steady_state, side_modes=None))
    assert_allclose(find_solution(old).maxwell.poles, plane.maxwell.poles, rtol=1e-6)


@pytest.mark.parametrize("name", ["helium_neon", "dfb"])
def test_long_cavities(name):
    """Both lose light slowly, so they are near the oscillator equations."""
    solution = symnoise.solve(name)
    assert solution.maxwell.stable
    assert_allclose(solution.maxwell.linewidth, solution.linewidth, rtol=0.1)
    found = symnoise.noise_spectrum(solution, [0.0], model="maxwell")
    assert found.spectrum[0] * solution.maxwell.linewidth[0] == pytest.approx(2 / np.pi, rel=1e-5)


def test_the_error_estimate_is_honest(monkeypatch):
    solution, at = symnoise.solve("slab_three_modes"), np.linspace(-0.3, 0.3, 1001)
    found = symnoise.noise_spectrum(solution, at, model="maxwell")
    monkeypatch.setattr(stability, "_TOLERANCES", ((np.inf, 1e-9),))
    finer = symnoise.noise_spectrum(solution, at, model="maxwell")
    assert_allclose(found.spectrum, finer.spectrum, rtol=found.error_estimate)
    poles = find_solution(replace(solution, maxwell=None)).maxwell.poles
    assert_allclose(solution.maxwell.poles.imag, poles.imag, rtol=solution.maxwell.error_estimate)


def test_the_first_order_shift_of_a_distant_resonance():
    """It serves for several modes. With one, the pole itself is known."""
    solution = symnoise.solve("phc_overdamped")
    (pole,), resonances = solution.maxwell.poles, solution.maxwell.resonances
    equations = stability.equations_of(solution.laser.system, solution.steady_state)
    resonance = resolve(equations, resonances[[resonances.imag.argmax()]])
    (driven,) = driven_frequencies(equations, resonance)
    assert resonance.omega[0].imag < 0 and driven.imag == pytest.approx(pole.imag, rel=0.03)
