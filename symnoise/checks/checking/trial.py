"""One formula set against one quantity of the oscillator equations."""

from fractions import Fraction

import numpy as np
import sympy as sp

from symnoise._support.errors import InputError
from symnoise.checks.checking import truth
from symnoise.checks.checking.base import BaseTrial
from symnoise.checks.checking.cases import Case, Family
from symnoise.checks.checking.identity import proves_equal
from symnoise.checks.checking.quantities import BY_SITE, Quantity
from symnoise.symbolic.equality import PROVED
from symnoise.symbolic.evaluation import Number, Point, exact_decimals
from symnoise.symbolic.formula import values_in
from symnoise.symbolic.judgement import Judgement
from symnoise.symbolic.parsing import parse_formula
from symnoise.symbolic.parsing.names import Names
from symnoise.theory import symbols

_VARIABLES = {"omega": symbols.omega, "t": symbols.t, "detuning": symbols.detuning}
# A symbol that varies by site may stand outside a sum, and then means a uniform medium.
UNIFORM = {name: sp.Symbol(name) for name in BY_SITE}


class Trial(BaseTrial[Case]):
    """Against the paper's oscillator equations."""

    family: Family

    def __init__(self, quantity: Quantity, formula: str | sp.Expr, uniform: bool) -> None:
        expression = _read(formula, quantity)
        used = {name for name, symbol in UNIFORM.items() if symbol in values_in(expression)}
        family = Family(quantity, uniform or bool(used), bool(used - {"gamma"}))
        super().__init__(quantity, expression, family, _VARIABLES.get(quantity.variable))
        self.closed_form = truth.closed_form(quantity)
        if quantity.name == "spectrum":
            self.digits //= 2

    @property
    def scope(self) -> str:
        if self.quantity.modes == 2:
            return "any two modes"
        if self.family.one_site:
            return "a uniform medium only, since A, B or c stands outside a sum"
        return (
            "lasers whose sites share one gamma" if self.family.one_rate else "any number of sites"
        )

    def find_point(self, case: Case) -> Point:
        values = {**truth.symbol_values(case.laser), self.variable: Fraction(str(case.at))}
        if self.quantity.modes == 1:
            arrays = truth.single_mode_symbols()
            values |= {symbol: values[arrays[name]][0] for name, symbol in UNIFORM.items()}
        return values

    def find_truth(self, case: Case) -> Number:
        return truth.true_value(self.quantity, case.laser, case.at)

    def shown_values(self, case: Case) -> dict[str, np.ndarray]:
        laser, point = case.laser, self.point(case)
        values = {name: getattr(laser, name) for name in ("a0", "R", "gamma", "c")}
        values = {} if laser.modes == 2 else {name: np.squeeze(x) for name, x in values.items()}
        used = set(point) if laser.modes == 2 else values_in(self.formula) | {self.variable}
        for symbol in sorted(used & set(point), key=str):
            if not isinstance(symbol, sp.Dummy) and not symbol.is_integer:
                values.setdefault(symbol.name, np.squeeze(point[symbol]))
        return values

    def exactness(self) -> Judgement:
        decision, closed = super().exactness(), self.closed_form
        if (
            decision
            and closed is not None
            and proves_equal(self.formula, closed, self.family, UNIFORM)
        ):
            return PROVED
        return decision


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
