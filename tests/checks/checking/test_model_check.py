"""Formulas against users' models. The right ones are the textbooks'."""

import csv

import numpy as np
import pytest
import sympy as sp

from symnoise._support.errors import InputError, PhysicsError, ValidityWarning
from symnoise.checks.checking.formula_map import formula_map
from symnoise.checks.checking.verdict import check
from symnoise.laser.model import Model
from tests.support import run, run_json

CLASS_B = {
    "equations": {"E": "(1 - i*alpha)*N*E + F", "N": "(P - N - (1 + 2*N)*abs(E)^2)/T"},
    "noise": {"F": "R"},
    "parameters": {"alpha": 3, "P": 1, "T": 200, "R": 1e-9},
    "field": "E",
    "complex": ["E", "F"],
    "guess": {"E": 1, "N": 0},
}
OSCILLATOR = {
    "equations": {"x": "v", "v": "-2*Gamma*v - Omega^2*x + F"},
    "noise": {"F": "D"},
    "parameters": {"Gamma": 0.1, "Omega": 2, "D": 3},
}


@pytest.fixture(scope="module")
def diode():
    return Model(**CLASS_B)


@pytest.fixture(scope="module")
def oscillator():
    return Model(**OSCILLATOR)


@pytest.fixture
def path(diode, tmp_path):
    diode.save(tmp_path / "diode.toml")
    return str(tmp_path / "diode.toml")


@pytest.mark.parametrize(
    ("quantity", "formula", "of"),
    [
        ("linewidth", "R*(1 + alpha^2)/(2*abs(E)^2)", None),
        ("relaxation_decay", r"\frac{1 + 2P}{2T}", None),
        ("relaxation_frequency", "sqrt(2*P/T - (1 + 2*P)^2/(4*T^2))", None),
        ("steady", "P", "abs(E)^2"),
    ],
)
def test_exact_formulas_of_a_laser(diode, quantity, formula, of):
    assert check(quantity, formula, laser=diode, of=of).verdict == "exact"


def test_a_density_and_a_variance(oscillator):
    density = "D/abs(Omega^2 - omega^2 + 2*i*Gamma*omega)^2"
    assert check("density", density, laser=oscillator, of="x").verdict == "exact"
    D, Gamma = sp.symbols("D Gamma")
    assert check("variance", D / (4 * Gamma), laser=oscillator, of="v").verdict == "exact"


@pytest.mark.parametrize(
    ("quantity", "formula", "small", "order"),
    [
        ("linewidth", "R/(2*P)", "\N{GREEK SMALL LETTER ALPHA}", 2),
        ("linewidth", "R*alpha^2/(2*P)", "1/alpha", 2),
        ("relaxation_frequency", "sqrt(2*P/T)", "1/T", 1),
    ],
)
def test_an_approximation_has_its_order(diode, quantity, formula, small, order):
    result = check(quantity, formula, laser=diode, small=small)
    assert (result.verdict, result.order) == ("asymptotic", pytest.approx(order, abs=0.02))


def test_a_density_holds_in_a_region_or_in_a_limit_of_its_frequency(oscillator):
    line = "D/(4*Omega^2*((abs(omega) - Omega)^2 + Gamma^2))"
    result = check("density", line, laser=oscillator, of="x", small="Gamma")
    assert dict(result.orders) == {
        "slow": None,
        "between": None,
        "resonance": pytest.approx(1, abs=0.02),
    }
    assert result.verdict == "asymptotic"
    tail = check("density", "D/omega^4", laser=oscillator, of="x", small="1/omega")
    assert tail.order == pytest.approx(2, abs=0.02)


@pytest.mark.parametrize(
    ("formula", "hint"),
    [
        ("R*(1 + alpha^2)/P", "2 times"),
        ("R*(1 + alpha^2)/(2*P)*(1 + 1e-25)", "1 + 1.0e-25 times"),
        ("R*(1 - alpha^2)/(2*P)", "Changing the sign of the term"),
        ("R/(2*P)", "--small alpha"),
    ],
)
def test_a_slip_gets_a_counterexample_and_a_hint(diode, formula, hint):
    result = check("linewidth", formula, laser=diode)
    assert result.verdict == "wrong"
    assert hint in " ".join(result.hints)
    at = result.counterexample.values
    assert result.counterexample.derived == pytest.approx(
        at["R"] * (1 + at["alpha"] ** 2) / (2 * at["P"]), rel=1e-12, abs=0
    )


def test_a_formula_that_fits_only_the_files_numbers_is_wrong_unless_they_are_set(diode):
    assert check("linewidth", "5*R/P", laser=diode).verdict == "wrong"
    held = check("linewidth", "5*R/P", laser=diode, values={"alpha": 3})
    assert (held.verdict, "only at alpha = 3" in held.scope) == ("exact", True)


def test_a_limit_in_which_the_quantity_ends_is_undecided(diode):
    result = check("relaxation_frequency", "sqrt(2*P/T)", laser=diode, small="P")
    assert (result.verdict, "0 relaxation oscillations" in result.evidence) == ("undecided", True)


def test_weak_feedback_changes_the_linewidth_at_first_order():
    equations = CLASS_B["equations"] | {"E": "(1 - i*alpha)*N*E + eta*E(t - tau) + F"}
    parameters = CLASS_B["parameters"] | {"eta": 5e-4, "tau": 150}
    model = Model(**CLASS_B | {"equations": equations, "parameters": parameters})
    result = check("linewidth", "R*(1 + alpha^2)/(2*P)", laser=model, small="eta")
    assert result.order == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("factor", ["1 + 1e-25", "1 - 1e-40"])
@pytest.mark.parametrize(
    ("quantity", "formula"),
    [("linewidth", "Gamma_0*(1+alpha_1^2)"), ("relaxation_decay", "gamma/2")],
)
def test_a_tiny_factor_in_the_papers_model_is_wrong(quantity, formula, factor):
    result = check(quantity, f"{formula}*({factor})")
    assert result.verdict == "wrong"
    assert factor.replace("1e", "1.0e") in result.hints[0]


def test_deep_cancellation_in_a_right_formula():
    one = "exp(400 + alpha_1^2)*(1 - tanh(200 + alpha_1^2/2))*(1 + exp(-400 - alpha_1^2))/2"
    assert (
        check("Gamma_0", f"R/(2*a0^2)*{one.replace('alpha_1', 'sin(alpha_1)')}").verdict == "exact"
    )


def test_the_commands(path, tmp_path):
    report = run_json("check", "linewidth", "R/(2 P)", "--laser", path, "--small", "alpha")
    assert (report["verdict"], round(report["order"])) == ("asymptotic", 2)
    assert "omega_s" in run("check", "--laser", path).stdout
    table, picture, saved = (tmp_path / name for name in ("map.csv", "map.png", "map.json"))
    report = run_json(
        *("validity", "alpha", "P", "--laser", path, "--formula", "R/(2 P)", "--points", 3),
        *("--set", "alpha=0:2", "--csv", table, "--plot", picture, "--save", saved),
    )
    assert report["relative_error"] == [pytest.approx([0, 0.5, 0.8], abs=1e-12)] * 3
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert [float(rows[5][name]) for name in ("alpha", "P", "relative_error")] == pytest.approx(
        [2, 1, 0.8]
    )
    assert picture.read_bytes().startswith(b"\x89PNG")
    assert run_json("show", saved) == report


def test_a_map_is_blank_below_threshold(diode):
    with pytest.warns(ValidityWarning, match="2 points are left blank"):
        found = formula_map(
            "linewidth", "R/(2*P)", laser=diode, over="P", values={"P": (-0.4, 1.1)}, points=6
        )
    assert found.relative_error == pytest.approx([np.nan] * 2 + [0.9] * 4, nan_ok=True)
    assert len(found.plot().axes) == 2


def test_a_map_of_a_density(oscillator):
    options = {"laser": oscillator, "of": "x", "points": 4}
    found = formula_map("density", "D/omega^4", over=["omega", "Gamma"], **options)
    omega, Gamma = np.meshgrid(*found.axes.values())
    true = 3 / ((4 - omega**2) ** 2 + 4 * Gamma**2 * omega**2)
    assert found.relative_error == pytest.approx(abs(3 / omega**4 / true - 1))
    halved = "D/((Omega^2 - omega^2)^2 + 2*Gamma^2*omega^2)"
    worst = formula_map("density", halved, over="Gamma", values={"Gamma": (1e-4, 1e-2)}, **options)
    assert worst.relative_error == pytest.approx(1, rel=1e-3)


def test_parameters_are_set_in_their_own_units():
    model = Model({"x": "-x/tau + F"}, {"F": "2/tau"}, {"tau": "2 ns"})
    options = {"laser": model, "of": "x", "values": {"tau": (1, 3), "omega": 0}, "points": 2}
    found = formula_map("density", "tau", over="tau", **options)
    assert (found.units["tau"], found.reference.tolist()) == (
        "ns",
        pytest.approx([2e-9, 6e-9], rel=1e-12, abs=0),
    )


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["check", "R_uu", "R"], "a model has no quantity"),
        (["check", "variance", "R"], "needs --of"),
        (["check", "linewidth", "R", "--of", "N"], "takes no --of"),
        (["check", "linewidth", "Q"], "not a symbol"),
        (["check", "linewidth", "R", "--small", "damping"], "choose from alpha"),
        (["check", "linewidth", "R", "--set", "Q=1"], "no parameter Q"),
        (["check", "linewidth", "R", "--set", "P=1:2"], "one finite value"),
        (["validity", "P"], "needs --formula"),
        (["validity", "P", "P", "--formula", "R"], "two different"),
        (["validity", "P", "--formula", "R", "--set", "P=2:1"], "must rise"),
    ],
)
def test_bad_requests_are_refused(path, arguments, reason):
    result = run(*arguments, "--laser", path)
    assert (result.exit_code, reason in result.stderr) == (2, True)


def test_what_is_no_model_or_has_no_answer(diode):
    with pytest.raises(InputError, match=r"not a \[model\]"):
        check("linewidth", "R", laser="fig1")
    with pytest.raises(PhysicsError, match="unstable"):
        check("variance", "1", laser=Model({"x": "x + F"}, {"F": 1}), of="x")
    with pytest.raises(PhysicsError, match="relaxation oscillations"):
        check("relaxation_decay", "1", laser=diode, pole=1)


def test_a_parameter_named_omega_F_is_not_taken_for_the_frequency():
    model = Model({"x": "-omega_F*x + F"}, {"F": 2}, {"omega_F": 3})
    found = check("density", "2/(omega^2 + omega_F^2)", laser=model, of="x")
    assert found.verdict == "exact"
