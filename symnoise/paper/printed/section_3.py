"""Section 3 and Table 2: the single-mode spectrum and the outline of its derivation."""
# ruff: noqa: F403, F405

from typing import Any

from sympy import Expr

from symnoise.checks.auditing.line import Line, Statement, approx, defined, equal, line
from symnoise.checks.notation.terms import *
from symnoise.checks.samples import dynamics
from symnoise.paper.printed.symbols import *

width = Gamma_0 * (alpha_1**2 + 1)
central = (
    width
    / (detuning**2 + (Gamma_0 / 2 * (alpha_1**2 + 1)) ** 2)
    * (1 - Gamma_0 * (alpha_2**2 + 1) / (4 * Gamma))
)
asymmetry = 4 * alpha_3 / (alpha_2**2 + 1) * (Gamma / Omega)
skew = (3 * alpha_2**2 - 1) / (alpha_2**2 + 1)
red, blue = detuning + Omega, detuning - Omega
height = Gamma_0 * (alpha_2**2 + 1) / 4
single_mode_spectrum = (
    central
    + height / (Gamma_SB**2 + red**2) * (1 + asymmetry + skew * (red / Omega))
    + height / (Gamma_SB**2 + blue**2) * (1 - asymmetry - skew * (blue / Omega))
    + Slip(0, slow_spectrum(optical))
)

amplitude_now = constant(
    "a(t)",
    lambda p: dynamics.ansatz(p.laser, arbitrary("u")(p)[0], arbitrary("phi")(p)[0]),
    amplitude=1,
)
ansatz = defined(amplitude_now, a0 * Exp(-u + i * phi))
exponential_mean = function(
    r"\langle e^{-[u(#1) + u(0)] + i [\phi(#1) - \phi(0)]} \rangle",
    lambda p, time: p.laser.autocorrelation(time),
)
normalization = Slip(Exp(-2 * u_mean), Exp(2 * u_square))
gaussian_mean = Exp(-(phase_variance(t) / 2) + intensity_moment(t) / 2 - i * cross_term(t))

u_solution = equal(u_ft(omega), 1 / restoring * (fR_ft / a0))
xi_solution = equal(
    xi_ft(x, omega), gamma(x) / (gamma(x) + i * omega) * (1 / restoring) * (fR_ft / a0)
)
phi_solution = equal(
    phi_ft(omega), steering / restoring * (fR_ft / (i * omega * a0)) + fI_ft / (i * omega * a0)
)


def double_integral(term: Expr) -> Expr:
    return 1 / (2 * pi) * OverFrequency(OverFrequency(term, omega2), omega)


bracket = i * omega * (gamma(x) + i * omega) + A(x) * gamma(x)
stiffness = space(A(x) * gamma(x))
damping = space(A(x) * gamma(x) ** 2) / stiffness
two_pole_green = i * omega / Slip(space(bracket), -(omega**2) + i * omega * damping + stiffness)
decay_from_green = Re(1 / green(Omega)) / 2
quadratic = -(omega**2) + i * omega * space(gamma(x)) + stiffness

phase_result = (
    R / a0**2 * (1 + alpha_1**2) * t
    + R * alpha_2**2 / (2 * a0**2 * Gamma) * (1 - damped_cos)
    - 3 * R * alpha_2**2 / (2 * a0**2 * Omega) * damped_sin
    + Slip(0, J_slow(t))
)
intensity_result = R / (2 * Gamma * a0**2) * (1 + damped_cos) + wrong_sign(
    R / (2 * Omega * a0**2) * damped_sin
)
cross_result = (
    R * alpha_1 / (a0**2 * A_total)
    + R * alpha_3 / (a0**2 * Omega) * (-(2 * Gamma / Omega) * damped_cos + damped_sin)
    + Slip(0, I_slow(t))
)


def weighted(part: Callable[..., Expr], power: int) -> Expr:
    return space({0: part(c(x)), 1: gamma(x) * part(c(x)), 2: gamma(x) ** 2 * part(c(x))}[power])


def entry(name: str, title: str, statement: Statement, **details: Any) -> Line:
    return line(f"Table2.{name} table:Factors1", title, statement, **details)


gamma_integral = Slip(space(gamma(x)), weighted(Re, 2) / weighted(Re, 1))
TABLE_2 = "Table2.Gamma_0 Table2.Omega Table2.Gamma Table2.alpha_1 Table2.alpha_2 Table2.alpha_3"

LINES = (
    line(
        "7 eq:single-mode-result",
        "The single-mode spectrum",
        equal(
            spectrum(optical),
            single_mode_spectrum,
            *WHOLE_SPECTRUM,
            given="A.11",
            via=fast_spectrum(optical),
        ),
        uses=f"{TABLE_2} Table2.Gamma_SB",
        note="Appendix A transforms with exp(-i omega t), so that with the carrier of Eq. 4 its "
        "omega is minus the detuning. Read as an optical spectrum, red and blue are exchanged.",
    ),
    entry("Gamma_0", "The phase diffusion coefficient", defined(Gamma_0, R / (2 * a0**2))),
    entry(
        "Omega",
        "The relaxation frequency",
        defined(Omega, Sqrt(2 * a0**2 * space(Re(c(x)) * gamma(x))), RESOLVED),
    ),
    entry(
        "Gamma",
        "The relaxation decay rate",
        defined(Gamma, gamma_integral / 2, RESOLVED, given="13", via=decay_from_green),
        note="Each site's rate should be weighted by its share of the restoring force.",
    ),
    entry(
        "Gamma_SB",
        "The sideband's half width",
        defined(Gamma_SB, width / Slip(1, 2) + Gamma, BROAD_LINE),
        uses=TABLE_2,
        note="A half width gains half of the central line's full width, which in Eq. 7 is "
        "Gamma_0 (1 + alpha_1^2). The table agrees with Eqs. A.31 and A.33, whose R is one "
        "quadrature's and whose line is therefore twice as wide as that of Eq. 7.",
    ),
    entry(
        "alpha_1", "The linewidth enhancement", defined(alpha_1, weighted(Im, 0) / weighted(Re, 0))
    ),
    entry("alpha_2", "The sidebands' power", defined(alpha_2, weighted(Im, 1) / weighted(Re, 1))),
    entry(
        "alpha_3",
        "The sidebands' asymmetry",
        defined(
            alpha_3,
            weighted(Im, 2) / (weighted(Re, 1) * gamma_integral),
            RESOLVED,
            given="Table2.Gamma",
            via=weighted(Im, 2) / (weighted(Re, 1) * 2 * Gamma),
        ),
    ),
    line("8 eq:ansatz", "Amplitude and phase", ansatz, kind="definition"),
    line(
        "9 eq:autocorrelation",
        "The autocorrelation",
        equal(autocorrelation(t), exponential_mean(t) / normalization),
        approx(autocorrelation(t), gaussian_mean / normalization, WEAK_NOISE),
        note="The denominator averages u before it is exponentiated, and so is 1. It should be "
        "the mean of exp(-2u), a correction as large as the terms kept. Eq. A.30 has it right.",
        misprint="Its braces and angle brackets are unbalanced.",
    ),
    line(
        "10a eq:linearized1",
        "The linearized phase",
        equal(phi_dot, space(B(x) * xi(x)) + f_I / a0),
    ),
    line(
        "10b eq:linearized2",
        "The linearized amplitude",
        equal(u_dot, -space(A(x) * xi(x)) + f_R / a0),
        note="With a = a_0 exp(-u + i phi), a force that raises the amplitude lowers u. The sign "
        "changes no statistic.",
    ),
    line(
        "10c eq:linearized3",
        "The delayed amplitude",
        equal(xi_dot(x), -gamma(x) * xi(x) + gamma(x) * u),
    ),
    line("11a", "The amplitude's transform", u_solution),
    line("11b eq:PhiUxi", "The delayed amplitude's transform", xi_solution),
    line("11c eq:PhiTilde", "The phase's transform", phi_solution),
    line(
        "12a eq:PhiVarFT",
        "The phase variance as an integral",
        equal(
            phase_variance(t),
            double_integral(phi_phi(omega, omega2) * (1 - wave(omega)) * (1 - back_wave(omega2))),
        ),
    ),
    line(
        "12b eq:uVar",
        "The intensity moment as an integral",
        equal(
            intensity_moment(t),
            double_integral(u_u(omega, omega2) * (1 + wave(omega)) * (1 + back_wave(omega2))),
        ),
    ),
    line(
        "12c eq:CrossTerm",
        "The cross term as an integral",
        equal(
            cross_term(t),
            double_integral(
                phi_u(omega, omega2)
                * Slip(1 - wave(omega), wave(omega) - 1)
                * (1 + back_wave(omega2))
            ),
        ),
        note="The sign is reversed. Eq. A.23 has it right.",
    ),
    line(
        "13 eq:APPROX",
        "The two-pole replacement",
        equal(green(omega), 1 / space(bracket / (gamma(x) + i * omega))),
        approx(green(omega), two_pole_green, NEAR_POLE),
        note="Replacing gamma + i omega by i omega drops a term as large as the damping that is "
        "kept. The decay rate is the mean of gamma/2 weighted by A gamma, not its plain integral.",
    ),
    line(
        "14 eq:13",
        "The quadratic denominator",
        equal(space(bracket), quadratic),
        defined(quadratic, -(omega**2) + 2 * i * omega * Gamma + Omega**2),
        uses="A.7",
    ),
    line(
        "15a eq:PhiVarResult",
        "The phase variance",
        equal(phase_variance(t), phase_result, RESOLVED, given="A.19"),
        uses=TABLE_2,
    ),
    line(
        "15b eq:uVarResult",
        "The intensity moment",
        equal(intensity_moment(t), intensity_result, RESOLVED, given="A.22"),
        uses=TABLE_2,
    ),
    line(
        "15c eq:CrossResult",
        "The cross term",
        equal(cross_term(t), cross_result, RESOLVED, given="A.28"),
        uses=TABLE_2,
    ),
)
