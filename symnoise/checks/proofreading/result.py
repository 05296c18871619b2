"""The verdicts on a manuscript's steps."""

from collections import Counter
from dataclasses import dataclass

from symnoise._support.files import PathLike, write_atomically
from symnoise._support.result import Record, Result
from symnoise._support.tables import Table
from symnoise.symbolic.judgement import Convergence, Counterexample

MEANINGS = {
    "wrong": "The right side differs from the expression before it.",
    "exact": "The two sides are equal.",
    "asymptotic": "The two sides agree in a limit, or to the digits shown.",
    "definition": "It gives a symbol its meaning, so there is nothing to check.",
    "undecided": "It was read, but not settled. This is no pass.",
    "unread": "A side could not be read. This is no pass.",
}


@dataclass(frozen=True)
class Finding:
    """A verdict and its grounds."""

    verdict: str
    reason: str = ""
    hint: str | None = None
    counterexample: Counterexample[complex] | None = None
    convergence: Convergence | None = None


@dataclass(frozen=True)
class Step:
    """One relation sign of a displayed equation.

    Attributes
    ----------
    file, line
        Where the sign stands.
    verdict : str
        `definition`, `exact`, `asymptotic`, `wrong`, `undecided` or `unread`.
    left, relation, right : str
        The TeX, with its macros expanded.
    reason : str
        The evidence, or why the step is unread or undecided.
    hint : str or None
        The change that would mend the step, or settle it.
    counterexample : Counterexample or None
        Its `formula` is the value of the right side, and `derived` that of the left.
    convergence : Convergence or None
        How the relative error of an approximation falls.
    """

    file: str
    line: int
    verdict: str
    left: str
    relation: str
    right: str
    reason: str = ""
    hint: str | None = None
    counterexample: Counterexample[complex] | None = None
    convergence: Convergence | None = None

    @property
    def order(self) -> float | None:
        """The power of the small parameter with which the relative error falls."""
        return self.convergence.measured_order if self.convergence else None

    def tex(self) -> str:
        """The whole step."""
        return f"{self.left} {self.relation} {self.right}"

    def example(self) -> str:
        """The counterexample as a phrase, if there is one."""
        if (found := self.counterexample) is None:
            return ""
        values = ", ".join(f"{name} = {_number(x)}" for name, x in found.values.items())
        sides = f"the left side is {_number(found.derived)} and the right {_number(found.formula)}"
        return f"At {values}, {sides}." if values else f"{sides.capitalize()}."

    def message(self) -> str:
        """One line in the form that compilers use."""
        level = "error" if self.verdict == "wrong" else "note"
        parts = (f"{self.verdict}: {self.reason.rstrip('.')}.", self.example(), self.hint)
        return _printable(f"{self.file}:{self.line}: {level}: {' '.join(filter(None, parts))}")


@dataclass(frozen=True)
class Proofreading(Result):
    """What `proofread` found.

    Attributes
    ----------
    file : str
        The manuscript.
    steps : tuple of Step
        In the order in which TeX would meet them.
    notes : tuple of str
        What was left out, such as a missing input, each as `file:line: warning: ...`.
    """

    file: str
    steps: tuple[Step, ...]
    notes: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return self.file

    @property
    def wrong(self) -> tuple[Step, ...]:
        """The steps that are wrong."""
        return tuple(step for step in self.steps if step.verdict == "wrong")

    @property
    def counts(self) -> dict[str, int]:
        """The number of steps with each verdict."""
        found = Counter(step.verdict for step in self.steps)
        return {verdict: found[verdict] for verdict in MEANINGS}

    def summary(self) -> str:
        if not self.steps:
            return "no displayed equation has a relation sign, so nothing was checked"
        counts = ", ".join(f"{count} {word}" for word, count in self.counts.items() if count)
        return f"{len(self.steps)} step{'' if len(self.steps) == 1 else 's'}: {counts}"

    def messages(self, show: str = "open") -> str:
        """The `wrong` steps, `all` of them, or the `open` ones, which are all but the passes."""
        hidden = {"wrong": {*MEANINGS} - {"wrong"}, "open": {"exact", "definition"}, "all": set()}
        lines = [step.message() for step in self.steps if step.verdict not in hidden[show]]
        return "\n".join([*map(_printable, self.notes), *lines, f"{self.file}: {self.summary()}"])

    def tables(self) -> list[Table]:
        rows = [(x.file, x.line, x.verdict, x.reason, x.hint or "") for x in self.steps]
        return [Table(self.summary(), ("file", "line", "verdict", "reason", "hint"), rows)]

    def as_dict(self) -> Record:
        steps = [vars(step) | {"order": step.order} for step in self.steps]
        return {"file": self.file, "steps": steps, "counts": self.counts, "notes": self.notes}

    def to_html(self, path: PathLike) -> None:
        """Write a report that needs no network and no script."""
        from symnoise.checks.proofreading.page import report_page

        write_atomically(
            path, report_page(self.file, self.summary(), self.notes, self.steps, MEANINGS)
        )

    def __str__(self) -> str:
        return self.messages()


def _number(value: complex | tuple[complex, ...]) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_number, value))}]"
    return f"{value:.7g}".replace("j", "i")


def _printable(text: str) -> str:
    return "".join(mark if mark.isprintable() else " " for mark in text)
