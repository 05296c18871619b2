"""What the audit found."""

from dataclasses import dataclass
from typing import Literal

Verdict = Literal["exact", "asymptotic", "convention", "wrong", "definition", "assumption"]


@dataclass(frozen=True)
class Counterexample:
    """Of matrices, the entry that differs most. Numbers are text, as some are complex."""

    inputs: dict[str, str]
    printed: str
    derived: str
    relative_error: float


@dataclass(frozen=True)
class Convergence:
    """The relative error at each value of a small parameter, and the slope that it settles to."""

    parameter: str
    needed_order: int
    measured_order: float | None
    values: tuple[float, ...]
    errors: tuple[float, ...]


@dataclass(frozen=True)
class Evidence:
    """One test of one of a line's formulas, counted from 1. Formula 0 is a consistency check."""

    outcome: Literal["pass", "fail", "undecided"]
    method: Literal["points", "order", "dimensions", "computation"]
    summary: str
    formula: int = 0
    convergence: Convergence | None = None
    counterexample: Counterexample | None = None


@dataclass(frozen=True)
class Written:
    latex: str
    text: str


@dataclass(frozen=True)
class Effect:
    """Where a fault changes a final formula most, on an example laser.

    With an `origin`, `ratio` is the formula with only that line's fault over the corrected one.
    Without, it is the formula as printed over the derived spectrum.
    """

    origin: str | None
    equation: str
    laser: str
    detuning: float
    ratio: float

    @property
    def size(self) -> float:
        """Halving counts as much as doubling."""
        return 1 / self.ratio - 1 if 0 < self.ratio < 1 else abs(self.ratio - 1)


@dataclass(frozen=True)
class Entry:
    """A line of the paper. One that could not be decided is `wrong` with `decided` false."""

    id: str
    label: str | None
    verdict: Verdict
    decided: bool
    title: str
    printed: tuple[Written, ...]
    derived: tuple[Written, ...]
    evidence: tuple[Evidence, ...]
    conventions: tuple[str, ...] = ()  # that it needs, as printed or once corrected
    own_fault: bool = False
    inherits: tuple[str, ...] = ()  # the lines in which its other faults arise
    through: tuple[str, ...] = ()  # the wrong definitions that it reads
    corrected: tuple[Written, ...] = ()
    corrected_evidence: tuple[Evidence, ...] = ()
    holds_for: str | None = None  # a special case in which it is right after all
    effects: tuple[Effect, ...] = ()
    note: str = ""
    misprint: str = ""


@dataclass(frozen=True)
class Audit:
    """The numbered equations and table entries, and the checkable claims of the prose."""

    paper: str
    equations: tuple[Entry, ...]
    claims: tuple[Entry, ...]

    def _repr_html_(self) -> str:
        from symnoise._support.tables import Table, html_tables
        from symnoise.paper.report.wording import cause, status

        entries = (*self.equations, *self.claims)
        rows = [(entry.id, status(entry), entry.title, cause(entry)) for entry in entries]
        headings = ("id", "verdict", "subject", "why")
        return html_tables(self.paper, [Table("In the version that we checked:", headings, rows)])
