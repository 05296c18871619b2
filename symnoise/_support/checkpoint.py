"""The file in which a long computation keeps its progress: its name, its key and its removal."""

import hashlib
import os
from pathlib import Path

from symnoise._support.errors import InputError, warn
from symnoise._support.files import PathLike, write_atomically

# Part of every key. It is not the package's version: changing it orphans all checkpoints.
FORMAT = "0.1.0"


class Checkpoint:
    """A file that is kept, or, in a folder, one that is named after its key and removed at the end.

    The key is a hash of `request`: text that holds all that decides the result, and that every
    version must spell alike. Files keyed by `former_request`, an older spelling, are accepted too.
    """

    def __init__(
        self, place: PathLike, suffix: str, request: str, former_request: str | None = None
    ) -> None:
        texts = (request, former_request or request)
        self._keys = [hashlib.sha256(text.encode()).hexdigest() for text in texts]
        self.key, self.path = self._keys[0], Path(place)
        self.temporary, self.writable = self.path.is_dir(), True
        if self.temporary:
            paths = [self.path / f"symnoise-{key[:12]}{suffix}" for key in self._keys]
            self.path = next(filter(Path.exists, paths), paths[0])
        if not self.path.parent.is_dir():
            raise InputError(f"cannot write {self.path}: there is no folder {self.path.parent}")

    def read(self) -> bytes | None:
        """The file's content, or None if there is no file yet."""
        try:
            return self.path.read_bytes()
        except FileNotFoundError:
            return None
        except OSError as error:
            raise InputError(f"cannot read {self.path}: {error.strerror}") from None

    def require_key(self, stored_key: str, otherwise_holds: str) -> None:
        """Refuse the file of another request, so that it is neither used nor overwritten."""
        if stored_key not in self._keys:
            raise InputError(
                f"{self.path} holds {otherwise_holds}. Give another name, or delete the file"
            )

    def write(self, content: bytes, *, append: bool = False) -> None:
        """A failure only warns: a full disk must not end a run that has all it needs in memory."""
        if not self.writable:
            return
        try:
            if append:
                with self.path.open("ab") as stream:
                    stream.write(content)
                    stream.flush()
                    os.fsync(stream.fileno())
            else:
                write_atomically(self.path, content)
        except (InputError, OSError) as error:
            self.writable = False
            warn(f"this run cannot be resumed: {error}")

    def clean_up(self) -> None:
        """Remove a temporary file, once the computation is complete."""
        if self.temporary and self.path.exists():
            try:
                self.path.unlink()
            except OSError as error:
                warn(f"cannot remove {self.path}: {error.strerror}")
