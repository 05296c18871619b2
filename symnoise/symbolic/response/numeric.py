"""Polynomials whose coefficients are numbers: their roots, and forms that lose no digits."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import cast

import sympy as sp
from flint import acb, ctx, fmpq, fmpq_poly
from mpmath import mp, mpc, mpf

from symnoise.symbolic.response.resolvent import Factors, powers_of_s

_LONGEST_FRACTION = 10**7
_DIGITS = 60
_MERGED = 1e-3  # poles this close, relative to their decay rate, are expanded about their mean
_DECAYS = 50  # for how many decay times that expansion holds to rounding


def is_long(number: sp.Rational) -> bool:
    return max(abs(number.p), number.q) >= _LONGEST_FRACTION


def has_long_numbers(*expressions: sp.Basic) -> bool:
    return any(map(is_long, sp.Tuple(*expressions).atoms(sp.Rational)))


def with_decimals(expression: sp.Expr) -> sp.Expr:
    """A fraction that is too long to read becomes a Float."""
    if expression.is_number and has_long_numbers(expression):
        return expression.n(15)
    numbers = expression.atoms(sp.Rational)
    return expression.xreplace({x: sp.Float(x, 15) for x in numbers if is_long(x)})


def as_fraction(number: sp.Expr, digits: int = _DIGITS) -> sp.Rational:
    return number if number.is_Rational else sp.Rational(str(number.n(digits)))


def numeric_roots(found: Sequence[sp.Expr], digits: int = _DIGITS) -> list[mpc]:
    """The roots of a real polynomial, given from its constant term up, each as often as it is one.

    FLINT proves them, so a real root has no imaginary part.
    """
    exact = (as_fraction(each, digits) for each in found)
    polynomial = fmpq_poly([fmpq(each.p, each.q) for each in exact])
    with ctx.workdps(digits), mp.workdps(digits):
        roots = cast(list[tuple[acb, int]], polynomial.complex_roots())
        return [
            mp.mpc(*(mp.ldexp(*map(int, part.mid().man_exp())) for part in (root.real, root.imag)))
            for root, count in roots
            for _ in range(count)
        ]


def as_decimal(number: mpc | mpf, digits: int = 15) -> sp.Expr:
    return sp.Float(number.real, digits) + sp.I * sp.Float(number.imag, digits)


def in_real_factors(found: Sequence[sp.Expr], variable: sp.Expr) -> tuple[sp.Expr, list[sp.Expr]]:
    """A polynomial as its lowest term, and factors that are 1 at 0 and so do not overflow."""
    lowest = next((power for power, each in enumerate(found) if each != 0), 0)
    factors = []
    for root in numeric_roots(found[lowest:]):
        real, imag = as_decimal(1 / root).as_real_imag()
        if root.imag >= 0:
            linear = 1 - real * variable
            factors.append(linear**2 + (imag * variable) ** 2 if root.imag else linear)
    return found[lowest] * variable**lowest, factors


def poles_of(factors: Factors, digits: int = _DIGITS) -> list[mpc]:
    return [x for factor in factors.elements() for x in numeric_roots(powers_of_s(factor), digits)]


def clusters_of(poles: Sequence[mpc]) -> list[list[int]]:
    labels = list(range(len(poles)))
    for (i, first), (j, second) in itertools.combinations(enumerate(poles), 2):
        if abs(first - second) <= _MERGED * abs(first.real):
            labels = [labels[i] if label == labels[j] else label for label in labels]
    return [[k for k, each in enumerate(labels) if each == label] for label in sorted(set(labels))]


def decaying_terms(
    numerator: Sequence[sp.Expr], later: Factors, earlier: Factors, s: sp.Symbol, t: sp.Symbol
) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """The left poles' share of numerator(s) exp(s t) / (later(s) earlier(-s)), wave by wave.

    The residues of nearly equal poles are huge and cancel. They are summed here, with many digits.
    """
    decaying = later - Counter({s: later[s]})
    repeats = max(map(len, clusters_of(poles_of(decaying))), default=1)
    digits = _DIGITS + 40 * repeats
    with mp.workdps(digits):
        # Equal poles are parted by far less than rounding, so that each has a simple residue.
        nudge = mp.mpf(10) ** -30
        poles = [x * (1 + k * nudge) for k, x in enumerate(poles_of(decaying, digits))]
        mirrored = poles_of(earlier, digits)
        weights = [
            1
            / mp.fprod(pole - other for j, other in enumerate(poles) if j != k)
            / mp.fprod(-pole - other for other in mirrored)
            / pole ** later[s]
            for k, pole in enumerate(poles)
        ]
        terms = []
        for cluster in clusters_of(poles):
            centre = mp.fsum(poles[k] for k in cluster) / len(cluster)
            spread = max(abs(poles[k] - centre) for k in cluster)
            is_real = abs(centre.imag) <= max(spread, abs(centre) * 1e-25)
            if centre.imag < 0 and not is_real:
                continue
            centre = centre.real if is_real else centre
            for n in range(len(cluster) + _extra_terms(spread / abs(centre.real))):
                shares = [(poles[k], weights[k] * (poles[k] - centre) ** n) for k in cluster]
                sums = [
                    mp.fsum(share * pole**power for pole, share in shares)
                    / (mp.factorial(n) * (-centre.real) ** n)
                    for power in range(len(numerator))
                ]
                terms += _waves(numerator, sums, centre, n, t)
    return iter(terms)


def _extra_terms(spread: mpf) -> int:
    reach = spread * _DECAYS
    return next(n for n in itertools.count() if reach ** (n + 1) / mp.factorial(n + 1) < 1e-17)


def _waves(
    numerator: Sequence[sp.Expr], sums: list[mpc], centre: mpc, n: int, t: sp.Symbol
) -> list[tuple[sp.Expr, sp.Expr]]:
    def combine(numbers: Iterator[mpf]) -> sp.Expr:
        terms = (sp.Float(x, mp.dps) * each for x, each in zip(numbers, numerator, strict=True))
        return sp.expand_mul(sp.Add(*terms)).n(mp.dps).n(15)

    decay, frequency = (sp.Float(part, 15) for part in (-centre.real, centre.imag))
    # Time is counted in decay times, so that a high power of it stays in range.
    envelope = sp.Pow(decay * t, n, evaluate=n < 2) * sp.exp(-decay * t)
    if not centre.imag:
        return [(envelope, combine(x.real for x in sums))]
    return [
        (envelope * sp.cos(frequency * t), combine(2 * x.real for x in sums)),
        (envelope * sp.sin(frequency * t), combine(-2 * x.imag for x in sums)),
    ]
