"""Print a formula as Python, and load the function."""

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
    return load_function(writer.module([program], ""), Names(program, writer.RESERVED).function)


def load_function(source: str, name: str, **helpers: Callable[..., Any]) -> Callable[..., Any]:
    """Run generated source. A user's text reaches it only as identifiers and comments."""
    namespace = dict(helpers)
    exec(compile(source, f"<symnoise {name}>", "exec"), namespace)
    return namespace[name]
