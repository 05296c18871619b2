"""`symnoise validity`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from symnoise._support.errors import InputError
from symnoise._support.files import csv_text, write_atomically
from symnoise.cli import options
from symnoise.cli.output import print_json, print_tables, save_result

if TYPE_CHECKING:
    from symnoise.checks.precision.validity import ValidityMap


@click.command("validity")
@click.argument("x", default="damping")
@click.argument("y", default="noise")
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Fix a parameter (alpha=5), or give the range of an axis (noise=1e-6:0.1).",
)
@click.option("--points", default=17, show_default=True, help="Points on each axis.")
@options.json_option
@options.csv_option
@options.plot_option
@options.save_option
def command(
    x: str,
    y: str,
    settings: tuple[str, ...],
    points: int,
    as_json: bool,
    csv: Path | None,
    plot: Path | None,
    save: Path | None,
) -> None:
    """Map where the closed forms hold, over two parameters X and Y of a single-mode laser.

    \b
    damping  Gamma / Omega (the default X)
    noise    Gamma_0 (1 + alpha^2) / (4 Gamma) (the default Y)
    alpha    the sidebands' alpha factor
    spread   the largest gamma over the smallest
    """
    from symnoise.checks.precision.validity import require_parameter, validity_map

    values = _values(settings)
    for name in values:
        require_parameter(name)
    result = validity_map(x.lower(), y.lower(), points=points, progress=True, **values)
    save_result(result, save)
    show(result, as_json, csv, plot)


def _values(settings: Sequence[str]) -> dict[str, Any]:
    values = {}
    for setting in settings:
        name, _, text = setting.replace("\N{MINUS SIGN}", "-").partition("=")
        try:
            values[name.strip().lower()] = [float(word) for word in text.split(":")]
        except ValueError:
            raise InputError(
                f"--set {setting!r}: write NAME=VALUE or NAME=LOW:HIGH, with decimal points"
            ) from None
    return values


def show(result: "ValidityMap", as_json: bool, csv: Path | None, plot: Path | None) -> None:
    from symnoise.checks.precision import report

    if plot:
        result.plot(path=plot)
    if csv:
        write_atomically(csv, csv_text(report.validity_columns(result)))
    if as_json:
        print_json(report.validity_record(result))
    else:
        print_tables(result.title, report.validity_tables(result))
