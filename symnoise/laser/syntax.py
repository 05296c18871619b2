"""From a laser file's text to its tables, with advice where it is not quite TOML."""

import re
import tomllib
from decimal import Decimal
from typing import Any

from symnoise._support.errors import InputError
from symnoise.laser import limits
from symnoise.laser.wording import quoted

_DECIMAL_COMMA = re.compile(r"(?<![\w.])([+-]?\d++),(\d++(?:[eE][+-]?\d+)?)(?![\w.])")
# A flat list of whole numbers. The first alternative steps over comments.
_WHOLE_NUMBERS = re.compile(r"#.*|\b(\w++)[ \t]*=[ \t]*\[([\d,\seE+-]{3,1000})\]")
_PROFILES = ("eps", "eps_imag", "index", "index_imag", "pump")


def parse_tables(text: str) -> dict[str, Any]:
    _refuse_decimal_commas_in_profiles(text)
    try:
        return tomllib.loads(text, parse_float=_float_or_digits)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_message(str(error), text)) from None
    except RecursionError:
        raise InputError(f"is nested more than {limits.NESTING} deep") from None
    except ValueError:
        raise InputError("holds a number with thousands of digits") from None


def _refuse_decimal_commas_in_profiles(text: str) -> None:
    """`[2,25, 3,5]` is valid TOML, and would pass for four samples."""
    for match in _WHOLE_NUMBERS.finditer(text):
        if match[1] and match[1].lower() in _PROFILES:
            items = re.split(r",\s+", match[2].strip())
            if len(items) > 1 and max(item.strip(", ").count(",") for item in items) == 1:
                line = text.count("\n", 0, match.start()) + 1
                raise InputError(
                    f"line {line}, at {quoted(match[0])}: write decimals with a point; "
                    "if these are separate samples, put a space after every comma"
                )


def comma_hint(text: str, complaint: str) -> str:
    """A likely cause of a complaint about an oscillator's list, such as `a0 = [1,5]`."""
    if complaint.startswith("oscillator."):
        for match in re.finditer(r"^[ \t]*(\w+)[ \t]*=([^#\n]{0,1000})", text, re.MULTILINE):
            comma = _DECIMAL_COMMA.search(match[2])
            if comma and re.search(rf"\b{match[1]}\b", complaint, re.IGNORECASE):
                line = text.count("\n", 0, match.start()) + 1
                return f". If {comma[0]} on line {line} is one number, write {comma[1]}.{comma[2]}"
    return ""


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
    near = line[start : column + 40]
    advice = _advice(near, column - start) or f"not valid TOML: {complaint[: place.start()][:200]}"
    if line.count("{") > line.count("}") and not line[column:].partition("#")[0]:
        advice = "a table in braces must end on the line on which it starts"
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
