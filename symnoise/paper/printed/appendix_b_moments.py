"""Appendix B.3.1 and B.3.2: the multimode phase variance and intensity moment."""
# ruff: noqa: F403, F405

from typing import Any

from sympy import Expr

from symnoise.checks.auditing.line import approx, defined, equal, line, named
from symnoise.checks.notation.terms import *
from symnoise.paper.printed import appendix_b_densities as densities
from symnoise.paper.printed.appendix_a_moments import DROPPED
from symnoise.paper.printed.matrix_symbols import *
from symnoise.paper.printed.symbols import *

phase_integrand = function(
    r"\mathbb{f}(#1)", means=lambda w: RR_phiphi(w) * (1 - wave(w)), matrix=True
)
intensity_integrand = function(
    r"\mathbb{f}(#1)", means=lambda w: RR_uu(w) * (1 + wave(w)), matrix=True
)
minus, plus = w_m(sigma), w_p(sigma)


def symmetrized(term: Expr) -> Expr:
    return Slip(term, Symmetric(term))


def both_residues(integrand: Any) -> Expr:
    at = (Residue(integrand(z), z, poles(sigma)) for poles in (poles_p, poles_m))
    return Sum(Plus(*at), sigma)


def projected(lower: Any, upper: Any, first: Any, second: Any) -> Expr:
    return P_m(lower) * P_p(upper) * RR * Dagger(P_p(first)) * Dagger(P_m(second))


def gaps(pole: Any, other: Any, first: Any, second: Any) -> Expr:
    return (pole - other) * (pole - Conjugate(first)) * (pole - Conjugate(second))


def _phase_term(pole: Any, projectors: Any, *others: Any) -> Expr:
    top = 2 * i * gamma_k(k) * gamma_k(ell) * B_k(k) * projectors * Dagger(B_k(ell))
    return top / (a0**2 * pole**2 * gaps(pole, *others))


phase_minus = _phase_term(minus, projected(sigma, nu, mu, tau), w_p(nu), w_p(mu), w_m(tau))
phase_plus = _phase_term(plus, projected(mu, sigma, nu, tau), w_m(mu), w_p(nu), w_m(tau))
FIVE = (k, ell, mu, nu, tau)
phase_ringing = Sum(SS(sigma) * (1 - mode_cos) + TT(sigma) * mode_sin, sigma)
slow_alpha = BB * AA**-1
diffusion = slow_alpha * RR * Dagger(AA) ** -1 * Dagger(BB) / a0**2 + RR / a0**2
drift_factor = Slip(2, 1)

# The signs of the last two poles are exchanged, as printed. The projectors make that harmless.
intensity_minus = projected(sigma, mu, nu, tau) / gaps(minus, w_p(mu), w_m(nu), w_p(tau))
intensity_plus = projected(mu, sigma, nu, tau) / gaps(plus, w_m(mu), w_m(nu), w_p(tau))
lower_term = 2 * i * minus**2 / a0**2 * intensity_minus
intensity_ringing = Sum(UU(sigma) * (1 + mode_cos) + VV(sigma) * mode_sin, sigma)


def upper_term(pole: Any) -> Expr:
    return 2 * i * pole**2 / a0**2 * intensity_plus


UNSYMMETRIC = (
    "Off the diagonal, <x_mu(t) x_nu(0)> and <x_nu(t) x_mu(0)> differ, so the moment is the "
    "symmetric part of this integral."
)
REAL_PART = "As printed, a real moment equals i times a real number. The i belongs inside Re."

LINES = (
    line(
        "B.20 eq:multi-phi-correlation",
        "The phase variance, split by pole",
        equal(
            phase_variances(t),
            symmetrized(Re(1 / pi * frequencies(RR_phiphi(omega) * (1 - wave(omega))))),
        ),
        defined(
            phase_variances(t), symmetrized(JJ_0(t) + JJ_pm(t) + Slip(0, JJ_slow(t))), RESOLVED
        ),
        note=f"{DROPPED} {UNSYMMETRIC}",
    ),
    line("B.21", "The phases' densities", densities.phase_density),
    line("B.22", "The complex integrand", named(phase_integrand(z)), kind="definition"),
    line(
        "B.23",
        "The phase drift",
        equal(JJ_0(t), (slow_alpha * (RR / a0**2) * Dagger(slow_alpha) + RR / a0**2) * t),
    ),
    line(
        "B.24",
        "The phases' densities near the poles",
        approx(RR_phiphi(omega), densities.phase_near_poles, *STEERED, given="B.19a"),
        uses="B.16",
    ),
    line(
        "B.25",
        "The relaxation poles' part",
        equal(
            JJ_pm(t),
            Slip(
                2 * i * Re(both_residues(phase_integrand)),
                Re(2 * i * both_residues(phase_integrand)),
            ),
        ),
        note=REAL_PART,
    ),
    line(
        "B.26",
        "The residues of the phase variance",
        equal(
            JJ_pm(t),
            Re(
                sum_over(
                    (1 - wave(minus)) * phase_minus + (1 - wave(plus)) * phase_plus, *FIVE, sigma
                )
            ),
            *TWO_POLE,
        ),
        uses="B.16",
    ),
    line(
        "B.27",
        "The ringing of the phase variance",
        equal(JJ_pm(t), phase_ringing, *TWO_POLE),
        uses="B.28",
    ),
    line(
        "B.28",
        "The matrices S and T",
        defined(SS(sigma), sum_over(Re(phase_minus + phase_plus), *FIVE), *TWO_POLE),
        defined(
            TT(sigma), sum_over(Im(phase_plus - phase_minus), *FIVE), *TWO_POLE, scale=SS(sigma)
        ),
        uses="B.16",
    ),
    line(
        "B.29",
        "The multimode phase variance",
        equal(
            phase_variances(t),
            diffusion * drift_factor * t + symmetrized(phase_ringing + Slip(0, JJ_slow(t))),
            RESOLVED,
            given="B.20",
        ),
        uses="B.28",
        note="The drift is twice that of Eq. B.23, which is itself twice the true one if R is the "
        "strength of the complex noise. The multimode linewidths come out four times too large.",
        misprint="The box shows no number, but takes up B.29.",
    ),
    line(
        "B.30",
        "The intensity moment as an integral",
        equal(
            intensity_moments(t),
            symmetrized(pi**-1 * Re(frequencies(RR_uu(omega) * (1 + wave(omega))))),
        ),
        defined(intensity_moments(t), symmetrized(GG(t))),
        note=UNSYMMETRIC,
    ),
    line("B.31", "The complex integrand", named(intensity_integrand(z)), kind="definition"),
    line(
        "B.32",
        "The intensity moment from residues",
        equal(
            GG(t),
            Slip(
                2 * i * Re(both_residues(intensity_integrand)),
                Re(2 * i * both_residues(intensity_integrand)),
            ),
            RESOLVED,
        ),
        note=REAL_PART,
    ),
    line(
        "B.33",
        "The amplitudes' densities near the poles",
        approx(RR_uu(omega), densities.amplitude_near_poles, NEAR_POLE, given="B.19b"),
        uses="B.16",
    ),
    line(
        "B.34",
        "The residues of the intensity moment",
        equal(
            GG(t),
            Re(
                sum_over(
                    lower_term * (1 + wave(minus)) + upper_term(plus) * (1 + wave(plus)),
                    *densities.FOUR,
                )
            ),
            *TWO_POLE,
        ),
        uses="B.16",
    ),
    line(
        "B.35",
        "The multimode intensity moment",
        equal(intensity_moments(t), symmetrized(intensity_ringing), RESOLVED, given="B.30"),
        uses="B.36a B.36b",
    ),
    line(
        "B.36a",
        "The matrix U",
        defined(UU(sigma), Re(sum_over(lower_term + upper_term(plus), mu, nu, tau)), *TWO_POLE),
        uses="B.16",
    ),
    line(
        "B.36b",
        "The matrix V",
        defined(
            VV(sigma),
            wrong_sign(-Im(sum_over(lower_term - upper_term(Slip(minus, plus)), mu, nu, tau))),
            *TWO_POLE,
            scale=UU(sigma),
        ),
        uses="B.16",
        note="The sign is reversed, and the second term has the first one's pole in its numerator. "
        "Table 3 has both right.",
    ),
)
