"""What LaTeX has only for the page: blanked out, so that every other character keeps its place."""

import re

from symnoise.symbolic.parsing.tokens import Source

END = r"(?![A-Za-z])"
_DISPLAYS = "equation|align|aligned|alignat|eqnarray|gather|gathered|multline|multlined|split|math"
_IGNORED = re.compile(
    rf"""\\(?:nonumber|notag|(?:display|text|script|scriptscript)style|limits|nolimits|mathstrut
      |strut|allowbreak|relax|protect|qedhere|small|footnotesize|scriptsize|normalsize|large){END}
    |\\(?:begin|end)\s*\{{(?:{_DISPLAYS}|displaymath|subequations|dmath)\*?\}}
    |(?<!\\)%[^\n]*\n|\\(?:text|mbox|textrm|mathrm)\s*\{{\s*\}}|\\mathop\s*\{{\}}""",
    re.VERBOSE,
)
# Each loses its first group; a group that follows is an ordinary one.
_WITH_GROUP = re.compile(
    rf"\\(?:label|tag\*?|[hv]?phantom|vspace\*?|color|textcolor|scalebox|raisebox){END}\s*(?=\{{)"
)
_WRAPPER = re.compile(
    r"\\(?:boxed|ensuremath|smash|mathop|mathbin|mathord|lefteqn|shove(?:left|right)|mathclap"
    rf"|(?P<brace>(?:under|over)(?:brace|bracket))){END}\s*(?=\{{)"
    r"|\\(?:mbox|hbox|text|fbox)\s*(?=\{\s*\$)"
)
_CONDITION_IN_TEXT = re.compile(r"(\\(?:text|mbox)\{\s*(?:if|for|when))(\s*)\$([^$]*)\$\}")
_SCRIPT_COMMAND = re.compile(r"\\(?:[A-Za-z]+|.)", re.DOTALL)
_TAKES_GROUP = re.compile(
    r"\\(?:math[a-z]+|text[a-z]*|mbox|rm|operatorname|(?:wide)?(?:tilde|hat)|bar|vec|bm|boldsymbol)"
)


def group_end(text: str, opening: int) -> int | None:
    """The place after the brace that closes the one at `opening`."""
    depth = 0
    for match in re.compile(r"\\.|[{}]", re.DOTALL).finditer(text, opening):
        depth += (match[0] == "{") - (match[0] == "}")
        if depth == 0:
            return match.end()
    return None


def skip_spaces(text: str, position: int) -> int:
    while text[position : position + 1].isspace():
        position += 1
    return position


def script_span(text: str, position: int, source: Source) -> tuple[int, int, int]:
    """The start and end of what a script or a command takes, and the place after it."""
    start = skip_spaces(text, position)
    if start >= len(text):
        source.refuse(start, "expected a group in braces")
    if text[start] == "{":
        end = group_end(text, start) or source.refuse(start, "this brace is never closed")
        return start + 1, end - 1, end
    command = _SCRIPT_COMMAND.match(text, start)
    end = command.end() if command else start + 1
    if command and _TAKES_GROUP.fullmatch(command[0]):
        end = skip_spaces(text, end)
        following = _SCRIPT_COMMAND.match(text, end)
        if text[end : end + 1] == "{":
            end = group_end(text, end) or source.refuse(end, "this brace is never closed")
        else:
            end = following.end() if following else min(end + 1, len(text))
    return start, end, end


def without_layout(source: Source) -> str:
    text = _IGNORED.sub(lambda match: " " * len(match[0]), source.normalized)
    for opening, closing in (("$$", "$$"), ("$", "$"), ("\\[", "\\]"), ("\\(", "\\)")):
        if text.strip().startswith(opening) and text.rstrip(" \n.,;").endswith(closing):
            before, _, after = text.replace(opening, " " * len(opening), 1).rpartition(closing)
            text = before + " " * len(closing) + after if before else text
    text = _CONDITION_IN_TEXT.sub(r"\1}\2 \3 ", text)
    while match := _WITH_GROUP.search(text):
        text = _blank(text, match.start(), script_span(text, match.end(), source)[2])
    while match := _WRAPPER.search(text):
        place = skip_spaces(text, script_span(text, match.end(), source)[2])
        if match["brace"] and text[place : place + 1] == "_^"[match["brace"].startswith("over")]:
            text = _blank(text, place, script_span(text, place + 1, source)[2])
        text = _blank(text, *match.span())
    return re.sub(r"(\{\s*)\$([^$]*)\$(\s*\})", r"\1 \2 \3", text)


def _blank(text: str, start: int, end: int) -> str:
    return text[:start] + " " * (end - start) + text[end:]
