"""Where a steady state, or the noise theory built on it, cannot be trusted."""

import numpy as np

from symnoise._support.arrays import Reals
from symnoise.laser.cavity import Gain
from symnoise.laser.oscillator import Oscillator
from symnoise.salt.core.state import SteadyState, Threshold

SMALL = 0.1  # the most that a ratio may be, where the theory needs it to be much less than 1


def no_noise_reason(gain: Gain, thresholds: tuple[Threshold, ...], omega: Reals) -> str:
    """Why these modes have no noise spectrum, or "" if they have one."""
    if len(omega):
        return ""
    if not thresholds:
        return "this cavity does not lase at any pump: nothing pumped makes up for its losses"
    first = thresholds[0].pump
    return (
        f"the laser is below threshold: the pump {gain.pump:.6g} is {gain.pump / first:.6g} of"
        f" the first threshold, {first:.6g}"
    )


def fold_doubts(folds: tuple[float, ...]) -> tuple[str, ...]:
    """A warning if the branch of steady states folded back, which makes the laser bistable."""
    if not folds:
        return ()
    return (
        "the set of lasing modes may not be unique: on the way from zero pump the laser is"
        f" bistable, and jumps, between the pumps {min(folds):.4g} and {max(folds):.4g}",
    )


def saddle_doubts(saddle: bool) -> tuple[str, ...]:
    if not saddle:
        return ()
    return (
        "this steady state is a saddle, which the laser would leave: at a lower pump it forks, as"
        " where a symmetry breaks. Make the cavity slightly asymmetric to follow the laser there",
    )


def range_doubts(gain: Gain, omega: Reals) -> tuple[str, ...]:
    """Modes are sought only where a two-level gain line makes sense."""
    detuned = np.abs(omega / gain.omega_a - 1).max(initial=0)
    if detuned < 0.5:
        return ()
    return (
        f"cannot be sure of the set of lasing modes: one is detuned by {detuned:.3g} times omega_a,"
        " near the end of the range that is searched and beyond the two-level model of the gain",
    )


def accuracy_doubts(error_estimate: float) -> tuple[str, ...]:
    if error_estimate < 1e-6:
        return ()
    return (
        f"the steady state is good only to {error_estimate:.1g} (relative), by which it changed"
        " when the grid was refined; a mode may be very near its threshold",
    )


def fastest_rate(oscillator: Oscillator) -> tuple[str, float]:
    """The name and size of the fastest rate at which the inversion moves."""
    forces = oscillator.c.real * oscillator.a0**2
    stiffness = 2 * np.tensordot(oscillator.gamma, forces, 1)
    share = np.abs(np.einsum("kmm->k", forces))
    rates = {
        "relaxation frequency": float(np.sqrt(np.abs(np.linalg.eigvals(stiffness)).max())),
        "dressed decay rate": float(share @ oscillator.gamma / share.sum()),
    }
    name = max(rates, key=lambda key: rates[key])
    return name, rates[name]


def noise_doubts(gain: Gain, state: SteadyState, oscillator: Oscillator) -> tuple[str, ...]:
    """The inversion must be slow beside the beating of the modes and beside the polarization."""
    name, rate = fastest_rate(oscillator)
    doubts = []
    if state.modes > 1 and (ratio := rate / np.diff(state.omega).min()) > SMALL:
        doubts.append(
            f"the inversion is not stationary: the {name} is {ratio:.3g} times the smallest spacing"
            f" of the lasing modes, and should be below {SMALL}; the modes' beating, which SALT"
            " leaves out, may change the steady state and its noise"
        )
    if (ratio := rate / gain.gamma_perp) > SMALL:
        doubts.append(
            f"the polarization does not follow the field: the {name} is {ratio:.3g} times"
            f" gamma_perp, and should be below {SMALL} for the oscillator equations to hold"
        )
    return tuple(doubts)
