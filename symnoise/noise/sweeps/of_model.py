"""A model followed as one of its parameters changes."""

import contextlib
import difflib
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import msgspec
import numpy as np

from symnoise._support.arrays import Reals, frozen
from symnoise._support.checkpoint import FORMAT, Checkpoint
from symnoise._support.errors import InputError, PhysicsError
from symnoise._support.figure import new_figure
from symnoise._support.files import PathLike
from symnoise._support.progress import progress_bar
from symnoise._support.result import Columns, Record, Result
from symnoise._support.tables import Table
from symnoise.laser.description import Laser
from symnoise.laser.wording import quoted
from symnoise.noise.model.solution import model_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from symnoise.noise.model.following import Point

_MARK = b"symnoise model sweep "
_RATES = ("omega", "linewidth", "relaxation_frequency", "relaxation_decay", "growth")
_COLUMNS_SHOWN = 3


@dataclass(frozen=True, eq=False)
class ModelSweep(Result):
    """A model's steady state at each value of a parameter. What a point lacks is NaN.

    Rates are angular. Where the parameters have units, the linewidth and the relaxation
    oscillation are in Hz.

    Attributes
    ----------
    laser : Laser
    parameter, unit : str
    values : ndarray
    stable : ndarray of bool
    omega, linewidth : ndarray
    relaxation_frequency, relaxation_decay : ndarray
        Of the least damped relaxation oscillation.
    growth : ndarray
        The largest real part of a pole.
    steady_state : dict of ndarray
        Each real variable, and `abs(E)^2` for each complex one.
    bifurcations : tuple of float
        The values at which the state that was followed gains or loses its stability.
    notes : tuple of tuple of str
        The warnings at each value, or why it failed.
    """

    laser: Laser
    parameter: str
    unit: str
    values: Reals
    stable: np.ndarray
    omega: Reals
    linewidth: Reals
    relaxation_frequency: Reals
    relaxation_decay: Reals
    growth: Reals
    steady_state: dict[str, Reals]
    bifurcations: tuple[float, ...]
    notes: tuple[tuple[str, ...], ...]

    @property
    def heading(self) -> str:
        return f"{self.parameter} ({self.unit})" if self.unit else self.parameter

    @property
    def failed(self) -> np.ndarray:
        """Where no steady state was found."""
        return np.asarray(np.isnan(next(iter(self.steady_state.values()))))

    def _rate_heading(self, name: str) -> str:
        if not self.laser.scale.physical:
            return name
        return f"{name} ({'1/s' if name in ('omega', 'growth') else 'Hz'})"

    def as_columns(self) -> Columns:
        columns = {"stable": self.stable} | {
            self._rate_heading(x): getattr(self, x) for x in _RATES
        }
        states = {f"{x} (steady)" if x in columns else x: y for x, y in self.steady_state.items()}
        first = f"{self.heading} (swept)" if self.heading in columns else self.heading
        return {first: self.values, **columns, **states}

    def as_dict(self) -> Record:
        return super().as_dict() | {"frequency_unit": self.laser.scale.frequency_unit}

    def tables(self) -> list[Table]:
        columns = list(self.as_columns().items())[: 2 + len(_RATES) + _COLUMNS_SHOWN]
        shown = {name: np.asarray(x) for name, x in columns if not np.isnan(np.asarray(x)).all()}
        rows = [
            [("yes" if x else "no") if isinstance(x, bool) else None if x != x else x for x in row]
            for row in zip(*(x.tolist() for x in shown.values()), strict=True)
        ]
        tables = [Table(f"Sweep of {self.parameter}", list(shown), rows)]
        if self.bifurcations:
            caption = "Where the state that was followed gains or loses its stability"
            tables.append(Table(caption, [self.heading], [[x] for x in self.bifurcations]))
        return tables

    def _draw(self) -> "Figure":
        curves = dict(list(self.steady_state.items())[:_COLUMNS_SHOWN])
        curves |= {self._rate_heading(x): getattr(self, x) for x in _RATES[1:]}
        curves = {name: curve for name, curve in curves.items() if np.isfinite(curve).any()}
        rows = math.ceil(len(curves) / 2)
        figure = new_figure(10, 2.3 * rows + 0.8, f"{self.laser.name}: sweep of {self.parameter}")
        for place, (name, curve) in enumerate(curves.items(), 1):
            axes = figure.add_subplot(rows, 2, place)
            axes.plot(self.values, np.where(self.stable, curve, np.nan), ".-", label="stable")
            if not self.stable.all():
                unstable = np.where(self.stable, np.nan, curve)
                axes.plot(self.values, unstable, "x:", color="#d55e00", label="unstable")
            for value in self.bifurcations:
                axes.axvline(value, color="grey", linewidth=0.8)
            if name.startswith("linewidth") and np.nanmax(curve) > 20 * np.nanmin(curve) > 0:
                axes.set_yscale("log")
            if self.values.max() > 200 * self.values.min() > 0:
                axes.set_xscale("log")
            axes.set_xlabel(self.heading, parse_math=False)
            axes.set_ylabel(name.replace("relaxation_", "relaxation "), parse_math=False)
            axes.grid(alpha=0.25)
        if not self.stable.all():
            figure.axes[0].legend()
        return figure


def _bare_name(name: str) -> str:
    return str(name).removeprefix("model.").removeprefix("parameters.")


def parameter_value(laser: Laser, name: str) -> float:
    """In the unit that the file gives it."""
    model, name = model_of(laser), _bare_name(name)
    values = {symbol.name: value for symbol, value in model.equations.parameters.items()}
    if name in values:
        return float(values[name] / model.unit_of(name)[1])
    close = difflib.get_close_matches(str(name)[:200], values, 3, 0.3) or list(values)[:12]
    problem = "is a formula of others" if name in model.equations.definitions else "is no parameter"
    raise InputError(
        f"{quoted(name)} {problem} of the model, so it cannot be swept. Try {', '.join(close)}"
    )


def sweep_model(
    laser: Laser, name: str, values: Reals, checkpoint: PathLike | None, progress: bool
) -> ModelSweep:
    """Each point starts from the last and takes milliseconds, so one core does them all."""
    from symnoise.noise.model.following import follow

    name = _bare_name(name)
    parameter_value(laser, name)
    request = repr((FORMAT, laser.document, name, values.tolist()))
    journal = None if checkpoint is None else Checkpoint(checkpoint, ".sweep", request)
    points = _load_points(journal) if journal else []
    with progress_bar(len(values), "sweep", shown=progress, done=len(points)) as bar:
        for point in follow(model_of(laser), name, values[len(points) :].tolist(), points[-1:]):
            if journal:
                if not journal.path.exists():
                    journal.write(_MARK + journal.key.encode())
                journal.write(b"\n" + msgspec.json.encode((len(points), point)), append=True)
            points.append(point)
            bar.update()
    if journal:
        journal.clean_up()
    return _build(laser, name, values, points)


def _load_points(journal: Checkpoint) -> list["Point"]:
    from symnoise.noise.model.following import Point

    if (content := journal.read()) is None:
        return []
    header, *lines = content.splitlines() or [b""]
    journal.require_key(header.removeprefix(_MARK).decode(errors="replace"), "something else")
    points: list[Point] = []
    for line in lines:
        with contextlib.suppress(msgspec.DecodeError):
            index, point = msgspec.json.decode(line, type=tuple[int, Point])
            if index == len(points):
                points.append(point)
    return points


def _build(laser: Laser, name: str, values: Reals, points: list["Point"]) -> ModelSweep:
    solved = next((point for point in points if point.variables), None)
    if solved is None:
        raise PhysicsError(f"every point of the sweep failed; the first: {points[0].notes[0]}")
    rates = [np.array([getattr(point, rate) for point in points], float) for rate in _RATES]
    rates[1:4] = map(laser.scale.frequency, rates[1:4])
    omega, linewidth, frequency, decay, growth = map(frozen, rates)
    return ModelSweep(
        laser,
        name,
        model_of(laser).unit_of(name)[0],
        frozen(values),
        frozen([point.stable for point in points], bool),
        omega,
        linewidth,
        frequency,
        decay,
        growth,
        {x: frozen([point.variables.get(x, np.nan) for point in points]) for x in solved.variables},
        tuple(point.bifurcation for point in points if point.bifurcation is not None),
        tuple(point.notes for point in points),
    )
