"""A two-dimensional cavity as the Newton and continuation code sees it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import SuperLU

from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.cavity import Gain
from symnoise.salt.core.discretization import Indices, Resonances, Solver
from symnoise.salt.plane.operators import Operators, build_operators, concatenate_rules, factorize
from symnoise.salt.plane.poles import Pencil
from symnoise.salt.plane.window import Window

_REFACTOR_CHANGE = 3e-4  # a factorization serves until the gain has changed by this fraction
_DIM_SIDE = 1e-3  # of the light on all open sides


@dataclass(frozen=True, eq=False)
class _Factorization:
    omega: complex
    inversion: Reals
    pin: int
    solver: SuperLU


@dataclass(frozen=True, eq=False)
class Grid:
    operators: Operators
    gain: Gain
    window: Window
    _recent: dict[int, _Factorization] = field(default_factory=dict, init=False)  # by row

    @property
    def degree(self) -> int:
        return self.operators.element.degree

    @cached_property
    def weights(self) -> Reals:
        return concatenate_rules(self.operators.sites, "weights")

    @cached_property
    def profile(self) -> Reals:
        return concatenate_rules(self.operators.sites, "profile")

    @cached_property
    def unsaturated(self) -> Pencil:
        """The wave operator at unit pump, with no hole burning."""
        return self.pencil(self.profile)

    def pencil(self, inversion: Reals) -> Pencil:
        return Pencil(self.operators, self.gain, self.operators.gain_mass(inversion))

    def sample(self, fields: Complexes) -> Complexes:
        return np.hstack([rule.sample(fields) for rule in self.operators.sites])

    def scatter(self, values: Complexes) -> Complexes:
        parts = self.operators.at_sites(values)
        return np.sum([rule.scatter(part, self.operators.size) for rule, part in parts], axis=0)

    def passive(self, omega: Complexes, fields: Complexes) -> tuple[Complexes, Complexes]:
        mass, stiffness = self.operators.mass @ fields.T, self.operators.stiffness @ fields.T
        return (omega**2 * mass - stiffness).T, (2 * omega * mass).T

    def passive_terms(self, fields: Complexes) -> Complexes:
        operators = self.operators
        return np.array([-(operators.stiffness @ fields.T).T, (operators.mass @ fields.T).T])

    def passive_factors(self, omega: Complexes) -> tuple[Complexes, Complexes]:
        return np.array([omega**0, omega**2]), np.array([0 * omega, 2 * omega])

    def outlet(self, fields: Complexes) -> Complexes:
        """Each mode's own pattern on the right side, or on all open sides if that one is dim."""
        sides = np.array([self.operators.side_weights(side) for side in range(4)])
        brightness = np.abs(fields) ** 2 @ sides.T
        lit = brightness[:, 1] > _DIM_SIDE * brightness.sum(axis=1)
        return np.where(lit[:, None], sides[1], sides.sum(axis=0)) * fields.conj()

    def factor(self, omega: Complexes, inversion: Reals, pins: Indices | None) -> Solver:
        inversions = np.broadcast_to(inversion, (len(omega), len(self.weights)))
        solvers = [
            factorize(self.pencil(each).matrix(frequency))
            if pins is None
            else self._solver(row, frequency, each, pins[row])
            for row, (frequency, each) in enumerate(zip(omega, inversions, strict=True))
        ]
        return lambda rhs: np.array([lu.solve(row) for lu, row in zip(solvers, rhs, strict=True)])

    def _solver(self, row: int, omega: complex, inversion: Reals, pin: int) -> SuperLU:
        """The LU factors of T, reused while Newton's steps barely change it."""
        old = self._recent.get(row)
        if (
            old is None
            or old.pin != pin
            or np.abs(inversion - old.inversion).max() > _REFACTOR_CHANGE * np.abs(inversion).max()
            or abs(omega - old.omega)
            > _REFACTOR_CHANGE * min(self.growth(np.abs(inversion)), self.gain.gamma_perp)
        ):
            del old
            self._recent.pop(row, None)  # free its memory first
            absorber = coo_array(([1j], ([pin], [pin])), self.operators.mass.shape)
            solver = factorize((self.pencil(inversion).matrix(omega) + absorber).tocsc())
            self._recent[row] = _Factorization(omega, inversion, pin, solver)
        return self._recent[row].solver

    def growth(self, inversion: Reals) -> float:
        """More than the growth rate of any pole: that of a lossless bulk of the best site."""
        passive = concatenate_rules(self.operators.sites, "eps")
        eps = np.maximum(np.abs(passive - self.gain.henry_alpha * inversion), 0.1)
        width = self.gain.gamma_perp
        coupling = 3 * self.gain.omega_a * width * np.max(inversion / eps)
        rate = coupling / (2 * (np.sqrt(width**2 + coupling) + width))
        return float(min(rate, self.gain.omega_a / 2))

    def resonances(self, inversion: Reals) -> Resonances:
        if not inversion.any():
            return self.window.likeliest
        pump = np.max(inversion / self.profile)
        region = self.window.region(self.gain, pump, self.growth(inversion))
        parts = list(self.pencil(inversion).poles(region, self.window.band.density))
        omega = np.concatenate([part.omega for part in parts])
        return Resonances(omega, np.vstack([part.fields for part in parts]))

    def adapted(self, inversion: Reals, fields: Complexes) -> tuple["Grid", Complexes]:
        return self, fields

    def refined(self, fields: Complexes, degree: int, crowding: float) -> tuple["Grid", Complexes]:
        """The same mesh with another degree, and the fields on it."""
        self._recent.clear()
        operators = build_operators(self.operators.mesh, degree, crowding)
        moved = operators.interpolated(fields, self.operators)
        return Grid(operators, self.gain, self.window), moved
