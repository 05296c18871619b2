"""The oscillator equations' spectra, to any number of digits."""

import functools
from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np
from mpmath import mp

from symnoise._support.errors import PhysicsError, warn
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.precise.confirm import confirm_digits, require_digits, to_decimal
from symnoise.noise.precise.envelope import Envelope, envelope_of
from symnoise.noise.precise.laser import PreciseLaser, typed_numbers
from symnoise.noise.precise.quadrature import spectrum_by_quadrature
from symnoise.noise.precise.series import TooManyTerms, expected_terms, spectrum_by_series
from symnoise.noise.precise.support import fold_limit, seconds_of, warn_if_unsupported
from symnoise.noise.solution import Solution
from symnoise.noise.spectrum.exponent import exponent_of

Method = Literal["quadrature", "series"]
# In units of about a microsecond on a laptop.
_LONG_WORK, _MOST_WORK = 6e7, 3.6e9


def precise_spectrum(
    solution: Solution, detuning: Sequence[str], mode: int, model: str, digits: int
) -> tuple[str, ...]:
    """Decimal strings, in the units in which the laser's results are reported."""
    require_digits(digits)
    oscillator = solution.require_oscillator()

    def compute(working: int) -> np.ndarray:
        with mp.workdps(3 * working):  # a narrow peak magnifies the detuning's rounding
            seconds, turn = seconds_of(solution)
            points = typed_numbers(detuning) * turn
        return seconds * spectrum_at(oscillator, points, mode, model, working, fold_limit(solution))

    values = confirm_digits(compute, digits, f"the {model} spectrum")
    warn_if_unsupported(solution, digits)
    return tuple(to_decimal(value, digits) for value in values)


def spectrum_at(
    oscillator: Oscillator,
    detuning: np.ndarray,
    mode: int,
    model: str,
    digits: int,
    most_fold_digits: float = np.inf,
    method: Method | None = None,
) -> np.ndarray:
    """One try for this many digits, unconfirmed, in normalized units."""
    if model != "exact":
        with mp.workdps(3 * digits):
            laser = PreciseLaser.of(oscillator, min(digits, most_fold_digits))
            return closed_form(laser.perturbed(digits), detuning, mode, model)
    envelope = envelope_of(exponent_of(oscillator, mode), float(np.abs(detuning).max()), digits)
    with mp.workdps(envelope.working_digits):
        laser = PreciseLaser.of(oscillator, min(digits, most_fold_digits))
        problem = (laser, detuning, mode, envelope)
        if method is None:
            return run_quicker_method(
                functools.partial(spectrum_by_series, *problem),
                functools.partial(spectrum_by_quadrature, *problem),
                envelope,
                laser.modes * (laser.sites + 1),
                len(detuning),
            )
        return (spectrum_by_series if method == "series" else spectrum_by_quadrature)(*problem)


def closed_form(laser: PreciseLaser, detuning: np.ndarray, mode: int, model: str) -> np.ndarray:
    """The corrected or the printed spectrum."""
    name = "single_mode_spectrum" if laser.modes == 1 else "multimode_spectrum"
    if model == "printed":
        name = f"printed_{name}"
    (values,) = laser.evaluate(name, mode=mode, detuning=detuning).values()
    return np.array(values)


def run_quicker_method(
    series: Callable[[float], np.ndarray],
    quadrature: Callable[[], np.ndarray],
    envelope: Envelope,
    states: int,
    points: int,
) -> np.ndarray:
    """`series` takes the most terms that it may use."""
    length = 1 + (mp.dps / 100) ** 1.6  # what a multiplication of this many digits costs
    per_term = 35 * points + 10 * states
    by_series = 300 * states**3 + per_term * expected_terms(envelope)
    most_work = _MOST_WORK / length
    if by_series < _quadrature_work(envelope, states, points, min(by_series, most_work)):
        try:
            _warn_or_refuse_if_slow(by_series * length)
            return series(min(10 * by_series + 1e6, most_work) / per_term)
        except TooManyTerms:
            pass
    _warn_or_refuse_if_slow(_quadrature_work(envelope, states, points, most_work) * length)
    return quadrature()


def _warn_or_refuse_if_slow(work: float) -> None:
    advice = "ask for fewer digits, or for fewer detunings"
    if work > _MOST_WORK:
        raise PhysicsError(f"the exact spectrum would take hours to converge: {advice}")
    if work > _LONG_WORK:
        warn(f"so many digits of the exact spectrum will take minutes; to hurry, {advice}")


def _quadrature_work(envelope: Envelope, states: int, points: int, limit: float) -> float:
    """The count stops once it has passed the limit."""
    order, work, last = envelope.order, 3.0 * states**3, None
    for level, panels in envelope.runs(envelope.widest_panel(0)):
        work += panels * (order * (10 + order / 50 + (states + points) / 30) + 2 * points)
        if level != last:
            work += order * (3 * points + 40 * states + 100)
        last = level
        if work > limit:
            break
    return work
