"""A simulation over the models that it tests."""

import contextlib
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from symnoise._generated import noise
from symnoise._support.arrays import Reals
from symnoise._support.errors import PhysicsError
from symnoise._support.figure import MODEL_STYLES, new_figure
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.spectrum.dynamics import dynamics_of
from symnoise.noise.spectrum.fold import fold
from symnoise.noise.spectrum.models import MODELS, evaluate

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from symnoise.noise.simulation.result import Simulation

MEASURED: dict[str, Any] = {"fmt": ".", "color": "black", "markersize": 3, "elinewidth": 0.6}
_MOMENT_LABELS = {
    "phase_variance": r"$\langle[\phi(t)-\phi(0)]^2\rangle$",
    "intensity_autocorrelation": r"$\langle[u(t)+u(0)]^2\rangle$",
    "cross_term": r"$\langle[\phi(t)-\phi(0)]\,[u(t)+u(0)]\rangle$",
}


def plot_simulation(result: "Simulation") -> "Figure":
    figure = new_figure(11, 9, f"{result.laser.name}: simulation of mode {result.mode}")
    rows = figure.add_gridspec(2, height_ratios=[2.2, 1])
    upper, lower = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
    panels = upper.subplots(2, 2, sharex="col", height_ratios=[3, 1], width_ratios=[3, 2])
    scale = result.laser.scale
    exact = _model(result, "exact", result.detuning)
    for spectrum, residuals in panels.T:
        _spectrum(spectrum, result)
        residuals.axhspan(-2, 2, color="0.9")
        residuals.plot(result.detuning, (result.spectrum - exact) / result.stderr, "k.", ms=3)
        residuals.set_ylabel("(simulated - exact)\n/ stderr")
        residuals.set_xlabel(f"detuning ({'Hz' if scale.physical else 'angular frequency'})")
    _frame_sidebands(panels[0, 0], result)
    _frame_line(panels[0, 1], result)
    _moments(lower.subplots(1, 3), result)
    for axes in figure.axes:
        axes.grid(alpha=0.25)
    return figure


def linear_moments(oscillator: Oscillator, mode: int, delay: Reals) -> list[Reals]:
    """The three moments of the linearized equations, in normalized units."""
    system = dynamics_of(fold(oscillator))
    diffusion = noise.phase_diffusion(oscillator.a0, oscillator.R, oscillator.c)
    rows = (system.jacobian, system.u_rows, system.phi_rate_rows)
    moments = noise.exact_moments(*rows, system.noise_strength, diffusion, delay)
    return [moment[:, mode, mode] for moment in moments]


def _model(result: "Simulation", model: str, detuning: Reals) -> Reals:
    scale = result.laser.scale
    return scale.time(evaluate(result.oscillator, scale.angular(detuning), result.mode, model))


def _width(result: "Simulation") -> float:
    return float(
        np.abs([result.coherence_linewidth.value, result.linewidth.value[result.mode]]).min()
    )


def _spectrum(axes: "Axes", result: "Simulation") -> None:
    width = _width(result)
    reach = max(np.abs(result.detuning).max(), 2 * width)
    blue = np.r_[np.linspace(0, reach, 600), np.geomspace(width / 20, reach, 200)]
    grid = np.unique(np.r_[-blue, blue, result.detuning])
    for model in MODELS:
        with contextlib.suppress(PhysicsError):  # a closed form may be singular for this laser
            axes.plot(grid, _model(result, model, grid), label=model, **MODEL_STYLES[model])
    for chosen, label, look in (
        (~result.extrapolated, "simulated", {}),
        (result.extrapolated, "from the simulated decay rate", {"fmt": "o", "mfc": "none"}),
    ):
        if chosen.any():
            values = (result.detuning[chosen], result.spectrum[chosen], result.stderr[chosen])
            axes.errorbar(*values, label=label, **dict(MEASURED, **look))
    axes.set_yscale("log", nonpositive="mask")
    axes.set_ylabel(f"two-sided spectrum ({'1/Hz' if result.laser.scale.physical else 'area 2π'})")


def _frame_sidebands(axes: "Axes", result: "Simulation") -> None:
    """A narrow line towers over the sidebands, so it is cut off here."""
    distance, heights = np.abs(result.detuning), np.abs(result.spectrum)
    top = min(30 * heights[distance >= distance.max() / 12].max(), 2 * heights.max())
    axes.set_ylim(heights.min() / 3, top)
    axes.set_title("Sidebands: red to the left, blue to the right", fontsize="medium")
    axes.legend(fontsize="small")


def _frame_line(axes: "Axes", result: "Simulation") -> None:
    axes.set_xscale("symlog", linthresh=10 ** np.round(np.log10(_width(result))))
    ticks = axes.get_xticks()
    every = 1 + len(ticks) // 8
    blue = ticks[(ticks > 0) & (ticks < axes.get_xlim()[1])][every // 2 :: every]
    axes.set_xticks(np.r_[-blue, 0, blue])
    axes.set_ylim(bottom=np.abs(result.spectrum).min() / 3)
    axes.set_title("Line and wings", fontsize="medium")


def _moments(panels: Iterable["Axes"], result: "Simulation") -> None:
    scale, delay = result.laser.scale, result.moments.delay
    grid = np.linspace(0, delay[-1], 2000)
    exact = linear_moments(result.oscillator, result.mode, grid / scale.time(1.0))
    for axes, (name, label), curve in zip(panels, _MOMENT_LABELS.items(), exact, strict=True):
        moment = getattr(result.moments, name)
        axes.plot(grid, curve, linewidth=0.8, **MODEL_STYLES["exact"])
        axes.errorbar(delay, moment.value, moment.stderr, **MEASURED)
        axes.set_title(label, fontsize="medium")
        axes.set_xlabel("delay t" + (" (s)" if scale.physical else ""))
        axes.ticklabel_format(scilimits=(-2, 4))
