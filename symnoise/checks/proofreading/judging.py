"""The verdict on one step. Two sides that differ are wrong only if they were meant to be equal."""

import itertools
import re
from collections.abc import Iterable, Iterator

import sympy as sp
from mpmath import mp

from symnoise.checks.proofreading.approximation import judge_approximation
from symnoise.checks.proofreading.claims import (
    BRANCHING,
    Claim,
    has_branches,
    lines_used,
    multiplied_operators,
    unrelated_finding,
    wrong_finding,
)
from symnoise.checks.proofreading.context import Context
from symnoise.checks.proofreading.excuses import (
    doubt_about_symbols,
    excuse_partial,
    find_excuse,
    holds_somewhere,
    lost_factor,
)
from symnoise.checks.proofreading.mending import find_mend
from symnoise.checks.proofreading.result import Finding
from symnoise.checks.proofreading.trial import NO_VALUE, Trial, trials_of
from symnoise.symbolic.judgement import Judgement

_MOST_TRIALS = 20


def judge_claim(context: Context, claim: Claim) -> Finding:
    """Raises InputError if a side cannot be read."""
    differing: list[tuple[Trial, Judgement]] = []
    failure, is_cut_short, most = "", False, _MOST_TRIALS
    for left, right in context.reader.readings(claim.left, claim.right):
        is_cut_short = left.remainder is not None or right.remainder is not None
        for count, trial in enumerate(itertools.islice(trials_of(context, left, right), most)):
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
        most = _MOST_TRIALS // 4
    if not differing:
        return Finding("undecided", failure)
    differing.sort(key=lambda pair: bool(pair[0].unshared()))
    with mp.workdps(30):
        if rounded := _as_rounded(claim, differing):
            return rounded
        if claim.is_approximate or is_cut_short:
            return judge_approximation(claim, differing)
        findings = (_judge_difference(claim, *pair) for pair in differing[:4])
        return _most_telling(findings)


def _most_telling(findings: Iterable[Finding]) -> Finding:
    seen = []
    for finding in findings:
        if finding.verdict != "undecided":
            return finding
        seen.append(finding)
    return next((each for each in seen if each.hint), seen[0])


def _judge(trial: Trial) -> Judgement:
    try:
        left, right = (side.free_symbols for side in trial.sides)
        if left - right and right - left:
            return Judgement("wrong", "the sides have different symbols")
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
        if unrelated:
            hint = lost_factor(claim, trial, unrelated) if found.counterexample else None
            return (
                wrong_finding(trial, found, "the sides differ", hint)
                if hint
                else unrelated_finding(unrelated)
            )
        if doubt := claim.doubt or doubt_about_symbols(trial):
            return Finding("undecided", f"the sides differ, but {doubt}")
        is_partial = has_branches(trial) and holds_somewhere(trial)
        mend = None if is_partial else find_mend(trial)
        excuse = excuse_partial(trial) if is_partial else find_excuse(claim, trial, mend)
    except NO_VALUE as error:
        return Finding("undecided", f"the sides seem to differ, but: {error}")
    hint = mend.hint if mend else None
    if excuse:
        return Finding("undecided", f"the sides differ{lines_used(trial)}, but {excuse}", hint)
    return wrong_finding(trial, found, f"the sides differ{lines_used(trial)}", hint)
