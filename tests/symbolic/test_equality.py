import math

import pytest
import sympy as sp
from mpmath import mp

from symnoise.symbolic.equality import PROVED, decide_equality
from symnoise.symbolic.evaluation import evaluate
from symnoise.symbolic.order import measure_order
from symnoise.symbolic.proof import proves_zero
from symnoise.symbolic.sampling import OutsideDomain, draw_complex, draw_positive

x, y = sp.symbols("x y", real=True)
p, q = sp.symbols("p q", positive=True)
z, w = sp.symbols("z w")
n = sp.Symbol("n", integer=True, positive=True)
k = sp.Symbol("k", integer=True)
A, B = sp.MatrixSymbol("A", n, n), sp.MatrixSymbol("B", n, n)
v = sp.IndexedBase("v", (n,), positive=True)


def total(term):
    return sp.Sum(term, (k, 0, n - 1))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ((z**2 - w**2) / (z - w), z + w),
        (sp.sin(z) ** 2 + sp.cos(z) ** 2, 1),
        (1 - sp.tanh(p), 2 / (sp.exp(2 * p) + 1)),
        (1 / (sp.sqrt(p + 1) + sp.sqrt(p)), sp.sqrt(p + 1) - sp.sqrt(p)),
        (0.1 * x + 0.2 * y, (x + 2 * y) / 10),
        ((A * B).T, B.T * A.T),
        (sp.Matrix([[x * (y + 1), 0]]), sp.Matrix([[x * y + x, 0]])),
    ],
)
def test_identities_are_proved(left, right):
    assert decide_equality(left, right) == PROVED


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (sp.atan(p) + sp.atan(1 / p), sp.pi / 2),
        (sp.atan(p) + sp.atan(1 / p) - sp.pi / 2, 0),
        (sp.sqrt(p + q + 2 * sp.sqrt(p * q)), sp.sqrt(p) + sp.sqrt(q)),
        (A.I - (A + B).I, A.I * B * (A + B).I),
        (total((v[k] + 1) ** 2), total(v[k] ** 2) + 2 * total(v[k]) + n),
        (
            (x + y + z + w + p) ** 40,
            (x + y + z + w + p) ** 39 * (x + y + z + w + p + 1) - (x + y + z + w + p) ** 39,
        ),
    ],
)
def test_identities_without_a_cheap_proof_agree_numerically(left, right):
    decision = decide_equality(left, right)
    assert (decision.verdict, decision.evidence[-16:]) == ("exact", "24 seeded points")


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (sp.sqrt(x**2), x),
        (sp.sqrt(z * w), sp.sqrt(z) * sp.sqrt(w)),
        (sp.conjugate(z), z),
        (x * (1 + sp.Rational(1, 10**40)), x),
        (sp.Rational(1, 10**200) * x, 0),
        (sp.Min(p, 50), p),
        (A * B, B * A),
        (A.T, A),
        (total(v[k]) ** 2, total(v[k] ** 2)),
        (sp.Matrix([10**60 * x, y]), sp.Matrix([10**60 * x, -y])),
    ],
)
def test_a_difference_gets_a_counterexample_that_holds(left, right):
    decision = decide_equality(left, right)
    assert decision.verdict == "wrong"
    assert not decision
    with mp.workdps(100):
        point = decision.counterexample.values
        assert evaluate(left, point) != evaluate(sp.sympify(right), point)


def test_what_cannot_be_evaluated_is_never_a_pass():
    f = sp.Function("f")
    assert decide_equality(f(x), f(y)).verdict == "undecided"
    assert decide_equality(sp.zoo * x, sp.zoo * x).verdict == "undecided"
    assert decide_equality(sp.exp(sp.exp(sp.exp(p + 20))), p).verdict == "undecided"


def test_functions_are_compared_at_the_samplers_points():
    def matrix(rng, spread):
        return mp.matrix([[draw_complex(rng, spread) for _ in range(3)] for _ in range(3)])

    assert decide_equality(lambda m: m * m**-1, lambda m: mp.eye(3), sample=matrix)
    assert decide_equality(lambda m: m * m.T, lambda m: m.T * m, sample=matrix).verdict == "wrong"


def test_a_function_that_is_undefined_or_always_refuses_is_undecided():
    def refuses(_):
        raise OutsideDomain

    def half_defined(value):
        return value if value > 1 else mp.nan

    for side in (refuses, half_defined):
        assert decide_equality(side, lambda a: a, sample=draw_positive).verdict == "undecided"


def test_rounding_error_that_is_still_large_is_not_agreement():
    def drowned(value):
        large = mp.exp(3000 + value)
        return (mp.sqrt(large) ** 2 - large) + (mp.cbrt(large) ** 3 - large) + 1

    assert not decide_equality(drowned, lambda _: 2, sample=draw_positive, points=4)


def test_double_precision_does_not_pass_for_exact():
    assert not decide_equality(math.sqrt, mp.sqrt, sample=draw_positive)


def test_the_working_precision_is_left_alone():
    before = mp.prec
    decide_equality(sp.sqrt(x**2), x)
    assert mp.prec == before


def test_a_proof_gives_up_before_a_huge_expansion():
    assert not proves_zero((x + y + z + 1) ** 10**6 - 1)
    assert not proves_zero((x + y + z + 1) ** (n + 10**6) - 1)


def test_evaluation_keeps_every_digit_of_floats_and_integers():
    with mp.workdps(50):
        assert abs(evaluate(0.1 * x / y, {x: 1, y: 3}) * 30 - 1) < 1e-48


@pytest.mark.parametrize(
    ("approximation", "order"),
    [
        (lambda e: 1 + e, 2),
        (lambda e: mp.fsum(e**i / mp.factorial(i) for i in range(9)), 9),
        (lambda e: 1 + mp.sqrt(e), 0.5),
        (lambda e: 2 + e, 0),
        (lambda e: 1 / e, -1),
        (lambda e: mp.cosh(e) + mp.sinh(e), math.inf),
    ],
)
def test_measured_orders(approximation, order):
    measured = measure_order(approximation, mp.exp)
    assert measured.measured_order == pytest.approx(order, abs=0.01)


def test_an_absolute_error_has_its_own_order():
    assert measure_order(lambda e: e, mp.sin).measured_order == pytest.approx(2, abs=0.01)
    assert measure_order(lambda e: e, mp.sin, relative=False).measured_order == pytest.approx(
        3, abs=0.01
    )


def test_an_erratic_error_has_no_order():
    measured = measure_order(lambda e: 1 + e * mp.sin(1 / e), lambda e: 1)
    assert measured.measured_order is None
