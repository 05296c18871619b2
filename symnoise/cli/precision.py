"""`symnoise precision`."""

import click

from symnoise._support.errors import InputError
from symnoise._support.result import Result
from symnoise.cli import options
from symnoise.cli.output import Output, output_options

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
@output_options("plot")
def command(
    laser: str, mode: int, digits: int | None, times: list[str] | None, output: Output
) -> None:
    """Find how wrong each model is for a laser, and which approximation is to blame.

    --csv and --save hold the error budget; --json holds the poles and moments too.
    For a [model] file, this gives the linewidth and the poles.
    """
    from symnoise.checks.precision.budget import error_budget
    from symnoise.noise.model.solution import ModelSolution
    from symnoise.noise.precise.moments import precise_moments
    from symnoise.noise.precise.poles import precise_poles
    from symnoise.noise.solution import solve_for_noise, solve_if_model

    if isinstance(given := solve_if_model(laser), ModelSolution):
        if times is not None or mode:
            raise InputError("a model takes only --digits here, for its linewidth and poles")
        output.show(precise_poles(given, _DEFAULT_DIGITS if digits is None else digits))
        return
    solution, oscillator = solve_for_noise(given)
    oscillator.require_mode(mode)
    extras: list[Result] = []
    if digits is not None:
        extras.append(precise_poles(solution, digits))
    if times is not None:
        extras.append(precise_moments(solution, times, digits or _DEFAULT_DIGITS))
    output.show(error_budget(solution, mode=mode), *extras)
