"""Python source that needs only NumPy, with no loop over sites, modes or points."""

from collections.abc import Iterable, Sequence

from symnoise.codegen.languages import python_source as python
from symnoise.codegen.languages.layout import indent
from symnoise.codegen.languages.names import Names, words
from symnoise.codegen.languages.numpy_printer import SCIPY_FUNCTIONS, NumpyPrinter
from symnoise.codegen.lowering.expression import Variable
from symnoise.codegen.lowering.program import Assign, MatrixCall, Program, Statement, variables_in

RESERVED = (*python.KEYWORDS, *words("np math abs2 eigensystem Any Array ArrayLike NDArray"))
RESERVED += ("special", "scipy", "gamma_function")
_DTYPES = {"real": "float", "complex": "complex"}
_ABS2 = """

def abs2(z: Any) -> Any:
    return z.real**2 + z.imag**2
"""
_GAMMA = '''

def gamma_function(x: float) -> float:
    """Infinity or NaN where math.gamma would raise an exception."""
    try:
        return math.gamma(x)
    except (OverflowError, ValueError):
        return math.copysign(math.inf, x) if x > -1 else math.nan
'''
_EIGENSYSTEM = '''

def eigensystem(matrix: Array) -> tuple[Array, Array]:
    """Values by rising imaginary part, then by real part; vectors in columns."""
    values, vectors = (part.astype(complex) for part in np.linalg.eig(matrix))
    order = np.argsort(values.imag + values.real / 1e6)
    values = np.take_along_axis(values, order, -1)
    return values, np.take_along_axis(vectors, order[..., None, :], -1)
'''


def module(programs: Sequence[Program], heading: str, notes: Iterable[str] = ()) -> str:
    functions = "\n\n\n".join("\n".join(_Function(program).lines(notes)) for program in programs)
    used = {node.op for program in programs for node in program.nodes()}
    text = f'"""{heading}"""\n\n'
    if used & {"erf", "erfc", "gamma"}:
        text += "import math\n"
    types = "ArrayLike, NDArray" if ": ArrayLike" in functions else "NDArray"
    text += f"from typing import Any\n\nimport numpy as np\nfrom numpy.typing import {types}\n"
    if used & SCIPY_FUNCTIONS.keys():
        text += "from scipy import special\n"
    text += "\nArray = NDArray[Any]\n"
    if "gamma" in used:
        text += _GAMMA
    if "abs2" in used:
        text += _ABS2
    if any(program.calls("eigensystem") for program in programs):
        text += _EIGENSYSTEM
    return f"{text}\n\n{functions}\n"


class _Function:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.names = Names(program, RESERVED)
        self.printer = NumpyPrinter(self.names)

    def lines(self, notes: Iterable[str]) -> list[str]:
        program, names = self.program, self.names
        parameters = [
            f"{names(argument)}: {'int' if argument.kind == 'index' else 'ArrayLike'}"
            for argument in program.arguments
        ]
        count = len(program.results)
        returns = "Array" if count == 1 else f"tuple[{', '.join(['Array'] * count)}]"
        if program.is_scalar:
            notes = [*notes, "Arguments may be arrays, which broadcast against each other."]
        body = [*self._conversions(), "", *self._statements(), *self._return()]
        return [
            *python.signature(names.function, parameters, returns),
            *indent([*python.docstring(program, self.printer, notes), *body]),
        ]

    def _conversions(self) -> list[str]:
        lines, wrong = [], []
        for argument in self.program.arguments:
            if argument.kind != "index":
                name = self.names(argument)
                is_single = not (argument.shape or argument.swept or self.program.is_scalar)
                array = f"np.asarray({name}, dtype={_DTYPES[argument.kind]})"
                lines += python.statement(
                    f"{name} = ", f"{array}.reshape(())" if is_single else array
                )
                if argument.shape:
                    lengths = python.as_tuple(map(self.printer.length, argument.shape))
                    wrong.append(f"{name}.shape != {lengths}")
        for size in self.program.sizes:
            length = f"{self.names(size.argument)}.shape[{size.axis}]"
            lines.append(python.size_statement(size, length, self.names))
        return lines + python.checks(wrong, self.printer.violations(self.program))

    def _statements(self) -> list[str]:
        lines, started = [], set[Variable]()
        for statement in self.program.statements:
            target = statement.targets[0]
            if target not in started:
                lines += python.comment(target, self.program)
                if isinstance(statement, Assign) and not statement.is_whole:
                    empty = f"np.empty({self._shape(target)}, dtype={_DTYPES[target.kind]})"
                    lines += python.statement(f"{self.names(target)} = ", empty)
            started.add(target)
            lines += self._statement(statement)
        return lines

    def _shape(self, variable: Variable) -> str:
        swept = self.program.swept
        leading = [f"*{self.names(swept)}.shape"] if swept and variable.swept else []
        return python.as_tuple([*leading, *map(self.printer.length, variable.shape)])

    def _statement(self, statement: Statement) -> list[str]:
        if isinstance(statement, MatrixCall):
            return self._matrix_call(statement)
        target, node = statement.target, statement.value
        value = self.printer.along(statement.loops)(node)
        reaches_all = set(statement.loops) <= set(node.loops) and node.swept == target.swept
        if statement.is_whole and not reaches_all:
            value = f"np.full({self._shape(target)}, {value}, dtype={_DTYPES[target.kind]})"
        elif statement.is_whole and not variables_in(node):
            value = f"np.asarray({value}, dtype={_DTYPES[target.kind]})"
        start = f"{self.names(target)}{self.printer.key(target, statement.subscripts)} = "
        lines = python.statement(start, value, 8)
        if any(part.op == "select" for part in node.walk()):  # np.where evaluates both branches
            return ['with np.errstate(all="ignore"):', *indent(lines)]
        return python.statement(start, value)

    def _matrix_call(self, call: MatrixCall) -> list[str]:
        source = self.names(call.source)
        if call.function == "inverse":
            return python.statement(f"{self.names(call.targets[0])} = ", f"np.linalg.inv({source})")
        used = {node.data for node in self.program.nodes()}.union(self.program.results)
        names = [self.names(target) if target in used else "_" for target in call.targets]
        return python.statement(f"{', '.join(names)} = ", f"eigensystem({source})")

    def _return(self) -> list[str]:
        program = self.program
        results = [self.names(result) for result in program.results]
        inputs = [argument for argument in program.arguments if argument.kind != "index"]
        partial = [
            place
            for place, result in enumerate(program.results)
            if program.is_scalar and not set(inputs) <= program.sources(result)
        ]
        if program.swept and any(result.swept for result in program.results):
            partial = [place for place in partial if program.results[place].swept]
        lines = []
        if partial:  # a result that some argument does not reach must still take its shape
            zero = self.names.claim("zeros")
            shapes = ", ".join(f"{self.names(argument)}.shape" for argument in inputs)
            lines = python.statement(f"{zero} = ", f"np.zeros(np.broadcast_shapes({shapes}))")
            for place in partial:
                results[place] += f" + {zero}"
        return lines + python.statement("return ", ", ".join(results))
