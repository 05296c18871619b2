"""What each fault does to the two final formulas, on an example laser."""

from collections.abc import Sequence

import sympy as sp
from mpmath import mp

from symnoise.checks.auditing.line import Convention
from symnoise.checks.auditing.origins import Tracer
from symnoise.checks.auditing.statement_check import DIGITS
from symnoise.checks.auditing.verdicts import Examiner, corrected_form, printed_form, reading
from symnoise.checks.notation.evaluation import Definitions, Evaluation
from symnoise.checks.samples.points import Point
from symnoise.paper.audit.result import Effect
from symnoise.paper.printed import symbols
from symnoise.paper.printed.conventions import FOURIER_SIGN, UNIT_VOLUME
from symnoise.symbolic.evaluation import Number

FINAL_FORMULAS = {"7": "two_site", "17": "two_mode"}


def effects_on(tracer: Tracer, equation: str, origins: Sequence[str]) -> list[Effect]:
    """First of the formula as printed, and then of each origin's fault alone."""
    examiner, name = tracer.examiner, FINAL_FORMULAS[equation]
    line = examiner.lines[equation]
    (statement,) = line.statements
    own_conventions = examiner.trial(corrected_form(statement), {}).conventions
    needed = {*examiner.conventions_of_symbols(line), *own_conventions}
    with mp.workdps(DIGITS):
        point = Point(examiner.samples.example(name), name)
        detunings, Omega = _detunings_of_features(point), point.laser.frequency(0).real

        def curve(
            term: sp.Expr, definitions: Definitions, conventions: set[Convention]
        ) -> list[Number]:
            value = Evaluation(point, reading(definitions, {UNIT_VOLUME, *conventions}))
            sign = -1 if FOURIER_SIGN in conventions else 1
            places = ({symbols.detuning: sign * x, symbols.optical: x} for x in detunings)
            return [mp.re(value(term, place)) for place in places]

        def with_only(origin: str | None) -> list[Number]:
            right = tracer.only(origin, line, statement).right
            return curve(right, tracer.definitions(line, origin), needed)

        def largest(origin: str | None, changed: list[Number], baseline: list[Number]) -> Effect:
            faulty = origins if origin is None else [origin]
            unit_free = all(_has_dimensions_right(examiner, each) for each in faulty)
            found = [
                Effect(origin, equation, name, float(x), float(a / b), float(x / Omega), unit_free)
                for x, a, b in zip(detunings, changed, baseline, strict=True)
            ]
            return max(found, key=lambda effect: round(effect.size, 9))

        printed = curve(printed_form(statement).right, examiner.printed_definitions(line), set())
        whole = largest(None, printed, curve(statement.left, {}, set()))
        corrected = with_only(None)
        return [whole, *(largest(origin, with_only(origin), corrected) for origin in origins)]


def _has_dimensions_right(examiner: Examiner, number: str) -> bool:
    """If a line adds unlike things, the size of its fault depends on the units."""
    statements = map(printed_form, examiner.lines[number].statements)
    checks = (examiner.check(each, {}, {UNIT_VOLUME}) for each in statements)
    return all(check.dimensions().outcome == "pass" for check in checks)


def _detunings_of_features(point: Point) -> list[Number]:
    """The line's centre, its wings, and the top and flanks of each sideband."""
    laser = point.laser
    poles = map(laser.frequency, range(laser.modes))
    flanks = [pole.real + step * pole.imag for pole in poles for step in (0, -1, 1)]
    return [mp.zero, *(sign * each for each in (*laser.gamma, *flanks) for sign in (1, -1))]
