"""What mpmath's matrices lack."""

from collections.abc import Sequence

from mpmath import mp

from symnoise.symbolic.evaluation import Matrix, Value


def assembled(blocks: Sequence[Sequence[Matrix]]) -> Matrix:
    """One matrix from rows of blocks."""
    rows = []
    for row in blocks:
        for pieces in zip(*(block.tolist() for block in row), strict=True):
            rows.append([entry for piece in pieces for entry in piece])
    return mp.matrix(rows)


def block_diagonal(blocks: Sequence[Matrix]) -> Matrix:
    places = range(len(blocks))
    return assembled([[blocks[i] if i == j else 0 * blocks[i] for j in places] for i in places])


def eigenprojectors(matrix: Matrix) -> list[tuple[Value, Value]]:
    """Each eigenvalue with its projector, by rising real part."""
    if matrix.rows == 1:
        return [(matrix[0, 0], mp.eye(1))]
    values, right = mp.eig(matrix)
    left = mp.inverse(right)
    pairs = [(value, right[:, i] * left[i, :]) for i, value in enumerate(values)]
    return sorted(pairs, key=lambda pair: mp.re(pair[0]))


def square_root(matrix: Matrix) -> Matrix:
    """As the paper defines it, through the eigenvalues."""
    return sum(projector * mp.sqrt(value) for value, projector in eigenprojectors(matrix))
