"""Whether a line passes, and under which conventions."""

import functools
import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from mpmath import mp

from symnoise.checks.auditing.evidence import Evidence, Verdict
from symnoise.checks.auditing.line import Convention, Finding, Line, Statement
from symnoise.checks.auditing.proofs.prover import Meanings
from symnoise.checks.auditing.statement_check import DIGITS, StatementCheck
from symnoise.checks.notation import terms as n
from symnoise.checks.notation.evaluation import Definitions, Reading, parts_read
from symnoise.checks.samples.points import Samples


@dataclass(frozen=True)
class Trial:
    """A statement's evidence under the fewest conventions that let it pass, or else under none."""

    evidence: tuple[Evidence, ...]
    conventions: tuple[Convention, ...] = ()

    @property
    def passed(self) -> bool:
        return all(each.outcome == "pass" for each in self.evidence)

    @property
    def failed(self) -> bool:
        """A trial that could not be decided has neither passed nor failed."""
        return any(each.outcome == "fail" for each in self.evidence)


class Examiner:
    """Tries each line under the fewest of the `conventions` that let it pass."""

    def __init__(
        self,
        lines: Iterable[Line],
        conventions: Iterable[Convention] = (),
        meanings: Meanings | None = None,
        samples: Samples | None = None,
    ) -> None:
        self.conventions, self.meanings = tuple(conventions), meanings or {}
        self.lines = {line.id: line for line in lines}
        self.samples = samples or Samples()
        self._passes: dict[Any, Trial | None] = {}

    def trials(self, line: Line) -> list[Trial]:
        """Of each printed statement, and then of the line's consistency."""
        definitions = self.printed_definitions(line)
        printed = [
            self.passing(printed_form(each), definitions) or self._failure(line, each)
            for each in line.statements
        ]
        with mp.workdps(DIGITS):
            facts = [_from_finding(fact(self.samples)) for fact in line.facts]
        return [*printed, *(self.trial(each, {}) for each in line.checks), *facts]

    def trial(self, statement: Statement, definitions: Definitions) -> Trial:
        if passing := self.passing(statement, definitions):
            return passing
        check = self.check(statement, definitions, ())
        return Trial((*check.evidence(), check.dimensions()))

    def passing(self, statement: Statement, definitions: Definitions) -> Trial | None:
        key = (statement, tuple(definitions.items()))
        if key not in self._passes:
            trials = (
                Trial((*check.evidence(), check.dimensions()), conventions)
                for conventions, check in self._candidates(statement, definitions, True)
            )
            self._passes[key] = next((each for each in trials if each.passed), None)
        return self._passes[key]

    def holds(
        self, statement: Statement, definitions: Definitions, *, dimensions: bool = True
    ) -> bool:
        """Whether a short test passes under some convention."""
        key = (statement, tuple(definitions.items()))
        if dimensions and key in self._passes:
            return self._passes[key] is not None
        candidates = self._candidates(statement, definitions, dimensions)
        return any(check.seems_to_hold() for _, check in candidates)

    def _candidates(
        self, statement: Statement, definitions: Definitions, dimensions: bool
    ) -> Iterator[tuple[tuple[Convention, ...], StatementCheck]]:
        parts = parts_read(n.Plus(statement.left, statement.right), definitions)
        for conventions in subsets([each for each in self.conventions if each.bears_on(parts)]):
            check = self.check(statement, definitions, conventions)
            if dimensions and check.dimensions().outcome != "pass":
                continue
            if not check.plainly_fails():
                yield conventions, check

    def _failure(self, line: Line, statement: Statement) -> Trial:
        """The failure that remains once every convention that could excuse it is granted."""
        printed, definitions = printed_form(statement), self.printed_definitions(line)
        repair = self.passing(corrected_form(statement), {})
        granted = {*(repair.conventions if repair else ()), *self.conventions_of_symbols(line)}
        means = (each for each in self.conventions if not each.quantities)
        evidence = self.check(printed, definitions, {*means, *granted}).evidence()
        units = self.check(printed, definitions, granted).dimensions()
        if units.outcome == "fail":
            evidence.append(units)
        trial = Trial(tuple(evidence), tuple(granted))
        return self.trial(printed, definitions) if trial.passed else trial

    def check(
        self, statement: Statement, definitions: Definitions, conventions: Iterable[Convention]
    ) -> StatementCheck:
        return StatementCheck(
            statement, reading(definitions, conventions), self.samples, self.meanings
        )

    def defining(self, line: Line) -> list[tuple[Line, Statement]]:
        """The statements that define a line's symbols, and theirs in turn."""
        found = []
        for used in (self.lines[each] for each in line.uses):
            found += [*self.defining(used), *((used, each) for each in defining_statements(used))]
        return list(dict.fromkeys(found))

    def conventions_of_symbols(self, line: Line) -> set[Convention]:
        """Those that the definitions of a line's symbols need, once corrected."""
        trials = (self.trial(corrected_form(each), {}) for _, each in self.defining(line))
        return {convention for trial in trials for convention in trial.conventions}

    def printed_definitions(self, line: Line) -> Definitions:
        return definitions_by(printed_form(each) for _, each in self.defining(line))


def verdict(line: Line, trials: list[Trial]) -> Verdict:
    if not all(trial.passed for trial in trials):
        return "wrong"
    if any(trial.conventions for trial in trials):
        return "convention"
    if line.kind != "derived":
        return line.kind
    approximate = any(each.method == "order" for trial in trials for each in trial.evidence)
    return "asymptotic" if approximate else "exact"


def printed_form(statement: Statement) -> Statement:
    return replace(statement, right=n.as_printed(statement.right))


def corrected_form(statement: Statement) -> Statement:
    return replace(statement, right=n.as_corrected(statement.right))


def defining_statements(line: Line) -> list[Statement]:
    return [
        each for each in line.statements if isinstance(each.left, n.Quantity) and not each.naming
    ]


def definitions_by(statements: Iterable[Statement]) -> Definitions:
    """Of several statements about one quantity, the last counts."""
    return {type(each.left): (each.left.args, each.right) for each in statements}


def reading(definitions: Definitions, conventions: Iterable[Convention]) -> Reading:
    return _shared_reading(tuple(definitions.items()), frozenset(conventions))


@functools.lru_cache(maxsize=1024)
def _shared_reading(definitions: tuple[Any, ...], conventions: frozenset[Convention]) -> Reading:
    factors = {type(q): 1 / each.divisor for each in conventions for q in each.quantities}
    return Reading(dict(definitions), factors, any(not each.quantities for each in conventions))


def subsets(items: list[Any]) -> Iterator[tuple[Any, ...]]:
    """The smallest first."""
    for size in range(len(items) + 1):
        yield from itertools.combinations(items, size)


def _from_finding(finding: Finding) -> Trial:
    if finding.holds is None:
        return Trial((Evidence("undecided", "computation", f"could not decide: {finding.detail}"),))
    evidence = Evidence("pass" if finding.holds else "fail", "computation", finding.detail)
    return Trial((evidence,), finding.conventions)
