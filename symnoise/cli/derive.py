"""`symnoise derive`."""

from pathlib import Path

import click

from symnoise._support.files import write_atomically
from symnoise.cli.options import OUTPUT_FILE, json_option, writable
from symnoise.cli.output import Output, print_json


def name_list(_ctx: click.Context, _option: click.Parameter, texts: tuple[str, ...]) -> list[str]:
    return [name.strip() for text in texts for name in text.split(",") if name.strip()]


of_option = click.option(
    "--of", multiple=True, metavar="FORMULA", help="A model's quantity whose noise is wanted too."
)
numeric_option = click.option(
    "--numeric",
    multiple=True,
    metavar="LIST",
    callback=name_list,
    help='A model\'s parameters to replace by their values, or "all".',
)
time_limit_option = click.option(
    "--time-limit",
    type=float,
    default=60,
    show_default=True,
    metavar="SECONDS",
    help="Stop a model's algebra after this long.",
)


@click.command("derive")
@click.argument("model")
@of_option
@click.option(
    "--small",
    multiple=True,
    metavar="LIST",
    callback=name_list,
    help="Also give the leading order in these parameters. 1/T makes T large.",
)
@numeric_option
@time_limit_option
@click.option(
    "--format",
    "form",
    type=click.Choice(("text", "latex", "markdown", "html")),
    default="text",
    show_default=True,
    help="What is printed.",
)
@click.option("--latex", type=OUTPUT_FILE, callback=writable, help="Write a LaTeX document.")
@click.option(
    "--html", type=OUTPUT_FILE, callback=writable, help="Write a page that works offline."
)
@json_option
def command(
    model: str,
    of: tuple[str, ...],
    small: list[str],
    numeric: list[str],
    time_limit: float,
    form: str,
    latex: Path | None,
    html: Path | None,
    as_json: bool,
) -> None:
    """Derive the noise of your own equations in closed form, step by step.

    MODEL is a file with a [model] table, or the name of such an example. The steps are the steady
    state, the linearized equations, the poles, the densities, the residues and the moments.
    """
    from symnoise.checks.deriving.derive import UnfinishedError, derive

    Output(csv=latex, save=html).refuse_to_overwrite(model, "model's file")
    stopped = None
    try:
        derivation = derive(
            model, of=of, small=small, numeric=numeric, time_limit=time_limit, progress=True
        )
    except UnfinishedError as error:
        derivation, stopped = error.derivation, error
    if as_json:
        print_json(derivation.as_dict())
    else:
        click.echo(derivation.render(form), nl=False)
    for path, kind in ((latex, "latex"), (html, "html")):
        if path is not None:
            write_atomically(path, derivation.render(kind))
    if stopped:
        raise stopped
