"""One formula set against one quantity: is it exact, and if not, how does its error fall?"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import sympy as sp
from mpmath import mp

from symnoise._support.errors import InputError
from symnoise.checks.checking import truth
from symnoise.checks.checking.cases import Case, Family
from symnoise.checks.checking.identity import proves_equal
from symnoise.checks.checking.quantities import BY_SITE, Quantity
from symnoise.symbolic.equality import Decision, decide_equality
from symnoise.symbolic.evaluation import LARGEST_EXPONENT, evaluate, exact_decimals
from symnoise.symbolic.formula import values_in
from symnoise.symbolic.order import Order, measure_order
from symnoise.symbolic.parsing import parse_formula
from symnoise.symbolic.parsing.names import Names
from symnoise.theory import symbols

_VARIABLES = {"omega": symbols.omega, "t": symbols.t, "detuning": symbols.detuning}
# A symbol that varies by site may stand outside a sum, and then means a uniform medium.
UNIFORM = {name: sp.Symbol(name) for name in BY_SITE}
SEEDS = range(4)
_DIGITS = 30


@dataclass(frozen=True)
class Convergence:
    """The slowest fall of the relative error among several lasers, in one region."""

    near: str
    order: Order
    seed: int

    @property
    def fails(self) -> bool:
        """Whether the error is seen not to fall. An erratic fall is neither this nor a pass."""
        errors = self.order.errors
        if self.order.order is None:
            return len(errors) >= 4 and min(errors[-2:]) > errors[0] / 100
        return not self.order.converges


class Trial:
    def __init__(self, quantity: Quantity, formula: str | sp.Expr, uniform: bool) -> None:
        self.quantity = quantity
        self.formula = _read(formula, quantity)
        used = {name for name, symbol in UNIFORM.items() if symbol in values_in(self.formula)}
        self.family = Family(quantity, uniform or bool(used), bool(used - {"gamma"}))
        self.variable = _VARIABLES.get(quantity.variable, sp.Dummy())
        self._known: dict[tuple[object, ...], Any] = {}

    def point(self, case: Case) -> dict[Any, Any]:
        def compute() -> dict[Any, Any]:
            values = truth.symbol_values(case.laser) | {self.variable: mp.mpf(str(case.at))}
            if self.quantity.modes == 1:
                arrays = truth.single_mode_symbols()
                values |= {symbol: values[arrays[name]][0] for name, symbol in UNIFORM.items()}
            return values

        return self._remembered("point", case, compute)

    def given(self, case: Case, largest_exponent: float = LARGEST_EXPONENT) -> Any:
        return evaluate(self.formula, self.point(case), largest_exponent)

    def true(self, case: Case) -> Any:
        compute = functools.partial(truth.true_value, self.quantity, case.laser, case.at)
        return self._remembered("truth", case, compute)

    def _remembered(self, what: str, case: Case, compute: Callable[[], Any]) -> Any:
        key = (what, mp.prec, *case.key)
        if key not in self._known:
            self._known[key] = compute()
        return self._known[key]

    def exactness(self) -> Decision:
        digits = _DIGITS // 2 if self.quantity.name == "spectrum" else _DIGITS
        given = functools.partial(self.given, largest_exponent=2 * digits)
        decision = decide_equality(
            given, self.true, sample=self.family.any_case, digits=digits, decades=2
        )
        closed = truth.closed_form(self.quantity) if decision.equal else None
        if closed is not None and proves_equal(self.formula, closed, self.family, UNIFORM):
            return Decision("proved", "symbolic proof: the difference expands to 0")
        return decision

    def convergence(self, small: Sequence[str], near: str) -> Convergence:
        slowest = None
        for seed in SEEDS:
            case = functools.partial(self.family.case_in_limit, seed, small, near)
            order = measure_order(
                lambda size, case=case: self.given(case(size)),  # type: ignore[misc]
                lambda size, case=case: self.true(case(size)),  # type: ignore[misc]
                start=1e-2,
                steps=7,
                digits=_DIGITS // 2,
            )
            if not order.converges:
                return Convergence(near, order, seed)
            if slowest is None or (order.order or 0) < (slowest.order.order or 0):
                slowest = Convergence(near, order, seed)
        assert slowest is not None
        return slowest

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
        return _renamed(formula, Names(scalars))
    if quantity.modes == 1:
        for declared in (scalars, known | {"gamma": UNIFORM["gamma"]}):
            try:
                expression = parse_formula(formula, declared)
            except InputError:
                continue
            if UNIFORM["gamma"] not in values_in(sp.Tuple(*expression.atoms(sp.Sum))):
                return expression
    return parse_formula(formula, known)


def _renamed(formula: Any, names: Names) -> sp.Expr:
    """A SymPy expression's symbols are matched by name."""
    if not isinstance(formula, sp.Expr) or formula.is_Matrix or formula.has(sp.Indexed):
        raise InputError("the formula must be text, or a SymPy expression of scalar symbols")
    meanings = {symbol: names.meaning(symbol.name) for symbol in formula.free_symbols}
    for symbol in sorted(meanings, key=str):
        if not isinstance(meanings[symbol], sp.Symbol):
            raise InputError(names.advice(symbol.name))
    return exact_decimals(formula).xreplace(meanings)
