"""`symnoise codegen`: a formula as source code."""

from pathlib import Path

import click

from symnoise._support.errors import InputError
from symnoise.cli.derive import name_list, numeric_option, of_option, time_limit_option
from symnoise.cli.options import json_option
from symnoise.cli.output import print_json, print_table

LANGUAGES = ("c", "fortran", "matlab", "numpy", "mpmath", "latex")


def _names(_ctx: click.Context, _option: click.Parameter, text: str | None) -> list[str]:
    return (text or "").replace(",", " ").split()


@click.command("codegen")
@click.argument("formula", required=False)
@click.option(
    "--lang",
    type=click.Choice(LANGUAGES, case_sensitive=False),
    default="numpy",
    show_default=True,
    help="The language.",
)
@click.option(
    "--printed", is_flag=True, help="The formula as the paper prints it, errors included."
)
@click.option(
    "--folder",
    type=click.Path(file_okay=False, path_type=Path),
    help="Write files there, with a header for C, in place of standard output.",
)
@click.option("--self-test", is_flag=True, help="Also write a test program. Needs --folder.")
@click.option("--name", help="The name of the function.")
@click.option("--sweep", metavar="SYMBOL", help="The argument that the code takes as an array.")
@click.option(
    "--complex",
    "complex_names",
    metavar="LIST",
    callback=_names,
    help="An expression's complex symbols.",
)
@click.option(
    "--positive",
    metavar="LIST",
    callback=_names,
    help="Its positive symbols, whose roots stay real.",
)
@click.option(
    "--quantity",
    "quantities",
    multiple=True,
    metavar="LIST",
    callback=name_list,
    help="Of a model: linewidth, densities or spectrum. By default, all that it has.",
)
@of_option
@numeric_option
@time_limit_option
@json_option
def command(
    formula: str | None,
    lang: str,
    printed: bool,
    folder: Path | None,
    self_test: bool,
    name: str | None,
    sweep: str | None,
    complex_names: list[str],
    positive: list[str],
    quantities: list[str],
    of: tuple[str, ...],
    numeric: list[str],
    time_limit: float,
    as_json: bool,
) -> None:
    """Write a formula as code for your own program.

    FORMULA is a name, your own expression as plain text or LaTeX, or a model's file. Without it,
    the names are listed. Try: symnoise codegen single_mode_spectrum --lang c
    """
    if formula is None:
        _list_formulas(as_json)
        return
    if self_test and folder is None and not as_json:
        raise InputError(
            "--self-test writes a second file, so it needs --folder (--folder . for here)"
        )
    from symnoise.checks.deriving.generating import generate_code

    code = generate_code(
        formula,
        lang,
        printed=printed,
        self_test=self_test,
        name=name,
        sweep=sweep,
        complex_arguments=complex_names,
        positive_arguments=positive,
        quantities=quantities,
        of=of,
        numeric=numeric,
        time_limit=time_limit,
    )
    paths = [] if folder is None else code.write(folder)
    if as_json:
        print_json({"source": code.source, "files": code.files})
    else:
        click.echo("".join(f"wrote {path}\n" for path in paths) or code.source, nl=False)


def _list_formulas(as_json: bool) -> None:
    from symnoise.theory import formulas

    has_printed = formulas.formula_names(printed=True)
    listed = map(formulas.formula, formulas.formula_names())
    rows = [(each.name, each.source, each.name in has_printed, each.summary) for each in listed]
    if as_json:
        keys = ("name", "source", "has_printed_form", "summary")
        print_json({"formulas": [dict(zip(keys, row, strict=True)) for row in rows]})
        return
    marked = (
        (f"{name} *" if printed else name, source, summary)
        for name, source, printed, summary in rows
    )
    print_table(("formula", "in the paper", "what it gives"), marked)
    click.echo("\n* also as the paper prints it, with --printed")
