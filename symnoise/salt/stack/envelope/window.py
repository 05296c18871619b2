"""The band in which a long cavity could lase: the bound of `stack.window`, section by section."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError
from symnoise.laser.cavity import Gain
from symnoise.salt.stack.envelope.optics import Optics
from symnoise.salt.stack.envelope.sections import Kind, Layout
from symnoise.salt.stack.window import LOG_HUGE, Window, find_notches, frequency_range

_MOST_ENTRIES = 200_000
_LEAST_FEEDBACK = 0.5  # times the gain of a pass; lasing needs about 2
_NO_FEEDBACK = 1e-9
_STEPS = 8  # across a pumped grating, whose light may peak inside
_ALWAYS_SEARCHED = 40  # resonances to each side of the likeliest, if the line holds more


@dataclass(frozen=True, eq=False, kw_only=True)
class LongWindow(Window):
    """Its segments are the sections. It also rules out where too little light is reflected."""

    feedback: Reals  # [frequency]: the sum of the sizes of all reflections
    index: Reals  # of each section
    lengths: Reals

    def may_lase(self, inversion: Reals) -> NDArray[np.bool_]:
        """No round trip returns more than (feedback / 2)^2 times the gain of two passes."""
        nepers = self.omega * self.line * np.sum(inversion / (2 * self.index))
        steps = np.sum(inversion / (self.lengths * self.index**2)) * (
            1 + abs(self.gain.henry_alpha)
        )
        reflected = self.feedback + steps  # the gain's own edges reflect too
        return super().may_lase(inversion) & (reflected > _LEAST_FEEDBACK * np.exp(-nepers))


def survey(layout: Layout, gain: Gain) -> Window:
    optics, medium = Optics(layout, gain.omega_a), layout.medium
    length = _group_length(optics, gain)
    omega = _frequencies(optics, gain, np.pi / abs(length))
    pumped = np.array([medium.pump[each.segments].any() for each in layout.sections])
    energy = np.full((len(omega), len(pumped)), LOG_HUGE)
    for outside, order in zip(medium.outside, (1, -1), strict=True):
        if outside:
            energy = np.minimum(energy, _log_energy(optics, omega, outside, order))
    bound = omega[:, None] ** 2 * np.exp(energy) * pumped
    loss = medium.mean_eps(omega).imag - np.abs(np.diff(medium.eps.imag))[:, 0] / 2
    absorption = np.column_stack(
        [loss[:, each.segments].min(axis=1) * each.length for each in layout.sections]
    )
    lengths = np.array([each.length for each in layout.sections])
    window = LongWindow(
        *(gain, length, omega, bound, absorption, find_notches(medium)),
        feedback=_feedback(optics, omega),
        index=optics.index[optics.type_of],
        lengths=lengths,
    )
    if window.feedback.max() < _NO_FEEDBACK and pumped.any():
        raise PhysicsError(
            "nothing in this cavity reflects, so it is an amplifier and has no threshold: give a"
            " facet a reflectivity, or add a grating"
        )
    if (reach := _ALWAYS_SEARCHED * np.pi / abs(length)) > 1.51 * gain.gamma_perp:
        return window
    pumping = lengths * [medium.pump[each.segments].mean() for each in layout.sections]
    best = omega[np.argmin(window.least_pump(pumping) / np.clip(window.feedback, 1e-9, 1))]
    return replace(window, core=(float(best), reach))


def _feedback(optics: Optics, omega: Reals) -> Reals:
    """Each section's two waves cross it unreflected, so only its faces count."""
    medium, bloch = optics.medium, optics.bloch(omega.astype(complex))
    # E' / (omega E) of each wave. That of the forward one has the larger imaginary part.
    corner = np.where(bloch.axis[..., 0, 1] == 0, 1e-30, bloch.axis[..., 0, 1])
    waves = (np.array([1j, -1j])[:, None, None] - bloch.axis[..., 0, 0]) / corner
    waves = np.where(waves[0].imag > waves[1].imag, waves, waves[::-1]) * optics.index
    left, right = (np.outer([1j, -1j], np.full(len(omega), n))[..., None] for n in medium.outside)
    waves = np.concatenate([left, waves[..., optics.type_of], right], axis=2)
    gaps = np.abs(waves[0, :, 1:] - waves[1, :, :-1]) + 1e-30
    total = np.sum(np.abs(np.diff(waves)).max(axis=0) / gaps, axis=1)
    for section, number in zip(optics.layout.sections, optics.type_of, strict=True):
        total += np.abs(np.diff(medium.eps[section.segments])).sum() / optics.index[number] ** 2
        if section.periodic and np.ptp(medium.pump[section.segments]):  # the gain is a grating
            total += 10 / (np.abs(bloch.phase[:, number]) + 1e-3)
    return total


def _group_length(optics: Optics, gain: Gain) -> complex:
    """The time that light takes to cross, with the attenuation as its imaginary part."""
    layout, omega = optics.layout, np.array([gain.omega_a + 0j])
    slope = layout.medium.dispersion(omega)[1][0]
    added = gain.omega_a * slope / (2 * np.where(layout.index == 0, 1, layout.index))
    delay = (layout.index + np.clip(added.real, 0, 9 * np.abs(layout.index))) * layout.medium.widths
    return complex(sum(each.repeats * delay[each.segments].sum() for each in layout.sections))


def _frequencies(optics: Optics, gain: Gain, spacing: float) -> Reals:
    """Finely across the gain line and each grating's stop band, and ever more coarsely beyond."""
    low, high = frequency_range(gain)
    most = max(200, _MOST_ENTRIES // len(optics.layout.sections))
    count = int(np.clip(24 * gain.gamma_perp / spacing, 60, min(most, 4000))) // 2 * 2 + 1
    far = gain.gamma_perp * np.geomspace(3.1, 4 * high / gain.gamma_perp + 4, 150)
    parts = [gain.omega_a + np.hstack([gain.gamma_perp * np.linspace(-3, 3, count), far, -far])]
    gratings = sorted((s for s in optics.types if s.periodic), key=lambda each: -each.repeats)
    for section in gratings[:12]:
        bragg = gain.omega_a
        for _ in range(4):  # the index may depend on the frequency
            wavenumber = optics.wavenumber(np.array([bragg + 0j]))[0, section.segments].real
            phase = wavenumber @ optics.medium.widths[section.segments]
            order = max(round(phase / np.pi), 1)
            bragg = float(np.clip(bragg * order * np.pi / max(phase, 1e-9), low, high))
        width = np.ptp(wavenumber) / wavenumber.max() + 4 / section.repeats
        parts.append(bragg * (1 + width / order * np.sinh(np.linspace(-3, 3, 161)) / 2))
    omega = np.unique(np.hstack(parts))
    return np.hstack([low, omega[(omega > low) & (omega < high)], high])


def _log_energy(optics: Optics, omega: Reals, outside: complex, order: int) -> Reals:
    """The log of a bound on |E|^2 in each section, for a wave that leaves at unit rate.

    It leaves to the left if `order` is 1, and to the right if it is -1.
    """
    steps = [optics.bloch(omega.astype(complex), share) for share in (1, 1 / _STEPS)]
    matrices = [each.scaled() for each in steps]
    if order < 0:  # the inverse, in mirrored coordinates
        matrices = [each[..., ::-1, ::-1].swapaxes(-1, -2) for each in matrices]
    field, slope = np.ones(len(omega), complex), np.full(len(omega), -1j * outside)
    log_size = -np.log(omega * outside.real)
    result = np.empty((len(omega), len(optics.type_of)))
    for place in range(len(optics.type_of))[::order]:
        number = optics.type_of[place]
        section, index = optics.types[number], optics.index[number]
        split = int(section.periodic and section.kind is Kind.AVERAGED)
        (a, b), (c, d) = matrices[split][:, number].transpose(1, 2, 0)
        slope = slope / index
        peak = log_size + np.log(_intensity(field, slope))
        for _ in range(_STEPS if split else 1):
            field, slope = a * field + b * slope, c * field + d * slope
            size = _intensity(field, slope)
            log_size = log_size + 2 * steps[split].phase[:, number].imag + np.log(size)
            field, slope, peak = field / size**0.5, slope / size**0.5, np.maximum(peak, log_size)
        result[:, place], slope = peak, slope * index
    return result


def _intensity(field: Complexes, slope: Complexes) -> Reals:
    return np.abs(field) ** 2 + np.abs(slope) ** 2 + 1e-300
