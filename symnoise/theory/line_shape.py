"""From the autocorrelation to the spectrum, to first order in the noise (Secs. A.3 and B.4)."""

import sympy as sp

from symnoise.symbolic.formula import Step
from symnoise.theory import moments
from symnoise.theory.exact import linewidth
from symnoise.theory.frequency import (
    PAIRS,
    feedback_steps,
    frequency_noise,
    phase_diffusion,
    slow_alpha,
    slow_phase_response,
)
from symnoise.theory.linearization import Linearization
from symnoise.theory.state_space import StateSpace
from symnoise.theory.symbols import M, detuning, j, mode, s, t

z = sp.Symbol("z")
sidebands = sp.Symbol("sidebands")
spectrum = sp.Symbol("spectrum", real=True)
slow_noise = sp.MatrixSymbol("slow_noise", M, M)


def transformed_pole(weight: sp.Expr, pole: sp.Expr) -> sp.Expr:
    """What `weight (exp(pole t) - 1)` in the exponent adds to z times the Laplace transform."""
    size, rate = sp.Dummy("size"), sp.Dummy("rate")
    first_order = sp.exp(size * (sp.exp(rate * t) - 1)).diff(size).subs(size, 0)
    transform = sp.laplace_transform(first_order, t, z, noconds=True)
    return weight * sp.factor(z * transform).subs(rate, pole)


def slow_steps(linear: Linearization) -> tuple[Step, ...]:
    """The poles between the sites' rates, which the paper drops, summed in closed form."""
    ratio, _ = slow_phase_response()
    return (
        *feedback_steps(linear, sp.I * detuning),
        Step(slow_alpha, ratio, "amplitude-phase coupling between alpha_1 and alpha_2"),
        Step(slow_noise, frequency_noise(slow_alpha), "frequency noise below the sidebands"),
    )


def argument_steps() -> tuple[Step, ...]:
    """The phase drift and the Fourier factor together make exp(-z t)."""
    exponent = moments.drift_rate(linewidth) * t + sp.I * detuning * t
    return (
        Step(linewidth, phase_diffusion[mode, mode], "full width of the central line"),
        Step(z, -exponent.diff(t)),
    )


def sideband_steps(system: StateSpace) -> tuple[Step, ...]:
    weight = sp.IndexedBase("weight", (system.size,))
    residues = {pair: system.residues(pair)[j, mode, mode] for pair in PAIRS}
    return (
        Step(weight[j], sp.expand(moments.pole_weight(residues)), "each sideband's complex power"),
        Step(sidebands, system.over_poles(transformed_pole(weight[j], system.poles[j]))),
    )


def first_order_wings() -> sp.Expr:
    """The spectrum far outside the line and far inside the sidebands, where u is at rest.

    To first order the autocorrelation equals its own logarithm, so the spectrum is the phase's
    density times the weight that the logarithm gives it.
    """
    weight = moments.pole_weight({pair: sp.Integer(int(pair == ("phi", "phi"))) for pair in PAIRS})
    integration = 1 / (sp.I * detuning)  # from the phase's rate to the phase
    return weight * integration * sp.conjugate(integration) * sp.re(slow_noise[mode, mode])


def line_and_sidebands() -> sp.Expr:
    """The transform over t > 0 is (1 + sidebands) / z, and that over t < 0 is its conjugate."""
    return 2 * sp.re((1 + sidebands) / z, evaluate=False)


def spectrum_step() -> Step:
    """`line_and_sidebands` over one real denominator, with the slow poles in the line's wings."""
    z_value = argument_steps()[-1].expression
    denominator = sp.expand(z_value * sp.conjugate(z_value))
    # The wings, over the Lorentzian's denominator. At zero detuning their numerator is the
    # linewidth, which is the line's own, so the one fraction holds for both.
    wings = first_order_wings() * denominator.subs(linewidth, 0)
    numerator = wings + 2 * sp.re(sp.conjugate(z) * sidebands, evaluate=False)
    return Step(spectrum, numerator / denominator, "integrates to 2 pi")


def transformed_poles(numerator: sp.Expr, denominator: sp.Expr) -> sp.Expr:
    """The sum of `transformed_pole` over the poles of a proper rational function of s."""
    weight, pole = sp.Dummy("weight"), sp.Dummy("pole")
    fractions = sp.apart(transformed_pole(weight, pole), pole)
    # Sums over the poles of weight and of weight / (z - pole) need no roots.
    total = sp.LC(numerator, s) / sp.LC(denominator, s)
    constant = sp.limit(fractions / weight, pole, sp.oo)
    resolvent = sp.cancel((fractions / weight - constant) * (z - pole))
    return constant * total + resolvent * (numerator / denominator).subs(s, z)
