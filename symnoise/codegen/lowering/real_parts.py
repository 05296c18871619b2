"""Complex arithmetic in the loop over points, rewritten in real and imaginary parts.

A compiler guards each complex product and quotient against overflow, which makes them several
times slower, and it cannot see that a part is zero or unused.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache, reduce

from symnoise.codegen.lowering.expression import (
    IMAGINARY_UNIT,
    ONE,
    ZERO,
    Node,
    Variable,
    add,
    call,
    multiply,
    negative,
    number,
    whole_power,
)
from symnoise.codegen.lowering.program import Assign, Program, Temporaries
from symnoise.codegen.lowering.sums import total

Parts = tuple[Node, Node]

NOTE = "Complex values in the loop over points are squared: keep them within 1e-150 to 1e150."
# Each level of nesting doubles the expression. Past this size it is left complex.
_MAX_NODES = 2000


def in_real_parts(program: Program) -> Program:
    if not all(isinstance(item, Assign) for item in program.per_point):
        return program  # the matrix routines take complex arrays, and most of the time
    splitter = _Splitter(Temporaries.beside(program))
    for statement in program.statements:
        if isinstance(statement, Assign) and statement.target.swept and not statement.subscripts:
            statement = splitter.split(statement)
        splitter.temporaries.statements.append(statement)
    return program.with_statements(splitter.temporaries.statements)


class _Splitter:
    def __init__(self, temporaries: Temporaries) -> None:
        self.temporaries = temporaries
        self.known: dict[Variable, Parts] = {}
        self.definitions: dict[Variable, Node] = {}
        self.parts = cache(self._parts)
        self.owner = ""

    def split(self, statement: Assign) -> Assign:
        target, self.owner = statement.target, statement.target.name
        real, imaginary = self.parts(statement.value)
        if real.size + imaginary.size > _MAX_NODES:
            return statement
        if target.kind == "real":
            return replace(statement, value=real)
        real = self._store_if_long(real, f"{target.name}_re", target.description)
        imaginary = self._store_if_long(imaginary, f"{target.name}_im", "")
        self.known[target], self.definitions[target] = (real, imaginary), statement.value
        return replace(statement, value=add((real, multiply((IMAGINARY_UNIT, imaginary)))))

    def _store_if_long(self, part: Node, name: str, description: str) -> Node:
        if sum(factor.size for factor in part.factors if factor.op != "number") <= 1:
            return part
        return self.temporaries.store(name, part, (), description)

    def _parts(self, node: Node) -> Parts:
        if node == IMAGINARY_UNIT:
            return ZERO, ONE
        if node.op == "read" and node.data in self.known:
            return self.known[node.data]
        if not node.is_complex:
            return self._real(node), ZERO
        if not node.swept and node.op != "mul":
            return call("re", node), call("im", node)
        if node.op == "add":
            real, imaginary = zip(*map(self.parts, node.args), strict=True)
            if any(term.op == "add" for term in node.args):
                return add(real), add(imaginary)  # brackets may be there for accuracy
            return _collect_terms(real), _collect_terms(imaginary)
        if node.op in ("mul", "inverse"):
            return self._product(node.factors)
        if node.op not in ("conj", "sum") and (node.op, node.data) != ("raise", 2):
            return call("re", node), call("im", node)
        x, y = self.parts(node.args[0])
        if node.op == "raise":
            return add((whole_power(x, 2), negative(whole_power(y, 2)))), multiply(
                (number(2), x, y)
            )
        if max(x.size, y.size) > _MAX_NODES:
            return call("re", node), call("im", node)
        return (
            (x, negative(y))
            if node.op == "conj"
            else (total([node.data], x), total([node.data], y))
        )

    def _real(self, node: Node) -> Node:
        if not node.swept or not node.args:
            return node
        if node.op in ("re", "im"):
            return self.parts(node.args[0])[node.op == "im"]
        if node.op == "abs2":
            return self._abs2(node.args[0])
        return node.with_args([arg if arg.is_complex else self._real(arg) for arg in node.args])

    def _abs2(self, node: Node) -> Node:
        definition = self.definitions.get(node.data, node) if node.op == "read" else node
        if definition.op == "mul" and definition.size <= 4:  # such as a / b
            return multiply(map(self._abs2, definition.args))
        if node.op == "inverse":
            return whole_power(self._abs2(node.args[0]), -1)
        return add(whole_power(part, 2) for part in self.parts(node))

    def _product(self, factors: tuple[Node, ...]) -> Parts:
        """Real factors, and a lone divisor's squared size, multiply both parts at the end."""
        scale, pairs = [], [(ONE, ZERO)]
        divides = sum(factor.op == "inverse" for factor in factors)
        for factor in factors:
            if not factor.is_complex:
                scale.append(self._real(factor))
            elif factor.op == "inverse" and factor.swept:
                real, imaginary = self._operand(factor.args[0], "denominator")
                size = whole_power(add((whole_power(real, 2), whole_power(imaginary, 2))), -1)
                # The squares of several divisors could overflow together, so each is used at once.
                own = size if divides > 1 else ONE
                scale.append(ONE if divides > 1 else size)
                pairs.append((multiply((own, real)), negative(multiply((own, imaginary)))))
            else:
                pairs.append(self._operand(factor, "numerator" if divides else "factor"))
        real, imaginary = reduce(_times, pairs)
        return multiply((*scale, real)), multiply((*scale, imaginary))

    def _operand(self, node: Node, role: str) -> Parts:
        """Each part is about to be used twice, so a long one gets a name."""
        real, imaginary = self.parts(node)
        if node.op != "add" or node.axes:
            return real, imaginary
        name = f"{self.owner}_{role}"
        return self._store_if_long(real, f"{name}_re", ""), self._store_if_long(
            imaginary, f"{name}_im", ""
        )


def _collect_terms(terms: Iterable[Node]) -> Node:
    """One flat sum, in which terms that differ only by a fixed factor are taken together."""
    coefficients: dict[Node, list[Node]] = {}
    for term in (
        inner for outer in terms for inner in (outer.args if outer.op == "add" else [outer])
    ):
        varying = multiply(factor for factor in term.factors if factor.loops)
        fixed = multiply(factor for factor in term.factors if not factor.loops)
        coefficients.setdefault(varying, []).append(fixed)
    return add(multiply((add(fixed), varying)) for varying, fixed in coefficients.items())


def _times(left: Parts, right: Parts) -> Parts:
    (a, b), (c, d) = left, right
    real = add((multiply((a, c)), negative(multiply((b, d)))))
    return real, add((multiply((a, d)), multiply((b, c))))
