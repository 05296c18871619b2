"""A live formula as a Python function."""

from collections.abc import Callable
from typing import Any, Literal

from symnoise.codegen.languages import mpmath_source, numpy_source
from symnoise.codegen.languages.names import Names
from symnoise.codegen.lowering.lower import lower
from symnoise.codegen.lowering.optimize import optimize
from symnoise.symbolic.formula import Formula

_BACK_ENDS = {"numpy": numpy_source, "mpmath": mpmath_source}


def to_function(formula: Formula, back_end: Literal["numpy", "mpmath"]) -> Callable[..., Any]:
    """The function that `symnoise codegen` would print, ready to call.

    The mpmath one works at the precision in force when it is called, and returns nested lists.
    """
    writer, program = _BACK_ENDS[back_end], optimize(lower(formula))
    return executed(writer.module([program], ""), Names(program, writer.RESERVED).function)


def executed(source: str, name: str, **namespace: Any) -> Callable[..., Any]:
    """The source is ours: a user's names and text reach it only as identifiers and comments."""
    exec(compile(source, f"<symnoise {name}>", "exec"), namespace)
    return namespace[name]
