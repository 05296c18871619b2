"""A model's tables as plain text and numbers, whether they came from a file or from SymPy."""

import contextlib
import difflib
import json
import math
import numbers
import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

import sympy as sp
from sympy.core.function import AppliedUndef

from symnoise._support.errors import InputError
from symnoise.laser.text import plain_characters
from symnoise.laser.wording import quoted
from symnoise.symbolic.parsing import parse_formula
from symnoise.symbolic.parsing.printing import plain
from symnoise.symbolic.parsing.spelling import spell_label

Entry = str | float
Tables = dict[str, str | list[str] | dict[str, Entry]]
TABLES = ("definitions", "equations", "noise", "parameters", "guess")
_KEYS = ("field", "complex", *TABLES)
_MOST_ENTRIES = 20_000


def model_arguments(tables: Mapping[str, object]) -> dict[str, object]:
    """The keys of a file's `[model]` table, which must be its only one."""
    others = [str(key) for key in tables if str(key).lower() != "model"]
    if others:
        inside = f": write [model.{others[0]}]" if others[0] in TABLES else ""
        raise InputError(f"{quoted(others[0])} does not go with [model]{inside}")
    table = next(iter(tables.values()))
    if len(tables) > 1 or not isinstance(table, Mapping):
        raise InputError("model must be one table, as in [model]")
    arguments = {str(key).lower(): value for key, value in table.items()}
    for key in arguments.keys() - set(_KEYS):
        close = difflib.get_close_matches(key[:100], _KEYS, n=1)
        advice = f"Did you mean {close[0]}?" if close else f"Its keys are {', '.join(_KEYS)}."
        raise InputError(f"[model] has no key {quoted(key)}. {advice}")
    return {"equations": None, "noise": None, **arguments}


def model_tables(given: Mapping[str, object]) -> Tables:
    """What JSON and TOML can hold. A SymPy symbol that is declared complex is listed as such."""
    tables: Tables = {}
    if given["field"] is not None:
        tables["field"] = formula_text(given["field"], "model.field")
    listed = given["complex"]
    listed = listed.replace(",", " ").split() if isinstance(listed, str) else listed
    if not isinstance(listed, Iterable) or isinstance(listed, Mapping):
        raise InputError('model.complex must be a list of names, as in ["E", "F"]')
    names = [_name(each) for each in listed]
    tables["complex"] = list(dict.fromkeys([*names, *_declared_complex(given)]))
    for key in TABLES:
        if given[key] is not None:
            tables[key] = _table(given[key], f"model.{key}")
    _refuse_hidden_constants(given)
    return tables


def _refuse_hidden_constants(given: Mapping[str, object]) -> None:
    """Once it is text, SymPy's constant could not be told from the user's symbol of its name."""
    entries = [x for key in TABLES if isinstance(t := given[key], Mapping) for x in t.items()]
    names = {_name(key) for key, _ in entries if not isinstance(key, tuple)}
    formulas = [x for x in (given["field"], *(x for _, x in entries)) if isinstance(x, sp.Expr)]
    for name, constant in (("i", sp.I), ("pi", sp.pi)):
        if name in names and any(formula.has(constant) for formula in formulas):
            raise InputError(f"the model uses the constant {name}: give its symbol another name")


def _declared_complex(given: Mapping[str, object]) -> Iterator[str]:
    for table in (given["equations"], given["noise"]):
        for key in table if isinstance(table, Mapping) else ():
            if isinstance(key, sp.Expr) and key.is_complex and not key.is_real:
                yield _name(key)


def _table(table: object, place: str) -> dict[str, Entry]:
    if not isinstance(table, Mapping):
        raise InputError(f"{place} must be a table of names, not {quoted(table)}")
    if len(table) > _MOST_ENTRIES:
        raise InputError(f"{place} has {len(table):,} entries, and the limit is {_MOST_ENTRIES:,}")
    entries: dict[str, Entry] = {}
    for key, value in table.items():
        name = " ".join(map(_name, key)) if isinstance(key, tuple) else _name(key)
        if name in entries:
            raise InputError(f"{place}.{name} is given twice")
        entries[name] = _entry(value, f"{place}.{name}")
    return entries


def _name(key: object) -> str:
    """Greek letters are spelled out, as they are when a formula is read."""
    return re.sub(r"[^\s,]+", lambda word: _in_ascii(word[0]), _typed_name(key))


def _in_ascii(word: str) -> str:
    if word.isascii():
        return word
    with contextlib.suppress(InputError):
        if (symbol := parse_formula(word)).is_Symbol:
            return str(symbol.name)
    return spell_label(word) or word


def _typed_name(key: object) -> str:
    if isinstance(key, sp.Derivative) and key.derivative_count == 1:
        key = key.expr
    if isinstance(key, sp.Symbol | AppliedUndef | sp.FunctionClass):
        return _spelled(getattr(key, "name", str(key)))
    if not isinstance(key, str):
        raise InputError(f"a name in a model is a string or a SymPy symbol, not {quoted(key)}")
    return plain_characters(key).strip()


def _spelled(name: str) -> str:
    """A symbol's name without its LaTeX: gamma_perp for \\gamma_{\\perp}."""
    signs = name.replace("+", "plus").replace("-", "minus").replace("'", "_prime")
    return re.sub(r"[\W_]+", "_", signs).strip("_")


def _entry(value: object, place: str) -> Entry:
    if isinstance(value, bool | list | Mapping):
        raise InputError(f"{place} must be a number or a formula, not {quoted(value)}")
    if isinstance(value, sp.Basic) or not isinstance(value, numbers.Real):
        return formula_text(value, place)
    if isinstance(value, numbers.Rational):
        return int(value.numerator) if value.denominator == 1 else str(value)
    if not math.isfinite(value):
        raise InputError(f"{place} must be finite, not {value}")
    return float(value)


def formula_text(value: object, place: str) -> str:
    if isinstance(value, str | Decimal):
        return plain_characters(str(value)).strip()
    if isinstance(value, sp.FunctionClass):
        return _name(value)
    if isinstance(value, numbers.Complex) and not isinstance(value, sp.Basic):
        value = sp.Float(float(value.real)) + sp.I * sp.Float(float(value.imag))
    if not isinstance(value, sp.Expr):
        raise InputError(f"{place} must be a number or a formula, not {quoted(value)}")
    # SymPy would print a double with 15 digits, which is not always the same number.
    spelled = {x: sp.Symbol(_float_text(x)) for x in value.atoms(sp.Float)}
    spelled |= {x: sp.Symbol(_spelled(x.name)) for x in value.free_symbols}
    renamed = value.xreplace(spelled).replace(
        lambda node: isinstance(node, AppliedUndef),
        lambda node: sp.Function(_spelled(node.name))(*node.args),
    )
    return plain(renamed)


def _float_text(number: sp.Float) -> str:
    text = repr(float(number)) if sp.Float(float(number)) == number else str(number)
    return f"({text})" if number < 0 else text


def toml_text(tables: Tables) -> str:
    def line(key: str, value: object) -> str:
        bare = re.fullmatch(r"[A-Za-z0-9_]+", key)
        key, value = (json.dumps(each, ensure_ascii=False) for each in (key, value))
        return f"{key[1:-1] if bare else key} = {value}"

    lines = [
        "[model]",
        *(line(key, tables[key]) for key in ("field", "complex") if tables.get(key)),
    ]
    for name, table in tables.items():
        if isinstance(table, dict):
            lines += ["", f"[model.{name}]", *(line(*entry) for entry in table.items())]
    return "\n".join(lines) + "\n"
