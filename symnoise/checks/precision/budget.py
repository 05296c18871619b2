"""How wrong each model is for one laser, and what each approximation costs alone."""

from collections.abc import Callable
from dataclasses import asdict, dataclass

import numpy as np
from mpmath import mp

from symnoise._support.arrays import Reals
from symnoise._support.blas import on_one_thread
from symnoise._support.errors import PhysicsError
from symnoise._support.result import Columns, Record, Result
from symnoise._support.tables import Table
from symnoise.checks.precision.approximations import Approximations, Undefined
from symnoise.checks.precision.colour import coloured_over_white, relative_strength
from symnoise.checks.precision.regions import REGIONS, Errors, Regions, format_error
from symnoise.laser.cavity import Cavity
from symnoise.laser.description import Laser
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.reader import Source
from symnoise.noise.precise.confirm import confirm_digits
from symnoise.noise.precise.spectrum import spectrum_at
from symnoise.noise.precise.support import fold_limit, rate_heading, supported_digits
from symnoise.noise.solution import Solution, solve_for_maxwell, solve_for_noise
from symnoise.noise.spectrum import validity
from symnoise.noise.spectrum.exact import spectrum_to_first_order
from symnoise.noise.spectrum.exponent import exponent_of
from symnoise.noise.spectrum.models import MODELS, evaluate
from symnoise.noise.spectrum.poles import relaxation_poles, stable_poles

_DIGITS = 16
_PARAMETERS = {
    "damping": "Gamma / Omega",
    "noise": "Gamma_0 (1 + alpha^2) / (4 Gamma)",
    "spread": "largest gamma / smallest gamma",
    "intensity_fluctuation": "rms, relative; must be small for any model to hold",
    "second_sideband": "noise / damping^2; about the most that the peak at 2 Omega adds",
    "gain_bandwidth": "fastest pole / gamma_perp",
}
_APPROXIMATIONS = {
    "two_pole": "two-pole replacement",
    "unweighted_rate": "unweighted decay rate",
    "dropped_poles": "dropped poles",
    "resolved_sidebands": "resolved sidebands",
    "weak_noise": "weak-noise expansion",
    "white_noise": "white noise",
    "oscillator_equations": "the oscillator equations",
}


@dataclass(frozen=True)
class SidebandNoise:
    """The paper's R_plus and R_minus over R_0: R at the blue and at the red sideband."""

    frequency: float
    blue: float
    red: float


@dataclass(frozen=True, eq=False)
class ErrorBudget(Result):
    """Relative errors of one mode's spectrum, against the high-precision exact one.

    Attributes
    ----------
    parameters : dict of float
        The small parameters, such as "damping" and "noise", which are dimensionless.
    models : dict of Errors
        Each model's largest error in the `line`, the `sidebands`, the `wings` and `overall`.
    rounding : dict of float or None
        The error of each model in doubles, against itself in high precision.
    approximations : dict of Errors
        The error of each approximation when it is made alone, with all else exact.
    sideband_noise : tuple of SidebandNoise
        The noise at each relaxation frequency. It is empty unless the laser is a cavity.
    supported_digits : int or None
        How many digits of the coefficients are right; None if they were typed.
    """

    laser: Laser
    mode: int
    parameters: dict[str, float]
    models: dict[str, Errors]
    rounding: dict[str, float | None]
    approximations: dict[str, Errors]
    sideband_noise: tuple[SidebandNoise, ...]
    supported_digits: int | None

    def tables(self) -> list[Table]:
        costs = {_APPROXIMATIONS[name]: errors for name, errors in self.approximations.items()}
        tables = [
            Table(
                f"Small parameters of mode {self.mode}",
                ("parameter", "value", "meaning"),
                [
                    (name.replace("_", " "), float(f"{value:.3g}"), _PARAMETERS[name])
                    for name, value in self.parameters.items()
                ],
            ),
            Table(
                "Largest relative error of each model, against the high-precision exact spectrum",
                ("model", *REGIONS, "rounding alone"),
                [
                    (name, *errors.cells(), format_error(self.rounding[name]))
                    for name, errors in self.models.items()
                ],
            ),
            Table(
                "What each of the paper's approximations costs alone, with all else exact",
                ("approximation", *REGIONS),
                [(name, *errors.cells()) for name, errors in costs.items()],
            ),
        ]
        rows = (self.models | costs).items()
        if notes := [f"No figure for {name}: {x.undefined}." for name, x in rows if x.undefined]:
            tables.append(Table("\n".join(notes)))
        if self.sideband_noise:
            headings = (rate_heading("frequency", self.laser), "R_plus / R_0", "R_minus / R_0")
            strengths = [(each.frequency, each.blue, each.red) for each in self.sideband_noise]
            tables.append(Table("The noise at the blue and red sidebands", headings, strengths))
        if self.supported_digits is not None:
            caption = f"The coefficients behind every model support {self.supported_digits} digits."
            tables.append(Table(caption))
        return tables

    def as_dict(self) -> Record:
        models = {name: errors.as_dict() for name, errors in self.models.items()}
        for name, rounding in self.rounding.items():
            models[name]["rounding_error"] = rounding
        return {
            "laser": self.laser.name,
            "mode": self.mode,
            "frequency_unit": self.laser.scale.frequency_unit,
            "parameters": self.parameters,
            "models": models,
            "approximations": {
                name: errors.as_dict() for name, errors in self.approximations.items()
            },
            "sideband_noise": [asdict(each) for each in self.sideband_noise],
            "supported_digits": self.supported_digits,
        }

    def as_columns(self) -> Columns:
        rows = self.models | self.approximations
        return {
            "name": list(rows),
            "kind": ["model" if name in self.models else "approximation" for name in rows],
            **{region: [getattr(errors, region) for errors in rows.values()] for region in REGIONS},
            "rounding": [self.rounding.get(name) for name in rows],
            "undefined": [errors.undefined for errors in rows.values()],
        }


@on_one_thread
def error_budget(laser: Source | Solution, *, mode: int = 0) -> ErrorBudget:
    """Find a laser's small parameters, each model's error, and the cost of each approximation.

    Parameters
    ----------
    laser : str, path, dict, Laser or Solution
        A built-in laser's name, a laser file, its tables, or a laser already loaded or solved.
    mode : int, default 0
        The lasing mode whose spectrum is examined.

    Returns
    -------
    ErrorBudget

    Examples
    --------
    >>> round(symnoise.error_budget("two_site").models["printed"].sidebands, 2)
    2.54
    """
    solution, oscillator = solve_for_noise(laser)
    oscillator.require_mode(mode)
    regions = Regions(oscillator, mode)
    reference = _confirmed_spectrum(solution, regions.detuning, mode, "exact")
    models: dict[str, Errors] = {}
    rounding: dict[str, float | None] = {}
    for model in MODELS:
        try:
            doubles = evaluate(oscillator, regions.detuning, mode, model)
            own = (
                reference
                if model == "exact"
                else _confirmed_spectrum(solution, regions.detuning, mode, model)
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
        _approximation_costs(solution, regions, mode, reference),
        _sideband_noise(solution, oscillator, mode),
        supported_digits(solution),
    )


def _confirmed_spectrum(solution: Solution, detuning: Reals, mode: int, model: str) -> np.ndarray:
    points = np.array([mp.mpf(point, prec=53) for point in detuning.tolist()])
    oscillator, limit = solution.require_oscillator(), fold_limit(solution)

    def compute(working: int) -> np.ndarray:
        return spectrum_at(oscillator, points, mode, model, working, limit)

    return np.array(confirm_digits(compute, _DIGITS, f"the {model} spectrum"))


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


def _approximation_costs(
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
    costs["white_noise"] = _white_noise_cost(solution, regions, mode)
    return costs | {"oscillator_equations": _oscillator_equations_cost(solution, mode)}


def _oscillator_equations_cost(solution: Solution, mode: int) -> Errors:
    """Against the Maxwell-Bloch equations, with both to first order in the noise."""
    if solution.steady_state is None:
        return Errors(undefined="only a cavity can be checked against the Maxwell-Bloch equations")
    try:
        _, maxwell = solve_for_maxwell(solution)
    except PhysicsError as error:
        return Errors(undefined=str(error))
    oscillator = solution.require_oscillator()
    regions = Regions(oscillator, mode, maxwell.poles.imag[maxwell.poles.imag > 0].tolist())
    near = np.abs(regions.detuning) <= maxwell.reach
    points, errors = regions.detuning[near], np.zeros(len(near))
    modelled = spectrum_to_first_order(exponent_of(oscillator, mode), points)
    errors[near] = modelled / maxwell.spectrum(points, mode, quiet=True) - 1
    return regions.largest(errors)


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
