"""An expression as text for a terminal, in the form that the formula reader takes."""

import re

import sympy as sp

from symnoise.symbolic.writing.arrangement import (
    Notation,
    as_quotient,
    decimal_parts,
    is_negated_sum,
    is_negative,
    ordered_terms,
)

_BREAKS = re.compile(r"(?= [-+=] )|(?<=\))(?=[*/]\()|(?<=\],)(?= \[)|(?<=\w)(?=[*/]\()")


class _Printer(sp.StrPrinter):
    def _print_Add(self, total: sp.Add, order: str | None = None) -> str:
        first, *rest = (self._bracket(term, term.is_Add) for term in ordered_terms(total))
        return first + "".join(f" - {x[1:]}" if x[0] == "-" else f" + {x}" for x in rest)

    def _print_Mul(self, product: sp.Expr) -> str:
        quotient = as_quotient(product)
        above, below = (
            "*".join(self._bracket(x, x.is_Add or x.is_Mul or is_negative(x)) for x in factors)
            for factors in (quotient.above, quotient.below)
        )
        if len(quotient.below) > 1 or re.match("[0-9]+/", below):
            below = f"({below})"
        return ("-" if quotient.is_negative else "") + (above or "1") + (below and f"/{below}")

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> str:
        if power.exp.is_Rational and power.exp < 0:
            return self._print_Mul(power)
        if power.exp == sp.S.Half:
            return f"sqrt({self._print(power.base)})"
        base = -power.base if power.exp.is_even and is_negated_sum(power.base) else power.base
        return "^".join(self._bracket(x, not _is_one_word(x)) for x in (base, power.exp))

    def _print_Rational(self, number: sp.Expr) -> str:
        if parts := decimal_parts(number):
            return f"{parts[0]}e{parts[1]}" if parts[1] else parts[0]
        return str(number)

    _print_Integer = _print_Float = _print_Rational

    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return symbol.name

    def _print_ImaginaryUnit(self, _unit: sp.Expr) -> str:
        return "i"

    def _print_Exp1(self, _e: sp.Expr) -> str:
        return "exp(1)"

    def _print_Function(self, call: sp.Function) -> str:
        arguments = [self._print(argument) for argument in call.args]
        if isinstance(call, Notation):
            return call.fill(call.text_template, arguments)
        name = type(call).__name__
        return f"{ {'Abs': 'abs', 'conjugate': 'conj'}.get(name, name) }({', '.join(arguments)})"

    def _print_MatrixBase(self, matrix: sp.MatrixBase) -> str:
        return f"[{', '.join(self._print(row) for row in matrix.tolist())}]"

    def _bracket(self, part: sp.Basic, is_needed: bool) -> str:
        return f"({self._print(part)})" if is_needed else self._print(part)


def _is_one_word(part: sp.Expr) -> bool:
    if part.is_Number:
        return bool(part.is_Integer and part >= 0 and not decimal_parts(part))
    return not isinstance(part, sp.Add | sp.Mul | sp.Pow | sp.MatAdd | sp.MatMul)


def to_text(expression: sp.Basic | sp.MatrixBase) -> str:
    return _Printer().doprint(expression).replace("**", "^")


def break_text(text: str, width: int) -> list[str]:
    """Lines no wider than `width` where that can be, broken outside as many brackets as can be."""
    places = [match.start() for match in _BREAKS.finditer(text)]
    depths, depth = [], 0
    for letter in text:
        depths.append(depth)
        depth += (letter in "([") - (letter in ")]")
    lines, start = [], 0
    while len(text) - start > width:
        ahead = [place for place in places if place > start + width // 4]
        if not ahead:
            break
        fitting = [place for place in ahead if place <= start + width] or ahead[:1]
        end = max(fitting, key=lambda place: (-depths[place], "*/ ".index(text[place]), place))
        lines.append(text[start:end].strip())
        start = end
    return [*lines, text[start:].strip()]
