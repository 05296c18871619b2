"""The judge's four verdicts, on formulas whose series are known."""

import math

import pytest
import sympy as sp
from mpmath import mp

from symnoise.symbolic.evaluation import evaluate
from symnoise.symbolic.judge import Limit, judge
from symnoise.symbolic.judgement import Counterexample

x, y = sp.symbols("x y", real=True)


def test_an_identity_is_exact_whatever_is_small():
    assert judge(sp.sin(2 * x), 2 * sp.sin(x) * sp.cos(x), small=x).verdict == "exact"


@pytest.mark.parametrize(
    ("formula", "derived", "order"),
    [
        (x * y, sp.sin(x * y), 2),
        (1 + x * y, sp.exp(x * y), 2),
        (1 + x * y + x**2, sp.exp(x * y), 2),
        (sp.Matrix([1 + x, 1]), sp.Matrix([sp.exp(x), 1 + x * y]), 1),
        (1, sp.cos(x), 2),
    ],
)
def test_an_approximation_gets_its_order(formula, derived, order):
    found = judge(formula, derived, small=x)
    assert found.verdict == "asymptotic"
    assert found.convergence.parameter == "x"
    assert found.convergence.measured_order == pytest.approx(order, abs=0.02)
    assert judge(formula, derived).verdict == "wrong"


@pytest.mark.parametrize("formula", [2 * x * y, sp.Abs(x) * y, x * sp.Abs(y), x])
def test_a_wrong_limit_gets_a_counterexample_that_holds(formula):
    found = judge(formula, sp.sin(x * y), small=x)
    assert found.verdict == "wrong"
    assert not found
    example = found.counterexample
    at = {symbol: float(value) for symbol, value in example.values.items()}
    assert float(example.derived) == pytest.approx(math.sin(at[x] * at[y]))
    assert float(example.formula) == pytest.approx(float(evaluate(formula, at)))
    assert example.relative_error == pytest.approx(
        float(abs(example.formula / example.derived - 1))
    )


@pytest.mark.parametrize(("needed", "verdict"), [(2, "asymptotic"), (3, "wrong")])
def test_a_limit_may_ask_for_an_order(needed, verdict):
    limit = Limit("x", [lambda size: size], needed)
    assert judge(lambda size: size, mp.sin, small=limit).verdict == verdict


def test_the_slowest_path_gives_the_order():
    limit = Limit("x", [lambda size: size, mp.sqrt, lambda size: size**2])
    found = judge(lambda size: size, mp.sin, small=limit)
    assert found.convergence.measured_order == pytest.approx(1, abs=0.02)


def test_what_cannot_be_judged_is_never_a_pass():
    for found in (judge(sp.Function("f")(x), x, small=x), judge(x, sp.sin(x), small=y)):
        assert found.verdict == "undecided"
        assert not found


@pytest.mark.parametrize("rounding", [1e-25, -1e-25])
def test_rounding_error_does_not_choose_among_entries_that_tie(rounding):
    with mp.workdps(30):
        example = Counterexample.between({}, [mp.mpf(4) + rounding, mp.mpf(2)], [3, 3])
    assert (example.printed, example.derived) == (2, 3)
