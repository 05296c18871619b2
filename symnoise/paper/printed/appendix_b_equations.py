"""Appendix B.1: the multimode equations, linearized and solved in frequency."""
# ruff: noqa: F403, F405

from typing import Any

from mpmath import mp

from symnoise.checks.auditing.line import defined, equal, line, named
from symnoise.checks.notation.terms import *
from symnoise.checks.samples.points import MULTIMODE_SIZES, Point
from symnoise.paper.printed import section_2, section_3
from symnoise.paper.printed.matrix_symbols import *
from symnoise.paper.printed.symbols import *

carrier = constant(r"\omega_\mu", lambda p: p.omega, rate=1)
field_correlation = constant(
    r"\langle a_\mu(t)\, a_\mu^*(0) \rangle",
    lambda p: p.laser.a0[0] ** 2 * p.laser.autocorrelation(p.t) * mp.expj(-p.omega * p.t),
    amplitude=2,
)


def own(matrix: Any) -> Any:
    return Entry(matrix, mu, mu)


pull, push = Sum(A_k(k) * xi_k(k), k), Sum(B_k(k) * xi_k(k), k)
per_amplitude = Slip(1, a0)

K = constant(r"\mathbf{K}", lambda p: -p.laser.jacobian, rate=1, matrix=True)
big_Id = constant(r"\mathbb{1}", lambda p: mp.eye(p.modes * (p.sites + 1)), matrix=True)
zero_block = constant("0", lambda p: mp.zeros(p.modes), rate=1, matrix=True)
zero_force = constant("0", lambda p: mp.zeros(p.modes * p.sites, 1), amplitude=1, matrix=True)
state = constant(
    r"\tilde{\mathbf{x}}",
    means=lambda: Stack(uu_ft(omega), Column(xi_k_ft(k, omega), k)),
    matrix=True,
)
forcing = constant(r"\tilde{\mathbf{f}}", means=lambda: Stack(ffR_ft, zero_force), matrix=True)
system = i * omega * big_Id + K


def _blocks(whole: Any) -> list[Any]:
    """X, Y, Z and W: the first `modes` rows and columns of a matrix, and the rest."""

    def block(row: int, column: int) -> Any:
        def value(p: Point) -> Any:
            parts = (slice(0, p.modes), slice(p.modes, None))
            return whole(p)[parts[row], parts[column]]

        return constant(rf"\mathbb{{{'XYZW'[2 * row + column]}}}", value, rate=1, matrix=True)

    return [block(row, column) for row in (0, 1) for column in (0, 1)]


def schur_inverse(X: Any, Y: Any, Z: Any, W: Any) -> Any:
    core = (X - Y * W**-1 * Z) ** -1
    return Blocks(
        core, -core * Y * W**-1, -(W**-1) * Z * core, W**-1 + W**-1 * Z * core * Y * W**-1
    )


X, Y, Z, W = _blocks(lambda p: mp.eye(p.laser.jacobian.rows) * (1j * p.omega) - p.laser.jacobian)
any_blocks = _blocks(lambda p: p.arbitrary("blocks", p.modes + p.sites, p.modes + p.sites))
complement = (X - Y * W**-1 * Z) ** -1
response = (i * omega * Id + Sum(gamma_k(k) * A_k(k) / (gamma_k(k) + i * omega), k)) ** -1
push_ft = Sum(B_k(k) * xi_k_ft(k, omega), k)
AMPLITUDE = "The force must be divided by the mode's amplitude, as it is in Eq. 10."

LINES = (
    section_2.oscillator(
        "B.1 eq:multi-osci",
        "The multimode oscillator equations, on a grid",
        sum_over(c_k(k, mu, nu) * section_2.memory(gamma_k(k), nu), nu, k) * section_2.a(mu, t),
        MULTIMODE_SIZES,
    ),
    line("B.2 eq:multi-ansatz", "Amplitude and phase", section_3.ansatz, kind="definition"),
    line(
        "B.3 eq:multi-auto",
        "The multimode autocorrelation",
        equal(
            field_correlation,
            Slip(1, a0**2)
            * Exp(-Fraction(1, 2) * (own(phase_variances(t)) - own(intensity_moments(t))))
            * Exp(-i * own(reversed_cross_terms(t)))
            * Exp(i * carrier * t),
        ),
        note="The squared amplitude is missing. Tried for mu = nu, since two different modes have "
        "no stationary correlation.",
    ),
    line(
        "B.4a eq:multi-u",
        "The linearized amplitudes",
        equal(uu_dot, -pull + ff_R / per_amplitude),
        note=AMPLITUDE,
    ),
    line(
        "B.4b eq:multi-phi",
        "The linearized phases",
        equal(phis_dot, push + ff_I / per_amplitude),
        note=AMPLITUDE,
    ),
    line(
        "B.4c eq:multi-xi",
        "The delayed amplitudes",
        equal(xi_k_dot(k), -gamma_k(k) * xi_k(k) + gamma_k(k) * uu),
    ),
    line(
        "B.5 eq:linear",
        "The solution in matrix form",
        equal(
            state,
            system**-1 * (forcing / per_amplitude),
            given="B.4a",
            via=system**-1 * Stack(uu_dot + pull, zero_force),
        ),
    ),
    line(
        "B.6",
        "The matrix, state and force",
        defined(
            K,
            Blocks(
                zero_block,
                Row(A_k(k), k),
                Column(-gamma_k(k) * Id, k),
                Diagonal(gamma_k(k) * Id, k),
            ),
        ),
        named(state),
        named(forcing),
        kind="definition",
        misprint="The sentence after it has A_k = 2 a_0^2 C_k, without the Re.",
    ),
    line("B.7", "The partition", defined(system, Blocks(X, Y, Z, W)), kind="definition"),
    line(
        "B.8",
        "The four blocks",
        equal(X, Slip(1, i) * Id * omega),
        equal(Y, Row(A_k(k), k)),
        equal(Z, Column(-gamma_k(k) * Id, k)),
        equal(W, Diagonal(gamma_k(k) * Id + i * omega * Id, k)),
        note="X lacks its factor of i. Eq. B.11 has it.",
    ),
    line(
        "B.9",
        "The inverse by Schur's complement",
        equal(system**-1, schur_inverse(X, Y, Z, W)),
        checks=(equal(Blocks(*any_blocks) ** -1, schur_inverse(*any_blocks)),),
        note="The blocks are those of Eq. B.7, and also arbitrary complex matrices.",
    ),
    line(
        "B.10",
        "The transforms from the blocks",
        equal(uu_ft(omega), complement * (ffR_ft / a0)),
        equal(xi_k_ft(k, omega), -Block(W**-1 * Z * complement, k) * (ffR_ft / a0)),
    ),
    line(
        "B.11a eq:multi-phi",
        "The phases' transforms",
        equal(
            phis_ft(omega),
            push_ft / (i * omega) + ffI_ft / (i * omega * per_amplitude),
            given="B.4b",
            via=(phis_dot - push + push_ft) / (i * omega),
        ),
    ),
    line(
        "B.11b eq:multi-u",
        "The amplitudes' transforms",
        equal(uu_ft(omega), response * (ffR_ft / a0)),
    ),
    line(
        "B.11c eq:multi-xi",
        "The delayed amplitudes' transforms",
        equal(
            xi_k_ft(ell, omega),
            gamma_k(ell) / (gamma_k(ell) + i * omega) * response * (ffR_ft / a0),
        ),
    ),
)
