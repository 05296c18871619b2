"""What a laboratory measures, for a model: any formula's density, and the field's quantities."""

import math
from typing import TYPE_CHECKING

import numpy as np

from symnoise._support.arrays import Complexes, Reals, frozen
from symnoise._support.errors import InputError, PhysicsError, warn
from symnoise.noise.measured import sampling
from symnoise.noise.measured.result import Measurement
from symnoise.noise.model.solution import ModelSolution

if TYPE_CHECKING:
    import sympy as sp

_Columns = dict[str, tuple[np.ndarray, str]]  # values and unit
_SIDES = 2
_INSTEAD = {
    "beat": "a model has one field. The phase of a beat note is the formula in `measure MODEL "
    'density --of "arg(E_1) - arg(E_2)"`, whose density tends to the width over frequency^2',
    "optical": "a model has no optical frequency; `symnoise spectrum` gives its field's spectrum",
}


def measure_model(
    solution: ModelSolution, quantity: str, at: Reals | None, of: "str | sp.Expr | None"
) -> Measurement:
    """The arguments are those of `measure`."""
    if quantity in _INSTEAD:
        raise InputError(_INSTEAD[quantity])
    if quantity != "density":
        description, computed = _OF_THE_FIELD[quantity](solution, at)
    elif of is None:
        raise InputError('density needs a formula, as in --of "abs(E)^2"')
    else:
        description, computed = _density(solution, at, of)
    columns = {name: frozen(values) for name, (values, _) in computed.items()}
    units = {name: unit for name, (_, unit) in computed.items()}
    return Measurement(solution.laser, quantity, description, columns, units)


def _poles(solution: ModelSolution) -> Complexes:
    noise = solution.steady.fluctuations
    return noise.poles if len(noise.poles) else np.full(1, -noise.rate, complex)


def _frequencies(solution: ModelSolution, at: Reals | None) -> tuple[Reals, _Columns]:
    """Angular, and as the first column."""
    scale = solution.laser.scale
    frequency = scale.frequency(sampling.frequencies(_poles(solution))) if at is None else at
    return scale.angular(frequency), {"frequency": (frequency, scale.frequency_unit)}


def _density(
    solution: ModelSolution, at: Reals | None, of: "str | sp.Expr"
) -> tuple[str, _Columns]:
    omega, columns = _frequencies(solution, at)
    density = solution.steady.density(of, omega)
    if not density.any():
        warn(f"no noise source reaches {of} to first order")
    if np.isinf(density).any():
        warn(f"the density of {of} is infinite at zero frequency: it diffuses")
    columns["density"] = (density, "per Hz" if solution.laser.scale.physical else "")
    return f"Spectral density of {of}, two-sided.", columns


def _intensity_noise(solution: ModelSolution, at: Reals | None) -> tuple[str, _Columns]:
    steady, (omega, columns) = solution.steady, _frequencies(solution, at)
    density = _SIDES * steady.fluctuations.density(steady.field.real_part(2), omega)
    if not (density > 0).all():
        raise PhysicsError("the field has no intensity noise, which cannot be given in dB")
    unit = "dB/Hz" if solution.laser.scale.physical else "dB/(cycle/time)"
    columns["mode_0"] = (10 * np.log10(density), unit)
    return "Relative intensity noise of the field, one-sided.", columns


def _frequency_noise(solution: ModelSolution, at: Reals | None) -> tuple[str, _Columns]:
    steady, (omega, columns) = solution.steady, _frequencies(solution, at)
    density = steady.fluctuations.rate_density(steady.field.real_part(-1j), omega)
    unit = "Hz^2/Hz" if solution.laser.scale.physical else "cycle/time"
    columns["mode_0"] = (_SIDES * density / (2 * math.pi) ** 2, unit)
    return "Frequency noise of the field, one-sided.", columns


def _delays(solution: ModelSolution, at: Reals | None, drift: float) -> tuple[Reals, _Columns]:
    poles = _poles(solution)
    times = sampling.delays(poles, -7 / (drift or poles.real.max())) if at is None else at
    return times, {"delay": (times, "s" if solution.laser.scale.physical else "time units")}


def _first_order_coherence(solution: ModelSolution, at: Reals | None) -> tuple[str, _Columns]:
    exponent = solution.steady.fluctuations.correlation(solution.steady.field)
    times, columns = _delays(solution, at, exponent.drift)
    log = exponent.drift * times + exponent.changes(times)
    columns |= {"modulus_0": (np.exp(log.real), ""), "phase_0": (log.imag, "rad")}
    return "First-order coherence g1 of the field, without its carrier.", columns


def _second_order_coherence(solution: ModelSolution, at: Reals | None) -> tuple[str, _Columns]:
    exponent = solution.steady.fluctuations.correlation(solution.steady.field.real_part(2))
    times, columns = _delays(solution, at, 0.0)
    log = (exponent.start + exponent.changes(times)).real
    if log.max() > np.log(np.finfo(float).max):
        raise PhysicsError("g2 overflows: the noise is far too strong")
    columns |= {"g2_0": (np.exp(log), ""), "g2_minus_1_0": (np.expm1(log), "")}
    return "Second-order coherence g2 of the field.", columns


_OF_THE_FIELD = {
    "rin": _intensity_noise,
    "frequency-noise": _frequency_noise,
    "g1": _first_order_coherence,
    "g2": _second_order_coherence,
}
