"""What a document is made of, and a writer that defines each abbreviation before its use."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from symnoise.symbolic.formula import Value, values_in


@dataclass(frozen=True)
class Math:
    """Mathematics that the project has already set. Never put a user's text in `latex`."""

    latex: str
    text: str


Formula: TypeAlias = sp.Basic | Math
Part: TypeAlias = str | Formula  # a string is always text, never markup


@dataclass(frozen=True)
class Heading:
    parts: tuple[Part, ...]
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    parts: tuple[Part, ...]


@dataclass(frozen=True)
class Equation:
    """`left relation right`. The `tag` is its number, and the `key` its name in JSON."""

    left: Formula
    right: Formula
    relation: str = "="
    note: str = ""
    tag: str = ""
    key: str = ""


@dataclass(frozen=True)
class Table:
    headings: tuple[str, ...]
    rows: tuple[tuple[Part, ...], ...]


Block: TypeAlias = Heading | Paragraph | Equation | Table

RELATIONS = {"=": "=", "~": r"\simeq", ":=": r"\equiv", ">": ">", "<": "<", "->": r"\to"}


@dataclass(frozen=True)
class Document:
    title: str
    blocks: tuple[Block, ...]

    def equations(self) -> list[Equation]:
        return [block for block in self.blocks if isinstance(block, Equation)]

    def undefined(self) -> list[Value]:
        """Symbols that a right side uses before any sentence, table or left side has shown them."""
        known: set[Value] = set()
        missing: list[Value] = []
        for block in self.blocks:
            if isinstance(block, Equation):
                known.update(_values([block.left]))
                missing += [x for x in _values([block.right]) if x not in known]
            elif isinstance(block, Table):
                known.update(_values(cell for row in block.rows for cell in row))
            else:
                known.update(_values(block.parts))
        return list(dict.fromkeys(missing))


class Writer:
    """Collects a document's blocks in order."""

    def __init__(self, title: str) -> None:
        self._title = title
        self._blocks: list[Block] = []
        self._waiting: dict[Value, Equation] = {}

    def heading(self, *parts: Part, level: int = 1) -> None:
        self._blocks.append(Heading(parts, level))

    def say(self, *parts: Part) -> None:
        """A paragraph. Strings are joined as they are, so they hold their own spaces."""
        self._blocks.append(Paragraph(tuple(map(_as_part, parts))))

    def table(self, headings: Iterable[str], rows: Iterable[Iterable[Part]]) -> None:
        cells = tuple(tuple(map(_as_part, row)) for row in rows)
        self._blocks.append(Table(tuple(headings), cells))

    def equation(
        self,
        left: Formula,
        right: Formula | complex,
        relation: str = "=",
        *,
        note: str = "",
        tag: str = "",
        key: str = "",
    ) -> None:
        """Write it, after any abbreviation in it that has not been written yet."""
        if relation not in RELATIONS:
            raise ValueError(f"the relation must be one of {', '.join(RELATIONS)}")
        self._append(Equation(_as_part(left), _as_part(right), relation, note, tag, key))

    def abbreviate(self, symbol: sp.Basic, value: sp.Basic, note: str = "", key: str = "") -> None:
        """Define a symbol just before the first equation that uses it, and not if none does."""
        self._waiting[_values([symbol])[0]] = Equation(symbol, _as_part(value), "=", note, "", key)

    def define(self, *expressions: sp.Basic) -> None:
        """Write now the waiting abbreviations that these use, as before a sentence about them."""
        for value in _values(expressions):
            if value in self._waiting:
                self._append(self._waiting.pop(value))

    def document(self) -> Document:
        return Document(self._title, tuple(self._blocks))

    def _append(self, equation: Equation) -> None:
        self.define(*(x for x in (equation.left, equation.right) if isinstance(x, sp.Basic)))
        self._blocks.append(equation)


def _as_part(part: Part | complex | sp.MatrixBase) -> Part:
    if isinstance(part, sp.MatrixBase):
        return sp.ImmutableMatrix(part)
    return part if isinstance(part, str | Math | sp.Basic) else sp.sympify(part, strict=True)


def _values(parts: Iterable[Part]) -> list[Value]:
    """Without indices and sizes, an array before the symbols of its subscripts."""

    def each() -> Iterator[Value]:
        for part in parts:
            if isinstance(part, sp.Basic):
                yield from sorted(values_in(part), key=str)

    return [x for x in each() if not (isinstance(x, sp.Symbol) and x.is_integer)]
