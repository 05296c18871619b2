"""A sweep's finished runs on disk, a line each, so that an interrupted sweep resumes."""

import hashlib
import os
from collections.abc import Sequence
from pathlib import Path

import msgspec

from symnoise._support.errors import InputError
from symnoise._support.files import PathLike, write_atomically
from symnoise._support.version import __version__
from symnoise.noise.sweeps.parameter import Parameter
from symnoise.noise.sweeps.runs import Run

_MARK = b"symnoise sweep "


class Journal:
    """A file, or in a folder, a file that is named after the sweep and goes when it ends."""

    def __init__(self, place: PathLike, parameter: Parameter, values: Sequence[float]) -> None:
        about = __version__, parameter.laser.document, parameter.place, values
        key = hashlib.sha256(repr(about).encode()).hexdigest()
        self._header, self._temporary = _MARK + key.encode(), Path(place).is_dir()
        self.path = Path(place, f"symnoise-{key[:12]}.sweep") if self._temporary else Path(place)
        if not self.path.parent.is_dir():
            raise InputError(f"cannot write {self.path}: there is no folder {self.path.parent}")

    def load(self) -> dict[int, Run]:
        """The finished runs by their index. A line that was cut short is done again."""
        if not self.path.exists():
            return {}
        try:
            header, *lines = self.path.read_bytes().splitlines() or [b""]
        except OSError as error:
            raise InputError(f"cannot read {self.path}: {error.strerror}") from None
        if header != self._header:
            held = "another sweep" if header.startswith(_MARK) else "no checkpoint of a sweep"
            raise InputError(f"{self.path} holds {held}. Give another name, or delete the file")
        runs = {}
        for line in lines:
            try:
                index, run = msgspec.json.decode(line, type=tuple[int, Run])
            except msgspec.DecodeError:
                continue
            runs[index] = run
        return runs

    def add(self, index: int, run: Run) -> None:
        if not self.path.exists():
            write_atomically(self.path, self._header)
        try:
            with self.path.open("ab") as stream:
                stream.write(b"\n" + msgspec.json.encode((index, run)))
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            raise InputError(f"cannot write {self.path}: {error.strerror}") from None

    def finish(self) -> None:
        if self._temporary:
            self.path.unlink(missing_ok=True)
