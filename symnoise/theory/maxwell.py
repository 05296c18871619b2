"""The Maxwell-Bloch equations, linearized about a lasing mode.

A fluctuation at the frequency nu has a field `u` at omega + nu, a field `conj(v)` at omega - nu,
and an inversion `d`. Once the polarization is eliminated,

    (laplacian + (omega + nu)^2 eps + drive D) u + drive E d = -(omega + nu)^2 noise,
    inertia d + sum over the modes of [burn |E|^2 d + beat D conj(E) u + mirror image] = 0.

The mirror image of a term at nu is the conjugate of that term at -conj(nu), with v for u.
"""

import functools
from dataclasses import dataclass

import sympy as sp

from symnoise.symbolic.formula import Argument, Formula, Step, build
from symnoise.theory import maxwell_bloch
from symnoise.theory.maxwell_bloch import gamma_par, gamma_perp, hbar, henry_alpha, omega_a, t

omega = sp.Symbol("omega", positive=True)
nu, D, line_offset = sp.symbols("nu D line_offset", real=True)
E, P, eps = sp.symbols("E P eps")
# The fluctuations: field and polarization above and below the mode, inversion, and noise.
u, v, p, q, d, noise = FLUCTUATIONS = sp.symbols("u v p q d noise")


@dataclass(frozen=True)
class Sidebands:
    """The linearized equations at the frequency nu, less the wave equation's laplacian."""

    wave: sp.Expr
    inversion: sp.Expr
    upper_inversion: sp.Expr  # without the mirror image


def _fluctuating(steady: sp.Expr, above: sp.Expr, below: sp.Expr) -> sp.Expr:
    return steady + above * sp.exp(-sp.I * nu * t) + sp.conjugate(below) * sp.exp(sp.I * nu * t)


def _linear_part(equation: sp.Expr) -> sp.Expr:
    """The terms of first order that turn as exp(-i nu t); the others hold conjugates."""
    at_nu = sp.expand(equation.subs(t, 0)).xreplace({sp.conjugate(x): 0 for x in FLUCTUATIONS})
    at_rest = dict.fromkeys(FLUCTUATIONS, 0)
    return sum(x * at_nu.diff(x).xreplace(at_rest) for x in FLUCTUATIONS)


@functools.cache
def linearize() -> Sidebands:
    """Linearize about the steady state, and eliminate the polarization."""
    carrier = sp.exp(-sp.I * omega * t)
    field, polarization = _fluctuating(E, u, v) * carrier, _fluctuating(P, p, q) * carrier
    inversion, source = _fluctuating(D, d, d), _fluctuating(0, noise, 0) * carrier
    bloch = maxwell_bloch.polarization_equation(field, polarization, inversion)
    eliminated = {
        P: maxwell_bloch.susceptibility(omega) * D * E,
        p: sp.solve(_linear_part(bloch), p)[0],
        q: sp.solve(_linear_part(sp.conjugate(bloch)), q)[0],
    }
    wave = maxwell_bloch.wave_equation(0, eps, field, polarization, inversion, source)
    pumped = maxwell_bloch.inversion_equation(field, polarization, inversion, 0) / gamma_par
    wave, pumped = _linear_part(wave), _linear_part(pumped)
    return Sidebands(*(each.subs(eliminated) for each in (wave, pumped, pumped.subs({v: 0, q: 0}))))


def coefficients() -> dict[str, sp.Expr]:
    """Those named in this module's docstring, and the factor on the noise."""
    wave, inversion = linearize().wave, linearize().upper_inversion
    inertia = inversion.diff(d).subs(E, 0)
    return {
        "drive": wave.diff(d).subs(E, 1),
        "burn": (inversion.diff(d) - inertia).subs(E, 1),
        "beat": inversion.diff(u).subs({E: 1, D: 1}),
        "inertia": inertia,
        "source": wave.diff(noise),
    }


def _simplify(expression: sp.Expr) -> sp.Expr:
    """In factors, and in the detuning from the gain line, so that no large terms cancel."""
    parts = sp.fraction(sp.together(expression.subs(omega_a, omega - line_offset)))
    top, bottom = (sp.factor(part, gaussian=True) for part in parts)
    return top / bottom


def _quotient(expression: sp.Expr) -> sp.Expr:
    """The change from nu = 0, over nu, with the division carried out."""
    return _simplify((expression - expression.subs(nu, 0)) / nu)


_ARGUMENTS = (
    Argument(omega, "frequency of the lasing mode"),
    Argument(omega_a, "centre of the gain line"),
    Argument(gamma_perp, "half width of the gain line"),
    Argument(gamma_par, "bare decay rate of the inversion"),
    Argument(henry_alpha, "fall of the permittivity per unit of inversion"),
    Argument(hbar, "Planck's constant, in the units of the other arguments"),
)


def _formula(name: str, summary: str, values: dict[str, sp.Expr], *, real: bool = False) -> Formula:
    """Analytic functions of nu hold off the real axis too."""
    frequency = nu if real else sp.Symbol("nu")
    steps = [
        Step(sp.Symbol(key, real=real or None), value.subs(nu, frequency))
        for key, value in values.items()
    ]
    swept = Argument(frequency, "frequency of the fluctuation", "real" if real else "complex")
    results, offset = [step.target for step in steps], Step(line_offset, omega - omega_a)
    arguments = (swept, *_ARGUMENTS)
    return build(name, summary, results, [offset, *steps], arguments, swept=frequency, listed=False)


def formulas() -> list[Formula]:
    found = coefficients()
    density = found["source"] ** 2 * maxwell_bloch.noise_density(omega + nu, 1, 1)
    sideband = {name: _simplify(found[name]) for name in ("drive", "burn", "beat")}
    sideband |= {f"{name}_quotient": _quotient(found[name]) for name in ("drive", "beat")}
    return [
        _formula(
            "sideband_coefficients",
            "How the field at omega + nu and the inversion at nu drive each other",
            sideband,
        ),
        _formula(
            "inversion_inertia",
            "The pumping that a unit fluctuation of the inversion needs in the dark",
            {"inertia": found["inertia"]},
        ),
        _formula(
            "source_density",
            "The density of the wave equation's random source, per unit of n_sp |D|",
            {"density": sp.factor(density.subs(omega_a, omega - line_offset))},
            real=True,
        ),
    ]
