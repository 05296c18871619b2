"""The poles of the spectral densities, to any number of digits."""

from dataclasses import dataclass

import numpy as np
from mpmath import mp, mpc, mpf

from symnoise._support.result import Columns, Record, Result
from symnoise._support.tables import Table
from symnoise.laser.description import Laser
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.reader import Source
from symnoise.noise.model.solution import ModelSolution
from symnoise.noise.precise.confirm import (
    confirm_digits,
    require_digits,
    to_decimal,
    zero_if_negligible,
)
from symnoise.noise.precise.laser import PreciseLaser
from symnoise.noise.precise.linear import pole_sort_key
from symnoise.noise.precise.support import fold_limit, rate_heading, seconds_of, warn_if_unsupported
from symnoise.noise.solution import Solution, solve_for_noise, solve_if_model
from symnoise.noise.spectrum.poles import relaxation_poles, stable_poles

MOST_POLES = 24
_NEAR = 1e-6  # doubles may not tell apart two poles nearer than this


@dataclass(frozen=True)
class PrecisePoles(Result):
    """A laser's poles and linewidths as decimal strings, in Hz if it has physical units.

    Attributes
    ----------
    digits : int
        The number of significant digits, all of them correct.
    linewidth : tuple of str
        Each mode's full width at half maximum.
    frequency, decay : tuple of str
        Each pole adds `exp((-decay +- i frequency) t)` to the correlations. They are sorted by
        frequency and then decay, with each conjugate pair listed once.
    complete : bool
        If false, only the relaxation oscillations are listed: the rest are a cut, or nearly.
    """

    laser: Laser
    digits: int
    linewidth: tuple[str, ...]
    frequency: tuple[str, ...]
    decay: tuple[str, ...]
    complete: bool

    def tables(self) -> list[Table]:
        rows = list(zip(self.frequency, self.decay, strict=True))
        caption = "Poles" if self.complete else "Relaxation poles"
        caption += f" to {self.digits} digits" if rows else ": none, for all are overdamped."
        return [
            Table(
                f"Linewidths to {self.digits} digits",
                ("mode", rate_heading("linewidth", self.laser)),
                list(enumerate(self.linewidth)),
            ),
            Table(
                caption, [rate_heading(name, self.laser) for name in ("frequency", "decay")], rows
            ),
        ]

    def as_dict(self) -> Record:
        pairs = zip(self.frequency, self.decay, strict=True)
        return {
            "digits": self.digits,
            "linewidth": self.linewidth,
            "poles": [{"frequency": frequency, "decay": decay} for frequency, decay in pairs],
            "poles_complete": self.complete,
        }

    def as_columns(self) -> Columns:
        return {"frequency": self.frequency, "decay": self.decay}


def precise_poles(laser: Source | Solution | ModelSolution, digits: int) -> PrecisePoles:
    """Find the poles of the spectral densities, and the linewidths, to any number of digits.

    Parameters
    ----------
    laser : str, path, dict, Laser, Model or Solution
        A built-in laser's name, a laser file, its tables, or a laser already loaded or solved.
    digits : int
        How many correct significant digits to give, from 1 to 1,000.

    Returns
    -------
    PrecisePoles

    Examples
    --------
    >>> symnoise.precise_poles("two_site", 20).frequency[-1]
    '1.3453045619324076024e-1'
    """
    require_digits(digits)
    if isinstance(laser := solve_if_model(laser), ModelSolution):
        from symnoise.noise.precise.model import precise_model_rates  # this loads SymPy

        widths, rates = precise_model_rates(laser.steady, digits)
        return _in_decimals(laser.laser, digits, widths, rates, not laser.steady.response.delays)
    solution, oscillator = solve_for_noise(laser)
    modes = oscillator.modes
    complete = solution.steady_state is None and modes * (oscillator.sites + 1) <= MOST_POLES

    def compute(working: int) -> list[mpf]:
        with mp.workdps(3 * working + 10):  # three merged poles keep a third of the digits
            fold_digits = mp.inf if complete else min(working, fold_limit(solution))
            laser = PreciseLaser.of(oscillator, fold_digits)
            poles = all_poles(laser) if complete else _refine_relaxation_poles(oscillator, laser)
            rates = list(np.diag(laser.phase_diffusion))
            for pole in poles:
                rates += [zero_if_negligible(pole.imag, abs(pole), working), -pole.real]
            return [rate / seconds_of(solution)[1] for rate in rates]

    values = confirm_digits(compute, digits, "the poles", zeros=True)
    warn_if_unsupported(solution, digits)
    return _in_decimals(solution.laser, digits, values[:modes], values[modes:], complete)


def _in_decimals(
    laser: Laser, digits: int, widths: list[mpf], rates: list[mpf], complete: bool
) -> PrecisePoles:
    pairs = sorted(zip(rates[::2], rates[1::2], strict=True))
    return PrecisePoles(
        laser,
        int(digits),
        tuple(to_decimal(width, digits) for width in widths),
        tuple(to_decimal(frequency, digits) for frequency, _ in pairs if frequency >= 0),
        tuple(to_decimal(decay, digits) for frequency, decay in pairs if frequency >= 0),
        complete,
    )


def all_poles(laser: PreciseLaser) -> list[mpc]:
    return sorted(eigenvalues(mp.matrix(laser.linear_system()[0].tolist())), key=pole_sort_key)


def eigenvalues(matrix: mp.matrix) -> list[mpc]:
    # mpmath returns vectors too for a 1 by 1 matrix.
    return [matrix[0, 0]] if matrix.rows == 1 else mp.eig(matrix, left=False, right=False)


def _refine_relaxation_poles(oscillator: Oscillator, laser: PreciseLaser) -> list[mpc]:
    starts = relaxation_poles(stable_poles(oscillator))
    poles = []
    for index, start in enumerate(starts):
        near = np.abs(starts - start) < _NEAR * abs(start)
        rank, count = int(near[:index].sum()), int(near.sum())
        poles.append(_refine_pole(laser, mp.mpc(start), rank, count))
    return sorted(poles, key=pole_sort_key)


def _refine_pole(laser: PreciseLaser, pole: mpc, rank: int, count: int) -> mpc:
    """Newton's method for a singular `s + K(s)`, taking the `rank`th of the `count` nearest roots.

    A step solves the eigenproblem of its tangent, so degenerate poles converge as fast as others.
    """
    small = abs(pole) * mp.sqrt(mp.eps)
    for _ in range(2 * mp.prec.bit_length()):
        here, beside = (
            s * mp.eye(laser.modes) + mp.matrix(laser.feedback(s)[0].tolist())
            for s in (pole, pole + small)
        )
        steps = sorted(eigenvalues(mp.inverse(here - beside) * here * small), key=abs)
        step = sorted(steps[:count], key=pole_sort_key)[rank]
        pole += step
        if abs(step) < small:
            return pole
    return mp.mpc(mp.nan, mp.nan)
