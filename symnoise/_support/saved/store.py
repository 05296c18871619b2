"""The file that holds a saved result."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from symnoise._support.errors import InputError, warn
from symnoise._support.files import PathLike, write_atomically
from symnoise._support.saved.codec import Decoder, Encoder, decode_laser, encode_laser
from symnoise._support.saved.kinds import RESULTS, allowed_classes
from symnoise._support.version import __version__
from symnoise.laser.description import Laser
from symnoise.laser.limits import require_within

FORMAT = "symnoise-result"
FORMAT_VERSION = 1
MOST_BYTES = 1_000_000_000
_DAMAGE = (LookupError, TypeError, ValueError, ArithmeticError, RecursionError)


def save(result: Any, path: PathLike, *, warnings: Iterable[str] = ()) -> None:
    """Write a result to a JSON file, with its laser and the version of symnoise.

    `load_result` issues any `warnings` again.
    """
    kind = type(result).__name__
    if kind not in RESULTS:
        raise InputError(f"cannot save a {kind}: the results are {', '.join(RESULTS)}")
    laser = result if isinstance(result, Laser) else getattr(result, "laser", None)
    record = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "symnoise_version": __version__,
        "kind": kind,
        "warnings": [str(warning) for warning in warnings],
        "input": None if laser is None else encode_laser(laser),
        "result": Encoder(allowed_classes(kind), laser)(result),
    }
    lines = (f'"{key}": {json.dumps(value, allow_nan=False)}' for key, value in record.items())
    text = "{\n" + ",\n".join(lines) + "\n}\n"
    require_within(len(text), MOST_BYTES, "the saved result would take {} bytes")
    write_atomically(path, text)


def load_result(path: PathLike) -> Any:
    """The result that `save` or `--save` wrote. Nothing is solved again, and nothing is run."""
    try:
        record = _read_record(Path(path))
        result, warnings = _decode(record)
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None
    for message in warnings:
        warn(message)
    return result


def _read_record(path: Path) -> dict[str, Any]:
    try:
        require_within(path.stat().st_size, MOST_BYTES, "the file has {} bytes")
        with path.open("rb") as stream:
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


def _decode(record: dict[str, Any]) -> tuple[Any, list[str]]:
    try:
        if record["format_version"] != FORMAT_VERSION or record["kind"] not in RESULTS:
            raise InputError(
                f"holds a {record['kind']!r} in format {record['format_version']!r}, written by "
                f"symnoise {record['symnoise_version']!r}, which {__version__} cannot read: "
                "upgrade symnoise"
            )
        laser = None if record["input"] is None else decode_laser(record["input"])
        classes = allowed_classes(record["kind"])
        result = Decoder(classes, laser)(record["result"])
        if type(result) is not classes[record["kind"]]:
            raise ValueError(f"it holds no {record['kind']}")
        return result, [str(message) for message in record["warnings"]]
    except InputError:
        raise
    except _DAMAGE as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(f"is damaged: {cause[:200]}") from None
