"""The built-in laser files. The first line of each is a comment that sums it up."""

import difflib
from pathlib import Path

from symnoise._support.errors import InputError

_FOLDER = Path(__file__).parent


def example_names() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


def example_path(name: str) -> Path | None:
    """The file of the example with this name, in any letter case, if there is one."""
    return _FOLDER / f"{name.lower()}.toml" if name.lower() in example_names() else None


def example_text(name: str) -> str:
    path = example_path(name)
    if path is None:
        raise InputError(f"there is no example named {name!r}. {example_advice(name)}")
    return path.read_text(encoding="utf-8")


def example_summary(name: str) -> str:
    return example_text(name).partition("\n")[0].removeprefix("# ")


def example_advice(unknown: str) -> str:
    close = difflib.get_close_matches(unknown[:100].lower(), example_names(), n=1)
    return f"Did you mean {close[0]}?" if close else "`symnoise examples` lists the examples."
