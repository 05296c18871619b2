"""The loop over points, cut into batches and moved inside the sums.

A compiler vectorizes only an innermost loop, and may not reorder a sum to do so. With the points
innermost it can, and every point still sees the same operations in the same order.
"""

from dataclasses import dataclass, replace
from itertools import groupby

from symnoise.codegen.lowering.expression import Affine, Loop, Node, Variable, read
from symnoise.codegen.lowering.loops import (
    For,
    Item,
    Schedule,
    Set,
    find_local_arrays,
    leaves,
    reads,
    replace_by_scalars,
)

LANES = Variable("lanes ", "size")  # how much of a batch is in use
_SIMD_OPS = {"number", "pi", "read", "count", "delta", "add", "mul", "inverse", "raise", "re", "im"}


@dataclass(frozen=True)
class Batch:
    """`body` works on `arrays`, which include a copy of each swept argument and result."""

    lane: Loop
    copies: dict[Variable, Variable]
    arrays: list[Variable]
    body: tuple[Item, ...]


def batch_points(plan: Schedule, length: int) -> Batch | None:
    """The batched loop over points; None if it holds no sum, or would not vectorize."""
    sets = [leaf for leaf in leaves(plan.per_point) if isinstance(leaf, Set)]
    is_plain = all(
        not leaf.element.subscripts
        and not leaf.element.is_complex
        and {node.op for node in leaf.value.walk()} <= _SIMD_OPS
        for leaf in sets
    )
    if not is_plain or sets != list(leaves(plan.per_point)) or sets == list(plan.per_point):
        return None
    lane, shape = Loop("lane ", Affine.of(LANES)), (Affine((), length),)
    outside = [x for x in (*plan.program.arguments, *plan.program.results) if x.swept]
    copies = {x: Variable(f"{x.name} batch", x.kind, shape, True) for x in outside}
    body = _loop_over_lanes(_sums_first(plan.per_point), lane, copies)
    body = replace_by_scalars(body, find_local_arrays(body) - set(copies.values()))
    written = (leaf.targets[0] for leaf in leaves(body))
    arrays = [x for x in dict.fromkeys([*copies.values(), *written]) if x.shape]
    return Batch(lane, copies, arrays, body)


def _sums_first(items: tuple[Item, ...]) -> list[Item]:
    """Move last the statements that no sum reads, so that their values need no array."""
    needed, early = set[Variable](), set[int]()
    for place, item in reversed(list(enumerate(items))):
        if isinstance(item, For) or needed.intersection(item.targets):
            early.add(place)
            needed |= {node.data for node in reads(item)}
            needed |= {leaf.targets[0] for leaf in leaves([item])}
    return [items[place] for place in sorted(range(len(items)), key=lambda at: at not in early)]


def _loop_over_lanes(
    items: list[Item] | tuple[Item, ...], lane: Loop, copies: dict[Variable, Variable]
) -> tuple[Item, ...]:
    shape = next(iter(copies.values())).shape

    def visit(node: Node) -> Node:
        if node.op == "read" and node.swept:
            return read(copies.get(node.data) or replace(node.data, shape=shape), lane)
        return node.with_args([visit(arg) for arg in node.args])

    result: list[Item] = []
    for _, group in groupby(items, type):
        run = list(group)
        sets = [Set(visit(x.element), visit(x.value), x.action) for x in run if isinstance(x, Set)]
        if sets:
            result.append(For(lane, tuple(sets)))
        result += [
            For(x.loop, _loop_over_lanes(x.body, lane, copies)) for x in run if isinstance(x, For)
        ]
    return tuple(result)
