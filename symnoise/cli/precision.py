"""`symnoise precision`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from symnoise._support.errors import InputError
from symnoise._support.files import csv_text, write_atomically
from symnoise.cli import options
from symnoise.cli.output import print_json, print_tables, save_result

if TYPE_CHECKING:
    from symnoise.checks.precision.budget import ErrorBudget
    from symnoise.noise.precise.moments import PreciseMoments
    from symnoise.noise.precise.poles import PrecisePoles

_DEFAULT_DIGITS = 15


@click.command("precision")
@options.laser_argument
@options.mode_option
@click.option("--digits", type=int, help="Also give the linewidths and poles to this many digits.")
@click.option(
    "--times",
    metavar="LIST",
    callback=options.number_list,
    help="Also give the three moments at these delays, as in --times 0,10,100.",
)
@options.json_option
@options.csv_option
@options.save_option
def command(
    laser: str,
    mode: int,
    digits: int | None,
    times: list[str] | None,
    as_json: bool,
    csv: Path | None,
    save: Path | None,
) -> None:
    """Find how wrong each model is for a laser, and which approximation is to blame.

    --csv and --save hold the error budget; --json holds the poles and moments too.
    """
    from symnoise.checks.precision.budget import error_budget
    from symnoise.noise.precise.moments import precise_moments
    from symnoise.noise.precise.poles import precise_poles
    from symnoise.noise.solution import solve_for_noise

    solution, oscillator = solve_for_noise(laser)
    oscillator.require_mode(mode)
    poles = None if digits is None else precise_poles(solution, digits)
    moments = None if times is None else precise_moments(solution, times, digits or _DEFAULT_DIGITS)
    budget = error_budget(solution, mode=mode)
    save_result(budget, save)
    show(budget, as_json, csv, None, poles, moments)


def show(
    budget: "ErrorBudget",
    as_json: bool,
    csv: Path | None,
    plot: Path | None,
    poles: "PrecisePoles | None" = None,
    moments: "PreciseMoments | None" = None,
) -> None:
    from symnoise.checks.precision import report

    if plot:
        raise InputError("an error budget has no plot; `symnoise spectrum --model all` has one")
    record, tables = report.budget_record(budget), report.budget_tables(budget)
    if poles:
        record, tables = record | report.poles_record(poles), tables + report.poles_tables(poles)
    if moments:
        record |= report.moments_record(moments)
        tables.append(report.moments_table(moments))
    if csv:
        write_atomically(csv, csv_text(report.budget_columns(budget)))
    if as_json:
        print_json(record)
    else:
        print_tables(budget.laser.name, tables)
