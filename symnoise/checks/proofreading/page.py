"""The verdicts on a manuscript as one web page."""

import re
from collections.abc import Iterable, Mapping, Sequence
from html import unescape
from typing import Protocol

from symnoise._support.version import __version__
from symnoise.checks.auditing.page import Card, Html, element, html_page, link, table
from symnoise.codegen.document.formats import mathml

# The converter copies some of its input, so only these may come out of it.
_TAG = re.compile(
    r"</?(?:math|m(?:row|i|n|o|frac|sqrt|root|su[bp]|subsup|under|over|underover|text|space|style"
    r"|table|tr|td|padded|phantom|enclose))(?: (?!on|href|style)[a-z]+=\"[\w ./:%#+-]*\")* ?/?>"
)


class Shown(Protocol):
    """What the page takes from a step."""

    @property
    def file(self) -> str: ...
    @property
    def line(self) -> int: ...
    @property
    def verdict(self) -> str: ...
    @property
    def reason(self) -> str: ...
    @property
    def hint(self) -> str | None: ...
    def tex(self) -> str: ...
    def example(self) -> str: ...


def report_page(
    file: str,
    summary: str,
    notes: Iterable[str],
    steps: Sequence[Shown],
    meanings: Mapping[str, str],
) -> str:
    cards = [_card(str(number), step) for number, step in enumerate(steps, 1)]
    opening = [element("p", f"Checked by symnoise {__version__}. {summary.capitalize()}.")]
    opening += [element("p", note) for note in notes]
    rows = [
        (link(card.id), f"{step.file}:{step.line}", step.hint or step.reason)
        for card, step in zip(cards, steps, strict=True)
        if step.verdict == "wrong"
    ]
    opening += [table("The wrong steps", ("Step", "Where", "What"), rows)] if rows else []
    return html_page(f"{file}, step by step", opening, {"Steps": cards}, meanings)


def _card(number: str, step: Shown) -> Card:
    body = [element("div", element("div", _typeset(step), class_="panel"), class_="forms")]
    reason = f"{step.reason[:1].upper()}{step.reason[1:]}."
    if step.verdict == "definition":
        reason = f"Definition {step.reason}."
    body += [element("p", " ".join(filter(None, (reason, step.example()))))]
    body += [element("p", element("b", step.hint))] if step.hint else []
    return Card(number, f"line {step.line}", step.verdict, body, label=step.file)


def _typeset(step: Shown) -> Html:
    """What was not read may be no formula at all, and is shown as it was written."""
    tex = step.tex()
    if step.verdict != "unread":
        try:
            markup = mathml(tex.replace("\\\\", " ") if "\\begin" not in tex else tex, "block")
        except Exception:  # the converter's errors share no base class
            markup = "<"
        rest = _TAG.sub("", markup)
        if "<" not in rest and "\\" not in unescape(rest):
            return Html(markup)
    return element("code", tex)
