"""A formula's steps as LaTeX equations, and as a document."""

import sys
from collections.abc import Iterable

import sympy as sp

from symnoise.codegen.document import Math, Writer, render
from symnoise.codegen.document.blocks import Equation, Part
from symnoise.codegen.document.formats import equation_lines
from symnoise.codegen.document.latex_lines import aligned
from symnoise.codegen.document.latex_printer import to_latex
from symnoise.symbolic.formula import Eigensystem, Formula, Step
from symnoise.theory import display, formulas


def step_sides(step: Step | Eigensystem) -> tuple[sp.Basic | Math, sp.Basic | Math]:
    if isinstance(step, Step):
        return step.target, sp.sympify(step.expression, strict=True)
    matrix, vectors, values = map(to_latex, (step.expression, step.vectors, step.values))
    return (
        Math(rf"{matrix}\,{vectors}", f"{step.expression}*{step.vectors}"),
        Math(rf"{vectors}\,\operatorname{{diag}}({values})", f"{step.vectors}*diag({step.values})"),
    )


def equation(step: Step | Eigensystem) -> str:
    """One step, with no delimiters. A long one is broken into `aligned` lines."""
    return aligned(*equation_lines(Equation(*step_sides(step))))


def equations(formula: Formula) -> list[str]:
    return [equation(step) for step in _in_symbols(formula).steps]


def legend(formula: Formula) -> str:
    """A sentence of Markdown with the names in code of a named formula's symbols, if any differ."""
    pairs = [f"${to_latex(display.in_symbols(x))}$ is `{x}`" for x in display.renamed(formula)]
    return f"In code, {', '.join(pairs)}." if pairs else ""


def _in_symbols(formula: Formula) -> Formula:
    """A user's own names stay as they are."""
    # It may have been given another name. A group that is not loaded cannot be its origin.
    origins = formulas.DERIVATIONS | {"printed": "symnoise._generated.printed_steps"}
    loaded = (formulas.group(name) for name, module in origins.items() if module in sys.modules)
    is_ours = any(each.steps == formula.steps for group in loaded for each in group)
    return display.formula_in_symbols(formula) if is_ours else formula


def document(formula: Formula, notes: Iterable[str]) -> str:
    formula = _in_symbols(formula)
    writer = Writer(formula.name)
    writer.say(formula.summary)
    if formula.arguments:
        rows = ((each.value, each.description or each.kind) for each in formula.arguments)
        writer.table(("Argument", "Meaning"), rows)
    facts = (("Source", formula.source), ("Validity", formula.validity))
    for text in (*(f"{heading}: {text}" for heading, text in facts if text), *notes):
        writer.say(text)
    if any(sp.sympify(step.expression, strict=True).has(sp.Sum) for step in formula.steps):
        writer.say("A sum without limits runs over every value of its index.")
    for number, step in enumerate(formula.steps, 1):
        writer.equation(*step_sides(step), note=step.description, tag=str(number))
    results: list[Part] = [part for result in formula.results for part in (", ", result)]
    writer.say("Results: ", *results[1:], ".")
    return render(writer.document(), "latex")
