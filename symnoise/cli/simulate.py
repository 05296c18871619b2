"""`symnoise simulate`."""

from pathlib import Path
from typing import Any

import click

from symnoise._support.errors import warn
from symnoise.cli import options
from symnoise.cli.output import Output, output_options


@click.command("simulate")
@options.laser_argument
@options.mode_option
@options.at_option
@click.option("--of", metavar="FORMULA", help="For a model: measure this formula's density.")
@click.option(
    "--accuracy", default=0.01, show_default=True, help="The relative standard error wanted."
)
@click.option("--seed", default=0, show_default=True, help="Fixes the result, on any workers.")
@options.workers_option
@options.scheduler_option
@click.option(
    "--checkpoint",
    type=click.Path(path_type=Path),
    default=".",
    help="The file or folder that keeps the run's progress.  [default: this folder]",
)
@click.option("--max-hours", default=6.0, show_default=True, help="Refuse a longer run.")
@output_options()
def command(laser: str, at: list[str] | None, output: Output, **settings: Any) -> None:
    """Simulate the nonlinear equations, and measure the noise with error bars.

    Ctrl-C reports what has been measured so far, and the same command then resumes.
    """
    from symnoise.noise.simulation.run import SimulationInterrupted, simulate

    try:
        result = simulate(laser, at, **settings)
    except SimulationInterrupted as interruption:
        result = interruption.result
        warn(str(interruption))
    output.show(result)
    if not result.complete:
        raise KeyboardInterrupt
