"""`symnoise show`: a saved result, displayed as the command that made it would."""

import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import click

from symnoise._support.result import Columns, Record, Result
from symnoise._support.tables import Table
from symnoise.cli.output import Output, output_options

if TYPE_CHECKING:
    from symnoise.laser.description import Laser


@click.command("show")
@click.argument("file", type=click.Path(path_type=Path))
@output_options("save")
def command(file: Path, output: Output) -> None:
    """Print, export or plot a result that --save wrote, without computing it again."""
    from symnoise.laser.reader import load
    from symnoise.saved import load_result

    output.refuse_to_overwrite(file, "saved result")
    saved = load_result(file)
    output.show(saved if isinstance(saved, Result) else LaserListing(load(saved)))


@dataclass(frozen=True)
class LaserListing(Result):
    """A saved laser or oscillator, as the keys of its file."""

    laser: "Laser"

    def tables(self) -> list[Table]:
        keys = _flatten_tables(self.laser.document)
        rows = [(key, textwrap.shorten(value, 70, placeholder=" ...")) for key, value in keys]
        return [Table("The laser's description", ("key", "value"), rows)]

    def as_dict(self) -> Record:
        return {"laser": self.laser.name, "tables": self.laser.document}

    def as_columns(self) -> Columns:
        values = dict(_flatten_tables(self.laser.document))
        return {"key": values.keys(), "value": values.values()}


def _flatten_tables(value: object, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, list) and value and isinstance(value[0], Mapping):
        value = dict(enumerate(value))
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from _flatten_tables(item, f"{key}.{name}" if key else name)
    else:
        yield key, str(value)
