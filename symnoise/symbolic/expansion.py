"""The leading order of an expression, and of a polynomial's roots, in a small parameter."""

import itertools
from collections.abc import Iterator, Sequence

import sympy as sp

from symnoise.symbolic.response.field import factored

Term = tuple[sp.Expr, sp.Expr]  # a coefficient, and the power of the parameter


def leading_term(expression: sp.Expr, small: sp.Symbol) -> Term:
    """As `small` falls to zero from above. A series is taken only where terms cancel."""
    coefficient, power = _leading(factored(expression), small)
    return factored(coefficient), power


def _leading(node: sp.Expr, small: sp.Symbol) -> Term:
    if not node.has(small):
        return node, sp.S.Zero if node != 0 else sp.oo
    if node.is_Mul:
        terms = [_leading(factor, small) for factor in node.args]
        return sp.Mul(*(x for x, _ in terms)), sp.Add(*(power for _, power in terms))
    if node.is_Pow and node.exp.is_Rational:
        coefficient, power = _leading(node.base, small)
        return coefficient**node.exp, power * node.exp
    if node.is_Add:
        terms = [_leading(term, small) for term in node.args]
        lowest = min(power for _, power in terms)
        total = factored(sp.Add(*(x for x, power in terms if power == lowest)))
        if total != 0:
            return total, lowest
    return node.leadterm(small)


def leading_roots(
    found: Sequence[sp.Expr], small: sp.Symbol
) -> Iterator[tuple[sp.Expr] | tuple[sp.Expr, sp.Expr]]:
    """By Newton's polygon, given the coefficients from the constant term up.

    Each is `(rate,)` for s + rate, or `(decay, stiffness)` for s^2 + 2 decay s + stiffness, with
    the parameter set to 1. Where three or more roots are of one order, they are left out.
    """
    terms = [leading_term(each, small) for each in found]
    corners = [0]
    while (start := corners[-1]) < len(found) - 1:
        later = range(len(found) - 1, start, -1)
        corners.append(min(later, key=lambda k: (terms[k][1] - terms[start][1]) / (k - start)))
    leading = [x * small**power if x != 0 else x for x, power in terms]
    for low, high in itertools.pairwise(corners):
        ratio = leading[low] / leading[high]
        if high - low == 1:
            yield (factored(ratio.subs(small, 1)),)
        elif high - low == 2:
            # The terms of the other parity are what damps the pair, however small they are.
            others = range((low + 1) % 2, len(found), 2)
            odd = sp.Add(*(leading[k] * (-ratio) ** ((k - low - 1) // 2) for k in others))
            yield leading_term(odd / (2 * leading[high]), small)[0], factored(ratio.subs(small, 1))
