"""The quantities that a laboratory measures, from the same linearized equations."""

import functools

import sympy as sp

from symnoise.symbolic.formula import Argument, Formula, Step, build
from symnoise.symbolic.linear import linearized
from symnoise.symbolic.spectral import spectral_density
from symnoise.theory import exact, frequency
from symnoise.theory.catalogue import LINEARIZED, OMEGA
from symnoise.theory.frequency import DENSITY, phase_diffusion
from symnoise.theory.linearization import D, ansatz, linearize, phi, u
from symnoise.theory.model import laser_model
from symnoise.theory.symbols import OSCILLATOR, M, a0, mu, nu, omega, over_modes

power = sp.IndexedBase("power", (M,), positive=True)
# A real signal's two-sided density is even, so folding it onto positive frequencies doubles it.
SIDES = 2


def _relative_intensity() -> sp.Expr:
    return sp.simplify(ansatz(mu) * sp.conjugate(ansatz(mu)) / a0[mu] ** 2)


def intensity_noise_steps() -> tuple[Step, ...]:
    """Each mode's relative intensity noise, the total's, and the total's were they independent."""
    _, change = linearized(_relative_intensity(), [u[mu]])
    cross = sp.MatrixSymbol("intensity_density", M, M)
    share, rin = (sp.IndexedBase(name, (M,), real=True) for name in ("share", "rin"))
    total, independent = sp.symbols("rin_total rin_independent", real=True)
    density = SIDES * change.diff(u[mu]) ** 2 * sp.re(DENSITY["u", "u"][mu, nu], evaluate=False)
    return (
        Step(cross[mu, nu], density, "one-sided cross density of the relative intensities"),
        Step(share[mu], power[mu] / over_modes(power[nu]), "each mode's share of the power"),
        Step(rin[mu], cross[mu, mu], "of each mode"),
        Step(
            total, over_modes(over_modes(share[mu] * share[nu] * cross[mu, nu]), mu), "of the sum"
        ),
        Step(
            independent, over_modes(share[nu] ** 2 * rin[nu]), "of the sum, were they independent"
        ),
    )


def frequency_noise_steps() -> tuple[Step, ...]:
    """The noise of the instantaneous frequency, dphi/dt over 2 pi."""
    rate = [(sp.I * omega * each).doit() for each in frequency.responses_at_omega()["phi"]]
    density = sp.MatrixSymbol("phase_rate_density", M, M)
    result = sp.IndexedBase("frequency_noise", (M,), real=True)
    in_cycles = SIDES * sp.re(density[mu, mu], evaluate=False) / (2 * sp.pi) ** 2
    return (
        Step(density, spectral_density(rate, rate, (D, D))),
        Step(result[mu], in_cycles, "one-sided, with both frequencies in cycles"),
    )


def beat_step() -> Step:
    """A beat's phase is a combination of the modes' phases, whose variance grows as theirs do."""
    (exponent,) = sp.powsimp(ansatz(mu) * sp.conjugate(ansatz(nu)) / a0[mu] / a0[nu]).args
    slope = {index: sp.im(exponent).coeff(phi[index]) for index in (mu, nu)}
    width = sum(slope[i] * slope[j] * phase_diffusion[i, j] for i in slope for j in slope)
    return Step(sp.MatrixSymbol("beat_width", M, M)[mu, nu], width, "full width at half maximum")


def intensity_correlation_steps() -> tuple[Step, ...]:
    """log g2 = readout exp(J t) seed: the Gaussian average of a product of two intensities."""
    (exponent,) = _relative_intensity().args
    system = exact.exact_system()
    return (
        Step(exact.readout, exponent.diff(u[mu]) * system.readout("u")),
        Step(exact.seed, exponent.diff(u[mu]) * system.seed("u")),
    )


@functools.cache
def formulas() -> tuple[Formula, ...]:
    linear = linearize(laser_model())
    densities = (*linear.steps, *frequency.density_steps(linear))
    intensity, rate, beat = intensity_noise_steps(), frequency_noise_steps(), beat_step()
    covariance = Argument(exact.exact_system().covariance, "stationary covariance of the state")
    return (
        build(
            "intensity_noise",
            "One-sided relative intensity noise per unit of omega / 2 pi, without shot noise.",
            [step.defines[0] for step in intensity[2:]],
            (*densities, *intensity),
            (*OSCILLATOR, Argument(power, "detected power of each mode, in any one unit"), OMEGA),
            swept=omega,
            source="Eq. B.13b",
            validity=LINEARIZED,
        ),
        build(
            "frequency_noise",
            "One-sided frequency noise of each mode: in Hz^2/Hz if the rates are in 1/s.",
            rate[-1].defines,
            (*densities, *rate),
            (*OSCILLATOR, OMEGA),
            swept=omega,
            source="Eq. B.13a",
            validity=LINEARIZED,
        ),
        build(
            "beat_widths",
            "The angular linewidth of the beat note between each pair of modes.",
            beat.defines,
            (*linear.steps, *frequency.diffusion_steps(linear), beat),
            OSCILLATOR,
            source="Sec. B.3.1",
            validity=LINEARIZED,
        ),
        build(
            "beat_widths_of_diffusion",
            "The same, from any model's phase-diffusion matrix.",
            beat.defines,
            (beat,),
            (Argument(phase_diffusion, "rate at which the phases' covariance grows"),),
            listed=False,
        ),
        build(
            "intensity_correlation_exponent",
            "The log of g2 is readout exp(jacobian t) seed.",
            [exact.readout, exact.seed],
            intensity_correlation_steps(),
            (*exact.system_arguments(), covariance),
            listed=False,
        ),
    )
