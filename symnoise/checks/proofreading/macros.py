"""Expanding a manuscript's macros and inputs, within limits, without running TeX."""

import functools
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from symnoise._support.errors import InputError
from symnoise.checks.proofreading.source import (
    MARKDOWN,
    MOST_BYTES,
    Token,
    join_tokens,
    markdown_as_tex,
    read_source,
    tokenize,
)

MOST_DEPTH = 40
MOST_FILES = 200
MOST_TOKENS_A_MACRO = 20_000
MOST_TOKENS = 2_000_000  # that all macros together may make

# What the packages physics, braket, commath, esdiff and siunitx would define.
_PACKAGES = r"""
\def\abs#1{\left|#1\right|}\def\norm#1{\left\|#1\right\|}\def\expval#1{\langle#1\rangle}
\let\ev\expval\def\order#1{O(#1)}\def\pqty#1{(#1)}\def\bqty#1{[#1]}\def\Bqty#1{\{#1\}}
\def\vqty#1{\left|#1\right|}\def\vb#1{\mathbf{#1}}\def\qq#1{\quad\text{#1}\quad}\def\qc{,\quad}
\def\dif{\,\mathrm{d}}\newcommand\dd[1][]{\,\mathrm{d}}\def\flatfrac#1#2{(#1)/(#2)}
\def\ket#1{|#1\rangle}\def\bra#1{\langle#1|}\def\cancel#1{#1}\def\bcancel#1{#1}
\def\textsuperscript#1{^{#1}}\def\ensuremath#1{#1}\def\xspace{}\def\Tr{\operatorname{tr}}
\let\tr\Tr\def\det{\operatorname{det}}\def\mathchoice#1#2#3#4{#1}\def\texorpdfstring#1#2{}
"""
_DEFINERS = ("newcommand", "renewcommand", "providecommand", "DeclareRobustCommand")
_INPUTS = {"input": ".tex", "include": ".tex", "subfile": ".tex"}
_INPUTS |= {"usepackage": ".sty", "RequirePackage": ".sty"}
_STRUCTURE = ("begin", "end", "section", "subsection", "chapter", "label", "left", "right", "frac")


@dataclass(frozen=True)
class Macro:
    """`default` is that of an optional first argument."""

    body: list[Token]
    count: int = 0
    default: list[Token] | None = None
    takes_star: bool = False


class Expander:
    """`notes` are what was left out, each with the token at which it happened."""

    def __init__(self, path: Path) -> None:
        self.notes: list[tuple[Token, str]] = []
        self.files: list[Path] = [path]
        self._path, self._folder = path, path.resolve().parent
        self._macros: dict[str, Macro] = {}
        self._supplied: dict[str, Macro] = {}
        self._stack: list[Token] = []
        self._bytes = self._made = self._made_by_macro = 0
        self._open = [path.resolve()]
        self._commands: dict[str, Callable[[Token], None]] = {
            **dict.fromkeys(_DEFINERS, self._new_command),
            **dict.fromkeys(("def", "gdef", "edef"), self._def),
            **dict.fromkeys(("newenvironment", "renewenvironment"), self._new_environment),
            **dict.fromkeys(("NewDocumentCommand", "RenewDocumentCommand"), self._new_document),
            **dict.fromkeys(_INPUTS, self._input),
            **dict.fromkeys(("dv", "pdv", "odv"), self._derivative),
            "let": self._let,
            "DeclareMathOperator": self._operator,
            "DeclarePairedDelimiter": self._delimiters,
            "iffalse": self._skip_branch,
            "qty": self._quantity,
            "end input": lambda _: self._close_file(),
        }

    def tokens(self) -> list[Token]:
        self._stack = tokenize(_PACKAGES)[::-1]
        list(self._expand())
        self._supplied = dict(self._macros)
        self._stack = self._read(self._path, os.fspath(self._path))[::-1]
        return list(self._expand())

    def _read(self, path: Path, name: str) -> list[Token]:
        text = read_source(path)
        self._bytes += len(text)
        if self._bytes > MOST_BYTES:
            raise InputError(f"the inputs have more than {MOST_BYTES} bytes: proofread by chapters")
        return tokenize(markdown_as_tex(text) if path.suffix.lower() in MARKDOWN else text, name)

    def _expand(self) -> Iterator[Token]:
        while self._stack:
            token = self._stack.pop()
            if token.depth == 0:
                self._made_by_macro = 0
            name = token.text[1:] if token.text[0] == "\\" and token.depth >= 0 else ""
            if name in ("begin", "end"):
                environment = self._argument()
                key = f"{name} {join_tokens(environment)}"
                if key == "end document" and len(self._open) == 1:
                    return
                if key in self._macros:
                    yield from self._call(token, self._macros[key])
                else:
                    yield token._replace(text=f"\\{name}{{{join_tokens(environment).strip()}}}")
            elif name in self._macros:
                yield from self._call(token, self._macros[name])
            elif name in self._commands:
                self._commands[name](token)
            else:
                yield token

    def _call(self, token: Token, macro: Macro) -> Iterator[Token]:
        if macro.takes_star:
            self._take("*")
        arguments = [] if macro.default is None else [self._optional() or macro.default]
        arguments += [self._argument() for _ in range(macro.count - len(arguments))]
        made: list[Token] = []
        body, depth = iter(macro.body), max(token.depth, 0) + 1
        for each in body:
            parts, is_own = [each], True
            if each.text == "#":
                parts = [next(body, each)]
                if parts[0].text in list("123456789")[: len(arguments)]:
                    parts = arguments[int(parts[0].text) - 1]
                    is_own = parts is macro.default
            for part in parts:
                place = token if is_own else part
                made.append(
                    Token(part.text, place.file, place.line, -1 if part.depth < 0 else depth)
                )
            if len(made) > MOST_TOKENS_A_MACRO:
                break
        self._made += len(made) + 1
        self._made_by_macro += len(made) + 1
        if self._made > MOST_TOKENS:
            raise InputError(f"{token.file}:{token.line}: the macros expand without end")
        if depth > MOST_DEPTH or self._made_by_macro > MOST_TOKENS_A_MACRO:
            self.notes.append((token, f"{token.text} expands without end, and is left as it is"))
            while self._stack and self._stack[-1].depth:
                self._stack.pop()
            yield token._replace(text="\\endless")
        else:
            self._stack += reversed(made)

    def _push(self, token: Token, *parts: str | list[Token]) -> None:
        for part in reversed(parts):
            tokens = _tokens_of(part) if isinstance(part, str) else part
            self._stack += [
                Token(each.text, token.file, token.line, token.depth) for each in reversed(tokens)
            ]

    def _next_is(self, text: str) -> bool:
        while self._stack and self._stack[-1].text == " ":
            self._stack.pop()
        return bool(self._stack) and self._stack[-1].text == text

    def _take(self, text: str) -> bool:
        found = self._next_is(text)
        if found:
            self._stack.pop()
        return found

    def _until(self, closing: str) -> list[Token]:
        tokens: list[Token] = []
        depth = 0
        while self._stack and self._stack[-1].text != "\\end input":
            token = self._stack.pop()
            if depth == 0 and token.text == closing:
                return tokens
            depth += (token.text == "{") - (token.text == "}")
            tokens.append(token)
        if tokens:
            self.notes.append((tokens[0], f"a {closing} is missing, so the rest is not read"))
        return tokens

    def _argument(self) -> list[Token]:
        if self._take("{"):
            return self._until("}")
        return [self._stack.pop()] if self._stack and self._stack[-1].text != "}" else []

    def _optional(self) -> list[Token] | None:
        return self._until("]") if self._take("[") else None

    def _name(self) -> str:
        """Empty for a name with @, which is a package's own affair."""
        self._take("*")
        name = join_tokens(self._argument()).strip().removeprefix("\\")
        return "" if self._next_is("@") or name in _STRUCTURE else name

    def _define(self, name: str, macro: Macro) -> None:
        if name:
            self._macros[name] = macro

    def _signature(self) -> tuple[int, list[Token] | None]:
        count = join_tokens(self._optional() or []).strip()
        return (int(count) if count in list("123456789") else 0), self._optional()

    def _new_command(self, token: Token) -> None:
        name, signature = self._name(), self._signature()
        macro = Macro(self._argument(), *signature)
        is_taken = self._macros.get(name) is not self._supplied.get(name) if name else False
        if token.text != "\\providecommand" or not is_taken:
            self._define(name, macro)

    def _new_document(self, _: Token) -> None:
        name, signature, body = self._name(), join_tokens(self._argument()), self._argument()
        is_simple = set(signature) <= {"m", " "}
        self._define(name, Macro(body, signature.count("m")) if is_simple else _unknown(name))

    def _new_environment(self, _: Token) -> None:
        name, signature = self._name(), self._signature()
        opening, closing = self._argument(), self._argument()
        if any(word in join_tokens(opening) for word in ("\\begin", "\\[", "$")):
            self._define(f"begin {name}", Macro(opening, *signature))
            self._define(f"end {name}", Macro(closing))

    def _def(self, _: Token) -> None:
        name = self._name()
        pattern, body = join_tokens(self._until("{")).strip(), self._until("}")
        count = len(pattern) // 2
        is_simple = pattern == "".join(f"#{n + 1}" for n in range(count))
        self._define(name, Macro(body, count) if is_simple else _unknown(name))

    def _let(self, _: Token) -> None:
        name = self._name()
        self._take("=")
        for other in self._argument()[:1]:
            # A negative depth keeps the present meaning when the command is later redefined.
            self._define(name, self._macros.get(other.text[1:], Macro([other._replace(depth=-1)])))
            if other.text in ("\\relax", "\\undefined"):
                self._macros.pop(name, None)

    def _operator(self, _: Token) -> None:
        name = self._name()
        self._define(name, Macro([*_tokens_of("\\operatorname{"), *self._argument(), Token("}")]))

    def _delimiters(self, _: Token) -> None:
        name, left, right = self._name(), self._argument(), self._argument()
        body = [Token("\\left"), *left, Token("#"), Token("2"), Token("\\right"), *right]
        self._define(name, Macro(body, 2, [], takes_star=True))

    def _derivative(self, token: Token) -> None:
        r"""\dv[n]{f}{x}, \dv{x} and \pdv{f}{x}{y}."""
        self._take("*")
        order, groups = self._optional(), [self._argument()]
        while len(groups) < 3 and self._stack and self._stack[-1].text == "{":
            groups.append(self._argument())
        d = "\\partial " if token.text == "\\pdv" else "\\mathrm{d}"
        above, *below = groups if len(groups) > 1 else [[], *groups]
        raised = f"^{{{join_tokens(order)}}}" if order else ""
        if len(below) == 2:
            self._push(token, f"\\frac{{{d}^2 ", above, f"}}{{{d}", below[0], d, below[1], "}")
        else:
            self._push(token, f"\\frac{{{d}{raised} ", above, f"}}{{{d}", below[0], raised + "}")

    def _quantity(self, token: Token) -> None:
        """Before a bracket it only sets the size. With braces it may be a number and its unit."""
        if self._next_is("{"):
            self._push(token, "\\quantity")

    def _skip_branch(self, _: Token) -> None:
        depth = 1
        while depth and self._stack and self._stack[-1].text != "\\end input":
            text = self._stack.pop().text
            depth += text.startswith("\\if") and text not in ("\\iff", "\\ifthenelse")
            depth -= text == "\\fi" or (text == "\\else" and depth == 1)

    def _input(self, token: Token) -> None:
        suffix = _INPUTS[token.text[1:]]
        self._optional()
        written = self._argument() if self._next_is("{") else self._word()
        for name in reversed(join_tokens(written).split(",")):
            try:
                path = self._find(name.strip().strip('"'), suffix)
            except InputError as error:
                if suffix == ".tex":
                    self.notes.append((token, f"{name.strip()[:80]} is not read: {error}"))
                continue
            shown = self._path.parent / path.relative_to(self._folder)
            self.files.append(path)
            self._open.append(path)
            self._stack += [Token("\\end input"), *reversed(self._read(path, os.fspath(shown)))]

    def _word(self) -> list[Token]:
        word = []
        while self._stack and len(self._stack[-1].text) == 1 and self._stack[-1].text not in " }":
            word.append(self._stack.pop())
        return word

    def _close_file(self) -> None:
        self._open.pop()

    def _find(self, name: str, suffix: str) -> Path:
        for candidate in (name + suffix, name) if suffix == ".tex" else (name + suffix,):
            try:
                path = (self._folder / candidate).resolve()
                is_inside = path.is_relative_to(self._folder)
                if is_inside and not path.is_file():
                    continue
            except (OSError, RuntimeError, ValueError):  # too long a name, or a loop of links
                continue
            if not is_inside:
                raise InputError("it lies outside the manuscript's folder")
            if path in self._open:
                raise InputError("it would input itself")
            if len(self.files) > MOST_FILES:
                raise InputError(f"at most {MOST_FILES} files are read")
            return path
        raise InputError("there is no such file")


@functools.lru_cache(maxsize=64)
def _tokens_of(text: str) -> list[Token]:
    return tokenize(text)


def _unknown(name: str) -> Macro:
    """One that is too intricate to expand. It must not keep an earlier or a standard meaning."""
    return Macro([Token(f"\\{name}Macro", depth=-1)])
