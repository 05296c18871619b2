"""What `compare` finds."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from symnoise._support.arrays import Reals
from symnoise._support.result import Record, Result
from symnoise._support.tables import Table
from symnoise.checks.comparing.evaluated import NOTABLE_LOSS, Evaluated
from symnoise.checks.comparing.plot import plot_comparison

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROWS_SHOWN = 11
_RANGES_SHOWN = 4


@dataclass(frozen=True, eq=False)
class Comparison(Result):
    """Two formulas over a range. `plot` draws their values, the error and the digits lost.

    Attributes
    ----------
    variable : str
        The swept symbol, whose values are `at`, in rising order.
    approximation, reference : Evaluated
        Each formula's values and rounding errors. Without a reference, that is None.
    relative_error : ndarray or None
        |approximation / reference - 1|, free of rounding error.
    tolerance : float
        The largest error in `valid_ranges`.
    """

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
        if self.relative_error is None:
            return []
        return self.ranges(self.relative_error <= self.tolerance)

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

    def columns(self) -> dict[str, np.ndarray]:
        """Real arrays by heading, the swept variable first."""
        columns: dict[str, np.ndarray] = {}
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
        heading = f"{self.variable}_" if self.variable in columns else self.variable
        return {heading: self.at} | columns

    as_columns = columns

    def as_dict(self) -> Record:
        record: Record = {"variable": self.variable}
        for name, side in self.sides.items():
            record[name] = {
                "formula": side.formula,
                "loses_digits": self.ranges(side.loses_digits),
                "weakness": side.weakness,
            }
        if self.relative_error is not None:
            record |= {
                "max_relative_error": np.fmax.reduce(self.relative_error),
                "tolerance": self.tolerance,
                "valid_ranges": self.valid_ranges,
                "orders": self.orders,
            }
        return record | {"columns": self.columns()}

    def tables(self) -> list[Table]:
        shown = np.unique(np.linspace(0, len(self.at) - 1, _ROWS_SHOWN).round().astype(int))
        columns = {
            re.sub("(approximation|formula)_digits", "digits", name): values
            for name, values in self.columns().items()
            if not name.endswith(("unavoidable_loss", "reference_digits_lost"))
        }
        rows = [[_cell(name, float(values[i])) for name, values in columns.items()] for i in shown]
        findings = [*self._describe_error(), *map(self._describe_rounding, self.sides.items())]
        caption = f"{len(shown)} of {len(self.at)} points"
        return [Table(caption, list(columns), rows), *map(Table, findings)]

    def _draw(self) -> "Figure":
        axis = (self.variable, self.at, self.is_logarithmic)
        return plot_comparison(self.title, *axis, self.sides, self.relative_error, self.tolerance)

    def _describe_error(self) -> list[str]:
        error, name = self.relative_error, self.variable
        if error is None or np.isnan(error).all():
            return []
        worst = np.nanargmax(error)
        if not error[worst]:
            return ["The two agree to at least 40 digits wherever both are defined."]
        lines = [
            f"The largest relative error is {error[worst]:.3g}, at {name} = {self.at[worst]:.4g}."
        ]
        where = (
            f"for {self._describe_ranges(self.valid_ranges)}" if self.valid_ranges else "nowhere"
        )
        lines.append(f"It is within {self.tolerance:g} {where}.")
        for end, order in zip(("low", "high"), self.orders, strict=True):
            if order is not None and abs(order) > 0.05:
                lines.append(f"At the {end} end it goes as {name}^{order:.2f}.")
        return ["\n".join(lines)]

    def _describe_rounding(self, named: tuple[str, Evaluated]) -> str:
        name, side = named
        if np.isnan(side.digits_lost).all():
            return f"The {name} is 0 or beyond the range of a double, so it has no digits to lose."
        most = np.nanmax(side.digits_lost)
        start = f"In double precision the {name} loses up to {most:.1f} of its 16 digits"
        if not side.loses_digits.any():
            return (
                f"{start}, mostly from rounding its inputs." if most > NOTABLE_LOSS else f"{start}."
            )
        where = self._describe_ranges(self.ranges(side.loses_digits))
        text = f"{start}.\nRearranging it could gain over {NOTABLE_LOSS} for {where}."
        if side.weakness:
            text += f"\nAt {self.variable} = {self.at[side.worst]:.4g}, {side.weakness}."
        return text

    def _describe_ranges(self, ranges: list[tuple[float, float]]) -> str:
        parts = [f"{a:.4g}" if a == b else f"{a:.4g} to {b:.4g}" for a, b in ranges[:_RANGES_SHOWN]]
        more = len(ranges) - _RANGES_SHOWN
        text = f"{self.variable} = {', '.join(parts)}"
        return f"{text} and {more} more ranges" if more > 0 else text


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
