"""`symnoise solve`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from symnoise._support.errors import InputError
from symnoise._support.figure import save_figure
from symnoise._support.files import csv_text, write_atomically
from symnoise.cli import options
from symnoise.cli.output import print_json, print_tables, save_result
from symnoise.noise.summary import mode_columns, solution_record, solution_tables

if TYPE_CHECKING:
    from symnoise.noise.solution import Solution


@click.command("solve")
@options.laser_argument
@options.json_option
@options.csv_option
@options.plot_option
@options.save_option
def command(
    laser: str, as_json: bool, csv: Path | None, plot: Path | None, save: Path | None
) -> None:
    """Find the lasing modes, linewidths and relaxation oscillations.

    The plot shows a cavity's modes, inversion and gamma(x).
    """
    from symnoise.noise.solution import solve

    solution = solve(laser)
    save_result(solution, save)
    show(solution, as_json, csv, plot)


def show(solution: "Solution", as_json: bool, csv: Path | None, plot: Path | None) -> None:
    if plot:
        from symnoise.salt.plot_stack import plot_modes

        if solution.steady_state is None:
            raise InputError("--plot shows a cavity's modes, and this laser has no cavity")
        laser = solution.laser
        save_figure(plot_modes(solution.steady_state, laser.scale, laser.name), plot)
    if csv:
        write_atomically(csv, csv_text(mode_columns(solution)))
    if as_json:
        print_json(solution_record(solution))
    else:
        print_tables(solution.laser.name, solution_tables(solution))
