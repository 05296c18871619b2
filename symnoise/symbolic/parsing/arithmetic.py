"""Sums, products, signs and powers, by recursive descent. Subclasses read the operands."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import NoReturn

import sympy as sp

from symnoise.symbolic.parsing.limits import MOST_NESTING, exact_number
from symnoise.symbolic.parsing.names import BARE_INDEX, Names
from symnoise.symbolic.parsing.spelling import VECTOR_MARKS
from symnoise.symbolic.parsing.tokens import CLOSING, Source, Token, outermost
from symnoise.symbolic.parsing.vocabulary import negative, power, product

OPERATORS = {"sum", "product", "integral", "limit", "derivative"}
BARS = ("|", "\\|")
OPERANDS = {"number", "name", "constant", "infinity", "function", "frac", "binomial", "root"}
OPERANDS |= {"radical", "differential", "derivative of", "partial", *OPERATORS, *BARS, *CLOSING}


class Arithmetic(ABC):
    def __init__(self, source: Source, tokens: Iterable[Token], names: Names) -> None:
        self.source, self.names = source, names
        self.tokens = [*tokens, *4 * [Token("end", "", len(source.text))]]
        self.at = 0
        self.depth = 0
        self.brackets: list[str] = []
        # The variables of the operators in the present term that nothing closes, as dx would.
        self.open_ended: set[str] = set()

    @abstractmethod
    def _operand(self) -> sp.Expr: ...

    @abstractmethod
    def _check_bracket_after_power(self, name: Token) -> None: ...

    @property
    def _next(self) -> Token:
        return self.tokens[self.at]

    def _kinds(self, count: int) -> list[str]:
        return [token.kind for token in self.tokens[self.at : self.at + count]]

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
        closes_bars = self._next.kind in BARS and self.brackets[-1:] == [self._next.kind]
        return self._next.kind in OPERANDS and not closes_bars

    def _expression(self) -> sp.Expr:
        outer, self.open_ended = self.open_ended, set()
        terms = [self._term()]
        while sign := self._take("+", "-"):
            earlier, term = set(self.open_ended), self._term()
            if earlier and (escaped := earlier & {symbol.name for symbol in term.free_symbols}):
                self._refuse(
                    f"it is unclear whether the operator on {min(escaped)} takes this term: "
                    "add brackets",
                    sign,
                )
            terms.append(term if sign.kind == "+" else negative(term))
        self.open_ended = outer
        return sp.Add(*terms, evaluate=False)

    def _term(self) -> sp.Expr:
        first = self._next
        factors, divided = [self._signed()], False
        while (sign := self._take("*", "/")) or self._operand_follows():
            if sign is None and divided and self._continues_divisor(factors):
                factors.append(power(self._signed(), -1))
                continue
            if sign is None:
                self._check_juxtaposition(divided and not self.names.is_manuscript)
            divided = sign is not None and sign.kind == "/"
            if divided and self._next.kind in OPERATORS:
                self._refuse("put a sum that divides in brackets, or use \\frac")
            factors.append(power(self._signed(), -1) if divided else self._signed())
        if not self.names.is_closed and len(factors) > 1 and sum(map(_is_vector, factors)) > 1:
            self._refuse("a product of vectors or matrices is not read: use components", first)
        return product(*factors)

    def _continues_divisor(self, factors: list[sp.Expr]) -> bool:
        """In print, a/bc is mostly a/(bc), but 1/2 x and a/b sin x are mostly products."""
        after = self._next
        if not self.names.is_manuscript or after.kind in ("differential", "number", *OPERATORS):
            return False
        is_close = after.kind in ("name", "root", "(") and not after.space_before
        is_half = self.depth == 0 and all(each.is_number for each in factors) and after.text != "pi"
        return self.names.decide(f"divisor {after.position}", is_close and not is_half)

    def _check_juxtaposition(self, divided: bool) -> None:
        before, after = self.tokens[self.at - 1], self._next
        if after.kind == "differential":
            return
        if divided:
            self._refuse("a/b c could mean a/(b c) or (a/b) c: add brackets")
        if after.space_before == "wide":
            self._refuse("this could be a factor or another formula: add \\times, or leave it out")
        is_factor = before.kind == "differential" or (
            self.names.is_manuscript and before.kind != "number"
        )
        if after.kind == "number" and not is_factor:
            self._refuse("a number cannot follow without an operator: add one, or braces")
        may_adjoin = self.source.latex or self.source.mathematica or self.names.is_closed
        is_letter = not (before.is_word or after.is_word)
        is_letter |= before.text in ("pi", "hbar") and not before.is_word
        if before.kind == "name" and not (may_adjoin or is_letter or after.kind in CLOSING):
            self._refuse("an operator is missing")
        ahead, mixed = self._kinds(7), ["frac", *2 * ["{", "number", "}"]]
        is_whole = before.kind == "number" and self.tokens[self.at - 2].kind != "^"
        if is_whole and (ahead == mixed or ahead[:2] == ["frac", "number"]):
            self._refuse("this could be a mixed number or a product: add + or \\cdot")

    def _signed(self) -> sp.Expr:
        self._descend()
        if sign := self._take("+", "-"):
            value = self._signed() if sign.kind == "+" else negative(self._signed())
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
        base = self._with_postfix(self._operand())
        last = self.tokens[self.at - 1]
        sign = self._take("^")
        if sign and self._take_star():
            base = sp.conjugate(base, evaluate=False)
            if (
                not (sign := self._take("^"))
                and last.kind == "name"
                and not self.names.is_manuscript
            ):
                self._check_bracket_after_power(last)
        if (
            sign
            and _is_vector(base)
            and not self._next.text.isdigit()
            and self._kinds(3)[1:] != ["number", "}"]
        ):
            self._refuse("the powers and transposes of matrices are not read")
        exponent = self._exponent(sign) if sign else None
        is_letter_e = first.kind == "name" and first.text == "e" and base is sp.E
        is_upright = first.is_word and self.source.latex
        if is_letter_e and not is_upright and (exponent is None or exponent.is_Rational):
            if not self.names.is_manuscript:
                self._refuse("e could be a charge or 2.718...: use another name, or exp", first)
            if self.names.decide("e", exponent in (None, 2, 4)):
                base = sp.Symbol("e")
        if exponent is None:
            return base
        if last.kind == "name" and not base.is_number and not self.names.is_manuscript:
            self._check_bracket_after_power(last)
        return power(base, exponent)

    def _with_postfix(self, value: sp.Expr) -> sp.Expr:
        if self._take("degree"):
            return product(value, sp.pi, sp.Rational(1, 180))
        if self._take("!"):
            return (sp.factorial2 if self._take("!") else sp.factorial)(value, evaluate=False)
        return value

    def _take_star(self) -> bool:
        for star in (["*"], ["{", "*", "}"]):
            if self._kinds(len(star)) == star:
                self.at += len(star)
                return self.source.latex or self._refuse("write conj(z) for a conjugate")
        return False

    def _exponent(self, sign: Token) -> sp.Expr:
        if self.source.latex:
            if self._next.kind == "number" and len(self._next.text) > 1:
                self._refuse("LaTeX raises only the first digit: add braces")
            ahead = self._kinds(5)
            if ahead[:2] == ["{", "("] and ahead[3:] == [")", "}"]:
                self._refuse("this could be a label or a power: drop the brackets")
            return self._argument()
        if self._next.position == sign.position:  # Unicode superscripts end by themselves
            return self._operand()
        start = self.at
        exponent = self._signed()
        inside = self.tokens[start : self.at]
        if sign.text != "**" and any(inside[place].kind == "^" for place in outermost(inside)):
            self._refuse("languages differ on a^b^c: add brackets", sign)
        if self._operand_follows() and inside[-1].kind == "name" and not self.source.mathematica:
            self._refuse("it is unclear where the exponent ends: add brackets")
        return exponent

    def _argument(self) -> sp.Expr:
        """What a LaTeX command takes: a group in braces, or else one digit or symbol."""
        token = self._next
        if token.kind == "number" and token.text.isdigit():
            if len(token.text) > 1:
                self.tokens[self.at] = dataclasses.replace(token, text=token.text[1:])
            else:
                self.at += 1
            return exact_number(token.text[0])
        if token.kind == "name" and "_" not in token.text and token.text != "e":
            self.at += 1
            meaning = self._meaning(token)
            return meaning[BARE_INDEX] if isinstance(meaning, sp.IndexedBase) else meaning
        if token.kind in ("frac", "root") and self.tokens[self.at - 1].kind == "^":
            self._descend()
            value = self._operand()
            self.depth -= 1
            return value
        if not self._take("{"):
            self._refuse("expected a group in braces")
        return self._bracketed("{")

    def _bracketed(self, opening: str) -> sp.Expr:
        self.brackets.append(opening)
        inside = self._expression()
        if opening == "{" and (infix := self._take("over", "choose")):
            below = self._expression()
            if infix.kind == "over":
                inside = product(inside, power(below, -1))
            else:
                inside = sp.binomial(inside, below, evaluate=False)
        self._expect(CLOSING.get(self.brackets.pop(), opening))
        return inside

    def _listed(self, opening: str) -> list[sp.Expr]:
        """The expressions in a bracket that has just been opened."""
        self.brackets.append(opening)
        items = [self._expression()]
        while self._take(",") or (self.names.is_manuscript and self._take(";")):
            items.append(self._expression())
        self._expect(CLOSING[self.brackets.pop()])
        return items

    def _meaning(self, token: Token) -> sp.Expr:
        meaning = self.names.meaning(token.text)
        return self._refuse(self.names.advice(token.text), token) if meaning is None else meaning


def _is_vector(value: sp.Basic) -> bool:
    if isinstance(value, sp.Symbol):
        return not VECTOR_MARKS.isdisjoint(value.name.split("_")[1:])
    if isinstance(value, sp.Pow):
        return value.exp != 2 and _is_vector(value.base)
    return isinstance(value, sp.Add | sp.Mul | sp.conjugate) and any(map(_is_vector, value.args))
