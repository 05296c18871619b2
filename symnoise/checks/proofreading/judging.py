"""The verdict on one step. Two sides that differ are wrong only if they were meant to be equal."""

import itertools
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

import sympy as sp
from mpmath import mp

from symnoise.checks.proofreading.algebra import names_in
from symnoise.checks.proofreading.approximation import judge_approximation
from symnoise.checks.proofreading.claims import (
    BRANCHING,
    Claim,
    excused_finding,
    has_branches,
    lines_used,
    multiplied_operators,
    unrelated_finding,
    wrong_finding,
)
from symnoise.checks.proofreading.context import Context
from symnoise.checks.proofreading.deductions import follows_law
from symnoise.checks.proofreading.excuses import (
    doubt_about_symbols,
    excuse_partial,
    find_excuse,
    holds_somewhere,
    lost_factor,
)
from symnoise.checks.proofreading.integrands import integrand_trial, only_right_diverges
from symnoise.checks.proofreading.mending import find_mend, shown
from symnoise.checks.proofreading.result import Finding
from symnoise.checks.proofreading.trial import NO_VALUE, Trial, trials_of
from symnoise.symbolic.judgement import Judgement
from symnoise.symbolic.parsing.limits import canonical

UNTESTED = "so what multiplies it is not tested"
_MOST_TRIALS = 20
_DIVERGES = "the integral on the right diverges"


def judge_claim(context: Context, claim: Claim) -> Finding:
    """Raises InputError if a side cannot be read."""
    differing: list[tuple[Trial, Judgement]] = []
    against_laws: list[tuple[Trial, Judgement]] = []
    hollow: Finding | None = None
    failure, is_cut_short, most = "", False, _MOST_TRIALS
    for left, right in context.reader.readings(claim.left, claim.right):
        is_cut_short = left.remainder is not None or right.remainder is not None
        for count, trial in enumerate(itertools.islice(trials_of(context, left, right), most)):
            found = _judge(trial)
            if found and (zero := _vanishing_factor(trial)) is not None:
                passed = _exact(trial, found)
                note = f"; {shown(zero)} is then 0, {UNTESTED}"
                hollow = hollow or replace(passed, reason=passed.reason + note)
                if claim.role != "restating":
                    return hollow
                general = {x: y for x, y in trial.meanings.items() if x not in names_in(zero)}
                trial = replace(trial, meanings=general)
                if _vanishing_factor(trial) is not None:
                    continue
                found = _judge(trial)
            if found:
                return _exact(trial, found)
            if found.verdict == "wrong":
                differing.append((trial, found))
            failure = failure or (found.evidence if found.verdict == "undecided" else "")
            if not count or (found.counterexample and count < 4):
                for other in _explanations(trial):
                    if found := _judge(other):
                        return _exact(other, found)
                    if found.counterexample and other.places != trial.places:
                        against_laws.append((other, found))
        most = _MOST_TRIALS // 4
    if not differing:
        return hollow or Finding("undecided", failure)
    differing.sort(key=lambda pair: bool(pair[0].unshared()))
    with mp.workdps(30):
        if hollow:
            near = _most_telling(_judge_difference(claim, *pair) for pair in differing[:4])
            return near if near.hint else hollow
        if rounded := _as_rounded(claim, differing):
            return rounded
        if claim.is_approximate or is_cut_short:
            return judge_approximation(claim, differing)
        findings = (_judge_difference(claim, *pair) for pair in differing[:4])
        against_laws = [x for x in against_laws if not x[0].unshared()]
        against_laws += [x for x in differing if x[1].counterexample and _fails_to_cancel(x[0])]
        best = _most_telling(itertools.chain(findings, _judge_by_laws(claim, against_laws)))
    if failure and claim.role == "restating" and best.reason.startswith("only one side"):
        return Finding("undecided", f"the sides could not be compared: {failure}")
    return best


def _fails_to_cancel(trial: Trial) -> bool:
    """As when aN = P was taken to define P, and is now solved for N."""
    left, right = (side.free_symbols for side in trial.sides)
    return bool(trial.places) and set() < left < right


def _vanishing_factor(trial: Trial) -> sp.Expr | None:
    """A factor that the definitions make 0, so that any slip beside it would pass."""
    products = trial.right.expression.atoms(sp.Mul) if trial.meanings else ()
    for product in sorted(products, key=str):
        factors = [x for x in product.args if names_in(x) or x == 0]
        for factor in factors if len(factors) > 1 else ():
            with suppress(*NO_VALUE):
                if not factor.has(sp.Integral) and canonical(trial.prepare(factor)) == 0:
                    return factor
    return None


def _judge_by_laws(claim: Claim, differing: list[tuple[Trial, Judgement]]) -> Iterator[Finding]:
    """A step that one small change would make a consequence of a law."""
    related = [x for x in differing if not (x[0].is_slow or x[0].is_formal)]
    for trial, found in related[:2] if claim.role != "rewriting" else ():
        with suppress(*NO_VALUE):
            if (mend := find_mend(trial)) is None or mend.is_loose:
                continue
            is_in_doubt = claim.doubt or doubt_about_symbols(trial) or holds_somewhere(trial)
            if follows_law(claim, trial, mend) and not is_in_doubt:
                yield wrong_finding(trial, found, f"the sides differ{lines_used(trial)}", mend.hint)
            yield excused_finding(trial, found, "it may state another law", mend.hint)


def _most_telling(findings: Iterable[Finding]) -> Finding:
    seen = []
    for finding in findings:
        if finding.verdict != "undecided":
            return finding
        seen.append(finding)
    return max(
        seen, key=lambda each: (bool(each.hint), each.reason.startswith("the sides differ,"))
    )


def _judge(trial: Trial) -> Judgement:
    try:
        left, right = (side.free_symbols for side in trial.sides)
        if left - right and right - left:
            return Judgement("wrong", "the sides have different symbols")
        if only_right_diverges(trial):
            return Judgement("wrong", _DIVERGES)
        return trial.judge()
    except NO_VALUE as error:
        return Judgement("undecided", str(error) or "a side has no value")


def _explanations(trial: Trial) -> Iterator[Trial]:
    try:
        yield from trial.with_assumptions()
        yield from trial.with_laws()
    except NO_VALUE:
        return


def _exact(trial: Trial, found: Judgement) -> Finding:
    if operators := multiplied_operators(trial):
        hint = "If they are matrices, declare them with `% symnoise: matrix ...`."
        return Finding("undecided", f"it holds if {', '.join(operators)} commute", hint)
    reason = found.evidence + lines_used(trial)
    if trial.slope_in is not None:
        reason += f", for the derivatives in {trial.slope_in}"
    elif trial.is_formal:
        reason += ", with stand-ins for what is unknown"
    taking = [trial.taking] if trial.taking else []
    marks = (*BRANCHING[:-3], sp.conjugate, sp.re, sp.im)
    if trial.domain.assumed and "proof" not in found.evidence and has_branches(trial, marks):
        taking += [f"{', '.join(map(str, trial.domain.assumed))} as positive"]
    return Finding("exact", reason + (f", taking {' and '.join(taking)}" if taking else ""))


def _as_rounded(claim: Claim, differing: list[tuple[Trial, Judgement]]) -> Finding | None:
    """Where a number is given to a few digits."""
    decimals = re.findall(r"(\d*)\.(\d+)", f"{claim.left} {claim.right}")
    for trial, found in differing:
        if trial.unshared() or found.counterexample is None:
            continue
        if not decimals and (trial.domain.symbols or not claim.is_approximate):
            return None
        shown = [(a + b).lstrip("0") for a, b in decimals] or re.findall(r"[1-9]\d*", claim.right)[
            :1
        ]
        unit = max((1 / int(digits[:30]) for digits in shown if digits), default=1.0)
        error = found.counterexample.relative_error
        if error <= min(unit, 0.3):
            return Finding("asymptotic", f"agreement to the digits shown, {error:.1g} relative")
        if error <= 10 * unit or (claim.is_approximate and error < 0.5) or trial.meanings:
            return Finding("undecided", f"the rounded numbers differ by {error:.2g}, relative")
        if not trial.domain.symbols:
            return _judge_difference(claim, trial, found)
    return None


def _judge_difference(claim: Claim, trial: Trial, found: Judgement) -> Finding:
    try:
        unrelated = trial.unrelated() if found.counterexample else sorted(trial.unshared())
        if found.evidence == _DIVERGES:  # a symbol of the integrand need not be in its value
            unrelated = sorted(set(unrelated) & names_in(trial.sides[0]))
        if unrelated:
            hint = lost_factor(claim, trial, unrelated) if found.counterexample else None
            return (
                wrong_finding(trial, found, "the sides differ", hint)
                if hint
                else unrelated_finding(unrelated)
            )
        if doubt := claim.doubt or doubt_about_symbols(trial):
            return excused_finding(trial, found, doubt, None)
        mend = find_mend(inner) if (inner := integrand_trial(trial)) else None
        is_open = not mend and found.evidence != _DIVERGES
        is_partial = is_open and has_branches(trial) and holds_somewhere(trial)
        mend = mend or (None if is_partial else find_mend(trial))
        excuse = excuse_partial(trial) if is_partial else find_excuse(claim, trial, mend)
    except NO_VALUE as error:
        return Finding("undecided", f"the sides seem to differ, but: {error}")
    hint = mend.hint if mend else None
    if excuse:
        return excused_finding(trial, found, excuse, hint)
    cause = f": {_DIVERGES}" if found.evidence == _DIVERGES else ""
    return wrong_finding(trial, found, f"the sides differ{lines_used(trial)}{cause}", hint)
