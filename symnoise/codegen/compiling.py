"""A formula as a function for users to call, with its arguments checked."""

import functools
import importlib.util
import operator
from collections.abc import Callable
from inspect import signature
from typing import Any, SupportsIndex

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from symnoise._support.errors import InputError, PhysicsError
from symnoise.codegen.fast import fast_function, numba_compiler
from symnoise.codegen.functions import to_function
from symnoise.codegen.languages.layout import WRONG_SHAPE
from symnoise.codegen.languages.numba_source import suits_numba
from symnoise.codegen.lowering.lower import lower
from symnoise.codegen.more_digits import evaluate_with_more_digits
from symnoise.codegen.wrapping import Source, Symbols, as_formula
from symnoise.symbolic.formula import Argument
from symnoise.theory.state_space import LOST_DIGITS, is_guarded

_BACKENDS = ("numba", "numpy", "mpmath")


def compile_formula(
    formula: Source,
    backend: str | None = None,
    *,
    sweep: str | sp.Symbol | None = None,
    complex_arguments: Symbols = (),
    positive_arguments: Symbols = (),
) -> Callable[..., Any]:
    """Turn a formula into a Python function, whose `help()` lists its arguments and results.

    Parameters
    ----------
    formula, sweep, complex_arguments, positive_arguments
        As for `generate_code`.
    backend : {"numba", "numpy", "mpmath"}, optional
        Numba compiles on the first call. It is the default where it is installed, unless the
        formula inverts or diagonalizes a matrix: compiling that takes many seconds, and gains less.

    Returns
    -------
    callable
        It checks its arguments' shapes and types, and returns one result or a tuple of them.
        A named formula takes angular rates and frequencies, in any one unit.

    Examples
    --------
    >>> import symnoise
    >>> lorentzian = symnoise.compile_formula("g / (g^2 + w^2)", "numpy")
    >>> lorentzian(g=1.0, w=[0.0, 1.0]).tolist()
    [1.0, 0.5]
    """
    chosen = as_formula(formula, None, sweep, complex_arguments, positive_arguments)
    has_numba = importlib.util.find_spec("numba") is not None
    backend = backend or ("numba" if has_numba and suits_numba(lower(chosen)) else "numpy")
    if backend not in _BACKENDS:
        raise InputError(f"unknown backend {backend!r}; choose from {', '.join(_BACKENDS)}")
    if backend == "numba" and not has_numba:
        raise InputError("Numba is not installed; it comes with the extra symnoise[fast]")
    plain = to_function(chosen, "mpmath" if backend == "mpmath" else "numpy")
    run = fast_function(chosen, numba_compiler()) if backend == "numba" else plain
    parameters = signature(plain)

    @functools.wraps(plain)
    def function(*args: ArrayLike, **kwargs: ArrayLike) -> object:
        given = parameters.bind(*args, **kwargs).args
        try:
            return run(*map(_check_argument, chosen.arguments, given))
        except (np.linalg.LinAlgError, ZeroDivisionError) as error:
            if backend != "mpmath" and is_guarded(chosen):
                return evaluate_with_more_digits(chosen, given)
            cause = LOST_DIGITS if is_guarded(chosen) else str(error) or "division by zero"
            raise PhysicsError(f"{chosen.name}: {cause}") from None
        except (ValueError, IndexError) as error:
            shapes = (
                f"{name} {_shape(x)}" for name, x in zip(parameters.parameters, given, strict=True)
            )
            raise InputError(f"{chosen.name}: {error} (given: {', '.join(shapes)})") from None

    return function


def _check_argument(argument: Argument, value: ArrayLike) -> ArrayLike:
    if argument.kind == "index":
        if not isinstance(value, SupportsIndex):
            raise ValueError(f"{argument.value} must be an integer")
        return operator.index(value)
    if hasattr(argument.value, "shape") and not hasattr(value, "__len__"):
        raise ValueError(WRONG_SHAPE)
    if argument.kind == "real" and np.iscomplexobj(value):
        raise ValueError(f"{argument.value} must be real, unless it is in complex_arguments")
    return value


def _shape(value: ArrayLike) -> tuple[int, ...]:
    return value.shape if isinstance(value, np.ndarray) else np.array(value, dtype=object).shape
