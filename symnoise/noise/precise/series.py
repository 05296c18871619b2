"""The exact spectrum as a sum over sidebands of every order. It needs no integral.

With `h = sum(weight t^power exp(pole t))` from the densities' residues, exp(h) multiplies out
into terms whose transforms are Lorentzians. Powers of t appear only where poles merge.
"""

import functools
import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import sympy as sp
from mpmath import mp, mpc, mpf

from symnoise._support.arrays import Reals
from symnoise.noise.precise.envelope import Envelope
from symnoise.noise.precise.functions import precise
from symnoise.noise.precise.laser import PreciseLaser, irregular_numbers
from symnoise.noise.precise.quadrature import drift_of
from symnoise.theory.frequency import PAIRS
from symnoise.theory.moments import pole_weight

Nudge = Callable[[np.ndarray], np.ndarray]
_MERGING_DISTANCE = 1e-5  # poles nearer than this share of their decay rate
# Many terms that are each too small to keep could add up to something that is not.
_MARGIN = 7.0


class TooManyTerms(Exception):
    """The series is longer than its caller allowed."""


@dataclass(frozen=True)
class Term:
    """`weight t^power exp(pole t)`."""

    weight: mpc
    power: int
    pole: mpc

    @property
    def size(self) -> mpf:
        """The maximum over t of |weight| t^power exp(Re(pole) t / 2)."""
        peak = 2 * self.power / (mp.e * -self.pole.real)
        return abs(self.weight) * peak**self.power


def spectrum_by_series(
    laser: PreciseLaser,
    detuning: np.ndarray,
    mode: int,
    envelope: Envelope,
    most_terms: float = math.inf,
) -> np.ndarray:
    terms = exponent_terms(laser, mode)
    return sum_sidebands(terms, drift_of(laser, mode), detuning, envelope, most_terms)


def sum_sidebands(
    terms: list[Term], drift: mpf, detuning: np.ndarray, envelope: Envelope, most_terms: float
) -> np.ndarray:
    """The spectrum. A locked field's coherent part is left out."""
    start = mp.fsum(term.weight for term in terms if not term.power)
    sizes = [term.size for term in terms]
    cancelled = float(mp.fsum(sizes) - start.real)
    orders = _sideband_orders(sizes, envelope.depth + cancelled + _MARGIN, most_terms)
    if not drift:
        orders = orders[orders.any(1)]
    with mp.extradps(math.ceil(cancelled / math.log(10))):
        weights = np.full(len(orders), mp.exp(-start))
        rates = np.full(len(orders), drift)
        for term, column in zip(terms, orders.T, strict=True):
            used, counts = np.flatnonzero(column), range(column.max() + 1)
            factors = np.array([term.weight**n / mp.factorial(n) for n in counts])
            weights[used] *= factors[column[used]]
            rates[used] += np.array([n * term.pole for n in counts])[column[used]]
        return _transform(weights, orders @ [term.power for term in terms], rates, detuning)


def _transform(
    weights: np.ndarray, powers: np.ndarray, rates: np.ndarray, detuning: np.ndarray
) -> np.ndarray:
    weights = weights * np.array([mp.factorial(power) for power in powers.tolist()])
    exponents = (-1 - powers).tolist()
    return np.array(
        [
            2 * mp.fdot(weights, map(pow, -(rates + 1j * point), exponents)).real
            for point in detuning
        ]
    )


def expected_terms(envelope: Envelope) -> float:
    """About how long the series is, counted by convolving each pole's histogram of log sizes."""
    sizes = envelope.exponent.sizes()
    depth = envelope.depth + sizes.sum() - envelope.exponent.start.real + _MARGIN
    if not depth < 10 * envelope.depth or sizes.max() > 1e4:
        return math.inf
    counts = np.ones(1)
    for size in sizes[sizes > 0]:
        histogram = np.bincount(np.rint(_poisson_costs(math.log(size), depth)[1]).astype(int))
        counts = np.minimum(np.convolve(counts, histogram)[: int(depth) + 1], 1e100)
    return float(counts.sum())


def _poisson_costs(log_size: float, depth: float) -> tuple[np.ndarray, Reals]:
    """The orders of one term that matter, and minus the log of each one's Poisson weight."""
    size = math.exp(log_size)
    orders = np.arange(int(size + math.sqrt(2 * size * depth) + depth) + 1)
    costs = size - orders * log_size + np.append(0, np.cumsum(np.log(orders[1:])))
    return orders[costs < depth], costs[costs < depth]


def _sideband_orders(sizes: list[mpf], depth: float, most_terms: float) -> np.ndarray:
    """Each product of powers of the terms that matters, as [product, term]."""
    if depth > 1e5 or max(sizes) > 1e5:
        raise TooManyTerms
    orders, costs = np.zeros((1, 0), np.int32), np.zeros(1)
    for size in sizes:
        choices, prices = _poisson_costs(float(mp.log(size)), depth)
        kept = [np.flatnonzero(costs < depth - price) for price in prices]
        if sum(map(len, kept)) > most_terms:
            raise TooManyTerms
        old, new = np.concatenate(kept), np.repeat(np.arange(len(kept)), list(map(len, kept)))
        orders, costs = np.column_stack([orders[old], choices[new]]), costs[old] + prices[new]
    return orders


@functools.cache
def _pole_weight() -> Callable[..., mpc]:
    residues = {pair: sp.Dummy() for pair in PAIRS}
    return sp.lambdify(list(residues.values()), pole_weight(residues), "mpmath")


def exponent_terms(laser: PreciseLaser, mode: int) -> list[Term]:
    """h(t), the decaying part of the log of the autocorrelation."""

    def residues(nudge: Nudge) -> Iterable[tuple[mpc, mpc]]:
        jacobian, *rest = laser.linear_system()
        poles, *each_pair = precise("exact_residues")(nudge(jacobian), *rest)
        weights = map(_pole_weight(), *(np.array(each)[:, mode, mode] for each in each_pair))
        return zip(weights, poles, strict=True)

    return terms_from_residues(residues)


def terms_from_residues(residues: Callable[[Nudge], Iterable[tuple[mpc, mpc]]]) -> list[Term]:
    """`residues(nudge)` gives h's weight at each pole, and the pole, for a nudged Jacobian."""
    smallest = +mp.eps

    def nudge(jacobian: np.ndarray) -> np.ndarray:
        return jacobian + irregular_numbers(jacobian.shape) * (smallest * np.abs(jacobian).max())

    # Merged poles have no residues. A nudge parts them, and the added digits absorb the loss.
    with mp.workprec(3 * mp.prec):
        terms = [Term(weight, 0, pole) for weight, pole in residues(nudge)]
        merged = [
            term for cluster in _cluster_poles(terms) for term in _merge_cluster(cluster, smallest)
        ]
    return [term for term in merged if term.weight]


def _cluster_poles(terms: list[Term]) -> list[list[Term]]:
    clusters: dict[mpc, list[Term]] = {}
    for term in terms:
        near = (pole for pole in clusters if abs(pole - term.pole) < _MERGING_DISTANCE * -pole.real)
        clusters.setdefault(next(near, term.pole), []).append(term)
    return list(clusters.values())


def _merge_cluster(cluster: list[Term], smallest: mpf) -> list[Term]:
    """The same function, as one exponential times a series in t."""
    if len(cluster) == 1:
        return cluster
    centre = mp.fsum(term.pole for term in cluster) / len(cluster)
    merged = []
    for power in itertools.count():
        parts = [term.weight * (term.pole - centre) ** power / mp.fac(power) for term in cluster]
        if power and Term(mp.fsum(parts, absolute=True), power, centre).size < smallest:
            break
        merged.append(Term(mp.fsum(parts), power, centre))
    return merged
