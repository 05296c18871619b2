"""The characteristic function in factors, with a name for each rate."""

from collections import Counter
from dataclasses import dataclass, field

import sympy as sp

from symnoise.checks.deriving.names import Depth, Names
from symnoise.checks.deriving.page import AtTime, Page, number
from symnoise.symbolic.response.field import coefficients, factored, from_coefficients, size, tidy
from symnoise.symbolic.response.resolvent import (
    Factors,
    Lag,
    Response,
    hurwitz_minors,
    monic_factors,
    powers_of_s,
    product,
    s,
)

_MOST_POLES_LISTED = 12
_HIGHEST_HURWITZ = 4
_LONGEST_WRITTEN_OUT = 12


@dataclass
class Poles:
    names: Names
    named: dict[sp.Expr, sp.Expr] = field(default_factory=dict)  # each factor, as it is written
    ringing: dict[tuple[sp.Expr, sp.Expr], sp.Expr] = field(default_factory=dict)
    conditions: list[sp.Expr] | None = None  # all positive where stable, if they are known

    def name_factor(self, factor: sp.Expr) -> sp.Expr:
        if factor not in self.named:
            self.named[factor] = self._name(factor)
        return self.named[factor]

    def _name(self, factor: sp.Expr) -> sp.Expr:
        if factor.has(Lag):
            return _collected(factor, self.names, "a")
        if factor.free_symbols == {s}:
            return factor
        found = powers_of_s(factor)
        if len(found) == 3 and all(self.names.value(x).is_positive for x in found):
            count = sum(x.has(sp.Pow) and sp.degree(x, s) == 2 for x in self.named.values())
            label = f"R{count + 1}" if count else "R"
            decay, stiffness = (self.names.plainest(x) for x in (found[1] / 2, found[0]))
            define = self.names.define
            rate = define(f"Gamma_{label}", decay, Depth.RESULT, "decay rate", positive=True)
            meaning = "undamped frequency"
            natural = define(
                f"Omega_{label}", sp.sqrt(stiffness), Depth.RESULT, meaning, positive=True
            )
            return s**2 + 2 * rate * s + natural**2
        letter = "gamma" if len(found) == 2 else "a"
        lower = (
            self.names.abbreviate(letter, self.names.plainest(x), Depth.RESULT, numbered=True)
            for x in found[-2::-1]
        )
        return from_coefficients([1, *lower][::-1], s)

    def frequency(self, decay: sp.Expr, stiffness: sp.Expr) -> sp.Expr:
        """The poles are -decay +- i frequency. It is imaginary if they are overdamped."""
        if (decay, stiffness) not in self.ringing:
            square = stiffness - decay**2
            value = self.names.value(square)
            if abs(value) <= 1e-25 * self.names.value(stiffness):
                found = sp.S.Zero
            else:
                name, unit = ("nu", 1) if value > 0 else ("kappa", sp.I)
                meaning = "frequency of the ringing" if value > 0 else "half the gap of the poles"
                root = sp.sqrt(square * unit**2)
                found = unit * self.names.define(name, root, Depth.RESULT, meaning, positive=True)
            self.ringing[decay, stiffness] = found
        return self.ringing[decay, stiffness]

    def name_response(self, response: Response) -> Response:
        factors: Factors = Counter({self.name_factor(x): n for x, n in response.factors.items()})
        return Response(tuple(map(self._name_numerator, response.numerators)), factors)

    def _name_numerator(self, numerator: sp.Expr) -> sp.Expr:
        factors = monic_factors(numerator) if numerator != 0 else Counter()
        # Dividing by a coefficient would fail where that is zero, though the response is finite.
        divisors = sp.denom(factored(numerator)).free_symbols
        factors = Counter({_undivided(x, divisors): n for x, n in factors.items()})
        scale = factored(numerator / product(factors))
        named = (
            (self.named.get(x) or _collected(x, self.names, "b")) ** n for x, n in factors.items()
        )
        return sp.Mul(self.names.abbreviate("b", scale, Depth.RESULT, numbered=True), *named)


def _undivided(factor: sp.Expr, divisors: set[sp.Symbol]) -> sp.Expr:
    below = sp.Mul.make_args(sp.denom(factored(factor)))
    new = [x for x in below if x.is_Add or not (x.is_positive or x.free_symbols <= divisors)]
    return tidy(factor * sp.Mul(*new), s)


def _collected(polynomial: sp.Expr, names: Names, letter: str) -> sp.Expr:
    """By powers of s and of the delays' kernels, with a name for each long coefficient."""
    kernels = {lag: sp.Dummy() for lag in sp.ordered(polynomial.atoms(Lag))}
    terms = {sp.S.One: polynomial.xreplace(kernels)}
    for variable in (s, *kernels.values()):
        terms = {
            power * variable**n: each
            for power, rest in terms.items()
            for n, each in enumerate(coefficients(rest, variable) or [rest])
        }
    named = (
        power
        * names.abbreviate(letter, min(x, names.plainest(x), key=size), Depth.RESULT, numbered=True)
        for power, x in terms.items()
    )
    return sp.Add(*named).xreplace({dummy: lag for lag, dummy in kernels.items()})


def write_poles(page: Page) -> Poles:
    model, poles = page.model, Poles(page.names)
    factors = model.system.resolvent.factors
    named: Factors = Counter({poles.name_factor(x): n for x, n in factors.items()})
    page.heading("The poles")
    degree = len(model.polar.variables)
    where = (
        f"a determinant of degree {degree} vanishes."
        if model.is_large
        else "the determinant vanishes:"
    )
    page.say("A motion as ", sp.exp(model.s * model.t), f" is possible where {where}")
    if not model.is_large:
        for factor in (x for x in named if size(x) > _LONGEST_WRITTEN_OUT):
            page.alias("Q", factor)
        determinant = AtTime(page.names.first_unused("Delta", "chi", "Q"), s)
        page.equation(determinant, sp.Mul(*(x**n for x, n in named.items())))
    if factors[s]:
        page.say("A root at zero is a free phase, which diffuses.")
    poles.conditions = []
    for factor in (x for x in named if x != s):
        found = [] if factor.has(Lag) else powers_of_s(factor)
        if not found or (len(found) > _HIGHEST_HURWITZ + 1 and factor.free_symbols != {s}):
            poles.conditions = None
        elif factor.free_symbols != {s}:
            _write_factor(page, poles, found)
    _write_numeric_poles(page)
    return poles


def _write_factor(page: Page, poles: Poles, found: list[sp.Expr]) -> None:
    minors = hurwitz_minors(found)
    if poles.conditions is not None:
        poles.conditions += minors if len(found) != 3 else found[:2]
    if len(found) > 3:
        page.say(f"The roots of the factor of degree {len(found) - 1} all decay where:")
        for minor in minors:
            page.equation(minor, sp.S.Zero, ">")
        return
    roots = [-found[0]]
    if len(found) == 3:
        frequency = poles.frequency(found[1] / 2, found[0])
        if frequency == 0:
            page.say("The damping is critical, and the moments below hold only while it is.")
        roots = [-found[1] / 2 + sign * sp.I * frequency for sign in (1, -1)]
    for root in roots:
        symbol = page.names.new("p", numbered=True)
        page.equation(
            symbol, root, key=f"pole {sum(x.startswith('pole') for x in page.results) + 1}"
        )


def _write_numeric_poles(page: Page) -> None:
    steady = page.model.steady
    found = sorted((p for p in steady.poles.tolist() if p.imag >= 0), key=lambda p: -p.real)
    if not found:
        return
    are = "the least damped poles" if len(found) > _MOST_POLES_LISTED else "the poles"
    are = "a delay gives endless poles, and those near the axis" if steady.response.delays else are
    page.say(f"At the model's numbers, {are} are these, each with its conjugate:")
    rows = [(number(-p.real), number(p.imag)) for p in found[:_MOST_POLES_LISTED]]
    page.writer.table(("decay rate", "frequency"), rows)
