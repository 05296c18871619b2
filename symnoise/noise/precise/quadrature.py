"""The exact spectrum by integration over time. It needs no pole, so merging poles do no harm.

The covariance comes from Lyapunov's equation, and the autocorrelation from powers of one short
step. On each panel a polynomial is fitted, whose Fourier integral is exact at any frequency.
"""

import functools
import itertools
import math
from collections.abc import Iterator

import numpy as np
import sympy as sp
from mpmath import mp

from symnoise.noise.precise.envelope import Envelope
from symnoise.noise.precise.fixed import Fixed, powers
from symnoise.noise.precise.laser import PreciseLaser
from symnoise.noise.precise.legendre import fourier_kernel, gauss_rule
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


def spectrum_by_quadrature(
    laser: PreciseLaser, detuning: np.ndarray, mode: int, envelope: Envelope
) -> np.ndarray:
    curve = _Autocorrelation(laser, mode, envelope)
    parts = np.array_split(detuning, 1 + len(detuning) // _POINTS_AT_ONCE)
    totals = [Fixed.of([[0]] * len(part)) for part in parts]
    runs = envelope.runs(curve.propagator.unit)
    for level, group in itertools.groupby(runs, key=lambda run: run[0]):
        start, width = curve.time, mp.ldexp(curve.propagator.unit, level)
        fits = list(curve.fits(level, sum(length for _, length in group)))
        for index, part in enumerate(parts):
            totals[index] += _transform(fits, start, width, part)
    transform = Fixed.joined(totals).numbers()[:, 0]
    if envelope.has_settled(float(curve.time)):
        rates = curve.drift + 1j * detuning
        transform -= np.array([mp.exp(rate * curve.time - curve.start) / rate for rate in rates])
    return np.array([2 * value.real for value in transform])


class _Autocorrelation:
    """`exp(drift t + h(t) - h(0))`, panel after panel, with `h(t) = readout exp(J t) seed`."""

    _PANELS_AT_ONCE = 256

    def __init__(self, laser: PreciseLaser, mode: int, envelope: Envelope) -> None:
        system, expressions = LinearSystem(laser), _exponent_expressions()
        self.readout = system.value(expressions[exact.readout])[mode : mode + 1]
        self.state = system.value(expressions[exact.seed]).T[mode : mode + 1]
        self.start = (self.readout @ self.state.T).numbers().item()
        self.drift, self.time = drift_of(laser, mode), mp.zero
        self.propagator = Propagator(system.jacobian, envelope.widest_panel(0))
        self.expansion = self.propagator.expansion(self.readout)
        self.nodes, self.to_legendre = gauss_rule(envelope.order)
        self.bits = math.ceil(envelope.depth / math.log(2)) + 16

    def fits(self, level: int, count: int) -> Iterator[Fixed]:
        """The next panels, as Legendre coefficients [panel, order]."""
        width = mp.ldexp(self.propagator.unit, level)
        rows = self.readout + self.propagator.changes(self.expansion, self.nodes * width)
        within = Fixed.of([self.nodes * (self.drift * width) - self.start])
        for first in range(0, count, self._PANELS_AT_ONCE):
            length = min(self._PANELS_AT_ONCE, count - first)
            states = self.propagator.orbit(self.state, level, length + 1)
            starts = Fixed.of([[self.drift * (self.time + n * width)] for n in range(length)])
            self.state, self.time = states[-1:], self.time + length * width
            yield (states[:-1] @ rows.T + (within + starts)).exp(self.bits) @ self.to_legendre


def _transform(fits: list[Fixed], start: mp.mpf, width: mp.mpf, detuning: np.ndarray) -> Fixed:
    """The integral over consecutive panels of their polynomials times exp(i detuning t)."""
    longest, order = fits[0].shape
    first = Fixed.of([[width * mp.expj(x * (start + width / 2))] for x in detuning])
    step = Fixed.of([[mp.expj(x * width)] for x in detuning])
    turns = powers(first, step, longest)
    total = turns[:, : fits[-1].shape[0]] @ fits[-1]
    if len(fits) > 1:
        leap = Fixed.of([[mp.expj(x * width * longest)] for x in detuning])
        for fit in fits[-2::-1]:
            total = total * leap + turns @ fit
    return (total * fourier_kernel(detuning * (width / 2), order)) @ Fixed.of([[1]] * order)
