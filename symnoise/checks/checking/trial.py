"""One formula set against one quantity: is it exact, and if not, how does its error fall?"""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp
from mpmath import mp

from symnoise._support.errors import InputError
from symnoise.checks.checking import truth
from symnoise.checks.checking.cases import Case, Family
from symnoise.checks.checking.identity import proves_equal
from symnoise.checks.checking.quantities import BY_SITE, Quantity
from symnoise.symbolic.equality import PROVED
from symnoise.symbolic.evaluation import LARGEST_EXPONENT, Number, Point, evaluate, exact_decimals
from symnoise.symbolic.formula import values_in
from symnoise.symbolic.judge import SEEDS, Limit, judge
from symnoise.symbolic.judgement import Judgement
from symnoise.symbolic.parsing import parse_formula
from symnoise.symbolic.parsing.names import Names
from symnoise.theory import symbols

_VARIABLES = {"omega": symbols.omega, "t": symbols.t, "detuning": symbols.detuning}
# A symbol that varies by site may stand outside a sum, and then means a uniform medium.
UNIFORM = {name: sp.Symbol(name) for name in BY_SITE}
_DIGITS = 30


class Trial:
    def __init__(self, quantity: Quantity, formula: str | sp.Expr, uniform: bool) -> None:
        self.quantity = quantity
        self.formula = _read(formula, quantity)
        used = {name for name, symbol in UNIFORM.items() if symbol in values_in(self.formula)}
        self.family = Family(quantity, uniform or bool(used), bool(used - {"gamma"}))
        self.variable = _VARIABLES.get(quantity.variable, sp.Dummy())
        self._known: dict[tuple[object, ...], Any] = {}

    def point(self, case: Case) -> Point:
        def compute() -> Point:
            values = truth.symbol_values(case.laser) | {self.variable: mp.mpf(str(case.at))}
            if self.quantity.modes == 1:
                arrays = truth.single_mode_symbols()
                values |= {symbol: values[arrays[name]][0] for name, symbol in UNIFORM.items()}
            return values

        return self._cached("point", case, compute)

    def given(self, case: Case, largest_exponent: float = LARGEST_EXPONENT) -> Number:
        return evaluate(self.formula, self.point(case), largest_exponent)

    def true(self, case: Case) -> Number:
        compute = functools.partial(truth.true_value, self.quantity, case.laser, case.at)
        return self._cached("truth", case, compute)

    def _cached(self, what: str, case: Case, compute: Callable[[], Any]) -> Any:
        key = (what, mp.prec, *case.key)
        if key not in self._known:
            self._known[key] = compute()
        return self._known[key]

    def exactness(self) -> Judgement:
        digits = _DIGITS // 2 if self.quantity.name == "spectrum" else _DIGITS
        given = functools.partial(self.given, largest_exponent=2 * digits)
        decision = judge(given, self.true, sample=self.family.any_case, digits=digits, decades=2)
        closed = truth.closed_form(self.quantity) if decision else None
        if closed is not None and proves_equal(self.formula, closed, self.family, UNIFORM):
            return PROVED
        return decision

    def in_limit(self, small: Sequence[str], near: str) -> Judgement:
        """How the relative error falls in one region, for the slowest of several lasers."""
        paths = [functools.partial(self.family.case_in_limit, seed, small, near) for seed in SEEDS]
        limit = Limit(", ".join(small), paths, steps=7)
        return judge(self.given, self.true, small=limit, digits=_DIGITS // 2)

    def regions(self, small: Sequence[str], near: Sequence[str]) -> Sequence[str]:
        """A limit of the variable itself leaves no choice of region."""
        takes_variable = self.quantity.variable in (name.removeprefix("1/") for name in small)
        return ("",) if takes_variable else near


def _read(formula: str | sp.Expr, quantity: Quantity) -> sp.Expr:
    if quantity.modes == 2:
        known = {name: sp.Symbol(name, real=True) for name in quantity.symbols}
    else:
        every = truth.single_mode_symbols() | _VARIABLES
        known = {name: every[name] for name in quantity.symbols}
    scalars = known | (UNIFORM if quantity.modes == 1 else {})
    if not isinstance(formula, str):
        return match_symbols(formula, Names(scalars))
    if quantity.modes == 1:
        for declared in (scalars, known | {"gamma": UNIFORM["gamma"]}):
            try:
                expression = parse_formula(formula, declared)
            except InputError:
                continue
            if UNIFORM["gamma"] not in values_in(sp.Tuple(*expression.atoms(sp.Sum))):
                return expression
    return parse_formula(formula, known)


def match_symbols(formula: sp.Expr, names: Names) -> sp.Expr:
    """A SymPy expression's symbols are matched by name."""
    if not isinstance(formula, sp.Expr) or formula.is_Matrix or formula.has(sp.Indexed):
        raise InputError("the formula must be text, or a SymPy expression of scalar symbols")
    meanings = {symbol: names.meaning(symbol.name) for symbol in formula.free_symbols}
    for symbol in sorted(meanings, key=str):
        if not isinstance(meanings[symbol], sp.Symbol):
            raise InputError(names.advice(symbol.name))
    return exact_decimals(formula).xreplace(meanings)
