"""What `check` finds."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from symnoise._support.tables import Table, html_tables
from symnoise.checks.checking.cases import NEAR

Number = float | complex


@dataclass(frozen=True)
class Counterexample:
    """`values` holds the laser (a0, R, gamma, c), the variable, and the formula's other symbols."""

    values: Mapping[str, Number | tuple[Number, ...]]
    formula: Number
    derived: Number
    relative_error: float


@dataclass(frozen=True)
class Check:
    quantity: str
    formula: str  # as it was read
    verdict: Literal["exact", "asymptotic", "wrong", "undecided"]
    evidence: str
    scope: str  # the lasers for which the verdict holds
    small: tuple[str, ...] = ()
    order: float | None = None  # of the relative error; infinite if faster than any power
    orders: tuple[tuple[str, float | None], ...] = ()  # by region; None where it does not fall
    counterexample: Counterexample | None = None
    hints: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return self.verdict in ("exact", "asymptotic")

    def __bool__(self) -> bool:
        return self.passed

    @property
    def title(self) -> str:
        return f"{self.verdict}: {self.quantity} = {self.formula}"

    def tables(self) -> list[Table]:
        tables = [Table(f"{self.evidence}\nChecked for {self.scope}.", (), ())]
        if len(self.orders) > 1:
            rows = [(near, NEAR[near], order_in_words(order)) for near, order in self.orders]
            tables.append(Table("By region", ("near", "that is", "relative error"), rows))
        if example := self.counterexample:
            values = [
                *((name, _shown(value)) for name, value in example.values.items()),
                ("your formula", _shown(example.formula, 10)),
                ("derived value", _shown(example.derived, 10)),
                ("relative error", f"{example.relative_error:.3g}"),
            ]
            caption = "Where it is not exact" if self.passed else "Counterexample"
            tables.append(Table(caption, ("symbol", "value"), values))
        return tables + [Table(f"Hint: {hint}", (), ()) for hint in self.hints]

    def _repr_html_(self) -> str:
        return html_tables(self.title, self.tables())


def order_in_words(order: float | None) -> str:
    if order is None:
        return "does not fall"
    return "falls faster than any power" if order == float("inf") else f"falls at order {order:.2f}"


def _shown(value: Number | tuple[Number, ...], digits: int = 10) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_shown, value))
    return f"{value:.{digits}g}".replace("j", "i")
