"""Intensity and frequency noise, coherence, beat notes and the whole optical spectrum."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from symnoise._generated import measured
from symnoise._support.arrays import Complexes, Reals, frozen
from symnoise._support.blas import on_one_thread
from symnoise._support.errors import InputError, PhysicsError
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.reader import Source
from symnoise.noise.arguments import checked_points
from symnoise.noise.measured import sampling
from symnoise.noise.measured.result import Measurement
from symnoise.noise.mode_spectrum import noise_spectrum
from symnoise.noise.solution import Solution, solve_for_noise
from symnoise.noise.spectrum.dynamics import dynamics_of
from symnoise.noise.spectrum.exponent import exponent_of
from symnoise.noise.spectrum.fold import fold
from symnoise.noise.spectrum.grid import default_grid
from symnoise.noise.spectrum.poles import stable_poles
from symnoise.noise.spectrum.propagator import Propagator

_Columns = dict[str, tuple[np.ndarray, str]]  # values and unit
_DescribedColumns = tuple[str, _Columns]
_POINTS_AT_ONCE = 4096


@on_one_thread
def measure(laser: Source | Solution, quantity: str, at: ArrayLike | None = None) -> Measurement:
    """Compute what a laboratory measures, for every mode.

    Parameters
    ----------
    laser : str, path, mapping, Laser, Oscillator or Solution
        Anything that `solve` takes.
    quantity : {"rin", "frequency-noise", "g1", "g2", "beat", "optical"}
        Relative intensity noise, frequency noise, first- or second-order coherence, the widths
        of the beat notes, or the optical spectrum of all modes.
    at : array_like, optional
        Frequencies, or delays for g1 and g2: in Hz and s where the laser has physical units.
        By default they resolve every feature.

    Returns
    -------
    Measurement

    Examples
    --------
    >>> import math
    >>> noise = symnoise.measure("diode", "frequency-noise", [0])
    >>> round(math.pi * noise["mode_0"][0])  # the linewidth, in Hz
    2000000
    """
    if quantity not in QUANTITIES:
        raise InputError(f"there is no quantity {quantity!r}: choose from {', '.join(QUANTITIES)}")
    points = None if at is None else checked_points(at, "at")
    if points is not None and points.min() < 0:
        raise InputError(f"{quantity} takes no negative frequency or delay, such as {points.min()}")
    solution, oscillator = solve_for_noise(laser)
    description, computed = QUANTITIES[quantity](solution, fold(oscillator), points)
    columns = {name: frozen(values, values.dtype) for name, (values, _) in computed.items()}
    units = {name: unit for name, (_, unit) in computed.items()}
    return Measurement(solution.laser, quantity, description, columns, units)


def _mode_powers(solution: Solution) -> Reals:
    """Each mode's output intensity; where there is no output to know, its squared amplitude."""
    state = solution.steady_state
    if state is not None and state.output_intensity.all():
        return state.output_intensity
    return solution.require_oscillator().a0 ** 2


def _frequencies(solution: Solution, oscillator: Oscillator, at: Reals | None) -> Reals:
    scale = solution.laser.scale
    return scale.frequency(sampling.frequencies(stable_poles(oscillator))) if at is None else at


def _evaluate_in_chunks(function: Callable[[Reals], np.ndarray], points: Reals) -> np.ndarray:
    parts = np.array_split(points, 1 + len(points) // _POINTS_AT_ONCE)
    return np.concatenate([function(part) for part in parts])


def _intensity_noise(
    solution: Solution, oscillator: Oscillator, at: Reals | None
) -> _DescribedColumns:
    scale, frequency = solution.laser.scale, _frequencies(solution, oscillator, at)
    arguments = (
        oscillator.a0,
        oscillator.R,
        oscillator.gamma,
        oscillator.c,
        _mode_powers(solution),
    )
    densities = _evaluate_in_chunks(
        lambda omega: np.column_stack(measured.intensity_noise(*arguments, omega)),
        scale.angular(frequency),
    )
    names = [f"mode_{mode}" for mode in range(oscillator.modes)]
    if oscillator.modes > 1:
        names += ["total", "total_if_independent"]
    if not (densities > 0).all():
        raise PhysicsError("a mode has no intensity noise, which cannot be given in dB")
    decibels = 10 * np.log10(scale.time(densities))
    unit = "dB/Hz" if scale.physical else "dB/(cycle/time)"
    columns = {name: (decibels[:, index], unit) for index, name in enumerate(names)}
    description = "Relative intensity noise, one-sided. Shot noise is not included."
    return description, {"frequency": (frequency, scale.frequency_unit), **columns}


def _frequency_noise(
    solution: Solution, oscillator: Oscillator, at: Reals | None
) -> _DescribedColumns:
    scale, frequency = solution.laser.scale, _frequencies(solution, oscillator, at)
    arguments = (oscillator.a0, oscillator.R, oscillator.gamma, oscillator.c)
    density = _evaluate_in_chunks(
        lambda omega: measured.frequency_noise(*arguments, omega), scale.angular(frequency)
    )
    unit = "Hz^2/Hz" if scale.physical else "cycle/time"
    columns = {f"mode_{m}": (values / scale.time(1.0), unit) for m, values in enumerate(density.T)}
    description = "Frequency noise, one-sided."
    return description, {"frequency": (frequency, scale.frequency_unit), **columns}


def _propagate_change(
    jacobian: Reals, readout: Complexes, seed: Complexes, times: Reals
) -> Complexes:
    """`readout (exp(jacobian t) - 1) seed`."""
    propagator = Propagator(jacobian)
    return _evaluate_in_chunks(lambda part: propagator.changes(readout, part) @ seed, times)


def _delays(
    solution: Solution, poles: Complexes, at: Reals | None, longest: float
) -> tuple[Reals, _Columns]:
    """The delays in normalized units, and as the first column."""
    scale = solution.laser.scale
    delay = scale.time(sampling.delays(poles, longest)) if at is None else at
    return delay / scale.time(1.0), {"delay": (delay, "s" if scale.physical else "time units")}


def _first_order_coherence(
    solution: Solution, oscillator: Oscillator, at: Reals | None
) -> _DescribedColumns:
    exponents = [exponent_of(oscillator, mode) for mode in range(oscillator.modes)]
    if not all(each.drift for each in exponents):
        raise PhysicsError("a mode has no noise, so its coherence never decays")
    longest = max(-7 / each.drift for each in exponents)
    times, columns = _delays(solution, stable_poles(oscillator), at, longest)
    for mode, each in enumerate(exponents):
        log = each.drift * times + _propagate_change(
            each.dynamics.jacobian, each.readout, each.seed, times
        )
        columns[f"modulus_{mode}"] = (np.exp(log.real), "")
        columns[f"phase_{mode}"] = (log.imag, "rad")
    return "First-order coherence g1 of each mode, without its optical carrier.", columns


def _second_order_coherence(
    solution: Solution, oscillator: Oscillator, at: Reals | None
) -> _DescribedColumns:
    poles, dynamics = stable_poles(oscillator), dynamics_of(oscillator)
    times, columns = _delays(solution, poles, at, -7 / poles.real.max())
    readout, seed = measured.intensity_correlation_exponent(dynamics.u_rows, dynamics.covariance)
    for mode, (row, column) in enumerate(zip(readout, seed.T, strict=True)):
        log = row @ column + _propagate_change(dynamics.jacobian, row, column, times).real
        if log.max() > np.log(np.finfo(float).max):
            raise PhysicsError(f"g2 of mode {mode} overflows: its noise is far too strong")
        columns[f"g2_{mode}"] = (np.exp(log), "")
        columns[f"g2_minus_1_{mode}"] = (np.expm1(log), "")
    return "Second-order coherence g2 of each mode.", columns


def _beat_notes(solution: Solution, oscillator: Oscillator, at: Reals | None) -> _DescribedColumns:
    if at is not None:
        raise InputError("beat lists every pair of modes, and takes no frequencies")
    if oscillator.modes < 2:
        raise PhysicsError("a beat note needs two lasing modes, and this laser has one")
    scale, state = solution.laser.scale, solution.steady_state
    lower, upper = np.triu_indices(oscillator.modes, 1)
    widths = measured.beat_widths(oscillator.a0, oscillator.R, oscillator.c)[lower, upper]
    columns: _Columns = {"first_mode": (lower, ""), "second_mode": (upper, "")}
    if state is not None:
        spacing = state.omega[upper] - state.omega[lower]
        columns["frequency"] = (scale.frequency(spacing), scale.frequency_unit)
    columns["width"] = (scale.frequency(widths), scale.frequency_unit)
    independent = solution.linewidth[lower] + solution.linewidth[upper]
    columns["width_if_independent"] = (independent, scale.frequency_unit)
    return "Beat notes: full widths at half maximum.", columns


def _optical_spectrum(
    solution: Solution, oscillator: Oscillator, at: Reals | None
) -> _DescribedColumns:
    scale, state = solution.laser.scale, solution.steady_state
    if state is None:
        raise InputError(
            "the optical spectrum needs the lasing frequencies, which only a cavity has; "
            "`symnoise spectrum` gives each mode's own"
        )
    lines = scale.frequency(state.omega)
    if at is None:
        offsets = [scale.frequency(each) for each in _offsets_from_lines(oscillator, state.omega)]
        nearest = np.repeat(np.arange(len(lines)), list(map(len, offsets)))
        detuning = np.concatenate(offsets)
    else:
        nearest = np.abs(at[:, None] - lines).argmin(axis=1)
        detuning = at - lines[nearest]
    watts = scale.power(state.output_intensity)
    weights = _mode_powers(solution) / _mode_powers(solution).sum() if watts is None else watts
    # A line can be narrower than the spacing of doubles at its frequency, so offsets are kept.
    density = sum(
        weight * noise_spectrum(solution, lines[nearest] - line + detuning, mode=mode).spectrum
        for mode, (line, weight) in enumerate(zip(lines, weights, strict=True))
    )
    unit = "W/Hz" if watts is not None else "1/Hz" if scale.physical else "area 2 pi"
    return "Optical spectrum of all modes, over positive frequencies.", {
        "frequency": (lines[nearest] + detuning, scale.frequency_unit),
        "spectrum": (np.asarray(density), unit),
        "nearest_mode": (nearest, ""),
        "detuning": (detuning, scale.frequency_unit),
    }


def _offsets_from_lines(oscillator: Oscillator, omega: Reals) -> list[Reals]:
    """Each line's own grid, cut or continued to halfway to its neighbours."""
    halves, offsets = np.diff(omega) / 2, []
    for mode in range(len(omega)):
        grid = default_grid(oscillator, mode)
        if len(halves):
            reach = halves[[max(mode - 1, 0), min(mode, len(halves) - 1)]]
            beyond = np.geomspace(grid[-1], max(grid[-1], reach.max()), 100)
            grid = np.unique([*-beyond, *grid, *beyond])
            grid = grid[(-reach[0] < grid) & (grid < reach[1])]
        offsets.append(grid)
    return offsets


QUANTITIES = {
    "rin": _intensity_noise,
    "frequency-noise": _frequency_noise,
    "g1": _first_order_coherence,
    "g2": _second_order_coherence,
    "beat": _beat_notes,
    "optical": _optical_spectrum,
}
