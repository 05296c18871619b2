"""MkDocs hooks: equations come from the live formulas, and become MathML, which needs no script."""

import html
import inspect
import re

from latex2mathml.converter import convert

import symnoise
from symnoise.codegen.latex import equations

_DIRECTIVE = re.compile(r"^\{\{ (formula|api) (\w+) \}\}$", re.MULTILINE)
_MATHS = re.compile(r'<(span|div) class="arithmatex">\s*\\[(\[](.*?)\\[)\]]\s*</\1>', re.DOTALL)


def _formula(name: str) -> str:
    return "\n\n".join(f"$$\n{latex}\n$$" for latex in equations(symnoise.formula(name)))


def _api(name: str) -> str:
    function = getattr(symnoise, name)
    parameters = inspect.signature(function).parameters.values()
    signature = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
    return f"### {name}\n\n```\nsymnoise.{name}{signature}\n```\n\n{inspect.getdoc(function)}"


def on_page_markdown(markdown: str, **_: object) -> str:
    render = {"formula": _formula, "api": _api}
    return _DIRECTIVE.sub(lambda match: render[match[1]](match[2]), markdown)


def on_page_content(page_html: str, **_: object) -> str:
    def typeset(match: re.Match[str]) -> str:
        # The converter reads `align*`, the display form of `aligned`.
        latex = html.unescape(match[2]).replace("{aligned}", "{align*}")
        maths = convert(latex, display="inline" if match[1] == "span" else "block")
        return f'<{match[1]} class="arithmatex">{maths}</{match[1]}>'

    return _MATHS.sub(typeset, page_html)
