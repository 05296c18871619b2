"""Section 2 and Table 1: from the Maxwell-Bloch equations to the oscillator equations."""
# ruff: noqa: F403, F405

from typing import Any

from mpmath import mp
from sympy import Expr

from symnoise.checks.auditing.line import Finding, Line, defined, equal, line, named
from symnoise.checks.notation.terms import *
from symnoise.checks.samples import dynamics
from symnoise.checks.samples.points import SINGLE_MODE_SIZES, Point, Samples
from symnoise.paper.printed.matrix_symbols import amplitude, c_x, mu, nu
from symnoise.paper.printed.symbols import *
from symnoise.symbolic.evaluation import Number


def _given(latex: str, name: str, **traits: Any) -> Any:
    def value(p: Point, *indices: int) -> Number:
        entry = p.medium[name]
        for index in indices:
            entry = entry[index]
        return entry

    return (function if "#" in latex else constant)(latex, value, of_medium=True, **traits)


omega_a = _given(r"\omega_a", "omega_a", rate=1)
gamma_perp = _given(r"\gamma_\perp", "gamma_perp", rate=1)
gamma_par = _given(r"\gamma_\parallel", "gamma_par", rate=1)
D0, F = _given("D_0", "D0"), _given("F(#1)", "F")
hbar = _given(r"\hbar", "hbar", rate=-1, volume=1)
quantum = twin(hbar, r"\hbar")  # where it sets the size of the noise
source_quantum = twin(hbar, r"\hbar")  # and that of the source in Maxwell's equation
omega_of = _given(r"\omega_{#1}", "omega_mode", rate=1)
profile = _given(r"\mathbf{E}_{#1}(#2)", "E", amplitude=-1)
inversion = _given("D(#1)", "inversion")
dressed = _given(r"\gamma(#1)", "gamma", rate=1)
force = _given("c_{#2 #3}(#1)", "c", rate=1, amplitude=-2, volume=-1)
noise = _given("R_{#1 #1}", "R", rate=1, amplitude=2)
intensity = function("|a_{#1 0}|^2", lambda p, mode: p.laser.a0[mode] ** 2, amplitude=2)
passive = function(r"\varepsilon_c(#1, #2)", lambda p, k, w: p.medium.passive(k, w), of_medium=True)
eps = function(r"\varepsilon(#1, #2)", lambda p, k, w: p.medium.permittivity(k, w), of_medium=True)
omega_mu, omega_0 = omega_of(mu), constant(r"\omega_0", means=lambda: omega_of(mu))

upper = function("N_2(#1)", lambda p, k: p.medium.upper_share(k), of_medium=True)
lower = function("N_1(#1)", lambda p, k: 1 - p.medium.upper_share(k), of_medium=True)
beta = function(r"\beta(#1)", means=lambda k: 1 / (hbar * omega_0) * Log(lower(k) / upper(k)))
thermal = Coth(hbar * omega_mu * beta(x) / 2)
thermal_loss = Im(eps(x, omega_mu)) * thermal

# The claimed steady state, and a state whose inversion has been knocked off it.
field = function(
    r"\mathbf{E}(#1, #2)",
    means=lambda k, time: Sum(profile(nu, k) * amplitude(nu) * Exp(-i * omega_of(nu) * time), nu),
)
E = field(x, t)
polarization = function(
    r"\mathbf{P}(#1, #2)",
    means=lambda k, time: (eps(k, omega_mu) - passive(k, omega_mu)) * field(k, time),
)
P = polarization(x, t)
curl_curl = r"\nabla\times\nabla\times"
curl_profile = function(
    curl_curl + r"\mathbf{E}_\mu(#1)",
    means=lambda k: omega_mu**2 * eps(k, omega_mu) * profile(mu, k),
)
curl_field = function(
    curl_curl + r"\mathbf{E}(#1, #2)",
    means=lambda k, time: omega_mu**2 * eps(k, omega_mu) * field(k, time),
)
source = constant(r"\mathbf{F}_S", lambda p: 0, rate=2)
D = constant("D", lambda p: p.arbitrary("D", real=True))
slaved = function(
    r"\mathbf{P}(#1, #2)",
    means=lambda k, time: gamma_perp * D / (omega_mu - omega_a + i * gamma_perp) * field(k, time),
)(x, t)
D_dot = function(r"\dot{D}(#1)", means=lambda k: -dressed(k) * (D - inversion(k)))(x)

bloch = equal(
    Slope(P, t), -i * (omega_a - i * gamma_perp) * P - i * gamma_perp * E * inversion(x), modes=1
)
exchange = i / 2 * (E * Conjugate(slaved) - Conjugate(E) * slaved)
holes = 1 + Sum(
    gamma_perp**2
    / ((omega_of(nu) - omega_a) ** 2 + gamma_perp**2)
    * intensity(nu)
    * AbsSquared(profile(nu, x)),
    nu,
)
saturated = gamma_perp / (omega_mu - omega_a + i * gamma_perp) * (D0 * F(x) / holes)
norm = space(At(Slope(omega**2 * eps(x, omega), omega), omega, omega_mu) * profile(mu, x) ** 2)

source_correlation = constant(
    r"\langle \tilde{\mathbf{F}}_S(x, \omega)\, \tilde{\mathbf{F}}_S^*(x', \omega') \rangle", rate=2
)
delta_x = constant(r"\delta(x - x')", volume=-1)
emission = 4 * source_quantum * omega**4 * Im(eps(x, omega)) * Coth(hbar * omega * beta(x) / 2)


def projected(density: Expr) -> Expr:
    """What a source's strength at each place adds to the force on mode mu."""
    return space(AbsSquared(profile(mu, x)) * density) / AbsSquared(norm)


def _history(p: Point, time: Number) -> list[Number]:
    return list(p.arbitrary("a") + p.arbitrary("slope") * time)


a = function("a_{#1}(#2)", lambda p, mode, time: _history(p, time)[mode], amplitude=1)
f = constant(r"f_\mu(t)", lambda p: p.arbitrary("f"), rate=1, amplitude=1)
a_dot = constant(
    r"\dot{a}_\mu(t)",
    lambda p: (
        dynamics.nonlinear_rate(p.laser, lambda time: _history(p, time), p.t) + p.arbitrary("f")[0]
    ),
    rate=1,
    amplitude=1,
)


def memory(rate: Expr, mode: Expr) -> Expr:
    shortfall = amplitude(mode) ** 2 - AbsSquared(a(mode, t2))
    return rate * OverPast(Exp(-rate * (t - t2)) * shortfall, t2, t)


def oscillator(name: str, title: str, drift: Expr, sizes: Any, **details: Any) -> Line:
    """An oscillator equation: our starting point too, which must have a stable steady state."""

    def stable(samples: Samples) -> Finding:
        lasers = [samples.generic(size, 0).laser for size in sizes]
        slowest = min(-mp.re(p) / laser.frequency(0).real for laser in lasers for p in laser.rates)
        detail = f"on {len(lasers)} seeded lasers the slowest decay is {float(slowest):.2g} Omega"
        return Finding(slowest > 0, f"stability of the steady state: {detail}")

    steady = drift.replace(a, lambda mode, _time: amplitude(mode))
    return line(
        name,
        title,
        equal(a_dot, drift + f, **details),
        kind="assumption",
        checks=(equal(0, steady, **details),),
        facts=(stable,),
    )


PROJECTED = "We derive it by projecting the Maxwell-Bloch equations on the lasing modes."

LINES = (
    line(
        "1a eq:e-dot",
        "Maxwell's equation",
        equal(
            curl_field(x, t) + passive(x, omega_mu) * Slope(Slope(E, t), t),
            -Slope(Slope(P, t), t) + source,
            modes=1,
        ),
        kind="assumption",
        note="Tried on the noiseless steady state of Eqs. 4 and 5.",
    ),
    line(
        "1b eq:p-dot",
        "The polarization",
        bloch,
        kind="assumption",
        note="Tried on the steady state of Eqs. 4 and 5.",
    ),
    line(
        "1c eq:d-dot",
        "The inversion",
        equal(D_dot, wrong_sign(-gamma_par) * (D0 * F(x) - D + exchange), modes=1),
        kind="assumption",
        note="The overall sign is reversed. The steady state is the right one, but the inversion "
        "would run away from it at the rate gamma(x) instead of relaxing to it.",
    ),
    line(
        "2 eq:Beta",
        "The effective temperature",
        named(beta(x)),
        kind="definition",
        checks=(equal(thermal, (lower(x) + upper(x)) / (lower(x) - upper(x))),),
    ),
    line(
        "3 eq:FDT",
        "The fluctuation-dissipation theorem",
        defined(source_correlation, emission * delta_x * delta(omega - omega2), naming=True),
        kind="assumption",
        checks=(equal(Sqrt(AbsSquared(thermal_loss)), thermal_loss),),
        note="The noise power is positive in both gain and loss.",
    ),
    line("4 eq:ss-solution", "The steady state", named(E), kind="assumption", checks=(bloch,)),
    line(
        "5 eq:steady ME",
        "The SALT equation",
        equal(curl_profile(x), omega_mu**2 * (passive(x, omega_mu) + saturated) * profile(mu, x)),
        kind="assumption",
        note="This permittivity is the steady state of Eq. 1, from which we derive it.",
    ),
    oscillator(
        "6 eq:Osci-single",
        "The single-mode oscillator equation",
        space(c_x(x, mu, mu) * memory(gamma(x), mu)) * a(mu, t),
        SINGLE_MODE_SIZES,
        modes=1,
    ),
    line(
        "Table1.epsilon table:Factors2",
        "The SALT permittivity",
        defined(
            eps(x, omega),
            passive(x, omega)
            + gamma_perp * D0 * F(x) / (omega - omega_a + i * gamma_perp) * holes**-1,
        ),
        kind="definition",
    ),
    line(
        "Table1.c table:Factors2",
        "The nonlinear restoring force",
        defined(
            force(x, mu, nu),
            -i * omega_mu**2 * Slope(eps(x, omega_mu), intensity(nu)) * profile(mu, x) ** 2 / norm,
        ),
        uses="Table1.epsilon",
        note=PROJECTED,
    ),
    line(
        "Table1.gamma table:Factors2",
        "The dressed decay rate",
        defined(dressed(x), gamma_par * holes),
        note=PROJECTED,
    ),
    line(
        "Table1.R table:Factors2",
        "The noise strength",
        defined(
            noise(mu),
            2 * quantum * omega_mu**4 * projected(thermal_loss),
            sites=3,
        ),
        note="Tried with the leak counted as a cold absorber inside the integral, which the "
        "table needs but does not say. Gain and loss then add up to twice the R that gives the "
        "Schawlow-Townes width for the field of Eq. 4 plus its conjugate. We derive that R by "
        "projecting the atoms' noise, whose strength is a starting point, on the mode.",
    ),
)
