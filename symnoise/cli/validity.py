"""`symnoise validity`."""

from collections.abc import Sequence

import click

from symnoise._support.errors import InputError
from symnoise.cli.output import Command, Output, output_options


def model_options(command: Command) -> Command:
    """What `check` and `validity` need to set a formula against a user's model."""
    for option in (
        click.option(
            "--pole", default=0, help="Which relaxation oscillation, by rising frequency."
        ),
        click.option("--of", metavar="FORMULA", help="Whose density, variance or steady value."),
        click.option("--laser", "--model", "laser", metavar="MODEL", help="Your own model file."),
    ):
        command = option(command)
    return command


@click.command("validity")
@click.argument("x", required=False)
@click.argument("y", required=False)
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Fix a parameter (alpha=5), or give the range of an axis (noise=1e-6:0.1).",
)
@click.option("--points", default=17, show_default=True, help="Points on each axis.")
@model_options
@click.option("--quantity", help="What your formula is for, as in `check`.  [default: linewidth]")
@click.option("--formula", help="Your approximate formula, in the model's symbols.")
@output_options()
def command(
    x: str | None,
    y: str | None,
    settings: tuple[str, ...],
    points: int,
    laser: str | None,
    of: str | None,
    pole: int,
    quantity: str | None,
    formula: str | None,
    output: Output,
) -> None:
    """Map where the closed forms hold, over two parameters X and Y of a single-mode laser.

    \b
    damping  Gamma / Omega (the default X)
    noise    Gamma_0 (1 + alpha^2) / (4 Gamma) (the default Y)
    alpha    the sidebands' alpha factor
    spread   the largest gamma over the smallest

    With --laser, map your own formula's error over one or two parameters of your own model:

    \b
    symnoise validity alpha P --laser model.toml --formula 'R/(2 P)' --set alpha=0:1
    """
    values = parse_settings(settings)
    if laser is not None:
        from symnoise.checks.checking.formula_map import formula_map

        if x is None or formula is None:
            raise InputError("a model's map needs --formula, and one or two of its parameters")
        over = [x] if y is None else [x, y]
        output.show(
            formula_map(
                quantity or "linewidth",
                formula,
                laser=laser,
                over=over,
                of=of,
                values=values,
                pole=pole,
                points=points,
                progress=True,
            )
        )
        return
    if any((formula, quantity, of, pole)):
        raise InputError("your own formula is mapped against a model: name its file with --laser")
    from symnoise.checks.precision.validity import require_parameter, validity_map

    values = {name.lower(): value for name, value in values.items()}
    for name in values:
        require_parameter(name)
    x, y = "damping" if x is None else x.lower(), "noise" if y is None else y.lower()
    output.show(validity_map(x, y, points=points, progress=True, **values))


def parse_settings(settings: Sequence[str]) -> dict[str, list[float]]:
    values = {}
    for setting in settings:
        name, _, text = setting.replace("\N{MINUS SIGN}", "-").partition("=")
        try:
            values[name.strip()] = [float(word) for word in text.split(":")]
        except ValueError:
            raise InputError(
                f"--set {setting!r}: write NAME=VALUE or NAME=LOW:HIGH, with decimal points"
            ) from None
    return values
