"""What a step claims, and what can be said of any trial of it."""

import re
from dataclasses import dataclass, replace

import sympy as sp
from mpmath import mp

from symnoise.checks.proofreading.algebra import names_in
from symnoise.checks.proofreading.reading import SIGN
from symnoise.checks.proofreading.result import Finding
from symnoise.checks.proofreading.trial import Trial
from symnoise.symbolic.judgement import Counterexample, Judgement

BRANCHING: tuple[object, ...] = (
    sp.Abs,
    sp.sign,
    sp.log,
    sp.arg,
    sp.Piecewise,
    sp.Heaviside,
    sp.Max,
    sp.Min,
    sp.floor,
)
BRANCHING += (sp.asin, sp.acos, sp.atan, sp.acot, sp.atan2, sp.acosh, sp.KroneckerDelta)
BRANCHING += (sp.Integral, sp.Sum, sp.Limit, sp.factorial, sp.binomial, SIGN)
_OPERATOR_MARK = re.compile(r"_(hat|bold|vec|bb)(_|$)")


@dataclass(frozen=True)
class Claim:
    """That two sides, in TeX, are equal or nearly so.

    `role` is "opening" for a chain's first step, "rewriting" for a later one, "restating" if the
    left side is a name, and "evaluating" if it is a value of a defined function.
    `words` lead up to it.
    """

    left: str
    right: str
    role: str
    is_approximate: bool = False
    words: str = ""
    doubt: str = ""


def lines_used(trial: Trial) -> str:
    lines = sorted({place.line for place in trial.places})
    return (
        f", given line{'s' if len(lines) > 1 else ''} {', '.join(map(str, lines))}" if lines else ""
    )


def operators_in(trial: Trial) -> list[str]:
    names = names_in(trial.substituted[0]) | names_in(trial.substituted[1])
    powers = sp.Tuple(*trial.substituted).atoms(sp.Pow)
    transposed = {str(x.base) for x in powers if str(x.exp) == "T" and str(x.base).isupper()}
    known = transposed | trial.context.noncommuting
    return sorted(x for x in names if _OPERATOR_MARK.search(x) or x in known)


def multiplied_operators(trial: Trial) -> list[str]:
    """The operators or matrices, if two of them are multiplied."""
    operators = operators_in(trial)
    for side in trial.substituted:
        for part in sp.preorder_traversal(side):
            factors = part.args if part.is_Mul else [part] * 2 if part.is_Pow else ()
            holding = [names_in(x) & set(operators) for x in factors]
            if sum(map(bool, holding)) > 1 and len(set().union(*holding)) > 1:
                return operators
    return []


def has_branches(trial: Trial, marks: tuple[object, ...] = BRANCHING) -> bool:
    powers = (x for side in trial.sides for x in side.atoms(sp.Pow))
    return any(side.has(*marks) for side in trial.sides) or not all(
        x.exp.is_Integer for x in powers
    )


def unrelated_finding(names: list[str]) -> Finding:
    listed = ", ".join(name[:40] for name in names[:5]) + (", ..." if names[5:] else "")
    reason = f"only one side depends on {listed}: it states a law, or uses what was not defined"
    return Finding("undecided", reason)


def wrong_finding(trial: Trial, found: Judgement, reason: str, hint: str | None) -> Finding:
    example = found.counterexample
    if example is None or trial.is_formal:  # the values would be those of stand-ins
        return Finding("wrong", reason, hint, None, found.convergence)
    point = found.point or {}
    values: dict[str, complex | tuple[complex, ...]]
    values = {str(x): _plain_number(point[x]) for x in trial.domain.symbols if x in point}
    sides = (_plain_number(example.formula), _plain_number(example.derived))
    plain = Counterexample(values, *sides, example.relative_error)
    return Finding("wrong", reason, hint, plain, found.convergence)


def excused_finding(trial: Trial, found: Judgement, excuse: str, hint: str | None) -> Finding:
    reason = f"the sides differ{lines_used(trial)}, but {excuse}"
    return replace(wrong_finding(trial, found, reason, hint), verdict="undecided")


def _plain_number(value: object) -> complex:
    if isinstance(value, mp.matrix):
        return tuple(map(_plain_number, value))  # type: ignore[return-value]
    number = complex(value)  # type: ignore[call-overload]
    return number if number.imag else number.real
