"""The audit as one web page that needs no network and no script."""

import re
from collections.abc import Iterable
from html import escape
from importlib.resources import files

from latex2mathml.converter import convert

from symnoise._support.version import __version__
from symnoise.checks.auditing.evidence import Evidence
from symnoise.paper.audit.result import Audit, Entry, Written
from symnoise.paper.report import wording

_REFERENCE = re.compile(r"\b(?:Table\d\.\w+|[AB]\.\d+[a-c]?|(?<=Eq\. )\d+[a-c]?)")


def html_report(audit: Audit) -> str:
    entries = (*audit.equations, *audit.claims)
    page = _Page({entry.id for entry in entries})
    style = files("symnoise.paper.report").joinpath("page.css").read_text(encoding="utf-8")
    words = wording.counts(entries)
    style += "".join(
        f"body:has(#show-{word}:checked) article:not(.{word}, :target) {{ display: none; }}\n"
        for word in words
    )
    sections = [
        f"<h2>{heading}</h2>\n" + "\n".join(map(page.entry, group))
        for heading, group in (("Equations and tables", audit.equations), ("Prose", audit.claims))
        if group
    ]
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>The paper, line by line</title>\n<style>\n{style}</style>\n<body>",
            "<h1>The paper, line by line</h1>",
            f"<p>{escape(audit.paper)}, checked by symnoise {__version__}. {wording.SCOPE}</p>",
            f"<p>{escape(' '.join(wording.overview(audit)))}</p>",
            "<p>Colour marks what a correction changes. A term with the subscript slow is the part "
            "of the poles between the sites' rates, and sym is a matrix's symmetric part. Beside "
            "each line stand the last steps of our own derivation.</p>",
            page.faults(audit),
            _legend(words),
            _filter({"all": len(entries), **words}),
            *sections,
            "</body>\n</html>\n",
        ]
    )


def _legend(words: Iterable[str]) -> str:
    items = (f"<dt>{_badge(word)}</dt><dd>{escape(wording.MEANINGS[word])}</dd>" for word in words)
    return f"<dl>{''.join(items)}</dl>"


def _filter(counts: dict[str, int]) -> str:
    choices = (
        f'<label><input type="radio" name="show" id="show-{word}"'
        f"{' checked' if word == 'all' else ''}> "
        f"{word} ({count})</label>"
        for word, count in counts.items()
    )
    return f'<nav aria-label="Filter by verdict">Show: {" ".join(choices)}</nav>'


def _badge(word: str) -> str:
    return f'<span class="badge {word}">{word}</span>'


def _mathml(latex: str) -> str:
    """The converter knows `align*` but not `aligned`, and has no double-struck digits."""
    one = "\N{MATHEMATICAL DOUBLE-STRUCK DIGIT ONE}"
    known = latex.replace("{aligned}", "{align*}").replace(r"\mathbb{1}", one)
    return convert(known, display="block")


def _panel(heading: str, formulas: Iterable[Written], instead: str = "") -> str:
    body = "".join(_mathml(each.latex) for each in formulas) or instead
    return f'<div class="panel {heading.lower()}"><h4>{heading}</h4>{body}</div>' if body else ""


class _Page:
    def __init__(self, ids: set[str]) -> None:
        self.ids = ids

    def link(self, number: str) -> str:
        name = escape(number)
        return f'<a href="#{name}">{name}</a>' if number in self.ids else name

    def prose(self, text: str) -> str:
        return _REFERENCE.sub(lambda found: self.link(found[0]), escape(text))

    def faults(self, audit: Audit) -> str:
        rows = "".join(
            f"<tr><td>{self.link(entry.id)}</td><td>{escape(entry.title)}</td>"
            f"<td>Eq. {self.link(effect.equation)} on {effect.laser}</td>"
            f"<td>{wording.ratio(effect)}</td></tr>"
            for entry, effect in wording.result_changers(audit)
        )
        head = "<tr><th>Line</th><th>Subject</th><th>Changes</th><th>By a factor of</th></tr>"
        caption = "<caption>The faults that change the spectrum, each on its own</caption>"
        return f"<table>{caption}{head}{rows}</table>" if rows else ""

    def entry(self, entry: Entry) -> str:
        word = entry.status
        origins = ", ".join(map(self.link, entry.inherits))
        cause = escape(entry.cause).replace(", ".join(entry.inherits), origins)
        alone = ""
        if word != "wrong" and not entry.corrected:
            alone = "<p>Checked by evaluation: see the evidence.</p>"
        remarks = self.prose(" ".join(wording.remarks(entry)))
        panels = (
            _panel("Printed", entry.printed)
            + _panel("Corrected", entry.corrected)
            + _panel("Derived", entry.derived, alone)
        )
        effects = "<br>".join(map(self.prose, wording.effect_sentences(entry)))
        parts = [
            f'<article class="{word}" id="{escape(entry.id)}">',
            f"<h3>{self.link(entry.id)} {escape(entry.title)} {_badge(word)}",
            f"<small>{cause}</small> <code>{escape(entry.label or '')}</code></h3>",
            f'<div class="forms">{panels}</div>' if entry.printed else "",
            f"<p>{remarks}</p>" if remarks else "",
            f"<p><b>Effect on the spectrum.</b> {effects}</p>" if effects else "",
            self.evidence(entry, entry.evidence, ""),
            self.evidence(entry, entry.corrected_evidence, "corrected: "),
            "</article>",
        ]
        return "\n".join(filter(None, parts))

    def evidence(self, entry: Entry, evidence: Iterable[Evidence], subject: str) -> str:
        items = []
        for each in evidence:
            text = escape(subject + wording.finding(each, entry))
            more = [wording.course(each)]
            if example := each.counterexample:
                text += f": {escape(wording.outcome(example))}"
                more.append(f"at {wording.inputs(example)}")
            if any(more):
                body = "".join(f"<p>{escape(line)}</p>" for line in more if line)
                text = f"<details><summary>{text}</summary>{body}</details>"
            items.append(
                f'<li><span class="{each.outcome}">{each.outcome}</span><div>{text}</div></li>'
            )
        return f"<ul>{''.join(items)}</ul>" if items else ""
