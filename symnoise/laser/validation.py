"""Checking a document against the schema, with complaints in the file's own terms."""

import re
from collections.abc import Iterable, Mapping
from types import NoneType
from typing import Literal, cast, get_args, get_origin

from symnoise._support.errors import InputError
from symnoise.laser import schema
from symnoise.laser.document import canonical_key
from symnoise.laser.values import ValueReader
from symnoise.laser.wording import closest, quoted

# Keys that spelling alone would not lead to.
_SYNONYMS = {
    "n": "index",
    "k": "index_imag",
    "epsilon": "eps",
    "permittivity": "eps",
    "refractive_index": "index",
    "length": "thickness",
    "width": "thickness",
    "wavelength": "omega_a",
    "frequency": "omega_a",
    "t1": "gamma_par",
    "t2": "gamma_perp",
    "lifetime": "gamma_par",
    "d0": "pump",
    "power": "output_power",
    "dipole": "dipole_moment",
    "alpha": "henry_alpha",
    "linewidth_enhancement_factor": "henry_alpha",
    "ng": "group_index",
    "n_g": "group_index",
    "n_eff": "index",
    "effective_index": "index",
    "r1": "left_reflectivity",
    "r2": "right_reflectivity",
    "internal_loss": "loss",
    "alpha_i": "loss",
    "absorption": "loss",
    "attenuation": "loss",
    "confinement_factor": "confinement",
    "carrier_lifetime": "gamma_par",
}
# What data sheets give and the model has no place for: patterns of keys, and what to give instead.
_UNSUPPORTED = {
    r"(\w+_)?current(_density)?|i_?(th|op)|(\w+_)?voltage|bias|pump_power": (
        "The model has no circuit or pump beam: give gain.pump_ratio, the pump over its threshold"
        " (about I / I_th), and noise.output_power."
    ),
    r"(\w+_)?efficiency": "The output follows from the losses: give noise.output_power.",
    r"(\w+_)?gain(_coefficient)?|cross_section": (
        "The gain at threshold follows from the losses: give gain.pump_ratio and"
        " noise.output_power."
    ),
    r"transparency\w*|n_?tr": "Give noise.n_sp, which is N / (N - N_tr) for a linear gain.",
    r"(gain_)?compression\w*|nonlinear_gain": "Gain compression needs a [model] file.",
    r"(\w+_)?diffusion\w*|doppler\w*|inhomogeneous\w*": (
        "The gain is homogeneously broadened and does not diffuse: give gain.gamma_perp, the half"
        " width of its line."
    ),
    r"(gain_)?(bandwidth|fwhm)|gain_(line)?width": "Give gain.gamma_perp, the half width.",
    r"temperature|t_?0": "Give the indices, omega_a and pump_ratio that hold at that temperature.",
    r"kappa(_?l)?|coupling_coefficient|grating\w*": (
        "Give a grating as a group of two quarter-wave layers, whose indices differ by kappa times"
        " half the vacuum wavelength."
    ),
    r"reflectivity|reflectance|transmission|transmittance|mirror_loss|finesse": (
        "Give cavity.left_reflectivity and cavity.right_reflectivity; a coating inside the cavity"
        " is a layer."
    ),
    r"beta|spontaneous_emission_factor": "Give noise.n_sp and noise.output_power.",
}
# Where renaming the key and keeping its number would be wrong.
_REMARKS = {
    "alpha": " Henry's alpha is positive in a diode laser: minus the alpha that results show.",
    **dict.fromkeys(("wavelength", "frequency"), " Without a unit, that is an angular frequency."),
    **dict.fromkeys(("t1", "t2", "lifetime"), " Without a unit, that is a rate, not a time."),
}


def validate(document: Mapping[str, object], text: str = "") -> tuple[schema.File, bool]:
    """The typed tables, and whether they have units. The file's `text` gives line numbers."""
    reader = _SchemaReader(text)
    return cast(schema.File, reader.read(schema.File, document, "")), bool(reader.values.physical)


class _SchemaReader:
    """Walks a document and the schema together, and stops at the first fault."""

    def __init__(self, text: str) -> None:
        self.values, self._text = ValueReader(), text

    def read(self, kind: object, value: object, place: str) -> object:
        if isinstance(kind, type):
            if issubclass(kind, schema.Table):
                return self._read_table(kind, _as_table(value, place), place)
            try:
                return self.values(kind, value)
            except InputError as error:
                gap = "" if str(error).startswith("[") else " "
                raise InputError(f"{place}{gap}{error}") from None
        origin, options = get_origin(kind), get_args(kind)
        if origin is Literal:
            return _require_choice(value, options, place)
        if origin is tuple:
            return self._read_list(options, value, place)
        if NoneType in options:
            return self.read(options[0], value, place)
        # What remains is a union of shapes, which the key `shape` tells apart.
        shapes = {get_args(schema.keys(option)["shape"])[0]: option for option in options}
        if (shape := _as_table(value, place).get("shape")) is None:
            raise InputError(f"{place} needs the key shape")
        return self.read(shapes[_require_choice(shape, shapes, f"{place}.shape")], value, place)

    def _read_table(self, table: type, given: Mapping[str, object], place: str) -> schema.Table:
        kinds, values = schema.keys(table), {}
        for key, value in given.items():
            if key not in kinds:
                raise InputError(_unknown_key(key, list(kinds), place, self._text))
            values[key] = self.read(kinds[key], value, f"{place}.{key}" if place else key)
        for key in kinds:
            if key not in values and not hasattr(table, key):
                raise InputError(f"{place} needs the key {key}")
        return cast(schema.Table, table(values))

    def _read_list(self, kinds: tuple[object, ...], items: object, place: str) -> object:
        if not isinstance(items, list):
            raise InputError(f"{place} must be a list, not {quoted(items)}")
        if kinds[-1] is not Ellipsis and len(items) != len(kinds):
            raise InputError(f"{place} must be a list of {len(kinds)} values, not of {len(items)}")
        return tuple(self.read(kinds[0], item, f"{place}[{i}]") for i, item in enumerate(items))


def _as_table(value: object, place: str) -> Mapping[str, object]:
    if not isinstance(value, Mapping):
        raise InputError(f"{place} must be a table, not {quoted(value)}")
    return value


def _require_choice(value: object, choices: Iterable[str], place: str) -> str:
    if isinstance(value, str) and value in choices:
        return value
    *others, last = (f'"{choice}"' for choice in choices)
    raise InputError(f"{place} must be {', '.join(others)} or {last}, not {quoted(value)}")


def _unknown_key(key: str, known: list[str], place: str, text: str) -> str:
    line = _line_of(key, text)
    message = f"line {line}: " if line else ""
    message += f"unknown key {quoted(key)}" + (f" in {place}." if place else ".")
    tables = schema.keys(schema.File).items()
    homes = [name for name, kind in tables if key in schema.keys(get_args(kind)[0])]
    if key in ("loss", "group_index", "confinement") and not place.startswith("plane"):
        return f"{message} It belongs in a layer of cavity.layers."
    if homes and not (key == "gain" and place):
        return f"{message} It belongs under " + " or ".join(f"[{home}]" for home in homes) + "."
    for pattern, advice in _UNSUPPORTED.items():
        if re.fullmatch(pattern, key) and place.startswith(("cavity", "plane", "gain", "noise")):
            return f"{message} {advice}"
    meant = _SYNONYMS[key] if _SYNONYMS.get(key) in known else closest(key, known)
    if meant is None:
        return f"{message} The keys here are: {', '.join(known)}."
    return f"{message} Did you mean {meant}?" + _REMARKS.get(key, "")


def _line_of(key: str, text: str) -> int | None:
    """The line on which a key is typed, if there is only one."""
    typed = re.compile(r"(?<![\w-])[A-Za-z][\w-]*+(?=[\"']?\s*[=\]])")
    lines = {
        number
        for number, line in enumerate(text[:1_000_000].split("\n"), start=1)
        if key in map(canonical_key, typed.findall(line.partition("#")[0]))
    }
    return lines.pop() if len(lines) == 1 else None
