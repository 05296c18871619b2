"""Gauss's nodes, and the Fourier integrals of Legendre polynomials, at the working precision."""

import functools
import math

import numpy as np
from mpmath import mp

from symnoise.noise.precise.fixed import Fixed, scaled


def gauss_rule(order: int) -> tuple[np.ndarray, Fixed]:
    """Nodes in (0, 1), and the [node, order] matrix from values there to Legendre coefficients."""
    return _gauss_rule(order, mp.prec)


@functools.lru_cache(maxsize=32)
def _gauss_rule(order: int, bits: int) -> tuple[np.ndarray, Fixed]:
    point = bits + 32
    guess = np.polynomial.legendre.leggauss(order)[0]
    roots = np.array([int(root * 2**60) << point - 60 for root in guess], object)
    for _ in range(math.ceil(math.log2(point / 32)) + 1):  # Newton's method doubles the bits
        values = [np.full(order, 1 << point, object), roots]
        for n in range(1, order):
            values.append(
                (((2 * n + 1) * roots * values[n] >> point) - n * values[n - 1]) // (n + 1)
            )
        sine_squared = (1 << point) - (roots * roots >> point)
        slope = order * ((values[-2] << point) - roots * values[-1]) // sine_squared
        roots = roots - (values[-1] << point) // slope
    weights = (1 << 4 * point) // (sine_squared * slope * slope)
    matrix = np.array(values[:-1]).T * weights[:, None] * np.arange(1, 2 * order, 2).astype(object)
    nodes = np.array([mp.ldexp(root + (1 << point), -point - 1) for root in roots])
    return nodes, scaled(matrix[None], -2 * point)


def fourier_kernel(phases: np.ndarray, order: int) -> Fixed:
    """The mean of P_n(y) exp(i x y) over |y| < 1, which is i^n j_n(x), as [x, n]."""
    bessel = np.array([_spherical_bessel(x, order) for x in phases], object)
    turns = np.array([[1, 0, -1, 0], [0, 1, 0, -1]], object)[:, np.arange(order) % 4]
    return scaled(turns[:, None] * bessel, -mp.prec)


def _spherical_bessel(x: mp.mpf, order: int) -> list[int]:
    """j_n(x) 2^prec for all n < order, by the recurrence in its stable direction."""
    point = mp.prec
    if abs(x) < mp.eps:
        return [1 << point] + [0] * (order - 1)
    cosine, sine = mp.cos_sin(x)
    inverse = int(mp.ldexp(1 / x, point))
    first = [int(mp.ldexp(value, point)) for value in (sine / x, (sine / x - cosine) / x)]
    if abs(x) > order:
        for n in range(1, order - 1):
            first.append(((2 * n + 1) * inverse * first[n] >> point) - first[n - 1])
        return first
    values = [0, 1 << point]
    for n in range(_miller_start(max(abs(float(x)), 1e-300), order), 0, -1):
        values.append(((2 * n + 1) * inverse * values[-1] >> point) - values[-2])
    values = values[: -order - 1 : -1]
    known = int(abs(x) > 1 and abs(first[1]) > abs(first[0]))
    excess = max(0, values[known].bit_length() - point)
    factor = (first[known] << point) // (values[known] >> excess)
    return [(value >> excess) * factor >> point for value in values]


def _miller_start(size: float, order: int) -> int:
    """The order from which a wrong start has died away on reaching `order`."""
    start, decay = order, 0.0
    while decay < mp.prec * math.log(2) / 2:
        start += 4
        decay += 4 * math.acosh(max(1, (start - 3) / size))
    return start
