"""From a laser's description to its modes, linewidths and relaxation oscillations."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from symnoise._generated import noise
from symnoise._support.arrays import frozen
from symnoise._support.blas import on_one_thread
from symnoise._support.errors import InputError, PhysicsError, warn
from symnoise._support.progress import report_stage, showing_stages
from symnoise._support.saved.store import holds_json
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
from symnoise.noise.solution_result import Solution as Solution
from symnoise.noise.spectrum.models import single_mode_arguments
from symnoise.noise.spectrum.poles import relaxation_poles, stable_poles
from symnoise.noise.spectrum.validity import warn_if_nonlinear
from symnoise.salt import steady_state
from symnoise.salt.core.state import SteadyState

_HOPELESS_ERROR = 0.1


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
        # The oscillator equations' rates are normalized, and would not match those beside them.
        verdict = str(instability).partition(":")[0] if laser.scale.physical else instability
        raise Unstable(f"{verdict}. By the Maxwell-Bloch equations, {growth}", maxwell)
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
