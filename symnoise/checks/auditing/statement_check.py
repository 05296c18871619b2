"""Comparing the two sides of a statement under one reading of its symbols."""

import functools
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp
from mpmath import mp

from symnoise.checks.auditing.evidence import Evidence, Method
from symnoise.checks.auditing.inputs import inputs_read, number_text
from symnoise.checks.auditing.line import Statement
from symnoise.checks.auditing.proofs.prover import Meanings, proves
from symnoise.checks.notation import terms as n
from symnoise.checks.notation.dimensions import DimensionError, require_same_dimension
from symnoise.checks.notation.evaluation import Evaluation, Reading, parts_read
from symnoise.checks.samples.points import (
    MULTIMODE_SIZES,
    POINTS,
    SINGLE_MODE_SIZES,
    Point,
    Regime,
    Samples,
)
from symnoise.symbolic.evaluation import CannotEvaluate, Number
from symnoise.symbolic.judge import Limit, judge
from symnoise.symbolic.judgement import Counterexample, Judgement

DIGITS = 30
_CONFIRMING_POINTS = 4
_FIRST_EPSILON = 1e-3
_SCREENING_EPSILON = 1e-5
_ROUNDING = 1e-15  # half of DIGITS


@dataclass(frozen=True)
class StatementCheck:
    """The left side is the derived one. Resolve any slips on the right first."""

    statement: Statement
    reading: Reading
    samples: Samples
    meanings: Meanings

    def evidence(self) -> list[Evidence]:
        """Exact agreement if there is any, or else the order in each of the statement's regimes."""
        if self.statement.naming:
            return []
        if not self.statement.regimes or self.gap() < _ROUNDING:
            exact = self._exact_evidence()
            if exact[-1].outcome == "pass" or not self.statement.regimes:
                return exact
        found = []
        for regime in self.statement.regimes:
            found.append(self._in_regime(regime))
            if found[-1].outcome != "pass":
                return found[-1:]
        return found

    def dimensions(self) -> Evidence:
        sides = self.statement.left, self.statement.right
        try:
            require_same_dimension(*sides, with_volume=not self.reading.unit_volume)
        except DimensionError as error:
            return Evidence("fail", "dimensions", str(error))
        return Evidence("pass", "dimensions", "the dimensions are consistent")

    def plainly_fails(self) -> bool:
        """A quick look, to spare the full test. It can refuse a line, but never passes one."""
        if self.statement.naming:
            return False
        if not self.statement.regimes:
            return self.plainly_differs()
        return any(
            self.gap(regime) > _SCREENING_EPSILON ** (regime.order - 0.7)
            for regime in self.statement.regimes
        )

    def plainly_differs(self) -> bool:
        return self.gap() > _ROUNDING

    def gap(
        self, regime: Regime | None = None, epsilon: float = _SCREENING_EPSILON, number: int = 0
    ) -> float:
        """The relative difference at one point; NaN, which compares false, if there is none."""
        with mp.workdps(DIGITS):
            point = self._limit_point(regime, epsilon) if regime else self._point(number)
            try:
                left, right = self.left(point), self.right(point)
                gap = max(abs(a - b) for a, b in zip(left, right, strict=True))
                return float(gap / max(map(abs, left + right))) if gap else 0.0
            except (ArithmeticError, CannotEvaluate, ValueError):
                return math.nan

    def first_values(self) -> list[Number]:
        """The right side at the first point."""
        with mp.workdps(DIGITS):
            return self.right(self._point(0))

    def left(self, point: Point) -> list[Number]:
        return self.values(self.statement.left, Evaluation(point, self.reading))

    def right(self, point: Point) -> list[Number]:
        return self.values(self.statement.right, Evaluation(point, self.reading))

    def values(self, side: sp.Expr, evaluation: Evaluation) -> list[Number]:
        """Every entry, for every value of the free indices."""
        statement = self.statement
        both = n.Plus(statement.left, statement.right)
        indices = [index for index in n.free_indices(both) if type(index).value is None]
        ranges = (range(getattr(evaluation.point, index.span)) for index in indices)
        terms = [side] if statement.scale is None else [side, statement.scale]
        entries = []
        for choice in itertools.product(*ranges):
            for term in terms:
                value = evaluation(term, dict(zip(indices, choice, strict=True)))
                entries += list(value) if isinstance(value, mp.matrix) else [value]
        return entries

    @property
    def is_multimode(self) -> bool:
        parts = n.parts(n.Plus(self.statement.left, self.statement.right))
        quantities = (part for part in parts if isinstance(part, n.Quantity))
        return any(each.matrix or each.span == "modes" for each in quantities)

    @property
    def _sizes(self) -> list[tuple[int, int]]:
        sizes = MULTIMODE_SIZES if self.is_multimode else SINGLE_MODE_SIZES
        return list(dict.fromkeys(map(self._allowed_size, sizes)))

    def _allowed_size(self, size: tuple[int, int]) -> tuple[int, int]:
        return self.statement.modes or size[0], self.statement.sites or size[1]

    def _point(self, number: int) -> Point:
        sizes = self._sizes
        return self.samples.generic(sizes[number % len(sizes)], number)

    def _limit_point(self, regime: Regime, epsilon: Number) -> Point:
        size = self._allowed_size(regime.size or self._sizes[0])
        return self.samples.in_regime(regime, size, epsilon)

    def _judge(self, **options: Any) -> Judgement:
        """The judge's points are functions that make a `Point` at the working precision."""
        return judge(
            lambda locate: self.right(locate()),
            lambda locate: self.left(locate()),
            digits=DIGITS,
            **options,
        )

    def seems_to_hold(self) -> bool:
        """A short test at one precision, for tracing a fault. No verdict rests on it."""
        if self.statement.naming:
            return True
        if not self.statement.regimes:
            return all(self.gap(number=each) < _ROUNDING for each in range(len(self._sizes)))
        return all(map(self._error_falls, self.statement.regimes))

    def _error_falls(self, regime: Regime) -> bool:
        before, after = (self.gap(regime, size * _SCREENING_EPSILON) for size in (10, 1))
        return after < max(before / 10 ** (regime.order - 0.05), _ROUNDING)

    def is_proved(self) -> bool:
        return proves(self.statement, self.reading, self.meanings, self.is_multimode)

    def _exact_evidence(self) -> list[Evidence]:
        """A proof is confirmed at a laser of each size, which also tests the matrices' shapes."""
        if not self.plainly_differs() and self.is_proved():
            confirmation = self._at_points(_CONFIRMING_POINTS)
            scope = "modes and sites" if self.is_multimode else "sites"
            proof = Evidence("pass", "proof", f"proved by algebra, for any number of {scope}")
            return [proof, confirmation] if confirmation.outcome == "pass" else [confirmation]
        return [self._at_points(POINTS)]

    def _at_points(self, count: int) -> Evidence:
        points = (functools.partial(self._point, number) for number in itertools.count())
        try:
            found = self._judge(sample=lambda _rng, _spread: next(points), points=count)
        except TypeError as error:  # the sides differ in shape
            found = Judgement("undecided", str(error))
        modes, sites = (_span(counts) for counts in zip(*self._sizes, strict=True))
        agreement = f"{found.evidence} (modes: {modes}; sites: {sites})"
        return self._as_evidence(found, "points", agreement if found else "the sides differ")

    def _in_regime(self, regime: Regime) -> Evidence:
        def path(epsilon: Number) -> Callable[[], Point]:
            return functools.partial(self._limit_point, regime, epsilon)

        found = self._judge(small=Limit(regime.parameter, [path], regime.order, _FIRST_EPSILON))
        summary = f"{found.evidence} {regime.where}".rstrip()
        if not found:
            summary += f", where order {regime.order} is needed"
        return self._as_evidence(found, "order", summary)

    def _as_evidence(self, found: Judgement, method: Method, summary: str) -> Evidence:
        if found.verdict == "undecided":
            return Evidence("undecided", method, f"could not decide: {found.evidence}")
        course = found.convergence
        if course and (order := course.measured_order) is not None:
            rounded = round(order, 2) + 0.0 if math.isfinite(order) else None
            course = replace(course, measured_order=rounded)
        if found:
            return Evidence("pass", method, summary, convergence=course)
        example = self._counterexample(found.point)
        return Evidence("fail", method, summary, convergence=course, counterexample=example)

    @property
    def reads_medium(self) -> bool:
        both = n.Plus(self.statement.left, self.statement.right)
        parts = parts_read(both, self.reading.definitions)
        return any(isinstance(part, n.Quantity) and part.of_medium for part in parts)

    def _counterexample(self, locate: Callable[[], Point]) -> Counterexample[str]:
        with mp.workdps(DIGITS):
            evaluation = Evaluation(locate(), self.reading, known={})
            printed = self.values(self.statement.right, evaluation)
            inputs = inputs_read(evaluation, self.reads_medium)
            return Counterexample.between(inputs, printed, self.left(evaluation.point), number_text)


def _span(counts: tuple[int, ...]) -> str:
    return ", ".join(map(str, sorted(set(counts))))
