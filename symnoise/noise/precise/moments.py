"""The three second moments, with every pole kept, to any number of digits."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import sympy as sp
from mpmath import mp, mpf
from numpy.typing import ArrayLike

from symnoise._support.errors import InputError
from symnoise._support.result import Record, Result
from symnoise._support.tables import Table
from symnoise.laser.description import Laser
from symnoise.laser.reader import Source
from symnoise.noise.arguments import checked_points
from symnoise.noise.precise.arrays import flint_precision, to_array, to_matrix, to_mpmath
from symnoise.noise.precise.confirm import (
    confirm_digits,
    require_digits,
    to_decimal,
    zero_if_negligible,
)
from symnoise.noise.precise.laser import PreciseLaser, typed_numbers
from symnoise.noise.precise.linear import LinearSystem, Propagator
from symnoise.noise.precise.support import fold_limit, seconds_of, warn_if_unsupported
from symnoise.noise.solution import Solution, solve_for_noise
from symnoise.noise.spectrum.poles import stable_poles
from symnoise.theory import exact
from symnoise.theory.frequency import PAIRS
from symnoise.theory.moments import MOMENTS, SIGN, amplitude, initial_value

Matrices = tuple[tuple[tuple[str, ...], ...], ...]


@dataclass(frozen=True)
class PreciseMoments(Result):
    """The second moments of the modes `a0 exp(-u + i phi)`, as decimal strings [time][mu][nu].

    Attributes
    ----------
    digits : int
        The number of significant digits, all of them correct.
    times : tuple of str
        The delays t, as they were given.
    phase_variance
        <[phi_mu(t) - phi_mu(0)] [phi_nu(t) - phi_nu(0)]>, in rad^2.
    intensity_autocorrelation
        <[u_mu(t) + u_mu(0)] [u_nu(t) + u_nu(0)]>.
    cross_term
        <[phi_mu(t) - phi_mu(0)] [u_nu(t) + u_nu(0)]>, in rad.
    """

    laser: Laser
    digits: int
    times: tuple[str, ...]
    phase_variance: Matrices
    intensity_autocorrelation: Matrices
    cross_term: Matrices

    def tables(self) -> list[Table]:
        modes = range(len(self.phase_variance[0]))
        rows = [
            (time, mu, nu, *(getattr(self, name)[index][mu][nu] for name in MOMENTS))
            for (index, time), mu, nu in itertools.product(enumerate(self.times), modes, modes)
        ]
        time = "time (s)" if self.laser.scale.physical else "time"
        headings = (time, "mu", "nu", *(name.replace("_", " ") for name in MOMENTS))
        return [Table(f"Moments to {self.digits} digits", headings, rows)]

    def as_dict(self) -> Record:
        return {"moments": {name: getattr(self, name) for name in ("times", *MOMENTS)}}


def precise_moments(laser: Source | Solution, times: ArrayLike, digits: int) -> PreciseMoments:
    """Find the second moments of phase and intensity, with every pole kept, to any digits.

    Parameters
    ----------
    laser : str, path, dict, Laser or Solution
        A built-in laser's name, a laser file, its tables, or a laser already loaded or solved.
    times : array_like of float or str
        Delays of zero or more, in s if the laser has physical units. A string keeps every digit.
    digits : int
        How many correct significant digits to give, from 1 to 1,000.

    Returns
    -------
    PreciseMoments

    Examples
    --------
    >>> symnoise.precise_moments("two_site", ["10"], 20).phase_variance[0][0][0]
    '6.6518302993495789670e-5'
    """
    require_digits(digits)
    points = checked_points(times, "times")
    if points.min() < 0:
        raise InputError(f"times must be zero or more, not {points.min():g}")
    solution, oscillator = solve_for_noise(laser)
    typed = tuple(map(str, np.ravel(np.asarray(times, dtype=object))))
    poles = stable_poles(oscillator)
    slowest = -poles.real.max()
    # At short times a moment is the small difference of terms that grow as t.
    shortest = min(points[points > 0], default=np.inf) / solution.laser.scale.time(1.0)
    cancelled = math.ceil(-2 * math.log10(min(shortest * slowest, 1)))

    def compute(working: int) -> list[mpf]:
        with mp.workdps(working * 3 // 2 + cancelled + 20):
            laser = PreciseLaser.of(oscillator, min(working, fold_limit(solution)))
            delays = typed_numbers(typed) / seconds_of(solution)[0]
            moments = moments_at(laser, delays, settled=2 * mp.prec / slowest)
            return list(_drop_rounding_noise(moments, working + cancelled).flat)

    values = [
        to_decimal(x, digits) for x in confirm_digits(compute, digits, "the moments", zeros=True)
    ]
    table = np.reshape(values, (len(MOMENTS), len(typed), oscillator.modes, -1)).tolist()
    warn_if_unsupported(solution, digits)
    matrices = (tuple(tuple(map(tuple, matrix)) for matrix in moment) for moment in table)
    return PreciseMoments(solution.laser, int(digits), typed, *matrices)


@flint_precision()
def moments_at(laser: PreciseLaser, times: Iterable[mpf], settled: float = math.inf) -> np.ndarray:
    """As [moment, time, mu, nu]. After the time `settled`, only the phases' drift changes."""
    system, symbols = LinearSystem(laser), exact.exact_system()
    propagator = Propagator(system.jacobian)
    # Each row of readout (exp(J t) - 1), which stands for the sum over the poles.
    moved = {x: sp.MatrixSymbol(f"moved_{x}", *symbols.readout(x).shape) for x in SIGN}
    expansions = {}
    for x, symbol in moved.items():
        rows = to_array(system.value(symbols.readout(x)))
        expansions[symbol] = [propagator.expansion(row[None]) for row in rows]
    seeds = {y: sp.MatrixSymbol(f"seed_{y}", *symbols.seed(y).shape) for y in SIGN}
    given = {symbol: system.value(symbols.seed(y)) for y, symbol in seeds.items()}
    change = {(x, y): moved[x] * seeds[y] for x, y in PAIRS}
    expressions = [
        amplitude(pair, change, sp.Transpose).doit()
        + initial_value(pair, symbols.readout(pair[0]) * seeds[pair[1]]).doit()
        for pair in MOMENTS.values()
    ]
    moments = []
    for time in times:
        at = np.array([mp.mpf(min(time, settled))])
        for symbol, each in expansions.items():
            given[symbol] = to_matrix(np.vstack([propagator.changes(row, at) for row in each]))
        moments.append([to_mpmath(to_array(system.value(x.doit(), given))) for x in expressions])
        moments[-1][0] += laser.phase_diffusion * time
    return np.array(moments).swapaxes(0, 1)


def _drop_rounding_noise(moments: np.ndarray, digits: int) -> np.ndarray:
    """A covariance is zero if it is that far below the product of the two deviations."""
    phase, intensity = np.abs(np.diagonal(moments[:2], axis1=2, axis2=3)) ** 0.5
    pairs = ((phase, phase), (intensity, intensity), (phase, intensity))
    sizes = np.array([left[:, :, None] * right[:, None, :] for left, right in pairs])
    return np.asarray(np.frompyfunc(zero_if_negligible, 3, 1)(moments, sizes, digits))
