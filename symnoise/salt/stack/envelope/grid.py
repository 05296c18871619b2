"""The `Discretization` of a long cavity."""

from dataclasses import replace

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError
from symnoise.salt.core.discretization import Indices, Resonances
from symnoise.salt.stack.banded import Banded
from symnoise.salt.stack.envelope.chain import Chain, Cuts, Reference, number_unknowns
from symnoise.salt.stack.envelope.determinant import Determinant
from symnoise.salt.stack.envelope.element import pair_element
from symnoise.salt.stack.envelope.optics import Optics
from symnoise.salt.stack.envelope.sites import Sites
from symnoise.salt.stack.window import Band, Window

MAX_SAMPLING_ENTRIES = 60_000_000
MAX_RESONANCES = 300_000
PHASES = (8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384)  # points to a half wave
_PHASE_PER_ORDER = 0.75  # radians across an element
_FEWEST_CELLS = 16  # in an element that is halved


def element_order(degree: int) -> int:
    """The order that is about as accurate as a `Mesh` of this degree."""
    return (3 * degree + 10) // 5


class EnvelopeGrid(Chain, Banded):
    """`degree` and `tolerance` mean what they do for a `Mesh`."""

    def __init__(
        self,
        optics: Optics,
        window: Window,
        cuts: Cuts,
        degree: int,
        tolerance: float,
        phases: int,
        reference: Reference,
    ) -> None:
        super().__init__(optics, window.gain, cuts, element_order(degree), phases, reference)
        self.window, self.degree, self.tolerance = window, degree, tolerance
        self.bandwidth = 2 * self.element.order

    def about(self, reference: Reference) -> "EnvelopeGrid":
        """The same unknowns and sites, with the ripple of another state."""
        fineness = self.degree, self.tolerance, self.phases
        return EnvelopeGrid(self.optics, self.window, self.cuts, *fineness, reference)

    def banded_matrices(self, omega: Complexes, inversion: Reals) -> Complexes:
        factors, middle = self.factors(omega), 2 * self.bandwidth
        drive = self.gain.drive(omega)[0][:, None, None, None]
        band = np.zeros((len(omega), self.size, 3 * self.bandwidth + 1), complex)
        for blocks, unknown in (
            (self.wave_blocks(factors) + drive * self.gain_blocks(inversion), self.wave_unknown),
            (self.passive_blocks(factors), self.passive_unknown),
        ):
            rows, columns = unknown[:, :, None], unknown[:, None]
            for every_other in (slice(0, None, 2), slice(1, None, 2)):  # neighbours share an entry
                place = middle + rows[every_other] - columns[every_other]
                band[:, columns[every_other], place] += blocks[:, every_other]
        band[:, [0, -1], middle] += 1j * omega[:, None] * self.medium.outside
        for end in self.mirrors:
            neighbours = np.abs(end - np.arange(min(self.bandwidth + 1, self.size)))
            band[:, neighbours, middle + end - neighbours] = band[:, end] = 0
            band[:, end, middle] = 1
        return band

    def _element_means(self, values: Reals) -> Reals:
        means = np.zeros(len(self.widths))
        for sites, part in self.by_family(self.weights * values):
            means[sites.elements] = part.sum(axis=1)
        return means / self.widths

    def _peak_contrast(self, inversion: Reals, gratings_only: bool = False) -> float:
        """The largest mean inversion of a cell, over its permittivity."""
        peak = 0.0
        for sites, part in self.by_family(np.abs(inversion)):
            number = self.wave_type[sites.elements[0]]
            if self.optics.types[number].periodic or not gratings_only:
                means = sites.by_cell(part.ravel()) @ sites.cell.weights
                peak = max(peak, means.max() / self.optics.index[number] ** 2)
        return peak

    def totals(self, inversion: Reals) -> Reals:
        """The integral of the positive inversion over each section."""
        by_element = self._element_means(np.maximum(inversion, 0)) * self.widths
        sections = self.cuts.section[self.is_wave]
        return np.bincount(sections, by_element, len(self.faces) - 1).astype(float)

    def band(self, inversion: Reals) -> Band:
        """The frequencies between which this inversion could make a pole grow."""
        low, high = self.window.band(self.totals(inversion))
        # With the index, the inversion moves the stop band of a pumped grating.
        shift = self.gain.henry_alpha * self._peak_contrast(inversion, gratings_only=True) / 2
        return low * (1 + max(min(shift, 0), -0.1)), high * (1 + min(max(shift, 0), 0.1))

    def resonances(self, inversion: Reals) -> Resonances:
        band, contrast = self.band(inversion), self._peak_contrast(inversion)
        self.optics.require_slow_envelopes(np.array(band))
        determinant = Determinant(self, inversion, band)
        return self.find_poles(determinant, inversion, band, self.window.length, contrast)

    def adapted(self, inversion: Reals, fields: Complexes) -> tuple["EnvelopeGrid", Complexes]:
        parts = np.ceil(self._turns(inversion) / (_PHASE_PER_ORDER * self.element.order))
        phases = self.phases
        for sites, part in self.by_family(inversion):
            rough = sites.elements[self._rough(sites, part)]
            parts[rough] = np.maximum(parts[rough], 2)
            phases = max(phases, self._phases_for_holes(sites, part))
        if np.all(parts <= 1) and phases == self.phases:
            return self, fields
        everywhere = np.ones(len(self.is_wave))
        everywhere[self.is_wave] = np.maximum(parts, 1)
        return self._rebuilt(fields, everywhere, self.degree, self.tolerance, phases)

    def _turns(self, inversion: Reals) -> Reals:
        """The most that the envelopes in the band can turn or decay across each element."""
        low, high = self.band(inversion)
        if (count := (high - low) * abs(self.window.length) / np.pi) > MAX_RESONANCES:
            raise PhysicsError(
                f"about {count:,.0f} resonances might lase, and at most {MAX_RESONANCES:,} can be"
                " searched: describe the grating or filter that selects among them, or give its"
                " half width as gamma_perp"
            )
        omega = np.append(np.linspace(low, high, 5), np.clip(self.gain.omega_a, low, high)) + 0j
        height = self.search_height(high, self.window.length, self._peak_contrast(inversion))
        omega[[0, 4]] += 0.6j * height  # the count of the poles passes there
        scale, twist, p, q = np.moveaxis(self.optics.factors(omega, False)[:, self.wave_type], 2, 0)
        gain = np.abs(self.gain.drive(omega)[0])[:, None] * self._element_means(np.abs(inversion))
        for sites in self.families:
            q[:, sites.elements] = np.abs(q[:, sites.elements])
            q[:, sites.elements] += high**2 * np.abs(sites.graded_eps).max(axis=1)
            if sites.cell.width:  # the gain is shared between the two envelopes
                gain[:, sites.elements] /= 2
                p[:, sites.elements] = np.abs(p[:, sites.elements]) + gain[:, sites.elements]
        rate = np.sqrt(np.abs(twist) ** 2 + np.abs(p) * (q.real + gain)) / np.abs(scale)
        return rate.max(axis=0) * self.widths

    def _rough(self, sites: Sites, inversion: Reals) -> np.ndarray:
        """Which elements do not resolve the inversion's overlaps with the carriers."""
        (c, s), cell = sites.cell.carriers.T, sites.cell
        moments = sites.by_cell(inversion.ravel()) @ (cell.weights * [c * c, c * s, s * s]).T
        tails = np.abs(self.element.to_legendre[-2:] @ moments).max(axis=(1, 2))
        # Collocation at Gauss's points leaves an error of about the square of the tail.
        allowed = 0.1 * np.sqrt(self.tolerance) * np.abs(moments).max(axis=(1, 2))
        widths = self.widths[sites.elements]
        share = np.minimum(widths * self.gain.omega_a, 1)
        return (tails * share > allowed) & (widths > _FEWEST_CELLS * cell.width)

    def _phases_for_holes(self, sites: Sites, inversion: Reals) -> int:
        """The harmonics of 1 / (a + b cos) fall geometrically, at a rate set by its extremes."""
        left = np.abs(inversion) / np.where(sites.profile > 0, sites.profile, np.nan)
        left = sites.by_cell(left.ravel())
        most, least = np.fmax.reduce(left, axis=2), np.fmin.reduce(left, axis=2)
        depth = np.sqrt(np.min(least[most > 0] / most[most > 0], initial=1))
        ratio = np.clip((1 - depth) / (1 + depth), 1e-9, 0.999)
        needed = 1 + np.log(np.clip(3e-3 * self.tolerance, 1e-10, 1)) / np.log(ratio)
        return next((count for count in PHASES if count >= needed), PHASES[-1])

    def refined(
        self, fields: Complexes, parts: int, degree: int, tolerance: float
    ) -> tuple["EnvelopeGrid", Complexes]:
        """Each element cut into so many parts, of a new degree; and the fields on them."""
        phases = self.phases
        if degree > self.degree:
            phases = max(16, *PHASES[: PHASES.index(phases) + 2])
        return self._rebuilt(fields, np.where(self.is_wave, parts, 1), degree, tolerance, phases)

    def _rebuilt(
        self, fields: Complexes, parts: Reals | Indices, degree: int, tolerance: float, phases: int
    ) -> tuple["EnvelopeGrid", Complexes]:
        order, entries = element_order(degree), 0.0
        for sites in self.families:
            points = len(sites.cell.weights) * (phases / self.phases if sites.cell.width else 1)
            entries += parts[self.is_wave][sites.elements].sum() * points * order * (2 * order + 1)
        if entries > MAX_SAMPLING_ENTRIES:
            raise PhysicsError(
                "the envelopes of this cavity need too fine a grid: too many resonances lie under"
                " the gain line, or the pump is too far above threshold"
            )
        cuts, parent = self.cuts.split(parts.astype(np.intp))
        both = self._interpolate(np.vstack([fields, self.reference.light]), cuts, parent, order)
        reference = replace(self.reference, light=both[len(fields) :])
        grid = EnvelopeGrid(self.optics, self.window, cuts, degree, tolerance, phases, reference)
        return grid, both[: len(fields)]

    def _interpolate(self, fields: Complexes, cuts: Cuts, parent: Indices, order: int) -> Complexes:
        is_wave, places = self.is_wave[parent], pair_element(order).places
        waves, passives, size = number_unknowns(is_wave, order)
        shares = cuts.start[:, None] + cuts.share[:, None] * (places + 1) / 2
        local = 2 * (shares - self.cuts.start[parent, None]) / self.cuts.share[parent, None] - 1
        basis = self.element.basis(local[is_wave])[
            :, np.arange(len(places)), np.arange(len(places)) % 2
        ]
        old = (fields[:, self.wave_unknown] * self.signs)[
            :, np.cumsum(self.is_wave)[parent[is_wave]] - 1
        ]
        values = np.zeros((len(fields), size), complex)
        values[:, waves[:, :-1]] = np.einsum("epu,reu->rep", basis[:, :-1], old)
        values[:, passives] = fields[:, self.passive_unknown]
        values[:, [0, -1]] = fields[:, [0, -1]]  # exactly, for the sake of mirrors
        return values
