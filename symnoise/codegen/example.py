"""Seeded, well-conditioned arguments for a program, and its results to many digits."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from mpmath import mp, mpf

from symnoise._support.errors import InputError
from symnoise.codegen.functions import to_function
from symnoise.codegen.lowering.expression import POINTS, Loop, Variable
from symnoise.codegen.lowering.program import Program

DIGITS = 40
_DOUBLE_BITS = 53
_WELL_CONDITIONED = 3e-14
# Tried in turn, so that some draw lies in the domain of asin, acosh or sqrt(x - y).
_RANGES = ((0.5, 1.5),) * 10 + ((0.1, 0.9), (1.1, 3.0), (0.01, 10.0)) * 10


@dataclass(frozen=True)
class Example:
    """Arrays of mpmath numbers, by variable. Arguments are short decimals; indices count from 0."""

    whole_numbers: dict[Variable | Loop, int]
    values: dict[Variable, np.ndarray]


def example(program: Program, seed: int = 0) -> Example:
    vectors = {call.targets[1] for call in program.calls("eigensystem")}
    if vectors.intersection(program.results):
        raise InputError("eigenvectors have no one right value, so no self-test can be written")
    function, draws = to_function(program.formula, "mpmath"), random.Random(seed)
    numbers = _whole_numbers(program, draws)
    with_zeros: list[Example] = []
    with mp.workdps(DIGITS + 20):
        for limits in _RANGES:
            given = {x: _draw(x, numbers, limits, draws) for x in program.arguments}
            try:
                exact = _results(function, program, given)
                with mp.workprec(_DOUBLE_BITS):
                    rounded = _results(
                        function, program, {x: _round_values(given[x]) for x in given}
                    )
            except (ArithmeticError, ValueError, TypeError):  # outside the formula's domain
                continue
            if all(map(_is_usable, program.results, exact, rounded)):
                found = Example(numbers, given | dict(zip(program.results, exact, strict=True)))
                # A result that is all zero tests little, and elsewhere may round to something else.
                if all(any(x != 0 for x in result.flat) for result in exact):
                    return found
                with_zeros.append(found)
    if with_zeros:
        return with_zeros[0]
    raise InputError(
        f"no self-test can be written: on {len(_RANGES)} sets of arguments between 0.01 and 10,"
        f" {program.formula.name} was undefined or lost more than 2 digits in double precision"
    )


def _whole_numbers(program: Program, draws: random.Random) -> dict[Variable | Loop, int]:
    """Sizes that differ, so that swapped axes show, and indices that are not 0."""
    numbers: dict[Variable | Loop, int] = {POINTS: 3}
    free = [size.variable for size in program.sizes]
    indices = [argument for argument in program.arguments if argument.kind == "index"]
    smallest = 3 if len(free) == 1 else 2
    numbers |= {size: smallest + place for place, size in enumerate(free)}
    numbers |= {index: 1 if index in program.positions else 3 for index in indices}
    for _ in range(1000):
        if all(margin.at(numbers) >= 0 for margin in program.requirements):
            return numbers
        numbers |= {variable: draws.randint(1, 8) for variable in free + indices}
    raise InputError("no self-test can be written: no small sizes keep the subscripts in range")


def _draw(
    argument: Variable,
    numbers: dict[Variable | Loop, int],
    limits: tuple[float, float],
    draws: random.Random,
) -> np.ndarray:
    if argument.kind == "index":
        return np.array(numbers[argument], dtype=object)

    def decimal(scale: float) -> mpf:
        low, high = limits
        return mp.mpmathify(
            Fraction(round(1000 * scale * (low + (high - low) * draws.random())), 1000)
        )

    shape = [length.at(numbers) for length in argument.lengths()]
    is_square = len(argument.shape) > 1 and argument.shape[-1] == argument.shape[-2]
    values = np.empty(shape, dtype=object)
    for place in np.ndindex(*shape):
        scale = 0.2 if is_square and place[-1] != place[-2] else 1.0  # far from singular
        if argument.swept and not argument.nonnegative and place == (1,):
            scale = -scale if limits == _RANGES[0] else scale
        values[place] = decimal(scale)
        if argument.kind == "complex":  # a restoring force then has a negative alpha
            values[place] = mp.mpc(values[place], decimal(-2 * scale))
    return values


def _round_values(values: np.ndarray) -> np.ndarray:
    return np.array(+values, dtype=object)  # mpmath's unary plus rounds


def _results(
    function: Callable[..., Any], program: Program, given: dict[Variable, np.ndarray]
) -> list[np.ndarray]:
    results = function(*(values.tolist() for values in given.values()))
    return [np.array(x, dtype=object) for x in (results if program.results[1:] else [results])]


def _is_usable(result: Variable, exact: np.ndarray, rounded: np.ndarray) -> bool:
    if not all(mp.isfinite(x) and (result.kind == "complex" or x.imag == 0) for x in exact.flat):
        return False
    size = max(map(abs, exact.flat))
    error = max(abs(a - b) for a, b in zip(exact.flat, rounded.flat, strict=True))
    return bool((size == 0 or 1e-150 < size < 1e150) and error <= _WELL_CONDITIONED * size)
