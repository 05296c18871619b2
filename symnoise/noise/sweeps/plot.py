"""Curves against a swept parameter, a panel for each quantity, with the thresholds marked."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from symnoise._support.arrays import Reals
from symnoise._support.figure import MODEL_STYLES, new_figure, widen_if_flat

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELS = 12
Thresholds = Sequence[tuple[int, float]]  # a mode, and a value at which it switches


@dataclass(frozen=True)
class Panel:
    label: str
    curves: Reals  # [value, mode], or [value, mode, line style]
    yscale: str = "linear"
    by_mode: bool = True  # else the columns are not modes, and get no colours
    zero_at_thresholds: bool = False
    maxwell: Reals | None = None  # the same by the Maxwell-Bloch equations


def draw_panels(
    title: str,
    xlabel: str,
    values: Reals,
    thresholds: Thresholds,
    panels: Sequence[Panel],
    unstable: Sequence[tuple[float, float]] = (),
) -> "Figure":
    columns = min(len(panels), 2)
    rows = -(-len(panels) // columns)
    figure = new_figure(1 + 4.5 * columns, 0.5 + 2.9 * rows, title)
    for place, panel in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, place)
        x, y = values, panel.curves
        if panel.zero_at_thresholds:
            x, y = _insert_zeros(values, y, thresholds)
        _draw(axes, x, y, np.isin(x, values), panel.by_mode)
        if panel.maxwell is not None and np.isfinite(panel.maxwell).any():
            (line, *_) = axes.plot(values, panel.maxwell, linewidth=1.2, **MODEL_STYLES["maxwell"])
            axes.legend([line], ["Maxwell-Bloch"], frameon=False, fontsize="small")
        for span in unstable:
            axes.axvspan(*span, color="#d55e00", alpha=0.12, linewidth=0)
        axes.set(ylabel=panel.label, yscale=panel.yscale)
        axes.set_xlabel(xlabel, parse_math=False)
        _frame(axes, values, thresholds)
    if unstable:
        figure.axes[0].set_title(
            "shaded: unstable by the Maxwell-Bloch equations", fontsize="small"
        )
    handles, labels = figure.axes[0].get_legend_handles_labels()
    if 1 < len(handles) <= _MOST_LABELS:
        figure.legend(handles, labels, loc="outside right upper", frameon=False)
    return figure


def _insert_zeros(values: Reals, output: Reals, thresholds: Thresholds) -> tuple[Reals, Reals]:
    """The light-out curves [value, mode], each drawn down to zero at its own thresholds."""
    steps = np.diff(values)
    if not thresholds or not (np.all(steps > 0) or np.all(steps < 0)):
        return values, output
    x = np.sort(np.append(values, [value for _, value in thresholds]))
    curves = np.empty((len(x), output.shape[1]))
    for mode, column in enumerate(output.T):
        zeros = [value for switching, value in thresholds if switching == mode]
        known_x, known_y = np.append(values, zeros), np.append(column, np.zeros(len(zeros)))
        curves[:, mode] = np.interp(x, np.sort(known_x), known_y[np.argsort(known_x)])
    return x, curves


def _draw(axes: "Axes", x: Reals, values: Reals, solved: NDArray[np.bool_], by_mode: bool) -> None:
    for index, curves in enumerate(np.atleast_3d(values).transpose(1, 2, 0)):
        color = f"C{index}" if by_mode else "0.25"
        label = f"mode {index}" if by_mode else None
        axes.plot(x, curves[0], color=color, linewidth=1.2, label=label)
        axes.plot(x[solved], curves[0][solved], ".", color=color, markersize=3)
        for curve, style in zip(curves[1:], ("--", ":"), strict=False):
            axes.plot(x, curve, style, color=color, linewidth=1.2)


def _frame(axes: "Axes", values: Reals, thresholds: Thresholds) -> None:
    for mode, value in thresholds:
        axes.axvline(value, color=f"C{mode}", linewidth=0.6, alpha=0.5)
    low, high = values.min(), values.max()
    if low > 0 and high > 20 * low and np.median(values) < (low + high) / 4:
        axes.set_xscale("log")
    else:
        axes.locator_params(axis="x", nbins=4)  # values such as 1.00015 need the room
        axes.ticklabel_format(axis="x", useOffset=False)
    widen_if_flat(axes)
    if high > low:
        axes.set_xlim(low, high)
