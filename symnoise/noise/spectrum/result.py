"""A mode's spectrum, with its table and its plot of the line, the sidebands and the wings."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from symnoise._support.arrays import Reals
from symnoise._support.errors import InputError
from symnoise._support.figure import MODEL_STYLES, new_figure, with_prefix
from symnoise._support.files import PathLike
from symnoise._support.result import Columns, Record, Result
from symnoise._support.tables import Table
from symnoise.laser.description import Laser

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_ROWS_SHOWN = 200


@dataclass(frozen=True, eq=False)
class Spectrum(Result):
    """The two-sided spectrum of one mode's field, against the detuning from its line.

    Attributes
    ----------
    laser : Laser
    mode : int
    model : {"exact", "corrected", "printed", "maxwell"}
    detuning : ndarray
        Angular, or in Hz where the laser has physical units. Positive is blue.
    spectrum : ndarray
        It integrates to 2 pi over angular detuning. In 1/Hz, it integrates to 1.
    linewidth : float
        The full width at half maximum of the central line, in the unit of `detuning`.
    sidebands : ndarray
        The relaxation frequencies, in the same unit.
    resolved : bool
        Whether the detunings were chosen to resolve every peak.
    decimals : tuple of str or None
        The spectrum to the digits that were asked for.
    error_estimate : float or None
        For the model maxwell, the largest relative error of its numerics.
    """

    laser: Laser
    mode: int
    model: str
    detuning: Reals
    spectrum: Reals
    linewidth: float
    sidebands: Reals
    resolved: bool
    decimals: tuple[str, ...] | None = None
    error_estimate: float | None = None

    def tables(self) -> list[Table]:
        return [_spectrum_table([self], _ROWS_SHOWN)]

    def as_dict(self) -> Record:
        estimate = {} if self.error_estimate is None else {"error_estimate": self.error_estimate}
        return {
            "laser": self.laser.name,
            "mode": self.mode,
            "model": self.model,
            "frequency_unit": self.laser.scale.frequency_unit,
            "linewidth": self.linewidth,
            "detuning": self.detuning,
            "spectrum": self.decimals or self.spectrum,
            **estimate,
        }

    def as_columns(self) -> Columns:
        return _spectrum_columns({"spectrum": self})

    def __str__(self) -> str:
        return str(Spectra((self,)))

    def plot(self, *others: "Spectrum", path: PathLike | None = None) -> "Figure":  # type: ignore[override]
        """Draw the line, the sidebands and the wings, with any `others` laid over them."""
        if not all(isinstance(each, Spectrum) for each in others):
            raise InputError("only spectra can be laid over a spectrum; give a file as path=...")
        if any(each.laser.scale.physical != self.laser.scale.physical for each in others):
            raise InputError("a spectrum in Hz and one in normalized units cannot share a plot")
        return Spectra((self, *others)).plot(path)


@dataclass(frozen=True)
class Spectra(Result):
    """Spectra that are shown together. For all but the plot, they must share their detunings."""

    spectra: tuple[Spectrum, ...]

    @property
    def title(self) -> str:
        return self.spectra[0].title

    def tables(self) -> list[Table]:
        return [_spectrum_table(self.spectra, most_rows=sys.maxsize)]

    def as_dict(self) -> Record:
        models = {each.model: each.decimals or each.spectrum for each in self.spectra}
        return self.spectra[0].as_dict() | {"models": models}

    def as_columns(self) -> Columns:
        return _spectrum_columns({each.model: each for each in self.spectra})

    def _draw(self) -> "Figure":
        return _draw_spectra(self.spectra)


def _spectrum_columns(spectra: dict[str, Spectrum]) -> Columns:
    first = next(iter(spectra.values()))
    hertz, per_hertz = ("_hz", "_per_hz") if first.laser.scale.physical else ("", "")
    values = {name + per_hertz: each.decimals or each.spectrum for name, each in spectra.items()}
    return {f"detuning{hertz}": first.detuning, **values}


def _spectrum_table(spectra: Sequence[Spectrum], most_rows: int) -> Table:
    """Every point that was asked for; of an automatic grid, only those on the peaks."""
    first = spectra[0]
    physical = first.laser.scale.physical
    caption = (
        f"Spectrum of mode {first.mode}, whose linewidth is {first.linewidth:.7g}"
        + (" Hz (unit area" if physical else " (angular frequencies; area 2 pi")
        + "; positive detuning is blue)"
    )
    if any(each.model == "maxwell" for each in spectra):
        caption += "\nThe model maxwell is of first order in the noise, about a Lorentzian line."
    headings = ["detuning (Hz)" if physical else "detuning"]
    headings += [each.model + (" (1/Hz)" if physical else "") for each in spectra]
    columns = [first.detuning, *(each.decimals or each.spectrum for each in spectra)]
    if not first.resolved:
        rows = range(min(len(first.detuning), most_rows))
        if len(rows) < len(first.detuning):
            caption += f"\nThe first {len(rows)} of {len(first.detuning)} points:"
        return Table(caption, headings, [[column[row] for column in columns] for row in rows])
    landmarks = [
        *(("red sideband", -frequency) for frequency in first.sidebands[::-1]),
        ("line, red flank", -first.linewidth / 2),
        ("line, centre", 0.0),
        ("line, blue flank", first.linewidth / 2),
        *(("blue sideband", frequency) for frequency in first.sidebands),
    ]
    nearest = [(name, int(np.abs(first.detuning - at).argmin())) for name, at in landmarks]
    return Table(
        f"{caption}\nThe points nearest the peaks, of {len(first.detuning)} in all:",
        ["feature", *headings],
        [[name, *(column[row] for column in columns)] for name, row in nearest],
    )


def _draw_spectra(spectra: Sequence[Spectrum]) -> "Figure":
    first = spectra[0]
    title = f"{first.laser.name}: noise spectrum of mode {first.mode}"
    if first.resolved:
        figure = new_figure(10, 7, title)
        panels = figure.subplot_mosaic([["sidebands", "sidebands"], ["line", "wings"]])
        _draw_sidebands(panels["sidebands"], spectra)
        _draw_line(panels["line"], spectra)
        _draw_wings(panels["wings"], spectra)
    else:
        figure = new_figure(8, 5, title)
        _draw_curves(figure.subplots(), spectra, np.inf, "log")
    physical = first.laser.scale.physical
    for axes in figure.axes:
        distance = "|detuning|" if axes.get_xscale() == "log" else "detuning"
        axes.set_xlabel(f"{distance} ({'Hz' if physical else 'angular frequency'})")
        axes.set_ylabel(f"two-sided spectrum ({'1/Hz' if physical else 'area 2π'})")
        axes.grid(alpha=0.25)
    figure.axes[0].legend()
    return figure


def _draw_curves(axes: "Axes", spectra: Sequence[Spectrum], reach: float, scale: str) -> None:
    for each in spectra:
        order = np.argsort(each.detuning)
        shown = order[np.abs(each.detuning[order]) <= reach]
        label = each.model if each.mode == spectra[0].mode else f"{each.model}, mode {each.mode}"
        if scale == "log" and each.spectrum[shown].min(initial=0) < 0:
            label += " (negative in the gaps)"
        style = dict(MODEL_STYLES[each.model])
        style["marker"] = "o" if len(shown) < 40 else ""
        if each.mode != spectra[0].mode:
            del style["color"]
        axes.plot(each.detuning[shown], each.spectrum[shown], label=label, **style)
    axes.set_yscale(scale, **({"nonpositive": "mask"} if scale == "log" else {}))


def _draw_sidebands(axes: "Axes", spectra: Sequence[Spectrum]) -> None:
    first = spectra[0]
    ringing = len(first.sidebands) > 0
    reach = 2.6 * first.sidebands.max() if ringing else first.detuning.max()
    reach = max(reach, 3 * first.linewidth)
    _draw_curves(axes, spectra, reach, "log")
    # A narrow line towers over the sidebands, so it is cut off here and has its own panel.
    nearest = first.sidebands.min() / 2 if ringing else reach / 50
    beside = [
        each.spectrum[(np.abs(each.detuning) >= nearest) & (np.abs(each.detuning) <= reach)]
        for each in spectra
    ]
    if (beside[0] > 0).any():
        top = min(30 * np.concatenate(beside).max(), 2 * first.spectrum.max())
        axes.set_ylim(beside[0][beside[0] > 0].min() / 3, top)
    axes.set_xlim(-reach, reach)
    axes.set_title("Sidebands: red to the left, blue to the right", fontsize="medium")


def _draw_line(axes: "Axes", spectra: Sequence[Spectrum]) -> None:
    first = spectra[0]
    _draw_curves(axes, spectra, 4 * first.linewidth, "linear")
    width = first.linewidth
    text = with_prefix(width, "Hz") if first.laser.scale.physical else f"{width:.4g}"
    axes.ticklabel_format(scilimits=(-2, 4))
    axes.set_title(f"Central line: linewidth {text}", fontsize="medium")


def _draw_wings(axes: "Axes", spectra: Sequence[Spectrum]) -> None:
    for each in spectra:
        for sign, colour in ((1, "#0072b2"), (-1, "#d55e00")):
            side = sign * each.detuning > 0
            dashes = MODEL_STYLES[each.model]["linestyle"]
            distance = sign * each.detuning[side]
            axes.plot(distance, each.spectrum[side], color=colour, linestyle=dashes, linewidth=1)
    axes.set_xscale("log")
    axes.set_yscale("log", nonpositive="mask")
    axes.legend(axes.lines[:2], ["blue side", "red side"])
    axes.set_title("Wings", fontsize="medium")
