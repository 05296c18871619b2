"""What mpmath's matrices lack."""

from collections.abc import Sequence
from typing import Any

from mpmath import mp


def assembled(blocks: Sequence[Sequence[Any]]) -> Any:
    """One matrix from rows of blocks."""
    rows = []
    for row in blocks:
        for pieces in zip(*(block.tolist() for block in row), strict=True):
            rows.append([entry for piece in pieces for entry in piece])
    return mp.matrix(rows)


def block_diagonal(blocks: Sequence[Any]) -> Any:
    places = range(len(blocks))
    return assembled([[blocks[i] * (i == j) for j in places] for i in places])


def eigenprojectors(matrix: Any) -> list[tuple[Any, Any]]:
    """Each eigenvalue with its projector, by rising real part."""
    if matrix.rows == 1:
        return [(matrix[0, 0], mp.eye(1))]
    values, right = mp.eig(matrix)
    left = mp.inverse(right)
    pairs = [(value, right[:, i] * left[i, :]) for i, value in enumerate(values)]
    return sorted(pairs, key=lambda pair: mp.re(pair[0]))


def square_root(matrix: Any) -> Any:
    """As the paper defines it, through the eigenvalues."""
    return sum(projector * mp.sqrt(value) for value, projector in eigenprojectors(matrix))
