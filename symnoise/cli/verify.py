"""`symnoise verify`."""

from pathlib import Path

import click

from symnoise._support.files import write_atomically
from symnoise.cli.options import OUTPUT_FILE, json_option, writable
from symnoise.cli.output import print_json


@click.command("verify")
@click.argument("equations", nargs=-1, metavar="[EQUATION]...")
@click.option(
    "--html", type=OUTPUT_FILE, callback=writable, help="Write a report that works offline."
)
@json_option
def command(equations: tuple[str, ...], html: Path | None, as_json: bool) -> None:
    """Check the paper against the derivation, equation by equation.

    Alone, it gives every verdict. With an EQUATION it shows that line's evidence: give its printed
    number (7, 11a, A.20, or 11 for all its parts), a table or an entry (Table2, Table2.Gamma), a
    LaTeX label (eq:box1), or "text" for the claims of the prose.

    It exits with 0 when the audit ran, whatever it found.
    """
    from symnoise.paper.audit.run import verify
    from symnoise.paper.report import page, terminal

    audit = verify(*equations, progress=True)
    if as_json:
        print_json(audit.as_dict())
    elif equations:
        click.echo("\n\n\n".join(map(terminal.detail, (*audit.equations, *audit.claims))))
    else:
        click.echo(terminal.summary(audit))
    if html is not None:
        write_atomically(html, page.html_report(audit))
