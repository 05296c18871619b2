"""Models from the literature, as papers write them, against an independent solve."""

import json
import math
import tomllib
import warnings
from pathlib import Path

import numpy as np
import pytest
from mpmath import mp

import symnoise
from symnoise import InputError, Model, ValidityWarning
from tests.noise.model.cases import CLASS_B, DIODE, density, laser, solve_quietly
from tests.noise.model.doubled import Doubled
from tests.support import run_json

QUANTITIES = {
    "absorber": "I",
    "dark": "re(E)",
    "flicker": "abs(E)^2",
    "four_level": "N_0",
    "mutual": "arg(E_1) - arg(E_2)",
    "names": "n",
    "optoelectronic": "current",
    "ring": "abs(E_1)^2",
    "strong_feedback": "N",
    "two_colours": "arg(A) - arg(B)",
    "two_mirrors": "N",
    "units": "S",
}


def published(name, **parameters):
    document = tomllib.loads((Path(__file__).parent / "published" / f"{name}.toml").read_text())
    document["model"]["parameters"] |= parameters
    return document


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


@pytest.mark.parametrize("name", QUANTITIES)
def test_densities_and_linewidths(name):
    tables = published(name)["model"]
    solution = solve_quietly({"model": tables})
    doubled = Doubled(tables, solution.steady.values, solution.omega)
    unit = 2 * math.pi if solution.laser.scale.physical else 1
    omega = np.abs(solution.poles).max() * np.array([0.01, 0.37])
    expected = [doubled.density(QUANTITIES[name], x) for x in omega]
    assert density(solution, QUANTITIES[name], omega / unit) == close(expected)
    if np.isfinite(solution.linewidth).any():
        slow = 1e-5 * np.abs(solution.poles).min()
        width = slow**2 * doubled.density(f"arg({tables['field']})", slow)
        assert solution.linewidth[0] * unit == close(width, 1e-7)


@pytest.mark.parametrize("name", ["absorber", "names", "two_colours"])
def test_derivations(name):
    tables = published(name)["model"]
    solution, derivation = symnoise.solve({"model": tables}), symnoise.derive({"model": tables})
    doubled = Doubled(tables, solution.steady.values, solution.omega)
    assert derivation.evaluate("linewidth") == close(solution.linewidth[0])
    wing = doubled.density(f"log({tables['field']})", -0.3)
    assert derivation.evaluate("spectrum", -0.3) == close(wing)


def test_a_conserved_sum_takes_its_value_from_the_guess():
    result = symnoise.sweep(published("four_level"), "atoms", [1e9, 3e9])
    for atoms, *upper in zip(
        result.values, *(result.steady_state[f"N_{k}"] for k in "123"), strict=True
    ):
        assert 0.05 * (atoms - sum(upper)) == close(50 * upper[2])
    assert sum(result.steady_state[f"N_{k}"] for k in range(4)) == close(result.values)
    rates = {"a": "2*b - a + F", "b": "a - 2*b - F"}
    with pytest.warns(ValidityWarning, match=r"conserve a \+ b, which is held at 6,"):
        solution = symnoise.solve(Model(rates, {"F": 1}, guess={"a": 5, "b": 1}))
    assert solution.values == close({"a": 4, "b": 2})
    with pytest.raises(InputError, match="its value must be given"):
        Model(rates, {"F": 1})


def test_two_sums_with_weights_and_correlated_sources():
    rates = {
        "a": "2*(b - a) + F",
        "b": "a - b + G",
        "c": "d(t - 0.1) - c + H",
        "d": "c - d(t - 0.1) - H",
    }
    noise, guess = {"F": 4, "G": 1, "F G": -2, "H": 1}, {"a": "3*n", "d": "n"}
    solution = symnoise.solve(Model(rates, noise, {"n": 2}, guess=guess))
    assert solution.values == close({"a": 2, "b": 2, "c": 1, "d": 1})
    assert density(solution, "a", [2]) == close([4 / 13])
    assert density(solution, "d", [2]) == close([1 / abs(1 - 2j + np.exp(0.2j)) ** 2])


def test_noise_that_changes_a_conserved_sum_is_refused():
    rates = {"a": "b^2 - a + F", "b": "a - b^2 + G"}
    model = Model(rates, {"F": 1e-6, "G": 1e-6}, {"n": 2}, guess={"a": "n"})
    with pytest.raises(InputError, match="but the noise does not"):
        symnoise.solve(model)


def test_coupled_phases_are_no_conserved_sum():
    rates = {"a": "sin(b - a) + F", "b": "sin(a - b) + G"}
    model = Model(rates, {"F": 1e-4, "G": 1e-4}, field="exp(i*a)")
    assert solve_quietly(model).linewidth == close([5e-5])


def test_the_line_below_threshold_is_a_lorentzian(tmp_path):
    with pytest.warns(ValidityWarning, match="below threshold"):
        line = symnoise.noise_spectrum(published("dark"))
    assert line.spectrum == close(0.4 / (0.2**2 + (line.detuning + 0.6) ** 2))
    assert line.linewidth == close(0.4)
    assert "highest peak" in str(line)
    line.save(tmp_path / "line.json")
    assert str(symnoise.load_result(tmp_path / "line.json")) == str(line)


@pytest.mark.parametrize(
    ("equations", "weak", "strong"),
    [
        ({"x": "x*(1 - x) + F"}, 0.01, 0.2),
        ({"x": "-x - x^3 + F"}, 0.05, 2),
        ({"x": "n*x + F", "n": "(1 - n - (1 + n)*x)/1000"}, 1e-5, 1e-3),
        ({"x": "n*x + F", "n": "-0.1 - n - x^2"}, 1e-4, 0.1),
        ({"x": "x*(1 - x(t - 0.3)) + F"}, 0.01, 0.2),
    ],
)
def test_strong_noise_is_warned_of_without_a_field(equations, weak, strong):
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*too strong")
        warnings.filterwarnings("ignore", ".*other")
        symnoise.solve(Model(equations, {"F": weak}))
        with pytest.raises(ValidityWarning, match="nonlinear terms move"):
            symnoise.solve(Model(equations, {"F": strong}))


def test_a_linear_model_takes_any_noise():
    assert symnoise.solve(Model({"x": "1 - x + F"}, {"F": 1e30})).stable


def test_a_sweep_finds_the_edge_of_a_lock():
    adler = Model({"phi": "Delta - K*sin(phi) + F"}, {"F": 1e-6}, {"Delta": 0, "K": 0.7})
    with pytest.warns(ValidityWarning):
        assert symnoise.sweep(adler, "Delta", [0, 1]).bifurcations == close([0.7], 1e-8)


def test_a_sweep_finds_where_an_absorber_puts_the_light_out():
    with pytest.warns(ValidityWarning):
        result = symnoise.sweep(published("absorber", gamma=50, a=1.8), "A", [10, 6])
    # The least pump A = (1 + I) (1 + B / (1 + a I)) at which there is light.
    light = (math.sqrt(5.8 * 0.8) - 1) / 1.8
    assert result.bifurcations == close([(1 + light) * (1 + 5.8 / (1 + 1.8 * light))], 1e-3)
    assert result.steady_state["I"][1] == 0


def test_a_long_delays_fastest_growing_pole_is_found():
    with pytest.warns(ValidityWarning, match="unstable"):
        poles = symnoise.solve(Model({"x": "F - x - 1.5*x(t - 2000)"}, {"F": 1})).poles
    with mp.workdps(30):
        fastest = complex(mp.lambertw(-3000 * mp.exp(2000)) / 2000 - 1)
    assert poles[0].real == close(fastest.real)
    assert abs(poles[0].imag) == close(fastest.imag)


def test_greek_letters_name_variables_sources_and_parameters():
    rates, noise = (
        {"\u03c1": "\u039b - \u03b3_\u22a5*\u03c1*\u03c9\u2080 + \u03be"},
        {"\u03be": "2*\u03c1"},
    )
    model = Model(rates, noise, {"\u039b": 12, "\u03b3_\u22a5": 2, "\u03c9\u2080": 1.5})
    assert density(model, "\u03c1", [1]) == close([0.8])


def test_lasers_too_far_apart_to_lock_end_the_search():
    assert not solve_quietly(published("mutual", Delta=0.01)).stable


def test_a_sweep_says_that_it_uses_no_workers():
    with pytest.warns(ValidityWarning, match="no workers"):
        symnoise.sweep(laser(CLASS_B, {"F": 1e-9}, DIODE), "P", [1, 2], workers=2)


def test_digits_of_a_linewidth_and_poles_with_a_delay():
    rate = "(1 - abs(E)^2)*E + 0.3*(E(t - 2) - E) + F"
    result = symnoise.precise_poles(laser({"E": rate}, {"F": 1e-6}, guess={"E": 1}), 40)
    with mp.workdps(60):
        assert abs(mp.mpf(result.linewidth[0]) * 2e6 * mp.mpf("1.6") ** 2 - 1) < 1e-39
        assert result.frequency
        for frequency, decay in zip(result.frequency, result.decay, strict=True):
            s = mp.mpc(-mp.mpf(decay), frequency)
            phase = s + mp.mpf("0.3") * (1 - mp.exp(-2 * s))
            assert abs(phase * (phase + 2)) < 1e-35


def test_digits_of_a_density_with_a_delay_and_colour():
    model = Model({"x": "-x(t - 0.7) + F"}, {"F": "1/(1 + omega^2)"})
    result = symnoise.measure(model, "density", ["0.1"], of="x", digits=40)
    (found,) = json.loads(result.to_json())["density"]
    with mp.workdps(60):
        omega = mp.mpf("0.1")
        exact = 1 / (1 + omega**2) / abs(mp.expj(omega * mp.mpf("0.7")) - 1j * omega) ** 2
        assert abs(mp.mpf(found) / exact - 1) < 1e-39
    assert found in str(result)


def test_the_commands_give_a_delayed_model_its_digits():
    (width,) = run_json("precision", "lang_kobayashi", "--digits", "30")["linewidth"]
    assert float(width) == close(symnoise.solve("lang_kobayashi").linewidth[0], 1e-13)
    words = ("measure", "lang_kobayashi", "density", "--of", "N", "--at=0.1")
    (found,) = run_json(*words, "--digits", "30")["density"]
    assert [float(found)] == close(run_json(*words)["density"], 1e-13)
    assert len(found.partition("e")[0]) == len(width.partition("e")[0]) == 31
