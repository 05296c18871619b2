"""The linearized equations as one linear system, with every site's pole kept."""

import sympy as sp

from symnoise.symbolic.formula import Argument, Step
from symnoise.symbolic.linear import solve_for, summand
from symnoise.theory import moments
from symnoise.theory.linearization import Linearization, u, xi
from symnoise.theory.state_space import StateSpace
from symnoise.theory.symbols import M, N, k, mu, nu, s

states = sp.Symbol("states", integer=True, positive=True)
u_rows = sp.MatrixSymbol("u_rows", M, states)
phi_rate_rows = sp.MatrixSymbol("phi_rate_rows", M, states)
readout = sp.MatrixSymbol("readout", M, states)
rate_readout = sp.MatrixSymbol("rate_readout", M, states)
seed = sp.MatrixSymbol("seed", states, M)

linewidth = sp.Symbol("linewidth", positive=True)
own_noise = sp.Symbol("own_noise", positive=True)
drift, bare_drift, slope = sp.symbols("drift bare_drift slope", real=True)

JACOBIAN_BLOCKS = (
    sp.IndexedBase("du_dxi", (N, M, M), real=True),
    sp.IndexedBase("dphi_dxi", (N, M, M), real=True),
    sp.IndexedBase("dxi_du", (N,), real=True),
    sp.IndexedBase("dxi_dxi", (N,), real=True),
)


def jacobian_steps(linear: Linearization) -> tuple[Step, ...]:
    du_dxi, dphi_dxi, dxi_du, dxi_dxi = JACOBIAN_BLOCKS
    return (
        Step(du_dxi[k, mu, nu], summand(linear.u_rate).diff(xi[k, nu])),
        Step(dphi_dxi[k, mu, nu], summand(linear.phi_rate).diff(xi[k, nu])),
        Step(dxi_du[k], linear.xi_rate.diff(u[nu])),
        Step(dxi_dxi[k], linear.xi_rate.diff(xi[k, nu])),
    )


def exact_system() -> StateSpace:
    """The state holds u and every xi. The phase only integrates it."""
    phase = sp.MatrixSymbol("phi", M, states)
    outputs = {"u": u_rows, "phi": solve_for(phase, s * phase - phi_rate_rows)}
    return StateSpace(states, u_rows.T, outputs)


def system_arguments() -> tuple[Argument, ...]:
    return (
        Argument(exact_system().jacobian, "Jacobian of the state (u, xi)"),
        Argument(u_rows, "picks u from the state"),
        Argument(phi_rate_rows, "gives dphi/dt from the state"),
    )


def exponent_steps() -> tuple[Step, ...]:
    """log of the normalized autocorrelation = drift t + readout (exp(J t) - 1) seed."""
    rows, columns = exact_system().field_vectors()
    return (
        Step(readout, rows),
        Step(seed, columns),
        Step(rate_readout, (rows * exact_system().jacobian).expand().doit(), "holds no inverse"),
        Step(drift, moments.drift_rate(linewidth)),
        Step(bare_drift, moments.drift_rate(own_noise), "the drift without feedback"),
        Step(slope, moments.initial_rate(own_noise) - drift, "Re(rate_readout seed)"),
    )
