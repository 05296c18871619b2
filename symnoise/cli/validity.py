"""`symnoise validity`."""

from collections.abc import Sequence

import click

from symnoise._support.errors import InputError
from symnoise.cli.output import Output, output_options


@click.command("validity")
@click.argument("x", default="damping")
@click.argument("y", default="noise")
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Fix a parameter (alpha=5), or give the range of an axis (noise=1e-6:0.1).",
)
@click.option("--points", default=17, show_default=True, help="Points on each axis.")
@output_options()
def command(x: str, y: str, settings: tuple[str, ...], points: int, output: Output) -> None:
    """Map where the closed forms hold, over two parameters X and Y of a single-mode laser.

    \b
    damping  Gamma / Omega (the default X)
    noise    Gamma_0 (1 + alpha^2) / (4 Gamma) (the default Y)
    alpha    the sidebands' alpha factor
    spread   the largest gamma over the smallest
    """
    from symnoise.checks.precision.validity import require_parameter, validity_map

    values = _parse_settings(settings)
    for name in values:
        require_parameter(name)
    result = validity_map(x.lower(), y.lower(), points=points, progress=True, **values)
    output.show(result)


def _parse_settings(settings: Sequence[str]) -> dict[str, list[float]]:
    values = {}
    for setting in settings:
        name, _, text = setting.replace("\N{MINUS SIGN}", "-").partition("=")
        try:
            values[name.strip().lower()] = [float(word) for word in text.split(":")]
        except ValueError:
            raise InputError(
                f"--set {setting!r}: write NAME=VALUE or NAME=LOW:HIGH, with decimal points"
            ) from None
    return values
