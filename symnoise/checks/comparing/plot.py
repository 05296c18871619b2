"""Two formulas over a range: their values, the error between them, and the digits lost."""

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from symnoise._support.arrays import Reals
from symnoise._support.figure import MODEL_STYLES, new_figure
from symnoise.checks.comparing.evaluated import Evaluated

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Curve = tuple[Reals, np.ndarray]

_STYLES: dict[str, dict[str, Any]] = {
    "formula": MODEL_STYLES["exact"],
    "reference": MODEL_STYLES["exact"],
    "approximation": MODEL_STYLES["corrected"],
}


def plot_comparison(
    title: str,
    variable: str,
    at: Reals,
    logarithmic: bool,
    sides: dict[str, Evaluated],
    curves: dict[str, Curve],
    error: Curve | None,
    tolerance: float,
) -> "Figure":
    count = 2 if error is None else 3
    title = textwrap.fill(title, 70, max_lines=3, placeholder=" ...")
    figure = new_figure(6.4, 0.8 + 2.1 * count, title)
    panels = figure.subplots(count, sharex=True)
    sign = -1 if logarithmic and at[0] < 0 else 1
    if sign < 0:
        variable = f"-{variable}"
    _draw_values(panels[0], {name: (sign * x, y) for name, (x, y) in curves.items()})
    if error is not None:
        _draw_error(panels[1], sign * error[0], error[1], tolerance)
    _draw_digits(panels[-1], sign * at, sides)
    for axes in panels:
        axes.set_xscale("log" if logarithmic else "linear")
        axes.grid(alpha=0.25)
        axes.legend(frameon=False)
    panels[-1].set_xlabel(variable, parse_math=False)
    return figure


def _drawable(values: np.ndarray) -> np.ndarray:
    """Matplotlib's tick marks overflow near the largest double."""
    return np.where(np.abs(values) < 1e200, values, np.nan)


def _draw_values(axes: "Axes", curves: dict[str, Curve]) -> None:
    is_complex = any(np.iscomplexobj(values) for _, values in curves.values())
    drawn = []
    for name, (x, values) in reversed(curves.items()):
        drawn.append(_drawable(np.abs(values) if is_complex else values))
        axes.plot(x, drawn[-1], label=name, **_STYLES[name])
    finite = np.concatenate(drawn)[np.isfinite(np.concatenate(drawn))]
    if len(finite) and finite.max() > 100 * np.abs(finite).min() and finite.min() >= 0:
        axes.set_yscale("log", nonpositive="mask")
    axes.set_ylabel("absolute value" if is_complex else "value")


def _draw_error(axes: "Axes", x: Reals, error: Reals, tolerance: float) -> None:
    axes.axhline(tolerance, color="0.4", linewidth=0.8, label="tolerance")
    axes.plot(x, _drawable(error), color="black")
    axes.set_yscale("log", nonpositive="mask")
    axes.set_ylabel("relative error")


def _draw_digits(axes: "Axes", x: Reals, sides: dict[str, Evaluated]) -> None:
    for name, side in reversed(sides.items()):
        color = _STYLES[name]["color"]
        axes.plot(x, side.digits_lost, ".", color=color, markersize=4, label=name)
        axes.fill_between(x, side.unavoidable_loss, color=color, alpha=0.2, linewidth=0)
    axes.fill_between([], [], color="0.5", alpha=0.3, linewidth=0, label="from rounding the inputs")
    axes.set(ylabel="digits lost in doubles", ylim=(-0.5, 16.5), yticks=range(0, 17, 4))
