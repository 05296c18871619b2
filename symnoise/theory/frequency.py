"""The linearized equations solved in frequency (Eq. B.11), and their densities (Eq. B.13)."""

import sympy as sp

from symnoise.symbolic.formula import Step
from symnoise.symbolic.linear import solve_for, summand
from symnoise.symbolic.spectral import spectral_density
from symnoise.theory.linearization import D, Linearization, u, xi
from symnoise.theory.symbols import M, k, mu, nu, omega, over_sites, s

K = sp.MatrixSymbol("K", M, M)
L = sp.MatrixSymbol("L", M, M)
G = sp.MatrixSymbol("G", M, M)
K_0 = sp.MatrixSymbol("K_0", M, M)
L_0 = sp.MatrixSymbol("L_0", M, M)
phase_diffusion = sp.MatrixSymbol("phase_diffusion", M, M)
slow_alpha = sp.MatrixSymbol("slow_alpha", M, M)
alpha_1 = sp.MatrixSymbol("alpha_1", M, M)

PAIRS = (("phi", "phi"), ("u", "u"), ("phi", "u"), ("u", "phi"))
DENSITY = {pair: sp.MatrixSymbol(f"R_{''.join(pair)}", M, M) for pair in PAIRS}
ONE, ZERO = sp.Identity(M), sp.ZeroMatrix(M, M)


def memory_response(linear: Linearization) -> sp.Expr:
    """xi[k, nu] / u[nu]."""
    (response,) = sp.solve(s * xi[k, nu] - linear.xi_rate, xi[k, nu])
    return response / u[nu]


def site_feedback(linear: Linearization) -> tuple[sp.Expr, sp.Expr]:
    """One site's share of K and L, in `du/dt = -K u + noise` and `dphi/dt = L u + noise`."""
    response = memory_response(linear)
    on_u, on_phi = (summand(rate).diff(xi[k, nu]) for rate in (linear.u_rate, linear.phi_rate))
    return -on_u * response, on_phi * response


def feedback_steps(
    linear: Linearization, at: sp.Expr, targets: tuple[sp.MatrixSymbol, sp.MatrixSymbol] = (K, L)
) -> tuple[Step, ...]:
    """K and L at `s = at`."""
    return tuple(
        Step(target[mu, nu], over_sites(share.subs(s, at)), f"feedback of all sites on the {what}")
        for target, share, what in zip(
            targets, site_feedback(linear), ("amplitude", "phase"), strict=True
        )
    )


def transfer_functions() -> dict[str, tuple[sp.MatrixExpr, sp.MatrixExpr]]:
    """The response of u and of phi to the noise in u's equation and to that in phi's."""
    u_out, phi_out = sp.MatrixSymbol("u", M, M), sp.MatrixSymbol("phi", M, M)
    responses = []
    for u_noise, phi_noise in ((ONE, ZERO), (ZERO, ONE)):
        u_response = solve_for(u_out, s * u_out + K * u_out - u_noise)
        phi_response = solve_for(phi_out, s * phi_out - L * u_out - phi_noise)
        responses.append((u_response, phi_response.subs(u_out, u_response).doit()))
    return dict(zip(("u", "phi"), zip(*responses, strict=True), strict=True))


def responses_at_omega() -> dict[str, list[sp.MatrixExpr]]:
    """The transfer functions at a real frequency, with G for the response of u to its noise."""
    transfer = transfer_functions()
    return {
        name: [response.subs(transfer["u"][0], G).subs(s, sp.I * omega) for response in responses]
        for name, responses in transfer.items()
    }


def density_steps(linear: Linearization) -> tuple[Step, ...]:
    """The spectral densities at the real frequency omega, with no approximation."""
    green, named = transfer_functions()["u"][0], responses_at_omega()
    return (
        *feedback_steps(linear, sp.I * omega),
        Step(G, green.subs(s, sp.I * omega), "response of u to its noise"),
        *(
            Step(DENSITY[x, y], spectral_density(named[x], named[y], (D, D)), f"<{x} {y}*>")
            for x, y in PAIRS
        ),
    )


def slow_phase_response() -> tuple[sp.MatrixExpr, ...]:
    """The responses of dphi/dt where the feedback K far exceeds the frequency."""
    return tuple((s * each).doit().subs(s, 0).doit() for each in transfer_functions()["phi"])


def cross_term_constant() -> sp.MatrixExpr:
    """The residue at s = 0 of the density of <phi u*>, at which the cross term settles."""
    at_rest = [each.subs(s, 0).doit() for each in transfer_functions()["u"]]
    return spectral_density(slow_phase_response(), at_rest, (D, D)).subs({K: K_0, L: L_0})


def frequency_noise(alpha: sp.MatrixSymbol) -> sp.MatrixExpr:
    """The density of dphi/dt well below the relaxation frequency, given the ratio L / K."""
    _, direct = slow_phase_response()
    return spectral_density((alpha, direct), (alpha, direct), (D, D))


def diffusion_steps(linear: Linearization) -> tuple[Step, ...]:
    """The pole at zero frequency (Sec. B.3.1): the phases' covariance grows at this rate."""
    ratio, _ = slow_phase_response()
    growth = frequency_noise(alpha_1).subs(alpha_1.adjoint(), alpha_1.T)  # alpha_1 is real
    return (
        *feedback_steps(linear, sp.S.Zero, (K_0, L_0)),
        Step(alpha_1, ratio.subs({K: K_0, L: L_0}), "amplitude-phase coupling of the line"),
        Step(phase_diffusion, growth, "growth rate of the phase variance"),
    )
