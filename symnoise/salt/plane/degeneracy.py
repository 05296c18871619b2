"""Degenerate and nearly degenerate modes, for which there is no noise theory.

A mesh breaks every symmetry a little, and would make two distinct modes of a degenerate pair. So
poles are never tested for equality, but for being nearer than the physics or the mesh can resolve.
"""

from dataclasses import replace

import numpy as np

from symnoise._support.arrays import Reals
from symnoise._support.errors import PhysicsError
from symnoise.salt.core.continuation import ModesAndPoles
from symnoise.salt.core.discretization import Resonances
from symnoise.salt.core.limits import SMALL, fastest_rate
from symnoise.salt.core.response import pole_shifts
from symnoise.salt.core.state import SteadyState

_MIN_SPLITTING = 1e-4  # of the frequency: the splitting below which the mesh is never believed
_NEAR_THRESHOLD = 0.01  # a pole whose gain is within this fraction of its loss is about to lase
_PARTNER_DAMPING = 1.0  # and within this, it is damped like a partner of a lasing mode


class Degenerate(PhysicsError):
    """The steady state cannot be followed any further."""


def refuse_pairs(here: ModesAndPoles, frequency_error: float) -> None:
    """Raise `Degenerate` if a mode that lases, or is about to, has a partner."""
    modes, blur = here.modes, max(_MIN_SPLITTING, 10 * frequency_error)
    lasing = Resonances(modes.omega.astype(complex), modes.fields)
    shifts = np.vstack([pole_shifts(modes.grid, lasing, modes.inversion).imag, here.shifts])
    poles = np.append(lasing.omega, here.poles.omega)
    limits = np.maximum(SMALL * np.abs(shifts @ modes.inversion), blur * poles.real)
    active = np.append(np.ones(len(modes.omega), bool), here.excess > -_NEAR_THRESHOLD)
    paired = np.flatnonzero(active & (_gaps(poles) < limits))
    if not len(paired):
        return
    raise Degenerate(
        f"a degenerate pair of modes lases from a pump of about {modes.pump:.3g} (their frequencies"
        f" differ by less than {(limits / poles.real)[paired[0]]:.1g}, relative). The noise theory"
        " holds only for non-degenerate modes, and SALT alone does not say which combination of"
        " the two lases: break the cavity's symmetry"
        + (", or pump less" if modes.intensity.any() else "")
    )


def flag_near_degeneracy(state: SteadyState, end: ModesAndPoles) -> SteadyState:
    """Withhold the noise theory, or doubt it, if a lasing mode beats slowly with a neighbour."""
    if state.oscillator is None:
        return state
    name, rate = fastest_rate(state.oscillator)
    poles = np.append(end.modes.omega, end.poles.omega[end.excess > -_PARTNER_DAMPING])
    gap = _gaps(poles)[: len(end.modes.omega)].min(initial=np.inf)
    figure = f"the {name} is {rate / gap:.3g} times the distance from a lasing mode to the next"
    if rate > gap:
        reason = f"the modes are nearly degenerate, where the noise theory does not hold: {figure}"
        return replace(state, oscillator=None, no_noise_reason=reason)
    if rate > SMALL * gap and gap < _gaps(end.modes.omega).min():  # else it has been said
        doubt = (
            f"a resonance that does not lase may add noise: {figure}, and should be below {SMALL}"
        )
        return replace(state, doubts=(*state.doubts, doubt))
    return state


def _gaps(poles: np.ndarray) -> Reals:
    """From each pole to the nearest other."""
    distances = np.abs(poles[:, None] - poles)
    np.fill_diagonal(distances, np.inf)
    return distances.min(axis=1, initial=np.inf)
