"""Print the derivation into `symnoise._generated`: `python -m symnoise.regenerate [GROUP...]`."""

from pathlib import Path

import click

from symnoise._support.files import write_atomically
from symnoise.codegen import time_step as simulator
from symnoise.codegen.languages import numpy_source
from symnoise.codegen.lowering.lower import lower
from symnoise.codegen.lowering.optimize import optimize
from symnoise.theory import formulas


def generated_path(group: str) -> Path:
    return Path(__file__).parent / "_generated" / f"{group}.py"


def generated_source(group: str) -> str:
    """What the group's module should hold, given today's derivation."""
    programs = [optimize(lower(formula)) for formula in formulas.group(group)]
    heading = (
        f"Printed from {formulas.GROUPS[group]}. Do not edit.\n\n"
        f"Rewrite with `python -m symnoise.regenerate {group}`.\n"
    )
    return "# fmt: off\n" + numpy_source.module(programs, heading)


@click.command()
@click.argument("groups", nargs=-1, type=click.Choice(list(formulas.GROUPS)))
def main(groups: tuple[str, ...]) -> None:
    """Rewrite the generated NumPy code of some groups of formulas, or all generated code."""
    for group in groups or formulas.GROUPS:
        write_atomically(generated_path(group), generated_source(group))
        click.echo(f"wrote {generated_path(group)}")
    if not groups:
        write_atomically(simulator.TARGET, simulator.source())
        click.echo(f"wrote {simulator.TARGET}")


if __name__ == "__main__":
    main()
