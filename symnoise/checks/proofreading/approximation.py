"""The order to which an approximation holds, in the limits that the manuscript states."""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy as sp
from mpmath import mp
from sympy.core.function import AppliedUndef

from symnoise.checks.proofreading.algebra import OPERATIONS, names_in, solve_for, substitute
from symnoise.checks.proofreading.claims import (
    Claim,
    lines_used,
    unrelated_finding,
    wrong_finding,
)
from symnoise.checks.proofreading.context import Statement
from symnoise.checks.proofreading.domain import Point
from symnoise.checks.proofreading.mending import find_series_mend, shown
from symnoise.checks.proofreading.reading import Side
from symnoise.checks.proofreading.result import Finding
from symnoise.checks.proofreading.trial import DIGITS, NO_VALUE, Trial, is_opaque
from symnoise.symbolic.ball.evaluation import enclose
from symnoise.symbolic.difference import InBalls
from symnoise.symbolic.evaluation import Number, evaluate
from symnoise.symbolic.judge import Limit, judge
from symnoise.symbolic.judgement import Judgement
from symnoise.symbolic.parsing.limits import canonical

_SIZE = sp.Dummy("size", positive=True)
_MOST_LIMITS = 3


@dataclass(frozen=True)
class Approach:
    """Values of some symbols, in terms of the others and of a size that goes to 0."""

    parameter: str
    values: dict[sp.Symbol, sp.Expr]
    statements: tuple[Statement, ...] = ()


def judge_approximation(claim: Claim, differing: list[tuple[Trial, Judgement]]) -> Finding:
    def strangers(trial: Trial) -> list[str]:
        return sorted(x.name for x in trial.sides[1].free_symbols - trial.sides[0].free_symbols)

    trials = [trial for trial, _ in differing if not strangers(trial)][:3]
    if not trials:
        return unrelated_finding(strangers(differing[0][0]))
    failures = []
    for trial in trials:
        for approach in _stated_approaches(trial):
            found = _judge_approach(trial, approach)
            if found:
                return Finding(
                    "asymptotic", found.evidence + lines_used(trial), None, None, found.convergence
                )
            failures.append((trial, approach, found))
    trial = trials[0]
    guesses = (
        (x, _judge_approach(trial, x)) for x in _guessed_approaches(trial) if not trial.is_slow
    )
    holding = next(((x.parameter, found) for x, found in guesses if found), None)
    hint = holding and (
        f"For small {holding[0]}, {holding[1].evidence}: if that is meant, say so in the text or "
        f"with `% symnoise: small {holding[0]}`."
    )
    if not failures:
        return Finding("undecided", "no small parameter is stated for its symbols", hint)
    if unsettled := [found for *_, found in failures if found.verdict == "undecided"]:
        return Finding("undecided", unsettled[0].evidence, hint)
    trial, approach, found = max(failures, key=lambda x: "," in x[2].evidence)  # nearest to passing
    place = trial.context.place
    is_current = all(
        x.is_declared or x.place.passage >= place.passage - 1 for x in approach.statements
    )
    is_current |= holding is None and all(
        x.place.section == place.section for x in approach.statements
    )
    mend = find_series_mend(trial, lambda edited: bool(_judge_approach(edited, approach)))
    reason = f"for small {approach.parameter}{lines_used(trial)}, {found.evidence}"
    is_clear = mend is not None or (
        holding is None and not trial.unshared() and not trial.meanings and not trial.right.doubts
    )
    limited = {x for each in approach.statements for x in each.expression.free_symbols}
    is_clear |= set(trial.domain.symbols) == limited and len(limited) > 1 and not trial.meanings
    is_unknown = trial.is_formal or claim.doubt or any(map(is_opaque, trial.domain.symbols))
    if is_current and is_clear and not is_unknown:
        return wrong_finding(trial, found, reason, mend)
    return replace(
        Finding("undecided", f"{reason}, but another limit may be meant"), hint=mend or hint
    )


def _stated_approaches(trial: Trial) -> list[Approach]:
    """Each limit, by each of the step's symbols that can bring it about; then all at once."""
    stated = list(reversed(trial.context.limits))
    remainder = _series_side(trial)[0].remainder
    if remainder is not None and remainder.free_symbols:
        base, exponent = canonical(remainder).as_coeff_Mul()[1].as_base_exp()
        small = 1 / base if exponent.is_negative else base
        stated = [Statement(small, trial.context.place)]
    elif remainder is not None:  # a series that ends in dots is one in whatever it has powers of
        here = (Statement(sp.S.Zero, trial.context.place),)
        guesses = (replace(x, statements=here) for x in _guessed_approaches(trial))
        if series := [x for x in guesses if _claimed_order(trial, x)]:
            return series
    ways = [found for each in stated if (found := _ways(trial, each))][:_MOST_LIMITS]
    approaches = [way for found in ways for way in found]
    if len(ways) > 1:
        firsts = [found[0] for found in ways]
        values = {x: value for way in firsts for x, value in way.values.items()}
        names = ", ".join(way.parameter for way in firsts)
        if not any(value.has(*values) for value in values.values()):
            approaches.append(Approach(names, values, tuple(x.statements[0] for x in firsts)))
    return approaches


def _ways(trial: Trial, statement: Statement) -> list[Approach]:
    try:
        ratio = canonical(substitute(statement.expression, trial.meanings))
    except NO_VALUE:
        return []
    ratio = ratio.replace(sp.Abs, lambda inside: inside)
    above = ratio.as_numer_denom()[0].free_symbols
    movable = [x for x in trial.domain.symbols if x in ratio.free_symbols]
    outside = dict.fromkeys(ratio.free_symbols - set(movable), sp.S.One)
    if ratio.has(*OPERATIONS, AppliedUndef) or not movable:
        return []
    if outside and not set(movable) & above:
        return []  # that something else is small beside a symbol does not make that one large
    ways = []
    for symbol in sorted(movable, key=lambda x: x not in above):
        if (value := solve_for(ratio.xreplace(outside) - _SIZE, symbol)) is not None:
            ways.append(Approach(shown(statement.expression), {symbol: value}, (statement,)))
    return ways


def _guessed_approaches(trial: Trial) -> Iterator[Approach]:
    symbols = [x for x in trial.domain.symbols if x.is_Symbol][:4]
    for value, form in ((_SIZE, "{}"), (1 / _SIZE, "1/{}")):
        for symbol in symbols:
            yield Approach(form.format(symbol), {symbol: value})


def _judge_approach(trial: Trial, approach: Approach) -> Judgement:
    def path(start: Point, size: Number) -> Point:
        moved = {x: evaluate(value, start | {_SIZE: size}) for x, value in approach.values.items()}
        whole = {x: int(mp.nint(x_value)) for x, x_value in moved.items() if _is_whole(trial, x)}
        return start | moved | whole

    left, right = trial.sides
    paths = [
        functools.partial(path, point) for point in trial.points(2 if trial.is_slow else 3, 0.3)
    ]
    limit = Limit(approach.parameter, paths, steps=8)
    found = judge(_as_side(right), _as_side(left), small=limit, digits=DIGITS)
    order = found.convergence.measured_order if found.convergence else None
    claimed = _claimed_order(trial, approach)
    if not found or order is None or claimed is None or order > claimed[0] + 0.05:
        return found
    strict = judge(
        _as_side(right), _as_side(left), small=replace(limit, order=math.ceil(order) + 1)
    )
    return replace(strict, evidence=f"{found.evidence}, {claimed[1]}")


def _is_whole(trial: Trial, symbol: sp.Symbol) -> bool:
    return trial.domain.kinds[symbol] == "integer"


def _as_side(expression: sp.Expr) -> InBalls:
    """As a function, which the judge tries in the limit alone."""
    return InBalls(functools.partial(enclose, expression))


def _series_side(trial: Trial) -> tuple[Side, sp.Expr]:
    is_left = trial.left.remainder is not None and trial.right.remainder is None
    return (trial.left, trial.sides[0]) if is_left else (trial.right, trial.sides[1])


def _claimed_order(trial: Trial, approach: Approach) -> tuple[float, str] | None:
    """An order that the relative error must exceed, if a side is a series."""
    written, value = _series_side(trial)
    series = value.xreplace(approach.values)
    varying = [x for x in sp.Mul.make_args(series) if x.has(_SIZE)]
    sums = [x for x in varying if x.is_Add]
    scale = [_power(x) for x in varying if not x.is_Add]
    powers = [_power(term) for term in sums[0].args] if len(sums) == 1 else [0.0]
    if len(sums) > 1 or None in scale or None in powers:
        return None
    lowest, highest = (f(x for x in powers if x is not None) for f in (min, max))
    remainder = written.remainder
    if remainder is not None and names_in(remainder):
        stated = _power(canonical(substitute(remainder, trial.meanings)).xreplace(approach.values))
        if stated is not None:
            wanted = stated - lowest - sum(x or 0 for x in scale)
            return wanted - 0.1, f"but the remainder says that it goes as the power {wanted:g}"
    if highest == lowest:
        return None
    return highest - lowest, "so it is no smaller than the last term that is kept"


def _power(term: sp.Expr) -> float | None:
    rest, exponent = sp.expand_power_base(term, force=True).as_coeff_exponent(_SIZE)
    return None if rest.has(_SIZE) or not exponent.is_Rational else float(exponent)
