"""Comparing the two sides of a statement under one reading of its symbols."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from mpmath import mp

from symnoise.paper.audit import notation as n
from symnoise.paper.audit.counterexample import counterexample
from symnoise.paper.audit.dimensions import DimensionError, require_same_dimension
from symnoise.paper.audit.evaluation import Evaluation, Reading
from symnoise.paper.audit.line import Statement
from symnoise.paper.audit.result import Convergence, Evidence
from symnoise.paper.audit.samples import (
    MULTIMODE_SIZES,
    POINTS,
    SINGLE_MODE_SIZES,
    Point,
    Regime,
    Samples,
)
from symnoise.symbolic.equality import decide_equality
from symnoise.symbolic.evaluation import CannotEvaluate
from symnoise.symbolic.order import measure_order

DIGITS = 30
_FIRST_EPSILON = 1e-3
_SCREENING_EPSILON = 1e-5
_ORDER_TOLERANCE = 0.05


@dataclass(frozen=True)
class Comparison:
    """The statement's sides hold no slips."""

    statement: Statement
    reading: Reading
    samples: Samples

    def evidence(self) -> list[Evidence]:
        """Exact agreement if there is any, or else the order in each of the statement's regimes."""
        if self.statement.naming:
            return []
        if not self.statement.regimes or self.gap() < 1e-15:
            exact = self._at_points()
            if exact.outcome == "pass" or not self.statement.regimes:
                return [exact]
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
            return self.gap() > 1e-15
        return any(
            self.gap(regime) > _SCREENING_EPSILON ** (regime.order - 0.7)
            for regime in self.statement.regimes
        )

    def gap(self, regime: Regime | None = None) -> float:
        """The relative difference at one point; NaN, which compares false, if there is none."""
        with mp.workdps(DIGITS):
            point = self._limit_point(regime, _SCREENING_EPSILON) if regime else self._point(0)
            try:
                left, right = self.left(point), self.right(point)
                gap = max(abs(a - b) for a, b in zip(left, right, strict=True))
                return float(gap / max(map(abs, left + right))) if gap else 0.0
            except (ArithmeticError, CannotEvaluate, ValueError):
                return math.nan

    def first_values(self) -> list[Any]:
        """The right side at the first point."""
        with mp.workdps(DIGITS):
            return self.right(self._point(0))

    def left(self, point: Point) -> list[Any]:
        return self.values(self.statement.left, Evaluation(point, self.reading))

    def right(self, point: Point) -> list[Any]:
        return self.values(self.statement.right, Evaluation(point, self.reading))

    def values(self, side: Any, evaluation: Evaluation) -> list[Any]:
        """Every entry, for every value of the free indices."""
        statement = self.statement
        both = n.Plus(statement.left, statement.right)
        indices = [index for index in n.free_indices(both) if type(index).value is None]
        ranges = (range(getattr(evaluation.point, index.span)) for index in indices)
        entries = []
        for choice in itertools.product(*ranges):
            for term in (side, statement.scale)[: 1 + (statement.scale is not None)]:
                value = evaluation(term, dict(zip(indices, choice, strict=True)))
                entries += list(value) if isinstance(value, mp.matrix) else [value]
        return entries

    @property
    def is_multimode(self) -> bool:
        parts = n.nodes(n.Plus(self.statement.left, self.statement.right))
        quantities = (part for part in parts if isinstance(part, n.Quantity))
        return any(each.matrix or each.span == "modes" for each in quantities)

    @property
    def _sizes(self) -> list[tuple[int, int]]:
        sizes = MULTIMODE_SIZES if self.is_multimode else SINGLE_MODE_SIZES
        return list(dict.fromkeys(map(self._restricted, sizes)))

    def _restricted(self, size: tuple[int, int]) -> tuple[int, int]:
        return self.statement.modes or size[0], self.statement.sites or size[1]

    def _point(self, number: int) -> Point:
        sizes = self._sizes
        return self.samples.generic(sizes[number % len(sizes)], number)

    def _limit_point(self, regime: Regime, epsilon: Any) -> Point:
        size = self._restricted(regime.size or self._sizes[0])
        return self.samples.in_regime(regime, size, epsilon)

    def _at_points(self) -> Evidence:
        numbers = itertools.count()
        try:
            decision = decide_equality(
                lambda number: self.left(self._point(number)),
                lambda number: self.right(self._point(number)),
                sample=lambda _rng, _spread: next(numbers),
                points=POINTS,
                digits=DIGITS,
            )
        except TypeError as error:  # the sides differ in shape
            return Evidence("undecided", "points", f"could not decide: {error}")
        if decision.counterexample is not None:
            number = decision.counterexample.point
            return self._failure("points", "the sides differ", lambda: self._point(number))
        if not decision.equal:
            return Evidence("undecided", "points", f"could not decide: {decision.evidence}")
        modes, sites = (_span(counts) for counts in zip(*self._sizes, strict=True))
        return Evidence("pass", "points", f"{decision.evidence} (modes: {modes}; sites: {sites})")

    def _in_regime(self, regime: Regime) -> Evidence:
        try:
            found = measure_order(
                lambda epsilon: self.right(self._limit_point(regime, epsilon)),
                lambda epsilon: self.left(self._limit_point(regime, epsilon)),
                start=_FIRST_EPSILON,
                digits=DIGITS,
            )
        except (CannotEvaluate, TypeError, ValueError) as error:
            return Evidence("undecided", "order", f"could not decide: {error}")
        if found.order is None:
            return Evidence("undecided", "order", "could not decide: the order did not settle")
        order = round(found.order, 2) + 0.0 if math.isfinite(found.order) else None
        course = Convergence(regime.parameter, regime.order, order, found.parameters, found.errors)
        trend = "vanishes" if order is None else f"goes as ({regime.parameter})^{order:.2f}"
        summary = f"the relative error {trend} {regime.where}".rstrip()
        if found.order > regime.order - _ORDER_TOLERANCE:
            return Evidence("pass", "order", summary, convergence=course)
        summary += f", where order {regime.order} is needed"
        return self._failure(
            "order", summary, lambda: self._limit_point(regime, _FIRST_EPSILON), course
        )

    def _failure(
        self,
        method: Any,
        summary: str,
        locate: Callable[[], Point],
        course: Convergence | None = None,
    ) -> Evidence:
        with mp.workdps(DIGITS):
            evaluation = Evaluation(locate().afresh(), self.reading)
            printed = self.values(self.statement.right, evaluation)
            example = counterexample(evaluation, printed, self.left(evaluation.point))
        return Evidence("fail", method, summary, convergence=course, counterexample=example)


def _span(counts: tuple[int, ...]) -> str:
    return ", ".join(map(str, sorted(set(counts))))
