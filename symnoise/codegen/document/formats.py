"""A document as terminal text, LaTeX, Markdown or a web page."""

import html
import re
import textwrap
from collections.abc import Callable, Iterable

from symnoise._support.errors import InputError
from symnoise._support.tables import text_table
from symnoise.codegen.document.blocks import (
    RELATIONS,
    Block,
    Document,
    Equation,
    Formula,
    Heading,
    Math,
    Paragraph,
    Part,
)
from symnoise.codegen.document.latex_lines import LINE_WIDTH, aligned, break_latex, width
from symnoise.codegen.document.latex_names import escape
from symnoise.codegen.document.latex_printer import to_latex
from symnoise.symbolic.writing.text import break_text, to_text

_COLUMNS = 100
_WIDEST_LEFT = 26  # a wider left side gets a line of its own
_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath, amssymb, longtable}
\addtolength{\textwidth}{4cm}\addtolength{\hoffset}{-2cm}
\addtolength{\textheight}{3cm}\addtolength{\voffset}{-1.5cm}
\setlength{\parindent}{0pt}\setlength{\parskip}{1ex}
\setcounter{MaxMatrixCols}{40}
\setlength{\LTpre}{1.5ex}\setlength{\LTpost}{0pt}
\allowdisplaybreaks\frenchspacing
\begin{document}
\raggedright"""
_STYLE = """:root { color-scheme: light dark; }
body { font: 17px/1.5 Georgia, serif; margin: 0 auto; max-width: 54rem; padding: 1rem 1.5rem; }
h1, h2, h3 { font-family: system-ui, sans-serif; line-height: 1.2; }
h2 { margin-top: 2.2rem; }
math { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math; font-size: 1.08em; }
table { border-collapse: collapse; margin: 1rem 1.5rem; }
td, th { border-bottom: 1px solid #8885; padding: 0.2rem 1.5rem 0.2rem 0; text-align: left; }
.equation { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 2rem;
  margin: 0.5rem 0 0.5rem 1.5rem; }
.lines { display: grid; grid-template-columns: auto auto; align-items: baseline; gap: 0.4rem 0.3rem;
  overflow: auto hidden; padding: 0.4rem 0; }
.lines math { math-style: normal; white-space: nowrap; }
.lines > * + * { grid-column: 2; }
.note { opacity: 0.7; font-size: 0.9em; }
.tag { margin-left: auto; }"""


def render(document: Document, form: str) -> str:
    if form not in FORMATS:
        raise InputError(f"unknown format {form!r}; choose from {', '.join(FORMATS)}")
    return FORMATS[form](document)


def formula_text(formula: Formula) -> str:
    return formula.text if isinstance(formula, Math) else to_text(formula)


def formula_latex(formula: Formula) -> str:
    return formula.latex if isinstance(formula, Math) else to_latex(formula)


def equation_lines(equation: Equation) -> tuple[str, list[str]]:
    """In LaTeX: the left side with its relation sign, and the lines of the right side."""
    left = f"{formula_latex(equation.left)} {RELATIONS[equation.relation]}"
    if isinstance(equation.right, Math):
        return left, [equation.right.latex]
    room = LINE_WIDTH - (6 if equation.tag else 0)
    lines = break_latex(equation.right, room - width(left))
    if width(left) <= _WIDEST_LEFT or (len(lines) == 1 and width(left + lines[0]) <= room):
        return left, lines
    above = [formula_latex(equation.left)]
    if not isinstance(equation.left, Math):
        above = break_latex(equation.left, room)
    first, *rest = break_latex(equation.right, room - 5)
    below = [rf"\quad {RELATIONS[equation.relation]} {first}", *(rf"\qquad {x}" for x in rest)]
    return "", above + below


def _joined(
    parts: Iterable[Part], words: Callable[[str], str], math: Callable[[Formula], str]
) -> str:
    return "".join(words(part) if isinstance(part, str) else math(part) for part in parts)


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _text(document: Document) -> str:
    title = document.title
    lines = [_printable(title), "=" * min(len(title), _COLUMNS)] if title else []
    previous = None
    for block in document.blocks:
        if lines and not (isinstance(block, Equation) and isinstance(previous, Equation)):
            lines.append("")
        lines.append(_text_block(block))
        previous = block
    return "\n".join(lines) + "\n"


def _text_block(block: Block) -> str:
    if isinstance(block, Equation):
        left = f"    {formula_text(block.left)} {block.relation} "
        indent = " " * min(len(left), 16)
        first, *rest = break_text(left.lstrip() + formula_text(block.right), _COLUMNS - len(indent))
        lines = [f"    {_printable(first)}", *(indent + _printable(line) for line in rest)]
        remark = "  ".join(f"({_printable(text)})" for text in (block.note, block.tag) if text)
        if remark and len(lines[-1]) + len(remark) + 4 > _COLUMNS:
            lines.append(indent[4:])
        return "\n".join(lines) + (f"    {remark}" if remark else "")
    if isinstance(block, Heading):
        text = _joined(block.parts, _printable, formula_text)
        return f"{text}\n{'-' * min(len(text), _COLUMNS)}" if block.level == 1 else f"{text}:"
    if isinstance(block, Paragraph):
        text = _joined(block.parts, _printable, formula_text)
        return textwrap.fill(text, _COLUMNS, break_on_hyphens=False, break_long_words=False)
    rows = [[_joined([cell], _printable, formula_text) for cell in row] for row in block.rows]
    return textwrap.indent(text_table(block.headings, rows), "    ")


def _latex_words(text: str) -> str:
    """Escaped, with the spaces at its ends."""
    inner = escape(text)
    return (
        (" " if text[:1].isspace() else "") + inner + (" " if inner and text[-1].isspace() else "")
    )


def _dollars(formula: Formula) -> str:
    return f"${formula_latex(formula)}$"


def _latex(document: Document) -> str:
    lines = [_PREAMBLE, rf"{{\LARGE\bfseries {escape(document.title)}\par}}"]
    run: list[Equation] = []
    for block in (*document.blocks, None):
        if isinstance(block, Equation):
            run.append(block)
            continue
        if run:
            body = " \\\\[0.6ex]\n".join(map(_latex_equation, run))
            lines.append(f"\\begin{{flalign*}}\n{body}\n\\end{{flalign*}}")
            run = []
        if block is not None:
            lines += ["", _latex_block(block)]
    return "\n".join([*lines, r"\end{document}", ""])


def with_large_fractions(latex: str) -> str:
    """A fraction within a fraction is set as large as the rest, unless it is an exponent."""
    return re.sub(r"(?<!\^\{)(?<!\^\{-)\\frac", r"\\dfrac", latex)


def _latex_equation(equation: Equation) -> str:
    """Rows of `flalign*`, so that a long equation can run over a page."""
    left, (first, *rest) = equation_lines(equation)
    indent = rf"\hphantom{{{left}{{}}}}" if left else ""
    rows = [f"{left} {first}", *(f"{indent} {{}}{line}" for line in rest)]
    rows = list(map(with_large_fractions, rows))
    if equation.note:
        note = rf"\text{{\small\itshape {escape(equation.note)}}}"
        if width(left + (rest or [first])[-1]) + 0.9 * len(equation.note) < LINE_WIDTH - 8:
            rows[-1] += rf" \qquad {note}"
        else:
            lines = textwrap.wrap(equation.note, 85)
            rows += [rf"\qquad \text{{\small\itshape {escape(line)}}}" for line in lines]
    tag = rf" \tag{{{escape(equation.tag)}}}" if equation.tag else ""
    return " \\\\\n".join(rf"\quad & {row} &&" for row in rows) + tag


def _latex_block(block: Block) -> str:
    if isinstance(block, Heading):
        command = "section" if block.level == 1 else "subsection"
        return rf"\{command}*{{{_joined(block.parts, _latex_words, _dollars)}}}"
    if isinstance(block, Paragraph):
        return _joined(block.parts, _latex_words, _dollars)
    assert not isinstance(block, Equation)
    rows = [[_joined([cell], escape, _dollars) for cell in row] for row in block.rows]
    longest = [
        max(len(x) if isinstance(x, str) else 0 for x in column) for column in _columns(block.rows)
    ]
    columns = "".join("p{9cm}" if length > 50 else "l" for length in longest)
    lines = [" & ".join(map(escape, block.headings)) + r" \\ \hline\noalign{\smallskip}\endhead"]
    lines += [" & ".join(row) + r" \\" for row in rows]
    opening = rf"\begin{{longtable}}[l]{{@{{\quad}}{columns or 'l' * len(block.headings)}}}"
    return "\n".join([opening, *lines, r"\end{longtable}"])


def _columns(rows: Iterable[Iterable[Part]]) -> Iterable[tuple[Part, ...]]:
    return zip(*rows, strict=True)


def _markdown_words(text: str) -> str:
    return re.sub(r"([\\`*_\[\]#|${}])", r"\\\1", html.escape(_printable(text), quote=False))


def _markdown(document: Document) -> str:
    title = [f"# {_markdown_words(document.title)}"] if document.title else []
    return "\n\n".join([*title, *map(_markdown_block, document.blocks)]) + "\n"


def _markdown_block(block: Block) -> str:
    if isinstance(block, Equation):
        # Not every renderer moves a tag to the margin.
        tag = rf" \qquad\qquad \tag{{{escape(block.tag)}}}" if block.tag else ""
        note = (
            f"*{_markdown_words(block.note[0].upper() + block.note[1:])}:*\n\n"
            if block.note
            else ""
        )
        return f"{note}$$\n{with_large_fractions(aligned(*equation_lines(block)))}{tag}\n$$"
    if isinstance(block, Heading):
        return "#" * (block.level + 1) + " " + _joined(block.parts, _markdown_words, _dollars)
    if isinstance(block, Paragraph):
        return _joined(block.parts, _markdown_words, _dollars)

    def math(formula: Formula) -> str:
        return _dollars(formula).replace("|", r"\vert ")

    rows = [block.headings, *block.rows]
    head, *body = (" | ".join(_joined([x], _markdown_words, math) for x in row) for row in rows)
    return "\n".join(
        [f"| {head} |", "|---" * len(block.headings) + "|", *(f"| {x} |" for x in body)]
    )


def mathml(latex: str, display: str = "inline") -> str:
    """The converter knows `align*` but not `aligned`, double-struck digits or `arg`."""
    from latex2mathml.converter import convert

    one = "\N{MATHEMATICAL DOUBLE-STRUCK DIGIT ONE}"
    known = latex.replace("{aligned}", "{align*}").replace(r"\mathbb{1}", one)
    known = re.sub(r"\\(arg|arccot)(?![a-z])", r"\\operatorname{\1}", known)
    return convert(known, display=display)


def _html_parts(parts: Iterable[Part]) -> str:
    return _joined(parts, html.escape, lambda formula: mathml(formula_latex(formula)))


def html_body(document: Document) -> str:
    """The blocks alone, to go into another page."""
    return "\n".join(map(_html_block, document.blocks))


def html_frame(title: str, style: str, body: Iterable[str]) -> str:
    """A whole page under its title, which is text. The body's parts are markup."""
    title = html.escape(title)
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{title}</title>\n<style>\n{style}\n</style>\n<body>\n<h1>{title}</h1>",
            *body,
            "</body>\n</html>\n",
        ]
    )


def _html(document: Document) -> str:
    return html_frame(document.title, _STYLE, [html_body(document)])


def _html_block(block: Block) -> str:
    if isinstance(block, Equation):
        left, lines = equation_lines(block)
        cells = [f"{left} {lines[0]}"] if len(lines) == 1 else [left or r"\,", *lines]
        body = "".join(f"<span>{mathml(with_large_fractions(cell))}</span>" for cell in cells)
        note = f'<span class="note">{html.escape(block.note)}</span>' if block.note else ""
        tag = f'<span class="tag">({html.escape(block.tag)})</span>' if block.tag else ""
        return f'<div class="equation"><div class="lines">{body}</div>{note}{tag}</div>'
    if isinstance(block, Heading):
        return f"<h{block.level + 1}>{_html_parts(block.parts)}</h{block.level + 1}>"
    if isinstance(block, Paragraph):
        return f"<p>{_html_parts(block.parts)}</p>"
    head = "".join(f"<th>{html.escape(text)}</th>" for text in block.headings)
    rows = ("".join(f"<td>{_html_parts([cell])}</td>" for cell in row) for row in block.rows)
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in (head, *rows)) + "</table>"


FORMATS: dict[str, Callable[[Document], str]] = {
    "text": _text,
    "latex": _latex,
    "markdown": _markdown,
    "html": _html,
}
