"""The noise sources at a steady state, as the turning frame sees them."""

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np
import sympy as sp
from mpmath import mp, mpf

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import InputError
from symnoise.noise.model.system import System, evaluate
from symnoise.theory.langevin.equations import OMEGA
from symnoise.theory.langevin.tape import UNDEFINED, Tape

_ROUNDING = 1e-9


class Sources:
    """The inlet and the real sources' density at one point, at the working precision.

    `shifts` holds the rate at which each coloured complex source turns in the frame.
    """

    def __init__(
        self, system: System, inputs: np.ndarray, shifts: Mapping[sp.Symbol, mpf] | None = None
    ) -> None:
        form = self._form = system.form
        rates = {source: sp.Float(rate, mp.dps) for source, rate in (shifts or {}).items()}
        entries = form.noise(rates).todok()
        white = {place: entry for place, entry in entries.items() if not entry.has(OMEGA)}
        self.inlet = _dense(system, form.inlet.todok(), form.inlet.shape, inputs)
        self.white = _dense(system, white, 2 * (len(form.sources),), inputs)
        self.coloured = {place: entry for place, entry in entries.items() if place not in white}
        self._point = system.precise_parameters() | dict(zip(form.inputs, inputs, strict=True))
        parts = [part for entry in self.coloured.values() for part in form.split(entry)]
        self._colours = Tape(parts, [OMEGA]).bind(self._point)

    def _colours_at(self, omega: mpf) -> np.ndarray:
        """At a frequency where the formula fails, as 0/0 does, its limit, which may be infinite."""

        def at(frequency: mpf) -> np.ndarray:
            parts = self._colours.values(np.array([frequency], object))
            return parts[::2] + parts[1::2] * 1j

        try:
            return at(omega)
        except UNDEFINED:
            with mp.extradps(3 * mp.dps):
                step = (abs(omega) or 1) * mp.eps**0.25
                near, nearer = at(omega + step), at(omega + step**2 / (abs(omega) or 1))
            return np.where(np.abs(nearer) > 2 * np.abs(near), mp.inf, nearer)

    def density(self, omega: mpf) -> np.ndarray:
        matrix = self.white.copy()
        if self.coloured:
            matrix[tuple(zip(*self.coloured, strict=True))] = self._colours_at(omega)
        return matrix

    @cached_property
    def _white_doubles(self) -> Reals:
        return self.white.astype(float)

    @cached_property
    def _compiled_colours(self) -> Callable[[Reals], list[Complexes]]:
        numbers = {symbol: sp.Float(value, 20) for symbol, value in self._point.items()}
        formulas = [entry.xreplace(numbers) for entry in self.coloured.values()]
        return sp.lambdify([OMEGA], formulas, ["scipy", "numpy"])

    def power(self, transfer: Complexes, omega: Reals) -> Reals:
        """The density of an output that gets `transfer[frequency, source]` of each source."""
        total = ((transfer @ self._white_doubles) * transfer.conj()).sum(1).real
        if not self.coloured:
            return total
        try:
            with np.errstate(all="ignore"):
                colours = np.array(np.broadcast_arrays(omega, *self._compiled_colours(omega))[1:])
        except (NameError, *UNDEFINED):  # a function that SciPy lacks
            colours = np.full((len(self.coloured), len(omega)), np.nan)
        colours = colours.astype(complex)
        for k in np.flatnonzero(~np.isfinite(colours).all(0)):
            colours[:, k] = self._colours_at(mp.mpf(omega[k]))
        for (row, column), colour in zip(self.coloured, colours, strict=True):
            weight = transfer[:, row] * transfer[:, column].conj()
            infinite = np.isinf(colour)
            total += (weight * np.where(infinite, 0, colour)).real
            total[infinite & (weight != 0)] = np.inf
        return total

    def require_covariance(self, rate: float) -> None:
        """A colour is tried at frequencies far to both sides of a typical rate."""
        for omega in rate * np.geomspace(1e-8, 1e4, 25) if self.coloured else [0.0]:
            matrix, mirrored = (self.density(mp.mpf(x)).astype(complex) for x in (omega, -omega))
            where = f" at omega = {omega:.3g}" if self.coloured else ""
            spread = np.sqrt(np.abs(np.diag(matrix))) + 1e-150
            correlations = matrix / np.outer(spread, spread)
            uneven = np.abs(mirrored.conj() - matrix) > _ROUNDING * np.outer(spread, spread)
            for k in np.flatnonzero(
                uneven.any(1) | (np.abs(np.diag(correlations).imag) > 1e-9)
            ).tolist():
                raise InputError(
                    f"the density of {self._name(k)} must be real and, for a real source, even in "
                    "omega: write abs(omega) where that is meant"
                )
            for k in np.flatnonzero(np.diag(matrix).real < 0).tolist():
                raise InputError(
                    f"the noise {self._name(k)} is negative in the steady state{where}"
                )
            if len(matrix) and (lowest := np.linalg.eigh(correlations))[0][0] < -_ROUNDING:
                involved = np.flatnonzero(np.abs(lowest[1][:, 0]) > 0.05).tolist()
                names = ", ".join(dict.fromkeys(map(self._name, involved)))
                raise InputError(
                    f"the sources {names} are more than fully correlated in the steady state{where}"
                )

    def _name(self, position: int) -> str:
        written = self._form.equations.sources
        return str(next(x for x in written if position in self._form.positions(x)))


def _dense(
    system: System,
    entries: Mapping[tuple[int, int], sp.Expr],
    shape: tuple[int, ...],
    inputs: np.ndarray,
) -> np.ndarray:
    matrix = np.zeros(shape, object)
    if entries:
        try:
            matrix[tuple(zip(*entries, strict=True))] = evaluate(system, entries.values(), inputs)
        except UNDEFINED:
            raise InputError("the noise is not real and finite in the steady state") from None
    return matrix
