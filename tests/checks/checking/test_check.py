"""The formulas here are typed from the physics, not taken from the derivation."""

import json

import numpy as np
import pytest
import sympy as sp

from symnoise import load_result
from symnoise._generated import noise
from symnoise._support.errors import InputError
from symnoise.checks.checking.quantities import QUANTITIES
from symnoise.checks.checking.verdict import check
from tests.support import run, run_json

K, L = "sum(A*gamma/(gamma + i*omega))", "sum(B*gamma/(gamma + i*omega))"
RESONANCE = f"abs(i*omega + {K})^2"
W = "sqrt(A*gamma - gamma^2/4)"
DETERMINANT = "(A_00 A_11 - A_01 A_10)"
FROM_0, FROM_1 = "(B_00 A_11 - B_01 A_10)", "(B_01 A_00 - B_00 A_01)"
OTHER_0, OTHER_1 = "(B_10 A_11 - B_11 A_10)", "(B_11 A_00 - B_10 A_01)"

EXACT = {
    "Gamma_0": "R/(2 a0^2)",
    "linewidth": r"\frac{R}{2a_0^2}\left[1 + (\frac{\int dx\,B(x)}{\int dx\,A(x)})^2\right]",
    "alpha_1": "sum(Im(c))/sum(Re(c))",
    "alpha_2": "sum(B*gamma)/Omega^2",
    "alpha_3": r"\frac{\sum_k B_k\gamma_k^2}{\sum_j A_j\gamma_j^2}",
    "Omega": "a0*sqrt(2*integral(re(c)*gamma))",
    "Gamma": "sum(A*gamma^2)/(2*sum(A*gamma))",
    "Gamma_SB": "Gamma + Gamma_0*(1 + alpha_1^2)/2",
    "relaxation_frequency": W,
    "relaxation_decay": "gamma/2",
    "R_uu": f"Gamma_0/{RESONANCE}",
    "R_phiphi": f"Gamma_0/omega^2*(1 + abs({L})^2/{RESONANCE})",
    "R_phiu": f"Gamma_0*{L}/(i*omega*{RESONANCE})",
    "u_variance": "Gamma_0*(A + gamma)/(2*A*gamma)",
    "intensity_autocorrelation": f"Gamma_0*((1/gamma + 1/A)*(1 + exp(-gamma*t/2)*cos({W}*t))"
    f" + (gamma/A - 1)/(2*{W})*exp(-gamma*t/2)*sin({W}*t))",
    "two_mode_linewidth": f"R_0/(2 a0_0^2)*(1 + ({FROM_0}/{DETERMINANT})^2)"
    f" + R_1/(2 a0_1^2)*({FROM_1}/{DETERMINANT})^2",
    "beat_linewidth": f"R_0/(2 a0_0^2)*(1 + (({FROM_0} - {OTHER_0})/{DETERMINANT})^2)"
    f" + R_1/(2 a0_1^2)*(1 + (({FROM_1} - {OTHER_1})/{DETERMINANT})^2)",
}
RINGING = "exp(-Gamma*t)*cos(Omega*t)"
PHASE_VARIANCE = f"linewidth*t + Gamma_0*alpha_2^2/(2*Gamma)*(1 - {RINGING})"
CROSS_TERM = "Gamma_0*alpha_3/Omega*exp(-Gamma*t)*sin(Omega*t)"
# To first order in the noise the field fluctuates as -u + i phi, here at the frequency -detuning.
WEAK_NOISE = f"Gamma_0*(1 + abs({L} - omega)^2/{RESONANCE})/(omega^2 + linewidth^2/4)"


@pytest.mark.parametrize("quantity", EXACT)
def test_a_right_formula_is_exact_and_one_part_in_1e12_is_not(quantity):
    assert check(quantity, EXACT[quantity]).verdict == "exact"
    if "\\" not in EXACT[quantity]:
        nearly = check(quantity, f"1.000000000001*({EXACT[quantity]})")
        assert nearly.verdict == "wrong"


def test_the_evidence_says_whether_it_is_a_proof():
    assert "symbolic proof" in check("R_uu", EXACT["R_uu"]).evidence
    assert "24 seeded points" in check("u_variance", EXACT["u_variance"]).evidence


def test_every_quantity_is_tried_here():
    assert {each.name for each in QUANTITIES} - set(EXACT) == {
        "phase_variance",
        "cross_term",
        "spectrum",
        "maxwell_decay",  # in tests/theory/test_decay.py
    }


@pytest.mark.parametrize(
    ("quantity", "formula", "options", "order"),
    [
        ("relaxation_frequency", "Omega", {}, 2),
        ("relaxation_frequency", "Omega - Gamma^2/(2 Omega)", {"uniform": True}, 4),
        ("R_uu", "Gamma_0/(4 (abs(omega) - Omega)^2 + 4 Gamma^2)", {}, 1),
        ("phase_variance", PHASE_VARIANCE, {"uniform": True}, 1),
        ("phase_variance", "linewidth*t", {"small": "1/t"}, 1),
        ("phase_variance", "Gamma_0*t", {"small": "t"}, 1),
        ("cross_term", CROSS_TERM, {}, 1),
        ("linewidth", "Gamma_0", {"small": "alpha"}, 2),
        ("two_mode_linewidth", "R_0/(2 a0_0^2)*(1 + (B_00/A_00)^2)", {"small": "coupling"}, 2),
        ("spectrum", WEAK_NOISE.replace("omega", "(-detuning)"), {}, 1),
    ],
)
def test_an_approximation_has_its_order(quantity, formula, options, order):
    result = check(quantity, formula, **options)
    assert result.verdict == "asymptotic"
    assert result.order == pytest.approx(order, abs=0.02)


@pytest.mark.parametrize(
    ("quantity", "formula", "hint"),
    [
        ("linewidth", "R/a0^2*(1 + alpha_1^2)", "it is 2 times"),
        ("linewidth", "Gamma_0*(1 + alpha_1^2)/(2*pi)", "it is 1/(2*pi) times"),
        ("alpha_1", "-sum(B)/sum(A)", "has the wrong sign"),
        ("linewidth", "Gamma_0*(1 - alpha_1^2)", "sign of the term -alpha_1^2"),
        ("Gamma_SB", "Gamma + linewidth", "Halving linewidth"),
        ("relaxation_decay", "2*Gamma", "In the limit, it is off by a constant factor: it is 2"),
        ("cross_term", f"-{CROSS_TERM}", "In the limit, it has the wrong sign"),
        ("intensity_autocorrelation", f"Gamma_0/(2 Gamma)*(1 - {RINGING})", "sign of the term"),
        ("Gamma", "mean(gamma)/2", "--small spread"),
        ("phase_variance", PHASE_VARIANCE, "--near period"),
    ],
)
def test_a_wrong_formula_gets_a_hint(quantity, formula, hint):
    result = check(quantity, formula)
    assert (result.verdict, bool(result)) == ("wrong", False)
    assert hint in result.hints[0]


def test_the_other_fourier_convention_is_pointed_out():
    result = check("R_phiu", f"conj({EXACT['R_phiu']})")
    assert result.verdict != "exact"
    assert "conjugate" in result.hints[0]


def test_a_spectrum_with_red_and_blue_swapped_is_pointed_out():
    result = check("spectrum", WEAK_NOISE.replace("omega", "detuning"))
    assert result.small == ("damping", "noise")
    assert "Changing the sign of detuning" in result.hints[0]


def test_a_formula_that_is_right_for_one_sign_is_wrong():
    assert check("alpha_1", "abs(sum(B))/sum(A)").verdict == "wrong"


def test_the_counterexample_can_be_reproduced_in_doubles():
    example = check("Gamma", "mean(gamma)/2").counterexample
    laser = [example.values[name] for name in ("a0", "R", "gamma", "c")]
    assert example.derived == pytest.approx(noise.single_mode_coefficients(*laser)[2], rel=1e-12)
    assert example.formula == pytest.approx(np.mean(laser[2]) / 2, rel=1e-12)
    assert example.relative_error > 0.05


def test_a_bare_site_symbol_narrows_the_verdict_and_says_so():
    assert "uniform medium only" in check("alpha_1", "B/A").scope
    assert "share one gamma" in check("Omega", "sqrt(gamma*sum(A))").scope
    assert check("alpha_1", "mean(B/A)").verdict == "wrong"


def test_what_cannot_be_evaluated_does_not_pass():
    assert check("linewidth", "1/(Gamma_SB - Gamma - Gamma_0*(1 + alpha_1^2)/2)").passed is False
    assert check("linewidth", sp.Function("f")(sp.Symbol("R"))).verdict == "undecided"


def test_a_sympy_expression_is_matched_by_name():
    R, a_0 = sp.symbols("R a_0")
    assert check("Gamma_0", 0.5 * R / a_0**2).verdict == "exact"


@pytest.mark.parametrize(
    ("quantity", "formula", "options", "reason"),
    [
        ("linewith", "R", {}, "did you mean linewidth"),
        ("linewidth", "linewidth", {}, "not a symbol here"),
        ("linewidth", "R*t", {}, "t is not a symbol here"),
        ("linewidth", sp.Symbol("alpha"), {}, "did you mean alpha_"),
        ("linewidth", None, {}, "must be text"),
        ("linewidth", "B/sum(A)", {}, "inside a sum"),
        ("linewidth", "R", {"small": "t"}, "choose from damping"),
        ("linewidth", "R", {"near": "line"}, "it has none"),
        ("cross_term", "t", {"small": "t,1/t"}, "both small and large"),
    ],
)
def test_bad_requests_are_refused(quantity, formula, options, reason):
    with pytest.raises(InputError, match=reason):
        check(quantity, formula, **options)


def test_the_command_lists_quantities_and_their_symbols():
    assert all(each.name in run("check").stdout for each in QUANTITIES)
    (listed,) = run_json("check", "R_uu")["quantities"]
    assert "omega" in listed["symbols"]
    assert "detuning" not in run("check", "R_uu").stdout


def test_the_commands_exit_status_and_json():
    assert run_json("check", "alpha_1", "B/A")["verdict"] == "exact"
    assert run("check", "alpha_1", "9**9**9").exit_code == 2
    assert "Counterexample" in run("check", "alpha_1", "-B/A").stdout
    wrong = run("check", "alpha_1", "-B/A", "--json")
    example = json.loads(wrong.stdout)["counterexample"]
    c = example["values"]["c"]
    assert wrong.exit_code == 1
    assert example["derived"] == pytest.approx(c["imag"] / c["real"])


def test_an_error_that_depends_on_the_damping_is_not_called_a_constant_factor():
    result = check("relaxation_frequency", "Omega", small="alpha")
    assert result.verdict == "wrong"
    assert not any("constant factor" in hint for hint in result.hints)
    assert any("--small damping" in hint for hint in result.hints)


def test_a_saved_check_loads_whole(tmp_path):
    assert run("check", "alpha_1", "-B/A", "--save", tmp_path / "check.json").exit_code == 1
    assert load_result(tmp_path / "check.json") == check("alpha_1", "-B/A")
