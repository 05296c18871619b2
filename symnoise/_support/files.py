"""Writing files so that a failure loses nothing."""

import csv
import io
import os
import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path

from symnoise._support.errors import InputError

PathLike = str | os.PathLike[str]


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace the file at `path` with `content`, whole or not at all."""
    data = content.encode() if isinstance(content, str) else content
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
    for row in [columns.keys(), *zip(*columns.values(), strict=True)]:
        writer.writerow(_inert(cell) for cell in row)
    return text.getvalue()


def _inert(cell: object) -> object:
    """Keep a spreadsheet from running text as a formula."""
    if not isinstance(cell, str) or not cell.lstrip().startswith(("=", "+", "-", "@")):
        return cell
    try:
        float(cell)
    except ValueError:
        return "'" + cell
    return cell
