"""Maps of the closed forms' errors."""

from typing import TYPE_CHECKING, Any

import numpy as np

from symnoise._support.arrays import Reals
from symnoise._support.figure import new_figure
from symnoise.checks.precision.validity import PARAMETERS, ValidityMap

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LABELS = {
    "damping": r"damping, $\Gamma/\Omega$",
    "noise": r"noise, $\Gamma_0(1+\alpha^2)/4\Gamma$",
    "alpha": r"alpha, $\alpha_2$",
    "spread": r"spread, $\gamma_\mathrm{max}/\gamma_\mathrm{min}$",
}
_DECADES = np.arange(-6, 2)
_CONTOURS = {"1% error": (-2, "-"), "10% error": (-1, "--")}


def plot_validity(result: ValidityMap) -> "Figure":
    """A row for each model and a column for each region. Grey: there is no such region."""
    figure = new_figure(11.5, 6, result.title)
    panels = figure.subplots(len(result.errors), 4, sharex=True, sharey=True)
    for row, (model, regions) in zip(panels, result.errors.items(), strict=True):
        row[0].set_ylabel(_LABELS[result.y_name])
        for axes, (region, errors) in zip(row, regions.items(), strict=True):
            axes.set_title(f"{model}: {region}", fontsize="medium")
            shading = _draw(axes, result, errors)
    for axes in panels[-1]:
        axes.set_xlabel(_LABELS[result.x_name])
    figure.colorbar(shading, ax=panels, label="largest relative error", format="$10^{%d}$")
    for label, (_, style) in _CONTOURS.items():
        panels[0, 0].plot([], [], color="black", linestyle=style, label=label)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


def _draw(axes: "Axes", result: ValidityMap, errors: Reals) -> Any:
    decades = np.ma.masked_invalid(np.log10(np.maximum(errors, 1e-16)))
    # Contours are interpolated in the coordinates that they are given, so those are logarithms.
    x, y = (
        _coordinates(axis, name, values)
        for axis, name, values in (
            (axes.xaxis, result.x_name, result.x),
            (axes.yaxis, result.y_name, result.y),
        )
    )
    axes.set_facecolor("0.75")
    for level, style in _CONTOURS.values():
        if decades.count() and decades.min() < level < decades.max():
            axes.contour(x, y, decades, [level], colors="black", linestyles=style)
    return axes.contourf(x, y, decades, _DECADES, cmap="RdYlBu_r", extend="both")


def _coordinates(axis: Any, name: str, values: Reals) -> Reals:
    from matplotlib.ticker import MaxNLocator

    if not PARAMETERS[name].logarithmic:
        return values
    axis.set_major_locator(MaxNLocator(5, integer=True))
    axis.set_major_formatter(
        lambda power, _: f"$10^{{{power + 0:g}}}$" if power % 1 == 0 else f"{10**power:.3g}"
    )
    return np.log10(values)
