"""Where a steady state, or the noise theory built on it, cannot be trusted."""

import numpy as np

from symnoise.arrays import Reals
from symnoise.laser.cavity import Gain
from symnoise.laser.oscillator import Oscillator
from symnoise.salt.state import SteadyState, Threshold

SMALL = 0.1  # the most that a ratio may be, where the theory needs it to be much less than 1


def no_noise_reason(gain: Gain, thresholds: tuple[Threshold, ...], omega: Reals) -> str:
    """Why these modes have no noise spectrum, or "" if they have one."""
    if len(omega):
        return ""
    if not thresholds:
        return "this cavity does not lase at any pump: no pumped layer makes up for its losses"
    first = thresholds[0].pump
    return (
        f"the laser is below threshold: the pump {gain.pump:.6g} is {gain.pump / first:.4g} of"
        f" the first threshold, {first:.6g}"
    )


def fold_doubts(folds: tuple[float, ...], pump: float) -> tuple[str, ...]:
    """A branch that turned back on its way is multivalued, and may be so here too."""
    if not folds:
        return ()
    return (
        f"the set of lasing modes may not be unique: the laser is bistable for pumps from about"
        f" {min(folds):.4g} to {max(*folds, folds[0]):.4g}, and this is the state that is reached"
        f" by raising the pump from zero to {pump:.6g}",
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
