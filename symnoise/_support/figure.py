"""Making and saving figures, without pyplot's global state."""

import io
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symnoise._support.errors import InputError
from symnoise._support.files import PathLike, write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf")
MODEL_STYLES: dict[str, dict[str, Any]] = {
    "exact": {"color": "#0072b2", "linestyle": "-"},
    "corrected": {"color": "#e69f00", "linestyle": "--"},
    "printed": {"color": "#cc79a7", "linestyle": ":"},
    "maxwell": {"color": "#009e73", "linestyle": "-."},
}


def new_figure(width: float, height: float, title: str = "") -> "Figure":
    """An empty figure, sized in inches. The title is plain text, so it may be the user's."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained")
    if title:
        figure.suptitle(title, parse_math=False)
    return figure


def figure_format(path: PathLike) -> str:
    """The format that a file name asks for."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise InputError(f"cannot plot to {path}: the name must end in .png, .svg or .pdf")
    return suffix


def save_figure(figure: "Figure", path: PathLike) -> None:
    image = io.BytesIO()
    figure.savefig(image, format=figure_format(path), dpi=130)
    write_atomically(path, image.getvalue())
