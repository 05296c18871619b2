"""A web page of verdicts, one card a line, that needs no network and no script.

Every argument is text and is escaped, unless its type is `Html`.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from importlib.resources import files

from symnoise.codegen.document.formats import html_frame, mathml


class Html(str):
    """Markup, which is put into the page as it is."""


def as_html(*parts: str) -> Html:
    return Html("".join(part if isinstance(part, Html) else escape(part) for part in parts))


def element(tag: str, *parts: str, **attributes: str) -> Html:
    """`class_` stands for the attribute `class`."""
    written = "".join(f' {key.rstrip("_")}="{escape(value)}"' for key, value in attributes.items())
    return Html(f"<{tag}{written}>{as_html(*parts)}</{tag}>")


@dataclass(frozen=True)
class Card:
    """One line's verdict. `reason` follows the verdict, and `label` stands at the right."""

    id: str
    title: str
    verdict: str
    body: Sequence[str] = ()
    reason: str = ""
    label: str = ""


@dataclass(frozen=True)
class Test:
    """An item of evidence. Its details are folded away."""

    outcome: str
    summary: str
    details: Sequence[str] = ()


def html_page(
    title: str,
    opening: Iterable[str],
    sections: Mapping[str, Sequence[Card]],
    meanings: Mapping[str, str],
) -> str:
    """The opening, a legend and a filter of the verdicts, and the cards under their headings.

    `meanings` explains each verdict, which must be one lower-case word, in the legend's order.
    """
    found = Counter(card.verdict for cards in sections.values() for card in cards)
    counts = {word: found[word] for word in meanings if found[word]}
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    style += "".join(
        f"body:has(#show-{word}:checked) article:not(.{word}, :target) {{ display: none; }}\n"
        for word in counts
    )
    legend = (as_html(element("dt", badge(x)), element("dd", meanings[x])) for x in counts)
    parts = [
        *map(as_html, opening),
        element("dl", *legend),
        _filter({"all": found.total(), **counts}),
    ]
    for heading, cards in sections.items():
        parts += [element("h2", heading), *map(_article, cards)] if cards else []
    return html_frame(title, style, parts)


def badge(word: str) -> Html:
    return element("span", word, class_=f"badge {word}")


def link(target: str) -> Html:
    return element("a", target, href=f"#{target}")


def panels(formulas: Mapping[str, Iterable[str]]) -> Html:
    """Side by side, each heading with its formulas in LaTeX. One without any is left out."""
    bodies = {head: [Html(mathml(x, "block")) for x in each] for head, each in formulas.items()}
    boxes = [
        element("div", element("h4", heading), *body, class_=f"panel {heading.lower()}")
        for heading, body in bodies.items()
        if body
    ]
    return element("div", *boxes, class_="forms") if boxes else Html()


def table(caption: str, headings: Iterable[str], rows: Iterable[Iterable[str]]) -> Html:
    head = element("tr", *(element("th", each) for each in headings))
    body = (element("tr", *(element("td", cell) for cell in row)) for row in rows)
    return element("table", element("caption", caption), head, *body)


def evidence_list(tests: Iterable[Test]) -> Html:
    items = []
    for test in tests:
        text = test.summary
        if details := [element("p", each) for each in test.details if each]:
            text = element("details", element("summary", text), *details)
        outcome = element("span", test.outcome, class_=test.outcome)
        items.append(element("li", outcome, element("div", text)))
    return element("ul", *items) if items else Html()


def _article(card: Card) -> Html:
    heading = (link(card.id), " ", card.title, " ", badge(card.verdict), " ")
    asides = (element("small", card.reason), " ", element("code", card.label))
    top = element("h3", *heading, *asides)
    return element("article", top, *card.body, class_=card.verdict, id=card.id)


def _filter(counts: Mapping[str, int]) -> str:
    choices = (
        f'<label><input type="radio" name="show" id="show-{word}"'
        f"{' checked' if word == 'all' else ''}> {word} ({count})</label>"
        for word, count in counts.items()
    )
    return f'<nav aria-label="Filter by verdict">Show: {" ".join(choices)}</nav>'
