"""From tokens to an unsimplified expression, by recursive descent."""

import dataclasses
from collections.abc import Iterable, Iterator
from typing import NoReturn

import sympy as sp

from symnoise.symbolic.parsing.limits import MOST_NESTING, exact_number
from symnoise.symbolic.parsing.names import BARE_INDEX, FUNCTIONS, Names, index_named
from symnoise.symbolic.parsing.sums import check_all_summed, summed
from symnoise.symbolic.parsing.tokens import Source, Token

_CLOSING = {"(": ")", "[": "]", "{": "}", "\\{": "\\}", "|": "|"}
_OPERANDS = {"number", "name", "function", "frac", "root", "sum", "integral", "gap", *_CLOSING}


def _product(*factors: sp.Expr) -> sp.Expr:
    return sp.Mul(*factors, evaluate=False)


def _power(base: sp.Expr, exponent: sp.Expr | int) -> sp.Expr:
    if base is sp.E:
        return sp.exp(exponent, evaluate=False)
    return sp.Pow(base, exponent, evaluate=False)


def _negative(value: sp.Expr) -> sp.Expr:
    return -value if value.is_Rational else _product(sp.S.NegativeOne, value)


def _outermost(tokens: list[Token]) -> Iterator[str]:
    """The kinds of the tokens that stand in no further brackets, up to an unmatched closing one."""
    depth = 0
    for token in tokens:
        depth += (token.kind in _CLOSING) - (token.kind in _CLOSING.values())
        if depth < 0:
            return
        if depth == 0:
            yield token.kind


class Parser:
    def __init__(self, source: Source, tokens: Iterable[Token], names: Names) -> None:
        self.source, self.names = source, names
        self.tokens = [*tokens, *2 * [Token("end", "", len(source.text))]]
        self.at = 0
        self.depth = 0
        self.brackets: list[str] = []

    def formula(self) -> sp.Expr:
        expression = self._expression()
        if self._next.kind == ",":
            self._refuse("a decimal takes a point, not a comma, and there is one formula")
        if self._next.kind != "end":
            self._refuse("this does not belong to the formula before it")
        check_all_summed(expression)
        return expression

    @property
    def _next(self) -> Token:
        return self.tokens[self.at]

    def _take(self, *kinds: str) -> Token | None:
        if self._next.kind not in kinds:
            return None
        self.at += 1
        return self.tokens[self.at - 1]

    def _expect(self, kind: str) -> Token:
        return self._take(kind) or self._refuse(f"expected {'a name' if kind == 'name' else kind}")

    def _refuse(self, reason: str, token: Token | None = None) -> NoReturn:
        self.source.refuse((token or self._next).position, reason)

    def _operand_follows(self) -> bool:
        closes_bars = self._next.kind == "|" and self.brackets[-1:] == ["|"]
        return self._next.kind in _OPERANDS and not closes_bars

    def _expression(self) -> sp.Expr:
        terms = [self._term()]
        while sign := self._take("+", "-"):
            terms.append(self._term() if sign.kind == "+" else _negative(self._term()))
        return sp.Add(*terms, evaluate=False)

    def _term(self) -> sp.Expr:
        factors, divided = [self._signed()], False
        while (sign := self._take("*", "/")) or self._operand_follows():
            if sign is None:
                self._check_juxtaposition(divided)
            divided = sign is not None and sign.kind == "/"
            if divided and self.source.latex and self._next.kind in ("sum", "integral"):
                self._refuse("put a sum that divides in brackets, or use \\frac")
            factors.append(_power(self._signed(), -1) if divided else self._signed())
        return _product(*factors)

    def _check_juxtaposition(self, divided: bool) -> None:
        before, after = self.tokens[self.at - 1], self._next
        if divided:
            self._refuse("a/b c could mean a/(b c) or (a/b) c: add brackets")
        if after.kind == "number":
            self._refuse("a number cannot follow without an operator: add one, or braces")
        if before.kind == "name" and not self.source.latex and not self.names.is_closed:
            self._refuse("an operator is missing")
        ahead = [token.kind for token in self.tokens[self.at : self.at + 7]]
        mixed = ["frac", *2 * ["{", "number", "}"]]
        if before.kind == "number" and (ahead == mixed or ahead[:2] == ["frac", "number"]):
            self._refuse("this could be a mixed number or a product: add + or \\cdot")

    def _signed(self) -> sp.Expr:
        self._descend()
        self._take("gap")
        if sign := self._take("+", "-"):
            value = self._signed() if sign.kind == "+" else _negative(self._signed())
        else:
            value = self._raised()
        self.depth -= 1
        return value

    def _descend(self) -> None:
        self.depth += 1
        if self.depth > MOST_NESTING:
            self._refuse(f"brackets, powers and signs may be nested {MOST_NESTING} deep")

    def _raised(self) -> sp.Expr:
        first = self._next
        base = self._operand()
        sign = self._take("^")
        if sign and self._take_star():
            return sp.conjugate(base, evaluate=False)
        exponent = self._exponent(sign) if sign else None
        if first.kind == "name" and base is sp.E and (exponent is None or exponent.is_Rational):
            self._refuse("e could be a charge or 2.718...: use another name, or exp", first)
        return base if exponent is None else _power(base, exponent)

    def _take_star(self) -> bool:
        for star in (["*"], ["{", "*", "}"]):
            if [token.kind for token in self.tokens[self.at : self.at + len(star)]] == star:
                self.at += len(star)
                return self.source.latex or self._refuse("write conj(z) for a conjugate")
        return False

    def _exponent(self, sign: Token) -> sp.Expr:
        if self.source.latex:
            if self._next.kind == "number" and len(self._next.text) > 1:
                self._refuse("LaTeX raises only the first digit: add braces")
            if [token.kind for token in self.tokens[self.at : self.at + 2]] == ["{", "("]:
                self._refuse_label()
            return self._argument()
        start = self.at
        exponent = self._signed()
        if sign.text == "^" and "^" in _outermost(self.tokens[start : self.at]):
            self._refuse("languages differ on a^b^c: add brackets", sign)
        if self._operand_follows() and self.tokens[self.at - 1].kind == "name":
            self._refuse("it is unclear where the exponent ends: add brackets")
        return exponent

    def _refuse_label(self) -> None:
        if [token.kind for token in self.tokens[self.at + 3 : self.at + 5]] == [")", "}"]:
            self._refuse("this could be a label or a power: use a subscript, or drop the brackets")

    def _argument(self) -> sp.Expr:
        """What a LaTeX command takes: a group in braces, or else one digit or symbol."""
        token = self._next
        if token.kind == "number" and token.text.isdigit() and len(token.text) > 1:
            self.tokens[self.at] = dataclasses.replace(token, text=token.text[1:])
            return exact_number(token.text[0])
        if token.kind == "name" and "_" not in token.text and token.text != "e":
            self.at += 1
            meaning = self._meaning(token)
            return meaning[BARE_INDEX] if isinstance(meaning, sp.IndexedBase) else meaning
        if token.kind != "{" and not (token.kind == "number" and token.text.isdigit()):
            self._refuse("expected a group in braces")
        return self._operand()

    def _operand(self) -> sp.Expr:
        token = self._take(*_OPERANDS - {"gap"}) or self._refuse("expected a number or a symbol")
        match token.kind:
            case "number":
                return exact_number(token.text)
            case "name":
                return self._named(token)
            case "function":
                return self._function(token)
            case "frac":
                return self._fraction()
            case "root":
                degree = self._bracketed("[") if self._take("[") else sp.Integer(2)
                inverse = 1 / degree if degree.is_Rational else _power(degree, -1)
                return _power(self._argument(), inverse)
            case "sum" | "integral":
                return self._latex_sum(token) if self.source.latex else self._plain_sum(token)
            case "|":
                return sp.Abs(self._bracketed("|"), evaluate=False)
        return self._bracketed(token.kind)

    def _fraction(self) -> sp.Expr:
        ahead = [token.text for token in self.tokens[self.at : self.at + 7]]
        if ahead[:2] == ["{", "d"] and any(ahead[i : i + 3] == ["}", "{", "d"] for i in range(5)):
            self._refuse("derivatives are not read; for a symbol d, put it later in the product")
        return _product(self._argument(), _power(self._argument(), -1))

    def _bracketed(self, opening: str) -> sp.Expr:
        self.brackets.append(opening)
        inside = self._expression()
        self._expect(_CLOSING[self.brackets.pop()])
        return inside

    def _meaning(self, token: Token) -> sp.Expr:
        meaning = self.names.meaning(token.text)
        return self._refuse(self.names.advice(token.text), token) if meaning is None else meaning

    def _named(self, token: Token) -> sp.Expr:
        opening, inner, closing = (self.tokens + self.tokens[-1:])[self.at : self.at + 3]
        bracket_follows = opening.kind in ("(", "[")
        holds_one_word = bracket_follows and closing.kind == _CLOSING[opening.kind]
        meaning = self._meaning(token)
        if isinstance(meaning, sp.IndexedBase):
            if holds_one_word and inner.kind == "name" and self.names.meaning(inner.text) is None:
                self.at += 3
                return meaning[index_named(inner.text)]
            meaning = meaning[BARE_INDEX]
        is_known = self.names.is_closed or meaning.is_number
        if holds_one_word or (bracket_follows and not is_known):
            times = "\\cdot" if self.source.latex else "*"
            self._refuse(f"{token.text} is not a known function; for a product, add {times}", token)
        return meaning

    def _function(self, token: Token) -> sp.Expr:
        function = FUNCTIONS[token.text]
        if self.source.latex:
            exponent = self._exponent(sign) if (sign := self._take("^")) else sp.S.One
            if not (exponent.is_Integer and exponent > 0):
                self._refuse("this could be an inverse or a power: use brackets, or \\arcsin", sign)
            arguments = [self._latex_argument()]
        else:
            self._expect("(")
            self.brackets.append("(")
            arguments, exponent = [self._expression()], sp.S.One
            while self._take(","):
                arguments.append(self._expression())
            self._expect(_CLOSING[self.brackets.pop()])
        if len(arguments) != (wanted := 2 if function is sp.atan2 else 1):
            self._refuse(f"{token.text} takes {wanted} argument(s), not {len(arguments)}", token)
        value = function(*arguments, evaluate=False)
        return value if exponent == 1 else _power(value, exponent)

    def _latex_argument(self) -> sp.Expr:
        self._take("gap")
        if opening := self._take("(", "[", "{", "\\{"):
            argument = self._bracketed(opening.kind)
            if self._next.kind == "^":
                self._refuse("this could raise the function or its argument: add brackets")
            return argument
        argument = self._signed()
        if self._next.kind == "/" or (self._operand_follows() and self._next.kind != "function"):
            self._refuse("it is unclear where the function's argument ends: add brackets")
        return argument

    def _plain_sum(self, token: Token) -> sp.Expr:
        self._expect("(")
        self.brackets.append("(")
        body, indices = self._expression(), []
        while self._take(","):
            indices.append(self._expect("name").text)
        self._expect(_CLOSING[self.brackets.pop()])
        return summed(body, indices or [""], self.names, average=token.text == "mean")

    def _latex_sum(self, token: Token) -> sp.Expr:
        """A sum takes the product that follows it; an integral, all up to a final dx if any."""
        if token.kind == "sum":
            return summed(self._term(), [token.text], self.names)
        count = 1
        while self._take("integral"):
            count += 1
        indices = self._differentials()
        body = self._expression() if not indices and self._differential_ahead() else self._term()
        indices = indices or self._differentials() or [""]
        if len(indices) != count:
            self._refuse("each integral sign needs its own differential", token)
        return summed(body, indices, self.names)

    def _differentials(self) -> list[str]:
        return [token.text for token in iter(lambda: self._take("differential"), None)]

    def _differential_ahead(self) -> bool:
        ahead = _outermost(self.tokens[self.at :])
        return next((x for x in ahead if x in ("integral", "differential")), "") == "differential"
