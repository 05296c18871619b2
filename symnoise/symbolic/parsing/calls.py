"""Names, and the brackets after them: a symbol, a known function, a product, or a refusal."""

import re
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import sympy as sp

from symnoise.symbolic.parsing.arithmetic import OPERATORS, Arithmetic
from symnoise.symbolic.parsing.limits import apply_declared, canonical, without_operations
from symnoise.symbolic.parsing.names import BARE_INDEX, index_named
from symnoise.symbolic.parsing.spelling import GREEK
from symnoise.symbolic.parsing.tokens import CLOSING, Token, closing_place, outermost
from symnoise.symbolic.parsing.vocabulary import (
    ELEMENTARY,
    FUNCTIONS,
    MATHEMATICA,
    PREFIXED,
    TRIGONOMETRIC,
    KnownFunction,
    logarithm,
    power,
    product,
)

_BRACKETS = ("(", "[", "\\{")
_BESSEL = re.compile(r"([JYIK])_(minus)?([0-9]{1,4}|[klmn]|nu|mu|alpha|ell)")
_KRONECKER = re.compile(r"delta_([a-z]+|[0-9]{1,9})_([a-z]+|[0-9]{1,9})")
# Letters that name functions so often that a bracket after them is never taken for a factor.
FUNCTION_LETTERS = re.compile(r"[fFJYIKHjyh](_.*)?|[LPTUWE]_(?!0$)([0-9]+|[klmn]|ell)|(Gamma|zeta)")
_SPECIAL_LETTERS = ("Gamma", "gamma", "zeta", "delta", "theta", "Theta")
WAVES = {*TRIGONOMETRIC, "sinc"}
_TIMES = ("t", "tau", "t_prime")
_WAVENUMBERS = re.compile(r"[kmnq](_.*)?|pi")


class Calls(Arithmetic):
    @cached_property
    def _bare_names(self) -> set[str]:
        """The names that stand somewhere with no bracket after them, and so are symbols."""
        places = range(len(self.tokens) - 4)
        named = [place for place in places if self.tokens[place].kind == "name"]
        return {self.tokens[place].text for place in named if not self._is_called(place + 1)}

    def _is_called(self, place: int) -> bool:
        """Whether a bracket opens at `place`, or after a power there."""
        tokens = self.tokens
        if tokens[place].kind == "^":
            is_group = tokens[place + 1].kind in CLOSING
            place = closing_place(tokens, place + 1) + 1 if is_group else place + 2
        kinds = [token.kind for token in tokens[place : place + 2]]
        return kinds == ["{", "("] or kinds[:1] in (["("], ["["], ["\\{"])

    def _named(self, token: Token) -> sp.Expr:
        token = self._with_increment(token)
        if self.names.is_manuscript:
            return self._named_in_manuscript(token)
        name, is_declared = token.text, self.names.is_declared(token.text)
        if (function := self._declared_function(token)) is not None:
            return self._call(token, KnownFunction(function, 1, 20))
        if not is_declared:
            if (known := self._known_function(token)) is not None:
                return self._call(token, known)
            if (kronecker := self._kronecker_delta(token)) is not None:
                return kronecker
            self._check_overline(token)
        if self._is_called(self.at) and self.names.meaning(name) is None and self._next.kind != "^":
            self._refuse(f"no known function has this name, and {self.names.advice(name)}", token)
        meaning = self._meaning(token)
        if isinstance(meaning, sp.IndexedBase):
            meaning = self._element(meaning)
        if self._next.kind != "^" and self._is_called(self.at) and not self._is_factor(token):
            self._refuse_call(token)
        return meaning

    @abstractmethod
    def _named_in_manuscript(self, token: Token) -> sp.Expr: ...

    def _element(self, array: sp.IndexedBase) -> sp.Expr:
        if self._kinds(3) not in (["(", "name", ")"], ["[", "name", "]"]):
            return array[BARE_INDEX]
        name = self.tokens[self.at + 1].text.removesuffix("_vec").removesuffix("_bold")
        if name not in self.names.bound and self.names.meaning(name) is not None:
            return array[BARE_INDEX]
        self.at += 3
        return array[self.names.bound.get(name, index_named(name))]

    def _refuse_call(self, token: Token) -> None:
        advice = f"for a product, add {self.source.times}"
        if token.text in ("Gamma", "gamma"):
            spelling = "\\operatorname{Gamma}(x)" if self.source.latex else "tgamma(x)"
            advice += f"; for the gamma function, write {spelling}"
        elif bessel := _BESSEL.fullmatch(token.text):
            word = f"bessel{bessel[1].lower()}"
            word = f"\\operatorname{{{word}}}" if self.source.latex else word
            advice += f"; for Bessel's function, write {word}(n, x)"
        self._refuse(f"{token.text} is not a known function; {advice}", token)

    def _with_increment(self, token: Token) -> Token:
        r"""\Delta\omega is one symbol, unless Delta is one too."""
        after = self._next
        if token.text not in ("Delta", "delta") or after.kind != "name":
            return token
        if not self.source.latex and after.position != token.position:
            return token
        joined = f"{token.text}_{after.text}"
        is_known = self.names.is_declared(joined) or joined in self.names.functions
        if not is_known:
            if after.space_before or after.text in ("e", "pi"):
                return token
            if self.names.is_manuscript:
                if self.names.decide(token.text, self._could_be_product(token, after)):
                    return token
            elif self.names.is_declared(token.text):
                return token
            elif not self.names.is_closed and self._could_be_product(token, after):
                self._refuse(
                    f"this could be one symbol or a product: write {token.text}_{after.text} with "
                    f"a subscript, or add {self.source.times}",
                    token,
                )
        self.at += 1
        merged = replace(token, text=joined, indices=after.indices | {after.text})
        self.tokens[self.at - 1] = merged
        return merged

    def _could_be_product(self, delta: Token, after: Token) -> bool:
        pairs = list(zip(self.tokens, self.tokens[1:], strict=False))
        if any(a.text == delta.text and (b.kind != "name" or b.space_before) for a, b in pairs):
            return True
        has_phase = any(token.text in ("e", "exp", *WAVES) for token in self.tokens)
        if has_phase and after.text in _TIMES:
            return True  # a detuning times a time
        # A space is no evidence either way. A second increment that would cancel the first is.
        joined = (b for a, b in pairs if a.text == delta.text)
        if any(not self.source.text[each.position - 1].isspace() for each in joined):
            return False
        words = " ".join(token.text for token in self.tokens)
        is_ratio = re.search(rf"{delta.text} \w+ (}} {{|/) {delta.text} \w+", words)
        return not (is_ratio or self.names.keeps_variants)

    def _check_overline(self, token: Token) -> None:
        base, *marks = token.text.split("_")
        if token.is_word or not {"overline", "bar"} & set(marks):
            return
        unmarked = "_".join([base, *(mark for mark in marks if mark not in ("overline", "bar"))])
        value = self.names.meaning(unmarked)
        if "overline" in marks or (value is not None and value.is_complex and not value.is_real):
            self._refuse(
                "this could be a conjugate or a mean: write z^* for the one, and "
                "\\langle z \\rangle or, if it is real, \\bar z for the other",
                token,
            )

    def _kronecker_delta(self, token: Token) -> sp.Expr | None:
        match = _KRONECKER.fullmatch(token.text)
        if not (match and self.source.latex) or (match[1] + match[2]).isdigit():
            return None
        if not all(part.isdigit() or part in token.indices for part in match.groups()):
            return None
        self.tokens[self.at - 1] = replace(token, indices=frozenset())
        return sp.KroneckerDelta(
            *(self._index(part, token) for part in match.groups()), evaluate=False
        )

    def _index(self, text: str, token: Token) -> sp.Expr:
        return sp.Integer(text) if text.isdigit() else self._meaning(replace(token, text=text))

    def _declared_function(self, token: Token) -> Callable[..., sp.Expr] | None:
        name, order = token.text, 0
        while name not in self.names.functions and name.endswith("_prime"):
            name, order = name.removesuffix("_prime"), order + 1
        function = self.names.functions.get(name)
        is_symbol = self.names.is_declared(token.text)
        if function is None or not self._is_called(self.at):
            return None
        if is_symbol and (order or self._next.space_before or self._next.kind == "^"):
            return None
        if self._next.kind in ("[", "\\{") and is_symbol:
            return None
        return lambda *arguments: apply_declared(name, function, arguments, order)

    def _known_function(self, token: Token) -> KnownFunction | None:
        name, opening = token.text, self._next.kind
        is_spelled = token.is_word and not self.source.latex
        if is_spelled and opening == "[" and name in MATHEMATICA:
            return MATHEMATICA[name]
        if is_spelled and name in ELEMENTARY:
            return FUNCTIONS[name]
        if not self._is_called(self.at) or name in self._bare_names or opening in ("[", "\\{"):
            return None
        if is_spelled and name in FUNCTIONS and (opening == "(" or name not in GREEK):
            return FUNCTIONS[name]
        if name == "Gamma" and opening in ("(", "{"):
            inside = self._inside(self.at)
            is_numeric = all(each.kind != "name" for each in inside)
            return FUNCTIONS["gamma"] if is_numeric or self.names.is_closed else None
        match = _BESSEL.fullmatch(name)
        return self._bessel_function(match, token) if match else None

    def _bessel_function(self, match: re.Match[str], token: Token) -> KnownFunction | None:
        """J_0(1 + x) is more likely a product, and I_0(t) an intensity."""
        start = self.at
        while self.tokens[start].kind != "(" and self.tokens[start].kind != "end":
            start += 1
        inside, after = self._inside(start), self.tokens[closing_place(self.tokens, start) :][:3]
        if _is_sum_with_number(inside) or [each.text for each in inside] == ["t"]:
            return None
        is_simple = all(each.kind in ("name", "number", "*") for each in inside)
        is_raised = any(each.kind == "^" for each in after)
        if match[1] in "IK" and (
            is_raised or not is_simple or (inside[:1] and inside[0].text == "omega")
        ):
            return None
        order = self._index(match[3], token) * (-1 if match[2] else 1)
        self.tokens[self.at - 1] = replace(token, indices=frozenset())
        function = FUNCTIONS[f"bessel{match[1].lower()}"]
        return KnownFunction(lambda argument: function.build(order, argument))

    def _inside(self, opening: int) -> list[Token]:
        return self.tokens[opening + 1 : closing_place(self.tokens, opening)]

    def _is_factor(self, token: Token) -> bool:
        """Whether the bracket that follows a symbol multiplies it."""
        opening, inside = self._next, self._inside(self.at)
        is_known = self.names.is_declared(token.text) or token.text in ("pi", "i", "hbar")
        if opening.space_before or (self.source.mathematica and opening.kind == "("):
            return True
        if opening.kind == "{" or len(inside) == 1:
            return False
        if is_known or token.text.endswith((">", "_mean")):
            return not self._could_be_call(token, inside)
        base, _, label = token.text.partition("_")
        if self.source.mathematica or not (len(base) == 1 or base.lower() in GREEK):
            return False
        if has_terms(inside) and any(each.text == token.text for each in inside):
            return True
        is_function_like = FUNCTION_LETTERS.fullmatch(token.text) or label.startswith("cal")
        if self.source.latex and opening.kind == "[" and has_terms(inside) and len(inside) > 3:
            return not is_function_like
        is_bare = token.text in self._bare_names
        is_labelled = bool(label) and not is_function_like
        return (is_bare or is_labelled) and _is_sum_with_number(inside)

    def _could_be_call(self, token: Token, inside: list[Token]) -> bool:
        """A symbol's letter may name a function too: in a manuscript, any letter may."""
        is_special = token.text in _SPECIAL_LETTERS
        if self._next.kind != "(" or token.text in ("pi", "i", "hbar"):
            return False
        if has_terms(inside):
            is_shift = token.text in ("delta", "theta", "Theta") and not _is_sum_with_number(inside)
            return is_shift and not self.names.is_closed
        end = closing_place(self.tokens, self.at)
        is_raised = any(each.kind == "^" for each in self.tokens[end : end + 2])
        return (is_special or not self.names.is_closed) and not is_raised

    def _check_bracket_after_power(self, name: Token) -> None:
        """In f^2(x), f is a function; in x^2(a + b), x is not."""
        if not self._is_called(self.at) or self._next.kind == "^" or self._is_factor(name):
            return
        inside, end = self._inside(self.at), closing_place(self.tokens, self.at)
        base = name.text.partition("_")[0]
        is_letter = len(base) == 1 or base.lower() in GREEK or base == "ell"
        is_doubtful = re.fullmatch(r"[fF](_.*)?|[JYIKHLP]_.*|Gamma", name.text) or not is_letter
        is_raised = any(each.kind == "^" for each in self.tokens[end : end + 2])
        is_product = has_terms(inside) or is_raised or any(each.kind == "frac" for each in inside)
        is_product = name.text in self._bare_names or (is_product and not is_doubtful)
        if len(inside) == 1 or self._next.kind == "{" or not is_product:
            self._refuse_call(name)

    def _function(self, token: Token) -> sp.Expr:
        """A function that is set as one, or that a library's prefix marks."""
        name = token.text
        if (declared := self._declared_function(token)) is not None:
            return self._call(token, KnownFunction(declared, 1, 20))
        if name in ("log", "log2", "log10") and self._take("_"):
            base = self._argument()
            return self._call(token, KnownFunction(lambda argument: logarithm(argument, base)))
        if self._next.kind == "_":
            self._refuse(f"{name} takes no subscript")
        function = PREFIXED.get(name[1:]) if name.startswith(".") else FUNCTIONS.get(name)
        if name == "Gamma":
            function = FUNCTIONS["gamma"]
        if function is None and self.names.is_manuscript:
            function = KnownFunction(sp.Function(name), 1, 20)
        return self._call(token, function or self._refuse(f"{name} is not a known function", token))

    def _call(self, token: Token, function: KnownFunction) -> sp.Expr:
        if token.text == "sinc" and any(each.text in (".*", "./", ".^") for each in self.tokens):
            self._refuse(
                "MATLAB's sinc(x) has a factor of pi: write np.sinc(x), or sin(x)/x", token
            )
        exponent: sp.Expr = sp.S.One
        if sign := self._take("^"):
            if self._take_star():
                return sp.conjugate(self._call(token, function), evaluate=False)
            if self.source.latex:
                exponent = self._exponent(sign)
            else:
                exponent = self._operand() if self._next.kind == "number" else -exponent
            if exponent == -1 and self.names.is_manuscript and token.text in TRIGONOMETRIC:
                if self.names.decide(f"inverse {token.text}", True):
                    function, exponent = FUNCTIONS[f"a{token.text}"], sp.S.One
            elif not (exponent.is_Integer and exponent > 0):
                self._refuse("this could be an inverse or a power: use brackets, or \\arcsin", sign)
        arguments = self._arguments(token)
        if not function.fewest <= len(arguments) <= function.most:
            wanted = " to ".join(dict.fromkeys(map(str, (function.fewest, function.most))))
            self._refuse(f"{token.text} takes {wanted} argument(s), not {len(arguments)}", token)
        if function in (FUNCTIONS["Min"], FUNCTIONS["Max"]):
            arguments = [without_operations(canonical(argument)) for argument in arguments]
        value = function.build(*arguments)
        return value if exponent == 1 else power(value, exponent)

    def _arguments(self, token: Token) -> list[sp.Expr]:
        if not self.source.latex:
            opening = self._take("[") if token.text in MATHEMATICA else None
            opening = opening or self._take("(")
            if opening is None:
                self._refuse(f"expected ( and the argument of {token.text}")
            return self._listed(opening.kind)
        tokens = self.tokens
        if self._kinds(2) == ["{", "("]:
            end = closing_place(tokens, self.at)
            if end == closing_place(tokens, self.at + 1) + 1 and tokens[end].kind == "}":
                self.at += 2
                arguments = self._listed("(")
                self._expect("}")
                return self._check_no_power(token, arguments)
        if opening := self._take(*_BRACKETS):
            return self._check_no_power(token, self._listed(opening.kind))
        if self._take("{"):
            return self._check_no_power(token, [self._bracketed("{")])
        return [self._bare_argument(token)]

    def _check_no_power(self, token: Token, arguments: list[sp.Expr]) -> list[sp.Expr]:
        """An operator such as sin needs no brackets, so these may belong to a power."""
        if token.kind == "function" and self._next.kind in ("^", "!"):
            if self.names.is_manuscript and len(arguments) == 1:
                is_factorial = self._next.kind == "!"
                if not self.names.decide(f"power {token.position}", is_factorial):
                    return arguments
                if sign := self._take("^"):
                    return [power(arguments[0], self._exponent(sign))]
                return [self._with_postfix(arguments[0])]
            self._refuse("this could raise the function or its argument: add brackets")
        return arguments

    @abstractmethod
    def _argument_in_manuscript(self, function: Token) -> sp.Expr: ...

    def _bare_argument(self, function: Token) -> sp.Expr:
        r"""One factor, or a phase such as the 2x of \sin 2x and the \omega t of \cos\omega t."""
        if self.names.is_manuscript:
            return self._argument_in_manuscript(function)
        start, factors = self.at, [self._signed()]
        while function.text in WAVES and self._next.kind == "name" and not self._next.space_before:
            if self._next.text == "e":
                break
            factors.append(self._signed())
        run = [self.tokens[start + place] for place in outermost(self.tokens[start : self.at])]
        symbols = [token.text for token in run if token.kind == "name"]
        is_simple = all(token.kind in ("name", "number") for token in run)
        is_phase = is_simple and (
            len(symbols) == 1
            or (len(symbols) == 2 and bool(_WAVENUMBERS.fullmatch(symbols[0])))
            or (len(symbols) > 1 and symbols[-1] in _TIMES)
        )
        ends = self._next.kind in ("function", "differential", *OPERATORS)
        ends |= (
            is_phase
            and len(factors) > 1
            and self._kinds(2) == ["name", "^"]
            and self._next.text == "e"
        )
        goes_on = self._next.kind == "/" or (self._operand_follows() and not ends)
        if goes_on or (len(factors) > 1 and not is_phase):
            self._refuse("it is unclear where the function's argument ends: add brackets", function)
        return product(*factors)


def has_terms(tokens: list[Token]) -> bool:
    return any(place and tokens[place].kind in ("+", "-") for place in outermost(tokens))


def _is_sum_with_number(tokens: list[Token]) -> bool:
    """As in (1 + x) and (x^2 + 1), but not (t - 1), which may be a shifted argument."""
    kinds = [token.kind for token in tokens]
    starts = kinds[:2] in (["number", "+"], ["number", "-"])
    return starts or (len(kinds) > 3 and kinds[-2:] in (["+", "number"], ["-", "number"]))
