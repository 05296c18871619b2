"""A value by cases: LaTeX's cases, SymPy's Piecewise, NumPy's where and Mathematica's If."""

import sympy as sp

from symnoise.symbolic.parsing.calculus import Calculus
from symnoise.symbolic.parsing.limits import canonical
from symnoise.symbolic.parsing.tokens import CLOSING, Token

_COMPARISONS = {"<": sp.Lt, ">": sp.Gt, "<=": sp.Le, ">=": sp.Ge, "=": sp.Eq, "!=": sp.Ne}
_MOST_COMPARISONS = 12


class Cases(Calculus):
    def _latex_cases(self) -> sp.Expr:
        self.brackets.append("cases")
        rows = []
        while not self._take("\\end{cases}"):
            value = canonical(self._expression())
            self._take(",", ";")
            self._expect("&")
            self._take(",")
            self._take("if")
            rows.append((value, sp.true if self._take("otherwise") else self._condition()))
            self._take(",", ";", ".")
            if self._next.kind != "\\end{cases}" and not self._take("row"):
                self._refuse("expected \\\\ or the end of the cases")
        self.brackets.pop()
        return self._piecewise(rows)

    def _cases_call(self, token: Token) -> sp.Expr:
        opening = self._take("(", "[") or self._refuse("expected (")
        self.brackets.append(opening.kind)
        rows = []
        if token.kind == "choice":
            for condition in (self._condition(), sp.true):
                self._expect(",")
                rows.append((canonical(self._expression()), condition))
        while token.kind == "cases" and (not rows or self._take(",")):
            self._expect("(")
            value = canonical(self._expression())
            self._expect(",")
            rows.append((value, self._condition()))
            self._expect(")")
        self._expect(CLOSING[self.brackets.pop()])
        return self._piecewise(rows)

    def _piecewise(self, rows: list[tuple[sp.Expr, sp.Basic]]) -> sp.Expr:
        if sum(token.kind in _COMPARISONS for token in self.tokens) > 4 * _MOST_COMPARISONS:
            self._refuse("the formula has too many conditions")
        value = sp.Piecewise(*rows) if rows else sp.nan
        return self._refuse("none of the cases holds") if value is sp.nan else value

    def _condition(self) -> sp.Basic:
        self._descend()
        alternatives = [[self._comparison()]]
        while word := self._joining_word():
            if word == "or":
                alternatives.append([])
            alternatives[-1].append(self._comparison())
            if sum(map(len, alternatives)) > _MOST_COMPARISONS:
                self._refuse(f"a condition may have {_MOST_COMPARISONS} comparisons")
        self.depth -= 1
        return sp.Or(*(sp.And(*parts) for parts in alternatives))

    def _joining_word(self) -> str:
        token = self._next
        word = token.text if token.kind == "name" and token.is_word else token.kind
        word = "or" if word == "|" and not self.source.latex else word
        if word not in ("and", "or"):
            return ""
        self.at += 1
        return word

    def _comparison(self) -> sp.Basic:
        token = self._next
        if token.kind == "name" and token.text == "True":
            self.at += 1
            return sp.true
        if token.text in ("Eq", "Ne") and self._kinds(2) == ["name", "("]:
            self.at += 2
            sides = [canonical(side) for side in self._listed("(")]
            if len(sides) != 2:
                self._refuse(f"{token.text} takes 2 arguments", token)
            return getattr(sp, token.text)(*sides)
        if token.kind == "(" and any(each.kind in _COMPARISONS for each in self._inside(self.at)):
            self.at += 1
            inside = self._condition()
            self._expect(")")
            return inside
        left, chain = self._end_point(), []
        while sign := self._take(*_COMPARISONS):
            right = self._end_point()
            chain.append(_COMPARISONS[sign.kind](left, right))
            left = right
        return sp.And(*chain) if chain else self._refuse("expected a comparison, such as x > 0")
