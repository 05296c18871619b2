"""The poles of the cavity with a frozen inversion.

With the gain line `gamma_perp / (omega - g)`, the wave equation is linear in omega for the three
fields u, v = omega u and p = v / (omega - g):

    stiffness u = omega ((mass - henry_alpha gain_mass) v + gamma_perp gain_mass p).

Inverting that at a shift costs one factorization of the wave operator itself.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csc_array

from symnoise._support.arrays import Complexes
from symnoise._support.errors import PhysicsError
from symnoise.laser.cavity import Gain
from symnoise.salt.core.discretization import Resonances
from symnoise.salt.plane.arnoldi import Region, eigenpairs
from symnoise.salt.plane.operators import Operators, factorize

_POLES_PER_SHIFT = 40
_CLEARANCE = 0.7  # a region's radius over its distance from g, around which poles pile up
_MAX_FAILURES = 12


class Pencil:
    """The wave operator T(omega) for one inversion."""

    def __init__(self, operators: Operators, gain: Gain, gain_mass: csc_array) -> None:
        self.operators, self.gain, self.gain_mass = operators, gain, gain_mass

    def drive(self, omega: complex | Complexes) -> tuple[Complexes, Complexes]:
        return self.gain.drive(omega)

    def matrix(self, omega: complex, pump: float = 1.0) -> csc_array:
        gain = complex(pump * self.drive(omega)[0]) * self.gain_mass
        return omega**2 * self.operators.mass - self.operators.stiffness + gain

    def parts(self, fields: Complexes) -> Complexes:
        """The stiffness, the mass and the gain's mass, applied to a field or to each row."""
        matrices = (self.operators.stiffness, self.operators.mass, self.gain_mass)
        return np.array([(matrix @ fields.T).T for matrix in matrices])

    def poles(self, region: Region, density: float) -> Iterator[Resonances]:
        """All the poles in a region, a part at a time. `density` is their number per frequency."""
        pending, failures = [region], 0
        while pending:
            part = pending.pop()
            if not self._suits_one_shift(part, density):
                pending += part.halves()
            elif (found := self._near_centre(part)) is not None:
                yield self._refine_poles(*found)
            elif (failures := failures + 1) <= _MAX_FAILURES:
                pending += part.halves()
            else:
                raise PhysicsError(
                    "cannot be sure of the set of lasing modes: the resonances near omega ="
                    f" {part.centre.real:.6g} are too crowded to be told apart"
                )

    @property
    def _gain_pole(self) -> complex:
        return complex(self.gain.omega_a, -self.gain.gamma_perp)

    def _suits_one_shift(self, region: Region, density: float) -> bool:
        centre, radius = region.centre, region.radius
        chord = 2 * np.sqrt(max((1.2 * radius) ** 2 - max(centre.imag, 0) ** 2, 0))
        clear = not self.gain_mass.nnz or radius < _CLEARANCE * abs(centre - self._gain_pole)
        # The absorbing layer's own poles fan out from omega = 0.
        return bool(clear and chord * density < _POLES_PER_SHIFT and radius < 0.3 * abs(centre))

    def _near_centre(self, region: Region) -> tuple[Complexes, Complexes] | None:
        shift, size, mass = region.centre, self.operators.size, self.operators.mass
        if self.gain.henry_alpha:
            mass = mass - self.gain.henry_alpha * self.gain_mass
        solver = factorize(self.matrix(shift))
        pumped = np.flatnonzero(self.gain_mass.diagonal())
        detuning = shift - self._gain_pole
        coupling = self.gain.gamma_perp / detuning * self.gain_mass[:, pumped]

        def inverse(rows: Complexes) -> Complexes:
            """On rows (u, v / shift, p detuning / shift), whose parts are alike in size."""
            u, v, p = np.split(rows.T, [size, 2 * size])
            excess = u[pumped] + (1 - shift / detuning) * p
            solved = -shift * solver.solve(mass @ (u + v) + coupling @ excess)
            moved = solved + u / shift
            return np.hstack([solved.T, moved.T, (moved[pumped] - p / detuning).T])

        found = eigenpairs(inverse, 2 * size + len(pumped), region)
        return found and (found[0], found[1][:, :size])

    def _refine_poles(self, omega: Complexes, fields: Complexes) -> Resonances:
        """T is symmetric, so one Newton step on `u T u` squares the error of a pole."""
        stiffness, mass, gain = np.sum(fields * self.parts(fields), axis=2)
        drive, slope = self.drive(omega)
        step = (omega**2 * mass - stiffness + drive * gain) / (2 * omega * mass + slope * gain)
        return Resonances(omega - step, fields.copy())
