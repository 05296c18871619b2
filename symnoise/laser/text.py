"""From the bytes of a laser file, however an editor saved them, to plain text."""

import codecs
import contextlib
import re
from pathlib import Path
from typing import Literal

from symnoise._support.errors import InputError
from symnoise.laser import limits

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d", "-")
    | dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u201c\u201d\u201e", '"')
    | dict.fromkeys("\u2018\u2019", "'")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\x1a", None)
)
_CODE_PAGES = ("cp1252", "cp1253", "cp932", "gbk", "cp949", "big5", "cp437", "mac_roman")
_UNIT_SYMBOLS = "\u00b5\u03bc\u00c5\u212b\u00b2\u00b3\u00d7\u00b7\u03c0"
_CODE_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)


def read_text(path: Path) -> str:
    text = plain_characters(read_characters(path, "TOML"))
    return _CODE_FENCE.sub("", text) if "```" in text else text


def read_characters(path: Path, form: Literal["TOML", "CSV"]) -> str:
    """The file in whatever encoding it has, with each line ended by a newline."""
    try:
        if path.is_file():
            _require_small(path.stat().st_size)
        with path.open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    _require_small(len(data))  # a pipe has no size until it is read
    return _decode(data, form).replace("\r\n", "\n").replace("\r", "\n")


def plain_characters(text: str) -> str:
    """Undo what word processors do to minus signs, spaces and quotes."""
    return text if text.isascii() and "\x1a" not in text else text.translate(_LOOKALIKES)


def _require_small(size: int) -> None:
    advice = "put large arrays in .npy files beside it"
    limits.require_within(size, limits.FILE_BYTES, "the file has at least {} bytes", advice)


def _decode(data: bytes, form: str) -> str:
    encoding = wide_encoding(data)
    if encoding is None and b"\0" in data:
        what = "a laser file" if form == "TOML" else "a layer table"
        raise InputError(f"is not a text file: {what} is {form}")
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"looks like {encoding.upper()} text, but is damaged") from None
        lines = data.splitlines()
        if form == "TOML":
            lines = [line.partition(b"#")[0] for line in lines]
        return "\n".join(map(_decode_legacy, lines))


def _decode_legacy(code: bytes) -> str:
    """A line, in the code page in which its symbols are those of units."""
    with contextlib.suppress(UnicodeDecodeError):
        return code.decode("utf-8")
    for page in _CODE_PAGES:
        text = code.decode(page, errors="replace")
        if all(char.isascii() or char in _UNIT_SYMBOLS for char in plain_characters(text)):
            return text
    return code.decode(_CODE_PAGES[0], errors="replace")


def wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero byte that goes with each ASCII character.
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(data[:4000]) / 8):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
