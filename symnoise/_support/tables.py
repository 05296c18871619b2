"""Small tables of results, as text for a terminal or as HTML for a notebook."""

import html
from collections.abc import Iterable, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    """Rows under their headings. Without rows, it is a paragraph of text."""

    caption: str
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[object]] = ()


def text_tables(title: str, tables: Iterable[Table]) -> str:
    lines = [title]
    for table in tables:
        lines.append(f"\n{table.caption}")
        if table.rows:
            lines.append(text_table(table.headings, table.rows))
    return "\n".join(lines)


def text_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Aligned columns: words to the left, numbers to the right with seven digits."""
    body = [list(row) for row in rows]
    cells = [list(headings), *([_cell(value) for value in row] for row in body)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    textual = [all(isinstance(row[i], str) for row in body) for i in range(len(headings))]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if is_text else cell.rjust(width)
            for cell, width, is_text in zip(line, widths, textual, strict=True)
        ).rstrip()
        for line in cells
    )


def html_tables(title: str, tables: Iterable[Table]) -> str:
    """All text is escaped, and marked so that a notebook does not typeset it as LaTeX."""

    def row(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(_cell(c))}</{tag}>" for c in cells) + "</tr>"

    parts = [f"<strong>{html.escape(title)}</strong>"]
    for table in tables:
        body = "".join(row("td", cells) for cells in table.rows)
        parts.append(f"<p>{html.escape(table.caption)}</p>")
        if table.rows:
            parts.append(f"<table>{row('th', table.headings)}{body}</table>")
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _cell(value: object) -> str:
    if value is None:
        return "-"
    return f"{value:.7g}" if isinstance(value, float) else str(value)
