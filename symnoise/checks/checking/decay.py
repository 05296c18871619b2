"""Checking a formula for the relaxation decay rate of the Maxwell-Bloch equations."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import cast

import sympy as sp
from mpmath import mp

from symnoise._support.errors import InputError
from symnoise.checks.checking import decay_truth
from symnoise.checks.checking.decay_symbols import NAME, SYMBOL_NAMES
from symnoise.checks.checking.decay_truth import SmallLaser
from symnoise.checks.checking.hints import repair
from symnoise.checks.checking.quantities import quantity_named
from symnoise.checks.checking.result import Check, PlainNumber, order_in_words
from symnoise.checks.checking.trial import Trial, match_symbols
from symnoise.symbolic.ball.evaluation import enclose, narrow
from symnoise.symbolic.ball.numbers import to_number
from symnoise.symbolic.evaluation import Number, Point
from symnoise.symbolic.formula import values_in
from symnoise.symbolic.judge import SEEDS, Limit, judge
from symnoise.symbolic.judgement import Counterexample
from symnoise.symbolic.parsing import parse_formula
from symnoise.symbolic.parsing.names import Names
from symnoise.symbolic.parsing.printing import plain

SMALL_PARAMETERS = ("gamma_par", "kappa")
_UNIFORM = {"kappa", "r"}
_DIGITS = 15
_MOST_BITS = 2000  # each precision costs a solve


@dataclass(frozen=True)
class _Family:
    uniform: bool
    zero: tuple[str, ...]

    def case_in_limit(self, seed: int, small: Sequence[str], _near: str, size: float) -> SmallLaser:
        return SmallLaser(seed, float(size), tuple(small), self.uniform, self.zero)

    @property
    def scope(self) -> str:
        lasers = "a uniform mode" if self.uniform else "one mode on coupled sites"
        if not self.zero:
            return lasers
        return f"{lasers}, only with " + " and ".join(f"{name} = 0" for name in self.zero)


@dataclass(frozen=True)
class _DecayTrial:
    """What the judge and the hints use of a `Trial`."""

    formula: sp.Expr
    family: _Family
    quantity = quantity_named(NAME)
    variable = None

    def point(self, laser: SmallLaser) -> Point:
        return decay_truth.solve(laser)[0]

    def given(self, laser: SmallLaser) -> Number:
        found = narrow(lambda: enclose(self.formula, self.point(laser)), mp.prec, _MOST_BITS)
        return to_number(found.entries[0])

    def true(self, laser: SmallLaser) -> Number:
        return decay_truth.solve(laser)[1]

    def regions(self, _small: Sequence[str], _near: Sequence[str]) -> Sequence[str]:
        return ("",)


def check_decay(formula: str | sp.Expr, small: Sequence[str], *, uniform: bool) -> Check:
    """The pole has no closed form, so a formula can at best be right in a limit.

    One that fails, and does not mention henry_alpha or Delta, is tried again without them.
    """
    expression, small = _read(formula), tuple(small) or ("gamma_par",)
    used = {value.name for value in values_in(expression)}
    uniform = uniform or bool(_UNIFORM & (used | set(small)))
    absent = tuple(name for name in ("henry_alpha", "Delta") if name not in used)
    for zero in dict.fromkeys([(), *((name,) for name in absent), absent]):
        trial = _DecayTrial(expression, _Family(uniform, zero))
        if (result := _in_limit(trial, small)).verdict != "wrong":
            return result
    return replace(result, hints=_hints(trial, small))


def _read(formula: str | sp.Expr) -> sp.Expr:
    known = {name: decay_truth.symbols()[name] for name in SYMBOL_NAMES}
    if not isinstance(formula, str):
        return match_symbols(formula, Names(known))
    expression = parse_formula(formula, known)
    if expression.has(sp.Sum) and _UNIFORM & {value.name for value in values_in(expression)}:
        raise InputError("kappa and r describe a uniform mode, so they do not go with a sum")
    return expression


def _in_limit(trial: _DecayTrial, small: tuple[str, ...]) -> Check:
    paths = [functools.partial(trial.family.case_in_limit, seed, small, "") for seed in SEEDS]
    limit = Limit(", ".join(small), paths, steps=7)
    found = judge(trial.given, trial.true, small=limit, digits=_DIGITS)
    words = f"as {' and '.join(small)} {'go' if small[1:] else 'goes'} to 0"
    result = Check(NAME, plain(trial.formula), found.verdict, "", trial.family.scope, small)
    if found.verdict == "undecided" or found.convergence is None:
        return replace(result, evidence=f"No order could be measured {words}: {found.evidence}.")
    order = found.convergence.measured_order if found else None
    return replace(
        result,
        evidence=f"Its relative error {order_in_words(order)} {words}.",
        order=order,
        orders=(("", order),),
        counterexample=_counterexample(trial, found.point),
    )


@mp.workdps(30)
def _counterexample(trial: _DecayTrial, laser: SmallLaser) -> Counterexample[PlainNumber]:
    names = ["gamma_perp", "gamma_par", "Delta", "henry_alpha"]
    names += ["kappa", "r"] if laser.uniform else ["omega", "W", "D", "E"]
    names += sorted({value.name for value in values_in(trial.formula)} & set(SYMBOL_NAMES))
    values = {name: trial.point(laser)[decay_truth.symbols()[name]] for name in names}
    numbers = {
        name: tuple(map(_number, value)) if isinstance(value, list) else _number(value)
        for name, value in values.items()
    }
    return Counterexample.between(numbers, [trial.given(laser)], [trial.true(laser)], _number)


def _number(value: Number) -> PlainNumber:
    number = complex(value)
    return number if number.imag else number.real


def _hints(trial: _DecayTrial, small: tuple[str, ...]) -> tuple[str, ...]:
    laser = trial.family.case_in_limit(0, small, "", 1e-6)
    with mp.workdps(30):
        ratio = trial.given(laser) / trial.point(laser)[decay_truth.symbols()["Gamma_osc"]]
    if abs(ratio - 1) < 1e-4:
        return ("This is the oscillator equations' rate. It needs a good cavity: --small kappa.",)
    hint = repair(cast(Trial, trial), small, ("",))
    return (hint,) if hint else ()
