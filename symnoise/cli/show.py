"""`symnoise show`: a saved result, displayed by the command that made it."""

import importlib
from pathlib import Path

import click

from symnoise._support.errors import InputError
from symnoise._support.result import Result
from symnoise.cli import options
from symnoise.cli.output import Output

# A kind of result -> the command whose module's `show` displays it.
MADE_BY = {
    "Solution": "solve",
    "Spectrum": "spectrum",
    "Measurement": "measure",
    "Simulation": "simulate",
    "Sweep": "sweep",
    "ErrorBudget": "precision",
    "ValidityMap": "validity",
}


@click.command("show")
@click.argument("file", type=click.Path(path_type=Path))
@options.json_option
@options.csv_option
@options.plot_option
def command(file: Path, as_json: bool, csv: Path | None, plot: Path | None) -> None:
    """Print or plot a result that --save wrote, without computing it again."""
    from symnoise.saved import load_result

    for output in (csv, plot):
        if output is not None and output.resolve() == file.resolve():
            raise InputError(f"writing {output} would destroy the saved result")
    result = load_result(file)
    if isinstance(result, Result):
        Output(as_json, csv, plot).show(result)
        return
    kind = type(result).__name__
    if kind not in MADE_BY:
        raise InputError(f"{file} is of the kind {kind}, which only `load_result` in Python opens")
    importlib.import_module(f"symnoise.cli.{MADE_BY[kind]}").show(result, as_json, csv, plot)
