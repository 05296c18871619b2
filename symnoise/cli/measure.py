"""`symnoise measure`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from symnoise._support.files import csv_text, write_atomically
from symnoise.cli import options
from symnoise.cli.output import print_json, print_tables, save_result

if TYPE_CHECKING:
    from symnoise.noise.measured.result import Measurement


@click.command("measure")
@options.laser_argument
@click.argument("quantity")
@click.option(
    "--at",
    metavar="LIST",
    callback=options.number_list,
    help="Frequencies, or delays for g1 and g2. The default resolves every feature.",
)
@options.json_option
@options.csv_option
@options.plot_option
@options.save_option
def command(
    laser: str,
    quantity: str,
    at: list[str] | None,
    as_json: bool,
    csv: Path | None,
    plot: Path | None,
    save: Path | None,
) -> None:
    """Compute what a laboratory measures. QUANTITY is one of these.

    \b
    rin              relative intensity noise, per mode and in total
    frequency-noise  frequency noise of each mode
    g1, g2           first- and second-order coherence of each mode
    beat             the width of each beat note
    optical          the whole multimode optical spectrum
    """
    from symnoise.noise.measured.quantities import measure

    result = measure(laser, quantity.lower(), at)
    save_result(result, save)
    show(result, as_json, csv, plot, whole=at is not None)


def show(
    result: "Measurement", as_json: bool, csv: Path | None, plot: Path | None, whole: bool = False
) -> None:
    if plot:
        result.plot(plot)
    if csv:
        columns = {result.heading(name): values.tolist() for name, values in result.columns.items()}
        write_atomically(csv, csv_text(columns))
    if as_json:
        about = {"quantity": result.quantity, "description": result.description}
        print_json({"laser": result.laser.name, **about, **result.columns, "units": result.units})
    else:
        print_tables(result.laser.name, [result.table(whole=whole)])
