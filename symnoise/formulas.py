"""The catalogue of named formulas."""

import importlib

from symnoise.algebra.formula import Formula

# The module of `symnoise._generated` -> the module whose `formulas()` it is printed from.
GROUPS = {
    "gain": "symnoise.theory.gain",
    "noise": "symnoise.theory.catalogue",
    "measured": "symnoise.theory.measured",
    "laboratory": "symnoise.theory.laboratory",
    "printed": "symnoise.audit.printed_formulas",
}


def group(name: str) -> tuple[Formula, ...]:
    """Derive the formulas of one group."""
    return tuple(importlib.import_module(GROUPS[name]).formulas())
