"""The spectrum of a model's field, as a result."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from symnoise._support.arrays import frozen
from symnoise._support.errors import InputError
from symnoise._support.figure import MODEL_STYLES, new_figure
from symnoise._support.files import PathLike
from symnoise._support.result import Record, Result
from symnoise._support.tables import Table, text_tables
from symnoise.noise.arguments import checked_points
from symnoise.noise.model.solution import ModelSolution
from symnoise.noise.spectrum.result import Spectrum

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class LockedSpectrum(Spectrum):
    """The spectrum of a field whose phase does not diffuse, without its coherent part.

    Attributes
    ----------
    coherent_fraction : float
        The share of the power in a delta function at zero detuning. `spectrum` holds the rest.
        It is 0 for a dark field, whose `linewidth` is that of its highest peak.
    """

    coherent_fraction: float = 0.0

    def tables(self) -> list[Table]:
        (table,) = super().tables()
        caption = (
            f"The field is locked: {self.coherent_fraction:.10g} of its power is a delta function "
            "at zero detuning, which is left out here.\n"
        )
        rows = [row for row in table.rows if not str(row[0]).endswith("flank")]
        if not self.coherent_fraction:
            caption = "The field is dark: this is amplified noise, in the equations' own frame.\n"
            top = self.spectrum.argmax()
            if self.resolved:
                rows = [["highest peak", self.detuning[top], self.spectrum[top]]]
        return [replace(table, caption=caption + table.caption, rows=rows)]

    def as_dict(self) -> Record:
        return super().as_dict() | {"coherent_fraction": self.coherent_fraction}

    def __str__(self) -> str:
        return text_tables(self.title, self.tables())

    def plot(self, *others: Spectrum, path: PathLike | None = None) -> "Figure":  # type: ignore[override]
        """Draw the incoherent part, or lay `others` over it."""
        return super().plot(*others, path=path) if others else Result.plot(self, path)

    def _draw(self) -> "Figure":
        title = f"{self.laser.name}: spectrum of the locked field, without its coherent part"
        title += f"\n({self.coherent_fraction:.10g} of the power)"
        if not self.coherent_fraction:
            title = f"{self.laser.name}: spectrum of the amplified noise in the dark field"
        figure = new_figure(8, 5, title)
        axes, order, physical = (
            figure.subplots(),
            np.argsort(self.detuning),
            self.laser.scale.physical,
        )
        style = MODEL_STYLES["exact"] | {"marker": "o" if len(order) < 40 else ""}
        if self.resolved and len(self.sidebands):
            order = order[np.abs(self.detuning[order]) <= 2.6 * self.sidebands.max()]
        axes.semilogy(self.detuning[order], self.spectrum[order], **style)
        axes.set_xlabel(f"detuning ({'Hz' if physical else 'angular frequency'})")
        axes.set_ylabel(f"two-sided spectrum ({'1/Hz' if physical else 'total area 2π'})")
        axes.grid(alpha=0.25)
        return figure


def model_spectrum(
    solution: ModelSolution, detuning: ArrayLike | None, mode: int, model: str, digits: int | None
) -> Spectrum:
    """The arguments are those of `noise_spectrum`."""
    from symnoise.noise.model.line import DarkLine, Line

    if model != "exact":
        raise InputError(
            f"the {model} spectrum belongs to the paper's laser; a model has only the exact one"
        )
    if mode != 0:
        raise InputError("a model has one field, which is mode 0: set `field` to see another")
    scale, steady = solution.laser.scale, solution.steady
    dark = steady.dark_field if digits is None else None
    line = Line(steady) if dark is None else DarkLine(steady, dark)
    if detuning is None:
        points = scale.frequency(line.default_grid())
    else:
        points = checked_points(detuning, "detuning")
    if digits is None:
        values, decimals = scale.time(line.spectrum(scale.angular(points), points)), None
    else:
        from symnoise.noise.precise.model import precise_model_spectrum

        typed = np.ravel(np.asarray(points if detuning is None else detuning, dtype=object))
        decimals = precise_model_spectrum(steady, list(map(str, typed)), digits)
        values = np.array(decimals, float)
    spectrum = Spectrum(
        solution.laser,
        0,
        model,
        frozen(points),
        frozen(values),
        scale.frequency(line.width() if isinstance(line, DarkLine) else steady.linewidth),
        frozen([each.frequency for each in solution.relaxation if dark is None]),
        detuning is None,
        decimals,
    )
    if isinstance(line, DarkLine):
        return LockedSpectrum(**vars(spectrum))
    if line.exponent.drift:
        return spectrum
    return LockedSpectrum(**vars(spectrum), coherent_fraction=line.coherent_fraction)
