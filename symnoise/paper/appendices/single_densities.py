"""Section A.1."""

import sympy as sp

from symnoise.checks.samples.derived import linear_model
from symnoise.codegen.document import Math
from symnoise.paper.appendices.page import Page, accented, named, pole, x
from symnoise.symbolic.linear import summand
from symnoise.theory import frequency, linearization, model, single_mode, two_pole
from symnoise.theory.frequency import DENSITY, G, K, L
from symnoise.theory.linearization import A, B, f_I, f_R, phi, u, xi
from symnoise.theory.single_mode import Gamma, Gamma_0, Omega, Omega_RO, scalar, stiffness
from symnoise.theory.symbols import R, a0, c, gamma, k, mu, nu, omega, s, t

Q = sp.Symbol("Q(s)")
TRANSFER = {name: sp.Symbol(f"T_{name}(s)") for name in ("u", "phi")}


def write(page: Page) -> None:
    _linearize(page)
    _transform(page)
    _find_poles(page)


def _linearize(page: Page) -> None:
    laser, linear = model.laser_model(), linear_model()
    a, depletion, force = model.a[mu], model.depletion[k, nu], sp.Symbol("f")
    page.symbols(
        (t, "time"),
        (x, "position in the gain medium"),
        (a, "complex amplitude of the mode, with its carrier taken out"),
        (a0[mu], "its modulus in the steady state"),
        (c[k, mu, nu], "restoring force of the gain (the paper's Table 1)"),
        (gamma[k], "rate at which the inversion recovers (Table 1)"),
        (force, "complex white noise"),
        (R[mu], "its strength, of which each quadrature has half"),
    )
    page.say(
        "The gain pulls the intensity back to its steady value, but only after a delay. Let {} be"
        " the shortfall of intensity that the gain at {} remembers. The oscillator equation is then"
        " a pair of ordinary differential equations.",
        depletion,
        x,
    )
    page.show(accented(a, "dot"), laser.amplitude_drift + force, "6")
    page.show(
        accented(depletion, "dot"), scalar(sp.collect(laser.depletion_drift.expand(), gamma[k]))
    )
    page.say(
        "Nothing restores the phase, so it wanders far, while the modulus stays close to {}. We"
        " therefore expand in {} alone, and keep the phase {} in the exponent.",
        a0[mu],
        u[mu],
        phi[mu],
    )
    page.show(a, linearization.ansatz(mu), "8")
    page.say(
        "Let {} be {}, scaled to equal {} when that is held constant, and let {} and {} be the"
        " parts of the noise along the field and across it. To first order,",
        *(xi[k, nu], depletion, u[mu], f_R[mu], f_I[mu]),
    )
    page.steps(named(linear.steps, "A", "B"))
    page.show(accented(u[mu], "dot"), linear.u_rate, "10b")
    page.show(accented(phi[mu], "dot"), linear.phi_rate, "10a")
    page.show(accented(xi[k, nu], "dot"), sp.factor(linear.xi_rate), "10c")
    page.say(
        "So {} restores the amplitude, and {} turns a change of amplitude into one of frequency."
        " The two noise terms are independent, and each has the strength",
        A[k, mu, nu],
        B[k, mu, nu],
    )
    page.steps(named(linear.steps, "Gamma_0"))
    page.say(
        "Without the gain's response, this would be the linewidth. The paper's appendices leave"
        " out its factor of 2, which makes their {} the strength of one quadrature.",
        R[mu],
    )


def _transform(page: Page) -> None:
    linear = linear_model()
    transformed = {name: accented(y[mu], "tilde") for name, y in (("u", u), ("phi", phi))}
    page.say(
        "We go over to Fourier transforms such as {}, at the frequency {}, so that {} becomes {}."
        " Each point of the gain medium follows the amplitude as a low-pass filter.",
        transformed["u"],
        omega,
        Math("d/dt", "d/dt"),
        sp.I * omega,
    )
    lag = frequency.memory_response(linear).subs(s, sp.I * omega)
    page.show(accented(xi[k, nu], "tilde"), lag * transformed["u"], "A.1c")
    page.say(
        "All the points together act on the amplitude through {}, and on the phase through {}. The"
        " amplitude answers a force with {}.",
        *(K, L, G),
    )
    steps = frequency.density_steps(linear)
    page.steps(named(steps, "K", "L", "G"))
    page.say(
        "The phase feels its own noise, and through {} also that of the amplitude. In terms of {}"
        " and {},",
        *(L, accented(f_R[mu], "tilde"), accented(f_I[mu], "tilde")),
    )
    noises = [
        summand(rate).diff(force[mu]) * accented(force[mu], "tilde")
        for rate, force in ((linear.u_rate, f_R), (linear.phi_rate, f_I))
    ]
    for name, tag in (("u", "A.1b"), ("phi", "A.1a")):
        pairs = zip(frequency.responses_at_omega()[name], noises, strict=True)
        page.show(transformed[name], sum(scalar(gain) * noise for gain, noise in pairs), tag)
    page.say(
        "The spectral density {} is the covariance of {} and {} per unit of bandwidth, and likewise"
        " for the other pairs. Since the noises are independent, it is the sum over them of one"
        " response times the conjugate of the other. Only the linearization is approximate so far.",
        *(DENSITY["phi", "u"], transformed["phi"], transformed["u"]),
    )
    tags = {"R_phiphi": "A.4a", "R_uu": "A.4b", "R_phiu": "A.4c"}
    page.steps(named(steps, *tags), tags)


def _find_poles(page: Page) -> None:
    page.say(
        "The relaxation oscillation is a pair of poles of {}. From here on we write {} for {}, so"
        " that a pole in the left half plane decays. Near these poles {} far exceeds every {}, and"
        " {} and {} are series in {}. Their coefficients are moments of the recovery rate.",
        *(G, s, sp.I * omega, sp.Abs(s), gamma[k], K, L, 1 / s),
    )
    moments = two_pole.rate_moment_steps(linear_model())
    page.steps(named(moments, "K_1", "K_2", "K_3", "L_1", "L_2"))
    page.show(K, series(two_pole.A_n, 3), relation="~")
    page.show(L, series(two_pole.B_n, 2), relation="~")
    page.say(
        "We look for the one damped oscillator that has the same series, with a decay rate {} and"
        " a natural frequency {}. Its phase needs two couplings, {} and {}.",
        *(Gamma, sp.sqrt(stiffness), single_mode.alpha_2, single_mode.alpha_3),
    )
    transfer = single_mode.transfer_functions()
    page.show(K, sp.factor(1 / transfer["u"] - s), relation="~")
    ratio = sp.cancel(s * transfer["phi"] / (1 - s * transfer["u"]))
    page.show(
        scalar(L) / scalar(K), sp.collect(sp.expand(ratio), s, sp.factor), "", "~", sp.count_ops
    )
    page.say(
        "The first two powers of each series give the relaxation frequency {} and the rest.", Omega
    )
    table, matched = single_mode.table_steps(), two_pole.matching_steps()
    page.steps(named(table, "Omega", "Gamma"), {"Omega": "A.7", "Gamma": "A.7"})
    page.steps([*named(matched, "alpha_2"), *named(table, "alpha_3")])
    damping, spread = named(matched, "damping", "spread")
    page.say(
        "Each point enters {} by its share of the restoring force. The paper has an unweighted"
        " integral of {} instead, because its Eq. A.5 drops a term as large as the damping. The"
        " third power of {} leaves a small remainder {}, the weighted variance of the rates over"
        " {}. Near resonance it only shifts the frequency.",
        *(Gamma, gamma[k], K, spread.target, Omega**2),
    )
    variance = scalar(spread.expression).subs(scalar(damping.target), scalar(damping.expression))
    page.show(spread.target, sp.expand(variance))
    page.steps(named(matched, "stiffness"))
    page.say("If {} is uniform, this oscillator is exact. Its poles are the roots of", gamma[k])
    page.show(Q, single_mode.denominator(), "A.5")
    page.say("We call them {}. They ring at the frequency {}.", pole, Omega_RO)
    page.show(Omega_RO, sp.sqrt(-sp.discriminant(single_mode.denominator(), s) / 4).expand())
    for name, root in zip(("s_plus", "s_minus"), ringing_poles(), strict=True):
        page.show(sp.Symbol(name), root, "A.6")
    reflected = {name: sp.Symbol(f"T_{name}(-s)") for name in TRANSFER}
    page.say("Near them, the amplitude and the phase answer the amplitude's noise with")
    for name, symbol in TRANSFER.items():
        page.show(symbol, numerator(name) / Q)
    page.say(
        "At a real frequency their conjugates are {} and {}, which continue the densities to the"
        " poles. The phase's own noise has no relaxation pole, and is left out here.",
        *reflected.values(),
    )
    for (first, second), tag in zip(frequency.PAIRS, ("A.8a", "A.8b", "A.8c"), strict=False):
        page.show(DENSITY[first, second], Gamma_0 * TRANSFER[first] * reflected[second], tag, "~")


def series(coefficients: dict[int, sp.MatrixSymbol], terms: int) -> sp.MatrixExpr:
    return two_pole.series({n: each for n, each in coefficients.items() if n <= terms})


def numerator(name: str) -> sp.Expr:
    """A response times its denominator."""
    product = sp.factor(single_mode.transfer_functions()[name] * single_mode.denominator())
    return product.replace(sp.Add, lambda *terms: sp.collect(sp.Add(*terms), Gamma, sp.factor))


def ringing_poles() -> list[sp.Expr]:
    """The upper one first."""
    return sorted(single_mode.poles(), key=lambda root: not sp.im(root).is_positive)
