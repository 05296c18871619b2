"""The resonance of the unpumped cavity from which each lasing mode has grown."""

from dataclasses import replace
from typing import TYPE_CHECKING, cast

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.cavity import Cavity
from symnoise.salt.core.discretization import Discretization
from symnoise.salt.core.response import Response, normalize_to_peak, wave_operator
from symnoise.salt.core.state import SteadyState
from symnoise.salt.restore import lasing_modes

if TYPE_CHECKING:
    from symnoise.salt.stack.envelope.grid import EnvelopeGrid

_TOLERANCE = 1e-5  # of Newton's last step over the half width; the error left is its square
_ROUNDING = 1e-14
_MOST_CORRECTION = 0.1  # over the predicted move: beyond it, the pole may be a neighbour
_MOST_ITERATIONS, _MOST_STEPS = 8, 60
_Pole = tuple[Complexes, Complexes]  # one frequency, and its field as one row


def cold_poles(cavity: Cavity, state: SteadyState) -> Complexes:
    """Each mode's complex frequency once the inversion is taken away; NaN if it is lost."""
    modes = lasing_modes(cavity, state)
    grid = modes.grid
    if state.envelopes is not None:  # their carriers hold a ripple that the inversion makes
        averaged = cast("EnvelopeGrid", grid)
        grid = averaged.about(replace(averaged.reference, pump=0.0, light=modes.fields[:0]))
    omega, fields = modes.omega.astype(complex), normalize_to_peak(modes.fields)
    with np.errstate(all="ignore"):  # a step that overflows is halved
        return np.array(
            [
                _follow(grid, modes.inversion, (omega[mode : mode + 1], fields[mode : mode + 1]))
                for mode in range(len(omega))
            ]
        )


def _follow(grid: Discretization, inversion: Reals, pole: _Pole) -> complex:
    """Turn the atoms' permittivity down to zero, holding it at its value for the lasing mode.

    Were it left to vary with the frequency, a bad cavity's mode would end on the atoms' own pole.
    """
    atoms = grid.gain.drive(pole[0])[0] * inversion
    share, step = 1.0, 1.0
    for _ in range(_MOST_STEPS):
        omega, field = pole
        slope = wave_operator(grid, omega, field, 0 * inversion)[1]
        move = step * (grid.sample(field) ** 2 @ (grid.weights * atoms)) / np.sum(field * slope)
        found = _converge(grid, (share - step) * atoms, (omega + move, field))
        if found is None or abs(found[0] - omega - move)[0] > _MOST_CORRECTION * abs(move[0]):
            step /= 2
            continue
        pole, share = found, share - step
        if not share:
            return complex(pole[0][0])
        step = min(2 * step, share)
    return complex(np.nan, np.nan)


def _converge(grid: Discretization, atoms: Complexes, guess: _Pole) -> _Pole | None:
    """Newton's method, with `atoms` added to omega^2 eps at each site."""
    omega, field = guess
    for _ in range(_MOST_ITERATIONS):
        # The wave operator is linear in the inversion and analytic in omega, so both may be
        # complex. The inversion changes with the frequency so as to cancel the gain line's slope.
        drive, drive_slope = grid.gain.drive(omega)
        inversion = cast(Reals, atoms / drive if atoms.any() else atoms.real)
        response = Response(grid, cast(Reals, omega), field, inversion)
        per_shift = -inversion * drive_slope / drive
        shift = response.offset / (1 - response.sensitivity @ per_shift)
        change = response.field_change(cast(Reals, shift * per_shift), shift, correcting=True)
        omega, field = omega + shift, normalize_to_peak(field + change)
        if not np.isfinite(field).all():
            return None
        if abs(shift[0]) < _TOLERANCE * abs(omega[0].imag) + _ROUNDING * abs(omega[0]):
            return omega, field
    return None
