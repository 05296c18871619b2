"""A run's progress on disk."""

import hashlib
import io
import zipfile
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from symnoise._support.errors import InputError
from symnoise._support.files import PathLike, write_atomically
from symnoise._support.version import __version__
from symnoise.noise.simulation.batch import Averages
from symnoise.noise.simulation.plan import Plan


@dataclass(frozen=True)
class Progress:
    """The sum over the first `tasks` tasks, added in their order."""

    tasks: int = 0
    sums: Averages | None = None

    def plus(self, averages: Averages) -> "Progress":
        return Progress(self.tasks + 1, averages if self.sums is None else self.sums + averages)


class Checkpoint:
    """A file, or in a folder, a file that is named after the run and goes when the run ends."""

    def __init__(self, place: PathLike, plan: Plan) -> None:
        self._key, self._temporary = _fingerprint(plan), Path(place).is_dir()
        self.path = (
            Path(place, f"symnoise-{self._key[:12]}.npz") if self._temporary else Path(place)
        )
        if not self.path.parent.is_dir():
            raise InputError(f"cannot write {self.path}: there is no folder {self.path.parent}")

    def load(self) -> Progress:
        if not self.path.exists():
            return Progress()
        try:
            with self.path.open("rb") as stream:
                stored = dict(np.lib.npyio.NpzFile(stream))
            key, tasks = str(stored.pop("key")), int(stored.pop("tasks"))
            progress = Progress(tasks, Averages(**stored))
        except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile):
            raise InputError(f"{self.path} is not a readable checkpoint of a simulation") from None
        if key != self._key:
            raise InputError(
                f"{self.path} holds another run: its laser, mode, seed, accuracy, farthest "
                "detuning or version of symnoise differs. Give another name, or delete the file"
            )
        return progress

    def save(self, progress: Progress) -> None:
        if progress.sums is not None:
            data = io.BytesIO()
            labels = {"key": np.array(self._key), "tasks": np.array(progress.tasks)}
            np.savez(data, allow_pickle=False, **labels, **progress.sums.arrays())
            write_atomically(self.path, data.getvalue())

    def finish(self, progress: Progress) -> None:
        if not self._temporary:
            self.save(progress)
        elif self.path.exists():
            self.path.unlink()


def _fingerprint(plan: Plan) -> str:
    """Coarse enough that a steady state solved on another machine gives the same run."""
    laser = plan.oscillator
    arrays = (laser.a0, laser.R, laser.gamma, laser.c.real, laser.c.imag)
    numbers = [f"{value:.6g}" for array in arrays for value in array.ravel()]
    settings = replace(plan, oscillator=None)  # type: ignore[arg-type]
    return hashlib.sha256(f"{__version__}{settings}{numbers}".encode()).hexdigest()
