"""What the Python back ends have in common."""

import keyword
import re
from collections.abc import Iterable, Sequence

from symnoise.codegen.languages.layout import (
    OUT_OF_RANGE,
    WIDTH,
    WRONG_SHAPE,
    describe,
    indent,
    paragraph,
    wrap,
)
from symnoise.codegen.languages.names import Names, words
from symnoise.codegen.languages.printer import Printer
from symnoise.codegen.lowering.expression import Variable
from symnoise.codegen.lowering.program import Program, Size

KEYWORDS = (
    *keyword.kwlist,
    *words("abs complex float int len list map max min range tuple zip hasattr ValueError"),
    *("numpy", "mpmath", "typing"),  # a file of that name would hide the module
    *("l", "I", "O"),  # linters refuse these
)


def statement(start: str, value: str, margin: int = 4) -> list[str]:
    """`start + value`, in brackets if it needs several lines."""
    if margin + len(start + value) <= WIDTH:
        return [start + value]
    first, *rest = wrap(value, WIDTH - margin - 4)
    return [f"{start}(", *indent([first]), *rest, ")"]


def comment(variable: Variable, program: Program, margin: int = 4) -> list[str]:
    """A step's description, unless the docstring has it."""
    text = "" if variable in program.results else variable.description
    # Linters would take "type:", "noqa:" and the like for directives.
    return [
        f"# {line}"
        for line in paragraph(
            re.sub(r"(?i)\b(type|noqa|fmt|ruff|mypy):", r"\1", text), WIDTH - margin - 2
        )
    ]


def signature(name: str, parameters: Sequence[str], returns: str = "") -> list[str]:
    end = f") -> {returns}:" if returns else "):"
    line = f"def {name}({', '.join(parameters)}{end}"
    if len(line) <= WIDTH:
        return [line]
    return [f"def {name}(", *_fill_lines(parameters), *wrap(end, WIDTH)]


def _fill_lines(items: Sequence[str]) -> list[str]:
    lines = [""]
    for item in items:
        if len(lines[-1]) + len(item) > WIDTH - 6:
            lines.append("")
        lines[-1] += f"{item}, "
    return indent(line.rstrip() for line in lines)


def docstring(program: Program, printer: Printer, notes: Iterable[str]) -> list[str]:
    def label(variable: Variable) -> str:
        axes = ["..."] if variable.swept else []
        axes += map(printer.length, variable.shape)
        return printer.names(variable) + (f"[{', '.join(axes)}]" if axes else "")

    lines = [escape(line) for line in describe(program, label, notes, WIDTH - 12)]
    return ['"""' + lines[0], *lines[1:], '"""']


def escape(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', "'")


def as_tuple(items: Iterable[str]) -> str:
    items = list(items)
    return f"({items[0]},)" if len(items) == 1 else f"({', '.join(items)})"


def size_statement(size: Size, axis_length: str, names: Names) -> str:
    divisor = "" if size.multiple == 1 else f" // {size.multiple}"
    return f"{names(size.variable)} = {axis_length}{divisor}"


def checks(mismatches: Sequence[str], violations: Sequence[str]) -> list[str]:
    """Statements that raise on a wrong shape or index, which Python could silently accept."""
    lines = []
    for conditions, message in ((mismatches, WRONG_SHAPE), (violations, OUT_OF_RANGE)):
        if conditions:
            *test, last = statement("if ", " or ".join(conditions), 5)
            lines += [*test, last + ":", *indent([f'raise ValueError("{message}")'])]
    return lines
