"""The result of a sweep, as arrays, columns and tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from symnoise._support.arrays import Reals, frozen
from symnoise._support.result import Record, Result
from symnoise._support.tables import Table
from symnoise.laser.description import Laser
from symnoise.noise.sweeps.following import Flip
from symnoise.noise.sweeps.parameter import Parameter, find_parameter
from symnoise.noise.sweeps.plot import Panel, draw_panels
from symnoise.noise.sweeps.points import Point
from symnoise.noise.sweeps.stability import StabilityChange

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Switch:
    """An interacting threshold.

    Attributes
    ----------
    mode : int
    value : float
        Of the swept parameter, in the sweep's unit. It is solved for, not read off the grid.
    on : bool
        Whether the mode comes on, or goes off, in the direction of the sweep.
    """

    mode: int
    value: float
    on: bool


def _no_columns() -> Reals:
    return frozen(np.empty((0, 0)))


@dataclass(frozen=True, eq=False)
class Sweep(Result):
    """A laser at each value of one of its numbers, as `sweep` found it.

    A mode keeps its column throughout, and what is undefined is NaN. Linewidths and relaxation
    rates are angular, or in Hz where the file gave physical units.

    Attributes
    ----------
    laser : Laser
    parameter, unit : str
        The path of the swept number, and its unit in the file.
    values, first_threshold : ndarray [value]
        The threshold is a normalized pump.
    switches : tuple of Switch
    omega, linewidth : ndarray [value, mode]
        `omega` is always angular: with physical units, in rad/s.
    output_intensity, output_power : ndarray [value, mode]
        0 while a mode is dark. The power is in W, where the file fixes that scale.
    alpha : ndarray [value, mode, 3]
        alpha_1 to alpha_3 of the mode's own c_mu_mu.
    relaxation_frequency, relaxation_decay : ndarray [value, oscillation]
        The fastest first: a new mode adds a slow one, so the columns stay smooth.
    notes, failed : tuple
        Each point's warnings or error, and whether it has no answer.
    stable : tuple of bool or None
        By the Maxwell-Bloch equations; None where that check cannot be made.
    stability_changes : tuple of StabilityChange
    maxwell_linewidth, maxwell_frequency, maxwell_decay : ndarray
        As `linewidth` and the relaxation's two, by the Maxwell-Bloch equations. A negative decay
        is growth.
    """

    laser: Laser
    parameter: str
    unit: str
    values: Reals
    switches: tuple[Switch, ...]
    first_threshold: Reals
    omega: Reals
    output_intensity: Reals
    output_power: Reals
    linewidth: Reals
    alpha: Reals
    relaxation_frequency: Reals
    relaxation_decay: Reals
    notes: tuple[tuple[str, ...], ...]
    failed: tuple[bool, ...]
    stable: tuple[bool | None, ...] = ()
    stability_changes: tuple[StabilityChange, ...] = ()
    maxwell_linewidth: Reals = field(default_factory=_no_columns)
    maxwell_frequency: Reals = field(default_factory=_no_columns)
    maxwell_decay: Reals = field(default_factory=_no_columns)

    @property
    def heading(self) -> str:
        """The parameter with its unit."""
        return f"{self.parameter} ({self.unit})" if self.unit else self.parameter

    def laser_at(self, value: float) -> Laser:
        """The laser at one value, to be given to `solve` or `noise_spectrum`."""
        return find_parameter(self.laser, self.parameter).laser_at(value)

    def as_dict(self) -> Record:
        return super().as_dict() | {"frequency_unit": self.laser.scale.frequency_unit}

    def columns(self) -> dict[str, Sequence[float | str | None]]:
        """One row for each value. None stands for NaN, and wholly empty columns are left out."""
        scale = self.laser.scale
        hertz, seconds = "_hz" if scale.physical else "", scale.seconds or 1
        by_mode = {
            "omega": self.omega,
            "wavelength_nm": scale.wavelength(self.omega * seconds),
            "output_intensity": self.output_intensity,
            "output_power_w": self.output_power,
            f"linewidth{hertz}": self.linewidth,
            **{f"alpha_{n + 1}": self.alpha[..., n] for n in range(3)},
        }
        by_pole = {f"frequency{hertz}": self.relaxation_frequency}
        by_pole[f"decay{hertz}"] = self.relaxation_decay
        numbers = {
            self.heading: self.values,
            "first_threshold": self.first_threshold,
            **_split_columns("mode", by_mode),
            **_split_columns("relaxation", by_pole),
        }
        by_pole = {f"frequency{hertz}": self.maxwell_frequency, f"decay{hertz}": self.maxwell_decay}
        checked = {
            "maxwell_stable": np.array(self.stable, float),
            **_split_columns("maxwell_mode", {f"linewidth{hertz}": self.maxwell_linewidth}),
            **_split_columns("maxwell_relaxation", by_pole),
        }
        numbers |= checked
        defined = {
            name: _nan_to_none(row) for name, row in numbers.items() if np.isfinite(row).any()
        }
        notes = ["; ".join(notes) for notes in self.notes]
        return {**defined, "failed": [int(failed) for failed in self.failed], "notes": notes}

    as_columns = columns

    def tables(self) -> list[Table]:
        unit = " (Hz)" if self.laser.scale.physical else ""
        in_watts = np.isfinite(self.output_power).any()
        output = (
            ("power {} (W)", self.output_power)
            if in_watts
            else ("output {}", self.output_intensity)
        )
        shown = {self.heading: self.values}
        if np.ptp(self.first_threshold) > 0 or not self.omega.size:
            shown["first threshold"] = self.first_threshold
        for heading, array in (output, ("linewidth {}" + unit, self.linewidth)):
            shown |= {
                heading.format(m): row for m, row in enumerate(array.T) if np.isfinite(row).any()
            }
        rows = list(zip(*map(_nan_to_none, shown.values()), strict=True))
        tables = [Table("Output and linewidth, by mode", list(shown), rows)]
        if False in self.stable:
            verdicts = [{True: "stable", False: "UNSTABLE", None: None}[x] for x in self.stable]
            marked = [(*row, verdict) for row, verdict in zip(rows, verdicts, strict=True)]
            tables = [Table(tables[0].caption, [*shown, "Maxwell-Bloch"], marked)]
        if self.stability_changes:
            rows = [("lost" if x.lost else "regained", x.value) for x in self.stability_changes]
            caption = "Stability, by the Maxwell-Bloch equations"
            tables.append(Table(caption, ["it is", self.heading], rows))
        if self.switches:
            rows = [(s.mode, "on" if s.on else "off", s.value) for s in self.switches]
            tables.append(Table("Interacting thresholds", ["mode", "turns", self.heading], rows))
        return tables

    def _draw(self) -> "Figure":
        scale = self.laser.scale
        unit = f" ({scale.frequency_unit})"
        wavelength = scale.wavelength(self.omega * (scale.seconds or 1))
        output = Panel("output power (W)", self.output_power, zero_at_thresholds=True)
        if not np.isfinite(self.output_power).any():
            output = Panel("output intensity", self.output_intensity, zero_at_thresholds=True)
        panels = [
            output,
            Panel(r"$\omega$", self.omega)
            if wavelength is None
            else Panel("wavelength (nm)", wavelength),
            Panel("linewidth" + unit, self.linewidth, "log", maxwell=self.maxwell_linewidth),
            Panel(r"$\alpha_1$ (line), $\alpha_2$ (dashes), $\alpha_3$ (dots)", self.alpha),
            Panel(
                "relaxation frequency" + unit,
                self.relaxation_frequency,
                by_mode=False,
                maxwell=self.maxwell_frequency,
            ),
            Panel(
                "relaxation half width" + unit,
                self.relaxation_decay,
                by_mode=False,
                maxwell=self.maxwell_decay,
            ),
        ]
        panels = [panel for panel in panels if np.isfinite(panel.curves).any()]
        panels = panels or [Panel("first threshold", self.first_threshold[:, None])]
        thresholds = [(switch.mode, switch.value) for switch in self.switches]
        return draw_panels(
            self.laser.name, self.heading, self.values, thresholds, panels, self._unstable_spans()
        )

    def _unstable_spans(self) -> list[tuple[float, float]]:
        verdicts = zip(self.values.tolist(), self.stable, strict=False)
        judged = [(value, stable) for value, stable in verdicts if stable is not None]
        edges = [change.value for change in self.stability_changes]
        if judged and not judged[0][1]:
            edges.insert(0, judged[0][0])
        if judged and not judged[-1][1]:
            edges.append(judged[-1][0])
        return list(zip(edges[0::2], edges[1::2], strict=True))


def _nan_to_none(column: Reals) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in column.tolist()]


def _split_columns(prefix: str, arrays: Mapping[str, Reals | None]) -> dict[str, Reals]:
    return {
        f"{prefix}_{index}_{name}": column
        for name, array in arrays.items()
        if array is not None
        for index, column in enumerate(array.T)
    }


def _pole_array(rows: Sequence[Sequence[tuple[float, float]]]) -> Reals:
    """[value, oscillation, frequency or decay]"""
    array = np.full((len(rows), max(map(len, rows)), 2), math.nan)
    for row, poles in zip(array, rows, strict=True):
        row[: len(poles)] = np.reshape(poles, (-1, 2))
    return array


def build_sweep(
    parameter: Parameter,
    values: Reals,
    points: Sequence[Point],
    flips: Sequence[Flip],
    changes: tuple[StabilityChange, ...],
) -> Sweep:
    labels = [mode.label for point in points for mode in point.modes] + [f.label for f in flips]
    count = max(labels, default=-1) + 1
    names = ("omega", "output_intensity", "output_power", "linewidth", "maxwell_linewidth")
    arrays = {name: np.full((len(points), count), math.nan) for name in names}
    alpha = np.full((len(points), count, 3), math.nan)
    relaxation = _pole_array([point.relaxation for point in points])
    maxwell = _pole_array([point.maxwell_relaxation for point in points])
    for row, point in enumerate(points):
        for mode in point.modes:
            alpha[row, mode.label, : len(mode.alpha)] = mode.alpha
            for name, array in arrays.items():
                array[row, mode.label] = getattr(mode, name)
    known = np.array([not p.failed and bool(p.modes or not p.notes) for p in points])
    for output in (arrays["output_intensity"], arrays["output_power"]):
        if np.isfinite(output).any():
            output[known[:, None] & np.isnan(output)] = 0
    return Sweep(
        laser=parameter.laser,
        parameter=parameter.name,
        unit=parameter.unit,
        values=frozen(values),
        switches=tuple(Switch(flip.label, flip.value, flip.on) for flip in flips),
        first_threshold=frozen(np.array([point.first_threshold for point in points], float)),
        **{name: frozen(array) for name, array in arrays.items()},
        alpha=frozen(alpha),
        relaxation_frequency=frozen(relaxation[..., 0]),
        relaxation_decay=frozen(relaxation[..., 1]),
        notes=tuple(point.notes for point in points),
        failed=tuple(point.failed for point in points),
        stable=tuple(point.stable for point in points),
        stability_changes=changes,
        maxwell_frequency=frozen(maxwell[..., 0]),
        maxwell_decay=frozen(maxwell[..., 1]),
    )
