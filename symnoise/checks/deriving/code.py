"""A model's linewidth, densities and spectrum as a formula, from which code is written."""

import re
from collections.abc import Sequence

import sympy as sp

from symnoise._support.errors import InputError, PhysicsError
from symnoise._support.time_limit import TimeLimit
from symnoise.checks.deriving.derive import Work
from symnoise.checks.deriving.result import Derivation
from symnoise.laser.reader import Source
from symnoise.symbolic.formula import Argument, Formula, Step, build
from symnoise.symbolic.response.numeric import with_decimals
from symnoise.symbolic.writing.text import to_text

QUANTITIES = ("linewidth", "densities", "spectrum")
_MEANINGS = {
    "linewidth": "full width at half maximum of the line, angular",
    "spectrum": "of the field at the detuning omega, to first order in the noise; area 2 pi",
    "density of intensity": "two-sided density of the relative intensity",
    "density of phase": "two-sided density of the field's phase",
}


def model_formula(
    source: Source,
    quantities: Sequence[str],
    of: Sequence[str | sp.Expr],
    numeric: Sequence[str | sp.Expr],
    time_limit: float | None,
) -> Formula:
    """Parameters on which a steady state without a closed form depends are fixed in the code."""
    if unknown := [name for name in quantities if name not in QUANTITIES]:
        raise InputError(f"unknown quantity {unknown[0]!r}; choose from {', '.join(QUANTITIES)}")
    work = Work(source, of, numeric, TimeLimit(time_limit, progress=True))
    derivation, model = work.run((), in_time=False), work.model
    if not derivation.stable:
        raise PhysicsError(f"{model.steady.instability}, so it has no noise spectrum")
    balances = sp.Tuple(*model.closed.balances)
    fixed = {x: value for x, value in model.parameters.items() if balances.has(x)}
    constants = fixed | {x: derivation.values[x] for x in model.closed.open}
    steps = [Step(x, sp.Float(value, 17), "fixed") for x, value in constants.items()]
    for symbol, each in model.names.definitions.items():
        steps.append(Step(symbol, with_decimals(each.value), each.meaning))
    results = []
    for key in _chosen(derivation, quantities):
        words = re.sub("^density of (.*)", r"\1 density", key)
        target = model.names.new("_".join(re.findall("[A-Za-z0-9]+", words))[:40])
        meaning = _MEANINGS.get(key, f"two-sided {key}")
        results.append(Step(target, with_decimals(derivation.results[key]), meaning))
    validity = "Linearized about the steady state that the model's numbers choose, where it exists."
    conditions = work.poles.conditions
    if conditions is not None:  # below threshold, an amplitude is not real
        conditions = [*conditions, *(x for x in model.closed.steps if x.is_positive)]
    if conditions and sp.Tuple(*map(model.names.expand, conditions)).has(
        *model.parameters.keys() - fixed
    ):
        tests = (sp.Gt(sp.re(x, evaluate=False), 0, evaluate=False) for x in conditions)
        holds = sp.Piecewise((1, sp.And(*tests)), (0, True))
        meaning = "1 where the steady state exists and is stable; elsewhere ignore the results"
        results.append(Step(model.names.new("stable"), holds, meaning))
    elif conditions is None:
        validity += " Stability is not tested here: use symnoise solve."
    given = {x: model.steady.system.parameters[x] for x in model.numeric} | fixed
    if given:
        listed = ", ".join(f"{x} = {to_text(given[x])}" for x in sorted(given, key=str))
        reason = (
            ", as the steady state has no closed form in them"
            if fixed.keys() - model.numeric
            else ""
        )
        validity += f" These are fixed{reason}: {listed}."
    arguments = [
        Argument(x, f"{to_text(value)} in the model")
        for x, value in model.parameters.items()
        if x not in fixed
    ]
    arguments.append(Argument(derivation.omega, "angular frequency, or detuning"))
    is_swept = any(step.expression.has(derivation.omega) for step in results)
    return build(
        derivation.name,
        f"The noise of the model {derivation.name}.",
        [step.target for step in results],
        [*steps, *results],
        arguments,
        swept=derivation.omega if is_swept else None,
        validity=validity,
    )


def _chosen(derivation: Derivation, quantities: Sequence[str]) -> list[str]:
    keys = {
        "linewidth": [key for key in derivation.results if key == "linewidth"],
        "densities": [key for key in derivation.results if key.startswith("density of")],
        "spectrum": [key for key in derivation.results if key == "spectrum"],
    }
    for name in quantities:
        if not keys[name]:
            reason = "a field whose phase is free" if name == "linewidth" else "a field with light"
            raise PhysicsError(f"the model has no {name}, which needs {reason}")
    return [key for name in dict.fromkeys(quantities or QUANTITIES) for key in keys[name]]
