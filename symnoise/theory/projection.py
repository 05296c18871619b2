"""From the Maxwell-Bloch equations to the oscillator equations, by projecting on the modes.

Four approximations are made, each in one place:

1. The polarization follows the field at once (`inversion_rate`).
2. The modes' beats average away (`inversion_rate`).
3. The inversion stays near its steady value (`inversion_response`).
4. Each mode keeps its shape, and its amplitude varies slowly (`project_wave_equation`).

`theory.decay` finds the damping that the first and the last leave out.
"""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from symnoise.symbolic.linear import linearized
from symnoise.theory import maxwell_bloch
from symnoise.theory.maxwell_bloch import gamma_par, henry_alpha, omega_a, t
from symnoise.theory.model import Model, a, depletion
from symnoise.theory.symbols import a0, c, gamma, k, mu, nu, over_modes, over_sites

# At one point: the inversion, its value in the dark, and the modes' sum of |g a E|^2.
level = sp.Symbol("D", real=True)
pumping = sp.Symbol("D_0", real=True)
holes = sp.Symbol("S", nonnegative=True)
# One mode: its frequency and profile there, and the passive permittivity with its slope.
frequency = sp.Symbol("omega_mu", real=True)
profile, eps, eps_slope, norm = sp.symbols("E_mu epsilon epsilon' N_mu")


@functools.cache
def _gain_line() -> sp.Expr:
    return 1 / sp.together(sp.expand(1 / maxwell_bloch.susceptibility(frequency)))


def gain_line(omega: sp.Expr) -> sp.Expr:
    """The susceptibility of the atoms per unit of inversion."""
    return _gain_line().xreplace({frequency: omega})


def inversion_rate(waves: Sequence[tuple[sp.Symbol, sp.Symbol]]) -> sp.Expr:
    """dD/dt under waves, each a real frequency and a positive intensity, without their beats."""
    fields = [sp.sqrt(intensity) * sp.exp(-sp.I * omega * t) for omega, intensity in waves]
    lines = [sp.Dummy() for _ in waves]
    polarization = level * sum(line * field for line, field in zip(lines, fields, strict=True))
    rate = -maxwell_bloch.inversion_equation(sp.Add(*fields), polarization, level, pumping)
    steady, _beats = sp.powsimp(sp.expand(rate)).as_independent(t, as_Add=True)
    values = {line: gain_line(omega) for line, (omega, _) in zip(lines, waves, strict=True)}
    return steady.xreplace(values)


@functools.cache
def _line_weight() -> sp.Expr:
    detuning, intensity = sp.Dummy(real=True), sp.Dummy(positive=True)
    rate = inversion_rate([(omega_a + detuning, intensity)])
    weight = sp.cancel(sp.together(-rate.diff(intensity) / (gamma_par * level)))
    return weight.xreplace({detuning: frequency - omega_a})


def line_weight(omega: sp.Expr) -> sp.Expr:
    """How strongly light of this frequency saturates, which is how strongly it is amplified."""
    return _line_weight().xreplace({frequency: omega})


@functools.cache
def inversion_drift() -> sp.Expr:
    """dD/dt in terms of `holes`. Two modes show that only the sum of their shares matters."""
    detunings, intensities = sp.symbols("x:2", real=True), sp.symbols("I:2", positive=True)
    waves = [(omega_a + x, each) for x, each in zip(detunings, intensities, strict=True)]
    (first, own), (second, other) = waves
    rest = holes - line_weight(second) * other
    rate = sp.expand(inversion_rate(waves).xreplace({own: rest / line_weight(first)}), deep=False)
    drift = sp.cancel(sp.together(rate))
    if drift.has(other, *detunings):
        raise ValueError("the modes must saturate the gain through one sum")
    return drift


@dataclass(frozen=True)
class InversionResponse:
    """A small change `x` of the inversion obeys `dx/dt = decay (depth dS - x)`, with S `holes`."""

    steady: sp.Expr
    decay: sp.Expr
    depth: sp.Expr


@functools.cache
def inversion_response() -> InversionResponse:
    drift = inversion_drift()
    (steady,) = sp.solve(drift, level)
    decay = sp.factor(-drift.diff(level).subs(level, steady))
    depth = sp.factor(drift.diff(holes).subs(level, steady) / decay)
    return InversionResponse(steady, decay, depth)


@functools.cache
def permittivity() -> sp.Expr:
    """That which a steady wave at `frequency` meets where the inversion is `level`."""
    wave = sp.exp(-sp.I * frequency * t)
    polarization = gain_line(frequency) * level * wave
    balance = maxwell_bloch.wave_equation(sp.S.Zero, eps, wave, polarization, level).subs(t, 0)
    return eps + level * sp.expand_mul((balance - frequency**2 * eps).diff(level) / frequency**2)


@dataclass(frozen=True)
class Projection:
    """`da/dt` is the integral of `by_inversion a dD + by_noise P_noise`; N, of `norm_density`."""

    norm_density: sp.Expr
    by_inversion: sp.Expr
    by_noise: sp.Expr


@functools.cache
def project_wave_equation() -> Projection:
    """Put `profile a(t) exp(-i frequency t)` in the wave equation, and integrate against `profile`.

    The wave operator is symmetric, not Hermitian, so no conjugate is taken. A change of the mode's
    shape is annihilated by the steady operator, and so drops out at this order.
    """
    rate, change, noise = sp.symbols("s dD P_noise")  # a(t) goes as exp(rate t)
    shifted = frequency + sp.I * rate
    wave, inversion = sp.exp(-sp.I * shifted * t), level + change
    balance = maxwell_bloch.wave_equation(
        -(frequency**2) * permittivity() * profile * wave,  # the steady state's own equation
        eps + eps_slope * (shifted - frequency),
        profile * wave,
        gain_line(shifted) * inversion * profile * wave,
        inversion,
        noise * wave,
    ).subs(t, 0)
    steady, linear = linearized(profile * balance, (rate, change, noise))
    if sp.simplify(steady) != 0:
        raise ValueError(f"the mode does not solve the wave equation, which leaves {steady}")
    # The rate is the same everywhere, so it leaves the integral: i N rate + (the rest) = 0.
    density = _tidy(linear.diff(rate) / sp.I)
    by_inversion, by_noise = (sp.I * _tidy(linear.diff(x)) / norm for x in (change, noise))
    return Projection(density, by_inversion, by_noise)


def _tidy(expression: sp.Expr) -> sp.Expr:
    """By powers of the frequency, with the gain line kept whole."""
    line, name = gain_line(frequency), sp.Dummy()
    polynomial = sp.expand(expression.subs(1 / line.as_numer_denom()[1], name))
    common, rest = sp.factor_terms(polynomial).as_independent(name, eps, henry_alpha, as_Add=False)
    tidy = common * sp.collect(rest, frequency)
    return tidy.xreplace({name: 1 / line.as_numer_denom()[1]})


def restoring_force(burn: sp.Expr) -> sp.Expr:
    """c at one point, where a unit of the acting mode's |a|^2 adds `burn` to `holes`.

    It multiplies the shortfall `a0^2 - |a|^2`, as the inversion remembers it.
    """
    return -project_wave_equation().by_inversion * inversion_response().depth * burn


def emission(omega: sp.Expr, n_sp: sp.Expr) -> sp.Expr:
    """One point's share of R, from the noise at the optical frequency `omega`."""
    density = maxwell_bloch.noise_density(frequency, n_sp, level)
    strength = sp.cancel(density / line_weight(frequency)) * line_weight(omega)
    factors = sp.Mul.make_args(project_wave_equation().by_noise)
    powers = (factor.as_base_exp() for factor in factors)
    return sp.Mul(*(sp.Abs(base) ** (2 * power) for base, power in powers)) * strength


def oscillator_equations() -> Model:
    """The projected equations, in which `gamma` and `c` name `decay` and `restoring_force`.

    The inversion's change is a sum over the modes, each part `-depth burn depletion`.
    """
    response, burn, remembered = inversion_response(), sp.Dummy(), depletion[k, nu]
    change = -response.depth * burn * remembered
    excess = burn * (a[nu] * sp.conjugate(a[nu]) - a0[nu] ** 2)
    drift = inversion_drift().xreplace({level: level + change, holes: holes + excess})
    linear = linearized(drift.subs(level, response.steady), (burn,))[1]
    memory = sp.cancel(linear / change.diff(remembered) / response.decay)
    growth = sp.cancel(project_wave_equation().by_inversion * change / restoring_force(burn))
    return Model(over_sites(over_modes(c[k, mu, nu] * growth)) * a[mu], gamma[k] * memory)
