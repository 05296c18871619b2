"""The starting point: the nonlinear oscillator equations (Eq. B.1), and nothing else."""

from dataclasses import dataclass

import sympy as sp

from symnoise.theory.symbols import M, N, R, a0, c, gamma, k, mu, nu, over_modes, over_sites, t

earlier = sp.Symbol("t'", real=True)
history = sp.Function("a")  # history(mode, time)

a = sp.IndexedBase("a", (M,))
depletion = sp.IndexedBase("depletion", (N, M), real=True)


def oscillator_drift() -> sp.Expr:
    """d a_mu / dt without the Langevin force f_mu."""
    kernel = gamma[k] * sp.exp(-gamma[k] * (t - earlier))
    shortfall = a0[nu] ** 2 - history(nu, earlier) * sp.conjugate(history(nu, earlier))
    memory = sp.Integral(kernel * shortfall, (earlier, -sp.oo, t))
    return over_sites(over_modes(c[k, mu, nu] * memory)) * history(mu, t)


@dataclass(frozen=True)
class Model:
    """The equations without memory: each integral over the past is a variable of its own."""

    amplitude_drift: sp.Expr  # d a[mu] / dt
    depletion_drift: sp.Expr  # d depletion[k, nu] / dt
    noise_strength: sp.Expr = R[mu]  # <f_mu(t) f_mu*(t')> = noise_strength delta(t - t')


def without_memory(drift: sp.Expr) -> Model:
    """Differentiate the memory integral by Leibniz's rule to find the equation that it obeys."""
    (memory,) = drift.atoms(sp.Integral)
    integrand = memory.function
    decay = sp.simplify(integrand.diff(t) / integrand)
    if decay.has(t, earlier):
        raise ValueError("the memory kernel must be a single exponential")
    memory_drift = integrand.subs(earlier, t) + decay * depletion[k, nu]

    def present(expression: sp.Expr) -> sp.Expr:
        return expression.replace(history, lambda index, _time: a[index])

    return Model(present(drift.xreplace({memory: depletion[k, nu]})), present(memory_drift))


def laser_model() -> Model:
    return without_memory(oscillator_drift())
