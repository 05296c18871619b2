"""`symnoise verify`."""

from pathlib import Path

import click

from symnoise._support.files import write_atomically
from symnoise.cli.options import OUTPUT_FILE, writable
from symnoise.cli.output import Output, output_options


@click.command("verify")
@click.argument("equations", nargs=-1, metavar="[EQUATION]...")
@click.option(
    "--html", type=OUTPUT_FILE, callback=writable, help="Write a report that works offline."
)
@output_options("csv", "plot")
def command(equations: tuple[str, ...], html: Path | None, output: Output) -> None:
    """Check the paper against the derivation, equation by equation.

    Alone, it gives every verdict. With an EQUATION it shows that line's evidence: give its printed
    number (7, 11a, A.20, or 11 for all its parts), a table or an entry (Table2, Table2.Gamma), a
    LaTeX label (eq:box1), or "text" for the claims of the prose.

    It exits with 0 when the audit ran, whatever it found.
    """
    from symnoise.paper.audit.run import verify
    from symnoise.paper.report import page, terminal

    audit = verify(*equations, progress=True)
    if equations:
        text = "\n\n\n".join(map(terminal.detail, (*audit.equations, *audit.claims)))
    else:
        text = terminal.summary(audit)
    output.show(audit, text=text)
    if html is not None:
        write_atomically(html, page.html_report(audit))
