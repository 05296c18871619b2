"""A line that passes must stop passing when a sign, a factor or the order of a product changes."""

import functools
import itertools
from collections import Counter
from dataclasses import replace

import pytest
from mpmath import mp

from symnoise.checks.auditing.verdicts import Examiner, corrected_form, verdict
from symnoise.checks.notation import terms as n
from symnoise.checks.samples.points import Point, seeded_laser
from symnoise.paper.printed import EQUATIONS
from symnoise.paper.printed.conventions import CONVENTIONS
from symnoise.symbolic.evaluation import CannotEvaluate
from tests.paper.audit.expected import NOT_WRONG

PASSING = [line for line in EQUATIONS if line.kind == "derived" and line.id in NOT_WRONG]
EPSILON = "1e-9"


@pytest.fixture(scope="module")
def examiner():
    return Examiner(EQUATIONS, CONVENTIONS)


def mutants(term):
    """(kind, the term with one change), for every place where such a change can be made."""
    yield "sign", -term
    yield "double", 2 * term
    yield from inner_mutants(term)


def inner_mutants(term):
    if isinstance(term, n.Quantity) or not isinstance(term, n.Term):
        return
    parts = list(term.args)
    if isinstance(term, n.Times):
        matrices = [place for place, part in enumerate(parts) if n.is_matrix(part)]
        for a, b in itertools.pairwise(matrices):
            swapped = [
                {a: parts[b], b: parts[a]}.get(place, part) for place, part in enumerate(parts)
            ]
            yield "swap", n.Times(*swapped)
    # Within a product, changing a whole factor is changing the product, which is already done.
    changes = mutants if isinstance(term, n.Plus | n.Exp | n.Blocks) else inner_mutants
    for place, part in enumerate(parts):
        for kind, changed in changes(part):
            yield kind, term.func(*parts[:place], changed, *parts[place + 1 :])


@functools.cache
def unseen_laser(modes, sites, damping, noise):
    return seeded_laser(modes, sites, mp.mpf(damping), mp.mpf(damping) ** noise)


def changes_value(examiner, statement, mutant, definitions):
    """Against the line itself and not the derivation, on lasers that the audit never tries."""
    check = examiner.check(replace(statement, left=statement.right, right=mutant), definitions, ())
    size = (2 if examiner.check(statement, {}, ()).is_multimode else 1, statement.sites or 4)
    for regime in statement.regimes or [None]:
        with mp.workdps(40):
            laser = unseen_laser(*size, *((EPSILON, regime.noise) if regime else ("0.1", 2)))
            point = Point(laser, "unseen", regime and regime.frequency(laser))
            try:
                before, after = check.left(point), check.right(point)
                gap = max(abs(a - b) for a, b in zip(before, after, strict=True))
            except (ArithmeticError, CannotEvaluate, ValueError):
                return True
        if gap > max(map(abs, before)) * (
            float(EPSILON) ** (regime.order - 0.5) if regime else 1e-20
        ):
            return True
    return False


def caught(examiner, statement, definitions):
    """Count the mutants that change the value. None may pass as the statement itself does."""
    original, tally = examiner.passing(statement, definitions), Counter()
    for kind, mutant in mutants(statement.right):
        if changes_value(examiner, statement, mutant, definitions):
            trial = examiner.passing(replace(statement, right=mutant), definitions)
            assert trial is None or trial.conventions != original.conventions, (kind, mutant)
            tally[kind] += 1
    return tally


@pytest.mark.parametrize("line", PASSING, ids=lambda line: line.id)
def test_every_mutation_that_changes_a_passing_line_is_caught(examiner, line):
    definitions = examiner.printed_definitions(line)
    for statement in line.statements:
        tally = caught(examiner, statement, definitions)
        assert tally["sign"] and tally["double"]
        if line.id in ("B.9", "B.10", "B.13a", "B.13b", "B.13c", "B.23"):
            assert tally["swap"]


@pytest.mark.parametrize("number", ["7", "A.19", "A.22", "A.28", "Table3.S"])
def test_corrected_approximations_are_held_to_their_order_too(examiner, number):
    (statement,) = examiner.lines[number].statements
    assert caught(examiner, corrected_form(statement), {}).total() >= 6


@pytest.mark.parametrize("kind", ["sign", "double", "swap"])
def test_a_mutated_line_is_reported_as_wrong(examiner, kind):
    line = examiner.lines["B.13b"]
    (statement,) = line.statements
    mutant = next(term for each, term in mutants(statement.right) if each == kind)
    mutated = replace(line, statements=(replace(statement, right=mutant),))
    assert verdict(mutated, examiner.trials(mutated)) == "wrong"


def test_no_correction_is_made_that_is_not_needed(examiner):
    """With any one slip left as printed, a corrected line still fails."""
    needless = set()
    for line in EQUATIONS:
        for statement in line.statements:
            for slip in n.slips(statement.right):
                right = n.resolved(statement.right, slip.__ne__)
                if examiner.passing(replace(statement, right=right), {}):
                    needless.add(line.id)
    assert not needless
