"""`simulate`: from a laser's description to its measured noise."""

import importlib.util
import numbers
import warnings
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from symnoise._support.arrays import Reals
from symnoise._support.errors import InputError, PhysicsError, ValidityWarning, warn
from symnoise._support.files import PathLike
from symnoise._support.parallel import available_cores
from symnoise.laser import limits
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.reader import Source
from symnoise.noise.arguments import checked_points
from symnoise.noise.model.solution import ModelSolution
from symnoise.noise.simulation.plan import default_detunings, plan_run
from symnoise.noise.simulation.program import Signal
from symnoise.noise.simulation.result import Simulation
from symnoise.noise.solution import Solution, solve_for_noise, solve_if_model

if TYPE_CHECKING:
    import sympy as sp

    from symnoise.noise.simulation.model_plan import Advice

MOST_POINTS = 20_000
_LARGEST_CLUSTER = 10_000  # cores; the true number is known only once the run has connected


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
    laser: Source | Solution | ModelSolution,
    detuning: ArrayLike | None = None,
    *,
    mode: int = 0,
    of: "str | sp.Expr | None" = None,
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
    laser : str, path, mapping, Laser, Oscillator, Model or Solution
        Anything that `solve` takes or returns.
    detuning : array_like, optional
        Offsets from the mode's frequency, positive to the blue: angular, or in Hz where the file
        gave physical units. By default, a grid over the line and every sideband.
    mode : int
        The lasing mode, counted from 0.
    of : str or sympy.Expr, optional
        For a model: a real formula of its variables, definitions and sources, whose two-sided
        density is measured in place of the field's spectrum. `detuning` is then its frequency.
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
    InputError
        If a model has a coloured source or a function that cannot be simulated.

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

    points = None if detuning is None else checked_points(detuning, "detuning")
    if points is not None:
        limits.require_within(len(points), MOST_POINTS, "detuning has {} points")
    solution, step_bias = _solve_for_simulation(laser), None
    scale = solution.laser.scale
    if isinstance(solution, ModelSolution):
        from symnoise.noise.simulation.model_plan import plan_model

        advice = _advise_on_model(solution, mode, of, points)
        points = scale.frequency(advice.default_points()) if points is None else points
        reach = scale.angular(float(np.abs(points).max()))
        cores = available_cores() if scheduler is None else _LARGEST_CLUSTER
        plan, step_bias = plan_model(advice, seed, reach, accuracy, max_hours, cores)
    else:
        oscillator = _require_noisy_mode(solution, mode, of)
        if points is None:
            linewidth = scale.angular(float(solution.linewidth[mode]))
            points = scale.frequency(default_detunings(oscillator, linewidth))
        plan = plan_run(
            oscillator, mode, seed, scale.angular(float(np.abs(points).max())), accuracy
        )
    run, name = Run(plan, checkpoint), None if of is None else str(of)
    try:
        run.finish(workers, scheduler, max_hours, shown=progress)
    except KeyboardInterrupt:
        if run.progress.sums is None:
            raise
        partial = analyse(solution, plan, run.progress, points, name, step_bias)
        raise SimulationInterrupted(run.status(), partial) from None
    return analyse(solution, plan, run.progress, points, name, step_bias)


def _solve_for_simulation(source: Source | Solution | ModelSolution) -> Solution | ModelSolution:
    """With every warning but those against linearizing. A saved solution holds only their text."""
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ValidityWarning)
            laser = solve_if_model(source)
    finally:
        for each in caught:
            if each.category is not ValidityWarning:
                warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)
            elif "to linearize:" not in str(each.message):
                warn(str(each.message))
    if isinstance(laser, ModelSolution):
        return laser
    return solve_for_noise(laser, linearized=False)[0]


def _require_noisy_mode(solution: Solution, mode: int, of: "str | sp.Expr | None") -> Oscillator:
    if of is not None:
        raise InputError("`of` is a formula in a model's variables, so it needs a model")
    oscillator = solution.require_oscillator()
    oscillator.require_mode(mode)
    if not oscillator.R[mode] > 0:
        raise PhysicsError(f"mode {mode} has no noise of its own to simulate")
    return oscillator


def _advise_on_model(
    solution: ModelSolution, mode: int, of: "str | sp.Expr | None", points: Reals | None
) -> "Advice":
    from symnoise.noise.simulation.model_equations import ModelEquations
    from symnoise.noise.simulation.model_plan import Advice

    if mode != 0:
        raise InputError("a model has one field, which is mode 0: set `field` to see another")
    equations = ModelEquations(solution.steady, of)
    if equations.signal is Signal.PHASE and points is not None and not points.all():
        raise InputError(
            f"{of} diffuses, so its density is infinite at zero frequency: leave out 0"
        )
    return Advice(equations)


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
