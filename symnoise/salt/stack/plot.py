"""A stack's steady state: the modes, the inversion that they burn, and its decay rate."""

from typing import TYPE_CHECKING

import numpy as np

from symnoise._support.arrays import Reals
from symnoise._support.figure import new_figure
from symnoise.laser.scale import Scale
from symnoise.salt.core.state import SteadyState

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELS = 10
_MOST_FRINGES = 120  # more of them merge into a block
_MOST_STRETCHES, _LEAST_FRINGES = 400, 4


class Stretches:
    """The points in runs of whole fringes, or one by one if the fringes are few enough to see."""

    def __init__(self, state: SteadyState) -> None:
        omega = max(state.omega, default=0.0) or max((x.omega for x in state.thresholds), default=0)
        fringes = state.weights * np.sqrt(state.eps).real * omega / np.pi
        self.averaged = state.envelopes is not None or fringes.sum() > _MOST_FRINGES
        self._weights = state.weights
        self._starts = np.arange(len(fringes))
        if self.averaged:
            places = np.unique(state.points, return_index=True)[1]  # a cell's phases share one
            length = max(np.ceil(fringes.sum() / _MOST_STRETCHES), _LEAST_FRINGES)
            before = (np.cumsum(fringes) - fringes)[places]
            # What is left over at the end is no whole fringe, so it joins the last run.
            run = np.minimum(before // length, max(fringes.sum() // length - 1, 0))
            self._starts = places[np.unique(run, return_index=True)[1]] if omega else places
        self.x = self.mean(state.points)

    def mean(self, values: Reals) -> Reals:
        """Of the values that are not NaN."""
        if not self.averaged:
            return values
        weights = np.where(np.isnan(values), 0, self._weights)
        sums = np.add.reduceat([weights * np.nan_to_num(values), weights], self._starts, axis=1)
        with np.errstate(invalid="ignore"):
            return np.asarray(sums[0] / sums[1])

    def bounds(self, values: Reals) -> tuple[Reals, Reals]:
        return np.fmin.reduceat(values, self._starts), np.fmax.reduceat(values, self._starts)


def plot_stack(state: SteadyState, scale: Scale, title: str = "") -> "Figure":
    figure = new_figure(8, 7.5, title)
    structure, modes, inversion, rate = figure.subplots(4, sharex=True, height_ratios=(1, 3, 2, 2))
    runs, length_unit = Stretches(state), scale.nanometres(1.0)
    x = runs.x * (length_unit or 1)
    pumped = np.where(state.profile != 0, 1.0, np.nan)
    # An average over pumped and dark layers alike would be the inversion of neither.
    shown = pumped if runs.averaged else 1.0

    layers = state.points * (length_unit or 1), state.eps.real, pumped
    place, eps, lit = layers if state.envelopes is None else map(runs.mean, layers)
    structure.fill_between(place, eps, color="0.75", linewidth=0)
    structure.fill_between(place, lit * eps, color="#e69f00", linewidth=0, label="pumped")
    structure.set_ylabel(r"Re $\varepsilon_c$")
    _draw_modes(modes, x, runs, state, scale)
    unsaturated = runs.mean(shown * state.pump * state.profile)
    inversion.plot(x, unsaturated, "--", color="0.5", label="unsaturated")
    _draw_profile(inversion, x, runs, shown * state.inversion, "#0072b2", "saturated")
    inversion.set(ylabel="inversion $D(x)$", ylim=(0, 1.08 * np.nanmax([0, *unsaturated]) or None))
    _draw_profile(rate, x, runs, pumped * state.gamma / scale.time(1.0), "#009e73", None)
    rate.set_ylabel(r"$\gamma(x)$" + (" (1/s)" if scale.physical else ""))
    rate.set_ylim(0, 1.05 * rate.get_ylim()[1])
    rate.set_xlabel("$x$" if length_unit is None else "$x$ (nm)")
    rate.set_xlim(0, state.weights.sum() * (length_unit or 1))
    if runs.averaged:
        note = "Lines are means over the standing wave, and bands reach from node to antinode"
        structure.set_title(note, fontsize="small")
    for axes in figure.axes:
        if axes.get_legend_handles_labels()[0]:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    return figure


def _draw_profile(
    axes: "Axes", x: Reals, runs: Stretches, values: Reals, color: str, label: str | None
) -> None:
    mean = runs.mean(values)
    # A thin pumped layer may be a single run, which a line alone would not show.
    marker = "." if runs.averaged and np.isfinite(mean).sum() < 3 else ""
    axes.plot(x, mean, color=color, linewidth=1, label=label, marker=marker)
    if runs.averaged:
        axes.fill_between(x, *runs.bounds(values), color=color, alpha=0.2, linewidth=0)


def _draw_modes(axes: "Axes", x: Reals, runs: Stretches, state: SteadyState, scale: Scale) -> None:
    axes.set_ylabel("$|a_0 E(x)|^2$")
    if not state.modes:
        axes.text(0.5, 0.5, "no lasing mode", ha="center", transform=axes.transAxes)
        axes.set_yticks([])
        return
    labelled = np.argsort(-state.a0)[:_MOST_LABELS]
    spacing = np.diff(state.omega).min(initial=state.omega[0]) / state.omega[0]
    digits = max(7, 2 - int(np.log10(spacing)))  # enough to tell a long cavity's modes apart
    for mode, omega in enumerate(state.omega):
        wavelength = scale.wavelength(omega)
        place = f"{wavelength:.{digits}g} nm" if wavelength else rf"$\omega$ = {omega:.{digits}g}"
        label, color = (f"{mode}: {place}", None) if mode in labelled else (None, "0.7")
        intensity = runs.mean(np.abs(state.a0[mode] * state.fields[mode]) ** 2)
        axes.plot(x, intensity, linewidth=1, label=label, color=color)
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
