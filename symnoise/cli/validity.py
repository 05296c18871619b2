"""`symnoise validity`."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from symnoise.cli import options
from symnoise.cli.output import print_json, print_tables, save_result
from symnoise.errors import InputError
from symnoise.files import csv_text, write_atomically
from symnoise.tables import Table

if TYPE_CHECKING:
    from symnoise.precision.validity import ValidityMap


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
    from symnoise.precision.validity import require_parameter, validity_map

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
    if plot:
        result.plot(path=plot)
    if csv:
        write_atomically(csv, csv_text(_columns(result)))
    if as_json:
        print_json(_record(result))
    else:
        print_tables(result.title, _tables(result))


def _with_gaps(values: Any) -> list[float | None]:
    return [None if math.isnan(value) else value for value in values.ravel().tolist()]


def _columns(result: "ValidityMap") -> dict[str, list[Any]]:
    count = len(result.x) * len(result.y)
    return {
        result.x_name: result.x.tolist() * len(result.y),
        result.y_name: result.y.repeat(len(result.x)).tolist(),
        **{name: [value] * count for name, value in result.fixed.items()},
        **{
            f"{model}_{region}": _with_gaps(errors)
            for model, regions in result.errors.items()
            for region, errors in regions.items()
        },
    }


def _record(result: "ValidityMap") -> dict[str, Any]:
    return {
        "x": {"name": result.x_name, "values": result.x},
        "y": {"name": result.y_name, "values": result.y},
        "fixed": result.fixed,
        "errors": {
            model: {region: list(map(_with_gaps, errors)) for region, errors in regions.items()}
            for model, regions in result.errors.items()
        },
        "orders": result.orders,
    }


def _tables(result: "ValidityMap") -> list[Table]:
    stride = 1 + (len(result.x) - 1) // 9
    corner = f"{result.y_name} \\ {result.x_name}"
    tables = [
        Table(
            f"Largest relative error of the {model} model",
            (corner, *(f"{x:.2g}" for x in result.x[::stride])),
            [
                (f"{y:.2g}", *("-" if x is None else f"{x:.1e}" for x in _with_gaps(row[::stride])))
                for y, row in zip(result.y[::stride], regions["overall"][::stride], strict=True)
            ],
        )
        for model, regions in result.errors.items()
    ]
    rows = [
        (model, name, *("-" if x is None else f"{round(x, 2) + 0:.2f}" for x in orders.values()))
        for model, parameters in result.orders.items()
        for name, orders in parameters.items()
    ]
    caption = "Measured order of the error (0: it does not fall; -: it is down to rounding)"
    return [*tables, Table(caption, ("model", "in", *result.errors["corrected"]), rows)]
