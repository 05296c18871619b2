"""The figures of a data sheet: the threshold gain, and the linewidth as a product of factors.

Each factor is defined by itself. The two remainders are what the linewidth leaves when it is
divided by them, so the product is the linewidth whatever the laser.
"""

import sympy as sp

from symnoise.symbolic.formula import Argument, Formula, Step, build
from symnoise.theory import gain, projection
from symnoise.theory.gain import D0, E, F, inversion, n_sp, norm, omega_mode, weight
from symnoise.theory.linearization import A, B, D, linearize
from symnoise.theory.maxwell_bloch import hbar, henry_alpha
from symnoise.theory.model import laser_model
from symnoise.theory.symbols import OSCILLATOR, M, N, R, a0, detuning, k, mu, nu, omega, over_sites


def _by_mode(names: str) -> list[sp.IndexedBase]:
    return [sp.IndexedBase(name, (M,), positive=True) for name in names.split()]


gain_overlap, noise_overlap, power, cold_decay = _by_mode("G G_sp P gamma_c")
schawlow_townes, inversion_factor, petermann, bad_cavity, remainder = _by_mode(
    "schawlow_townes inversion_factor petermann bad_cavity remainder"
)
mode_overlap, frozen_norm = (sp.IndexedBase(name, (M,)) for name in ("H", "frozen_norm"))


def line_dispersion() -> sp.Expr:
    """The part of the norm's density at site k that the slope of the gain line makes."""
    frequency = projection.frequency
    held = 2 * frequency * projection.permittivity() + frequency**2 * projection.eps_slope
    whole = projection.project_wave_equation().norm_density
    part = sp.factor(whole - held * projection.profile**2, gaussian=True)
    return gain.at_site(part.xreplace({projection.level: inversion[k]}))


def _in_lasing_mode(step_target: sp.Expr) -> sp.Expr:
    """A coefficient of the linearized equations, for mode mu acting on itself."""
    (step,) = (each for each in linearize(laser_model()).steps if each.target == step_target)
    return step.expression.subs(nu, mu)


def factor_steps() -> list[Step]:
    """The factors of Gamma_0, the linewidth that the noise would give with no feedback."""
    frequency = omega_mode[mu]
    amplification = projection.line_weight(frequency) * inversion[k]  # -Im eps of the atoms
    emission = weight[k] * amplification * sp.Abs(E[mu, k]) ** 2
    strength = gain.noise_strength().subs(detuning, 0)
    (integral,) = strength.atoms(sp.Sum)
    # The profile is not negative, and so neither is the inversion.
    share = sp.cancel(integral.function.subs(sp.Abs(inversion[k]), inversion[k]) / emission)
    strength = strength.xreplace({integral: noise_overlap[mu] * share / n_sp[k]})
    factors = {
        schawlow_townes[mu]: hbar * frequency * cold_decay[mu] ** 2 / (2 * power[mu]),
        inversion_factor[mu]: noise_overlap[mu] / gain_overlap[mu],
        petermann[mu]: gain_overlap[mu] ** 2 / sp.Abs(mode_overlap[mu]) ** 2,
        bad_cavity[mu]: sp.Abs(frozen_norm[mu]) ** 2 / sp.Abs(norm[mu]) ** 2,
    }
    # Poynting's theorem, for the field E exp(-i omega t) + c.c.
    emitted = 2 * frequency * a0[mu] ** 2 * gain_overlap[mu]
    unenhanced = _in_lasing_mode(D[mu, nu]).subs(R[mu], strength)
    rest = sp.cancel(unenhanced / sp.Mul(*factors.values()).subs(power[mu], emitted))
    descriptions = (
        "Schawlow and Townes's linewidth",
        "n_sp, weighted by the stimulated emission",
        "Petermann's factor, over the gain",
        "the narrowing by the gain line's dispersion",
    )
    return [
        Step(gain_overlap[mu], over_sites(emission), "overlap of the gain with |E|^2"),
        Step(noise_overlap[mu], over_sites(n_sp[k] * emission), "the same, weighted by n_sp"),
        Step(
            mode_overlap[mu],
            over_sites(weight[k] * amplification * E[mu, k] ** 2),
            "overlap of the gain with E^2",
        ),
        Step(
            frozen_norm[mu],
            norm[mu] - over_sites(weight[k] * line_dispersion()),
            "the norm without the gain line's slope",
        ),
        Step(power[mu], emitted, "power that the atoms give the mode: its output and absorption"),
        *(Step(*factor, text) for factor, text in zip(factors.items(), descriptions, strict=True)),
        Step(remainder[mu], rest, "1 where the lasing mode has the cold one's shape and loss"),
    ]


def _linewidth_factors() -> Formula:
    arguments = (
        *gain.ARGUMENTS,
        Argument(inversion, "saturated inversion at each site, from salt_inversion"),
        Argument(norm, "norm of each mode, from mode_norm", "complex"),
        Argument(cold_decay, "decay rate of the energy in each mode of the cold cavity"),
    )
    return build(
        "linewidth_factors",
        "Each mode's emitted power, and the five factors whose product is Gamma_0 = R / (2 a0^2).",
        (power, schawlow_townes, inversion_factor, petermann, bad_cavity, remainder),
        factor_steps(),
        arguments,
        validity=gain.VALIDITY,
    )


def _coupling_factors() -> Formula:
    linewidth, alpha_factor, other_modes = _by_mode("linewidth alpha_factor other_modes")
    alpha = sp.IndexedBase("alpha", (M,), real=True)
    on_phase, on_amplitude = (over_sites(_in_lasing_mode(x[k, mu, nu])) for x in (B, A))
    alone = _in_lasing_mode(D[mu, nu]) * alpha_factor[mu]
    steps = (
        Step(alpha[mu], on_phase / on_amplitude, "each mode's own alpha, which is minus Henry's"),
        Step(alpha_factor[mu], 1 + alpha[mu] ** 2, "the broadening by the mode's own amplitude"),
        Step(other_modes[mu], linewidth[mu] / alone, "what the other modes add; 1 if none"),
    )
    return build(
        "coupling_factors",
        "Each mode's alpha, and the two factors that take Gamma_0 to its linewidth.",
        (alpha, alpha_factor, other_modes),
        steps,
        (*OSCILLATOR, Argument(linewidth, "the diagonal of phase_diffusion")),
        validity="Small intensity fluctuations.",
    )


def _gain_coefficient() -> Formula:
    """A wave's power grows as exp(-2 omega Im(n) x), and Im eps is 2 Re(n) Im(n)."""
    passive, eps = (sp.IndexedBase(name, (N,)) for name in ("eps_passive", "eps"))
    coefficient = sp.IndexedBase("gain", (N,), real=True)
    pumped = gain.permittivity(passive[k], omega, henry_alpha).subs(gain.saturation[k], 0)
    amplification = projection.line_weight(omega) * D0 * F[k]
    steps = (
        Step(eps[k], pumped, "unsaturated permittivity"),
        Step(coefficient[k], omega * amplification / sp.re(sp.sqrt(eps[k])), "gain per length"),
    )
    return build(
        "gain_coefficient",
        "The unsaturated gain of the power per unit length at each site, before any loss.",
        (coefficient,),
        steps,
        (*gain.ARGUMENTS, Argument(passive, "passive permittivity at each site", "complex")),
    )


def formulas() -> tuple[Formula, ...]:
    return _linewidth_factors(), _coupling_factors(), _gain_coefficient()
