"""Showing equations: typeset in a notebook, and as text in a terminal."""

import sys
from collections.abc import Iterable

import sympy as sp

from symnoise.symbolic.formula import Eigensystem, Step
from symnoise.symbolic.parsing.printing import plain


def show(name: str | sp.Basic, value: object, note: str = "") -> None:
    """One equation, `name = value`. A name that is a string is shown as it is."""
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        from IPython.display import Markdown, display

        left = f"`{name}`" if isinstance(name, str) else f"${sp.latex(name)}$"
        comment = f" &emsp; `{note}`" if note else ""
        display(Markdown(rf"{left} $\displaystyle = {sp.latex(value)}${comment}"))
    else:
        right = plain(value) if isinstance(value, sp.Basic) else value
        print(f"{name} = {right}" + (f"    ({note})" if note else ""))


def show_steps(steps: Iterable[Step | Eigensystem]) -> None:
    for step in steps:
        if isinstance(step, Eigensystem):
            show(step.values, sp.Function("eigenvalues")(step.expression), step.description)
        else:
            show(step.target, step.expression, step.description)


def steps_of(steps: Iterable[Step], name: str) -> list[Step]:
    """Those that define a result, or a part that is named after it."""
    return [step for step in steps if str(step.target).startswith(name)]
