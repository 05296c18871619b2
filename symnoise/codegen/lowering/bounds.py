"""Subscripts stay in range: shown when the code is written, or else checked when it runs."""

from collections.abc import Iterator

from symnoise._support.errors import InputError
from symnoise.codegen.lowering.expression import Affine, Variable
from symnoise.codegen.lowering.program import Program


def requirements(program: Program) -> tuple[Affine, ...]:
    """Expressions in the caller's sizes and indices, which the code must check to be >= 0."""
    kept: dict[Affine, None] = {}
    for margin, subject in _margins(program):
        if not margin.terms and margin.constant < 0:
            raise InputError(f"a subscript of {subject} runs outside it; subscripts count from 0")
        if not _never_negative(margin):
            kept[margin] = None
    return tuple(margin for margin in kept if not any(_implies(other, margin) for other in kept))


def _margins(program: Program) -> Iterator[tuple[Affine, str]]:
    for node in program.nodes():
        if node.op == "sum":
            yield node.data.extent, "a sum"
        if node.op == "read":
            for subscript, length in zip(node.subscripts, node.data.shape, strict=False):
                yield _least(subscript), node.data.name
                yield _least(length.shifted(-1).plus(subscript, -1)), node.data.name


def _least(value: Affine) -> Affine:
    """The smallest value over all counts of the loops."""
    for loop in value.loops:
        rises = dict(value.terms)[loop] > 0
        value = value.substituted(loop, Affine() if rises else loop.extent.shifted(-1))
    return value


def _never_negative(value: Affine) -> bool:
    """Sizes are at least 1. An index argument may be anything."""
    grows = all(
        isinstance(counter, Variable) and counter.kind == "size" and weight > 0
        for counter, weight in value.terms
    )
    return grows and value.constant + sum(weight for _, weight in value.terms) >= 0


def _implies(stricter: Affine, margin: Affine) -> bool:
    gap = margin.plus(stricter, -1)
    return gap != Affine() and _never_negative(gap)
