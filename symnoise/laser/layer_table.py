"""A stack's layers from a spreadsheet, which a laser file names as `layers = "stack.csv"`."""

import itertools
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import get_args

from symnoise._support.errors import InputError, warn
from symnoise.laser import limits, schema
from symnoise.laser.numbers import number, require_sign
from symnoise.laser.spreadsheet import NumberStyle, Row, Sheet, read_sheet, starts_with_number
from symnoise.laser.values import ValueReader
from symnoise.laser.wording import closest, quoted

# Each key of a layer, and the headings that mean it.
_HEADINGS = {
    "thickness": "thickness layer_thickness physical_thickness length d",
    "index": "index n refractive_index index_real n_real re_n n_eff effective_index",
    "index_imag": "index_imag k n_imag im_n extinction extinction_coefficient",
    "eps": "eps epsilon \u03b5 permittivity eps_real",
    "eps_imag": "eps_imag epsilon_imag",
    "loss": "loss internal_loss alpha_i absorption attenuation",
    "group_index": "group_index ng n_g",
    "confinement": "confinement confinement_factor",
    "pump": "pump pumped",
    "repeat": "repeat repeats periods pairs",
    "group": "group",
}
_KEYS = {name.replace("_", ""): key for key, names in _HEADINGS.items() for name in names.split()}
_LABEL = re.compile(
    r"#.*|(layer|row)?(no|nr|number|id|name)?|(material|note|comment|remark|description|doping"
    r"|composition|unnamed).*"
)
_HEADING_WITH_UNIT = (
    re.compile(r"(.+?) ?[(\[](?:in )?(.*)[)\]]"),
    re.compile(r"(.+?)(?: ?[/,@] ?| in | at )(.+)"),
    re.compile(r"(.+)[ _]((?:1/|/)?[^\W\d_]{1,2}(?:\^?-1)?|dB/\w+|%)"),
    re.compile(r"(.+?)[ _](wavelengths|waves)"),
)
_WITH_UNITS = ("thickness", "loss")
_MAYBE_LARGE = (*_WITH_UNITS, "repeat")
_NO_UNIT = re.compile(r"|-|1|a\.? ?u\.?|(at |@ ?)?[\d.,]+ ?[nu\u03bc]m", re.IGNORECASE)
_LENGTH_UNIT = re.compile(r"[^\W\d]{1,2}|\w*(meter|metre|micron|angstrom|wave)\w*", re.IGNORECASE)
_BLANKS = ("", "-", "--", "\u2014", "n/a", "na", "none", "null")
_SWITCHES = {"yes": "1", "true": "1", "x": "1", "no": "0", "false": "0"}
_TOTAL = re.compile(r"(grand |sub)?(total|sum)\b.*", re.IGNORECASE)
_Layer = dict[str, object]


@dataclass(frozen=True)
class _Column:
    place: int
    key: str
    unit: str

    def cell(self, row: Row) -> str:
        text = row.cells[self.place] if self.place < len(row.cells) else ""
        return "" if text.lower() in _BLANKS else text


def read_layer_table(path: Path) -> list[_Layer]:
    """The layers and groups, as the laser file itself would list them."""
    sheet = read_sheet(path, _is_heading_row)
    if sheet is None:
        raise InputError(
            "no row has the headings thickness and index (or eps), between commas, semicolons or"
            ' tabs. A unit goes in brackets, as in "thickness (nm)"'
        )
    limits.require_within(len(sheet.rows), limits.TABLE_ROWS, "it has {} rows", "use a group")
    columns, rows = _find_columns(sheet)
    rows = _layer_rows(sheet, columns, rows)
    _refuse_unread_cells(sheet, columns, rows)
    numeric = [column for column in columns if column.key != "group"]
    cells = ((x.cell(row), x.key in _MAYBE_LARGE) for row in rows for x in numeric)
    style = NumberStyle(cells, sheet.delimiter)
    return _gather_groups([(row.line, _read_layer(row, columns, style)) for row in rows])


def _squeeze(name: str) -> str:
    return re.sub(r"[\s_.:*()\[\]-]", "", name.lower())


def _read_heading(heading: str) -> tuple[str, str] | None:
    """The key and the unit."""
    if key := _KEYS.get(_squeeze(heading)):
        return key, ""
    for pattern in _HEADING_WITH_UNIT:
        if (parts := pattern.fullmatch(heading[:200])) and (key := _KEYS.get(_squeeze(parts[1]))):
            per = "1/" if key == "loss" and re.search(r"/ ?$", heading[: parts.start(2)]) else ""
            return key, parts[2] if re.search("/|-1", parts[2]) else per + parts[2]
    return None


def _is_heading_row(cells: list[str]) -> bool:
    keys = {found[0] for found in map(_read_heading, cells) if found}
    return "thickness" in keys and bool(keys & {"index", "eps"})


def _find_columns(sheet: Sheet) -> tuple[list[_Column], list[Row]]:
    """The columns that describe the layers, and the rows below their headings and units."""
    columns: dict[str, _Column] = {}
    for place, heading in enumerate(headings := sheet.headings.cells):
        if found := _read_heading(heading):
            if other := columns.get(found[0]):
                raise InputError(
                    f"line {sheet.headings.line}: the headings {quoted(headings[other.place])} and"
                    f" {quoted(heading)} both mean {found[0]}: put # before the one to ignore"
                )
            columns[found[0]] = _Column(place, *found)
    listed = list(columns.values())
    if not (sheet.rows and _is_unit_row(sheet.rows[0], listed)):
        return listed, sheet.rows
    units, *rows = sheet.rows
    return [replace(x, unit=x.unit or x.cell(units).strip("()[]")) for x in listed], rows


def _is_unit_row(row: Row, columns: list[_Column]) -> bool:
    """A layer whose numbers are missing or spoilt must not pass for one."""
    cells = {column.key: column.cell(row).strip("()[]") for column in columns}
    if any(starts_with_number(re.sub("^1(/|$)", "", cell)) for cell in cells.values()):
        return False
    if cells["thickness"]:
        return bool(_LENGTH_UNIT.fullmatch(cells["thickness"]))
    return all(cell.lower() in (*_BLANKS, "unit", "units") for cell in row.cells)


def _layer_rows(sheet: Sheet, columns: list[_Column], rows: list[Row]) -> list[Row]:
    """Without comments, totals, captions and repeated headings."""
    kept, captions = [], []
    materials = [column for column in columns if column.key in ("index", "eps")]
    for row in rows:
        first, *others = (cell for cell in row.cells if cell)
        has_material = any(starts_with_number(column.cell(row)) for column in materials)
        if row.cells == sheet.headings.cells or re.match(r"#+ \D|#$", first):
            continue
        if _TOTAL.fullmatch(first) and not has_material:
            continue
        if others or starts_with_number(first):
            kept.append(row)
        elif kept:
            captions.append(row)
    if not kept:
        raise InputError(f"there are no layers below the headings on line {sheet.headings.line}")
    for row in captions:
        if row.line < kept[-1].line:  # it may be a layer whose numbers were forgotten
            warn(f"line {row.line} of the layer table is left out: {quoted(max(row.cells))}")
    return kept


def _refuse_unread_cells(sheet: Sheet, columns: list[_Column], rows: list[Row]) -> None:
    """Words may stand in any column, but a number that is not read may be a slip."""
    headings, read = sheet.headings.cells, {column.place for column in columns}
    shortest = min(len(row.cells) for row in rows)
    for row in rows:
        beyond = row.cells[len(headings) :]
        if sheet.delimiter == "," and beyond and (any(beyond) or len(row.cells) > shortest):
            raise InputError(
                f"line {row.line} has more cells than there are headings, in"
                f" {quoted(','.join(row.cells))}: with commas between the cells, a decimal comma"
                " needs quotes around its number"
            )
        for place, cell in enumerate(row.cells):
            if place in read or not (starts_with_number(cell) or cell.lower() in _SWITCHES):
                continue
            heading = headings[place] if place < len(headings) else ""
            if not (_LABEL.fullmatch(_squeeze(heading)) if heading else place < min(read)):
                name = re.sub(r" ?[(\[].*", "", heading)
                meant = closest(name, _HEADINGS)
                advice = f"did you mean {meant}?" if meant else f"use {', '.join(_HEADINGS)}."
                raise InputError(
                    f"line {row.line}: {quoted(cell)} stands under the unknown heading"
                    f" {quoted(heading)}: {advice} To ignore a column, start its heading with #"
                )


def _read_layer(row: Row, columns: list[_Column], style: NumberStyle) -> _Layer:
    layer: _Layer = {}
    for column in columns:
        if cell := column.cell(row):
            try:
                layer[column.key] = cell if column.key == "group" else _value(cell, column, style)
            except InputError as error:
                raise InputError(f"line {row.line}: {column.key} {error}") from None
    if "thickness" not in layer:
        raise InputError(
            f"line {row.line} has no thickness: a substrate is no layer, and goes in [cavity] as"
            " left_index or right_index"
        )
    if ("index" in layer) == ("eps" in layer):
        raise InputError(f"line {row.line} needs either an index or an eps, and only one of them")
    # A spreadsheet's columns are filled to the bottom, also where they do not apply.
    for key in ("index_imag", "eps_imag", "loss", "pump"):
        if key in layer and not float(str(layer[key]).split()[0]):
            del layer[key]
    if "pump" not in layer and any(column.key == "pump" for column in columns):
        layer.pop("confinement", None)
    return layer


def _value(cell: str, column: _Column, style: NumberStyle) -> float | str:
    """It is checked here, where its line is known."""
    key = column.key
    typed = _SWITCHES.get(cell.lower(), cell) if key == "pump" else cell
    digits, own_unit = style.split(typed, key in _MAYBE_LARGE)
    unit = own_unit or column.unit
    value: float | str = number(digits)
    if unit == "%" and key in ("confinement", "pump"):
        value = number(digits) / 100
    elif key in _WITH_UNITS and (own_unit or unit not in ("", "-", "1")):
        value = f"{number(digits)!r} {unit}"
    elif own_unit or not _NO_UNIT.fullmatch(unit):
        raise InputError(f"must be a plain number, not {quoted(f'{digits} {unit}')}")
    if key != "eps":
        positive = key in ("index", "repeat")
        require_sign(number(digits), "positive" if positive else "zero or more")
    ValueReader()(get_args(schema.keys(schema.Layer)[key])[0], value)
    return value


def _gather_groups(layers: list[tuple[int, _Layer]]) -> list[_Layer]:
    """Neighbouring rows that name the same group are repeated together."""
    stack: list[_Layer] = []
    named = [(layer.pop("group", None), line, layer) for line, layer in layers]
    for _, run in itertools.groupby(named, key=lambda row: row[0] or row[1]):
        _, lines, members = zip(*run, strict=True)
        counts = {int(layer.pop("repeat")) for layer in members if "repeat" in layer} or {1}
        if len(counts) > 1:
            found = " and ".join(map(str, sorted(counts)))
            raise InputError(f"lines {lines[0]} to {lines[-1]} are one group, but repeat {found}")
        (count,) = counts
        if count > 1 and len(members) == 1:
            raise InputError(
                f"line {lines[0]}: repeat is {count}, but of which rows? Give each of them the"
                " same name in a column headed group"
            )
        stack += [{"repeat": count, "layers": list(members)}] if count > 1 else members
    return stack
