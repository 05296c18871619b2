"""A simulated spectrum with the models that it is compared with."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from symnoise._support.arrays import Reals
from symnoise._support.figure import MODEL_STYLES
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.simulation.plot import MEASURED
from symnoise.noise.simulation.result import Simulation
from symnoise.noise.spectrum.models import MODELS, evaluate

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Curve:
    oscillator: Oscillator
    model: str
    style: Mapping[str, Any]

    def at(self, run: Simulation, detuning: Reals | None = None) -> Reals:
        """For the simulated mode, by default at the simulated detunings."""
        points = run.detuning if detuning is None else detuning
        return evaluate(self.oscillator, points, run.mode, self.model)


def model_curves(oscillator: Oscillator) -> dict[str, Curve]:
    return {model: Curve(oscillator, model, MODEL_STYLES[model]) for model in MODELS}


def draw_spectrum(axes: "Axes", run: Simulation, curves: Mapping[str, Curve], title: str) -> None:
    grid = np.linspace(run.detuning[0], run.detuning[-1], 801)
    for label, curve in curves.items():
        axes.plot(grid, curve.at(run, grid), label=label, **curve.style)
    axes.errorbar(run.detuning, run.spectrum, run.stderr, label="simulated", **MEASURED)
    axes.set_yscale("log", nonpositive="mask")
    axes.set_ylim(run.spectrum.min() / 3, 3 * run.spectrum.max())
    label_axes(axes, title, "detuning (positive is blue)", "spectrum (area 2π)")


def label_axes(axes: "Axes", title: str, x: str, y: str) -> None:
    axes.set_title(title, loc="left", fontsize="medium")
    axes.set(xlabel=x, ylabel=y)
    axes.grid(alpha=0.25)
