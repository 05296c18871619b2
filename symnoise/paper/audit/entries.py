"""Everything that the audit has to say about one line."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from symnoise.checks.auditing.evidence import Evidence, Method
from symnoise.checks.auditing.line import Convention, Line, Statement
from symnoise.checks.auditing.origins import Tracer
from symnoise.checks.auditing.verdicts import Examiner, Trial, corrected_form, printed_form, verdict
from symnoise.checks.notation import terms as n
from symnoise.checks.notation.typeset import latex_equation, plain
from symnoise.checks.samples.points import Samples
from symnoise.paper.audit.derived_forms import derived_forms
from symnoise.paper.audit.effects import FINAL_FORMULAS, effects_on
from symnoise.paper.audit.result import Effect, Entry, Severity, Written
from symnoise.paper.printed import causes
from symnoise.paper.printed.conventions import CONVENTIONS
from symnoise.paper.printed.meanings import MEANINGS

_RELATIONS = {"=": ("=", "="), "approx": (r"\approx", "~="), "equiv": (r"\equiv", ":=")}
_SPECIAL_CASES: tuple[tuple[str, dict[str, Any]], ...] = (
    ("one gamma", {"sites": 1}),
    ("one mode", {"modes": 1}),
    ("one mode and one gamma", {"modes": 1, "sites": 1}),
)


class Auditor:
    def __init__(self, lines: Iterable[Line], samples: Samples | None = None) -> None:
        self.examiner = Examiner(lines, CONVENTIONS, MEANINGS, samples)
        self.tracer = Tracer(self.examiner)
        self._effects: dict[str, list[Effect]] = {}

    def entry(self, line: Line) -> Entry:
        entry = self._judge(line)
        return replace(
            entry,
            severity=_severity(entry),
            basis=_basis(entry),
            causes=causes.of_line(line.id) if entry.own_fault else (),
        )

    def _judge(self, line: Line) -> Entry:
        trials = self.examiner.trials(line)
        printed = list(zip(line.statements, trials, strict=False))
        derived, symbols = derived_forms(line.statements)
        entry = Entry(
            line.id,
            line.label,
            verdict(line, trials),
            decided=all(each.passed for each in trials) or any(each.failed for each in trials),
            title=line.title,
            printed=tuple(
                _typeset(each, n.as_printed(each.right, marked=True)) for each, _ in printed
            ),
            derived=tuple(derived),
            symbols=tuple(symbols),
            evidence=_number_evidence(line, trials),
            conventions=_convention_texts(trials),
            note=line.note,
            misprint=line.misprint,
        )
        if entry.verdict == "convention":
            return replace(entry, corrected=tuple(_corrected_forms(printed)))
        if entry.verdict == "wrong" and entry.decided:
            return self._explain_fault(entry, line, trials)
        return entry

    def _explain_fault(self, entry: Entry, line: Line, trials: list[Trial]) -> Entry:
        failing = [
            each for each, trial in zip(line.statements, trials, strict=False) if trial.failed
        ]
        repairs = [self.examiner.trial(corrected_form(each), {}) for each in line.statements]
        origins, through = self._origins(line, failing)
        inherited = tuple(each for each in origins if each != line.id)
        return replace(
            entry,
            conventions=_convention_texts(trials + repairs),
            own_fault=line.id in origins or not inherited,
            inherits=inherited,
            through=through,
            corrected=tuple(_corrected_forms(zip(line.statements, repairs, strict=True))),
            corrected_evidence=_number_evidence(line, repairs)
            if any(x.passed for x in repairs)
            else (),
            holds_for=self._special_case(line, failing),
            effects=self._effects_of(line.id, origins),
        )

    def _origins(self, line: Line, failing: list[Statement]) -> tuple[tuple[str, ...], ...]:
        """The lines in which the faults arise, and the wrong definitions that bring some in."""
        origins, through = [], []
        for statement in failing:
            by_symbols = self.tracer.through_symbols(line, statement)
            origins += [*self.tracer.blame(line, statement).origins, *by_symbols]
            through += [source for sources in by_symbols.values() for source in sources]
        return _unique(origins), _unique(through)

    def _special_case(self, line: Line, failing: list[Statement]) -> str | None:
        definitions = self.examiner.printed_definitions(line)
        for text, sizes in _SPECIAL_CASES if failing else ():
            narrowed = (replace(printed_form(each), **sizes) for each in failing)
            if all(self.examiner.holds(each, definitions) for each in narrowed):
                return text
        return None

    def _effects_of(self, number: str, origins: tuple[str, ...]) -> tuple[Effect, ...]:
        if number in FINAL_FORMULAS:
            return tuple(self._effects_on(number))
        reached = (each for each in FINAL_FORMULAS if self._ancestors(each) & {*origins})
        return tuple(x for each in reached for x in self._effects_on(each) if x.origin in origins)

    def _ancestors(self, number: str) -> set[str]:
        """The line, and every line that it rests on."""
        line = self.examiner.lines[number]
        parents = {*line.uses, *(each.given for each in line.statements if each.given)}
        return {number}.union(*map(self._ancestors, parents))

    def _effects_on(self, equation: str) -> list[Effect]:
        if equation not in self._effects:
            line = self.examiner.lines[equation]
            origins, _ = self._origins(line, list(line.statements))
            self._effects[equation] = effects_on(self.tracer, equation, origins)
        return self._effects[equation]


def _severity(entry: Entry) -> Severity:
    if entry.verdict != "wrong":
        return "convention" if entry.verdict == "convention" else "none"
    if entry.id in causes.CHANGE_A_PREDICTION:
        return "prediction"
    return "inherited" if entry.inherits and not entry.own_fault else "local"


def _basis(entry: Entry) -> Method:
    """The kind of test that failed, or else the weakest on which one of its formulas rests."""
    if failures := [each.method for each in entry.evidence if each.outcome != "pass"]:
        return failures[0]
    tests = [each for each in entry.evidence if each.method != "dimensions"]
    tests = [each for each in tests if each.formula] or tests
    proved = {each.formula for each in tests if each.method == "proof" and each.formula}
    weaker = [
        each.method for each in tests if each.formula not in proved and each.method != "proof"
    ]
    if tests and not weaker:
        return "proof"
    return "order" if "order" in weaker else next(iter(weaker), "dimensions")


def _unique(items: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(dict.fromkeys(items))


def _convention_texts(trials: list[Trial]) -> tuple[str, ...]:
    needed = {each for trial in trials for each in trial.conventions}
    return tuple(each.text for each in CONVENTIONS if each in needed)


def _number_evidence(line: Line, trials: list[Trial]) -> tuple[Evidence, ...]:
    """A consistency check's own dimensions are of no interest unless they fail."""
    count = len(line.statements)
    return tuple(
        replace(each, formula=place + 1 if place < count else 0)
        for place, trial in enumerate(trials)
        for each in trial.evidence
        if place < count or each.method != "dimensions" or each.outcome != "pass"
    )


def _corrected_forms(pairs: Iterable[tuple[Statement, Trial]]) -> Iterator[Written]:
    """Each statement in the paper's own conventions, if that has been seen to pass."""
    for statement, trial in pairs:
        if trial.passed:
            right = n.as_corrected(statement.right, marked=True)
            yield _typeset(statement, right, trial.conventions)


def _typeset(statement: Statement, right: Any, conventions: Iterable[Convention] = ()) -> Written:
    left = statement.left
    for convention in conventions:
        left, right = convention.written_into(left), convention.written_into(right)
    symbol, sign = _RELATIONS[statement.relation]
    return Written(
        latex_equation(left, symbol, right),
        f"{plain(left)} {sign} {plain(right)}",
    )
