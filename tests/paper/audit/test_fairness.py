"""Each line is judged as the paper defines its symbols, and each claim by its natural reading."""

import functools

import numpy as np
import pytest
from mpmath import mp
from scipy.integrate import solve_ivp

from symnoise.checks.auditing.verdicts import Examiner, corrected_form, printed_form
from symnoise.checks.notation.evaluation import Evaluation, Reading
from symnoise.checks.samples.derived import DerivedLaser
from symnoise.checks.samples.points import Point, Samples
from symnoise.paper.audit.entries import Auditor
from symnoise.paper.audit.run import _LINES
from symnoise.paper.printed import facts
from symnoise.paper.printed import symbols as one
from symnoise.paper.printed.conventions import FORCE_SIGN, FOURIER_SIGN, UNIT_VOLUME
from symnoise.theory import formulas, gain, projection

AUDITOR = Auditor(_LINES)
LINES = AUDITOR.examiner.lines


@functools.cache
def entry(number):
    return AUDITOR.entry(LINES[number])


def driven_amplitude(gamma, c, omega):
    """u / f of the nonlinear Eq. 6 under a weak real force f cos(omega t), by time stepping."""
    force, period = 1e-6, 2 * np.pi / omega

    def rates(time, state):
        a, depletion = state
        return [c * depletion * a + force * np.cos(omega * time), gamma * (1 - a * a - depletion)]

    times = 60 * period + period * np.arange(32) / 32
    steps = solve_ivp(rates, (0, times[-1]), [1, 0], "DOP853", times, rtol=1e-12, atol=1e-14)
    return 2 * np.mean(-np.log(steps.y[0]) * np.exp(-1j * omega * times)) / force


def test_the_truth_has_the_sign_of_a_real_force():
    expected = driven_amplitude(0.1, 5, 1.03)
    with mp.workdps(30):
        laser = DerivedLaser([mp.one], [mp.one], [mp.mpf("0.1")], [[[mp.mpc(5)]]])
        point = Point(laser, "driven", mp.mpf("1.03"))
        definitions = AUDITOR.examiner.printed_definitions(LINES["B.17b"])
        value = Evaluation(point, Reading(definitions))
        force = value(one.fR_ft, {})
        truth = complex(value(one.u_ft(one.omega), {}) / force)
        near_poles, solved = (
            value(printed_form(LINES[x].statements[0]).right, {}) / force for x in ("B.17b", "11a")
        )
    assert truth == pytest.approx(expected, rel=1e-4)
    assert complex(near_poles[0]) == pytest.approx(expected, rel=0.1)
    assert complex(solved) == pytest.approx(-expected, rel=1e-4)


@pytest.mark.parametrize("number", ["B.17a", "B.17b", "B.17c"])
def test_the_two_sign_slips_that_cancel_are_not_charged(number):
    found = entry(number)
    assert not found.own_fault and found.severity == "inherited"
    assert FORCE_SIGN.text not in found.conventions
    assert set(found.inherits) == ({"B.14", "B.4b"} if number == "B.17a" else {"B.14"})
    assert found.holds_for == (None if number == "B.17a" else "one gamma")


@pytest.mark.parametrize(
    "number", ["11a", "11b", "11c", "A.1a", "A.1b", "A.1c", "B.10", "B.11b", "B.11c"]
)
def test_the_flipped_force_is_a_convention(number):
    assert (entry(number).verdict, entry(number).conventions) == ("convention", (FORCE_SIGN.text,))
    assert all("(-f~_R" in each.text for each in entry(number).corrected)


def test_a_convention_is_written_into_a_named_quantity():
    assert "[-f~_R; 0]" in entry("B.5").corrected[0].text


@pytest.mark.parametrize("number", ["7", "17", "B.3"])
def test_the_fourier_sign_is_a_convention_and_is_charged_once(number):
    (statement,) = map(corrected_form, LINES[number].statements)
    assert FOURIER_SIGN in AUDITOR.examiner.passing(statement, {}).conventions
    assert "blue" not in LINES[number].misprint
    others = [each for each in AUDITOR.examiner.conventions if each != FOURIER_SIGN]
    assert Examiner(_LINES, others, samples=AUDITOR.examiner.samples).passing(statement, {}) is None


def test_table_1_is_held_to_the_projection(monkeypatch):
    """A fault put into the projection reaches the formula that the table is compared with."""
    derived = formulas.formula("restoring_force")
    original = projection.restoring_force
    monkeypatch.setattr(projection, "restoring_force", lambda *x, **y: 2 * original(*x, **y))
    rebuilt = getattr(gain.formulas, "__wrapped__", gain.formulas)()
    (changed,) = (each for each in rebuilt if each.name == "restoring_force")
    assert changed.steps[-1].expression != derived.steps[-1].expression
    assert entry("Table1.c").verdict == "exact"


def test_the_sideband_width_conflicts_with_equation_7_and_not_with_a31():
    with mp.workdps(30):
        point = Samples().generic((1, 1), 0)
        table, appendix = (
            Evaluation(point, Reading(AUDITOR.examiner.printed_definitions(LINES[number])))
            for number in ("Table2.Gamma_SB", "A.33")
        )
        width = table(printed_form(LINES["Table2.Gamma_SB"].statements[0]).right, {})
        w1 = appendix(LINES["A.33"].statements[0].right, {})
        assert mp.almosteq(width, w1 / 2 + appendix(one.Gamma, {}), 1e-25)
    assert "agrees with Eqs. A.31 and A.33" in LINES["Table2.Gamma_SB"].note


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("not_gaussian", "exact"),
        ("henry", "exact"),
        ("definite_root", "convention"),
        ("fdt", "convention"),
        ("fig_1", "wrong"),
        ("alpha_1", "wrong"),
    ],
)
def test_a_claim_has_its_natural_reading(name, verdict):
    assert entry(f"text.{name}").status == verdict


def test_the_root_is_granted_the_mean_that_equation_14_is():
    assert entry("text.definite_root").conventions == entry("14").conventions == (UNIT_VOLUME.text,)


def test_figure_1_is_tried_at_the_first_sidebands():
    assert (
        "relaxation frequencies Eq. 7 is 0.36 and 0.36" in entry("text.fig_1").evidence[0].summary
    )


def test_alpha_1_is_tried_at_both_signs_of_the_detuning():
    found = entry("text.alpha_1").evidence[0].summary
    assert "1.015 where alpha_0 = 1.049, and -0.988 where alpha_0 = -1.019" in found


def test_only_the_nonlinear_terms_skew_the_amplitude():
    with mp.workdps(30):
        laser = Samples().example("fig1")
        assert abs(facts.amplitude_skewness(laser, 0, 0)) < 1e-20
        assert facts._nonlinearities() == (-1, 2)


@pytest.mark.parametrize(("number", "words"), [("B.6", "without the Re"), ("B.43", "gamma_k^2")])
def test_the_misprints_in_the_sentences_are_listed(number, words):
    assert words in LINES[number].misprint
