"""From a laser's description to its modes, linewidths and relaxation oscillations."""

import os
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from symnoise._generated import noise
from symnoise._support.arrays import Reals, frozen
from symnoise._support.blas import on_one_thread
from symnoise._support.errors import InputError, PhysicsError, warn
from symnoise._support.progress import report_stage, showing_stages
from symnoise._support.result import Record, Result
from symnoise._support.saved.store import holds_json
from symnoise._support.tables import Table
from symnoise.laser.calibration import calibrated
from symnoise.laser.cavity import Cavity
from symnoise.laser.description import Laser
from symnoise.laser.henry import missing_alpha_doubts
from symnoise.laser.model import Model
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.reader import Source, load, open_saved
from symnoise.noise.maxwell.check import check_cavity, dark_cavity, unit_of
from symnoise.noise.maxwell.noise import MaxwellNoise
from symnoise.noise.maxwell.result import CHECK, MaxwellBloch
from symnoise.noise.maxwell.result import Relaxation as Relaxation
from symnoise.noise.model.solution import ModelSolution, solve_model
from symnoise.noise.spectrum.models import single_mode_arguments
from symnoise.noise.spectrum.poles import relaxation_poles, stable_poles
from symnoise.noise.spectrum.validity import warn_if_nonlinear
from symnoise.salt import steady_state
from symnoise.salt.core.state import SteadyState

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HOPELESS_ERROR = 0.1
_HEADINGS = {
    "frequency_hz": "frequency (Hz)",
    "wavelength_nm": "wavelength (nm)",
    "output_power_w": "output power (W)",
    "output_intensity": "output intensity",
    "linewidth_hz": "linewidth (Hz)",
}


@dataclass(frozen=True, eq=False)
class Solution(Result):
    """A laser's steady state and the figures of its noise.

    Rates are angular, or in Hz where the file gave physical units. Where there is no noise theory
    (below threshold, or for degenerate modes), the figures are empty. `plot` shows a cavity's
    modes, inversion and gamma(x).

    Attributes
    ----------
    laser : Laser
    steady_state : SteadyState or None
        In normalized units. None for a laser that is given by its coefficients.
    oscillator : Oscillator or None
        In normalized units. None where there is no noise theory.
    phase_diffusion : ndarray, shape (modes, modes)
        The rate at which the covariance of the modes' phases grows.
    relaxation : tuple of Relaxation
    alpha : ndarray or None
        alpha_1, alpha_2 and alpha_3, if there is one mode.
    maxwell : MaxwellBloch or None
        A cavity's stability, relaxation and linewidths by the Maxwell-Bloch equations. The figures
        above are those of the oscillator equations. None where the check cannot be made.
    """

    laser: Laser
    steady_state: SteadyState | None
    oscillator: Oscillator | None
    phase_diffusion: Reals
    relaxation: tuple[Relaxation, ...]
    alpha: Reals | None
    maxwell: MaxwellBloch | None = None

    @property
    def linewidth(self) -> Reals:
        """The full width at half maximum of each mode's central line."""
        return np.diag(self.phase_diffusion)

    @property
    def first_threshold(self) -> float | None:
        """The pump at which a cavity starts to lase."""
        return None if self.steady_state is None else self.steady_state.first_threshold

    def require_oscillator(self) -> Oscillator:
        if self.oscillator is None:
            assert self.steady_state is not None
            raise PhysicsError(self.steady_state.no_noise_reason)
        return self.oscillator

    def tables(self) -> list[Table]:
        state, physical = self.steady_state, self.laser.scale.physical
        unit = " (Hz)" if physical else ""
        tables = [self._mode_table()]
        if self.oscillator is not None:
            rows = [(each.frequency, each.decay) for each in self.relaxation]
            caption = "Relaxation oscillations" + (
                "" if rows else ": none, for all are overdamped."
            )
            tables.append(
                Table(
                    caption, (f"frequency{unit}", "half width (Hz)" if physical else "decay"), rows
                )
            )
        if len(self.linewidth) > 1:
            matrix = [(mode, *row) for mode, row in enumerate(self.phase_diffusion.tolist())]
            modes = map(str, range(len(matrix)))
            tables.append(Table(f"Phase diffusion{unit}", ("mode", *modes), matrix))
        if self.maxwell is not None and state is not None and state.modes:
            tables += self._maxwell_tables(self.maxwell)
        if state is not None and state.thresholds:
            omega_or_wavelength = self.laser.scale.wavelength if physical else float
            density = self.laser.scale.inversion_density
            unit_pump = f"; a pump of 1 is an inversion of {density:.7g} per m^3" if density else ""
            tables.append(
                Table(
                    f"Thresholds of each mode alone (the pump is {state.pump:.7g}{unit_pump})",
                    ("pump", _HEADINGS["wavelength_nm"] if physical else "omega"),
                    [(each.pump, omega_or_wavelength(each.omega)) for each in state.thresholds],
                )
            )
        return tables

    def _maxwell_tables(self, maxwell: MaxwellBloch) -> list[Table]:
        physical = self.laser.scale.physical
        unit, verdict = " (Hz)" if physical else "", "stable" if maxwell.stable else "UNSTABLE"
        caption = f"By the Maxwell-Bloch equations the laser is {verdict}"
        headings = (f"frequency{unit}", "half width (Hz)" if physical else "decay")
        rows = [(each.frequency, each.decay) for each in maxwell.relaxation]
        tables = [Table(caption + (", and rings at" if rows else "."), headings, rows)]
        if maxwell.stable:
            widths = list(enumerate(maxwell.linewidth.tolist()))
            tables.append(Table("Maxwell-Bloch linewidths", ("mode", f"linewidth{unit}"), widths))
        return tables

    def as_dict(self) -> Record:
        state, scale = self.steady_state, self.laser.scale
        record = {
            "laser": self.laser.name,
            "frequency_unit": scale.frequency_unit,
            "modes": self._mode_records(),
            "phase_diffusion": self.phase_diffusion.tolist(),
            "relaxation": [asdict(each) for each in self.relaxation],
        }
        if state is None:
            return record
        return record | {
            "first_threshold": state.first_threshold,
            "noninteracting_thresholds": [
                {"pump": each.pump, "omega": each.omega / (scale.seconds or 1)}
                for each in state.thresholds
            ],
            "error_estimate": state.error_estimate,
            "no_noise_reason": state.no_noise_reason or None,
            "maxwell": None if self.maxwell is None else self.maxwell.as_dict(),
        }

    def as_columns(self) -> dict[str, list[object]]:
        """One row for each mode."""
        records = self._mode_records()
        columns: dict[str, list[object]] = {"mode": list(range(len(records)))}
        for record in records:
            alphas = {f"alpha_{n}": value for n, value in enumerate(record.pop("alpha", ()), 1)}
            for key, value in (record | alphas).items():
                physical = key == "linewidth" and self.laser.scale.physical
                columns.setdefault("linewidth_hz" if physical else key, []).append(value)
        return columns

    def _mode_records(self) -> list[Record]:
        """Each mode's figures, less those that this laser does not define."""
        state, scale = self.steady_state, self.laser.scale
        columns: dict[str, Reals | None] = {}
        if state is not None:
            columns = {
                "omega": state.omega / (scale.seconds or 1),
                "frequency_hz": scale.frequency(state.omega) if scale.physical else None,
                "wavelength_nm": scale.wavelength(state.omega),
                "output_intensity": state.output_intensity,
                "output_power_w": scale.power(state.output_intensity),
            }
        if self.oscillator is not None:
            columns["linewidth"] = self.linewidth
            columns["alpha"] = None if self.alpha is None else self.alpha[None]
        defined = {key: values.tolist() for key, values in columns.items() if values is not None}
        return [dict(zip(defined, row, strict=True)) for row in zip(*defined.values(), strict=True)]

    def _mode_table(self) -> Table:
        columns = self.as_columns()
        if not columns["mode"]:
            return Table("Lasing modes: none to list, for the reason in the warning.")
        caption = "Lasing modes (linewidths are full widths at half maximum"
        if self.laser.scale.physical:
            columns.pop("omega", None)
        else:
            caption += "; all rates are angular"
        if "output_power_w" in columns:
            del columns["output_intensity"]
        if self.alpha is not None:
            caption += "; Henry's alpha is minus ours"
        headings = [_HEADINGS.get(key, key) for key in columns]
        return Table(caption + ")", headings, list(zip(*columns.values(), strict=True)))

    def _draw(self) -> "Figure":
        from symnoise.salt import plot_modes

        if self.steady_state is None:
            raise InputError("the plot shows a cavity's modes, and this laser has no cavity")
        return plot_modes(self.steady_state, self.laser.scale, self.laser.name)


def solve(laser: Source | Solution | ModelSolution) -> Solution | ModelSolution:
    """Find a laser's modes, linewidths and relaxation oscillations.

    Parameters
    ----------
    laser : str, path, mapping, Laser, Oscillator, Model or Solution
        A laser file, an example's name, the tables of a file, or an .npz of another solver's
        modes. A `Solution`, or the file of a saved one, is not solved again.

    Returns
    -------
    Solution or ModelSolution
        A model gives the latter, stable or not.
        Below threshold it has no modes, and a `ValidityWarning` says so. Another says if the
        Maxwell-Bloch equations find a cavity unstable, or the other figures off by over 10%.

    Raises
    ------
    PhysicsError
        If the steady state cannot be found, or is unstable by the oscillator equations and not
        stable by the Maxwell-Bloch equations.

    Examples
    --------
    >>> round(symnoise.solve("diode").linewidth[0])  # Hz
    2000000
    """
    if isinstance(laser := solve_if_model(laser), ModelSolution):
        return laser
    solution = find_solution(laser)
    warn_of_check(solution)
    if solution.steady_state is not None and solution.oscillator is None:
        warn(solution.steady_state.no_noise_reason)
    return solution


def solve_if_model(source: Source | Solution | ModelSolution) -> Laser | Solution | ModelSolution:
    """A model's solution. Any other laser is only read."""
    if isinstance(source, ModelSolution):
        return source
    laser = _read_source(source)
    if isinstance(laser, Laser) and isinstance(laser.system, Model):
        return solve_model(laser)
    return laser


def solve_for_noise(
    laser: Source | Solution, *, linearized: bool = True
) -> tuple[Solution, Oscillator]:
    """As `solve`, but a laser with no noise theory is an error.

    A caller that does not linearize passes `linearized=False`, and is not warned about doing so.
    """
    solution = find_solution(laser, linearized)
    oscillator = solution.require_oscillator()
    warn_of_check(solution)
    return solution, oscillator


def solve_for_maxwell(laser: Source | Solution) -> tuple[Solution, MaxwellNoise]:
    """As `solve`, but anything other than a stable, lasing cavity is an error."""
    solution = find_solution(laser, linearized=False)
    cavity, state = solution.laser.system, solution.steady_state
    if not isinstance(cavity, Cavity) or state is None:
        raise InputError("the maxwell model needs a cavity, and this laser does not describe one")
    if solution.maxwell is None or not state.modes:
        raise PhysicsError(state.no_noise_reason or f"the {CHECK} could not be made")
    maxwell = MaxwellNoise(cavity, state, solution.laser.scale, solution.maxwell)
    maxwell.warn_if_nonlinear()
    return solution, maxwell


def warn_of_check(solution: Solution) -> None:
    """Say where the oscillator equations, whose figures are about to be given, fail."""
    for doubt in () if solution.maxwell is None else solution.maxwell.doubts:
        warn(doubt)


def find_solution(source: Source | Solution, linearized: bool = True) -> Solution:
    laser = _read_source(source)
    if isinstance(laser, Solution):  # one that an earlier release saved lacks the check
        if laser.maxwell is not None or laser.steady_state is None:
            return laser
        return replace(laser, maxwell=_check(laser.laser, laser.steady_state, laser.oscillator))
    if isinstance(laser.system, Model):
        raise InputError(
            f"{laser.name} is a model of your own, and this needs the paper's laser: a cavity, or"
            " its oscillator coefficients"
        )
    if isinstance(laser.system, Oscillator):
        return solution_of(laser, None, linearized)
    for doubt in missing_alpha_doubts(laser):
        warn(doubt)
    return solution_of(*_with_measured_power(laser, steady_state(laser.system)), linearized)


def _read_source(source: Source | Solution) -> Laser | Solution:
    if isinstance(source, Solution):
        return source
    if not isinstance(source, str | os.PathLike):
        return load(source)
    if holds_json(source) and (saved := open_saved(source)).kind == "Solution":
        return saved.result(Solution)
    if Path(source).suffix.lower() == ".npz":
        from symnoise.salt.own_modes import oscillator_from_modes

        laser = replace(load(oscillator_from_modes(source)), name=Path(source).stem)
        warn(
            f"{CHECK}: it cannot be made on imported modes, which lack the wave operator. The"
            " oscillator equations may misjudge the sidebands and the stability of a cavity whose"
            " loss rate is not far below gamma_perp and the spacing of its resonances"
        )
        return laser
    return load(source)


@on_one_thread
def solution_of(laser: Laser, state: SteadyState | None, linearized: bool = True) -> Solution:
    """The noise figures of a laser whose steady state, if it is a cavity, is known."""
    oscillator = laser.system if state is None else state.oscillator
    if not isinstance(oscillator, Oscillator):
        return _without_oscillator(laser, state, _check(laser, state, None))
    try:
        in_user_units, poles = laser.scale.frequency, relaxation_poles(stable_poles(oscillator))
    except PhysicsError as instability:
        return _overrule(laser, state, instability)
    relaxation = tuple(
        Relaxation(in_user_units(float(pole.imag)), in_user_units(float(-pole.real)))
        for pole in poles
    )
    if linearized:
        warn_if_nonlinear(oscillator, poles)
    diffusion = noise.phase_diffusion(oscillator.a0, oscillator.R, oscillator.c)
    diffusion = frozen(in_user_units((diffusion + diffusion.T) / 2))
    alpha = own_alpha(oscillator, 0) if oscillator.modes == 1 else ()
    figures = diffusion, relaxation, frozen(alpha) if alpha else None
    return Solution(laser, state, oscillator, *figures, _check(laser, state, oscillator))


def _without_oscillator(
    laser: Laser, state: SteadyState | None, maxwell: MaxwellBloch | None
) -> Solution:
    return Solution(laser, state, None, frozen(np.zeros((0, 0))), (), None, maxwell)


class Unstable(PhysicsError):
    """Both the oscillator equations and the Maxwell-Bloch equations find a cavity unstable."""

    def __init__(self, message: str, maxwell: MaxwellBloch | None = None) -> None:
        super().__init__(message)
        self.maxwell = maxwell


def _overrule(laser: Laser, state: SteadyState | None, instability: PhysicsError) -> Solution:
    """A cavity that the oscillator equations call unstable may still be stable."""
    if state is None or (maxwell := _check(laser, state, None)) is None:
        raise instability
    if not maxwell.stable:
        growth = maxwell.instability(unit_of(laser.scale))
        raise Unstable(f"{instability}. By the Maxwell-Bloch equations, {growth}", maxwell)
    reason = (
        f"by the oscillator equations {instability}. By the Maxwell-Bloch equations it is stable:"
        ' use --model maxwell (in Python, model="maxwell")'
    )
    state = replace(state, oscillator=None, no_noise_reason=reason)
    return _without_oscillator(laser, state, maxwell)


@on_one_thread
def _check(
    laser: Laser, state: SteadyState | None, oscillator: Oscillator | None
) -> MaxwellBloch | None:
    """The Maxwell-Bloch figures, where the steady state is one that they can start from."""
    if state is None or not isinstance(laser.system, Cavity):
        return None
    if not state.modes:
        return dark_cavity() if state.pump <= (state.first_threshold or np.inf) else None
    # One mode may have a close neighbour, but several must not beat slowly.
    if state.oscillator is None and (state.modes > 1 or state.error_estimate > _HOPELESS_ERROR):
        return None
    try:
        with showing_stages("solving"):
            report_stage(CHECK)
            return check_cavity(laser.system, state, laser.scale, oscillator)
    except PhysicsError as error:
        warn(f"{CHECK}: it could not be made, so the laser may be unstable: {error}")
        return None


def own_alpha(oscillator: Oscillator, mode: int) -> tuple[float, ...]:
    """Table 2's alpha factors from the mode's own c_mu_mu; none where they are not finite."""
    with np.errstate(all="ignore"):
        alpha = noise.single_mode_coefficients(*single_mode_arguments(oscillator, mode))[-3:]
    return tuple(map(float, alpha)) if np.isfinite(alpha).all() else ()


def _with_measured_power(laser: Laser, state: SteadyState) -> tuple[Laser, SteadyState]:
    """A measured output power sets hbar, to which the noise is proportional."""
    if not state.modes and state.pump > (state.first_threshold or np.inf):
        return laser, state  # it lases, but in degenerate modes whose output is not known
    final = calibrated(laser, state.output_intensity.sum())
    if final is laser or state.oscillator is None:
        return final, state
    assert isinstance(final.system, Cavity) and isinstance(laser.system, Cavity)
    strength = state.oscillator.R * (final.system.noise.hbar / laser.system.noise.hbar)
    return final, replace(state, oscillator=replace(state.oscillator, R=strength))
