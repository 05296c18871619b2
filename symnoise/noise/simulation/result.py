"""What a simulation measured."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from symnoise._support.arrays import Reals
from symnoise._support.files import PathLike
from symnoise._support.tables import Table, html_tables
from symnoise.laser.description import Laser
from symnoise.laser.oscillator import Oscillator

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROWS_SHOWN = 25


@dataclass(frozen=True, eq=False)
class Estimate:
    """Measured values and their standard errors."""

    value: Reals
    stderr: Reals


@dataclass(frozen=True, eq=False)
class Moments:
    """The three moments of one mode, with `a = a0 exp(-u + i phi)`."""

    delay: Reals
    phase_variance: Estimate  # <[phi(t) - phi(0)]^2>
    intensity_autocorrelation: Estimate  # <[u(t) + u(0)]^2>
    cross_term: Estimate  # <[phi(t) - phi(0)] [u(t) + u(0)]>


@dataclass(frozen=True, eq=False)
class Simulation:
    """One mode's noise, measured on the nonlinear equations.

    Frequencies are angular, or in Hz, with times in s, where the file gave physical units.
    `oscillator` is always in normalized units.
    """

    laser: Laser
    oscillator: Oscillator
    mode: int
    seed: int
    detuning: Reals
    spectrum: Reals
    stderr: Reals
    # Where the line is narrower than the run resolves, and follows from its measured decay rate.
    extrapolated: NDArray[np.bool_]
    rin_two_sided: Estimate  # the spectrum of |a|^2 / <|a|^2>, at the same frequencies
    phase_diffusion: Estimate  # over all modes
    # Twice the decay rate of this mode's correlation, at the longest lags where it exceeds 0.1.
    coherence_linewidth: Estimate
    moments: Moments
    step: float
    duration: float  # of each trajectory's record
    trajectories: int
    complete: bool  # False if the run was interrupted

    @property
    def linewidth(self) -> Estimate:
        """Each mode's rate of phase diffusion."""
        return Estimate(np.diag(self.phase_diffusion.value), np.diag(self.phase_diffusion.stderr))

    def plot(self, path: PathLike | None = None) -> "Figure":
        """The simulation over the three models, with its residuals, and the moments."""
        from symnoise._support.figure import save_figure
        from symnoise.noise.simulation.plot import plot_simulation

        figure = plot_simulation(self)
        if path is not None:
            save_figure(figure, path)
        return figure

    def _repr_html_(self) -> str:
        return html_tables(self.laser.name, simulation_tables(self))


def simulation_tables(result: Simulation) -> list[Table]:
    return [_linewidth_table(result), _spectrum_table(result)]


def _linewidth_table(result: Simulation) -> Table:
    physical = result.laser.scale.physical
    seconds = " s" if physical else ""
    widths, coherence = result.linewidth, result.coherence_linewidth
    rows = [
        [f"mode {mode}, from its phase drift", *_rounded(value, error)]
        for mode, (value, error) in enumerate(zip(widths.value, widths.stderr, strict=True))
    ]
    decay = _rounded(coherence.value, coherence.stderr)
    return Table(
        f"{result.trajectories} trajectories of length {result.duration:.4g}{seconds}, "
        f"in steps of {result.step:.3g}{seconds}, from seed {result.seed}"
        + ("" if result.complete else " (interrupted)"),
        ["linewidth", "Hz" if physical else "angular", "stderr"],
        [*rows, [f"mode {result.mode}, from its loss of coherence", *decay]],
    )


def _spectrum_table(result: Simulation) -> Table:
    physical, count = result.laser.scale.physical, len(result.detuning)
    shown = np.linspace(0, count - 1, min(count, _ROWS_SHOWN)).round().astype(int)
    caption = f"Spectrum of mode {result.mode} (" + ("unit area" if physical else "area 2 pi")
    caption += "; positive detuning is blue) and its two-sided relative intensity noise"
    if len(shown) < count:
        caption += f"\n{len(shown)} of {count} points"
    if result.extrapolated[shown].any():
        caption += "\n* finer than the run resolves: from the measured decay rate of the line"
    hertz, per_hertz = (" (Hz)", " (1/Hz)") if physical else ("", "")
    rows = [
        [
            float(result.detuning[row]),
            *_rounded(result.spectrum[row], result.stderr[row]),
            "*" if result.extrapolated[row] else "",
            *_rounded(result.rin_two_sided.value[row], result.rin_two_sided.stderr[row]),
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


def _rounded(value: Any, error: Any) -> tuple[str, str]:
    """To the second digit of the error."""
    digits = 1 + int(np.floor(np.log10(max(abs(value), error))) - np.floor(np.log10(error)))
    return f"{value:.{digits}e}", f"{error:.1e}"
