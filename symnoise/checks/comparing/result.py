"""What `compare` finds."""

import re
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from symnoise._support.arrays import Reals
from symnoise._support.result import Record, Result
from symnoise._support.tables import Table
from symnoise.checks.comparing.certificate import Certificate
from symnoise.checks.comparing.evaluated import NOTABLE_LOSS, Evaluated, Peaks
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
    peaks : Peaks or None
        What was found between the points. `max_relative_error` and `valid_ranges` count it.
    certificate : Certificate or None
        If asked for, its `relative` and `absolute` each have a proved `lower` and `upper` bound on
        the largest error over the whole range, and `problem` says why if they are not close.
    """

    variable: str
    at: Reals
    approximation: Evaluated
    reference: Evaluated | None
    relative_error: Reals | None
    tolerance: float
    peaks: Peaks | None = None
    certificate: Certificate | None = None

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
        at, error = self._with_peaks("relative_error", self.relative_error)
        return _runs(at, error <= self.tolerance)

    @property
    def max_relative_error(self) -> float | None:
        """The largest that was found, at the points or between them."""
        if self.relative_error is None:
            return None
        return float(np.fmax.reduce(self._with_peaks("relative_error", self.relative_error)[1]))

    def _with_peaks(self, name: str, values: np.ndarray) -> tuple[Reals, np.ndarray]:
        if self.peaks is None:
            return self.at, values
        at, more = np.concatenate([self.at, self.peaks.at]), getattr(self.peaks, name)
        order = np.argsort(at, kind="stable")
        return at[order], np.concatenate([values, more if np.iscomplexobj(values) else more.real])[
            order
        ]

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
        return _runs(self.at, chosen)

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
                "max_relative_error": self.max_relative_error,
                "tolerance": self.tolerance,
                "valid_ranges": self.valid_ranges,
                "orders": self.orders,
            }
        if self.peaks:
            record["peaks"] = {x: getattr(self.peaks, x) for x in ("at", "relative_error", "poles")}
        if self.certificate:
            record["certificate"] = {
                kind: asdict(bounds) | {"certified": bounds.certified}
                for kind, bounds in vars(self.certificate).items()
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
        findings = [
            *self._describe_error(),
            *self._describe_certificate(),
            *map(self._describe_rounding, self.sides.items()),
        ]
        caption = f"{len(shown)} of {len(self.at)} points"
        return [Table(caption, list(columns), rows), *map(Table, findings)]

    def _draw(self) -> "Figure":
        axis = (self.variable, self.at, self.is_logarithmic)
        curves = {name: self._with_peaks(name, side.value) for name, side in self.sides.items()}
        error = self.relative_error
        errors = None if error is None else self._with_peaks("relative_error", error)
        return plot_comparison(self.title, *axis, self.sides, curves, errors, self.tolerance)

    def _describe_certificate(self) -> list[str]:
        if self.certificate is None:
            return []
        kinds = vars(self.certificate).items()
        return ["\n".join(bounds.describe(kind, self.variable) for kind, bounds in kinds)]

    def _describe_error(self) -> list[str]:
        error, name = self.relative_error, self.variable
        if error is None or np.isnan(error).all():
            return []
        at, error = self._with_peaks("relative_error", error)
        worst = np.nanargmax(error)
        if not error[worst]:
            return ["The two agree to at least 40 digits at every point where both are defined."]
        lines = [f"The largest relative error is {error[worst]:.3g}, at {name} = {at[worst]:.4g}."]
        if self.peaks and self.peaks.poles:
            places = self._describe_ranges([(x, x) for x in self.peaks.poles])
            lines = [f"The relative error seems to grow without limit near {places}."]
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


def _runs(at: Reals, chosen: NDArray[np.bool_]) -> list[tuple[float, float]]:
    edges = np.flatnonzero(np.diff(chosen, prepend=False, append=False))
    return [(float(at[a]), float(at[b - 1])) for a, b in edges.reshape(-1, 2)]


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
