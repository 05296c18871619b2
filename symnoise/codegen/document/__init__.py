"""Documents of sentences and live equations, for the terminal, LaTeX, Markdown and HTML."""

from symnoise.codegen.document.blocks import Document, Math, Writer
from symnoise.codegen.document.formats import FORMATS, render

__all__ = ["FORMATS", "Document", "Math", "Writer", "render"]
