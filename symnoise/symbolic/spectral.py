"""Spectral densities of linear systems driven by white noise, and their poles' contributions."""

from collections.abc import Sequence

import sympy as sp


def spectral_density(
    first: Sequence[sp.MatrixExpr], second: Sequence[sp.MatrixExpr], noises: Sequence[sp.MatrixExpr]
) -> sp.MatrixExpr:
    """The density of <x y^H>, from the responses of x and y to each of some independent noises."""
    terms = (x * noise * y.adjoint() for x, y, noise in zip(first, second, noises, strict=True))
    return sp.MatAdd(*terms).doit()


def principal_part(rational: sp.Expr, s: sp.Symbol, factor: sp.Expr) -> sp.Expr:
    """The numerator over `factor` in the partial fractions of a rational function of `s`.

    Divided by `factor`, it is the sum of residue / (s - pole) over the factor's roots. Found by
    polynomial arithmetic, it stays finite where two of those roots merge.
    """
    numerator, denominator = sp.fraction(sp.cancel(sp.together(rational * factor)))
    (top, bottom, modulus), _ = sp.parallel_poly_from_expr(
        (numerator, denominator, factor), s, field=True
    )
    return (top * bottom.invert(modulus)).rem(modulus).as_expr()


def simple_residue(
    numerator: sp.Expr, denominator: sp.Expr, s: sp.Symbol, pole: sp.Expr
) -> sp.Expr:
    """The residue at a simple root of the denominator. `sympy.residue` can miss a true pole."""
    return (numerator / denominator.diff(s)).subs(s, pole)
