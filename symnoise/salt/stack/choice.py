"""Which discretization a stack gets, and how long it will take."""

from typing import TYPE_CHECKING

import numpy as np

from symnoise._support.progress import announce_if_long
from symnoise.laser import limits
from symnoise.laser.cavity import Gain, Stack
from symnoise.salt.stack.medium import MANY_LAYERS
from symnoise.salt.stack.mesh import Mesh

if TYPE_CHECKING:
    from symnoise.salt.stack.envelope.grid import EnvelopeGrid
    from symnoise.salt.stack.envelope.sections import Layout

LONG = 200  # wavelengths; up to here a `Mesh` is quick, and good to 1e-9
# CPU seconds of one search for the poles, for each resonance, element or pair of those.
_PER_RESONANCE, _PER_ELEMENT, _PER_BOTH = 3e-4, 4e-3, 2e-6
_PER_RESONANCE_AND_UNKNOWN = 1.2e-6  # of a `Mesh`
_THRESHOLD_OVER_BOUND = 3.0


def choose_layout(stack: Stack, gain: Gain) -> "Layout | None":
    """The sections of a long cavity, or None if every wavelength is to be resolved."""
    if stack.discretization == "full_wave":
        return None
    automatic = stack.discretization == "auto"
    if automatic and len(stack.layers) < MANY_LAYERS:
        length = sum(x.thickness * np.abs(x.eps).max() ** 0.5 for x in stack.layers)
        if length * gain.omega_a < 2 * np.pi * LONG:
            return None
    from symnoise.salt.stack.envelope.sections import Kind, lay_out

    layout = lay_out(stack, gain)
    resolved = layout.wavelengths(gain.omega_a, Kind.RESOLVED)
    limits.require_within(
        resolved,
        limits.RESOLVED_WAVELENGTHS,
        "{} wavelengths of the cavity have to be resolved one by one",
        "envelopes need a gamma_perp under 5% of omega_a, and layers whose eps is not graded",
    )
    spared = layout.wavelengths(gain.omega_a, Kind.PASSIVE, Kind.AVERAGED)
    worthwhile = spared > resolved or spared + resolved > limits.RESOLVED_WAVELENGTHS
    return layout if worthwhile or not automatic else None


def announce_long_solve(grid: "Mesh | EnvelopeGrid", gain: Gain, threshold: float | None) -> None:
    """Say so if the solve will take many minutes. The threshold may not be known yet."""
    resonances, modes, seconds = forecast(grid, gain, threshold)
    size = f"about {resonances:,.0f} resonances have to be searched and up to {modes:,.0f} may lase"
    announce_if_long(seconds, size)


def forecast(
    grid: "Mesh | EnvelopeGrid", gain: Gain, threshold: float | None
) -> tuple[float, float, float]:
    """Roughly: the resonances in the band, the modes that will lase, and the seconds."""
    window = grid.window
    if threshold is None:
        threshold = _THRESHOLD_OVER_BOUND * window.least_pump(grid.totals(grid.profile)).min()
    low, high = window.band(grid.totals(1.5 * threshold * grid.profile))
    resonances = (high - low) * abs(window.length) / np.pi
    ratio = max(gain.pump_ratio or gain.pump / max(threshold, 1e-200), 1)
    # Hole burning lets this many lase under a parabolic gain, if their losses are alike.
    modes = max((0.15 * resonances**2 * (1 - 1 / ratio)) ** (1 / 3), 1)
    if isinstance(grid, Mesh):
        search = _PER_RESONANCE_AND_UNKNOWN * max(resonances, 10) * grid.size
    else:
        pumped = grid.widths @ grid.optics.index[grid.wave_type]
        elements = max(len(grid.widths), (high - low) * pumped / 12) + len(grid.passive_type) / 10
        search = _PER_RESONANCE * resonances + (_PER_ELEMENT + _PER_BOTH * resonances) * elements
    return resonances, modes, search * (4 + 2.5 * modes)
