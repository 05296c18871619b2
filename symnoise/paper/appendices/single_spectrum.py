"""Section A.3."""

import sympy as sp

from symnoise.checks.samples.derived import linear_model
from symnoise.paper.appendices.page import RESIDUE, Mean, OverPair, Page, named, pole
from symnoise.paper.appendices.single_moments import power_of_damping
from symnoise.theory import line_shape, moments, single_mode
from symnoise.theory.exact import linewidth
from symnoise.theory.line_shape import sidebands, spectrum, z
from symnoise.theory.single_mode import Gamma, Gamma_0, Omega, alpha_1, alpha_2, alpha_3, scalar
from symnoise.theory.symbols import a0, detuning, gamma, k, mu, t

correlation = sp.Symbol("g(t)")
weight = sp.Symbol("w_pm")


def write(page: Page) -> None:
    page.say(
        "The spectrum is the transform of the correlation between {} and {}. The linearized"
        " equations are driven by Gaussian noise, so the exponent of this product is Gaussian, and"
        " the mean of its exponential follows exactly from its variance.",
        *sp.symbols("a(t) a(0)"),
    )
    product = Mean(sp.Symbol("a(t)") * sp.conjugate(sp.Symbol("a(0)")))
    page.show(
        product, a0[mu] ** 2 * sp.exp(moments.log_autocorrelation(single_mode.MOMENT)), "A.30"
    )
    page.say(
        "Let {} be this correlation over its value at zero delay. With the moments of Section A.2,"
        " the phase's drift gives it an exponential decay, and each relaxation pole enters with a"
        " complex weight.",
        correlation,
    )
    page.show(weight, sp.expand(moments.pole_weight(RESIDUE)))
    drift, ringing = moments.drift_rate(linewidth) * t, OverPair(weight * (sp.exp(pole * t) - 1))
    page.show(correlation, sp.exp(drift + ringing))
    page.say(
        "The weights are of order {} times {}. If that is small, we may expand the exponential."
        " This is the step that loses the sidebands of higher order, at {} and beyond.",
        *(Gamma_0 / Gamma, 1 + alpha_2**2, 2 * Omega),
    )
    page.show(correlation, sp.exp(drift) * (1 + ringing), "A.31", "~")
    _transform(page)
    _restore_slow_poles(page)


def _transform(page: Page) -> None:
    page.say(
        "Let {} be the optical frequency minus the lasing frequency, so that it is positive on the"
        " blue side. The carrier then calls for the Fourier factor {}. The paper takes the other"
        " sign, and its spectrum is the mirror image of ours. This factor and the decay together"
        " make {}, with",
        *(detuning, sp.exp(sp.I * detuning * t), sp.exp(-z * t)),
    )
    page.steps(named(line_shape.argument_steps(), "z"))
    page.say(
        "Negative delays give the conjugate of positive ones. So the spectrum {}, which integrates"
        " to {}, is a Lorentzian line corrected by one term for each pole.",
        spectrum,
        2 * sp.pi,
    )
    page.show(sidebands, OverPair(line_shape.transformed_pole(weight, pole)))
    page.show(spectrum, line_shape.line_and_sidebands(), "A.32", "~")
    page.say(
        "Each term is a sideband, which takes its power from the line. It lies at a detuning of"
        " minus the imaginary part of its pole, and its half width is"
    )
    page.steps(named(single_mode.table_steps(), "Gamma_SB"))
    total, slope, fraction = single_mode.sideband_steps()
    page.say(
        "Let {} be the sum of the two weights, and {} the sum of each times its pole. In these the"
        " sidebands are one fraction, which stays finite even at critical damping.",
        total.target,
        slope.target,
    )
    for step in (total, slope):
        page.show(step.target, step.expression, "A.33", rank=power_of_damping)
    page.steps([fraction])
    page.say(
        "The first term of {} gives the sidebands their power. The imaginary parts, which hold only"
        " {}, make them unequal: if {} is positive, the blue sideband is the stronger.",
        *(total.target, alpha_3, alpha_3),
    )


def _restore_slow_poles(page: Page) -> None:
    *feedback, ratio, noise = line_shape.slow_steps(linear_model())
    page.say(
        "The slow poles remain. They act far below the relaxation frequency, where the amplitude"
        " is held so stiffly that its restoring force balances its noise. The phase then feels that"
        " noise through the ratio of {} to {}, and no pole need be found. With both taken at the"
        " frequency {}, the density of the frequency noise is {}.",
        *(feedback[1].target, feedback[0].target, detuning, noise.target),
    )
    page.steps([ratio])
    page.show(noise.target, sp.factor(scalar(noise.expression)))
    page.say(
        "At the centre of the line {} equals {}, and as the detuning passes the rates {}, the"
        " coupling moves from {} to {}. To first order in the noise the line's wings are {}, so {}"
        " takes the place of the linewidth in the Lorentzian's numerator. This is the result.",
        *(noise.target, linewidth, gamma[k], alpha_1, alpha_2),
        *(scalar(noise.target) / detuning**2, noise.target),
    )
    page.steps([line_shape.spectrum_step()], {"spectrum": "7"})
    page.say(
        "Its relative error is of second order in {}, and of first order in the noise. It is the"
        " model that symnoise calls corrected.",
        gamma[k] / Omega,
    )
