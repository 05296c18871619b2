"""Coloured sources as white noise behind a filter, which a rational density makes exact."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import sympy as sp

from symnoise._support.arrays import Complexes
from symnoise._support.errors import InputError
from symnoise.theory.langevin.equations import OMEGA, Equations

_ON_AXIS = 1e-12
Pair = tuple[sp.Symbol, sp.Symbol]


@dataclass(frozen=True, eq=False)
class Filter:
    """`dz/dt = matrix z + (0, ..., 0, gain) white`, and the source is `readout z`.

    If it `passes`, the white noise itself is added to that.
    """

    matrix: Complexes
    gain: float
    readout: Complexes
    passes: bool


def whiten(
    equations: Equations, parameters: Mapping[sp.Symbol, sp.Expr], shifts: Mapping[sp.Symbol, float]
) -> tuple[dict[Pair, sp.Expr], dict[sp.Symbol, Filter]]:
    """The correlations of the white noise, and each coloured source's filter.

    `shifts` holds the rate at which a source turns in the frame of the steady state.
    """
    white, shapes = dict(equations.correlations), {}
    for pair, value in equations.correlations.items():
        if value.has(OMEGA):
            white[pair], shapes[pair] = _separate(value, parameters, pair)
    for (first, second), strength in white.items():
        colours = {shapes.get(pair, 1) for pair in ((first, first), (first, second), (second,) * 2)}
        turning = not np.isclose(shifts.get(first, 0), shifts.get(second, 0), rtol=1e-9, atol=0)
        if strength != 0 and (len(colours) > 1 or turning):
            raise _refusal(
                (first, second),
                "correlated sources must share one colour. Write them as sums of independent ones",
            )
    return white, {
        first: _factorize(shape, shifts.get(first, 0.0), first)
        for (first, second), shape in shapes.items()
        if first == second and shape != 1
    }


def _refusal(pair: Pair, reason: str) -> InputError:
    name = " ".join(dict.fromkeys(map(str, pair)))
    return InputError(f'the noise "{name}" cannot be simulated: {reason}')


def _separate(
    density: sp.Expr, parameters: Mapping[sp.Symbol, sp.Expr], pair: Pair
) -> tuple[sp.Expr, sp.Expr]:
    """A strength, which may hold the variables, and a ratio of monic polynomials in omega."""
    density = density.xreplace(parameters)
    density = density.replace(
        lambda x: isinstance(x, sp.Abs) and x.has(OMEGA),
        lambda x: sp.sqrt(sp.expand(x.args[0] * sp.conjugate(x.args[0]))),
    )
    if not density.is_rational_function(OMEGA):
        raise _refusal(
            pair,
            "only a ratio of polynomials in omega is white noise behind a filter. A sum of "
            "Lorentzians, as in a/(1 + (omega/w)^2) + ..., can stand in for it",
        )
    strength, shape = sp.factor(density).as_independent(OMEGA, as_Add=False)
    if shape.free_symbols - {OMEGA}:
        raise _refusal(
            pair,
            "its colour depends on the variables. Write it as a sum of sources, each a function of "
            "the variables times one of omega",
        )
    top, bottom = (
        sp.Poly([sp.Rational(sp.re(x.evalf(40))) for x in sp.Poly(part, OMEGA).all_coeffs()], OMEGA)
        for part in sp.fraction(sp.together(shape))
    )
    return strength * top.LC() / bottom.LC(), top.monic().as_expr() / bottom.monic().as_expr()


def _factorize(shape: sp.Expr, shift: float, source: sp.Symbol) -> Filter:
    """A component goes as exp(-i omega t), so the roots below the real axis decay."""
    top, bottom = sp.fraction(sp.cancel(shape))
    zeros, poles = (-1j * (_lower_roots(part) - shift) for part in (top, bottom))
    if len(zeros) > len(poles):
        raise _refusal((source, source), "its density grows without bound at high frequencies")
    if (poles.real >= 0).any() or 2 * len(poles) != sp.degree(bottom, OMEGA):
        raise _refusal((source, source), "its density is infinite at some frequency")
    if 2 * len(zeros) != sp.degree(top, OMEGA):
        raise _refusal((source, source), "its density is negative at some frequency")
    unit, order = float(np.exp(np.log(np.abs(poles)).mean())), len(poles)
    above, below = (np.atleast_1d(np.poly(x / unit))[::-1] + 0j for x in (zeros, poles))
    passes = len(zeros) == order
    matrix = np.eye(order, k=1, dtype=complex)
    matrix[-1] = -below[:-1]
    readout = (above - below)[:-1] if passes else np.pad(above, (0, order - len(above)))
    return Filter(matrix * complex(unit), unit, readout * unit ** (len(zeros) - order), passes)


def _lower_roots(polynomial: sp.Expr) -> Complexes:
    """Those below the real axis, and half of each multiple root on it."""
    roots: list[complex] = []
    for factor, count in sp.Poly(polynomial, OMEGA).sqf_list()[1]:
        for root in np.roots(np.array(factor.monic().all_coeffs(), float)).astype(complex):
            if abs(root.imag) <= _ON_AXIS * abs(root):
                roots += [root.real] * (count // 2)
            elif root.imag < 0:
                roots += [root] * count
    return np.array(roots, complex)
