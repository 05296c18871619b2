"""`symnoise check`."""

import textwrap

import click

from symnoise._support.tables import Table
from symnoise.checks.checking.quantities import (
    MODEL_QUANTITIES,
    QUANTITIES,
    SYMBOLS,
    Quantity,
    quantity_named,
)
from symnoise.cli.output import Output, output_options, print_json, print_tables
from symnoise.cli.validity import model_options, parse_settings

_SUMS = (
    "A symbol that varies by site stands in a sum or an integral: sum(A*gamma),\n"
    "\\sum_k A_k \\gamma_k or \\int dx A(x) \\gamma(x). Outside one, it means a uniform medium."
)


# A formula may begin with a minus sign, and so look like an option.
@click.command(
    "check", context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]}
)
@click.argument("quantity", required=False)
@click.argument("formula", required=False)
@click.option(
    "--small",
    metavar="LIST",
    default="",
    help="What goes to 0: damping, noise, spread, alpha, coupling, or the quantity's variable or "
    "its inverse, as t or 1/t. The default is the paper's limit. For a model: any of its "
    "parameters or their inverses.",
)
@click.option(
    "--near",
    metavar="LIST",
    default="",
    help="Where an approximation must hold: line, slow, between or resonance in frequency; period "
    "or decay in time.",
)
@click.option("--uniform", is_flag=True, help="All sites share one gamma.")
@model_options
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    help="Hold a model's parameter at this value.",
)
@output_options("csv", "plot")
def command(
    quantity: str | None,
    formula: str | None,
    small: str,
    near: str,
    uniform: bool,
    laser: str | None,
    of: str | None,
    pole: int,
    settings: tuple[str, ...],
    output: Output,
) -> None:
    """Check your own formula against the derivation.

    FORMULA is plain text or LaTeX. It is exact, right to a measured order, or wrong (exit status
    1). Without it, this lists the quantities and the symbols that a formula may use.

    \b
    symnoise check linewidth 'R/(2 a0^2) * (1 + alpha_1^2)'
    symnoise check linewidth 'R/(2 P)' --laser model.toml --small alpha
    """
    context = click.get_current_context()
    if "-h" in (quantity, formula):
        click.echo(context.get_help())
        return
    if formula is None and laser is not None:
        _list_for_model(laser, output.as_json)
        return
    if formula is None:
        _list([quantity_named(quantity)] if quantity else list(QUANTITIES), output.as_json)
        return
    from symnoise.checks.checking.verdict import check

    result = check(
        quantity or "",
        formula,
        small=small,
        near=near,
        uniform=uniform,
        laser=laser,
        of=of,
        values=parse_settings(settings),
        pole=pole,
    )
    output.show(result)
    context.exit(0 if result.passed else 1)


def _list(quantities: list[Quantity], as_json: bool) -> None:
    if as_json:
        fields = ("name", "meaning", "symbols")
        listed = [{name: getattr(each, name) for name in fields} for each in quantities]
        print_json({"quantities": listed, "symbols": SYMBOLS})
        return
    rows = [(x.name, "two modes" if x.modes == 2 else x.variable, x.meaning) for x in quantities]
    usable = {name for each in quantities for name in each.symbols}
    symbols = [
        (", ".join(name for name in names.split(", ") if name in usable | {"..."}), meaning)
        for names, meaning in SYMBOLS.items()
        if usable & set(names.split(", "))
    ]
    tables = [
        Table("Quantities", ("name", "depends on", "meaning"), rows),
        Table(
            "Symbols", ("name", "meaning"), [row for each in symbols for row in _wrap_names(*each)]
        ),
    ]
    if "c" in usable:
        tables.append(Table(_SUMS))
    print_tables("symnoise check QUANTITY FORMULA", tables)


def _list_for_model(laser: str, as_json: bool) -> None:
    from symnoise.checks.checking.model_formula import load_model, symbol_meanings

    symbols = symbol_meanings(load_model(laser))
    if as_json:
        listed = [{"name": each.name, "meaning": each.meaning} for each in MODEL_QUANTITIES]
        print_json({"quantities": listed, "symbols": symbols})
        return
    tables = [
        Table("Quantities", ("name", "meaning"), [(x.name, x.meaning) for x in MODEL_QUANTITIES]),
        Table("Symbols", ("name", "meaning"), list(symbols.items())),
    ]
    print_tables("symnoise check QUANTITY FORMULA --laser MODEL", tables)


def _wrap_names(names: str, meaning: str) -> list[tuple[str, str]]:
    return [(line, "" if n else meaning) for n, line in enumerate(textwrap.wrap(names, 28))]
