"""Why two sides may differ without any slip: a law, a condition, a new meaning."""

import itertools
import re
from contextlib import suppress
from dataclasses import replace

import sympy as sp
from mpmath import mp

from symnoise.checks.proofreading.algebra import (
    OPERATIONS,
    Meaning,
    bound_names,
    names_in,
    size_of,
    substitute,
)
from symnoise.checks.proofreading.claims import (
    Claim,
    multiplied_operators,
    operators_in,
)
from symnoise.checks.proofreading.deductions import (
    is_carried_on,
    is_deduced,
    last_sentence,
    may_be_other_root,
)
from symnoise.checks.proofreading.mending import Mend, shown
from symnoise.checks.proofreading.reading import DAGGER, MATRIX_MARK, SIGN, Side
from symnoise.checks.proofreading.trial import NO_VALUE, Trial, agree, is_opaque

_DEMANDING = re.compile(
    r"\b(condition|requir|demand|solv|solution|must|satisf|equat(?:e|ing)|root|threshold"
    r"|set(?:ting)?\b|impos|constraint|boundary|vanish|fixed point|equilibri|steady"
    r"|stationary|suppos|assum|iff?\b"
    r"|when|obey|law\b|balanc|match|continu|periodic|normali[sz]|eigenvalue|need|want"
    r"|such that|so that|to determin|to find|critical|maxim|minim|extrem|symmetr|conserv|incorrect"
    r"|mistake|wrong|false|naive|tempt)",
    re.IGNORECASE,
)
_APPROXIMATING = re.compile(
    r"\b(approx|order|limit|neglect|ignor|drop|small|large|lineari[sz]|taylor|leading|asymptot)",
    re.IGNORECASE,
)
_UNKNOWN_PROPERTIES = "it may rest on properties of a function or an average that are not known"
_UNITS = re.compile(r"hbar|[ceGIkmh]|k_B|(var)?epsilon_0|mu_0")  # often set to 1 in silence
_SCALING = re.compile(r"\b(unit|set|scal|normali[sz]|dimensionless|absorb|per|evaluat|tak)", re.I)


def doubt_about_symbols(trial: Trial) -> str:
    if trial.left.unusual & {"Delta", "delta"}:
        return "Delta or delta may mark an increment"
    stale = sorted({x.name for x in trial.domain.symbols} & trial.context.stale)
    if stale and replace(trial, kinds=dict.fromkeys(stale, "positive")).judge():
        return f"it holds for positive {', '.join(stale)}, which an earlier section did not mean"
    if operators := multiplied_operators(trial):
        return f"{', '.join(operators)} may be vectors or operators"
    powers = sp.Tuple(*trial.substituted).atoms(sp.Pow)
    is_scalar = not any(side.has(sp.MatrixSymbol) for side in trial.sides)
    untransposed = replace(trial, meanings={**trial.meanings, "T": Meaning(sp.S.One)})
    if is_scalar and any(str(x.exp) == "T" for x in powers) and untransposed.judge():
        return "T may mark the transpose of a symmetric matrix"
    return ""


def holds_somewhere(trial: Trial) -> bool:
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


def excuse_partial(trial: Trial) -> str:
    if {x.name for x in trial.domain.symbols} <= trial.context.declared:
        return ""
    return "only for some values: state the condition under which it holds"


def find_excuse(claim: Claim, trial: Trial, mend: Mend | None) -> str:
    """Why two sides with the same symbols may differ without any slip."""
    context, written = trial.context, (trial.left.expression, trial.right.expression)
    sentence = last_sentence(claim)
    is_demanded = bool(_DEMANDING.search(sentence))
    has_operation = written[0].has(*OPERATIONS, sp.Subs)
    used = [context.definitions[x] for x in trial.meanings if x in context.definitions]
    is_explicit = bool(used) and all(each.is_explicit for each in used)
    distant = [x for x in used if x.place.section != context.place.section]
    if distant and (mend is None or not all(x.is_explicit for x in distant)):
        return "a symbol may have another meaning than it had in an earlier section"
    if claim.role == "restating":
        return _excuse_restating(claim, trial, mend, is_demanded)
    is_free = not _DEMANDING.search(sentence.removesuffix("so that"))
    if mend and is_free and _misapplies_definition(claim, trial, mend):
        return ""
    if claim.role == "evaluating" and mend and trial.meanings and not is_demanded:
        return ""
    is_unknown = trial.is_formal or any(map(is_opaque, trial.domain.symbols))
    if mend and mend.is_loose and (is_unknown or _is_ambiguous(trial)):
        return _UNKNOWN_PROPERTIES  # by which a term may vanish
    if trial.is_formal and not _shows_formal_slip(claim, trial, mend):
        return _UNKNOWN_PROPERTIES
    if not any(side.free_symbols for side in trial.sides):
        if all(size_of(side) <= 1 for side in written) or (used and not is_explicit):
            return "it may be a condition, or a contradiction that is meant"
        return "it may be a condition" if is_demanded and used else ""
    if mend is not None and not mend.is_weak and min(map(size_of, trial.substituted)) > 1:
        is_plain = claim.role == "rewriting" or has_operation or size_of(written[1]) > 5
        return "" if is_plain or not is_demanded else "it may be a condition to be solved"
    if mend is not None and claim.role == "rewriting" and size_of(written[1]) > 3:
        return ""
    if is_unknown or operators_in(trial):
        return _UNKNOWN_PROPERTIES
    if relation := _unstated_relation(trial):
        return f"it holds if {relation}, which the text does not say here"
    if laws := trial.laws():
        return f"it may follow from line {laws[0][0].line}"
    if mend is None and _is_ambiguous(trial):
        return "a side can be read in more than one way: add brackets"
    if not is_demanded and (_is_constant_gap(trial) or _misuses_declared(trial)):
        return ""
    if _APPROXIMATING.search(sentence):
        return "the text speaks of an approximation: write \\approx, and state the limit"
    if used and not is_explicit and (mend is None or mend.is_weak):
        return "a symbol may have another meaning by now"
    if claim.role == "rewriting" or has_operation:
        is_short = min(map(size_of, written)) < (3 if len(trial.domain.symbols) == 1 else 2)
        is_solvable = is_short and not has_operation and _may_have_solutions(trial)
        return "it may be a condition" if (is_demanded and mend is None) or is_solvable else ""
    if is_demanded or _may_have_solutions(trial):
        return "it may be a condition to be solved"
    return ""


def _excuse_restating(claim: Claim, trial: Trial, mend: Mend | None, is_demanded: bool) -> str:
    if mend and is_deduced(claim, trial, mend):
        return ""
    name = trial.context.definitions.get(trial.left.expression.name)
    is_fixed = name is not None and name.is_explicit
    is_rewritten = mend and not mend.is_weak and not trial.is_formal and is_carried_on(claim)
    if not mend or is_demanded or not (is_fixed or is_rewritten):
        return "it may give the symbol a new meaning"
    if name is None and may_be_other_root(trial, mend):
        return "it may be another root"
    right = trial.right.expression
    is_worked_out = (name is None or right.has(sp.Integral)) and size_of(right) > 3
    return (
        ""
        if is_worked_out or min(map(size_of, trial.substituted)) > 2
        else "it may be a special case"
    )


def _misapplies_definition(claim: Claim, trial: Trial, mend: Mend) -> bool:
    """Whether it takes a function or a derivative of the line just before, and nearly rightly."""
    left, here = trial.left.expression, trial.context.place.passage
    if not trial.places or any(place.passage < here - 1 for place in trial.places):
        return False
    if isinstance(left, sp.Derivative):
        is_applied = trial.right.expression.has(sp.Derivative)
    else:
        is_applied = left.is_Function and not trial.is_formal and not mend.is_loose
    is_defined = names_in(left.args[0]) <= trial.meanings.keys() | {"t"} if is_applied else False
    is_general = not any(meaning.body.is_number for meaning in trial.meanings.values())
    is_plain = is_carried_on(claim) and not may_be_other_root(trial, mend)
    return is_defined and is_general and is_plain and size_of(trial.right.expression) > 1


def lost_factor(claim: Claim, trial: Trial, unrelated: list[str]) -> str | None:
    """A hint, if the right side is a rewriting that lacks only a power of one symbol."""
    lost = [x for x in trial.left.expression.free_symbols if [x.name] == unrelated]
    is_rewriting = claim.role == "rewriting" or trial.left.expression.has(sp.Integral)
    if not (lost and is_rewriting) or claim.doubt or trial.is_formal or operators_in(trial):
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


def _unstated_relation(trial: Trial) -> str:
    """Two symbols are often complements without a word, as p and q are, or r and t in squares."""
    symbols = trial.domain.symbols
    if trial.is_slow or len(symbols) > 6 or "complex" in trial.domain.kinds.values():
        return ""
    (point,) = trial.points(1)
    share = mp.mpf(19) / 64
    for (first, second), power in itertools.product(itertools.combinations(symbols, 2), (1, 2)):
        values = {first: mp.root(share, power), second: mp.root(1 - share, power)}
        with suppress(*NO_VALUE):
            if agree(*trial.values(point | values)):
                return f"{shown(first**power + second**power)} = 1"
    return ""


def _shows_formal_slip(claim: Claim, trial: Trial, mend: Mend | None) -> bool:
    """With stand-ins, only a change of a side that is otherwise a rewriting shows one."""
    left, right = map(bound_names, trial.substituted)
    if mend is None or (left and right and left != right):
        return False
    is_law = claim.role != "rewriting" and any(x.has(sp.Derivative) for x in trial.substituted)
    return not is_law and (claim.role == "rewriting" or not mend.is_weak)


def _is_ambiguous(trial: Trial) -> bool:
    """Whether a reading that was not tried, or an unknown function, could make it right."""
    symbols = {str(x) for side in (trial.left, trial.right) for x in side.expression.free_symbols}
    doubts = {*trial.left.doubts, *trial.right.doubts}
    settled = {f"call {x}" for x in symbols - trial.context.reader.functions}
    named = {x for x in doubts - settled if x.startswith(("call", "special", "Delta", "delta"))}
    return bool(named or trial.left.unusual) or len(doubts) > 3


def _is_constant_gap(trial: Trial) -> bool:
    """No choice of the symbols could make such sides equal, so they are no condition."""
    if trial.is_slow:
        return False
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
