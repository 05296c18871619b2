"""The symbols of the oscillator equations."""

import sympy as sp

from symnoise.symbolic.formula import Argument

M = sp.Symbol("modes", integer=True, positive=True)
N = sp.Symbol("sites", integer=True, positive=True)
mu, nu, k, j, mode = sp.symbols("mu nu k j mode", integer=True, nonnegative=True)

t = sp.Symbol("t", positive=True)
omega = sp.Symbol("omega", real=True)
detuning = sp.Symbol("detuning", real=True)
s = sp.Symbol("s")  # d/dt, which is i omega under the paper's Fourier convention

a0 = sp.IndexedBase("a0", (M,), positive=True)
R = sp.IndexedBase("R", (M,), positive=True)
gamma = sp.IndexedBase("gamma", (N,), positive=True)
c = sp.IndexedBase("c", (N, M, M))

OSCILLATOR = (
    Argument(a0, "steady-state amplitude"),
    Argument(R, "noise strength: <f(t) f*(t')> = R delta(t - t')"),
    Argument(gamma, "dressed decay rate of each site"),
    Argument(c, "restoring force of each site, quadrature weight included", "complex"),
)
DETUNING = Argument(detuning, "optical frequency minus the lasing frequency; positive is blue")
MODE = Argument(mode, "the lasing mode", "index")


def over_sites(term: sp.Expr) -> sp.Expr:
    """The spatial integral of the paper, as a sum over any number of sites."""
    return sp.Sum(term, (k, 0, N - 1))


def over_modes(term: sp.Expr, index: sp.Symbol = nu) -> sp.Expr:
    return sp.Sum(term, (index, 0, M - 1))
