"""The Maxwell-Bloch equations of a two-level medium, at one point in space.

Each function takes the positive-frequency field, the polarization and the inversion as expressions
in the time `t`, and returns an expression that vanishes on a solution.
"""

import sympy as sp

t = sp.Symbol("t", real=True)
omega_a, gamma_perp, gamma_par = sp.symbols("omega_a gamma_perp gamma_par", positive=True)
henry_alpha = sp.Symbol("henry_alpha", real=True)
hbar = sp.Symbol("hbar", positive=True)


def wave_equation(
    laplacian: sp.Expr,
    eps: sp.Expr,
    field: sp.Expr,
    polarization: sp.Expr,
    inversion: sp.Expr,
    noise: sp.Expr = sp.S.Zero,
) -> sp.Expr:
    """`laplacian` is that of the field, and `noise` is the polarization's random part."""
    displacement = eps * field + polarization - henry_alpha * inversion * field + noise
    return laplacian - sp.diff(displacement, t, 2)


def polarization_equation(field: sp.Expr, polarization: sp.Expr, inversion: sp.Expr) -> sp.Expr:
    rate = -(sp.I * omega_a + gamma_perp) * polarization - sp.I * gamma_perp * field * inversion
    return sp.diff(polarization, t) - rate


def inversion_equation(
    field: sp.Expr, polarization: sp.Expr, inversion: sp.Expr, pumping: sp.Expr
) -> sp.Expr:
    """`pumping` is D0 F, the inversion in the dark."""
    work = sp.conjugate(field) * polarization
    imaginary_part = (work - sp.conjugate(work)) / (2 * sp.I)
    return sp.diff(inversion, t) - gamma_par * (pumping - inversion + imaginary_part)


def susceptibility(frequency: sp.Expr) -> sp.Expr:
    """The gain line g: the polarization that a steady wave drives, per field and inversion."""
    response, wave = sp.Dummy(), sp.exp(-sp.I * frequency * t)
    balance = polarization_equation(wave, response * wave, sp.S.One).subs(t, 0)
    return sp.factor(sp.solve(balance, response)[0], gaussian=True)


def noise_density(frequency: sp.Expr, n_sp: sp.Expr, inversion: sp.Expr) -> sp.Expr:
    """Of the random polarization, at a real optical frequency. It is uncorrelated in space."""
    line = susceptibility(frequency)
    return 2 * hbar * n_sp * sp.Abs(inversion) * sp.factor(sp.expand(line * sp.conjugate(line)))
