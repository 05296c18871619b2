"""Formulas that exercise the printers harder than the catalogue does."""

import re

import sympy as sp
from sympy.codegen.cfunctions import expm1, log1p

from symnoise.codegen.wrapping import as_formula
from symnoise.regenerate import generated_path
from symnoise.symbolic.formula import Argument, Eigensystem, Formula, Step
from symnoise.theory import formulas

x, y = sp.symbols("x y", real=True)
p = sp.Symbol("p", positive=True)
z = sp.Symbol("z", complex=True)
n, m = sp.symbols("n m", integer=True, positive=True)
i, j, k, row = sp.symbols("i j k row", integer=True, nonnegative=True)


def held(function, *args):
    return function(*args, evaluate=False)


def pitfalls():
    """One result for each way in which SymPy's own printers go wrong."""
    results = {
        "complex_exponential": sp.exp(sp.I * x),  # ccode drops the imaginary part
        "complex_constant": (sp.Rational(1, 3) + sp.I / 7) * x,  # fcode rounds it to 7 digits
        "huge_integer": 10**30 * x + 3**25 * x**2 * 10**18,  # fcode overflows
        "ratio": x ** sp.Rational(2, 3) + sp.Rational(1, 3),  # 2 / 3 is 0 in C
        "overdamped_root": sp.sqrt(y - 5 - x**2),  # NaN in NumPy
        "below_the_cut": sp.sqrt(held(sp.conjugate, held(sp.Mul, held(sp.sqrt, -p), sp.I, p))),
        "negative_logarithm": sp.log(-p - x**2),
        "typed_decimal": sp.Float("0.1") * x + sp.Float(1e-20),
        "constant": sp.sqrt(2) / 3,
        "nested_signs": -((-x - y) ** 3) / (-p) ** -2 - (-2) ** x,
    }
    return as_formula(results, "pitfalls", sweep=x)


def elementary():
    small = x / 10**9
    results = [
        *(f(z * x) for f in (sp.exp, sp.sin, sp.cos, sp.tan, sp.sinh, sp.cosh, sp.tanh, sp.coth)),
        *(f(z + x) for f in (sp.Abs, sp.arg, sp.log, sp.sqrt, sp.sec, sp.conjugate)),
        *(f(x / 4) for f in (sp.asin, sp.acos, sp.atan, sp.asinh, sp.atanh, sp.erf, sp.erfc)),
        *(f(value) for f in (expm1, log1p) for value in (small, x**2 + 1)),
        expm1(z * small),
        sp.acosh(2 + x**2) + sp.gamma(p + x**2) + sp.atan2(y, x) + sp.pi * sp.E,
        sp.Max(x, y, 1) - sp.Min(x, p) / 3,
        z**x + p**z + z**7 + z**-3 + x**5 + p**x,
        sp.Piecewise((z / x, (x > 0) & (y > 0)), (sp.sin(x), sp.Ne(x, y) | (p < 0)), (1, True)),
        sp.sign(x) + sp.Heaviside(x - 1) + sp.sinc(x),
        (z + x) ** 2 / (z - sp.I * x) / (1 + sp.I * x * y),
    ]
    return as_formula(results, "elementary", sweep=x)


def awkward_names():
    names = (
        "lambda gamma Gamma beta S N E I i l O double int end function if real kind size sum pi dp"
        " status points point sqrt exp np mp abs2 malloc template class a A x_1 x1 _hidden 2nd"
        " names λ \\alpha_{1} a' a*/b first lane ω₀ at zeros"
    )
    symbols = [sp.Symbol(name, positive=True) for name in [*names.split(), "v" * 80, "v" * 81]]
    weighted = sum((place + 1) * symbol for place, symbol in enumerate(symbols))
    results = {
        "return": sp.sqrt(weighted) * sp.exp(sp.I * sp.pi * symbols[1] / 7),
        "RETURN": sp.gamma(symbols[1]),
    }
    return as_formula(results, "gamma", sweep="point")


def subscripts():
    v, w = sp.IndexedBase("v", (n,)), sp.IndexedBase("w", (2 * n,))
    T, A = sp.IndexedBase("T", (m, n, n)), sp.MatrixSymbol("A", n, n)
    a, b, c, d = (sp.IndexedBase(name, (n,)) for name in "abcd")
    U, B = sp.IndexedBase("U", (n, m, n)), sp.MatrixSymbol("B", m, n)
    total, over = sp.Symbol("total"), (j, 0, n - 1)
    steps = (
        Step(
            a[i], A[i, i] * w[2 * i + 1] + v[n - 1 - i] * i / n + sp.Sum(T[k, i, i], (k, 0, m - 1))
        ),
        Step(b[i], sp.Sum(A[j, i] * (v[j] + sp.KroneckerDelta(i, j)) / (x + w[j + n] ** 2), over)),
        Step(
            c[i],
            sp.Sum(T[k, row, j] * w[i + j] * x, over, (k, 0, m - 1)) + sp.KroneckerDelta(i, row),
        ),
        Step(d[i], y + sp.Sum((-1) ** j * (-y) ** (j + 1) * z**j, over)),
        Step(U[i, k, j], T[k, j, i] * v[j] + sp.KroneckerDelta(i, j) * x),
        Step(
            B[k, i], sp.Sum(U[i, k, j] * b[j], over) + sp.Sum(x, over) + sp.Sum(v[i], (i, 1, n - 1))
        ),
        Step(total, sp.Sum(a[j] * sp.Sum(a[i] * B[0, i], (i, 0, n - 1)), over) + sp.Trace(A * A)),
    )
    arguments = (*(Argument(each, "") for each in (v, w, A, x, y)), Argument(T, "", "complex"))
    arguments += (Argument(row, "", "index"), Argument(z, "", "complex"))
    return Formula("subscripts", "Test", arguments, steps, (a, b, c, d, U, B, total), swept=x)


def matrices():
    A, B, C = sp.MatrixSymbol("A", n, n), sp.MatrixSymbol("B", n, m), sp.MatrixSymbol("C", n, n)
    G, P, Q = sp.MatrixSymbol("G", n, n), sp.MatrixSymbol("P", m, m), sp.MatrixSymbol("Q", n, n)
    big, small = sp.MatrixSymbol("big", n + m, n + m), sp.MatrixSymbol("small", 2, 3)
    values, vectors = sp.IndexedBase("values", (n,)), sp.MatrixSymbol("vectors", n, n)
    rebuilt, flipped = sp.MatrixSymbol("rebuilt", n, n), sp.MatrixSymbol("flipped", 2, 2)
    inverse = sp.MatrixSymbol("inverse", 2, 2)
    steps = (
        Step(G, (z * sp.Identity(n) - A * C).I),
        Step(P, B.T * G.adjoint() * A**2 * B / 3 - sp.Identity(m)),
        Step(Q, A**-2 * C.T + sp.HadamardProduct(A, C)),
        Step(big, sp.BlockMatrix([[G, B], [sp.ZeroMatrix(m, n), -sp.Identity(m)]])),
        Step(small, sp.ImmutableMatrix([[1, z, 0], [y, sp.sqrt(2), z * y]])),
        Step(flipped, sp.ImmutableMatrix([[0, y], [2, 1]])),  # needs a pivot
        Step(inverse, flipped.I),
        Eigensystem(values, vectors, G),
        Step(
            rebuilt[i, j], sp.Sum(vectors[i, k] * values[k] ** 2 * vectors.I[k, j], (k, 0, n - 1))
        ),
    )
    arguments = (
        *(Argument(each, "") for each in (A, B, y)),
        *(Argument(each, "", "complex") for each in (C, z)),
    )
    results = (G, P, Q, big, small, inverse, values, rebuilt)
    return Formula(
        "matrices", 'Test */ /* ??/ """ \\ %{ $x_1$ & #\n', arguments, steps, results, swept=z
    )


def constant():
    """Nothing depends on the swept argument."""
    value = sp.Symbol("value")
    return Formula(
        "constant", "Test", (Argument(x, ""),), (Step(value, sp.Integer(2)),), (value,), x
    )


SAMPLES = {
    make.__name__: make
    for make in (pitfalls, elementary, awkward_names, subscripts, matrices, constant)
}


def generated_names():
    """The catalogue's names, found without deriving anything while tests are collected."""
    sources = (generated_path(group).read_text() for group in formulas.GROUPS)
    names = (name for source in sources for name in re.findall(r"^def (\w+)", source, re.MULTILINE))
    return [name for name in names if name not in ("abs2", "eigensystem")]


def named(name):
    return SAMPLES[name]() if name in SAMPLES else formulas.formula(name)


EVERY_NAME = (*generated_names(), *SAMPLES)
