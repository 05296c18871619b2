"""`symnoise figures`."""

import dataclasses
import functools
from pathlib import Path

import click

from symnoise._support.errors import InputError
from symnoise._support.figure import FORMATS, save_figure
from symnoise.cli import options
from symnoise.cli.output import print_json


@click.command("figures")
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path), default="paper-figures")
@click.option("--format", "suffix", type=click.Choice(FORMATS), default="png", show_default=True)
@click.option(
    "--accuracy", default=0.02, show_default=True, help="The simulations' relative standard error."
)
@options.json_option
def command(folder: Path, suffix: str, accuracy: float, as_json: bool) -> None:
    """Reproduce the paper's figures in FOLDER, and test what it claims of them."""
    from symnoise.noise.simulation.run import check_settings, simulate

    check_settings(accuracy)
    from symnoise.paper.figures import figure_1, figure_2, figure_3
    from symnoise.paper.figures.claims import Claim

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
    run = functools.partial(simulate, accuracy=accuracy)
    makers = (lambda: figure_1.reproduce(run), lambda: figure_2.reproduce(run), figure_3.reproduce)
    paths: list[str] = []
    claims: list[Claim] = []
    for number, make in enumerate(makers, start=1):
        reproduction = make()
        paths.append(str(folder / f"paper-fig{number}.{suffix}"))
        save_figure(reproduction.figure, paths[-1])
        claims += reproduction.claims
    if as_json:
        print_json({"files": paths, "claims": list(map(dataclasses.asdict, claims))})
        return
    click.echo(f"wrote {', '.join(paths)}")
    click.echo("Figs. 2 and 3 use a reconstruction: the paper does not determine its cavity.\n")
    for claim in claims:
        verdict = "held" if claim.held else "did not hold"
        click.echo(f"{claim.panel}  {verdict:12}  {claim.statement}\n{'':20}{claim.evidence}")
