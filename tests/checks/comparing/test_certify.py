"""True values, peaks between the points, and certified bounds, against independent values."""

import math

import numpy as np
import pytest
from mpmath import mp
from scipy import special

from symnoise._support.errors import InputError, ValidityWarning
from symnoise.checks.comparing.sweep import compare
from tests.benchmarks.certify import CASES, certified, sollya
from tests.support import run, run_json

pytestmark = pytest.mark.filterwarnings("ignore:.*has no certain value")


def certificate(approximation, reference, first, last, **options):
    at = [first, (first + last) / 2.1, last]
    return compare(
        approximation, reference, over="x", at=at, certify=True, refine=False, **options
    ).certificate


@pytest.mark.parametrize(
    ("formula", "true"),
    [
        ("exp(x^2)*(1-erf(x))", special.erfcx),
        ("exp(40*x)*(1-tanh(20*x))", lambda _: 2),
        ("exp(30*x)*log(1 + exp(-30*x))", lambda _: 1),
        ("(exp(30*x) + x) - exp(30*x)", lambda x: x),
    ],
)
def test_deep_cancellation_gives_the_true_value(formula, true):
    at = np.array([1, 45, 60, 100.0])
    assert compare(formula, over="x", at=at).approximation.value == pytest.approx(true(at))


def test_the_asymptote_of_the_error_function():
    report = run_json(
        "compare", "1/(x*sqrt(pi))", "exp(x^2)*(1-erf(x))", "--over", "x=1:100", "--points", 9
    )
    assert report["columns"]["reference"][-1] == pytest.approx(0.0056416138, rel=1e-8)
    assert report["orders"][1] == pytest.approx(-2, abs=0.01)


@pytest.mark.parametrize(
    ("approximation", "reference", "largest"),
    [
        ("1/((1.03^2 - x^2)^2 + 2e-4*x^2)", "1/((1.03^2 - x^2)^2 + 4e-4*x^2)", 1),
        ("1/((x - 1.234)^2 + 1e-14)", "1/((x - 1.234)^2 + 4e-14)", 3),
        ("1 + x/100 + exp(-1e12*(x - 1.234)^2)", "1", 1.01234),
        ("1 + 1/(1 + 1e8*(x - 1.234)^2)", r"\int_0^\infty x e^{-x y} dy", 1),
    ],
)
def test_a_peak_between_the_points_is_found(approximation, reference, largest):
    at = np.linspace(0.1, 3, 12)
    result = compare(approximation, reference, over="x", at=at)
    assert result.max_relative_error == pytest.approx(largest, rel=1e-4)
    assert result.relative_error.max() < largest / 2
    assert not result.peaks.poles
    top = result.peaks.at[result.peaks.relative_error.argmax()]
    assert not any(first <= top <= last for first, last in result.valid_ranges)


def test_a_pole_of_the_error_is_named_and_a_jump_is_not():
    result = compare("1 - x^2/2", "cos(x)", over="x", at=np.linspace(0, 3, 11))
    assert result.peaks.poles == pytest.approx([math.pi / 2])
    assert "without limit near x = 1.571" in str(result)
    jump = compare("1 + x*Heaviside(1.234 - x)", "1", over="x", at=np.linspace(0, 3, 11))
    assert (jump.max_relative_error, jump.peaks.poles) == (pytest.approx(1.234, rel=1e-4), ())


@pytest.mark.parametrize("name", ["\N{GREEK SMALL LETTER ALPHA}", "alpha", r"\alpha"])
def test_a_symbol_may_be_named_as_it_is_written(name):
    formulas = [x.replace("x", "\N{GREEK SMALL LETTER ALPHA}") for x in ("ω₀*x^2/2", "1-cos(x)")]
    report = run_json("compare", *formulas, "--over", f"{name}=0.1:1", "--set", "ω₀=1")
    assert report["max_relative_error"] == pytest.approx(0.5 / (1 - math.cos(1)) - 1)


def test_an_undefined_complex_value_has_no_parts():
    report = run_json("compare", "exp(i*x)/x", "--over", "x=-1:1", "--points", 3)
    assert [report["columns"][f"formula_{part}"][1] for part in ("real", "imag")] == [None, None]


def test_sums_and_integrals_and_what_is_not_proved():
    result = compare(
        "pi*exp(-x)", r"\int_{-\infty}^\infty \frac{\cos(x y)}{1+y^2} dy", over="x", at=2
    )
    assert result.relative_error[0] == 0
    with pytest.warns(ValidityWarning, match="not proved"):
        result = compare("exp(x)", r"\sum_{n=0}^\infty \frac{x^n}{n!}", over="x", at=2)
    assert result.relative_error[0] == 0


@pytest.mark.parametrize(
    ("approximation", "reference", "first", "last", "largest"),
    [
        ("x", "sin(x)", -1, 1, lambda: 1 / mp.sin(1) - 1),
        ("x^2/2", "1 - cos(x)", 1e-9, 1, lambda: 0.5 / (1 - mp.cos(1)) - 1),
        ("x/3", "coth(x) - 1/x", -0.5, 1, lambda: 1 / (mp.coth(1) - 1) / 3 - 1),
        (
            "4*x*(pi - x)/pi^2",
            "sin(x)",
            0,
            3.25,
            lambda: 13 * (mp.pi - 3.25) / mp.pi**2 / mp.sin(3.25) - 1,
        ),
        ("2", "sin(x - 0.1)/(x - 0.1) + 2", -1, 1, lambda: mp.mpf(1) / 3),
        ("sqrt(x)", "sqrt(sin(x))", 0, 1, lambda: mp.sin(1) ** -0.5 - 1),
        ("abs(x)", "abs(tan(x))", -1, 0.5, lambda: 1 - 1 / mp.tan(1)),
        ("x/2", "besselj(1, x)", -1, 1, lambda: 0.5 / mp.besselj(1, 1) - 1),
        ("min(x, 1)", "tanh(x)", 0, 5, lambda: 1 / mp.tanh(1) - 1),
        ("max(1, 1 - 1/x)*x", "x + x^2", 0, 1, lambda: 0.5),
        ("1 + i*x", "exp(i*x)", 0, 1, lambda: abs(1 + 1j - mp.expj(1))),
        ("1 + exp(-1e12*(x - 0.3)^2)", "1", 0, 1, lambda: 1),
        ("2*x^2 - 4", "x^2 - 2", 0, 3, lambda: 1),
    ],
)
def test_bounds_hold_the_largest_error(approximation, reference, first, last, largest):
    bounds = certificate(approximation, reference, first, last).relative
    with mp.workdps(40):
        assert bounds.lower <= largest() <= bounds.upper <= bounds.lower * 1.0002
    assert not bounds.problem


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_bounds_agree_with_sollya(case):
    (lower, upper), (least, most) = certified(case), sollya(case)[0]
    assert max(lower, least) <= min(upper, most)
    assert upper < 1.01 * least
    assert lower > 0.99 * most


def test_a_named_formula_is_certified_for_a_laser():
    options = {"over": "omega", "laser": "two_site"}
    pair = (
        "Gamma_0*omega^2/((omega^2 - Omega^2)^2 + 4*Gamma^2*omega^2)",
        "single_mode_densities.R_uu",
    )
    bounds = compare(*pair, at=[0.05, 0.3], certify=True, **options).certificate.relative
    sampled = compare(*pair, at=bounds.at, **options).relative_error[0]
    assert bounds.lower == pytest.approx(sampled)
    assert bounds.upper < 1.001 * sampled


def test_what_cannot_be_certified_is_said():
    found = certificate("1 - x^2/2", "cos(x)", 0, 2)
    assert (found.relative.lower, found.relative.at) == (math.inf, pytest.approx(math.pi / 2))
    assert found.absolute.lower <= 1 + math.cos(2) <= found.absolute.upper
    found = certificate("1", "x - cos(x)", 0, 2)
    assert not found.relative.certified
    assert "near x = 0.7390851" in found.relative.problem
    result = run(
        "compare", "x", r"\int_0^x e^{-y^2} dy", "--over", "x=1:2", "--points", 2, "--certify"
    )
    assert result.exit_code == 1
    assert "could not be certified" in result.stdout
    with pytest.raises(InputError, match="two formulas"):
        compare("x", over="x", at=[1, 2], certify=True)


def test_equal_formulas_get_a_tiny_bound():
    assert certificate("sin(2*x)", "2*sin(x)*cos(x)", 0, 0.05).relative.upper <= 1e-40


def test_a_certificate_and_peaks_are_saved(tmp_path):
    path = tmp_path / "comparison.json"
    printed = run_json(
        "compare", "x", "sin(x)", "--over", "x=0:4", "--points", 7, "--certify", "--save", path
    )
    assert printed["certificate"]["absolute"]["certified"]
    assert not printed["certificate"]["relative"]["certified"]
    assert run_json("show", path) == printed
