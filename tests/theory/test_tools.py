"""The algebra on which the derivation stands."""

import pytest
import sympy as sp

from symnoise.symbolic.linear import solve_for
from symnoise.symbolic.spectral import principal_part, simple_residue

s = sp.Symbol("s")
X, P, Q = (sp.MatrixSymbol(name, 3, 3) for name in "XPQ")


def test_matrix_equations_keep_their_order():
    assert solve_for(X, P * X - Q) == P.inverse() * Q
    assert solve_for(X, X * P - Q) == Q * P.inverse()


@pytest.mark.parametrize("zero", [P * X * Q - P, X * X - P, P * X + X * Q - P, P - Q])
def test_other_matrix_equations_are_refused(zero):
    with pytest.raises(ValueError, match="X"):
        solve_for(X, zero)


@pytest.mark.parametrize("factor", [s**2 + s + 3, (s + 1) ** 2])
def test_the_principal_part_removes_the_factors_poles(factor):
    rational = (s**2 + 5) / (s * (s - 2) * factor)
    rest = sp.cancel(rational - principal_part(rational, s, factor) / factor)
    assert sp.gcd(sp.denom(rest), factor) == 1


def test_a_residue_survives_a_float():
    assert simple_residue(sp.exp(s), s**2 - 0.25, s, 0.5) == pytest.approx(float(sp.exp(0.5)))
