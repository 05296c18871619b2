"""The paper's two-pole replacement (Eq. B.14), carried to second order in gamma / Omega.

Near the relaxation frequency s far exceeds every gamma, so K and L are series in 1/s. Matching
them to one damped oscillator per mode weights each site's rate by its share of the restoring
force. The result is exact when all sites share one rate.
"""

import sympy as sp

from symnoise.symbolic.formula import Step
from symnoise.symbolic.linear import powers_of, solve_for
from symnoise.theory.frequency import ONE, ZERO, site_feedback
from symnoise.theory.linearization import Linearization
from symnoise.theory.state_space import StateSpace
from symnoise.theory.symbols import M, mu, nu, over_sites, s

ORDERS = (1, 2, 3)
A_n = {n: sp.MatrixSymbol(f"K_{n}", M, M) for n in ORDERS}
B_n = {n: sp.MatrixSymbol(f"L_{n}", M, M) for n in ORDERS}
damping = sp.MatrixSymbol("damping", M, M)
spread = sp.MatrixSymbol("spread", M, M)
stiffness = sp.MatrixSymbol("stiffness", M, M)
alpha_2 = sp.MatrixSymbol("alpha_2", M, M)
alpha_tail = sp.MatrixSymbol("alpha_tail", M, M)

u_rows = sp.MatrixSymbol("u_rows", M, 2 * M)
force_rows = sp.MatrixSymbol("force_rows", M, 2 * M)


def series(coefficients: dict[int, sp.MatrixSymbol]) -> sp.MatrixExpr:
    return sp.MatAdd(*((-1) ** (n - 1) * matrix / s**n for n, matrix in coefficients.items()))


def phase_coupling() -> sp.MatrixExpr:
    """L K^-1 of the damped oscillators."""
    return alpha_2 + alpha_tail / s


def oscillator_feedback() -> sp.MatrixExpr:
    """K of the damped oscillators, from their equation for the force."""
    force = sp.MatrixSymbol("force", M, M)
    on_u, on_force = oscillator_steps()[0].expression.blocks[1, :]
    return solve_for(force, s * force - on_u - on_force * force)


def rate_moment_steps(linear: Linearization) -> tuple[Step, ...]:
    """The coefficients of K = K_1 / s - K_2 / s^2 + ... and of L likewise."""
    inverse = sp.Dummy("inverse_s")
    steps = []
    for share, targets in zip(site_feedback(linear), (A_n, B_n), strict=True):
        smooth = sp.cancel(share.subs(s, 1 / inverse))
        for n, target in targets.items():
            term = (-1) ** (n - 1) * smooth.diff(inverse, n).subs(inverse, 0) / sp.factorial(n)
            steps.append(Step(target[mu, nu], over_sites(term)))
    return tuple(steps)


def matching_steps() -> tuple[Step, ...]:
    """K = (s + damping)^-1 stiffness and L = (alpha_2 + alpha_tail / s) K, power by power."""
    force = powers_of(s, (s * ONE + damping) * series(A_n) - A_n[1])
    phase = powers_of(s, phase_coupling() * series(A_n) - series(B_n))
    # The first term left over acts on u as a constant would, for near resonance s^2 u = -K_1 u.
    # Dividing by it, where subtracting is as accurate, keeps the oscillator stable at any spread.
    shifted = solve_for(stiffness, (ONE + spread) * stiffness - A_n[1])
    return (
        Step(damping, solve_for(damping, force[-1]), "twice the relaxation decay rate"),
        Step(spread, force[-2] * A_n[1] ** -2, "variance of the sites' rates, over Omega^2"),
        Step(stiffness, shifted, "squared relaxation frequency"),
        Step(alpha_2, solve_for(alpha_2, phase[-1]), "amplitude-phase coupling of the sidebands"),
        Step(alpha_tail, solve_for(alpha_tail, phase[-2]), "its first correction in 1/s"),
    )


def asymmetry_moments() -> tuple[sp.MatrixExpr, sp.MatrixExpr]:
    """The leading coefficients of L and of K in that part of phi's response which is odd in s.

    The cross term's window is odd in s, and one mode's amplitude has an even density, so only this
    part makes the sidebands unequal. Where alpha is uniform, L = alpha K.
    """
    leading = []
    for coefficients in (B_n, A_n):
        response = powers_of(s, series(coefficients) / s)
        leading.append(response[max(power for power in response if power % 2)])
    return leading[0], leading[1]


def oscillator_steps() -> tuple[Step, ...]:
    """The state (u, force), with du/dt = -force + noise and force = K u."""
    jacobian = sp.BlockMatrix([[ZERO, -ONE], [stiffness, -damping]])
    return (
        Step(two_pole_system().jacobian, jacobian, "the damped oscillators' equations"),
        Step(u_rows, sp.BlockMatrix([[ONE, ZERO]])),
        Step(force_rows, sp.BlockMatrix([[ZERO, ONE]])),
    )


def two_pole_system() -> StateSpace:
    phase = phase_coupling() * force_rows / s
    return StateSpace(2 * M, u_rows.T, {"u": u_rows, "phi": phase})
