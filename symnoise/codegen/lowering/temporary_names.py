"""Names for the intermediate values that the formula itself does not name."""

from symnoise.codegen.lowering.expression import Node, is_negative, multiply, negative

_ROLES = {"add": "term", "mul": "factor", "raise": "power", "inverse": "reciprocal"}
_LONGEST_NAME = 28


def name_for(node: Node, owner: str) -> str:
    """A short description such as `two_gamma`, or else a name such as `<owner>_term`."""
    words = _words(node)
    if words and len(words) <= _LONGEST_NAME and not words[0].isdigit():
        return words
    is_product = node.op == "sum" and len(node.axes) == 2
    owner = owner.removesuffix("_re") if node.op == "inverse" else owner  # both parts share it
    return f"{owner}_{'product' if is_product else _ROLES.get(node.op, node.op)}"


def _words(node: Node) -> str:
    if node.op == "read":
        return node.data.name
    if node.op in ("pi", "i"):
        return node.op
    if node.op == "number":
        return {1: "one", 2: "two", 4: "four", 0.5: "half", -1: "minus"}.get(node.data, "")
    if node.op == "add" and len(node.args) == 2:
        first, second = sorted(node.args, key=is_negative)
        link = "minus" if is_negative(second) else "plus"
        parts = [_words(first), link, _words(negative(second) if link == "minus" else second)]
    elif node.op == "mul":
        parts = [_words(part) for part in sorted(node.args, key=lambda part: part.op == "inverse")]
        if not parts[0] and node.args[0].op == "number":
            parts = ["scaled", _words(multiply(node.args[1:]))]
    elif node.op == "raise":
        parts = [_words(node.args[0]), {2: "squared", 3: "cubed"}.get(node.data, "")]
    elif node.op == "sum" and len(node.axes) == 2:  # a matrix product
        parts = [_words(node.args[0])]
    else:
        parts = ["over" if node.op == "inverse" else node.op, *map(_words, node.args)]
        parts = [part for part in parts if part != "principal"] if len(node.args) == 1 else [""]
    return "_".join(parts) if all(parts) else ""
