"""The paper's symbols for several modes.

The paper divides by one a_0 although each mode has its own. We read f / a_0 as f_mu / a_mu0 and
R / a_0^2 as R_mu / a_mu0^2, by taking mode 0's amplitude for a_0 and rescaling f and R to it.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from mpmath import mp
from sympy import Expr

from symnoise.checks.notation.terms import (
    Cos,
    Exp,
    Im,
    Re,
    Sin,
    Sum,
    Trace,
    constant,
    function,
    twin,
)
from symnoise.checks.samples.points import Point
from symnoise.paper.printed import symbols as one
from symnoise.paper.printed.symbols import LEADING, RESOLVED, space, t, x
from symnoise.symbolic.evaluation import Value


def _matrix(quantity: Any, latex: str, **traits: Any) -> Any:
    return twin(quantity, latex, matrix=True, **traits)


k, ell = constant("k", span="sites"), constant(r"\ell", span="sites")
mu = constant(r"\mu", lambda p: 0, span="modes")  # mode 0, unless it is summed over
nu, sigma, tau, m, n = (
    constant(name, span="modes") for name in (r"\nu", r"\sigma", r"\tau", *"mn")
)
N = constant("N", lambda p: mp.mpf(p.sites))
Id = constant(r"\mathbb{1}", lambda p: mp.eye(p.modes), matrix=True)

amplitude = function("a_{#1 0}", lambda p, mode: p.laser.a0[mode], amplitude=1)
c_x = function(
    "c_{#2 #3}(#1)", lambda p, site, a, b: p.laser.c[site][a][b], rate=1, amplitude=-2, volume=-1
)
c_k = twin(c_x, "C_{#2 #3}^{#1}", powers=(1, -2, 0))
gamma_k = twin(one.gamma, r"\gamma_{#1}")
A_x, B_x = _matrix(one.A, r"\mathbb{A}(#1)"), _matrix(one.B, r"\mathbb{B}(#1)")
A_k = twin(A_x, r"\mathbb{A}_{#1}", powers=(1, 0, 0))
B_k = twin(B_x, r"\mathbb{B}_{#1}", powers=(1, 0, 0))
AA = constant(r"\mathbb{A}", means=lambda: space(A_x(x)), matrix=True)
BB = constant(r"\mathbb{B}", means=lambda: space(B_x(x)), matrix=True)


def _rescaled_noise(p: Point) -> Value:
    a0 = p.laser.a0
    return mp.diag([R * (a0[0] / a) ** 2 for R, a in zip(p.laser.R, a0, strict=True)])


RR = _matrix(one.R, r"\mathbb{R}", value=_rescaled_noise)

uu, xi_k = _matrix(one.u, r"\mathbf{u}"), _matrix(one.xi, r"\boldsymbol{\xi}^{#1}")
ff_R, ff_I = _matrix(one.f_R, r"\mathbf{f}^R"), _matrix(one.f_I, r"\mathbf{f}^I")
uu_dot = _matrix(one.u_dot, r"\dot{\mathbf{u}}")
phis_dot = _matrix(one.phi_dot, r"\dot{\boldsymbol{\phi}}")
xi_k_dot = _matrix(one.xi_dot, r"\dot{\boldsymbol{\xi}}^{#1}")
ffR_ft = _matrix(one.fR_ft, r"\tilde{\mathbf{f}}_R")
ffI_ft = _matrix(one.fI_ft, r"\tilde{\mathbf{f}}_I")
uu_ft = _matrix(one.u_ft, r"\tilde{\mathbf{u}}(#1)")
phis_ft = _matrix(one.phi_ft, r"\tilde{\boldsymbol{\phi}}(#1)")
xi_k_ft = _matrix(one.xi_ft, r"\tilde{\boldsymbol{\xi}}^{#1}(#2)")

RR_phiphi = _matrix(one.R_phiphi, r"\mathbb{R}_{\phi\phi}(#1)")
RR_uu = _matrix(one.R_uu, r"\mathbb{R}_{uu}(#1)")
RR_phiu = _matrix(one.R_phiu, r"\mathbb{R}_{\phi u}(#1)")


def _relaxation_matrix(sign: int) -> Callable[[Point], Value]:
    def matrix(p: Point) -> Value:
        poles = (true_pole(sign)(p, each) for each in range(p.modes))
        return sum(P * pole for P, pole in zip(p.laser.projectors, poles, strict=True))

    return matrix


def true_pole(sign: int) -> Callable[[Point, int], Value]:
    return lambda p, s: sign * p.laser.frequency(s).real + 1j * p.laser.frequency(s).imag


# M has the true relaxation poles for eigenvalues, unless a line's own M is in use.
M_p = constant(r"\mathbb{M}_{+}", _relaxation_matrix(1), rate=1, matrix=True)
M_m = constant(r"\mathbb{M}_{-}", _relaxation_matrix(-1), rate=1, matrix=True)
P_p = function(r"\mathbb{P}_{+#1}", lambda p, s: p.laser.projectors[s], matrix=True)
P_m = twin(P_p, r"\mathbb{P}_{-#1}")
w_p = function(r"\omega_{+#1}", means=lambda s: Trace(P_p(s) * M_p))
w_m = function(r"\omega_{-#1}", means=lambda s: Trace(P_m(s) * M_m))
poles_p = function(r"\omega_{+#1}", true_pole(1), rate=1)
poles_m = function(r"\omega_{-#1}", true_pole(-1), rate=1)
Omega_s = function(r"\Omega_{#1}", means=lambda s: Re(w_p(s)))
Gamma_s = function(r"\Gamma_{#1}", means=lambda s: Im(w_p(s)))
mode_cos = Exp(-Gamma_s(sigma) * t) * Cos(Omega_s(sigma) * t)
mode_sin = Exp(-Gamma_s(sigma) * t) * Sin(Omega_s(sigma) * t)


def _residue_matrix(sign: int) -> Callable[[Point, int], Value]:
    """a_0^2 times the residue of R_uu / omega^2 at a relaxation pole."""

    def matrix(p: Point, s: int) -> Value:
        residue = p.laser.residue(("u", "u"), p.laser.relaxation(s))
        residue = residue if sign > 0 else residue.conjugate()
        return residue * (p.laser.a0[0] ** 2 / (1j * true_pole(sign)(p, s) ** 2))

    return matrix


Q_p = function(r"\mathbb{Q}_{+#1}", _residue_matrix(1), rate=-2, amplitude=2, matrix=True)
Q_m = twin(Q_p, r"\mathbb{Q}_{-#1}", value=_residue_matrix(-1))
SS, TT, UU, VV, XX, YY = (
    _matrix(type(scalar), rf"\mathbb{{{name}}}^{{#1}}")
    for name, scalar in zip("STUVXY", (one.w2, one.w3, one.w4, one.w5, one.w7, one.w8), strict=True)
)
linewidths = _matrix(one.w1, r"\boldsymbol{\Gamma}")
Gamma_SB_s = function(r"\Gamma_{SB}^{#1}", one.sideband_width, rate=1)

_PHASES = r"[\boldsymbol{\phi}(#1) - \boldsymbol{\phi}(0)]"
_SUMS = r"[\mathbf{u}(#1) + \mathbf{u}(0)]"
phase_variances = _matrix(one.phase_variance, rf"\langle {_PHASES} {_PHASES}^T \rangle")
intensity_moments = _matrix(one.intensity_moment, rf"\langle {_SUMS} {_SUMS}^T \rangle")
cross_terms = _matrix(one.cross_term, rf"\langle {_PHASES} {_SUMS}^T \rangle")
reversed_cross_terms = _matrix(
    one.cross_term,
    rf"\langle {_SUMS} {_PHASES}^T \rangle",
    value=lambda p, time: p.laser.moments(time)["cross_term"].T,
)
JJ_0, JJ_pm = _matrix(one.J_0, r"\mathbb{J}_0"), _matrix(one.J_pm, r"\mathbb{J}_\pm")
JJ_slow = _matrix(one.J_slow, r"\mathbb{J}_{\mathrm{slow}}")
GG = function(r"\mathbb{G}_\pm", one.pole_terms(("u", "u"), "all", 1), matrix=True)
II_0, II_pm = _matrix(one.I_0, r"\mathbb{I}_0"), _matrix(one.I_pm, r"\mathbb{I}_\pm")
II_slow = _matrix(one.I_slow, r"\mathbb{I}_{\mathrm{slow}}")


def modal_damping(first: Any, second: Any) -> Expr:
    """Twice each relaxation mode's own decay rate, from the moments of A in gamma and gamma^2."""
    return Sum(P_p(tau) * first**-1 * second * P_p(tau), tau)


# With unequal gamma the sites' matrices do not commute, and only the leading order survives.
TWO_POLE = (LEADING, replace(RESOLVED, where="with one gamma", size=(3, 1)))
