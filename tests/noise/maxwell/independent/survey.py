"""One random cavity: the package's Maxwell-Bloch figures beside those from shooting."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from symnoise._support.errors import PhysicsError, ValidityWarning
from symnoise.laser.scale import Scale
from symnoise.noise.maxwell.check import check_cavity
from symnoise.noise.spectrum.poles import stable_poles
from tests.noise.maxwell.independent.shooting import Linearized
from tests.salt.cavities import random_cavity, solved


@dataclass(frozen=True)
class Row:
    seed: int
    modes: int
    pump_ratio: float
    cavity_rate: float  # kappa / gamma_perp, with kappa the largest decay rate of a lasing field
    oscillator_stable: bool
    growing: int  # by the package
    growing_in_band: int  # those of them that lie where shooting looks
    counted: int  # by shooting
    decay_error: float  # the most by which one of the package's poles differs from shooting's
    doubts: tuple[str, ...]


def oscillator_is_stable(oscillator):
    try:
        stable_poles(oscillator)
    except PhysicsError:
        return False
    return True


def examine(seed, gamma_par=None):
    cavity = random_cavity(seed)
    if gamma_par:
        cavity = replace(cavity, gain=replace(cavity.gain, gamma_par=gamma_par))
    state, gain = solved(cavity), cavity.gain
    stable = oscillator_is_stable(state.oscillator)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        found = check_cavity(cavity, state, Scale(), state.oscillator if stable else None)
    shooting = Linearized(cavity, state, turn=0.05 if state.modes < 4 else 0.12)
    inside = found.poles[found.poles.real < shooting.band]
    errors = [abs(shooting.pole_near(pole).imag / pole.imag - 1) for pole in inside]
    intensity = state.weights * np.abs(state.fields) ** 2
    line = 1 / (1 + ((state.omega - gain.omega_a) / gain.gamma_perp) ** 2)
    rates = state.omega * line * (intensity @ state.inversion) / (2 * intensity @ state.eps.real)
    beyond = found.poles[(found.poles.real >= shooting.band) & (found.poles.imag > 0)]
    return Row(
        seed=seed,
        modes=state.modes,
        pump_ratio=float(gain.pump / state.first_threshold),
        cavity_rate=float(rates.max() / gain.gamma_perp),
        oscillator_stable=stable,
        growing=int(found.growing),
        growing_in_band=int(found.growing - 2 * len(beyond)),
        counted=shooting.count_growing(),
        decay_error=float(np.max(errors, initial=0)),
        doubts=found.doubts,
    )
