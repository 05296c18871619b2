"""A Markdown extension: equations and the API come from the live objects, and maths becomes MathML.

MathML needs no script, so the manual can be read offline.
"""

import html
import inspect
import re
import textwrap

from latex2mathml.converter import convert
from markdown import Extension, Markdown
from markdown.postprocessors import Postprocessor
from markdown.preprocessors import Preprocessor

import symnoise
from symnoise.codegen.latex import equations, legend

_DIRECTIVE = re.compile(r"^\{\{ (formula|api) (\w+) \}\}$", re.MULTILINE)
_MATHS = re.compile(r'<(span|div) class="arithmatex">\s*\\[(\[](.*?)\\[)\]]\s*</\1>', re.DOTALL)
_DOCSTRING_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
_ENTRY_SECTIONS = ("Parameters", "Attributes", "Returns", "Raises", "Warns")


def render_formula(name: str) -> str:
    formula = symnoise.formula(name)
    return "\n\n".join([*(f"$$\n{latex}\n$$" for latex in equations(formula)), legend(formula)])


def render_api(name: str) -> str:
    function = getattr(symnoise, name)
    parameters = inspect.signature(function).parameters.values()
    signature = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
    summary, *sections = _DOCSTRING_HEADING.split(inspect.getdoc(function) or "")
    parts = [f"### {name}", f"```\nsymnoise.{name}{signature}\n```", summary]
    for heading, body in zip(sections[::2], sections[1::2], strict=True):
        parts += [f"**{heading}**", render_section(heading, body.strip())]
    return "\n\n".join(parts)


def render_section(heading: str, body: str) -> str:
    """One section of a NumPy-style docstring, as Markdown."""
    if heading == "Examples":
        return f"```pycon\n{body}\n```"
    if heading not in _ENTRY_SECTIONS:
        return body
    entries = (entry.partition("\n") for entry in re.split(r"\n(?=\S)", body))
    return "\n\n".join(
        f"`{term}`\n:   {' '.join(textwrap.dedent(meaning).split())}" if meaning else f"`{term}`"
        for term, _, meaning in entries
    )


class Directives(Preprocessor):
    def run(self, lines: list[str]) -> list[str]:
        render = {"formula": render_formula, "api": render_api}
        page = _DIRECTIVE.sub(lambda match: render[match[1]](match[2]), "\n".join(lines))
        return page.split("\n")


class MathML(Postprocessor):
    def run(self, text: str) -> str:
        return _MATHS.sub(self.typeset, text)

    @staticmethod
    def typeset(match: re.Match[str]) -> str:
        # The converter reads `align*`, the display form of `aligned`.
        latex = html.unescape(match[2]).replace("{aligned}", "{align*}")
        maths = convert(latex, display="inline" if match[1] == "span" else "block")
        return f'<{match[1]} class="arithmatex">{maths}</{match[1]}>'


class Typesetting(Extension):
    def extendMarkdown(self, md: Markdown) -> None:
        md.preprocessors.register(Directives(md), "directives", priority=100)  # before the fences
        md.postprocessors.register(MathML(md), "mathml", priority=0)
