"""Maps of formulas' errors."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from symnoise._support.arrays import Reals
from symnoise._support.figure import MODEL_STYLES, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.contour import QuadContourSet
    from matplotlib.figure import Figure

_DECADES = np.arange(-6, 2)
_CONTOURS = {"1% error": (-2, "-"), "10% error": (-1, "--")}


class MapAxis(NamedTuple):
    label: str
    values: Reals
    logarithmic: bool


def plot_validity(
    title: str, x: MapAxis, y: MapAxis, models: Mapping[str, Mapping[str, Reals]]
) -> "Figure":
    """A row for each model and a column for each region. Grey: there is no such region."""
    figure = new_figure(11.5, 6, title)
    panels = figure.subplots(len(models), 4, sharex=True, sharey=True)
    for row, (model, regions) in zip(panels, models.items(), strict=True):
        row[0].set_ylabel(y.label)
        for axes, (region, errors) in zip(row, regions.items(), strict=True):
            axes.set_title(f"{model}: {region}", fontsize="medium")
            shading = _draw(axes, x, y, errors)
    for axes in panels[-1]:
        axes.set_xlabel(x.label)
    _add_keys(figure, shading, "largest relative error")
    return figure


def plot_formula_map(
    title: str, scales: Sequence[MapAxis], approximation: Reals, reference: Reals, errors: Reals
) -> "Figure":
    """Over two parameters, a map. Over one, both values and the error."""
    figure = new_figure(6.4, 5.2, textwrap.fill(title, 65, max_lines=3, placeholder=" ..."))
    x = scales[0]
    if len(scales) == 2:
        axes = figure.subplots()
        axes.set_ylabel(scales[1].label, parse_math=False)
        _add_keys(figure, _draw(axes, x, scales[1], errors), "relative error")
    else:
        top, axes = figure.subplots(2, sharex=True)
        top.plot(x.values, reference, label="model", **MODEL_STYLES["exact"])
        top.plot(x.values, approximation, label="formula", **MODEL_STYLES["corrected"])
        if np.nanmax(reference) > 20 * np.nanmin(reference) > 0:
            top.set_yscale("log")
        top.set_ylabel("value")
        axes.plot(x.values, np.maximum(errors, 1e-16), ".-", color="black")
        for label, (level, style) in _CONTOURS.items():
            axes.axhline(10.0**level, color="0.4", linestyle=style, linewidth=0.8, label=label)
        axes.set(xscale="log" if x.logarithmic else "linear", yscale="log", ylabel="relative error")
        for panel in (top, axes):
            panel.grid(alpha=0.25)
            panel.legend(frameon=False)
    axes.set_xlabel(x.label, parse_math=False)
    return figure


def _add_keys(figure: "Figure", shading: "QuadContourSet", meaning: str) -> None:
    panels = list(figure.axes)
    figure.colorbar(shading, ax=panels, label=meaning, format="$10^{%d}$")
    for label, (_, style) in _CONTOURS.items():
        panels[0].plot([], [], color="black", linestyle=style, label=label)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)


def _draw(axes: "Axes", across: MapAxis, up: MapAxis, errors: Reals) -> "QuadContourSet":
    decades = np.ma.masked_invalid(np.log10(np.maximum(errors, 1e-16)))
    # Contours are interpolated in the coordinates that they are given, so those are logarithms.
    x, y = _coordinates(axes.xaxis, across), _coordinates(axes.yaxis, up)
    axes.set_facecolor("0.75")
    for level, style in _CONTOURS.values():
        if decades.count() and decades.min() < level < decades.max():
            axes.contour(x, y, decades, [level], colors="black", linestyles=style)
    return axes.contourf(x, y, decades, _DECADES, cmap="RdYlBu_r", extend="both")


def _coordinates(axis: "Axis", scale: MapAxis) -> Reals:
    from matplotlib.ticker import MaxNLocator

    if not scale.logarithmic:
        return scale.values
    axis.set_major_locator(MaxNLocator(5, integer=True))
    axis.set_major_formatter(
        lambda power, _: f"$10^{{{power + 0:g}}}$" if power % 1 == 0 else f"{10**power:.3g}"
    )
    return np.log10(scale.values)
