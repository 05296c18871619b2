"""A spectrum's error in the line, in the sidebands and in the wings."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import numpy as np

from symnoise._support.arrays import Reals
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.spectrum.exponent import exponent_of
from symnoise.noise.spectrum.grid import default_grid
from symnoise.noise.spectrum.poles import relaxation_poles

REGIONS = ("line", "sidebands", "wings", "overall")
_HALF_WIDTHS = 3
_FAR_WING = 5  # times the fastest pole
_THINNING = 3  # five points to a half width find an error's peak to about 1%


@dataclass(frozen=True)
class Errors:
    """The largest relative error in each region; None where the laser has no such region."""

    line: float | None = None
    sidebands: float | None = None
    wings: float | None = None
    overall: float | None = None
    undefined: str = ""  # why there are no figures

    def cells(self) -> list[str]:
        return [format_error(getattr(self, region)) for region in REGIONS]

    def as_dict(self) -> dict[str, float | str | None]:
        record = asdict(self)
        record["max_relative_error"] = record.pop("overall")
        return record | {"undefined": self.undefined or None}


def format_error(error: float | None) -> str:
    return "-" if error is None or np.isnan(error) else f"{error:.1e}"


class Regions:
    """Detunings that resolve every peak. A peak's region reaches three half widths each way."""

    def __init__(self, oscillator: Oscillator, mode: int, peaks: Sequence[float] = ()) -> None:
        """`peaks` are further detunings that count as sidebands."""
        grid = default_grid(oscillator, mode)
        exponent = exponent_of(oscillator, mode)
        rates = relaxation_poles(exponent.modal[0]) + exponent.drift
        # The grid passes over second-order sidebands too low to see, but they count as errors.
        mixed = np.add.outer([0, *rates.imag], [*rates.imag, *-rates.imag]).ravel()
        thinned = grid[len(grid) // 2 % _THINNING :: _THINNING]
        extra = np.array([*mixed, *peaks, _FAR_WING * np.abs(exponent.modal[0]).max()])
        self.detuning = np.unique([*thinned, *extra, *-extra]) + 0.0
        distance = np.abs(self.detuning)
        line = distance <= -_HALF_WIDTHS * exponent.drift
        near = np.abs(distance[:, None] - rates.imag) <= -_HALF_WIDTHS * rates.real
        # The slow wings, inside half the relaxation frequency, are no part of a broad sideband.
        sidebands = (near & (distance[:, None] > rates.imag / 2)).any(1)
        sidebands = (sidebands | np.isin(distance, peaks)) & ~line
        self._masks = (line, sidebands, ~line & ~sidebands, np.full(len(line), True))

    def largest(self, relative_error: Reals) -> Errors:
        size = np.abs(relative_error)
        line, sidebands, wings, overall = (
            float(size[mask].max()) if mask.any() else None for mask in self._masks
        )
        return Errors(line, sidebands, wings, overall)
