"""The sentences that every report shares."""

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
SCOPE = "The findings concern the version of the manuscript that we checked; others may differ."


def counts(entries: Iterable[Entry]) -> dict[str, int]:
    """In the order of `MEANINGS`, without those that no entry has."""
    found = Counter(entry.status for entry in entries)
    return {word: found[word] for word in MEANINGS if found[word]}


def tally(entries: tuple[Entry, ...], what: str) -> str:
    parts = ", ".join(f"{count} {word}" for word, count in counts(entries).items())
    return f"{what} ({len(entries)}): {parts}."


def overview(audit: Audit) -> list[str]:
    wrong = [entry for entry in audit.equations if entry.status == "wrong"]
    own = sum(entry.own_fault for entry in wrong)
    sentences = [tally(audit.equations, "Equations and table entries")] if audit.equations else []
    if wrong:
        sentences += [
            f"Of the wrong ones, {own} have a fault of their own and {len(wrong) - own} only "
            "inherit one."
        ]
    if audit.claims:
        sentences.append(tally(audit.claims, "Claims in the prose"))
    return sentences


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
        found.append(f"It holds for {entry.holds_for}, up to a convention.")
    found.append(entry.misprint and f"Misprint: {entry.misprint}")
    return [text for text in found if text]


def effect_sentences(entry: Entry) -> list[str]:
    if entry.status != "wrong" or not entry.printed or entry.id.startswith("text."):
        return []
    unreached = "None: the final formulas, Eqs. 7 and 17, do not take a fault from this line."
    return [effect_sentence(each) for each in entry.effects] or [unreached]


def effect_sentence(effect: Effect) -> str:
    where = f"on {effect.laser} at detuning {effect.detuning:.3g}"
    if effect.origin is None:
        return (
            f"As printed, Eq. {effect.equation} is {ratio(effect)} times the true spectrum {where}."
        )
    return (
        f"Alone, the fault of {_named(effect.origin)} multiplies Eq. {effect.equation} by "
        f"{ratio(effect)} {where}."
    )


def _named(number: str) -> str:
    return number if number.startswith("Table") else f"Eq. {number}"


def ratio(effect: Effect) -> str:
    """With enough digits to show how it differs from 1."""
    return f"{effect.ratio:.4g}" if abs(effect.ratio - 1) < 0.1 else f"{effect.ratio:.3g}"


def result_changers(audit: Audit) -> list[tuple[Entry, Effect]]:
    """The lines whose own faults reach a final formula: Eq. 7's first, the largest first."""
    found = [
        (entry, effect)
        for entry in audit.equations
        for effect in entry.effects
        if effect.origin == entry.id
    ]
    return sorted(found, key=lambda pair: (int(pair[1].equation), -pair[1].size))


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
