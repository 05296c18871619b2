"""Appendix B.2: the multimode spectral densities and their poles."""
# ruff: noqa: F403, F405

from dataclasses import replace
from typing import Any

from sympy import Expr

from symnoise.checks.auditing.line import approx, defined, equal, line, named
from symnoise.checks.notation.terms import *
from symnoise.paper.printed.appendix_b_equations import per_amplitude, response
from symnoise.paper.printed.matrix_symbols import *
from symnoise.paper.printed.symbols import *

adjoint_response = (
    -i * omega * Id + Sum(gamma_k(k) * Dagger(A_k(k)) / (gamma_k(k) - i * omega), k)
) ** -1
steer = gamma_k(k) * B_k(k) / (gamma_k(k) + i * omega)
adjoint_steer = gamma_k(ell) * Dagger(B_k(ell)) / (gamma_k(ell) - i * omega)
bare_phase = RR / (omega**2 * a0**2)
phase_density = equal(
    RR_phiphi(omega),
    sum_over(steer * response * bare_phase * adjoint_response * adjoint_steer, k, ell) + bare_phase,
)
cross_density = equal(
    RR_phiu(omega), Sum(steer * response * (RR / (i * omega * a0**2)) * adjoint_response, k)
)

impedance = function(
    r"i #1 \mathbb{1} + \sum_k \frac{\gamma_k \mathbb{A}_k}{\gamma_k + i #1}",
    lambda p, w: p.laser.transfer(w)["u"][0] ** -1,
    rate=1,
    matrix=True,
    text="i #1 Id + sum_k(gamma_k A_k/(gamma_k + i #1))",
)
spring = A_k(k) * gamma_k(k)
inertia = i * omega * (gamma_k(k) + i * omega) * Id
expanded = -(omega**2) * Id / N + spring * (1 - gamma_k(k) / (i * omega))
stiffness = Sum(gamma_k(k) * A_k(k), k)
friction = Slip(Sum(gamma_k(k) * Id, k), modal_damping(stiffness, Sum(gamma_k(k) ** 2 * A_k(k), k)))
factored = (omega * Id - M_p) * (omega * Id - M_m)


# The damping under the root is of second order, and is right only if the sites share one rate.
ONE_GAMMA = replace(RESOLVED, order=3, where="with one gamma", size=(2, 1))


def relaxation_matrices(damping: Expr) -> tuple[Expr, Expr]:
    root = Sqrt(stiffness - (Fraction(1, 2) * damping) ** 2)
    return root + i / 2 * damping, -root + i / 2 * damping


drive = factored**-1 * (ffR_ft / a0)
SIGN = (
    "Its sign is right for f_R = Re f, as the paper defines it: the minus sign of Eq. B.15 cancels "
    "the one that Eq. B.11 leaves out."
)

pole_sum = (P_m(mu) * P_p(nu) * RR * Dagger(P_p(sigma)) * Slip(P_m(tau), Dagger(P_m(tau)))) / (
    (omega - w_m(mu))
    * (omega - w_p(nu))
    * (omega - Conjugate(w_p(sigma)))
    * (omega - Conjugate(w_m(tau)))
)
FOUR = (mu, nu, sigma, tau)
phase_near_poles = (
    1 / a0**2 * sum_over(steer * pole_sum * adjoint_steer, k, ell, *FOUR) + bare_phase
)
amplitude_near_poles = omega**2 / a0**2 * sum_over(pole_sum, *FOUR)
DAGGER = "The last projector lacks its dagger, which matters as the coupling is not symmetric."


def density(number: str, first: str, second: str, matrix: Any) -> Any:
    left, right = (rf"\boldsymbol{{{name}}}" for name in (first, second))
    average = correlation(left, right, matrix, star=r"\dagger")
    return line(number, "A matrix of densities", named(average(omega, omega2)), kind="definition")


LINES = (
    density("B.12a", r"\phi", r"\phi", RR_phiphi),
    density("B.12b", "u", "u", RR_uu),
    density("B.12c", r"\phi", "u", RR_phiu),
    line("B.13a", "The phases' densities", phase_density),
    line(
        "B.13b",
        "The amplitudes' densities",
        equal(RR_uu(omega), response * (RR / a0**2) * adjoint_response),
    ),
    line("B.13c eq:multi-R-phiu", "The cross densities", cross_density),
    line(
        "B.14 eq:multi-approx",
        "The two-pole replacement",
        equal(
            impedance(omega),
            Sum((inertia / Slip(1, N) + spring) * (1 / (gamma_k(k) + i * omega)), k),
        ),
        approx(
            impedance(omega), 1 / (i * omega) * Sum(Slip(inertia + spring, expanded), k), RESOLVED
        ),
        note="Moving i omega inside the sum counts it once for each grid point. As in Eq. 13, the "
        "damping should be weighted by the restoring force, so each relaxation mode has its own.",
    ),
    line(
        "B.15 eq:matrix-quadratic",
        "The factored quadratic",
        equal(i * omega * Sum(gamma_k(k) * Id, k) - omega**2 * Id + Sum(spring, k), -factored),
        uses="B.16",
        misprint="Its first sum sign is missing.",
    ),
    line(
        "B.16",
        "The relaxation matrices",
        *(
            defined(left, right, RESOLVED, ONE_GAMMA, given="B.14", via=via)
            for left, right, via in zip(
                (M_p, M_m),
                relaxation_matrices(friction),
                relaxation_matrices(Re(impedance(omega))),
                strict=True,
            )
        ),
        note="Their eigenvalues are meant to be the poles, but the damping grows with the number "
        "of grid points.",
    ),
    line(
        "B.17a",
        "The phases' transforms near the poles",
        approx(
            phis_ft(omega),
            Sum(steer * drive, k) + ffI_ft / (i * omega * per_amplitude),
            *STEERED,
            given="B.11a",
        ),
        uses="B.16",
        note=SIGN,
    ),
    line(
        "B.17b",
        "The amplitudes' transforms near the poles",
        approx(uu_ft(omega), i * omega * drive, NEAR_POLE),
        uses="B.16",
        note=SIGN,
    ),
    line(
        "B.17c",
        "The delayed amplitudes' transforms near the poles",
        approx(
            xi_k_ft(k, omega), gamma_k(k) / (gamma_k(k) + i * omega) * i * omega * drive, *STEERED
        ),
        uses="B.16",
        note=SIGN,
    ),
    line(
        "B.18 eq:multi-decomposition",
        "The resolvent",
        equal((omega * Id - M_p) ** -1, Sum(P_p(sigma) / (omega - w_p(sigma)), sigma)),
        equal((omega * Id - M_m) ** -1, Sum(P_m(sigma) / (omega - w_m(sigma)), sigma)),
        uses="B.16",
        misprint="The sentence after it calls the eigenvalues i omega; the line needs omega.",
    ),
    line(
        "B.19a eq:multi-R-phiphi-approx",
        "The phases' densities near the poles",
        approx(RR_phiphi(omega), phase_near_poles, *STEERED),
        uses="B.16",
        note=DAGGER,
    ),
    line(
        "B.19b eq:multi-R-uu-approx",
        "The amplitudes' densities near the poles",
        approx(RR_uu(omega), amplitude_near_poles, NEAR_POLE),
        uses="B.16",
        note=DAGGER,
    ),
    line(
        "B.19c eq:multi-R-phiu-approx",
        "The cross densities near the poles",
        approx(
            RR_phiu(omega), sum_over(steer * pole_sum, k, *FOUR) * (omega / (i * a0**2)), *STEERED
        ),
        uses="B.16",
        note=DAGGER,
    ),
)
