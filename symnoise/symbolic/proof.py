"""Proving that an expression vanishes, with an effort that is bounded in advance."""

import math

import sympy as sp
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

MOST_NODES = 2000
MOST_TERMS = 5000


def proves_zero(expression: sp.Expr) -> bool:
    """True if the numerator expands to 0. False says only that no proof was found.

    `simplify` and `equals` are not used: they can run for ever, and `equals` can be wrong.
    """
    if isinstance(expression, sp.MatrixBase):
        return all(proves_zero(entry) for entry in expression)
    if not _is_small(expression) or expanded_terms(expression) > MOST_TERMS:
        return False
    if isinstance(expression, sp.MatrixExpr):
        return isinstance(expression.doit().expand().doit(), sp.ZeroMatrix)
    if expression.has(TrigonometricFunction, HyperbolicFunction):
        expression = expression.rewrite([TrigonometricFunction, HyperbolicFunction], sp.exp)
    # Expanding powers of a square root can bring out new denominators, hence a second round.
    for _ in range(2):
        if not _is_small(expression) or expanded_terms(expression) > MOST_TERMS:
            return False
        numerator, _ = sp.together(expression).as_numer_denom()
        if expanded_terms(numerator) > MOST_TERMS:
            return False
        expression = sp.expand(numerator)
        if expression == 0:
            return True
    return False


def expanded_terms(expression: sp.Basic) -> int:
    """An upper bound on the work of `expand`, in terms, that stops counting above the limit."""
    counts = [expanded_terms(argument) for argument in expression.args]
    if isinstance(expression, sp.Add):
        total = sum(counts)
    elif isinstance(expression, sp.Mul):
        total = math.prod(counts)
    elif isinstance(expression, sp.Pow | sp.MatPow):
        total = max(_terms_of_power(counts[0], expression.exp), counts[1])
    else:
        total = max(counts, default=1)
    return min(total, MOST_TERMS + 1)


def _terms_of_power(terms: int, exponent: sp.Expr) -> int:
    # x**(n + 3) expands into x**n * x**3, so every number in the exponent counts.
    power = int(math.prod(max(1, abs(n)) for n in exponent.atoms(sp.Rational)))
    return MOST_TERMS + 1 if power > 100 else math.comb(terms + max(power, 1) - 1, terms - 1)


def _is_small(expression: sp.Basic) -> bool:
    return all(count < MOST_NODES for count, _ in enumerate(sp.preorder_traversal(expression)))
