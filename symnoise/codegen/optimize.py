"""Work done once: what a loop does not change is hoisted out, and repeats are shared."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from symnoise.codegen.expression import SWEEP, Loop, Node, is_negative, multiply, negative, read
from symnoise.codegen.program import Assign, Program, Statement, Temporaries

_FREE = ("number", "pi", "i", "read", "count", "delta")
_WRAPPERS = ("re", "im", "conj", "principal", "inverse")
_CONDITIONS = ("less", "at_most", "equal", "and", "or", "not")
_ROLES = {"add": "term", "mul": "factor", "sum": "sum", "raise": "power"}
_LONGEST_NAME = 28


def optimize(program: Program) -> Program:
    return share(hoist(program))


def hoist(program: Program) -> Program:
    """Give a statement of its own to what a sweep, or a sum around a sum, would repeat."""
    temporaries = Temporaries.beside(program)
    stored: dict[Node, Node] = {}

    def visit(node: Node, around: tuple[Loop, ...], owner: str) -> Node:
        leaves_sweep = SWEEP in around and not node.swept and _does_work(node)
        leaves_loop = node.op == "sum" and set(node.loops) != set(around[: len(node.loops)])
        if leaves_sweep or leaves_loop:
            if node not in stored:
                own = tuple(loop for loop in around if loop in node.loops)
                value = visit(node, own, owner)
                stored[node] = temporaries.store(_name(value, owner), value, _axes(own))
            return stored[node]
        if node.op == "select":
            return node  # a branch that is not taken must not be evaluated
        if node.op == "sum":
            around = (*(loop for loop in around if loop in node.loops), node.data)
        if node.op in ("add", "mul") and node.swept:
            parts = [visit(part, around, owner) for part in _regrouped(node)]
            return node.with_args(parts)
        return node.with_args(visit(arg, around, owner) for arg in node.args)

    for statement in program.statements:
        if isinstance(statement, Assign):
            around = (SWEEP,) * statement.target.swept + statement.loops
            value = visit(statement.value, around, statement.target.name)
            statement = replace(statement, value=value)
        temporaries.statements.append(statement)
    return program.with_statements(temporaries.statements)


def _regrouped(node: Node) -> list[Node]:
    """The operands, with those that the sweep leaves alone gathered where no array grows."""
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
    """Whether a name would save anything."""
    if node.op in _FREE or node.op in _CONDITIONS:
        return False
    if node.op in _WRAPPERS:
        return _does_work(node.args[0])
    if node.op == "mul":
        operands = [part for part in node.args if part.op not in ("number", "pi", "i")]
        return len(operands) > 1 or any(map(_does_work, operands))
    return True


def _axes(loops: Iterable[Loop]) -> tuple[Loop, ...]:
    return tuple(loop for loop in loops if loop != SWEEP)


def share(program: Program) -> Program:
    """Compute each repeated subexpression once."""
    temporaries, uses = Temporaries.beside(program), _count_uses(program.statements)
    known: dict[Node, Node] = {}

    def rebuilt(node: Node, around: tuple[Loop, ...], owner: str) -> Node:
        if node.op == "select":
            return node
        inner = (*around, node.data) if node.op == "sum" else around
        return node.with_args(visit(arg, inner, owner) for arg in node.args)

    def visit(node: Node, around: tuple[Loop, ...], owner: str) -> Node:
        if is_negative(node):
            return negative(visit(negative(node), around, owner))
        if node in known:
            return known[node]
        value = rebuilt(node, around, owner)
        if uses[node] < 2 or node.op == "inverse" or not _worth_sharing(value):
            return value
        axes = (loop for loop in around if loop in node.loops)
        known[node] = temporaries.store(_name(value, owner), value, axes)
        return known[node]

    for statement in program.statements:
        if isinstance(statement, Assign):
            node, target, loops = statement.value, statement.target, statement.loops
            is_same = statement.is_whole and set(_axes(node.loops)) == set(loops)
            if is_same and node not in known and _does_work(node) and not is_negative(node):
                statement = replace(statement, value=rebuilt(node, loops, target.name))
                known[node] = read(target, *loops)
            else:
                statement = replace(statement, value=visit(node, loops, target.name))
        temporaries.statements.append(statement)
    return program.with_statements(temporaries.statements)


def _worth_sharing(node: Node) -> bool:
    """A wide product that a sum contracts at once is cheaper to repeat than to store."""
    widest = max((len(part.loops) for part in node.factors), default=0)
    return _does_work(node) and (len(node.loops) <= max(widest, 2))


def _count_uses(statements: Iterable[Statement]) -> Counter[Node]:
    uses = Counter[Node]()
    pending = [statement.value for statement in statements]
    while pending:
        node = pending.pop()
        node = negative(node) if is_negative(node) else node
        uses[node] += 1
        if uses[node] == 1 and node.op != "select":
            pending += node.args
    return uses


def _name(node: Node, owner: str) -> str:
    """Say what a value is where a few words can, and else what it is a part of."""
    words = _words(node)
    if words and len(words) <= _LONGEST_NAME and not words[0].isdigit():
        return words
    return f"{owner}_{_ROLES.get(node.op, node.op)}"


def _words(node: Node) -> str:
    if node.op == "read":
        return node.data.name
    if node.op in ("pi", "i"):
        return node.op
    if node.op == "number":
        return {1: "one", 2: "two", 4: "four", 0.5: "half", -1: "minus"}.get(node.data, "")
    if node.op == "add" and len(node.args) == 2:
        first, second = sorted(node.args, key=is_negative)
        link = "minus" if is_negative(second) else "plus"
        parts = [_words(first), link, _words(negative(second) if link == "minus" else second)]
    elif node.op == "mul":
        parts = [_words(part) for part in sorted(node.args, key=lambda part: part.op == "inverse")]
        if not parts[0] and node.args[0].op == "number":
            parts = ["scaled", _words(multiply(node.args[1:]))]
    elif node.op == "raise":
        parts = [_words(node.args[0]), {2: "squared", 3: "cubed"}.get(node.data, "")]
    else:
        parts = ["over" if node.op == "inverse" else node.op, *map(_words, node.args)]
        parts = [part for part in parts if part != "principal"] if len(node.args) == 1 else [""]
    return "_".join(parts) if all(parts) else ""
