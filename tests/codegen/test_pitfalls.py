"""Where SymPy's own printers go wrong. `samples.pitfalls` runs in every language too."""

import cmath
import math
import re
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from mpmath import mp
from sympy.codegen.cfunctions import expm1

from symnoise._support.errors import InputError
from symnoise.codegen.compiling import compile_formula
from symnoise.codegen.generate import generate_code
from tests.codegen.runners import EXECUTABLE, self_test_output
from tests.codegen.samples import i, j, n, p, x, y, z

v = sp.IndexedBase("v", (n,))


def expected_values(expression):
    """What the C self-test expects, and its first argument."""
    test = generate_code(expression, "c", self_test=True).files["test_formula.c"]
    given = float(re.search(r"given_\w+ = (.*);", test)[1])
    return given, [
        float(word) for word in re.search(r"expected_value\[\] = {(.*)}", test)[1].split(",")
    ]


@pytest.mark.parametrize("backend", ["numpy", "numba"])
def test_a_constant_broadcasts(backend):
    pytest.importorskip(backend)
    square, two, only_y = compile_formula([x**2, 2, y], backend)(np.arange(3.0), 5)
    assert (square.tolist(), two.tolist(), only_y.tolist()) == ([0, 1, 4], [2] * 3, [5] * 3)


def test_the_constant_entries_of_a_matrix_broadcast():
    matrices = compile_formula(sp.Matrix([[1, x]]), "numpy", sweep=x)([3, 4])
    assert matrices.tolist() == [[[1, 3]], [[1, 4]]]


def test_mpmath_keeps_every_digit_of_literals_and_integers():
    function = compile_formula(x / y * sp.Float(0.1) + sp.Rational(1, 7) + sp.sqrt(2), "mpmath")
    with mp.workdps(60):
        exact = mp.mpf(1) / 30 + mp.mpf(1) / 7 + mp.sqrt(2)
        for arguments in ((1, 3), ("0.1", "0.3"), (Fraction(1, 9), Fraction(1, 3))):
            assert abs(function(*arguments) - exact) < 1e-58
    assert mp.dps == 15


def test_mpmath_divides_counts_exactly():
    with mp.workdps(40):
        assert (
            compile_formula(sp.Sum(i / n * v[i], (i, 0, n - 1)), "mpmath")([0, 1, 0])
            == mp.mpf(1) / 3
        )


@pytest.mark.parametrize("backend", ["numpy", "numba", "mpmath"])
def test_roots_and_logarithms_of_negative_numbers_are_principal(backend):
    pytest.importorskip(backend)
    function = compile_formula([sp.sqrt(x), sp.sqrt(z), sp.log(z), sp.arg(z)], backend)
    values = function(-4.0, complex(-1.0, -0.0))
    assert list(map(complex, values)) == pytest.approx([2j, 1j, math.pi * 1j, math.pi], abs=1e-15)


def test_the_root_of_a_positive_value_stays_real():
    assert compile_formula(sp.sqrt(p + x**2), "numpy")(5, 2).dtype == float
    assert compile_formula("sqrt(a) + b", "numpy", positive_arguments="a")(4, 1).dtype == float


def test_c_keeps_the_imaginary_part_of_an_exponential(tmp_path):
    given, expected = expected_values(sp.exp(sp.I * x))
    assert complex(*expected) == pytest.approx(cmath.exp(1j * given), rel=1e-15)
    code = generate_code(sp.exp(sp.I * x), "c", self_test=True)
    assert self_test_output(code, "c", tmp_path) == "formula: ok\n"


def test_fortran_has_no_single_precision_and_no_large_integer():
    source = generate_code((sp.Rational(1, 3) + sp.I * x) * 10**12 + 0.1 * y, "fortran").source
    statement = re.search(r"^ +value = .*", source, re.MULTILINE)[0]
    assert "cmplx" not in statement
    assert re.findall(r"\b[\d.]+(?![\d.]|_dp)", statement) == []
    assert "1000000000000.0_dp" in statement


def test_names_that_sympy_claims_are_plain_symbols_in_text():
    function = compile_formula("gamma + 2*beta + 3*lambda + 4*S + 5*N + 6*E + 7*I", "numpy")
    given = {"gamma": 1, "beta": 10, "lambda_": 100, "S": 1e3, "N": 1e4, "E": 1e5, "I_": 1e6}
    assert function(**given) == 7654321


def test_text_is_never_run(tmp_path):
    marker = tmp_path / "marker"
    with pytest.raises(InputError):
        generate_code(f"__import__('pathlib').Path({str(marker)!r}).touch()", "c")
    symbol = sp.Symbol(f'x"""\nopen({str(marker)!r}, "w")\n"""')
    assert compile_formula(2 * symbol, "numpy")(4) == 8
    assert not marker.exists()


def test_a_name_cannot_hold_a_tex_command():
    source = generate_code(sp.Function("\\input{f}")(sp.Symbol("\\input{a}")), "latex").source
    assert "\\input" not in source


def test_the_order_of_operations_in_text_is_kept():
    assert compile_formula("(x + 1) - 1", "numpy")(1e-20) == 0
    assert compile_formula("x + (1 - 1)", "numpy")(1e-20) == 1e-20


@pytest.mark.parametrize("language", ["fortran", "numpy"])
def test_a_very_long_expression_is_cut_into_statements(language, tmp_path):
    terms = sp.Add(*(sp.Symbol("a_rather_long_name") * y / (x**2 + k) for k in range(1, 700)))
    code = generate_code(terms, language, self_test=True)
    assert self_test_output(code, language, tmp_path) == "formula: ok\n"


@pytest.mark.parametrize("language", EXECUTABLE)
def test_a_self_test_fails_when_the_code_is_wrong(language, tmp_path):
    right = generate_code(z * x + y, language, self_test=True, sweep=x)
    wrong = generate_code(z * x + y * (1 + sp.Rational(1, 10**10)), language, sweep=x)
    output = self_test_output(
        replace(right, files={**right.files, **wrong.files}), language, tmp_path
    )
    assert "expected" in output
    assert ": ok" not in output


REFUSED = [
    (sp.Integral(sp.exp(-(x**4)), (x, 0, y)), "evaluate it first"),
    (sp.Function("f")(x), "do not all have f"),
    (sp.elliptic_k(x), "do not all have elliptic_k"),
    (sp.erf(z), "erf needs real arguments"),
    (sp.Sum(x**i, (i, 0, sp.oo)), "infinite"),
    (sp.Sum(v[j], (j, 0, i), (i, 0, n - 1)), "length that no index changes"),
    (sp.Sum(v[i + 1], (i, 0, n - 1)), "runs outside"),
    (sp.Sum(v[i**2], (i, 0, n - 1)), "must be linear"),
    (sp.IndexedBase("w")[0], "needs a shape"),
    (sp.Piecewise((x, x > 0)), "last condition"),
    (sp.Determinant(sp.MatrixSymbol("A", n, n)), "Determinant"),
    (x + sp.oo, "finite numbers"),
    (x * sp.Integer(10) ** 400, "range of double precision"),
    (expm1(x) ** 2**40, "exponent is too large"),
    (x > y, "expected a formula"),
    ([], "no expression"),
]


@pytest.mark.parametrize(("expression", "reason"), REFUSED, ids=[reason for _, reason in REFUSED])
def test_what_cannot_be_expressed_is_refused(expression, reason):
    for language in ("c", "fortran", "matlab", "numpy"):
        with pytest.raises(InputError, match=reason):
            generate_code(expression, language)


def test_a_self_test_is_refused_where_doubles_cannot_pass_it():
    with pytest.raises(InputError, match="lost more than 2 digits"):
        generate_code("(x + 1e14) - 1e14", "c", self_test=True)
