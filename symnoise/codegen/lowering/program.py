"""A formula as a list of typed statements, common to every language."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace

from symnoise.codegen.lowering.expression import POINTS, Affine, Loop, Node, Variable, read
from symnoise.symbolic.formula import Formula


@dataclass(frozen=True)
class Assign:
    """`target[subscripts] = value` for every count of the loops in the subscripts."""

    target: Variable
    subscripts: tuple[Affine, ...]
    value: Node

    @property
    def loops(self) -> tuple[Loop, ...]:
        return tuple(loop for subscript in self.subscripts for loop in subscript.loops)

    @property
    def is_whole(self) -> bool:
        """False for one block or entry of a matrix."""
        return tuple(loop.extent for loop in self.loops) == self.target.shape and (
            self.subscripts == tuple(map(Affine.of, self.loops))
        )

    @property
    def targets(self) -> tuple[Variable, ...]:
        return (self.target,)


@dataclass(frozen=True)
class MatrixCall:
    """A square matrix's "inverse", or its "eigensystem" (values, then vectors in columns).

    Every language sorts eigenvalues by Im + Re / 1e6: by the imaginary part, but by the real part
    where the imaginary parts differ only by rounding.
    """

    function: str
    targets: tuple[Variable, ...]
    source: Variable

    @property
    def value(self) -> Node:
        return read(self.source)


Statement = Assign | MatrixCall


@dataclass(frozen=True)
class Size:
    """A length read from an argument: `argument.shape[axis] == multiple * variable`."""

    variable: Variable
    argument: Variable
    axis: int
    multiple: int


@dataclass(frozen=True)
class Program:
    """Statements that do not depend on the swept argument come first.

    No subscript is out of range if each of the `requirements` is at least 0.
    """

    formula: Formula
    sizes: tuple[Size, ...]
    arguments: tuple[Variable, ...]
    statements: tuple[Statement, ...]
    results: tuple[Variable, ...]
    requirements: tuple[Affine, ...] = ()

    @property
    def swept(self) -> Variable | None:
        return next((argument for argument in self.arguments if argument.swept), None)

    @property
    def size_variables(self) -> list[Variable]:
        """The lengths of the arguments, then the number of points if there is a sweep."""
        sizes = [size.variable for size in self.sizes]
        return [*sizes, POINTS] if self.swept else sizes

    @property
    def setup(self) -> list[Statement]:
        return [statement for statement in self.statements if not statement.targets[0].swept]

    @property
    def per_point(self) -> list[Statement]:
        return [statement for statement in self.statements if statement.targets[0].swept]

    @property
    def defined(self) -> list[Variable]:
        targets = (target for statement in self.statements for target in statement.targets)
        return list(dict.fromkeys(targets))

    @property
    def is_scalar(self) -> bool:
        """Whether there is no array and no sum, so that any argument may be broadcast."""
        arrays = any(variable.shape for variable in (*self.arguments, *self.defined))
        return not arrays and all(node.op != "sum" for node in self.nodes())

    @property
    def positions(self) -> set[Variable]:
        """The index arguments that pick an element, which some languages count from 1."""
        picks = {part for node in self.nodes() if node.op == "read" for part in node.subscripts}
        counters = {loop for part in picks for loop in part.loops}
        counters |= {loop for item in self.statements for loop in getattr(item, "loops", ())}
        for node in self.nodes():
            # Kronecker's delta compares plain numbers, unless one of them is a place in an array.
            if node.op == "delta" and (picks & {*node.subscripts} or counters & {*node.loops}):
                picks |= {*node.subscripts}
        return {argument for argument in self.arguments if Affine.of(argument) in picks}

    @property
    def unused(self) -> list[Variable]:
        used = {variable for result in self.results for variable in self.sources(result)}
        return [argument for argument in self.arguments if argument not in used]

    def named_apart_from(self, functions: Collection[str]) -> "Program":
        """Rename the function if the language already has one of its name."""
        if self.formula.name.lower() not in functions:
            return self
        return replace(self, formula=replace(self.formula, name=f"{self.formula.name}_formula"))

    def sources(self, result: Variable) -> set[Variable]:
        """Every variable that a result is computed from."""
        needed = {result}
        for statement in reversed(self.statements):
            if needed.intersection(statement.targets):
                needed |= variables_in(statement.value)
        return needed

    def nodes(self) -> Iterator[Node]:
        for statement in self.statements:
            yield from statement.value.walk()

    def calls(self, function: str | None = None) -> list[MatrixCall]:
        matrix_calls = (item for item in self.statements if isinstance(item, MatrixCall))
        return [item for item in matrix_calls if function in (item.function, None)]

    def with_statements(self, statements: Iterable[Statement]) -> "Program":
        """The program with new statements, dropping those that no result needs."""
        needed, kept = set(self.results), []
        for statement in reversed(list(statements)):
            if needed.intersection(statement.targets):
                kept.append(statement)
                needed |= variables_in(statement.value)
        kept.reverse()
        kept.sort(key=lambda statement: statement.targets[0].swept)
        return replace(self, statements=tuple(kept))


def variables_in(value: Node) -> set[Variable]:
    """The variables that are read, index arguments and sizes in subscripts included."""
    found = {node.data for node in value.walk() if node.op == "read"}
    counters = (term[0] for node in value.walk() for part in node.subscripts for term in part.terms)
    return found | {counter for counter in counters if isinstance(counter, Variable)}


class Temporaries:
    """Names intermediate values, and collects the statements that define them."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self.statements: list[Statement] = []
        self._taken = set(taken)

    @staticmethod
    def beside(program: Program) -> "Temporaries":
        return Temporaries(variable.name for variable in (*program.arguments, *program.defined))

    def fresh(self, name: str) -> str:
        candidate, count = name, 1
        while candidate in self._taken:
            count += 1
            candidate = f"{name}_{count}"
        self._taken.add(candidate)
        return candidate

    def store(self, name: str, value: Node, loops: Iterable[Loop], description: str = "") -> Node:
        """Define an array over `loops` (a scalar if there are none), and return its element."""
        loops = tuple(loops)
        variable = Variable(
            self.fresh(name),
            "complex" if value.is_complex else "real",
            tuple(loop.extent for loop in loops),
            value.swept,
            value.nonnegative,
            description,
        )
        self.statements.append(Assign(variable, tuple(map(Affine.of, loops)), value))
        return read(variable, *loops)
