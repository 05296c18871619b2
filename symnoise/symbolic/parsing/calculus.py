"""Sums, products, integrals, limits and derivatives, in LaTeX and as calls."""

from dataclasses import replace

import sympy as sp

from symnoise.symbolic.parsing.arithmetic import OPERATORS
from symnoise.symbolic.parsing.calls import Calls
from symnoise.symbolic.parsing.limits import canonical, without_operations
from symnoise.symbolic.parsing.names import UNSTATED_RANGE, index_named
from symnoise.symbolic.parsing.phrases import MOST_DERIVATIVES
from symnoise.symbolic.parsing.sums import summed
from symnoise.symbolic.parsing.tokens import CLOSING, Token, closing_place, outermost
from symnoise.symbolic.parsing.vocabulary import negative, product

Range = tuple[sp.Expr, sp.Expr]
DIFFERENTIAL = sp.Dummy("d")  # holds a differential's place, to show that it is a factor
_OPERATIONS = {"sum": sp.Sum, "product": sp.Product, "integral": sp.Integral}
_MOST_CASES = 4  # SymPy multiplies them out
_INFINITIES = ("oo", "inf", "Inf", "Infinity", "infinity")


class Calculus(Calls):
    def _variable(self, name: str, kind: str) -> sp.Symbol:
        """A bound variable has none of the assumptions of a free symbol of its name."""
        if kind in ("sum", "product"):
            return sp.Symbol(name, integer=True)
        return sp.Symbol(name, real=True)

    def _end_point(self) -> sp.Expr:
        is_signed = self._next.kind in ("+", "-")
        token = self.tokens[self.at + is_signed]
        is_word = token.text in _INFINITIES and not self.names.is_declared(token.text)
        if token.kind != "infinity" and not is_word:
            return without_operations(canonical(self._expression()))
        value = -sp.oo if self._next.kind == "-" else sp.oo
        self.at += 1 + is_signed
        return value

    def _body(self, written: sp.Expr, variables: list[sp.Symbol], span: range) -> sp.Expr:
        """What an operator acts on, which may hide no dependence on the operator's variables."""
        bound = {variable.name: variable for variable in variables}
        for token in self.tokens[span.start : span.stop]:
            hidden = token.indices & bound.keys() if token.kind == "name" else ()
            if hidden and not isinstance(self.names.meaning(token.text), sp.Indexed):
                self._refuse(
                    f"{token.text} varies with {min(hidden)}, and it is not known how", token
                )
        body = canonical(written)
        same = {each: bound[each.name] for each in body.free_symbols if str(each) in bound}
        return body.xreplace(same)

    def _latex_sum(self, token: Token) -> sp.Expr:
        """A sum or a product takes the term that follows it."""
        if self._kinds(4) != ["_", "{", "name", "="]:
            return self._sum_over_sites(token)
        variable = self._variable(self.tokens[self.at + 2].text, token.kind)
        self.at += 4
        first = self._end_point()
        self._expect("}")
        last = (
            self._script("^") if self._next.kind == "^" else self._refuse("expected an upper limit")
        )
        start = self.at
        with self.names.binding(variable):
            term, after = self._split_product(token, self._term(), variable)
            body = self._body(term, [variable], range(start, self.at))
        self.open_ended.add(variable.name)
        return product(self._operation(token, body, [(variable, first, last)]), *after)

    def _split_product(
        self, token: Token, term: sp.Expr, variable: sp.Symbol
    ) -> tuple[sp.Expr, list[sp.Expr]]:
        """In a manuscript, the last factors are usually outside a product if they do not vary."""
        factors = list(term.args) if term.is_Mul else [term]
        count = max((n + 1 for n, x in enumerate(factors) if variable in x.free_symbols), default=1)
        is_doubtful = token.kind == "product" and count < len(factors) and self.names.is_manuscript
        if is_doubtful and self.names.decide(f"scope {token.position}", True):
            return product(*factors[:count]), factors[count:]
        return term, []

    def _operation(self, token: Token, body: sp.Expr, ranges: list[tuple[sp.Expr, ...]]) -> sp.Expr:
        if body.has(sp.Indexed) and any(
            index.name == variable.name
            for element in body.atoms(sp.Indexed)
            for index in element.indices
            for variable, *_ in ranges
        ):
            self._refuse("a sum over the sites runs over them all: leave out its limits", token)
        if len(body.atoms(sp.Piecewise)) > _MOST_CASES:
            self._refuse(f"this may act on at most {_MOST_CASES} values by cases", token)
        if token.kind != "integral":
            for _, first, last in ranges:
                if any(end.is_Rational and not end.is_Integer for end in (first, last)):
                    self._refuse("the limits of a sum or a product are whole numbers", token)
                if (last - first).is_Integer and last < first - 1:
                    self._refuse("a sum or a product must run upwards", token)
        return _OPERATIONS[token.kind](body, *ranges)

    def _script(self, sign: str) -> sp.Expr:
        self._expect(sign)
        self._expect("{")
        self.brackets.append("{")
        value = self._end_point()
        self._expect(CLOSING[self.brackets.pop()])
        return value

    def _sum_over_sites(self, token: Token) -> sp.Expr:
        indices = []
        if self._take("_"):
            self._expect("{")
            while self._take(",") or self._next.kind == "name":
                indices.append(self._expect("name").text)
            if not self._take("}") or self._next.kind == "^":
                self._refuse("write the limits as in _{k=1}^{N}", token)
        if token.kind == "product":
            self._refuse("a product needs its limits, as in \\prod_{k=1}^{N}", token)
        if self.names.is_manuscript and indices:
            variables, start = [self._variable(name, "sum") for name in indices], self.at
            with self.names.binding(*variables):
                body = self._body(self._term(), variables, range(start, self.at))
            return sp.Sum(body, *((variable, *UNSTATED_RANGE) for variable in variables))
        with self.names.binding(*(index_named(name) for name in indices if name in ("i", "e"))):
            body = self._term()
        return summed(body, indices[::-1] or [""], self.names)

    def _latex_integral(self, token: Token) -> sp.Expr:
        """It takes the term that holds its differential, and any terms before that."""
        ranges = [self._range(token)]
        while self._take("integral"):
            ranges.append(self._range(token))
        start = self.at
        places, end = self._differentials(len(ranges))
        differentials = [self.tokens[place] for place in places]
        has_limits = [limits is not None for limits in ranges]
        if len(places) != len(ranges) and (places or any(has_limits) or len(ranges) > 1):
            self._refuse("each integral sign needs its own differential", token)
        if not any(has_limits) and places and self.names.is_manuscript:
            return self._integral_without_limits(places, end)
        if not any(has_limits):
            names = [each.text for each in differentials]
            return summed(self._integrand(places, end), names or [""], self.names)
        if not all(has_limits) or any(each.alias for each in differentials):
            self._refuse("an integral needs one real variable and its two limits", token)
        if len(set(ranges)) > 1 and places[0] == start:
            self._refuse("it is unclear which limits are whose: put each dx after its sign", token)
        variables = [self._variable(each.text, "integral") for each in differentials]
        with self.names.binding(*variables):
            body = self._body(self._integrand(places, end), variables, range(start, self.at))
        rest = self.tokens[places[-1] + 1 : self.at]
        is_closed_off = places[0] > start and bool(rest) and rest[0].kind in ("*", "/")
        if is_closed_off and {each.text for each in rest} & {each.name for each in variables}:
            self._refuse("it is unclear where the integral ends: add brackets", rest[0])
        if rest:
            self.open_ended |= {variable.name for variable in variables}
        for variable, limits in zip(variables, filter(None, reversed(ranges)), strict=True):
            inner = self._body(body, [variable], range(0))  # the inner limits may hold it
            body = self._operation(token, inner, [(variable, *limits)])
        return body

    def _integral_without_limits(self, places: list[int], end: int | None) -> sp.Expr:
        variables = [self._variable(self.tokens[place].text, "integral") for place in places]
        vectors = {sp.Symbol(f"{x}_{mark}"): x for x in variables for mark in ("vec", "bold")}
        start = self.at
        with self.names.binding(*variables):
            body = self._body(self._integrand(places, end), variables, range(start, self.at))
        return sp.Integral(body.xreplace(vectors), *variables)

    def _range(self, token: Token) -> Range | None:
        if self._next.kind not in ("_", "^"):
            return None
        later = [each.text for each in self.tokens[self.at :] if each.kind == "differential"]
        unknown = [name for name in later if self.names.meaning(name) is None]
        with self.names.binding(*(self._variable(name, "integral") for name in unknown)):
            ends = [self._script(sign) for sign in "_^" if self._next.kind == sign]
        if len(ends) < 2:
            self._refuse("an integral needs both of its limits", token)
        return ends[0], ends[1]

    def _differentials(self, count: int) -> tuple[list[int], int | None]:
        """The places of this integral's differentials, and of the next that is an outer one's."""
        places: list[int] = []
        inner = depth = 0
        for place in range(self.at, len(self.tokens)):
            kind = self.tokens[place].kind
            depth += (kind in CLOSING) - (kind in CLOSING.values())
            if depth < 0 or (depth == 0 and kind in ("+", "-") and len(places) == count):
                break
            if kind == "integral":
                inner += 1
            elif kind == "differential" and inner:
                inner -= 1
            elif kind == "differential" and len(places) == count:
                return places, place
            elif kind == "differential":
                places.append(place)
        return places, None

    def _integrand(self, places: list[int], end: int | None) -> sp.Expr:
        """Without its differentials, each of which must be a factor of its last term."""
        first = self._next
        for place in places:
            self.tokens[place] = replace(self.tokens[place], is_word=True)
        outer = None if end is None else self.tokens[end]
        if end is not None:
            self.tokens[end] = replace(self.tokens[end], kind="outer differential")
        terms = [self._term()]
        while places and self.at <= places[0] and (sign := self._take("+", "-")):
            if self.at == places[0] or any(
                t.kind in OPERATORS for t in self.tokens[self.at : places[0]]
            ):
                self._refuse("it is unclear where the integral ends: add brackets", sign)
            terms.append(self._term() if sign.kind == "+" else negative(self._term()))
        if end is not None and outer is not None:
            self.tokens[end] = outer
        if len(terms) > 1 and places[-1] != self.at - 1:
            self._refuse("it is unclear where the integral ends: add brackets", first)
        terms[-1] = _without_differentials(terms[-1])
        if (places and self.at <= places[-1]) or any(term.has(DIFFERENTIAL) for term in terms):
            self._refuse("the differential must be a factor of the integrand", first)
        return sp.Add(*terms, evaluate=False)

    def _differential(self, token: Token) -> sp.Expr:
        if not token.is_word:  # no integral has claimed it
            self._refuse("each differential needs its own integral sign", token)
        return DIFFERENTIAL

    def _latex_limit(self, token: Token) -> sp.Expr:
        if self._kinds(4) != ["_", "{", "name", "->"]:
            self._refuse("write a limit as \\lim_{x \\to 0}", token)
        variable = self._variable(self.tokens[self.at + 2].text, "limit")
        end, direction = closing_place(self.tokens, self.at + 1), "+-"
        self.at += 4
        for side in "+-":
            for mark in (["^", side], ["^", "{", side, "}"]):
                if [each.kind for each in self.tokens[end - len(mark) : end]] == mark:
                    del self.tokens[end - len(mark) : end]
                    end, direction = end - len(mark), side
        if self.tokens[end - 1].text.endswith(("_sup_plus", "_sup_minus")):
            name, _, side = self.tokens[end - 1].text.rpartition("_sup_")
            self.tokens[end - 1] = replace(self.tokens[end - 1], text=name)
            direction = "+" if side == "plus" else "-"
        point = self._end_point()
        self._expect("}")
        start = self.at
        with self.names.binding(variable):
            body = self._body(self._term(), [variable], range(start, self.at))
        self.open_ended.add(variable.name)
        return self._limit(token, body, variable, point, direction)

    def _limit(
        self, token: Token, body: sp.Expr, variable: sp.Symbol, point: sp.Expr, direction: str
    ) -> sp.Expr:
        self._check_dependence(body, variable, token)
        return sp.Limit(body, variable, point, direction)

    def _check_dependence(self, body: sp.Expr, variable: sp.Expr, token: Token) -> None:
        if variable not in body.free_symbols and not self.names.is_manuscript:
            self._refuse(f"it is not known how this varies with {variable}", token)

    def _latex_derivative(self, token: Token) -> sp.Expr:
        start = self.at
        body = self._argument() if token.kind == "derivative of" else self._term()
        names = token.text.split(",")
        if token.kind == "derivative" and body.is_Mul and self.tokens[start].kind != "frac":
            varying = [any(str(s) in names for s in part.free_symbols) for part in body.args]
            is_closed_off = self.tokens[start].kind in CLOSING or body.args[0].is_Function
            is_whole = self.tokens[start].kind in CLOSING
            is_whole = is_whole and closing_place(self.tokens, start) == self.at - 1
            if is_closed_off and not is_whole and any(varying[1:]):
                self._refuse("it is unclear what the derivative acts on: add brackets", token)
        slope = self._derivative(token, body, names, range(start, self.at))
        if self.names.is_manuscript and token.kind == "derivative of" and self._next.kind == "(":
            return self._at_point(slope)
        return slope

    def _at_point(self, slope: sp.Derivative) -> sp.Expr:
        """As in df/dx (0). A bracket that holds more may also be a factor."""
        inside = self._inside(self.at)
        is_list = any(inside[place].kind == "," for place in outermost(inside))
        if not (is_list or len(inside) == 1 or self.names.decide(f"point {self.at}", False)):
            return slope
        point = self._listed(self._expect("(").kind)
        if all(value.is_Symbol for value in point) and set(slope.variables) <= set(point):
            return slope
        if is_list or len(set(slope.variables)) > 1:
            self._refuse("it is unclear which variable takes which value")
        return sp.Subs(slope, slope.variables[0], canonical(point[0]))

    def _derivative(self, token: Token, written: sp.Expr, names: list[str], span: range) -> sp.Expr:
        variables = [self._meaning(replace(token, text=name)) for name in names]
        if not all(isinstance(variable, sp.Symbol) for variable in variables):
            self._refuse("a derivative is taken with respect to a symbol", token)
        body = self._body(written, variables, range(0) if self.names.is_manuscript else span)
        for variable in variables:
            self._check_dependence(body, variable, token)
        return sp.Derivative(body, *variables)

    def _operator_call(self, token: Token) -> sp.Expr:
        """As in integral(f, x, a, b), Sum(f, (k, a, b)), diff(f, x, 2) and sum(A[k], k)."""
        opening = self._take("(", "[") or self._refuse("expected (")
        start = self.at
        comma = next((p for p in outermost(self.tokens, start) if self.tokens[p].kind == ","), None)
        self.brackets.append(opening.kind)
        self.at = closing_place(self.tokens, start - 1) if comma is None else comma
        clauses = self._clauses(token, closing_place(self.tokens, start - 1))
        direction = self._take("direction")
        self._expect(CLOSING[opening.kind])
        end, self.at = self.at, start
        is_over_sites = token.kind in ("sum", "integral", "mean") and not any(v for _, v in clauses)
        binds = not is_over_sites and token.kind != "derivative"
        variables = [self._variable(name, token.kind) for name, _ in clauses] if binds else []
        with self.names.binding(*variables):
            written = self._expression()
        span = range(start, self.at)
        self._expect(CLOSING[opening.kind] if comma is None else ",")
        self.brackets.pop()
        self.at = end
        names, counts = [name for name, _ in clauses], {len(values) for _, values in clauses}
        if is_over_sites:
            return summed(written, names or [""], self.names, average=token.kind == "mean")
        if token.kind == "derivative" and clauses and counts <= {0, 1}:
            orders = [values[0] if values else sp.S.One for _, values in clauses]
            if not all(n.is_Integer and n > 0 for n in orders) or sum(orders) > MOST_DERIVATIVES:
                self._refuse(f"a derivative's order is from 1 to {MOST_DERIVATIVES}", token)
            repeated = [name for name, n in zip(names, orders, strict=True) for _ in range(n)]
            return self._derivative(token, written, repeated, span)
        body = self._body(written, variables, span)
        if token.kind == "limit" and len(clauses) == 1 and counts == {1}:
            side = direction.text if direction else "+-"
            return self._limit(token, body, variables[0], clauses[0][1][0], side)
        if token.kind not in _OPERATIONS or counts != {2}:
            example = {"limit": "x, 0", "derivative": "x", "mean": "k"}.get(token.kind, "x, a, b")
            self._refuse(f"write this as {token.text}(f, {example})", token)
        ranges = [(v, *values) for v, (_, values) in zip(variables, clauses, strict=True)]
        for each in (
            reversed(ranges) if opening.kind == "[" else ranges
        ):  # Mathematica's is outside in
            body = self._operation(token, body, [each])
        return body

    def _clauses(self, token: Token, end: int) -> list[tuple[str, list[sp.Expr]]]:
        """Each variable, with its limits or its order."""
        rest = self.tokens[self.at : end]
        commas = [place for place in outermost(rest) if rest[place].kind == ","]
        opens = [rest[p + 2].text for p in commas if p + 2 < len(rest) and rest[p + 1].kind in "({"]
        is_flat = token.kind == "limit" or (token.kind != "derivative" and len(commas) == 3)
        if self.names.length is not None and all(
            each.kind == "," or (each.kind == "name" and not self.names.is_declared(each.text))
            for each in rest
        ):
            is_flat = False  # three indices of the sites
        clauses: list[tuple[str, list[sp.Expr]]] = []
        inner = [self._variable(name, token.kind) for name in opens] if len(commas) > 1 else []
        while self._take(",") and self._next.kind != "direction":
            if self._kinds(3) in (["(", "name", ","], ["{", "name", ","]):
                opening, name, values = self._next.kind, self.tokens[self.at + 1].text, []
                self.at += 2
                with self.names.binding(*(each for each in inner if each.name != name)):
                    while self._take(","):
                        values.append(self._end_point())
                self._expect(CLOSING[opening])
                clauses.append((name, values))
            elif clauses and (is_flat or self._next.kind == "number"):
                clauses[-1][1].append(self._end_point())
            else:
                name = self._expect("name").text
                clauses.append((name, [self._end_point()] if self._take("->") else []))
        return clauses


def _without_differentials(term: sp.Expr) -> sp.Expr:
    if term.is_Mul:
        return product(*(_without_differentials(f) for f in term.args if f != DIFFERENTIAL))
    return sp.S.One if term == DIFFERENTIAL else term
