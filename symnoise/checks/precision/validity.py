"""Where the closed forms hold: their errors over a family of single-mode lasers."""

import itertools
import math
import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from symnoise._generated import noise
from symnoise._support.arrays import Reals, frozen
from symnoise._support.blas import on_one_thread
from symnoise._support.errors import InputError, PhysicsError, warn
from symnoise._support.progress import progress_bar
from symnoise._support.result import Columns, Record, Result
from symnoise._support.tables import Table
from symnoise.checks.precision.plot import MapAxis, plot_validity
from symnoise.checks.precision.regions import REGIONS, Regions, format_error
from symnoise.laser.limits import require_within
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.arguments import checked_points
from symnoise.noise.spectrum.models import evaluate, single_mode_arguments

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CLOSED_FORMS = ("corrected", "printed")
MOST_POINTS = 200
# Below this an error may be rounding, so that its slope means nothing.
_ROUNDING_FLOOR = 1e-11


@dataclass(frozen=True)
class Parameter:
    label: str
    default: float
    span: tuple[float, float]  # of a map's axis, by default
    limits: tuple[float, float]
    logarithmic: bool = True


PARAMETERS = {
    "damping": Parameter(r"damping, $\Gamma/\Omega$", 0.03, (1e-3, 1), (1e-4, 1e2)),
    "noise": Parameter(r"noise, $\Gamma_0(1+\alpha^2)/4\Gamma$", 1e-6, (1e-8, 1), (1e-30, 1e2)),
    "alpha": Parameter(r"alpha, $\alpha_2$", 3, (0, 10), (-1e2, 1e2), logarithmic=False),
    "spread": Parameter(
        r"spread, $\gamma_\mathrm{max}/\gamma_\mathrm{min}$", 3, (1, 1e3), (1, 1e6)
    ),
}


@dataclass(frozen=True, eq=False)
class ValidityMap(Result):
    """The largest relative error of each closed form, against the exact spectrum.

    `plot` draws a panel for each model and region, with contours at 1% and 10%.

    Attributes
    ----------
    x_name, y_name : str
        The parameters on the axes, whose values are `x` and `y`.
    fixed : dict of float
        The values of the other two parameters.
    errors : dict of dict of ndarray
        `errors[model][region]` is indexed [y, x], and is NaN where there is no such region.
    orders : dict
        `orders[model][parameter][region]` is the power with which the error falls as "damping" or
        "noise" shrinks, while the other is negligible; None if there is no error to measure.
    """

    x_name: str
    y_name: str
    x: Reals
    y: Reals
    fixed: dict[str, float]
    errors: dict[str, dict[str, Reals]]
    orders: dict[str, dict[str, dict[str, float | None]]]

    @property
    def title(self) -> str:
        fixed = " and ".join(f"{name} = {value:g}" for name, value in self.fixed.items())
        return f"Error of the closed forms at {fixed}"

    def tables(self) -> list[Table]:
        stride = 1 + (len(self.x) - 1) // 9
        corner = f"{self.y_name} \\ {self.x_name}"
        tables = [
            Table(
                f"Largest relative error of the {model} model",
                (corner, *(f"{x:.2g}" for x in self.x[::stride])),
                [
                    (f"{y:.2g}", *map(format_error, row[::stride]))
                    for y, row in zip(self.y[::stride], regions["overall"][::stride], strict=True)
                ],
            )
            for model, regions in self.errors.items()
        ]
        rows = [
            (
                model,
                name,
                *("-" if x is None else f"{round(x, 2) + 0:.2f}" for x in orders.values()),
            )
            for model, parameters in self.orders.items()
            for name, orders in parameters.items()
        ]
        caption = "Measured order of the error (0: it does not fall; -: it is down to rounding)"
        return [*tables, Table(caption, ("model", "in", *self.errors["corrected"]), rows)]

    def as_dict(self) -> Record:
        return {
            "x": {"name": self.x_name, "values": self.x},
            "y": {"name": self.y_name, "values": self.y},
            "fixed": self.fixed,
            "errors": self.errors,
            "orders": self.orders,
        }

    def as_columns(self) -> Columns:
        count = len(self.x) * len(self.y)
        return {
            self.x_name: self.x.tolist() * len(self.y),
            self.y_name: self.y.repeat(len(self.x)).tolist(),
            **{name: [value] * count for name, value in self.fixed.items()},
            **{
                f"{model}_{region}": [None if math.isnan(x) else x for x in errors.ravel().tolist()]
                for model, regions in self.errors.items()
                for region, errors in regions.items()
            },
        }

    def _draw(self) -> "Figure":
        x, y = (
            MapAxis(PARAMETERS[name].label, values, PARAMETERS[name].logarithmic)
            for name, values in ((self.x_name, self.x), (self.y_name, self.y))
        )
        return plot_validity(self.title, x, y, self.errors)


@on_one_thread
def validity_map(
    x: str = "damping",
    y: str = "noise",
    *,
    points: int = 17,
    progress: bool = False,
    **values: ArrayLike,
) -> ValidityMap:
    """Map the closed forms' errors over two parameters of a single-mode laser.

    Parameters
    ----------
    x, y : {"damping", "noise", "alpha", "spread"}
        The axes: Gamma / Omega, Gamma_0 (1 + alpha^2) / (4 Gamma), the sidebands' alpha factor, or
        the largest gamma over the smallest. All are dimensionless.
    points : int, default 17
        The number of points on each axis, from 2 to 200.
    progress : bool, default False
        Whether to show a progress bar.
    **values : float or (float, float)
        The value of a parameter that is no axis, as in `alpha=5`, or the two ends of an axis, as
        in `noise=(1e-6, 0.1)`.

    Returns
    -------
    ValidityMap

    Examples
    --------
    >>> result = symnoise.validity_map(damping=(0.01, 0.1), noise=(1e-8, 1e-6), points=2)
    >>> round(result.orders["corrected"]["damping"]["sidebands"], 2)
    2.0
    """
    for name in (x, y, *values):
        require_parameter(name)
    if x == y:
        raise InputError(f"the two axes must differ, but both are {x}")
    if not isinstance(points, numbers.Integral) or points < 2:
        raise InputError(f"points must be a whole number, 2 or more, not {points!r}")
    require_within(points, MOST_POINTS, "the map has {} points to an axis")
    across, up = (_axis(name, values.get(name, PARAMETERS[name].span), points) for name in (x, y))
    fixed = {
        name: _read_values(name, values.get(name, parameter.default), 1).item()
        for name, parameter in PARAMETERS.items()
        if name not in (x, y)
    }
    cells = []
    with progress_bar(points**2, "lasers", shown=progress) as bar:
        for height, place in itertools.product(up, across):
            cells.append(_errors_or_nan(fixed | {x: place, y: height}))
            bar.update()
    table = np.reshape(cells, (points, points, len(CLOSED_FORMS), len(REGIONS)))
    if gaps := int(np.isnan(table[..., 0, -1]).sum()):
        warn(f"the exact spectrum did not converge at {gaps} points, which are left blank")
    errors = {
        model: {region: frozen(table[..., m, r]) for r, region in enumerate(REGIONS)}
        for m, model in enumerate(CLOSED_FORMS)
    }
    return ValidityMap(x, y, across, up, fixed, errors, _measure_orders(fixed))


def require_parameter(name: str) -> None:
    if name not in PARAMETERS:
        raise InputError(f"there is no parameter {name!r}: choose from {', '.join(PARAMETERS)}")


def family_member(damping: float, noise_size: float, alpha: float, spread: float) -> Oscillator:
    """Two sites of equal Re c and Omega = 1; the slower site has three times the other's alpha."""
    shape = Oscillator(
        np.ones(1), np.ones(1), np.array([1, spread]), np.array([[[1 + 3j]], [[1 + 1j]]])
    )
    Gamma_0, Omega, Gamma, _, _, alpha_2, _ = noise.single_mode_coefficients(
        *single_mode_arguments(shape)
    )
    rate = damping / Gamma
    c = (shape.c.real + 1j * shape.c.imag * alpha / alpha_2) / (Omega**2 * rate)
    strength = 4 * damping * noise_size / (1 + alpha**2) / Gamma_0
    return Oscillator(shape.a0, shape.R * strength, shape.gamma * rate, c)


def _errors_or_nan(values: Mapping[str, float]) -> Reals:
    """The errors as [model, region]; NaN if the exact spectrum does not converge."""
    oscillator = family_member(*(values[name] for name in PARAMETERS))
    regions = Regions(oscillator, 0)
    try:
        exact = evaluate(oscillator, regions.detuning, 0, "exact")
    except PhysicsError:
        return np.full((len(CLOSED_FORMS), len(REGIONS)), np.nan)
    errors = [
        regions.largest(evaluate(oscillator, regions.detuning, 0, model) / exact - 1)
        for model in CLOSED_FORMS
    ]
    return np.array([[getattr(each, region) for region in REGIONS] for each in errors], float)


def _measure_orders(fixed: Mapping[str, float]) -> dict[str, dict[str, dict[str, float | None]]]:
    base = {name: fixed.get(name, each.default) for name, each in PARAMETERS.items()}
    in_damping = _slopes(base | {"damping": 1e-3, "noise": 1e-20}, "damping")
    # The error of the peaks is about noise + damping^2, but that at 2 Omega is noise / damping^2.
    peaks = _slopes(base | {"damping": 1e-4, "noise": 1e-3 / base["spread"] ** 0.5}, "noise")
    wings = _slopes(base | {"damping": 1e-3, "noise": 1e-8}, "noise")
    slopes = {"damping": in_damping, "noise": np.hstack([peaks[:, :2], wings[:, 2:]])}
    return {
        model: {
            name: {
                region: None if math.isnan(slope) else slope
                for region, slope in zip(REGIONS, table[row].tolist(), strict=True)
            }
            for name, table in slopes.items()
        }
        for row, model in enumerate(CLOSED_FORMS)
    }


def _slopes(start: dict[str, float], name: str) -> Reals:
    """The slope of log error against the log of one parameter, as that falls fourfold."""
    before, after = (_errors_or_nan(start | {name: start[name] / n}) for n in (1, 4))
    return np.asarray(
        np.log(before / np.where(after > _ROUNDING_FLOOR, after, np.nan)) / math.log(4)
    )


def _axis(name: str, ends: ArrayLike, points: int) -> Reals:
    low, high = _read_values(name, ends, 2)
    if not low < high:
        raise InputError(f"the range of {name} must rise, but runs from {low:g} to {high:g}")
    return frozen(
        (np.geomspace if PARAMETERS[name].logarithmic else np.linspace)(low, high, points)
    )


def _read_values(name: str, values: ArrayLike, count: int) -> Reals:
    given = checked_points(values, name)
    if len(given) != count:
        if count == 2:
            raise InputError(f"{name} is an axis, so it needs two ends")
        raise InputError(f"{name} is no axis, so it takes one value")
    low, high = PARAMETERS[name].limits
    for value in given:
        if not low <= value <= high:
            raise InputError(f"{name} must be between {low:g} and {high:g}, not {value:g}")
    return given
