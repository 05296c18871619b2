"""Breaking a long expression into lines of LaTeX."""

import re

import sympy as sp

from symnoise.codegen.document.latex_printer import Printer, with_sign
from symnoise.symbolic.writing.arrangement import as_quotient, is_negative, ordered_terms

LINE_WIDTH = 76  # in letters, for a text 16 cm wide
_NARROWEST = 36
_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\\.|\S")
_UNSEEN = re.compile(
    r"\\(left|right|[bB]ig[lr]|math\w+|operatorname|tilde|bar|hat|d?dot|begin|end)"
)
_WIDTHS = {"+": 2.2, "-": 2.0, "=": 2.4, r"\times": 2.2, r"\,": 0.3, r"\sum": 2.6, r"\sqrt": 1.8}
_FUNCTION = re.compile(r"\\(ln|exp|arg|(arc)?(sin|cos|tan|cot)h?)")


def width(latex: str) -> float:
    """Roughly how many letters wide it is set."""
    return _group_width(_TOKEN.findall(latex)[::-1])


def _group_width(tokens: list[str]) -> float:
    total = widest = 0.0
    while tokens and tokens[-1] != "}":
        if tokens[-1] == "\\\\":
            total, widest = 0, max(total, widest)
        total += _next_width(tokens)
    return max(total, widest)


def _next_width(tokens: list[str]) -> float:
    token = tokens.pop() if tokens else ""
    if token == "{":
        inside = _group_width(tokens)
        del tokens[-1:]
        return inside
    if token == r"\frac":
        return 0.5 + max(_next_width(tokens), _next_width(tokens))
    if token in ("^", "_"):
        return 0.7 * _next_width(tokens)
    if _FUNCTION.fullmatch(token):
        return len(token) - 1
    if _UNSEEN.match(token):
        return 0
    return _WIDTHS.get(token, 1.3 if token.isupper() else 1)


def break_latex(expression: sp.Basic, room: float = LINE_WIDTH) -> list[str]:
    """Lines that, one after another, are the expression."""
    return _Breaker(expression).lines(expression, max(room, _NARROWEST))


def aligned(left: str, lines: list[str]) -> str:
    """An equation without delimiters. `left` ends with its relation sign."""
    if len(lines) == 1:
        return f"{left} {lines[0]}".strip()
    return rf"\begin{{aligned}} {left}{{}}& " + r" \\ &".join(lines) + r" \end{aligned}"


class _Breaker:
    def __init__(self, expression: sp.Basic) -> None:
        self._printer = Printer(expression)

    def lines(self, expression: sp.Basic, room: float) -> list[str]:
        whole = self._printer.doprint(expression)
        if width(whole) <= room:
            return [whole]
        if isinstance(expression, sp.Add):
            return self._sum(expression, room)
        if isinstance(expression, sp.MatMul):
            first, *rest = expression.args
            sign = "-" if first == -1 else ""
            return _prefixed(sign, self._product(rest if sign else [first, *rest], room))
        if expression.is_Mul or (expression.is_Pow and as_quotient(expression).below):
            return self._quotient(expression, room)
        if isinstance(expression, sp.Pow):
            exponent = (
                "1/2" if expression.exp == sp.S.Half else self._printer.doprint(expression.exp)
            )
            return self._enclosed("", expression.base, f"^{{{exponent}}}", room)
        if isinstance(expression, sp.Abs):
            return _between(r"\Bigl|", self.lines(expression.args[0], room - 2), r"\Bigr|")
        if isinstance(expression, sp.conjugate):
            return self._enclosed("", expression.args[0], "^{*}", room)
        if isinstance(expression, sp.exp):
            return self._enclosed(r"\exp", expression.args[0], "", room)
        if isinstance(expression, sp.Function | sp.Sum):
            inner = expression.args[0]
            for form in (r"\left({}\right)", " {}"):
                ending = form.format(self._printer.doprint(inner))
                if whole.endswith(ending):
                    return self._enclosed(whole.removesuffix(ending), inner, "", room)
        return [whole]

    def _sum(self, total: sp.Add, room: float) -> list[str]:
        lines: list[str] = []
        for term in total.args if total.is_Matrix else ordered_terms(total):
            first, *rest = self._factor(term, room) if term.is_Add else self.lines(term, room - 2)
            first = with_sign(first) if lines else first
            if lines and not rest and width(lines[-1] + first) <= room:
                first = f"{lines.pop()} {first}"
            lines += [first, *(rf"\quad {line}" for line in rest)]
        return lines

    def _quotient(self, product: sp.Expr, room: float) -> list[str]:
        quotient = as_quotient(product)
        sign = "-" if quotient.is_negative else ""
        if not quotient.below:
            return _prefixed(sign, self._product(quotient.above, room))
        # What fits stays in a fraction; the other factors follow it, as inverses if from below.
        top, above = self._fitting(quotient.above, room / 2)
        bottom, below = self._fitting(quotient.below, room - 4)
        inverses = [sp.Pow(x, -1, evaluate=False) for x in below]
        if bottom:
            lead = rf"\frac{{{self._printer.alone(top)}}}{{{self._printer.alone(bottom)}}}"
        else:
            lead = self._printer.product(top) if top else ""
        return _prefixed(sign, self._product(above, room, lead, inverses))

    def _fitting(self, factors: list[sp.Expr], room: float) -> tuple[list[sp.Expr], list[sp.Expr]]:
        kept: list[sp.Expr] = []
        others: list[sp.Expr] = []
        for factor in factors:
            fits = width(self._printer.alone([*kept, factor])) <= room
            (kept if fits and not factor.has(sp.Sum) else others).append(factor)
        return kept, others

    def _product(
        self,
        factors: list[sp.Expr],
        room: float,
        lead: str = "",
        inverses: list[sp.Pow] | None = None,
    ) -> list[str]:
        parts = [self._factor(factor, room - 3) for factor in factors]
        for place, factor in enumerate(factors):
            if isinstance(factor, sp.Sum) and (inverses or place < len(factors) - 1):
                parts[place] = _between(r"\Bigl(", parts[place], r"\Bigr)")
        parts += [self._enclosed("", x.base, "^{-1}", room - 3) for x in inverses or ()]
        lines = [lead] if lead else []
        for first, *rest in parts:
            if lines and width(lines[-1] + first) <= room:
                joint = r" \cdot " if re.match(r"[0-9]|\\frac", first) else r"\,"
                first = lines.pop() + joint + first
            elif lines:
                first = rf"\times {first}"
            lines += [first, *rest]
        return lines

    def _factor(self, factor: sp.Expr, room: float) -> list[str]:
        if width(whole := self._printer.product([factor])) <= room:
            return [whole]
        if factor.is_Add or is_negative(factor):
            return self._enclosed("", factor, "", room)
        return self.lines(factor, room)

    def _enclosed(self, before: str, inner: sp.Basic, after: str, room: float) -> list[str]:
        lines = self.lines(inner, max(room - 4 - width(before), _NARROWEST))
        return _between(rf"{before}\Bigl(", lines, rf"\Bigr){after}")


def _prefixed(sign: str, lines: list[str]) -> list[str]:
    return [sign + lines[0], *lines[1:]]


def _between(opening: str, lines: list[str], closing: str) -> list[str]:
    first, *rest = [*lines[:-1], lines[-1] + closing]
    return [opening + first, *(rf"\quad {line}" for line in rest)]
