"""A Fortran 2008 module with one public subroutine."""

from collections.abc import Iterable, Sequence

from symnoise.codegen.languages import matrix_routines as routines
from symnoise.codegen.languages.fortran_printer import (
    CONSTANTS,
    HELPERS,
    INTRINSICS,
    RESERVED,
    FortranPrinter,
    is_matrix_statement,
)
from symnoise.codegen.languages.layout import WIDTH, describe, indent, paragraph, wrap_lines
from symnoise.codegen.languages.names import Names
from symnoise.codegen.lowering.expression import POINTS, SWEEP, Loop, Variable, add
from symnoise.codegen.lowering.loops import For, Item, Remarks, Set, schedule
from symnoise.codegen.lowering.program import Assign, Program

TYPES = {"real": "real(dp)", "complex": "complex(dp)", "size": "integer", "index": "integer"}
_NOTE = (
    "status is 0 on success. Otherwise the results are not valid: 1 means a wrong shape or index,"
    " and 3 a singular matrix or a failed eigensolver."
)


def comment(lines: Iterable[str]) -> list[str]:
    return [f"! {line}".rstrip() for line in lines]


def as_source(lines: Iterable[str]) -> str:
    return wrap_lines(lines, " &", ("!",))


class FortranModule:
    def __init__(self, lowered: Program, notes: Iterable[str]) -> None:
        self.schedule = schedule(lowered.named_apart_from(INTRINSICS), is_matrix_statement)
        self.program = program = self.schedule.program
        reserved = (*RESERVED, *routines.ROUTINE_NAMES, *FortranPrinter.called_functions(program))
        self.names = Names(program, reserved, fold_case=True)
        self.name = self.names.claim(f"{self.names.function}_module")
        self.printer, self.remarks = FortranPrinter(self.names, program), Remarks(program)
        self.notes = [*notes, _NOTE, *routines.caveats(self.schedule)]
        self.counters: dict[str, None] = {}

    def source(self) -> str:
        used = {node.op for node in self.program.nodes()}
        calls = self.program.calls()
        templates = {
            "inverse": routines.FORTRAN_INVERT,
            "eigensystem": routines.FORTRAN_EIGENSYSTEM,
        }
        helpers = [text for name, text in HELPERS.items() if name in used] + [
            templates[function].substitute(
                name=routines.routine_name(function, kind), type=TYPES[kind]
            )
            for function, kind in sorted({(call.function, call.source.kind) for call in calls})
        ]
        checks = self._checks()
        specification = [
            "use, intrinsic :: iso_fortran_env, only: dp => real64",
            "implicit none",
            "private",
            f"public :: {self.names.function}",
            "",
        ]
        if checks:
            specification.append("integer, parameter :: bad_argument = 1")
        if calls:
            specification.append("integer, parameter :: matrix_failed = 3")
        specification += [text for name, text in CONSTANTS.items() if name in used]
        procedures = self._subroutine(checks)
        procedures += [line for helper in helpers for line in ["", *helper.splitlines()]]
        lines = [
            *comment(describe(self.program, self._label, self.notes, WIDTH - 2, first_index=1)),
            f"module {self.name}",
            *indent(specification, 2),
            *("", "contains", ""),
            *indent(procedures, 2),
            *("", f"end module {self.name}"),
        ]
        return as_source(lines).replace("\n\n\n", "\n\n")

    def _lengths(self, variable: Variable) -> list[str]:
        is_outside = variable in (*self.program.arguments, *self.program.results)
        return list(map(self.printer.length, variable.lengths(with_sweep=is_outside)))

    def _label(self, variable: Variable, deferred: bool = False) -> str:
        lengths = [":" if deferred else length for length in self._lengths(variable)]
        return self.names(variable) + (f"({', '.join(lengths)})" if lengths else "")

    def _subroutine(self, checks: list[str]) -> list[str]:
        program, names = self.program, self.names
        arrays = [self._label(array) for array in self.schedule.temporaries if array.shape]
        body = [*self._sizes(), *checks, "status = 0"]
        body += [f"associate (unused => {names(x)}); end associate" for x in program.unused]
        if arrays:
            body.append(f"allocate({', '.join(arrays)})")
        body += ["", *self._block(self.schedule.setup)]
        if self.schedule.per_point:
            body += ["", *self._loop(SWEEP, self.schedule.per_point)]
        parameters = ", ".join([*map(names, (*program.arguments, *program.results)), "status"])
        purity = "" if program.calls("eigensystem") else "pure "
        return [
            f"{purity}subroutine {names.function}({parameters})",
            *indent([*self._declarations(), "", *body], 2),
            f"end subroutine {names.function}",
        ]

    def _declarations(self) -> list[str]:
        program, groups = self.program, dict[str, list[str]]()
        for variables, attribute in (
            (program.arguments, ", intent(in)"),
            (program.results, ", intent(out)"),
            ([Variable("status", "size")], ", intent(out)"),
            ([*program.size_variables, *self.schedule.temporaries], ""),
        ):
            for variable in variables:
                kind = TYPES[variable.kind] + attribute
                if variable.shape and not attribute:
                    kind += ", allocatable"
                is_status = kind == "integer, intent(out)"
                label = "status" if is_status else self._label(variable, deferred=True)
                groups.setdefault(kind, []).append(label)
        groups.setdefault("integer", []).extend(self.counters)
        return [f"{kind} :: {', '.join(labels)}" for kind, labels in groups.items() if labels]

    def _sizes(self) -> list[str]:
        names, swept = self.names, self.program.swept
        return [
            f"{names(size.variable)} = size({names(size.argument)}, {size.axis + 1})"
            + (f" / {size.multiple}" if size.multiple != 1 else "")
            for size in self.program.sizes
        ] + ([f"{names(POINTS)} = size({names(swept)})"] if swept else [])

    def _checks(self) -> list[str]:
        wrong = [f"{self.names(size.variable)} < 1" for size in self.program.sizes]
        wrong += self.printer.violations(self.program)
        for variable in (*self.program.arguments, *self.program.results):
            if lengths := self._lengths(variable):
                wrong.append(f"any(shape({self.names(variable)}) /= [{', '.join(lengths)}])")
        return ["status = bad_argument", f"if ({' .or. '.join(wrong)}) return"] if wrong else []

    def _loop(self, loop: Loop, body: Sequence[Item]) -> list[str]:
        self.counters[self.names(loop)] = None
        opening = f"do {self.names(loop)} = 1, {self.printer.length(loop.extent)}"
        return [opening, *indent(self._block(body), 2), "end do"]

    def _block(self, items: Sequence[Item]) -> list[str]:
        lines = []
        for item in items:
            lines += comment(paragraph(self.remarks.on(item), WIDTH - 20))
            if isinstance(item, For):
                lines += self._loop(item.loop, item.body)
            elif isinstance(item, Set):
                value = add((item.element, item.value)) if item.action == "add" else item.value
                lines.append(f"{self.printer(item.element)} = {self.printer(value)}")
            elif isinstance(item, Assign):
                whole = self.printer.along(*item.loops)
                section = whole.section(item.target, item.subscripts)
                if "(" not in section:  # without colons, the compiler tests for reallocation
                    section += "(:, :)"
                lines.append(f"{section} = {whole(item.value)}")
            else:
                arrays = ", ".join(map(self.printer.section, (item.source, *item.targets)))
                name = routines.routine_name(item.function, item.source.kind)
                lines += [f"call {name}({arrays}, status)", "if (status /= 0) return"]
        return lines
