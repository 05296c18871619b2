"""Statements as explicit loops, for the compiled languages.

Neighbouring loops over one index are joined, and an array that lives only inside one pass of a
loop becomes a scalar.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from symnoise.codegen.lowering.expression import ZERO, Affine, Loop, Node, Variable, read
from symnoise.codegen.lowering.optimize import hoist_sums, optimize
from symnoise.codegen.lowering.program import Assign, MatrixCall, Program, Statement, Temporaries
from symnoise.codegen.lowering.real_parts import in_real_parts


@dataclass(frozen=True)
class Set:
    """Gives an element its value, or starts a running total, or adds to one."""

    element: Node
    value: Node
    action: Literal["set", "start", "add"] = "set"

    @property
    def targets(self) -> tuple[Variable, ...]:
        return (self.element.data,)


@dataclass(frozen=True)
class For:
    loop: Loop
    body: tuple["Item", ...]


# An `Assign` is left for a language that can write it as one whole-array statement.
Item = Set | For | MatrixCall | Assign


@dataclass(frozen=True)
class Schedule:
    program: Program
    setup: tuple[Item, ...]
    per_point: tuple[Item, ...]
    squares_complex_values: bool

    @property
    def temporaries(self) -> list[Variable]:
        found = (target for item in leaves(self.setup + self.per_point) for target in item.targets)
        return [
            variable for variable in dict.fromkeys(found) if variable not in self.program.results
        ]


def schedule(lowered: Program, keeps: Callable[[Assign], bool] = lambda _: False) -> Schedule:
    split = in_real_parts(lowered)
    program = hoist_sums(optimize(split), keeps)
    temporaries = Temporaries.beside(program)
    setup, per_point = (
        _fuse_loops(
            item for statement in part for item in _expand_to_loops(statement, temporaries, keeps)
        )
        for part in (program.setup, program.per_point)
    )
    scalars = find_local_arrays(setup + per_point) - set(program.results)
    was_split = split.statements != lowered.statements
    return Schedule(
        program,
        replace_by_scalars(setup, scalars),
        replace_by_scalars(per_point, scalars),
        was_split,
    )


def leaves(items: Iterable[Item]) -> Iterator[Set | MatrixCall | Assign]:
    for item in items:
        if isinstance(item, For):
            yield from leaves(item.body)
        else:
            yield item


def _expand_to_loops(
    statement: Statement, temporaries: Temporaries, keeps: Callable[[Assign], bool]
) -> list[Item]:
    if isinstance(statement, MatrixCall) or keeps(statement):
        return [statement]
    element = read(statement.target, *statement.subscripts)
    if statement.value.op == "sum" and not statement.subscripts:
        return _accumulate(element, statement.value, temporaries)
    items = _expand_sums(Set(element, statement.value), temporaries)
    for loop in reversed(statement.loops):
        items = [For(loop, tuple(items))]
    return items


def _expand_sums(last: Set, temporaries: Temporaries) -> list[Item]:
    """A loop for each sum in the statement, followed by the statement itself."""
    items: list[Item] = []

    def visit(node: Node) -> Node:
        if node.op != "sum":
            return node.with_args([visit(arg) for arg in node.args])
        owner = last.element.data.name
        name = temporaries.fresh(f"{owner}_sum")
        running = read(Variable(name, "complex" if node.is_complex else "real", swept=node.swept))
        items.extend(_accumulate(running, node, temporaries))
        return running

    value = visit(last.value)
    return [*items, replace(last, value=value)]


def _accumulate(running: Node, total: Node, temporaries: Temporaries) -> list[Item]:
    body = _expand_sums(Set(running, total.args[0], "add"), temporaries)
    return [Set(running, ZERO, "start"), For(total.data, tuple(body))]


def reads(item: Item) -> Iterator[Node]:
    return (node for leaf in leaves([item]) for node in leaf.value.walk() if node.op == "read")


def _fuse_loops(items: Iterable[Item]) -> tuple[Item, ...]:
    done: list[Item] = []
    for item in items:
        place = max((at for at, other in enumerate(done) if not isinstance(other, Set)), default=-1)
        earlier = done[place] if place >= 0 else None
        if isinstance(item, For) and isinstance(earlier, For):
            written = {target for leaf in leaves([item]) for target in leaf.targets}
            after = list(leaves(done[place + 1 :]))
            starts = [other for other in after if other.targets[0] in written]
            rest = [other for other in after if other not in starts]
            if _can_fuse(earlier, item, {other.targets[0] for other in rest}):
                done[place:] = [*starts, For(item.loop, earlier.body + item.body), *rest]
                continue
        done.append(item)
    return tuple(
        For(item.loop, _fuse_loops(item.body)) if isinstance(item, For) else item for item in done
    )


def _can_fuse(first: For, second: For, set_between: set[Variable]) -> bool:
    """Whether each pass of the second loop needs only what the same pass of the first made."""
    made = {leaf.targets[0]: leaf for leaf in leaves([first]) if isinstance(leaf, Set)}
    counter = Affine.of(first.loop)

    def is_ready(node: Node) -> bool:
        if node.data not in made:
            return node.data not in set_between
        own = made[node.data].element.subscripts
        is_single = sum(leaf.targets[0] == node.data for leaf in leaves([first])) == 1
        return is_single and (counter, counter) in zip(own, node.subscripts, strict=True)

    return first.loop == second.loop and all(map(is_ready, reads(second)))


def find_local_arrays(items: tuple[Item, ...]) -> set[Variable]:
    """The arrays whose every element is used only in the pass that makes it."""
    uses: dict[Variable, list[tuple[tuple[int, ...], Node | None]]] = defaultdict(list)

    def visit(block: tuple[Item, ...], path: tuple[int, ...]) -> None:
        for place, item in enumerate(block):
            if isinstance(item, For):
                visit(item.body, (*path, place))
            elif isinstance(item, Set):
                for node in (item.element, *reads(item)):
                    uses[node.data].append((path, node))
            else:
                for variable in (*item.targets, *(node.data for node in reads(item))):
                    uses[variable].append(((), None))

    visit(items, ())
    written = [leaf.targets[0] for leaf in leaves(items)]
    return {
        variable
        for variable, ((home, element), *others) in uses.items()
        if variable.shape and home and written.count(variable) == 1
        if all(path[: len(home)] == home and node == element for path, node in others)
    }


def replace_by_scalars(items: tuple[Item, ...], scalars: set[Variable]) -> tuple[Item, ...]:
    def visit(node: Node) -> Node:
        if node.op == "read" and node.data in scalars:
            return read(replace(node.data, shape=()))
        return node.with_args([visit(arg) for arg in node.args])

    def changed(item: Item) -> Item:
        if isinstance(item, For):
            return For(item.loop, replace_by_scalars(item.body, scalars))
        return (
            Set(visit(item.element), visit(item.value), item.action)
            if isinstance(item, Set)
            else item
        )

    return tuple(map(changed, items))


class Remarks:
    """Gives each step's description once, for a comment above the first line that computes it."""

    def __init__(self, program: Program) -> None:
        self._said = {result.name for result in program.results}  # the header has these

    def on(self, item: Item) -> str:
        *earlier, target = (leaf.targets[0] for leaf in leaves([item]))
        if target.name in self._said or any(
            other.description for other in earlier if other != target
        ):
            return ""
        self._said.add(target.name)
        return target.description
