"""Showing a document or one equation: typeset in a notebook, and as text in a terminal."""

import sys

import sympy as sp

from symnoise.codegen.document.blocks import Document, Math, Writer
from symnoise.codegen.document.formats import render
from symnoise.codegen.document.latex_names import escape


def show_document(document: Document) -> None:
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        from IPython.display import Markdown, display

        display(Markdown(render(document, "markdown")))
    else:
        print(render(document, "text"), end="")


def show(left: str | sp.Basic, right: sp.Basic | complex, note: str = "") -> None:
    """`left = right`. A string on the left is a phrase, and is shown as it is."""
    writer = Writer("")
    name = Math(rf"\text{{{escape(left)}}}", left) if isinstance(left, str) else left
    writer.equation(name, right, note=note)
    show_document(writer.document())
