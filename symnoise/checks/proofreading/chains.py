"""A display as chains of expressions, joined by relation signs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import takewhile

from symnoise.checks.proofreading.source import Token, group_end, group_text, join_tokens

_KINDS = {
    "=": r"=",
    "defines": r"\equiv \coloneqq \triangleq \doteq \coloneq \defeq \eqdef := \eqqcolon =: ≡ ≔",
    "approx": r"\approx \simeq \cong \approxeq ≈ ≃",
    "<": r"< \lt \le \leq \leqslant \leqq ≤",
    ">": r"> \gt \ge \geq \geqslant \geqq ≥",
    "<<": r"\ll ≪",
    ">>": r"\gg ≫",
    "other": r"\ne \neq \sim \propto \lesssim \gtrsim \asymp ≠ ∝",
}
RELATIONS = {sign: kind for kind, signs in _KINDS.items() for sign in signs.split()}
EQUALITIES = ("=", "defines", "approx")
_ARROW = re.compile(
    r"\\(?:(?:[lL]ong)?(?:[lL]eft)?[rR]ightarrow|implies|iff|to|mapsto|therefore|Leftarrow)$|[⇒→]"
)
_OPERATORS = ("+", "-", "\\times", "\\cdot", "\\pm", "\\mp", "/")
_WIDE = ("\\quad", "\\qquad", "\\hfill")
_SPACES = (" ", "\n\n", "\\,", "\\;", "\\:", "\\!", "\\ ", "~")
_THICK = ("\\;", "\\ ", "~")
_LONG_SPACE = re.compile(r"[0-9.]+\s*(?:in|cm|em)|[0-9]{2,}\s*(?:pt|mm)")
_DROPPED = ("\\nonumber", "\\notag", "\\displaystyle", "\\textstyle", "\\qedhere", "\\hline", "$")
_DROPPED_WITH_GROUP = ("label", "tag", "phantom", "hphantom", "vphantom", "vspace", "color")
_FRAMES = ("\\boxed", "\\fbox", "\\lefteqn", "\\mathrel", "\\shoveleft", "\\shoveright")
_TEXTS = ("\\text", "\\mbox", "\\textrm", "\\textit", "\\mathrm", "\\hbox", "\\textnormal")
_ROWS = re.compile(r"\\(begin|end)\{(aligned|alignedat|split|gathered|multlined|align|eqnarray"
    r"|equation|gather|multline)\*?\}")  # fmt: skip
_JOINING = re.compile(
    r"[\s,.;(]*(for|if|when|whenever|at|as|on|and|or|with|where|so|then|since|because|by|thus"
    r"|hence|i\.e|using|while|but|provided|such|subject|s\.t|from)\b"
)
_QUALIFYING = re.compile(r"\b(for|if|when|whenever|at|as|on|provided)\b")
_OPENING = ("(", "[", "\\{", "\\langle", "\\left", "\\lbrace")
_CLOSING = (")", "]", "\\}", "\\rangle", "\\right", "\\rbrace")


@dataclass
class Link:
    """A relation sign and the expression after it. A `doubt` forbids calling the step wrong."""

    sign: Token
    kind: str
    right: list[Token] = field(default_factory=list)
    doubt: str = ""


@dataclass
class Chain:
    """With nothing `first`, it continues the chain of the display before."""

    first: list[Token]
    links: list[Link] = field(default_factory=list)
    is_implied: bool = False  # it follows an arrow such as "implies"


@dataclass
class Display:
    """`remarks` are the formulas that qualify the chains, such as "for x > 0"."""

    chains: list[Chain] = field(default_factory=list)
    remarks: list[list[Token]] = field(default_factory=list)
    words: str = ""


@dataclass
class _Piece:
    """What stands between two separators of a row."""

    after: str = ""  # nothing, "arrow", "gap" or words
    parts: list[list[Token]] = field(default_factory=lambda: [[]])
    signs: list[Link] = field(default_factory=list)
    is_indented: bool = False

    def tokens(self) -> list[Token]:
        rest = zip(self.signs, self.parts[1:], strict=True)
        return [*self.parts[0], *(each for link, part in rest for each in (link.sign, *part))]


def is_blank(tokens: list[Token]) -> bool:
    return not _visible(tokens)


def _visible(tokens: list[Token]) -> list[str]:
    return [each.text for each in tokens if each.text not in (*_SPACES, *_WIDE, "\\\\")]


def split_display(tokens: list[Token], environment: str = "equation") -> Display:
    display = Display()
    rows = _split_rows(_without_layout(tokens), display)
    is_one_formula = environment == "multline" or "\\begin{multlined}" in (t.text for t in tokens)
    chains: list[Chain] = []  # those that the next row may continue
    is_closed = False
    for row, following in zip(rows, [*rows[1:], [_Piece()]], strict=True):
        earlier, chains = chains, []
        for place, piece in enumerate(row):
            if not piece.signs and is_blank(piece.parts[0]):
                continue
            is_first = not chains and piece.after in ("", "gap") and not is_closed
            leads_on = bool(following[0].signs) and is_blank(following[0].parts[0])
            if piece.signs and is_blank(piece.parts[0]) and earlier and piece.after != "arrow":
                chain = earlier[min(len(chains), len(earlier) - 1)]
                if len(earlier) > 1:
                    piece.signs[0].doubt = "it is unclear which formula this line continues"
            elif is_first and earlier and _continues(earlier[-1], piece, is_one_formula, leads_on):
                chain = earlier[-1]
                _last_side(chain).extend([Token("\\\\"), *piece.parts[0]])
            elif (chains or place) and piece.after != "arrow" and _is_remark(piece, bool(chains)):
                is_listed = any(_starts_with_number(each) for each in row[place + 1 : place + 2])
                if not is_listed:  # n = 1, 2, 3 does not say that n is 1
                    display.remarks.append(piece.tokens())
                if chains and chains[-1].links and piece.after == "gap" and not piece.signs:
                    _doubt_if_factor(chains[-1].links[-1], piece.parts[0])
                continue
            else:
                is_cut = bool(place and piece.after not in ("gap", "arrow") and chains)
                first = (
                    [Token("\\words")] if is_cut and is_blank(piece.parts[0]) else piece.parts[0]
                )
                chain = Chain(first, is_implied=piece.after == "arrow")
                display.chains.append(chain)
                if piece.after == "arrow":
                    chains = chains[:-1]
            for link, part in zip(piece.signs, piece.parts[1:], strict=True):
                if chain.links and is_blank(chain.links[-1].right):
                    chain.links.pop()  # the sign is repeated after a line break
                link.right = part
                chain.links.append(link)
            chains.append(chain)
        is_closed = len(row) > 1 and row[-1].after == "gap" and not _visible(row[-1].tokens())
        chains = chains or earlier
    return display


def split_statements(tokens: list[Token]) -> list[Chain]:
    """Inline mathematics, in which "a, b > 0" says something of both."""
    chains: list[Chain] = []
    listed: list[list[Token]] = []
    for row in _split_rows(_without_layout(tokens), Display()):
        for piece in row:
            for link, part in zip(piece.signs, piece.parts[1:], strict=True):
                link.right = part
            if not piece.signs:
                listed.append(piece.parts[0])
                continue
            shared = listed if piece.signs[0].kind not in EQUALITIES else []
            chains += [Chain(first, piece.signs) for first in (*shared, piece.parts[0])]
            listed = []
    if chains and chains[-1].links[-1].kind in EQUALITIES and any(map(_visible, listed)):
        chains.pop()  # as in n = 1, 2, 3
    return chains


def _starts_with_number(piece: _Piece) -> bool:
    return not piece.signs and bool(
        re.match(r"-?[0-9]|\\[lc]?dots|\\pm", "".join(_visible(piece.parts[0])))
    )


def _last_side(chain: Chain) -> list[Token]:
    return chain.links[-1].right if chain.links else chain.first


def _continues(chain: Chain, piece: _Piece, is_one_formula: bool, leads_on: bool) -> bool:
    """Whether a row's first expression is the rest of the one before it."""
    before, start = _visible(_last_side(chain)), _visible(piece.parts[0])
    if not before or before[-1] in _OPERATORS or is_one_formula:
        return True
    if start and start[0] in _OPERATORS:
        return start[0] != "-" or piece.is_indented or not piece.signs
    return not piece.signs and not leads_on


def _is_remark(piece: _Piece, follows_chain: bool) -> bool:
    if not piece.signs:
        return follows_chain
    is_equation = any(link.kind in EQUALITIES for link in piece.signs)
    is_range = bool(re.fullmatch(r"\s*[a-zA-Z]\s*=\s*[01]\s*", join_tokens(piece.tokens())))
    is_range = is_range and join_tokens(piece.parts[0]).strip() in "ijklmn"
    return follows_chain and (not is_equation or is_range or bool(_QUALIFYING.search(piece.after)))


def _doubt_if_factor(link: Link, tokens: list[Token]) -> None:
    text = join_tokens(tokens)
    if not re.search(r"[<>=]|\\(?:in|forall|[lg]eq?|neq?|to|ll|gg|text|[lc]?dots)\b", text):
        link.doubt = "it is unclear whether what follows the gap belongs to the formula"


def _without_layout(tokens: list[Token]) -> list[Token]:
    """Labels, frames and inner environments of rows go, and a sign of several tokens is one."""
    tokens, place = list(tokens), 0
    kept: list[Token] = []
    visible = _visible(tokens)
    is_system = visible[:1] in (["\\begin{cases}"], ["\\begin{array}"]) or (
        visible[:2] == ["\\left", "\\{"] and visible[2:3] != [] and visible[2].startswith("\\begin")
    )
    while place < len(tokens):
        token, after = tokens[place], place + 1
        text, pair = token.text, "".join(each.text for each in tokens[place : place + 2])
        if text[1:] in _DROPPED_WITH_GROUP and text[0] == "\\":
            after = group_end(tokens, after + pair.endswith("*"))
        elif (
            is_system
            and (pair in ("\\left\\{", "\\right."))
            and (not _visible(kept) or "." in pair)
        ):
            after += 1
        elif _ROWS.match(text) or (is_system and re.match(r"\\(begin|end)\{(cases|array)", text)):
            if re.match(r"\\\w+\{[a-z]+\}\[$", pair):
                after += 3
            if text in ("\\begin{array}", "\\begin{alignedat}"):
                after = group_end(tokens, after)
        elif text == "\\\\":
            spacing = re.match(
                r"\*?(\[-?[0-9.]+ ?[a-z]{2}\])?", join_tokens(tokens[after : after + 12])
            )
            after += len(spacing[0]) if spacing else 0
            kept.append(token)
        elif text in ("\\stackrel", "\\overset", "\\underset"):
            middle = group_end(tokens, after)
            sign, note = group_text(tokens, middle), group_text(tokens, after)
            if sign in RELATIONS:
                is_definition = re.search(r"def|Delta|triangle", note)
                sign = "\\equiv" if is_definition else sign if not note else f"{sign}\0{note}"
                token, after = token._replace(text=sign), group_end(tokens, middle)
            kept.append(token)
        elif pair in (":=", "=:", "<=", ">=", "<<", ">>", "\\not=", "!=") and pair != "!=":
            spelled = {"<=": "\\le", ">=": "\\ge", "<<": "\\ll", ">>": "\\gg", "\\not=": "\\ne"}
            is_angle = pair == ">=" and any(each.text in "<|" for each in kept)
            kept.append(token if is_angle else token._replace(text=spelled.get(pair, pair)))
            after += not is_angle
        elif text in ("\\scalebox", "\\textcolor"):
            after = group_end(tokens, after)
            _open_group(tokens, after)
        elif text == "\\hspace" and _LONG_SPACE.fullmatch(group_text(tokens, after)):
            kept.append(token._replace(text="\\quad"))
            after = group_end(tokens, after)
        elif all(each.text in _THICK for each in tokens[place : place + 3]):
            kept.append(token._replace(text="\\quad"))
        elif text in _FRAMES:
            _open_group(tokens, after)
        elif text == "{" and _is_loose(kept) and _open_group(tokens, place):
            pass
        elif text not in _DROPPED:
            kept.append(token)
        place = after
    return kept


def _is_loose(kept: list[Token]) -> bool:
    """Whether a brace that follows these is no argument and no script."""
    last = next((each.text for each in reversed(kept) if each.text not in _SPACES), "&")
    return last in ("&", "\\\\", *RELATIONS) or (len(last) == 1 and last not in "_^}]*")


def _open_group(tokens: list[Token], opening: int) -> bool:
    """Blank the braces round a relation, or round nothing."""
    end, depth = group_end(tokens, opening), 0
    if opening >= len(tokens) or tokens[opening].text != "{":
        return False
    is_scripted = any(each.text in "_^" for each in tokens[end : end + 1])
    holds_relation = end == opening + 2 and not is_scripted
    for token in tokens[opening + 1 : end]:
        depth += (token.text in ("{", *_OPENING)) - (token.text in ("}", *_CLOSING))
        holds_relation |= depth <= 0 and RELATIONS.get(token.text) in EQUALITIES
    if holds_relation:
        tokens[opening] = tokens[end - 1] = Token(" ")
    return holds_relation


def _outermost(tokens: list[Token]) -> Iterator[bool]:
    """For each token, whether it stands in no group or bracket."""
    groups = brackets = 0
    for place, token in enumerate(tokens):
        text = token.text
        is_delimiter = place > 0 and tokens[place - 1].text in ("\\left", "\\right")
        groups -= text == "}" or text.startswith("\\end{")
        is_aligned = place > 0 and tokens[place - 1].text == "&" and text in RELATIONS
        if groups <= 0 and (is_aligned or (text == "\\\\" and _starts_step(tokens, place + 1))):
            brackets = 0  # a bracket that was never closed must not swallow the later steps
        yield groups <= 0 and brackets == 0 and not is_delimiter
        groups += text == "{" or text.startswith("\\begin{")
        if groups <= 0 and not is_delimiter:
            brackets = max(0, brackets + (text in _OPENING) - (text in _CLOSING))


def _starts_step(tokens: list[Token], place: int) -> bool:
    return next((t for t in _visible(tokens[place : place + 6]) if t != "&"), "") in RELATIONS


def _split_rows(tokens: list[Token], display: Display) -> list[list[_Piece]]:
    rows, place, outer = [[_Piece()]], 0, list(_outermost(tokens))
    bare = {token.text for token, is_outer in zip(tokens, outer, strict=True) if is_outer}
    angles = ("<", ">") if {"<", ">"} <= bare and not bare & {",", *_WIDE} else ()
    while place < len(tokens):
        token, piece, after = tokens[place], rows[-1][-1], place + 1
        text, _, note = token.text.partition("\0")
        side = piece.parts[-1]
        if not outer[place]:
            side += [] if text == "&" and not _in_environment(side) else [token]
        elif text == "\\\\":
            rows.append([_Piece()])
        elif text in RELATIONS and text not in angles:
            is_noted = note and not re.search(r"ref|\([0-9.]+\)", note)
            doubt = "the sign carries a condition of its own" if is_noted else ""
            piece.signs.append(Link(token._replace(text=text), RELATIONS[text], doubt=doubt))
            piece.parts.append([])
        elif _ARROW.match(text) and not (text == "\\to" and piece.after not in ("", "arrow")):
            rows[-1].append(_Piece("arrow"))
        elif text in _TEXTS and _is_prose(words := group_text(tokens, after), piece, text):
            display.words += f" {words} "
            rows[-1].append(_Piece(words))
            after = group_end(tokens, after)
        elif _separates(tokens, place, piece):
            rows[-1].append(_Piece("gap"))
        elif text == "&":
            piece.is_indented |= not piece.signs and is_blank(side)
        elif text not in _WIDE or not is_blank(side):
            side.append(Token("\\,") if text in _WIDE else token)
        place = after
    return rows


def _in_environment(side: list[Token]) -> bool:
    return any(each.text.startswith("\\begin{") for each in side)


def _is_prose(words: str, piece: _Piece, command: str) -> bool:
    side = _visible(piece.parts[-1])
    if side[-1:] in (["_"], ["^"]) or (piece.signs and not side) or not words:
        return False
    stands_apart = bool(piece.after) and piece.after != "arrow" and not side
    is_phrase = command != "\\mathrm" and (" " in words or not words.isascii() or ":" in words)
    return bool(_JOINING.match(words)) or words in ".," or (stands_apart and is_phrase)


def _separates(tokens: list[Token], place: int, piece: _Piece) -> bool:
    text, side = tokens[place].text, _visible(piece.parts[-1]) if piece.parts[-1] else []
    if text not in (",", ";", ".", "&", "\\forall", *_WIDE) or not side:
        return False
    rest = [each for each in _visible(tokens[place + 1 : place + 12]) if each != "&"]
    if text in ",.":
        between_digits = side[-1].isdigit() and tokens[place + 1 : place + 2] != []
        if text == "." and rest and rest[0].isdigit():
            return False
        return not (between_digits and tokens[place + 1].text.isdigit() and _is_grouped(rest))
    if text in (";", "\\forall"):
        return True
    if side[-1] in _OPERATORS or not rest or rest[0] in RELATIONS:
        return False
    if rest[0] in _OPERATORS:
        row = join_tokens(tokens[place + 1 : place + 200]).partition("\\\\")[0]
        return rest[0] == "-" and bool(piece.signs) and bool(re.search(r"[=<>]|\\leq?\b", row))
    if text == "&" and tokens[place + 1].text != "&":
        later = takewhile(lambda each: each.text != "\\\\", tokens[place + 1 :])
        if rest[0] not in _TEXTS and not any(each.text in RELATIONS for each in later):
            return False  # it only aligns a later factor
    return bool(piece.signs) or (text != "&" and bool(piece.after))


def _is_grouped(rest: list[str]) -> bool:
    """As after the comma of 1,000 or 0,5, but not of 1,2,3."""
    return not re.match(r"[0-9],", "".join(rest))
