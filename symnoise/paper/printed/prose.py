"""Claims that the paper makes in words, where they can be checked. Each title paraphrases one."""
# ruff: noqa: F403, F405

from mpmath import mp

from symnoise.checks.auditing.line import Fact, Line, defined, equal, line
from symnoise.checks.notation.terms import *
from symnoise.checks.samples import dynamics
from symnoise.checks.samples.points import Point
from symnoise.noise.precise.functions import evaluate_formula
from symnoise.paper.printed import facts
from symnoise.paper.printed import section_2 as gain
from symnoise.paper.printed.appendix_b_spectrum import late
from symnoise.paper.printed.matrix_symbols import *
from symnoise.paper.printed.symbols import *
from symnoise.symbolic.evaluation import Number


def _standing_wave_alpha(p: Point) -> Number:
    """Im c / Re c where the profile and its norm are real, as in a closed cavity."""
    real = {"E": [[1] * p.sites] * p.modes, "norm": [1] * p.modes}
    force = evaluate_formula("restoring_force", p.medium.values | real)["c"][0][0][0]
    return mp.im(force) / mp.re(force)


alpha_0 = constant(r"\alpha_0", _standing_wave_alpha, of_medium=True)
index_change = function(
    r"\Delta n", means=lambda k: gain.eps(k, gain.omega_mu) - gain.passive(k, gain.omega_mu)
)(x)
u_history = function("u(#1)", lambda p, time: 1 + time * p.omega)
delayed = function(
    r"\xi(#1, t)",
    lambda p, site: dynamics.settled(
        lambda time, level: dynamics.linear_rate(
            p.laser, "xi_rate", site, u=[1 + time * p.omega], xi=[[level]] * p.sites
        )[0],
        p.t,
    ),
)
height = twin(spectrum, r"S(\omega_\mu + #1)")
contrast = (height(Omega) - height(-Omega)) / (height(Omega) + height(-Omega))


def claim(name: str, title: str, *facts: Fact, note: str = "") -> Line:
    return line(f"text.{name}", title, facts=facts, note=note)


CLAIMS = (
    line(
        "text.contrast",
        "Sec. 3.1: the sidebands' heights differ by 4 alpha_3/(alpha_2^2 + 1)",
        equal(contrast, 4 * alpha_3 / (alpha_2**2 + 1) * Slip(1, Gamma / Omega), LEADING),
        note="The factor Gamma/Omega of Eq. 7 is missing.",
    ),
    line(
        "text.one_alpha",
        "Secs. 1 and 3.1: for constant gamma the three alphas are one",
        equal(alpha_2, alpha_1, sites=1),
        equal(alpha_3, alpha_1, sites=1),
        uses="Table2.alpha_1 Table2.alpha_2 Table2.alpha_3",
    ),
    claim(
        "fig_1",
        "Fig. 1: Eq. 7 gives the first sidebands at these parameters",
        facts.figure_1_agrees,
    ),
    claim(
        "thickness",
        "Sec. 3.2: d_2 = sqrt(eps_1)/(sqrt(eps_1) + sqrt(eps_2)) = 0.8",
        facts.thickness,
    ),
    line(
        "text.alpha_0",
        "Fig. 3: alpha_0 is (omega_a - omega_mu)/gamma_perp",
        defined(alpha_0, wrong_sign((gain.omega_a - gain.omega_mu) / gain.gamma_perp)),
        note="Sec. 3.2 has the opposite sign, which is that of Table 2.",
    ),
    line(
        "text.henry",
        "Sec. 3.2: Lax's and Henry's alphas are equivalent",
        equal(1 + alpha_0**2, 1 + (Re(index_change) / Im(index_change)) ** 2, sites=1),
        note="They broaden the line alike. With the carrier of Eq. 4 their signs are opposite.",
    ),
    claim(
        "red_stronger", "Fig. 3: a positive alpha_3 favours the red sideband", facts.red_stronger
    ),
    claim(
        "not_gaussian",
        "Sec. 3.3: u and phi are not jointly Gaussian",
        facts.not_gaussian,
        note="Tried on Eq. 6, since the claim precedes the linearization. Once the equations are "
        "linearized, they are Gaussian.",
    ),
    claim(
        "higher_sidebands",
        "Sec. 3.3: linearizing loses the higher-order sidebands",
        facts.no_second_sideband,
        note="They are lost later, when the exponential is expanded in Eq. A.31.",
    ),
    line(
        "text.xi",
        "Sec. 3.3: the definition of the delayed amplitude",
        defined(
            delayed(x),
            Slip(1, gamma(x)) * OverPast(Exp(-gamma(x) * (t - t2)) * u_history(t2), t2, t),
        ),
        note="Eq. 10 needs the factor gamma, which Appendix B has.",
    ),
    line(
        "text.no_drift",
        "Sec. 3.3: the intensity moment and the cross term do not diffuse",
        equal(intensity_moments(2 * late), intensity_moments(late)),
        equal(cross_terms(2 * late), cross_terms(late)),
        note="The late time is 10^8/Omega.",
    ),
    claim("sideband_count", "Sec. 4: each of M modes has 2M sidebands", facts.two_sidebands_a_mode),
    claim(
        "cross_spectra",
        "Sec. 4: two different modes have a stationary cross spectrum",
        facts.relative_phase_is_bounded,
        note="What can be measured is the phase diffusion matrix, and from it a beat note's width.",
    ),
    claim(
        "alpha_1",
        "Sec. 5: alpha_1 is always larger than alpha_0",
        facts.alpha_1_exceeds_alpha_0,
        note="It fails both with signs and for magnitudes. The difference changes sign with the "
        "detuning.",
    ),
    line(
        "text.fdt",
        "Sec. A.1: the R of Table 1 is what Eq. 3 gives",
        equal(
            2 * gain.hbar * gain.omega_mu**4 * gain.projected(gain.thermal_loss),
            gain.projected(At(gain.emission, omega, gain.omega_mu)),
            sites=3,
        ),
        note="Projected on a mode, Eq. 3 gives twice Table 1. The paper states no normalization.",
    ),
    claim(
        "symmetric_gain",
        "Sec. A.2.1: the noise is equally strong at both sidebands",
        facts.symmetric_noise,
        note="The gain is symmetric about omega_a, not about the lasing frequency.",
    ),
    claim("u_poles", "Sec. A.2.2: u has poles only at the relaxation frequencies", facts.two_poles),
    claim(
        "weak_noise",
        "Sec. A.3: the sideband terms are small if R (1 + alpha_1^2) << Gamma",
        facts.alpha_1_bounds_sidebands,
        note="The condition needs alpha_2, and R/a_0^2 in place of R.",
    ),
    line(
        "text.A_and_B",
        "Sec. B.1: the definitions of A and B",
        equal(Entry(A_k(k), mu, nu), 2 * amplitude(nu) ** 2 * Re(c_k(k, mu, nu))),
        equal(
            Entry(B_k(k), mu, nu),
            2 * amplitude(nu) ** 2 * Slip(Re(c_k(k, mu, nu)), Im(c_k(k, mu, nu))),
        ),
        note="B is printed with the real part.",
    ),
    claim(
        "definite_sites",
        "Sec. B.2: stability requires every A_k to be positive definite",
        facts.sites_are_definite,
        note="Under Table 1, each site's complex coupling matrix has rank one.",
    ),
    claim(
        "definite_root",
        "Sec. B.2: the matrix under the root is then positive definite, as |A_k| > gamma_k",
        facts.radicand_is_definite,
        note="Read as: every eigenvalue of A_k exceeds gamma_k.",
    ),
)
