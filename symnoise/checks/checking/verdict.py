"""Checking a user's formula against the derivation."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import sympy as sp
from mpmath import mp

from symnoise._support.errors import InputError
from symnoise.checks.checking import decay
from symnoise.checks.checking.cases import NEAR, SMALL, Case
from symnoise.checks.checking.hints import holds_deep_in, repair
from symnoise.checks.checking.quantities import quantity_named
from symnoise.checks.checking.result import Check, PlainNumber, order_in_words
from symnoise.checks.checking.trial import Trial
from symnoise.symbolic.evaluation import Number
from symnoise.symbolic.formula import values_in
from symnoise.symbolic.judgement import Counterexample
from symnoise.symbolic.parsing.printing import plain

Names = str | Sequence[str]


def check(
    quantity: str,
    formula: str | sp.Expr,
    *,
    small: Names = (),
    near: Names = (),
    uniform: bool = False,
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
    if quantity_named(quantity).name == decay.NAME:
        _parse_choices("region", near, ())
        chosen = _parse_choices("small parameter", small, decay.SMALL_PARAMETERS)
        return decay.check_decay(formula, chosen, uniform=uniform)
    trial = Trial(quantity_named(quantity), formula, uniform)
    family, default = trial.family, trial.quantity
    chosen = _parse_choices("small parameter", small, family.small_parameters)
    regions = (
        _parse_choices("region", near, [name for name in family.regions if name]) or default.near
    )
    if any(f"1/{name}" in chosen for name in chosen):
        raise InputError(f"{default.variable} cannot be both small and large")
    decision = trial.exactness()
    result = Check(default.name, plain(trial.formula), "undecided", "", _scope(trial))
    if decision:
        return replace(result, verdict="exact", evidence=f"By {decision.evidence}.")
    if decision.counterexample is None:
        return replace(result, evidence=f"Could not decide: {decision.evidence}.")
    example = _counterexample(trial, decision.point)
    result = replace(result, verdict="wrong", evidence="It is not exact.", counterexample=example)
    limits = [chosen] if chosen else default.limits
    for place, limit in enumerate(limits):
        result = _in_limit(trial, result, limit, trial.regions(limit, regions))
        if result.passed:
            return replace(result, hints=_improvements(trial, limits[:place], regions))
    return replace(result, hints=_hints(trial, result, regions))


def _parse_choices(what: str, names: Names, allowed: Sequence[str]) -> tuple[str, ...]:
    words = [word.strip() for word in (names.split(",") if isinstance(names, str) else names)]
    for word in filter(None, words):
        if word not in allowed:
            choices = f"choose from {', '.join(allowed)}" if allowed else "it has none"
            raise InputError(f"{word!r} is not a {what} of this quantity; {choices}")
    return tuple(dict.fromkeys(filter(None, words)))


def _scope(trial: Trial) -> str:
    if trial.quantity.modes == 2:
        return "any two modes"
    if trial.family.one_site:
        return "a uniform medium only, since A, B or c stands outside a sum"
    return "lasers whose sites share one gamma" if trial.family.one_rate else "any number of sites"


def _limit_in_words(small: Sequence[str]) -> str:
    names = " and ".join(SMALL.get(name, name) for name in small)
    return f"as {names} {'go' if small[1:] else 'goes'} to 0"


def _in_limit(trial: Trial, result: Check, small: tuple[str, ...], near: Sequence[str]) -> Check:
    found = {x: trial.in_limit(small, x) for x in trial.regions(small, trial.family.regions)}
    courses = {name: each.convergence for name, each in found.items() if each.convergence}
    orders = {name: courses[name].measured_order if found[name] else None for name in found}
    result = replace(result, small=small, orders=tuple(orders.items()))
    deciding, limit = [name for name in found if name in near], _limit_in_words(small)
    if failing := [name for name in deciding if found[name].verdict == "wrong"]:
        worst = max(failing, key=lambda name: courses[name].errors[0])
        evidence = f"Its relative error does not fall {limit}{_where(failing)}."
    elif all(found[name] for name in deciding):
        worst = min(deciding, key=lambda name: orders[name] or 0)
        evidence = f"Its relative error {order_in_words(orders[worst])} {limit}{_where(deciding)}."
    else:
        evidence = f"It is not exact, and no order could be measured {limit}."
        return replace(result, verdict="undecided", evidence=evidence)
    # A laser for which the approximation was meant is a fairer example than any other.
    if courses[worst].errors[0]:
        result = replace(result, counterexample=_counterexample(trial, found[worst].point))
    return replace(result, verdict=found[worst].verdict, evidence=evidence, order=orders[worst])


def _where(regions: Sequence[str]) -> str:
    places = [NEAR[name] for name in regions if name]
    return f", {places[0]}" if len(places) == 1 else ""


@mp.workdps(60)
def _counterexample(trial: Trial, case: Case) -> Counterexample[PlainNumber]:
    laser, point = case.laser, trial.point(case)
    values = {name: getattr(laser, name) for name in ("a0", "R", "gamma", "c")}
    values = {} if laser.modes == 2 else {name: np.squeeze(x) for name, x in values.items()}
    used = set(point) if laser.modes == 2 else values_in(trial.formula) | {trial.variable}
    for symbol in sorted(used & set(point), key=str):
        if not isinstance(symbol, sp.Dummy) and not symbol.is_integer:
            values.setdefault(symbol.name, np.squeeze(point[symbol]))
    numbers = {
        name: tuple(map(_number, value)) if value.ndim else _number(value.item())
        for name, value in values.items()
    }
    return Counterexample.between(numbers, [trial.given(case)], [trial.true(case)], _number)


def _number(value: Number) -> PlainNumber:
    number = complex(value)
    return number if abs(number.imag) > 1e-25 * abs(number.real) else number.real


def _improvements(
    trial: Trial, failed: Sequence[tuple[str, ...]], near: Sequence[str]
) -> tuple[str, ...]:
    """A slip in a small term, such as red for blue, still leaves the leading order right."""
    for small in [(), *failed]:
        if hint := repair(trial, small, near):
            return (f"It fails {_limit_in_words(small)} alone. {hint}" if small else hint,)
    return ()


def _hints(trial: Trial, result: Check, near: Sequence[str]) -> tuple[str, ...]:
    for small in dict.fromkeys([(), result.small]):
        if hint := repair(trial, small, near):
            return (hint,)
    hints = []
    if holding := [name for name, order in result.orders if name and order is not None]:
        hints.append(
            f"It holds in some regions: to ask for those alone, pass --near {','.join(holding)}."
        )
    for name in trial.family.small_parameters:
        for small in dict.fromkeys([(name,), tuple(dict.fromkeys((*result.small, name)))]):
            if small != result.small and holds_deep_in(trial, small, near):
                hints.append(
                    f"It seems to hold {_limit_in_words(small)}: try --small {','.join(small)}."
                )
                break
    return tuple(hints)
