"""What evaluation in balls and in mpmath have in common."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import sympy as sp
from mpmath import matrix, mpc, mpf

Number: TypeAlias = mpf | mpc
Value: TypeAlias = Number | matrix
Point = Mapping[sp.Basic, Any]  # each value is a number of any kind, a matrix or nested lists


class CannotEvaluate(Exception):
    """The expression holds something with no numeric meaning here."""


def exact_decimals(expression: sp.Expr) -> sp.Expr:
    """Replace each Float by the decimal that it shows: 0.1 becomes 1/10."""

    def shown(number: sp.Float) -> sp.Rational:
        return sp.Rational(repr(float(number)) if number._prec == 53 else str(number))

    return expression.xreplace({number: shown(number) for number in expression.atoms(sp.Float)})
