"""The audit as one web page that needs no network and no script."""

import re
from collections.abc import Iterable, Iterator
from html import escape

from symnoise._support.version import __version__
from symnoise.checks.auditing import page
from symnoise.checks.auditing.evidence import Evidence
from symnoise.checks.auditing.page import Html, as_html, element
from symnoise.codegen.document.formats import mathml, with_large_fractions
from symnoise.paper.audit.result import Audit, Entry, Erratum, Written
from symnoise.paper.report import wording

_REFERENCE = re.compile(
    r"\b(?:Table\d\.\w+|text\.\w+|(?<!Sec\. )[AB]\.\d+[a-c]?|(?<=Eq\. )\d+[a-c]?)"
)


def html_report(audit: Audit) -> str:
    report = _Report({entry.id for entry in (*audit.equations, *audit.claims)})
    opening = [
        element("p", f"{audit.paper}, checked by symnoise {__version__}. {wording.SCOPE}"),
        element("p", " ".join(wording.overview(audit))),
        element("p", "Colour marks what a correction changes. ", report.prose(wording.NOTATION)),
    ]
    if audit.findings:
        opening += [element("h2", "What changes a prediction"), element("p", wording.EXAMPLES)]
        opening += map(report.finding, audit.findings)
    if changers := wording.result_changers(audit):
        headings = ("Line", "Subject", "Changes", "By a factor of")
        rows = (
            (report.link(entry.id), entry.title, f"Eq. {x.equation} on {x.laser}", wording.ratio(x))
            for entry, x in changers
        )
        opening.append(page.table("The faults that reach a spectrum, each alone", headings, rows))
    sections = {
        "Equations and tables": list(map(report.card, audit.equations)),
        "Prose": list(map(report.card, audit.claims)),
    }
    return page.html_page("The paper, line by line", opening, sections, wording.MEANINGS)


def _panels(**forms: Iterable[Written]) -> Html:
    return page.panels(
        {heading: [with_large_fractions(x.latex) for x in each] for heading, each in forms.items()}
    )


class _Report:
    def __init__(self, ids: set[str]) -> None:
        self.ids = ids

    def link(self, number: str) -> Html:
        return page.link(number) if number in self.ids else as_html(number)

    def links(self, numbers: Iterable[str]) -> Html:
        return Html(", ".join(map(self.link, numbers)))

    def prose(self, text: str) -> Html:
        marked_up = wording.with_symbols(escape(text, quote=False))
        return Html(_REFERENCE.sub(lambda found: self.link(found[0]), marked_up))

    def finding(self, erratum: Erratum) -> Html:
        return element(
            "section",
            element("h3", erratum.title, " ", element("small", self.links(erratum.lines))),
            element("p", self.prose(erratum.explanation)),
            _panels(Printed=[erratum.printed], Corrected=[erratum.corrected]),
            element("p", self.prose(f"{erratum.counterexample} {erratum.size}")),
            class_="finding",
        )

    def card(self, entry: Entry) -> page.Card:
        corrected = () if entry.corrected == entry.printed else entry.corrected
        body = [_panels(Printed=entry.printed, Corrected=corrected, Derived=entry.derived)]
        if entry.symbols:
            pairs = (as_html(Html(mathml(x)), " ", self.prose(y)) for x, _, y in entry.symbols)
            legend = Html("; ".join(pairs))
            body.append(element("p", element("small", "In the derived form: ", legend, ".")))
        if remarks := wording.remarks(entry):
            body.append(element("p", self.prose(" ".join(remarks))))
        if effects := wording.effect_sentences(entry):
            lines = Html("<br>".join(map(self.prose, effects)))
            body.append(element("p", element("b", "Effect on the spectrum."), " ", lines))
        tests = (
            *self.tests(entry, entry.evidence, ""),
            *self.tests(entry, entry.corrected_evidence, "corrected: "),
        )
        body.append(page.evidence_list(tests))
        reason = escape(wording.reason(entry))
        if entry.inherits:
            reason = reason.replace(", ".join(entry.inherits), self.links(entry.inherits))
        title = self.prose(entry.title)
        return page.Card(entry.id, title, entry.status, body, Html(reason), entry.label or "")

    def tests(self, entry: Entry, evidence: Iterable[Evidence], of: str) -> Iterator[page.Test]:
        for each in evidence:
            summary, details = of + wording.finding(each, entry), [wording.course(each)]
            if example := each.counterexample:
                summary += f": {wording.outcome(example)}"
                details.append(f"at {wording.inputs(example)}")
            quotes_formulas = each.method == "dimensions"
            yield page.Test(
                each.outcome, summary if quotes_formulas else self.prose(summary), details
            )
