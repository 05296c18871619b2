"""Intensity and frequency noise, coherence, beat notes and the whole optical spectrum."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from symnoise._support.arrays import Reals, frozen
from symnoise._support.blas import on_one_thread
from symnoise._support.errors import InputError, PhysicsError
from symnoise.laser.reader import Source
from symnoise.noise.arguments import checked_points
from symnoise.noise.maxwell.noise import MaxwellNoise
from symnoise.noise.measured import sampling
from symnoise.noise.measured.of_model import ModelNoise, measure_density
from symnoise.noise.measured.oscillator import OscillatorNoise
from symnoise.noise.measured.result import Measurement
from symnoise.noise.mode_spectrum import noise_spectrum
from symnoise.noise.model.solution import ModelSolution
from symnoise.noise.solution import Solution, solve_for_maxwell, solve_for_noise, solve_if_model
from symnoise.noise.spectrum.models import require_model
from symnoise.noise.spectrum.validity import modes_with_g2

if TYPE_CHECKING:
    import sympy as sp

_Columns = dict[str, tuple[np.ndarray, str]]  # values and unit
_DescribedColumns = tuple[str, _Columns]
_Noise = OscillatorNoise | MaxwellNoise | ModelNoise
_Solved = Solution | ModelSolution


@on_one_thread
def measure(
    laser: Source | _Solved,
    quantity: str,
    at: ArrayLike | None = None,
    *,
    model: str = "exact",
    of: "str | sp.Expr | None" = None,
    digits: int | None = None,
) -> Measurement:
    """Compute what a laboratory measures, for every mode.

    Parameters
    ----------
    laser : str, path, mapping, Laser, Oscillator, Model or Solution
        Anything that `solve` takes.
    quantity : {"rin", "frequency-noise", "g1", "g2", "beat", "optical", "density"}
        Relative intensity noise, frequency noise, first- or second-order coherence, the widths
        of the beat notes, the optical spectrum of all modes, or the two-sided density of `of`.
    at : array_like, optional
        Frequencies, or delays for g1 and g2: in Hz and s where the laser has physical units.
        By default they resolve every feature.
    model : {"exact", "maxwell"}, default "exact"
        The linearized oscillator equations or, for a cavity, the Maxwell-Bloch equations.
    of : str or SymPy expression, optional
        For "density": a real formula of a model's variables, definitions and sources.
    digits : int, optional
        For "density": also give `decimals`, with this many correct digits.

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
    if quantity not in (known := (*QUANTITIES, "density")):
        raise InputError(f"there is no quantity {quantity!r}: choose from {', '.join(known)}")
    if of is not None and quantity != "density":
        raise InputError(f"a formula goes with the quantity density, not with {quantity}")
    if digits is not None and quantity != "density":
        raise InputError(f"digits go with the quantity density, not with {quantity}")
    require_model(model, ("exact", "maxwell"))
    points = None if at is None else checked_points(at, "at")
    if quantity == "density":
        require_model(model, ("exact",))
        return measure_density(solve_if_model(laser), at, of, digits)
    if points is not None and points.min() < 0:
        raise InputError(f"{quantity} takes no negative frequency or delay, such as {points.min()}")
    noise: _Noise
    solution: _Solved
    if isinstance(laser := solve_if_model(laser), ModelSolution):
        require_model(model, ("exact",))
        solution, noise = laser, ModelNoise(laser, quantity)
    elif model == "maxwell":
        solution, noise = solve_for_maxwell(laser)
    else:
        solution, oscillator = solve_for_noise(laser)
        noise = OscillatorNoise(oscillator, solution.laser.scale.angular(solution.linewidth))
    description, computed = QUANTITIES[quantity](solution, noise, points)
    if model == "maxwell":
        description += " By the Maxwell-Bloch equations."
    columns = {name: frozen(values, values.dtype) for name, (values, _) in computed.items()}
    units = {name: unit for name, (_, unit) in computed.items()}
    return Measurement(solution.laser, quantity, description, columns, units, model)


def _mode_powers(solution: _Solved) -> Reals:
    """Each mode's output intensity; where there is no output to know, its squared amplitude."""
    if isinstance(solution, ModelSolution):
        return np.ones(1)
    state = solution.steady_state
    if state is not None and state.output_intensity.all():
        return state.output_intensity
    return (state or solution.require_oscillator()).a0 ** 2


def _frequencies(solution: _Solved, noise: _Noise, at: Reals | None) -> Reals:
    if at is not None:
        return at
    grid = sampling.frequencies(noise.poles)
    return solution.laser.scale.frequency(grid[grid <= noise.reach])


def _intensity_noise(solution: _Solved, noise: _Noise, at: Reals | None) -> _DescribedColumns:
    scale, frequency = solution.laser.scale, _frequencies(solution, noise, at)
    densities = noise.intensity_noise(_mode_powers(solution), scale.angular(frequency))
    names = [f"mode_{mode}" for mode in range(noise.modes)]
    if noise.modes > 1:
        names += ["total", "total_if_independent"]
    if not (densities > 0).all():
        raise PhysicsError("a mode has no intensity noise, which cannot be given in dB")
    decibels = 10 * np.log10(scale.time(densities))
    unit = "dB/Hz" if scale.physical else "dB/(cycle/time)"
    columns = {name: (decibels[:, index], unit) for index, name in enumerate(names)}
    description = "Relative intensity noise, one-sided. Shot noise is not included."
    return description, {"frequency": (frequency, scale.frequency_unit), **columns}


def _frequency_noise(solution: _Solved, noise: _Noise, at: Reals | None) -> _DescribedColumns:
    scale, frequency = solution.laser.scale, _frequencies(solution, noise, at)
    density = noise.frequency_noise(scale.angular(frequency))
    unit = "Hz^2/Hz" if scale.physical else "cycle/time"
    columns = {f"mode_{m}": (values / scale.time(1.0), unit) for m, values in enumerate(density.T)}
    description = "Frequency noise, one-sided."
    return description, {"frequency": (frequency, scale.frequency_unit), **columns}


def _delays(
    solution: _Solved, noise: _Noise, at: Reals | None, longest: float
) -> tuple[Reals, _Columns]:
    """The delays in normalized units, and as the first column."""
    scale = solution.laser.scale
    delay = scale.time(sampling.delays(noise.poles, longest)) if at is None else at
    return delay / scale.time(1.0), {"delay": (delay, "s" if scale.physical else "time units")}


def _first_order_coherence(solution: _Solved, noise: _Noise, at: Reals | None) -> _DescribedColumns:
    if not noise.linewidth.all() and not isinstance(noise, ModelNoise):  # which may be locked
        raise PhysicsError("a mode has no noise, so its coherence never decays")
    decay = noise.linewidth.min() / 2 or -noise.poles.real.max()
    times, columns = _delays(solution, noise, at, 7 / decay)
    for mode, log in enumerate(noise.log_first_order_coherence(times).T):
        columns[f"modulus_{mode}"] = (np.exp(log.real), "")
        columns[f"phase_{mode}"] = (log.imag, "rad")
    return "First-order coherence g1 of each mode, without its optical carrier.", columns


def _second_order_coherence(
    solution: _Solved, noise: _Noise, at: Reals | None
) -> _DescribedColumns:
    times, columns = _delays(solution, noise, at, -7 / noise.poles.real.max())
    logs = noise.log_second_order_coherence(np.append(0.0, times))
    meaningful = modes_with_g2(logs[0])
    for mode in range(noise.modes):
        log = logs[1:, mode] if mode in meaningful else np.full(len(times), np.nan)
        columns[f"g2_{mode}"] = (np.exp(log), "")
        columns[f"g2_minus_1_{mode}"] = (np.expm1(log), "")
    return "Second-order coherence g2 of each mode.", columns


def _beat_notes(solution: _Solved, noise: _Noise, at: Reals | None) -> _DescribedColumns:
    assert isinstance(solution, Solution) and not isinstance(noise, ModelNoise)
    if at is not None:
        raise InputError("beat lists every pair of modes, and takes no frequencies")
    if noise.modes < 2:
        raise PhysicsError("a beat note needs two lasing modes, and this laser has one")
    scale, state = solution.laser.scale, solution.steady_state
    lower, upper = np.triu_indices(noise.modes, 1)
    widths = noise.beat_widths()[lower, upper]
    columns: _Columns = {"first_mode": (lower, ""), "second_mode": (upper, "")}
    if state is not None:
        spacing = state.omega[upper] - state.omega[lower]
        columns["frequency"] = (scale.frequency(spacing), scale.frequency_unit)
    columns["width"] = (scale.frequency(widths), scale.frequency_unit)
    independent = scale.frequency(noise.linewidth[lower] + noise.linewidth[upper])
    columns["width_if_independent"] = (independent, scale.frequency_unit)
    return "Beat notes: full widths at half maximum.", columns


def _optical_spectrum(solution: _Solved, noise: _Noise, at: Reals | None) -> _DescribedColumns:
    assert isinstance(solution, Solution) and not isinstance(noise, ModelNoise)
    scale, state = solution.laser.scale, solution.steady_state
    if state is None:
        raise InputError(
            "the optical spectrum needs the lasing frequencies, which only a cavity has; "
            "`symnoise spectrum` gives each mode's own"
        )
    lines = scale.frequency(state.omega)
    if at is None:
        offsets = [scale.frequency(each) for each in _offsets_from_lines(noise, state.omega)]
        nearest = np.repeat(np.arange(len(lines)), list(map(len, offsets)))
        detuning = np.concatenate(offsets)
    else:
        nearest = np.abs(at[:, None] - lines).argmin(axis=1)
        detuning = at - lines[nearest]
    watts = scale.power(state.output_intensity)
    weights = _mode_powers(solution) / _mode_powers(solution).sum() if watts is None else watts
    # A line can be narrower than the spacing of doubles at its frequency, so offsets are kept.
    density = np.zeros(len(detuning))
    for mode, (line, weight) in enumerate(zip(lines, weights, strict=True)):
        if isinstance(noise, OscillatorNoise):
            offsets_here = lines[nearest] - line + detuning
            density += weight * noise_spectrum(solution, offsets_here, mode=mode).spectrum
        elif (own := nearest == mode).any():  # a sideband is then the whole field at its frequency
            density[own] = weight * scale.time(noise.spectrum(scale.angular(detuning[own]), mode))
    unit = "W/Hz" if watts is not None else "1/Hz" if scale.physical else "area 2 pi"
    return "Optical spectrum of all modes, over positive frequencies.", {
        "frequency": (lines[nearest] + detuning, scale.frequency_unit),
        "spectrum": (density, unit),
        "nearest_mode": (nearest, ""),
        "detuning": (detuning, scale.frequency_unit),
    }


def _offsets_from_lines(noise: OscillatorNoise | MaxwellNoise, omega: Reals) -> list[Reals]:
    """Each line's own grid, cut or continued to halfway to its neighbours."""
    halves, offsets = np.diff(omega) / 2, []
    for mode in range(len(omega)):
        grid = noise.detunings(mode)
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
