"""From the normalized units of the computation to the units in which results are reported."""

import math
from dataclasses import dataclass
from typing import TypeVar

from symnoise._support.arrays import Reals

_Values = TypeVar("_Values", float, Reals)
# A running wave of unit amplitude, E exp(-i omega t) + c.c., carries this normalized power.
UNIT_WAVE_POWER = 2


@dataclass(frozen=True)
class Scale:
    """The SI size of the normalized units, where the file gave physical ones."""

    seconds: float | None = None
    metres: float | None = None
    watts: float | None = None
    # N2 - N1 per cubic metre at D = 1, where the file gave a dipole moment.
    inversion_density: float | None = None

    @property
    def physical(self) -> bool:
        return self.seconds is not None

    @property
    def frequency_unit(self) -> str:
        return "Hz" if self.physical else "angular"

    def frequency(self, angular: _Values) -> _Values:
        """A normalized angular frequency or width as reported: in Hz, or unchanged."""
        return angular if self.seconds is None else angular / (2 * math.pi * self.seconds)

    def angular(self, reported: _Values) -> _Values:
        """The inverse of `frequency`."""
        return reported if self.seconds is None else reported * (2 * math.pi * self.seconds)

    def time(self, normalized: _Values) -> _Values:
        """A time, or a spectral density, as reported: in s (1/Hz), or unchanged."""
        return normalized if self.seconds is None else normalized * self.seconds

    def nanometres(self, length: _Values) -> _Values | None:
        """A normalized length in nm, if its size is known."""
        return None if self.metres is None else length * (self.metres * 1e9)

    def wavelength(self, omega: _Values) -> _Values | None:
        """The vacuum wavelength in nm, if its size is known."""
        return self.nanometres(2 * math.pi / omega)

    def power(self, output_intensity: _Values) -> _Values | None:
        """The output power in W, if its size is known."""
        return None if self.watts is None else output_intensity * (UNIT_WAVE_POWER * self.watts)
