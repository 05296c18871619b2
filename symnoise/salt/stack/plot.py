"""A stack's steady state: the modes, the inversion that they burn, and its decay rate."""

from typing import TYPE_CHECKING

import numpy as np

from symnoise._support.figure import new_figure
from symnoise.laser.scale import Scale
from symnoise.salt.core.state import SteadyState

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELS = 10


def plot_stack(state: SteadyState, scale: Scale, title: str = "") -> "Figure":
    figure = new_figure(8, 7.5, title)
    structure, modes, inversion, rate = figure.subplots(4, sharex=True, height_ratios=(1, 3, 2, 2))
    nanometres = scale.nanometres(state.points)
    x = state.points if nanometres is None else nanometres
    pumped = np.where(state.profile != 0, 1.0, np.nan)

    structure.fill_between(x, state.eps.real, color="0.75", linewidth=0)
    structure.fill_between(x, pumped * state.eps.real, color="#e69f00", linewidth=0, label="pumped")
    structure.set_ylabel(r"Re $\varepsilon_c$")
    _draw_modes(modes, x, state, scale)
    inversion.plot(x, state.pump * state.profile, "--", color="0.5", label="unsaturated")
    inversion.plot(x, state.inversion, color="#0072b2", linewidth=1, label="saturated")
    inversion.set(ylabel="inversion $D(x)$", ylim=(0, None))
    rate.plot(x, pumped * state.gamma / scale.time(1.0), color="#009e73", linewidth=1)
    rate.set(ylabel=r"$\gamma(x)$" + (" (1/s)" if scale.physical else ""), ylim=(0, None))
    rate.set(xlabel="$x$" if nanometres is None else "$x$ (nm)", xlim=(x[0], x[-1]))
    for axes in figure.axes:
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    return figure


def _draw_modes(axes: "Axes", x: np.ndarray, state: SteadyState, scale: Scale) -> None:
    axes.set_ylabel("$|a_0 E(x)|^2$")
    if not state.modes:
        axes.text(0.5, 0.5, "no lasing mode", ha="center", transform=axes.transAxes)
        axes.set_yticks([])
        return
    labelled = np.argsort(-state.a0)[:_MOST_LABELS]
    for mode, omega in enumerate(state.omega):
        wavelength = scale.wavelength(omega)
        place = rf"$\omega$ = {omega:.6g}" if wavelength is None else f"{wavelength:.7g} nm"
        label, color = (f"{mode}: {place}", None) if mode in labelled else (None, "0.7")
        intensity = np.abs(state.a0[mode] * state.fields[mode]) ** 2
        axes.plot(x, intensity, linewidth=1, label=label, color=color)
    axes.set_ylim(0, None)
