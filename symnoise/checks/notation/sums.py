"""Nested sums of matrix products, rearranged so that each sum covers as little as it can."""

import functools

import sympy as sp

from symnoise.checks.notation.terms import (
    Fraction,
    Im,
    Minus,
    Plus,
    Re,
    Sum,
    Times,
    free_indices,
    is_matrix,
    nodes,
)


@functools.cache
def narrowed(total: sp.Expr) -> sp.Expr:
    """The same sum, with products in the same order. A sum over six indices becomes six sums."""
    term, indices = total, []
    while isinstance(term, Sum):
        term, index = term.args
        indices.append(index)
    parts = list(nodes(term))
    return functools.reduce(_sum_innermost, sorted(indices, key=parts.count), term)


def _sum_innermost(term: sp.Expr, index: sp.Expr) -> sp.Expr:
    if isinstance(term, Plus | Minus | Re | Im):
        return term.func(*(_sum_innermost(part, index) for part in term.args))
    factors = factors_of(term)
    involved = [n for n, factor in enumerate(factors) if index in free_indices(factor)]
    if len(factors) == 1 or not involved:
        return Sum(term, index)
    matrices = [n for n in involved if is_matrix(factors[n])]
    if matrices:  # those that stand between two of them cannot be moved out
        between = [n for n in range(matrices[0], matrices[-1]) if is_matrix(factors[n])]
        involved = sorted({*involved, *between})
    inner = [factors[n] for n in involved]
    total = _sum_innermost(inner[0], index) if len(inner) == 1 else Sum(Times(*inner), index)
    place = (matrices or involved)[0]
    kept = [n for n in range(len(factors)) if n == place or n not in involved]
    return Times(*(total if n == place else factors[n] for n in kept)) if len(kept) > 1 else total


def factors_of(term: sp.Expr) -> list[sp.Expr]:
    if isinstance(term, Times):
        return [factor for part in term.args for factor in factors_of(part)]
    if isinstance(term, Fraction) and term.args[0] != 1:
        return [
            *factors_of(term.args[0]),
            *(Fraction(1, part) for part in factors_of(term.args[1])),
        ]
    return [term]
