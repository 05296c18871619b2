"""A long cavity's modes at quadrature points, passive sections included."""

from dataclasses import dataclass
from typing import cast

import numpy as np
from numpy.polynomial import legendre

from symnoise._support.arrays import Complexes, Reals
from symnoise.salt.core.coefficients import SampledModes
from symnoise.salt.core.discretization import Indices
from symnoise.salt.core.newton import Modes
from symnoise.salt.stack.envelope.grid import EnvelopeGrid
from symnoise.salt.stack.envelope.sections import Section
from symnoise.salt.stack.envelope.transfer import Bloch

_PLACES, _PHASES = 24, 4  # along a long passive section, and in a half wave of it


@dataclass(frozen=True, eq=False)
class _Points:
    position: Reals
    weights: Reals
    segment: Indices
    light: Complexes


def sample_envelopes(modes: Modes) -> SampledModes:
    grid, order = cast(EnvelopeGrid, modes.grid), np.argsort(modes.omega)
    omega, medium = modes.omega[order], grid.medium
    frequencies = omega.astype(complex)
    fields = (np.sqrt(modes.intensity)[:, None] * modes.fields)[order]
    position = grid.flatten([each.position for each in grid.families])
    segment = grid.flatten([each.segment for each in grid.families]).astype(np.intp)
    parts = [
        _Points(position, grid.weights, segment, grid.sample(fields)),
        *_passive_points(grid, frequencies, fields),
    ]
    along = np.argsort(np.hstack([part.position for part in parts]), kind="stable")
    position, weights, segment, light = (
        np.hstack([getattr(part, name) for part in parts])[..., along]
        for name in ("position", "weights", "segment", "light")
    )
    profile, graded = (
        np.pad(values, (0, len(along) - len(values)))[along]
        for values in (grid.profile, grid.flatten([each.graded_eps for each in grid.families]))
    )
    added, slope = (part[:, segment] for part in medium.dispersion(frequencies))
    eps = medium.eps.mean(axis=1)[segment] + graded + (added if len(omega) else 0)
    # The norm is that of the transfer matrices themselves, whatever the points make of it.
    exact = np.sum(fields * grid.passive(frequencies, fields)[1], axis=1)
    summed = (omega[:, None] * (2 * eps + omega[:, None] * slope) * light**2) @ weights
    facets = np.abs(fields[:, [0, -1]]) ** 2 * np.real(medium.outside)
    return SampledModes(
        points=position,
        weights=weights,
        profile=profile,
        omega=omega,
        light=light,
        eps=eps,
        eps_slope=slope,
        tail=exact - summed,
        output_intensity=facets.sum(axis=1),
        facet_intensity=facets,
    )


def _passive_points(grid: EnvelopeGrid, omega: Complexes, fields: Complexes) -> list[_Points]:
    optics, parts = grid.optics, []
    every, wavenumber = optics.bloch(omega), optics.wavenumber(omega)
    for place, unknown in zip(grid.cuts.section[~grid.is_wave], grid.passive_unknown, strict=True):
        section, number = optics.layout.sections[place], optics.type_of[place]
        bloch = Bloch(every.phase[:, number], every.axis[:, number], every.sign[:, number])
        left, entering_left, entering_right, right = fields[:, unknown].T
        ends = (
            np.column_stack([left, 1j * (2 * entering_left - left)]),
            np.column_stack([right, -1j * (2 * entering_right - right)]),
        )
        if section.periodic:
            scale = omega * optics.index[number]
            _, inner, layer, rows = optics.period_rule(section, _PHASES, wavenumber, scale)
            share, weights = _chosen_periods(section.repeats)
            light = bloch.between(*ends, share) @ rows.swapaxes(1, 2)
            share = share + 0.5 / section.repeats
        else:
            share, weights, offsets = _uniform_rule(section, optics.index[number] * optics.carrier)
            inner, layer = np.full(len(offsets), 1 / len(offsets)), np.zeros(len(offsets), np.intp)
            light = bloch.between(*ends, (share[:, None] + offsets).ravel())[..., 0]
        position = np.repeat(grid.faces[place] + section.length * share, len(inner))
        weights = section.length * np.outer(weights, inner).ravel()
        segment = np.tile(section.segments.start + layer, len(share))
        parts.append(_Points(position, weights, segment, light.reshape(len(omega), len(weights))))
    return parts


def _gauss(count: int) -> tuple[Reals, Reals]:
    nodes, weights = legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def _chosen_periods(repeats: int) -> tuple[Reals, Reals]:
    """The share of a grating before each period that is sampled, and its weight."""
    if repeats <= 2 * _PLACES:
        return np.arange(repeats) / repeats, np.full(repeats, 1 / repeats)
    share, weights = _gauss(_PLACES)
    return np.floor(share * repeats) / repeats, weights


def _uniform_rule(section: Section, wavenumber: float) -> tuple[Reals, Reals, Reals]:
    """Places, their weights, and the offsets that are sampled at each, as shares of the layer."""
    phase = wavenumber * section.length
    if phase < 4 * _PLACES:
        return *_gauss(int(phase) + 5), np.zeros(1)
    return *_gauss(_PLACES), np.pi * ((np.arange(_PHASES) + 0.5) / _PHASES - 0.5) / phase
