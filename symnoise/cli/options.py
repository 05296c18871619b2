"""Options that several commands share."""

import math
from pathlib import Path

import click

from symnoise._support.errors import InputError
from symnoise._support.figure import figure_format


def number_list(_ctx: click.Context, option: click.Parameter, text: str | None) -> list[str] | None:
    """Split a list but keep each number as typed, for those who need every digit."""
    if text is None:
        return None
    numbers = [word.strip() for word in text.replace("\N{MINUS SIGN}", "-").split(",")]
    for word in numbers:
        try:
            finite = math.isfinite(float(word))
        except ValueError:
            finite = False
        if not finite:
            raise InputError(f"{option.opts[0]}: {word!r} is not a finite number")
    return numbers


def writable(_ctx: click.Context, _option: click.Parameter, path: Path | None) -> Path | None:
    """Refuse a missing folder before the work, not after it."""
    if path is not None and not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    return path


def _plot_path(ctx: click.Context, option: click.Parameter, path: Path | None) -> Path | None:
    if path is not None:
        figure_format(path)
    return writable(ctx, option, path)


OUTPUT_FILE = click.Path(dir_okay=False, path_type=Path)

laser_argument = click.argument("laser")
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
mode_option = click.option(
    "--mode", default=0, show_default=True, help="The lasing mode, counted from 0."
)
at_option = click.option(
    "--at",
    metavar="LIST",
    callback=number_list,
    help="Detunings, as in --at=-0.1,0,0.1. The default grid resolves every peak.",
)
csv_option = click.option("--csv", type=OUTPUT_FILE, callback=writable, help="Write a CSV file.")
plot_option = click.option(
    "--plot", type=OUTPUT_FILE, callback=_plot_path, help="Write a plot: .png, .svg or .pdf."
)
save_option = click.option(
    "--save", type=OUTPUT_FILE, callback=writable, help="Save the result, for `symnoise show`."
)
workers_option = click.option(
    "--workers", type=int, help="The number of local cores to use.  [default: all]"
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler."
)
