"""The derivation's formulas as mpmath functions, which work at the precision then in force."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

from symnoise.codegen.functions import to_function
from symnoise.symbolic.formula import Formula
from symnoise.theory import formulas


@functools.cache
def precise(name: str) -> Callable[..., Any]:
    """The named formula, with positional arguments."""
    return _compile(formulas.formula(name))


def evaluate_formula(formula: str | Formula, values: Mapping[str, object]) -> dict[str, Any]:
    """A formula's results by name, from whichever of the named values it takes."""
    if isinstance(formula, str):
        formula = _find(formula)
    results = _compile(formula)(*(values[str(argument.value)] for argument in formula.arguments))
    if len(formula.results) == 1:
        results = [results]
    return dict(zip(map(str, formula.results), results, strict=True))


_find = functools.cache(formulas.formula)


@functools.cache
def _compile(formula: Formula) -> Callable[..., Any]:
    return to_function(formula, "mpmath")
