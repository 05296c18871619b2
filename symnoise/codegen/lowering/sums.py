"""Sums over indices, arranged so that each loop does as little as it can."""

from collections.abc import Sequence

from symnoise.codegen.lowering.expression import (
    SWEEP,
    Affine,
    Loop,
    Node,
    add,
    call,
    multiply,
)

# Sites by modes by modes by points: no intermediate array should have this many axes.
_TOO_WIDE = 4
_LINEAR = ("re", "im", "conj")


def total(loops: Sequence[Loop], term: Node) -> Node:
    """The sum of `term` over `loops`, taken in the order that keeps intermediates small."""
    remaining = list(loops)
    while remaining:
        loop = min(reversed(remaining), key=lambda candidate: _cost(candidate, term))
        remaining.remove(loop)
        term = _sum_over(loop, term)
    return term


def _cost(loop: Loop, term: Node) -> tuple[int, bool]:
    if _delta_index(loop, term.factors) is not None:
        return 0, False
    touched = {other for part in term.factors if loop in part.loops for other in part.loops}
    return len(touched), SWEEP in touched


def _sum_over(loop: Loop, term: Node) -> Node:
    inside = [factor for factor in term.factors if loop in factor.loops]
    outside = [factor for factor in term.factors if loop not in factor.loops]
    if not inside:
        return multiply((Node("count", subscripts=(loop.extent,)), term))
    if (selected := _delta_index(loop, inside)) is not None:
        return term.substituted(loop, selected)
    for place, factor in enumerate(inside):
        others = multiply(inside[:place] + inside[place + 1 :])
        if factor.op == "add" and _worth_splitting(loop, factor):
            parts = (_sum_over(loop, multiply((others, part))) for part in factor.args)
            return multiply((*outside, add(parts)))
        if factor.op in _LINEAR and len(factor.loops) >= _TOO_WIDE and not others.is_complex:
            inner = _sum_over(loop, multiply((others, *factor.args)))
            return multiply((*outside, call(factor.op, inner)))
    # In its place among the factors, so that a chain of matrices reads from left to right.
    outside.insert(term.factors.index(inside[0]), Node("sum", (multiply(inside),), loop))
    return multiply(outside)


def _worth_splitting(loop: Loop, addition: Node) -> bool:
    has_delta = any(_delta_index(loop, part.factors) is not None for part in addition.args)
    return has_delta or len(addition.loops) >= _TOO_WIDE


def _delta_index(loop: Loop, factors: Sequence[Node]) -> Affine | None:
    """The one value of the counter that a Kronecker delta lets through, if surely in range."""
    for factor in factors:
        if factor.op == "delta" and Affine.of(loop) in factor.subscripts:
            (other,) = (part for part in factor.subscripts if part != Affine.of(loop))
            if any(other == Affine.of(twin) and twin.extent == loop.extent for twin in other.loops):
                return other
    return None
