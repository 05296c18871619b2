"""The quantities that a laboratory measures, labelled with their units and sidedness."""

from typing import TYPE_CHECKING

import numpy as np

from symnoise._support.figure import new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from symnoise.noise.measured.result import Measurement


def plot_measurement(result: "Measurement") -> "Figure":
    figure = new_figure(9, 5, f"{result.laser.name}\n{result.description}")
    axes = figure.subplots()
    axes.set_xlabel(result.heading(next(iter(result.columns))))
    _DRAW[result.quantity](axes, result)
    axes.grid(alpha=0.25)
    if len(axes.get_legend_handles_labels()[0]) > 1:
        axes.legend()
    return figure


def _curves(axes: "Axes", result: "Measurement", label: str, prefix: str = "") -> None:
    """The columns that start with the prefix, against the first."""
    first, *names = result.columns
    order = np.argsort(result[first])
    for name in (name for name in names if name.startswith(prefix)):
        axes.plot(
            result[first][order],
            result[name][order],
            "--" if name.endswith("independent") else "-",
            marker="o" if len(order) < 40 else "",
            label=name.replace(prefix, "mode " if prefix else "").replace("_", " "),
        )
    axes.set_ylabel(label)


def _logarithmic(axes: "Axes", result: "Measurement") -> None:
    if next(iter(result.columns.values())).max() > 0:
        axes.set_xscale("log", nonpositive="mask")


def _intensity_noise(axes: "Axes", result: "Measurement") -> None:
    _curves(axes, result, f"one-sided RIN ({result.units['mode_0']})")
    _logarithmic(axes, result)


def _frequency_noise(axes: "Axes", result: "Measurement") -> None:
    _curves(axes, result, f"one-sided frequency noise ({result.units['mode_0']})")
    _logarithmic(axes, result)
    axes.set_yscale("log")


def _first_order(axes: "Axes", result: "Measurement") -> None:
    _curves(axes, result, "|g1|", "modulus_")
    _logarithmic(axes, result)


def _second_order(axes: "Axes", result: "Measurement") -> None:
    _curves(axes, result, "g2 - 1", "g2_minus_1_")


def _beat_notes(axes: "Axes", result: "Measurement") -> None:
    pairs = [f"{a}, {b}" for a, b in zip(result["first_mode"], result["second_mode"], strict=True)]
    places = np.arange(len(pairs))
    axes.bar(places - 0.2, result["width"], 0.4, label="beat note")
    axes.bar(places + 0.2, result["width_if_independent"], 0.4, label="sum of the two linewidths")
    axes.set_xticks(places, pairs, rotation=90 if len(pairs) > 15 else 0)
    axes.set(xlabel="modes", ylabel=result.heading("width"))
    axes.margins(y=0.25)


def _optical_spectrum(axes: "Axes", result: "Measurement") -> None:
    _curves(axes, result, result.heading("spectrum"), "spectrum")
    axes.set_yscale("log")


_DRAW = {
    "rin": _intensity_noise,
    "frequency-noise": _frequency_noise,
    "g1": _first_order,
    "g2": _second_order,
    "beat": _beat_notes,
    "optical": _optical_spectrum,
}
