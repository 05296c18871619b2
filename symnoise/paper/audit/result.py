"""What the audit found."""

from dataclasses import asdict, dataclass
from typing import Literal

from symnoise._support.result import Record, Result
from symnoise._support.tables import Table
from symnoise.checks.auditing.evidence import Evidence, Method, Verdict

Severity = Literal["prediction", "local", "inherited", "convention", "none"]

_COUNTEREXAMPLE_KEYS = ("inputs", "printed", "derived", "relative_error")


Legend = tuple[str, str, str]  # a symbol as LaTeX and as plain text, and its meaning


@dataclass(frozen=True)
class Written:
    """A formula, as LaTeX and as plain text."""

    latex: str
    text: str


@dataclass(frozen=True)
class Effect:
    """Where a fault changes a final formula most, on an example laser.

    With an `origin`, `ratio` is the formula with only that line's fault over the corrected one.
    Without, it is the formula as printed over the derived spectrum. `detuning` is in the laser's
    units, and `offset` in units of its lowest relaxation frequency. A fault that adds unlike things
    is not `unit_free`: its ratio holds only in the laser's own units.
    """

    origin: str | None
    equation: str
    laser: str
    detuning: float
    ratio: float
    offset: float | None = None
    unit_free: bool = True

    @property
    def size(self) -> float:
        """Halving counts as much as doubling."""
        return 1 / self.ratio - 1 if 0 < self.ratio < 1 else abs(self.ratio - 1)


@dataclass(frozen=True)
class Entry:
    """The verdict on one line of the paper.

    Attributes
    ----------
    id, label, title : str
        The printed number, the LaTeX label or None, and the subject.
    verdict : {"exact", "asymptotic", "convention", "wrong", "definition", "assumption"}
    decided : bool
        False if the line could not be decided. Its verdict is then "wrong".
    printed, corrected, derived : tuple of Written
        Its formulas, their corrections, and the last steps of our derivation.
    evidence, corrected_evidence : tuple of Evidence
        The tests of the printed and of the corrected formulas.
    conventions : tuple of str
        The readings that it needs, as printed or once corrected.
    own_fault : bool
        Whether it is wrong in itself.
    inherits, through : tuple of str
        The lines in which its other faults arise, and the wrong definitions that it reads.
    holds_for : str or None
        A special case in which a wrong line is right.
    effects : tuple of Effect
        What its faults do to the final formulas.
    note, misprint : str
        An explanation, and a slip of the pen that has one possible reading.
    severity : {"prediction", "local", "inherited", "convention", "none"}
        Whether a wrong line carries a finding that changes a prediction, has a fault that reaches
        no final formula, or only follows from a wrong line. None in results saved without it.
    basis : {"proof", "points", "order", "computation", "dimensions"}
        The kind of evidence on which the verdict rests. None in results saved without it.
    causes : tuple of str
        Names for its own faults. Lines that repeat one fault share its name.
    symbols : tuple of (str, str, str)
        Each symbol of `derived` as LaTeX and as plain text, and its meaning.
    """

    id: str
    label: str | None
    verdict: Verdict
    decided: bool
    title: str
    printed: tuple[Written, ...]
    derived: tuple[Written, ...]
    evidence: tuple[Evidence, ...]
    conventions: tuple[str, ...] = ()
    own_fault: bool = False
    inherits: tuple[str, ...] = ()
    through: tuple[str, ...] = ()
    corrected: tuple[Written, ...] = ()
    corrected_evidence: tuple[Evidence, ...] = ()
    holds_for: str | None = None
    effects: tuple[Effect, ...] = ()
    note: str = ""
    misprint: str = ""
    severity: Severity | None = None
    basis: Method | None = None
    causes: tuple[str, ...] = ()
    symbols: tuple[Legend, ...] = ()

    @property
    def status(self) -> str:
        """The verdict, or "undecided"."""
        return self.verdict if self.decided else "undecided"

    @property
    def cause(self) -> str:
        """Why the line is not simply right, in a few words."""
        if self.status == "asymptotic":
            courses = [each.convergence for each in self.evidence if each.convergence]
            order = min(each.measured_order for each in courses if each.measured_order is not None)
            return f"order {order:g} in {courses[0].parameter}"
        if self.status in ("exact", "convention") and self.basis == "proof":
            return "proved"
        parts = ["in itself"] if self.own_fault else []
        if self.inherits:
            parts.append(f"inherits from {', '.join(self.inherits)}")
        return ", and ".join(parts)


@dataclass(frozen=True)
class Erratum:
    """A finding that changes a prediction.

    Attributes
    ----------
    title, explanation : str
    lines : tuple of str
        The lines that carry it.
    counterexample, size : str
        A laser on which it shows, and what it does there. No figure depends on the units.
    printed, corrected : Written
        The formula that shows it best.
    """

    title: str
    lines: tuple[str, ...]
    explanation: str
    counterexample: str
    size: str
    printed: Written
    corrected: Written


@dataclass(frozen=True)
class Audit(Result):
    """What `verify` found.

    Attributes
    ----------
    paper : str
        The citation.
    equations, claims : tuple of Entry
        The numbered equations and table entries, and the checkable claims of the prose.
    findings : tuple of Erratum
        What changes a prediction. Empty unless the whole paper was checked.
    """

    paper: str
    equations: tuple[Entry, ...]
    claims: tuple[Entry, ...]
    findings: tuple[Erratum, ...] = ()

    @property
    def title(self) -> str:
        return self.paper

    def tables(self) -> list[Table]:
        rows = [(x.id, x.status, x.title, x.cause) for x in (*self.equations, *self.claims)]
        return [Table("In the version that we checked:", ("id", "verdict", "subject", "why"), rows)]

    def as_dict(self) -> Record:
        return asdict(self, dict_factory=_json_object)


def _json_object(fields: list[tuple[str, object]]) -> Record:
    """A counterexample goes by the names that suit a printed paper."""
    record = dict(fields)
    if "relative_error" in record:
        return dict(zip(_COUNTEREXAMPLE_KEYS, record.values(), strict=True))
    return record
