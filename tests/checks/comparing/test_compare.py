import csv
import math

import numpy as np
import pytest
import sympy as sp

from symnoise._generated import noise
from symnoise._support.errors import PhysicsError, ValidityWarning
from symnoise.checks.comparing.sweep import compare
from symnoise.noise.solution import solve
from symnoise.symbolic.parsing import parse_formula
from symnoise.symbolic.rounding import evaluate_in_doubles
from tests.support import reference_oscillator, run, run_json

SMALL = np.geomspace(1e-9, 1, 19)


def test_the_error_its_order_and_the_valid_range():
    result = compare("x^2/2", "1 - cos(x)", over="x", at=SMALL)
    assert result.relative_error[:10] == pytest.approx(SMALL[:10] ** 2 / 12, rel=1e-9, abs=0)
    assert result.orders == (pytest.approx(2), None)
    assert result.valid_ranges == [(1e-9, pytest.approx(10**-0.5))]


def test_the_rounding_error_is_what_python_gets():
    side = compare("(sqrt(1 + x) - 1)/x", over="x", at=SMALL).approximation
    stable = 1 / (np.sqrt(1 + SMALL) + 1)
    observed = abs((np.sqrt(1 + SMALL) - 1) / SMALL / stable - 1)
    assert side.rounding_error == pytest.approx(observed, abs=5e-16)
    assert side.weakness == "sqrt(1 + x) - 1 cancels"


@pytest.mark.parametrize("text", ["1 + x - 1", "x/3*3 - x", "1e300*1e300*x", "(x + 1e9)*(x - 1e9)"])
def test_doubles_follow_the_order_in_which_a_formula_is_written(text):
    x = 1e-9 / 7
    expected = eval(text)
    found = evaluate_in_doubles(parse_formula(text, as_written=True), {sp.Symbol("x"): x})
    assert found == expected


@pytest.mark.parametrize(
    ("poor", "good", "at", "blame"),
    [
        ("1 - cos(x)", "2*sin(x/2)^2", SMALL, "cancels"),
        ("log(1 + x)", "log1p(x)", SMALL, "magnifies"),
        ("exp(x)/(1 + exp(x))", "1/(1 + exp(-x))", [1, 800], "exp(x) overflows"),
        ("exp(-x)*exp(x - 200)*1e90", "exp(-200)*1e90 + 0*x", [1, 800], "exp(-x) underflows"),
        ("1 - tanh(x)", "2/(1 + exp(2*x))", [1, 300], "cancels"),
    ],
)
def test_a_rearranged_formula_keeps_its_digits(poor, good, at, blame):
    result = compare(poor, good, over="x", at=at)
    assert not result.relative_error.any()
    assert result.approximation.digits_lost.max() > 6
    assert blame in result.approximation.weakness
    assert not result.reference.loses_digits.any()


def test_ill_conditioning_is_not_blamed_on_the_formula():
    side = compare("x - a", over="x", at=[0.1 + 1e-12], values={"a": "0.1"}).approximation
    assert side.digits_lost[0] > 9
    assert not side.loses_digits.any()


def test_a_catalogue_formula_against_text_for_a_laser():
    laser, times = reference_oscillator("two_site"), [10.0, 1e3, 1e5]
    result = compare(
        "linewidth*t", "single_mode_moments.phase_variance", over="t", at=times, laser="two_site"
    )
    single = (laser.a0[0], laser.R[0], laser.gamma, laser.c[:, 0, 0])
    assert result.reference.value == pytest.approx(noise.single_mode_moments(*single, times)[0])
    width = noise.phase_diffusion(laser.a0, laser.R, laser.c)[0, 0]
    assert result.approximation.value == pytest.approx(width * np.array(times))


def test_a_cavity_gives_the_same_with_its_sites_folded_or_summed():
    settings = {"over": "x", "at": 1, "laser": "slab_one_mode"}
    folded = compare("x*Gamma", **settings).approximation.value
    summed = compare("x*sum(A*gamma^2)/(2*sum(A*gamma))", **settings).approximation.value
    assert folded == pytest.approx(summed, rel=1e-10, abs=0)


def test_a_laser_in_hertz_gives_angular_rates_and_says_so():
    with pytest.warns(ValidityWarning, match="rad/s"):
        result = compare("linewidth*t", over="t", at=1, laser="diode")
    assert result.approximation.value == pytest.approx(2 * np.pi * solve("diode").linewidth)


def test_values_may_be_arrays_of_formulas_in_the_swept_symbol():
    result = compare(
        "mean(gamma)/2",
        "single_mode_coefficients.Gamma",
        over="x",
        at=np.geomspace(1e-6, 1e-3, 4),
        values={"a0": 1, "R": 1, "gamma": "1 - x, 1 + x", "c": [1 + 2j, 1]},
    )
    assert result.relative_error == pytest.approx(
        result.at**2 / (1 + result.at**2), rel=1e-12, abs=0
    )


def test_a_matrix_entry_and_a_mode_can_be_chosen():
    laser = reference_oscillator("two_mode")
    arrays = (laser.a0, laser.R, laser.gamma, laser.c)
    density = compare("multimode_densities.R_phiu[0,1]", over="omega", at=0.05, laser="two_mode")
    expected = noise.multimode_densities(*arrays, 0.05)[2][0, 1]
    assert density.approximation.value[0] == pytest.approx(expected, rel=1e-12)
    line = compare(
        "multimode_spectrum", over="detuning", at=0, laser="two_mode", values={"mode": 1}
    )
    assert line.approximation.value[0] == pytest.approx(noise.multimode_spectrum(*arrays, 1, 0.0))


def test_sympy_expressions_are_matched_by_name():
    x, a = sp.symbols("x a", positive=True)
    result = compare(a * x, sp.sin(a * x), over=x, at=[0.25], values={a: 2})
    assert result.relative_error[0] == pytest.approx(0.5 / math.sin(0.5) - 1)


def test_undefined_points_and_idle_values_are_reported():
    with pytest.warns(ValidityWarning, match="at 1 of 3 points"):
        result = compare("1", "sin(x)/x", over="x", at=[-1, 0, 1])
    assert np.isnan(result.relative_error).tolist() == [False, True, False]
    with pytest.warns(ValidityWarning, match="no formula uses b"):
        compare("x", over="x", at=1, values={"b": 1})
    with pytest.raises(PhysicsError, match="at every point"):
        compare("exp(exp(exp(x)))", over="x", at=[9])


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["a*x"], "needs a value"),
        (["2"], "nothing depends on x"),
        (["x", "--set", "x=1"], "is swept"),
        (["a*x", "--set", "a"], "then ="),
        (["a*x", "--set", "a=1", "--set", "a=2"], "two values"),
        (["a*x", "--set", "a=1,5"], "inside a sum"),
        (["a*x", "--set", "a=[1,2],[3]"], "equal length"),
        (["a*x", "--set", "a=nan"], "the value of a"),
        (["x*sum(a*b)", "--set", "a=1,2", "--set", "b=1,2,3"], "one length"),
        (["x", "--tolerance", "nan"], "positive number"),
        (["x", "--over", "x=1"], "two numbers"),
        (["x", "--over", "x=1:inf"], "finite"),
        (["single_mode_moments", "--laser", "two_site"], "choose a result"),
        (["single_mode_spectrum"], "needs a value for a0"),
        (["phase_diffusion", "--laser", "two_mode", "--set", "R=x,x"], "add an entry"),
        (["phase_diffusion[0,0]", "--laser", "two_mode", "--set", "R=x,x,x"], "shapes"),
        (["phase_diffusion[0,0]", "--laser", "two_mode", "--set", "R=-x,x"], "not be negative"),
        (["single_mode_spectrum", "--laser", "two_mode", "--set", "detuning=x"], "one value"),
    ],
)
def test_bad_requests_are_refused(arguments, reason):
    result = run("compare", "--over", "x=1:2", "--points", 2, *arguments)
    assert result.exit_code == 2
    assert reason in result.stderr


def test_the_command_writes_json_csv_and_a_plot(tmp_path):
    table, picture = tmp_path / "out.csv", tmp_path / "out.png"
    report = run_json(
        *("compare", "-1", r"$-\frac{\sin x}{x}$", "--over", "x=-1:1", "--points", 5),
        *("--csv", table, "--plot", picture),
    )
    assert report["columns"]["reference"][1:3] == [pytest.approx(-2 * math.sin(0.5)), None]
    assert report["max_relative_error"] == pytest.approx(1 / math.sin(1) - 1)
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert float(rows[0]["relative_error"]) == report["columns"]["relative_error"][0]
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_the_table_names_the_operation_that_loses_digits():
    assert "1 - cos(x) cancels" in run("compare", "1 - cos(x)", "--over", "x=1e-9:1").stdout


@pytest.mark.parametrize("name", ["gama", "Gamma_0"])
def test_a_value_that_a_derived_symbol_ignores_is_reported(name):
    with pytest.warns(ValidityWarning, match=f"no formula uses {name}$"):
        compare("linewidth*t", over="t", at=1, laser="two_site", values={name: 5, "R": 1})


def test_the_printed_decay_rate_follows_the_rates_that_are_set():
    def printed(**values):
        name = "printed_single_mode_coefficients.Gamma"
        result = compare(name, over="x", at=[1, 2], laser="two_site", values=values)
        return result.approximation.value.tolist()

    assert printed(gamma="x, 3*x") == [1, 2]
    assert printed(gamma="x, 3*x", mean_gamma=8) == [4, 4]


def test_sympy_symbols_of_one_name_take_one_value():
    square = sp.Symbol("x") * sp.Symbol("x", positive=True)
    assert compare(square, over="x", at=3).approximation.value[0] == 9


def test_a_saved_comparison_is_shown_as_it_was_printed(tmp_path):
    path = str(tmp_path / "comparison.npz")
    printed = run_json("compare", "x", "sin(x)", "--over", "x=0:1", "--points", "3", "--save", path)
    assert printed["max_relative_error"] == pytest.approx(1 / math.sin(1) - 1)
    assert run_json("show", path) == printed
