"""Where a wrong statement's faults arise: in its own line, or in one that it rests on."""

from dataclasses import dataclass, field, replace

import sympy as sp

from symnoise.checks.auditing.line import Line, Statement
from symnoise.checks.auditing.verdicts import (
    Examiner,
    defining_statements,
    definitions_by,
    printed_form,
    subsets,
)
from symnoise.checks.notation import terms as n
from symnoise.checks.notation.evaluation import Definitions, parts_read


@dataclass(frozen=True)
class Blame:
    """The faults written into a statement, as opposed to those in the symbols that it reads."""

    origins: tuple[str, ...] = ()
    by_slip: dict[sp.Expr, tuple[str, ...]] = field(default_factory=dict)


class Tracer:
    def __init__(self, examiner: Examiner) -> None:
        self.examiner = examiner
        self._blames: dict[tuple[str, Statement], Blame] = {}

    def blame(self, line: Line, statement: Statement) -> Blame:
        key = (line.id, statement)
        if key not in self._blames:
            self._blames[key] = self._trace(line, statement)
        return self._blames[key]

    def through_symbols(self, line: Line, statement: Statement) -> dict[str, list[str]]:
        """Each fault that reaches the statement through symbols, and the lines defining those."""
        sources: dict[str, list[str]] = {}
        parts = parts_read(statement.right, self.examiner.printed_definitions(line))
        read = {type(part) for part in parts}
        for source, definition in self.examiner.defining(line):
            if type(definition.left) not in read:
                continue
            for origin in self.blame(source, definition).origins:
                sources.setdefault(origin, []).append(source.id)
        right, sound = n.as_corrected(statement.right), self.definitions(line)
        return {
            origin: ids
            for origin, ids in sources.items()
            if self._differ(statement, (right, self.definitions(line, origin)), (right, sound))
        }

    def definitions(self, line: Line, origin: str | None = None) -> Definitions:
        """The line's symbols with every fault corrected, but for those that arise in `origin`."""
        return definitions_by(self.only(origin, *each) for each in self.examiner.defining(line))

    def only(self, origin: str | None, line: Line, statement: Statement) -> Statement:
        by_slip = self.blame(line, statement).by_slip
        right = n.resolved(statement.right, lambda slip: origin not in by_slip.get(slip, ()))
        return replace(statement, right=right)

    def _trace(self, line: Line, statement: Statement) -> Blame:
        """A line's own slips are the fewest whose repair makes it follow from its premise."""
        if self.examiner.holds(printed_form(statement), {}):
            return Blame()
        slips = n.slips(statement.right)
        for own in subsets(slips) if statement.given else ():
            partly = replace(statement, right=n.resolved(statement.right, own.__contains__))
            if self.examiner.holds(partly, {}):
                break
            if self._follows(partly) and (earlier := self._premise_origins(statement)):
                by_slip = {slip: (line.id,) if slip in own else earlier for slip in slips}
                return Blame((line.id, *earlier) if own else earlier, by_slip)
        return Blame((line.id,), dict.fromkeys(slips, (line.id,)))

    def _follows(self, statement: Statement) -> bool:
        premise = defining_statements(self.examiner.lines[statement.given])
        drawn = replace(statement, left=n.as_printed(_as_premise_gives(statement)))
        definitions = definitions_by(map(printed_form, premise))
        return self.examiner.holds(drawn, definitions, dimensions=False)

    def _premise_origins(self, statement: Statement) -> tuple[str, ...]:
        """Those of the premise's faults that change what it gives for this statement."""
        line = self.examiner.lines[statement.given]
        premise = defining_statements(line)
        origins = dict.fromkeys(o for each in premise for o in self.blame(line, each).origins)
        drawn = _as_premise_gives(statement)
        if not any(type(part) is type(each.left) for each in premise for part in n.nodes(drawn)):
            return tuple(origins)  # it is taken from the premise's own terms

        def with_fault_of(origin: str | None) -> tuple[sp.Expr, Definitions]:
            return drawn, definitions_by(self.only(origin, line, each) for each in premise)

        return tuple(
            o for o in origins if self._differ(statement, with_fault_of(o), with_fault_of(None))
        )

    def _differ(self, statement: Statement, *versions: tuple[sp.Expr, Definitions]) -> bool:
        first, second = (
            self.examiner.check(replace(statement, right=term), definitions, ()).first_values()
            for term, definitions in versions
        )
        gap = max(abs(a - b) for a, b in zip(first, second, strict=True))
        return bool(gap > 1e-15 * max(map(abs, second)))


def _as_premise_gives(statement: Statement) -> sp.Expr:
    return statement.left if statement.via is None else statement.via
