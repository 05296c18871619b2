"""What would mend a wrong formula: a constant factor, a sign, or a change of convention."""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import sympy as sp
from mpmath import mp

from symnoise.checks.checking.base import BaseTrial
from symnoise.symbolic.evaluation import Number, evaluate
from symnoise.symbolic.judge import SEEDS
from symnoise.symbolic.parsing.printing import plain
from symnoise.symbolic.sampling import OutsideDomain

_PROBE_SIZE = 1e-6  # how far into a limit its probes lie
_EDITING_BUDGET = 30_000  # edits tried, times the formula's size
_NAMED_FACTORS = (sp.S.One, sp.I, sp.pi, 1 / sp.pi, sp.sqrt(2), sp.sqrt(2 * sp.pi))
EDITS = ((-1, "Changing the sign of"), (2, "Doubling"), (sp.S.Half, "Halving"))


class Probes:
    """A few cases at which a formula must agree, exactly or deep in a limit."""

    def __init__(self, trial: BaseTrial[Any], small: Sequence[str], near: Sequence[str]) -> None:
        self.trial = trial
        self.tolerance = 1e-3 if small else 10.0 ** (10 - mp.dps)
        self.cases = [
            trial.family.case_in_limit(seed, small, region, _PROBE_SIZE)
            for seed in SEEDS
            for region in trial.regions(small, near)
        ]

    def ratios(self, formula: sp.Expr) -> Iterator[Number]:
        for case in self.cases:
            try:
                yield evaluate(formula, self.trial.point(case)) / self.trial.true(case)
            except (ArithmeticError, ValueError, OutsideDomain):
                yield mp.nan

    def agree(self, formula: sp.Expr, factor: Number = 1) -> bool:
        return all(
            abs(ratio - factor) < self.tolerance * abs(factor) for ratio in self.ratios(formula)
        )


def repair(
    trial: BaseTrial[Any], small: Sequence[str], near: Sequence[str], digits: int = 30
) -> str | None:
    """One sentence, or None. With no `small` parameters, the mended formula must be exact."""
    outcome = "right in the limit" if small else "exact"
    with mp.workdps(max(30, digits)):
        probes, formula = Probes(trial, small, near), trial.formula
        if probes.agree(formula):
            return None
        factor = next(probes.ratios(formula))
        if mp.isnan(factor):
            return None
        if probes.agree(formula, factor):
            named = factor_text(factor, probes.tolerance)
            start = "In the limit, it" if small else "It"
            if named == "-1":
                return f"{start} has the wrong sign."
            return f"{start} is off by a constant factor: it is {named} times the true value."
        size = sum(1 for _ in sp.preorder_traversal(formula))
        for change, edited in itertools.islice(_edits(trial), _EDITING_BUDGET // size):
            if probes.agree(edited):
                return f"{change} would make it {outcome}."
    return None


def holds_deep_in(trial: BaseTrial[Any], small: Sequence[str], near: Sequence[str]) -> bool:
    with mp.workdps(30):
        return Probes(trial, small, near).agree(trial.formula)


def factor_text(factor: Number, tolerance: float) -> str:
    if abs(factor - 1) < 1e-6 and abs(factor.imag) < tolerance:
        return f"1 {'+' if factor.real > 1 else '-'} {mp.nstr(abs(factor - 1), 6)}"
    for constant in _NAMED_FACTORS if 0.01 < abs(factor) < 100 else ():
        rest = factor / evaluate(constant, {})
        simple = Fraction(float(rest.real)).limit_denominator(8)
        if abs(rest - mp.mpmathify(simple)) < abs(rest) * tolerance / 10:
            return str(sp.Rational(simple) * constant).replace("I", "i")
    return mp.nstr(mp.chop(factor, abs(factor) * tolerance), 4 if tolerance > 1e-9 else 12)


def _edits(trial: BaseTrial[Any]) -> Iterator[tuple[str, sp.Expr]]:
    formula, variable = trial.formula, trial.variable
    yield "Taking the complex conjugate", sp.conjugate(formula, evaluate=False)
    if trial.quantity.variable in ("omega", "detuning") and trial.quantity.modes:
        yield f"Changing the sign of {variable}", scale_symbol(formula, variable, -1)
    for factor, change in EDITS:
        for symbol in sorted(formula.atoms(sp.Symbol) & formula.free_symbols, key=str):
            if (
                symbol.name.startswith(("alpha", "R", "Gamma", "linewidth"))
                or trial.quantity.modes == 0
            ):
                yield f"{change} {symbol} throughout", scale_symbol(formula, symbol, factor)
        for term, edited in with_one_term_scaled(formula, factor):
            yield f"{change} the term {plain(term)}", edited


def scale_symbol(expression: sp.Expr, symbol: sp.Symbol, factor: sp.Rational) -> sp.Expr:
    if expression == symbol:
        return sp.Mul(factor, symbol, evaluate=False)
    if not expression.has(symbol):
        return expression
    return with_arguments(
        expression, [scale_symbol(part, symbol, factor) for part in expression.args]
    )


def with_one_term_scaled(
    expression: sp.Expr, factor: sp.Rational
) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """Each term of each sum, and each function's argument, in turn."""
    if isinstance(expression, sp.Indexed):
        return
    parts = expression.args[:1] if isinstance(expression, sp.Sum) else expression.args
    for place, part in enumerate(parts):
        variants = with_one_term_scaled(part, factor)
        if isinstance(expression, sp.Add | sp.Function):
            variants = itertools.chain([(part, sp.Mul(factor, part, evaluate=False))], variants)
        for term, edited in variants:
            arguments = [*expression.args[:place], edited, *expression.args[place + 1 :]]
            yield term, with_arguments(expression, arguments)


def with_arguments(expression: sp.Expr, arguments: list[sp.Expr]) -> sp.Expr:
    if isinstance(expression, sp.Add | sp.Mul | sp.Pow | sp.Function):
        return expression.func(*arguments, evaluate=False)
    return expression.func(*arguments)
