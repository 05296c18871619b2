"""`symnoise examples`: the built-in lasers, as files to start from."""

from pathlib import Path

import click

from symnoise._support.errors import InputError
from symnoise._support.files import write_atomically
from symnoise.cli.options import OUTPUT_FILE, json_option, writable
from symnoise.cli.output import print_json, print_table
from symnoise.laser.examples import example_names, example_summary, example_text


@click.command()
@click.argument("name", required=False)
@click.option(
    "-o", "--output", type=OUTPUT_FILE, callback=writable, help="Write the example to a new file."
)
@json_option
def command(name: str | None, output: Path | None, as_json: bool) -> None:
    """List the example lasers, or print one to start from.

    Try: symnoise examples vcsel -o my_laser.toml
    """
    if name is None:
        if output is not None:
            raise InputError("name the example to write, as in: symnoise examples vcsel -o FILE")
        _list(as_json)
        return
    text = example_text(name)
    if output is not None:
        if output.is_file():
            raise InputError(f"{output} exists already: choose another name, or remove it first")
        write_atomically(output, text)
        click.echo(f"wrote {output}", err=True)
    if as_json:
        print_json({"name": name.lower(), "summary": example_summary(name), "text": text})
    elif output is None:
        click.echo(text, nl=False)


def _list(as_json: bool) -> None:
    rows = [(name, example_summary(name)) for name in example_names()]
    if as_json:
        print_json({"examples": [{"name": name, "summary": summary} for name, summary in rows]})
    else:
        print_table(("example", "summary"), rows)
