"""Numba's compiled loops, called just as the NumPy function is."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from symnoise.codegen.functions import executed
from symnoise.codegen.languages.layout import OUT_OF_RANGE, WRONG_SHAPE
from symnoise.codegen.languages.numba_source import Kernel, eigensystem
from symnoise.codegen.lowering.expression import Loop, Variable
from symnoise.codegen.lowering.lower import lower
from symnoise.codegen.lowering.program import Program
from symnoise.symbolic.formula import Formula

Compiler = Callable[[Callable[..., Any]], Callable[..., Any]]

_DTYPES = {"real": np.float64, "complex": np.complex128, "index": np.int64}


def numba_compiler() -> Compiler:
    import numba

    return functools.partial(numba.njit, error_model="numpy", nogil=True)


def fast_function(formula: Formula, compiler: Compiler) -> Callable[..., Any]:
    """Each combination of arguments that come as arrays is compiled on its first call."""
    usual = lower(formula)

    @functools.cache
    def compiled(swept: tuple[Any, ...]) -> tuple[Program, Callable[..., Any]]:
        program = lower(formula, swept)
        kernel = Kernel(program)
        return program, compiler(
            executed(kernel.source, kernel.name, eigensystem=compiler(eigensystem))
        )

    def function(*given: Any) -> Any:
        arrays: list[NDArray[Any]] = [
            np.asarray(value, _DTYPES[x.kind])
            for x, value in zip(usual.arguments, given, strict=True)
        ]
        varying = [
            x.swept or (usual.is_scalar and x.kind != "index" and array.ndim > 0)
            for x, array in zip(usual.arguments, arrays, strict=True)
        ]
        swept = (x.value for x, varies in zip(formula.arguments, varying, strict=True) if varies)
        program, kernel = compiled(tuple(swept))
        results = _run(program, kernel, arrays, fills_all=usual.is_scalar and not usual.swept)
        return results if len(results) > 1 else results[0]

    return function


def _run(
    program: Program, kernel: Callable[..., Any], arrays: list[NDArray[Any]], fills_all: bool
) -> tuple[Any, ...]:
    given = dict(zip(program.arguments, arrays, strict=True))
    sizes = _checked_sizes(program, given)
    sweep = np.broadcast_shapes(*(array.shape for x, array in given.items() if x.swept))
    flat = [
        np.broadcast_to(array, sweep).ravel()
        if x.swept
        else np.ascontiguousarray(array)
        if x.shape
        else array.item()
        for x, array in given.items()
    ]
    results = kernel(*sizes, int(np.prod(sweep)), *flat)
    return tuple(
        (
            value.reshape(sweep + value.shape[1:])
            if result.swept
            else np.full(sweep, value)
            if fills_all
            else np.asarray(value)
        )[()]
        for result, value in zip(program.results, results, strict=True)
    )


def _checked_sizes(program: Program, given: dict[Variable, NDArray[Any]]) -> list[int]:
    """Compiled loops check no subscript, so every length is checked here."""
    fixed = {x: array for x, array in given.items() if not x.swept}
    if any(array.ndim != len(x.shape) or not array.size for x, array in fixed.items()):
        raise ValueError(WRONG_SHAPE)
    numbers: dict[Variable | Loop, int] = {x: int(fixed[x]) for x in fixed if x.kind == "index"}
    for size in program.sizes:
        numbers[size.variable] = given[size.argument].shape[size.axis] // size.multiple
    if any(array.shape != tuple(n.at(numbers) for n in x.shape) for x, array in fixed.items()):
        raise ValueError(WRONG_SHAPE)
    if any(margin.at(numbers) < 0 for margin in program.requirements):
        raise ValueError(OUT_OF_RANGE)
    return [numbers[size.variable] for size in program.sizes]
