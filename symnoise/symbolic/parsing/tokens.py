"""The words of a formula, and those of plain text in particular."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NoReturn

from symnoise._support.errors import InputError
from symnoise.symbolic.parsing.names import FUNCTIONS, GREEK

_LOOKALIKES = str.maketrans(
    "\N{MINUS SIGN}\N{EN DASH}\N{MULTIPLICATION SIGN}\N{MIDDLE DOT}\N{DOT OPERATOR}\ufeff", "--*** "
)
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_PLAIN = re.compile(
    rf"""(?P<space>\s+)
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?(?:j\b)?)
    |(?P<raised>⁻?[{_SUPERSCRIPTS}]+)
    |(?P<name>[^\W\d_{_SUPERSCRIPTS}][^\W{_SUPERSCRIPTS}]*)
    |(?P<sign>\*\*|[-+*/^,|()\[\]])""",
    re.VERBOSE,
)
_ADVICE = {
    "=": "give only the right-hand side",
    "'": "primes are not read: use a subscript",
    ".": "write functions without a prefix, as in exp(x)",
}


@dataclass(frozen=True)
class Token:
    """`kind` is number, name, function, sum, integral, differential, end, or the sign itself."""

    kind: str
    text: str
    position: int


@dataclass(frozen=True)
class Source:
    text: str
    latex: bool

    @property
    def normalized(self) -> str:
        """The text with look-alike signs replaced, each in its place."""
        return self.text.translate(_LOOKALIKES)

    def refuse(self, position: int, reason: str) -> NoReturn:
        excerpt = self.text[position : position + 20]
        excerpt = "".join(mark if mark.isprintable() else " " for mark in excerpt)
        place = f"at character {position + 1}, '{excerpt}'" if excerpt else "at its end"
        raise InputError(f"cannot read the formula {place}: {reason}")

    def refuse_character(self, position: int) -> NoReturn:
        self.refuse(position, _ADVICE.get(self.text[position], "this has no meaning in a formula"))


def plain_tokens(source: Source) -> Iterator[Token]:
    text, position = source.normalized, 0
    while position < len(text):
        match = _PLAIN.match(text, position) or source.refuse_character(position)
        word = match.group()
        if match.lastgroup == "name":
            yield _word(spelled(word, source, position), position)
        elif match.lastgroup == "raised":
            yield Token("^", "^", position)
            if word.startswith("⁻"):
                yield Token("-", "-", position)
            yield Token("number", unicodedata.normalize("NFKC", word.lstrip("⁻")), position)
        elif match.lastgroup == "number":
            yield Token("number", word, position)
        elif match.lastgroup == "sign":
            yield Token("^" if word == "**" else word, word, position)
        position = match.end()


def spelled(word: str, source: Source, position: int) -> str:
    """A name in ASCII. A Greek letter may stand at its start, before a subscript."""
    word = unicodedata.normalize("NFKC", word.replace("\N{PLANCK CONSTANT OVER TWO PI}", "hbar"))
    first, rest = word[0], word[1:]
    letter = unicodedata.name(first, "").split()
    if letter[:1] == ["GREEK"] and not rest[:1].isalpha():
        name = letter[-1].lower().replace("lamda", "lambda")
        word = (name.capitalize() if first.isupper() else name) + rest if name in GREEK else word
    if not word.isascii():
        source.refuse(position, "put * between symbols, and name them in Latin or Greek letters")
    return word


def _word(name: str, position: int) -> Token:
    if name in ("sum", "integral", "mean"):
        return Token("sum", name, position)
    return Token("function" if name in FUNCTIONS else "name", name, position)
