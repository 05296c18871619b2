"""The paper's symbols for one mode, each with its dimension and its value in our derivation.

In the values, `p` is the `Point` at which a line is tried. A matrix stands for its first entry.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from mpmath import mp
from sympy import Expr

from symnoise.checks.notation.terms import (
    AbsSquared,
    Cos,
    Exp,
    OverFrequency,
    OverSpace,
    Quantity,
    Sin,
    constant,
    function,
    twin,
)
from symnoise.checks.samples import dynamics
from symnoise.checks.samples.points import Point, Regime
from symnoise.symbolic.evaluation import Value

i = constant("i", lambda p: mp.j)
pi = constant(r"\pi", lambda p: +mp.pi)
t = constant("t", lambda p: p.t, rate=-1)
t2 = constant("t'", lambda p: p.t / 3, rate=-1)
omega = constant(r"\omega", lambda p: p.omega, rate=1)
omega2, z = twin(omega, r"\omega'"), twin(omega, "z")
detuning = twin(omega, r"(\omega - \omega_\mu)")
# The argument of a spectrum, whose value is the detuning, and its image in the lasing frequency.
optical = twin(omega, r"\omega", listed=False)
mirrored = constant(r"2\omega_\mu - \omega", lambda p: -p.omega, rate=1, listed=False)
x = constant("x", volume=1, span="sites")
delta = function(r"\delta(#1)", lambda p, gap: int(not gap), rate=-1)


def space(term: Expr) -> Expr:
    return OverSpace(term, x)


def frequencies(term: Expr) -> Expr:
    return OverFrequency(term, omega)


def wave(frequency: Any) -> Expr:
    return Exp(i * frequency * t)


def back_wave(frequency: Any) -> Expr:
    return Exp(-i * frequency * t)


# The laser. The noise is white, so R stands for R(omega), R_0 and R_plus alike.
a0 = constant("a_0", lambda p: p.laser.a0[0], amplitude=1)
R = constant("R", lambda p: p.laser.R[0], rate=1, amplitude=2)
gamma = function(r"\gamma(#1)", lambda p, k: p.laser.gamma[k], rate=1)
c = function("c(#1)", lambda p, k: p.laser.c[k][0][0], rate=1, amplitude=-2, volume=-1)
A = function("A(#1)", lambda p, k: p.laser.A[k], rate=1, volume=-1)
B = function("B(#1)", lambda p, k: p.laser.B[k], rate=1, volume=-1)
A_total = constant("A", means=lambda: space(A(x)))
B_total = constant("B", means=lambda: space(B(x)))


def arbitrary(name: str) -> Callable[..., Value]:
    return lambda p, *site: p.arbitrary((name, *site), real=True)


def _forces(p: Point) -> dict[str, list[Value]]:
    """With several modes, f / a_0 stands for f_mu / a_mu0."""
    scales = mp.diag(p.laser.a0) / p.laser.a0[0]
    return {each: list(scales * arbitrary(each)(p)) for each in ("f_R", "f_I")}


def _linear_force(p: Point, name: str) -> Value:
    """What the noise's real and imaginary parts add to the rate of u or of phi."""
    return dynamics.linear_rate(p.laser, name, 0, xi=[[0] * p.modes] * p.sites, **_forces(p))


def _linear_rate(name: str) -> Callable[..., Value]:
    def rate(p: Point, site: int = 0) -> Value:
        delayed = [list(arbitrary("xi")(p, k)) for k in range(p.sites)]
        state = {"u": list(arbitrary("u")(p)), "xi": delayed, **_forces(p)}
        return dynamics.linear_rate(p.laser, name, site, **state)

    return rate


# The linearized equations, at an arbitrary state.
u, phi = constant("u", arbitrary("u")), constant(r"\phi", arbitrary("phi"))
xi = function(r"\xi(#1)", arbitrary("xi"))
f_R = constant("f_R", arbitrary("f_R"), rate=1, amplitude=1)
f_I = constant("f_I", arbitrary("f_I"), rate=1, amplitude=1)
u_dot = constant(r"\dot{u}", _linear_rate("u_rate"), rate=1)
phi_dot = constant(r"\dot{\phi}", _linear_rate("phi_rate"), rate=1)
xi_dot = function(r"\dot{\xi}(#1)", _linear_rate("xi_rate"), rate=1)


def _response(name: str) -> Callable[..., Value]:
    def response(p: Point, frequency: Any) -> Value:
        on_u, on_phi = p.laser.transfer(frequency)[name]
        u_force, phi_force = (_linear_force(p, rate) for rate in ("u_rate", "phi_rate"))
        return on_u * u_force + on_phi * phi_force

    return response


# Their transforms. As the paper defines it, f_R is the real part of the noise.
fR_ft = constant(r"\tilde{f}_R", arbitrary("f_R"), amplitude=1)
fI_ft = constant(r"\tilde{f}_I", arbitrary("f_I"), amplitude=1)
u_ft = function(r"\tilde{u}(#1)", _response("u"), rate=-1)
phi_ft = function(r"\tilde{\phi}(#1)", _response("phi"), rate=-1)
xi_ft = function(
    r"\tilde{\xi}(#1, #2)",
    lambda p, k, w: _response("u")(p, w) * p.laser.memory_response(k, w),
    rate=-1,
)
green = function(
    r"\frac{1}{i #1 + \int dx\, \frac{A(x) \gamma(x)}{\gamma(x) + i #1}}",
    lambda p, w: p.laser.transfer(w)["u"][0],
    rate=-1,
    text="1/(i #1 + int_x(A(x) gamma(x)/(gamma(x) + i #1)))",
)


def _density(latex: str, *pair: str) -> type[Quantity]:
    return function(f"R_{{{latex}}}(#1)", lambda p, w: p.laser.density(pair, w), rate=-1)


R_phiphi = _density(r"\phi\phi", "phi", "phi")
R_uu = _density("uu", "u", "u")
R_phiu = _density(r"\phi u", "phi", "u")


def correlation(first: str, second: str, density: Any, star: str = "*") -> Any:
    return function(
        rf"\langle \tilde{{{first}}}(#1)\, \tilde{{{second}}}^{star}(#2) \rangle",
        means=lambda w, w2: density(w) * delta(w - w2),
    )


phi_phi = correlation(r"\phi", r"\phi", R_phiphi)
u_u = correlation("u", "u", R_uu)
phi_u = correlation(r"\phi", "u", R_phiu)

# The true relaxation poles, and Table 2.
Omega = constant(r"\Omega", lambda p: mp.re(p.laser.frequency(0)), rate=1)
Gamma = constant(r"\Gamma", lambda p: mp.im(p.laser.frequency(0)), rate=1)
omega_p = constant(r"\omega_{+}", means=lambda: Omega + i * Gamma)
omega_m = constant(r"\omega_{-}", means=lambda: -Omega + i * Gamma)
pole_p = constant(r"\omega_{+}", lambda p: p.laser.frequency(0), rate=1)
pole_m = constant(r"\omega_{-}", lambda p: -mp.conj(p.laser.frequency(0)), rate=1)
Gamma_0 = constant(r"\Gamma_0", lambda p: p.laser.table["Gamma_0"], rate=1)
alpha_1 = constant(r"\alpha_1", lambda p: p.laser.table["alpha_1"])
alpha_2 = constant(r"\alpha_2", lambda p: p.laser.table["alpha_2"])
alpha_3 = constant(r"\alpha_3", lambda p: p.laser.table["alpha_3"])


def sideband_width(p: Point, sigma: int = 0) -> Value:
    return mp.im(p.laser.frequency(sigma)) - p.laser.drift


Gamma_SB = constant(r"\Gamma_{SB}", sideband_width, rate=1)


def _moment(latex: str, name: str) -> Any:
    return function(rf"\langle {latex} \rangle", lambda p, time: p.laser.moments(time)[name])


phase_variance = _moment(r"[\phi(#1) - \phi(0)]^2", "phase_variance")
intensity_moment = _moment("[u(#1) + u(0)]^2", "intensity_autocorrelation")
cross_term = _moment(r"[\phi(#1) - \phi(0)] [u(#1) + u(0)]", "cross_term")


def pole_terms(pair: tuple[str, str], kind: str, sign: int) -> Callable[..., Value]:
    """What some poles add to 2 <x(0) y(0)> + 2 sign <x(t) y(0)>."""
    return lambda p, time: p.laser.over_poles(
        kind, lambda n: p.laser.residue(pair, n) * (2 + 2 * sign * mp.exp(p.laser.rates[n] * time))
    )


def _cross_terms(kind: str) -> Callable[..., Value]:
    return lambda p, time: p.laser.over_poles(
        kind, lambda n: p.laser.amplitude("cross_term", n) * mp.exp(p.laser.rates[n] * time)
    )


# The moments, split by pole. The slow poles lie between the sites' rates; the paper has none.
J_0 = function(r"\mathcal{J}_0", lambda p, time: p.laser.diffusion * time)
J_pm = function(r"\mathcal{J}_\pm", pole_terms(("phi", "phi"), "fast", -1))
J_slow = function(r"\mathcal{J}_{\mathrm{slow}}", pole_terms(("phi", "phi"), "slow", -1))
I_0 = constant(r"\mathcal{I}_0", lambda p: -_cross_terms("all")(p, 0))
I_pm = function(r"\mathcal{I}_\pm", _cross_terms("fast"))
I_slow = function(r"\mathcal{I}_{\mathrm{slow}}", _cross_terms("slow"))


def _ringing(pair: tuple[str, str] | None, part: Callable[[Value], Value], factor: int) -> Any:
    def coefficient(p: Point, sigma: int = 0) -> Value:
        pole = p.laser.relaxation(sigma)
        value = p.laser.residue(pair, pole) if pair else p.laser.amplitude("cross_term", pole)
        return value.apply(part) * factor

    return coefficient


# The coefficients of the drift, and of the damped cosines and sines, in the three moments.
w1 = constant("w_1", lambda p: p.laser.diffusion, rate=1)
w2 = constant("w_2", _ringing(("phi", "phi"), mp.re, 4))
w3 = constant("w_3", _ringing(("phi", "phi"), mp.im, 4))
w4 = constant("w_4", _ringing(("u", "u"), mp.re, 4))
w5 = constant("w_5", _ringing(("u", "u"), mp.im, -4))
w6 = twin(I_0, "w_6")
w7 = constant("w_7", _ringing(None, mp.re, 2))
w8 = constant("w_8", _ringing(None, mp.im, -2))
damped_cos = Exp(-Gamma * t) * Cos(Omega * t)
damped_sin = Exp(-Gamma * t) * Sin(Omega * t)

u_mean = constant(r"\langle u(0) \rangle", lambda p: 0)
u_square = constant(r"\langle u^2 \rangle", lambda p: pole_terms(("u", "u"), "all", 0)(p, 0) / 2)
autocorrelation = function(
    r"\frac{\langle a(#1)\, a^*(0) \rangle}{\langle |a|^2 \rangle}",
    lambda p, time: p.laser.autocorrelation(time) / p.laser.autocorrelation(0),
    text="<a(#1) a*(0)>/<|a|^2>",
)
spectrum = function(r"S_\mu(#1)", lambda p, offset: p.laser.spectrum(offset, "all"), rate=-1)
fast_spectrum = function(
    r"S_{\mathrm{fast}}(#1)", lambda p, offset: p.laser.spectrum(offset, "fast"), rate=-1
)
slow_spectrum = function(
    r"S_{\mathrm{slow}}(#1)",
    lambda p, offset: p.laser.spectrum(offset, "all") - p.laser.spectrum(offset, "fast"),
    rate=-1,
)

# Parts that recur in Sec. 3.3 and Appendix A.
restoring = i * omega + space(A(x) * gamma(x) / (gamma(x) + i * omega))
steering = space(gamma(x) * B(x) / (gamma(x) + i * omega))
two_poles = AbsSquared((omega - omega_p) * (omega - omega_m))


def _beside_sideband(sign: int) -> Callable[[Any], Any]:
    return lambda laser: sign * (laser.frequency(0).real + 0.75 * laser.frequency(0).imag)


_RESOLVED = "gamma/Omega"
LEADING = Regime(_RESOLVED, 1)
RESOLVED = Regime(_RESOLVED, 2)
NEAR_POLE = Regime(_RESOLVED, 1, "beside the relaxation frequency", _beside_sideband(1))
FAST_SITE = replace(NEAR_POLE, where="with a fast site that only turns the phase", fast_site=True)
STEERED = (NEAR_POLE, FAST_SITE)  # for a line that keeps gamma beside the frequency
BROAD_LINE = Regime(_RESOLVED, 2, "with a linewidth of order Gamma", noise=1)
WEAK_NOISE = Regime("R/(Gamma a_0^2)", 2, "with one gamma", size=(1, 1), damping=0, noise=1)
SIDEBANDS = (
    Regime(_RESOLVED, 2, "on the upper sideband", _beside_sideband(1)),
    Regime(_RESOLVED, 2, "on the lower sideband", _beside_sideband(-1)),
)
WING = Regime(_RESOLVED, 2, "in the wing", lambda laser: laser.gamma[0])
WHOLE_SPECTRUM = (
    *SIDEBANDS,
    WING,
    # The noise is strong enough to show the power that the line loses to the sidebands.
    Regime(_RESOLVED, 2, "on the line", lambda laser: laser.diffusion[0, 0] / 3, noise=2),
)
# For a spectrum that keeps the cross term's cosine, which is of second order in the sidebands,
# and the line's share of their width.
FINE_SPECTRUM = (
    *(replace(each, order=3) for each in SIDEBANDS),
    *WHOLE_SPECTRUM[2:],
    *(replace(each, where=f"{each.where}, broadened by the line", noise=1) for each in SIDEBANDS),
)
