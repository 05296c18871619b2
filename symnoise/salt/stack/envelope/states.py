"""Modes on an `EnvelopeGrid`: the order of their averaging, its error, and moving them about."""

from dataclasses import replace
from typing import cast

import numpy as np

from symnoise._support.arrays import Reals, frozen
from symnoise._support.errors import PhysicsError
from symnoise.laser.cavity import Cavity, Gain, Stack
from symnoise.salt.core.newton import FINAL_TOLERANCE, PUMP, Modes, converge
from symnoise.salt.core.state import Envelopes, SteadyState
from symnoise.salt.core.thresholds import Crossings, locate
from symnoise.salt.stack.envelope.chain import Cuts, Reference, number_unknowns
from symnoise.salt.stack.envelope.grid import PHASES, EnvelopeGrid, element_order
from symnoise.salt.stack.envelope.optics import Optics
from symnoise.salt.stack.envelope.sections import Kind, Layout, lay_out
from symnoise.salt.stack.envelope.sites import Sites
from symnoise.salt.stack.envelope.window import survey
from symnoise.salt.stack.window import Window

_EXPECTED_ERROR = 3e-3
_GRATING_QUADRATURE = 0.05  # the ripple's error where it is summed across a grating's layers
_ROUNDING_GROWTH = 100.0
_NEAR_THRESHOLD = 1.05
_MOST_HOPS = 8  # half waves by which the cavity may change between two values of a sweep


def _optics(layout: Layout, gain: Gain) -> tuple[Optics, Window]:
    window = survey(layout, gain)
    return Optics(layout, window.core[0] if window.core else gain.omega_a), window


def first_grid(layout: Layout, gain: Gain, degree: int, tolerance: float) -> EnvelopeGrid:
    """One element a section, averaged to first order."""
    optics, window = _optics(layout, gain)
    cuts = Cuts(np.arange(len(layout.sections)), np.zeros(len(layout.sections)))
    is_wave = np.array([each.kind is not Kind.PASSIVE for each in layout.sections])
    size = number_unknowns(is_wave, element_order(degree))[2]
    dark = Reference(optics.carrier, 0.0, np.empty((0, size), complex))
    return EnvelopeGrid(optics, window, cuts, degree, tolerance, PHASES[0], dark)


def _about_threshold(crossings: Crossings, number: int) -> EnvelopeGrid:
    omega, pump = float(crossings.omega[number]), float(crossings.pump[number])
    return cast(EnvelopeGrid, crossings.grid).about(Reference(omega, pump, crossings.fields[:0]))


def to_second_order(crossings: Crossings) -> Crossings:
    """On a grid that holds the ripple of the first threshold, near which the gain stays clamped."""
    if not len(crossings.pump):
        return crossings
    grid = _about_threshold(crossings, 0)
    moved = locate(grid, crossings.pump, crossings.omega, crossings.fields)
    return moved if len(moved.pump) == len(crossings.pump) else crossings


def each_to_second_order(crossings: Crossings) -> Crossings:
    """Each crossing with the ripple of its own pump, where that is far from the first."""
    pump, omega = crossings.pump.copy(), crossings.omega.copy()
    for n in np.flatnonzero(pump > 1.05 * pump.min(initial=np.inf)).tolist():
        one = slice(n, n + 1)
        moved = locate(_about_threshold(crossings, n), pump[one], omega[one], crossings.fields[one])
        if len(moved.pump):
            pump[one], omega[one] = moved.pump, moved.omega
    return replace(crossings, pump=pump, omega=omega)


def about_itself(modes: Modes) -> Modes:
    """On a grid that holds the ripple of these very modes."""
    grid, depth = cast(EnvelopeGrid, modes.grid), np.maximum(modes.burn * modes.intensity, 0)
    omega = float(depth @ modes.omega / depth.sum()) if depth.any() else grid.reference.omega
    light = np.sqrt(depth)[:, None] * modes.fields
    return replace(modes, grid=grid.about(Reference(omega, modes.pump, light)))


def at_pump_ratio(modes: Modes, ratio: float | None) -> Modes:
    """Just above threshold, at that ratio to this grid's own threshold, whose error cancels."""
    if ratio is None or ratio > _NEAR_THRESHOLD or len(modes.omega) != 1:
        return modes
    onset = converge(modes.with_level(0, 0.0), 0, FINAL_TOLERANCE)
    if onset is None or abs(ratio * onset.pump / modes.pump - 1) > 1e-4:  # another mode's
        return modes
    found = converge(modes.with_level(PUMP, ratio * onset.pump), tolerance=FINAL_TOLERANCE)
    return modes if found is None or found.intensity[0] <= 0 else found


def averaging_error(modes: Modes) -> float:
    """An estimate of what no finer grid would show: the averaging's, and the phases' rounding.

    The averaging errs in a mode's gain by the products of three small numbers: the ripple, a
    grating's contrast, and the distance from the frequency at which the carriers were taken. A
    mode's intensity feels that in proportion to the total over its own.
    """
    grid = cast(EnvelopeGrid, modes.grid)
    omega = np.append(modes.omega, grid.reference.omega)
    drive = grid.gain.drive(omega + 0j)[0]
    ripple = contrast = reshaping = 0.0
    for sites, inversion in grid.by_family(np.abs(modes.inversion)):
        if sites.cell.width:
            size = np.max(sites.by_cell(inversion.ravel()) @ sites.cell.weights)
            reach = sites.cell.width / (np.pi * abs(sites.cell.scale))
            ripple = max(ripple, size * np.abs(drive).max() * reach)
            index = grid.optics.layout.index[sites.segment[0]]
            contrast = max(contrast, float(np.abs(index / index[0] - 1).max()))
            reshaping = max(reshaping, _reshaping(grid, sites, omega))
    periodic = any(s.periodic and s.kind is Kind.AVERAGED for s in grid.optics.types)
    spread = np.ptp(omega) / omega[-1]
    own = ripple * np.abs(drive / drive[-1] - 1).max() + reshaping
    own += _GRATING_QUADRATURE * ripple if periodic else 0
    in_gain = ripple * (ripple + spread + contrast) + reshaping
    mean = np.abs(grid.sample(modes.fields)) ** 2 @ (grid.weights / grid.weights.sum())
    depth = modes.burn * modes.intensity * mean
    leverage = (1 + depth.sum()) / depth.min() if len(depth) else 1.0
    if len(depth) == 1 and (grid.gain.pump_ratio or np.inf) <= _NEAR_THRESHOLD:
        leverage = 1.0  # see `at_pump_ratio`
    rounding = np.finfo(float).eps * omega[-1] * abs(grid.window.length)
    return float(own + in_gain * leverage + _ROUNDING_GROWTH * rounding)


def _reshaping(grid: EnvelopeGrid, sites: Sites, omega: Reals) -> float:
    """How much the carriers' overlaps with the pump change across these frequencies."""
    overlaps = []
    for frequency in (omega.min(), omega.max()):
        cell = grid.optics.cell(grid.wave_type[sites.elements[0]], grid.phases, frequency)
        pumping = cell.weights * sites.profile[0, : len(cell.weights)]
        overlaps.append(cell.carriers.T * pumping @ cell.carriers)
    return float(2 * np.abs(overlaps[1] - overlaps[0]).max() / (np.abs(overlaps).max() + 1e-300))


def accuracy_doubts(error_estimate: float) -> tuple[str, ...]:
    if error_estimate < _EXPECTED_ERROR:
        return ()
    return (
        f"the envelopes may be good only to {error_estimate:.1g} (relative): a mode is very near"
        ' its threshold, or the gain in a wavelength is large. cavity.discretization = "full_wave"'
        " is slower, but does not average",
    )


def keep_envelopes(modes: Modes) -> Envelopes:
    grid = cast(EnvelopeGrid, modes.grid)
    unknowns = (np.sqrt(modes.intensity)[:, None] * modes.fields)[np.argsort(modes.omega)]
    cuts = frozen(grid.cuts.section, np.intp), frozen(grid.cuts.start)
    reference = grid.reference.omega, frozen(grid.reference.light, complex)
    return Envelopes(*cuts, grid.phases, frozen(unknowns, complex), *reference)


def restore_envelopes(cavity: Cavity, state: SteadyState, degree: int, tolerance: float) -> Modes:
    """The inverse of `keep_envelopes`. Each mode has unit intensity."""
    kept, layout = (
        cast(Envelopes, state.envelopes),
        lay_out(cast(Stack, cavity.geometry), cavity.gain),
    )
    mismatch = PhysicsError("the saved steady state is not on this cavity's grid: solve it again")
    if not np.array_equal(np.unique(kept.section), np.arange(len(layout.sections))):
        raise mismatch
    reference = Reference(kept.reference_omega, state.pump, kept.reference_light)
    optics, window = _optics(layout, cavity.gain)
    cuts = Cuts(kept.section, kept.start)
    grid = EnvelopeGrid(optics, window, cuts, degree, tolerance, kept.phases, reference)
    if grid.size != kept.unknowns.shape[1]:
        raise mismatch
    return Modes(grid, state.omega, kept.unknowns, np.append(np.ones(state.modes), state.pump))


def transfer_envelopes(modes: Modes, cavity: Cavity) -> Modes:
    """A guess for a cavity with the same sections, which keep their cells and stretch them."""
    old, layout = cast(EnvelopeGrid, modes.grid), lay_out(cast(Stack, cavity.geometry), cavity.gain)
    before, after = (
        [(each.kind, len(each.segments), each.repeats) for each in one.sections]
        for one in (old.optics.layout, layout)
    )
    if before != after:
        raise PhysicsError("the cavity's sections change in kind")
    optics, window = _optics(layout, cavity.gain)
    lengths = [
        np.array([one.optical_length(each).real for each in one.sections])
        for one in (old.optics.layout, layout)
    ]
    if (hops := np.abs(lengths[1] - lengths[0]).sum() * optics.carrier / np.pi) > _MOST_HOPS:
        raise PhysicsError(f"the modes hop about {hops:.0f} times on the way")
    optics.cells[optics.type_of] = old.optics.cells[old.optics.type_of]
    fineness = old.degree, old.tolerance, old.phases
    return replace(modes, grid=EnvelopeGrid(optics, window, old.cuts, *fineness, old.reference))
