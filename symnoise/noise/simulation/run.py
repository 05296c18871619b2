"""`simulate`: from a laser's description to its measured noise."""

import importlib.util
import numbers

import numpy as np
from numpy.typing import ArrayLike

from symnoise._support.arrays import Reals
from symnoise._support.errors import InputError, PhysicsError
from symnoise._support.files import PathLike
from symnoise.laser import limits
from symnoise.laser.reader import Source
from symnoise.noise.arguments import checked_points
from symnoise.noise.simulation.plan import default_detunings, plan_run
from symnoise.noise.simulation.result import Simulation
from symnoise.noise.solution import Solution, solve_for_noise

MOST_POINTS = 20_000


class SimulationInterrupted(KeyboardInterrupt):
    """Ctrl-C during `simulate`.

    Attributes
    ----------
    result : Simulation
        What the finished trajectories give, with `complete` False.
    """

    def __init__(self, message: str, result: Simulation) -> None:
        super().__init__(message)
        self.result = result


def simulate(
    laser: Source | Solution,
    detuning: ArrayLike | None = None,
    *,
    mode: int = 0,
    accuracy: float = 0.01,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: PathLike | None = None,
    max_hours: float = 6,
    progress: bool = True,
) -> Simulation:
    """Integrate the nonlinear Langevin equations, and measure one mode's noise.

    Parameters
    ----------
    laser : str, path, mapping, Laser, Oscillator or Solution
        Anything that `solve` takes or returns.
    detuning : array_like, optional
        Offsets from the mode's frequency, positive to the blue: angular, or in Hz where the file
        gave physical units. By default, a grid over the line and every sideband.
    mode : int
        The lasing mode, counted from 0.
    accuracy : float
        The relative standard error wanted of the spectrum, at most 0.1.
    seed : int
        Fixes every bit of the result, on any workers and after a resume.
    workers : int, optional
        The number of local threads. By default, one a core.
    scheduler : str, optional
        The address of a Dask scheduler, in place of `workers`.
    checkpoint : str or path, optional
        Where progress is saved each minute, so that the same call resumes: a file, which is kept,
        or a folder, in which a file is made and removed at the end.
    max_hours : float
        A run that would take longer is refused, with its cost.
    progress : bool
        Whether to show progress on standard error.

    Returns
    -------
    Simulation

    Raises
    ------
    SimulationInterrupted
        On Ctrl-C, with the result so far.
    PhysicsError
        If the laser is unstable or does not lase, or its noise is too weak or strong to simulate.

    Examples
    --------
    >>> run = symnoise.simulate("two_site", [0.1345], accuracy=0.1, progress=False)
    >>> exact = symnoise.noise_spectrum("two_site", [0.1345])
    >>> bool(abs(run.spectrum[0] - exact.spectrum[0]) < 3 * run.stderr[0])
    True
    """
    check_settings(accuracy, seed, max_hours)
    from symnoise.noise.simulation.analysis import analyse
    from symnoise.noise.simulation.schedule import Run

    solution, points = _solution_and_points(laser, detuning, mode)
    reach = solution.laser.scale.angular(float(np.abs(points).max()))
    plan = plan_run(solution.require_oscillator(), mode, seed, reach, accuracy)
    run = Run(plan, checkpoint)
    try:
        run.finish(workers, scheduler, max_hours, shown=progress)
    except KeyboardInterrupt:
        if run.progress.sums is None:
            raise
        partial = analyse(solution, plan, run.progress, points)
        raise SimulationInterrupted(run.status(), partial) from None
    return analyse(solution, plan, run.progress, points)


def _solution_and_points(
    laser: Source | Solution, detuning: ArrayLike | None, mode: int
) -> tuple[Solution, Reals]:
    points = None if detuning is None else checked_points(detuning, "detuning")
    if points is not None:
        limits.require_within(len(points), MOST_POINTS, "detuning has {} points")
    solution, oscillator = solve_for_noise(laser, linearized=False)
    oscillator.require_mode(mode)
    if not oscillator.R[mode] > 0:
        raise PhysicsError(f"mode {mode} has no noise of its own to simulate")
    if points is None:
        scale = solution.laser.scale
        linewidth = scale.angular(float(solution.linewidth[mode]))
        points = scale.frequency(default_detunings(oscillator, linewidth))
    return solution, points


def check_settings(accuracy: float, seed: int = 0, max_hours: float = 1) -> None:
    """Refuse bad settings, or a missing Numba. Call it before importing what needs Numba."""
    if importlib.util.find_spec("numba") is None:
        raise InputError("simulating needs Numba (the extra `fast`): pip install numba")
    if not isinstance(accuracy, numbers.Real) or not 1e-9 <= accuracy <= 0.1:
        raise InputError(
            f"the accuracy is a relative error from 1e-9 to 0.1 (0.01 is 1%), not {accuracy!r}"
        )
    if not isinstance(seed, numbers.Integral) or not 0 <= seed < 2**63:
        raise InputError(f"the seed must be a whole number from 0 to 2^63 - 1, not {seed!r}")
    if not isinstance(max_hours, numbers.Real) or not max_hours > 0:
        raise InputError(f"the most hours to spend must be a positive number, not {max_hours!r}")
