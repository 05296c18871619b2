"""Python loops for Numba to compile: the same schedule as the C code."""

from collections.abc import Sequence
from fractions import Fraction
from typing import ClassVar

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise.codegen.languages import numpy_source
from symnoise.codegen.languages.layout import indent
from symnoise.codegen.languages.names import Names
from symnoise.codegen.languages.numpy_printer import NUMPY_FUNCTIONS, SCIPY_FUNCTIONS
from symnoise.codegen.languages.printer import LOOSE, SUM, Code, Printer, Spelling, same_spellings
from symnoise.codegen.lowering.batches import LANES, Batch, batch_points
from symnoise.codegen.lowering.expression import POINTS, SWEEP, Loop, Node, Variable, multiply, read
from symnoise.codegen.lowering.loops import For, Item, Set, schedule
from symnoise.codegen.lowering.program import MatrixCall, Program

_BATCH = 256
_DTYPES = {"real": "np.float64", "complex": "np.complex128"}


class _NumbaPrinter(Printer):
    language = "Numba"
    functions: ClassVar = {
        **NUMPY_FUNCTIONS,
        **same_spellings("math.", "erf erfc gamma"),
        "loggamma": Spelling("math.lgamma({0})"),
        "abs2": Spelling("{a}.real**2 + {a}.imag**2", SUM),
        "select": Spelling("{b} if {a} else {c}", LOOSE, SUM),
    }

    def __init__(self, names: Names, program: Program) -> None:
        super().__init__(names)
        self.outside = {*program.arguments, *program.results}

    def literal(self, value: Fraction) -> str:
        text = super().literal(value)
        return f"{text}.0" if text.isdigit() else text

    def print_mul(self, node: Node) -> Code:
        """Numba's own complex division raises an error at zero, where NumPy's gives NaN."""
        below = [factor.args[0] for factor in node.factors if factor.op == "inverse"]
        if not (below and node.is_complex):
            return super().print_mul(node)
        above = multiply(factor for factor in node.factors if factor.op != "inverse")
        return Code(f"np.divide({self(above)}, {self(multiply(below))})")

    print_inverse = print_mul

    def print_read(self, node: Node) -> Code:
        keys = [self.names(SWEEP)] if node.swept and node.data in self.outside else []
        keys += map(self.length, node.subscripts)
        return Code(self.names(node.data) + (f"[{', '.join(keys)}]" if keys else ""))

    def print_count(self, node: Node) -> Code:
        return Code(f"float({self.length(node.subscripts[0])})")

    def print_delta(self, node: Node) -> Code:
        return Code(f"1.0 if {' == '.join(map(self.length, node.subscripts))} else 0.0", LOOSE)


def suits_numba(program: Program) -> bool:
    """Numba has no SciPy, and takes many seconds to compile a matrix routine."""
    lacking = SCIPY_FUNCTIONS.keys() - _NumbaPrinter.functions.keys()
    return not program.calls() and all(node.op not in lacking for node in program.nodes())


def eigensystem(matrix: Reals | Complexes) -> tuple[Complexes, Complexes]:
    values, vectors = np.linalg.eig(matrix + 0j)
    order = np.argsort(values.imag + values.real / 1e6)
    return values[order], vectors[:, order]


class Kernel:
    """`source` defines `name(*sizes, points, *arguments)`, which returns a tuple of results.

    It needs `eigensystem` in its namespace.
    """

    def __init__(self, lowered: Program) -> None:
        plan = schedule(lowered)
        program = plan.program
        self._names = names = Names(program, numpy_source.RESERVED)
        self._printer = _NumbaPrinter(names, program)
        body = [
            f"{names(variable)} = np.empty(({shape},), {_DTYPES[variable.kind]})"
            for variable in (*plan.temporaries, *program.results)
            if (shape := self._shape(variable))
        ]
        body += self._block(plan.setup)
        if batch := batch_points(plan, _BATCH):
            body += self._batches(batch, program)
        elif plan.per_point:
            body += self._loop(SWEEP, plan.per_point)
        body.append(f"return ({', '.join(map(names, program.results))},)")
        parameters = (*(size.variable for size in program.sizes), POINTS, *program.arguments)
        self.name = names.function
        opening = f"def {self.name}({', '.join(map(names, parameters))}):"
        self.source = "\n".join(["import math", "import numpy as np", opening, *indent(body)])

    def _shape(self, variable: Variable) -> str:
        lengths = variable.lengths(with_sweep=variable in self._printer.outside)
        return ", ".join(map(self._printer.length, lengths))

    def _loop(self, loop: Loop, body: Sequence[Item]) -> list[str]:
        opening = f"for {self._names(loop)} in range({self._printer.length(loop.extent)}):"
        return [opening, *indent(self._block(body))]

    def _batches(self, batch: Batch, program: Program) -> list[str]:
        names, first, count = self._names, self._names.claim("first"), self._names(LANES)
        points, lane = names(POINTS), names(batch.lane)
        fill, empty = [], []
        for outer, copy in batch.copies.items():
            there, here = f"{names(outer)}[np.uintp({first} + {lane})]", f"{names(copy)}[{lane}]"
            if outer in program.results:
                empty.append(f"{there} = {here}")
            else:
                fill.append(f"{here} = {there}")
        copying = f"for {lane} in range({count}):"
        body = [f"{count} = min({_BATCH}, {points} - {first})", copying, *indent(fill)]
        return [
            *(f"{names(x)} = np.empty({_BATCH}, {_DTYPES[x.kind]})" for x in batch.arrays),
            f"for {first} in range(0, {points}, {_BATCH}):",
            *indent([*body, *self._block(batch.body), copying, *indent(empty)]),
        ]

    def _block(self, items: Sequence[Item]) -> list[str]:
        lines, printer = [], self._printer
        for item in items:
            if isinstance(item, For):
                lines += self._loop(item.loop, item.body)
            elif isinstance(item, Set):
                sign = "+=" if item.action == "add" else "="
                lines.append(f"{printer(item.element)} {sign} {printer(item.value)}")
            elif isinstance(item, MatrixCall):
                source = printer(item.value)
                targets = ", ".join(printer(read(target)) for target in item.targets)
                function = "np.linalg.inv" if item.function == "inverse" else "eigensystem"
                lines.append(f"{targets} = {function}({source})")
        return lines
