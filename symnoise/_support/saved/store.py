"""The file that holds a saved result."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from symnoise._support.errors import InputError, warn
from symnoise._support.files import PathLike, write_atomically
from symnoise._support.saved.codec import Decoder, Encoder, LaserBuilder, SavedLaser, encode_laser
from symnoise._support.version import __version__

FORMAT = "symnoise-result"
FORMAT_VERSION = 1
MOST_BYTES = 1_000_000_000
_DAMAGE = (LookupError, TypeError, ValueError, ArithmeticError, RecursionError)
_Kind = TypeVar("_Kind")


def write_result(result: object, path: PathLike, warnings: Iterable[str] = ()) -> None:
    """Write a dataclass, with its laser and the version of symnoise."""
    laser = result if isinstance(result, SavedLaser) else getattr(result, "laser", None)
    record = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "symnoise_version": __version__,
        "kind": type(result).__name__,
        "warnings": [str(warning) for warning in warnings],
        "input": None if laser is None else encode_laser(laser),
        "result": Encoder(type(result), laser)(result),
    }
    lines = (f'"{key}": {json.dumps(value, allow_nan=False)}' for key, value in record.items())
    text = "{\n" + ",\n".join(lines) + "\n}\n"
    _require_small(len(text), "the saved result would take")
    write_atomically(path, text)


def holds_json(source: object) -> bool:
    """Whether `source` names a file that opens with a brace, as no TOML file can."""
    if not isinstance(source, str | os.PathLike) or not os.path.isfile(os.path.expanduser(source)):
        return False  # a pipe can be read only once, so it is left to the reader of laser files
    try:
        with open(os.path.expanduser(source), "rb") as stream:
            start = stream.read(200)
    except OSError:
        return False
    return start.lstrip(b"\xef\xbb\xbf\xfe\xff\0 \t\r\n").startswith(b"{")  # in any UTF


class SavedFile:
    """A saved result, read but not yet built. `build_laser(name, tables)` makes its lasers."""

    def __init__(self, path: PathLike, build_laser: LaserBuilder) -> None:
        self._path, self._build_laser = path, build_laser
        with self._explaining_errors():
            self._record = _read_record(path)
            self.kind = str(self._record["kind"])
            if self._record["format_version"] != FORMAT_VERSION:
                raise self._too_new()

    def laser(self) -> Any:
        """The laser from which the result was computed."""
        with self._explaining_errors():
            if (laser := self._input()) is None:
                raise InputError(f"holds a saved {self.kind}, which comes without a laser")
            return laser

    def result(self, kind: type[_Kind] | None) -> _Kind:
        """Build the result, and issue its warnings again. `kind` is None if it is unknown."""
        with self._explaining_errors():
            if kind is None:
                raise self._too_new()
            result = Decoder(kind, self._input(), self._build_laser)(self._record["result"])
            if type(result) is not kind:
                raise ValueError(f"it holds no {self.kind}")
            warnings = [str(message) for message in self._record["warnings"]]
        for message in warnings:
            warn(message)
        return result

    def _input(self) -> SavedLaser | None:
        stored = self._record["input"]
        return None if stored is None else self._build_laser(stored["name"], stored["tables"])

    def _too_new(self) -> InputError:
        return InputError(
            f"holds a {self.kind!r} in format {self._record['format_version']!r}, written by "
            f"symnoise {self._record['symnoise_version']!r}, which {__version__} cannot read: "
            "upgrade symnoise"
        )

    @contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{os.fspath(self._path)}: {error}") from None
        except _DAMAGE as error:
            cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
            raise InputError(f"{os.fspath(self._path)}: is damaged: {cause[:200]}") from None


def _read_record(path: PathLike) -> dict[str, Any]:
    try:
        with open(os.path.expanduser(path), "rb") as stream:
            _require_small(os.fstat(stream.fileno()).st_size, "the file has")
            data = stream.read(MOST_BYTES)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    try:
        record = json.loads(data)
    except _DAMAGE as error:
        if FORMAT.encode() in data[:100]:
            raise InputError(f"is damaged or cut short: {error}") from None
        record = None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise InputError("is not a saved result; --save writes those")
    return record


def _require_small(size: int, subject: str) -> None:
    if size > MOST_BYTES:
        raise InputError(f"{subject} {size:,} bytes, and the limit is {MOST_BYTES:,}")
