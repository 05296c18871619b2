"""Section A.2."""

import functools

import sympy as sp

from symnoise.checks.samples.derived import linear_model
from symnoise.paper.appendices.page import (
    RESIDUE,
    Mean,
    OverPair,
    Page,
    in_notation,
    moment_integral,
    named,
    pole,
)
from symnoise.paper.appendices.single_densities import Q, numerator, ringing_poles
from symnoise.symbolic.formula import Step
from symnoise.theory import frequency, moments, single_mode
from symnoise.theory.exact import linewidth
from symnoise.theory.frequency import DENSITY
from symnoise.theory.single_mode import MOMENT, Gamma, Omega, Omega_RO, scalar, stiffness
from symnoise.theory.symbols import gamma, k, s, t

_TAGS = {
    "phase_variance": ("A.10", "A.18", "A.19"),
    "intensity_autocorrelation": ("A.20", "A.21", "A.22"),
    "cross_term": ("A.23", "A.27", "A.28"),
}


def write(page: Page) -> None:
    _define(page)
    page.heading("A.2.1. The phase variance")
    page.say(
        "The phase's density has a double pole at zero frequency, which makes the variance grow in"
        " proportion to {}. At zero frequency the gain follows the amplitude without lag, so the"
        " rate of growth, which is the linewidth {}, holds only plain integrals.",
        t,
        linewidth,
    )
    diffusion = frequency.diffusion_steps(linear_model())
    page.steps(diffusion[:-1])
    page.show(linewidth, sp.factor(scalar(diffusion[-1].expression)), "A.14")
    page.say(
        "The relaxation poles are simple roots of {}, and at either one {} equals {}. So the"
        " residues are",
        *(Q, sp.Symbol("Q(-s)"), mirrored_denominator()),
    )
    _sum_residues(page, "phase_variance")
    page.say(
        "So the line is broadened by {}, and the ringing by {}. They differ unless {} or the ratio"
        " of the two restoring forces is uniform.",
        *(single_mode.alpha_1, single_mode.alpha_2, gamma[k]),
    )
    page.heading("A.2.2. The intensity autocorrelation")
    page.say("The amplitude does not diffuse, so its only residues are the relaxation poles'.")
    _sum_residues(page, "intensity_autocorrelation")
    page.say("The paper's Eq. A.22 gives the sine the opposite sign.")
    page.heading("A.2.3. The cross term")
    page.say("This density has a simple pole at zero, whose residue is the moment's final value.")
    page.show(
        sp.Symbol("I_cal_0"),
        scalar(frequency.cross_term_constant()).replace(sp.conjugate, sp.Id),
        "A.25",
    )
    page.say(
        "The window is odd, so the two orders of the factors enter with opposite signs, and only"
        " the part of the phase's response that holds {} survives. At the relaxation poles,",
        single_mode.alpha_3,
    )
    _sum_residues(page, "cross_term")
    page.say(
        "If {} is uniform, this settles at {}, and all three moments are complete. Otherwise {} has"
        " further poles, on the negative real axis of {} between the values of {}, and they make up"
        " the difference. The paper drops them. They can change the phase variance at leading"
        " order, and Section A.3 restores them in the spectrum.",
        *(gamma[k], sp.Symbol("I_cal_0"), frequency.G, s, -gamma[k]),
    )


def _define(page: Page) -> None:
    page.say(
        "The field's autocorrelation will need three moments, of the values {} and {} at a time {}"
        " after {} and {}.",
        *sp.symbols("u(t) phi(t)"),
        t,
        *sp.symbols("u(0) phi(0)"),
    )
    combined = {
        name: sp.Add(sp.Symbol(f"{name}(t)"), sign * sp.Symbol(f"{name}(0)"), evaluate=False)
        for name, sign in moments.SIGN.items()
    }
    for name, (first, second) in moments.MOMENTS.items():
        page.show(MOMENT[name], Mean(combined[first] * combined[second]), relation=":=")
    page.say("Different frequencies are uncorrelated, so each is a density times a window.")
    for name, pair in moments.MOMENTS.items():
        page.show(MOMENT[name], moment_integral(pair, scalar(DENSITY[pair])), _TAGS[name][0])
    page.say(
        "We close the contour to the left in {}, after reflecting the terms in {}, which exchanges"
        " a density's two factors. A pole then contributes its residue times {}. The two relaxation"
        " poles are conjugate, so their sum is made of two real functions of time.",
        *(s, sp.exp(-s * t), sp.exp(pole * t)),
    )
    page.steps(waves())


@functools.cache
def waves() -> list[Step]:
    """The code's forms, which keep their digits at any damping, as a cosine and a sine."""
    offset, fast, slow, *steps = single_mode.wave_steps()
    upper, lower = ringing_poles()
    values = {offset.target: (upper - lower) / 2, fast.target: lower, slow.target: upper}
    values[stiffness] = sp.expand(upper * lower)
    forms = (each.expression.xreplace(values).rewrite(sp.exp) for each in steps)
    return [
        Step(step.target, sp.expand(sp.trigsimp(sp.expand_complex(form))))
        for step, form in zip(steps, forms, strict=True)
    ]


def mirrored_denominator() -> sp.Expr:
    """The denominator at -s, where s is one of its roots."""
    return sp.rem(single_mode.denominator().subs(s, -s), single_mode.denominator(), s)


def residue(pair: moments.Pair) -> sp.Expr:
    """Of a density at either root of the denominator, which is `pole`."""
    denominator = single_mode.denominator()
    first, second = map(numerator, pair)
    value = single_mode.Gamma_0 * first * second.subs(s, -s) / mirrored_denominator()
    return (value / sp.factor(denominator.diff(s))).subs(s, pole)


def _sum_residues(page: Page, name: str) -> None:
    pair, (_, residue_tag, result_tag) = moments.MOMENTS[name], _TAGS[name]
    for each in dict.fromkeys((pair, pair[::-1])):
        page.show(RESIDUE[each], residue(each), residue_tag)
    page.say("The window weights them, and the moment's value at zero delay fixes the constant.")
    page.show(MOMENT[name], sum_over_poles(name), rank=lambda term: term.has(OverPair))
    cosine, sine, moment = named(single_mode.moment_steps(), f"{name}_cos", f"{name}_sin", name)
    page.say("Adding the two poles, in rising powers of {},", Gamma)
    for step in (cosine, sine):
        page.show(step.target, step.expression, rank=power_of_damping)
    page.show(
        moment.target, moment.expression, rank=lambda term: not term.has(in_notation(linewidth))
    )
    page.say("For resolved sidebands, the first term of each amplitude is enough.")
    page.show(MOMENT[name], leading_order(name), result_tag, "~", _rank_of_wave)


def power_of_damping(term: sp.Expr) -> int:
    return int(term.as_coeff_exponent(Gamma)[1])


def _rank_of_wave(term: sp.Expr) -> int:
    return term.has(sp.cos) + 2 * term.has(sp.sin)


def sum_over_poles(name: str) -> sp.Expr:
    pair = moments.MOMENTS[name]
    change = moments.amplitude(pair, RESIDUE) * (sp.exp(pole * t) - 1)
    number, term = sp.factor(change + moments.initial_value(pair, RESIDUE[pair])).as_coeff_Mul()
    return (linewidth * t if name == "phase_variance" else 0) + number * OverPair(term)


def leading_order(name: str) -> sp.Expr:
    """A moment as the paper boxes it."""
    *amplitudes, moment = named(single_mode.moment_steps(), f"{name}_cos", f"{name}_sin", name)
    values = {x.target: sp.expand(x.expression).as_leading_term(Gamma) for x in amplitudes}
    values |= {step.target: step.expression for step in waves()}
    grouped = sp.collect(moment.expression, amplitudes[0].target).xreplace(values)
    resolved = grouped.xreplace({stiffness: Omega**2, Omega_RO: Omega})
    return sp.Add(*map(_with_sign_inside, resolved.args))


def _with_sign_inside(term: sp.Expr) -> sp.Expr:
    """1 - cos, in place of minus cos - 1."""
    factor, wave = term.as_independent(t, as_Add=False)
    return -factor * -wave if wave.is_Add and factor.could_extract_minus_sign() else term
