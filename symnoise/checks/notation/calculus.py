"""Residues, derivatives and integrals of numeric functions, to the full working precision."""

import itertools
from collections.abc import Callable, Iterable, Sequence

import sympy as sp
from mpmath import mp

from symnoise.checks.notation import terms as n
from symnoise.symbolic.evaluation import CannotEvaluate, Number, Value

Function = Callable[[Number], Value]


def residue(function: Function, pole: Number, scale: Number = 1) -> Number:
    """At a simple or double pole, and 0 at a regular point. `scale` is for a pole at zero."""
    step = (abs(pole) or scale) * mp.sqrt(mp.eps)
    with mp.extraprec(mp.prec):
        return (function(pole + step) - function(pole - step)) * step / 2


def derivative(function: Function, x: Number) -> Number:
    step = mp.sqrt(mp.eps)
    with mp.extraprec(mp.prec):
        return (function(x + step) - function(x - step)) / (2 * step)


def limit_at_zero(function: Function) -> Number:
    x = +mp.eps
    with mp.extraprec(2 * mp.prec):
        return function(x)


def memory_integral(function: Function, rate: Number, now: Number) -> Number:
    """The integral up to `now` of exp(rate t) times a cubic, for which Gauss-Laguerre is exact."""
    if rate <= 0:
        raise CannotEvaluate("the integral over the past diverges")
    nodes = (2 - mp.sqrt(2), 2 + mp.sqrt(2))
    return sum((4 - x) / 4 * mp.exp(x) * function(now - x / rate) for x in nodes) / rate


def fourier_integral(
    waves: Sequence[tuple[Number, Function]], singularities: Iterable[Number]
) -> Number:
    """The principal value over the real axis of a sum of rational functions times exp(i x delay).

    Each wave is (delay, function). Every pole is zero, or one of the singularities or of their
    mirror images in the real axis.
    """
    poles: list[Number] = []
    for candidate in singularities:
        upper = mp.mpc(mp.re(candidate), abs(mp.im(candidate)))
        if all(abs(upper - pole) > abs(pole) * mp.eps**0.75 for pole in poles):
            poles.append(upper)
    total = 0
    for delay, function in waves:
        side = -1 if delay < 0 else 1
        enclosed = residue(function, mp.zero, min(map(abs, poles))) / 2
        for pole in poles:
            enclosed += residue(function, pole if side > 0 else pole.conjugate())
        total += enclosed * (2j * side) * mp.pi
    return total


def waves(term: sp.Expr) -> list[tuple[tuple[sp.Expr, ...], sp.Expr]]:
    """Multiply out as far as needed for each summand to be one wave. Gives (exponents, summand)."""
    if not term.has(n.Exp):
        return [((), term)]
    if isinstance(term, n.Exp):
        return [(term.args, term)]
    if isinstance(term, n.Plus):
        return [wave for part in term.args for wave in waves(part)]
    in_denominator = isinstance(term, n.Fraction) and term.args[1].has(n.Exp)
    if in_denominator or not isinstance(term, n.Times | n.Minus | n.Fraction):
        raise CannotEvaluate("the integrand is not a sum of waves")
    return [
        (sum((wave[0] for wave in choice), ()), term.func(*(wave[1] for wave in choice)))
        for choice in itertools.product(*map(waves, term.args))
    ]


def shifts(term: sp.Expr, variable: sp.Expr) -> list[sp.Expr]:
    """Each `shift` in a `variable + shift`: the poles that an integrand writes out."""
    sums = (node.args for node in n.nodes(term) if isinstance(node, n.Plus))
    return [parts[1] for parts in sums if parts[0] == variable and len(parts) == 2]
