"""From tokens to an unsimplified expression: each kind of operand, and the whole formula."""

import re
from dataclasses import replace

import sympy as sp

from symnoise._support.errors import InputError
from symnoise.symbolic.parsing.arithmetic import OPERANDS
from symnoise.symbolic.parsing.limits import exact_number
from symnoise.symbolic.parsing.manuscript import Manuscript
from symnoise.symbolic.parsing.sums import check_all_summed
from symnoise.symbolic.parsing.tokens import CLOSING, Token, closing_place, outermost
from symnoise.symbolic.parsing.vocabulary import CONSTRUCTS, power, product

_CONSTANTS = {"pi": sp.pi, "e": sp.E, "i": sp.I}
_MATHEMATICA_CONSTANTS = {"Pi": sp.pi, "E": sp.E, "I": sp.I}
_ROUNDINGS = {"\\lfloor": sp.floor, "\\lceil": sp.ceiling}
_ADVICE = {
    ",": "a decimal takes a point, not a comma, and there is one formula",
    "^": "a power is raised again: add brackets",
    "!": "it is unclear what this is the factorial of: add brackets",
    "over": "put braces round a fraction that is written with \\over",
    **dict.fromkeys(("<", ">", "<=", ">=", "!=", "=", "->"), "give one expression, not a relation"),
    **dict.fromkeys(("if", "otherwise", "and", "or"), "conditions are read only in cases"),
}


class Parser(Manuscript):
    def formula(self) -> sp.Expr:
        expression = self._expression()
        if self._next.kind != "end":
            self._refuse(
                _ADVICE.get(self._next.kind, "this does not belong to the formula before it")
            )
        check_all_summed(expression)
        if self.names.is_closed and expression.has(sp.Integral):
            self._check_limits_are_known(expression)
        return expression

    def _check_limits_are_known(self, expression: sp.Expr) -> None:
        """An integral's limits may name only the variables of the integrals round it."""
        bound = {each for part in expression.atoms(sp.Integral) for each in part.variables}
        for symbol in sorted(bound & expression.free_symbols, key=str):
            if self.names.meaning(symbol.name) != symbol:
                raise InputError(self.names.advice(symbol.name))

    def _operand(self) -> sp.Expr:
        token = self._take(*OPERANDS) or self._refuse("expected a number or a symbol")
        match token.kind:
            case "number":
                return self._number(token)
            case "name":
                return self._word(token)
            case "constant":
                return _CONSTANTS[token.text]
            case "function":
                return self._function(token)
            case "frac":
                return product(self._argument(), power(self._argument(), -1))
            case "binomial":
                return sp.binomial(self._argument(), self._argument(), evaluate=False)
            case "root":
                degree = self._bracketed("[") if self._take("[") else sp.Integer(2)
                inverse = 1 / degree if degree.is_Rational and degree else power(degree, -1)
                return power(self._argument(), inverse)
            case "radical":
                return self._radical(token)
            case "sum" | "product":
                return self._latex_sum(token)
            case "integral":
                return self._latex_integral(token)
            case "differential":
                return self._differential(token)
            case "limit":
                return self._latex_limit(token)
            case "derivative" | "derivative of":
                return self._latex_derivative(token)
            case "cases":
                return self._latex_cases()
            case "infinity":
                self._refuse("infinity is read only as a limit", token)
            case "partial":
                self._refuse("write a derivative as \\frac{\\partial}{\\partial x}", token)
            case "|" | "\\|" | "\\lvert":
                return sp.Abs(self._bracketed(token.kind), evaluate=False)
            case "\\lfloor" | "\\lceil":
                return _ROUNDINGS[token.kind](self._bracketed(token.kind), evaluate=False)
            case "{":
                return self._braces(token)
        return self._bracketed(token.kind)

    def _number(self, token: Token) -> sp.Expr:
        """Fortran writes 1.5d-3, but 2d-3 may be 2*d - 3."""
        if match := re.fullmatch(r"([0-9.]+)([dD])[-+].*", token.text):
            has_symbol = self.names.is_declared(match[2]) or match[2] in self._bare_names
            if has_symbol or not ("." in match[1] or match[1] == "1"):
                self._refuse(
                    f"this could be a Fortran number or hold a symbol {match[2]}: "
                    "write e for the one, or add * for the other",
                    token,
                )
        return exact_number(token.text)

    def _word(self, token: Token) -> sp.Expr:
        name, opening = token.text, self._next.kind
        if self.source.latex:
            if name == "d" and token.is_word and opening == "name" and not self.names.is_manuscript:
                self._refuse("a differential needs an integral or a derivative", token)
            return self._named(token)
        is_own = self.names.is_declared(name) or name in self.names.functions
        kind = CONSTRUCTS.get(name)
        if self.source.mathematica and not is_own:
            if name in _MATHEMATICA_CONSTANTS and opening != "[":
                return _MATHEMATICA_CONSTANTS[name]
            kind = "derivative" if (name, opening) == ("D", "[") else kind
        is_call = (opening == "(" and name != "D") or (opening == "[" and name[0].isupper())
        if kind is None or is_own or not (is_call or name in ("sum", "integral", "mean")):
            return self._named(token)
        token = replace(token, kind=kind)
        return (
            self._cases_call(token) if kind in ("cases", "choice") else self._operator_call(token)
        )

    def _radical(self, token: Token) -> sp.Expr:
        """The sign has no bar to show how far it reaches."""
        is_bracketed = self._next.kind in CLOSING
        self._descend()
        radicand = self._operand()
        self.depth -= 1
        if not is_bracketed and (self._operand_follows() or self._next.kind in ("^", "!")):
            self._refuse("it is unclear where the root ends: add brackets", token)
        return power(radicand, sp.Rational(1, 3 if token.text == "∛" else 2))

    def _braces(self, token: Token) -> sp.Expr:
        """Braces do not print, so a reader of the page sees no bracket."""
        opening = self.at - 1
        end = closing_place(self.tokens, opening)
        if self._kinds(2) == ["name", "}"] and self._is_called(end + 1):
            self.tokens[opening : end + 1] = [token, token, self._next]
            self.at = end + 1
            return self._word(self.tokens[end])
        kinds = [self.tokens[place].kind for place in outermost(self.tokens, self.at)]
        is_sum = {"+", "-"} & set(kinds[1:]) and not {"over", "choose"} & set(kinds)
        before = self.tokens[opening - 1].kind if opening else "+"
        after = self.tokens[min(end + 1, len(self.tokens) - 1)].kind
        is_term = before in ("+", ",", "row", *CLOSING) and after not in (*OPERANDS, "*", "/")
        if is_sum and not is_term and after != "^":
            self._refuse(
                "braces do not print, so it is unclear what they group: use brackets", token
            )
        return self._bracketed("{")
