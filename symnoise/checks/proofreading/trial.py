"""One way to compare two sides: a reading of each, the definitions put in, and a domain."""

import functools
import random
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import sympy as sp
from mpmath import mp
from sympy.core.function import AppliedUndef

from symnoise._support.errors import InputError
from symnoise.checks.proofreading.algebra import (
    OPERATIONS,
    Meaning,
    Realization,
    bound_names,
    names_in,
    replace_symbols,
    solve_for,
    substitute,
)
from symnoise.checks.proofreading.context import Context, Definition, Place, Statement, is_name
from symnoise.checks.proofreading.domain import Domain, Point, stem
from symnoise.checks.proofreading.reading import SIGN, Side
from symnoise.symbolic.evaluation import CannotEvaluate, Evaluation, Number
from symnoise.symbolic.judge import judge
from symnoise.symbolic.judgement import Judgement
from symnoise.symbolic.parsing.limits import canonical
from symnoise.symbolic.sampling import OutsideDomain

NO_VALUE = (ArithmeticError, ValueError, TypeError, CannotEvaluate, OutsideDomain, InputError)
DIGITS = 20
_MOST_DEFINITIONS = 12
_PASSAGES_REMEMBERED = 20  # of another section, for a name that was not defined in so many words
_COUNTERS = re.compile(r"([jklmnpqN]|ell)(_.*)?")
_SLOW = (sp.Integral, sp.Sum, sp.Product, sp.Limit)


@dataclass(frozen=True)
class Trial:
    """`places` are those of the definitions and laws used. `taking` is what it has to assume."""

    context: Context
    left: Side
    right: Side
    meanings: Mapping[str, Meaning] = field(default_factory=dict)
    places: tuple[Place, ...] = ()
    kinds: Mapping[str, str] = field(default_factory=dict)
    conditions: tuple[sp.Expr, ...] = ()
    taking: str = ""
    slope_in: sp.Symbol | None = None  # the sides are antiderivatives in this

    @functools.cached_property
    def substituted(self) -> tuple[sp.Expr, sp.Expr]:
        return self._substitute(self.left.expression), self._substitute(self.right.expression)

    @functools.cached_property
    def realization(self) -> Realization:
        return Realization(self.substituted)

    @functools.cached_property
    def sides(self) -> tuple[sp.Expr, sp.Expr]:
        left, right = (self.realization(side) for side in self.substituted)
        return _simplified(left), _simplified(right)

    @functools.cached_property
    def domain(self) -> Domain:
        stated = [each.expression for each in self.context.conditions[-40:] if self._holds(each)]
        stated = [substitute(each, self.meanings) for each in stated if self._concerns(each)]
        conditions = [canonical(x) for x in stated if not x.has(*OPERATIONS, AppliedUndef)]
        marked = {
            part.args[0].name: "complex"
            for side in (self.left.expression, self.right.expression, *self.substituted)
            for part in side.atoms(sp.conjugate, sp.re, sp.im, sp.arg)
            if hasattr(part.args[0], "name")
        }
        kinds = {**marked, **self.context.kinds, **self.kinds}
        return Domain(self.sides, kinds, [*conditions, *self.conditions])

    def _holds(self, condition: Statement) -> bool:
        """A condition of an earlier section lapses if it makes a symbol negative."""
        if condition.is_declared or condition.place.section == self.context.place.section:
            return True
        return len(condition.expression.free_symbols) > 1 or _allows_positive(condition.expression)

    def _concerns(self, condition: sp.Expr) -> bool:
        """A condition on a symbol that has been given a number is spent."""
        given = names_in(condition) & self.meanings.keys()
        return not any(self.meanings[name].body.is_number for name in given)

    @property
    def is_formal(self) -> bool:
        return bool(self.sides) and (self.realization.is_formal or self.slope_in is not None)

    @property
    def is_slow(self) -> bool:
        return any(side.has(*_SLOW) for side in self.sides)

    def _substitute(self, written: sp.Expr) -> sp.Expr:
        value = substitute(written, self.meanings)
        return value if self.slope_in is None else _slope(value, self.slope_in)

    def prepare(self, written: sp.Expr) -> sp.Expr:
        return self.realization(self._substitute(written))

    def unshared(self) -> set[str]:
        left, right = ({x.name for x in side.free_symbols} for side in self.sides)
        return left ^ right

    def judge(self) -> Judgement:
        left, right = self.sides
        points = 5 if self.is_slow else 12
        return judge(right, left, sample=self.domain, points=points, digits=DIGITS, decades=1)

    def points(self, count: int, spread: float = 0.4) -> Iterator[Point]:
        rng = random.Random(1)
        return (self.domain(rng, spread) for _ in range(count))

    def values(self, point: Point) -> tuple[Number, Number]:
        at = Evaluation(point, 1e4)
        return at.value(self.sides[0]), at.value(self.sides[1])

    def unrelated(self) -> list[str]:
        """The symbols on which only one side depends, whatever it is written with."""
        left, right = map(names_in, self.substituted)
        if not (unshared := self.unshared() - (left & right if not self.meanings else set())):
            return []
        (point,) = self.points(1)
        before, found = self.values(point), []
        for symbol in (x for x in self.domain.symbols if x.name in unshared):
            change = 1 if self.domain.kinds[symbol] == "integer" else point[symbol] / 64
            after = self.values(
                point | {symbol: -point[symbol] if symbol == SIGN else point[symbol] + change}
            )
            if not all(map(agree, before, after)):
                found.append(symbol.name)
        return found

    def with_assumptions(self) -> Iterator["Trial"]:
        """What a manuscript often leaves unsaid."""
        free = [x for x in self.domain.assumed if x.is_Symbol]
        counters = [x.name for x in free if _COUNTERS.fullmatch(x.name)]
        if counters and any(side.has(sp.pi, sp.I) for side in self.sides):
            for chosen in dict.fromkeys(
                [tuple(x for x in counters if x[0] in "nm"), tuple(counters)]
            ):
                kinds = dict.fromkeys(chosen, "integer")
                if kinds:
                    yield replace(self, kinds=kinds, taking=f"{', '.join(chosen)} as whole")
        if any(x.name == "j" for x in free):
            meanings = {**self.meanings, "j": Meaning(sp.I)}
            yield replace(self, meanings=meanings, taking="j as the imaginary unit")
        if free and any(x.has(sp.oo) for side in self.sides for x in side.atoms(sp.Sum)):
            taking = f"{', '.join(map(str, free))} between 0 and 1"
            yield replace(self, conditions=tuple(1 - x for x in free), taking=taking)

    def with_laws(self) -> Iterator["Trial"]:
        """Each law among its symbols, solved for one of them."""
        for law, zero in self.laws():
            for symbol in sorted(zero.free_symbols, key=str)[:4]:
                value = solve_for(zero, symbol)
                is_near = law.passage >= self.context.place.passage - 1
                if value is not None and (is_near or not value.is_number):
                    meanings = {**self.meanings, symbol.name: Meaning(value)}
                    yield replace(self, meanings=meanings, places=(*self.places, law))

    def laws(self) -> list[tuple[Place, sp.Expr]]:
        names = names_in(self.substituted[0]) | names_in(self.substituted[1])
        known = names | self.meanings.keys()
        laws = [x for x in self.context.laws if names_in(x.expression) & known]
        stated = [(x.place, substitute(x.expression, self.meanings)) for x in laws]
        related = [(place, x) for place, x in stated if set() < names_in(x) <= names]
        related = [(place, x) for place, x in related if not x.has(*OPERATIONS)]
        return [(place, canonical(x)) for place, x in related[::-1][:3]]


def agree(first: Number, second: Number, tolerance: float = 1e-18) -> bool:
    size = mp.norm if isinstance(first, mp.matrix) or isinstance(second, mp.matrix) else abs
    smaller, larger = sorted((size(first), size(second)))
    return bool(size(first - second) <= (tolerance * larger if smaller else 1e-27) < mp.inf)


def _allows_positive(condition: sp.Expr) -> bool:
    constant, varying = condition.as_coeff_Add()
    return bool(constant > 0 or not varying.could_extract_minus_sign())


def _simplified(side: sp.Expr) -> sp.Expr:
    return side if side.has(sp.MatrixSymbol, sp.Identity) else canonical(side)


def _slope(value: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    same = {x: variable for x in value.atoms(sp.Symbol) if x.name == variable.name}
    marks = {x: sp.Function(f"F{n}")(variable) for n, x in enumerate(_antiderivatives(value))}
    slope = canonical(value.xreplace(marks).xreplace(same)).diff(variable)
    integrands = {mark.diff(variable): x.function.xreplace(same) for x, mark in marks.items()}
    return slope.xreplace(integrands).xreplace({mark: x for x, mark in marks.items()})


def _antiderivatives(value: sp.Expr) -> list[sp.Integral]:
    found = (x for x in value.atoms(sp.Integral) if len(x.limits) == len(x.limits[0]) == 1)
    return sorted(found, key=str)


def trials_of(context: Context, left: Side, right: Side) -> Iterator[Trial]:
    """With more and more definitions put in, and then with their other forms."""
    start = Trial(context, left, right)
    variables = {x.variables[0].name for y in (left, right) for x in _antiderivatives(y.expression)}
    outside = {
        symbol.name
        for side in (left.expression, right.expression)
        for symbol in side.xreplace(dict.fromkeys(_antiderivatives(side), sp.Dummy())).free_symbols
    }
    if len(variables) == 1 and variables <= outside:
        start = replace(start, slope_in=sp.Symbol(variables.pop()))
    seen = []
    for form in range(4):
        for trial in _with_definitions(start, form):
            if trial.meanings not in seen and not _is_special_case(trial):
                seen.append(trial.meanings)
                yield trial


def _is_special_case(trial: Trial) -> bool:
    """Whether a number from another passage has come to stand on both sides after all."""
    definitions, here = trial.context.definitions, trial.context.place.passage
    numbers = {
        name
        for name, meaning in trial.meanings.items()
        if meaning.body.is_number
        and name in definitions
        and definitions[name].place.passage != here
    }
    passing = {name for name in numbers if not definitions[name].is_explicit}
    if not passing:
        return False
    general = {name: meaning for name, meaning in trial.meanings.items() if name not in passing}
    left, right = map(names_in, replace(trial, meanings=general).substituted)
    return bool(passing & left & right)


def _with_definitions(trial: Trial, form: int) -> Iterator[Trial]:
    """Those of symbols that one side lacks come first, and the newest of them first."""
    context, written = trial.context, trial.left.expression
    subject = written.name if is_name(written) else None
    for _ in range(_MOST_DEFINITIONS):
        left, right = map(names_in, trial.substituted)
        bound = set().union(*map(bound_names, trial.substituted))
        known = {
            name: definition_of(context, name)
            for name in (left | right) - bound - {*trial.meanings}
        }
        usable = {
            name: each
            for name, each in known.items()
            if each and (name == subject or _applies(context, each, name in left ^ right))
        }
        varying = [x for x, each in usable.items() if names_in(each.forms[0].body) & bound]
        here = context.place.section
        varying = [x for x in varying if x in left ^ right or usable[x].place.section == here]
        if not varying:
            yield trial
        if not usable:
            return
        name = max(
            usable,
            key=lambda x: (
                x in varying,
                x == subject,
                x in left ^ right,
                usable[x].place.passage,
                usable[x].place.line,
                x,
            ),
        )
        forms = usable[name].forms
        meanings = {**trial.meanings, name: forms[min(form, len(forms) - 1)]}
        trial = replace(trial, meanings=meanings, places=(*trial.places, usable[name].place))
    yield trial


def _applies(context: Context, definition: Definition, is_on_one_side: bool) -> bool:
    """A passing "at t = 0" must not hide a slip in a later, general step."""
    here, there = context.place, definition.place
    if definition.is_number:
        return is_on_one_side or there.passage == here.passage
    is_recent = here.passage - there.passage <= _PASSAGES_REMEMBERED
    return definition.is_explicit or there.section == here.section or (is_on_one_side and is_recent)


def definition_of(context: Context, name: str) -> Definition | None:
    """That of f', of x with a dot or of w_+ follows from that of f, of x or of w_±."""
    if name in context.definitions:
        return context.definitions[name]
    for word, sign in (("plus", 1), ("minus", -1)):
        if word in name and (both := context.definitions.get(name.replace(word, "pm"))):
            signs = {SIGN: sp.Integer(sign)}
            forms = (replace(x, body=replace_symbols(x.body, signs)) for x in both.forms)
            return replace(both, forms=tuple(forms))
    order = name.count("_prime") + name.count("_dot") + 2 * name.count("_ddot")
    known = context.definitions.get(re.sub(r"_(prime|d?dot)(?=_|$)", "", name))
    if not order or known is None:
        return None
    meaning = known.forms[0]
    variable = sp.Symbol("t") if "dot" in name else next(iter(meaning.parameters), None)
    if variable is None or len(meaning.parameters) > 1 or not meaning.body.has(variable):
        return None
    slope = Meaning(sp.Derivative(meaning.body, (variable, order)), meaning.parameters)
    return replace(known, forms=(slope,))


def is_opaque(symbol: sp.Symbol) -> bool:
    """An average or a value of a function may obey rules that are not known here."""
    return stem(symbol) != symbol.name or bool(re.search(r"^<|_mean|_d?dot", symbol.name))
