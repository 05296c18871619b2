"""The error of a user's formula over one or two parameters of their own model."""

import collections
import itertools
import math
import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp
from mpmath import mp

from symnoise._support.arrays import Reals, frozen
from symnoise._support.blas import on_one_thread
from symnoise._support.errors import InputError, PhysicsError, warn
from symnoise._support.progress import progress_bar
from symnoise._support.result import Columns, Record, Result
from symnoise._support.tables import Table
from symnoise.checks.checking.model_formula import ModelFormula, Settings, natural_rates
from symnoise.checks.precision.plot import MapAxis, plot_formula_map
from symnoise.laser.limits import require_within
from symnoise.laser.reader import Source
from symnoise.noise.model.steady import SteadyModel
from symnoise.noise.model.system import WORKING_DIGITS
from symnoise.symbolic.ball.evaluation import enclose, narrow
from symnoise.symbolic.ball.numbers import to_number
from symnoise.symbolic.evaluation import CannotEvaluate
from symnoise.symbolic.parsing.printing import plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_POINTS = 200
_LEVELS = (0.01, 0.1)


@dataclass(frozen=True, eq=False)
class FormulaMap(Result):
    """A formula's relative error against a model. `plot` draws it, with 1% and 10% marked.

    Attributes
    ----------
    quantity, formula, model : str
        What was mapped.
    axes : dict of ndarray
        The values of x, and of y if there is one, by name. `units` gives their units.
    fixed : dict of float
        The parameters that were set.
    approximation, reference, relative_error : ndarray
        The formula, the model's value and |approximation / reference - 1|, indexed [x] or [y, x].
        They are NaN where the model has no such stable state. Rates are angular, and in SI if the
        model has units. Of a complex value they hold the modulus, but the error counts its phase.
    """

    quantity: str
    formula: str
    model: str
    axes: dict[str, Reals]
    units: dict[str, str]
    fixed: dict[str, float]
    approximation: Reals
    reference: Reals
    relative_error: Reals

    @property
    def title(self) -> str:
        return f"{self.quantity} = {self.formula}, against {self.model}"

    def tables(self) -> list[Table]:
        (x_name, x), *other = self.axes.items()
        error = self.relative_error
        if other:
            (y_name, y), stride = other[0], 1 + (len(x) - 1) // 9
            headings = (f"{y_name} \\ {x_name}", *(f"{value:.3g}" for value in x[::stride]))
            rows = [
                (f"{value:.3g}", *(_cell(each, 2) for each in row[::stride]))
                for value, row in zip(y[::stride], error[::stride], strict=True)
            ]
        else:
            headings, stride = (x_name, "formula", "model", "relative error"), 1 + len(x) // 21
            columns = zip(x, self.approximation, self.reference, error, strict=True)
            rows = [tuple(map(_cell, row, (4, 7, 7, 2))) for row in columns][::stride]
        count = int((~np.isnan(error)).sum())
        shares = " and ".join(f"within {x:.0%} at {(error <= x).sum()}" for x in _LEVELS)
        largest = f"The largest error is {np.nanmax(error):.3g}."
        summary = f"{largest} The formula is {shares} of {count} points."
        return [Table("Relative error", headings, rows), Table(summary)]

    def as_dict(self) -> Record:
        record: Record = {"quantity": self.quantity, "formula": self.formula, "model": self.model}
        for key, (name, values) in zip("xy", self.axes.items(), strict=False):
            record[key] = {"name": name, "unit": self.units[name], "values": values}
        largest = np.nanmax(self.relative_error)
        return record | {"fixed": self.fixed, "max_relative_error": largest} | self._values()

    def as_columns(self) -> Columns:
        grids = dict(zip(self.axes, np.meshgrid(*self.axes.values()), strict=True))
        return {
            name: [None if math.isnan(x) else x for x in values.ravel().tolist()]
            for name, values in (grids | self._values()).items()
        }

    def _values(self) -> dict[str, Reals]:
        return {x: getattr(self, x) for x in ("approximation", "reference", "relative_error")}

    def _draw(self) -> "Figure":
        axes = [
            MapAxis(
                f"{name} ({self.units[name]})" if self.units[name] else name,
                x,
                _is_wide(*x[[0, -1]]),
            )
            for name, x in self.axes.items()
        ]
        return plot_formula_map(self.title, axes, *self._values().values())


@on_one_thread
def formula_map(
    quantity: str,
    formula: str | sp.Expr,
    *,
    laser: Source,
    over: str | sp.Symbol | Sequence[str | sp.Symbol],
    of: str | sp.Expr | None = None,
    values: Settings | None = None,
    pole: int = 0,
    points: int = 17,
    progress: bool = False,
) -> FormulaMap:
    """Map the error of your formula against your model, over one or two of its parameters.

    Parameters
    ----------
    quantity, formula, laser, of, pole
        As for `check` with a model.
    over : str or sequence of str
        One or two parameters. For a density, one may be "omega". If it is neither an axis nor set,
        each point shows the frequency with the largest error.
    values : dict, optional
        The two ends of an axis (by default a decade either side of the model's own value), or the
        value of another parameter, in the units in which the model gives them.
    points : int, default 17
        The number of points on each axis, from 2 to 200.
    progress : bool, default False
        Whether to show a progress bar.

    Returns
    -------
    FormulaMap

    Examples
    --------
    >>> model = symnoise.Model({"x": "-k*x - x + F"}, {"F": 2}, {"k": 0.1})
    >>> found = symnoise.formula_map("variance", "1", laser=model, of="x", over="k", points=3)
    >>> found.relative_error.round(2).tolist()
    [0.01, 0.1, 1.0]
    """
    subject = ModelFormula(laser, quantity, formula, of, pole)
    listed = [over] if isinstance(over, str | sp.Symbol) else over
    names = [subject.read_name(name, with_variable=True) for name in listed]
    if not 1 <= len(set(names)) == len(names) <= 2:
        raise InputError("a map takes one parameter, or two different ones")
    if not isinstance(points, numbers.Integral) or points < 2:
        raise InputError(f"points must be a whole number, 2 or more, not {points!r}")
    require_within(points, MOST_POINTS, "the map has {} points to an axis")
    given = {subject.read_name(x, with_variable=True): value for x, value in (values or {}).items()}
    fixed = {
        x: subject.read_numbers(x, value, 1)[0] for x, value in given.items() if x not in names
    }
    cells = _Cells(subject, fixed)
    axes = {name: cells.axis(name, given.get(name), points) for name in names}
    table = np.full((*[points] * len(names), 3), np.nan)
    with progress_bar(points ** len(names), "states", shown=progress) as bar:
        for place in cells.outwards(axes):
            at = {name: float(axes[name][n]) for name, n in zip(names, place, strict=True)}
            table[place[::-1]] = cells.evaluate(place, at)
            bar.update()
    for reason, count in cells.gaps.items():
        if count == table[..., 0].size:
            raise PhysicsError(f"at every point {reason}")
        warn(f"{count} points are left blank: {reason}")
    if np.isnan(table[..., 2]).all():
        raise PhysicsError("no point has both a stable state and a value of the formula")
    units = {name: subject.model.unit_of(name)[0] for name in names}
    labels = (subject.quantity.name, plain(subject.formula), subject.model.name)
    return FormulaMap(*labels, axes, units, fixed, *map(frozen, np.moveaxis(table, -1, 0)))


class _Cells:
    """Each state continues that of the nearest cell, outwards from the model's own."""

    def __init__(self, subject: ModelFormula, fixed: Mapping[str, float]) -> None:
        self.subject, self.fixed, self.variable = subject, fixed, subject.quantity.variable
        self.gaps: collections.Counter[str] = collections.Counter()
        self._solved: dict[tuple[int, ...], SteadyModel] = {}
        self._by_parameters: dict[tuple[sp.Expr, ...], SteadyModel] = {}
        try:
            self.own: SteadyModel | None = subject.solve(self._parameters({}), None)
        except PhysicsError:
            self.own = None

    def axis(self, name: str, ends: object, points: int) -> Reals:
        if ends is not None:
            low, high = self.subject.read_numbers(name, np.asarray(ends), 2)
        elif name == self.variable and self.own is not None:
            slow, fast = natural_rates(self.own)
            low, high = slow / 10, fast * 10
        elif centre := self._own_value(name):
            low, high = sorted((centre / 10, centre * 10))
        else:
            raise InputError(f"give the range of {name}, as with --set {name}=0:1")
        if not low < high:
            raise InputError(f"the range of {name} must rise, but runs from {low:g} to {high:g}")
        return frozen((np.geomspace if _is_wide(low, high) else np.linspace)(low, high, points))

    def outwards(self, axes: Mapping[str, Reals]) -> list[tuple[int, ...]]:
        centre = [np.abs(x - self._own_value(name)).argmin() for name, x in axes.items()]
        places = itertools.product(*(range(len(x)) for x in axes.values()))
        return sorted(places, key=lambda place: math.dist(place, centre))

    def evaluate(self, place: tuple[int, ...], at: Mapping[str, float]) -> Sequence[float]:
        """The formula, the model's value and the error."""
        try:
            steady = self._solve(place, self._parameters(at))
            frequencies = self._frequencies(steady, {**self.fixed, **at}.get(self.variable))
            with mp.workdps(WORKING_DIGITS):
                true = np.array(self.subject.true_value(steady, frequencies), complex, ndmin=1)
                point = self.subject.point(steady)
        except PhysicsError as error:
            self.gaps[str(error).partition(" (")[0]] += 1
            return [math.nan] * 3
        found = np.array(
            [self._formula_at({**point, self.subject.variable: x}) for x in frequencies]
        )
        with np.errstate(all="ignore"):
            errors = np.where(found == true, 0, np.abs(found / true - 1))
        if np.isnan(errors).all():
            self.gaps["the formula is undefined"] += 1
            return [math.nan] * 3
        worst = np.nanargmax(errors)
        shown = [abs(x) if x.imag else x.real for x in (found[worst], true[worst])]
        return [*shown, errors[worst]]

    def _own_value(self, name: str) -> float:
        return float(self.subject.parameters.get(name, 0) / self.subject.model.unit_of(name)[1])

    def _parameters(self, at: Mapping[str, float]) -> dict[str, sp.Expr]:
        typed = {**self.fixed, **at}.items()
        return {name: self.subject.in_si(name, x) for name, x in typed if name != self.variable}

    def _solve(self, place: tuple[int, ...], parameters: Mapping[str, sp.Expr]) -> SteadyModel:
        key = tuple(parameters.values())
        if key not in self._by_parameters:
            steps = itertools.product((0, -1, 1), repeat=len(place))
            beside = (self._solved.get(tuple(np.add(place, step).tolist())) for step in steps)
            near = next(filter(None, beside), self.own)
            self._by_parameters[key] = self.subject.solve(parameters, near)
        self._solved[place] = self._by_parameters[key]
        return self._solved[place]

    def _frequencies(self, steady: SteadyModel, given: float | None) -> Reals:
        if given is not None or not self.variable:
            return np.array([given or 0.0])
        slow, fast = natural_rates(steady)
        poles = steady.relaxation_poles[:, None]
        peaks = poles.imag + poles.real * np.linspace(-0.9, 0.9, 7)
        return np.concatenate([np.geomspace(slow / 10, fast * 10, 25), peaks.ravel()])

    def _formula_at(self, point: Mapping[sp.Basic | None, object]) -> complex:
        try:
            found = narrow(lambda: enclose(self.subject.formula, point), 53)
            return complex(to_number(found.entries[0]))
        except CannotEvaluate as error:
            raise InputError(f"the formula: {error}") from None
        except (ArithmeticError, ValueError):
            return complex("nan")


def _is_wide(low: float, high: float) -> bool:
    return bool(low > 0 and high >= 20 * low)


def _cell(value: float, digits: int) -> str:
    return "-" if math.isnan(value) else f"{value:.{digits}g}"
