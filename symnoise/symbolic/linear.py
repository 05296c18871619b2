"""Linearizing equations, and solving linear ones, with sums and matrices left symbolic."""

from collections.abc import Iterable

import sympy as sp


def linearized(expression: sp.Expr, small: Iterable[sp.Expr]) -> tuple[sp.Expr, sp.Expr]:
    """The terms of order zero and of order one in the `small` variables."""
    size = sp.Dummy("size", positive=True)
    scaled = expression.xreplace({variable: size * variable for variable in small})
    return scaled.subs(size, 0), scaled.diff(size).subs(size, 0)


def summand(expression: sp.Expr) -> sp.Expr:
    """The general term of an expression whose every sum runs over the same indices."""
    return expression.replace(sp.Sum, lambda term, *_limits: term)


def solve_for(unknown: sp.MatrixSymbol, zero: sp.MatrixExpr) -> sp.MatrixExpr:
    """Solve `zero = 0`, in which the unknown is the last factor of its terms, or else the first."""
    terms = sp.Add.make_args(zero.doit().expand())
    linear = [term for term in terms if term.has(unknown)]
    rest = sum((-term for term in terms if term not in linear), sp.ZeroMatrix(*zero.shape))
    factors = [_split(term)[1] for term in linear]
    if not linear or any(sum(f.has(unknown) for f in product) != 1 for product in factors):
        raise ValueError(f"the equation is not linear in {unknown}")
    identity = sp.Identity(unknown.rows)
    inverse = sp.MatAdd(*linear).xreplace({unknown: identity}).doit().inverse()
    if all(product[-1] == unknown for product in factors):
        return (inverse * rest).doit()
    if all(product[0] == unknown for product in factors):
        return (rest * inverse).doit()
    raise ValueError(f"{unknown} is multiplied from both sides")


def powers_of(variable: sp.Symbol, expression: sp.MatrixExpr) -> dict[int, sp.MatrixExpr]:
    """The matrix coefficient of each power of a scalar, negative powers included."""
    coefficients: dict[int, sp.MatrixExpr] = {}
    for term in sp.Add.make_args(expression.doit().expand()):
        scalar, matrices = _split(term)
        factor, power = scalar.as_coeff_exponent(variable)
        coefficient = (factor * sp.MatMul(*matrices)).doit()
        if coefficient.has(variable):
            raise ValueError(f"{term} is not a power of {variable}")
        coefficients[int(power)] = (
            coefficients.get(int(power), sp.ZeroMatrix(*expression.shape)) + coefficient
        )
    return coefficients


def _split(term: sp.MatrixExpr) -> tuple[sp.Expr, list[sp.MatrixExpr]]:
    """A product's scalar factor and its matrices."""
    return term.as_coeff_matrices() if isinstance(term, sp.MatMul) else (sp.S.One, [term])
