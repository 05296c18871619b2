"""The audit as plain text."""

import textwrap
from collections.abc import Iterable

from symnoise._support.tables import text_table
from symnoise.checks.auditing.evidence import Evidence
from symnoise.paper.audit.result import Audit, Entry
from symnoise.paper.report import wording

_WIDTH = 100


def summary(audit: Audit) -> str:
    """Every verdict, and then, where a terminal leaves it in view, what matters most."""
    rows = [
        (x.id, x.status, x.severity if x.status == "wrong" else "", _clipped(x.title), x.cause)
        for x in audit.equations
    ]
    claims = [(entry.id, entry.status, entry.title) for entry in audit.claims]
    findings = [
        textwrap.fill(
            f"{number}. {each.title} ({', '.join(each.lines)}). {each.counterexample} {each.size}",
            _WIDTH,
            subsequent_indent="   ",
        )
        for number, each in enumerate(audit.findings, 1)
    ]
    parts = [
        textwrap.fill(f"{audit.paper}. {wording.SCOPE}", _WIDTH),
        text_table(("id", "verdict", "severity", "subject", "why"), rows),
        text_table(("id", "verdict", "claim"), claims),
        "\n".join(["What changes a prediction:", *findings]),
        "\n".join(textwrap.fill(each, _WIDTH) for each in wording.overview(audit)),
        "For the evidence: symnoise verify ID, or symnoise verify --html report.html",
    ]
    return "\n\n".join(parts)


def detail(entry: Entry) -> str:
    label = f" ({entry.label})" if entry.label else ""
    why = wording.reason(entry) or wording.MEANINGS[entry.status]
    sections = {
        "printed": [each.text for each in entry.printed],
        "corrected": [each.text for each in entry.corrected],
        "derived": [each.text for each in entry.derived],
        "in which": [f"{text}: {meaning}" for _, text, meaning in entry.symbols],
        "remarks": wording.remarks(entry),
        "evidence": _evidence(entry, entry.evidence),
        "evidence for the corrected form": _evidence(entry, entry.corrected_evidence),
        "effect on the spectrum": wording.effect_sentences(entry),
    }
    lines = [f"{entry.id}{label}  {entry.title}", f"{entry.status}: {why}"]
    for heading, texts in sections.items():
        lines += ["", f"{heading}:", *map(_indented, texts)] if texts else []
    return "\n".join(lines)


def _evidence(entry: Entry, evidence: Iterable[Evidence]) -> list[str]:
    lines = []
    for each in evidence:
        lines += [f"[{each.outcome}] {wording.finding(each, entry)}"]
        if each.convergence:
            lines.append(f"    {wording.course(each)}")
        if example := each.counterexample:
            lines += [f"    {wording.outcome(example)}", f"    at {wording.inputs(example)}"]
    return lines


def _indented(text: str) -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent="  ", subsequent_indent=" " * 6, break_on_hyphens=False
    )


def _clipped(title: str) -> str:
    return textwrap.shorten(title, 46, placeholder="...")
