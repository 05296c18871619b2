"""Print formulas as a Python module that rebuilds their SymPy steps exactly, and needs only SymPy.

`symnoise.theory.formulas` reads the module's `FORMULAS`. `sympy.srepr` will not do: it reorders
terms, and what it prints is simplified when read, which would change the generated code.
"""

import functools
import json
from collections.abc import Sequence
from dataclasses import fields

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement

from symnoise.codegen.languages.layout import indent, wrap_lines
from symnoise.symbolic.formula import Argument, Eigensystem, Formula, Step, Value

_Record = Formula | Argument | Step | Eigensystem


def module(formulas: Sequence[Formula], heading: str) -> str:
    """Each formula, argument and step becomes a dict of its fields."""
    printer = _Printer()
    listed = [f"{printer.record(formula)}," for formula in formulas]
    definitions = [f"{name} = {text}" for text, name in printer.names.items()]
    start = f'"""{heading}"""\n\nimport sympy as sp\n\n'
    return start + wrap_lines([*definitions, "", "FORMULAS = [", *indent(listed), "]"])


class _Printer:
    """Symbols, arrays and steps are defined once. `names` maps each definition to its name."""

    def __init__(self) -> None:
        self.names: dict[str, str] = {}

    def _define(self, stem: str, text: str) -> str:
        return self.names.setdefault(text, f"{stem}_{len(self.names)}")

    def record(self, record: _Record) -> str:
        items = (f'"{x.name}": {self._print(getattr(record, x.name))}' for x in fields(record))
        return f"{{{', '.join(items)}}}"

    def _print(self, item: object) -> str:
        if isinstance(item, _Record):
            return self._define(type(item).__name__.lower(), self.record(item))
        if isinstance(item, tuple | sp.Tuple):
            return f"({', '.join(map(self._print, item))}{',' if len(item) == 1 else ''})"
        if isinstance(item, str):
            return json.dumps(item)
        if not isinstance(item, sp.Basic):
            return repr(item)
        if isinstance(item, Value):
            return self._define(item.name, self._declaration(item))
        if not item.args:
            return f"sp.{sp.srepr(item)}"
        parts = [self._print(arg) for arg in item.args]
        if isinstance(item, sp.Indexed | MatrixElement):
            return f"{parts[0]}[{', '.join(parts[1:])}]"
        if isinstance(item, sp.Add | sp.Mul | sp.Pow | sp.Function):
            parts.append("evaluate=False")
        return f"sp.{type(item).__name__}({', '.join(parts)})"

    def _declaration(self, value: Value) -> str:
        if isinstance(value, sp.Symbol):
            return _declare_symbol(value)
        if isinstance(value, sp.MatrixSymbol):
            return f"sp.MatrixSymbol({value.name!r}, {', '.join(map(self._print, value.shape))})"
        return f"sp.IndexedBase({self._declaration(value.label)}, {self._print(value.shape)})"


@functools.cache
def _declare_symbol(symbol: sp.Symbol) -> str:
    """Keep only the assumptions that imply the rest. `srepr` may list them in hash order."""
    kept = dict(sorted(symbol.assumptions0.items()))
    for key in sorted(kept, key=lambda key: (kept[key], not key.startswith("extended"))):
        rest = {other: value for other, value in kept.items() if other != key}
        if sp.Symbol(symbol.name, **rest) == symbol:
            kept = rest
    parts = [repr(symbol.name), *(f"{key}={value}" for key, value in kept.items())]
    return f"sp.Symbol({', '.join(parts)})"
