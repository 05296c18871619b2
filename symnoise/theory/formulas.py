"""The catalogue of named formulas."""

import difflib
import functools
import importlib
import importlib.util

from symnoise._support.errors import InputError
from symnoise.symbolic.formula import Argument, Eigensystem, Formula, Step

# Each group of formulas, and the module whose `formulas()` derives it.
DERIVATIONS = {
    "gain": "symnoise.theory.gain",
    "noise": "symnoise.theory.catalogue",
    "measured": "symnoise.theory.measured",
    "laboratory": "symnoise.theory.laboratory",
    "decay": "symnoise.theory.decay_formulas",
    "maxwell": "symnoise.theory.maxwell",
    "data_sheet": "symnoise.theory.data_sheet",
}
# A group's NumPy code is the module of the same name in `symnoise._generated`.
GROUPS = (*DERIVATIONS, "printed")
_PRINTED = "printed_"

_PAPER = "Equations and tables are those of Pick, Cerjan and Johnson, arXiv:1811.00108."
_CONVENTIONS = {
    "gain": "Conventions: c = epsilon_0 = 1, fields go as exp(-i omega t), and rates are angular.",
    "noise": (
        "Conventions: frequencies and rates are angular, a linewidth is a full width at half"
        " maximum, and a spectrum integrates to 2 pi over the detuning. alpha = Im c / Re c, which"
        " is minus Henry's alpha. This is the derived formula, and may differ from the printed one."
    ),
    "measured": "Conventions: rates are angular, and alpha = Im c / Re c is minus Henry's alpha.",
    "data_sheet": "Conventions: c = epsilon_0 = 1, rates are angular, and alpha is minus Henry's.",
    "printed": "Conventions: frequencies and rates are angular; all else is as in the paper.",
}


@functools.cache
def group(name: str) -> tuple[Formula, ...]:
    """The formulas of one group. The paper's are read from their generated copy."""
    if name != "printed":
        return tuple(importlib.import_module(DERIVATIONS[name]).formulas())
    records = importlib.import_module("symnoise._generated.printed_steps").FORMULAS
    formulas = []
    for record in records:
        arguments = tuple(Argument(**argument) for argument in record["arguments"])
        steps = tuple(Step(**x) if "target" in x else Eigensystem(**x) for x in record["steps"])
        formulas.append(Formula(**record | {"arguments": arguments, "steps": steps}))
    return tuple(formulas)


def formula(name: str, *, printed: bool = False) -> Formula:
    """Look up a named formula, with its SymPy steps.

    Parameters
    ----------
    name : str
        One of `formula_names()`.
    printed : bool, default False
        Give the formula as the paper prints it, errors included, in place of the derived one.

    Returns
    -------
    Formula
        Its `steps` lead from its `arguments` to its `results`. Rates and frequencies are angular,
        in any one unit. `source` is its place in the paper, and `validity` says where it holds.

    Raises
    ------
    InputError
        If there is no such formula, or it has no printed form.

    Examples
    --------
    >>> import symnoise
    >>> steps = symnoise.formula("single_mode_coefficients").steps
    >>> next(step.expression for step in steps if str(step.target) == "Gamma_0")
    R/(2*a0**2)
    """
    return _find(name, printed)[1]


def formula_names(*, printed: bool = False) -> list[str]:
    """List the names that `formula`, `generate_code` and `compile_formula` take.

    Parameters
    ----------
    printed : bool, default False
        List only the formulas that also have a form as printed in the paper.

    Returns
    -------
    list of str

    Examples
    --------
    >>> import symnoise
    >>> "single_mode_spectrum" in symnoise.formula_names(printed=True)
    True
    """
    groups = ["printed"] if printed else DERIVATIONS
    found = (item for each in groups for item in group(each) if item.listed)
    return [item.name.removeprefix(_PRINTED) for item in found]


def conventions(name: str, *, printed: bool = False) -> list[str]:
    """What the reader of a named formula must know, besides its own description."""
    home, found = _find(name, printed)
    return [text for text in (_CONVENTIONS.get(home), found.source and _PAPER) if text]


def holds(name: str) -> bool:
    """Whether there is such a formula. Nothing is derived to find out."""
    return any(_was_generated(each, name) for each in GROUPS)


def _was_generated(group_name: str, name: str) -> bool:
    module = f"symnoise._generated.{group_name}"
    return bool(importlib.util.find_spec(module)) and hasattr(importlib.import_module(module), name)


def _find(name: str, printed: bool) -> tuple[str, Formula]:
    """A formula and its group. Deriving is slow, so start with the group that has its code."""
    wanted = _PRINTED + name if printed else name
    for each in sorted(GROUPS, key=lambda each: not _was_generated(each, wanted)):
        for item in group(each):
            if item.name == wanted:
                return each, item
    if printed and name in formula_names():
        choices = ", ".join(formula_names(printed=True))
        raise InputError(f"{name} has no printed form; these have: {choices}")
    close = difflib.get_close_matches(name.lower(), formula_names(), n=1)
    guess = f"did you mean {close[0]}?" if close else "`symnoise codegen` lists them"
    raise InputError(f"there is no formula named {name}; {guess}")
