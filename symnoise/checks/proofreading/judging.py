"""The verdict on one step. Two sides that differ are wrong only if they were meant to be equal."""

import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import sympy as sp
from mpmath import mp

from symnoise.checks.proofreading.algebra import OPERATIONS, Meaning, names_in, size_of, substitute
from symnoise.checks.proofreading.approximation import (
    guessed_approaches,
    judge_approach,
    stated_approaches,
)
from symnoise.checks.proofreading.context import Context
from symnoise.checks.proofreading.mending import Mend, find_mend, find_series_mend, shown
from symnoise.checks.proofreading.reading import DAGGER, MATRIX_MARK, SIGN, Side
from symnoise.checks.proofreading.result import Finding
from symnoise.checks.proofreading.trial import NO_VALUE, Trial, agree, is_opaque, trials_of
from symnoise.symbolic.judgement import Counterexample, Judgement

_MOST_TRIALS = 20
_DEMANDING = re.compile(
    r"\b(condition|requir|demand|solv|solution|must|satisf|equat(?:e|ing)|root|threshold"
    r"|set(?:ting)?\b|impos|constraint|boundary|vanish|fixed point|equilibri|steady"
    r"|stationary|suppos|assum|iff?\b"
    r"|when|obey|law\b|balanc|match|continu|periodic|normali[sz]|eigenvalue|resonan|need|want"
    r"|such that|so that|determin|find|critical|maxim|minim|extrem|symmetr|conserv|incorrect"
    r"|mistake|wrong|false|naive|tempt)",
    re.IGNORECASE,
)
_APPROXIMATING = re.compile(
    r"\b(approx|order|limit|neglect|ignor|drop|small|large|lineari[sz]|taylor|leading|asymptot)",
    re.IGNORECASE,
)
_BRANCHING = (sp.Abs, sp.sign, sp.log, sp.arg, sp.Piecewise, sp.Heaviside, sp.Max, sp.Min, sp.floor)
_BRANCHING += (sp.asin, sp.acos, sp.atan, sp.acot, sp.atan2, sp.acosh, sp.KroneckerDelta)
_BRANCHING += (sp.Integral, sp.Sum, sp.Limit, sp.factorial, sp.binomial, SIGN)
_UNITS = re.compile(r"hbar|[ceGIkmh]|k_B|(var)?epsilon_0|mu_0")  # often set to 1 in silence
_SCALING = re.compile(r"\b(unit|set|scal|normali[sz]|dimensionless|absorb|per|evaluat|tak)", re.I)
_OPERATOR_MARK = re.compile(r"_(hat|bold|vec|bb)(_|$)")


@dataclass(frozen=True)
class Claim:
    """That two sides, in TeX, are equal or nearly so.

    `role` is "opening" for a chain's first step, "rewriting" for a later one, and "restating" if
    the left side is a name that has a meaning already. `words` lead up to it.
    """

    left: str
    right: str
    role: str
    is_approximate: bool = False
    words: str = ""
    doubt: str = ""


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
            return _judge_approximation(claim, differing)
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


def _given(trial: Trial) -> str:
    lines = sorted({place.line for place in trial.places})
    return (
        f", given line{'s' if len(lines) > 1 else ''} {', '.join(map(str, lines))}" if lines else ""
    )


def _operators(trial: Trial) -> list[str]:
    names = names_in(trial.substituted[0]) | names_in(trial.substituted[1])
    powers = sp.Tuple(*trial.substituted).atoms(sp.Pow)
    transposed = {str(x.base) for x in powers if str(x.exp) == "T" and str(x.base).isupper()}
    known = transposed | trial.context.noncommuting
    return sorted(x for x in names if _OPERATOR_MARK.search(x) or x in known)


def _may_not_commute(trial: Trial) -> list[str]:
    """The operators or matrices, if two of them are multiplied."""
    operators = _operators(trial)
    for side in trial.substituted:
        for part in sp.preorder_traversal(side):
            factors = part.args if part.is_Mul else [part] * 2 if part.is_Pow else ()
            holding = [names_in(x) & set(operators) for x in factors]
            if sum(map(bool, holding)) > 1 and len(set().union(*holding)) > 1:
                return operators
    return []


def _exact(trial: Trial, found: Judgement) -> Finding:
    if operators := _may_not_commute(trial):
        hint = "If they are matrices, declare them with `% symnoise: matrix ...`."
        return Finding("undecided", f"it holds if {', '.join(operators)} commute", hint)
    reason = found.evidence + _given(trial)
    if trial.slope_in is not None:
        reason += f", for the derivatives in {trial.slope_in}"
    elif trial.is_formal:
        reason += ", with stand-ins for what is unknown"
    taking = [trial.taking] if trial.taking else []
    marks = (*_BRANCHING[:-3], sp.conjugate, sp.re, sp.im)
    if trial.domain.assumed and "proof" not in found.evidence and _has_branches(trial, marks):
        taking += [f"{', '.join(map(str, trial.domain.assumed))} as positive"]
    return Finding("exact", reason + (f", taking {' and '.join(taking)}" if taking else ""))


def _has_branches(trial: Trial, marks: tuple[object, ...] = _BRANCHING) -> bool:
    powers = (x for side in trial.sides for x in side.atoms(sp.Pow))
    return any(side.has(*marks) for side in trial.sides) or not all(
        x.exp.is_Integer for x in powers
    )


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
            hint = _lost_factor(claim, trial, unrelated) if found.counterexample else None
            return _wrong(trial, found, "the sides differ", hint) if hint else _unrelated(unrelated)
        if doubt := claim.doubt or _doubt(trial):
            return Finding("undecided", f"the sides differ, but {doubt}")
        is_partial = _has_branches(trial) and _holds_somewhere(trial)
        mend = None if is_partial else find_mend(trial)
        excuse = _partial_excuse(trial) if is_partial else _excuse(claim, trial, mend)
    except NO_VALUE as error:
        return Finding("undecided", f"the sides seem to differ, but: {error}")
    hint = mend.hint if mend else None
    if excuse:
        return Finding("undecided", f"the sides differ{_given(trial)}, but {excuse}", hint)
    return _wrong(trial, found, f"the sides differ{_given(trial)}", hint)


def _lost_factor(claim: Claim, trial: Trial, unrelated: list[str]) -> str | None:
    """A hint, if the right side is a rewriting that lacks only a power of one symbol."""
    lost = [x for x in trial.left.expression.free_symbols if [x.name] == unrelated]
    is_rewriting = claim.role == "rewriting" or trial.left.expression.has(sp.Integral)
    if not (lost and is_rewriting) or claim.doubt or trial.is_formal or _operators(trial):
        return None
    if _UNITS.fullmatch(lost[0].name) or _SCALING.search(claim.words) or is_opaque(lost[0]):
        return None
    if size_of(trial.right.expression) < 3 or lost[0] == SIGN:
        return None
    values = [(point[lost[0]], *trial.values(point)) for point in trial.points(3)]
    for power in (1, -1, 2, -2, sp.S.Half, -sp.S.Half):
        if all(agree(left, right * x ** float(power)) for x, left, right in values):
            return f"The right side lacks a factor {shown(lost[0] ** power)}."
    return None


def _unrelated(names: list[str]) -> Finding:
    listed = ", ".join(name[:40] for name in names[:5]) + (", ..." if names[5:] else "")
    reason = f"only one side depends on {listed}: it states a law, or uses what was not defined"
    return Finding("undecided", reason)


def _wrong(trial: Trial, found: Judgement, reason: str, hint: str | None) -> Finding:
    example = found.counterexample
    if example is None or trial.is_formal:  # the values would be those of stand-ins
        return Finding("wrong", reason, hint, None, found.convergence)
    point = found.point or {}
    values = {str(x): _plain_number(point[x]) for x in trial.domain.symbols if x in point}
    sides = (_plain_number(example.formula), _plain_number(example.derived))
    plain = Counterexample(values, *sides, example.relative_error)
    return Finding("wrong", reason, hint, plain, found.convergence)


def _plain_number(value: object) -> complex:
    if isinstance(value, mp.matrix):
        return tuple(map(_plain_number, value))  # type: ignore[return-value]
    number = complex(value)  # type: ignore[call-overload]
    return number if number.imag else number.real  # type: ignore[no-any-return]


def _doubt(trial: Trial) -> str:
    if trial.left.unusual & {"Delta", "delta"}:
        return "Delta or delta may mark an increment"
    if operators := _may_not_commute(trial):
        return f"{', '.join(operators)} may be vectors or operators"
    return ""


def _holds_somewhere(trial: Trial) -> bool:
    points = [*trial.points(3)] if trial.is_slow else [*trial.points(12), *trial.points(12, 2.5)]
    if any(side.has(sp.Abs, sp.sign) for side in trial.substituted):
        points += [point | {x: -point[x]} for point in points[:2] for x in trial.domain.assumed]
    for point in points:
        try:
            left, right = trial.values(point)
        except NO_VALUE:
            continue
        if not isinstance(left, mp.matrix) and abs(left) > 1e-12 and agree(left, right, 1e-26):
            return True
    return False


def _partial_excuse(trial: Trial) -> str:
    if {x.name for x in trial.domain.symbols} <= trial.context.declared:
        return ""
    return "only for some values: state the condition under which it holds"


def _excuse(claim: Claim, trial: Trial, mend: Mend | None) -> str:
    """Why two sides with the same symbols may differ without any slip."""
    context, written = trial.context, (trial.left.expression, trial.right.expression)
    sentence = re.split(r"[.!?]\s", claim.words.rstrip(" .\n"))[-1][-200:]
    is_demanded = bool(_DEMANDING.search(sentence))
    has_operation = written[0].has(*OPERATIONS, sp.Subs)
    used = [context.definitions[x] for x in trial.meanings if x in context.definitions]
    is_explicit = bool(used) and all(each.is_explicit for each in used)
    if any(x.place.section != context.place.section and not x.is_explicit for x in used):
        return "a symbol may have another meaning than it had in an earlier section"
    if claim.role == "restating":
        if mend and not is_demanded and (is_explicit or not mend.is_copy):
            return "" if min(map(size_of, trial.substituted)) > 2 else "it may be a special case"
        return "it may give the symbol a new meaning"
    if not any(side.free_symbols for side in trial.sides):
        if all(size_of(side) <= 1 for side in written) or (used and not is_explicit):
            return "it may be a condition, or a contradiction that is meant"
        return "it may be a condition" if is_demanded and used else ""
    if mend is not None and not mend.is_copy and min(map(size_of, written)) > 1:
        is_plain = claim.role == "rewriting" or has_operation or size_of(written[1]) > 5
        return "" if is_plain or not is_demanded else "it may be a condition to be solved"
    if mend is not None and claim.role == "rewriting" and size_of(written[1]) > 3:
        return ""
    if trial.is_formal or any(map(is_opaque, trial.domain.symbols)) or _operators(trial):
        return "it may rest on properties of a function or an average that are not known"
    if laws := trial.laws():
        return f"it may follow from line {laws[0][0].line}"
    if mend is None and (trial.left.doubts or trial.right.doubts):
        return "a side can be read in more than one way: add brackets"
    if not is_demanded and (_is_constant_gap(trial) or _misuses_declared(trial)):
        return ""
    if _APPROXIMATING.search(sentence):
        return "the text speaks of an approximation: write \\approx, and state the limit"
    if used and not is_explicit and (mend is None or mend.is_copy):
        return "a symbol may have another meaning by now"
    if claim.role == "rewriting" or has_operation:
        is_short = min(map(size_of, written)) < 3 and not has_operation
        return "it may be a condition" if (is_demanded and mend is None) or is_short else ""
    if is_demanded or (not is_explicit and _may_have_solutions(trial)):
        return "it may be a condition to be solved"
    return ""


def _is_constant_gap(trial: Trial) -> bool:
    """No choice of the symbols could make such sides equal, so they are no condition."""
    gaps = [left - right for left, right in map(trial.values, trial.points(3))]
    return (
        not trial.meanings
        and size_of(trial.left.expression) > 2
        and all(agree(x, gaps[0]) for x in gaps)
    )


def _misuses_declared(trial: Trial) -> bool:
    """Whether it would hold for real numbers, which a comment says that its symbols are not."""
    names = {x.name for x in trial.domain.symbols}
    has_matrix = any(isinstance(x, sp.MatrixSymbol) for x in trial.domain.symbols)
    if not (has_matrix or names & trial.context.declared):
        return False
    sizes = [sum(1 for _ in sp.preorder_traversal(side)) for side in trial.substituted]
    if min(sizes) < 2 or max(sizes) < 3 or (has_matrix and max(sizes) < 4):
        return False
    if not has_matrix:
        return bool(replace(trial, kinds=dict.fromkeys(names, "positive")).judge())
    numbers = {
        x: Meaning(sp.Symbol(x.removesuffix(MATRIX_MARK)))
        for x in names_in(sp.Tuple(*trial.substituted))
    }
    numbers |= dict.fromkeys(("T", DAGGER.name), Meaning(sp.S.One))
    left, right = (Side(substitute(side, numbers)) for side in trial.substituted)
    return bool(Trial(trial.context, left, right).judge())


def _may_have_solutions(trial: Trial) -> bool:
    """Whether the difference is complex or changes its sign, as that of a condition must."""
    signs = set()
    for point in (*trial.points(20), *trial.points(40, 2)):
        try:
            left, right = trial.values(point)
        except NO_VALUE:
            continue
        if isinstance(left - right, mp.matrix):
            return True
        if abs(mp.im(left - right)) > 1e-20 * abs(left):
            return True
        signs.add(mp.re(left - right) > 0)
    return len(signs) != 1 or max(map(size_of, trial.substituted)) < 4


def _judge_approximation(claim: Claim, differing: list[tuple[Trial, Judgement]]) -> Finding:
    def strangers(trial: Trial) -> list[str]:
        return sorted(x.name for x in trial.sides[1].free_symbols - trial.sides[0].free_symbols)

    trials = [trial for trial, _ in differing if not strangers(trial)][:3]
    if not trials:
        return _unrelated(strangers(differing[0][0]))
    failures = []
    for trial in trials:
        for approach in stated_approaches(trial):
            found = judge_approach(trial, approach)
            if found:
                return Finding(
                    "asymptotic", found.evidence + _given(trial), None, None, found.convergence
                )
            failures.append((trial, approach, found))
    trial = trials[0]
    guesses = (
        (x, judge_approach(trial, x)) for x in guessed_approaches(trial) if not trial.is_slow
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
    trial, approach, found = max(failures, key=lambda x: "," in x[2].evidence)
    place = trial.context.place
    is_current = all(
        x.is_declared or x.place.passage >= place.passage - 1 for x in approach.statements
    )
    is_current |= holding is None and all(
        x.place.section == place.section for x in approach.statements
    )
    mend = find_series_mend(trial, lambda edited: bool(judge_approach(edited, approach)))
    reason = f"for small {approach.parameter}{_given(trial)}, {found.evidence}"
    is_clear = mend is not None or (
        holding is None and not trial.unshared() and not trial.meanings and not trial.right.doubts
    )
    is_unknown = trial.is_formal or claim.doubt or any(map(is_opaque, trial.domain.symbols))
    if is_current and is_clear and not is_unknown:
        return _wrong(trial, found, reason, mend)
    return replace(
        Finding("undecided", f"{reason}, but another limit may be meant"), hint=mend or hint
    )
