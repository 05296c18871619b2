"""The part of the autocorrelation whose transform has no closed form.

That is `exp(h - h(0))`, less its terms of order zero and one in h where the noise is weak. Both it
and its second derivative are transformed, each times `exp(drift t + i detuning t)`.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError
from symnoise.noise.spectrum.exponent import Exponent
from symnoise.noise.spectrum.filon import NODES, ORDER, Panels
from symnoise.noise.spectrum.propagator import Propagator

_NEGLIGIBLE = math.log(1e-17)
_FEW_PANELS, _MOST_PANELS = 5_000, 200_000
_MOST_TERMS = 20_000
_LONGEST_RUN = 1024


@dataclass(frozen=True, eq=False)
class Remainder:
    """Piecewise polynomials, or a sum of `weights[term, function] exp(rates[term] t)`."""

    panels: tuple[Panels, ...]
    rates: Complexes
    weights: Complexes

    def transform(self, detuning: Reals) -> Complexes:
        total = np.zeros((len(detuning), 2), complex)
        for panels in self.panels:
            total += panels.transform(detuning)
        for first in range(0, len(self.rates), _LONGEST_RUN):
            part = slice(first, first + _LONGEST_RUN)
            total -= (1 / (self.rates[part] + 1j * detuning[:, None])) @ self.weights[part]
        return total

    def areas(self) -> Reals:
        """The size of what each transform sums, which sets its rounding error."""
        area = (np.abs(self.weights) / np.abs(self.rates)[:, None]).sum(0)
        for panels in self.panels:
            area += panels.width * np.abs(panels.coefficients).max(2).sum(0)
        return area


def remainder_of(exponent: Exponent) -> Remainder:
    propagator = Propagator(exponent.dynamics.jacobian, _widest_panel(exponent, 0.0))
    runs = list(_plan_panels(exponent, propagator.unit))
    count = sum(length for _, length in runs)
    if count > _FEW_PANELS and (terms := _exponential_terms(exponent)):
        return Remainder((), *terms)
    if count > _MOST_PANELS:
        raise PhysicsError(
            f"the exact spectrum did not converge: the autocorrelation rings for more than "
            f"{_MOST_PANELS} panels, and the noise is too strong to sum it as a series"
        )
    panels = tuple(_sample_panels(exponent, propagator, runs))
    return Remainder(panels, np.zeros(0, complex), np.zeros((0, 2), complex))


def _log_cutoff(exponent: Exponent) -> float:
    """The log of the size below which the remainder is ignored. It is quadratic in a small h."""
    return _NEGLIGIBLE + 2 * math.log(np.clip(exponent.sizes().sum(), 1e-30, 1))


def _widest_panel(exponent: Exponent, time: float) -> float:
    """By Bernstein's bound, growth on an ellipse about the panel limits the fit's error."""
    sizes, rates = exponent.sizes(time), np.abs(exponent.modal[0])
    live = sizes > math.exp(_NEGLIGIBLE) * min(1, exponent.sizes().sum())
    sizes, rates = sizes[live], rates[live]
    reach = np.geomspace(1e-3, 300, 60) / (max(rates, default=0) + sizes @ rates - exponent.drift)
    growth = np.expm1(np.outer(reach, rates)) @ sizes - exponent.drift * reach
    log_ellipse = np.minimum((growth - _log_cutoff(exponent)) / ORDER, 100)
    return float(np.max(2 * reach / np.cosh(log_ellipse)))


def _has_decayed(exponent: Exponent, time: float) -> bool:
    size = exponent.sizes(time).sum()
    if exponent.weak:
        bound = exponent.drift * time + 2 * math.log(max(size, 1e-300))
    else:
        bound = min(exponent.drift * time + size - exponent.start.real, exponent.bare_drift * time)
    return bool(bound < _log_cutoff(exponent))


def _plan_panels(exponent: Exponent, unit: float) -> Iterator[tuple[int, int]]:
    """Runs of equal panels, as the propagator's level and their number."""
    time, total = 0.0, 0
    while total <= _MOST_PANELS and not _has_decayed(exponent, time):
        level = max(0, math.floor(math.log2(_widest_panel(exponent, time) / unit)))
        length = min(_LONGEST_RUN, 1 + int(time / (unit * 2**level) / 2))
        yield level, length
        time, total = time + length * unit * 2**level, total + length


def _sample_panels(
    exponent: Exponent, propagator: Propagator, runs: list[tuple[int, int]]
) -> Iterator[Panels]:
    columns, elapsed, change = exponent.seeds[:, :2], 0, 0j
    for level, group in itertools.groupby(runs, key=lambda run: run[0]):
        width = propagator.unit * 2**level
        rows = propagator.changes(exponent.readout, np.append(NODES, 1) * width)
        rate_rows = propagator.changes(exponent.rate_readout, NODES * width) + exponent.rate_readout
        starts, samples = [], []
        for _, length in group:
            states = propagator.orbit(columns, level, length + 1)
            columns, states = states[-1], states[:-1]
            steps = states[..., 0] @ rows.T
            # h - h(0) is accumulated: with strong noise, the difference would lose its digits.
            totals = change + np.append(0, np.cumsum(steps[:, -1]))
            h = (states[..., 0] @ exponent.readout)[:, None] + steps[:, :-1]
            slope, curvature = np.moveaxis(states, 2, 0) @ rate_rows.T
            starts.append(propagator.unit * (elapsed + 2.0**level * np.arange(length)))
            times = starts[-1][:, None] + width * NODES
            changes = totals[:-1, None] + steps[:, :-1]
            samples.append(_integrands(exponent, times, changes, h, slope, curvature))
            elapsed, change = elapsed + 2**level * length, totals[-1]
        yield Panels.from_samples(width, np.concatenate(starts), np.concatenate(samples))


def _integrands(
    exponent: Exponent,
    times: Reals,
    change: Complexes,
    h: Complexes,
    slope: Complexes,
    curvature: Complexes,
) -> Complexes:
    if not exponent.weak:
        value = np.exp(exponent.drift * times + change)
        return np.stack([value, (curvature + slope**2) * value], axis=1)
    beyond_linear = np.zeros_like(h)
    for order in range(26, 1, -1):
        beyond_linear = (1 + beyond_linear) * h / order
    beyond_linear *= h
    second = curvature * (h + beyond_linear) + slope**2 * (1 + h + beyond_linear)
    envelope = np.exp(exponent.drift * times - exponent.start)
    return np.stack([envelope * beyond_linear, envelope * second], axis=1)


def _exponential_terms(exponent: Exponent) -> tuple[Complexes, Complexes] | None:
    """Multiply out exp(h) pole by pole: the quicker way for long ringing, if it stays small."""
    poles, residues = exponent.modal
    if not np.abs(residues).sum() < abs(exponent.start) + 5 or abs(exponent.start) > 300:
        return None
    smallest = math.exp(_log_cutoff(exponent))
    weights, rates, orders = np.ones(1, complex), np.zeros(1, complex), np.zeros(1, int)
    for index in np.argsort(-np.abs(residues)):
        size = abs(residues[index])
        powers = np.arange(int(size + 12 * math.sqrt(size) + 20))
        poisson = np.exp(-residues[index]) * np.cumprod(np.append(1, residues[index] / powers[1:]))
        old, new = np.nonzero(np.abs(np.outer(weights, poisson)) > smallest)
        if len(old) > _MOST_TERMS:
            return None
        weights, orders = weights[old] * poisson[new], orders[old] + new
        rates = rates[old] + new * poles[index]
    kept = orders >= (2 if exponent.weak else 0)
    both = np.stack([weights, weights * rates**2], axis=1)
    return np.add(rates[kept], exponent.drift), both[kept]
