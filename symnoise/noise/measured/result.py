"""A measured quantity: labelled columns of numbers."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from symnoise._support.arrays import Reals
from symnoise._support.files import PathLike
from symnoise._support.tables import Table, html_tables
from symnoise.laser.description import Laser

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROWS_SHOWN = 16


@dataclass(frozen=True, eq=False)
class Measurement:
    """`columns[name]` is an array, in the unit `units[name]`. The first column is the abscissa."""

    laser: Laser
    quantity: str
    description: str
    columns: dict[str, Reals]
    units: dict[str, str]

    def __getitem__(self, name: str) -> Reals:
        return self.columns[name]

    def heading(self, name: str) -> str:
        return f"{name} ({self.units[name]})" if self.units[name] else name

    def table(self, *, whole: bool = False) -> Table:
        rows = list(zip(*(column.tolist() for column in self.columns.values()), strict=True))
        caption = self.description
        if not whole and len(rows) > 4 * _ROWS_SHOWN:
            caption += f"\n{_ROWS_SHOWN} of the {len(rows)} points:"
            rows = [rows[i] for i in np.linspace(0, len(rows) - 1, _ROWS_SHOWN).astype(int)]
        return Table(caption, [self.heading(name) for name in self.columns], rows)

    def plot(self, path: PathLike | None = None) -> "Figure":
        from symnoise._support.figure import save_figure
        from symnoise.noise.measured.plot import plot_measurement

        figure = plot_measurement(self)
        if path is not None:
            save_figure(figure, path)
        return figure

    def _repr_html_(self) -> str:
        return html_tables(self.laser.name, [self.table()])
