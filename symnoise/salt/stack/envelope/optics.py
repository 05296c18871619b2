"""What each section does to light of a given frequency without the pump. Nothing is approximated.

In an averaged section the field is `A(x) c(x) + B(x) s(x)`. The carriers c and s repeat from cell
to cell, up to a sign, and at a cell's edge (A, B) is (E, E' / scale). The envelopes obey
`(A, B)' = H (A, B)`, where H is the logarithm of a cell's transfer matrix over its width. A
resolved section has c = 1 and s = 0. Either way the wave equation makes stationary the integral of

    scale (-2 A' B + 2 H[0, 0] A B + H[0, 1] B^2 - H[1, 0] A^2) + drive D E^2.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError
from symnoise.salt.core.discretization import Indices
from symnoise.salt.stack.envelope.sections import Kind, Layout, Section
from symnoise.salt.stack.envelope.transfer import (
    Bloch,
    across_cell,
    across_layers,
    layer_matrix,
    multiply,
)

TERMS = 4  # of each section's part of the passive matrix
_LARGEST_TURN = 1.3  # radians a cell; at pi / 2 the logarithm changes its branch


@dataclass(frozen=True, eq=False)
class Cell:
    """A quadrature over one cell of a section."""

    width: float
    share: Reals  # of the cell, before each point
    offset: Reals  # from the cell's centre, as the quadrature should see it
    weights: Reals  # they sum to 1
    segment: Indices  # counted from the section's first
    carriers: Complexes  # [point, c or s]
    scale: complex


def sawtooth(share: Reals, harmonics: int) -> Reals:
    """`share - 1/2`, repeated, without the harmonics that a cell's points cannot integrate."""
    return (
        -sum(np.sin(2 * np.pi * n * share) / (np.pi * n) for n in range(1, harmonics + 1))
        + 0 * share
    )


class Optics:
    """Sections that differ only in their pump are of one type, which is worked out once."""

    def __init__(self, layout: Layout, carrier: float) -> None:
        self.layout, self.medium, self.carrier = layout, layout.medium, carrier
        medium, known = self.medium, dict[object, int]()
        material = np.column_stack([medium.eps.mean(axis=1), medium.has_line.T, medium.widths])
        keys = [(s.kind, s.repeats, material[s.segments].tobytes()) for s in layout.sections]
        self.type_of = np.array([known.setdefault(key, len(known)) for key in keys])
        self.types = [layout.sections[n] for n in np.unique(self.type_of, return_index=True)[1]]
        self.first = np.array([each.segments.start for each in self.types])
        self.length = np.array([each.length for each in self.types])
        self.index = np.maximum(np.abs(layout.index[self.first]), 0.3)  # any scale will do
        self._periodic = [n for n, each in enumerate(self.types) if each.periodic]
        self._of_kind = {k: np.array([each.kind is k for each in self.types]) for k in Kind}
        self.cells = self._count_cells()

    def _count_cells(self) -> Indices:
        """A uniform section is cut into half waves near the carrier's frequency."""
        wavenumber = self.wavenumber(np.array([self.carrier + 0j]))[0, self.first].real
        half_waves = np.maximum(np.rint(wavenumber * self.length / np.pi), 1).astype(np.intp)
        return np.where(
            [s.periodic for s in self.types], [s.repeats for s in self.types], half_waves
        )

    def wavenumber(self, omega: Complexes) -> Complexes:
        """[frequency, segment]"""
        eps = self.medium.eps.mean(axis=1) + self.medium.dispersion(omega)[0]
        return omega[:, None] * np.sqrt(eps)

    def _grating(self, section: Section, wavenumber: Complexes) -> tuple[Complexes, Bloch]:
        """A pumped grating's scale, and its cell's matrix."""
        inside, widths = wavenumber[:, section.segments], self.medium.widths[section.segments]
        scale = inside @ widths / section.period
        return scale, across_cell(inside, scale, widths)

    def bloch(self, omega: Complexes, share: float = 1.0) -> Bloch:
        """[frequency, type]: a share of each section, for states of the scale `omega * index`."""
        wavenumber, scale = self.wavenumber(omega), omega[:, None] * self.index
        whole = across_layers(wavenumber[:, self.first], scale, share * self.length)
        for n in self._periodic:
            section = self.types[n]
            widths = self.medium.widths[section.segments]
            cell = across_cell(wavenumber[:, section.segments], scale[:, n], widths)
            whole.phase[:, n], whole.axis[:, n] = share * section.repeats * cell.phase, cell.axis
            whole.sign[:, n] = cell.sign ** (section.repeats % 2)
        return whole

    def factors(self, omega: Complexes, passive: bool = True) -> Complexes:
        """[frequency, type, term]: what multiplies each of a section's fixed matrices.

        For a passive section these are its scale times 1 and the three scattering amplitudes, and
        for the others its scale times 1, H[0, 0], H[0, 1] and -H[1, 0].
        """
        wavenumber = self.wavenumber(omega)
        own, scale = wavenumber[:, self.first], omega[:, None] * self.index
        result = np.stack([scale, 0 * scale, scale**2, own**2], axis=-1)
        averaged = self._of_kind[Kind.AVERAGED]
        detuning = own - np.pi * self.cells / self.length
        result[:, averaged] = np.stack([own, 0 * own, *[own * detuning] * 2], axis=-1)[:, averaged]
        for n in self._pumped_gratings():
            mean, cell = self._grating(self.types[n], wavenumber)
            rate = cell.axis * (mean * cell.phase / self.types[n].period)[:, None, None]
            result[:, n] = np.column_stack([mean, rate[:, 0, 0], rate[:, 0, 1], -rate[:, 1, 0]])
        if passive and (chosen := self._of_kind[Kind.PASSIVE]).any():
            amplitudes = np.stack([np.ones_like(scale), *self.bloch(omega).scattering()], axis=-1)
            result[:, chosen] = (scale[..., None] * amplitudes)[:, chosen]
        return result

    def _pumped_gratings(self) -> Iterator[int]:
        return (n for n in self._periodic if self.types[n].kind is Kind.AVERAGED)

    def end_signs(self) -> Reals:
        """For each type, E over A at its right end."""
        signs = np.where(self._of_kind[Kind.AVERAGED] & (self.cells % 2 == 1), -1.0, 1.0)
        wavenumber = self.wavenumber(np.array([self.carrier + 0j]))
        for n in self._pumped_gratings():
            signs[n] = self._grating(self.types[n], wavenumber)[1].sign[0] ** (self.cells[n] % 2)
        return signs

    def require_slow_envelopes(self, omega: Reals) -> None:
        """Between these frequencies no grating may be far from its Bragg condition."""
        wavenumber = self.wavenumber(np.linspace(omega.min(), omega.max(), 33) + 0j)
        for n in self._pumped_gratings():
            cell = self._grating(self.types[n], wavenumber)[1]
            if np.abs(cell.phase.real).max() > _LARGEST_TURN or np.ptp(cell.sign):
                raise PhysicsError(
                    "the gain is so strong that a grating might lase far from its Bragg condition,"
                    ' where it has no envelopes: set cavity.discretization = "full_wave"'
                )

    def cell(self, number: int, phases: int, omega: float) -> Cell:
        """A type's cell, with about so many points to a half wave, and its carriers at `omega`."""
        section = self.types[number]
        wavenumber = self.wavenumber(np.array([omega + 0j]))
        first, own = np.zeros(phases, np.intp), complex(wavenumber[0, section.segments.start])
        if section.kind is Kind.RESOLVED:
            return Cell(
                0.0, np.zeros(1), np.zeros(1), np.ones(1), first[:1], np.array([[1, 0j]]), own
            )
        if not section.periodic:
            width, share = section.length / self.cells[number], (np.arange(phases) + 0.5) / phases
            carriers = np.column_stack([np.cos(np.pi * share), np.sin(np.pi * share)]) + 0j
            offset = width * sawtooth(share, phases // 2 - 1)
            return Cell(width, share, offset, np.full(phases, 1 / phases), first, carriers, own)
        scale, bloch = self._grating(section, wavenumber)
        x, weights, segment, rows = self.period_rule(section, phases, wavenumber, scale)
        turn = (bloch.phase * x / section.period)[:, None, None]
        unturned = np.cos(turn) * np.eye(2) - np.sin(turn) * bloch.axis
        carriers = np.einsum("pi,pij->pj", rows[0], unturned)
        places = x / section.period, x - section.period / 2
        return Cell(section.period, *places, weights, segment, carriers, scale[0])

    def period_rule(
        self, section: Section, phases: int, wavenumber: Complexes, scale: Complexes
    ) -> tuple[Reals, Reals, Indices, Complexes]:
        """Gauss's points in each layer of a period: where, their weights and layers, and
        [frequency, point, 2] the rows that give E there from the state at the period's start."""
        start, reached = 0.0, np.tile(np.eye(2, dtype=complex), (len(scale), 1, 1))
        x, weights, segments, rows = [], [], [], []
        for number, segment in enumerate(section.segments):
            width, k = self.medium.widths[segment], wavenumber[:, segment]
            half_waves = abs(self.layout.index[segment]) * self.carrier * width / np.pi
            nodes, shares = legendre.leggauss(min(int(1.2 * phases * half_waves) + 2, 4 * phases))
            depth = width * (nodes + 1) / 2
            inside = layer_matrix(k[:, None], scale[:, None], depth)
            rows.append(multiply(inside, reached[:, None])[:, :, 0])
            x.append(start + depth)
            weights.append(shares * width / (2 * section.period))
            segments.append(np.full(len(nodes), number))
            start, reached = start + width, multiply(layer_matrix(k, scale, width), reached)
        return np.hstack(x), np.hstack(weights), np.hstack(segments), np.concatenate(rows, axis=1)
