"""The catalogue of named formulas."""

import difflib
import functools
import importlib
import importlib.util

from symnoise._support.errors import InputError
from symnoise.symbolic.formula import Formula

# The module of `symnoise._generated` -> the module whose `formulas()` it is printed from.
GROUPS = {
    "gain": "symnoise.theory.gain",
    "noise": "symnoise.theory.catalogue",
    "measured": "symnoise.theory.measured",
    "laboratory": "symnoise.theory.laboratory",
    "printed": "symnoise.paper.audit.printed_formulas",
}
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
    "printed": "Conventions: frequencies and rates are angular; all else is as in the paper.",
}


@functools.cache
def group(name: str) -> tuple[Formula, ...]:
    """Derive the formulas of one group."""
    return tuple(importlib.import_module(GROUPS[name]).formulas())


def formula(name: str, *, printed: bool = False) -> Formula:
    """A named formula, with its SymPy steps. `printed` gives it as the paper prints it."""
    return _find(name, printed)[1]


def formula_names(*, printed: bool = False) -> list[str]:
    """The names that `formula` takes. With `printed`, those that have a printed form too."""
    groups = [each for each in GROUPS if (each == "printed") == printed]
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
    """The generated modules say which group to derive first."""
    wanted = _PRINTED * printed + name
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
