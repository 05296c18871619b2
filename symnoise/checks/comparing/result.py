"""What `compare` finds."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.files import PathLike
from symnoise._support.tables import Table, html_tables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ALL_DIGITS = 53 * np.log10(2)
NOTABLE_LOSS = 2  # digits
_ROWS_SHOWN = 11
_RANGES_SHOWN = 4


def _digits_lost(error: Reals) -> Reals:
    with np.errstate(divide="ignore"):
        return np.clip(np.log10(error) + ALL_DIGITS, 0, ALL_DIGITS)


@dataclass(frozen=True, eq=False)
class Evaluated:
    """One formula over the range. Errors are relative, and NaN where they have no meaning."""

    formula: str
    value: Reals | Complexes
    rounding_error: Reals  # of its evaluation in doubles
    sensitivity: Reals  # the error that rounding the inputs causes, however it is evaluated
    weakness: str = ""  # the operation that is most to blame

    @property
    def digits_lost(self) -> Reals:
        return _digits_lost(self.rounding_error)

    @property
    def unavoidable_loss(self) -> Reals:
        return _digits_lost(self.sensitivity)

    @property
    def loses_digits(self) -> NDArray[np.bool_]:
        """Where rearranging the formula could gain a notable number of digits."""
        return self.digits_lost - self.unavoidable_loss > NOTABLE_LOSS

    @property
    def worst(self) -> int:
        return int(np.nanargmax(self.digits_lost - self.unavoidable_loss))


@dataclass(frozen=True, eq=False)
class Comparison:
    variable: str
    at: Reals
    approximation: Evaluated
    reference: Evaluated | None
    relative_error: Reals | None
    tolerance: float

    @property
    def title(self) -> str:
        against = f" against {self.reference.formula}" if self.reference else ""
        return self.approximation.formula + against

    @property
    def sides(self) -> dict[str, Evaluated]:
        if self.reference is None:
            return {"formula": self.approximation}
        return {"approximation": self.approximation, "reference": self.reference}

    @property
    def is_logarithmic(self) -> bool:
        return len(self.at) > 1 and spans_decades(self.at[0], self.at[-1])

    @property
    def valid_ranges(self) -> list[tuple[float, float]]:
        """The runs of points at which the error is within the tolerance."""
        return (
            []
            if self.relative_error is None
            else self.ranges(self.relative_error <= self.tolerance)
        )

    @property
    def orders(self) -> tuple[float | None, float | None]:
        """The power of the variable that the error follows at each end, if it follows one."""
        if self.relative_error is None or not self.is_logarithmic or len(self.at) < 4:
            return None, None
        with np.errstate(all="ignore"):
            slopes = np.diff(np.log(self.relative_error)) / np.diff(np.log(np.abs(self.at)))
            low, high = (
                float(end[0]) if np.ptp(end) < 0.02 else None
                for end in (slopes[:3], slopes[:-4:-1])
            )
        return low, high

    def ranges(self, chosen: NDArray[np.bool_]) -> list[tuple[float, float]]:
        edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False))
        return [(float(self.at[a]), float(self.at[b - 1])) for a, b in edges.reshape(-1, 2)]

    def columns(self) -> dict[str, Any]:
        """Real arrays by heading, the swept variable first."""
        columns: dict[str, Any] = {}
        for name, side in self.sides.items():
            if np.iscomplexobj(side.value):
                columns |= {f"{name}_real": side.value.real, f"{name}_imag": side.value.imag}
            else:
                columns[name] = side.value
        if self.relative_error is not None:
            columns["relative_error"] = self.relative_error
        for name, side in self.sides.items():
            columns[f"{name}_digits_lost"] = side.digits_lost
            columns[f"{name}_unavoidable_loss"] = side.unavoidable_loss
        return {self.variable + "_" * (self.variable in columns): self.at} | columns

    def tables(self) -> list[Table]:
        shown = np.unique(np.linspace(0, len(self.at) - 1, _ROWS_SHOWN).round().astype(int))
        columns = {
            name.replace("approximation_digits", "digits").replace(
                "formula_digits", "digits"
            ): values
            for name, values in self.columns().items()
            if not name.endswith(("unavoidable_loss", "reference_digits_lost"))
        }
        rows = [[_cell(name, float(values[i])) for name, values in columns.items()] for i in shown]
        findings = [*self._on_error(), *map(self._on_rounding, self.sides.items())]
        caption = f"{len(shown)} of {len(self.at)} points"
        return [Table(caption, list(columns), rows), *(Table(text, (), ()) for text in findings)]

    def plot(self, path: PathLike | None = None) -> "Figure":
        """The values, the error and the digits lost."""
        from symnoise._support.figure import save_figure
        from symnoise.checks.comparing.plot import plot_comparison

        figure = plot_comparison(self)
        if path is not None:
            save_figure(figure, path)
        return figure

    def _repr_html_(self) -> str:
        return html_tables(self.title, self.tables())

    def _on_error(self) -> list[str]:
        error, name = self.relative_error, self.variable
        if error is None or np.isnan(error).all():
            return []
        worst = np.nanargmax(error)
        if not error[worst]:
            return ["The two agree to at least 40 digits wherever both are defined."]
        lines = [
            f"The largest relative error is {error[worst]:.3g}, at {name} = {self.at[worst]:.4g}."
        ]
        where = f"for {self._in_words(self.valid_ranges)}" if self.valid_ranges else "nowhere"
        lines.append(f"It is within {self.tolerance:g} {where}.")
        for end, order in zip(("low", "high"), self.orders, strict=True):
            if order is not None and abs(order) > 0.05:
                lines.append(f"At the {end} end it goes as {name}^{order:.2f}.")
        return ["\n".join(lines)]

    def _on_rounding(self, named: tuple[str, Evaluated]) -> str:
        name, side = named
        if np.isnan(side.digits_lost).all():
            return f"The {name} is 0 or beyond the range of a double, so it has no digits to lose."
        most = np.nanmax(side.digits_lost)
        start = f"In double precision the {name} loses up to {most:.1f} of its 16 digits"
        if not side.loses_digits.any():
            return start + ", mostly from rounding its inputs" * bool(most > NOTABLE_LOSS) + "."
        where = self._in_words(self.ranges(side.loses_digits))
        blame = f"\nAt {self.variable} = {self.at[side.worst]:.4g}, {side.weakness}." * bool(
            side.weakness
        )
        return f"{start}.\nRearranging it could gain over {NOTABLE_LOSS} for {where}.{blame}"

    def _in_words(self, ranges: list[tuple[float, float]]) -> str:
        parts = [f"{a:.4g}" if a == b else f"{a:.4g} to {b:.4g}" for a, b in ranges[:_RANGES_SHOWN]]
        more = len(ranges) - _RANGES_SHOWN
        return f"{self.variable} = {', '.join(parts)}" + f" and {more} more ranges" * (more > 0)


def spans_decades(first: float, last: float) -> bool:
    """Whether a range is better covered by equal ratios than by equal steps."""
    small, large = sorted((abs(first), abs(last)))
    return bool(np.sign(first) == np.sign(last) != 0 and large / 100 >= small)


def _cell(heading: str, value: float) -> float | None:
    if np.isnan(value):
        return None
    if heading == "digits_lost":
        return round(value, 1)
    return float(f"{value:.3g}") if heading == "relative_error" else value
