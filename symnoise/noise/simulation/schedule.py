"""Running a plan's tasks on a pool, and adding them up in a fixed order."""

import functools
import math
import sys
import time
from collections import Counter
from collections.abc import Iterator

from symnoise._support.checkpoint import Checkpoint
from symnoise._support.errors import InputError, SymnoiseError
from symnoise._support.files import PathLike
from symnoise._support.parallel import Pool, available_cores, open_pool
from symnoise._support.progress import progress_bar
from symnoise.noise.simulation.batch import Averages, run_task, start_ensemble
from symnoise.noise.simulation.plan import Plan
from symnoise.noise.simulation.program import LANES
from symnoise.noise.simulation.progress import (
    Progress,
    describe_request,
    load_progress,
    save_progress,
)

MOST_BYTES = 4e9  # for one batch's records
_LOCAL_BYTES = 8e9  # for the records of all local workers, unless their number is given
_SAVE_SECONDS = 60
_ATTEMPTS = 3
_SAMPLE_COST = 12  # of analysing a sample, in steps


class Run:
    """A plan under way. `progress` always holds whole tasks, whatever ends the run."""

    def __init__(self, plan: Plan, checkpoint: PathLike | None) -> None:
        self.plan, self.progress, self._checkpoint = plan, Progress(), None
        if checkpoint is not None:
            self._checkpoint = Checkpoint(checkpoint, ".npz", describe_request(plan))
            self.progress = load_progress(self._checkpoint)

    def finish(
        self, workers: int | None, scheduler: str | None, max_hours: float, *, shown: bool
    ) -> None:
        plan, done = self.plan, self.progress.tasks
        if workers is None and scheduler is None:
            workers = max(1, min(available_cores(), int(_LOCAL_BYTES // plan.batch_bytes)))
        with open_pool(workers, scheduler, threads=True) as pool:
            at_once = pool.size if scheduler else min(pool.size, available_cores())
            seconds = core_seconds(plan) * math.ceil((plan.tasks - done) / at_once)
            require_feasible(plan, seconds, max_hours)
            if shown and self._checkpoint and done:
                print(f"resuming from {self._checkpoint.path}", file=sys.stderr)
            if shown and seconds > _SAVE_SECONDS:
                print(f"this will take about {duration_text(seconds)}", file=sys.stderr)
            try:
                self._run_tasks(pool, shown)
            except BaseException:
                save_progress(self._checkpoint, self.progress)
                raise
        if self._checkpoint and self._checkpoint.temporary:
            self._checkpoint.clean_up()
        else:
            save_progress(self._checkpoint, self.progress)

    def status(self) -> str:
        text = f"stopped after {self.progress.tasks} of {self.plan.tasks} tasks"
        if self._checkpoint is None or not self._checkpoint.writable:
            return text
        return f"{text}, which are kept in {self._checkpoint.path}: repeat the request to resume"

    def _run_tasks(self, pool: Pool, shown: bool) -> None:
        saved = time.monotonic()
        with progress_bar(
            self.plan.tasks, "simulating", shown=shown, done=self.progress.tasks
        ) as bar:
            for progress in accumulate(self.plan, pool, self.progress):
                self.progress = progress
                bar.update()
                if time.monotonic() > saved + _SAVE_SECONDS:
                    save_progress(self._checkpoint, self.progress)
                    saved = time.monotonic()


def core_seconds(plan: Plan) -> float:
    """The cost of one task, from a short trial on this machine."""
    ensemble, steps, fastest = start_ensemble(plan, 0), 500, math.inf
    for _ in range(4):  # the first also loads or compiles the kernel
        start = time.perf_counter()
        ensemble.record(1, steps)
        fastest = min(fastest, time.perf_counter() - start)
    work = plan.batches_per_task * plan.batch_steps * (1 + _SAMPLE_COST / plan.stride)
    return work * fastest / (steps * LANES)


def require_feasible(plan: Plan, seconds: float, max_hours: float) -> None:
    advice = "ask for a coarser accuracy (twice the error takes a quarter of the time or less)"
    if plan.batch_bytes > MOST_BYTES:
        raise InputError(
            f"this run would take about {duration_text(seconds)} and "
            f"{plan.batch_bytes / 1e9:.3g} GB a worker (limit {MOST_BYTES / 1e9:g} GB): the laser "
            f"takes {plan.memory:.3g} samples to relax, at the rate that its sidebands and the "
            "farthest detuning need. Keep to nearer detunings, or ask for a coarser accuracy"
        )
    if seconds > 3600 * max_hours:
        raise InputError(
            f"this run would take about {duration_text(seconds)}, and the limit is "
            f"{max_hours:g} hours: raise it with --max-hours, or {advice}"
        )


def duration_text(seconds: float) -> str:
    for unit, size in (("years", 365 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 1.5 * size:
            return f"{float(f'{seconds / size:.2g}'):g} {unit}"
    return f"{seconds:.2g} seconds"


def accumulate(plan: Plan, pool: Pool, progress: Progress) -> Iterator[Progress]:
    """Yield the growing sum. The fixed order makes it the same on any number of workers."""
    early: dict[int, Averages] = {}
    failures: Counter[int] = Counter()
    while progress.tasks < plan.tasks:
        # In waves, so that one slow task cannot make the others pile up without bound.
        wave = range(progress.tasks, min(plan.tasks, progress.tasks + max(256, 8 * pool.size)))
        tasks = [task for task in wave if task not in early]
        for outcome in pool.run(functools.partial(run_task, plan), tasks):
            task = tasks[outcome.index]
            if outcome.error is None:
                early[task] = outcome.value
            else:
                failures[task] += 1
                _raise_unless_retryable(outcome.error, failures[task])
            while progress.tasks in early:
                progress = progress.plus(early.pop(progress.tasks))
                yield progress


def _raise_unless_retryable(error: Exception, failures: int) -> None:
    if isinstance(error, SymnoiseError):
        raise error
    if failures >= _ATTEMPTS:
        raise SymnoiseError(
            f"a batch of trajectories failed {failures} times: {error!r}"
        ) from error
