"""Resonances that do not lase. Beating with the laser's light, they can still be driven to grow."""

from collections.abc import Sequence

import numpy as np

from symnoise._support.arrays import Complexes
from symnoise.noise.maxwell.equations import Equations
from symnoise.salt.core.discretization import Resonances
from symnoise.salt.core.response import normalize_to_peak, pole_shifts, wave_operator
from symnoise.salt.core.state import SideMode

# The mirror sideband can double the shift that a resonance's own beat causes; the rest is margin.
_SAFETY = 5.0
_COARSE_GRID = 0.005  # the error of a side mode's decay rate, over its gain rate


def pulsation(equations: Equations, omega: complex) -> Complexes:
    """At each site, the relative change of inversion that a weak wave at omega sees by beating."""
    nu = omega - equations.modes.omega + 0j
    beats = [equations.coefficients(mode, each).beat for mode, each in enumerate(nu)]
    return -np.array(beats) @ (equations.compliance(nu) * equations.intensity)


def drivable(equations: Equations, side_modes: Sequence[SideMode]) -> Complexes:
    """The frequencies of those whose loss the beating might overcome."""

    def reach(mode: SideMode) -> float:
        coupling = np.abs(pulsation(equations, mode.omega.real)).max()
        return float(mode.gain_rate * (_SAFETY * coupling + _COARSE_GRID))

    return np.array([each.omega for each in side_modes if -each.omega.imag < reach(each)], complex)


def resolve(equations: Equations, omega: Complexes) -> Resonances:
    """The resonances near these frequencies, on the modes' own grid, by inverse iteration."""
    grid, inversion = equations.modes.grid, equations.inversion
    fields = np.empty((len(omega), equations.modes.fields.shape[1]), complex)
    omega = omega.copy()
    for index in range(len(omega)):
        # Each starts differently, so that the two of a degenerate pair come out distinct.
        rough = np.cos((index + np.arange(len(inversion))) ** 2)
        source = grid.scatter((grid.weights * rough)[None].astype(complex))
        at = omega[index : index + 1]
        solve = grid.factor(at, inversion, None)
        for _ in range(4):
            field = normalize_to_peak(solve(source))
            residual, source, _ = wave_operator(grid, at, field, inversion)
        fields[index] = field[0]
        omega[index] -= np.sum(field * residual) / np.sum(field * source)
    return Resonances(omega, fields)


def driven_frequencies(equations: Equations, resonances: Resonances) -> Complexes:
    """Each resonance, moved to first order by its beats with all the lasing modes."""
    shifts = pole_shifts(equations.modes.grid, resonances, equations.inversion)
    moves = [
        shift @ (equations.inversion * pulsation(equations, omega))
        for omega, shift in zip(resonances.omega, shifts, strict=True)
    ]
    return resonances.omega + np.array(moves)
