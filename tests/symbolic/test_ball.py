"""Balls hold the true values, which come from mpmath or from closed forms."""

import pytest
import sympy as sp
from flint import ctx
from mpmath import mp

from symnoise.symbolic.ball.evaluation import enclose, narrow
from symnoise.symbolic.ball.functions import FUNCTIONS
from symnoise.symbolic.ball.numbers import to_number
from symnoise.symbolic.judge import judge

x, y = sp.symbols("x y", real=True)
a, b, D = sp.symbols("a b D", positive=True)
n = sp.Symbol("n", integer=True, nonnegative=True)
oo, pi, exp, sqrt, Integral = sp.oo, sp.pi, sp.exp, sp.sqrt, sp.Integral
TINY = sp.Rational(1, 10**9)


def find(expression, point=None):
    found = narrow(lambda: enclose(expression, point or {}), 100)
    with mp.workdps(40):
        return to_number(found.entries[0]), found.caveats


def assert_close(value, expected):
    with mp.workdps(40):
        expected = sp.N(expected, 40)._to_mpmath(140)
        assert abs(value - expected) <= 1e-28 * abs(expected)


ONE = [name for name in FUNCTIONS if 1 in getattr(getattr(sp, name, None), "nargs", ())]
TWO = [name for name in FUNCTIONS if getattr(getattr(sp, name, None), "nargs", ()) == {2}]
REAL_ONLY = {"floor", "ceiling", "erfinv", "Max", "Min", "Heaviside", "atan2", "Mod"}


@pytest.mark.parametrize("name", sorted({*ONE, *TWO} - {"erfinv", "factorial2", "DiracDelta"}))
def test_functions_agree_with_sympy_on_and_off_their_cuts(name):
    arguments = [sp.Rational(3, 8), sp.Rational(-21, 8), sp.Rational(21, 8)]
    if name not in REAL_ONLY:
        arguments += [1 + 5 * sp.I / 4, -3 - sp.I / 2]
    for z in arguments:
        given = [z] if name in ONE else [sp.Integer(2), z]
        symbols = sp.symbols(f"z:{len(given)}")
        function = getattr(sp, name)
        value, _ = find(function(*symbols), dict(zip(symbols, given, strict=True)))
        expected = function(*given)
        assert_close(value, sp.expand_func(expected) if name in ("jn", "yn") else expected)


PROVED = [
    (Integral(exp(-(x**2)), (x, -oo, oo)), sqrt(pi)),
    (Integral(exp(-(((x - 1000) / TINY) ** 2)), (x, -oo, oo)), sqrt(pi) * TINY),
    (Integral(exp(-x) + exp(-((x - 10**6) ** 2)), (x, 0, oo)), 1 + sqrt(pi)),
    (Integral(TINY / ((x - 3) ** 2 + TINY**2), (x, -oo, oo)), pi),
    (Integral(1 / sp.expand((x**2 - 1) ** 2 + 4 * TINY**2 * x**2), (x, 0, oo)), pi / 4 / TINY),
    (Integral(sp.cos(3 * x) / (1 + x**2), (x, -oo, oo)), pi * exp(-3)),
    (Integral(exp(-2 * sp.I * x) / (1 + x**2), (x, -oo, oo)), pi * exp(-2)),
    (Integral(sp.sin(x) / x, (x, 0, oo)), pi / 2),
    (Integral(sp.sin(x - 2) ** 2 / (x - 2) ** 2, (x, -oo, oo)), pi),
    (Integral(x**3 / (exp(x) - 1), (x, 0, oo)), pi**4 / 15),
    (Integral(1 / sp.cosh(x) ** 2, (x, -oo, oo)), 2),
    (Integral(exp(-abs(x)) * sp.cos(x), (x, -oo, oo)), 1),
    (Integral(1 / sqrt(1 - x**2), (x, -1, 1)), pi),
    (Integral(sqrt(1 - x**2), (x, 1, -1)), -pi / 2),
    (Integral(exp(-x) / sqrt(x), (x, 0, oo)), sqrt(pi)),
    (Integral((1 + x) ** sp.Rational(-11, 10), (x, 0, oo)), 10),
    (Integral(abs(sp.sin(x)), (x, 0, 2 * pi)), 4),
    (Integral(sp.Piecewise((x, x < 1), (2, True)), (x, 0, 3)), sp.Rational(9, 2)),
    (Integral(sp.Max(x, 1 - x), (x, 0, 1)), sp.Rational(3, 4)),
    (Integral(sp.besselj(0, x) * exp(-x), (x, 0, oo)), 1 / sqrt(2)),
    (Integral(sp.re(1 / (1 + sp.I * x)), (x, 0, oo)), pi / 2),
    (sp.Limit((1 - sp.cos(x)) / x**2, x, 0, "+-"), sp.S.Half),
    (sp.Limit(sp.sin(x) / (x - pi), x, pi), -1),
    (sp.Limit(sqrt(x**2 + x) - x, x, oo), sp.S.Half),
    (sp.Limit((1 + 1 / x) ** x, x, oo), sp.E),
    (sp.Subs(sp.Derivative(abs(x) ** 3, x, 2), x, -2), 12),
    (Integral(x * y, (y, 0, x), (x, 0, 2)), 2),
    (Integral(exp(-(x**2) - y**2), (y, 0, oo), (x, 0, oo)), pi / 4),
    (sp.factorial2(7, evaluate=False) / sp.factorial2(6, evaluate=False), sp.Rational(105, 48)),
    (sp.Sum(n**2, (n, 1, 10)), 385),
    (exp(10**4) * (1 - sp.erf(100)), exp(10**4) * sp.erfc(100)),
]
ESTIMATED = [
    (Integral(sp.log(x), (x, 0, 1)), -1),
    (Integral(exp(-sqrt(x)), (x, 0, oo)), 2),
    (sp.Limit(x**x, x, 0), 1),
    (sp.Limit(sp.tanh(x), x, oo), 1),
    (sp.Sum(1 / n**2, (n, 1, oo)), pi**2 / 6),
    (sp.Sum((-1) ** n / (n + 1), (n, 0, oo)), sp.log(2)),
    (sp.Sum(500**n / sp.factorial(n), (n, 0, oo)), exp(500)),
    (sp.Sum(sp.besselj(y, 3) ** 2, (y, -oo, oo)), 1),
]


@pytest.mark.parametrize(("expression", "expected"), PROVED + ESTIMATED, ids=str)
def test_calculus_is_right_and_says_what_it_estimated(expression, expected):
    value, caveats = find(expression)
    assert_close(value, expected)
    assert bool(caveats) == ((expression, expected) in ESTIMATED)


@pytest.mark.parametrize(
    "expression",
    [
        Integral(1 / x, (x, 1, oo)),
        Integral(1 / x, (x, -1, 2)),
        Integral(1 / (x**2 - 2), (x, 0, 2)),
        Integral(sp.cos(x), (x, 0, oo)),
        sp.Sum(1 / n, (n, 1, oo)),
        sp.Sum((-1) ** n, (n, 0, oo)),
        sp.Sum(2**n, (n, 0, oo)),
        sp.Limit(abs(x) / x, x, 0, "+-"),
        sp.Limit(sp.sin(pi / x), x, 0),
        sp.Limit(1 / x**2, x, 0),
        sp.Limit(sp.log(x), x, 0),
    ],
    ids=str,
)
def test_what_diverges_has_no_value(expression):
    with pytest.raises(ArithmeticError):
        find(expression)


def test_the_variance_of_a_damped_oscillator():
    density = D / abs(a**2 - x**2 + 2 * sp.I * b * x) ** 2
    variance = Integral(density / (2 * pi), (x, -oo, oo))
    assert judge(variance, D / (4 * b * a**2)).evidence.endswith("24 seeded points")
    assert judge(variance, D / (2 * b * a**2)).verdict == "wrong"


def test_an_integral_that_vanishes():
    assert judge(Integral(x * exp(-a * x**2), (x, -oo, oo)), 0, points=3).verdict == "exact"


def test_the_judge_sees_through_deep_cancellation():
    scaled = exp((a + 40) ** 2) * (1 - sp.erf(a + 40))
    assert judge(scaled, 0).verdict == "wrong"
    assert judge(scaled, exp((a + 40) ** 2) * sp.erfc(a + 40), points=4, decades=1)


def test_the_judge_names_an_estimate():
    found = judge(sp.Sum(a**n / sp.factorial(n), (n, 0, oo)), exp(a), points=4)
    assert (found.verdict, "estimated" in found.evidence) == ("exact", True)


@pytest.mark.parametrize("digits", [25, 60])
def test_a_tiny_constant_factor_is_wrong_in_any_limit(digits):
    assert judge(x * (1 + sp.Rational(1, 10**digits)), x, small=x).verdict == "wrong"


def test_flint_is_left_as_it_was_found():
    before = ctx.prec, ctx.cap
    find(Integral(1 / (1 + x**2), (x, 0, oo)))
    assert (ctx.prec, ctx.cap) == before
