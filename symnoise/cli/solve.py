"""`symnoise solve`."""

import click

from symnoise.cli import options
from symnoise.cli.output import Output, output_options


@click.command("solve")
@options.laser_argument
@output_options()
def command(laser: str, output: Output) -> None:
    """Find the lasing modes, linewidths and relaxation oscillations.

    The plot shows a cavity's modes, inversion and gamma(x). Every command takes the file from
    --save as its LASER, and does not solve it again.
    """
    from symnoise.noise.solution import solve

    output.show(solve(laser))
