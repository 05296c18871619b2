"""Which discretization a stack gets, and how long it will take."""

import numpy as np

from symnoise._support.progress import announce
from symnoise.laser import limits
from symnoise.laser.cavity import Gain, Stack
from symnoise.salt.stack.envelope.grid import EnvelopeGrid
from symnoise.salt.stack.envelope.sections import Kind, Layout, lay_out
from symnoise.salt.stack.mesh import Mesh

LONG = 200  # wavelengths; up to here a `Mesh` is quick, and good to 1e-9
_FEW_LAYERS = 2000
_MANY_MINUTES = 120.0  # s
# Seconds of a whole solve with few modes, for each resonance under the line: by itself, and for
# each unknown of a `Mesh` or element of an `EnvelopeGrid`.
_PER_RESONANCE, _PER_UNKNOWN, _PER_ELEMENT = 1e-2, 3e-5, 3e-4


def choose_layout(stack: Stack, gain: Gain) -> Layout | None:
    """The sections of a long cavity, or None if every wavelength is to be resolved."""
    if stack.discretization == "full_wave":
        return None
    automatic = stack.discretization == "auto"
    if automatic and len(stack.layers) < _FEW_LAYERS:
        length = sum(x.thickness * np.abs(x.eps).max() ** 0.5 for x in stack.layers)
        if length * gain.omega_a < 2 * np.pi * LONG:
            return None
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


def announce_long_solve(grid: Mesh | EnvelopeGrid) -> None:
    """Say so if the thresholds and a few modes would take many minutes."""
    single_pass = grid.profile / (grid.gain.omega_a * (grid.weights @ grid.profile))
    low, high = grid.band(single_pass)
    resonances = (high - low) * abs(grid.window.length) / np.pi
    if isinstance(grid, Mesh):
        each = _PER_UNKNOWN * grid.size
    else:
        passive_low, passive_high = grid.band(0 * grid.profile)
        elements = len(grid.widths) * (high - low) / (passive_high - passive_low)
        each = _PER_ELEMENT * (elements + len(grid.passive_type))
    seconds = max(resonances, 10) * (_PER_RESONANCE + each)
    if seconds > _MANY_MINUTES:
        announce(
            f"about {resonances:,.0f} resonances might lase, so expect {seconds / 60:,.0f} minutes,"
            " and more if many do. Ctrl-C stops it"
        )
