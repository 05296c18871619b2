"""What a simulation measured."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from symnoise._support.arrays import Reals
from symnoise._support.errors import InputError
from symnoise._support.figure import new_figure
from symnoise._support.result import Columns, Record, Result
from symnoise._support.tables import Table
from symnoise.laser.description import Laser
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.model.solution import ModelSolution
from symnoise.noise.simulation.plot import (
    LinearTheory,
    ModelTheory,
    draw_density,
    draw_moments,
    draw_spectrum,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROWS_SHOWN = 25


@dataclass(frozen=True, eq=False)
class Estimate:
    """Measured values and their standard errors.

    Attributes
    ----------
    value, stderr : ndarray
        Of the same shape and unit. The errors come from a jackknife over the trajectories.
    """

    value: Reals
    stderr: Reals


@dataclass(frozen=True, eq=False)
class Moments:
    """The three moments of one mode, with `a = a0 exp(-u + i phi)`.

    Attributes
    ----------
    delay : ndarray
        The time t: in s, where the file gave physical units.
    phase_variance, intensity_autocorrelation, cross_term : Estimate
        `<[phi(t) - phi(0)]^2>`, `<[u(t) + u(0)]^2>` and `<[phi(t) - phi(0)] [u(t) + u(0)]>`.
    """

    delay: Reals
    phase_variance: Estimate
    intensity_autocorrelation: Estimate
    cross_term: Estimate


@dataclass(frozen=True, eq=False)
class ModelFindings:
    """What only the simulation of a user's model has.

    Attributes
    ----------
    solution : ModelSolution
        The steady state from which the trajectories start.
    of : str or None
        The formula whose density was measured, in place of the field's spectrum.
    coherent_fraction : Estimate or None
        The share of a locked field's power that is a delta function, which the spectrum leaves out.
    line_shift : Estimate or None
        The detuning of a free field's mean frequency from the steady state's.
    centred : bool
        Whether the detunings count from the line's centre, because that shift is too uncertain.
    hopped, slipped : int
        The trajectories that ended in another state, and those whose locked phase slipped a turn.
    step_bias : float
        The spectrum's largest relative bias from the step, by a trial at half the step.
    """

    solution: ModelSolution
    of: str | None
    coherent_fraction: Estimate | None
    line_shift: Estimate | None
    centred: bool
    hopped: int
    slipped: int
    step_bias: float


@dataclass(frozen=True, eq=False)
class Simulation(Result):
    """One mode's noise, measured on the nonlinear equations by `simulate`.

    Frequencies are angular. Where the file gave physical units they are in Hz, with times in s and
    densities in 1/Hz. What a model lacks is empty: a locked field has no linewidth and no moments,
    and a formula has no intensity noise either.

    Attributes
    ----------
    laser, mode, seed
        What was asked for.
    oscillator : Oscillator or None
        The coefficients of the equations, always in normalized units. None for a model.
    detuning, spectrum, stderr : ndarray
        The field's spectrum, as `noise_spectrum` defines it, or a formula's two-sided density, and
        its standard error.
    extrapolated : ndarray of bool
        Where the line is narrower than the run resolves, and follows from its measured decay rate.
    rin_two_sided : Estimate
        The spectrum of `|a|^2 / <|a|^2>`, at the same detunings.
    phase_diffusion : Estimate
        The growth rate of the covariance of the modes' phases, as [mode, mode].
    coherence_linewidth : Estimate
        Twice the decay rate of the field's correlation, at the longest lags where it exceeds 0.1.
    moments : Moments
    step, duration : float
        The time step, and the length of each trajectory's record.
    trajectories : int
    complete : bool
        False if the run was interrupted.
    model : ModelFindings or None
    """

    laser: Laser
    oscillator: Oscillator | None
    mode: int
    seed: int
    detuning: Reals
    spectrum: Reals
    stderr: Reals
    extrapolated: NDArray[np.bool_]
    rin_two_sided: Estimate
    phase_diffusion: Estimate
    coherence_linewidth: Estimate
    moments: Moments
    step: float
    duration: float
    trajectories: int
    complete: bool
    model: ModelFindings | None = None

    @property
    def linewidth(self) -> Estimate:
        """Each mode's rate of phase diffusion."""
        return Estimate(np.diag(self.phase_diffusion.value), np.diag(self.phase_diffusion.stderr))

    def require_oscillator(self) -> Oscillator:
        if self.oscillator is None:
            raise InputError("the simulation of a model has no oscillator coefficients")
        return self.oscillator

    @property
    def _formula(self) -> str | None:
        return None if self.model is None else self.model.of

    def tables(self) -> list[Table]:
        return [_linewidth_table(self), _spectrum_table(self)]

    def as_dict(self) -> Record:
        record = super().as_dict() | {"linewidth": self.linewidth}
        del record["oscillator"], record["model"], record["moments"]
        if self.model is not None:
            record |= {
                k: x for k, x in vars(self.model).items() if k != "solution" and x is not None
            }
        if self._formula is not None:  # as `measure` names them
            record |= {"frequency": self.detuning, "density": self.spectrum}
        record = _split_estimates(record) | {"frequency_unit": self.laser.scale.frequency_unit}
        if len(self.moments.delay):
            record["moments"] = _split_estimates(vars(self.moments))
        return record

    def as_columns(self) -> Columns:
        hertz, per_hertz = ("_hz", "_per_hz") if self.laser.scale.physical else ("", "")
        if self._formula is not None:
            names = (f"frequency{hertz}", f"density{per_hertz}", f"stderr{per_hertz}")
            return dict(zip(names, (self.detuning, self.spectrum, self.stderr), strict=True))
        record = self.as_dict()
        densities = ("spectrum", "stderr", "rin_two_sided", "rin_two_sided_stderr")
        return {
            f"detuning{hertz}": self.detuning,
            **{name + per_hertz: record[name] for name in densities},
            "extrapolated": self.extrapolated.astype(int),
        }

    def _draw(self) -> "Figure":
        measured = self.detuning, self.spectrum, self.stderr
        if self.model is None:
            theory: LinearTheory | ModelTheory
            theory = LinearTheory(self.require_oscillator(), self.mode, self.laser.scale)
        else:
            theory = ModelTheory(self.model.solution, self.model.of)
            if not len(self.moments.delay):
                subject = self._formula or "the field, without its coherent part"
                figure = new_figure(8, 6, f"{self.laser.name}: simulation of {subject}")
                draw_density(figure, theory, measured)
                return figure
        figure = new_figure(11, 9, f"{self.laser.name}: simulation of mode {self.mode}")
        rows = figure.add_gridspec(2, height_ratios=[2.2, 1])
        upper, lower = figure.add_subfigure(rows[0]), figure.add_subfigure(rows[1])
        width = np.abs([self.coherence_linewidth.value, self.linewidth.value[self.mode]]).min()
        draw_spectrum(upper, theory, measured, self.extrapolated, float(width))
        delay, *moments = vars(self.moments).values()
        draw_moments(lower, theory, [(delay, each.value, each.stderr) for each in moments])
        for axes in figure.axes:
            axes.grid(alpha=0.25)
        return figure


def _split_estimates(record: Record) -> Record:
    """Replace each `Estimate` by its value, with `NAME_stderr` beside it. Drop empty ones."""
    split = {}
    for name, item in record.items():
        if not isinstance(item, Estimate):
            split[name] = item
        elif item.value.size:
            split[name], split[f"{name}_stderr"] = item.value, item.stderr
    return split


def _linewidth_table(result: Simulation) -> Table:
    physical = result.laser.scale.physical
    seconds = " s" if physical else ""
    widths, coherence = result.linewidth, result.coherence_linewidth
    rows = [
        [f"mode {mode}, from its phase drift", *_format_estimate(value, error)]
        for mode, (value, error) in enumerate(zip(widths.value, widths.stderr, strict=True))
    ]
    caption = (
        f"{result.trajectories} trajectories of length {result.duration:.4g}{seconds}, "
        f"in steps of {result.step:.3g}{seconds}, from seed {result.seed}"
        + ("" if result.complete else " (interrupted)")
    )
    model = result.model
    if model is not None and model.coherent_fraction is not None:
        share = _format_estimate(*vars(model.coherent_fraction).values())
        row = ["a delta function, which the spectrum leaves out", *share]
        return Table(caption, ["coherent part", "share of the power", "stderr"], [row])
    if not rows:
        return Table(caption)
    decay = _format_estimate(coherence.value, coherence.stderr)
    rows.append([f"mode {result.mode}, from its loss of coherence", *decay])
    if model is not None and model.line_shift is not None:
        note = " (unresolved: detunings count from its centre)" if model.centred else ""
        rows.append(
            [f"shift of the line{note}", *_format_estimate(*vars(model.line_shift).values())]
        )
    return Table(caption, ["linewidth", "Hz" if physical else "angular", "stderr"], rows)


def _spectrum_table(result: Simulation) -> Table:
    physical, count = result.laser.scale.physical, len(result.detuning)
    shown = np.linspace(0, count - 1, min(count, _ROWS_SHOWN)).round().astype(int)
    caption = f"Spectrum of mode {result.mode} (" + ("unit area" if physical else "area 2 pi")
    caption += "; positive detuning is blue) and its two-sided relative intensity noise"
    if result._formula is not None:
        caption = f"Spectral density of {result._formula}, two-sided"
    if len(shown) < count:
        caption += f"\n{len(shown)} of {count} points"
    if result.extrapolated[shown].any():
        caption += "\n* finer than the run resolves: from the measured decay rate of the line"
    hertz, per_hertz = (" (Hz)", " (1/Hz)") if physical else ("", "")
    if result._formula is not None:
        points = zip(
            result.detuning[shown], result.spectrum[shown], result.stderr[shown], strict=True
        )
        rows = [[float(x), *_format_estimate(value, error)] for x, value, error in points]
        return Table(caption, [f"frequency{hertz}", f"density{per_hertz}", "stderr"], rows)
    rows = [
        [
            float(result.detuning[row]),
            *_format_estimate(result.spectrum[row], result.stderr[row]),
            "*" if result.extrapolated[row] else "",
            *_format_estimate(result.rin_two_sided.value[row], result.rin_two_sided.stderr[row]),
        ]
        for row in shown
    ]
    headings = [
        f"detuning{hertz}",
        f"spectrum{per_hertz}",
        "stderr",
        "",
        f"RIN{per_hertz}",
        "stderr",
    ]
    return Table(caption, headings, rows)


def _format_estimate(value: float | Reals, error: float | Reals) -> tuple[str, str]:
    """A value and its error as text, both rounded to the second digit of the error."""
    if not error > 0:
        return f"{value:.6e}", f"{error:.1e}"
    digits = 1 + int(
        np.floor(np.log10(np.maximum(np.abs(value), error))) - np.floor(np.log10(error))
    )
    return f"{value:.{digits}e}", f"{error:.1e}"
