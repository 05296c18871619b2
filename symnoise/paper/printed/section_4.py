"""Section 4 and Table 3: the multimode spectrum."""
# ruff: noqa: F403, F405

from typing import Any

from sympy import Expr

from symnoise.checks.auditing.line import Line, Statement, defined, equal, line, named
from symnoise.checks.notation.terms import *
from symnoise.checks.samples.points import MULTIMODE_SIZES
from symnoise.paper.printed import appendix_b_spectrum as appendix
from symnoise.paper.printed import section_2
from symnoise.paper.printed.appendix_b_equations import own
from symnoise.paper.printed.matrix_symbols import *
from symnoise.paper.printed.symbols import *
from symnoise.symbolic.evaluation import Number

S, T, U, V, X, Y = (own(matrix(sigma)) for matrix in (SS, TT, UU, VV, XX, YY))
width, sideband = own(linewidths), Gamma_SB_s(sigma)
blue, red = detuning + Omega_s(sigma), detuning - Omega_s(sigma)  # as the paper labels them
blue_weight = (S + U + 2 * Y) / 2 + blue / sideband * ((V - T + wrong_sign(2 * X)) / 2)
red_weight = (S + U - 2 * Y) / 2 + wrong_sign(
    -((Omega_s(sigma) - detuning) / sideband * ((V - T + 2 * X) / 2))
)
multimode_spectrum = (
    width / (detuning**2 + (width / 2) ** 2) * (1 - Sum(S + U, sigma) / 2)
    + Sum(sideband / (blue**2 + sideband**2) * blue_weight, sigma)
    + Sum(sideband / (red**2 + sideband**2) * red_weight, sigma)
    + Slip(0, slow_spectrum(optical))
)


def entry(name: str, title: str, *statements: Statement, **details: Any) -> Line:
    return line(f"Table3.{name} table:Factors1", title, *statements, **details)


def coupling(name: str, part: type[Expr], total: Expr) -> Line:
    def rescaled(p: Any, site: int, row: int, column: int) -> Number:
        return getattr(p.laser, name)[site][row, column] * p.laser.a0[row] / p.laser.a0[column]

    element = function(name + "_{#2 #3}(#1)", rescaled, rate=1, volume=-1)
    return entry(
        name,
        f"The coupling matrix {name}",
        defined(element(x, mu, nu), 2 * amplitude(mu) * amplitude(nu) * part(c_x(x, mu, nu))),
        named(total),
        kind="definition",
        note="It is the matrix of Eq. B.4 for the variables a_mu u_mu, with the steady amplitudes "
        "a_mu. The table's 1/a_0^2 is then read as 1/(a_mu a_nu).",
    )


stiffness = space(A_x(x) * gamma(x))
friction = Slip(space(gamma(x) * Id), modal_damping(stiffness, space(A_x(x) * gamma(x) ** 2)))
j = twin(m, r"\ell")
plus, minus, Qp, Qm = w_p(sigma), w_m(sigma), Q_p(sigma), Q_m(sigma)
adjoints = RR * Dagger(P_m(j)) * Dagger(P_p(m))
last_pole = Conjugate(Slip(w_p(m), w_m(m)))
B1, B2 = space(gamma(x) * B_x(x)), space(gamma(x) ** 2 * B_x(x))
prefactor = 2 * i / a0**2
upper, lower = (
    Slip(2 / a0**2 * B2 * (Q / pole), appendix.cross_weight(pole, Q, B1, B2))
    for pole, Q in ((plus, Qp), (minus, Qm))
)
RESIDUES = "Table3.Q_plus Table3.Q_minus"
CROSS = "The brackets and the prefactor are lost, so that the two terms differ in dimension."

LINES = (
    section_2.oscillator(
        "16 eq:Multimode-TCMT",
        "The multimode oscillator equations",
        Sum(space(c_x(x, mu, nu) * section_2.memory(gamma(x), nu)), nu) * section_2.a(mu, t),
        MULTIMODE_SIZES,
    ),
    line(
        "17 eq:Multimode-spectrum",
        "The multimode spectrum",
        equal(
            spectrum(optical),
            multimode_spectrum,
            *FINE_SPECTRUM,
            given="B.20",
            via=fast_spectrum(optical),
        ),
        uses=" ".join(f"Table3.{name}" for name in (*"STUVXY", "Gamma", "Gamma_SB")),
        note="Two signs in the sidebands' dispersive parts are reversed, as in Eq. A.32. Under "
        "the Fourier sign of Eq. B.48, the labels blue and red are right. Tried for mu = nu.",
        misprint="Two Gamma_SB lack their indices.",
    ),
    coupling("A", Re, AA),
    coupling("B", Im, BB),
    entry(
        "M",
        "The relaxation matrices",
        defined(M_p, Sqrt(stiffness) + i / 2 * friction, RESOLVED, given="B.16"),
        defined(M_m, -Sqrt(stiffness) + i / 2 * friction, RESOLVED, given="B.16"),
        note="Each relaxation mode has its own decay rate, weighted by the restoring force.",
    ),
    entry(
        "P",
        "The projectors",
        equal((omega * Id - M_p) ** -1, Sum(P_p(sigma) / (omega - plus), sigma)),
        equal((omega * Id - M_m) ** -1, Sum(P_m(sigma) / (omega - minus), sigma)),
        uses="Table3.M",
    ),
    entry(
        "omega",
        "The complex relaxation frequencies",
        defined(poles_p(sigma), Omega_s(sigma) + wrong_sign(-(i * Gamma_s(sigma)))),
        defined(poles_m(sigma), -Omega_s(sigma) + wrong_sign(-(i * Gamma_s(sigma)))),
        kind="definition",
        note="The eigenvalues of M lie above the real axis, so this would make every decay rate "
        "negative. We take Gamma_sigma to be their imaginary part, as the text of Sec. 4 does.",
    ),
    entry(
        "Gamma",
        "The phase diffusion matrix",
        defined(
            linewidths,
            Slip(2, 1) * RR / a0**2
            + Slip(2, 1) * (BB * AA**-1 * RR * Dagger(AA) ** -1 * Dagger(BB)) / a0**2,
            given="B.47",
            via=appendix.Q1,
        ),
        note="For one mode it is four times the linewidth of Eq. 7.",
    ),
    entry(
        "Gamma_SB",
        "The sidebands' half widths",
        defined(sideband, width / 2 + Gamma_s(sigma), BROAD_LINE),
        uses="Table3.Gamma Table3.M",
    ),
    entry(
        "Q_plus",
        "The residue matrix at positive frequency",
        defined(
            Qp,
            sum_over(
                P_p(sigma)
                * P_m(n)
                * adjoints
                / ((plus - w_m(n)) * (plus - Conjugate(w_p(j))) * (plus - Conjugate(w_m(m)))),
                j,
                m,
                n,
            ),
            *TWO_POLE,
        ),
        uses="Table3.M",
    ),
    entry(
        "Q_minus",
        "The residue matrix at negative frequency",
        defined(
            Qm,
            sum_over(
                P_p(n)
                * P_m(sigma)
                * adjoints
                / ((minus - w_p(n)) * (minus - Conjugate(w_p(j))) * (minus - last_pole)),
                j,
                m,
                n,
            ),
            *TWO_POLE,
        ),
        uses="Table3.M",
        note="Both conjugate poles are printed with a plus. The resonant denominator is lost, and "
        "with it half of each sideband's power.",
        misprint="The last projector's subscript is printed as 1m.",
    ),
    entry(
        "S",
        "The matrix S",
        defined(
            SS(sigma),
            Re(prefactor * B1 * (Qp / plus**2 + Qm / minus**2) * Transposed(B1)),
            *TWO_POLE,
        ),
        uses=RESIDUES,
    ),
    entry(
        "T",
        "The matrix T",
        defined(
            TT(sigma),
            wrong_sign(-Im(prefactor * B1 * (Qp / plus**2 - Qm / minus**2) * Transposed(B1))),
            *TWO_POLE,
            scale=SS(sigma),
        ),
        uses=RESIDUES,
        note="Its sign is opposite to that of Eq. B.28, which is right.",
    ),
    entry(
        "U",
        "The matrix U",
        defined(
            UU(sigma), Re(prefactor * plus**2 * Qp + Slip(1, prefactor) * minus**2 * Qm), *TWO_POLE
        ),
        uses=RESIDUES,
        note="A misplaced bracket leaves the second term without the prefactor.",
    ),
    entry(
        "V",
        "The matrix V",
        defined(
            VV(sigma), -Im(prefactor * (plus**2 * Qp - minus**2 * Qm)), *TWO_POLE, scale=UU(sigma)
        ),
        uses=RESIDUES,
    ),
    entry(
        "X",
        "The matrix X",
        defined(
            XX(sigma),
            Slip(B2 * (Qp / plus) + Qm / minus, upper + lower),
            *TWO_POLE,
            given="B.43",
            via=appendix.upper + appendix.lower,
            scale=YY(sigma),
        ),
        uses=RESIDUES,
        note=CROSS,
    ),
    entry(
        "Y",
        "The matrix Y",
        defined(
            YY(sigma),
            Slip(2 * i * B2 * (Qp / plus) - Qm / minus, i * (upper - lower)),
            *TWO_POLE,
            given="B.43",
            via=i * (appendix.upper - appendix.lower),
        ),
        uses=RESIDUES,
        note=CROSS,
    ),
)
