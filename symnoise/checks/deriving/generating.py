"""`generate_code` for everything that it takes: formulas, and models too."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, TypeGuard

import sympy as sp

from symnoise._support.errors import InputError
from symnoise.codegen import generate
from symnoise.codegen.wrapping import Source, Symbols
from symnoise.laser.examples import example_path
from symnoise.laser.model import Model
from symnoise.theory import formulas

if TYPE_CHECKING:
    from symnoise.laser.reader import Source as LaserSource


def generate_code(
    formula: Source | Model | os.PathLike[str],
    language: str,
    *,
    printed: bool = False,
    self_test: bool = False,
    name: str | None = None,
    sweep: str | sp.Symbol | None = None,
    complex_arguments: Symbols = (),
    positive_arguments: Symbols = (),
    quantities: str | Iterable[str] = (),
    of: str | sp.Expr | Iterable[str | sp.Expr] = (),
    numeric: Symbols = (),
    time_limit: float | None = 60,
) -> generate.GeneratedCode:
    """Write a formula, or a model's noise, as source code that needs nothing from symnoise.

    Parameters
    ----------
    formula : str, Formula, SymPy expression or matrix, a list or dict of expressions, or a model
        A string is one of `formula_names()`, or plain text or LaTeX such as "g / (g^2 + w^2)".
        A dict names the results. A model is a `Model`, a path that ends in .toml, or an example.
    language : {"c", "fortran", "matlab", "numpy", "mpmath", "latex"}
    printed : bool, default False
        Take a named formula as the paper prints it, errors included.
    self_test : bool, default False
        Add a program that checks the code against high-precision values.
    name : str, optional
        The name of the function and its files.
    sweep : str or Symbol, optional
        The argument that the code takes as an array. A named formula sweeps its frequency or time.
    complex_arguments, positive_arguments : iterable of str or Symbol, optional
        The types of an expression's symbols, which are real unless declared complex.
    quantities : any of "linewidth", "densities" and "spectrum", optional
        What a model's code returns. By default, all that the model has. Rates are angular.
    of, numeric, time_limit : optional
        For a model, as in `derive`.

    Returns
    -------
    GeneratedCode
        Its `source`, its `files` by name, and `write(folder)`. A comment at the top of the code
        gives the arguments, and a named formula's conventions and units.

    Raises
    ------
    InputError
        If the name or the language is unknown, or the formula holds an unsupported function.

    Examples
    --------
    >>> import symnoise
    >>> code = symnoise.generate_code("g / (g^2 + w^2)", "c", name="line", sweep="w")
    >>> list(code.files)
    ['line.c', 'line.h']
    """
    if _is_model(formula):
        from symnoise.checks.deriving.code import model_formula  # this loads SciPy
        from symnoise.checks.deriving.derive import several

        formula = model_formula(
            formula, several(quantities), several(of), several(numeric), time_limit
        )
    elif quantities or of or numeric:
        raise InputError("only a model takes quantities, `of` and `numeric`")
    return generate.generate_code(
        formula,
        language,
        printed=printed,
        self_test=self_test,
        name=name,
        sweep=sweep,
        complex_arguments=complex_arguments,
        positive_arguments=positive_arguments,
    )


def _is_model(source: object) -> "TypeGuard[LaserSource]":
    if isinstance(source, str):
        is_example = example_path(source) is not None and not formulas.holds(source)
        return is_example or Path(source).suffix.lower() in (".toml", ".json")
    if isinstance(source, Mapping):
        return isinstance(source.get("model"), Mapping)
    return (
        isinstance(source, Model | os.PathLike)
        or hasattr(source, "laser")
        or hasattr(source, "document")
    )
