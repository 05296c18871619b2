"""The zeros of an analytic function near a real interval, and a count of those above it.

The function is given by its logarithm, on any branch, so that it may span any range.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError

Logarithm = Callable[[Complexes], Complexes]

_TOLERANCE = 1e-7  # of the interpolant, relative to the function's smaller values
_PAIR_TOLERANCE = 1e-6  # of a zero, relative to the distance to its neighbour
_ROUNDING = 1e-14  # of a phase, relative to its size, with room for the smaller values
_SPLIT = 0.4871  # off centre, because symmetric cavities put zeros at round numbers
_ZEROS_A_PANEL = 16
_MAX_PANELS = 5000
_SPARE_DEGREE = 24  # beyond that at which an interpolant starts to converge


def find_zeros(
    logarithm: Logarithm,
    interval: tuple[float, float],
    height: float,
    length: complex,
    singularities: Sequence[complex],
) -> tuple[Complexes, int]:
    """The zeros near the interval, and how many more lie above it, up to `height`.

    Far above the axis the function varies about as exp(-i length z), so its zeros are about
    pi / length apart. The singularities lie on or below the axis.
    """
    panels = list(_partition(*interval, np.pi / abs(length), singularities))
    zeros, turned = [], 0.0
    for _ in range(_MAX_PANELS + len(panels)):
        if not panels:
            break
        low, high = panels.pop()
        centre, radius = (low + high) / 2, (high - low) / 2
        nodes, to_coefficients = _interpolation(
            _SPARE_DEGREE + 4 * int(radius * abs(length) / 4 + 1)
        )
        logs = logarithm((centre + radius * nodes).astype(complex))
        fitted = _fit(logs, nodes, to_coefficients, _ROUNDING * centre * abs(length))
        if fitted is None:
            if radius < 1e-11 * centre:
                raise _crowding_error(centre)
            cut = low + _SPLIT * (high - low)
            panels += [(low, cut), (cut, high)]
            continue
        zeros.append(centre + radius * fitted[0])
        turned += fitted[1]
    else:
        raise _crowding_error(panels[-1][0])
    turned += _turn_over_the_top(logarithm, interval, height, length)
    found = np.concatenate(zeros)
    return found, round(turned / (2 * np.pi)) - int(np.count_nonzero(found.imag > 0))


def _crowding_error(omega: float) -> PhysicsError:
    return PhysicsError(
        f"cannot be sure of the set of lasing modes: the resonances near omega = {omega:.8g} are"
        " too crowded to tell apart"
    )


def _partition(
    low: float, high: float, spacing: float, singularities: Sequence[complex]
) -> Iterator[tuple[float, float]]:
    """Panels short enough that most will be resolved at the first attempt."""
    centre, radius = (low + high) / 2, (high - low) / 2
    clear = all(abs(point - centre) > 1.1 * radius for point in singularities)
    pieces = int(np.ceil((high - low) / (_ZEROS_A_PANEL * spacing)))
    if (clear and pieces == 1) or radius < 1e-9 * centre:
        yield low, high
        return
    pieces = max(pieces, 2)
    edges = low + (high - low) * (np.arange(pieces + 1) + _SPLIT - 0.5) / pieces
    edges[[0, -1]] = low, high
    for start, end in pairwise(edges):
        yield from _partition(start, end, spacing, singularities)


@cache
def _interpolation(degree: int) -> tuple[Reals, Reals]:
    """Chebyshev nodes, and the matrix that takes values there to coefficients."""
    nodes = -np.cos(np.pi * np.arange(degree + 1) / degree)
    return nodes, np.linalg.inv(chebyshev.chebvander(nodes, degree)).astype(float)


def _fit(
    logs: Complexes, nodes: Reals, to_coefficients: Reals, rounding: float
) -> tuple[Complexes, float] | None:
    """On [-1, 1]: the trustworthy zeros, and the change of phase. None if not resolved."""
    trend = nodes * (nodes @ logs.real) / (nodes @ nodes)
    values = np.exp(logs - trend - np.max(logs.real - trend))
    coefficients = to_coefficients @ values
    noise = max(np.abs(coefficients[-3:]).max(), 1e-15)
    if not noise < max(_TOLERANCE, rounding) * np.sort(np.abs(values))[2]:
        return None
    coefficients = coefficients[: np.flatnonzero(np.abs(coefficients) > 2 * noise)[-1] + 1]
    roots = np.asarray(chebyshev.chebroots(coefficients), complex)
    turn = float(np.sum(np.angle((1 - roots) / (-1 - roots))))
    roots = roots[(roots.real >= -1) & (roots.real < 1)]
    # The interpolant's error grows off the axis, until it makes zeros of its own.
    angle, degrees = np.arccos(roots) + 1e-9j, np.arange(len(coefficients))
    slope = np.abs(np.sin(np.outer(angle, degrees)) @ (degrees * coefficients) / np.sin(angle))
    error = np.log(noise) + len(coefficients) * np.abs(angle.imag) - np.log(slope + 1e-300)
    near = np.abs(roots.imag) < 1e-2
    gaps = np.abs(roots[:, None] - roots + np.diag(np.full(len(roots), 2.0))).min(axis=1, initial=2)
    if np.any(near & (gaps < 1e-2) & (error > np.log(_PAIR_TOLERANCE * gaps + 1e-300))):
        return None  # close zeros are ill-conditioned until a shorter panel spreads them out
    return roots[near | (error < np.log(1e-3))], turn


def _turn_over_the_top(
    logarithm: Logarithm, interval: tuple[float, float], height: float, length: complex
) -> float:
    """The change of phase from the interval's right end, up, across and down to its left end."""
    low, high = interval
    side = 1j * height * np.array([0, 0.2])
    top = np.linspace(high, low, int((high - low) / height / 1.5) + 2) + 1j * height
    points = np.concatenate([high + side, top, low + side[::-1]], dtype=complex)
    nudge = 1e-7j * height

    def sampled(z: Complexes) -> Complexes:
        """The logarithm less its trend, and its slope, without which a whole turn could hide."""
        both = np.append(z, z + nudge)
        logs, nudged = np.split(logarithm(both) + 1j * length * both, 2)
        return np.array([logs, _principal(nudged - logs) / nudge])

    samples = sampled(points)
    for _ in range(60):
        steps, slopes = _principal(np.diff(samples[0])), np.abs(samples[1])
        reach = np.maximum(slopes[1:], slopes[:-1]) * np.abs(np.diff(points))
        rough = np.flatnonzero(np.maximum(np.abs(steps), reach) > 2)
        if not len(rough):
            return float(steps.imag.sum() + length.real * (high - low))
        middles = np.mean([points[rough], points[rough + 1]], axis=0)
        points = np.insert(points, rough + 1, middles)
        samples = np.insert(samples, rough + 1, sampled(middles), axis=1)
    raise _crowding_error(middles[0].real)


def _principal(logs: Complexes) -> Complexes:
    return logs.real + 1j * np.angle(np.exp(1j * logs.imag))
