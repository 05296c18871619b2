"""A measured quantity: columns of numbers with their units, and their plot."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from symnoise._support.arrays import Reals
from symnoise._support.figure import new_figure, widen_if_flat
from symnoise._support.result import Columns, Record, Result
from symnoise._support.tables import Table
from symnoise.laser.description import Laser

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ROWS_SHOWN = 16


@dataclass(frozen=True, eq=False)
class Measurement(Result):
    """What an instrument would show. `measurement[name]` is short for `columns[name]`.

    Attributes
    ----------
    laser : Laser
    quantity, description : str
    columns : dict of ndarray
        The first is the frequency or delay, or for beat notes the first mode.
    units : dict of str
        The unit of each column; empty for a pure number.
    model : {"exact", "maxwell"}
    decimals : dict of tuple of str, or None
        The columns that were asked for to more digits.
    """

    laser: Laser
    quantity: str
    description: str
    columns: dict[str, Reals]
    units: dict[str, str]
    model: str = "exact"
    decimals: dict[str, tuple[str, ...]] | None = None

    def __getitem__(self, name: str) -> Reals:
        return self.columns[name]

    def heading(self, name: str) -> str:
        return f"{name} ({self.units[name]})" if self.units[name] else name

    def table(self, *, whole: bool = False) -> Table:
        rows = list(zip(*(np.asarray(x).tolist() for x in self.as_columns().values()), strict=True))
        caption = self.description
        if not whole and len(rows) > 4 * _ROWS_SHOWN:
            caption += f"\n{_ROWS_SHOWN} of the {len(rows)} points:"
            rows = [rows[i] for i in np.linspace(0, len(rows) - 1, _ROWS_SHOWN).astype(int)]
        return Table(caption, [self.heading(name) for name in self.columns], rows)

    def tables(self) -> list[Table]:
        return [self.table()]

    def as_dict(self) -> Record:
        about = {"laser": self.title, "quantity": self.quantity, "description": self.description}
        columns = {**self.columns, **(self.decimals or {})}
        return {**about, "model": self.model, **columns, "units": self.units}

    def as_columns(self) -> Columns:
        decimals = self.decimals or {}
        return {self.heading(name): decimals.get(name, x) for name, x in self.columns.items()}

    def _draw(self) -> "Figure":
        figure = new_figure(9, 5, f"{self.laser.name}\n{self.description}")
        axes = figure.subplots()
        axes.set_xlabel(self.heading(next(iter(self.columns))))
        _DRAW[self.quantity](axes, self)
        axes.grid(alpha=0.25)
        if len(axes.get_legend_handles_labels()[0]) > 1:
            axes.legend()
        return figure


def _draw_curves(axes: "Axes", result: Measurement, label: str, prefix: str = "") -> None:
    """The columns that start with the prefix, against the first."""
    first, *names = result.columns
    order = np.argsort(result[first])
    for name in (name for name in names if name.startswith(prefix)):
        axes.plot(
            result[first][order],
            result[name][order],
            "--" if name.endswith("independent") else "-",
            marker="o" if len(order) < 40 else "",
            label=name.replace(prefix, "mode " if prefix else "").replace("_", " "),
        )
    axes.set_ylabel(label)


def _use_log_abscissa(axes: "Axes", result: Measurement) -> None:
    if next(iter(result.columns.values())).max() > 0:
        axes.set_xscale("log", nonpositive="mask")


def _draw_intensity_noise(axes: "Axes", result: Measurement) -> None:
    _draw_curves(axes, result, f"one-sided RIN ({result.units['mode_0']})")
    _use_log_abscissa(axes, result)


def _draw_frequency_noise(axes: "Axes", result: Measurement) -> None:
    _draw_curves(axes, result, f"one-sided frequency noise ({result.units['mode_0']})")
    _use_log_abscissa(axes, result)
    axes.set_yscale("log")
    widen_if_flat(axes)


def _draw_first_order(axes: "Axes", result: Measurement) -> None:
    _draw_curves(axes, result, "|g1|", "modulus_")
    _use_log_abscissa(axes, result)


def _draw_second_order(axes: "Axes", result: Measurement) -> None:
    _draw_curves(axes, result, "g2 - 1", "g2_minus_1_")


def _draw_beat_notes(axes: "Axes", result: Measurement) -> None:
    pairs = [f"{a}, {b}" for a, b in zip(result["first_mode"], result["second_mode"], strict=True)]
    places = np.arange(len(pairs))
    axes.bar(places - 0.2, result["width"], 0.4, label="beat note")
    axes.bar(places + 0.2, result["width_if_independent"], 0.4, label="sum of the two linewidths")
    axes.set_xticks(places, pairs, rotation=90 if len(pairs) > 15 else 0)
    axes.set(xlabel="modes", ylabel=result.heading("width"))
    axes.margins(y=0.25)


def _draw_optical_spectrum(axes: "Axes", result: Measurement) -> None:
    _draw_curves(axes, result, result.heading("spectrum"), "spectrum")
    axes.set_yscale("log")


def _draw_density(axes: "Axes", result: Measurement) -> None:
    _draw_curves(axes, result, f"two-sided {result.heading('density')}")
    _use_log_abscissa(axes, result)
    if result["density"].max() > 0:
        axes.set_yscale("log", nonpositive="mask")


_DRAW = {
    "density": _draw_density,
    "rin": _draw_intensity_noise,
    "frequency-noise": _draw_frequency_noise,
    "g1": _draw_first_order,
    "g2": _draw_second_order,
    "beat": _draw_beat_notes,
    "optical": _draw_optical_spectrum,
}
