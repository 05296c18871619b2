"""The spectral density of two responses to the same noise, and what follows from its poles."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy.codegen.cfunctions import expm1

from symnoise._support.errors import InputError, PhysicsError
from symnoise.symbolic.response import numeric
from symnoise.symbolic.response.field import (
    Field,
    coefficients,
    factored,
    from_coefficients,
    solve_linear,
)
from symnoise.symbolic.response.resolvent import (
    Factors,
    Lag,
    Response,
    at_rest,
    monic_factors,
    powers_of_s,
    product,
    s,
)
from symnoise.symbolic.roots import PolynomialRoot, monic_roots
from symnoise.symbolic.spectral import principal_part, simple_residue

Waves = dict[sp.Expr, sp.Expr]  # each function of time, with its coefficient
Ringing = Callable[[sp.Expr, sp.Expr, sp.Symbol], tuple[sp.Expr, sp.Expr]]


def mirrored(expression: sp.Expr) -> sp.Expr:
    return expression.xreplace({s: -s})


def parts_at(polynomial: sp.Expr, omega: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The real and imaginary parts at s = i omega. A delay's are finite at omega = 0."""
    lags = {lag: (sp.Dummy(), sp.Dummy()) for lag in polynomial.atoms(Lag)}
    found = powers_of_s(polynomial.xreplace({x: even - s * odd for x, (even, odd) in lags.items()}))
    values = {}
    for lag, (even, odd) in lags.items():
        (delay,) = lag.args
        values[even] = delay * sp.sinc(omega * delay)
        values[odd] = (delay * sp.sinc(omega * delay / 2)) ** 2 / 2
    real, imag = (from_coefficients(found[k::2], -(omega**2)).xreplace(values) for k in (0, 1))
    return real, omega * imag


def squared_at(polynomial: sp.Expr, omega: sp.Expr) -> sp.Expr:
    """The squared modulus at s = i omega. Each factor's is a sum of squares, so cannot cancel."""
    if polynomial.is_Mul:
        return sp.Mul(*(squared_at(factor, omega) for factor in polynomial.args))
    if not polynomial.has(s, Lag):
        return polynomial**2
    if polynomial.is_Pow:
        return squared_at(polynomial.base, omega) ** polynomial.exp
    real, imag = parts_at(polynomial, omega)
    return real**2 + imag**2


def value_at(polynomial: sp.Expr, omega: sp.Expr) -> sp.Expr:
    real, imag = parts_at(polynomial, omega)
    return real + sp.I * imag


@dataclass(frozen=True)
class Density:
    """The integral over t of exp(-s t) <x(t) y(0)>, where `noise` is the sources' own, in s."""

    x: Response
    y: Response
    noise: sp.ImmutableMatrix

    @cached_property
    def _pairs(self) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]]:
        x, y = self.x.numerators, self.y.numerators
        terms = ((x[j], value, y[k]) for (j, k), value in sorted(self.noise.todok().items()))
        return [term for term in terms if 0 not in term]

    @cached_property
    def _has_delays(self) -> bool:
        sides = (*self.x.numerators, *self.x.factors, *self.y.numerators, *self.y.factors)
        return sp.Tuple(*sides).has(Lag)

    def at_frequency(self, omega: sp.Symbol) -> sp.Expr:
        is_coloured = any(value.has(s) for _, value, _ in self._pairs)
        if self._has_delays or is_coloured:
            top = self.numerator_at(omega)
        elif (found := self._in_real_factors(omega)) is not None:
            return found
        else:
            top = sp.factor_terms(self.rational.numerator).subs(s, sp.I * omega)
        shared = self.x.factors & self.y.factors
        bottom = sp.Mul(
            *(squared_at(factor, omega) ** power for factor, power in shared.items()),
            *(value_at(factor, omega) for factor in (self.x.factors - shared).elements()),
            *(value_at(factor, -omega) for factor in (self.y.factors - shared).elements()),
        )
        return top / bottom

    def numerator_at(self, omega: sp.Symbol) -> sp.Expr:
        """Source by source. For a quantity with itself it is real, term by term."""
        x, y, terms = self.x.numerators, self.y.numerators, []
        for (j, k), value in sorted(self.noise.todok().items()):
            if x[j] == 0 or y[k] == 0:
                continue
            noise = value.xreplace({s: sp.I * omega})
            if x != y:
                terms.append(noise * value_at(x[j], omega) * value_at(y[k], -omega))
            elif j == k:
                terms.append(noise * squared_at(x[j], omega))
            elif j < k:
                (a, b), (c, d) = parts_at(x[j], omega), parts_at(x[k], omega)
                odd = factored((value - mirrored(value)) / 2).xreplace({s: sp.I * omega})
                terms.append(2 * (noise - odd) * (a * c + b * d) + 2 * sp.I * odd * (b * c - a * d))
        return sp.Add(*terms)

    def _in_real_factors(self, omega: sp.Symbol) -> sp.Expr | None:
        """With numbers, the coefficients of a long polynomial would overflow and cancel."""
        factors = (*self.x.factors, *self.y.factors)
        degree = max((sp.degree(factor, s) for factor in factors), default=0)
        if degree <= 2 or not self.rational.is_numeric or not numeric.has_long_numbers(*factors):
            return None
        bottom = product(self.x.factors) * mirrored(product(self.y.factors))
        step, variable = (2, -(omega**2)) if self.x == self.y else (1, sp.I * omega)
        lowest, below = numeric.in_real_factors(powers_of_s(bottom)[::step], variable)
        by_scale: dict[sp.Expr, sp.Expr] = {}
        for term in sp.Add.make_args(sp.expand(self.rational.numerator)):
            scale, rest = term.as_independent(s, as_Add=False)
            number, scale = scale.as_coeff_Mul()
            by_scale[scale] = by_scale.get(scale, 0) + number * rest
        terms = []
        for scale, top in by_scale.items():
            first, above = numeric.in_real_factors(powers_of_s(top)[::step], variable)
            terms.append(sp.Mul(scale, numeric.with_decimals(first / lowest), *above))
        return sp.Add(*terms) / sp.Mul(*below)

    def drift(self) -> sp.Expr:
        """The limit of omega^2 times the density, at zero frequency."""
        if not (self.x.factors[s] and self.y.factors[s]):
            return sp.S.Zero
        rest = product(self.x.factors + self.y.factors - Counter({s: 2}))
        found = factored(at_rest(sp.Add(*(x * value * y for x, value, y in self._pairs)) / rest))
        if found.has(sp.zoo, sp.nan, sp.oo):
            raise PhysicsError("the noise has no finite density at zero frequency: no diffusion")
        return found

    @cached_property
    def rational(self) -> "RationalDensity":
        """The poles of coloured noise join those of the system."""
        if self._has_delays:
            raise InputError(
                "a delay gives infinitely many poles, so residues and moments have no closed form"
            )
        total = sp.Add(*(x * value * mirrored(y) for x, value, y in self._pairs))
        colours = sp.Tuple(*(sp.denom(factored(value)) for _, value, _ in self._pairs))
        if any(coefficients(each, s) is None for each in colours):
            raise InputError(_NOT_RATIONAL)
        colour: Factors = Counter()
        for denominator in colours:
            colour |= _decaying_half(denominator)
        found = coefficients(total * product(colour) * mirrored(product(colour)), s)
        if found is None:
            raise InputError(_NOT_RATIONAL)
        numerator = from_coefficients(found, s)
        return RationalDensity(numerator, self.x.factors + colour, self.y.factors + colour)


_NOT_RATIONAL = (
    "residues and moments need noise that is white, or a ratio of polynomials in omega whose "
    "poles can be found"
)


def _decaying_half(denominator: sp.Expr) -> Factors:
    """Factors whose roots decay, and which with their mirror images hold this polynomial's."""
    found: Factors = Counter()
    for factor, power in monic_factors(denominator).items():
        match powers_of_s(factor):
            case [rate, _] if rate != 0:
                half = s + abs(rate)
            case [square, 0, _] if not square.is_nonnegative:
                half = s + sp.sqrt(-square)
            case [stiffness, friction, _] if friction != 0:
                half = s**2 + abs(friction) * s + stiffness
            case [fourth, 0, square, 0, _]:
                stiffness = sp.sqrt(fourth)
                half = s**2 + sp.sqrt(2 * stiffness - square) * s + stiffness
            case _:
                raise InputError(_NOT_RATIONAL)
        found |= Counter({half: power})
    return found


@dataclass(frozen=True)
class RationalDensity:
    """numerator(s) / (later(s) earlier(-s)), where the factors of `later` give decay in time."""

    numerator: sp.Expr
    later: Factors
    earlier: Factors

    @property
    def is_numeric(self) -> bool:
        return sp.Tuple(*self.later, *self.earlier).free_symbols <= {s}

    @property
    def has_white_part(self) -> bool:
        degree = sp.degree(product(self.later + self.earlier), s)
        return bool(self.numerator != 0 and len(powers_of_s(self.numerator)) > degree)

    def residue(self, factor: sp.Expr, pole: sp.Expr, weight: sp.Expr = sp.S.One) -> sp.Expr:
        """That of the density times `weight`, at a root of one factor."""
        order = self.later[factor]
        regular = self.numerator * weight / self._without(factor)
        if order <= 1:
            return order * simple_residue(regular, factor, s, pole)
        root = sp.Dummy("root")
        cofactor = factored((factor - factor.subs(s, root)) / (s - root))
        derivative = (regular / cofactor**order).diff(s, order - 1) / sp.factorial(order - 1)
        return derivative.subs(s, root).subs(root, pole)

    def covariance(self) -> sp.Expr:
        """The sum of the decaying poles' residues, which is rational in the coefficients.

        It leads X in numerator = X earlier(-s) + Y later(s), so no pole has to be found.
        """
        sides = [powers_of_s(product(self.later)), powers_of_s(mirrored(product(self.earlier)))]
        top, total = powers_of_s(self.numerator), len(sides[0]) + len(sides[1]) - 2
        field = Field([*top, *sides[0], *sides[1]])
        columns = [
            [0] * shift + side
            for side, other in (sides, sides[::-1])
            for shift in range(len(other) - 1)
        ]
        rows = [
            [field(column[n] if n < len(column) else 0) for column in (*columns, top)]
            for n in range(total)
        ]
        return field.expression(solve_linear(rows)) if len(sides[0]) > 1 else sp.S.Zero

    def decaying(self, t: sp.Symbol) -> Waves:
        """The residues of the density times exp(s t) in the left half plane."""
        factors = [factor for factor in self.later if factor != s]
        if self.is_numeric and self._needs_decimals(factors):
            top = powers_of_s(self.numerator)
            return dict(numeric.decaying_terms(top, self.later, self.earlier, s, t))
        terms = (self.terms(factor, t, damped_waves) for factor in factors)
        return {wave: simplified(value) for each in terms for wave, value in each}

    def _needs_decimals(self, factors: list[sp.Expr]) -> bool:
        poles = numeric.poles_of(Counter(factors))
        return (
            numeric.has_long_numbers(*factors)
            or any(sp.degree(factor, s) > 2 for factor in factors)
            or len(numeric.clusters_of(poles)) < len(poles)
        )

    def _without(self, factor: sp.Expr) -> sp.Expr:
        others = Counter({other: power for other, power in self.later.items() if other != factor})
        return product(others) * mirrored(product(self.earlier))

    def terms(
        self, factor: sp.Expr, t: sp.Symbol, ringing: Ringing
    ) -> Iterator[tuple[sp.Expr, sp.Expr]]:
        """The waves of one factor's poles, with their coefficients."""
        found, order = powers_of_s(factor), self.later[factor]
        if len(found) == 3 and order == 1:
            decay, stiffness = found[1] / 2, found[0]
            amplitudes = self._ringing(factor, decay, stiffness)
            yield from zip(ringing(decay, stiffness, t), amplitudes, strict=True)
            return
        for pole in monic_roots(found):
            for n in range(order):  # the Taylor series of exp(s t) about the pole
                weight = (s - pole) ** n / sp.factorial(n)
                yield t**n * sp.exp(pole * t), self.residue(factor, pole, weight)

    def _ringing(self, factor: sp.Expr, decay: sp.Expr, stiffness: sp.Expr) -> list[sp.Expr]:
        """The coefficients of a pair of poles' cos(rate t) and sin(rate t) / rate."""
        # Partial fractions are found for general coefficients, where the algebra is small.
        general = sp.symbols("top_0 top_1 bottom_0 bottom_1 decay stiffness", cls=sp.Dummy)
        quadratic = s**2 + 2 * general[4] * s + general[5]
        ratio = (general[0] + general[1] * s) / (general[2] + general[3] * s)
        part = principal_part(ratio / quadratic, s, quadratic)
        top, bottom = (
            _remainder(x, decay, stiffness) for x in (self.numerator, self._without(factor))
        )
        actual = dict(zip(general, (*top, *bottom, decay, stiffness), strict=True))
        return [factored(x).xreplace(actual) for x in (part.diff(s), part.subs(s, -general[4]))]


def _remainder(polynomial: sp.Expr, decay: sp.Expr, stiffness: sp.Expr) -> list[sp.Expr]:
    """On division by s^2 + 2 decay s + stiffness."""
    constant = linear = sp.S.Zero
    for each in reversed(powers_of_s(polynomial)):
        constant, linear = (
            factored(each - stiffness * linear),
            factored(constant - 2 * decay * linear),
        )
    return [constant, linear]


def simplified(value: sp.Expr) -> sp.Expr:
    return value if value.has(PolynomialRoot, sp.I, sp.Float) else factored(value)


def damped_waves(decay: sp.Expr, stiffness: sp.Expr, t: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """exp(-decay t) times cos(rate t) and sin(rate t) / rate, where rate^2 = stiffness - decay^2.

    The overdamped form neither overflows nor cancels, however far apart its two poles are.
    """
    square, envelope = factored(stiffness - decay**2), sp.exp(-decay * t)
    if square == 0:
        return envelope, t * envelope
    rate = sp.sqrt(sp.Abs(square, evaluate=square.is_nonnegative or square.is_nonpositive or False))
    ringing = (envelope * sp.cos(rate * t), envelope * sp.sin(rate * t) / rate)
    slow, gap = sp.exp(-stiffness * t / (decay + rate)), expm1(-2 * rate * t)
    overdamped = (slow * (1 + gap / 2), -slow * gap / (2 * rate))
    if square.is_positive or square.is_negative:
        return ringing if square.is_positive else overdamped
    cosine, sine = (
        sp.Piecewise((a, square > 0), (b, square < 0), (c, True))
        for a, b, c in zip(ringing, overdamped, (envelope, t * envelope), strict=True)
    )
    return cosine, sine


def moment_terms(
    forward: Waves, backward: Waves, drift: sp.Expr, signs: tuple[int, int], t: sp.Symbol
) -> Waves:
    """<[x(t) + signs[0] x(0)] [y(t) + signs[1] y(0)]>, from the waves of <x(t) y> and <y(t) x>."""

    def at_start(waves: Waves) -> sp.Expr:
        return sp.Add(*(value * wave.subs(t, 0) for wave, value in waves.items()))

    terms = {
        wave: signs[1] * forward.get(wave, 0) + signs[0] * backward.get(wave, 0)
        for wave in forward | backward
    }
    # The simple pole at zero adds the constant that gives the right value at t = 0.
    start = (1 + signs[0]) * (1 + signs[1]) * at_start(forward)
    terms = {t: drift, sp.S.One: start - at_start(terms), **terms}
    return {wave: simplified(value) for wave, value in terms.items()}
