"""Reading a laser from a file, an example's name, or Python objects."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from symnoise._support.errors import InputError
from symnoise._support.files import PathLike
from symnoise._support.saved.store import SavedFile, holds_json
from symnoise.laser import schema
from symnoise.laser.cavity import Cavity, Stack
from symnoise.laser.coefficients import oscillator_document, read_measured, read_oscillator
from symnoise.laser.description import Laser
from symnoise.laser.document import layer_table_names, plain_document
from symnoise.laser.examples import example_advice, example_path
from symnoise.laser.layers import read_stack
from symnoise.laser.model import Model, is_model, read_model
from symnoise.laser.noise_scale import read_cavity
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.plane import Plane
from symnoise.laser.scale import Scale
from symnoise.laser.shapes import read_plane
from symnoise.laser.side_files import layer_table_path
from symnoise.laser.syntax import comma_hint, parse_tables
from symnoise.laser.text import read_text
from symnoise.laser.units import SECONDS
from symnoise.laser.validation import validate

Source = PathLike | Mapping[str, Any] | Laser | Oscillator | Model
_FORMS = ("cavity", "plane", "oscillator", "measured")
_UNNAMED = "laser"


def load(source: Source) -> Laser:
    """Read and check a laser.

    Parameters
    ----------
    source : path, str, mapping, Oscillator, Model or Laser
        The path of a laser file, the name of an example, a mapping of a file's tables (which may
        hold NumPy arrays), or oscillator coefficients. A `Laser` is returned as it is. A result,
        or the file of a saved one, stands for its laser.

    Returns
    -------
    Laser
        Its `system` is in normalized units (c = 1, angular frequencies). Its `scale` gives their
        SI size if the file has physical units, and its `document` holds the tables.

    Raises
    ------
    InputError
        If the laser cannot be read. The message names the key at fault.

    Examples
    --------
    >>> import symnoise
    >>> symnoise.load("leaky_slab").system.gain.omega_a
    10.0
    """
    if isinstance(laser := getattr(source, "laser", source), Laser):
        return laser  # a result stands for its laser
    if isinstance(source, Oscillator):
        return Laser(_UNNAMED, source, document=oscillator_document(source))
    if isinstance(source, Model):
        return Laser(source.name, source, source.scale, source.document)
    if isinstance(source, Mapping):
        return _from_tables(_UNNAMED, source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            "a laser is a file's path, an example's name or a mapping of tables, "
            f"not {type(source).__name__}"
        )
    if holds_json(source):
        saved = open_saved(source)
        return load(saved.result(Oscillator) if saved.kind == "Oscillator" else saved.laser())
    path, text = _locate(os.fspath(source)), ""
    if path.suffix.lower() == ".npz":
        raise InputError(f"{path} holds arrays, not tables: give another solver's modes to `solve`")
    try:
        text = read_text(path)
        return _from_tables(path.stem, parse_tables(text), path.parent, text)
    except InputError as error:
        raise InputError(f"{os.fspath(source)}: {error}{comma_hint(text, str(error))}") from None


def open_saved(path: PathLike) -> SavedFile:
    """A saved result, whose lasers are built and checked like any other."""
    return SavedFile(path, lambda name, tables: replace(load(dict(tables)), name=str(name)))


def layer_tables_of(source: PathLike) -> list[Path]:
    """The spreadsheets that a laser file names. A fault in the file is left for `load` to tell."""
    path = Path(os.path.expanduser(source))
    if not os.path.isfile(path) or holds_json(path):
        return []
    try:
        names = list(layer_table_names(parse_tables(read_text(path))))
    except (InputError, RecursionError):
        return []
    return [layer_table_path(name, path.parent) for name in names]


def _locate(name: str) -> Path:
    """A file of that name, else an example; a folder named like an example does not hide it."""
    path = os.path.expanduser(name)
    if os.path.exists(path) and not os.path.isdir(path):
        return Path(path)
    if example := example_path(name):
        return example
    if os.path.isdir(path):
        raise InputError(f"{name} is a folder, not a laser file")
    advice = (
        f"Did you mean {name}.toml?" if os.path.isfile(f"{path}.toml") else example_advice(name)
    )
    raise InputError(f"there is no file or example named {name[:300]!r}. {advice}")


def _from_tables(
    name: str, tables: Mapping[str, Any], folder: Path | None = None, text: str = ""
) -> Laser:
    if is_model(tables):  # its names are case-sensitive, so they are not respelled
        return load(read_model(tables, name))
    return _build(name, plain_document(tables, folder), text)


def _build(name: str, document: dict[str, Any], text: str = "") -> Laser:
    tables, physical = validate(document, text)
    return Laser(name, *_system(tables, physical), document)


def _system(tables: schema.File, physical: bool) -> tuple[Cavity | Oscillator, Scale]:
    _check_form(tables)
    if tables.oscillator is not None:
        unit = tables.oscillator.time_unit
        return read_oscillator(tables.oscillator), Scale(seconds=unit and float(unit))
    if tables.measured is not None:
        return read_measured(tables.measured), Scale(seconds=SECONDS if physical else None)
    assert tables.gain is not None and tables.noise is not None
    if tables.cavity is not None:
        geometry: Stack | Plane = read_stack(tables.cavity, tables.gain.omega_a)
    else:
        assert tables.plane is not None
        geometry = read_plane(tables.plane, tables.gain.omega_a)
    return read_cavity(geometry, tables.gain, tables.noise, physical)


def _check_form(tables: schema.File) -> None:
    forms = [form for form in _FORMS if getattr(tables, form) is not None]
    if len(forms) != 1:
        found = " and ".join(f"[{form}]" for form in forms) or "none"
        choices = ", ".join(f"[{form}]" for form in (*_FORMS, "model"))
        raise InputError(f"a laser needs exactly one of the tables {choices}; this has {found}")
    is_cavity = forms[0] in ("cavity", "plane")
    for table in ("gain", "noise"):
        if (getattr(tables, table) is not None) != is_cavity:
            verb = "needs" if is_cavity else "does not go with"
            raise InputError(f"[{forms[0]}] {verb} a [{table}] table")
