"""A manuscript as displayed equations, each with the prose that leads to it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from symnoise.checks.proofreading.source import PARAGRAPH, Token, group_end, join_tokens

_DISPLAY = re.compile(
    r"\\begin\{((?:equation|align|flalign|x?alignat|gather|multline|eqnarray|displaymath|dmath"
    r"|empheq|IEEEeqnarray|aligned|split)\*?)\}"
)
_WITH_ARGUMENT = ("alignat", "xalignat", "empheq", "IEEEeqnarray")
_CLOSING = {"$$": "$$", "\\[": "\\]", "$": "$", "\\(": "\\)"}
_SECTION = re.compile(
    r"\\(?:part|chapter|(?:sub)*section|problem|question)$"
    r"|\\begin\{(?:eg|ex|example|exercise|problem|question)\*?\}"
)
INLINE = "\N{OBJECT REPLACEMENT CHARACTER}"  # holds an inline formula's place among the words


@dataclass
class Passage:
    """`words` has a mark for each of the `inline` formulas. The last passage has no display."""

    section: int
    words: str = ""
    inline: list[list[Token]] = field(default_factory=list)
    declarations: list[Token] = field(default_factory=list)
    display: list[Token] = field(default_factory=list)
    environment: str = ""


def split_passages(tokens: list[Token], notes: list[tuple[Token, str]]) -> list[Passage]:
    passages, place = [Passage(0)], 0
    words: list[str] = []

    def close(section: int) -> None:
        passages[-1].words = "".join(words)
        words.clear()
        passages.append(Passage(section))

    def read_prose(prose: list[Token], place: int) -> int:
        token = prose[place]
        if token.text in ("$", "\\("):
            end = _end_of(prose, place, _CLOSING[token.text], PARAGRAPH)
            if end is not None:
                passages[-1].inline.append(prose[place + 1 : end])
                words.append(INLINE)
                return end + 1
        elif token.text.startswith("%"):
            passages[-1].declarations.append(token)
        elif token.text in ("\\label", "\\ref", "\\eqref", "\\cite"):
            return group_end(prose, place + 1)
        elif token.text not in ("{", "}", INLINE):
            words.append(" " if token.text[0] in "\\~" else token.text)
        return place + 1

    while place < len(tokens):
        token, section = tokens[place], passages[-1].section
        match = _DISPLAY.fullmatch(token.text)
        if not (match or token.text in ("$$", "\\[")):
            if _SECTION.match(token.text):
                close(section + 1)
            place = read_prose(tokens, place)
            continue
        environment = match[1].rstrip("*") if match else "equation"
        closing = f"\\end{{{match[1]}}}" if match else _CLOSING[token.text]
        end = _end_of(tokens, place, closing, token.text)
        if end is None:
            notes.append((token, f"{token.text} is never closed, so its steps are not read"))
            place += 1
            continue
        start = place + 1
        if environment in _WITH_ARGUMENT:
            has_options = join_tokens(tokens[start : start + 3]).startswith("[")
            opening = next((p for p in range(start, end) if tokens[p].text == "]"), start - 1)
            start = group_end(tokens, opening + 1 if has_options else start)
        for prose, display in _between_intertexts(tokens[start:end]):
            at = 0
            while at < len(prose):
                at = read_prose(prose, at)
            passages[-1].declarations += [each for each in display if each.text[0] == "%"]
            passages[-1].display = [each for each in display if each.text[0] != "%"]
            passages[-1].environment = environment
            close(section)
        place = end + 1
    passages[-1].words = "".join(words)
    return passages


def _end_of(tokens: list[Token], start: int, closing: str, stop: str) -> int | None:
    depth = 0
    for place in range(start + 1, min(len(tokens), start + 200_000)):
        text = tokens[place].text
        if text == closing and (depth <= 0 or closing not in ("$", "$$")):
            return place
        if text == "$$" and closing == "$" and depth <= 0:  # as in $a$$b$
            tokens[place : place + 1] = 2 * [tokens[place]._replace(text="$")]
            return place
        if (text == stop and depth <= 0) or (text == stop == PARAGRAPH):
            return None
        depth += (text == "{") - (text == "}")
    return None


def _between_intertexts(tokens: list[Token]) -> Iterator[tuple[list[Token], list[Token]]]:
    prose: list[Token] = []
    start = 0
    for place, token in enumerate(tokens):
        if place >= start and token.text in ("\\intertext", "\\shortintertext"):
            yield prose, tokens[start:place]
            start = group_end(tokens, place + 1)
            prose = tokens[place + 1 : start]
    yield prose, tokens[start:]


_EXPLAINS = re.compile(
    r"[\s,(]*(?:where|for|with|if|when|provided|since|as|valid|which|in|using|because|to|assuming)\b"
)
_SENTENCE_END = re.compile(r"[.;:]\s|\.$|\n\n|\b(?:and for|and if|and when|while|whereas|but)\b")


def explanation(passage: Passage, following: Passage) -> Passage:
    """The rest of a display's sentence, such as "where $a > 0$", out of the next passage."""
    ends = re.search(
        r"\.[\s}]*(\\(?:label|end|tag)\s*\{[^{}]*\}\s*)*$", join_tokens(passage.display)
    )
    if ends or not _EXPLAINS.match(following.words):
        return Passage(passage.section)
    end = _SENTENCE_END.search(following.words)
    words = following.words[: end.start()] if end else following.words
    if end is None and following.display and not words.lstrip(" ,").startswith("where"):
        return Passage(passage.section)
    return Passage(passage.section, words, following.inline[: words.count(INLINE)])
