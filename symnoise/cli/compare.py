"""`symnoise compare`."""

import math

import click

from symnoise._support.errors import InputError
from symnoise.cli.output import Output, output_options


# A formula may begin with a minus sign, and so look like an option.
@click.command(
    "compare", context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]}
)
@click.argument("approximation")
@click.argument("reference", required=False)
@click.option(
    "--over",
    required=True,
    metavar="NAME=FROM:TO",
    help="The symbol to sweep. The steps are equal ratios if the range spans two decades.",
)
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="A number, a list, or a formula in the swept symbol. May be repeated.",
)
@click.option("--laser", help="Take a0, R, gamma and c from this laser.")
@click.option("--points", default=101, show_default=True, type=click.IntRange(2, 10_000))
@click.option("--tolerance", default=0.01, show_default=True, help="The error that you accept.")
@click.option(
    "--certify",
    is_flag=True,
    help="Prove bounds on the largest error over the whole range, or exit with status 1.",
)
@click.option(
    "--refine/--no-refine", default=True, help="Look between the points for peaks and poles."
)
@output_options()
def command(
    approximation: str,
    reference: str | None,
    over: str,
    settings: tuple[str, ...],
    laser: str | None,
    points: int,
    tolerance: float,
    certify: bool,
    refine: bool,
    output: Output,
) -> None:
    """Compare two formulas over a range, and find where doubles lose digits.

    Each is plain text, LaTeX, or a name that `symnoise codegen` lists. With one formula, only its
    rounding is examined.

    \b
    symnoise compare 'x^2/2' '1 - cos(x)' --over x=1e-9:1
    """
    from symnoise.checks.comparing.sweep import compare

    variable, span = _assignment("--over", over)
    values = dict(_assignment("--set", each) for each in settings)
    if len(values) < len(settings):
        raise InputError("--set gives one symbol two values")
    result = compare(
        approximation,
        reference,
        over=variable,
        at=_grid(span, points),
        values=values,
        laser=laser,
        tolerance=tolerance,
        certify=certify,
        refine=refine,
        progress=True,
    )
    output.show(result)
    if (found := result.certificate) and not (found.relative.certified or found.absolute.certified):
        click.get_current_context().exit(1)


def _assignment(option: str, text: str) -> tuple[str, str]:
    from symnoise.checks.comparing.inputs import read_name

    name, equals, value = (part.strip() for part in text.partition("="))
    if not equals or not name:
        raise InputError(f"{option} {text!r}: expected a symbol's name, then =")
    return read_name(name), value


def _grid(span: str, points: int) -> list[float]:
    import numpy as np

    from symnoise.checks.comparing.result import spans_decades

    try:
        first, last = (float(end) for end in span.replace("\N{MINUS SIGN}", "-").split(":"))
    except ValueError:
        raise InputError(f"--over: expected two numbers, as in 1e-3:10, not {span!r}") from None
    if not math.isfinite(last - first) or first == last:
        raise InputError(f"--over: the ends of {span} must be finite, and differ")
    return (np.geomspace if spans_decades(first, last) else np.linspace)(
        first, last, points
    ).tolist()
