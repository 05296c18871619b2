"""The words of a formula in LaTeX."""

import re
from collections.abc import Iterator

from symnoise.symbolic.parsing.names import FUNCTIONS, GREEK
from symnoise.symbolic.parsing.tokens import Source, Token, spelled

_FONT = r"\\(?:mathrm|operatorname|text|textrm|mathit)\s*"
_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_SCRIPT = rf"\s*(?:{_GROUP}|{_FONT}{_GROUP}|\\[A-Za-z]+|[A-Za-z0-9*])"
_SIZE = r"\\(?:left|right|[bB]igg?[lr]?|displaystyle|limits)(?![A-Za-z])"
_LATEX = re.compile(
    rf"""(?P<space>\s+|{_SIZE}|\\!)
    |(?P<gap>~|\\[,;:\ ]|\\q?quad(?![A-Za-z]))
    |(?P<number>[0-9]+(?:\.[0-9]+)?|\.[0-9]+)
    |(?:{_FONT}\{{\s*(?P<word>[A-Za-z]+)\s*\}}|\{{\\rm\s+(?P<roman>[A-Za-z]+)\s*\}}
      |\\(?P<command>[A-Za-z]+)|(?P<letter>[^\W\d_]))
    |(?P<sign>\\[{{}}]|[-+*/^,|()\[\]{{}}])""",
    re.VERBOSE,
)
_SUBSCRIPT = re.compile(rf"\s*_({_SCRIPT})")
_DIFFERENTIAL = re.compile(
    rf"(?:d|{_FONT}\{{d\}})(?:\^[23])?\s*(?:\\(?:mathbf|vec)\s*\{{([a-z])\}}|([a-z]))"
)
_SIGNS = {"cdot": "*", "times": "*", "ast": "*", "lvert": "|", "rvert": "|", "vert": "|"}
_SIGNS |= {"frac": "frac", "dfrac": "frac", "tfrac": "frac", "sqrt": "root"}
_WORDS = {*FUNCTIONS, *GREEK, *map(str.capitalize, GREEK), "hbar", "sum", "int", "frac"} - {"im"}
_SPELLED_OUT = re.compile("|".join(sorted(_WORDS, reverse=True)))


def is_latex(text: str) -> bool:
    return any(mark in text for mark in "\\{$")


def latex_tokens(source: Source) -> Iterator[Token]:
    text, position = _tidied(source.normalized), 0
    has_integral = re.search(r"\\i?int(?![A-Za-z])", text)
    while position < len(text):
        if has_integral and (match := _DIFFERENTIAL.match(text, position)):
            yield Token("differential", match.group(1) or match.group(2), position)
            position = match.end()
            continue
        match = _LATEX.match(text, position) or source.refuse_character(position)
        start, position = position, match.end()
        if match.lastgroup == "number":
            yield Token("number", match.group(), start)
        elif match.lastgroup == "sign":
            yield Token(match.group(), match.group(), start)
        elif match.lastgroup == "gap":
            if text[position:].lstrip().startswith(("(", "\\left")):
                yield Token("gap", "", start)
        elif match.lastgroup != "space":
            subscript = _SUBSCRIPT.match(text, position)
            position = subscript.end() if subscript else position
            yield from _named(match, subscript.group(1) if subscript else "", source)


def _tidied(text: str) -> str:
    """Blank the maths delimiters and turn a^2_0 into a_0^2, keeping the length."""
    for opening, closing in (("$$", "$$"), ("$", "$"), ("\\[", "\\]"), ("\\(", "\\)")):
        if text.strip().startswith(opening) and text.strip().endswith(closing):
            before, _, after = text.replace(opening, " " * len(opening), 1).rpartition(closing)
            text = before + " " * len(closing) + after if before else text
    return re.sub(rf"(\^{_SCRIPT})(_{_SCRIPT})", r"\2\1", text)


def _named(match: re.Match[str], subscript: str, source: Source) -> Iterator[Token]:
    start, kind = match.start(), match.lastgroup or ""
    word, label = match.group(kind), re.sub(rf"{_FONT}|\\rm\b|[\\{{}}\s]", "", subscript)
    if kind == "command" and word in ("sum", "int", "iint"):
        if not re.fullmatch(r"([a-z](,[a-z])*)?" if word == "sum" else "", label):
            source.refuse(start, "a sum or an integral runs over everything: leave out its limits")
        for index in label.split(",") * (2 if word == "iint" else 1):
            yield Token("sum" if word == "sum" else "integral", index, start)
    elif kind == "command" and word in _SIGNS and not subscript:
        yield Token(_SIGNS[word], word, start)
    elif word in FUNCTIONS and word + label in FUNCTIONS:
        yield Token("function", word + label, start)
    elif not re.fullmatch("[A-Za-z0-9]+" if subscript else "", label) or word in FUNCTIONS:
        source.refuse(match.end(), "only a symbol takes a subscript, of letters and digits")
    else:
        yield Token("name", _name(match, source) + (f"_{label}" if label else ""), start)


def _name(match: re.Match[str], source: Source) -> str:
    start, kind = match.start(), match.lastgroup or ""
    word = match.group(kind)
    if kind == "letter":
        if run := _SPELLED_OUT.match(match.string, start):
            source.refuse(start, f"in LaTeX each letter is a symbol: write \\{run.group()}")
        return spelled(word, source, start)
    if kind != "command":
        return word
    name = "i" if word == "imath" else word.removeprefix("var")
    if name.lower() not in GREEK and name not in ("i", "hbar", "ell"):
        source.refuse(start, f"\\{word} is not a command that is understood here")
    return name
