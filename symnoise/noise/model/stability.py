"""The poles of a linearized model, and how many of them grow.

With delays there are infinitely many. Those that grow are counted by the argument principle, along
the imaginary axis up to a frequency beyond which there can be none.
"""

import math
from dataclasses import dataclass

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError
from symnoise.noise.model.response import Response
from symnoise.noise.spectrum.linear import in_batches

_ROUNDING = 16 * np.finfo(float).eps
_LARGEST_TURN = 0.7  # of the determinant's logarithm, from one frequency to the next
_MOST_FREQUENCIES = 400_000
_MOST_SEEDS = 200


@dataclass(frozen=True, eq=False)
class Stability:
    """Each pole p contributes exp(p t). With delays, `poles` holds those near the axis."""

    poles: Complexes
    growing: int
    marginal: bool  # whether a pole cannot be told from one that neither grows nor decays

    @property
    def stable(self) -> bool:
        return not (self.growing or self.marginal)


def stability_of(response: Response) -> Stability:
    if response.delays:
        return _with_delays(response)
    poles, errors = eigenvalues(response.flow.jacobian)
    growing = int((poles.real > errors).sum())
    return Stability(poles, growing, not growing and bool((poles.real >= -errors).any()))


def eigenvalues(matrix: Reals) -> tuple[Complexes, Reals]:
    """With their rounding errors. Those far below the largest are taken from the inverse."""
    if not len(matrix):
        return np.zeros(0, complex), np.zeros(0)
    poles = np.linalg.eigvals(matrix).astype(complex)
    poles = poles[np.argsort(np.abs(poles), kind="stable")]
    largest = abs(poles[-1])
    errors = np.full(len(poles), _ROUNDING * largest)
    if abs(poles[0]) > 1e-3 * largest:
        return poles, errors
    try:
        inverse = np.linalg.inv(matrix)
        # If rounding the entries could make the matrix singular, its slowest pole is zero.
        if np.abs(np.linalg.eigvals(np.abs(inverse) @ np.abs(matrix))).max() * _ROUNDING > 1:
            raise np.linalg.LinAlgError
    except np.linalg.LinAlgError:
        poles[0] = 0
        return poles, errors
    reciprocals = np.linalg.eigvals(inverse).astype(complex)
    reciprocals = reciprocals[np.argsort(-np.abs(reciprocals), kind="stable")]
    slowest = 1 / abs(reciprocals[0])
    slow = np.abs(reciprocals) * math.sqrt(slowest * largest) > 1
    poles[slow] = 1 / reciprocals[slow]
    errors[slow] = _ROUNDING * np.abs(poles[slow]) ** 2 / slowest
    return poles, errors


def _log_determinant(response: Response, s: Complexes) -> tuple[Complexes, Complexes]:
    """Its principal value, and its derivative. Both are infinite at a pole."""

    def compute(part: slice) -> Complexes:
        matrix = response.characteristic(s[part])
        sign, size = np.linalg.slogdet(matrix)
        regular, slope = np.isfinite(size), np.full(len(matrix), np.inf, complex)
        change = response.characteristic_slope(s[part][regular])
        slope[regular] = np.trace(np.linalg.solve(matrix[regular], change), axis1=1, axis2=2)
        return np.stack([size + 1j * np.angle(sign), slope], axis=1)

    logarithm, slope = in_batches(compute, len(s), response.present.size).T
    return logarithm, slope


@np.errstate(all="ignore")
def _with_delays(response: Response) -> Stability:
    present = response.present.copy()
    present[:, : response.phases] = -np.sum(response.delayed, axis=0)[:, : response.phases]
    couplings = sum(map(np.abs, response.delayed), np.abs(present))
    # No pole in the right half plane is farther out than the spectral radius of the couplings.
    reach = 2 * np.abs(np.linalg.eigvals(couplings)).max() or 1 / max(response.delays)
    frequencies, logarithm, slope, resolved = _trace_axis(response, reach)
    terms = zip(response.delayed, response.delays, strict=True)
    far = present + sum(matrix * np.exp(-1j * reach * delay) for matrix, delay in terms)
    beyond = np.angle(1 - np.linalg.eigvals(far) / (1j * reach)).sum()
    turned = _wrapped(np.diff(logarithm)).imag.sum() - beyond
    count = (len(present) - response.phases) / 2 - turned / math.pi
    poles = _nearest_poles(response, frequencies, slope)
    if not resolved or abs(count - round(count)) > 0.01:
        growing = int((poles.real > 1e-9 * reach).sum())
        return Stability(poles, growing, not growing)
    return Stability(poles, round(count), False)


def _wrapped(change: Complexes) -> Complexes:
    return change.real + 1j * ((change.imag + math.pi) % (2 * math.pi) - math.pi)


def _trace_axis(response: Response, reach: float) -> tuple[Reals, Complexes, Complexes, bool]:
    """Frequencies so close that no turn of the determinant is missed, unless a pole is on one."""
    lowest = min(reach, 1 / max(response.delays)) / 100
    frequencies = np.append(0, np.geomspace(lowest, reach, 100))
    logarithm, slope = _log_determinant(response, 1j * frequencies)
    while True:
        gaps, speeds = np.diff(frequencies), np.abs(slope)
        predicted = 1j * gaps * (slope[1:] + slope[:-1]) / 2
        smooth = gaps * np.maximum(speeds[1:], speeds[:-1]) < _LARGEST_TURN
        rough = ~(smooth & (np.abs(_wrapped(np.diff(logarithm)) - predicted) < 0.1))
        divisible = rough & (gaps > 1e-13 * np.maximum(frequencies[1:], lowest))
        if not divisible.any():
            return frequencies, logarithm, slope, not rough.any()
        if len(frequencies) > _MOST_FREQUENCIES:
            raise PhysicsError(
                "the delay is so long that its poles cannot be counted, so stability is unknown"
            )
        after = np.flatnonzero(divisible) + 1
        middles = frequencies[after] - gaps[after - 1] / 2
        new_logarithm, new_slope = _log_determinant(response, 1j * middles)
        frequencies = np.insert(frequencies, after, middles)
        logarithm = np.insert(logarithm, after, new_logarithm)
        slope = np.insert(slope, after, new_slope)


def _nearest_poles(response: Response, frequencies: Reals, slope: Complexes) -> Complexes:
    """By Newton's method, from each dip of the determinant and from the poles without delay."""
    speeds = np.pad(np.abs(slope), 1)
    dips = np.flatnonzero((speeds[1:-1] >= speeds[2:]) & (speeds[1:-1] >= speeds[:-2]))
    nearest = dips[np.argsort(-speeds[1:-1][dips])[:_MOST_SEEDS]]
    # A long delay's poles lie along curves, whose farthest reach may be far from the axis.
    spaced = dips[:: 1 + len(dips) // _MOST_SEEDS]
    rest = slice(response.phases, None)
    instant = sum(response.delayed, response.present)[rest, rest]
    own = np.concatenate([eigenvalues(x)[0] for x in (instant, response.flow.jacobian)])
    real = np.geomspace(frequencies[1], frequencies[-1], 12)  # antimodes grow without ringing
    seeds = [1j * frequencies[np.union1d(nearest, spaced)], real, own[own.imag >= 0]]
    poles = _converged_poles(response, np.concatenate(seeds))
    if len(dips) > _MOST_SEEDS and len(poles):
        worst = poles[poles.real.argmax()]
        beside = dips[np.argsort(np.abs(frequencies[dips] - abs(worst.imag)))[:_MOST_SEEDS]]
        poles = np.append(poles, _converged_poles(response, worst.real + 1j * frequencies[beside]))
    found: list[complex] = []
    for pole in poles.tolist():
        pole = complex(pole.real, abs(pole.imag) if abs(pole.imag) > 1e-9 * abs(pole) else 0)
        if all(abs(pole - other) > 1e-8 * abs(pole) for other in found):
            found.append(pole)
    return np.array(found + [pole.conjugate() for pole in found if pole.imag], complex)


def _converged_poles(response: Response, poles: Complexes) -> Complexes:
    deepest = -30 / max(response.delays)
    step = np.full(len(poles), np.inf, complex)
    for _ in range(50):
        moving = ~(np.abs(step) <= 1e-14 * np.abs(poles)) & (poles.real > deepest)
        if not moving.any():
            break
        step[moving] = np.nan_to_num(1 / _log_determinant(response, poles[moving])[1])
        poles[moving] -= step[moving]
    return np.asarray(poles[np.abs(step) <= 1e-10 * np.abs(poles)])
