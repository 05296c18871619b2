"""Spectral elements that end at every interface. Every matrix is banded."""

from functools import cached_property, partial

import numpy as np
from numpy.polynomial import legendre

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError
from symnoise.laser.cavity import Gain
from symnoise.salt.core.discretization import Indices, Resonances
from symnoise.salt.stack.banded import Banded
from symnoise.salt.stack.element import reference_element
from symnoise.salt.stack.medium import Medium
from symnoise.salt.stack.window import Band, Window, survey

MAX_UNKNOWNS = 2_000_000
_PHASE_PER_DEGREE = 0.63  # radians across an element: ten points to the shortest wavelength


class Mesh(Banded):
    """A `Discretization` of a stack. `tolerance` bounds the inversion's unresolved part."""

    def __init__(
        self, medium: Medium, window: Window, edges: Reals, degree: int, tolerance: float
    ) -> None:
        self.medium, self.window, self.edges = medium, window, edges
        self.degree, self.bandwidth, self.tolerance = degree, degree, tolerance
        self.gain: Gain = window.gain
        self.element = reference_element(degree)
        self.widths = np.diff(edges)
        self.size = len(self.widths) * degree + 1
        self.segment = np.searchsorted(medium.edges, edges[:-1], side="right") - 1
        # Nodal arrays are [element, node], so an interface holds the values of both its sides.
        self.unknown = degree * np.arange(len(self.widths))[:, None] + np.arange(degree + 1)
        self.x = edges[:-1, None] + self.widths[:, None] * (self.element.nodes + 1) / 2
        self.nodal_weights = self.widths[:, None] * self.element.weights / 2
        self.nodal_eps = medium.linear(medium.eps, self.segment, self.x)
        self.nodal_profile = medium.linear(medium.pump, self.segment, self.x)
        self.pumped = np.flatnonzero(np.any(medium.pump[self.segment] != 0, axis=1))
        self.weights: Reals = self.nodal_weights[self.pumped].ravel()
        self.profile: Reals = self.nodal_profile[self.pumped].ravel()
        self._site_unknown = self.unknown[self.pumped].ravel()
        self._mass = self._assemble(self.nodal_weights * self.nodal_eps)
        self._ends = list(zip((0, self.size - 1), medium.outside, strict=True))

    def _assemble(self, nodal: np.ndarray) -> np.ndarray:
        """Sum nodal values [..., element, node] onto the unknowns."""
        total = np.zeros((*nodal.shape[:-2], self.size), nodal.dtype)
        total[..., :-1] = nodal[..., :-1].reshape(*nodal.shape[:-2], self.size - 1)
        total[..., self.degree :: self.degree] += nodal[..., -1]
        return total

    def sample(self, fields: Complexes) -> Complexes:
        return fields.take(self._site_unknown, axis=-1)

    def scatter(self, values: Complexes) -> Complexes:
        nodal = values.reshape(*values.shape[:-1], len(self.pumped), self.degree + 1)
        if len(self.pumped) < len(self.widths):
            everywhere = np.zeros((*values.shape[:-1], *self.x.shape), values.dtype)
            everywhere[..., self.pumped, :] = nodal
            nodal = everywhere
        return self._assemble(nodal)

    def _diagonal(self, omega: Complexes) -> tuple[Complexes, Complexes]:
        """The part of the passive matrix that depends on frequency, and its slope."""
        w = omega[:, None]
        value, slope = w**2 * self._mass, 2 * w * self._mass
        if self.medium.lines:
            eps, eps_slope = (
                self._assemble(part[:, self.segment, None] * self.nodal_weights)
                for part in self.medium.dispersion(omega)
            )
            value, slope = value + w**2 * eps, slope + 2 * w * eps + w**2 * eps_slope
        for end, index in self._ends:
            value[:, end] += 1j * index * omega
            slope[:, end] += 1j * index
        return value, slope

    def _laplacian(self, fields: Complexes) -> Complexes:
        nodal = fields.take(self.unknown, axis=1)
        # A constant has no curvature; leaving it out spares thin elements a cancellation.
        bent = (nodal - nodal[..., :1]) @ self.element.stiffness * (-2 / self.widths[:, None])
        return self._assemble(bent)

    def passive(self, omega: Complexes, fields: Complexes) -> tuple[Complexes, Complexes]:
        value, slope = self._diagonal(omega)
        return value * fields + self._laplacian(fields), slope * fields

    def passive_terms(self, fields: Complexes) -> Complexes:
        ends = np.zeros(self.size, complex)
        ends[[0, -1]] = 1j * np.array(self.medium.outside)
        lines = [has[self.segment, None] * self.nodal_weights for has in self.medium.has_line]
        diagonals = [ends, self._mass, *map(self._assemble, lines)]
        return np.array([self._laplacian(fields), *(each * fields for each in diagonals)])

    def passive_factors(self, omega: Complexes) -> tuple[Complexes, Complexes]:
        values, slopes = [omega**0, omega, omega**2], [0 * omega, omega**0, 2 * omega]
        for line in self.medium.lines:
            eps, eps_slope = line.added_eps(omega)
            values.append(omega**2 * eps)
            slopes.append(2 * omega * eps + omega**2 * eps_slope)
        return np.array(values), np.array(slopes)

    @cached_property
    def _band(self) -> Complexes:
        """Minus the stiffness matrix, as the transpose of LAPACK's band storage."""
        degree, local = self.degree, np.arange(self.degree + 1)
        columns = np.zeros((degree + 1, 3 * degree + 1))
        columns[local[:, None], 2 * degree + local - local[:, None]] = self.element.stiffness
        band = self._assemble(-2 * columns.T[:, None, :] / self.widths[:, None]).T.astype(complex)
        for end in self.mirrors:
            neighbours = np.abs(end - local)
            band[neighbours, 2 * degree + end - neighbours] = 0
            band[end] = 0
        return np.ascontiguousarray(band)

    def banded_matrices(self, omega: Complexes, inversion: Reals) -> Complexes:
        drive = self.gain.drive(omega)[0]
        diagonal = self._diagonal(omega)[0]
        diagonal += drive[:, None] * self.scatter((self.weights * inversion).astype(complex))
        diagonal[:, self.mirrors] = 1
        band = self._band[None].repeat(len(omega), axis=0)
        band[..., 2 * self.degree] += diagonal
        return band

    def _log_determinant(self, omega: Complexes, inversion: Reals) -> Complexes:
        logs = []
        for batch in self._batches(omega):
            factors, pivots = self._band_lu(batch, inversion)
            diagonal = factors[2 * self.degree].reshape(len(batch), self.size)
            swaps = (pivots != np.arange(len(pivots))).reshape(diagonal.shape).sum(axis=1)
            sizes = np.abs(diagonal)
            phase = np.angle(np.prod(diagonal / sizes, axis=1)) + np.pi * (swaps % 2)
            logs.append(np.log(sizes).sum(axis=1) + 1j * phase)
        return np.concatenate(logs)

    def totals(self, inversion: Reals) -> Reals:
        """The integral of the positive inversion over each segment."""
        by_element = (self.weights * np.maximum(inversion, 0)).reshape(-1, self.degree + 1)
        segments = len(self.medium.eps)
        return np.bincount(self.segment[self.pumped], by_element.sum(axis=1), segments).astype(
            float
        )

    def band(self, inversion: Reals) -> Band:
        """The frequencies between which this inversion could make a pole grow."""
        totals = self.totals(inversion)
        low, high = self.window.band(totals)
        if self.gain.henry_alpha and totals.any():  # the inversion changes the cavity itself
            shift = -self.gain.henry_alpha * totals / np.diff(self.medium.edges)
            shifted = survey(self.medium, self.gain, shift).band(totals)
            low, high = min(low, shifted[0]), max(high, shifted[1])
        return low, high

    def resonances(self, inversion: Reals) -> Resonances:
        gain, length = self.gain, self.window.length
        passive = self.nodal_eps[self.pumped].ravel()
        shifted = passive - gain.henry_alpha * inversion
        eps = np.maximum(np.abs(shifted), 0.1)
        length += self.weights @ np.maximum((np.sqrt(shifted) - np.sqrt(passive)).real, 0)
        logarithm = partial(self._log_determinant, inversion=inversion)
        contrast = np.max(np.abs(inversion) / eps, initial=0)
        return self.find_poles(logarithm, inversion, self.band(inversion), length, contrast)

    def adapted(self, inversion: Reals, fields: Complexes) -> tuple["Mesh", Complexes]:
        parts = np.ceil(self._phases(inversion) / (_PHASE_PER_DEGREE * self.degree)).astype(int)
        nodal = inversion.reshape(-1, self.degree + 1)
        tails = np.abs(nodal @ self.element.to_legendre[-2:].T).max(axis=1)
        share = self.nodal_weights[self.pumped].sum(axis=1) * self.gain.omega_a
        rough = tails * np.minimum(share, 1) > self.tolerance * np.abs(nodal).mean(axis=1)
        parts[self.pumped[rough]] = np.maximum(parts[self.pumped[rough]], 2)
        if np.all(parts <= 1):
            return self, fields
        return self.refined(fields, np.maximum(parts, 1), self.degree, self.tolerance)

    def _phases(self, inversion: Reals) -> Reals:
        """The most that a wave in the band can turn or decay across each element."""
        bands = self.window.searchable(self.band(inversion))
        peaks = [self.gain.omega_a, *(line.omega for line in self.medium.resonances)]
        inside = [peak for peak in peaks if any(low < peak < high for low, high in bands)]
        omega = np.append(bands, inside).astype(complex)
        eps = np.abs(self.nodal_eps + self.medium.dispersion(omega)[0][:, self.segment, None])
        squared = np.abs(omega[:, None]) ** 2 * eps.max(axis=2)
        drive = np.abs(self.gain.drive(omega)[0])
        typical = np.abs(inversion).reshape(-1, self.degree + 1).mean(axis=1)
        squared[:, self.pumped] += drive[:, None] * typical
        return np.sqrt(squared.max(axis=0, initial=0)) * self.widths

    def refined(
        self, fields: Complexes, parts: Indices | int, degree: int, tolerance: float
    ) -> tuple["Mesh", Complexes]:
        """Each element cut into so many parts, of a new degree; and the fields on them."""
        parts = np.broadcast_to(parts, self.widths.shape)
        if parts.sum() * degree > MAX_UNKNOWNS:
            raise PhysicsError(f"resolving this cavity takes over {MAX_UNKNOWNS:,} grid points")
        parent = np.repeat(np.arange(len(parts)), parts)
        place = np.arange(len(parent)) - (np.cumsum(parts) - parts)[parent]
        starts = self.edges[parent] + self.widths[parent] * place / parts[parent]
        mesh = Mesh(self.medium, self.window, np.append(starts, self.edges[-1]), degree, tolerance)
        return mesh, self.interpolate(fields, mesh.positions)

    @property
    def positions(self) -> Reals:
        """Where each unknown lies."""
        return np.append(self.x[:, :-1], self.edges[-1])

    def interpolate(self, fields: Complexes, x: Reals) -> Complexes:
        element = np.clip(np.searchsorted(self.edges, x, side="right") - 1, 0, len(self.widths) - 1)
        local = 2 * (x - self.edges[element]) / self.widths[element] - 1
        basis = legendre.legvander(local, self.degree) @ self.element.to_legendre
        values = np.zeros((len(fields), len(x)), complex)
        for node in range(self.degree + 1):
            values += basis[:, node] * fields[:, self.unknown[element, node]]
        values[:, [0, -1]] = fields[:, [0, -1]]  # exactly, for the sake of mirrors
        return values
