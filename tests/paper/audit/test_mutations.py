"""A line that passes must stop passing when a sign, a factor or the order of a product changes."""

import functools
import itertools
from collections import Counter
from dataclasses import replace

import pytest
from mpmath import mp

from symnoise.checks.auditing.verdicts import Examiner, corrected_form, verdict
from symnoise.checks.notation import terms as n
from symnoise.checks.notation.typeset import plain
from symnoise.checks.samples.points import Point, seeded_laser
from symnoise.paper.audit.findings import ASYMMETRY, WINGS
from symnoise.paper.printed import EQUATIONS
from symnoise.paper.printed.conventions import CONVENTIONS
from symnoise.paper.printed.meanings import MEANINGS
from symnoise.symbolic.evaluation import CannotEvaluate
from tests.paper.audit.expected import NOT_WRONG

PASSING = [line for line in EQUATIONS if line.kind == "derived" and line.id in NOT_WRONG]
CORRECTED = [x for x in EQUATIONS if x.id not in NOT_WRONG or NOT_WRONG[x.id] == "asymptotic"]
EPSILON = "1e-9"


@pytest.fixture(scope="module")
def examiner():
    return Examiner(EQUATIONS, CONVENTIONS, MEANINGS)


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


def scaled_terms(term, factor):
    """(a term of a sum, the whole with that term multiplied by the factor), at every depth."""
    if isinstance(term, n.Quantity) or not isinstance(term, n.Term):
        return
    for place, part in enumerate(term.args):
        changes = [(part, factor * part)] if isinstance(term, n.Plus) else []
        for inner, changed in (*changes, *scaled_terms(part, factor)):
            yield inner, term.func(*term.args[:place], changed, *term.args[place + 1 :])


def hidden_terms(examiner, statement, factor=2):
    """The terms that can be changed without failing the statement's test."""
    conventions = examiner.passing(statement, {}).conventions
    whole = (statement.right, factor * statement.right)
    for term, mutant in (whole, *scaled_terms(statement.right, factor)):
        check = examiner.check(replace(statement, right=mutant), {}, conventions)
        if not check.plainly_fails() and all(x.outcome == "pass" for x in check.evidence()):
            yield plain(term)


@pytest.mark.parametrize("line", CORRECTED, ids=lambda line: line.id)
def test_no_term_of_a_corrected_or_asymptotic_formula_can_hide(examiner, line):
    for statement in (each for each in line.statements if not each.naming):
        assert not list(hidden_terms(examiner, corrected_form(statement)))


@pytest.mark.parametrize("statement", [WINGS, ASYMMETRY], ids=["wings", "asymmetry"])
def test_no_term_of_a_findings_formula_can_hide(examiner, statement):
    assert not list(hidden_terms(examiner, corrected_form(statement)))


def test_the_depletion_of_the_line_hides_only_in_weaker_noise(examiner):
    (statement,) = map(corrected_form, examiner.lines["7"].statements)
    assert not list(hidden_terms(examiner, statement, -40))
    weak = tuple(replace(regime, noise=3) for regime in statement.regimes)
    hidden = list(hidden_terms(examiner, replace(statement, regimes=weak), -40))
    assert hidden[0] == "-Gamma_0 (alpha_2^2 + 1)/(4 Gamma)"


@pytest.mark.parametrize("line", PASSING, ids=lambda line: line.id)
def test_no_mutant_that_changes_a_line_is_proved(examiner, line):
    """The prover alone, without the points that would refuse the mutant first."""
    definitions = examiner.printed_definitions(line)
    for statement in line.statements:
        conventions = examiner.passing(statement, definitions).conventions
        if examiner.check(statement, definitions, conventions).is_proved():
            refused = 0
            for kind, mutant in itertools.islice(mutants(statement.right), 16):
                check = examiner.check(replace(statement, right=mutant), definitions, conventions)
                if check.is_proved():
                    assert check.gap() < 1e-20, (kind, plain(mutant))
                else:
                    refused += 1
            assert refused >= 2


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
                if examiner.holds(replace(statement, right=right), {}):
                    needless.add(line.id)
    assert not needless
