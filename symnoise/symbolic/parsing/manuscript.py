"""What only a manuscript needs: unknown functions, and a choice where print has two readings."""

from dataclasses import replace

import sympy as sp

from symnoise.symbolic.parsing.calls import FUNCTION_LETTERS, WAVES, has_terms
from symnoise.symbolic.parsing.cases import Cases
from symnoise.symbolic.parsing.tokens import Token, closing_place, outermost
from symnoise.symbolic.parsing.vocabulary import FUNCTIONS, KnownFunction, power, product

INDEX_MARK = "#"  # stands for a bound index in a name: a_k under a sum is the function a_#(k)


class Manuscript(Cases):
    def _named_in_manuscript(self, token: Token) -> sp.Expr:
        name = token.text
        if name in self.names.bound:
            return self._meaning(token)
        if (kronecker := self._kronecker_delta(token)) is not None:
            return kronecker
        is_call = self._is_called(self.at) and self._reads_as_call(token)
        if is_call and name not in self.names.functions:
            known = FUNCTIONS["gamma"] if name == "Gamma" else self._known_function(token)
            if known is not None and self.names.decide(f"special {name}", True):
                return self._call(token, known)
        name, indices = self._without_bound_indices(token)
        if not is_call:
            return sp.Function(name)(*indices) if indices else self._meaning(token)
        function = self.names.functions.get(name) or sp.Function(name)
        return self._call(token, KnownFunction(lambda *given: function(*indices, *given), 1, 20))

    def _without_bound_indices(self, token: Token) -> tuple[str, list[sp.Symbol]]:
        name = token.text
        varying = sorted(token.indices & self.names.bound.keys(), key=name.rfind)
        for index in varying:
            name = INDEX_MARK.join(name.rsplit(index, 1))
        self.tokens[self.at - 1] = replace(token, indices=frozenset())
        return name, [self.names.bound[index] for index in varying]

    def _reads_as_call(self, token: Token) -> bool:
        """Whether the bracket after a symbol, or after its power, holds its arguments."""
        name, start = token.text, self.at
        if name in ("pi", "i", "e", "hbar") or name.endswith((">", "_mean")):
            return False
        is_raised = self._next.kind == "^"
        if is_raised:
            is_group = self.tokens[start + 1].kind == "{"
            start = closing_place(self.tokens, start + 1) + 1 if is_group else start + 2
        opening, inside = self.tokens[start], self._inside(start)
        kinds = [inside[place].kind for place in outermost(inside)]
        if "," in kinds or ";" in kinds:
            return True
        if opening.space_before or opening.kind == "{":
            return False
        if len(inside) == 1 and inside[0].kind == "name":
            return True
        is_known = name in self.names.functions or token.is_word or name.endswith("_bb")
        is_bare = name in self._bare_names or (self.names.is_declared(name) and not is_known)
        if opening.kind != "(" or is_raised or is_bare:
            usual = is_known and not is_bare and (token.is_word or not has_terms(inside))
        elif has_terms(inside) or "frac" in kinds:
            usual = is_known or bool(FUNCTION_LETTERS.fullmatch(name) and name[0] in "fG")
        else:
            after = self.tokens[min(closing_place(self.tokens, start) + 1, len(self.tokens) - 1)]
            usual = is_known or after.kind != "^"
        return self.names.decide(f"call {name}", usual)

    def _argument_in_manuscript(self, function: Token) -> sp.Expr:
        r"""\sin\omega t and \ln 2x usually take the whole run of symbols, and may take one."""
        factors = [self._signed()]
        is_wave = function.text in WAVES
        if self._run_goes_on() and self.names.decide(
            f"argument {function.position}", is_wave or factors[0].is_number
        ):
            while self._run_goes_on():
                factors.append(power(self._signed(), -1) if self._take("/") else self._signed())
        return product(*factors)

    def _run_goes_on(self) -> bool:
        after = self._next
        if after.kind == "/":
            return self.tokens[self.at + 1].kind in ("name", "number")
        is_symbol = after.kind == "name" and after.text not in ("e", "d")
        is_function = is_symbol and after.text in self.names.functions
        return is_symbol and not (
            after.space_before or (is_function and self._is_called(self.at + 1))
        )
