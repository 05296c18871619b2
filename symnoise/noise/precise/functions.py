"""The derivation's formulas as mpmath functions."""

import functools
from collections.abc import Callable
from typing import Any

from symnoise.codegen.functions import to_function
from symnoise.theory import formulas


@functools.cache
def precise(name: str, group: str = "noise") -> Callable[..., Any]:
    """The named formula, evaluated at the precision in force when it is called."""
    (formula,) = (each for each in formulas.group(group) if each.name == name)
    return to_function(formula, "mpmath")
