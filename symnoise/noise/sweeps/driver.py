"""Dividing a sweep into runs, and solving them in parallel."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from symnoise._support.arrays import Reals
from symnoise._support.blas import on_one_thread
from symnoise._support.errors import InputError, PhysicsError, warn
from symnoise._support.files import PathLike
from symnoise._support.parallel import Pool, available_cores, open_pool
from symnoise._support.progress import progress_bar
from symnoise.laser.calibration import calibrated, needs_calibration
from symnoise.laser.cavity import Cavity
from symnoise.laser.description import Laser
from symnoise.laser.henry import missing_alpha_doubts
from symnoise.laser.model import Model
from symnoise.laser.reader import Source, load
from symnoise.noise.maxwell.result import CHECK
from symnoise.noise.solution import Solution
from symnoise.noise.sweeps.identity import join_runs, same_modes
from symnoise.noise.sweeps.journal import append_run, load_runs, open_journal
from symnoise.noise.sweeps.of_model import ModelSweep, sweep_model
from symnoise.noise.sweeps.parameter import Parameter, find_parameter
from symnoise.noise.sweeps.points import Point
from symnoise.noise.sweeps.result import Sweep, build_sweep
from symnoise.noise.sweeps.runs import Run, can_continue, solve_run
from symnoise.noise.sweeps.stability import find_changes
from symnoise.salt import steady_state

MAX_POINTS = 10_000
_LOST_NOTE = "continuation crashed and this point was solved alone, so a switch may be missing"
# Fixed: the result must not depend on the number of workers, and checkpoints count in runs.
_RUN_STEPS = 8


@on_one_thread
def sweep(
    laser: Source | Solution,
    parameter: str,
    values: ArrayLike,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    checkpoint: PathLike | None = None,
    progress: bool = False,
) -> Sweep | ModelSweep:
    """Solve a laser at each value of one of its numbers, following every mode on the way.

    Parameters
    ----------
    laser : str, path, mapping, Laser, Oscillator, Model or Solution
        Anything that `load` takes, or what `solve` returns.
    parameter : str
        The number's path in the file, such as "cavity.layers[0].thickness", or enough of its end
        to be clear, such as "pump".
    values : array_like
        Up to 10,000, in the unit that the file gives the number, and in the order of travel.
    workers : int, optional
        The number of local processes. By default, one a core for a cavity, else one.
    scheduler : str, optional
        The address of a Dask scheduler, in place of `workers`.
    checkpoint : str or path, optional
        Where finished work is saved, so that the same call resumes: a file, which is kept, or a
        folder, in which a file is made and removed at the end.
    progress : bool
        Whether to show progress on standard error.

    Returns
    -------
    Sweep or ModelSweep
        A model gives the latter, on one core.
        A point that fails is NaN, and warns. If all fail, `PhysicsError` is raised.

    Examples
    --------
    >>> result = symnoise.sweep("leaky_slab", "pump", [0.2, 0.3, 0.4])
    >>> [(switch.mode, round(switch.value, 4)) for switch in result.switches]
    [(1, 0.2667), (0, 0.3776)]
    """
    grid = _check_values(values)
    given = laser.laser if isinstance(laser, Solution) else load(laser)
    if isinstance(given.system, Model):
        if scheduler is not None or workers not in (None, 1):
            unused = "workers are" if scheduler is None else "cluster is"
            warn(f"each point of a model's sweep starts from the last, so no {unused} used")
        followed = sweep_model(given, parameter, grid, checkpoint, progress)
        _warn_of_notes(followed)
        return followed
    swept = _prepare_parameter(given, parameter, grid)
    pieces = _split_into_runs(swept, grid.tolist())
    journal = None if checkpoint is None else open_journal(checkpoint, given, swept, grid.tolist())
    runs = load_runs(journal) if journal else {}
    waiting = [index for index in range(len(pieces)) if index not in runs]
    if workers is None and scheduler is None:
        cheap = not isinstance(swept.laser.system, Cavity)
        workers = 1 if cheap else max(1, min(available_cores(), len(waiting)))
    bar = progress_bar(len(pieces), "sweep", shown=progress, done=len(pieces) - len(waiting))
    with open_pool(workers, scheduler) as pool, bar:
        for outcome in pool.run(solve_run, ((swept, pieces[index]) for index in waiting)):
            if outcome.error is None:
                runs[waiting[outcome.index]] = outcome.value
                if journal:
                    append_run(journal, waiting[outcome.index], outcome.value)
                bar.update()
        ordered = [
            runs.get(index) or _solve_point_by_point(pool, swept, piece)
            for index, piece in enumerate(pieces)
        ]
        if can_continue(swept):
            ordered = _follow_hysteresis(pool, swept, grid.tolist(), ordered)
        points, flips = join_runs(ordered, overlapping=can_continue(swept))
        changes = find_changes(pool, swept, grid.tolist(), points)
    result = build_sweep(swept, grid, points, flips, changes)
    if journal:
        journal.clean_up()
    _warn_of_notes(result)
    return result


def _check_values(values: ArrayLike) -> Reals:
    try:
        if np.iscomplexobj(values):
            raise TypeError
        grid = np.atleast_1d(np.asarray(values, float))
    except (TypeError, ValueError):
        raise InputError("the values of a sweep must be a list of real numbers") from None
    if grid.ndim != 1 or not 1 <= len(grid) <= MAX_POINTS:
        raise InputError(f"a sweep takes a flat list of 1 to {MAX_POINTS:,} values")
    if not np.isfinite(grid).all():
        raise InputError("the values of a sweep must be finite")
    return grid


def _prepare_parameter(laser: Laser, name: str, values: Reals) -> Parameter:
    """Find the parameter, calibrate the laser, and check that it accepts at least one value."""
    parameter = find_parameter(laser, name)
    if needs_calibration(laser) and parameter.place != ("noise", "output_power"):
        # The measured power holds at the file's own values, and fixes the scale for all others.
        # The laser need not be stable there.
        for doubt in missing_alpha_doubts(laser):
            warn(doubt)
        state = steady_state(cast(Cavity, laser.system))
        if not state.modes:
            raise InputError(f"noise.output_power cannot set the scale: {state.no_noise_reason}")
        laser = calibrated(laser, state.output_intensity.sum())
        parameter = find_parameter(laser, parameter.name)
    refusals = []
    for value in values:
        try:
            parameter.laser_at(value)
        except InputError as error:
            refusals.append(error)
        else:
            return parameter
    raise refusals[0]


def _split_into_runs(parameter: Parameter, values: list[float]) -> list[list[float]]:
    """The values of each run. Continued runs share their ends, which ties their modes together."""
    if not can_continue(parameter):
        return [[value] for value in values]
    starts = range(0, max(len(values) - 1, 1), _RUN_STEPS)
    return [values[start : start + _RUN_STEPS + 1] for start in starts]


def _solve_point_by_point(pool: Pool, parameter: Parameter, values: Sequence[float]) -> Run:
    """Redo a run that crashed, so that only the point to blame is lost."""
    points = [Point()] * len(values)
    for outcome in pool.run(solve_run, [(parameter, [value]) for value in values]):
        if outcome.error is None:
            (point,) = outcome.value.points
            points[outcome.index] = replace(point, notes=(*point.notes, _LOST_NOTE))
        else:
            reason = f"{type(outcome.error).__name__}: {outcome.error}"
            points[outcome.index] = Point(notes=(reason,), failed=True)
    return Run(tuple(points), ((),) * len(values))


def _follow_hysteresis(
    pool: Pool, parameter: Parameter, values: list[float], runs: list[Run]
) -> list[Run]:
    """Where the state depends on its history, runs are not independent: redo the rest as one."""
    for index, (run, following) in enumerate(pairwise(runs)):
        last, first = run.points[-1], following.points[0]
        if not (last.failed or first.failed or same_modes(last, first)):
            (outcome,) = pool.run(solve_run, [(parameter, values[index * _RUN_STEPS :])])
            if outcome.error is not None:
                raise PhysicsError(f"the sweep failed where it is bistable: {outcome.error}")
            return [*runs[:index], outcome.value]
    return runs


def _warn_of_notes(result: Sweep | ModelSweep) -> None:
    """One warning for each kind of note, however many points have it."""
    if all(result.failed):
        raise PhysicsError(f"every point of the sweep failed; the first: {result.notes[0][0]}")
    kinds = defaultdict(list)
    for value, notes, failed in zip(result.values, result.notes, result.failed, strict=True):
        for note in notes:
            kinds[failed, re.sub(r"[-+]?\d[\d.e+-]*", "", note)[:30]].append((value, note))
    for (failed, _), cases in kinds.items():
        value, note = cases[-1]
        others = f" (and at {len(cases) - 1} more from {cases[0][0]:.7g})" if len(cases) > 1 else ""
        place = f"{'failed at' if failed else 'at'} {result.heading} = {value:.7g}{others}"
        if note.startswith(CHECK):  # which stays first, for users to filter by
            warn(note.replace(CHECK, f"{CHECK} {place}", 1))
        else:
            warn(f"{place}: {note}")
