"""Lines of source: wrapping, indenting, and the comment that introduces a function."""

import textwrap
from collections.abc import Callable, Iterable

from symnoise.codegen.languages.names import plain_text
from symnoise.codegen.lowering.expression import Variable
from symnoise.codegen.lowering.program import Program

WIDTH = 100
WRONG_SHAPE = "the shapes of the arguments differ from those documented"
OUT_OF_RANGE = "an index or a length is out of range"
# Where to break a line, by the text that follows the break. A lower rank is preferred.
_BREAK_BEFORE = {
    **dict.fromkeys(("+ ", "- ", "for", "if ", "els", "or ", "|| ", ".or"), 0),
    **dict.fromkeys((".* ", "./ ", "* ", "/ ", "@ "), 1),
}


def indent(lines: Iterable[str], by: int = 4) -> list[str]:
    return [" " * by + line if line else "" for line in lines]


def wrap(line: str, width: int, continuation: str = "") -> list[str]:
    """Break a statement at its loosest operators. Later lines hang by four spaces."""
    lines, margin = [], len(line) - len(line.lstrip())
    hang = " " * (margin + 4)
    while len(line) > width:
        place = _best_break(line, len(hang), width - len(continuation))
        if place is None:
            break
        lines.append(line[:place] + continuation)
        line = hang + line[place + 1 :]
    return [*lines, line]


def _best_break(line: str, start: int, stop: int) -> int | None:
    depth, quote, choices = 0, "", list[tuple[int, ...]]()
    for place, letter in enumerate(line):
        if quote or letter == '"':
            quote = "" if letter == quote else quote or letter
            continue
        depth += (letter in "([{") - (letter in ")]}")
        if letter == " " and place > start:
            ahead = line[place + 1 : place + 4]
            rank = _BREAK_BEFORE.get(ahead, _BREAK_BEFORE.get(ahead[:2], 3))
            rank = 0 if line[place - 1] == "," else rank
            is_short = place < (start + stop) // 2 - 10
            if place <= stop or not choices:
                choices.append((is_short, rank == 3, depth, rank, -place))
    return -min(choices)[-1] if choices else None


def wrap_lines(lines: Iterable[str], continuation: str = "", comment: tuple[str, ...] = ()) -> str:
    """Source text. Lines that start with one of `comment` are left as they are."""
    return "".join(
        f"{part}\n"
        for line in lines
        for part in (
            [line] if line.lstrip().startswith(comment) else wrap(line, WIDTH, continuation)
        )
    )


def paragraph(text: str, width: int, hang: str = "") -> list[str]:
    return textwrap.wrap(plain_text(text), width, subsequent_indent=hang, break_on_hyphens=False)


def describe(
    program: Program,
    label: Callable[[Variable], str],
    notes: Iterable[str],
    width: int,
    first_index: int = 0,
) -> list[str]:
    """A function's help text. `label` gives a variable's name and shape in the language."""
    formula = program.formula
    lines = paragraph(formula.summary[:1].upper() + formula.summary[1:].rstrip(".") + ".", width)
    for heading, variables in (("Arguments", program.arguments), ("Results", program.results)):
        lines += ["", f"{heading}:"] if variables else []
        for variable in variables:
            kind = _kind(variable, program, first_index)
            text = f"{label(variable)} ({kind}): {variable.description}".rstrip(": ")
            lines += indent(paragraph(text, width - 2, "    "), 2)
    facts = (("Source", formula.source), ("Validity", formula.validity))
    closing = [f"{heading}: {text}" for heading, text in facts if text] + list(notes)
    if closing:
        lines.append("")
    return lines + [line for text in closing for line in paragraph(text, width, "  ")]


def _kind(variable: Variable, program: Program, first_index: int) -> str:
    if variable in program.positions:
        return f"counted from {first_index}"
    if variable.nonnegative and variable in program.arguments:
        return "real, >= 0"
    return "integer" if variable.kind == "index" else variable.kind
