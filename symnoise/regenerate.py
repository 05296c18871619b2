"""Rewrite `symnoise._generated` from the derivation: `python -m symnoise.regenerate [NAME...]`."""

import importlib
from pathlib import Path

import click

from symnoise._support.files import write_atomically
from symnoise.codegen import sympy_source, time_step
from symnoise.codegen.languages import numpy_source
from symnoise.codegen.lowering.lower import lower
from symnoise.codegen.lowering.optimize import optimize
from symnoise.theory import formulas

# Each generated module, and the module that it is printed from.
ORIGINS = formulas.DERIVATIONS | {
    "printed": "symnoise.paper.formulas",
    "printed_steps": "symnoise.paper.formulas",
    "time_step": "symnoise.theory.model",
}


def generated_path(name: str) -> Path:
    return Path(__file__).parent / "_generated" / f"{name}.py"


def generated_source(name: str) -> str:
    """What a generated module should hold, given today's derivation."""
    heading = (
        f"Printed from {ORIGINS[name]}. Do not edit.\n\n"
        f"Rewrite with `python -m symnoise.regenerate {name}`.\n"
    )
    if name == "time_step":
        return time_step.source(heading=heading)
    derived = importlib.import_module(ORIGINS[name]).formulas()
    if name == "printed_steps":
        return "# fmt: off\n" + sympy_source.module(derived, heading)
    programs = [optimize(lower(formula)) for formula in derived]
    return "# fmt: off\n" + numpy_source.module(programs, heading)


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(ORIGINS)))
def main(names: tuple[str, ...]) -> None:
    """Rewrite the named generated modules, or all of them."""
    for name in names or ORIGINS:
        write_atomically(generated_path(name), generated_source(name))
        click.echo(f"wrote {generated_path(name)}")


if __name__ == "__main__":
    main()
