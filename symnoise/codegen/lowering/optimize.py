"""Hoist loop invariants, share common subexpressions, drop copies and split long statements."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace

from symnoise.codegen.lowering.expression import Loop, Node, Variable, is_negative, negative, read
from symnoise.codegen.lowering.program import Assign, Program, Statement, Temporaries
from symnoise.codegen.lowering.temporary_names import name_for

_FREE = ("number", "pi", "i", "nan", "read", "count", "delta")
_LONGEST = 400  # operations in one statement
_WRAPPERS = ("re", "im", "conj", "principal", "inverse")
_CONDITIONS = ("less", "at_most", "equal", "and", "or", "not")


def optimize(program: Program) -> Program:
    return _split_long_statements(_drop_copies(_share_repeats(_hoist_from_sweep(program))))


def _hoist_from_sweep(program: Program) -> Program:
    """Move subexpressions that do not depend on the swept argument out of the sweep."""
    temporaries = Temporaries.beside(program)
    stored: dict[Node, Node] = {}

    def visit(node: Node, owner: str) -> Node:
        if not node.swept and _does_work(node):
            if node not in stored:
                stored[node] = temporaries.store(name_for(node, owner), node, node.axes)
            return stored[node]
        if node.op == "select":
            return node  # a branch that is not taken must not be evaluated
        parts = _group_unswept(node) if node.op in ("add", "mul") and node.swept else node.args
        return node.with_args([visit(part, owner) for part in parts])

    for statement in program.statements:
        if isinstance(statement, Assign) and statement.target.swept:
            statement = replace(statement, value=visit(statement.value, statement.target.name))
        temporaries.statements.append(statement)
    return program.with_statements(temporaries.statements)


def hoist_sums(program: Program, leaves: Callable[[Assign], bool] = lambda _: False) -> Program:
    """For explicit loops: store each sum that the loops around it would repeat."""
    temporaries = Temporaries.beside(program)

    def visit(node: Node, around: set[Loop], owner: str) -> Node:
        if node.op != "sum":
            return node.with_args([visit(arg, around, owner) for arg in node.args])
        inner = {*node.axes, node.data}
        value = node.with_args([visit(node.args[0], inner, owner)])
        if around == set(node.axes):
            return value
        return temporaries.store(name_for(value, owner), value, value.axes)

    for statement in program.statements:
        if isinstance(statement, Assign) and not leaves(statement):
            value = visit(statement.value, set(statement.loops), statement.target.name)
            statement = replace(statement, value=value)
        temporaries.statements.append(statement)
    return program.with_statements(temporaries.statements)


def _group_unswept(node: Node) -> list[Node]:
    """Group the operands that are not swept, where grouping needs no larger array."""
    fixed = [part for part in node.args if not part.swept and part.op != "i"]
    groups: list[list[Node]] = []
    for part in sorted(fixed, key=lambda part: -len(part.loops)):
        home = next((group for group in groups if set(part.loops) <= set(group[0].loops)), None)
        if home is None:
            groups.append([part])
        else:
            home.append(part)
    gathered = [node.with_args(part for part in fixed if part in group) for group in groups]
    return gathered + [part for part in node.args if part not in fixed]


def _does_work(node: Node) -> bool:
    """Whether the node costs enough arithmetic to be worth a temporary."""
    if node.op in _FREE or node.op in _CONDITIONS:
        return False
    if node.op in _WRAPPERS:
        return _does_work(node.args[0])
    if node.op == "mul":
        operands = [part for part in node.args if part.op not in ("number", "pi", "i")]
        return len(operands) > 1 or any(map(_does_work, operands))
    return True


def _share_repeats(program: Program) -> Program:
    """Compute each repeated subexpression once."""
    temporaries, uses = Temporaries.beside(program), _count_uses(program.statements)
    known: dict[Node, Node] = {}

    def rebuilt(node: Node, owner: str) -> Node:
        if node.op == "select":
            return node
        return node.with_args([visit(arg, owner) for arg in node.args])

    def visit(node: Node, owner: str) -> Node:
        if is_negative(node):
            return negative(visit(negative(node), owner))
        if node in known:
            return known[node]
        value = rebuilt(node, owner)
        if uses[node] < 2 or not _worth_sharing(value):
            return value
        known[node] = temporaries.store(name_for(value, owner), value, value.axes)
        return known[node]

    for statement in program.statements:
        if isinstance(statement, Assign):
            node, target, loops = statement.value, statement.target, statement.loops
            is_same = statement.is_whole and set(node.axes) == set(loops)
            is_same = is_same and node.swept == target.swept and _does_work(node)
            if is_same and node not in known and not is_negative(node):
                statement = replace(statement, value=rebuilt(node, target.name))
                known[node] = read(target, *loops)
            else:
                statement = replace(statement, value=visit(node, target.name))
        temporaries.statements.append(statement)
    return program.with_statements(temporaries.statements)


def _drop_copies(program: Program) -> Program:
    """Drop statements that only copy a value, keeping the more descriptive of the two names."""
    same: dict[Variable, Variable] = {}
    fixed = {*program.arguments, *program.results}
    for call in program.calls():
        fixed |= {call.source, *call.targets}
    kept = []
    for item in program.statements:
        if isinstance(item, Assign) and _is_copy(item) and item.target not in fixed:
            source, target = item.value.data, item.target
            is_spare = source not in {*fixed, *same, *same.values()} and not source.description
            if is_spare and source.name.startswith(target.name):
                same[source] = target
                continue
            if not target.description:
                same[target] = same.get(source, source)
                continue
        kept.append(item)

    def visit(node: Node) -> Node:
        if node.op == "read":
            return replace(node, data=same.get(node.data, node.data))
        return node.with_args([visit(arg) for arg in node.args])

    return program.with_statements(
        Assign(same.get(item.target, item.target), item.subscripts, visit(item.value))
        if isinstance(item, Assign)
        else item
        for item in kept
    )


def _split_long_statements(program: Program) -> Program:
    """Cut very long statements, which Fortran forbids and Python cannot compile."""
    temporaries = Temporaries.beside(program)

    def stored(node: Node, owner: str) -> Node:
        is_kept = node.size < _LONGEST // 10 or node.op in _CONDITIONS
        return node if is_kept else temporaries.store(f"{owner}_part", node, node.axes)

    def visit(node: Node, owner: str) -> Node:
        if node.size <= _LONGEST or node.op == "select":
            return node
        args = [visit(arg, owner) for arg in node.args]
        if node.op in ("add", "mul") and len(args) > 2:
            halves = args[: len(args) // 2], args[len(args) // 2 :]
            args = [visit(node.with_args(half), owner) for half in halves]
        if node.op in ("sum", "inverse"):
            return node.with_args(args)
        return node.with_args([stored(arg, owner) for arg in args])

    for statement in program.statements:
        if isinstance(statement, Assign):
            statement = replace(statement, value=visit(statement.value, statement.target.name))
        temporaries.statements.append(statement)
    return program.with_statements(temporaries.statements)


def _is_copy(statement: Assign) -> bool:
    value, target = statement.value, statement.target
    is_alike = value.op == "read" and (value.data.shape, value.swept) == (
        target.shape,
        target.swept,
    )
    return is_alike and statement.is_whole and value.subscripts == statement.subscripts


def _worth_sharing(node: Node) -> bool:
    """A wide product that a sum contracts at once is cheaper to repeat than to store."""
    if node.op == "inverse":  # a shared reciprocal saves a division at every point
        return node.swept
    widest = max((len(part.loops) for part in node.factors), default=0)
    return _does_work(node) and (len(node.loops) <= max(widest, 2))


def _count_uses(statements: Iterable[Statement]) -> Counter[Node]:
    uses = Counter[Node]()
    pending = [statement.value for statement in statements]
    while pending:
        node = pending.pop()
        node = negative(node) if is_negative(node) else node
        uses[node] += 1
        stays_inline = node.op == "inverse" and not node.swept
        if (uses[node] == 1 or stays_inline) and node.op != "select":
            pending += node.args
    return uses
