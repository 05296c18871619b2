"""The words of a formula in LaTeX."""

import re
from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import Literal

from symnoise.symbolic.parsing.latex_names import UPRIGHT, NameReader, Reading
from symnoise.symbolic.parsing.layout import END, script_span, skip_spaces, without_layout
from symnoise.symbolic.parsing.limits import MOST_NESTING
from symnoise.symbolic.parsing.plain import raised_tokens
from symnoise.symbolic.parsing.spelling import GREEK, SUPERSCRIPTS, Name, usual_form
from symnoise.symbolic.parsing.tokens import RELATIONS, Source, Token
from symnoise.symbolic.parsing.vocabulary import ELEMENTARY, FUNCTIONS

_OPENS, _CLOSES = r"\\(?:m?left|[bB]igg?l)\s*", r"\\(?:m?right|[bB]igg?r)\s*"
_BAR = rf"(?:\\?\||\\[lr]?[vV]ert{END})"
_PROSE = "if|for|when|otherwise|else|elsewhere|and|or"
_LATEX = re.compile(
    rf"""(?P<cases>\\begin\s*\{{d?cases\*?\}}
      |{_OPENS}\\\{{\s*\\begin\{{array\}}\s*\{{[lcr ]{{2,}}\}})
    |(?P<end_cases>\\end\s*\{{d?cases\*?\}}|\\end\{{array\}}\s*{_CLOSES}\.)
    |(?P<lvert>{_OPENS}{_BAR})|(?P<rvert>{_CLOSES}{_BAR})
    |(?P<langle>(?:{_OPENS})<)|(?P<rangle>{_CLOSES}>)
    |(?P<space>\s+|\\(?:m?left|m?right|middle|[bB]igg?[lrm]?){END}(?:\s*\.(?![0-9]))?|\\!
      |\\neg(?:thin|med|thick)space|(?<![\^_}}])\{{\s*\}}(?!\s*[\^_]))
    |(?P<thin>~|\\[,;:>\s]|\\(?:thin|med|thick|en)space|\\hspace\*?\s*\{{[^{{}}]*\}}
      |\\(?:m?kern|[mh]skip)\s*-?[0-9.]+\s*(?:mu|pt|em|ex|mm|cm))
    |(?P<wide>\\q?quad{END}|\\hfill{END})
    |(?P<row>\\\\\*?(?:\[\s*-?[0-9.]+\s*(?:pt|em|ex|mm|cm|in)\s*\])?)
    |\\(?:{UPRIGHT})\s*\{{\s*(?P<prose>{_PROSE}|[.,;])[\s.,]*\}}
    |(?P<degree>\^\s*(?:\\circ{END}|\{{\s*\\circ\s*\}})|°)
    |(?P<number>[0-9]+(?:\.[0-9]+)?|\.[0-9]+)
    |(?P<raised>[{SUPERSCRIPTS}]+)
    |(?P<sign>\\[{{}}|]|[<>:]=|[-+*/^,;.|()\[\]}}<>=≤≥≠≡≈!&⟨⟩∞√])""",
    re.VERBOSE,
)
_COMMAND = re.compile(r"\\([A-Za-z]+)")
_KINDS = {
    "*": "cdot times ast star cdotp",
    "/": "div slash",
    "|": "vert",
    "\\|": "Vert",
    "\\lvert": "lvert lVert",
    "\\rvert": "rvert rVert",
    "\\{": "lbrace",
    "\\}": "rbrace",
    "[": "lbrack",
    "]": "rbrack",
    "⟨": "langle",
    "⟩": "rangle",
    "frac": "frac dfrac tfrac cfrac nicefrac sfrac",
    "binomial": "binom dbinom tbinom",
    "root": "sqrt",
    "infinity": "infty",
    "->": "to rightarrow longrightarrow",
    "=": "equiv approx simeq coloneqq triangleq doteq",
    "<": "lt",
    ">": "gt",
    "<=": "le leq leqslant",
    ">=": "ge geq geqslant",
    "!=": "ne neq",
    "and": "wedge land",
    "or": "vee lor",
    **{f"\\{name}": name for name in ("lfloor", "rfloor", "lceil", "rceil")},
    **{name: name for name in ("over", "choose")},
}
_SIGNS = {command: kind for kind, commands in _KINDS.items() for command in commands.split()}
_MARKED = {"end_cases": "\\end{cases}", "lvert": "\\lvert", "rvert": "\\rvert"}
_MARKED |= {"langle": "⟨", "rangle": "⟩", "∞": "infinity", "√": "radical", **RELATIONS}
_MARKED |= dict.fromkeys(("for", "when"), "if") | dict.fromkeys(("else", "elsewhere"), "otherwise")
_OPERATORS = {"sum": "sum", "prod": "product", "int": "integral", "lim": "limit"}
_OPERATORS |= {"iint": "integral", "iiint": "integral", "partial": "partial"}
_ADVICE = {
    **dict.fromkeys(("pm", "mp"), "give one sign at a time"),
    **dict.fromkeys(("dots", "ldots", "cdots", "hdots"), "write the terms out, or use \\sum"),
    **dict.fromkeys(
        ("dagger", "top", "otimes", "nabla", "det", "begin", "intercal"),
        "matrices, vectors and operators are not read; a number's conjugate is z^*",
    ),
    **dict.fromkeys(("sim", "propto", "ll", "gg"), "give one expression, not a relation"),
    "oint": "contour integrals are not read",
}
_WORDS = {*ELEMENTARY, *GREEK, *map(str.capitalize, GREEK), "hbar", "sum", "int", "frac"} - {"im"}
_WORDS |= {name for name in FUNCTIONS if len(name) > 3} | {"min", "max", "sec", "csc", "sgn", "pow"}
_SPELLED_OUT = re.compile(r"(?![rR]e\s*\^)(?:" + "|".join(sorted(_WORDS, reverse=True)) + ")")
_TWO_LETTER_CALL = re.compile(r"([ABCESL]i)\s*(?:\\left\s*)?\(")
_NOT_NAMES = ("NaN", "const", "constant", "where", "with", "as", "at")


def is_latex(text: str) -> bool:
    return any(mark in text.replace("\\\n", "") for mark in "\\{$")


def latex_tokens(source: Source) -> Iterator[Token]:
    """Spacing becomes a mark on the next token. Rows and columns matter only in cases."""
    text = without_layout(source)
    space, cases, before = "", 0, ""
    for token in _Scanner(text, source).scan(0, len(text), 0):
        cases += (token.kind == "cases") - (token.kind == "\\end{cases}")
        if token.kind in ("thin", "wide"):
            space = max(space, token.kind)
        elif token.kind in ("row", "&") and not cases:
            space = "row" if token.kind == "row" else space
        elif space and token.kind == before == "*":
            continue  # the sign is repeated after a line break
        else:
            if space in ("row", "wide") and token.kind == "-" and before in ("+", "-"):
                source.refuse(token.position, "this could repeat the sign before it: keep one")
            width: Literal["thin", "wide"] = "thin" if space == "thin" else "wide"
            yield replace(token, space_before=width) if space else token
            space, before = "", token.kind


class _Scanner:
    def __init__(self, text: str, source: Source) -> None:
        self.text, self.source = text, source

    def scan(self, position: int, end: int, depth: int) -> Iterator[Token]:
        if depth > MOST_NESTING:
            self.source.refuse(position, f"scripts may be nested {MOST_NESTING} deep")
        text = self.text[:end]
        names = NameReader(text, self.source)
        while position < end:
            if match := _LATEX.match(text, position):
                position = yield from self._sign(match, names)
            elif reading := names.read(position):
                yield from self._name(reading, position, depth)
                position = reading.end
            elif match := _COMMAND.match(text, position):
                position = yield from self._command(match, names, depth)
            elif text[position] == "{":
                yield Token("{", "{", position)
                position += 1
            else:
                self.source.refuse_character(position)

    def _sign(self, match: re.Match[str], names: NameReader) -> Generator[Token, None, int]:
        kind = match.lastgroup or ""
        word = match[kind] if kind in ("sign", "prose") else kind
        if kind == "raised":
            yield from raised_tokens(match[0], self.source, match.start())
        elif _MARKED.get(word, word) == "⟩":
            return (yield from self._closing_angle(match, names))
        elif kind != "space":
            yield Token(
                _MARKED.get(word, word), match[0] if kind == "number" else word, match.start()
            )
        return match.end()

    def _closing_angle(
        self, match: re.Match[str], names: NameReader
    ) -> Generator[Token, None, int]:
        """Its text is the subscript of the average."""
        label, end = "", skip_spaces(names.text, match.end())
        if names.text[end : end + 1] == "_":
            first, last, end = script_span(names.text, end + 1, self.source)
            label = "_" + names.label(first, last, Name(""))
        yield Token("⟩", label, match.start())
        return end

    def _group(self, sign: str, start: int, end: int, depth: int) -> Iterator[Token]:
        yield Token(sign, sign, start)
        yield Token("{", "{", start)
        yield from self.scan(start, end, depth + 1)
        yield Token("}", "}", end)

    def _name(self, reading: Reading, start: int, depth: int) -> Iterator[Token]:
        name, text = reading.name, str(reading.name)
        is_operator = self.text.startswith("\\operatorname", start)
        is_function = name.base in FUNCTIONS and name.base not in GREEK and name.base != "power"
        if self.text[start].isalpha() and (run := _SPELLED_OUT.match(self.text, start)):
            self.source.refuse(start, f"in LaTeX each letter is a symbol: write \\{run.group()}")
        if self.text[start].isalpha() and (run := _TWO_LETTER_CALL.match(self.text, start)):
            self.source.refuse(
                start, f"write \\operatorname{{{run[1]}}}, or add \\cdot for a product"
            )
        if reading.is_word and text in _NOT_NAMES:
            self.source.refuse(start, "words are not read: give the formula alone")
        if reading.is_word and text not in ("d", "e", "i") and (is_operator or is_function):
            joined = text.replace("_", "")
            yield Token("function", joined if joined in FUNCTIONS else text, start)
        else:
            alias = "" if reading.is_word else usual_form(text)
            yield Token("name", text, start, "", reading.is_word, frozenset(name.indices), alias)
        if reading.exponent:
            yield from self._group("^", *reading.exponent, depth)

    def _command(
        self, match: re.Match[str], names: NameReader, depth: int
    ) -> Generator[Token, None, int]:
        word, start, end = match[1], match.start(), match.end()
        if word == "rangle":
            return (yield from self._closing_angle(match, names))
        if word in _SIGNS:
            yield Token(_SIGNS[word], _SIGNS[word], start)
        elif word in _OPERATORS or word in FUNCTIONS:
            scripts, end = self._scripts(names.text, end)
            for _ in range(word.count("i") if word.endswith("int") else 1):
                yield Token(_OPERATORS.get(word, "function"), word, start)
                for sign in sorted(scripts, reverse=True):
                    yield from self._group(sign, *scripts[sign], depth)
        elif re.fullmatch(UPRIGHT, word):
            self.source.refuse(start, "words are not read: give the formula alone")
        else:
            advice = f": {_ADVICE[word]}" if word in _ADVICE else ""
            self.source.refuse(start, f"\\{word} is not a command that is understood here{advice}")
        return end

    def _scripts(self, text: str, position: int) -> tuple[dict[str, tuple[int, int]], int]:
        """The spans below and above an operator, and the place after them."""
        scripts: dict[str, tuple[int, int]] = {}
        while (sign := text[(start := skip_spaces(text, position)) :][:1]) in ("_", "^"):
            first, last, position = script_span(text, start + 1, self.source)
            if sign in scripts:
                self.source.refuse(start, "this script is given twice")
            if text[first:position].isdigit() and text[position : position + 1].isdigit():
                self.source.refuse(first, "LaTeX takes only the first digit: add braces")
            scripts[sign] = (first, last)
        return scripts, position
