"""Gauss's nodes, and the Fourier integrals of Legendre series, at FLINT's precision."""

import functools

import numpy as np
from flint import acb, arb, ctx

from symnoise.noise.precise.arrays import Matrix, flint_precision, to_matrix


@functools.lru_cache(maxsize=32)
def gauss_rule(order: int, bits: int) -> tuple[np.ndarray, Matrix]:
    """Nodes in (0, 1), and the [node, degree] matrix from values there to Legendre coefficients."""
    with flint_precision(bits + 16):
        rule = [arb.legendre_p_root(order, k, weight=True) for k in range(order)]
        roots, weights = np.array(rule, object).T
        rows = [weights, weights * roots]
        for n in range(1, order - 1):
            rows.append((roots * rows[n] * (2 * n + 1) - rows[n - 1] * n) / (n + 1))
        norms = (np.arange(order) + 0.5).astype(object)
        return (roots + 1) / 2, to_matrix(np.array(rows).T * norms)


def fourier_mean(series: np.ndarray, phases: np.ndarray) -> np.ndarray:
    """For each row and its phase x, the mean of sum(c_n P_n(y)) exp(i x y) over |y| < 1.

    That of P_n is i^n j_n(x) = (i x)^n f_n / (2n + 1)!!, with f_n = 0F1(n + 3/2, -x^2 / 4).
    The recurrence for f_n is stable downwards, which is also the direction of Horner's rule.
    """
    order, squares, turns = series.shape[1], phases * phases, phases * acb(0, 1)
    above, here = (np.array([_bessel_factor(n, x) for x in phases]) for n in (order, order - 1))
    total = series[:, -1] * here
    for n in reversed(range(order - 1)):
        above, here = here, here - squares * above / arb((2 * n + 3) * (2 * n + 5))
        total = series[:, n] * here + total * (turns / arb(2 * n + 3))
    return total


def _bessel_factor(n: int, x: arb) -> arb:
    """f_n(x). Its series cancels, so the precision is raised until the ball is narrow."""
    wanted, bits = ctx.prec, ctx.prec + 64
    while True:
        with flint_precision(bits):
            value = (-(x.mid() ** 2) / 4).hypgeom_0f1(n + 1.5)
        if value.rel_accuracy_bits() >= wanted or not x.is_finite():
            return value.mid()
        bits *= 2
