"""The derivation's steps, gathered into named formulas."""

import functools
from collections.abc import Iterator

from symnoise.symbolic.formula import Argument, Formula, Step, build
from symnoise.symbolic.scalar import arguments_without_axis, steps_without_axis
from symnoise.theory import exact, frequency, line_shape, single_mode, state_space, two_pole
from symnoise.theory.frequency import DENSITY, PAIRS, K, L, phase_diffusion
from symnoise.theory.linearization import D, Linearization, linearize
from symnoise.theory.model import Model, laser_model
from symnoise.theory.single_mode import scalar
from symnoise.theory.symbols import DETUNING, MODE, OSCILLATOR, M, detuning, omega, s, t

TIME = Argument(t, "delay, not negative")
OMEGA = Argument(omega, "angular frequency of the fluctuation")

LINEARIZED = "Small intensity fluctuations; nothing else is approximated."
TWO_POLE = (
    "Resolved sidebands, Gamma << Omega. The slow poles between the sites' rates are left out: "
    "they vanish if all sites share one gamma, and matter at leading order where alpha_1 and "
    "alpha_2 differ."
)
CLOSED_FORM = (
    "Resolved sidebands and weak noise. The relative error is of second order in gamma / Omega "
    "and of first order in Gamma_0 (1 + alpha^2) / Gamma. Near 2 Omega, where the second-order "
    "sideband is missing, the noise's part is larger by (Omega / Gamma)^2."
)
DISTINCT_POLES = (
    " The relaxation poles must be distinct. Near critical damping, and at very weak or very "
    "strong damping, their eigenvectors lose digits. Once the relative error is about 1e-6, the "
    "code fails as it does for a singular matrix: use its mpmath version, or the exact model."
)


@functools.cache
def formulas(model: Model | None = None) -> tuple[Formula, ...]:
    """Every noise formula, derived from the model: by default, the paper's."""
    linear = linearize(model or laser_model())
    return (*_single_mode(linear), *_multimode(linear), *_building_blocks(linear))


def _coefficient_steps(linear: Linearization) -> tuple[Step, ...]:
    return (
        *linear.steps,
        *frequency.diffusion_steps(linear),
        *two_pole.rate_moment_steps(linear),
        *two_pole.matching_steps(),
        *line_shape.argument_steps(),
    )


def _single_mode(linear: Linearization) -> Iterator[Formula]:
    laser = arguments_without_axis(OSCILLATOR, M)
    coefficients = (*steps_without_axis(_coefficient_steps(linear), M), *single_mode.table_steps())
    yield build(
        "single_mode_coefficients",
        "The rates and the three alpha factors of a single-mode laser.",
        single_mode.TABLE_2,
        coefficients,
        laser,
        source="Table 2",
        validity="Omega, Gamma and Gamma_SB describe the sidebands where Gamma << Omega.",
    )
    yield build(
        "single_mode_densities",
        "Two-sided spectral densities of the phase and amplitude of a single mode.",
        [scalar(DENSITY[pair]) for pair in PAIRS[:3]],
        steps_without_axis((*linear.steps, *frequency.density_steps(linear)), M),
        (*laser, OMEGA),
        swept=omega,
        source="Eq. A.4",
        validity=LINEARIZED,
    )
    yield build(
        "single_mode_moments",
        "Phase variance, intensity autocorrelation and cross term of a single mode.",
        single_mode.MOMENT.values(),
        (*coefficients, *single_mode.moment_steps()),
        (*laser, TIME),
        swept=t,
        source="Sec. A.2",
        validity=TWO_POLE,
    )
    yield build(
        "single_mode_spectrum",
        "The noise spectrum of a single-mode laser: line, slow wings and sidebands.",
        [line_shape.spectrum],
        (
            *coefficients,
            *single_mode.sideband_steps(),
            *steps_without_axis((*line_shape.slow_steps(linear), line_shape.spectrum_step()), M),
        ),
        (*laser, DETUNING),
        swept=detuning,
        source="Eq. 7",
        validity=CLOSED_FORM,
    )


def _multimode(linear: Linearization) -> Iterator[Formula]:
    system = two_pole.two_pole_system()
    steps = (
        *_coefficient_steps(linear),
        *two_pole.oscillator_steps(),
        *state_space.residue_steps(system, guarded=True),
        *state_space.moment_steps(system),
    )
    yield build(
        "phase_diffusion",
        "The rate at which the covariance of the modes' phases grows.",
        [phase_diffusion],
        steps,
        OSCILLATOR,
        source="Sec. B.3.1",
        validity=LINEARIZED,
    )
    yield build(
        "multimode_coefficients",
        "The relaxation poles, and each one's amplitude in the three moments.",
        [phase_diffusion, system.poles, *map(system.amplitudes, state_space.MOMENT)],
        steps,
        OSCILLATOR,
        source="Table 3",
        validity=TWO_POLE + DISTINCT_POLES,
    )
    yield build(
        "multimode_densities",
        "Two-sided spectral densities of the modes' phases and amplitudes.",
        [DENSITY[pair] for pair in PAIRS[:3]],
        (*linear.steps, *frequency.density_steps(linear)),
        (*OSCILLATOR, OMEGA),
        swept=omega,
        source="Sec. B.2",
        validity=LINEARIZED,
    )
    yield build(
        "multimode_moments",
        "Phase variance, intensity autocorrelation and cross term, as matrices over the modes.",
        state_space.MOMENT.values(),
        steps,
        (*OSCILLATOR, TIME),
        swept=t,
        source="Sec. B.3",
        validity=TWO_POLE + DISTINCT_POLES,
    )
    yield build(
        "multimode_spectrum",
        "The noise spectrum of one mode of a multimode laser: line, slow wings and sidebands.",
        [line_shape.spectrum],
        (
            *steps,
            *line_shape.sideband_steps(system),
            *line_shape.slow_steps(linear),
            line_shape.spectrum_step(),
        ),
        (*OSCILLATOR, MODE, DETUNING),
        swept=detuning,
        source="Sec. B.4",
        validity=CLOSED_FORM + DISTINCT_POLES,
    )


def _building_blocks(linear: Linearization) -> Iterator[Formula]:
    """What the exact spectrum and the checks of validity are computed from."""
    block = functools.partial(build, listed=False, validity=LINEARIZED)
    system = exact.exact_system()
    state = exact.system_arguments()
    noise = Argument(D, "strength of the noise in du/dt")
    modal = (*state_space.residue_steps(system), *state_space.moment_steps(system))
    yield block(
        "jacobian_blocks",
        "The coefficients of the linearized equations, and the strength of their noise.",
        [*exact.JACOBIAN_BLOCKS, D],
        (*linear.steps, *exact.jacobian_steps(linear)),
        OSCILLATOR,
    )
    yield block(
        "two_pole_matrices",
        "The damped oscillators that stand for the laser in the closed forms.",
        [two_pole.damping, two_pole.stiffness, two_pole.spread],
        _coefficient_steps(linear),
        OSCILLATOR,
        validity=TWO_POLE,
    )
    yield block(
        "feedback",
        "K and L, in du/dt = -K u and dphi/dt = L u, at a complex rate s.",
        [K, L],
        (*linear.steps, *frequency.feedback_steps(linear, s)),
        (*OSCILLATOR, Argument(s, "d/dt", "complex")),
        swept=s,
    )
    yield block(
        "autocorrelation_exponent",
        "log <a(t) a*(0)> / <|a|^2> = drift t + readout (exp(jacobian t) - 1) seed.",
        [exact.readout, exact.seed, exact.rate_readout, exact.drift, exact.bare_drift, exact.slope],
        exact.exponent_steps(),
        (
            *state,
            Argument(system.covariance, "stationary covariance of the state"),
            Argument(exact.linewidth, "the mode's phase diffusion"),
            Argument(exact.own_noise, "the mode's Gamma_0"),
        ),
    )
    yield block(
        "exact_residues",
        "Every pole of the densities with Re s < 0, and their residues there.",
        [system.poles, *map(system.residues, PAIRS)],
        modal,
        (*state, noise),
    )
    yield block(
        "exact_moments",
        "The three moments, with every pole kept.",
        state_space.MOMENT.values(),
        modal,
        (*state, noise, Argument(phase_diffusion, "growth rate of the phases' covariance"), TIME),
        swept=t,
    )
