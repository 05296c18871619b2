"""What every result can do: print, show in a notebook, export, plot and save."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from symnoise._support.errors import InputError
from symnoise._support.figure import prefix_units, save_figure
from symnoise._support.files import PathLike, csv_text, json_text, write_atomically
from symnoise._support.tables import Table, html_tables, text_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Columns = Mapping[str, Iterable[object]]
Record = dict[str, Any]


class Result:
    """The base of every result.

    A result is a frozen dataclass that defines `tables`. It may also define `title`, `as_dict`,
    `as_columns` and `_draw`; all else follows from those.
    """

    @property
    def title(self) -> str:
        """The heading above the tables: by default, the laser's name."""
        laser = getattr(self, "laser", None)
        return type(self).__name__ if laser is None else str(laser.name)

    def tables(self) -> list[Table]:
        """What `print` and a notebook show."""
        raise NotImplementedError

    def as_dict(self) -> Record:
        """What `--json` prints: by default the fields, with the laser as its name."""
        laser = getattr(self, "laser", None)
        return dict(vars(self)) | ({} if laser is None else {"laser": laser.name})

    def as_columns(self) -> Columns:
        """What `--csv` writes: equally long columns by heading, as `pandas.DataFrame` takes them.

        By default they are those of the first table that has rows.
        """
        for table in self.tables():
            if table.rows:
                return dict(zip(table.headings, zip(*table.rows, strict=True), strict=True))
        raise InputError(f"this {type(self).__name__} has no table to write")

    def _draw(self) -> "Figure":
        raise InputError(f"a result of the kind {type(self).__name__} has no plot")

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the result.

        Parameters
        ----------
        path : str or path, optional
            A file to write, whose name ends in .png, .svg or .pdf.

        Returns
        -------
        matplotlib.figure.Figure
        """
        figure = self._draw()
        prefix_units(figure)
        if path is not None:
            save_figure(figure, path)
        return figure

    def to_csv(self, path: PathLike) -> None:
        """Write `as_columns()` to a CSV file, with every digit."""
        write_atomically(path, csv_text(self.as_columns()))

    def to_json(self) -> str:
        """`as_dict()` as strict JSON, in which NaN and infinity are null."""
        return json_text(self.as_dict())

    def save(self, path: PathLike, *, warnings: Iterable[str] = ()) -> None:
        """Write the whole result to a file that `symnoise.load_result` reads."""
        from symnoise._support.saved.store import write_result  # `--help` need not load NumPy

        write_result(self, path, warnings)

    def __str__(self) -> str:
        return text_tables(self.title, self.tables())

    def _repr_html_(self) -> str:
        return html_tables(self.title, self.tables())
