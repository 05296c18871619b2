"""How wrong each model is for one laser, and what each approximation costs alone."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from mpmath import mp

from symnoise._support.arrays import Reals
from symnoise._support.blas import on_one_thread
from symnoise._support.errors import PhysicsError
from symnoise.checks.precision.approximations import Approximations, Undefined
from symnoise.checks.precision.colour import coloured_over_white, relative_strength
from symnoise.checks.precision.regions import Errors, Regions
from symnoise.laser.cavity import Cavity
from symnoise.laser.description import Laser
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.reader import Source
from symnoise.noise.precise.confirm import confirmed
from symnoise.noise.precise.spectrum import spectrum_at
from symnoise.noise.precise.support import fold_limit, supported_digits
from symnoise.noise.solution import Solution, solve_for_noise
from symnoise.noise.spectrum import validity
from symnoise.noise.spectrum.models import MODELS, evaluate
from symnoise.noise.spectrum.poles import relaxation_poles, stable_poles

_DIGITS = 16


@dataclass(frozen=True)
class SidebandNoise:
    """The paper's R_plus and R_minus over R_0: R at the blue and at the red sideband."""

    frequency: float
    blue: float
    red: float


@dataclass(frozen=True, eq=False)
class ErrorBudget:
    """Relative errors of one mode's spectrum, against the high-precision exact one."""

    laser: Laser
    mode: int
    parameters: dict[str, float]  # the small parameters
    models: dict[str, Errors]
    rounding: dict[str, float | None]  # each model in doubles, against itself in mpmath
    approximations: dict[str, Errors]  # each made alone, with all else exact
    sideband_noise: tuple[SidebandNoise, ...]  # empty unless the laser is a cavity
    supported_digits: int | None  # None where the coefficients themselves were typed

    def _repr_html_(self) -> str:
        from symnoise._support.tables import html_tables
        from symnoise.checks.precision.report import budget_tables

        return html_tables(self.laser.name, budget_tables(self))


@on_one_thread
def error_budget(laser: Source | Solution, *, mode: int = 0) -> ErrorBudget:
    """A laser's small parameters, each model's error, and the cost of each approximation."""
    solution, oscillator = solve_for_noise(laser)
    oscillator.require_mode(mode)
    regions = Regions(oscillator, mode)
    reference = _precise(solution, regions.detuning, mode, "exact")
    models: dict[str, Errors] = {}
    rounding: dict[str, float | None] = {}
    for model in MODELS:
        try:
            doubles = evaluate(oscillator, regions.detuning, mode, model)
            own = (
                reference if model == "exact" else _precise(solution, regions.detuning, mode, model)
            )
        except PhysicsError as error:
            models[model], rounding[model] = Errors(undefined=str(error)), None
            continue
        models[model] = regions.largest(_relative_error(doubles, reference))
        rounding[model] = regions.largest(_relative_error(doubles, own)).overall
    return ErrorBudget(
        solution.laser,
        int(mode),
        _small_parameters(solution, oscillator, mode),
        models,
        rounding,
        _costs(solution, regions, mode, reference),
        _sideband_noise(solution, oscillator, mode),
        supported_digits(solution),
    )


def _precise(solution: Solution, detuning: Reals, mode: int, model: str) -> np.ndarray:
    points = np.array([mp.mpf(point, prec=53) for point in detuning.tolist()])
    oscillator, limit = solution.require_oscillator(), fold_limit(solution)

    def compute(working: int) -> Any:
        return spectrum_at(oscillator, points, mode, model, working, limit)

    return np.array(confirmed(compute, _DIGITS, f"the {model} spectrum"))


def _relative_error(values: Reals, reference: np.ndarray) -> Reals:
    with mp.workdps(2 * _DIGITS):
        return np.asarray(values / reference - 1, float)


def _small_parameters(solution: Solution, oscillator: Oscillator, mode: int) -> dict[str, float]:
    rates = oscillator.gamma[oscillator.c.any(axis=(1, 2))]
    parameters = {
        "damping": validity.damping_ratio(oscillator),
        "noise": validity.noise_parameter(oscillator, mode),
        "spread": float(rates.max() / rates.min()),
        "intensity_fluctuation": float(validity.intensity_fluctuation(oscillator)[mode]),
    }
    parameters["second_sideband"] = parameters["noise"] / parameters["damping"] ** 2
    if isinstance(cavity := solution.laser.system, Cavity):
        fastest = np.abs(stable_poles(oscillator)).max()
        parameters["gain_bandwidth"] = float(fastest / cavity.gain.gamma_perp)
    return parameters


def _costs(
    solution: Solution, regions: Regions, mode: int, reference: np.ndarray
) -> dict[str, Errors]:
    alone = Approximations(solution.require_oscillator(), regions.detuning, mode)
    spectra: tuple[Callable[[], Reals], ...] = (
        alone.two_pole,
        alone.unweighted_rate,
        alone.dropped_poles,
        alone.resolved_sidebands,
        alone.weak_noise,
    )
    costs = {}
    for spectrum in spectra:
        try:
            costs[spectrum.__name__] = regions.largest(_relative_error(spectrum(), reference))
        except Undefined as reason:
            costs[spectrum.__name__] = Errors(undefined=str(reason))
    return costs | {"white_noise": _white_noise_cost(solution, regions, mode)}


def _white_noise_cost(solution: Solution, regions: Regions, mode: int) -> Errors:
    cavity, state = solution.laser.system, solution.steady_state
    if not isinstance(cavity, Cavity) or state is None:
        return Errors(undefined="oscillator coefficients give R only at the lasing frequency")
    off_line = regions.detuning != 0
    points = regions.detuning[off_line]
    blue = relative_strength(cavity, state, points)  # the detunings are symmetric about zero
    ratio = np.ones(len(off_line))
    ratio[off_line] = coloured_over_white(
        solution.require_oscillator(), points, mode, blue, blue[::-1]
    )
    return regions.largest(1 / ratio - 1)


def _sideband_noise(
    solution: Solution, oscillator: Oscillator, mode: int
) -> tuple[SidebandNoise, ...]:
    cavity, state = solution.laser.system, solution.steady_state
    if not isinstance(cavity, Cavity) or state is None:
        return ()
    return tuple(
        SidebandNoise(
            solution.laser.scale.frequency(frequency),
            *relative_strength(cavity, state, np.array([frequency, -frequency]))[:, mode].tolist(),
        )
        for frequency in relaxation_poles(stable_poles(oscillator)).imag.tolist()
    )
