"""Two formulas over a range: their values, the error between them, and the digits lost."""

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from symnoise._support.figure import MODEL_STYLES, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from symnoise.checks.comparing.result import Comparison

_STYLES: dict[str, dict[str, Any]] = {
    "formula": MODEL_STYLES["exact"],
    "reference": MODEL_STYLES["exact"],
    "approximation": MODEL_STYLES["corrected"],
}


def plot_comparison(result: "Comparison") -> "Figure":
    panels = [_values, _digits] if result.reference is None else [_values, _error, _digits]
    title = textwrap.fill(result.title, 70, max_lines=3, placeholder=" ...")
    figure = new_figure(6.4, 0.8 + 2.1 * len(panels), title)
    every = figure.subplots(len(panels), sharex=True)
    is_mirrored = result.is_logarithmic and result.at[0] < 0
    for panel, axes in zip(panels, every, strict=True):
        panel(axes, result, -result.at if is_mirrored else result.at)
        axes.set_xscale("log" if result.is_logarithmic else "linear")
        axes.grid(alpha=0.25)
    every[-1].set_xlabel("-" * bool(is_mirrored) + result.variable, parse_math=False)
    return figure


def _drawable(values: np.ndarray) -> np.ndarray:
    """Matplotlib's tick marks overflow near the largest double."""
    return np.where(np.abs(values) < 1e200, values, np.nan)


def _values(axes: "Axes", result: "Comparison", x: np.ndarray) -> None:
    is_complex = any(np.iscomplexobj(side.value) for side in result.sides.values())
    drawn = []
    for name, side in reversed(result.sides.items()):
        drawn.append(_drawable(np.abs(side.value) if is_complex else side.value))
        axes.plot(x, drawn[-1], label=name, **_STYLES[name])
    finite = np.concatenate(drawn)[np.isfinite(np.concatenate(drawn))]
    if len(finite) and finite.max() > 100 * np.abs(finite).min() and finite.min() >= 0:
        axes.set_yscale("log", nonpositive="mask")
    axes.set_ylabel("absolute value" if is_complex else "value")
    axes.legend(frameon=False)


def _error(axes: "Axes", result: "Comparison", x: np.ndarray) -> None:

    axes.axhline(result.tolerance, color="0.4", linewidth=0.8, label="tolerance")
    axes.plot(x, _drawable(np.asarray(result.relative_error)), color="black")
    axes.set_yscale("log", nonpositive="mask")
    axes.set_ylabel("relative error")
    axes.legend(frameon=False)


def _digits(axes: "Axes", result: "Comparison", x: np.ndarray) -> None:
    for name, side in reversed(result.sides.items()):
        color = _STYLES[name]["color"]
        axes.plot(x, side.digits_lost, ".", color=color, markersize=4, label=name)
        axes.fill_between(x, side.unavoidable_loss, color=color, alpha=0.2, linewidth=0)
    axes.fill_between([], [], color="0.5", alpha=0.3, linewidth=0, label="from rounding the inputs")
    axes.set(ylabel="digits lost in doubles", ylim=(-0.5, 16.5), yticks=range(0, 17, 4))
    axes.legend(frameon=False)
