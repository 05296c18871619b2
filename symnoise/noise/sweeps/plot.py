"""A sweep: light out, frequencies, linewidths, alphas and relaxation poles."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from symnoise._support.arrays import Reals
from symnoise._support.figure import new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from symnoise.noise.sweeps.result import Sweep

_MOST_LABELS = 12


def plot_sweep(sweep: "Sweep") -> "Figure":
    scale = sweep.laser.scale
    unit = f" ({scale.frequency_unit})"
    wavelength = scale.wavelength(sweep.omega * (scale.seconds or 1))
    in_watts = np.isfinite(sweep.output_power).any()
    output = sweep.output_power if in_watts else sweep.output_intensity
    panels = [
        ("output power (W)" if in_watts else "output intensity", output, "linear"),
        (r"$\omega$", sweep.omega, "linear")
        if wavelength is None
        else ("wavelength (nm)", wavelength, "linear"),
        ("linewidth" + unit, sweep.linewidth, "log"),
        (r"$\alpha_1$ (line), $\alpha_2$ (dashes), $\alpha_3$ (dots)", sweep.alpha, "linear"),
        ("relaxation frequency" + unit, sweep.relaxation_frequency, "linear"),
        ("relaxation half width" + unit, sweep.relaxation_decay, "linear"),
    ]
    panels = [panel for panel in panels if np.isfinite(panel[1]).any()]
    panels = panels or [("first threshold", sweep.first_threshold[:, None], "linear")]
    columns = min(len(panels), 2)
    rows = -(-len(panels) // columns)
    figure = new_figure(1 + 4.5 * columns, 0.5 + 2.9 * rows, sweep.laser.name)
    for place, (label, values, spacing) in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, place)
        x, y = _with_corners(sweep, values) if values is output else (sweep.values, values)
        _draw(axes, x, y, np.isin(x, sweep.values), by_mode="relaxation" not in label)
        axes.set(ylabel=label, yscale=spacing)
        _frame(axes, sweep)
    handles, labels = figure.axes[0].get_legend_handles_labels()
    if 1 < len(handles) <= _MOST_LABELS:
        figure.legend(handles, labels, loc="outside right upper", frameon=False)
    return figure


def _with_corners(sweep: "Sweep", output: Reals) -> tuple[Reals, Reals]:
    """The light-out curves [value, mode], each drawn down to zero at its own thresholds."""
    steps = np.diff(sweep.values)
    if not sweep.switches or not (np.all(steps > 0) or np.all(steps < 0)):
        return sweep.values, output
    x = np.append(sweep.values, [switch.value for switch in sweep.switches])
    order = np.argsort(x)
    curves = np.empty((len(x), output.shape[1]))
    for mode, column in enumerate(output.T):
        zeros = [switch.value for switch in sweep.switches if switch.mode == mode]
        known_x, known_y = np.append(sweep.values, zeros), np.append(column, np.zeros(len(zeros)))
        curves[:, mode] = np.interp(x[order], np.sort(known_x), known_y[np.argsort(known_x)])
    return x[order], curves


def _draw(axes: "Axes", x: Reals, values: Reals, solved: NDArray[np.bool_], by_mode: bool) -> None:
    for index, curves in enumerate(np.atleast_3d(values).transpose(1, 2, 0)):
        color = f"C{index}" if by_mode else "0.25"
        label = f"mode {index}" if by_mode else None
        axes.plot(x, curves[0], color=color, linewidth=1.2, label=label)
        axes.plot(x[solved], curves[0][solved], ".", color=color, markersize=3)
        for curve, style in zip(curves[1:], ("--", ":"), strict=False):
            axes.plot(x, curve, style, color=color, linewidth=1.2)


def _frame(axes: "Axes", sweep: "Sweep") -> None:
    for switch in sweep.switches:
        axes.axvline(switch.value, color=f"C{switch.mode}", linewidth=0.6, alpha=0.5)
    axes.set_xlabel(sweep.heading, parse_math=False)
    low, high = sweep.values.min(), sweep.values.max()
    if low > 0 and high > 20 * low and np.median(sweep.values) < (low + high) / 4:
        axes.set_xscale("log")
    if high > low:
        axes.set_xlim(low, high)
