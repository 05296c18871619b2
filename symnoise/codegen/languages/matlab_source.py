"""A MATLAB function file that Octave runs too."""

from collections.abc import Iterable, Sequence

from symnoise.codegen.languages.layout import (
    OUT_OF_RANGE,
    WIDTH,
    WRONG_SHAPE,
    describe,
    indent,
    paragraph,
    wrap_lines,
)
from symnoise.codegen.languages.matlab_printer import (
    HELPERS,
    RESERVED,
    SHARED_HELPERS,
    MatlabPrinter,
)
from symnoise.codegen.languages.names import Names
from symnoise.codegen.lowering.expression import POINTS, SWEEP, ZERO, Variable
from symnoise.codegen.lowering.loops import Remarks
from symnoise.codegen.lowering.optimize import optimize
from symnoise.codegen.lowering.program import Assign, MatrixCall, Program, Statement

_NOTE = "Vectors may be rows or columns, and are returned as columns."


def comment(lines: Iterable[str]) -> list[str]:
    return [f"% {line}".rstrip() for line in lines]


def as_source(lines: Iterable[str]) -> str:
    return wrap_lines(lines, " ...", ("%",))


def size_vector(lengths: Sequence[str]) -> str:
    """MATLAB reads a single length as a square matrix."""
    return f"[{', '.join([*lengths, '1', '1'][: max(2, len(lengths))])}]"


class MatlabFunction:
    def __init__(self, lowered: Program, notes: Iterable[str]) -> None:
        self.program = program = optimize(lowered)
        self.names = Names(program, (*RESERVED, *MatlabPrinter.called_functions(program)))
        self.printer, self.remarks = MatlabPrinter(self.names), Remarks(program)
        self.notes = [*notes, _NOTE]
        # Matrices are handled a point at a time; anything smaller, for all points at once.
        self.is_looped = any(len(item.targets[-1].shape) > 1 for item in program.per_point)
        self.outer = {
            variable: self.names.claim(f"{self.names(variable)}_values")
            for variable in (*program.arguments, *program.results)
            if variable.swept and self.is_looped
        }

    def source(self) -> str:
        program = self.program
        results, arguments = (
            ", ".join(map(self._outer, part)) for part in (program.results, program.arguments)
        )
        results = f"[{results}]" if len(program.results) > 1 else results
        body = [*self._conversions(), "", *self._block(program.setup), *self._sweep()]
        used = {SHARED_HELPERS.get(node.op, node.op) for node in program.nodes()}
        used |= {call.function for call in program.calls("eigensystem")}
        lines = [
            f"function {results} = {self.names.function}({arguments})",
            *comment(describe(program, self._label, self.notes, WIDTH - 2, first_index=1)),
            "",
            *indent(body),
            "end",
        ]
        return as_source(lines) + "".join(f"\n{HELPERS[op]}\n" for op in HELPERS if op in used)

    def _outer(self, variable: Variable) -> str:
        """The name by which the caller knows an argument or a result."""
        return self.outer.get(variable) or self.names(variable)

    def _lengths(self, variable: Variable, with_sweep: bool = True) -> list[str]:
        return list(map(self.printer.length, variable.lengths(with_sweep)))

    def _label(self, variable: Variable) -> str:
        lengths = self._lengths(variable)
        return self._outer(variable) + (f"({', '.join(lengths)})" if lengths else "")

    def _conversions(self) -> list[str]:
        program, lines, wrong = self.program, [], []
        for argument in program.arguments:
            name, lengths = self._outer(argument), self._lengths(argument)
            column = "(:)" if len(lengths) == 1 else ""
            lines.append(f"{name} = double({name}{column});")
            if len(argument.shape) == 1:
                wrong.append(f"numel({name}) ~= {lengths[0]}")
            elif argument.shape:
                actual = f"size({name}, 1:{len(lengths) + 1})"
                wrong.append(f"~isequal({actual}, {size_vector([*lengths, '1'])})")
            elif not argument.swept:
                wrong.append(f"~isscalar({name})")
        for size in program.sizes:
            length = f"size({self.names(size.argument)}, {size.axis + 1})"
            length = f"floor({length} / {size.multiple})" if size.multiple != 1 else length
            lines.append(f"{self.names(size.variable)} = {length};")
        if program.swept:
            lines.append(f"{self.names(POINTS)} = numel({self._outer(program.swept)});")
        wrong += [f"mod({self.names(x)}, 1) ~= 0" for x in program.arguments if x.kind == "index"]
        real = [self._outer(argument) for argument in program.arguments if argument.kind == "real"]
        for conditions, message in (
            (wrong, WRONG_SHAPE),
            (self.printer.violations(program), OUT_OF_RANGE),
            ([f"~isreal({name})" for name in real], "a real argument is complex"),
        ):
            if conditions:
                lines += [f"if {' || '.join(conditions)}", f"    error('{message}');", "end"]
        return lines

    def _sweep(self) -> list[str]:
        program, names = self.program, self.names
        if not (self.is_looped and program.swept):
            return self._block(program.per_point)
        point, results = names(SWEEP), [result for result in program.results if result.swept]
        body = [
            f"{names(program.swept)} = {self.outer[program.swept]}({point});",
            *self._block(program.per_point),
        ]
        for result in results:
            row = ", ".join([point, *":" * len(result.shape)])
            body.append(f"{self.outer[result]}({row}) = {names(result)};")
        return [
            "",
            *(f"{self.outer[x]} = zeros({size_vector(self._lengths(x))});" for x in results),
            *(f"for {point} = 1:{names(POINTS)}", *indent(body), "end"),
        ]

    def _block(self, statements: Sequence[Statement]) -> list[str]:
        lines, started = [], set[Variable]()
        for statement in statements:
            lines += comment(paragraph(self.remarks.on(statement), WIDTH - 10))
            if isinstance(statement, MatrixCall):
                lines += self._matrix_call(statement)
            else:
                lines += self._assign(statement, statement.target not in started)
            started.update(statement.targets)
        return lines

    def _assign(self, statement: Assign, is_first: bool) -> list[str]:
        target, name = statement.target, self.names(statement.target)
        axes = (SWEEP, *statement.loops) if target.swept and not self.is_looped else statement.loops
        printer = self.printer.along(*axes)
        value = printer(statement.value)
        if axes and not set(axes) <= set(statement.value.loops):
            zeros = f"zeros({size_vector([printer.length(axis.extent) for axis in axes])})"
            value = zeros if value == "0" else f"{zeros} + ({value})"
        if statement.is_whole:
            return [f"{name} = {value};"]
        empty = f"{name} = zeros({size_vector(self._lengths(target, not self.is_looped))});"
        lines = [empty] if is_first else []
        if statement.value != ZERO:
            lines.append(f"{printer.section(target, statement.subscripts)} = {value};")
        return lines

    def _matrix_call(self, call: MatrixCall) -> list[str]:
        source, targets = self.names(call.source), list(map(self.names, call.targets))
        if call.function == "inverse":
            return [f"{targets[0]} = inv({source});"]
        return [f"[{targets[0]}, {targets[1]}] = eigensystem({source});"]
