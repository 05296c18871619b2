"""The project's one LaTeX printer. What it sets reads back as the same expression."""

import re
from collections.abc import Sequence

import sympy as sp
from sympy.matrices.expressions.matexpr import MatrixElement
from sympy.printing.latex import LatexPrinter, accepted_latex_functions
from sympy.printing.precedence import PRECEDENCE

from symnoise.codegen.document.latex_names import typeset_name
from symnoise.symbolic.writing.arrangement import (
    Beside,
    Notation,
    as_quotient,
    decimal_parts,
    is_negated_sum,
    is_negative,
    ordered_terms,
)

_SETTINGS = {"mat_delim": "(", "ln_notation": True, "mul_symbol": r"\,", "inv_trig_style": "full"}
_NAMED = sp.Symbol | sp.Indexed | MatrixElement | Notation
_LONGEST_EXPONENT = 12  # operations; a longer one is set as exp(...)


def bracket(text: str) -> str:
    return rf"\left({text}\right)"


class Printer(LatexPrinter):
    def __init__(self, expression: sp.Basic) -> None:
        super().__init__(_SETTINGS)
        self._has_symbol_e = any(symbol.name == "e" for symbol in expression.atoms(sp.Symbol))

    def _print_Symbol(self, symbol: sp.Basic, style: str = "plain") -> str:
        return typeset_name(symbol.name)

    _print_Dummy = _print_IndexedBase = _print_Idx = _print_MatrixSymbol = _print_Symbol

    def _print_Indexed(self, element: sp.Indexed) -> str:
        return typeset_name(element.base.name, map(self._print, element.indices))

    def _print_MatrixElement(self, element: MatrixElement) -> str:
        indices = list(map(self._print, element.indices))
        if isinstance(element.parent, sp.MatrixSymbol):
            return typeset_name(element.parent.name, indices)
        return f"{bracket(self._print(element.parent))}_{{{','.join(indices)}}}"

    def _print_Rational(self, number: sp.Expr) -> str:
        parts = decimal_parts(number)
        if parts is None:
            return super()._print_Rational(number).replace("- ", "-")
        digits, exponent = parts
        if not exponent:
            return digits
        leading = {"1": "", "-1": "-"}.get(digits, rf"{digits} \times ")
        return f"{leading}10^{{{exponent}}}"

    _print_Float = _print_Rational

    def _print_Add(self, total: sp.Add, order: str | None = None) -> str:
        first, *rest = (self.term(term) for term in ordered_terms(total))
        return " ".join([first, *map(with_sign, rest)])

    def term(self, term: sp.Expr) -> str:
        is_sum = term.is_Add and not term.is_Matrix
        return bracket(self._print(term)) if is_sum else self._print(term)

    def _print_Mul(self, product: sp.Expr) -> str:
        quotient = as_quotient(product)
        sign = "-" if quotient.is_negative else ""
        if not quotient.below:
            return sign + self.product(quotient.above)
        # Waves and sums stand beside a fraction, not on top of it.
        above = list(quotient.above)
        beside: list[sp.Expr] = []
        while above and _stands_beside(above[-1]) and (len(above) > 1 or _is_tall(above[-1])):
            beside.insert(0, above.pop())
        fraction = rf"\frac{{{self.alone(above)}}}{{{self.alone(quotient.below)}}}"
        return sign + fraction + (rf"\,{self.product(beside)}" if beside else "")

    def alone(self, factors: Sequence[sp.Expr]) -> str:
        """One side of a fraction bar, where a lone sum needs no brackets."""
        if len(factors) != 1:
            text = self.product(factors)
        else:
            inner = as_quotient(factors[0])
            if len(inner.below) == 1 and all(x.is_Atom for x in inner.above + inner.below):
                top, bottom = self.product(inner.above), self.product(inner.below)
                if not inner.is_negative and r"\times" not in bottom and r"\frac" not in bottom:
                    return f"{top}/{bottom}"
            text = self._print(factors[0])
        return text

    def product(self, factors: Sequence[sp.Expr]) -> str:
        text = ""
        for place, factor in enumerate(factors):
            is_open = isinstance(factor, sp.Sum | sp.Integral) and place < len(factors) - 1
            part = self._print(factor)
            if factor.is_Add or is_negative(factor) or is_open or part.startswith("-"):
                part = bracket(part)
            # A number that follows anything would read as a subscript or a mixed number.
            joint = r" \cdot " if re.match(r"[0-9]|\\frac", part) else r"\,"
            text += joint + part if text else part
        return text or "1"

    def _print_Pow(self, power: sp.Pow) -> str:
        base, exponent = power.args
        if exponent.is_even and is_negated_sum(base):
            base = -base
        if exponent.is_Rational and exponent < 0:
            return self._print_Mul(power)
        if exponent == sp.S.Half:
            return rf"\sqrt{{{self._print(base)}}}"
        takes_power = type(base).__name__ in (*accepted_latex_functions, "expm1")
        takes_power &= not isinstance(base, sp.re | sp.im)
        if takes_power and exponent.is_Integer and exponent > 1:
            return self._print(base, exp=str(exponent))
        text = self._print(base)
        is_simple = isinstance(base, _NAMED | sp.NumberSymbol | sp.Abs) or text.isdigit()
        raised = self._print(exponent)
        if isinstance(exponent, sp.Rational) and not exponent.is_Integer:
            raised = f"{exponent.p}/{exponent.q}" if r"\frac" in raised else raised
        return f"{text if is_simple and '^' not in text else bracket(text)}^{{{raised}}}"

    def _print_ExpBase(self, call: sp.exp, exp: str | None = None) -> str:
        argument = call.args[0]
        text = self._print(argument)
        is_long = sp.count_ops(argument) > _LONGEST_EXPONENT or r"\frac" in text
        if self._has_symbol_e or argument.is_Number or is_long:
            return rf"\exp{bracket(text)}"
        return f"e^{{{text}}}"

    def _print_Exp1(self, _e: sp.Expr, exp: str | None = None) -> str:
        return rf"\exp{bracket('1')}"

    def _print_log(self, call: sp.log, exp: str | None = None) -> str:
        return rf"\ln{_raised(exp)}{bracket(self._print(call.args[0]))}"

    def _print_conjugate(self, call: sp.conjugate, exp: str | None = None) -> str:
        text = self._print(call.args[0])
        is_simple = isinstance(call.args[0], _NAMED)
        return f"{text if is_simple and '^' not in text else bracket(text)}^{{*}}"

    def _print_re(self, call: sp.Function, exp: str | None = None) -> str:
        name = type(call).__name__.capitalize()
        return rf"\operatorname{{{name}}}{bracket(self._print(call.args[0]))}"

    _print_im = _print_re

    def _print_Function(self, call: sp.Function, exp: str | None = None) -> str:
        arguments = [self._print(argument) for argument in call.args]
        if isinstance(call, Notation):
            return call.fill(call.latex_template, arguments) + _raised(exp)
        name = re.sub("^a(?=sin|cos|tan$|tanh|cot)", "arc", type(call).__name__)
        if name in accepted_latex_functions or name in ("arg", "tanh"):
            head = "\\" + name
        else:
            head = typeset_name(name) if name != "atan2" else r"\mathrm{atan2}"
            head = re.sub(r"^\\mathrm(?=\{\w+\}$)", r"\\operatorname", head)
        return head + _raised(exp) + bracket(", ".join(arguments))

    def _print_Sum(self, total: sp.Sum) -> str:
        if not all(_is_full_range(total.function, *limit) for limit in total.limits):
            return super()._print_Sum(total)
        indices = ",".join(self._print(limit[0]) for limit in reversed(total.limits))
        return rf"\sum_{{{indices}}} {self.product([total.function])}"

    def _print_MatMul(self, product: sp.MatMul) -> str:
        if product.could_extract_minus_sign():
            return "-" + self.parenthesize(-product, PRECEDENCE["Mul"], strict=True)
        first, *rest = product.args
        if not first.is_Matrix and is_negative(first):
            return "-" + self._print(sp.MatMul(-first, *rest))
        factors = (self.parenthesize(x, PRECEDENCE["Mul"], strict=True) for x in product.args)
        return r"\,".join(bracket(text) if text.startswith("-") else text for text in factors)

    def _print_MatAdd(self, total: sp.MatAdd) -> str:
        terms = list(map(self._print, total.args))
        leader = next((n for n, term in enumerate(terms) if not term.startswith("-")), 0)
        return " ".join([terms.pop(leader), *map(with_sign, terms)])

    def _print_expm1(self, call: sp.Function, exp: str | None = None) -> str:
        return bracket(f"{self._print(sp.exp(call.args[0], evaluate=False))} - 1") + _raised(exp)

    def _print_log1p(self, call: sp.Function, exp: str | None = None) -> str:
        return rf"\ln{_raised(exp)}{bracket('1 ' + with_sign(self._print(call.args[0])))}"

    def _print_Identity(self, _identity: sp.Identity) -> str:
        return r"\mathbf{1}"

    def _print_BlockMatrix(self, matrix: sp.BlockMatrix) -> str:
        return self._print(matrix.blocks)

    def _deal_with_super_sub(self, name: str, style: str = "plain") -> str:
        return typeset_name(name)


def with_sign(term: str) -> str:
    """A term as it follows another."""
    return f"- {term[1:].lstrip()}" if term.startswith("-") else f"+ {term}"


def _raised(exponent: str | None) -> str:
    return f"^{{{exponent}}}" if exponent else ""


def _is_tall(factor: sp.Expr) -> bool:
    return bool(factor.has(sp.Sum, sp.Integral))


def _stands_beside(factor: sp.Expr) -> bool:
    return isinstance(factor, sp.exp | sp.cos | sp.sin | sp.Sum | sp.Integral | Notation | Beside)


def _is_full_range(term: sp.Expr, index: sp.Symbol, first: sp.Expr, last: sp.Expr) -> bool:
    lengths = {
        length
        for element in term.atoms(sp.Indexed, MatrixElement)
        for subscript, length in zip(element.indices, element.args[0].shape or (), strict=False)
        if subscript == index
    }
    return first == 0 and lengths == {last + 1}


def to_latex(expression: sp.Basic | sp.MatrixBase) -> str:
    """Factors are set apart, since a name may be a whole word."""
    return Printer(expression).doprint(expression)
