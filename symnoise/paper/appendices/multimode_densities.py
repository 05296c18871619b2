"""Sections B.1 and B.2."""

import sympy as sp

from symnoise.checks.samples.derived import linear_model
from symnoise.paper.appendices.page import Page, accented, named
from symnoise.paper.appendices.single_densities import series
from symnoise.theory import frequency, linearization, model, state_space, two_pole
from symnoise.theory.frequency import K, L
from symnoise.theory.linearization import f_I, f_R, phi, u, xi
from symnoise.theory.symbols import M, N, R, a0, c, gamma, j, k, mu, nu, omega, s, t

NOISES = [sp.MatrixSymbol(f"F_tilde_{name}", M, 1) for name in ("u", "phi")]


def write_equations(page: Page) -> None:
    laser, linear = model.laser_model(), linear_model()
    a, depletion, force = model.a[mu], model.depletion[k, nu], sp.IndexedBase("f", (M,))[mu]
    page.say(
        "There are now {} modes, labelled {} and {}, and the gain medium is divided into {} sites,"
        " labelled {}. A sum without limits runs over every value of its index. Neither number is"
        " fixed in what follows, and with one mode every line reduces to Appendix A.",
        *(M, mu, nu, N, k),
    )
    page.symbols(
        (a, "complex amplitude of a mode"),
        (a0[mu], "its modulus in the steady state"),
        (force, "its white noise, which is independent of the other modes'"),
        (R[mu], "the strength of that noise"),
        (gamma[k], "rate at which a site's inversion recovers"),
        (c[k, mu, nu], "force of the second mode on the first, times the site's volume"),
        (depletion, "shortfall of a mode's intensity, as a site remembers it"),
    )
    page.say(
        "Every mode depletes the gain that all of them share. The paper writes {} as an integral"
        " over the times before {}. Its kernel is one exponential, so it obeys an equation of its"
        " own.",
        depletion,
        t,
    )
    page.show(accented(a, "dot"), laser.amplitude_drift + force, "B.1")
    page.show(accented(depletion, "dot"), sp.factor(laser.depletion_drift))
    page.say(
        "As before, each mode has a small amplitude fluctuation {} and a phase {}.", u[mu], phi[mu]
    )
    page.show(a, linearization.ansatz(mu), "B.2")
    page.say(
        "With {} for the scaled shortfall, and {} and {} for the noise's two parts, the first"
        " order is",
        *(xi[k, nu], f_R[mu], f_I[mu]),
    )
    page.steps(named(linear.steps, "A", "B"))
    page.show(accented(u[mu], "dot"), linear.u_rate, "B.4a")
    page.show(accented(phi[mu], "dot"), linear.phi_rate, "B.4b")
    page.show(accented(xi[k, nu], "dot"), sp.factor(linear.xi_rate), "B.4c")
    page.say(
        "No phase appears on the right: the phases only integrate what the amplitudes do. The"
        " noise terms of either kind have the diagonal covariance"
    )
    page.steps(named(linear.steps, "Gamma_0"))
    _solve(page)


def _solve(page: Page) -> None:
    linear = linear_model()
    page.say(
        "In frequency, each site follows each mode by itself. So the sites can be eliminated one"
        " at a time, which is all that the paper's Schur complement does (Eqs. B.5 to B.10). At"
        " the frequency {}, in terms of the transform {},",
        omega,
        accented(u[nu], "tilde"),
    )
    lag = frequency.memory_response(linear).subs(s, sp.I * omega)
    page.show(accented(xi[k, nu], "tilde"), lag * accented(u[nu], "tilde"), "B.11c")
    page.say("What is left are matrices over the modes, whose order in a product now matters.")
    page.steps(named(frequency.density_steps(linear), "K", "L", "G"))
    page.say(
        "Let the columns {} and {} hold the noise terms of Eqs. B.4a and B.4b, transformed. The"
        " columns of the amplitudes and of the phases are",
        *NOISES,
    )
    for name, tag in (("u", "B.11b"), ("phi", "B.11a")):
        pairs = zip(frequency.responses_at_omega()[name], NOISES, strict=True)
        response = sp.MatAdd(*(gain * noise for gain, noise in pairs)).doit()
        page.show(sp.MatrixSymbol(f"{name}_tilde", M, 1), response, tag)


def write_densities(page: Page) -> None:
    linear, system = linear_model(), two_pole.two_pole_system()
    page.say("Each density is again one response, times the noise, times the other's adjoint.")
    tags = {"R_phiphi": "B.13a", "R_uu": "B.13b", "R_phiu": "B.13c"}
    page.steps(named(frequency.density_steps(linear), *tags), tags)
    page.say(
        "To find the relaxation poles we write {} for {}, and expand where {} far exceeds every"
        " rate.",
        *(s, sp.I * omega, sp.Abs(s)),
    )
    page.steps(named(two_pole.rate_moment_steps(linear), "K_1", "K_2", "K_3", "L_1", "L_2"))
    page.show(K, series(two_pole.A_n, 3), relation="~")
    page.show(L, series(two_pole.B_n, 2), relation="~")
    page.say(
        "We match these with {} coupled oscillators, of damping {} and stiffness {}, whose forces"
        " drive the phases through {} and {}.",
        *(M, two_pole.damping, two_pole.stiffness, two_pole.alpha_2, two_pole.alpha_tail),
    )
    page.show(K, two_pole.oscillator_feedback(), "B.14", "~")
    page.show(L, two_pole.phase_coupling() * K, relation="~")
    page.say("Power by power, with {} for the spread of the sites' rates,", two_pole.spread)
    page.steps(two_pole.matching_steps())
    page.say(
        "The damping is a matrix. The paper has a multiple of the identity, which gives all the"
        " oscillations one decay rate, and lets it factor the quadratic by a square root (Eqs. B.15"
        " and B.16). In general {} and {} do not commute. So we stack the amplitudes on the forces"
        " {}, and get a system of first order and of size {}, with the Jacobian {}. The matrices {}"
        " and {} pick the two halves of its state.",
        *(two_pole.damping, two_pole.stiffness, K * sp.MatrixSymbol("u_tilde", M, 1), system.size),
        *(system.jacobian, two_pole.u_rows, two_pole.force_rows),
    )
    page.steps(two_pole.oscillator_steps())
    page.say(
        "The poles {} are its eigenvalues. They come in conjugate pairs, and each pair has its own"
        " frequency and its own decay rate. The columns of {} are the eigenvectors, and the rows of"
        " {} are their duals. We take the poles to be distinct.",
        *(system.poles[j], system.square("right"), system.square("left")),
    )
    page.steps(state_space.residue_steps(system)[:2], {"poles": "B.18"})
