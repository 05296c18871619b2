"""Pieces of the messages about bad input."""

import difflib
from collections.abc import Iterable


def quoted(value: object) -> str:
    """A user's value, short and on one line."""
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    text = str(value).lower() if isinstance(value, bool) else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def closest(word: str, known: Iterable[str]) -> str | None:
    names = {name.lower(): name for name in known}
    matches = difflib.get_close_matches(word[:100].lower(), names, n=1)
    return names[matches[0]] if matches else None


def subscripts(index: Iterable[int]) -> str:
    return "".join(f"[{position}]" for position in index)
