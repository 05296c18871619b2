"""What mpmath's matrices lack, or do slowly."""

from collections.abc import Sequence

import flint
from mpmath import mp

from symnoise.symbolic.evaluation import Matrix, Value

_GUARD_BITS = 32


def total(terms: Sequence[Value]) -> Matrix:
    if len({(getattr(term, "rows", 0), getattr(term, "cols", 0)) for term in terms}) > 1:
        raise ValueError("the terms of a sum differ in shape")
    rows = zip(*(term.tolist() for term in terms), strict=True)
    return mp.matrix([[mp.fsum(each) for each in zip(*row, strict=True)] for row in rows])


def product(factors: Sequence[Matrix], scale: Value | None) -> Matrix:
    rows = factors[0].tolist()
    for factor in factors[1:]:
        if len(rows[0]) != factor.rows:
            raise ValueError("the factors of a product do not fit")
        columns = list(zip(*factor.tolist(), strict=True))
        rows = [[mp.fdot(row, column) for column in columns] for row in rows]
    return mp.matrix(rows if scale is None else [[x * scale for x in row] for row in rows])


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


def eigensystem(matrix: Matrix) -> tuple[list[Value], Matrix, Matrix]:
    """The eigenvalues, the eigenvectors in columns, and their inverse.

    FLINT's QR algorithm is some thirty times as fast as mpmath's.
    """
    with flint.ctx.workprec(mp.prec + _GUARD_BITS):
        values, right = flint.acb_mat(matrix.tolist()).eig(right=True, algorithm="approx")
        identity = flint.acb_mat(mp.eye(matrix.rows).tolist())
        left = right.solve(identity, algorithm="approx")
        return list(map(_rounded, values)), _rounded_matrix(right), _rounded_matrix(left)


def _rounded_matrix(balls: flint.acb_mat) -> Matrix:
    return mp.matrix([list(map(_rounded, row)) for row in balls.tolist()])


def _rounded(ball: flint.acb) -> Value:
    return mp.mpc(ball.real.mid(), ball.imag.mid())


def eigenprojectors(matrix: Matrix) -> list[tuple[Value, Value]]:
    """Each eigenvalue with its projector, by rising real part."""
    if matrix.rows == 1:
        return [(matrix[0, 0], mp.eye(1))]
    values, right, left = eigensystem(matrix)
    pairs = [(value, right[:, i] * left[i, :]) for i, value in enumerate(values)]
    return sorted(pairs, key=lambda pair: mp.re(pair[0]))


def square_root(matrix: Matrix) -> Matrix:
    """As the paper defines it, through the eigenvalues."""
    return sum(projector * mp.sqrt(value) for value, projector in eigenprojectors(matrix))
