"""The Maxwell-Bloch figures of a steady state, and where the oscillator equations miss them."""

from dataclasses import replace

import numpy as np

from symnoise._generated import noise
from symnoise._support.arrays import Complexes, Reals, frozen
from symnoise._support.errors import PhysicsError
from symnoise.laser.cavity import Cavity
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.scale import Scale
from symnoise.noise.maxwell.densities import Signals
from symnoise.noise.maxwell.reduced import Reduced
from symnoise.noise.maxwell.result import CHECK, MaxwellBloch, Relaxation
from symnoise.noise.maxwell.stability import analyse, equations_of, phase_diffusion
from symnoise.noise.spectrum.fold import fold
from symnoise.noise.spectrum.poles import relaxation_poles, stable_poles
from symnoise.noise.spectrum.validity import DEVIATION_LIMIT
from symnoise.salt.core.state import SteadyState
from symnoise.salt.restore import side_modes

_REMEDY = 'use --model maxwell (in Python, model="maxwell")'
_DOUBTFUL_ERROR = 0.02


def dark_cavity() -> MaxwellBloch:
    """Below threshold nothing couples to the inversion, and no pole grows."""
    none = frozen((), complex)
    return MaxwellBloch(0, (), frozen(np.zeros((0, 0))), none, frozen(()), none, 0.0)


def check_cavity(
    cavity: Cavity, state: SteadyState, scale: Scale, oscillator: Oscillator | None
) -> MaxwellBloch:
    """`oscillator` is the state's, if it has one that is stable."""
    equations = equations_of(cavity, state)
    others = side_modes(cavity, state, equations.modes)
    try:
        found = analyse(equations, others)
    except np.linalg.LinAlgError:
        raise PhysicsError("the linearized equations are singular") from None
    slow, poles = found.poles.slow, np.append(found.poles.located, found.driven)
    ringing = slow[slow.real > -slow.imag]
    listed = np.union1d(ringing, poles[poles.imag > 0])
    diffusion = np.zeros((0, 0)) if found.growing else phase_diffusion(found.model)
    rates = np.append(np.abs(np.append(found.poles.damped, slow)), cavity.gain.gamma_par)
    result = MaxwellBloch(
        found.growing,
        tuple(Relaxation(*map(scale.frequency, (p.real, -p.imag))) for p in listed.tolist()),
        frozen(scale.frequency(diffusion)),
        frozen(np.sort(poles), complex),
        frozen([rates.min(), equations.fastest_decay]),
        frozen([each.omega for each in others], complex),
        max(found.error, state.error_estimate),
    )
    doubts = []
    if found.error > _DOUBTFUL_ERROR:
        doubts.append(f"its figures are good only to {found.error:.1g} (relative)")
    if slow.real.max(initial=0) > equations.half_spacing:
        doubts.append(
            "it does not hold either: the laser rings faster than half the spacing of its modes,"
            " whose beats it leaves out"
        )
    if found.growing:
        doubts.append(
            f"the steady state is unstable: {result.instability(unit_of(scale))}. The laser will"
            " pulse or change its modes, so the linewidths and spectra of the oscillator equations"
            " mean nothing; `symnoise sweep` shows where it is stable"
        )
    elif oscillator is not None:
        doubts += _disagreements(found.model, ringing, np.diag(diffusion), oscillator, scale)
    return replace(result, doubts=tuple(f"{CHECK}: {doubt}" for doubt in doubts))


def unit_of(scale: Scale) -> str:
    return " Hz" if scale.physical else ""


def _disagreements(
    model: Reduced, ringing: Complexes, widths: Reals, oscillator: Oscillator, scale: Scale
) -> list[str]:
    """The worst linewidth and the worst sideband, if they are off by more than the limit."""
    if not widths.all():
        return []
    folded, figures = fold(oscillator), []
    ratios = np.diag(noise.phase_diffusion(folded.a0, folded.R, folded.c)) / widths
    if (worst := _worst(ratios)) is not None:
        figures.append(
            f"mode {worst[0]}'s linewidth comes out at {ratios[worst]:.3g} times the true one"
        )
    true, modelled = _paired_peaks(ringing.real, relaxation_poles(stable_poles(folded)).imag)
    if len(true):
        heights = Signals.sidebands(folded.modes).densities(model, true) / true[:, None] ** 2
        ratios = _wings(folded, modelled) / heights.reshape(len(true), folded.modes, 2)
        if (worst := _worst(ratios)) is not None:
            peak, mode, side = worst
            figures.append(
                f"mode {mode}'s {('blue', 'red')[side]} sideband at"
                f" {scale.frequency(true[peak]):.4g}{unit_of(scale)} comes out at"
                f" {ratios[worst]:.3g} times its true height"
            )
    if not figures:
        return []
    return [
        f"the oscillator equations are off by over {DEVIATION_LIMIT:.0%} for this laser:"
        f" {', and '.join(figures)}; {_REMEDY}"
    ]


def _worst(ratios: Reals) -> tuple[int, ...] | None:
    """Where the ratio is farthest from 1, if any is beyond the limit."""
    excess = np.where(np.abs(ratios - 1) > DEVIATION_LIMIT, np.abs(np.log(ratios)), 0)
    return (
        tuple(map(int, np.unravel_index(excess.argmax(), ratios.shape))) if excess.any() else None
    )


def _wings(oscillator: Oscillator, nu: Reals) -> Reals:
    """[frequency, mode, blue or red]: the oscillator equations' spectrum, to first order."""
    coefficients = oscillator.a0, oscillator.R, oscillator.gamma, oscillator.c
    densities = noise.multimode_densities(*coefficients, nu)
    phase, amplitude, cross = (np.einsum("fmm->fm", each) for each in densities)
    return (phase + amplitude).real[..., None] + cross.imag[..., None] * [-2, 2]


def _paired_peaks(true: Reals, modelled: Reals) -> tuple[Reals, Reals]:
    """Each model's own peaks where they correspond; or else all peaks, for both."""
    if len(true) == len(modelled):
        return true, modelled
    both = np.append(true, modelled)
    return both, both
