"""Matrix expressions in balls. A matrix is a NumPy array of objects."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import sympy as sp
from flint import acb, acb_mat

from symnoise.symbolic.ball.functions import FUNCTIONS
from symnoise.symbolic.ball.jets import Jet, NoExpansion
from symnoise.symbolic.ball.numbers import UNKNOWN
from symnoise.symbolic.ball.values import CannotEvaluate


def from_rows(rows: Sequence[Sequence[object]]) -> np.ndarray:
    return np.array(rows, object)


def evaluate(
    node: sp.Basic, value: Callable[[sp.Basic], Any], whole_number: Callable[[sp.Basic], int]
) -> Any:
    """One matrix operation, given the `value` of its operands."""
    if isinstance(node, sp.Identity | sp.ZeroMatrix):
        rows, columns = map(whole_number, node.shape)
        one = int(isinstance(node, sp.Identity))
        return from_rows([[acb(one if i == j else 0) for j in range(columns)] for i in range(rows)])
    if isinstance(node, sp.BlockMatrix):
        return np.block([[value(block) for block in row] for row in node.blocks.tolist()])
    if isinstance(node, sp.MatAdd):
        return functools.reduce(np.add, map(value, node.args))
    if isinstance(node, sp.MatMul):
        return functools.reduce(_product, map(value, node.args))
    matrix = value(node.args[0])
    if isinstance(node, sp.MatPow):
        exponent = whole_number(node.exp)
        base = _flint(matrix) if exponent >= 0 else _flint(_inverse(matrix))
        return from_rows((base ** abs(exponent)).tolist())
    if isinstance(node, sp.Transpose):
        return matrix.T
    if isinstance(node, sp.Adjoint):
        return np.frompyfunc(_conjugate, 1, 1)(matrix.T)
    if isinstance(node, sp.Trace):
        return matrix.trace()
    if isinstance(node, sp.Determinant):
        return _flint(matrix).det()
    raise CannotEvaluate(f"{node.func.__name__} cannot be evaluated")


def eigensystem(matrix: np.ndarray) -> tuple[list[acb], np.ndarray]:
    """By rising imaginary part. Unknown where two eigenvalues cannot be told apart."""
    values, vectors = _flint(matrix).eig(right=True, nonstop=True)
    if not all(value.is_finite() for value in values):
        return [UNKNOWN] * len(values), from_rows([[UNKNOWN] * len(values)] * len(values))

    def rank(n: int) -> tuple[float, float]:
        imag = values[n].imag
        return 0.0 if imag.contains(0) else float(imag), float(values[n].real)

    order = sorted(range(len(values)), key=rank)
    return [values[n] for n in order], from_rows(vectors.tolist())[:, order]


def _conjugate(entry: acb | Jet) -> acb | Jet:
    conjugate = FUNCTIONS["conjugate"]
    return entry.termwise(conjugate) if isinstance(entry, Jet) else conjugate(entry)


def _product(left: Any, right: Any) -> Any:
    if isinstance(left, np.ndarray) and isinstance(right, np.ndarray):
        return left @ right
    return np.frompyfunc(lambda a, b: a * b, 2, 1)(left, right)


def _flint(matrix: np.ndarray) -> acb_mat:
    if any(isinstance(entry, Jet) for entry in matrix.flat):
        raise NoExpansion
    return acb_mat(matrix.tolist())


def _inverse(matrix: np.ndarray) -> np.ndarray:
    return from_rows(_flint(matrix).inv(nonstop=True).tolist())
