"""Special functions and awkward points give one answer in every language."""

import math
import runpy

import numpy as np
import pytest
import sympy as sp
from mpmath import mp

from symnoise._support.errors import InputError
from symnoise.codegen.compiling import compile_formula
from symnoise.codegen.generate import generate_code
from tests.codegen.runners import EXECUTABLE, build, execute, octave, self_test_output

NAN = math.nan


def run(formula, language, rows, folder):
    """The one real result for each row of arguments."""
    if language == "numba":
        pytest.importorskip("numba")
        function = compile_formula(formula, "numba")
        return [float(function(*row)) for row in rows]
    code = generate_code(formula, language, name="f")
    path = code.write(folder)[0]
    if language in ("numpy", "mpmath"):
        function = runpy.run_path(str(path))["f"]
        with np.errstate(all="ignore"):
            return [float(function(*row)) for row in rows]
    if language == "matlab":
        script = "".join(
            f"y = f{row}; assert(isreal(y)); fprintf('%.17g\\n', y);\n" for row in rows
        )
        (folder / "drive.m").write_text(script.replace(",)", ")"))
        return [float(word) for word in octave("drive", folder).split()[: len(rows)]]
    if language == "c":
        calls = "".join(
            f'f({", ".join(map(repr, row))}, &y); printf("%.17g\\n", y);\n' for row in rows
        )
        name, main = (
            "main.c",
            f'#include <stdio.h>\n#include "f.h"\nint main(void) {{double y;\n{calls}}}\n',
        )
    else:
        typed = [[f"{x:.17e}_8" if isinstance(x, float) else str(x) for x in row] for row in rows]
        calls = "".join(
            f"call f({', '.join(row)}, y, s)\nprint '(es26.17e3)', y\n" for row in typed
        )
        name, main = "main.f90", f"use f_module\nreal(8) :: y\ninteger :: s\n{calls}end\n"
    (folder / name).write_text(main)
    sources = [each for each in code.files if not each.endswith(".h")]
    output = execute(build(language, [*sources, name], folder), folder=folder).stdout
    return [float(word) for word in output.split()]


POINTS = {
    "(2 - KroneckerDelta(n, 0))*x**n": {(0, 0.5): 1, (1, 0.5): 1, (3, 0.5): 0.25},
    "sum(KroneckerDelta(k, n)*k*x, k, 0, 4)": {(0, 0.5): 0, (3, 0.5): 1.5},
    "re(nbar^n*exp(-nbar))": {(0.0, 0.0): 1, (2.0, 0.0): 0, (2.0, 1.0): math.exp(-1)},
    "acos(x) + asin(x) + 0*x": {(2.0,): NAN, (0.5,): math.pi / 2},
    "acosh(x) + atanh(y) + log1p(z)": {
        (0.0, 0.0, 0.0): NAN,
        (1.0, 2.0, 0.0): NAN,
        (1.0, 0.0, -2.0): NAN,
    },
    "1/gamma(x)": {(200.0,): 0, (0.0,): 0, (-3.0,): 0, (4.0,): 1 / 6},
    "Piecewise((gamma(x), x > 0), (7, True))": {(0.0,): 7, (-1.0,): 7, (4.0,): 6},
    "binomial(n, k)": {(2.0, 5.0): 10, (7.0, 5.0): 0, (2.0, 300.0): 44850},
    "loggamma(x) + floor(x) + ceil(x)": {(-0.5,): NAN, (0.5,): math.lgamma(0.5) + 1},
    r"\frac{d}{dx} x^3": {(2.0,): 12},
}


@pytest.mark.parametrize(
    ("text", "language"),
    [(text, language) for text in POINTS for language in EXECUTABLE]
    + [("re(nbar^n*exp(-nbar))", "numba"), ("1/gamma(x)", "numba")],
)
def test_one_answer_at_awkward_points(text, language, tmp_path):
    values = run(text, language, list(POINTS[text]), tmp_path)
    np.testing.assert_allclose(values, list(POINTS[text].values()), rtol=1e-11)


def scaled(z):
    return mp.exp(z * z) * mp.erfc(z)


SIZES = (1e-8, 0.03, 0.25, 1.0, 3.9, 4.1, 7.3, 25.0, 140.0)
PLANE = [
    (a, b) for a in (0.0, -0.5, 1.25, 6.0, 40.0, 1e5) for b in (1e-9, 0.4, 6.2, 6.4, 1e3, -2.0)
]
WHOLE = [(n, size) for n in (0.0, 1.0, -3.0, 20.0) for size in SIZES]
ANY = WHOLE + [(n, size) for n in (0.5, -2.3) for size in SIZES] + [(150.0, 90.0)]
MIRRORED = [(3.0, -2.0), (2.0, -2.0), (0.5, -2.0), (0.0, 0.0)]
RANGES = {
    "erfcx(x)": (scaled, [(size,) for size in (*SIZES, 1e9, 0.0, -3.0)]),
    "re(wofz(x + i*y))": (lambda a, b: scaled(mp.mpc(b, -a)).real, PLANE),
    "im(erfcx(y - i*x))": (lambda a, b: scaled(mp.mpc(b, -a)).imag, PLANE[6:]),
    "besselj(n, x)": (mp.besselj, WHOLE + MIRRORED),
    "bessely(n, x)": (mp.bessely, [*WHOLE, (1.0, -1.0)]),
    "besseli(n, x)": (mp.besseli, ANY + MIRRORED),
    "besselk(n, x)": (mp.besselk, [*ANY, (1.0, -1.0)]),
}


@pytest.mark.parametrize("language", EXECUTABLE)
@pytest.mark.parametrize("text", RANGES)
def test_special_functions_over_their_range(text, language, tmp_path):
    function, rows = RANGES[text]
    with mp.workdps(50):
        exact = [function(*map(mp.mpf, row)) for row in rows]
        expected = [NAN if abs(value.imag) > 1e-40 else float(value.real) for value in exact]
    np.testing.assert_allclose(run(text, language, rows, tmp_path), expected, rtol=1e-12)


LIBRARY = "airyai(x) + 2*airybi(x) + 3*Ei(x)"
RARE = "erfi(x) + Si(x) + 2*Ci(x) + zeta(x + 2) + LambertW(x) + polygamma(1, x) + legendre(n, x)"
RARE += " + hermite(n, x) + laguerre(n, x)"
EVERYWHERE = "J_1(x) + acot(x) + asec(x + 2) + acsch(x) + beta(x, 2) + x!"


@pytest.mark.parametrize(
    ("text", "language"),
    [(EVERYWHERE, language) for language in EXECUTABLE]
    + [(LIBRARY, "matlab"), (LIBRARY, "numpy"), (RARE, "numpy")],
)
def test_the_self_test_passes(text, language, tmp_path):
    code = generate_code(text, language, sweep="x", self_test=True)
    assert self_test_output(code, language, tmp_path).startswith("formula: ok")


@pytest.mark.parametrize("text", [EVERYWHERE, LIBRARY, RARE.replace("(n,", "(3,")])
def test_the_default_back_end_agrees_with_sympy(text):
    expected = sp.sympify(text.replace("J_1(", "besselj(1, ")).subs("x", 0.7)
    assert compile_formula(text)(0.7) == pytest.approx(float(expected), rel=1e-13)


@pytest.mark.parametrize(
    ("text", "language", "reason"),
    [
        ("airyai(x)", "c", "C has no airyai"),
        ("zeta(x)", "matlab", "MATLAB has no zeta"),
        ("besselj(1/2, x)", "fortran", "besselj only of whole order"),
        ("besselj(0, i*x)", "numpy", "besselj needs real arguments"),
        ("x + acos(2)", "fortran", "not a real number"),
        (r"\int_0^1 x y\,dx", "c", "Integral"),
    ],
)
def test_what_a_language_lacks_is_refused_by_name(text, language, reason):
    with pytest.raises(InputError, match=reason):
        generate_code(text, language)


def test_options_name_symbols_as_the_formula_does():
    code = generate_code("√(ω₀)*⟨x²⟩", "numpy", sweep="ω₀", positive_arguments=["omega0"])
    assert "np.sqrt(omega_0)" in code.source
    assert "mean_x_2" in code.source
