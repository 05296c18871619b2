"""Appendix B.3.3 and B.4: the multimode cross term, and the spectrum."""
# ruff: noqa: F403, F405

from typing import Any

from mpmath import mp
from sympy import Expr

from symnoise.checks.auditing.line import Line, approx, defined, equal, line, named
from symnoise.checks.notation.terms import *
from symnoise.paper.printed import appendix_b_densities as densities
from symnoise.paper.printed import appendix_b_moments as moments
from symnoise.paper.printed.appendix_a_moments import DROPPED, odd_wave
from symnoise.paper.printed.appendix_b_equations import own
from symnoise.paper.printed.appendix_b_moments import gaps, minus, plus, projected
from symnoise.paper.printed.matrix_symbols import *
from symnoise.paper.printed.symbols import *

integrand = function(
    r"\mathbb{f}(#1)", means=lambda w: 2 * i * Sin(w * t) * RR_phiu(w), matrix=True
)
odd_part = function(
    r"[\mathbb{R}_{\phi u}(#1) - \mathbb{R}_{\phi u}(-#1)]\, e^{i #1 t}",
    means=lambda w: (RR_phiu(w) - RR_phiu(-w)) * wave(w),
    matrix=True,
)


def cross_weight(pole: Any, Q: Any, first: Any, second: Any) -> Expr:
    """A pole's true weight in the cross term, from the moments of B in gamma and gamma^2."""
    return (second * (Q + Transposed(Q)) / pole - i * first * (Q - Transposed(Q))) / a0**2


def _weight(pole: Any, Q: Any, projectors: Any, *others: Any) -> Expr:
    term = 2 * gamma_k(k) ** 2 * B_k(k) * projectors / (pole * gaps(pole, *others))
    moments_of_B = Sum(gamma_k(k) * B_k(k), k), Sum(gamma_k(k) ** 2 * B_k(k), k)
    return Slip(sum_over(1 / a0**2 * term, k, mu, nu, tau), cross_weight(pole, Q, *moments_of_B))


lower = _weight(minus, Q_m(sigma), projected(sigma, mu, nu, tau), w_p(mu), w_p(nu), w_m(tau))
upper = _weight(plus, Q_p(sigma), projected(mu, sigma, nu, tau), w_m(mu), w_p(nu), w_m(tau))
cross_ringing = Sum(XX(sigma) * mode_cos + YY(sigma) * mode_sin, sigma)
constant_term = Slip(2, 1) * BB * AA**-1 * RR * Slip(AA**-1, Dagger(AA**-1)) / a0**2
cross_result = constant_term + cross_ringing + Slip(0, II_slow(t))

Q1, Q6 = twin(linewidths, r"\mathbb{Q}^{(1)}"), twin(II_0, r"\mathbb{Q}^{(6)}")
Q2, Q3, Q4, Q5, Q7, Q8 = (
    function(rf"\mathbb{{Q}}^{{({number})}}_{{#1}}", means=matrix, matrix=True)(sigma)
    for number, matrix in zip("234578", (SS, TT, UU, VV, XX, YY), strict=True)
)
late = constant(r"t_{\mathrm{late}}", means=lambda: 100000000 / Omega_s(mu))
late_slope = (phase_variances(2 * late) - phase_variances(late)) / late

transform = constant(
    r"\frac{1}{\sqrt{2\pi}} \int dt\, e^{-i \omega t} \langle a_\mu(t)\, a_\mu^*(0) \rangle",
    lambda p: p.laser.spectrum(-p.omega, "all") / mp.sqrt(2 * mp.pi),
    rate=-1,
    text="int_t(exp(-i omega t) <a_mu(t) a_mu*(0)>)/sqrt(2 pi)",
)
width = own(Q1) / 2 + Gamma_s(sigma)
even, odd = own(Q2) + own(Q4), own(Q5) - own(Q3)
above, below = detuning + Omega_s(sigma), detuning - Omega_s(sigma)
peaks = (
    own(Q1) / (detuning**2 + (own(Q1) / 2) ** 2) * (1 - Sum(even, sigma) / 2)
    + Sum(
        width
        / (above**2 + width**2)
        * ((even + 2 * own(Q8)) / 2 + above / width * ((odd + wrong_sign(2 * own(Q7))) / 2)),
        sigma,
    )
    + Sum(
        width
        / (below**2 + width**2)
        * (
            (even - 2 * own(Q8)) / 2
            - (Omega_s(sigma) - detuning) / width * ((wrong_sign(odd) - 2 * own(Q7)) / 2)
        ),
        sigma,
    )
)
normalized_peaks = Plus(
    *(Slip(1, 1 / Sqrt(2 * pi)) * each for each in peaks.args),
    Slip(0, 1 / Sqrt(2 * pi) * slow_spectrum(mirrored)),
)


def form(name: str, moment: Expr, right: Expr) -> Line:
    return line(
        name,
        "The form of a moment",
        defined(moment(t), right, naming=True),
        kind="definition",
        checks=(equal(own(moment(t)), own(right), sites=1),),
        note="On the diagonal, the form is exact for one gamma.",
    )


LINES = (
    line(
        "B.37",
        "The cross term, split by pole",
        equal(cross_terms(t), 1 / (2 * pi) * frequencies(odd_wave * RR_phiu(omega))),
        defined(cross_terms(t), II_0 + II_pm(t) + Slip(0, II_slow(t)), RESOLVED),
        note=DROPPED,
    ),
    line("B.38", "The cross densities", densities.cross_density),
    line("B.39", "The complex integrand", named(integrand(z)), kind="definition"),
    line(
        "B.40",
        "The cross term's constant",
        equal(II_0, Slip(2 * pi * i * Residue(integrand(z), z, 0), i * Residue(RR_phiu(z), z, 0))),
        equal(II_0, 1 / a0**2 * BB * AA**-1 * RR * Dagger(AA**-1)),
        note="The sine cancels the pole, so the residue of f is zero. The last form is right if R "
        "is one quadrature's strength.",
    ),
    line(
        "B.41 eq:drop-1",
        "The cross densities near the poles",
        approx(
            RR_phiu(omega),
            sum_over(
                (gamma_k(k) / (i * omega) - 1)
                * (gamma_k(k) * B_k(k) / (gamma_k(k) ** 2 + omega**2))
                * densities.pole_sum,
                k,
                *densities.FOUR,
            )
            * (Slip(1, omega**2) / a0**2),
            *STEERED,
            given="B.19c",
        ),
        uses="B.16",
        note="A factor of omega^2 is lost.",
    ),
    line(
        "B.42",
        "The relaxation poles' part of the cross term",
        equal(
            II_pm(t),
            Slip(
                2 * pi * i * Re(moments.both_residues(integrand)),
                i * moments.both_residues(odd_part),
            ),
        ),
        note="It is imaginary, lacks the 1/(2 pi) of Eq. B.37, and closes the contour of "
        "exp(-i omega t) on the side where that grows.",
    ),
    line(
        "B.43",
        "The residues of the cross term",
        equal(II_pm(t), Sum(lower * wave(minus) + upper * wave(plus), sigma), *TWO_POLE),
        uses="B.16",
        note="The 1 may be dropped from Eq. B.41 only for one mode. With several, the densities of "
        "u have a part that is odd in frequency, and it contributes as much as the term kept, on "
        "the diagonal too. Q is the residue matrix of Table 3.",
        misprint="The sentence before it has gamma_k + omega^2 for gamma_k^2 + omega^2.",
    ),
    line(
        "B.44a",
        "The multimode cross term",
        equal(
            reversed_cross_terms(t),
            Slip(cross_result, Transposed(cross_result)),
            RESOLVED,
            given="B.37",
            via=Transposed(cross_terms(t)),
        ),
        uses="B.45",
        note="The constant is twice that of Eq. B.40 and lacks its dagger, and the left side has "
        "u and phi in the opposite order to Eq. B.37.",
        misprint="The left side adds phi(0) instead of subtracting it.",
    ),
    line(
        "B.45",
        "The matrices X and Y",
        defined(
            XX(sigma), lower + upper, *TWO_POLE, scale=YY(sigma), given="B.43", via=lower + upper
        ),
        defined(
            YY(sigma),
            wrong_sign(i) * (lower - upper),
            *TWO_POLE,
            given="B.43",
            via=i * (upper - lower),
        ),
        uses="B.16",
        note="Y has the opposite sign to the sine's coefficient in Eq. B.43.",
    ),
    form("B.46a eq:1", phase_variances, Q1 * t + Sum(Q2 * (1 - mode_cos) + Q3 * mode_sin, sigma)),
    form("B.46b eq:2", intensity_moments, Sum(Q4 * (1 + mode_cos) + Q5 * mode_sin, sigma)),
    form("B.46c eq:3", reversed_cross_terms, Q6 + Sum(Q7 * mode_cos + Q8 * mode_sin, sigma)),
    line(
        "B.47",
        "The coefficients of the moments",
        equal(Q1, moments.drift_factor * moments.diffusion, given="B.29", via=late_slope),
        *map(named, (Q2, Q3, Q4, Q5)),
        equal(Q6, constant_term, given="B.44a", via=reversed_cross_terms(late)),
        *map(named, (Q7, Q8)),
        misprint="The subscript 0 of R in Q6 is printed as a bracket.",
    ),
    line(
        "B.48",
        "The transform of the multimode autocorrelation",
        equal(transform, normalized_peaks, *FINE_SPECTRUM),
        uses="B.28 B.36a B.36b B.45 B.47",
        note="The right side lacks the 1/sqrt(2 pi) and the slow wings, and two signs in the "
        "sidebands' dispersive parts are reversed, as in Eq. A.32. Tried for mu = nu, with the "
        "carrier of Eq. B.3 and the autocorrelation normalized.",
        misprint='The sentence before it says "strong phase diffusion" where it needs weak noise.',
    ),
)
