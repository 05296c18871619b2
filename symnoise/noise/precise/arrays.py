"""NumPy arrays of FLINT's numbers, which are 10 to 100 times as fast as mpmath's.

Only the balls' midpoints are used: their radii grow far faster than the true error under repeated
squaring, and FLINT would then drop good digits. `confirm` establishes the digits instead.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from flint import acb, acb_mat, arb, arb_mat, ctx
from mpmath import mp
from numpy.typing import ArrayLike

Matrix = arb_mat | acb_mat


@contextmanager
def flint_precision(bits: int | None = None) -> Iterator[None]:
    """Set FLINT's precision, by default to mpmath's, and restore it. Also a decorator."""
    before, ctx.prec = ctx.prec, bits or mp.prec
    try:
        yield
    finally:
        ctx.prec = before


def to_flint(values: ArrayLike) -> np.ndarray:
    """From numbers of mpmath or Python: all real, or else all complex."""
    array = np.array(values, object)
    kind = acb if any(value.imag for value in array.flat) else lambda value: arb(value.real)
    return np.asarray(np.frompyfunc(kind, 1, 1)(array))


def to_mpmath(values: np.ndarray) -> np.ndarray:
    return np.asarray(np.frompyfunc(lambda value: mp.mpmathify(value.mid()), 1, 1)(values))


def to_matrix(values: np.ndarray | Matrix) -> Matrix:
    if not isinstance(values, np.ndarray):
        return values
    kind = acb_mat if isinstance(values.flat[0], acb) else arb_mat
    return kind(len(values), values.shape[1], values.ravel().tolist()).mid()


def to_array(matrix: Matrix) -> np.ndarray:
    return np.fromiter(matrix.entries(), object).reshape(matrix.nrows(), matrix.ncols())


def product(left: np.ndarray | Matrix, right: np.ndarray | Matrix) -> np.ndarray:
    """The matrix product. A factor that is used often is better given as a matrix."""
    return to_array((to_matrix(left) * to_matrix(right)).mid())


def powers(first: np.ndarray, ratio: np.ndarray, count: int) -> np.ndarray:
    """`first ratio^n` for all n < count, as [entry, n]."""
    return np.cumprod(np.column_stack([first, *[ratio] * (count - 1)]), axis=1)
