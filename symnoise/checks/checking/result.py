"""What `check` finds."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from symnoise._support.result import Record, Result
from symnoise._support.tables import Table
from symnoise.checks.checking.cases import NEAR
from symnoise.symbolic.judgement import Counterexample, Verdict

PlainNumber = float | complex


@dataclass(frozen=True)
class Check(Result):
    """The verdict on one formula. It is true if the formula passed.

    Attributes
    ----------
    quantity, formula : str
        The quantity's name, and the formula as it was read.
    verdict : {"exact", "asymptotic", "wrong", "undecided"}
    evidence : str
        How the verdict was reached.
    scope : str
        The lasers for which it holds.
    small : tuple of str
        The parameters that went to 0, if the formula is not exact.
    order : float or None
        Of an asymptotic formula's relative error; infinite if it falls faster than any power.
    orders : tuple of (str, float or None)
        The same for each region of frequency or time; None where the error does not fall.
    counterexample : Counterexample or None
        Where it is not exact: the laser (a0, R, gamma, c), the formula's symbols and both values.
    hints : tuple of str
        What would mend the formula, or the limits in which it holds.
    """

    quantity: str
    formula: str
    verdict: Verdict
    evidence: str
    scope: str
    small: tuple[str, ...] = ()
    order: float | None = None
    orders: tuple[tuple[str, float | None], ...] = ()
    counterexample: Counterexample[PlainNumber] | None = None
    hints: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        """Whether the verdict is exact or asymptotic."""
        return self.verdict in ("exact", "asymptotic")

    def __bool__(self) -> bool:
        return self.passed

    @property
    def title(self) -> str:
        return f"{self.verdict}: {self.quantity} = {self.formula}"

    def tables(self) -> list[Table]:
        tables = [Table(f"{self.evidence}\nChecked for {self.scope}.")]
        if len(self.orders) > 1:
            rows = [(near, NEAR[near], order_in_words(order)) for near, order in self.orders]
            tables.append(Table("By region", ("near", "that is", "relative error"), rows))
        if example := self.counterexample:
            values = [
                *((name, _number_text(value)) for name, value in example.values.items()),
                ("your formula", _number_text(example.formula, 10)),
                ("derived value", _number_text(example.derived, 10)),
                ("relative error", f"{example.relative_error:.3g}"),
            ]
            caption = "Where it is not exact" if self.passed else "Counterexample"
            tables.append(Table(caption, ("symbol", "value"), values))
        return tables + [Table(f"Hint: {hint}") for hint in self.hints]

    def as_dict(self) -> Record:
        return _json_value(asdict(self) | {"orders": dict(self.orders)})


def order_in_words(order: float | None) -> str:
    if order is None:
        return "does not fall"
    return "falls faster than any power" if order == float("inf") else f"falls at order {order:.2f}"


def _number_text(value: PlainNumber | tuple[PlainNumber, ...], digits: int = 10) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(_number_text, value))
    return f"{value:.{digits}g}".replace("j", "i")


def _json_value(value: Any) -> Any:
    """JSON has neither complex numbers nor infinity."""
    if isinstance(value, dict):
        return {key or "everywhere": _json_value(each) for key, each in value.items()}
    if isinstance(value, tuple):
        return [_json_value(each) for each in value]
    if isinstance(value, complex):
        return {"real": _json_value(value.real), "imag": _json_value(value.imag)}
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
