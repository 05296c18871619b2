"""A run's progress, and its form in a checkpoint: an .npz of the key, the count and the sums."""

import io
import zipfile
from dataclasses import dataclass, fields

import numpy as np

from symnoise._support.checkpoint import FORMAT, Checkpoint
from symnoise._support.errors import InputError
from symnoise.noise.simulation.batch import Averages
from symnoise.noise.simulation.plan import Plan
from symnoise.noise.simulation.program import Program

_ALWAYS_IN_KEY = ("mode", "seed", "bias", "step", "stride", "memory", "tasks", "batches_per_task")


@dataclass(frozen=True)
class Progress:
    """The sum over the first `tasks` tasks, added in their order."""

    tasks: int = 0
    sums: Averages | None = None

    def plus(self, averages: Averages) -> "Progress":
        return Progress(self.tasks + 1, averages if self.sums is None else self.sums + averages)


def describe_request(plan: Plan) -> str:
    """The text that keys a checkpoint. Existing files depend on its every character.

    Any other field of the plan counts only where it differs from its default, so adding one orphans
    no file. Six digits let a steady state that was solved on another machine give the same key.
    """
    if isinstance(laser := plan.system, Program):
        numbers = [laser.request]
    else:
        arrays = (laser.a0, laser.R, laser.gamma, laser.c.real, laser.c.imag)
        numbers = [f"{value:.6g}" for array in arrays for value in array.ravel()]
    others = [f for f in fields(plan) if f.name not in ("system", *_ALWAYS_IN_KEY)]
    names = [*_ALWAYS_IN_KEY, *(f.name for f in others if getattr(plan, f.name) != f.default)]
    settings = ", ".join(f"{name}={getattr(plan, name)}" for name in names)
    return f"{FORMAT}Plan(oscillator=None, {settings}){numbers}"


def load_progress(checkpoint: Checkpoint) -> Progress:
    if (content := checkpoint.read()) is None:
        return Progress()
    try:
        # By name, since files written under NumPy before 2.2 may hold a stray `allow_pickle`.
        stored = np.lib.npyio.NpzFile(io.BytesIO(content))
        sums = Averages(**{x.name: stored[x.name] for x in fields(Averages) if x.name in stored})
        key, tasks = str(stored["key"]), int(stored["tasks"])
    except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile):
        raise InputError(
            f"{checkpoint.path} is not a readable checkpoint of a simulation"
        ) from None
    checkpoint.require_key(
        key, "another run: its laser, mode or formula, seed, accuracy or farthest detuning differs"
    )
    return Progress(tasks, sums)


def save_progress(checkpoint: Checkpoint | None, progress: Progress) -> None:
    if checkpoint is not None and progress.sums is not None:
        content = io.BytesIO()
        arrays = {"key": checkpoint.key, "tasks": progress.tasks, **progress.sums.arrays()}
        np.savez(content, **arrays)  # type: ignore[arg-type]
        checkpoint.write(content.getvalue())
