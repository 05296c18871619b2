"""What each fault does to the two final formulas, on an example laser."""

from collections.abc import Iterable

import sympy as sp
from mpmath import mp

from symnoise.checks.auditing.line import Convention
from symnoise.checks.auditing.origins import Tracer
from symnoise.checks.auditing.statement_check import DIGITS
from symnoise.checks.auditing.verdicts import printed_form, reading
from symnoise.checks.notation.evaluation import Definitions, Evaluation
from symnoise.checks.samples.points import Point, example_laser
from symnoise.paper.audit.result import Effect
from symnoise.paper.printed import symbols
from symnoise.paper.printed.conventions import UNIT_VOLUME
from symnoise.symbolic.evaluation import Number

FINAL_FORMULAS = {"7": "two_site", "17": "two_mode"}


def effects_on(tracer: Tracer, equation: str, origins: Iterable[str]) -> list[Effect]:
    """First of the formula as printed, and then of each origin's fault alone."""
    examiner, name = tracer.examiner, FINAL_FORMULAS[equation]
    line = examiner.lines[equation]
    (statement,) = line.statements
    needed = examiner.conventions_of_symbols(line)
    with mp.workdps(DIGITS):
        point = Point(example_laser(name), name)
        detunings = _detunings_of_features(point)

        def curve(
            term: sp.Expr, definitions: Definitions, conventions: set[Convention]
        ) -> list[Number]:
            value = Evaluation(point, reading(definitions, {UNIT_VOLUME, *conventions}))
            return [mp.re(value(term, {symbols.detuning: each})) for each in detunings]

        def with_only(origin: str | None) -> list[Number]:
            right = tracer.only(origin, line, statement).right
            return curve(right, tracer.definitions(line, origin), needed)

        def largest(origin: str | None, changed: list[Number], baseline: list[Number]) -> Effect:
            found = [
                Effect(origin, equation, name, float(detuning), float(a / b))
                for detuning, a, b in zip(detunings, changed, baseline, strict=True)
            ]
            return max(found, key=lambda effect: round(effect.size, 9))

        printed = curve(printed_form(statement).right, examiner.printed_definitions(line), set())
        whole = largest(None, printed, curve(statement.left, {}, set()))
        corrected = with_only(None)
        return [whole, *(largest(origin, with_only(origin), corrected) for origin in origins)]


def _detunings_of_features(point: Point) -> list[Number]:
    """The line's centre, its wings, and the top and flanks of each sideband."""
    laser = point.laser
    poles = map(laser.frequency, range(laser.modes))
    flanks = [pole.real + step * pole.imag for pole in poles for step in (0, -1, 1)]
    return [mp.zero, *(sign * each for each in (*laser.gamma, *flanks) for sign in (1, -1))]
