"""The built-in laser files."""

from pathlib import Path

FOLDER = Path(__file__).parent


def example_names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.toml"))


def example_path(name: str) -> Path | None:
    """The file of the example with this name, in any letter case, if there is one."""
    return FOLDER / f"{name.lower()}.toml" if name.lower() in example_names() else None
