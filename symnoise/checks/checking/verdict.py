"""Checking a user's formula against the derivation."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

from symnoise._support.errors import InputError
from symnoise.checks.checking.cases import NEAR, SMALL, Case
from symnoise.checks.checking.hints import holds_deep_in, repair
from symnoise.checks.checking.quantities import quantity_named
from symnoise.checks.checking.result import Check, Counterexample, Number, order_in_words
from symnoise.checks.checking.trial import Convergence, Trial
from symnoise.symbolic.formula import values_in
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

    `formula` is plain text, LaTeX or a SymPy expression. `small` names the parameters that shrink
    together, by default the paper's. `near` names the regions of frequency or time in which an
    approximation must hold. With `uniform`, all sites share one gamma.
    """
    trial = Trial(quantity_named(quantity), formula, uniform)
    family, default = trial.family, trial.quantity
    chosen = _chosen("small parameter", small, family.small_parameters)
    regions = _chosen("region", near, [name for name in family.regions if name]) or default.near
    if any(f"1/{name}" in chosen for name in chosen):
        raise InputError(f"{default.variable} cannot be both small and large")
    decision = trial.exactness()
    result = Check(default.name, plain(trial.formula), "undecided", "", _scope(trial))
    if decision.equal:
        return replace(result, verdict="exact", evidence=f"By {decision.evidence}.")
    if decision.counterexample is None:
        return replace(result, evidence=f"Could not decide: {decision.evidence}.")
    example = _counterexample(trial, decision.counterexample.point)
    result = replace(result, verdict="wrong", evidence="It is not exact.", counterexample=example)
    limits = [chosen] if chosen else default.limits
    for place, limit in enumerate(limits):
        result = _in_limit(trial, result, limit, trial.regions(limit, regions))
        if result.passed:
            return replace(result, hints=_improvements(trial, limits[:place], regions))
    return replace(result, hints=_hints(trial, result, regions))


def _chosen(what: str, names: Names, allowed: Sequence[str]) -> tuple[str, ...]:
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


def _shrinking(small: Sequence[str]) -> str:
    names = " and ".join(SMALL.get(name, name) for name in small)
    return f"as {names} {'go' if small[1:] else 'goes'} to 0"


def _in_limit(trial: Trial, result: Check, small: tuple[str, ...], near: Sequence[str]) -> Check:
    found = [trial.convergence(small, name) for name in trial.regions(small, trial.family.regions)]
    orders = tuple((x.near, x.order.order if x.order.converges else None) for x in found)
    result = replace(result, small=small, orders=orders)
    deciding = [each for each in found if each.near in near]
    if failing := [each for each in deciding if each.fails]:
        worst = max(failing, key=lambda each: each.order.errors[0])
        evidence = f"Its relative error does not fall {_shrinking(small)}{_where(failing)}."
        example = _example_in_limit(trial, small, worst) or result.counterexample
        return replace(result, verdict="wrong", evidence=evidence, counterexample=example)
    if not all(each.order.converges for each in deciding):
        evidence = f"It is not exact, and no order could be measured {_shrinking(small)}."
        return replace(result, verdict="undecided", evidence=evidence)
    slowest = min(deciding, key=lambda each: each.order.order or 0)
    order = slowest.order.order
    fall = f"{order_in_words(order)} {_shrinking(small)}"
    return replace(
        result,
        verdict="asymptotic",
        evidence=f"Its relative error {fall}{_where(deciding)}.",
        order=order,
        counterexample=_example_in_limit(trial, small, slowest) or result.counterexample,
    )


def _where(found: Sequence[Convergence]) -> str:
    places = [NEAR[each.near] for each in found if each.near]
    return f", {places[0]}" if len(places) == 1 else ""


def _example_in_limit(
    trial: Trial, small: Sequence[str], found: Convergence
) -> Counterexample | None:
    """A laser for which the approximation was meant is a fairer example than any other."""
    if not (found.order.errors and found.order.errors[0]):
        return None
    size = found.order.parameters[0]
    return _counterexample(trial, trial.family.case_in_limit(found.seed, small, found.near, size))


def _counterexample(trial: Trial, case: Case) -> Counterexample:
    with mp.workdps(60):
        point, given, true = trial.point(case), trial.given(case), trial.true(case)
        error = abs(given - true) / abs(true)
    laser = case.laser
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
    return Counterexample(numbers, _number(given), _number(true), float(error))


def _number(value: Any) -> Number:
    number = complex(value)
    return number if abs(number.imag) > 1e-25 * abs(number.real) else number.real


def _improvements(
    trial: Trial, failed: Sequence[tuple[str, ...]], near: Sequence[str]
) -> tuple[str, ...]:
    """A slip in a small term, such as red for blue, still leaves the leading order right."""
    for small in [(), *failed]:
        if hint := repair(trial, small, near):
            return (f"It fails {_shrinking(small)} alone. {hint}" if small else hint,)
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
                    f"It seems to hold {_shrinking(small)}: try --small {','.join(small)}."
                )
                break
    return tuple(hints)
