"""Compile a formula with Numba, behind the same signature as its NumPy function."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from symnoise.codegen.functions import load_function
from symnoise.codegen.languages.layout import OUT_OF_RANGE, WRONG_SHAPE
from symnoise.codegen.languages.numba_source import Kernel, eigensystem
from symnoise.codegen.lowering.expression import Loop, Variable
from symnoise.codegen.lowering.lower import lower
from symnoise.codegen.lowering.program import Program
from symnoise.symbolic.formula import Formula, Value

Compiler = Callable[[Callable[..., Any]], Callable[..., Any]]

_DTYPES = {"real": np.float64, "complex": np.complex128, "index": np.int64}


def numba_compiler() -> Compiler:
    import numba

    return functools.partial(numba.njit, error_model="numpy", nogil=True)


def fast_function(formula: Formula, compiler: Compiler) -> Callable[..., Any]:
    """Each combination of arguments that come as arrays is compiled on its first call."""
    usual = lower(formula)

    @functools.cache
    def compiled(swept: tuple[Value, ...]) -> tuple[Program, Callable[..., Any]]:
        program = lower(formula, swept)
        kernel = Kernel(program)
        return program, compiler(
            load_function(kernel.source, kernel.name, eigensystem=compiler(eigensystem))
        )

    def function(*given: ArrayLike) -> object:
        arrays: list[np.ndarray] = [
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
    program: Program, kernel: Callable[..., Any], arrays: list[np.ndarray], fills_all: bool
) -> tuple[np.ndarray, ...]:
    given = dict(zip(program.arguments, arrays, strict=True))
    sizes = _check_sizes(program, given)
    sweep = np.broadcast_shapes(*(array.shape for x, array in given.items() if x.swept))
    flat = []
    for x, array in given.items():
        if x.swept:
            flat.append(np.broadcast_to(array, sweep).ravel())
        else:
            flat.append(np.ascontiguousarray(array) if x.shape else array.item())
    values = kernel(*sizes, int(np.prod(sweep)), *flat)
    results = []
    for result, value in zip(program.results, values, strict=True):
        if result.swept:
            results.append(value.reshape(sweep + value.shape[1:]))
        else:
            results.append(np.full(sweep, value) if fills_all else np.asarray(value))
    return tuple(result[()] for result in results)


def _check_sizes(program: Program, given: dict[Variable, np.ndarray]) -> list[int]:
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
