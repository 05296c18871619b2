"""What a laboratory measures, for a model: its field's quantities, and any formula's density."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from symnoise._support.arrays import Complexes, Reals, frozen
from symnoise._support.errors import InputError, warn
from symnoise.noise.arguments import checked_points
from symnoise.noise.measured import sampling
from symnoise.noise.measured.result import Measurement
from symnoise.noise.model.solution import ModelSolution

if TYPE_CHECKING:
    import sympy as sp

_SIDES = 2
_INSTEAD = {
    "beat": "a model has one field. For a beat note, ask for `density --of 'arg(E_1) - arg(E_2)'`, "
    "which tends to the beat's width over frequency^2",
    "optical": "a model has no optical frequency; `symnoise spectrum` gives its field's spectrum",
}


class ModelNoise:
    """It has the methods of `OscillatorNoise` that one field can serve."""

    reach, modes = np.inf, 1

    def __init__(self, solution: ModelSolution, quantity: str) -> None:
        if quantity in _INSTEAD:
            raise InputError(_INSTEAD[quantity])
        steady = solution.steady
        self._noise, self._field = steady.fluctuations, steady.field
        self.linewidth, self.poles = np.array([steady.linewidth]), _poles(solution)

    def intensity_noise(self, _powers: Reals, omega: Reals) -> Reals:
        return _SIDES * self._noise.density(self._field.real_part(2), omega)[:, None]

    def frequency_noise(self, omega: Reals) -> Reals:
        density = self._noise.rate_density(self._field.real_part(-1j), omega)
        return _SIDES * density[:, None] / (2 * math.pi) ** 2

    def log_first_order_coherence(self, times: Reals) -> Complexes:
        exponent = self._noise.correlation(self._field)
        return (exponent.drift * times + exponent.changes(times))[:, None]

    def log_second_order_coherence(self, times: Reals) -> Reals:
        exponent = self._noise.correlation(self._field.real_part(2))
        return (exponent.start + exponent.changes(times)).real[:, None]


def _poles(solution: ModelSolution) -> Complexes:
    noise = solution.steady.fluctuations
    return noise.poles if len(noise.poles) else np.full(1, -noise.rate, complex)


def measure_density(
    solution: object, at: ArrayLike | None, of: "str | sp.Expr | None", digits: int | None = None
) -> Measurement:
    """The arguments are those of `measure`. Anything but a model's solution is refused."""
    if not isinstance(solution, ModelSolution):
        raise InputError("density is that of a formula in a model's variables, so it needs a model")
    if of is None:
        raise InputError('density needs a formula, as in --of "abs(E)^2"')
    scale = solution.laser.scale
    frequency = (
        scale.frequency(sampling.frequencies(_poles(solution)))
        if at is None
        else checked_points(at, "at")
    )
    density = solution.steady.density(of, scale.angular(frequency))
    if not density.any():
        warn(f"no noise source reaches {of} to first order")
    if np.isinf(density).any():
        warn(f"the density of {of} is infinite at zero frequency")
    result = Measurement(
        solution.laser,
        "density",
        f"Spectral density of {of}, two-sided.",
        {"frequency": frozen(frequency), "density": frozen(density)},
        {"frequency": scale.frequency_unit, "density": "per Hz" if scale.physical else ""},
    )
    if digits is None:
        return result
    from symnoise.noise.precise.model import precise_model_density

    typed = np.ravel(np.asarray(frequency if at is None else at, dtype=object))
    decimals = precise_model_density(solution.steady, of, list(map(str, typed)), digits)
    return replace(result, decimals={"density": decimals})
