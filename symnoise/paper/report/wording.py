"""The sentences that every report shares."""

import math
import re
from collections import Counter
from collections.abc import Iterable

from symnoise.checks.auditing.evidence import Evidence
from symnoise.paper.audit.result import Audit, Effect, Entry
from symnoise.symbolic.judgement import Counterexample

UNDECIDED = "undecided"
MEANINGS = {
    "exact": "agrees with the derivation",
    "asymptotic": "right to the stated order in a named small parameter",
    "convention": "right only under a convention other than the paper's own",
    "wrong": "differs from the derivation, in itself or through a line that it rests on",
    "definition": "a definition, checked for consistency",
    "assumption": "a starting point, checked for consistency",
    UNDECIDED: "could not be decided, which is not a pass",
}
SEVERITIES = {
    "prediction": "changes a prediction",
    "local": "its own fault reaches no final formula",
}
SCOPE = (
    "We checked the LaTeX source of this preprint, without its figures. That version bears no "
    "number, and ends at Eq. B.48. The paper was published as J. Opt. Soc. Am. B 36, C22. We have "
    "not seen the published version, which may have mended any of this."
)
EXAMPLES = (
    "The counterexamples are two of symnoise's example lasers: two_site has one mode and two_mode "
    "has two, each at two sites with unequal rates. No figure here depends on the units."
)
NOTATION = (
    "A term with the subscript slow is the part of the poles between the sites' rates, and sym is "
    "a matrix's symmetric part. A corrected line takes its symbols from the corrected tables. "
    "Beside each line stand the last steps of our own derivation."
)
_GREEK = {
    **{"alpha": "α", "gamma": "γ", "Gamma": "Γ", "omega": "ω", "Omega": "Ω", "phi": "φ", "xi": "ξ"},  # noqa: RUF001
    **{"pi": "π", "mu": "μ", "nu": "ν", "sigma": "σ", "eps": "ε", "perp": "⊥", "minus": "−"},  # noqa: RUF001
}
_SYMBOL = re.compile(
    rf"(?<![\w.])({'|'.join(sorted(_GREEK.keys() - {'perp', 'minus'}))}|[A-Za-z](?=_))"
    r"(?:_([A-Za-z0-9]+))?(?!\w)"
)


def with_symbols(markup: str) -> str:
    """HTML or Markdown, with Greek letters and subscripts for the names that the notes spell."""

    def symbol(found: re.Match[str]) -> str:
        letter, below = (_GREEK.get(each, each) for each in found.groups())
        return f"{letter}<sub>{below}</sub>" if below else letter

    return re.sub(r"\^(-?\d+(?:\.\d+)?)", r"<sup>\1</sup>", _SYMBOL.sub(symbol, markup))


def counts(entries: Iterable[Entry]) -> dict[str, int]:
    """In the order of `MEANINGS`, without those that no entry has."""
    found = Counter(entry.status for entry in entries)
    return {word: found[word] for word in MEANINGS if found[word]}


def tally(entries: tuple[Entry, ...], what: str) -> str:
    parts = ", ".join(f"{count} {word}" for word, count in counts(entries).items())
    return f"{what} ({len(entries)}): {parts}."


def lines_by_cause(audit: Audit) -> dict[str, list[Entry]]:
    found: dict[str, list[Entry]] = {}
    for entry in audit.equations:
        for cause in entry.causes:
            found.setdefault(cause, []).append(entry)
    return found


def overview(audit: Audit) -> list[str]:
    """Causes come before lines, since one slip makes every line that rests on it wrong."""
    sentences = []
    if audit.findings:
        causes = lines_by_cause(audit).values()
        reaching = sum(map(reaches_a_spectrum, causes))
        sentences.append(
            f"We find {len(causes)} distinct causes of error in its equations, most of them slips "
            f"of the pen. Of these, {reaching} reach a final formula. With the conventions, they "
            f"come to {len(audit.findings)} findings that change a prediction."
        )
    if audit.equations:
        sentences.append(tally(audit.equations, "Equations and table entries"))
    if inherited := sum(x.status == "wrong" and not x.own_fault for x in audit.equations):
        verb = "follows" if inherited == 1 else "follow"
        sentences.append(f"Of the wrong ones, {inherited} only {verb} from a wrong line.")
    if proved := sum(x.status != "wrong" and x.basis == "proof" for x in audit.equations):
        sentences.append(f"A proof stands behind {proved} of the lines that are not wrong.")
    if audit.claims:
        sentences.append(tally(audit.claims, "Claims in the prose"))
    return sentences


def reaches_a_spectrum(lines: Iterable[Entry]) -> bool:
    """Whether their common cause does. A line with several causes does not say which one."""
    return any(x.origin == each.id for each in lines if len(each.causes) == 1 for x in each.effects)


def reason(entry: Entry) -> str:
    """Why a line is not simply right, and how much that matters."""
    severity = SEVERITIES.get(entry.severity or "", "") if entry.decided else ""
    return "; ".join(filter(None, (entry.cause, severity)))


def remarks(entry: Entry) -> list[str]:
    """What a reader should know besides the formulas and the evidence."""
    found = [entry.note]
    if entry.conventions:
        opening = "It is right if" if entry.verdict == "convention" else "It also assumes that"
        found.append(f"{opening} {', and '.join(entry.conventions)}.")
    if entry.through:
        found.append(
            f"Its symbols must also be taken from the corrected {', '.join(entry.through)}."
        )
    if entry.holds_for:
        found.append(
            f"It holds for {entry.holds_for}, once any convention that it needs is granted."
        )
    found.append(entry.misprint and f"Misprint: {entry.misprint}")
    return [text for text in found if text]


def effect_sentences(entry: Entry) -> list[str]:
    if entry.status != "wrong" or not entry.printed or entry.id.startswith("text."):
        return []
    unreached = "None: the final formulas, Eqs. 7 and 17, do not take a fault from this line."
    if entry.severity == "prediction":
        unreached = "The same fault reaches the spectrum through another line."
    return [effect_sentence(each) for each in entry.effects] or [unreached]


def effect_sentence(effect: Effect) -> str:
    where = f"on {effect.laser} at a detuning of {effect.offset:.2g} Omega"
    if effect.origin is None and not effect.unit_free:
        return f"As printed, the value of Eq. {effect.equation} depends on the units."
    if effect.origin is None:
        return (
            f"As printed, Eq. {effect.equation} is {ratio(effect)} times the true spectrum {where}."
        )
    opening = f"Alone, the fault of {_named(effect.origin)}"
    if not effect.unit_free:
        return f"{opening} changes Eq. {effect.equation} by a factor that depends on the units."
    return f"{opening} multiplies Eq. {effect.equation} by {ratio(effect)} {where}."


def _named(number: str) -> str:
    return number if number.startswith("Table") else f"Eq. {number}"


def ratio(effect: Effect) -> str:
    """With enough digits to show how it differs from 1."""
    if not effect.unit_free:
        return "depends on the units"
    return f"{effect.ratio:.4g}" if abs(effect.ratio - 1) < 0.1 else f"{effect.ratio:.3g}"


def result_changers(audit: Audit) -> list[tuple[Entry, Effect]]:
    """The lines whose own faults reach a final formula: Eq. 7's first, then by their size."""
    found = [
        (entry, effect)
        for entry in audit.equations
        for effect in entry.effects
        if effect.origin == entry.id
    ]
    return sorted(found, key=lambda pair: (int(pair[1].equation), -_unit_free_size(pair[1])))


def _unit_free_size(effect: Effect) -> float:
    return effect.size if effect.unit_free else math.inf


def finding(evidence: Evidence, entry: Entry) -> str:
    if evidence.formula and len(entry.printed) > 1:
        return f"formula {evidence.formula}: {evidence.summary}"
    if not evidence.formula and entry.printed:
        return f"consistency: {evidence.summary}"
    return evidence.summary


def course(evidence: Evidence) -> str:
    """The errors from which an order was measured."""
    if evidence.convergence is None:
        return ""
    pairs = zip(evidence.convergence.errors, evidence.convergence.values, strict=True)
    return "errors: " + ", ".join(f"{error:.2g} at {value:.0e}" for error, value in pairs)


def outcome(example: Counterexample[str]) -> str:
    return f"printed {example.printed}, derived {example.derived}"


def inputs(example: Counterexample[str]) -> str:
    return "; ".join(f"{name} = {value}" for name, value in example.inputs.items())
