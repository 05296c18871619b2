"""GMRES for small real systems.

A Newton step takes only a few iterations, so SciPy's import and set-up would show: see
docs/salt.md.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import dtrtrs

from symnoise._support.arrays import Reals

MAX_STEPS = 120


def gmres(apply: Callable[[Reals], Reals], rhs: Reals, tolerance: float) -> tuple[Reals, float]:
    """The solution of `apply(x) = rhs` to a relative residual, or the best within `MAX_STEPS`.

    Also the sign of the determinant on the space that was searched. Where all but a few
    eigenvalues are near 1, that is the sign of the whole determinant.
    """
    size = float(np.linalg.norm(rhs))
    if not size > 0:
        return rhs, 1.0
    basis = np.empty((MAX_STEPS + 1, len(rhs)))
    basis[0] = rhs / size
    triangle = np.zeros((MAX_STEPS, MAX_STEPS))
    rotations: list[tuple[float, float]] = []
    target = [size]
    for step in range(MAX_STEPS):
        vector, known = apply(basis[step]), basis[: step + 1]
        overlaps = known @ vector
        vector = vector - overlaps @ known
        length = float(np.sqrt(vector @ vector))
        column = overlaps.tolist()
        for row, (cos, sin) in enumerate(rotations):
            upper, lower = column[row : row + 2]
            column[row : row + 2] = cos * upper + sin * lower, cos * lower - sin * upper
        pivot = np.hypot(column[step], length)
        cos, sin = column[step] / pivot, length / pivot
        rotations.append((cos, sin))
        column[step] = pivot
        triangle[: step + 1, step] = column
        target[step:] = cos * target[step], -sin * target[step]
        if not abs(target[-1]) > tolerance * size:
            break
        basis[step + 1] = vector / length
    steps = len(rotations)
    coefficients: Reals = dtrtrs(triangle[:steps, :steps], np.array(target[:steps]))[0]
    # Every pivot is positive, and the last rotation is not part of the square Hessenberg matrix.
    return coefficients @ basis[:steps], float(np.sign(cos))
