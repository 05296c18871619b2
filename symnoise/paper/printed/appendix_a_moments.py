"""Appendix A.2: the three second moments of one mode."""
# ruff: noqa: F403, F405

from mpmath import mp
from sympy import Expr

from symnoise.checks.auditing.line import Statement, approx, defined, equal, line, named
from symnoise.checks.notation.terms import *
from symnoise.paper.printed import section_3
from symnoise.paper.printed.appendix_a_densities import phase_gain
from symnoise.paper.printed.symbols import *

# A test signal, exp(-gamma t) from t = 0 on, and its transform under the paper's convention.
signal = function(r"\phi(#1)", lambda p, time: mp.exp(-p.laser.gamma[0] * time))
signal_ft = function(
    r"\tilde{\phi}(#1)",
    lambda p, w: 1 / (mp.sqrt(2 * mp.pi) * (p.laser.gamma[0] + 1j * w)),
    rate=-1,
)

beta = constant(r"\beta", lambda p: abs(p.omega), rate=1)
loop = OverFrequency((1 - wave(z)) / ((z + i * beta) * (z - i * beta)), z)
loop_value = 2 * pi * i * ((1 - Exp(-beta * t)) / (2 * i * beta))
enhancement = 1 + AbsSquared(space(B(x)) / space(A(x)))
integrand = function(
    "f(#1)",
    means=lambda w: phase_gain.xreplace({omega: w}) * (R / a0**2) * ((1 - wave(w)) / w**2),
)
steering_1, steering_2 = space(B(x) * gamma(x)), space(B(x) * gamma(x) ** 2)
PAIRS = ((omega_p, omega_m), (omega_m, omega_p))


def gaps(pole: Expr, other: Expr) -> Expr:
    return (pole - other) * (pole - Conjugate(pole)) * (pole - Conjugate(other))


def residues(true_pole: Expr, pole: Expr, other: Expr) -> tuple[Statement, Statement]:
    left, window = Residue(integrand(z), z, true_pole), R * (1 - wave(pole))
    ratio = steering_1**2 / section_3.stiffness**2
    return (
        equal(left, steering_1**2 * window / (a0**2 * gaps(pole, other) * pole**2), LEADING),
        approx(left, ratio * (window / (Slip(4, 8 * i) * Gamma * a0**2)), LEADING),
    )


intensity_integral = frequencies(omega**2 * (1 + wave(omega)) / two_poles)
upper, lower = Omega + i * Gamma, Omega - i * Gamma
odd_wave = wave(omega) - back_wave(omega)
cross_integrand = wave(omega) / omega * (gamma(x) ** 2 / (gamma(x) ** 2 + omega**2))
DROPPED = (
    "The integrand also has poles on the imaginary axis, between the values of gamma(x). They "
    "are left out, although they matter at the order that is kept."
)

LINES = (
    line(
        "A.9",
        "A phase difference as an integral",
        equal(
            signal(t + t2) - signal(t2),
            1
            / Sqrt(2 * pi)
            * frequencies(signal_ft(omega) * Exp(i * omega * t2) * (wave(omega) - 1)),
        ),
        note="Tried on decaying exponentials.",
    ),
    line(
        "A.10 eq:phi-correlations-appendix",
        "The phase variance as an integral",
        equal(
            phase_variance(t),
            section_3.double_integral(
                phi_phi(omega, omega2)
                * Exp(i * (omega - omega2) * t2)
                * (wave(omega) - 1)
                * (back_wave(omega2) - 1)
            ),
        ),
        equal(
            phase_variance(t),
            1 / (2 * pi) * frequencies(R_phiphi(omega) * (2 - wave(omega) - back_wave(omega))),
        ),
        equal(phase_variance(t), Re(1 / pi * frequencies(R_phiphi(omega) * (1 - wave(omega))))),
    ),
    line(
        "A.11 eq:define-Js",
        "The phase variance, split by pole",
        equal(
            phase_variance(t),
            Re(1 / pi * frequencies(phase_gain * (R / a0**2) * ((1 - wave(omega)) / omega**2))),
        ),
        defined(phase_variance(t), J_0(t) + J_pm(t) + Slip(0, J_slow(t)), RESOLVED),
        note=f"{DROPPED} They carry the line's wings from 1 + alpha_1^2 to 1 + alpha_2^2.",
    ),
    line(
        "A.12 eq:prev-step",
        "The pole at zero",
        equal(J_0(t), enhancement * (R / (pi * a0**2)) * Limit(loop, beta)),
    ),
    line(
        "A.13 eq:last-step",
        "The drift integral",
        equal(frequencies((1 - wave(omega)) / omega**2), Limit(loop, beta)),
        equal(loop, loop_value),
        equal(Limit(loop_value, beta), pi * t),
        note="The integral on the left is a principal value.",
    ),
    line(
        "A.14",
        "The phase drift",
        equal(J_0(t), enhancement * (Slip(pi, 1) * R * t / a0**2)),
        note="The pi of Eq. A.13 cancels that of Eq. A.12.",
    ),
    line("A.15", "The complex integrand", named(integrand(z)), kind="definition"),
    line(
        "A.16",
        "The relaxation poles' part",
        equal(
            J_pm(t),
            2
            * Slip(pi, 1)
            * i
            * (Residue(integrand(z), z, pole_p) + Residue(integrand(z), z, pole_m)),
        ),
        note="The 1/pi in front of the integral of Eq. A.11 is lost.",
    ),
    line(
        "A.17",
        "The integrand near the poles",
        approx(
            integrand(z),
            steering_1**2 / two_poles.xreplace({omega: z}) * ((1 - wave(z)) / z**2) * (R / a0**2),
            NEAR_POLE,
        ),
        uses="A.7",
    ),
    line(
        "A.18",
        "The residues",
        *residues(pole_p, omega_p, omega_m),
        *residues(pole_m, omega_m, omega_p),
        uses="A.7",
        note="The three differences of poles multiply to 8 i Gamma Omega^2, not 4 Gamma Omega^2.",
    ),
    line(
        "A.19 eq:box1",
        "The phase variance",
        equal(phase_variance(t), section_3.phase_result, RESOLVED, given="A.11"),
        uses="A.7 Table2.alpha_1 Table2.alpha_2",
    ),
    line(
        "A.20 eq:uVarAppend",
        "The intensity moment as an integral",
        equal(intensity_moment(t), Re(1 / pi * frequencies(R_uu(omega) * (1 + wave(omega))))),
    ),
    line(
        "A.21",
        "The intensity integral",
        equal(
            intensity_integral,
            Plus(*(2 * pi * i * w**2 * (1 + wave(w)) / gaps(w, other) for w, other in PAIRS)),
        ),
        equal(
            intensity_integral,
            pi
            / (4 * Omega * Gamma)
            * (omega_p**2 * (1 + wave(omega_p)) / upper + omega_m**2 * (1 + wave(omega_m)) / lower),
        ),
        uses="A.7",
    ),
    line(
        "A.22 eq:box2",
        "The intensity moment",
        equal(intensity_moment(t), section_3.intensity_result, RESOLVED),
        uses="A.7",
        note="Eq. A.21 gives the sine a minus sign. The 3 alpha_2^2 - 1 of Eq. 7 has it right.",
    ),
    line(
        "A.23 eq:CrossTermAppend",
        "The cross term as an integral",
        equal(cross_term(t), 1 / (2 * pi) * frequencies(odd_wave * R_phiu(omega))),
    ),
    line(
        "A.24 eq:define-Is",
        "The cross term, split by pole",
        equal(
            cross_term(t),
            frequencies(
                R / (2 * pi * i * a0**2) * (steering / AbsSquared(restoring)) * (odd_wave / omega)
            ),
        ),
        defined(cross_term(t), I_0 + I_pm(t) + Slip(0, I_slow(t)), RESOLVED),
        note=DROPPED,
        misprint="The variable of integration is printed as z.",
    ),
    line("A.25", "The cross term's constant", equal(I_0, R / a0**2 * (B_total / A_total**2))),
    line(
        "A.26 eq:CrossTermStep",
        "The cross density near the poles",
        approx(
            R_phiu(omega),
            R
            / a0**2
            * space(
                B(x)
                * gamma(x)
                / (gamma(x) ** 2 + omega**2)
                * (omega**2 * (gamma(x) / (i * omega) - 1) / two_poles)
            ),
            *STEERED,
        ),
        uses="A.7",
    ),
    line(
        "A.27 eq:Ipm",
        "The relaxation poles' part of the cross term",
        equal(
            I_pm(t),
            R
            / (pi * a0**2 * i)
            * space(B(x) * frequencies(cross_integrand * (omega**2 / two_poles))),
            LEADING,
            FAST_SITE,
        ),
        equal(
            I_pm(t),
            R
            * (steering_2 / (pi * i * a0**2))
            * Plus(*(2 * pi * i * wave(w) / (w * gaps(w, other)) for w, other in PAIRS)),
            RESOLVED,
        ),
        equal(
            I_pm(t),
            R
            * (steering_2 / (4 * i * Gamma * Omega * a0**2))
            * (wave(omega_p) / upper**2 - wave(omega_m) / lower**2),
            RESOLVED,
        ),
        uses="A.7",
        misprint="The sentence after it gives the poles -i Gamma; the line uses +i Gamma.",
    ),
    line(
        "A.28 eq:box3",
        "The cross term",
        equal(cross_term(t), section_3.cross_result, RESOLVED, given="A.24"),
        uses="A.7 Table2.alpha_1 Table2.alpha_3",
        misprint="Its alpha lacks the subscript 1.",
    ),
)
