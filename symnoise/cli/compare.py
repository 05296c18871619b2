"""`symnoise compare`."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from symnoise._support.errors import InputError
from symnoise._support.files import csv_text, write_atomically
from symnoise.cli import options
from symnoise.cli.output import print_json, print_tables

if TYPE_CHECKING:
    from symnoise.checks.comparing.result import Comparison


# A formula may begin with a minus sign, and so look like an option.
@click.command(
    "compare", context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]}
)
@click.argument("approximation")
@click.argument("reference", required=False)
@click.option(
    "--over",
    required=True,
    metavar="NAME=FROM:TO",
    help="The symbol to sweep. The steps are equal ratios if the range spans two decades.",
)
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="A number, a list, or a formula in the swept symbol. May be repeated.",
)
@click.option("--laser", help="Take a0, R, gamma and c from this laser.")
@click.option("--points", default=101, show_default=True, type=click.IntRange(2, 10_000))
@click.option("--tolerance", default=0.01, show_default=True, help="The error that you accept.")
@options.json_option
@options.csv_option
@options.plot_option
def command(
    approximation: str,
    reference: str | None,
    over: str,
    settings: tuple[str, ...],
    laser: str | None,
    points: int,
    tolerance: float,
    as_json: bool,
    csv: Path | None,
    plot: Path | None,
) -> None:
    """Compare two formulas over a range, and find where doubles lose digits.

    Each is plain text, LaTeX, or a name that `symnoise codegen` lists. With one formula, only its
    rounding is examined.

    \b
    symnoise compare 'x^2/2' '1 - cos(x)' --over x=1e-9:1
    """
    from symnoise.checks.comparing.sweep import compare

    variable, span = _assignment("--over", over)
    values = dict(_assignment("--set", each) for each in settings)
    if len(values) < len(settings):
        raise InputError("--set gives one symbol two values")
    result = compare(
        approximation,
        reference,
        over=variable,
        at=_grid(span, points),
        values=values,
        laser=laser,
        tolerance=tolerance,
        progress=True,
    )
    columns = {name: each.tolist() for name, each in result.columns().items()}
    if plot:
        result.plot(plot)
    if csv:
        write_atomically(csv, csv_text(columns))
    if as_json:
        strict = {name: list(map(_finite, each)) for name, each in columns.items()}
        print_json(_summary(result) | {"columns": strict})
    else:
        print_tables(result.title, result.tables())


def _assignment(option: str, text: str) -> tuple[str, str]:
    name, equals, value = (part.strip() for part in text.partition("="))
    if not equals or not name.isidentifier():
        raise InputError(f"{option} {text!r}: expected a symbol's name, then =")
    return name, value


def _grid(span: str, points: int) -> Any:
    import numpy as np

    from symnoise.checks.comparing.result import spans_decades

    try:
        first, last = (float(end) for end in span.replace("\N{MINUS SIGN}", "-").split(":"))
    except ValueError:
        raise InputError(f"--over: expected two numbers, as in 1e-3:10, not {span!r}") from None
    if not math.isfinite(last - first) or first == last:
        raise InputError(f"--over: the ends of {span} must be finite, and differ")
    return (np.geomspace if spans_decades(first, last) else np.linspace)(first, last, points)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _summary(result: "Comparison") -> dict[str, Any]:
    summary: dict[str, Any] = {"variable": result.variable}
    for name, side in result.sides.items():
        losing = result.ranges(side.loses_digits)
        summary[name] = {"formula": side.formula, "loses_digits": losing, "weakness": side.weakness}
    if result.relative_error is not None:
        largest = max(
            (x for x in result.relative_error.tolist() if not math.isnan(x)), default=math.nan
        )
        summary |= {
            "max_relative_error": _finite(largest),
            "tolerance": result.tolerance,
            "valid_ranges": result.valid_ranges,
            "orders": result.orders,
        }
    return summary
