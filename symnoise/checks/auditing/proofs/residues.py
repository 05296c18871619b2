"""Integrals over the real axis of rational functions times waves, by symbolic residues."""

import sympy as sp

from symnoise.checks.auditing.proofs.free_algebra import CannotProve


def integral_by_residues(integrand: sp.Expr, frequency: sp.Symbol) -> sp.Expr:
    """The principal value. Each denominator must be a product of linear factors."""
    if not integrand.is_commutative:
        raise CannotProve("the integrand is a matrix")
    return sp.Add(*(_integrate_wave(each, frequency) for each in _waves(integrand, frequency)))


def _waves(integrand: sp.Expr, frequency: sp.Symbol) -> list[sp.Expr]:
    """The terms, with only the sums that hold a wave multiplied out."""
    if not any(wave.has(frequency) for wave in integrand.atoms(sp.exp)):
        return [integrand]
    if integrand.is_Add:
        return [wave for term in integrand.args for wave in _waves(term, frequency)]
    if integrand.is_Mul:
        first, rest = (_waves(part, frequency) for part in integrand.as_two_terms())
        return [a * b for a in first for b in rest]
    return [integrand]


def _integrate_wave(term: sp.Expr, frequency: sp.Symbol) -> sp.Expr:
    top, exponent, orders = sp.S.One, sp.S.Zero, dict[sp.Expr, int]()
    for factor in sp.Mul.make_args(term):
        base, power = factor.as_base_exp()
        if isinstance(factor, sp.exp):
            exponent += power
        elif factor.is_polynomial(frequency):
            top *= factor
        elif power.is_Integer and power < 0 and (base.diff(frequency)).is_number:
            pole = sp.expand(frequency - base / base.diff(frequency))
            top *= base.diff(frequency) ** power
            orders[pole] = orders.get(pole, 0) - int(power)
        else:
            raise CannotProve("the poles of the integrand are not written out")
    delay = sp.expand(exponent.diff(frequency) / sp.I)
    decay = sum(orders.values()) - sp.degree(top, frequency)
    if delay.has(frequency) or decay < (2 if delay == 0 else 1):
        raise CannotProve("the contour cannot be closed")
    side = _sign(delay) or 1
    total = sp.S.Zero
    for pole, order in orders.items():
        share = sp.Rational(1 + side * _sign(sp.im(pole)), 2)  # half, on the axis
        others = sp.Mul(*((frequency - p) ** -n for p, n in orders.items() if p != pole))
        regular = (top * sp.exp(exponent) * others).diff(frequency, order - 1)
        total += share * regular.subs(frequency, pole) / sp.factorial(order - 1)
    return 2 * sp.pi * sp.I * side * total


def _sign(value: sp.Expr) -> int:
    sign = sp.sign(value)
    if not sign.is_Integer:
        raise CannotProve(f"the sign of {value} is not known")
    return int(sign)
