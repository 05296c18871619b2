"""Appendix A.1: the single-mode transforms and spectral densities."""
# ruff: noqa: F403, F405

from sympy import Expr

from symnoise.checks.auditing.line import approx, defined, equal, line, named
from symnoise.checks.notation.terms import *
from symnoise.paper.printed import section_3
from symnoise.paper.printed.symbols import *

f_f = correlation("f", "f", lambda _frequency: R)
noise_power = constant(
    r"\langle |\tilde{f}_R|^2 + |\tilde{f}_I|^2 \rangle",
    lambda p: 2 * p.laser.noise * p.laser.a0[0] ** 2,
    amplitude=2,
)
phase_gain: Expr = 1 + AbsSquared(steering / restoring)
SUBSCRIPTS = "Its subscripts are printed in the order u, phi; it is the density of Eq. A.2c."

LINES = (
    line("A.1a eq:step3", "The phase's transform", section_3.phi_solution),
    line("A.1b eq:UAppend", "The amplitude's transform", section_3.u_solution),
    line("A.1c eq:PhiUxiAppend", "The delayed amplitude's transform", section_3.xi_solution),
    line("A.2a", "The phase's density", named(phi_phi(omega, omega2)), kind="definition"),
    line("A.2b", "The amplitude's density", named(u_u(omega, omega2)), kind="definition"),
    line("A.2c", "The cross density", named(phi_u(omega, omega2)), kind="definition"),
    line(
        "A.3 eq:step4",
        "The noise's density",
        named(f_f(omega, omega2)),
        kind="definition",
        checks=(equal(noise_power, f_f(omega, omega)),),
        note="This declares R to be the strength of the complex noise: each quadrature has R/2.",
        misprint="The second frequency on the left lacks its prime.",
    ),
    line(
        "A.4a eq:R-phi-phi",
        "The phase's density",
        equal(R_phiphi(omega), phase_gain * (R / (omega**2 * a0**2))),
    ),
    line(
        "A.4b eq:R-u-u",
        "The amplitude's density",
        equal(R_uu(omega), 1 / AbsSquared(restoring) * (R / a0**2)),
    ),
    line(
        "A.4c eq:R-phi-u",
        "The cross density",
        equal(R_phiu(omega), steering / AbsSquared(restoring) * (R / (i * omega * a0**2))),
        misprint=SUBSCRIPTS,
    ),
    line(
        "A.5 eq:APPROXappend",
        "The two-pole replacement",
        approx(green(omega), section_3.two_pole_green, NEAR_POLE, given="13"),
        approx(green(omega), -i * omega / ((omega - omega_p) * (omega - omega_m)), NEAR_POLE),
        uses="A.7",
    ),
    line(
        "A.6",
        "The complex relaxation frequencies",
        named(omega_p),
        named(omega_m),
        kind="definition",
        checks=(equal(pole_p, omega_p), equal(pole_m, omega_m)),
    ),
    line(
        "A.7",
        "The relaxation frequency and decay rate",
        defined(Omega, Sqrt(section_3.stiffness), RESOLVED),
        defined(
            Gamma,
            Fraction(1, 2) * Slip(space(gamma(x)), section_3.damping),
            RESOLVED,
            given="13",
            via=section_3.decay_from_green,
        ),
    ),
    line(
        "A.8a eq:R-phi-phi-approx",
        "The phase's density near the poles",
        approx(
            R_phiphi(omega),
            R / (omega**2 * a0**2)
            + AbsSquared(steering / ((omega - omega_p) * (omega - omega_m))) * (R / a0**2),
            *STEERED,
        ),
        uses="A.7",
    ),
    line(
        "A.8b eq:R-u-u-approx",
        "The amplitude's density near the poles",
        approx(R_uu(omega), omega**2 / two_poles * (R / a0**2), NEAR_POLE),
        uses="A.7",
    ),
    line(
        "A.8c eq:R-phi-u-approx",
        "The cross density near the poles",
        approx(
            R_phiu(omega), omega**2 * steering / two_poles * (R / (i * omega * a0**2)), *STEERED
        ),
        uses="A.7",
        misprint=SUBSCRIPTS,
    ),
)
