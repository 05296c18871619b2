"""Noticing a diode laser whose file leaves out Henry's factor."""

import numpy as np

from symnoise.laser.cavity import Cavity, Stack, distinct_layers
from symnoise.laser.description import Laser

# Semiconductors have both; doped crystals and glasses have neither, and dyes only the second.
_LEAST_INDEX = 2.4
_LONGEST_LIFETIME = 1e-7  # s


def missing_alpha_doubts(laser: Laser) -> tuple[str, ...]:
    """A warning if the gain looks like a semiconductor's. Only physical units can show that."""
    cavity, seconds = laser.system, laser.scale.seconds
    if not isinstance(cavity, Cavity) or seconds is None:
        return ()
    if "henry_alpha" in laser.document.get("gain", {}):
        return ()
    geometry = cavity.geometry
    parts = distinct_layers(geometry.layers) if isinstance(geometry, Stack) else geometry.shapes
    pumped = [np.sqrt(complex(np.mean(part.eps))).real for part in parts if np.any(part.pump)]
    index, lifetime = min(pumped, default=0.0), seconds / cavity.gain.gamma_par
    if index < _LEAST_INDEX or lifetime > _LONGEST_LIFETIME:
        return ()
    return (
        f"the gain looks like a semiconductor's (index {index:.3g}, lifetime {lifetime * 1e9:.3g}"
        " ns), but [gain] has no henry_alpha: a diode's is 2 to 5, and makes the line 5 to 26 times"
        " as wide. Give it, or henry_alpha = 0 for two-level atoms",
    )
