"""The sides of a step as expressions, in each of the ways in which they can be read."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from symnoise._support.errors import InputError
from symnoise.symbolic.parsing import parse_formula
from symnoise.symbolic.parsing.layout import group_end

SIGN = sp.Symbol("±")
DAGGER = sp.Symbol("†")
MATRIX_MARK = "_matrix"
_MOST_SINGLE_CHANGES = 6
_INFINITY = sp.Symbol("∞")
_STAND_INS = {"I_tt": _INFINITY, "s_tt": SIGN, "H_tt": DAGGER}
_PLUS_MINUS = re.compile(r"[_^]\s*(?:\\(?:pm|mp)\b|\{[^{}]{0,3}\\(?:pm|mp)\s*\w?\})|\\(pm|mp)\b")
_ORDER = re.compile(
    r"[-+]\s*(?:\\math(?:cal|rm|scr)\s*(?:\{O\}|O)|\{\\cal O\}|O)\s*(?:\\!)?"
    r"(?:\\left|\\[bB]igg?l?)?\((?P<size>.*?)(?:\\right|\\[bB]igg?r?)?\)$"
)
_DOTS = re.compile(r"(?:[-+]|\\pm|\\mp)\s*(?:\\[lch]?dots[bc]?|\.\.\.?)(?=\s*(?:$|\\right|[)\]]))")
_TRAILING = re.compile(r"(?:\s|\\[,;:! ]|\\\\|~|\\q?quad|(?<!\\right)(?<!\.)\.|,)+$")
_LONE_GAMMA = re.compile(r"\\Gamma(?![A-Za-z]|\s*(?:\\!)?\s*(?:[_('{]|\\left|\\[bB]ig))")
_SCRIPT = r"\s*(\{(?:[^{}]|\{[^{}]*\})*\}|\\[A-Za-z]+(?:\{\w\})?|\w)"
# A region, or what a derivative holds fixed, becomes a factor, so that unlike ones never agree.
_SPELLINGS = (
    (r"(\.[0-9]+)\s*\\[lc]?dots\b", r"\1"),
    (
        rf"\\left\.(\s*\\frac\{{\\partial[^|]*?)\\right\|\s*_(?!\{{[^{{}}]*=)(?>{_SCRIPT})(?!\s*\^)",
        r"\\left(\1\\right)_\2",
    ),
    (r"\\(?:mathbf|boldsymbol|vec|bm)\s*(?:\{0\}|0)", "0"),
    (r"\(([^()|]*?)(?<!\\left)(?<!\\right)(?:\||\\mid\b)([^()|]*)\)", r"(\1,\\mathrm{given}_0,\2)"),
    (
        r"\\sum\s*_\{(\\?[A-Za-z]+)\s*\\in\s*(\\mathcal\{\w\}|\\?\w+)\}",
        r"\\mathrm{region}_{\2}\\,\\sum_{\1}",
    ),
    (r"(?<![\\A-Za-z{])((?:sin|cos|tan)h?|exp|ln|log)(?=\s*(?:\(|\\left\s*\())", r"\\\1"),
    (r"\\(?:text|mathrm)\s*\{\s*const(?:ant|\.)?\s*\}", r"\\mathrm{const}_0"),
    (
        r"\\int(?:\\limits)?\s*_\s*(?:\{\\mathbb\s*\{?R\}?\}|\\mathbb\{R\})",
        r"\\int_{-\\infty}^\\infty ",
    ),
    (rf"\\o?int(?:\\limits)?\s*[_^](?>{_SCRIPT})(?!\s*[_^])", r"\\mathrm{region}_\1\\,\\int "),
    (r"\\oint\b(?!\s*[_^])", r"\\mathrm{contour}\\,\\int "),
    (
        rf"(\\left\(\s*\\frac\{{\\partial[^()]*?\\right\))\s*_{_SCRIPT}",
        r"\1\\,\\mathrm{fixed}_\2\\,",
    ),
)
_AT_LIMITS = re.compile(r"(?:\\right\s*|\\[bB]igg?r?\s*)?(\]|\||\\r?vert)\s*(?=[_^])")


@dataclass(frozen=True)
class Side:
    """An expression as written. One cut short by O(...) has that `remainder`; by dots, 0."""

    expression: sp.Expr
    doubts: tuple[str, ...] = ()
    remainder: sp.Expr | None = None
    unusual: frozenset[str] = frozenset()


def trim(text: str) -> str:
    return re.sub(r"^(?:\s|\\[,;:! ]|\\\\|~)+", "", _TRAILING.sub("", text[:6000]))


class Reader:
    """It remembers which letters the manuscript uses as functions."""

    def __init__(self, mathematics: Sequence[str]) -> None:
        self.functions: set[str] = set()
        self.matrices: set[str] = set()
        is_rate = any(map(_LONE_GAMMA.search, mathematics))  # and not the gamma function
        self._symbols = {"Gamma": sp.Symbol("Gamma")} if is_rate else {}
        self._variable = ""  # of the last integral, whose limits a bracket may take
        self._known: dict[tuple[object, ...], Side] = {}

    def read(self, text: str, unusual: frozenset[str] = frozenset()) -> Side:
        """`unusual` are the doubts to settle the other way. Raises InputError if it is unread."""
        key = (text, unusual, self._variable, frozenset(self.functions), len(self.matrices))
        if key not in self._known:
            self._known[key] = self._read(text, unusual)
        return self._known[key]

    def take_note(self, text: str) -> None:
        expression = self.read(text).expression
        if variables := {x.variables[0].name for x in expression.atoms(sp.Integral)}:
            self._variable = variables.pop() if len(variables) == 1 else ""
        for call in expression.atoms(AppliedUndef):
            if len(call.args) > 1 or call.args[0].is_Symbol:
                self.functions.add(call.name)

    def readings(self, left: str, right: str) -> Iterator[tuple[Side, Side]]:
        """The usual one first, then with each doubt settled the other way, then with all."""
        usual = (self.read(left), self.read(right))
        yield usual
        doubts = list(dict.fromkeys((*usual[0].doubts, *usual[1].doubts)))
        changes = [frozenset([doubt]) for doubt in doubts[:_MOST_SINGLE_CHANGES]]
        kinds = {doubt.split()[0] for doubt in doubts}
        changes += [frozenset(x for x in doubts if x.split()[0] == kind) for kind in sorted(kinds)]
        for unusual in dict.fromkeys([*changes, frozenset(doubts)] if doubts else []):
            try:
                yield self.read(left, unusual), self.read(right, unusual)
            except InputError:
                continue

    def _read(self, text: str, unusual: frozenset[str]) -> Side:
        text, remainder = trim(text), None
        if order := _ORDER.search(text):
            text, remainder = text[: order.start()], self.read(order["size"]).expression
        elif dots := _DOTS.search(text):
            text, remainder = text[: dots.start()] + text[dots.end() :], sp.S.Zero
        if not text.strip():
            raise InputError("one side is missing")
        if "\\words" in text:
            raise InputError("words stand before the sign")
        if "\ufffd" in text:
            raise InputError("it holds a character that is not UTF-8: save the file as UTF-8")
        doubts: list[str] = []

        def choose(doubt: str) -> bool:
            key = f"{doubt} in {text}" if doubt[-1].isdigit() and " " in doubt else doubt
            doubts.append(key)
            return key in unusual

        symbols = self._symbols | _STAND_INS
        symbols |= {x: sp.Symbol(x.replace("_", "") + MATRIX_MARK) for x in self.matrices}
        expression = parse_formula(
            _without_limit_bars(self._with_stand_ins(text), self._variable),
            symbols,
            as_written=True,
            functions={name: sp.Function(name) for name in self.functions} | {"between": _between},
            other_symbols=sp.Symbol,
            latex=True,
            choose=choose,
        )
        return Side(expression, tuple(dict.fromkeys(doubts)), remainder, unusual)

    def _with_stand_ins(self, text: str) -> str:
        signs = {"pm": "+\\mathtt{s}\\cdot ", "mp": "-\\mathtt{s}\\cdot "}
        text = _PLUS_MINUS.sub(lambda match: signs[match[1]] if match[1] else match[0], text)
        for mark, name in re.findall(
            r"\\lim_\{\s*(\\[Dd]elta)\s*(\\?[A-Za-z]+)\s*\\(?:to|right)", text
        ):
            text = re.sub(rf"\{mark}\s*{re.escape(name)}", rf"\{mark}_{{{re.escape(name)}}}", text)
        for pattern, replacement in _SPELLINGS:
            text = re.sub(pattern, replacement, text)
        if self.matrices:
            text = re.sub(r"\^\s*(\\dagger\b|\{\s*\\dagger\s*\})", r"^{\\mathtt{H}}", text)
            transposed = r"(?:\\top\b|\\intercal\b|\\math(?:sf|rm)\s*\{T\})"
            text = re.sub(rf"\^\s*({transposed}|\{{\s*{transposed}\s*\}})", "^{T}", text)
        return text


def _between(body: sp.Expr, variable: sp.Expr, *ends: sp.Expr) -> sp.Expr:
    if not variable.is_Symbol or not body.has(variable):
        raise InputError("it is unclear which variable takes the limits of the bracket")
    points = [end.xreplace({_INFINITY: sp.oo}) for end in ends]
    at = [(sp.Limit if x.is_infinite else sp.Subs)(body, variable, x) for x in points]
    if len(at) == 1:
        return at[0]
    return sp.Add(at[0], sp.Mul(-1, at[1], evaluate=False), evaluate=False)


def _without_limit_bars(text: str, variable: str) -> str:
    r"""[F]_a^b, and \left. F \right|_a^b, as a call."""
    for match in reversed(list(_AT_LIMITS.finditer(text))):
        scripts, end = {}, match.end()
        while (sign := text[end : end + 1]) in ("_", "^") and sign not in scripts:
            script = re.compile(r"\s*(\\[A-Za-z]+|.)").match(text, end + 1)
            if script is None:
                break
            end = (group_end(text, script.start(1)) if script[1] == "{" else None) or script.end()
            scripts[sign] = re.sub(r"^\{(.*)\}$", r"\1", text[script.start(1) : end])
        has_limits = len(scripts) == 2 or "=" in scripts.get("_", "")
        start = _opening(text, match.start(), match[1] == "]") if has_limits else None
        if start is None:
            continue
        name, _, lower = scripts["_"].rpartition("=")
        name = name or (variable if len(variable) == 1 else f"\\{variable}" if variable else "")
        if not name:
            raise InputError("it is unclear which variable takes the limits of the bracket")
        body = text[start[1] : match.start()]
        ends = f"{scripts['^'].rpartition('=')[2]}, {lower}" if "^" in scripts else lower
        ends = ends.replace("\\infty", "\\mathtt{I}")
        call = f"\\left(\\operatorname{{between}}({body}, {name}, {ends})\\right)"
        return _without_limit_bars(text[: start[0]] + call + text[end:], variable)
    return text


def _opening(text: str, closing: int, is_square: bool) -> tuple[int, int] | None:
    pattern = r"(?:\\left\s*|\\[bB]igg?l?\s*)?(\[)|\]" if is_square else r"\\left\s*(.)|\\right"
    depth = 1
    for match in reversed(list(re.finditer(pattern, text[:closing]))):
        depth += -1 if match[1] else 1
        if depth == 0:
            return match.span() if match[1] in "[." else None
    return None
