"""What a laser file names in place of listing it: "eps.npy", "fields.npz:eps" or "stack.csv"."""

import math
import os
import re
from pathlib import Path
from typing import IO

import numpy as np

from symnoise._support.errors import InputError
from symnoise.laser import limits
from symnoise.laser.wording import quoted

_NAME = re.compile(r"(?P<file>.+\.np[yz])(?::(?P<member>[^:]+))?", re.IGNORECASE)


def names_array_file(value: object) -> bool:
    return isinstance(value, str) and len(value) < 1000 and bool(_NAME.fullmatch(value.strip()))


def layer_table_path(name: str, folder: Path) -> Path:
    return folder / name.strip().replace("\\", "/")


def read_layers(name: str, folder: Path | None, place: str) -> list[dict[str, object]]:
    """The layers in the table that `name` stands for. Without a folder, no file is opened."""
    from symnoise.laser.layer_table import read_layer_table

    if folder is None:
        raise InputError(f"{place}: only a laser file can name a layer table; give the layers")
    path = layer_table_path(name, folder)
    if path.suffix.lower() not in (".csv", ".tsv", ".txt"):
        raise InputError(
            f"{place} must be a list, or the name of a table saved as CSV, not {quoted(name)}"
        )
    try:
        if not os.path.isfile(path):
            raise InputError(f"there is no file {path}")
        return read_layer_table(path)
    except InputError as error:
        raise InputError(f"{place}: {quoted(name)}: {error}") from None


def read_array(name: str, folder: Path | None, place: str) -> np.ndarray:
    """The array of numbers that `name` stands for. Pickles are never read."""
    import tokenize
    import zipfile
    import zlib

    if folder is None:
        raise InputError(f"{place}: only a laser file can name an array file; give the array")
    match = _NAME.fullmatch(name.strip())
    assert match is not None
    path = folder / match["file"]
    try:
        if not path.is_file():
            raise ValueError(f"there is no file {path}")
        if path.suffix.lower() == ".npy":
            with path.open("rb") as stream:
                return _read_npy(stream)
        with zipfile.ZipFile(path) as archive:
            member = _member(archive.namelist(), match["member"], place.rpartition(".")[2])
            with archive.open(member) as entry:
                return _read_npy(entry)
    except (SyntaxError, tokenize.TokenError):
        raise InputError(f"{place}: cannot read {quoted(name)}: its header is damaged") from None
    except (OSError, ValueError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"{place}: cannot read {quoted(name)}: {error}") from None


def _member(stored: list[str], asked: str | None, key: str) -> str:
    """The array asked for; failing that, the one named like the key."""
    if f"{asked or key}.npy" in stored:
        return f"{asked or key}.npy"
    if asked is None and stored == ["arr_0.npy"]:
        return stored[0]
    names = ", ".join(quoted(name.removesuffix(".npy")) for name in stored[:20])
    raise ValueError(f'it holds {names or "nothing"}; choose one, as in "FILE.npz:NAME"')


def _read_npy(stream: IO[bytes]) -> np.ndarray:
    npy = np.lib.format
    is_first_version = npy.read_magic(stream) == (1, 0)
    read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    if dtype.kind not in "biufc":
        raise ValueError("it does not hold numbers")
    limits.require_within(math.prod(shape), limits.ARRAY_NUMBERS, "it has {} numbers")
    stream.seek(0)
    return npy.read_array(stream, allow_pickle=False)
