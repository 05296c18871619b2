"""Newton's method for a given set of lasing modes, with full spatial hole burning.

The modes meet only through the inversion. So the analytic Jacobian is reduced to the change of
the inversion, and each Krylov step on it costs one solve a mode.
"""

from dataclasses import dataclass, replace

import numpy as np

from symnoise._generated.gain import hole_weight, inversion_slopes
from symnoise._support.arrays import Complexes, Reals
from symnoise.salt.core.discretization import Discretization
from symnoise.salt.core.krylov import gmres
from symnoise.salt.core.response import Response, normalize_to_peak

PUMP = -1  # the place of the pump among the levels
MAX_ITERATIONS = 12
PATH_TOLERANCE = 1e-5  # of the last step; the error left is about its square
FINAL_TOLERANCE = 1e-8
_KRYLOV_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class Modes:
    """Lasing modes on a discretization. `levels` holds each mode's |a|^2, and last the pump."""

    grid: Discretization
    omega: Reals
    fields: Complexes
    levels: Reals

    @property
    def pump(self) -> float:
        return float(self.levels[PUMP])

    @property
    def intensity(self) -> Reals:
        return self.levels[:PUMP]

    @property
    def burn(self) -> Reals:
        """The saturation by each mode per unit of |a E|^2."""
        gain = self.grid.gain
        weight: Reals = hole_weight(self.omega, gain.omega_a, gain.gamma_perp)[0]
        return weight

    @property
    def saturation(self) -> Reals:
        return (self.burn * self.intensity) @ np.abs(self.grid.sample(self.fields)) ** 2

    @property
    def inversion(self) -> Reals:
        inversion: Reals = inversion_slopes(self.pump, self.grid.profile, self.saturation)[0]
        return inversion

    @property
    def scales(self) -> Reals:
        """The change of each level that would change the inversion by about itself."""
        return np.append((1 + np.abs(self.burn @ self.intensity)) / self.burn, self.pump)

    def moved(self, change: "Change", fraction: float = 1.0) -> "Modes":
        return Modes(
            self.grid,
            self.omega + fraction * change.omega,
            self.fields + fraction * change.fields,
            self.levels + fraction * change.levels,
        )

    def with_level(self, index: int, value: float) -> "Modes":
        levels = self.levels.copy()
        levels[index] = value
        return replace(self, levels=levels)

    def with_mode(self, omega: float, field: Complexes) -> "Modes":
        """With one more mode, placed last and of zero intensity."""
        fields = np.vstack([self.fields, normalize_to_peak(field[None])])
        levels = np.insert(self.levels, len(self.omega), 0.0)
        return Modes(self.grid, np.append(self.omega, omega), fields, levels)

    def without_mode(self, index: int) -> "Modes":
        omega, levels = np.delete(self.omega, index), np.delete(self.levels, index)
        return Modes(self.grid, omega, np.delete(self.fields, index, axis=0), levels)

    def normalized(self) -> "Modes":
        """The same state, rescaled so that each field peaks at 1."""
        peaks = np.append(np.abs(self.fields).max(axis=1) ** 2, 1.0)
        return replace(self, fields=normalize_to_peak(self.fields), levels=self.levels * peaks)

    def adapted(self) -> "Modes":
        """On a discretization that resolves the holes that these modes burn."""
        modes = self
        while True:
            grid, fields = modes.grid.adapted(modes.inversion, modes.fields)
            if grid is modes.grid:
                return modes
            modes = replace(modes, grid=grid, fields=fields)


@dataclass(frozen=True, eq=False)
class Change:
    omega: Reals
    fields: Complexes
    levels: Reals
    inversion: Reals
    # The sign of the Jacobian's determinant, bordered by this change. It is positive as the first
    # mode grows, and stays so along that branch, through its folds and switches.
    orientation: float


def linear_step(modes: Modes, held: int, by: float = 0.0, *, tilted: bool = False) -> Change:
    """One Newton step, in which the level `held` moves `by` so much and the others follow.

    A `tilted` step is good only for its orientation, which then counts the changes that would break
    a symmetry too.
    """
    grid = modes.grid
    values = grid.sample(modes.fields)
    shapes = np.abs(values) ** 2
    burn, burn_slope = hole_weight(modes.omega, grid.gain.omega_a, grid.gain.gamma_perp)
    depth = burn * modes.intensity
    inversion, by_pump, by_holes = inversion_slopes(modes.pump, grid.profile, depth @ shapes)
    response = Response(grid, modes.omega, modes.fields, inversion)

    by_level = np.vstack([burn[:, None] * shapes * by_holes, by_pump])
    by_omega = (burn_slope * modes.intensity)[:, None] * shapes * by_holes
    by_field = 2 * depth[:, None] * values.conj() * by_holes
    free = np.delete(np.arange(len(modes.levels)), held)
    by_free, growth = by_level[free], response.sensitivity.imag.copy()
    balance = np.linalg.inv(growth @ by_free.T)

    def feedback(shift: Complexes, fields: Complexes) -> Reals:
        """What the modes' new frequencies and shapes do to the inversion."""
        return shift.real @ by_omega + np.sum((by_field * grid.sample(fields)).real, axis=0)

    def rebalanced(delta: Reals, excess: Reals | float) -> tuple[Reals, Reals]:
        """`delta` once the free levels have moved to keep every mode on the real axis."""
        levels = -balance @ (growth @ delta + excess)
        return delta + levels @ by_free, levels

    def reduced_jacobian(delta: Reals) -> Reals:
        shift = response.sensitivity @ delta
        fields = response.field_change(delta, shift, correcting=False)
        return delta - rebalanced(feedback(shift, fields), 0.0)[0]

    def respond(delta: Reals) -> tuple[Reals, Complexes, Reals, Reals]:
        shift = response.offset + response.sensitivity @ delta
        fields = response.field_change(delta, shift, correcting=True)
        caused = feedback(shift, fields) + by * by_level[held]
        return shift.real, fields, *rebalanced(caused, response.offset.imag)

    source = respond(np.zeros_like(inversion))[2]
    if tilted:
        source *= np.linspace(0, 2, len(source))
    delta, sign = gmres(reduced_jacobian, source, _KRYLOV_TOLERANCE)
    shift, fields, _, free_levels = respond(delta)
    levels = np.full(len(modes.levels), by)
    levels[free] = free_levels
    if by:
        sign *= np.linalg.slogdet(-balance)[0] * (-1) ** np.count_nonzero(free > held % len(levels))
    return Change(shift, fields, levels, delta, float(np.sign(by) * sign))


def distance(modes: Modes, other: Modes) -> float:
    """How far apart two states of the same modes are, relative to their size."""
    return max(
        float(np.abs(other.fields - modes.fields).max(initial=0)),
        float(np.abs((other.levels - modes.levels) / modes.scales).max()),
        float(np.abs(other.omega - modes.omega).max(initial=0)) / modes.grid.gain.gamma_perp,
    )


def converge(guess: Modes, held: int = PUMP, tolerance: float = PATH_TOLERANCE) -> Modes | None:
    """The solution near a guess with the level `held` fixed, or None. Intensities may be < 0."""
    modes, last = guess, np.inf
    if not len(modes.omega):
        return modes
    with np.errstate(all="ignore"):  # a step that overflows is caught as a step too long
        for _ in range(MAX_ITERATIONS):
            if not (modes.pump > 0 and modes.saturation.min(initial=0) > -0.9):
                return None
            try:
                moved = modes.moved(linear_step(modes, held))
            except np.linalg.LinAlgError:
                return None
            size = distance(modes, moved)
            if not size < min(1.0, 2 * last) or distance(guess, moved) > 1:
                return None
            at_rounding_floor = last < PATH_TOLERANCE and size > last / 2
            if size < tolerance or at_rounding_floor:
                return moved if _distinct(moved) else None
            modes, last = moved, size
    return None


def _distinct(modes: Modes) -> bool:
    """False if two guesses have fallen onto one mode."""
    omega = np.sort(modes.omega)
    return bool(omega[0] > 0 and np.all(np.diff(omega) > 1e-10 * omega[1:]))
