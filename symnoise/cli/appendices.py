"""`symnoise appendices`."""

from pathlib import Path

import click

from symnoise._support.files import write_atomically
from symnoise.cli.options import OUTPUT_FILE, writable


@click.command("appendices")
@click.argument("sections", nargs=-1, metavar="[SECTION]...")
@click.option(
    "--format",
    "form",
    type=click.Choice(("text", "latex", "markdown", "html")),
    help="What is printed.  [default: text, unless a file is written]",
)
@click.option("--latex", type=OUTPUT_FILE, callback=writable, help="Write a LaTeX document.")
@click.option(
    "--html", type=OUTPUT_FILE, callback=writable, help="Write a page that works offline."
)
def command(
    sections: tuple[str, ...], form: str | None, latex: Path | None, html: Path | None
) -> None:
    """Write out the corrected derivation of the paper's appendices.

    A SECTION is A.1 to A.3 (one mode), B.1 to B.4 (many modes), C.1 or C.2 (from the Maxwell-Bloch
    equations), or a letter alone. Each uses the symbols of those before it.
    """
    from symnoise.codegen.document import render
    from symnoise.paper.appendices.text import appendices

    document = appendices(*sections)
    files = {kind: path for kind, path in (("latex", latex), ("html", html)) if path}
    if form or not files:
        click.echo(render(document, form or "text"), nl=False)
    for kind, path in files.items():
        write_atomically(path, render(document, kind))
        click.echo(f"wrote {path}", err=True)
