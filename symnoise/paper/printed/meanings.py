"""What the paper's symbols stand for in a proof. In each, `d` is our `Derivation`."""

from collections.abc import Callable

import sympy as sp

from symnoise.checks.auditing.proofs import algebra
from symnoise.checks.auditing.proofs.derived import AMPLITUDE, Derivation
from symnoise.checks.auditing.proofs.free_algebra import CannotProve
from symnoise.checks.auditing.proofs.prover import Meanings
from symnoise.checks.samples.derived import linear_model
from symnoise.paper.printed import appendix_a_moments as integrals
from symnoise.paper.printed import appendix_b_densities as densities
from symnoise.paper.printed import appendix_b_equations as blocks
from symnoise.paper.printed import matrix_symbols as many
from symnoise.paper.printed import symbols as one
from symnoise.theory import frequency, linearization, moments, two_pole
from symnoise.theory.symbols import k, mu, nu, omega, s

Meaning = Callable[..., sp.Expr]

_OMEGA = sp.Symbol("omega", real=True)
_TIME, _EARLIER, _RATE = sp.symbols("t t' rate", positive=True)
_U_SQUARE = sp.Symbol("<u^2>", positive=True)
_BLOCKS = [algebra.complex_matrix(name) for name in "XYZW"]


def _fixed(value: sp.Expr) -> Meaning:
    return lambda _d: value


def _given(name: str) -> Meaning:
    return lambda d, *site: d.array(name, *site)


def _derived(value: sp.Expr) -> Meaning:
    return lambda d, site=None: d.value(value, {k: site})


def _rate(name: str) -> Meaning:
    return lambda d, site=None: d.value(getattr(linear_model(), name), {k: site})


def _density(*pair: str) -> Meaning:
    return lambda d, frequency: d.density(pair, frequency)


def _moment(name: str) -> Meaning:
    return lambda d, time: d.moment(name, time)


def _delayed_response(d: Derivation, site: sp.Expr, at: sp.Expr) -> sp.Expr:
    memory = frequency.memory_response(linear_model())
    return d.value(memory, {k: site, s: sp.I * at}) * d.response("u", at)


def _autocorrelation(d: Derivation, time: sp.Expr) -> sp.Expr:
    """Divided by its value at t = 0, where each moment is a multiple of <u^2>."""
    now = {name: d.moment(name, time) for name in moments.MOMENTS}
    start = {name: moments.initial_value(pair, _U_SQUARE) for name, pair in moments.MOMENTS.items()}
    return sp.exp(moments.log_autocorrelation(now) - moments.log_autocorrelation(start))


def _delta(_d: Derivation, gap: sp.Expr) -> sp.Expr:
    if gap != 0:
        raise CannotProve("the delta function stands outside an integral")
    return algebra.DELTA


def _system(_d: Derivation) -> sp.Expr:
    """K, from the blocks into which i omega + K is cut."""
    return sp.ImmutableMatrix(2, 2, _BLOCKS) - sp.I * _OMEGA * sp.ImmutableMatrix.eye(2)


_SHARED: dict[tuple[object, ...], Meaning] = {
    (one.i,): _fixed(sp.I),
    (one.pi,): _fixed(sp.pi),
    (one.t,): _fixed(_TIME),
    (one.t2,): _fixed(_EARLIER),
    (one.omega,): _fixed(_OMEGA),
    (one.delta,): _delta,
    (many.Id,): _fixed(sp.S.One),
    (many.N,): _fixed(algebra.SITES),
    # A line that holds for any Omega and Gamma holds for those that the paper defines.
    (one.Omega,): _fixed(sp.Dummy("Omega", positive=True)),
    (one.Gamma,): _fixed(sp.Dummy("Gamma", positive=True)),
    (one.a0,): _fixed(AMPLITUDE),
    (one.gamma, many.gamma_k): lambda _d, site: algebra.real_scalar("gamma", site),
    (one.c,): Derivation.coupling,
    (one.A, many.A_x, many.A_k): _derived(linearization.A[k, mu, nu]),
    (one.B, many.B_x, many.B_k): _derived(linearization.B[k, mu, nu]),
    (one.R, many.RR): _given("R"),
    (one.u, many.uu): _given("u"),
    (one.xi, many.xi_k): _given("xi"),
    (one.f_R, one.fR_ft, many.ff_R, many.ffR_ft): _given("f_R"),
    (one.f_I, one.fI_ft, many.ff_I, many.ffI_ft): _given("f_I"),
    (one.u_dot, many.uu_dot): _rate("u_rate"),
    (one.phi_dot, many.phis_dot): _rate("phi_rate"),
    (one.xi_dot, many.xi_k_dot): _rate("xi_rate"),
    (one.u_ft, many.uu_ft): lambda d, at: d.response("u", at),
    (one.phi_ft, many.phis_ft): lambda d, at: d.response("phi", at),
    (one.xi_ft, many.xi_k_ft): _delayed_response,
    (one.green,): lambda d, at: d.value(frequency.G, {omega: at}),
    (densities.impedance,): lambda d, at: d.value(frequency.G, {omega: at}) ** -1,
    (one.R_phiphi, many.RR_phiphi): _density("phi", "phi"),
    (one.R_uu, many.RR_uu): _density("u", "u"),
    (one.R_phiu, many.RR_phiu): _density("phi", "u"),
    (one.Gamma_0,): _derived(linearization.D),
    (one.alpha_1,): _derived(frequency.alpha_1),
    (one.alpha_2,): _derived(two_pole.alpha_2),
    (one.w1, many.linewidths): _derived(frequency.phase_diffusion),
    (one.J_0, many.JJ_0): lambda d, time: d.value(frequency.phase_diffusion) * time,
    (one.I_0, one.w6, many.II_0): lambda d: d.value(frequency.cross_term_constant()),
    (one.phase_variance, many.phase_variances): _moment("phase_variance"),
    (one.intensity_moment, many.intensity_moments): _moment("intensity_autocorrelation"),
    (one.cross_term, many.cross_terms): _moment("cross_term"),
    (one.u_square,): _fixed(_U_SQUARE),
    (one.autocorrelation,): _autocorrelation,
    (integrals.beta,): _fixed(_RATE),
    (blocks.K,): _system,
    (blocks.big_Id,): _fixed(sp.ImmutableMatrix.eye(2)),
    **{
        (named, arbitrary): _fixed(block)
        for named, arbitrary, block in zip(
            (blocks.X, blocks.Y, blocks.Z, blocks.W), blocks.any_blocks, _BLOCKS, strict=True
        )
    },
}
MEANINGS: Meanings = {
    quantity if isinstance(quantity, type) else type(quantity): meaning
    for quantities, meaning in _SHARED.items()
    for quantity in quantities
}
