"""The ansatz (Eq. B.2) in the nonlinear model, to first order in the fluctuations (Eq. B.4)."""

from dataclasses import dataclass

import sympy as sp

from symnoise.symbolic.formula import Step
from symnoise.symbolic.linear import linearized, summand
from symnoise.theory.model import Model, a, depletion
from symnoise.theory.symbols import M, N, a0, k, mu, nu, over_modes, over_sites

u = sp.IndexedBase("u", (M,), real=True)
phi = sp.IndexedBase("phi", (M,), real=True)
xi = sp.IndexedBase("xi", (N, M), real=True)
f_R = sp.IndexedBase("f_R", (M,), real=True)
f_I = sp.IndexedBase("f_I", (M,), real=True)

A = sp.IndexedBase("A", (N, M, M), real=True)
B = sp.IndexedBase("B", (N, M, M), real=True)
D = sp.MatrixSymbol("Gamma_0", M, M)


def ansatz(index: sp.Symbol) -> sp.Expr:
    return a0[index] * sp.exp(-u[index] + sp.I * phi[index])


@dataclass(frozen=True)
class Linearization:
    """The time derivatives of u[mu], phi[mu] and xi[k, nu], with the steps that define A, B, D.

    D is the strength of the white noise in each of the first two.
    """

    u_rate: sp.Expr
    phi_rate: sp.Expr
    xi_rate: sp.Expr
    steps: tuple[Step, ...]


def linearize(model: Model) -> Linearization:
    xi_rate, depletion_in_xi = _memory_equation(model)
    u_rate, phi_rate = _amplitude_equations(model, depletion_in_xi)
    u_noise, phi_noise = u_rate.diff(f_R[mu]), phi_rate.diff(f_I[mu])
    # Complex white noise shares its strength equally between its two quadratures.
    strength = sp.simplify(u_noise**2 * model.noise_strength / 2)
    steps = (
        Step(A[k, mu, nu], -u_rate.diff(xi[k, nu]), "restoring force on the amplitude"),
        Step(B[k, mu, nu], phi_rate.diff(xi[k, nu]), "restoring force on the phase"),
        Step(D[mu, nu], strength * sp.KroneckerDelta(mu, nu), "phase diffusion without feedback"),
    )
    return Linearization(
        over_sites(over_modes(-A[k, mu, nu] * xi[k, nu])) + u_noise * f_R[mu],
        over_sites(over_modes(B[k, mu, nu] * xi[k, nu])) + phi_noise * f_I[mu],
        xi_rate,
        steps,
    )


def _memory_equation(model: Model) -> tuple[sp.Expr, sp.Expr]:
    """The equation of xi: the depletion, scaled to equal u when u is held constant."""
    drift = sp.simplify(model.depletion_drift.subs(a[nu], ansatz(nu)))
    rate = _first_order(drift, (u[nu], depletion[k, nu]))
    (settled,) = sp.solve(rate, depletion[k, nu])
    scale = settled / u[nu]
    return sp.expand(rate.subs(depletion[k, nu], scale * xi[k, nu]) / scale), scale * xi[k, nu]


def _amplitude_equations(model: Model, depletion_in_xi: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The rates of u and phi, with each sum over sites and modes shown by its general term."""
    u_rate, phi_rate = sp.symbols("u_rate phi_rate", real=True)
    amplitude = ansatz(mu)
    # White noise is the same in the frame that turns with the phase.
    force = (f_R[mu] + sp.I * f_I[mu]) * sp.exp(sp.I * phi[mu])
    drift = summand(model.amplitude_drift).subs({a[mu]: amplitude, a[nu]: ansatz(nu)})
    change = amplitude.diff(u[mu]) * u_rate + amplitude.diff(phi[mu]) * phi_rate
    balance = sp.expand(
        (drift.subs(depletion[k, nu], depletion_in_xi) + force - change) / amplitude
    )
    small = (u[mu], u[nu], xi[k, nu], f_R[mu], f_I[mu], u_rate, phi_rate)
    linear = _first_order(balance, small)
    if linear.has(u, phi):
        raise ValueError("the field must act on itself only through the depletion")
    (solution,) = sp.solve(linear.as_real_imag(), (u_rate, phi_rate), dict=True)
    return sp.expand(solution[u_rate]), sp.expand(solution[phi_rate])


def _first_order(drift: sp.Expr, small: tuple[sp.Expr, ...]) -> sp.Expr:
    steady, linear = linearized(drift, small)
    if sp.simplify(steady) != 0:
        raise ValueError(f"a0 is not a steady state: the drift there is {steady}")
    return linear
