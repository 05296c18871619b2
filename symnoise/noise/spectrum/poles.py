"""The poles of the linearized equations: stability, and the relaxation oscillations."""

import numpy as np

from symnoise._support.arrays import Complexes
from symnoise._support.errors import PhysicsError
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.spectrum.dynamics import dynamics_of
from symnoise.noise.spectrum.fold import fold


def stable_poles(oscillator: Oscillator) -> Complexes:
    """Every pole p, each of which contributes exp(p t). Raises unless all decay."""
    poles = np.linalg.eigvals(dynamics_of(fold(oscillator)).jacobian).astype(complex)
    slowest = poles[np.argmax(poles.real)]
    rounding = 8 * np.finfo(float).eps * np.abs(poles).max()
    if slowest.real > rounding:
        raise PhysicsError(
            "the steady state is dynamically unstable, so it has no noise spectrum: a fluctuation "
            f"at angular frequency {abs(slowest.imag):.4g} grows at the rate {slowest.real:.4g} "
            "(in normalized units)"
        )
    if slowest.real >= -rounding:
        raise PhysicsError(
            "the steady state is marginally unstable, so it has no noise spectrum: a fluctuation "
            f"at angular frequency {abs(slowest.imag):.4g} decays at a rate below {rounding:.1g} "
            "(in normalized units)"
        )
    return poles


def relaxation_poles(poles: Complexes) -> Complexes:
    """The poles whose frequency exceeds their decay rate, by rising frequency."""
    ringing = poles[poles.imag > -poles.real]
    return ringing[np.argsort(ringing.imag)]
