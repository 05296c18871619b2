"""C99 source, and a header that C++ can include too."""

from collections import Counter
from collections.abc import Iterable, Sequence

from symnoise.codegen.languages import matrix_routines as routines
from symnoise.codegen.languages.c_printer import HELPERS, LIBRARY_FUNCTIONS, RESERVED, CPrinter
from symnoise.codegen.languages.layout import WIDTH, describe, indent, paragraph, wrap_lines
from symnoise.codegen.languages.names import Names
from symnoise.codegen.lowering.batches import LANES, Batch, batch_points
from symnoise.codegen.lowering.expression import POINTS, SWEEP, Loop, Variable
from symnoise.codegen.lowering.loops import For, Item, Remarks, Set, schedule
from symnoise.codegen.lowering.program import MatrixCall, Program

TYPES = {"real": "double", "complex": "double complex", "size": "ptrdiff_t", "index": "ptrdiff_t"}
_BATCH = 128
_COMPLEX_FUNCTIONS = ("re", "im", "arg", "conj", "abs2")  # need complex.h even of a real number
_COMMENTS = ("/*", "* ", "*/")
_SHARED_DECLARATIONS = """\
#include <stddef.h>

#ifndef SYMNOISE_TYPES
#define SYMNOISE_TYPES
#ifdef __cplusplus
#include <complex>
typedef std::complex<double> symnoise_complex;
#elif !defined(_MSC_VER)
typedef double _Complex symnoise_complex;
#endif
enum { SYMNOISE_OK, SYMNOISE_BAD_ARGUMENT, SYMNOISE_NO_MEMORY, SYMNOISE_MATRIX_FAILED };
#endif
"""
_NEEDS_COMPLEX = """\
#if defined(_MSC_VER) && !defined(__cplusplus)
#error "This code needs C99 complex numbers, which MSVC lacks. Compile it with GCC (MinGW-w64)."
#endif

"""
_NOTE = (
    "Arrays are flat, in row-major order, and a result may not overlap any other array."
    " Returns SYMNOISE_OK (0), or else the results are not valid."
)


def comment(lines: Sequence[str]) -> list[str]:
    """A C comment, escaped so that the text cannot end it, open another or form a trigraph."""
    safe = [line.replace("*/", "* /").replace("/*", "/ *").replace("?", "? ") for line in lines]
    if len(safe) < 2:
        return [f"/* {line} */" for line in safe]
    return ["/*", *(f" * {line}".rstrip() for line in safe), " */"]


class CFunction:
    def __init__(self, lowered: Program, notes: Iterable[str]) -> None:
        self.schedule = schedule(lowered.named_apart_from(LIBRARY_FUNCTIONS))
        self.program = program = self.schedule.program
        self.names = Names(
            program, (*RESERVED, *routines.ROUTINE_NAMES, *CPrinter.called_functions(program))
        )
        self.printer, self.remarks = CPrinter(self.names, program), Remarks(program)
        self.sizes = program.size_variables
        # A scalar result is computed in a local variable, and handed over at the end.
        self.outputs = {
            result: self.names.claim(f"{self.names(result)}_out")
            for result in program.results
            if not (result.shape or result.swept)
        }
        self.notes = list(notes)
        if lengths := " and ".join(map(self.names, self.sizes)):
            self.notes.append(f"The first arguments give the lengths: {lengths}.")
        self.notes += [_NOTE, *routines.caveats(self.schedule)]
        self.arrays = [variable for variable in self.schedule.temporaries if variable.shape]
        kinds = sorted({array.kind for array in self.arrays}, reverse=True)
        self.blocks = {kind: self.names.claim(f"{kind}_work") for kind in kinds}

    def header(self) -> str:
        guard = f"SYMNOISE_{self.names.function.upper()}_H"
        lines = [
            *comment(describe(self.program, self._label, self.notes, WIDTH - 6)),
            '#ifdef __cplusplus\nextern "C"\n#endif',
            self._signature(is_definition=False) + ";",
        ]
        declaration = wrap_lines(lines, comment=_COMMENTS)
        shared = (
            _NEEDS_COMPLEX + _SHARED_DECLARATIONS if self._uses_complex() else _SHARED_DECLARATIONS
        )
        return f"#ifndef {guard}\n#define {guard}\n\n{shared}\n{declaration}\n#endif\n"

    def definition(self) -> str:
        """Everything that follows the header."""
        body = [*self._checks(), *self._allocations(), *self._block(self.schedule.setup)]
        if batch := batch_points(self.schedule, _BATCH):
            body += ["", *self._batches(batch)]
        elif self.schedule.per_point:
            body += ["", *self._loop(SWEEP, self.schedule.per_point)]
        lines = [self._signature(is_definition=True), "{", *indent(body), *self._ending(), "}"]
        helpers = [text for name, text in HELPERS.items() if name in self.printer.helpers]
        includes = "#include <math.h>\n#include <stdlib.h>"
        if self._uses_complex():
            includes = f"#include <complex.h>\n{includes}"
        parts = [includes, *helpers, *self._routines(), wrap_lines(lines, comment=_COMMENTS)]
        return "\n\n".join(parts)

    def _uses_complex(self) -> bool:
        program = self.program
        return any(x.kind == "complex" for x in (*program.arguments, *program.defined)) or any(
            node.is_complex or node.op in _COMPLEX_FUNCTIONS for node in program.nodes()
        )

    def _label(self, variable: Variable) -> str:
        name = self.outputs.get(variable) or self.names(variable)
        return name + "".join(f"[{self.printer.length(length)}]" for length in variable.lengths())

    def _signature(self, is_definition: bool) -> str:
        parameters = []
        for variable in (*self.sizes, *self.program.arguments, *self.program.results):
            is_result = variable in self.program.results
            kind = TYPES[variable.kind]
            kind = "symnoise_complex" if variable.kind == "complex" and not is_definition else kind
            name = self.outputs.get(variable) or self.names(variable)
            if is_result:
                parameters.append(
                    f"{kind} *restrict {name}" if is_definition else f"{kind} *{name}"
                )
            elif variable.shape or variable.swept or variable.kind == "complex":
                parameters.append(f"const {kind} *{name}")
            else:
                parameters.append(f"{kind} {name}")
        return f"int {self.names.function}({', '.join(parameters)})"

    def _checks(self) -> list[str]:
        wrong = [f"{self.names(size)} < {int(size != POINTS)}" for size in self.sizes]
        wrong += self.printer.violations(self.program)
        lines = [f"if ({' || '.join(wrong)}) return SYMNOISE_BAD_ARGUMENT;", ""] if wrong else []
        return [f"(void){self.names(argument)};" for argument in self.program.unused] + lines

    def _allocations(self) -> list[str]:
        """The work arrays of each type lie in one block."""
        status = ["int status = SYMNOISE_OK;"] if self._can_fail() else []
        if not self.blocks:
            return status
        lines, pointers = [], []
        for kind, block in self.blocks.items():
            arrays = [array for array in self.arrays if array.kind == kind]
            counts = Counter(map(self.printer.elements, arrays))
            total = " + ".join(f"{n} * {size}" if n > 1 else size for size, n in counts.items())
            lines.append(
                f"{TYPES[kind]} *const {block} = malloc(sizeof *{block} * (size_t)({total}));"
            )
            start = block
            for array in arrays:
                pointers.append(f"{TYPES[kind]} *const {self.names(array)} = {start};")
                start = f"{self.names(array)} + {self.printer.elements(array)}"
        test = f"if ({' || '.join(f'!{block}' for block in self.blocks.values())})"
        failure = "return SYMNOISE_NO_MEMORY;"
        if len(self.blocks) == 1:
            return [*lines, f"{test} {failure}", *pointers, *status, ""]
        return [
            *lines,
            f"{test} {{",
            *indent([*self._frees(), failure]),
            "}",
            *pointers,
            *status,
            "",
        ]

    def _frees(self) -> list[str]:
        return [f"free({block});" for block in self.blocks.values()]

    def _can_fail(self) -> bool:
        return bool(self.program.calls())

    def _ending(self) -> list[str]:
        handed = [f"*{name} = {self.names(result)};" for result, name in self.outputs.items()]
        if self._can_fail():
            return [*indent(handed), "", "done:", *indent([*self._frees(), "return status;"])]
        return ["", *indent([*handed, *self._frees(), "return SYMNOISE_OK;"])]

    def _loop(self, loop: Loop, body: Sequence[Item]) -> list[str]:
        name, extent = self.names(loop), self.printer.length(loop.extent)
        opening = f"for (ptrdiff_t {name} = 0; {name} < {extent}; ++{name}) {{"
        return [opening, *indent(self._block(body)), "}"]

    def _batches(self, batch: Batch) -> list[str]:
        names, first, count = self.names, self.names.claim("first"), self.names.claim("count")
        points, lane, lanes = names(POINTS), names(batch.lane), names(LANES)

        def copy(start: str, stop: str, target: str, source: str) -> str:
            return (
                f"for (ptrdiff_t {lane} = {start}; {lane} < {stop}; ++{lane}) {target} = {source};"
            )

        fill, empty = [], []
        for outer, inner in batch.copies.items():
            there, here = f"{names(outer)}[{first} + {lane}]", f"{names(inner)}[{lane}]"
            if outer in self.program.results:
                empty.append(copy("0", count, there, here))
            else:
                fill.append(copy("0", count, here, there))
                fill.append(copy(count, lanes, here, f"{names(outer)}[{first}]"))
        left = f"{points} - {first}"
        body = [
            f"const ptrdiff_t {count} = {left} < {_BATCH} ? {left} : {_BATCH};",
            f"const ptrdiff_t {lanes} = ({count} + 3) & ~3; /* whole vectors */",
            *(f"{TYPES[array.kind]} {names(array)}[{_BATCH}];" for array in batch.arrays),
            *fill,
            *self._block(batch.body),
            *empty,
        ]
        return [
            *comment([f"{_BATCH} points at a time, so that the compiler can use vector registers"]),
            f"for (ptrdiff_t {first} = 0; {first} < {points}; {first} += {_BATCH}) {{",
            *indent(body),
            "}",
        ]

    def _block(self, items: Sequence[Item]) -> list[str]:
        lines = []
        for item in items:
            lines += comment(paragraph(self.remarks.on(item), WIDTH - 24))
            if isinstance(item, For):
                lines += self._loop(item.loop, item.body)
            elif isinstance(item, Set):
                lines.append(self._set(item))
            elif isinstance(item, MatrixCall):
                arrays = ", ".join(map(self.printer.address, (item.source, *item.targets)))
                name = routines.routine_name(item.function, item.source.kind)
                lines.append(
                    f"status = {name}({self.printer.length(item.source.shape[0])}, {arrays});"
                )
                lines.append("if (status != SYMNOISE_OK) goto done;")
        return lines

    def _set(self, item: Set) -> str:
        (target,), element, value = (
            item.targets,
            self.printer(item.element),
            self.printer(item.value),
        )
        if item.action == "add":
            return f"{element} += {value};"
        if target.shape or (target.swept and target in self.program.results):
            return f"{element} = {value};"
        declaration = f"{TYPES[target.kind]} {element} = {value};"
        return f"const {declaration}" if item.action == "set" else declaration

    def _routines(self) -> list[str]:
        needed = {(call.function, call.source.kind) for call in self.program.calls()}
        templates = {"inverse": routines.C_INVERT, "eigensystem": routines.C_EIGENSYSTEM}
        lapack = [routines.C_LAPACK] if self.program.calls("eigensystem") else []
        return lapack + [
            templates[function].substitute(
                name=routines.routine_name(function, kind),
                type=TYPES[kind],
                abs="fabs" if kind == "real" else "cabs",
            )
            for function, kind in sorted(needed)
        ]
