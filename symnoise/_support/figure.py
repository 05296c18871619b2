"""Making and saving figures, without pyplot's global state."""

import io
import math
import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symnoise._support.errors import InputError
from symnoise._support.files import PathLike, write_atomically

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure
    from matplotlib.ticker import Formatter

    from symnoise._support.arrays import Reals

FORMATS = ("png", "svg", "pdf")
MODEL_STYLES: dict[str, dict[str, Any]] = {
    "exact": {"color": "#0072b2", "linestyle": "-"},
    "corrected": {"color": "#e69f00", "linestyle": "--"},
    "printed": {"color": "#cc79a7", "linestyle": ":"},
    "maxwell": {"color": "#009e73", "linestyle": "-."},
}
_PREFIXES = dict(zip(range(-18, 19, 3), [*"afpn\u00b5m", "", *"kMGTPE"], strict=True))
_POWERS = {prefix: power for power, prefix in _PREFIXES.items()} | {"u": -6, "\u03bc": -6, "c": -2}
_UNIT = re.compile(
    rf"(?P<name>.*) \((?P<per>1/)?(?P<prefix>[{''.join(_POWERS)}]?)(?P<base>Hz|s|m|W|A|V|eV)\)",
    re.S,
)
_NARROW = 1e-4  # an axis that spans less of its values is counted from a round one
_FLAT = 1e-9  # a curve that varies by less of itself shows only the numerical error


def new_figure(width: float, height: float, title: str = "") -> "Figure":
    """An empty figure, sized in inches. The title is plain text, so it may be the user's."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained")
    if title:
        figure.suptitle(title, parse_math=False)
    return figure


def widen_if_flat(axes: "Axes") -> None:
    """Show a constant as one, and not under ticks that all read the same."""
    low, high = axes.get_ylim()
    if axes.get_yscale() == "log" and high < 1.1 * low:
        axes.set_ylim(low / 2, 2 * high)
    elif high - low < _FLAT * abs(high):
        axes.set_ylim(low - 0.05 * abs(low), high + 0.05 * abs(high))


def with_prefix(value: float, unit: str, digits: int = 4) -> str:
    """A value in an SI unit, as in "2.5 MHz"."""
    value = float(f"{value:.{digits}g}")
    power = _prefix_power(abs(value))
    return f"{value / 10.0**power:.{digits}g} {_PREFIXES[power]}{unit}"


def prefix_units(figure: "Figure") -> None:
    """Give an SI prefix to each axis whose label ends in a unit, as "detuning (Hz)" does.

    Only the labels and the ticks' text change: the data stay in the unit that they were drawn in.
    """
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if (label := _UNIT.fullmatch(axis.get_label_text())) is None:
                continue
            if axis.get_scale() == "linear":
                _prefix_label(axis, label)
            elif not label["per"]:  # powers of ten are the plainest for a density or a rate
                _prefix_ticks(axis, label)


def _prefix_power(size: float) -> int:
    if not 0 < size < math.inf:
        return 0
    return min(max(3 * math.floor(math.log10(size) / 3 + 1e-9), min(_PREFIXES)), max(_PREFIXES))


def _fitting_unit(size: float, label: re.Match[str]) -> tuple[str, float]:
    """The unit for values up to this size, and what turns the label's own unit into it."""
    sign, own = -1 if label["per"] else 1, _POWERS[label["prefix"]]
    if 1 <= size < 3000:  # which keeps 1550 nm
        prefix, factor = label["prefix"], 1.0
    else:
        power = sign * _prefix_power(size * 10.0 ** (sign * own))
        prefix, factor = _PREFIXES[power], 10.0 ** (sign * (own - power))
    return f"{label['per'] or ''}{prefix}{label['base']}", factor


def _prefix_label(axis: "Axis", label: re.Match[str]) -> None:
    """One unit for a linear axis."""
    from matplotlib.ticker import FuncFormatter

    low, high = sorted(axis.get_view_interval())
    name, origin = label["name"], 0.0
    unit, factor = _fitting_unit(max(-low, high), label)
    if high - low < _NARROW * max(-low, high):
        step = 10.0 ** math.floor(math.log10((high - low) / 2))
        origin = step * round((low + high) / 2 / step)
        sign = "\u2212" if origin > 0 else "+"
        gap = " " if axis is axis.axes.xaxis else "\n"
        name += f"{gap}{sign} {abs(origin) * factor:.15g} {unit}"
        unit, factor = _fitting_unit(max(origin - low, high - origin), label)
        axis.set_ticks(_round_ticks(low - origin, high - origin) + origin)
    axis.label.set_text(f"{name} ({unit})")
    axis.set_major_formatter(FuncFormatter(partial(_scaled_tick, axis, origin, factor)))


def _round_ticks(low: float, high: float) -> "Reals":
    from matplotlib.ticker import AutoLocator

    ticks: Reals = AutoLocator().tick_values(low, high)  # type: ignore[assignment]
    return ticks[(low <= ticks) & (ticks <= high)]


def _scaled_tick(axis: "Axis", origin: float, factor: float, value: float, _place: int) -> str:
    low, high = axis.get_view_interval()
    decimals = 3 - math.floor(math.log10(abs(high - low) * factor))
    return f"{round((value - origin) * factor, decimals) + 0.0:.12g}".replace("-", "\u2212")


def _prefix_ticks(axis: "Axis", label: re.Match[str]) -> None:
    """A logarithmic axis spans many prefixes, so each tick carries its own."""
    from matplotlib.ticker import FuncFormatter, LogLocator

    low, high = axis.get_view_interval()
    if axis is axis.axes.xaxis and axis.get_scale() == "log" and high > 1e6 * low:
        axis.set_major_locator(LogLocator(numticks=6))  # the labels are wider than powers of ten
    if axis is axis.axes.xaxis and axis.get_scale() == "symlog":
        axis.set_tick_params(labelrotation=45)
    axis.label.set_text(label["name"])
    text = partial(_prefixed_tick, 10.0 ** _POWERS[label["prefix"]], label["base"])
    axis.set_major_formatter(FuncFormatter(partial(text, axis.get_major_formatter())))
    axis.set_minor_formatter(FuncFormatter(partial(text, axis.get_minor_formatter())))


def _prefixed_tick(size: float, base: str, usual: "Formatter", value: float, place: int) -> str:
    """The usual formatter knows which ticks there is room to label."""
    usual.set_locs([value])
    if not usual(value, place):
        return ""
    return with_prefix(value * size, base, 7).replace("-", "\u2212") if value else "0"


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
