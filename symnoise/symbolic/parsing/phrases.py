"""Runs of tokens that mean one thing: an average, a derivative, a differential, a left side."""

from dataclasses import replace

from symnoise.symbolic.parsing.names import Names
from symnoise.symbolic.parsing.tokens import CLOSING, Source, Token, closing_place, outermost

MOST_DERIVATIVES = 6
_ENDS_AN_OPERAND = {"name", "number", "constant", "infinity", "!", "|", "\\|", *CLOSING.values()}


def join_phrases(tokens: list[Token], source: Source, names: Names) -> list[Token]:
    tokens = _with_one_spelling(_without_final_stop(tokens), names)
    tokens = _with_averages(tokens, source)
    if source.latex:
        tokens = _with_differentials(_with_derivatives(tokens, source, names))
    return _right_side(tokens, source)


def _without_final_stop(tokens: list[Token]) -> list[Token]:
    last = max((place for place, token in enumerate(tokens) if token.kind != "}"), default=0)
    if last and tokens[last].kind in (",", ".", ";"):
        return tokens[:last] + tokens[last + 1 :]
    return tokens


def _with_one_spelling(tokens: list[Token], names: Names) -> list[Token]:
    """varepsilon is epsilon, unless both occur. A Unicode subscript follows the formula's usage."""
    written = {token.text for token in tokens if token.kind == "name"}
    spelled = {token.text for token in tokens if token.kind == "name" and token.is_word}

    def takes_alias(token: Token) -> bool:
        if not token.alias or token.alias == token.text or names.is_declared(token.text):
            return False
        if token.text.startswith("var"):
            return not (token.alias in written or token.text in spelled or names.keeps_variants)
        return token.alias in spelled or names.is_declared(token.alias)

    return [replace(token, text=token.alias) if takes_alias(token) else token for token in tokens]


def _with_averages(tokens: list[Token], source: Source) -> list[Token]:
    """An average is a symbol of its own: n_mean for a symbol n, and otherwise as in <x^2>."""
    kept: list[Token] = []
    openings: list[int] = []
    for token in tokens:
        starts_operand = not kept or kept[-1].kind not in _ENDS_AN_OPERAND
        if token.kind == "⟨" or (token.kind == "<" and starts_operand):
            openings.append(len(kept))
        elif openings and (
            token.kind == "⟩" or (token.kind, kept[openings[-1]].kind) == (">", "<")
        ):
            start = openings.pop()
            opening, *inside = kept[start:]
            if not inside or (token.kind == "⟩" and sum(t.kind == "|" for t in inside) % 2):
                source.refuse(opening.position, "expected an average; states are not read")
            label = token.text if token.text.startswith("_") else ""
            named = [each for each in inside if each.kind == "name"]
            indices = frozenset(part for each in named for part in (each.text, *each.indices))
            text = _average_name(inside) + label
            kept[start:] = [replace(opening, kind="name", text=text, indices=indices)]
            continue
        kept.append(token)
    if openings:
        source.refuse(kept[openings[-1]].position, "this angle bracket is never closed")
    return kept


def _average_name(inside: list[Token]) -> str:
    words: list[str] = []
    for token in inside:
        word = "|" if token.kind in ("\\lvert", "\\rvert") else token.text
        if word == "}" and words[-2:-1] == ["{"]:
            del words[-2]
        else:
            words.append(word)
    if len(words) == 1 and words[0].isidentifier():
        return f"{words[0]}_mean"
    text = ""
    for word in words:
        text += f" {word}" if text[-1:].isalnum() and word[:1].isalnum() else word
    return f"<{text}>"


def _order(tokens: list[Token], place: int) -> tuple[int, int]:
    """The whole power that stands at `place`, or 1, and the place after it."""
    words = [token.text for token in tokens[place : place + 4]]
    if words[:2] == ["^", "{"] and words[3:] == ["}"] and words[2].isdigit():
        return int(words[2][:3]), place + 4
    if words[:1] == ["^"] and words[1:] and words[1].isdigit():
        return int(words[1][:3]), place + 2
    return 1, place


def _with_derivatives(tokens: list[Token], source: Source, names: Names) -> list[Token]:
    """A derivative's text lists its variables. That of a numerator comes with it in braces."""

    def is_d(token: Token) -> bool:
        return token.kind == "partial" or (token.kind, token.text) == ("name", "d")

    def variables(below: list[Token]) -> list[str]:
        found, place = [], 0
        while place + 1 < len(below) and is_d(below[place]) and below[place + 1].kind == "name":
            order, after = _order(below, place + 2)
            found += [below[place + 1].text] * order
            place = after
        return found if place == len(below) else []

    tokens = list(tokens)
    for place in reversed(range(len(tokens))):
        token, kinds = tokens[place], [each.kind for each in tokens[place : place + 5]]
        if kinds == ["partial", "_", "{", "name", "}"]:
            order, end = _order(tokens, place + 5)
            found, rest = [tokens[place + 3].text] * order, []
        elif kinds[:2] == ["frac", "{"] and len(kinds) > 2 and is_d(tokens[place + 2]):
            middle = closing_place(tokens, place + 1) + 1
            if (
                middle + 1 >= len(tokens)
                or tokens[middle].kind != "{"
                or not is_d(tokens[middle + 1])
            ):
                continue
            end = closing_place(tokens, middle) + 1
            found = variables(tokens[middle + 1 : end - 1])
            order, start = _order(tokens, place + 3)
            if order != len(found) and names.is_declared("d"):
                continue
            if order != len(found):
                source.refuse(token.position, "this is no derivative; write a symbol d later on")
            rest = [tokens[place + 1], *tokens[start:middle]] if start < middle - 1 else []
        else:
            continue
        if not 0 < len(found) <= MOST_DERIVATIVES:
            source.refuse(token.position, f"a derivative's order is from 1 to {MOST_DERIVATIVES}")
        kind = "derivative of" if rest else "derivative"
        tokens[place:end] = [replace(token, kind=kind, text=",".join(found)), *rest]
    return tokens


def _with_differentials(tokens: list[Token]) -> list[Token]:
    """After an integral sign, d and a name are a differential. Its alias marks a volume's."""
    first = next((place for place, t in enumerate(tokens) if t.kind == "integral"), len(tokens))
    arguments = {
        place + 1 for place, t in enumerate(tokens) if t.kind in ("^", "_", "root", "frac")
    }
    for place, token in enumerate(tokens[:-1]):
        if token.kind == "frac":
            arguments.add(closing_place(tokens, place + 1) + 1)
    kept, place = tokens[:first], first
    while place < len(tokens):
        token, words = tokens[place], [each.text for each in tokens[place : place + 3]]
        length = 3 if words == ["{", "d", "}"] else int(words[0] == "d")
        dimension, after = _order(tokens, place + length)
        if (
            length
            and place not in arguments
            and after < len(tokens)
            and tokens[after].kind == "name"
        ):
            name = tokens[after].text
            scalar = name.removesuffix("_vec").removesuffix("_bold")
            alias = "volume" if dimension != 1 or scalar != name else ""
            token, place = replace(token, kind="differential", text=scalar, alias=alias), after
        kept.append(token)
        place += 1
    return kept


def _right_side(tokens: list[Token], source: Source) -> list[Token]:
    """A left side that only names the formula is dropped."""
    signs = [place for place in outermost(tokens) if tokens[place].kind == "="]
    if not signs:
        return tokens
    left, right = tokens[: signs[0]], tokens[signs[0] + 1 :]
    if len(left) > 1 and left[0].text in ("Delta", "delta") and left[1].kind == "name":
        left = left[1:]
    elif len(left) == 1 and any((t.kind, t.text) == ("name", left[0].text) for t in right):
        source.refuse(left[0].position, "this is an equation to solve: give one expression")
    has_arguments = len(left) > 3 and left[1].kind in ("(", "[")
    is_whole = len(left) == 1 or (has_arguments and closing_place(left, 1) == len(left) - 1)
    is_name = is_whole and left[0].kind == "name" and not any(t.kind in "+-" for t in left)
    if len(signs) > 1 or (left and not is_name):
        source.refuse(tokens[signs[-1]].position, "give only the right-hand side")
    return right
