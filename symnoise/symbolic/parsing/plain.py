"""The words of a formula in plain text, Unicode, Python, MATLAB, Fortran or Mathematica."""

import re
import unicodedata
from collections.abc import Iterator

from symnoise.symbolic.parsing.spelling import (
    ACCENTS,
    GREEK,
    PRIMES,
    SUBSCRIPTS,
    SUPERSCRIPTS,
    Name,
    read_letter,
    spell_label,
    usual_form,
)
from symnoise.symbolic.parsing.tokens import RELATIONS, Source, Token
from symnoise.symbolic.parsing.vocabulary import CONSTRUCTS, FUNCTIONS, MATHEMATICA, PREFIXED

_FRACTIONS = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
LETTER = rf"(?:[^\W\d_{SUPERSCRIPTS}{SUBSCRIPTS}{_FRACTIONS}]|\N{{INCREMENT}})[{ACCENTS}]*"
_LIBRARY = r"(?:np|numpy|jnp|math|cmath|scipy\.special|special|scipy|sp|sympy|mp|mpmath)\.|std::"
_PLAIN = re.compile(
    rf"""(?P<space>\s+|(?:\.\.\.|&|\\)[ \t]*\n)
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:(?:[eEdD]|\*\^)[-+]?[0-9]+)?(?:j\b)?)
      (?:_(?:dp|wp|sp|real64|8)\b)?
    |(?P<raised>[{SUPERSCRIPTS}]+)
    |(?P<fraction>[{_FRACTIONS}])
    |(?P<direction>dir\s*=\s*['"][-+]{{1,2}}['"])
    |(?P<library>{_LIBRARY})(?P<member>[A-Za-z]\w*)
    |\\\[(?P<escaped>[A-Za-z]+)\]
    |(?P<name>(?:{LETTER})(?:{LETTER}|[0-9_])*)
    |(?P<sign>\*\*|\.[*/^]|->|&&|\|\||[<>=!~:]=|[-+*/^,;.|()\[\]{{}}<>=≤≥≠≡≈!&⟨⟩√∛∞°])""",
    re.VERBOSE,
)
_SIGNS = {"**": "^", ".*": "*", "./": "/", ".^": "^", "&&": "and", "&": "and", "||": "or"}
_SIGNS |= {"√": "radical", "∛": "radical", "∞": "infinity", "°": "degree", **RELATIONS}
_SCRIPT = re.compile(
    rf"[{SUBSCRIPTS}]+|[∥‖⊥⟂]|(?<=_)(?:[±∓∞]|\|\||[-+](?=\s*(?:[-+*/^)\],{SUPERSCRIPTS}]|$)))"
    rf"|(?<!\w)_[A-Za-z0-9]+|(?<=[{SUBSCRIPTS}])_[A-Za-z0-9]+"
)
_MATHEMATICA_CALL = re.compile(
    rf"\b(?:{'|'.join([*MATHEMATICA, 'Integrate|Sum|Product|Limit|If'])})\["
)
_ESCAPED = re.compile(r"\\\[[A-Z][A-Za-z]+\]")
_ELEMENTWISE = re.compile(r"(?<![0-9])\.[*/^]")


def is_mathematica(text: str) -> bool:
    is_marked = _MATHEMATICA_CALL.search(text) or _ESCAPED.search(text)
    return bool(is_marked) and not re.search(r"[\\$]|[_^]\{", _ESCAPED.sub("", text))


def plain_tokens(source: Source) -> Iterator[Token]:
    text, position = source.normalized, 0
    while position < len(text):
        match = _PLAIN.match(text, position) or source.refuse_character(position)
        start, position, kind = position, match.end(), match.lastgroup or ""
        word = match[kind]
        if kind in ("name", "escaped"):
            names = _split(word, source, start) if kind == "name" else [_escaped(word)]
            position, is_lowered = _read_scripts(names[-1], text, position, source)
            for name in names:
                yield _name_token(name, start, word.isascii() and kind == "name", is_lowered)
        elif kind == "raised":
            yield from raised_tokens(word, source, start)
        elif kind == "fraction":
            above, below = unicodedata.normalize("NFKC", word).split("\N{FRACTION SLASH}")
            if text[:start].rstrip()[-1:].isdigit():
                source.refuse(start, "this could be a mixed number or a product: add + or *")
            parts = ("(", above, "/", below, ")")
            yield from (Token("number" if part.isdigit() else part, part, start) for part in parts)
        elif kind == "member":
            yield _library_member(match["library"], word, source, start)
        elif kind == "number":
            yield Token("number", word.replace("*^", "e"), start)
        elif kind == "direction":
            yield Token(kind, re.sub(r"[^-+]", "", word), start)
        elif kind == "sign":
            if word == "." and text[position:].strip():
                source.refuse(start, _advice_on_dot(text[position:]))
            yield Token(_SIGNS.get(word, word), word, start)


def _advice_on_dot(rest: str) -> str:
    if rest.startswith("'"):
        return "a transpose is not read: leave it out"
    if rest[0].isalpha():
        return "methods and unknown prefixes are not read: write a function, as in exp(x) or re(z)"
    return "a full stop may only end the formula; for a product, write *"


def raised_tokens(word: str, source: Source, position: int) -> Iterator[Token]:
    """A run of Unicode superscripts, as a power."""
    lowered = unicodedata.normalize("NFKC", word).replace("\N{MINUS SIGN}", "-")
    parts = re.findall(r"[0-9]+|.", lowered)
    if lowered.startswith("("):
        source.refuse(position, "this could be a label or a power: use a subscript, or ^")
    if source.latex:
        parts = ["{", *parts, "}"]
    elif len(parts) > 1:
        parts = ["(", *parts, ")"]
    yield Token("^", "^", position)
    for part in parts:
        if part.isalpha():
            letter = read_letter(part) or source.refuse_character(position)
            yield Token("name", str(letter), position)
        else:
            yield Token("number" if part.isdigit() else part, part, position)


def _escaped(word: str) -> Name:
    r"""Mathematica's \[Omega], \[CapitalOmega] and \[CurlyEpsilon]."""
    if word.startswith("Capital"):
        return Name(word.removeprefix("Capital"))
    return Name(word.lower().replace("curly", "var"))


def _split(word: str, source: Source, position: int) -> list[Name]:
    """A run of letters is one name, but pi and hbar stand alone and Delta joins what follows."""
    if word.isascii():
        return [Name(word)]
    head, underscore, label = word.partition("_")
    stem = head.rstrip("0123456789")
    letters = [read_letter(each, source.text) for each in re.findall(rf".[{ACCENTS}]*", stem)]
    names = [name for name in letters if name is not None]
    spelled = spell_label(label)
    if stem.isascii():
        names = [Name(stem)]
    elif len(names) > 1 and all(len(str(name)) == 1 for name in names):
        names = [Name("".join(map(str, names)))]  # mathematical italics
    if (None in letters and not stem.isascii()) or spelled is None:
        source.refuse(position, "name symbols in Latin or Greek letters")
    if re.search("[0-9]", stem) or not _may_adjoin([name.base for name in names]):
        source.refuse(position, "put * between symbols")
    names[-1].base += head[len(stem) :]
    names[-1].subscript = spelled
    if underscore and not spelled and not names[-1].marks:
        names[-1].base += "_"
    return names


def _may_adjoin(bases: list[str]) -> bool:
    rest = [base for base in bases if base not in ("pi", "hbar")]
    if (rest[:1] == ["i"] and len(rest) < len(bases)) or rest[:1] in (["Delta"], ["delta"]):
        rest = rest[1:]
    return len(rest) <= 1


def _read_scripts(name: Name, text: str, position: int, source: Source) -> tuple[int, bool]:
    """Add the primes and subscripts that follow. Returns their end, and whether there were any."""
    is_lowered = False
    while True:
        if text[position : position + 1] in PRIMES:
            if _ELEMENTWISE.search(text):
                source.refuse(position, "this could be a transpose or a prime: use conj or a name")
            if not name.subscript:
                name.base, _, name.subscript = name.base.partition("_")
            name.marks += ["prime"] * PRIMES[text[position]]
            position += 1
        elif match := _SCRIPT.match(text, position):
            label = match[0].replace("||", "∥").lstrip("_")
            name.base = name.base.rstrip("_")
            name.subscript += spell_label(label) or source.refuse_character(position)
            position, is_lowered = match.end(), True
        else:
            return position, is_lowered


def _name_token(name: Name, position: int, is_word: bool, is_lowered: bool) -> Token:
    text = str(name)
    labels = text.split("_")[1:]
    letters = [
        letter for label in labels if len(label) < 3 and label not in GREEK for letter in label
    ]
    alias = "" if is_word else usual_form(text)
    if is_lowered and alias in ("", text):
        alias = text.replace("_", "")
    elif name.base == "ell" and not is_word:
        alias = "l" + text.removeprefix("ell")
    return Token("name", text, position, "", is_word, frozenset([*labels, *letters]), alias)


def _library_member(library: str, member: str, source: Source, position: int) -> Token:
    if member in ("pi", "e", "E", "I"):
        return Token("constant", member.lower(), position)
    if member in ("inf", "oo"):
        return Token("infinity", member, position)
    if (member in CONSTRUCTS and member != "diff") or (member, library[0]) == ("diff", "s"):
        return Token("name", member, position, is_word=True)
    is_numeric = library.startswith(("np", "numpy", "jnp", "scipy", "special"))
    if member in ("max", "min", "amax", "amin") and is_numeric:
        source.refuse(position, f"its second argument is an axis: write {library}{member[-3:]}imum")
    if member in ("sinc", "jn", "yn", "cbrt") and library == "sp.":
        source.refuse(position, f"SciPy and SymPy differ on {member}: spell out the library")
    if member in PREFIXED and (is_numeric or (library == "sp." and member != "sinc")):
        return Token("function", f".{member}", position)
    if member == "cbrt" and library.startswith(("sympy", "mp")):
        return Token("radical", "∛", position)
    if member not in FUNCTIONS:
        source.refuse(position, f"{library}{member} is not a known function")
    return Token("function", member, position)
