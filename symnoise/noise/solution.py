"""From a laser's description to its modes, linewidths and relaxation oscillations."""

import os
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from symnoise._generated import noise
from symnoise._support.arrays import Reals, frozen
from symnoise._support.blas import on_one_thread
from symnoise._support.errors import PhysicsError, warn
from symnoise.laser.calibration import calibrated
from symnoise.laser.cavity import Cavity
from symnoise.laser.description import Laser
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.reader import Source, load
from symnoise.noise.spectrum.models import single_mode_arguments
from symnoise.noise.spectrum.poles import relaxation_poles, stable_poles
from symnoise.noise.spectrum.validity import warn_if_nonlinear
from symnoise.salt import steady_state
from symnoise.salt.state import SteadyState


@dataclass(frozen=True)
class Relaxation:
    """A relaxation oscillation: the offset of its sidebands from the line, and their half width."""

    frequency: float
    decay: float


@dataclass(frozen=True, eq=False)
class Solution:
    """A laser's steady state and the figures of its noise.

    Rates are angular, or in Hz where the file gave physical units. `steady_state` and `oscillator`
    are always in normalized units. Where there is no noise theory (below threshold, or for
    degenerate modes), `oscillator` is None and the figures are empty.
    """

    laser: Laser
    steady_state: SteadyState | None  # None for a laser given by its coefficients
    oscillator: Oscillator | None
    phase_diffusion: Reals  # growth rate of the covariance of the modes' phases
    relaxation: tuple[Relaxation, ...]
    alpha: Reals | None  # alpha_1, alpha_2 and alpha_3, if there is one mode

    @property
    def linewidth(self) -> Reals:
        """The full width at half maximum of each mode's central line."""
        return np.diag(self.phase_diffusion)

    @property
    def first_threshold(self) -> float | None:
        return None if self.steady_state is None else self.steady_state.first_threshold

    def require_oscillator(self) -> Oscillator:
        if self.oscillator is None:
            assert self.steady_state is not None
            raise PhysicsError(self.steady_state.no_noise_reason)
        return self.oscillator

    def _repr_html_(self) -> str:
        from symnoise._support.tables import html_tables
        from symnoise.noise.summary import solution_tables

        return html_tables(self.laser.name, solution_tables(self))


def solve(laser: Source | Solution) -> Solution:
    """Find a laser's modes, linewidths and relaxation oscillations.

    `laser` is a file's path, an example's name, a mapping of a file's tables or an `Oscillator`.
    An unstable laser raises `PhysicsError`. One below threshold has no modes, and warns.
    """
    solution = _solved(laser)
    if solution.steady_state is not None and solution.oscillator is None:
        warn(solution.steady_state.no_noise_reason)
    return solution


def solve_for_noise(laser: Source | Solution) -> tuple[Solution, Oscillator]:
    """As `solve`, but a laser with no noise theory is an error."""
    solution = _solved(laser)
    return solution, solution.require_oscillator()


def _solved(source: Source | Solution) -> Solution:
    if isinstance(source, Solution):
        return source
    laser = _read(source)
    if isinstance(laser.system, Oscillator):
        return solution_of(laser, None)
    return solution_of(*_with_measured_power(laser, steady_state(laser.system)))


def _read(source: Source) -> Laser:
    """A laser file, or an .npz of the modes that another solver found."""
    if isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".npz":
        from symnoise.salt.own_modes import oscillator_from_modes

        return replace(load(oscillator_from_modes(source)), name=Path(source).stem)
    return load(source)


@on_one_thread
def solution_of(laser: Laser, state: SteadyState | None) -> Solution:
    """The noise figures of a laser whose steady state, if it is a cavity, is known."""
    oscillator = laser.system if state is None else state.oscillator
    if not isinstance(oscillator, Oscillator):
        return Solution(laser, state, None, frozen(np.zeros((0, 0))), (), None)
    reported, ringing = laser.scale.frequency, relaxation_poles(stable_poles(oscillator))
    relaxation = tuple(
        Relaxation(reported(float(pole.imag)), reported(float(-pole.real))) for pole in ringing
    )
    warn_if_nonlinear(oscillator, ringing)
    diffusion = noise.phase_diffusion(oscillator.a0, oscillator.R, oscillator.c)
    diffusion = frozen(reported((diffusion + diffusion.T) / 2))
    alpha = own_alpha(oscillator, 0) if oscillator.modes == 1 else ()
    return Solution(
        laser, state, oscillator, diffusion, relaxation, frozen(alpha) if alpha else None
    )


def own_alpha(oscillator: Oscillator, mode: int) -> tuple[float, ...]:
    """Table 2's alpha factors from the mode's own c_mu_mu; none where they are not finite."""
    with np.errstate(all="ignore"):
        alpha = noise.single_mode_coefficients(*single_mode_arguments(oscillator, mode))[-3:]
    return tuple(map(float, alpha)) if np.isfinite(alpha).all() else ()


def _with_measured_power(laser: Laser, state: SteadyState) -> tuple[Laser, SteadyState]:
    """A measured output power sets hbar, to which the noise is proportional."""
    final = calibrated(laser, state.output_intensity.sum())
    if final is laser or state.oscillator is None:
        return final, state
    assert isinstance(final.system, Cavity) and isinstance(laser.system, Cavity)
    strength = state.oscillator.R * (final.system.noise.hbar / laser.system.noise.hbar)
    return final, replace(state, oscillator=replace(state.oscillator, R=strength))
