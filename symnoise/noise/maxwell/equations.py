"""The linearized Maxwell-Bloch equations on the solver's grid: see `theory.maxwell`.

A fluctuation goes as exp(-i nu t), so a pole grows if Im nu > 0. The lower sideband at nu is the
conjugate of the upper one at -conj(nu), so only the upper one is ever written out.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from symnoise._generated import maxwell
from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.cavity import Cavity
from symnoise.salt.core.coefficients import emission_factor
from symnoise.salt.core.discretization import Resonances, Solver
from symnoise.salt.core.newton import Modes
from symnoise.salt.core.response import pole_shifts

_ROUNDING = 20 * np.finfo(float).eps


class Coefficients(NamedTuple):
    """Each is an array over the frequencies. A quotient is the change from nu = 0, over nu."""

    drive: Complexes
    burn: Complexes
    beat: Complexes
    drive_quotient: Complexes
    beat_quotient: Complexes


def both_sides(nu: Complexes) -> Complexes:
    """The frequencies, and then their mirror images."""
    return np.concatenate([nu, -nu.conj()])


def add_sides(values: Complexes) -> Complexes:
    """The sum of the two sidebands' terms, from the upper one's at `both_sides`."""
    half = len(values) // 2
    return values[:half] + values[half:].conj()


@dataclass(frozen=True, eq=False)
class Equations:
    """`modes` have unit intensity, so their fields are the steady light."""

    cavity: Cavity
    modes: Modes
    tolerance: float  # relative, on what is computed from the equations

    @property
    def count(self) -> int:
        return len(self.modes.omega)

    @cached_property
    def light(self) -> Complexes:
        """[mode, site]"""
        return self.modes.grid.sample(self.modes.fields)

    @cached_property
    def intensity(self) -> Reals:
        return np.abs(self.light) ** 2

    @cached_property
    def inversion(self) -> Reals:
        return self.modes.inversion

    @cached_property
    def emission(self) -> Reals:
        """Each site's share of the spontaneous emission, with its quadrature weight."""
        size = np.abs(self.inversion)
        n_sp = np.zeros(len(size))
        n_sp[size > 0] = emission_factor(self.cavity.noise, self.inversion[size > 0])
        return self.modes.grid.weights * n_sp * size

    @cached_property
    def outlets(self) -> Complexes:
        """Rows that read each mode's fluctuation, relative to its steady light."""
        grid, fields = self.modes.grid, self.modes.fields
        rows = grid.outlet(fields)
        if not rows.any():  # no light leaves, so it is read where it is made
            rows = grid.scatter(grid.weights * self.light.conj())
        return rows / np.sum(rows * fields, axis=1, keepdims=True)

    @cached_property
    def steady_solver(self) -> Solver:
        """The wave operator of each mode at nu = 0, spoiled so that it can be inverted."""
        grid = self.modes.grid
        pins = np.abs(grid.scatter(grid.weights * self.light)).argmax(axis=1)
        return grid.factor(self.modes.omega.astype(complex), self.inversion, pins)

    @cached_property
    def fastest_decay(self) -> float:
        return float(self.cavity.gain.gamma_par * (1 + self.modes.saturation.max()))

    @cached_property
    def fastest_ringing(self) -> float:
        """More than any relaxation frequency."""
        modes = self.modes
        shifts = pole_shifts(
            modes.grid, Resonances(modes.omega.astype(complex), modes.fields), self.inversion
        )
        stiffness = np.abs(shifts * self.inversion) @ modes.saturation
        return float(np.sqrt(2 * self.cavity.gain.gamma_par * stiffness.max()))

    @property
    def half_spacing(self) -> float:
        """Beyond this a sideband is nearer to another lasing mode. Infinite for one mode."""
        return float(np.diff(self.modes.omega).min(initial=np.inf) / 2)

    def coefficients(self, mode: int, nu: Complexes) -> Coefficients:
        gain = self.cavity.gain
        line = gain.omega_a, gain.gamma_perp, gain.henry_alpha
        return Coefficients(*maxwell.sideband_coefficients(nu, self.modes.omega[mode], *line))

    def inertia(self, nu: Complexes) -> Complexes:
        return maxwell.inversion_inertia(nu, self.cavity.gain.gamma_par)

    def source_density(self, mode: int, nu: Reals) -> Reals:
        gain, omega = self.cavity.gain, self.modes.omega[mode]
        hbar = self.cavity.noise.hbar
        return maxwell.source_density(nu, omega, gain.omega_a, gain.gamma_perp, hbar)

    def compliance(self, nu: Complexes) -> Complexes:
        """[frequency, site]: the inversion's response to what drives it, with the fields fixed."""
        sides = both_sides(nu)
        burns = [add_sides(self.coefficients(mode, sides).burn) for mode in range(self.count)]
        return 1 / (self.inertia(nu)[:, None] + np.array(burns).T @ self.intensity)

    def wave_terms(self, fields: Complexes) -> Complexes:
        """[term, row, unknown]: the wave operator's fixed matrices on each row; the gain's last."""
        grid = self.modes.grid
        gain = grid.scatter(grid.weights * self.inversion * grid.sample(fields))
        return np.concatenate([grid.passive_terms(fields), gain[None]])

    @cached_property
    def steady_factors(self) -> Complexes:
        """[mode, term]: what multiplies each of `wave_terms` at nu = 0."""
        omega = self.modes.omega.astype(complex)
        return np.vstack(
            [self.modes.grid.passive_factors(omega)[0], self.cavity.gain.drive(omega)[0]]
        ).T

    def wave_quotients(self, mode: int, nu: Complexes, gain: Coefficients) -> Complexes:
        """[frequency, term]: the change of each factor, over nu. `gain` is that at nu."""
        omega, count = self.modes.omega[mode], len(nu)
        values, slopes = self.modes.grid.passive_factors(omega + np.concatenate([[0], nu, nu / 2]))
        change = values[:, 1 : count + 1] - values[:, :1]
        first, last, middle = slopes[:, :1], slopes[:, 1 : count + 1], slopes[:, count + 1 :]
        # At a small nu the difference is lost to rounding, and Simpson's rule is exact.
        simpson = (first + 4 * middle + last) / 6
        blur = _ROUNDING * (np.abs(values[:, :1]) + omega * (np.abs(first) + np.abs(last)))
        passive = np.divide(change, nu, out=simpson, where=np.abs(simpson * nu - change) > blur)
        return np.vstack([passive, gain.drive_quotient]).T
