"""The words of a formula, and where they stand in its text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NoReturn

from symnoise._support.errors import InputError

_LOOKALIKES = str.maketrans(
    "\N{MINUS SIGN}\N{EN DASH}\N{HYPHEN}\N{MULTIPLICATION SIGN}\N{MIDDLE DOT}\N{DOT OPERATOR}"
    "\N{BULLET OPERATOR}\N{ASTERISK OPERATOR}\N{INVISIBLE TIMES}\N{DIVISION SIGN}"
    "\N{DIVISION SLASH}\N{FRACTION SLASH}\N{DIVIDES}\u2329\u232a\ufeff\u200b",
    "---******///|⟨⟩  ",
)
_ADVICE = {
    "'": "a prime belongs on a symbol, and a derivative needs its variable",
    "_": "only a symbol takes a subscript",
    "%": "write a percentage as a fraction; remainders are not read",
    "±": "give one sign at a time",
    "∓": "give one sign at a time",
    "†": "operators and matrices are not read; for a number's conjugate, write conj(z)",
    "@": "matrices and anonymous functions are not read",
    "∫": "write integral(f, x, a, b), or \\int_a^b f \\, dx in LaTeX",
    "∑": "write sum(f, k, a, b), or \\sum_{k=a}^b f in LaTeX",
    "∂": "write diff(f, x), or \\frac{\\partial}{\\partial x} f in LaTeX",
}
CLOSING = {"(": ")", "[": "]", "{": "}", "\\{": "\\}", "\\lvert": "\\rvert"}
CLOSING |= {"\\lfloor": "\\rfloor", "\\lceil": "\\rceil", "cases": "\\end{cases}"}
RELATIONS = {"<": "<", ">": ">", "<=": "<=", ">=": ">=", "≤": "<=", "≥": ">=", "==": "="}
RELATIONS |= {"!=": "!=", "~=": "!=", "≠": "!=", "=": "=", ":=": "=", "≡": "=", "≈": "="}


@dataclass(frozen=True)
class Token:
    """`kind` is a word such as number, name or function, or else the sign itself.

    Of a name, `is_word` says that it was spelled out or set upright, `indices` are the names in its
    scripts, and `alias` is a spelling that may mean the same.
    """

    kind: str
    text: str
    position: int
    space_before: Literal["", "thin", "wide"] = ""
    is_word: bool = False
    indices: frozenset[str] = frozenset()
    alias: str = ""


@dataclass(frozen=True)
class Source:
    text: str
    latex: bool
    mathematica: bool = False

    @property
    def normalized(self) -> str:
        """The text with look-alike signs replaced, each in its place."""
        return self.text.translate(_LOOKALIKES)

    @property
    def times(self) -> str:
        return "\\cdot" if self.latex else "*"

    def refuse(self, position: int, reason: str) -> NoReturn:
        excerpt = self.text[position : position + 20]
        excerpt = "".join(mark if mark.isprintable() else " " for mark in excerpt)
        place = f"at character {position + 1}, '{excerpt}'" if excerpt else "at its end"
        raise InputError(f"cannot read the formula {place}: {reason}")

    def refuse_character(self, position: int) -> NoReturn:
        self.refuse(position, _ADVICE.get(self.text[position], "this has no meaning in a formula"))


def outermost(tokens: Sequence[Token], start: int = 0) -> Iterator[int]:
    """The places of the tokens in no further brackets, up to an unmatched closing one."""
    depth = 0
    for place in range(start, len(tokens)):
        kind = tokens[place].kind
        depth -= kind in CLOSING.values()
        if depth < 0:
            return
        if depth == 0:
            yield place
        depth += kind in CLOSING


def closing_place(tokens: Sequence[Token], opening: int) -> int:
    """Where the bracket at `opening` closes; the last place, if it never does."""
    places = outermost(tokens, opening)
    next(places, None)
    return next(places, len(tokens) - 1)
