"""Sections C.1 and C.2, which the paper does not have."""

import sympy as sp
from sympy.core.function import AppliedUndef

from symnoise.paper.appendices.page import Page, accented, named
from symnoise.symbolic.formula import Step
from symnoise.symbolic.writing.arrangement import notation
from symnoise.theory import decay, decay_formulas, formulas, maxwell_bloch, model, projection
from symnoise.theory.maxwell_bloch import gamma_par, gamma_perp, hbar, henry_alpha, omega_a, t
from symnoise.theory.projection import eps, frequency, holes, level, profile, pumping
from symnoise.theory.symbols import k, mu, nu, s

_g = sp.Symbol("g")
_w = sp.Symbol("w", positive=True)


def _abbreviated(expression: sp.Expr) -> sp.Expr:
    """With g for the gain line, and w for its squared modulus."""
    line, weight = projection.gain_line(frequency), projection.line_weight(frequency)
    for symbol, value in ((_w, weight), (_g, line)):
        top, bottom = sp.fraction(value)
        expression = expression.subs(bottom, top / symbol)
    return expression


def _with_dots(expression: sp.Expr) -> sp.Expr:
    """A plain symbol for each function of time, and for each of its derivatives."""
    symbols = {each: sp.Symbol(each.name) for each in expression.atoms(AppliedUndef)}
    for each in expression.atoms(sp.Derivative):
        symbols[each] = accented(symbols[each.expr], ("dot", "ddot")[each.derivative_count - 1])
    return expression.xreplace(symbols)


def write_oscillator_equations(page: Page) -> None:
    E, P, D, noise = (sp.Function(name)(t) for name in ("E", "P", "D", "P_n"))
    laplacian, n_sp = (
        notation(r"\nabla^{2} #1", "laplacian(#1)")(E),
        sp.Symbol("n_sp", positive=True),
    )
    page.say(
        "The paper starts from the oscillator equations and the coefficients of its Table 1. Both"
        " follow from the Maxwell-Bloch equations, which also shows what they leave out. The"
        " symbols of this appendix are its own."
    )
    page.symbols(
        (_with_dots(E), "positive-frequency part of the field"),
        (_with_dots(P), "polarization of the atoms"),
        (_with_dots(noise), "its random part"),
        (_with_dots(D), "inversion"),
        (pumping, "its value in the dark"),
        (eps, "passive permittivity"),
        (projection.eps_slope, "its slope in frequency"),
        (omega_a, "centre of the gain line"),
        (gamma_perp, "its half width"),
        (gamma_par, "decay rate of the inversion"),
        (henry_alpha, "Henry's factor, which is zero for two-level atoms"),
    )
    equations = {
        "1a": maxwell_bloch.wave_equation(laplacian, eps, E, P, D, noise),
        "1b": maxwell_bloch.polarization_equation(E, P, D),
        "1c": maxwell_bloch.inversion_equation(E, P, D, pumping),
    }
    page.say("With a dot for each time derivative, the field and the atoms obey")
    for tag, zero in equations.items():
        page.show(sp.collect(_with_dots(zero), henry_alpha), 0, tag)
    page.say(
        "Take modes of frequency {}, profile {} and amplitude {}. If the amplitudes and the"
        " inversion {} change slowly beside {}, a mode's polarization is its field times {}.",
        *(frequency, profile, model.a[mu], level, gamma_perp, _g * level),
    )
    page.show(_g, projection.gain_line(frequency))
    page.show(_w, projection.line_weight(frequency))
    page.say(
        "Once the modes' beats are averaged away, the light acts on the inversion only through {},"
        " the sum over the modes of {}.",
        holes,
        _w * sp.Abs(model.a[mu] * profile, evaluate=False) ** 2,
    )
    page.show(accented(level, "dot"), sp.factor(projection.inversion_drift()))
    response, steady = projection.inversion_response(), sp.Symbol("D_bar")
    page.say("So the inversion relaxes to {}, at the dressed rate of Table 1.", steady)
    page.show(steady, response.steady)
    page.show(sp.Symbol("gamma"), response.decay)
    projected = projection.project_wave_equation()
    density, change = sp.symbols("n_mu D_1")
    page.say(
        "Now put one mode in the wave equation. Keep the first order in the rate of its amplitude,"
        " in the noise and in the inversion's change {}, and integrate against the profile. The"
        " wave operator is symmetric, so no conjugate is taken, and a change of the mode's shape"
        " drops out. The rate's coefficient is the norm {}: the integral of {}, and at an open end"
        " a term for the outgoing wave.",
        *(change, projection.norm, density),
    )
    page.show(density, _abbreviated(projected.norm_density))
    x = sp.Symbol("x", real=True)
    page.say("Integrating over the position {},", x)
    forces = _abbreviated(projected.by_inversion) * change * model.a[
        mu
    ] + projected.by_noise * _with_dots(noise)
    page.show(accented(model.a[mu], "dot"), sp.Integral(sp.factor_terms(forces), x))
    burn = sp.Symbol("b_nu")
    page.say(
        "A unit of mode {}'s intensity adds to {} its own {}, which we call {}. That gives the"
        " restoring force. The random polarization is uncorrelated in space, with a strength set by"
        " {} and the spontaneous-emission factor {}, so the points' shares of the noise add.",
        *(nu, holes, _w * sp.Abs(sp.Symbol("E_nu")) ** 2, burn, hbar, n_sp),
    )
    page.show(sp.Symbol("c(x)"), _abbreviated(projection.restoring_force(burn)))
    page.show(sp.Symbol("R"), sp.Integral(_abbreviated(projection.emission(frequency, n_sp)), x))
    derived = projection.oscillator_equations()
    page.say(
        "Dividing the inversion's change among the modes, we arrive at the starting point of"
        " Appendix B, here without its noise. In the symbols {}, {}, {} and {} of Section B.1,",
        *(model.c[k, mu, nu], model.gamma[k], model.a0[nu], model.depletion[k, nu]),
    )
    page.show(accented(model.a[mu], "dot"), derived.amplitude_drift, "B.1")
    page.show(accented(model.depletion[k, nu], "dot"), derived.depletion_drift)


def write_decay_rate(page: Page) -> None:
    d, u = sp.symbols("d u")
    page.say(
        "The relaxation frequency goes as the root of {}, and its decay rate as {} itself. So a"
        " term that barely changes the frequency can change the decay at leading order. Section C.1"
        " dropped two such terms: the mode changes shape, and the polarization lags.",
        gamma_par,
        gamma_par,
    )
    page.symbols(
        (decay.omega, "lasing frequency"),
        (decay.E, "lasing field, with its amplitude"),
        (decay.N, "norm of that field"),
        (decay.D, "saturated inversion"),
        (decay.g, "gain line at the lasing frequency"),
        (decay.w, "its squared modulus"),
        (d, "a small change of the inversion"),
        (decay.nu, "the frequency at which that oscillates"),
        (decay.eta, "shift of the mode's pole, were the change held still"),
        (decay.psi, "change of the field that goes with it"),
        (decay.n, "change of the norm that goes with it"),
    )
    page.say(
        "The oscillating inversion drives a field {} at {}, through the source {}. That field burns"
        " the inversion with the weight {}. The coefficients are",
        u,
        decay.omega + decay.nu,
        (decay.h[0] + decay.nu * decay.h[1]) * d * decay.E,
        decay.w + decay.nu * decay.slope,
    )
    for symbol, value in decay.taylor_terms().items():
        page.show(symbol, value)
    page.say(
        "The static response gives the driven field, up to terms of order {}. The oscillator"
        " equations keep only its term in {}.",
        decay.nu,
        1 / decay.nu,
    )
    page.show(decay.eta, sp.Integral(decay.frequency_shift() * d, sp.Symbol("x", real=True)))
    page.show(u, decay.field_response())
    burning, (restoring, friction) = decay.burning(), sp.symbols("K rho")
    page.say(
        "With {} for the time derivative, this field adds {} to the rate of change of {}, beside"
        " its decay at the dressed rate. The lag of the polarization enters through {}.",
        *(s, -restoring / s - friction, d, decay.chi),
    )
    page.show(decay.chi, decay.delay())
    page.show(restoring, burning.stiffness)
    page.show(friction, burning.damping)
    _project_on_the_pole(page)


def _project_on_the_pole(page: Page) -> None:
    single = formulas.formula("single_mode_decay_rate")
    given = {each.value.name: each.value for each in single.arguments}
    sigma, gamma, rho = (step.target for step in named(single.steps, "sigma", "gamma", "rho"))
    page.say(
        "To leading order the change has the pattern {} of the mode's own holes, and a pattern"
        " feeds back only through its pull on the pole. Taking that pull of each term leaves a"
        " damped oscillator. On sites of volume {}, with the field {}, the inversion {}, the"
        " dressed rate {} and the friction {}, and with {} taken for that pattern,",
        *(sigma, *(given[name][k] for name in "WED"), gamma, rho, decay.eta),
    )
    page.steps(named(single.steps, "sigma", "Omega", "Gamma_osc", "Gamma"))
    page.say(
        "The oscillator equations give only {}. A uniform mode cannot change shape, so only the lag"
        " corrects it. Let its field decay at the rate {}, and let it be pumped {} times above"
        " threshold. At the centre of the gain line, whatever Henry's factor, we recover the result"
        " of Lorenz and Haken.",
        *(decay_formulas.Gamma_osc, decay.kappa, decay_formulas.r),
    )
    page.show(decay_formulas.Gamma, uniform_decay_rate())


def uniform_decay_rate() -> sp.Expr:
    """At the centre of the gain line."""
    rate = decay_formulas.Gamma
    for step in reversed(formulas.formula("uniform_decay_rate").steps):
        assert isinstance(step, Step)
        rate = rate.xreplace({step.target: step.expression.subs(decay_formulas.Delta, 0)})
    return sp.factor(sp.expand_complex(rate))
