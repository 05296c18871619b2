"""The panels of a simulation's plot: measured points over the models that they test."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from symnoise._generated import noise
from symnoise._support.arrays import Reals
from symnoise._support.errors import PhysicsError, SymnoiseError
from symnoise._support.figure import MODEL_STYLES
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.scale import Scale
from symnoise.noise.model.solution import ModelSolution
from symnoise.noise.spectrum.dynamics import dynamics_of
from symnoise.noise.spectrum.fold import fold
from symnoise.noise.spectrum.models import MODELS, evaluate

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

MEASURED: dict[str, Any] = {"fmt": ".", "color": "black", "markersize": 3, "elinewidth": 0.6}
_MOMENT_LABELS = (
    r"$\langle[\phi(t)-\phi(0)]^2\rangle$",
    r"$\langle[u(t)+u(0)]^2\rangle$",
    r"$\langle[\phi(t)-\phi(0)]\,[u(t)+u(0)]\rangle$",
)
ErrorBars = tuple[Reals, Reals, Reals]  # x, y and the standard error of y


@dataclass(frozen=True)
class LinearTheory:
    """What the linearized equations predict for one mode, in the units that are reported."""

    oscillator: Oscillator
    mode: int
    scale: Scale
    models = tuple(MODELS)

    def spectrum(self, detuning: Reals, model: str) -> Reals:
        angular = self.scale.angular(detuning)
        return self.scale.time(evaluate(self.oscillator, angular, self.mode, model))

    def moments(self, delay: Reals) -> list[Reals]:
        return linear_moments(self.oscillator, self.mode, delay / self.scale.time(1.0))


@dataclass(frozen=True)
class ModelTheory:
    """The same for a model's field or formula. NaN where linearizing gives no answer."""

    solution: ModelSolution
    of: str | None
    models = ("exact",)

    @property
    def scale(self) -> Scale:
        return self.solution.laser.scale

    def spectrum(self, detuning: Reals, _model: str = "exact") -> Reals:
        from symnoise.noise.model.line import Line

        steady, angular = self.solution.steady, self.scale.angular(detuning)
        try:
            if self.of is not None:
                return self.scale.time(steady.density(self.of, angular))
            return self.scale.time(Line(steady).spectrum(angular, detuning))
        except SymnoiseError:
            return np.full(len(detuning), np.nan)

    def moments(self, delay: Reals) -> list[Reals]:
        """From the exponents of the phase, the amplitude and the whole field."""
        steady, times = self.solution.steady, delay / self.scale.time(1.0)
        phase = replace(steady.field, rest=1j * steady.field.rest.imag)
        amplitude = steady.field.real_part()
        turn, field = (
            (exponent := steady.fluctuations.correlation(x)).drift * times + exponent.changes(times)
            for x in (phase, steady.field)
        )
        variance = steady.fluctuations.variance(amplitude, 1e-6)
        return [-2 * turn.real, 4 * variance + 2 * (field - turn).real, -field.imag]


def linear_moments(oscillator: Oscillator, mode: int, delay: Reals) -> list[Reals]:
    """The three moments of the linearized equations, in normalized units."""
    system = dynamics_of(fold(oscillator))
    diffusion = noise.phase_diffusion(oscillator.a0, oscillator.R, oscillator.c)
    rows = (system.jacobian, system.u_rows, system.phi_rate_rows)
    moments = noise.exact_moments(*rows, system.noise_strength, diffusion, delay)
    return [moment[:, mode, mode] for moment in moments]


def draw_spectrum(
    figure: "SubFigure",
    theory: LinearTheory | ModelTheory,
    measured: ErrorBars,
    extrapolated: NDArray[np.bool_],
    linewidth: float,
) -> None:
    """The sidebands on the left and the line on the right, each above its residuals."""
    detuning, spectrum, stderr = measured
    physical, reach = theory.scale.physical, max(np.abs(detuning).max(), 2 * linewidth)
    blue = np.r_[np.linspace(0, reach, 600), np.geomspace(linewidth / 20, reach, 200)]
    grid, curves = np.unique(np.r_[-blue, blue, detuning]), {}
    for model in theory.models:
        with contextlib.suppress(PhysicsError):  # a closed form may be singular for this laser
            curves[model] = theory.spectrum(grid, model)
    deviation = (spectrum - theory.spectrum(detuning, "exact")) / stderr
    panels = figure.subplots(2, 2, sharex="col", height_ratios=[3, 1], width_ratios=[3, 2])
    for axes, residuals in panels.T:
        for model, curve in curves.items():
            axes.plot(grid, curve, label=model, **MODEL_STYLES[model])
        for chosen, label, look in (
            (~extrapolated, "simulated", {}),
            (extrapolated, "from the simulated decay rate", {"fmt": "o", "mfc": "none"}),
        ):
            if chosen.any():
                axes.errorbar(*(part[chosen] for part in measured), label=label, **MEASURED | look)
        axes.set_yscale("log", nonpositive="mask")
        axes.set_ylabel(f"two-sided spectrum ({'1/Hz' if physical else 'area 2π'})")
        residuals.axhspan(-2, 2, color="0.9")
        residuals.plot(detuning, deviation, "k.", ms=3)
        residuals.set_ylabel("(simulated - exact)\n/ stderr")
        residuals.set_xlabel(f"detuning ({'Hz' if physical else 'angular frequency'})")
    _frame_sidebands(panels[0, 0], np.abs(detuning), np.abs(spectrum))
    _frame_line(panels[0, 1], linewidth, np.abs(spectrum))


def draw_density(figure: "Figure", theory: ModelTheory, measured: ErrorBars) -> None:
    """A spectrum that has no line, above its residuals."""
    points, values, stderr = measured
    grid = np.unique(np.r_[np.linspace(points.min(), points.max(), 1000), points])
    axes, residuals = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    axes.plot(grid, theory.spectrum(grid), label="linearized", **MODEL_STYLES["exact"])
    axes.errorbar(*measured, label="simulated", **MEASURED)
    axes.set_yscale("log", nonpositive="mask")
    axes.set_ylabel("two-sided density" + (" (1/Hz)" if theory.scale.physical else ""))
    axes.legend(fontsize="small")
    residuals.axhspan(-2, 2, color="0.9")
    residuals.plot(points, (values - theory.spectrum(points)) / stderr, "k.", ms=3)
    residuals.set_ylabel("(simulated - linearized)\n/ stderr")
    name = "detuning" if theory.of is None else "frequency"
    residuals.set_xlabel(f"{name} ({'Hz' if theory.scale.physical else 'angular'})")
    for each in (axes, residuals):
        each.grid(alpha=0.25)


def _frame_sidebands(axes: "Axes", distance: Reals, heights: Reals) -> None:
    """A narrow line towers over the sidebands, so it is cut off here."""
    top = min(30 * heights[distance >= distance.max() / 12].max(), 2 * heights.max())
    axes.set_ylim(heights.min() / 3, top)
    axes.set_title("Sidebands: red to the left, blue to the right", fontsize="medium")
    axes.legend(fontsize="small")


def _frame_line(axes: "Axes", linewidth: float, heights: Reals) -> None:
    axes.set_xscale("symlog", linthresh=10 ** np.round(np.log10(linewidth)))
    ticks = axes.get_xticks()
    every = 1 + len(ticks) // 8
    blue = ticks[(ticks > 0) & (ticks < axes.get_xlim()[1])][every // 2 :: every]
    axes.set_xticks(np.r_[-blue, 0, blue])
    axes.set_ylim(heights.min() / 3, min(axes.get_ylim()[1], 100 * heights.max()))
    axes.set_title("Line and wings", fontsize="medium")


def draw_moments(
    figure: "SubFigure", theory: LinearTheory | ModelTheory, moments: Sequence[ErrorBars]
) -> None:
    """The phase variance, the intensity autocorrelation and the cross term, against the delay."""
    grid = np.linspace(0, moments[0][0][-1], 2000)
    panels = zip(figure.subplots(1, 3), _MOMENT_LABELS, theory.moments(grid), moments, strict=True)
    for axes, label, curve, measured in panels:
        axes.plot(grid, curve, linewidth=0.8, **MODEL_STYLES["exact"])
        axes.errorbar(*measured, **MEASURED)
        axes.set_title(label, fontsize="medium")
        axes.set_xlabel("delay t (s)" if theory.scale.physical else "delay t")
        axes.locator_params(nbins=6)  # ticks that follow the size would outrun the layout
        axes.ticklabel_format(scilimits=(-2, 4))
