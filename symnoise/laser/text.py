"""From the bytes of a laser file, however an editor saved them, to its tables."""

import codecs
import re
import tomllib
from decimal import Decimal
from pathlib import Path
from typing import Any

from symnoise.errors import InputError
from symnoise.laser import limits
from symnoise.laser.wording import quoted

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
_DECIMAL_COMMA = re.compile(r"(?<![\w.])([+-]?\d+),(\d+(?:[eE][+-]?\d+)?)(?![\w.])")


def read_text(path: Path) -> str:
    try:
        if path.is_file():
            _require_small(path.stat().st_size)
        with path.open("rb") as stream:
            data = stream.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    _require_small(len(data))  # a pipe has no size until it is read
    return plain_characters(_decode(data)).replace("\r\n", "\n").replace("\r", "\n")


def plain_characters(text: str) -> str:
    """Undo what word processors do to minus signs, spaces and quotes."""
    return text if text.isascii() and "\x1a" not in text else text.translate(_LOOKALIKES)


def _require_small(size: int) -> None:
    advice = "put large arrays in .npy files beside it"
    limits.require_within(size, limits.FILE_BYTES, "the file has at least {} bytes", advice)


def _decode(data: bytes) -> str:
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"begins as {encoding.upper()} text, but is damaged") from None
        # Outside comments, a wrong guess can only give a unit or a key that is then refused.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("is not a text file: a laser file is TOML")
    return text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero byte that goes with each ASCII character.
    even, odd = data[:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def parse_tables(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text, parse_float=_float_or_digits)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_message(str(error), text)) from None
    except RecursionError:
        raise InputError(f"is nested more than {limits.NESTING} deep") from None
    except ValueError:
        raise InputError("holds a number with thousands of digits") from None


def _float_or_digits(typed: str) -> float | str:
    """A float, unless that would lose some of the digits typed."""
    value = float(typed)
    if (len(typed) <= 15 and 1e-300 < abs(value) < 1e300) or repr(value) == typed:
        return value
    try:
        return value if Decimal(repr(value)) == Decimal(typed) else typed.replace("_", "")
    except ArithmeticError:
        return typed


def _syntax_message(complaint: str, text: str) -> str:
    place = re.search(r" \(at line (\d+), column (\d+)\)$", complaint)
    if place is None:
        return f"not valid TOML: {complaint[:200]}"
    number, column = int(place[1]), int(place[2]) - 1
    line = text.split("\n", number)[number - 1]
    start = max(column - 40, 0)
    near, column = line[start : column + 40], column - start
    advice = _advice(near, column) or f"not valid TOML: {complaint[: place.start()][:200]}"
    return f"line {number}, at {quoted(near.strip())}: {advice}"


def _advice(line: str, column: int) -> str | None:
    """What the writer most likely meant at the column where the parser stopped."""
    for comma in _DECIMAL_COMMA.finditer(line):
        if comma.start() <= column <= comma.end() + 1:
            return f"write {comma[0]} with a decimal point, as {comma[1]}.{comma[2]}"
    before, after = line[:column], line[column:]
    if bare := re.match(r"\.\d+", after):
        return f"TOML needs a digit before the point: write 0{bare[0]}"
    if after.startswith(".") and (whole := re.search(r"\d+$", before)):
        return f"TOML needs a digit after the point: write {whole[0]}.0"
    number = re.search(r"=\s*([+-]?\d[\d.eE+-]* *)$", before)
    word = re.match(r"[^\W\d][^,}\]#=]*(?![^,}\]#])", after)
    if word and (number or before.rstrip().endswith("=")):
        return f'put the value in quotes: "{number[1] if number else ""}{word[0].strip()}"'
    return None
