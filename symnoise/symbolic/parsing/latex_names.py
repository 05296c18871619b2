"""One symbol in LaTeX, with its accents, font, primes and labels."""

import re
from dataclasses import dataclass

from symnoise.symbolic.parsing.layout import END, group_end, script_span, skip_spaces
from symnoise.symbolic.parsing.limits import MOST_NESTING
from symnoise.symbolic.parsing.plain import LETTER
from symnoise.symbolic.parsing.spelling import (
    GREEK,
    PRIMES,
    SUBSCRIPTS,
    Name,
    read_letter,
    spell_label,
)
from symnoise.symbolic.parsing.tokens import Source

UPRIGHT = r"mathrm|operatorname\*?|text|textrm|textnormal|textup|textit|mathit|mbox|mathup"
_WORD = r"[A-Za-z](?:[A-Za-z0-9]|\\_)*"
_ATOM = re.compile(
    rf"""\\(?:{UPRIGHT})\s*\{{\s*(?P<word>{_WORD})\s*\}}|\{{\s*\\(?:rm|it)\s+(?P<roman>{_WORD})\s*\}}
    |\{{\s*\\(?P<switch>cal|bf|sf){END}|\\(?P<command>[A-Za-z]+)|(?P<letter>{LETTER})""",
    re.VERBOSE,
)
_ACCENTS = "tilde bar hat dot ddot dddot check breve acute grave vec underline overline"
_MARKS = {accent: accent for accent in _ACCENTS.split()}
_MARKS |= {"widetilde": "tilde", "widehat": "hat", "overrightarrow": "vec", "mathring": "ring"}
_MARKS |= {"mathcal": "cal", "cal": "cal", "mathscr": "scr", "mathfrak": "frak", "mathbb": "bb"}
_MARKS |= {"mathsf": "sf", "sf": "sf", "mathtt": "tt", "mathrm": "", "mathit": "", "mathnormal": ""}
_MARKS |= dict.fromkeys(("mathbf", "boldsymbol", "bm", "bold", "bf", "pmb", "textbf"), "bold")
_LETTERS = {"imath": "i", "jmath": "j", "hbar": "hbar", "hslash": "hbar", "ell": "ell"}
_UPRIGHT_TEXT = re.compile(rf"\\(?:{UPRIGHT})\s*\{{[^{{}}]*\}}|\\(?:rm|it){END}[^{{}}]*")
_NO_MEANING = re.compile(
    rf"\\(?:{UPRIGHT}|rm|it|scriptstyle|scriptscriptstyle){END}|\\[,;:! ]|[{{}}\s~]|(?<=[a-z])\."
)
_INDEX_PAIR = re.compile(r"([a-z]|\\[a-z]+|[0-9]{1,9})\s*,\s*([a-z]|\\[a-z]+|[0-9]{1,9})")
_LABEL_SIGNS = {"\\|": "∥", "||": "∥", "\\Vert": "∥", "\\bot": "⊥", "\\ast": "*"}
_RAISED_PRIMES = re.compile(r"\s*\^\s*(?:\\prime(?![A-Za-z])|\{\s*((?:\\prime\s*|'\s*)+)\})")
_RAISED_LABEL = re.compile(
    rf"""\s*(?:\(\s*(?:[0-9A-Za-z]+|\\[A-Za-z]+|[-+]|\\(?:{UPRIGHT})\s*\{{\w+\}})\s*\)
    |[-+]|\\pm|\\mp|\\perp|\\parallel|\\\||\\max|\\min
    |\\(?:{UPRIGHT}|rm)\s*\{{\s*(?![ie]\s*\}})[A-Za-z.]+\s*\}}|\\rm\s+(?![ie]\b)[A-Za-z.]+)\s*""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Reading:
    """A name that ends at `end`. `exponent` is the span of a power set before its subscript."""

    name: Name
    end: int
    is_word: bool = False
    exponent: tuple[int, int] | None = None


class NameReader:
    def __init__(self, text: str, source: Source) -> None:
        self.text, self.source = text, source

    def read(self, position: int, depth: int = 0) -> Reading | None:
        """None if no name starts here."""
        atom = self.atom(position, depth)
        return atom and self.with_scripts(atom)

    def atom(self, position: int, depth: int = 0) -> Reading | None:
        text = self.text
        if depth > MOST_NESTING:
            self.source.refuse(position, f"braces and accents may be nested {MOST_NESTING} deep")
        match = _ATOM.match(text, position)
        if match is None:
            return (
                self._in_braces(position, depth) if text[position : position + 1] == "{" else None
            )
        kind = match.lastgroup or ""
        word = match[kind]
        if kind in ("word", "roman"):
            return Reading(Name(word.replace("\\_", "_")), match.end(), is_word=True)
        if kind == "letter":
            name = read_letter(word, text)
            name = name or self.source.refuse(position, "name symbols in Latin or Greek letters")
            return Reading(name, match.end())
        if kind == "switch":
            _, end, after = script_span(text, position, self.source)
            return self._marked(word, position, (match.end(), end, after), depth)
        if word in _MARKS:
            return self._marked(word, position, script_span(text, match.end(), self.source), depth)
        letter = word.removeprefix("var") if word.startswith("var") else word
        if word.startswith("up") and word[2:] in GREEK:
            return Reading(Name(word[2:]), match.end())
        if word in _LETTERS or letter.lower() in GREEK:
            return Reading(Name(_LETTERS.get(word, word)), match.end())
        return None

    def _in_braces(self, position: int, depth: int) -> Reading | None:
        """Braces round a symbol belong to it if a subscript or a prime follows them."""
        end = group_end(self.text, position)
        if end is None or (depth == 0 and not self.text[end:].lstrip().startswith(("_", *PRIMES))):
            return None
        inner = self._filling(position + 1, end - 1, depth)
        return inner and Reading(inner.name, end, inner.is_word)

    def _filling(self, start: int, end: int, depth: int) -> Reading | None:
        inner = NameReader(self.text[:end], self.source).read(
            skip_spaces(self.text, start), depth + 1
        )
        fills = inner is not None and not inner.exponent and not self.text[inner.end : end].strip()
        return inner if fills else None

    def _marked(self, command: str, position: int, span: tuple[int, ...], depth: int) -> Reading:
        start, end, after = span
        inner = self._filling(start, end, depth)
        if inner is None:
            reason = f"\\{command} is read only on one symbol"
            if command in ("bar", "overline"):
                reason = (
                    "this could be a conjugate or a mean: write (...)^* or \\langle ... \\rangle"
                )
            elif re.fullmatch(UPRIGHT, command):
                reason = "words are not read, and an upright name has only letters and digits"
            self.source.refuse(position, reason)
        if _MARKS[command]:
            inner.name.marks.append(_MARKS[command])
        return Reading(inner.name, after)

    def with_scripts(self, atom: Reading) -> Reading:
        text, name, position, exponent = self.text, atom.name, atom.end, None
        while (start := skip_spaces(text, position)) < len(text):
            mark = text[start]
            if mark in PRIMES:
                name.marks += ["prime"] * PRIMES[mark]
                position = start + 1
            elif primes := _RAISED_PRIMES.match(text, position):
                name.marks += ["prime"] * len(re.findall(r"\\prime|'", primes[0]))
                position = primes.end()
            elif mark in SUBSCRIPTS:
                name.subscript += self.label(start, start + 1, name)
                position = start + 1
            elif mark == "_":
                first, last, position = script_span(text, start + 1, self.source)
                label = self.label(first, last, name)
                name.subscript = f"{name.subscript}_{label}" if name.subscript else label
            elif mark == "^" and not exponent:
                first, last, after = script_span(text, start + 1, self.source)
                if self._is_label(first, last, after, name):
                    name.superscript += self.label(first, last, name, "()")
                elif text[after:].lstrip().startswith("_"):
                    exponent = (first, last)
                else:
                    break
                position = after
            else:
                break
        return Reading(name, position, atom.is_word, exponent)

    def _is_label(self, first: int, last: int, after: int, name: Name) -> bool:
        if str(name) == "e" or not _RAISED_LABEL.fullmatch(self.text, first, last):
            return False
        if last == after and self.text[first] in "+-" and self.text[after : after + 1].isalnum():
            self.source.refuse(first, "LaTeX raises only the sign: add braces")
        return True

    def label(self, start: int, end: int, name: Name, ignored: str = "") -> str:
        """A script as part of a name. The symbols in it are added to the name's indices."""
        written = self.text[start:end]
        symbols = re.findall(
            rf"\\([A-Za-z]+)|({LETTER}|[{SUBSCRIPTS}])", _UPRIGHT_TEXT.sub("", written)
        )
        name.indices |= {command or spell_label(letter) or "" for command, letter in symbols}
        bare = _UPRIGHT_TEXT.sub("", written).strip()
        if name.base == "delta" and re.search(r"[\s,]", bare) and not _INDEX_PAIR.fullmatch(bare):
            self.source.refuse(
                start, "write Kronecker's delta as \\delta_{m,n}, with plain indices"
            )
        for sign, character in _LABEL_SIGNS.items():
            written = written.replace(sign, character)
        kept = "".join(mark for mark in _NO_MEANING.sub("", written) if mark not in ignored + "\\")
        return spell_label(kept) or self.source.refuse(
            start, "a subscript may hold only letters, digits, commas and signs"
        )
