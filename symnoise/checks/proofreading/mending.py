"""The one small change that would make a wrong step right."""

import itertools
import re
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import sympy as sp
from mpmath import mp

from symnoise.checks.checking.hints import EDITS, factor_text, scale_symbol, with_one_term_scaled
from symnoise.checks.proofreading.algebra import leaves, rebuild
from symnoise.checks.proofreading.integrands import diverges, only_right_diverges
from symnoise.checks.proofreading.reading import MATRIX_MARK
from symnoise.checks.proofreading.trial import NO_VALUE, Trial, agree
from symnoise.symbolic.evaluation import Evaluation, Number
from symnoise.symbolic.parsing.limits import canonical
from symnoise.symbolic.parsing.printing import plain

_MOST_EDITS = 600
_SECONDS_A_SIDE = 1.5  # of CPU: the search for a hint must not use up the step's time
_PARTNERS = ((sp.sin, sp.cos), (sp.sinh, sp.cosh), (sp.tan, sp.cot), (sp.re, sp.im))
_SWAPS = {a: b for pair in _PARTNERS for a, b in (pair, pair[::-1])}


@dataclass(frozen=True)
class Mend:
    """A change that mends a step shows a slip, unless it `is_weak`.

    It is weak if it would mend many a condition too, as when it only makes one side a copy of the
    other. It `is_loose` if it is no small change: a whole term, or a factor without a simple form.
    """

    hint: str
    is_weak: bool
    is_loose: bool = False


def find_mend(trial: Trial) -> Mend | None:
    points = [Evaluation(point, 1e4) for point in trial.points(3)]
    written = (trial.left.expression, trial.right.expression)
    try:
        if only_right_diverges(trial):
            return _mend_divergence(trial, points)
        values = [[at.value(side) for at in points] for side in trial.sides]
    except NO_VALUE:
        return None
    odd_factor = None
    is_scalar_formula = not isinstance(values[0][0], mp.matrix) and trial.domain.symbols
    if is_scalar_formula and (hint := _constant_factor(*values)):
        names = [[x for x in leaves(side) if not x[0].isdigit()] for side in trial.substituted]
        is_alike = names[0] == names[1] and (len(names[0]) < 3 or written[0].is_Symbol)
        is_product = written[0].is_Symbol and not all(x.has(sp.Add) for x in trial.sides)
        if not re.search(r"\d\.\d", hint):
            return Mend(hint, _is_copy(*written) or is_alike or is_product)
        odd_factor = Mend(hint, is_weak=True, is_loose=True)
        if trial.is_slow:
            return odd_factor
    for place in (1, 0):
        deadline = time.process_time() + _SECONDS_A_SIDE
        edits = _edits(written[place], written[1 - place].free_symbols)
        for change, edited in itertools.islice(edits, _MOST_EDITS):
            if time.process_time() > deadline:
                break
            if _series_in(edited) != _series_in(written[place]):
                continue  # a changed series may diverge, which takes long to find
            if _gives(trial, edited, points, values[1 - place]):
                where = "" if place else " on the left"
                others = [written[1 - place], trial.substituted[1 - place]]
                if named := trial.meanings.get(getattr(written[1 - place], "name", "")):
                    others.append(named.body)
                is_loose = "Leaving" in change.template
                is_weak = is_loose or any(_is_copy(edited, x) for x in others)
                return Mend(f"{change}{where} would make it exact.", is_weak, is_loose)
    return odd_factor


def _mend_divergence(trial: Trial, points: list[Evaluation]) -> Mend | None:
    wanted = [at.value(trial.sides[0]) for at in points]
    deadline = time.process_time() + 2 * _SECONDS_A_SIDE
    written = trial.right.expression
    for change, edited in itertools.chain(_slips_of_power(written), _slips_of_number(written)):
        if time.process_time() > deadline:
            break
        if not diverges(trial, trial.prepare(edited)) and _gives(trial, edited, points, wanted):
            return Mend(f"{change} would make it exact.", is_weak=False)
    return None


def _series_in(expression: sp.Expr) -> set[sp.Sum]:
    return {each for each in expression.atoms(sp.Sum) if each.has(sp.oo)}


def _is_copy(first: sp.Expr, second: sp.Expr) -> bool:
    return [x for x in leaves(first) if x != "1"] == [x for x in leaves(second) if x != "1"]


def _gives(trial: Trial, edited: sp.Expr, points: list[Evaluation], wanted: list[Number]) -> bool:
    try:
        value = trial.prepare(edited)
        if not value.free_symbols <= set(trial.domain.symbols):
            value = canonical(value)  # a symbol that cancels has no value at the points
        return all(agree(at.value(value), x) for at, x in zip(points, wanted, strict=True))
    except NO_VALUE:
        return False


def _constant_factor(left: list[Number], right: list[Number]) -> str | None:
    if any(abs(value) < 1e-25 for value in (*left, *right)):
        return None
    ratios = [b / a for a, b in zip(left, right, strict=True)]
    if not all(agree(ratio, ratios[0]) for ratio in ratios):
        return None
    named = factor_text(ratios[0], 1e-15)
    if named == "-1":
        return "The right side has the wrong sign."
    return f"The right side is off by a constant factor: it is {named} times the left."


def shown(expression: sp.Expr) -> str:
    with suppress(*NO_VALUE):
        expression = canonical(expression)
    return plain(expression).replace(MATRIX_MARK, "")


class _Description:
    """Printing is slow, so it waits until an edit has worked."""

    def __init__(self, template: str, *parts: sp.Expr) -> None:
        self.template, self.parts = template, parts

    def __format__(self, _: str) -> str:
        return self.template.format(*map(shown, self.parts))


def _slips_of_number(written: sp.Expr) -> Iterator[tuple[_Description, sp.Expr]]:
    for term, edited in _scaled(written, sp.S.NegativeOne):
        yield _Description("Changing the sign of the term {}", term), edited
    for part, parent, new, edited in _with_one_part_changed(written, written, _other_numbers):
        yield _Description("Writing {} for {} in {}", new, part, parent), edited
    for factor, change in EDITS[1:]:
        for term, edited in _scaled(written, factor):
            yield _Description(change + " the term {}", term), edited


def _slips_of_power(written: sp.Expr) -> Iterator[tuple[_Description, sp.Expr]]:
    """The power of a product is read as one of each factor, so all of them change at once."""
    powers = [x for x in written.atoms(sp.Pow) if x.exp.is_Integer and abs(x.exp) > 2]
    for old in sorted({abs(x.exp) for x in powers}):
        for new in (old - 1, old + 1):
            changed = {x: x.base ** (x.exp * new / old) for x in powers if abs(x.exp) == old}
            yield _Description("Writing the power {} for {}", new, old), written.xreplace(changed)


def _edits(written: sp.Expr, others: set[sp.Symbol]) -> Iterator[tuple[_Description, sp.Expr]]:
    """The likeliest slips first: a sign, a number, a factor of 2, a power, a symbol."""
    yield from _slips_of_number(written)
    if written.has(sp.I):
        yield _Description("Taking the complex conjugate"), scale_symbol(written, sp.I, -1)
    symbols = sorted(written.free_symbols | others, key=str)[:8]
    for part, parent, new, edited in _with_one_part_changed(
        written, written, lambda part: _other_parts(part, symbols)
    ):
        yield _Description("Writing {} for {} in {}", new, part, parent), edited
    for term, edited in _scaled(written, sp.S.Zero):
        yield _Description("Leaving out the term {}", term), edited


def _scaled(written: sp.Expr, factor: sp.Rational) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    if not written.has(sp.Piecewise):
        yield from with_one_term_scaled(written, factor)


def _other_numbers(part: sp.Basic) -> list[sp.Expr]:
    if not part.is_Rational or part == -1:
        return []
    near = [part - 1, part + 1, part * 2, part / 2, -part, part - 2, part + 2]
    return [x for x in dict.fromkeys(near) if x and (x.is_Integer or not part.is_Integer)]


def _other_parts(part: sp.Basic, symbols: list[sp.Symbol]) -> list[sp.Expr]:
    if part.func in _SWAPS:
        return [_SWAPS[part.func](*part.args, evaluate=False)]
    if part.is_Symbol or part is sp.pi:
        others = [x for x in symbols if x != part and part is not sp.pi]
        return [part**2, 2 * part, part / 2, -part, sp.S.One, *others]
    return [sp.Pow(part, 2, evaluate=False)] if part.is_Add else []


def _with_one_part_changed(
    node: sp.Expr, parent: sp.Expr, others: Callable[[sp.Basic], list[sp.Expr]]
) -> Iterator[tuple[sp.Expr, sp.Expr, sp.Expr, sp.Expr]]:
    """The part, what holds it, its replacement, and the whole with that."""
    for new in others(node):
        yield node, parent, new, new
    if isinstance(node, sp.Piecewise):
        return
    is_operation = isinstance(
        node, sp.Integral | sp.Sum | sp.Product | sp.Limit | sp.Derivative | sp.Subs
    )
    for place, part in enumerate(node.args[:1] if is_operation else node.args):
        holder = node if node.free_symbols else parent
        for *change, edited in _with_one_part_changed(part, holder, others):
            yield *change, rebuild(node, [*node.args[:place], edited, *node.args[place + 1 :]])


def find_series_mend(trial: Trial, holds: Callable[[Trial], bool]) -> str | None:
    """A sign, a number or a factor of 2 with which an approximation `holds`."""
    written = trial.right.expression
    whole = [
        (_Description(f"{change} the right side"), factor * written) for factor, change in EDITS
    ]
    edits = itertools.islice(_slips_of_number(written), 6 if trial.is_slow else 80)
    deadline = time.process_time() + _SECONDS_A_SIDE
    for change, edited in itertools.chain(whole, edits):
        if time.process_time() > deadline:
            break
        try:
            if holds(replace(trial, right=replace(trial.right, expression=edited))):
                return f"{change} would make it right in the limit."
        except NO_VALUE:
            continue
    return None
