"""Whether a step that gives a name again, or follows a law, claims to follow from what is known.

One small change must mend it in any case. A new case can be as near to an old one, so the words
before the step decide, and they must say more the more it looks like a copy.
"""

import re

import sympy as sp

from symnoise.checks.proofreading.algebra import size_of
from symnoise.checks.proofreading.claims import Claim, has_branches
from symnoise.checks.proofreading.mending import Mend
from symnoise.checks.proofreading.passages import INLINE
from symnoise.checks.proofreading.trial import Trial

_OTHER_CASE = re.compile(
    r"\b(instead|similar\w*|likewise|another|new|whereas|consider|replac\w+|chang\w+|however"
    r"|alternativ\w+|revers\w+|opposite)\b",
    re.IGNORECASE,
)
_TURN = re.compile(r"\b(now|other|second|next|take|let)\b", re.IGNORECASE)
_QUALIFIED = re.compile(r"\b(for|if|cases?|while|but|example)\b", re.IGNORECASE)
_OPERATION = re.compile(
    r"\b(averag|integrat|differentiat|summ|approx|limit|neglect|doubl|twice|halv|half|total"
    r"|conjugat|symmetr|swap|exchang|interchang|scal|analog)",
    re.IGNORECASE,
)
_BY_ALGEBRA = re.compile(
    r"\b(combin|substitut|plug|insert|solving|rearrang|simplif|eliminat)", re.IGNORECASE
)
_RECALLING = re.compile(  # with no word after it that could name another case
    r"\b(recall|remember|as before|we (?:have )?(?:saw|seen|found|showed|shown|derived))"
    r"(?:[\W\d]|\b(?:that|from|in|above|earlier|before|eqs?|equation|example|section)\b)*$",
    re.IGNORECASE,
)
_PUTTING_IN = re.compile(rf"\b(substitut|plug|insert)\w*( in)?\s*{INLINE}", re.IGNORECASE)
_CONCLUDING = re.compile(
    r"\b(so|thus|hence|therefore|gives|yields|implies|follows|i\.e)\b", re.IGNORECASE
)
_BARE_CONCLUSION = re.compile(
    r"(?:\W|\b(?:and|so|thus|hence|therefore|that|is|i\.e|which|this|gives|yields|implies|it"
    r"|follows|we|have|get|find|obtain)\b)*",
    re.IGNORECASE,
)
_MANY_VALUED = (sp.asin, sp.acos, sp.atan, sp.acot, sp.acosh, sp.Abs)


def last_sentence(claim: Claim) -> str:
    return re.split(r"[.!?]\s", claim.words.rstrip(" .\n"))[-1][-200:]


def is_carried_on(claim: Claim) -> bool:
    """Whether nothing in the text announces a new case."""
    recent = claim.words[-300:]
    is_new = _OTHER_CASE.search(recent) or _TURN.search(recent)
    return not (is_new or _QUALIFIED.search(last_sentence(claim)))


def is_deduced(claim: Claim, trial: Trial, mend: Mend) -> bool:
    """Whether the text says that the step is worked out from several lines, or recalls one."""
    if not _allows_deduction(claim, trial, mend):
        return False
    sentence = last_sentence(claim)
    if _RECALLING.search(sentence):
        return not (_TURN.search(sentence) or _QUALIFIED.search(sentence))
    is_combined = len(trial.places) > 1
    return is_combined and bool(_BY_ALGEBRA.search(sentence) or _is_bare_conclusion(claim))


def follows_law(claim: Claim, trial: Trial, mend: Mend) -> bool:
    """Whether the step is given as a consequence of the law that the trial uses."""
    law, here = max(trial.places, key=lambda place: place.passage), trial.context.place
    if law.passage < here.passage - 1 or not _allows_deduction(claim, trial, mend):
        return False
    if _BY_ALGEBRA.search(last_sentence(claim)):
        return claim.role == "restating" or law.passage < here.passage
    if law.passage < here.passage:
        return _is_bare_conclusion(claim)
    # Lines of one display may be a system of equations, unless one fixes a constant of an ansatz.
    is_known = claim.role == "restating" and trial.left.expression.name in trial.meanings
    return is_known and len(trial.places) > 1 and size_of(trial.right.expression) > 5


def may_be_other_root(trial: Trial, mend: Mend) -> bool:
    """From x^2 = a follows x = -sqrt(a) as well."""
    return "sign" in mend.hint and has_branches(trial, _MANY_VALUED)


def _allows_deduction(claim: Claim, trial: Trial, mend: Mend) -> bool:
    if mend.is_loose or may_be_other_root(trial, mend) or size_of(trial.right.expression) < 2:
        return False
    sentence = last_sentence(claim)
    if mend.is_weak and _PUTTING_IN.search(sentence):
        return False  # as of -t for t
    return not (_OTHER_CASE.search(sentence) or _OPERATION.search(sentence))


def _is_bare_conclusion(claim: Claim) -> bool:
    """Words such as "and so we have", which leave no room for a new assumption."""
    return bool(_CONCLUDING.search(claim.words) and _BARE_CONCLUSION.fullmatch(claim.words[:200]))
