"""A manuscript's files as TeX tokens, each of which knows its line."""

import bisect
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from pylatexenc.latexwalker import LatexWalker, LatexWalkerEndOfStream
from pylatexenc.macrospec import LatexContextDb

from symnoise._support.errors import InputError
from symnoise.laser.text import plain_characters, wide_encoding

MOST_BYTES = 4_000_000  # of all the files together
MARKDOWN = (".md", ".markdown", ".qmd", ".rmd", ".mdx")
PARAGRAPH = "\n\n"

_VERBATIM = re.compile(
    r"""\\\\|\\%|%[^\n]*|(?P<hidden>\\(?:verb\*?|lstinline)(?P<mark>[^\sA-Za-z{\[])[^\n]*?(?P=mark)
    |\\(?:url|href)\{[^{}\n]*\}
    |\\begin\{(?P<name>[vV]erbatim\*?|lstlisting|minted|comment|tikzpicture|tikzcd|filecontents\*?)\}
      .*?(?:\\end\{(?P=name)\}|\Z))""",
    re.VERBOSE | re.DOTALL,
)
_IN_PARAGRAPH = r"(?:(?!\n[ \t]*\n).)"
_MARKDOWN = re.compile(
    rf"""^[ \t>]*(?P<fence>`{{3,}}|~{{3,}})[ ]*(?!\{{(?!math|code|r\b|python|julia)[a-z:-]+\}})
        (?P<language>[^\n`]+|(?=\n))(?P<code>\n.*?)(?:^[ \t>]*(?P=fence)[`~]*[ \t]*$|\Z)
    |^[ \t]*(?P<directive>`{{3,}})\{{[^\n]*(?P<prose>\n.*?)(?:^[ \t]*(?P=directive)[ \t]*$|\Z)
    |<!--(?P<comment>.*?)(?:-->|\Z)|(?P<span>`[^`\n]+`)|^(?P<heading>\#{{1,6}})[ ]
    |(?P<math>\$\$.*?\$\$|\\\[{_IN_PARAGRAPH}{{1,5000}}?\\\]|\\\({_IN_PARAGRAPH}{{1,500}}?\\\)
      |\\begin\{{(?P<name>[a-zA-Z]+\*?)\}}.{{1,20000}}?\\end\{{(?P=name)\}}
      |\$(?:(?![$`]){_IN_PARAGRAPH}){{1,1000}}\$(?![0-9])|^\\(?:(?:re)?newcommand|def|DeclareMathOperator)[^\n]*
      |^%[ ]*symnoise[^\n]*)
    |\\.|[%$]""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_PLAIN_RUN = re.compile(r"[^\\%$\s]+")


class Token(NamedTuple):
    """A command, a character, a space or a comment. `depth` counts the macros that made it."""

    text: str
    file: str = ""
    line: int = 0
    depth: int = 0


def read_source(path: Path) -> str:
    """The text with plain line ends. What is not UTF-8 is kept apart, so it is never misread."""
    try:
        with path.open("rb") as stream:
            data = stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MOST_BYTES:
        raise InputError(f"{path} has more than {MOST_BYTES} bytes: proofread it by chapters")
    encoding = wide_encoding(data)
    if data.startswith(b"%PDF") or (encoding is None and b"\0" in data):
        raise InputError(f"{path} is not a text file: give the TeX or Markdown source")
    text = plain_characters(data.decode(encoding or "utf-8", errors="replace"))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def markdown_as_tex(text: str) -> str:
    """The same lines, less code and the characters that only TeX would take for commands."""

    def convert(match: re.Match[str]) -> str:
        if match["math"]:
            return re.sub(r"\n[ \t]*>", "\n", match[0])
        if match["directive"]:
            return markdown_as_tex(match["prose"])
        if match["fence"] and match["language"].strip() in ("math", "{math}"):
            return "\\[" + re.sub(r"(?m)^[ \t]*:\w+:.*", "", match["code"]) + "\\]"
        if match["comment"] and match["comment"].strip().startswith("symnoise"):
            return f"%{' '.join(match['comment'].split())}\0" + "\n" * match[0].count("\n")
        return "\\section " if match["heading"] else " " + "\n" * match[0].count("\n")

    return _MARKDOWN.sub(convert, text)


def tokenize(text: str, file: str = "") -> list[Token]:
    """A null character ends a comment without starting a line."""
    text = _VERBATIM.sub(lambda m: " " + "\n" * m[0].count("\n") if m["hidden"] else m[0], text)
    breaks = [match.start() for match in re.finditer("\n", text)]
    text = text.replace("\0", "\n")
    walker = LatexWalker(text, latex_context=LatexContextDb(), tolerant_parsing=True)
    state, place = walker.make_parsing_state(), 0
    tokens: list[Token] = []
    while True:
        try:
            found = walker.get_token(place, environments=False, parsing_state=state)
        except LatexWalkerEndOfStream:
            return tokens
        line, place = bisect.bisect_left(breaks, found.pos) + 1, found.pos + found.len
        if found.pre_space:
            tokens.append(Token(PARAGRAPH if found.pre_space.count("\n") > 1 else " ", file, line))
        if found.tok == "macro":
            name = " " if found.arg.isspace() else found.arg
            letters = re.match(r"[A-Za-z]+", name)  # pylatexenc takes any alphabet's letters
            if letters and letters[0] != name:
                name, place = letters[0], found.pos + 1 + letters.end()
            tokens.append(Token(f"\\{name}", file, line))
        elif found.tok == "comment":
            if re.match(r"[%\s]*symnoise\s*:", found.arg):
                tokens.append(Token(f"%{found.arg}", file, line))
        elif run := _PLAIN_RUN.match(text, found.pos):  # a word at a time is much faster
            tokens += [Token(character, file, line) for character in run[0]]
            place = run.end()
        else:
            tokens.append(Token(found.arg, file, line))


def join_tokens(tokens: Iterable[Token]) -> str:
    words = (token.text for token in tokens if not token.text.startswith("%"))
    text = "".join(f"{word} " if word[0] == "\\" and word[-1].isalpha() else word for word in words)
    return re.sub(r"(\\[A-Za-z]+) (?=[\\{}()\[\]_^,|.])", r"\1", re.sub(r"\s+", " ", text)).lstrip()


def group_end(tokens: list[Token], opening: int) -> int:
    """The place after the group that opens at or after `opening`, or after one token."""
    depth = 0
    for place in range(opening, len(tokens)):
        text = tokens[place].text
        depth += (text == "{") - (text == "}")
        if depth <= 0 and not text.isspace():
            return place + 1
    return len(tokens)


def group_text(tokens: list[Token], opening: int) -> str:
    text = join_tokens(tokens[opening : group_end(tokens, opening)]).strip()
    return text[1:-1].strip() if text.startswith("{") else text
