"""The wave equation of a long cavity, as a chain of elements that share their end points.

A passive section is one element. Its two inner unknowns are the waves that enter it, which keeps
its matrix symmetric and finite at every frequency. The others are `PairElement`s.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.cavity import Gain
from symnoise.salt.core.discretization import Indices
from symnoise.salt.stack.envelope.element import pair_element
from symnoise.salt.stack.envelope.optics import TERMS, Optics
from symnoise.salt.stack.envelope.sections import Kind
from symnoise.salt.stack.envelope.sites import Sites, ripple, sampling_matrices

# On (E left, wave entering there, wave entering on the right, E right), for `Optics.factors`.
_SCATTERER = np.zeros((TERMS, 4, 4), complex)
_SCATTERER[0] = 1j * np.array([[-1, 2, 0, 0], [2, -2, 0, 0], [0, 0, -2, 2], [0, 0, 2, -1]])
_SCATTERER[1, 1, 1] = _SCATTERER[2, 2, 2] = _SCATTERER[3, 1, 2] = _SCATTERER[3, 2, 1] = -2j
_CIRCLE = np.exp(2j * np.pi * np.arange(6) / 6)


@dataclass(frozen=True, eq=False)
class Reference:
    """The state about which the averaging is carried to second order."""

    omega: float
    pump: float
    light: Complexes  # [mode, unknown]: the squares at a site sum to its saturation


@dataclass(frozen=True, eq=False)
class Cuts:
    """The elements: the section of each, and the share of that section before it."""

    section: Indices
    start: Reals

    @property
    def share(self) -> Reals:
        following = np.append(self.start[1:], 0)
        return np.where(following == 0, 1, following) - self.start

    def split(self, parts: Indices) -> tuple["Cuts", Indices]:
        """The finer elements, and the parent of each."""
        parent = np.repeat(np.arange(len(parts)), parts)
        place = np.arange(len(parent)) - (np.cumsum(parts) - parts)[parent]
        start = self.start[parent] + (self.share / parts)[parent] * place
        return Cuts(self.section[parent], start), parent


def number_unknowns(is_wave: np.ndarray, order: int) -> tuple[Indices, Indices, int]:
    """[element, unknown] for the wave elements and for the passive ones, and the count."""
    first = np.append(0, np.cumsum(np.where(is_wave, 2 * order, 3)))
    waves = first[:-1][is_wave, None] + np.arange(2 * order + 1)
    return waves, first[:-1][~is_wave, None] + np.arange(4), int(first[-1]) + 1


class Chain:
    """The matrices of a `Discretization`, without the search for its poles."""

    def __init__(
        self, optics: Optics, gain: Gain, cuts: Cuts, order: int, phases: int, reference: Reference
    ) -> None:
        self.optics, self.medium, self.gain = optics, optics.medium, gain
        self.cuts, self.phases, self.reference = cuts, phases, reference
        self.element, sections = pair_element(order), optics.layout.sections
        self.is_wave = np.array([s.kind is not Kind.PASSIVE for s in sections])[cuts.section]
        self.wave_unknown, self.passive_unknown, self.size = number_unknowns(self.is_wave, order)
        types = optics.type_of[cuts.section]
        self.wave_type, self.passive_type = types[self.is_wave], types[~self.is_wave]
        self.faces = np.append(0, np.cumsum([each.length for each in sections]))
        self.widths = (cuts.share * optics.length[types])[self.is_wave]
        last = np.append(cuts.start[1:], 0) == 0
        self.signs = np.ones(self.wave_unknown.shape)
        self.signs[:, -1] = np.where(last, optics.end_signs()[types], 1)[self.is_wave]
        self._reference_drive = gain.drive(np.array([reference.omega + 0j]))[0][0]
        # The matrices that omega^2 and the ripple's factor multiply.
        self._extras = np.zeros((2, *self.signs.shape, 2 * order + 1), complex)
        self.families = [self._place_sites(number) for number in np.unique(self.wave_type)]
        self.weights: Reals = self.flatten([each.weights for each in self.families])
        self.profile: Reals = self.flatten([each.profile for each in self.families])

    def _place_sites(self, number: int) -> Sites:
        elements, medium = np.flatnonzero(self.wave_type == number), self.medium
        cell = self.optics.cell(number, self.phases, self.reference.omega)
        section = self.cuts.section[self.is_wave][elements]
        widths, length = self.widths[elements, None, None], self.optics.length[number]
        before = length * self.cuts.start[self.is_wave][elements, None, None]
        centre = before + widths * (self.element.nodes[:, None] + 1) / 2 + 0 * cell.offset
        first = np.array([self.optics.layout.sections[n].segments.start for n in section])
        segment = np.broadcast_to(first[:, None, None] + cell.segment, centre.shape)
        share = np.clip((centre + cell.offset) / length, 0, 1)
        pump, eps = medium.pump[segment], medium.eps[segment]
        arrays = (
            self.faces[section, None, None] + centre,
            segment,
            widths / 2 * self.element.weights[:, None] * cell.weights,
            pump[..., 0] + share * (pump[..., 1] - pump[..., 0]),
            (share - 0.5) * (eps[..., 1] - eps[..., 0]),
        )
        position, segment, weights, profile, graded = (x.reshape(len(elements), -1) for x in arrays)
        sampling = (
            sampling_matrices(self.element, cell, widths.ravel()) * self.signs[elements, None]
        )
        sites = Sites(elements, cell, position, segment, weights, profile, graded, sampling)
        if graded.any():
            self._extras[0, elements] = sites.integrals(graded)
        if not (cell.width and self.reference.pump):
            return sites
        light = self.reference.light[:, self.wave_unknown[elements]]
        change, self._extras[1, elements] = ripple(sites, self.reference.pump, light)
        return replace(sites, sampling=sampling + self._reference_drive * change)

    @staticmethod
    def flatten(arrays: list[np.ndarray]) -> np.ndarray:
        """The values at all sites, from each family's."""
        return np.concatenate([np.empty(0), *(each.ravel() for each in arrays)])

    def by_family(self, values: np.ndarray) -> Iterator[tuple[Sites, np.ndarray]]:
        """Each family, with its part of `values[..., site]` as [..., element, site]."""
        start = 0
        for sites in self.families:
            end = start + sites.weights.size
            yield sites, values[..., start:end].reshape(*values.shape[:-1], *sites.weights.shape)
            start = end

    def sample(self, fields: Complexes) -> Complexes:
        rows, parts = (
            fields.reshape(-1, self.size),
            [np.empty((fields.size // self.size, 0), complex)],
        )
        for sites in self.families:
            values = sites.sampling @ rows[:, self.wave_unknown[sites.elements]].transpose(1, 2, 0)
            parts.append(values.reshape(sites.weights.size, len(rows)).T)
        return np.hstack(parts).reshape(*fields.shape[:-1], len(self.weights))

    def scatter(self, values: Complexes) -> Complexes:
        rows = values.reshape(-1, len(self.weights))
        local = np.empty((len(rows), *self.wave_unknown.shape), complex)
        for sites, part in self.by_family(rows):
            local[:, sites.elements] = (part.swapaxes(0, 1) @ sites.sampling).swapaxes(0, 1)
        return self._assemble(local, self.wave_unknown).reshape(*values.shape[:-1], self.size)

    def _assemble(self, local: Complexes, unknown: Indices) -> Complexes:
        total = np.zeros((*local.shape[:-2], self.size), complex)
        total[..., unknown[:, :-1]] = local[..., :-1]
        total[..., unknown[:, -1]] += local[..., -1]
        return total

    def factors(self, omega: Complexes, passive: bool = True) -> Complexes:
        """[frequency, term]: those of each type, and then of the two extras and the open ends."""
        drive = self.gain.drive(omega)[0]
        # `sample` holds the ripple at the reference frequency, which counts it twice.
        shared = omega**2, drive * (drive - 2 * self._reference_drive), omega
        own = self.optics.factors(omega, passive).reshape(
            len(omega), TERMS * len(self.optics.types)
        )
        return np.column_stack([own, *shared])

    def passive_factors(self, omega: Complexes) -> tuple[Complexes, Complexes]:
        """The slope is Cauchy's integral, on a circle far smaller than any of their features."""
        scales = [self.gain.gamma_perp, 1 / np.max(self.optics.length * self.optics.index)]
        scales += [np.abs(omega - pole).min(initial=np.inf) for pole in self.medium.singularities()]
        steps = 0.01 * min(self.gain.omega_a, *scales) * np.append(0, _CIRCLE)
        points = steps[:, None] + omega
        values = self.factors(points.ravel())
        values = values.reshape(*points.shape, values.shape[1])
        slopes = np.mean((values[1:] - values[0]) / (points[1:] - omega)[..., None], axis=0)
        return values[0].T, slopes.T

    def _own_factors(self, factors: Complexes, types: Indices) -> Complexes:
        return factors[:, TERMS * types[:, None] + np.arange(TERMS)]

    @property
    def _stretch(self) -> Reals:
        """[element, term]: each integral over that on the reference element."""
        return (self.widths[:, None] / 2) ** np.array([0, 1, 1, 1])

    def wave_blocks(self, factors: Complexes) -> Complexes:
        """[frequency, element, unknown, unknown]: the passive matrices of the wave elements."""
        own = self._own_factors(factors, self.wave_type) * self._stretch
        blocks = np.tensordot(own, self.element.terms + 0j, 1)
        blocks[..., -1, :] *= self.signs[:, -1:]
        blocks[..., -1] *= self.signs[:, -1:]
        for factor, extra in zip(factors.T[-3:-1], self._extras, strict=True):
            if extra.any():
                blocks += factor[:, None, None, None] * extra
        return blocks

    def passive_blocks(self, factors: Complexes) -> Complexes:
        return np.tensordot(self._own_factors(factors, self.passive_type), _SCATTERER, 1)

    def gain_blocks(self, inversion: Reals) -> Complexes:
        """[..., element, unknown, unknown]: the matrices that the drive multiplies."""
        blocks = np.empty((*inversion.shape[:-1], *self._extras.shape[1:]), complex)
        for sites, part in self.by_family(inversion):
            blocks[..., sites.elements, :, :] = sites.integrals(part)
        return blocks

    def _apply(self, factors: Complexes, fields: Complexes) -> Complexes:
        total = np.zeros_like(fields)
        total[:, [0, -1]] = 1j * factors[:, -1:] * self.medium.outside * fields[:, [0, -1]]
        for blocks, unknown in (
            (self.wave_blocks(factors), self.wave_unknown),
            (self.passive_blocks(factors), self.passive_unknown),
        ):
            total += self._assemble((blocks @ fields[:, unknown, None])[..., 0], unknown)
        return total

    def passive(self, omega: Complexes, fields: Complexes) -> tuple[Complexes, Complexes]:
        values, slopes = self.passive_factors(omega)
        return self._apply(values.T, fields), self._apply(slopes.T, fields)

    def passive_terms(self, fields: Complexes) -> Complexes:
        units = np.eye(TERMS * len(self.optics.types) + 3, dtype=complex)
        return np.array([self._apply(unit[None], fields) for unit in units])
