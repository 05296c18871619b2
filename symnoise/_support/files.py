"""CSV and JSON text, and writing files so that a failure loses nothing."""

import csv
import dataclasses
import io
import json
import math
import os
import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from symnoise._support.errors import InputError

PathLike = str | os.PathLike[str]


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace the file at `path` with `content`, whole or not at all."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # a pipe or a device cannot be replaced
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".symnoise-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def csv_text(columns: Mapping[str, Iterable[object]]) -> str:
    """Equally long columns under their headings. Floats keep every digit; None is left empty."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for row in [columns.keys(), *zip(*map(_from_numpy, columns.values()), strict=True)]:
        writer.writerow(_escape_formula(cell) for cell in row)
    return text.getvalue()


def json_text(value: object) -> str:
    """Strict JSON. Arrays and dataclasses become plain data; NaN and infinity become null."""
    return json.dumps(_json_value(value), allow_nan=False)


def _json_value(value: object) -> object:
    value = _from_numpy(value)
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, complex):
        value = {"real": value.real, "imag": value.imag}
    elif dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {key: _json_value(item) for key, item in value.items()}
    return list(map(_json_value, value)) if isinstance(value, list | tuple) else value


def _from_numpy(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else value


def _escape_formula(cell: object) -> object:
    """Keep a spreadsheet from running text as a formula."""
    if not isinstance(cell, str) or not cell.lstrip().startswith(("=", "+", "-", "@")):
        return cell
    try:
        float(cell)
    except ValueError:
        return "'" + cell
    return cell
