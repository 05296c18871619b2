"""The poles of the spectral densities, to any number of digits."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from mpmath import mp

from symnoise.laser.description import Laser
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.reader import Source
from symnoise.noise.precise.confirm import chopped, confirmed, decimal, require_digits
from symnoise.noise.precise.functions import precise
from symnoise.noise.precise.laser import PreciseLaser
from symnoise.noise.precise.support import fold_limit, seconds_of, warn_if_unsupported
from symnoise.noise.solution import Solution, solve_for_noise
from symnoise.noise.spectrum.poles import relaxation_poles, stable_poles

MOST_POLES = 24
_NEAR = 1e-6  # doubles may not tell apart two poles nearer than this


@dataclass(frozen=True)
class PrecisePoles:
    """Decimal strings: each pole adds `exp((-decay +- i frequency) t)` to the correlations.

    The poles are by rising frequency and then decay, with each conjugate pair listed once. Unless
    `complete`, they are the relaxation oscillations alone: the rest are a cut, or nearly.
    """

    laser: Laser
    digits: int
    linewidth: tuple[str, ...]  # of each mode: the pole at zero
    frequency: tuple[str, ...]
    decay: tuple[str, ...]
    complete: bool

    def _repr_html_(self) -> str:
        from symnoise._support.tables import html_tables
        from symnoise.checks.precision.report import poles_tables

        return html_tables(self.laser.name, poles_tables(self))


def precise_poles(laser: Source | Solution, digits: int) -> PrecisePoles:
    """The poles and the linewidths, each to this many correct digits, in the reported units."""
    require_digits(digits)
    solution, oscillator = solve_for_noise(laser)
    modes = oscillator.modes
    complete = solution.steady_state is None and modes * (oscillator.sites + 1) <= MOST_POLES

    def compute(working: int) -> list[Any]:
        with mp.workdps(3 * working + 10):  # three merged poles keep a third of the digits
            fold_digits = mp.inf if complete else min(working, fold_limit(solution))
            laser = PreciseLaser.of(oscillator, fold_digits)
            poles = all_poles(laser) if complete else _ringing(oscillator, laser)
            rates = list(np.diag(laser.phase_diffusion))
            for pole in poles:
                rates += [chopped(pole.imag, abs(pole), working), -pole.real]
            return [rate / seconds_of(solution)[1] for rate in rates]

    values = confirmed(compute, digits, "the poles", zeros=True)
    pairs = sorted(zip(values[modes::2], values[modes + 1 :: 2], strict=True))
    warn_if_unsupported(solution, digits)
    return PrecisePoles(
        solution.laser,
        int(digits),
        tuple(decimal(width, digits) for width in values[:modes]),
        tuple(decimal(frequency, digits) for frequency, _ in pairs if frequency >= 0),
        tuple(decimal(decay, digits) for frequency, decay in pairs if frequency >= 0),
        complete,
    )


def all_poles(laser: PreciseLaser) -> list[Any]:
    return sorted(eigenvalues(mp.matrix(laser.linear_system()[0].tolist())), key=slant)


def slant(pole: Any) -> Any:
    """An order that rounding cannot change: conjugates, and poles on either axis, never tie."""
    return pole.imag + pole.real / mp.pi


def eigenvalues(matrix: Any) -> list[Any]:
    # mpmath returns vectors too for a 1 by 1 matrix.
    return [matrix[0, 0]] if matrix.rows == 1 else mp.eig(matrix, left=False, right=False)


def _ringing(oscillator: Oscillator, laser: PreciseLaser) -> list[Any]:
    starts = relaxation_poles(stable_poles(oscillator))
    poles = []
    for index, start in enumerate(starts):
        near = np.abs(starts - start) < _NEAR * abs(start)
        rank, count = int(near[:index].sum()), int(near.sum())
        poles.append(_polished(laser, mp.mpc(start), rank, count))
    return sorted(poles, key=slant)


def _polished(laser: PreciseLaser, pole: Any, rank: int, count: int) -> Any:
    """Newton's method for a singular `s + K(s)`, taking the `rank`th of the `count` nearest roots.

    A step solves the eigenproblem of its tangent, so degenerate poles converge as fast as others.
    """
    a0, _, gamma, c = laser.arguments
    small = abs(pole) * mp.sqrt(mp.eps)
    for _ in range(2 * mp.prec.bit_length()):
        here, beside = (
            s * mp.eye(len(a0)) + mp.matrix(precise("feedback")(a0, gamma, c, s)[0])
            for s in (pole, pole + small)
        )
        steps = sorted(eigenvalues(mp.inverse(here - beside) * here * small), key=abs)
        step = sorted(steps[:count], key=slant)[rank]
        pole += step
        if abs(step) < small:
            return pole
    return mp.mpc(mp.nan, mp.nan)
