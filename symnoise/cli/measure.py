"""`symnoise measure`."""

import click

from symnoise._support.tables import text_tables
from symnoise.cli import options
from symnoise.cli.output import Output, output_options


@click.command("measure")
@options.laser_argument
@click.argument("quantity")
@click.option(
    "--at",
    metavar="LIST",
    callback=options.number_list,
    help="Frequencies, or delays for g1 and g2. The default resolves every feature.",
)
@click.option(
    "--model",
    default="exact",
    metavar="MODEL",
    help="exact (the default: the oscillator equations) or, for a cavity, maxwell.",
)
@click.option("--of", metavar="FORMULA", help="For density: a real formula in a model's symbols.")
@click.option("--digits", type=int, help="For density: compute this many correct digits.")
@output_options()
def command(
    laser: str,
    quantity: str,
    at: list[str] | None,
    model: str,
    of: str | None,
    digits: int | None,
    output: Output,
) -> None:
    """Compute what a laboratory measures. QUANTITY is one of these.

    \b
    rin              relative intensity noise, per mode and in total
    frequency-noise  frequency noise of each mode
    g1, g2           first- and second-order coherence of each mode
    beat             the width of each beat note
    optical          the whole multimode optical spectrum
    density          of the formula after --of, in a model of your own
    """
    from symnoise.noise.measured.quantities import measure

    result = measure(laser, quantity.lower(), at, model=model.lower(), of=of, digits=digits)
    output.show(result, text=text_tables(result.title, [result.table(whole=at is not None)]))
