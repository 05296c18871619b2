"""Results to standard output, warnings to standard error."""

import functools
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from symnoise._support.errors import InputError
from symnoise._support.files import PathLike, json_text
from symnoise._support.result import Result
from symnoise._support.tables import Table, text_table, text_tables
from symnoise.cli import options

_WARNINGS = "symnoise.warnings"
_OPTIONS = {
    "as_json": options.json_option,
    "csv": options.csv_option,
    "plot": options.plot_option,
    "save": options.save_option,
}
Command = Callable[..., None]


@dataclass(frozen=True)
class Output:
    """Where the user wants a command's result."""

    as_json: bool = False
    csv: Path | None = None
    plot: Path | None = None
    save: Path | None = None

    def show(self, result: Result, *extras: Result, text: str | None = None) -> None:
        """Write the files and print. `extras` are only printed; `text` replaces the tables."""
        # Callbacks run last to first, even if one fails: a bad path must not cost a long run.
        with ExitStack() as steps:
            steps.callback(self._print, result, extras, text)
            if self.plot:
                steps.callback(result.plot, path=self.plot)
            if self.csv:
                steps.callback(result.to_csv, self.csv)
            if self.save:
                steps.callback(result.save, self.save, warnings=_reported_warnings())

    def refuse_to_overwrite(self, source: PathLike | None, description: str) -> None:
        for path in (self.csv, self.plot, self.save):
            if (
                source
                and path
                and os.path.isfile(path)
                and os.path.isfile(source)
                and path.samefile(source)
            ):
                raise InputError(f"writing {path} would destroy the {description}")

    def refuse_to_overwrite_laser(self, laser: PathLike | None) -> None:
        """`solve stack.toml --csv stack.csv` would replace the layers by the results."""
        self.refuse_to_overwrite(laser, "laser's file")
        if laser and any(path and os.path.isfile(path) for path in (self.csv, self.save)):
            from symnoise.laser.reader import layer_tables_of

            for table in layer_tables_of(laser):
                self.refuse_to_overwrite(table, "laser's table of layers")

    def _print(self, result: Result, extras: Sequence[Result], text: str | None) -> None:
        if self.as_json:
            records = [each.as_dict() for each in (result, *extras)]
            print_json({key: value for record in records for key, value in record.items()})
        elif extras:
            print_tables(result.title, [t for each in (result, *extras) for t in each.tables()])
        else:
            click.echo(str(result) if text is None else text)


def output_options(*without: str) -> Callable[[Command], Command]:
    """Add --json, --csv, --plot and --save, less those named, as the argument `output`."""
    names = [name for name in _OPTIONS if name not in without]

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_output(**arguments: Any) -> None:
            output = Output(**{name: arguments.pop(name) for name in names})
            output.refuse_to_overwrite_laser(arguments.get("laser"))
            command(output=output, **arguments)

        for name in reversed(names):
            _OPTIONS[name](with_output)
        return with_output

    return decorate


def _reported_warnings() -> list[str]:
    return list(click.get_current_context().meta.get(_WARNINGS, []))


def report_warning(ctx: click.Context, message: str) -> None:
    """Print a warning once, and keep it for the JSON output."""
    reported = ctx.meta.setdefault(_WARNINGS, [])
    if message not in reported:
        reported.append(message)
        click.echo(f"warning: {message}", err=True)


def print_json(payload: Mapping[str, Any]) -> None:
    """One strict JSON object, with the warnings so far. NumPy values become plain ones."""
    click.echo(json_text({**payload, "warnings": _reported_warnings()}))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    click.echo(text_table(headings, rows))


def print_tables(title: str, tables: Iterable[Table]) -> None:
    click.echo(text_tables(title, tables))
