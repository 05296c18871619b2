"""Checking a user's formula against the derivation."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy as sp
from mpmath import mp

from symnoise._support.errors import InputError
from symnoise.checks.checking import decay
from symnoise.checks.checking.base import BaseTrial
from symnoise.checks.checking.cases import NEAR
from symnoise.checks.checking.hints import holds_deep_in, repair
from symnoise.checks.checking.model_formula import ModelFormula, Settings
from symnoise.checks.checking.model_trial import ModelTrial
from symnoise.checks.checking.quantities import quantity_named
from symnoise.checks.checking.result import Check, PlainNumber, order_in_words
from symnoise.checks.checking.trial import Trial
from symnoise.laser.reader import Source
from symnoise.symbolic.evaluation import Number
from symnoise.symbolic.judgement import Counterexample
from symnoise.symbolic.parsing import symbol_name
from symnoise.symbolic.parsing.printing import plain

Names = str | Sequence[str]
_MOST_HINTS = 6


def check(
    quantity: str,
    formula: str | sp.Expr,
    *,
    small: Names = (),
    near: Names = (),
    uniform: bool = False,
    laser: Source | None = None,
    of: str | sp.Expr | None = None,
    values: Settings | None = None,
    pole: int = 0,
) -> Check:
    """Whether a formula for a named quantity is exact, right to some order, or wrong.

    Parameters
    ----------
    quantity : str
        One of those that `symnoise check` lists, such as "linewidth" or "R_uu".
    formula : str or sympy.Expr
        Plain text, LaTeX, or an expression whose symbols are matched by name. Rates and
        frequencies are angular, in any one unit.
    small : str or sequence of str, optional
        The parameters that go to 0 together: "damping", "noise", "spread", "alpha", "coupling",
        or the quantity's variable or its inverse, as "t" or "1/t". By default, the paper's limit.
    near : str or sequence of str, optional
        Where an approximation must hold: "line", "slow", "between" or "resonance" in frequency;
        "period" or "decay" in time.
    uniform : bool
        Whether all sites share one gamma.
    laser : Model, path or str, optional
        Your own model, against which the formula is then checked, at parameters around its own.
        The quantities are "linewidth", "frequency", "relaxation_frequency", "relaxation_decay",
        "density", "variance" and "steady". `small` names its parameters, or inverses as "1/T".
    of : str or sympy.Expr, optional
        For a model: the formula whose density, variance or steady value is meant.
    values : dict, optional
        For a model: parameters to hold fixed, in the units in which the model gives them.
    pole : int, default 0
        For a model: which relaxation oscillation is meant, by rising frequency.

    Returns
    -------
    Check
        The verdict, with its evidence. It is true if the formula is exact or asymptotic.

    Raises
    ------
    InputError
        If the formula cannot be read, or a name is unknown.

    Examples
    --------
    >>> symnoise.check("linewidth", "R/(2 a0^2) * (1 + alpha_1^2)").verdict
    'exact'
    """
    if laser is not None:
        if uniform:
            raise InputError("a model has no sites, so it cannot be made uniform")
        subject = ModelFormula(laser, quantity, formula, of, pole)
        return _judge_trial(ModelTrial(subject, values or {}), small, near)
    if of is not None or values or pole:
        raise InputError("`of`, `pole` and set values go with a model: name its file with --laser")
    if quantity_named(quantity).name == decay.NAME:
        _parse_choices("region", near, ())
        chosen = _parse_choices("small parameter", small, decay.SMALL_PARAMETERS)
        return decay.check_decay(formula, chosen, uniform=uniform)
    return _judge_trial(Trial(quantity_named(quantity), formula, uniform), small, near)


def _judge_trial(trial: BaseTrial[Any], small: Names, near: Names) -> Check:
    family, default = trial.family, trial.quantity
    chosen = _parse_choices("small parameter", small, family.small_parameters)
    regions = (
        _parse_choices("region", near, [name for name in family.regions if name]) or default.near
    )
    if both := [name for name in chosen if f"1/{name}" in chosen]:
        raise InputError(f"{both[0]} cannot be both small and large")
    decision = trial.exactness()
    result = Check(default.name, plain(trial.formula), "undecided", "", trial.scope)
    if decision:
        return replace(result, verdict="exact", evidence=f"By {decision.evidence}.")
    if decision.counterexample is None:
        return replace(result, evidence=f"Could not decide: {decision.evidence}.")
    trial.resolve(decision.counterexample.relative_error)
    example = _counterexample(trial, decision.point)
    result = replace(result, verdict="wrong", evidence="It is not exact.", counterexample=example)
    limits = [chosen] if chosen else default.limits
    for place, limit in enumerate(limits):
        result = _in_limit(trial, result, limit, trial.regions(limit, regions))
        if result.passed:
            return replace(result, hints=_improvements(trial, limits[:place], regions))
    return replace(result, hints=_hints(trial, result, regions))


def _plain_name(word: str) -> str:
    return word if word.isascii() and "\\" not in word else symbol_name(word)


def _parse_choices(what: str, names: Names, allowed: Sequence[str]) -> tuple[str, ...]:
    words = [word.strip() for word in (names.split(",") if isinstance(names, str) else names)]
    words = ["/".join(map(_plain_name, word.split("/"))) for word in words]
    for word in filter(None, words):
        if word not in allowed:
            choices = f"choose from {', '.join(allowed)}" if allowed else "it has none"
            raise InputError(f"{word!r} is not a {what} of this quantity; {choices}")
    return tuple(dict.fromkeys(filter(None, words)))


def _limit_in_words(trial: BaseTrial[Any], small: Sequence[str]) -> str:
    names = " and ".join(trial.family.words.get(name, name) for name in small)
    return f"as {names} {'go' if small[1:] else 'goes'} to 0"


def _in_limit(
    trial: BaseTrial[Any], result: Check, small: tuple[str, ...], near: Sequence[str]
) -> Check:
    found = {x: trial.in_limit(small, x) for x in trial.regions(small, trial.family.regions)}
    courses = {name: each.convergence for name, each in found.items() if each.convergence}
    orders = {name: courses[name].measured_order if found[name] else None for name in found}
    result = replace(result, small=small, orders=tuple(orders.items()))
    deciding, limit = [name for name in found if name in near], _limit_in_words(trial, small)
    if failing := [name for name in deciding if found[name].verdict == "wrong"]:
        worst = max(failing, key=lambda name: courses[name].errors[0])
        evidence = f"Its relative error does not fall {limit}{_where(failing)}."
    elif all(found[name] for name in deciding):
        worst = min(deciding, key=lambda name: orders[name] or 0)
        evidence = f"Its relative error {order_in_words(orders[worst])} {limit}{_where(deciding)}."
    else:
        reason = next(found[name].evidence for name in deciding if not found[name])
        evidence = f"It is not exact, and no order could be measured {limit}: {reason}."
        return replace(result, verdict="undecided", evidence=evidence)
    # A laser for which the approximation was meant is a fairer example than any other.
    if courses[worst].errors[0]:
        result = replace(result, counterexample=_counterexample(trial, found[worst].point))
    return replace(result, verdict=found[worst].verdict, evidence=evidence, order=orders[worst])


def _where(regions: Sequence[str]) -> str:
    places = [NEAR[name] for name in regions if name]
    return f", {places[0]}" if len(places) == 1 else ""


def _counterexample(trial: BaseTrial[Any], case: object) -> Counterexample[PlainNumber]:
    with mp.workdps(max(60, trial.digits)):
        numbers = {
            name: tuple(map(_number, value)) if value.ndim else _number(value.item())
            for name, value in trial.shown_values(case).items()
        }
        return Counterexample.between(numbers, [trial.given(case)], [trial.true(case)], _number)


def _number(value: Number) -> PlainNumber:
    number = complex(value)
    return number if abs(number.imag) > 1e-25 * abs(number.real) else number.real


def _improvements(
    trial: BaseTrial[Any], failed: Sequence[tuple[str, ...]], near: Sequence[str]
) -> tuple[str, ...]:
    """A slip in a small term, such as red for blue, still leaves the leading order right."""
    for small in [(), *failed]:
        if hint := repair(trial, small, near, trial.digits):
            return (f"It fails {_limit_in_words(trial, small)} alone. {hint}" if small else hint,)
    return ()


def _hints(trial: BaseTrial[Any], result: Check, near: Sequence[str]) -> tuple[str, ...]:
    for small in dict.fromkeys([(), result.small]):
        if hint := repair(trial, small, near, trial.digits):
            return (hint,)
    hints = []
    if holding := [name for name, order in result.orders if name and order is not None]:
        hints.append(
            f"It holds in some regions: to ask for those alone, pass --near {','.join(holding)}."
        )
    for name in trial.family.small_parameters:
        for small in dict.fromkeys([(name,), tuple(dict.fromkeys((*result.small, name)))]):
            if small != result.small and holds_deep_in(trial, small, near):
                limit = _limit_in_words(trial, small)
                hints.append(f"It seems to hold {limit}: try --small {','.join(small)}.")
                break
    return tuple(hints[:_MOST_HINTS])
