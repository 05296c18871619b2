"""Appendix A.3: from the moments to the single-mode spectrum."""
# ruff: noqa: F403, F405

from typing import Any

from sympy import Expr

from symnoise.checks.auditing.line import Line, approx, defined, equal, line
from symnoise.checks.notation.terms import *
from symnoise.paper.printed.symbols import *

Gamma_eff = constant(r"\Gamma_{\mathrm{eff}}", means=lambda: w1 / 2 + Gamma)
decay, cosine, sine = Exp(-Gamma_eff * t), Cos(Omega * t), Sin(Omega * t)
envelope = Exp(-(w1 * t / 2))
later = envelope * (1 - (w2 + w4 + 2 * i * w6) / 2) + decay * (
    cosine * ((w2 + w4 - 2 * i * w7) / 2) + sine * ((w5 - w3 - 2 * i * w8) / 2)
)
earlier = envelope * (1 - (w2 + w4 - 2 * i * w6) / 2) + (
    decay * cosine * ((w2 + w4 + 2 * i * w7) / 2)
    + Slip(1, decay) * sine * ((w5 - w3 + 2 * i * w8) / 2)
)

# The transform with exp(-i omega t), whose frequency is minus the detuning.
transform = function("S(#1)", lambda p, w: p.laser.spectrum(-w, "all"), rate=-1)
dispersive = Slip(2 * w6, 4 * w6 * omega / w1)
lower_peak = (w2 + w4 + 2 * w8) / 2 + (Omega + omega) / Gamma_eff * (
    (w5 - w3 + wrong_sign(2 * w7)) / 2
)
upper_peak = (w2 + w4 - 2 * w8) / 2 - (Omega - omega) / Gamma_eff * (
    (Slip(w5 - w3, w3 - w5) - 2 * w7) / 2
)

quarter_turn = pi / (2 * Omega)
sine_of_intensity = (intensity_moment(quarter_turn) - intensity_moment(0) / 2) * Exp(
    Gamma * quarter_turn
)


def form(name: str, moment: Expr, right: Expr, **details: Any) -> Line:
    return line(
        name,
        "The form of a moment",
        defined(moment(t), right, sites=1),
        kind="definition",
        note="The form is exact for one gamma.",
        **details,
    )


LINES = (
    form(
        "A.29a eq:PhaseCorrFinal", phase_variance, w1 * t + w2 * (1 - damped_cos) + w3 * damped_sin
    ),
    form("A.29b eq:IntensityCorrFinal", intensity_moment, w4 * (1 + damped_cos) + w5 * damped_sin),
    form(
        "A.29c eq:PhaseIntensityCorr",
        cross_term,
        w6 + w7 * damped_cos + w8 * damped_sin,
        misprint="Its w_8 is printed as aw8.",
    ),
    line(
        "A.30 eq:autoAppendix",
        "The autocorrelation",
        equal(
            autocorrelation(t),
            Exp(
                -Fraction(1, 2) * (phase_variance(t) - intensity_moment(t) + 4 * u_square)
                - i * cross_term(t)
            ),
        ),
        note="It is exact for the linearized equations, in which u and phi are jointly Gaussian.",
    ),
    line(
        "A.31 eq:TransformMe",
        "The autocorrelation in weak noise",
        approx(autocorrelation(t), later, WEAK_NOISE),
        approx(autocorrelation(-t), earlier, WEAK_NOISE),
        note="At negative times a misplaced bracket leaves the sine undamped.",
    ),
    line(
        "A.32",
        "The transform of the autocorrelation",
        equal(
            transform(omega),
            w1 / (omega**2 + (w1 / 2) ** 2) * (1 - (w2 + w4 + dispersive) / 2)
            + Gamma_eff / ((omega + Omega) ** 2 + Gamma_eff**2) * lower_peak
            + Gamma_eff / ((omega - Omega) ** 2 + Gamma_eff**2) * upper_peak,
            sites=1,
        ),
        note="The term in w_6 is odd in time, so it skews the line instead of lowering it. Two "
        "signs in the sidebands' dispersive parts are reversed. Eq. 7 does not repeat these.",
    ),
    line(
        "A.33 eq:coeffs",
        "The coefficients of the moments",
        equal(w1, R * (1 + alpha_1**2) / a0**2),
        equal(w2, R * alpha_2**2 / (2 * a0**2 * Gamma), LEADING),
        equal(w3, -(3 * R * alpha_2**2 / (2 * a0**2 * Omega)), LEADING),
        equal(w4, R / (2 * Gamma * a0**2), LEADING),
        equal(
            w5, wrong_sign(R / (2 * Omega * a0**2)), LEADING, given="A.22", via=sine_of_intensity
        ),
        equal(w6, R * alpha_1 / (a0**2 * A_total)),
        equal(w7, wrong_sign(2 * Gamma * R * alpha_3 / (a0**2 * Omega**2)), LEADING),
        equal(w8, R * alpha_3 / (a0**2 * Omega), LEADING),
        uses="A.7 Table2.alpha_1 Table2.alpha_2 Table2.alpha_3",
        note="w_7 has lost the minus sign of Eq. A.28.",
    ),
)
