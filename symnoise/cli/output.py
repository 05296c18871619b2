"""Results to standard output, warnings to standard error."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import click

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


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Aligned columns: words to the left, numbers to the right with seven digits."""
    body = [list(row) for row in rows]
    cells = [list(headings), *([_cell(value) for value in row] for row in body)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    textual = [all(isinstance(row[i], str) for row in body) for i in range(len(headings))]
    for line in cells:
        padded = (
            cell.ljust(width) if is_text else cell.rjust(width)
            for cell, width, is_text in zip(line, widths, textual, strict=True)
        )
        click.echo("  ".join(padded).rstrip())


def _cell(value: object) -> str:
    if value is None:
        return "-"
    return f"{value:.7g}" if isinstance(value, float) else str(value)
