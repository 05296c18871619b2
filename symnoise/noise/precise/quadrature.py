"""The exact spectrum by integration over time. It needs no pole, so merging poles do no harm.

The covariance comes from Lyapunov's equation, and the autocorrelation from powers of one short
step. On each panel a polynomial is fitted, whose Fourier integral is exact at any frequency.
"""

import functools
import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import sympy as sp
from flint import acb, arb, arb_mat
from mpmath import mp

from symnoise.noise.precise.arrays import (
    Matrix,
    flint_precision,
    powers,
    product,
    to_array,
    to_flint,
    to_matrix,
    to_mpmath,
)
from symnoise.noise.precise.envelope import Envelope
from symnoise.noise.precise.laser import PreciseLaser
from symnoise.noise.precise.legendre import fourier_mean, gauss_rule
from symnoise.noise.precise.linear import LinearSystem, Propagator
from symnoise.theory import exact

_POINTS_AT_ONCE = 512


@functools.cache
def _exponent_expressions() -> dict[sp.Expr, sp.Expr]:
    return {step.target: step.expression for step in exact.exponent_steps()}


def drift_of(laser: PreciseLaser, mode: int) -> mp.mpf:
    """The coefficient of t in the log of the autocorrelation."""
    factor = _exponent_expressions()[exact.drift].coeff(exact.linewidth)
    return mp.mpmathify(factor) * laser.phase_diffusion[mode, mode]


@dataclass(frozen=True, eq=False)
class PreciseExponent:
    """`drift t + readout (exp(jacobian t) - 1) seed`. The readout and the seed are rows."""

    jacobian: arb_mat
    readout: np.ndarray
    seed: np.ndarray
    drift: mp.mpf


@flint_precision()
def spectrum_by_quadrature(
    laser: PreciseLaser, detuning: np.ndarray, mode: int, envelope: Envelope
) -> np.ndarray:
    system, expressions = LinearSystem(laser), _exponent_expressions()
    readout = to_array(system.value(expressions[exact.readout]))[[mode]]
    seed = to_array(system.value(expressions[exact.seed])).T[[mode]]
    exponent = PreciseExponent(system.jacobian, readout, seed, drift_of(laser, mode))
    return transform_exponent(exponent, detuning, envelope)


@flint_precision()
def transform_exponent(
    exponent: PreciseExponent, detuning: np.ndarray, envelope: Envelope
) -> np.ndarray:
    """The spectrum. A locked field's coherent part is left out."""
    curve = _Autocorrelation(exponent, envelope)
    parts = np.array_split(to_flint(detuning), 1 + len(detuning) // _POINTS_AT_ONCE)
    totals = [np.zeros(len(part), object) for part in parts]
    runs = envelope.runs(curve.propagator.unit)
    for level, group in itertools.groupby(runs, key=lambda run: run[0]):
        start, width = curve.time, mp.ldexp(curve.propagator.unit, level)
        fits = list(curve.fits(level, sum(length for _, length in group)))
        for index, part in enumerate(parts):
            totals[index] += _transform(fits, arb(start), arb(width), part)
    transform = to_mpmath(np.concatenate(totals))
    if envelope.has_settled(float(curve.time)):
        rates = curve.drift + 1j * detuning
        tails = [mp.exp(rate * curve.time) / rate if rate else curve.time for rate in rates]
        transform = transform - np.array(tails) * mp.exp(-curve.start)
    return np.array([2 * value.real for value in transform])


class _Autocorrelation:
    """`exp(drift t + h(t) - h(0))`, panel after panel, with `h(t) = readout exp(J t) seed`."""

    _PANELS_AT_ONCE = 256

    def __init__(self, exponent: PreciseExponent, envelope: Envelope) -> None:
        self.readout, self.state = exponent.readout, exponent.seed
        self.start = to_mpmath(product(self.readout, self.state.T)).item()
        self.drift, self.time = exponent.drift, mp.zero
        self.propagator = Propagator(exponent.jacobian, envelope.widest_panel(0))
        self.expansion = self.propagator.expansion(self.readout)
        nodes, self.to_legendre = gauss_rule(envelope.order, mp.prec)
        self.nodes = to_mpmath(nodes)

    def fits(self, level: int, count: int) -> Iterator[Matrix]:
        """The next panels, as Legendre coefficients [panel, degree]."""
        width = mp.ldexp(self.propagator.unit, level)
        rows = self.readout + self.propagator.changes(self.expansion, self.nodes * width)
        within = to_flint(self.nodes * (self.drift * width) - self.start)
        for first in range(0, count, self._PANELS_AT_ONCE):
            length = min(self._PANELS_AT_ONCE, count - first)
            states = self.propagator.orbit(self.state, level, length + 1)
            starts = to_flint([[self.drift * (self.time + n * width)] for n in range(length)])
            self.state, self.time = states[-1:], self.time + length * width
            values = np.exp(product(states[:-1], rows.T) + within + starts)
            yield (to_matrix(values) * self.to_legendre).mid()


def _transform(fits: list[Matrix], start: arb, width: arb, detuning: np.ndarray) -> np.ndarray:
    """The integral over consecutive panels of their polynomials times exp(i detuning t)."""
    longest, rates = fits[0].nrows(), detuning * acb(0, 1)
    turns = powers(np.exp(rates * (start + width / 2)) * width, np.exp(rates * width), longest)
    total = product(turns[:, : fits[-1].nrows()], fits[-1])
    if len(fits) > 1:
        leap, all_turns = np.exp(rates * (width * longest))[:, None], to_matrix(turns)
        for fit in fits[-2::-1]:
            total = total * leap + product(all_turns, fit)
    return fourier_mean(total, detuning * (width / 2))
