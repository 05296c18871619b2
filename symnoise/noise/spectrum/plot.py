"""A mode's spectrum: the line, the sidebands and the wings."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from symnoise._support.figure import MODEL_STYLES, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from symnoise.noise.mode_spectrum import Spectrum


def plot_spectra(spectra: Sequence["Spectrum"]) -> "Figure":
    first = spectra[0]
    title = f"{first.laser.name}: noise spectrum of mode {first.mode}"
    if first.resolved:
        figure = new_figure(10, 7, title)
        panels = figure.subplot_mosaic([["sidebands", "sidebands"], ["line", "wings"]])
        _sidebands(panels["sidebands"], spectra)
        _line(panels["line"], spectra)
        _wings(panels["wings"], spectra)
    else:
        figure = new_figure(8, 5, title)
        _curves(figure.subplots(), spectra, np.inf, "log")
    physical = first.laser.scale.physical
    for axes in figure.axes:
        distance = "|detuning|" if axes.get_xscale() == "log" else "detuning"
        axes.set_xlabel(f"{distance} ({'Hz' if physical else 'angular frequency'})")
        axes.set_ylabel(f"two-sided spectrum ({'1/Hz' if physical else 'area 2π'})")
        axes.grid(alpha=0.25)
    figure.axes[0].legend()
    return figure


def _curves(axes: "Axes", spectra: Sequence["Spectrum"], reach: float, scale: str) -> None:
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


def _sidebands(axes: "Axes", spectra: Sequence["Spectrum"]) -> None:
    first = spectra[0]
    ringing = len(first.sidebands) > 0
    reach = 2.6 * first.sidebands.max() if ringing else first.detuning.max()
    reach = max(reach, 3 * first.linewidth)
    _curves(axes, spectra, reach, "log")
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


def _line(axes: "Axes", spectra: Sequence["Spectrum"]) -> None:
    first = spectra[0]
    _curves(axes, spectra, 4 * first.linewidth, "linear")
    unit = " Hz" if first.laser.scale.physical else ""
    axes.ticklabel_format(scilimits=(-2, 4))
    axes.set_title(f"Central line: linewidth {first.linewidth:.4g}{unit}", fontsize="medium")


def _wings(axes: "Axes", spectra: Sequence["Spectrum"]) -> None:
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
