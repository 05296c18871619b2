"""The result of a sweep, as arrays, columns and tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from symnoise._support.arrays import Reals, frozen
from symnoise._support.files import PathLike
from symnoise._support.tables import Table, html_tables
from symnoise.laser.description import Laser
from symnoise.noise.sweeps.following import Flip
from symnoise.noise.sweeps.parameter import Parameter, find_parameter
from symnoise.noise.sweeps.points import Point

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Switch:
    """An interacting threshold: a mode comes on, or goes off, as the sweep passes this value."""

    mode: int
    value: float
    on: bool


@dataclass(frozen=True, eq=False)
class Sweep:
    """A laser at each of `values`. Arrays are [value] or [value, mode], and NaN where undefined.

    A mode keeps its column throughout. Linewidths and relaxation rates are angular, or in Hz
    where the file gave physical units; `omega` is always angular, and then in rad/s.
    """

    laser: Laser
    parameter: str
    unit: str  # of the values, as in the file
    values: Reals
    switches: tuple[Switch, ...]
    first_threshold: Reals
    omega: Reals
    output_intensity: Reals  # 0 while a mode is dark
    output_power: Reals  # in W, where the file fixes that scale
    linewidth: Reals
    alpha: Reals  # [value, mode, 3]: alpha_1 to alpha_3 of the mode's own c_mu_mu
    # [value, oscillation], the fastest first: a new mode adds a slow one, so columns stay smooth.
    relaxation_frequency: Reals
    relaxation_decay: Reals
    notes: tuple[tuple[str, ...], ...]  # each point's warnings, or the reason why it failed
    failed: tuple[bool, ...]

    @property
    def heading(self) -> str:
        return f"{self.parameter} ({self.unit})" if self.unit else self.parameter

    def laser_at(self, value: float) -> Laser:
        """The laser at one value, to be given to `solve` or `noise_spectrum`."""
        return find_parameter(self.laser, self.parameter).laser_at(value)

    def columns(self) -> dict[str, list[Any]]:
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
            **_spread("mode", by_mode),
            **_spread("relaxation", by_pole),
        }
        defined = {name: plain(row) for name, row in numbers.items() if np.isfinite(row).any()}
        notes = ["; ".join(notes) for notes in self.notes]
        return {**defined, "failed": [int(failed) for failed in self.failed], "notes": notes}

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
        rows = list(zip(*map(plain, shown.values()), strict=True))
        tables = [Table("Output and linewidth, by mode", list(shown), rows)]
        if self.switches:
            rows = [(s.mode, "on" if s.on else "off", s.value) for s in self.switches]
            tables.append(Table("Interacting thresholds", ["mode", "turns", self.heading], rows))
        return tables

    def plot(self, path: PathLike | None = None) -> "Figure":
        from symnoise._support.figure import save_figure
        from symnoise.noise.sweeps.plot import plot_sweep

        figure = plot_sweep(self)
        if path is not None:
            save_figure(figure, path)
        return figure

    def _repr_html_(self) -> str:
        return html_tables(self.laser.name, self.tables())


def plain(array: Reals) -> list[Any]:
    """Nested lists with None for NaN."""
    return list(np.where(np.isfinite(array), array.astype(object), np.array(None)).tolist())


def _spread(prefix: str, arrays: dict[str, Any]) -> dict[str, Reals]:
    return {
        f"{prefix}_{index}_{name}": column
        for name, array in arrays.items()
        if array is not None
        for index, column in enumerate(array.T)
    }


def gathered(
    parameter: Parameter, values: Reals, points: Sequence[Point], flips: Sequence[Flip]
) -> Sweep:
    labels = [mode.label for point in points for mode in point.modes] + [f.label for f in flips]
    count, poles = max(labels, default=-1) + 1, max(len(point.relaxation) for point in points)
    names = ("omega", "output_intensity", "output_power", "linewidth")
    arrays = {name: np.full((len(points), count), math.nan) for name in names}
    alpha = np.full((len(points), count, 3), math.nan)
    relaxation = np.full((len(points), poles, 2), math.nan)
    for row, point in enumerate(points):
        relaxation[row, : len(point.relaxation)] = np.reshape(point.relaxation, (-1, 2))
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
    )
