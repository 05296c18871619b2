"""Turn symbols' names into distinct identifiers that a language accepts."""

import re
import unicodedata
from collections.abc import Hashable, Iterable

from symnoise.codegen.lowering.expression import Loop, Variable
from symnoise.codegen.lowering.program import Program

_LONGEST = 48  # Fortran and MATLAB stop at 63, and suffixes need room


def words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


def identifiers_in(templates: Iterable[str]) -> list[str]:
    return re.findall(r"(?<![{\w])[A-Za-z]\w*", " ".join(templates))


def plain_text(text: str) -> str:
    """One line of printable ASCII, with Greek letters spelled out."""
    letters = map(_in_ascii, unicodedata.normalize("NFKC", text))
    return " ".join("".join(letters).split())


def _in_ascii(letter: str) -> str:
    if letter.isascii() or letter.isspace():
        return letter if letter.isprintable() else " "
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, ""))
    if greek:
        word = greek[2].replace("LAMDA", "LAMBDA")
        return word.lower() if greek[1] == "SMALL" else word.capitalize()
    base = unicodedata.normalize("NFKD", letter)[0]
    return base if base.isascii() else "_"


def identifier(name: str) -> str:
    spelled = plain_text(name).replace("'", "_prime").replace("<", "mean_")
    joined = "_".join(re.findall("[A-Za-z0-9]+", spelled))[:_LONGEST].rstrip("_")
    return joined if joined[:1].isalpha() else f"x{joined}"


class Names:
    """The identifiers of one function. Its arguments and results have the first choice."""

    def __init__(self, program: Program, reserved: Iterable[str], fold_case: bool = False) -> None:
        self._fold = str.lower if fold_case else str
        self._taken = set(map(self._fold, reserved))
        self._given: dict[Hashable, str] = {}
        self._positions = program.positions
        self.function = self.claim(program.formula.name)
        sizes = (size.variable for size in program.sizes)
        for variable in (*program.arguments, *program.results, *sizes, *program.defined):
            self(variable)

    def __call__(self, named: Variable | Loop) -> str:
        key = (named.name, "loop" if isinstance(named, Loop) else (named.swept, named.kind))
        if key not in self._given:
            self._given[key] = self.claim(named.name)
        return self._given[key]

    def is_position(self, counter: Variable | Loop) -> bool:
        return isinstance(counter, Loop) or counter in self._positions

    def claim(self, wanted: str) -> str:
        """A new identifier, as near to the one wanted as is free."""
        stem = identifier(wanted)
        name, count = stem, 0
        while self._fold(name) in self._taken:
            count += 1
            name = f"{stem}_{count if count > 1 else ''}"
        self._taken.add(self._fold(name))
        return name
