"""A laser as the user described it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from symnoise.laser.cavity import Cavity
from symnoise.laser.model import Model
from symnoise.laser.oscillator import Oscillator
from symnoise.laser.scale import Scale


@dataclass(frozen=True, eq=False)
class Laser:
    """A cavity or a set of oscillator coefficients, in normalized units, or a user's model."""

    name: str
    system: Cavity | Oscillator | Model
    scale: Scale = field(default_factory=Scale)
    # The tables of the laser file, from which the laser can be built again.
    document: Mapping[str, Any] = field(default_factory=dict, repr=False)
