"""The cells of a CSV file and their numbers, whatever spreadsheet and country saved it."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from symnoise._support.errors import InputError
from symnoise.laser.text import plain_characters, read_characters
from symnoise.laser.wording import quoted

_DELIMITERS = ";\t,|"
_MOST_TITLE_ROWS = 100
_LEADING_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[.,]?\d(?:[\d.,]|[ '](?=\d{3}(?!\d)))*)"
    r"(?P<exponent>[eE][+-]?\d+)? ?(?P<unit>.*)",
    re.ASCII | re.DOTALL,
)
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?")


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    """The rows that are not blank, from the headings on."""

    delimiter: str
    headings: Row
    rows: list[Row]


def read_sheet(path: Path, is_heading_row: Callable[[list[str]], bool]) -> Sheet | None:
    """The delimiter is the one that makes a row of headings. None if there is no such row."""
    text = read_characters(path, "CSV").replace("\ufeff", "")
    top = "\n".join(text.split("\n", _MOST_TITLE_ROWS)[:_MOST_TITLE_ROWS])
    for delimiter in _DELIMITERS:
        for skipped, row in enumerate(_split_rows(top, delimiter)):
            if is_heading_row(row.cells):
                return Sheet(delimiter, row, _split_rows(text, delimiter)[skipped + 1 :])
    return None


def _split_rows(text: str, delimiter: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            if any(cleaned := [_clean_cell(cell) for cell in cells]):
                rows.append(Row(line, cleaned))
            # A quote that is never closed would swallow the rows below it.
            if any(
                "\n" in cell and cell.count(delimiter) >= 2 * cell.count("\n") for cell in cells
            ):
                raise InputError(f"line {line}: a quote is not closed on the line where it opens")
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None
    return rows


def _clean_cell(cell: str) -> str:
    """Without the marks that make a spreadsheet keep a number as text."""
    if not cell.isascii():
        cell = re.sub(r"(?<=\d)(?=[\u00b2\u00b3\u00b9\u2070-\u207b])", "^", cell)  # 10^3, not 103
        cell = plain_characters(unicodedata.normalize("NFKC", cell))
    cell = " ".join(plain_characters(cell).split())
    return re.sub(r'^="(.*)"$|^\'(.*?)\'?$', r"\1\2", cell)


def starts_with_number(cell: str) -> bool:
    return bool(_LEADING_NUMBER.match(cell))


class NumberStyle:
    """Which marks a sheet's own numbers show to be decimal, and which to group thousands."""

    def __init__(self, cells: Iterable[tuple[str, bool]], delimiter: str) -> None:
        """With each cell goes whether its quantity could be in the thousands."""
        self._decimal, self._grouping = set[str](), set[str]()
        for cell, may_be_large in cells:
            parts = _LEADING_NUMBER.match(cell)
            if parts and parts["digits"][-1].isdigit() and not _is_doubtful(parts, may_be_large):
                grouping, decimal = _evident_marks(parts["digits"])
                self._grouping.update(grouping)
                self._decimal.update(decimal)
        if delimiter == "," and not self._decimal:
            self._decimal.add(".")

    def split(self, cell: str, may_be_large: bool) -> tuple[str, str]:
        """The number as TOML would have it, and the unit that follows it."""
        if (parts := _LEADING_NUMBER.match(cell)) is None:
            raise InputError(f"must be a number, not {quoted(cell)}")
        digits = parts["digits"]
        grouping, decimal = _evident_marks(digits)
        if _is_doubtful(parts, may_be_large):
            if self._decimal != {decimal} and decimal in self._grouping - self._decimal:
                grouping, decimal = decimal, ""
            elif self._decimal != {decimal} or decimal in self._grouping:
                whole = digits.replace(decimal, "")
                raise InputError(
                    f"is {quoted(cell)}, and the other numbers do not settle whether that is"
                    f" {whole} or {digits.replace(',', '.')}: write {whole}, or {digits}0"
                )
        plain = digits.replace(grouping, "").replace(",", ".")
        if not re.fullmatch(r"\d*\.?\d*", plain):
            raise InputError(f"must be a number, not {quoted(cell)}")
        return parts["sign"] + plain + (parts["exponent"] or ""), parts["unit"]


def _is_doubtful(parts: re.Match[str], may_be_large: bool) -> bool:
    return (
        may_be_large and not parts["exponent"] and bool(_MAYBE_THOUSANDS.fullmatch(parts["digits"]))
    )


def _evident_marks(digits: str) -> tuple[str, str]:
    """The mark between thousands and the decimal one. A lone point or comma counts as decimal."""
    if len(marks := re.findall(r"\D", digits)) == 1 and marks[0] in ".,":
        return "", marks[0]
    grouped = _GROUPED.fullmatch(digits)
    return (grouped[1], grouped[2] or "") if grouped else ("", "")
