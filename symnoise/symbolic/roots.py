"""Roots of polynomials with symbolic coefficients."""

import functools
from collections.abc import Sequence

import sympy as sp
from mpmath import mp, mpc

from symnoise.symbolic.formula import Eigensystem, Step


class PolynomialRoot(sp.Function):
    """`PolynomialRoot(j, c1, ..., cn)` is root j, from 0, of s**n + c1 s**(n - 1) + ... + cn.

    The order of the roots is the same throughout one evaluation, and means nothing.
    """

    @staticmethod
    def value(which: mpc, *coefficients: mpc) -> mpc:
        """At mpmath's working precision."""
        return _sorted_roots(coefficients, mp.prec)[int(which)]

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        if not all(argument.is_number for argument in self.args):
            return None
        # SymPy asks again and again, at slightly different precisions.
        with mp.workprec(128 * (prec // 128 + 2)):
            root = self.value(*(argument._to_mpmath(mp.prec) for argument in self.args))
            return sp.Expr._from_mpmath(root, prec)


@functools.lru_cache(maxsize=32)
def _sorted_roots(coefficients: tuple[mpc, ...], bits: int) -> list[mpc]:
    roots = mp.polyroots([1, *coefficients], maxsteps=50 + 4 * bits, extraprec=2 * bits)
    # Rounding keeps a conjugate pair in the same order at every precision.
    return sorted(roots, key=lambda root: (mp.fadd(root.real, 0, prec=30), root.imag))


def monic_roots(monic: Sequence[sp.Expr]) -> tuple[sp.Expr, ...]:
    """Of a polynomial that is given from its constant term up to its leading 1.

    Explicit up to the second degree. Cardano's formulas would lose too many digits.
    """
    coefficients = monic[-2::-1]
    if len(coefficients) == 1:
        return (-coefficients[0],)
    if len(coefficients) == 2:
        centre = -coefficients[0] / 2
        offset = sp.I * sp.sqrt(coefficients[1] - centre**2)
        return centre + offset, centre - offset
    return tuple(PolynomialRoot(j, *coefficients) for j in range(len(coefficients)))


def root_steps(
    expressions: Sequence[sp.Basic],
) -> tuple[tuple[Step | Eigensystem, ...], dict[sp.Expr, sp.Expr]]:
    """Steps that find each PolynomialRoot as an eigenvalue, and what to put in its place."""
    roots = sp.ordered(set().union(*(each.atoms(PolynomialRoot) for each in expressions)))
    row, column = sp.symbols("root_row root_column", integer=True, nonnegative=True)
    steps: list[Step | Eigensystem] = []
    arrays: dict[tuple[sp.Expr, ...], sp.IndexedBase] = {}
    replacements = {}
    for root in roots:
        which, coefficients = root.args[0], root.args[1:]
        if coefficients not in arrays:
            degree, suffix = len(coefficients), f"_{len(arrays) + 1}" if arrays else ""
            values = arrays[coefficients] = sp.IndexedBase(f"polynomial_roots{suffix}", (degree,))
            companion = sp.MatrixSymbol(f"companion{suffix}", degree, degree)
            vectors = sp.MatrixSymbol(f"companion_vectors{suffix}", degree, degree)
            top = sum(c * sp.KroneckerDelta(column, n) for n, c in enumerate(coefficients))
            entry = sp.KroneckerDelta(row, column + 1) - sp.KroneckerDelta(row, 0) * top
            steps += [
                Step(companion[row, column], entry, "its eigenvalues are the polynomial's roots"),
                Eigensystem(values, vectors, companion),
            ]
        replacements[root] = arrays[coefficients][which]
    return tuple(steps), replacements
