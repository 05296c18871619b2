"""Generated code as a user's program calls it."""

import ctypes

import numpy as np
import pytest
import sympy as sp
from mpmath import mp

from symnoise._support.errors import InputError, PhysicsError
from symnoise.codegen.compiling import compile_formula
from symnoise.codegen.fast import fast_function
from symnoise.codegen.generate import generate_code
from symnoise.codegen.wrapping import as_formula
from symnoise.noise.spectrum.models import evaluate
from symnoise.symbolic.roots import PolynomialRoot
from tests.codegen.runners import WARNINGS, build, execute, octave, self_test_output
from tests.codegen.samples import i, n, row, x
from tests.support import reference_oscillator

A = sp.MatrixSymbol("A", n, n)
v = sp.IndexedBase("v", (n,))


def single_mode():
    laser = reference_oscillator("two_site")
    return laser.a0[0], laser.R[0], laser.gamma, laser.c[:, 0, 0]


def c_function(formula, folder):
    (folder / "code.c").write_text(generate_code(formula, "c", name="f").source)
    flags = ("-std=c99", "-O2", "-shared", "-fPIC", *WARNINGS)
    result = execute("gcc", *flags, "code.c", "-o", "code.so", "-lm", folder=folder)
    assert result.returncode == 0, result.stderr

    def convert(value):
        if isinstance(value, np.ndarray):
            return ctypes.c_void_p(value.ctypes.data)
        return ctypes.c_ssize_t(value) if isinstance(value, int) else ctypes.c_double(value)

    return lambda *arguments: ctypes.CDLL(str(folder / "code.so")).f(*map(convert, arguments))


def test_c_gives_the_products_spectrum_for_any_number_of_points(tmp_path):
    function, (a0, R, gamma, c) = c_function("single_mode_spectrum", tmp_path), single_mode()
    for points in (1, 5, 128, 131, 1000):
        detuning, spectrum = np.linspace(-0.2, 0.3, points), np.full(points + 1, -1.0)
        assert function(len(gamma), points, a0, R, gamma, c.copy(), detuning, spectrum) == 0
        expected = compile_formula("single_mode_spectrum", "mpmath")(a0, R, gamma, c, detuning)
        np.testing.assert_allclose(spectrum, [*map(float, expected), -1], rtol=1e-11)
    product = evaluate(reference_oscillator("two_site"), detuning, 0, "corrected")
    np.testing.assert_allclose(spectrum[:-1], product, rtol=1e-10)


def test_c_reports_a_bad_index_and_a_singular_matrix(tmp_path):
    function, result = c_function(A.I[row, 0], tmp_path), np.zeros(1)
    matrix = np.array([[0.0, 2.0], [4.0, 0.0]])
    assert [function(2, index, matrix, result) for index in (-1, 2, 1)] == [1, 1, 0]
    assert result == 0.5
    assert function(2, 1, np.ones((2, 2)), result) == 3


@pytest.mark.parametrize("language", ["c", "fortran"])
@pytest.mark.parametrize("name", ["single_mode_spectrum", "multimode_spectrum"])
def test_optimized_builds_are_free_of_warnings_and_right(name, language, tmp_path):
    code = generate_code(name, language, self_test=True)
    assert self_test_output(code, language, tmp_path, "-O2") == f"{name}: ok\n"


def test_cpp_can_include_two_headers_and_link(tmp_path):
    for name, text in (("turned", "i * z * w"), ("halved", "class / 2")):
        generate_code(text, "c", name=name, complex_arguments=["z"] * ("z" in text)).write(tmp_path)
    (tmp_path / "main.cpp").write_text("""
        #include "turned.h"
        #include "halved.h"
        int main() {
            std::complex<double> z(1, 2), result;
            double half;
            if (turned(3, &z, &result) || halved(5, &half)) return 1;
            return result != std::complex<double>(-6, 3) || half != 2.5;
        }
    """)
    for command in (
        ("gcc", "-std=c99", "-c", "turned.c", "halved.c"),
        ("g++", "-std=c++11", *WARNINGS, "main.cpp", "turned.o", "halved.o", "-o", "main"),
        (tmp_path / "main",),
    ):
        result = execute(*command, folder=tmp_path)
        assert result.returncode == 0, result.stderr


def test_fortran_counts_from_one_and_checks_shapes(tmp_path):
    generate_code(A[row, 0] + sp.Sum(v[i], (i, 0, n - 1)), "fortran", name="f").write(tmp_path)
    (tmp_path / "main.f90").write_text("""
        use f_module
        double precision :: A(2, 2) = reshape([1, 2, 3, 4], [2, 2]), value
        integer :: short, low, fine
        call f(1, A, [10d0], value, short)
        call f(0, A, [10d0, 20d0], value, low)
        call f(2, A, [10d0, 20d0], value, fine)
        print *, short, low, fine, nint(value)
        end
    """)
    output = execute(build("fortran", ["f.f90", "main.f90"], tmp_path), folder=tmp_path).stdout
    assert output.split() == ["1", "1", "0", "32"]


def test_matlab_takes_rows_and_one_site_and_checks_its_arguments(tmp_path):
    generate_code("multimode_spectrum", "matlab", name="f").write(tmp_path)
    calls = (
        "1, 1e-4, 0.01, 2 - 3i, 1, [-0.2, 0.2]",
        "[1, 1], [1e-4, 1e-4], 0.01, reshape([2, 0, 0, 2 - 3i], 1, 2, 2) + 0, 2, [-0.2, 0.2]",
        "1, 1e-4, [0.01, 0.02], 2, 1, 0",
        "1, 1e-4, 0.01, 2, 0, 0",
        "1, 1e-4, 0.01, 2, 1, 1i",
    )
    attempt = "try, fprintf('%.17g ', f({})); disp(''); catch e, disp(e.message); end\n"
    one, two, *errors = octave("".join(map(attempt.format, calls)), tmp_path).splitlines()
    expected = compile_formula("single_mode_spectrum", "numpy")(
        1, 1e-4, [0.01], [2 - 3j], [-0.2, 0.2]
    )
    np.testing.assert_allclose(np.array([one.split(), two.split()], float), [expected] * 2, 1e-9)
    assert all(map(str.__contains__, errors, ("shapes", "out of range", "is complex")))


def test_numba_gives_what_numpy_gives():
    pytest.importorskip("numba")
    fast, plain = (compile_formula("single_mode_spectrum", each) for each in ("numba", "numpy"))
    for detuning in (0.1, [], np.linspace(-0.3, 0.3, 1001), np.linspace(0, 1, 12).reshape(3, 4).T):
        got, expected = (function(*single_mode(), detuning=detuning) for function in (fast, plain))
        assert (got.shape, type(got)) == (expected.shape, type(expected))
        np.testing.assert_allclose(got, expected, rtol=1e-12)


def test_numba_finds_eigenvalues_in_the_same_order():
    pytest.importorskip("numba")
    roots = [PolynomialRoot(place, x, 4, 4 * x) for place in range(3)]  # (s + x) (s^2 + 4)
    values = compile_formula(roots, "numba", sweep=x)([1, 3])
    np.testing.assert_allclose(values, [[-2j, -2j], [-1, -3], [2j, 2j]], atol=1e-13)


def test_real_arithmetic_does_not_overflow_at_optical_frequencies():
    poles = sp.Mul(*(1 / (x**2 + sp.I * place * x) for place in range(1, 8)))
    formula = as_formula(poles, sweep=x)
    value = fast_function(formula, lambda function: function)(1e15)
    assert value == pytest.approx(1e-210, rel=1e-12, abs=0)


def test_numba_divides_by_zero_as_numpy_does():
    pytest.importorskip("numba")
    values = compile_formula(sp.Matrix([1 / (sp.I * x)]), "numba", sweep=x)([0, 2])
    assert not np.isfinite(values[0, 0, 0])
    assert values[1, 0, 0] == -0.5j


@pytest.mark.parametrize("backend", ["numba", "numpy", "mpmath"])
def test_bad_arguments_are_refused(backend):
    pytest.importorskip(backend)
    function = compile_formula(A.I[row, 0] * v[0], backend)
    for arguments, reason in (
        ((0, np.eye(2), [1]), "shapes"),
        ((0, np.eye(2), 1), "shapes"),
        ((-1, np.eye(2), [1, 2]), "out of range"),
        ((0.5, np.eye(2), [1, 2]), "row must be an integer"),
        ((0, np.eye(2), [1j, 2]), "v must be real"),
    ):
        with pytest.raises(InputError, match=reason):
            function(*arguments)


@pytest.mark.parametrize("backend", ["numpy", "mpmath"])
def test_a_singular_matrix_is_reported(backend):
    with pytest.raises(PhysicsError, match="ingular"):
        compile_formula(A.I, backend)(np.ones((2, 2)))


def test_mpmath_takes_its_own_matrices():
    function = compile_formula(sp.Sum(A[0, i] * v[i], (i, 0, n - 1)), "mpmath")
    assert function(mp.matrix([[1, 2], [3, 4]]), mp.matrix([10, 100])) == 210


def test_an_array_without_a_shape_is_as_long_as_its_sum():
    weights, k = sp.IndexedBase("w"), sp.Idx("k")
    assert compile_formula(sp.Sum(weights[k] * x**k, (k, 0, n - 1)), "numpy")([1, 2, 3], 10) == 321


def test_without_numba_the_default_is_numpy(monkeypatch):
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    assert compile_formula(2 * x)(3) == 6
    with pytest.raises(InputError, match=r"symnoise\[fast\]"):
        compile_formula(2 * x, "numba")


@pytest.mark.parametrize(
    ("text", "is_real"), [("g / (g^2 + w^2)", True), ("1 / (g + i*w)", False), ("sqrt(w)", False)]
)
def test_msvc_builds_real_code_and_is_told_why_it_cannot_build_complex(text, is_real, tmp_path):
    """GCC stands in, with MSVC's macro defined and the complex keyword made a syntax error."""
    generate_code(text, "c", sweep="w").write(tmp_path)
    as_msvc = ("-std=c11", "-D_MSC_VER=1940", "-D_Complex=@")
    result = execute("gcc", *as_msvc, "-fsyntax-only", "formula.c", folder=tmp_path)
    assert (result.returncode == 0) == is_real, result.stderr
    assert ("which MSVC lacks" in result.stderr) != is_real
