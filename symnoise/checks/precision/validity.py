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
from symnoise._support.files import PathLike
from symnoise._support.progress import progress_bar
from symnoise.checks.precision.regions import REGIONS, Regions
from symnoise.laser.limits import require_within
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.mode_spectrum import checked_points
from symnoise.noise.spectrum.models import evaluate, single_mode_arguments

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CLOSED_FORMS = ("corrected", "printed")
MOST_POINTS = 200
# Below this an error may be rounding, so that its slope means nothing.
_RESOLVED = 1e-11


@dataclass(frozen=True)
class Parameter:
    default: float
    span: tuple[float, float]  # of a map's axis, by default
    limits: tuple[float, float]
    logarithmic: bool = True


PARAMETERS = {
    "damping": Parameter(0.03, (1e-3, 1), (1e-4, 1e2)),
    "noise": Parameter(1e-6, (1e-8, 1), (1e-30, 1e2)),
    "alpha": Parameter(3, (0, 10), (-1e2, 1e2), logarithmic=False),
    "spread": Parameter(3, (1, 1e3), (1, 1e6)),
}


@dataclass(frozen=True, eq=False)
class ValidityMap:
    """The largest relative error of each closed form, against the exact spectrum.

    `errors[model][region]` is indexed [y, x], and is NaN where there is no such region.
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

    def plot(self, path: PathLike | None = None) -> "Figure":
        """A panel for each model and region, with contours at 1% and 10%."""
        from symnoise._support.figure import save_figure
        from symnoise.checks.precision.plot import plot_validity

        figure = plot_validity(self)
        if path is not None:
            save_figure(figure, path)
        return figure

    def _repr_html_(self) -> str:
        from symnoise._support.tables import html_tables
        from symnoise.checks.precision.report import validity_tables

        return html_tables(self.title, validity_tables(self))


@on_one_thread
def validity_map(
    x: str = "damping",
    y: str = "noise",
    *,
    points: int = 17,
    progress: bool = False,
    **values: ArrayLike,
) -> ValidityMap:
    """The closed forms' errors over any two of "damping", "noise", "alpha" and "spread".

    A keyword of that name fixes a parameter that is no axis, as in `alpha=5`. For an axis it gives
    the two ends, as in `noise=(1e-6, 0.1)`.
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
        name: _checked(name, values.get(name, parameter.default), 1).item()
        for name, parameter in PARAMETERS.items()
        if name not in (x, y)
    }
    cells = []
    with progress_bar(points**2, "lasers", shown=progress) as bar:
        for height, place in itertools.product(up, across):
            cells.append(_errors_or_gap(fixed | {x: place, y: height}))
            bar.update()
    table = np.reshape(cells, (points, points, len(CLOSED_FORMS), len(REGIONS)))
    if gaps := int(np.isnan(table[..., 0, -1]).sum()):
        warn(f"the exact spectrum did not converge at {gaps} points, which are left blank")
    errors = {
        model: {region: frozen(table[..., m, r]) for r, region in enumerate(REGIONS)}
        for m, model in enumerate(CLOSED_FORMS)
    }
    return ValidityMap(x, y, across, up, fixed, errors, _orders(fixed))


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


def _errors_or_gap(values: Mapping[str, float]) -> Reals:
    """As [model, region]."""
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


def _orders(fixed: Mapping[str, float]) -> dict[str, dict[str, dict[str, float | None]]]:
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
    """Of log error against the log of one parameter, as that falls by a factor of four."""
    before, after = (_errors_or_gap(start | {name: start[name] / n}) for n in (1, 4))
    return np.asarray(np.log(before / np.where(after > _RESOLVED, after, np.nan)) / math.log(4))


def _axis(name: str, ends: ArrayLike, points: int) -> Reals:
    low, high = _checked(name, ends, 2)
    if not low < high:
        raise InputError(f"the range of {name} must rise, but runs from {low:g} to {high:g}")
    return frozen(
        (np.geomspace if PARAMETERS[name].logarithmic else np.linspace)(low, high, points)
    )


def _checked(name: str, values: ArrayLike, count: int) -> Reals:
    given = checked_points(values, name)
    if len(given) != count:
        need = (
            "is an axis, so it needs two ends"
            if count == 2
            else "is no axis, so it takes one value"
        )
        raise InputError(f"{name} {need}")
    low, high = PARAMETERS[name].limits
    for value in given:
        if not low <= value <= high:
            raise InputError(f"{name} must be between {low:g} and {high:g}, not {value:g}")
    return given
