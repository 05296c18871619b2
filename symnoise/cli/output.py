"""Results to standard output, warnings to standard error."""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from symnoise._support.tables import Table, text_table

_WARNINGS = "symnoise.warnings"


def report_warning(ctx: click.Context, message: str) -> None:
    """Print a warning once, and keep it for the JSON output."""
    reported = ctx.meta.setdefault(_WARNINGS, [])
    if message not in reported:
        reported.append(message)
        click.echo(f"warning: {message}", err=True)


def print_json(payload: Mapping[str, Any]) -> None:
    """One strict JSON object, with the warnings so far. NumPy values become plain ones."""
    reported = click.get_current_context().meta.get(_WARNINGS, [])
    document = {**payload, "warnings": reported}
    click.echo(json.dumps(document, allow_nan=False, default=lambda array: array.tolist()))


def save_result(result: object, path: Path | None) -> None:
    """Carry out --save. The warnings so far are part of the result."""
    if path is not None:
        from symnoise._support.saved import save

        save(result, path, warnings=click.get_current_context().meta.get(_WARNINGS, []))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    click.echo(text_table(headings, rows))


def print_tables(title: str, tables: Iterable[Table]) -> None:
    click.echo(title)
    for table in tables:
        click.echo(f"\n{table.caption}")
        if table.rows:
            print_table(table.headings, table.rows)
