"""A solved laser, with its tables and its plot."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from symnoise._support.arrays import Reals
from symnoise._support.errors import InputError, PhysicsError
from symnoise._support.result import Record, Result
from symnoise._support.tables import Table
from symnoise.laser.description import Laser
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.data_sheet.result import DataSheet
from symnoise.noise.maxwell.result import MaxwellBloch, Relaxation
from symnoise.salt.core.state import SteadyState

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HEADINGS = {
    "frequency_hz": "frequency (Hz)",
    "wavelength_nm": "wavelength (nm)",
    "output_power_w": "output power (W)",
    "output_intensity": "output intensity",
    "linewidth_hz": "linewidth (Hz)",
}


@dataclass(frozen=True, eq=False)
class Solution(Result):
    """A laser's steady state and the figures of its noise.

    Rates are angular, or in Hz where the file gave physical units. Where there is no noise theory
    (below threshold, or for degenerate modes), the figures are empty. `plot` shows a cavity's
    modes, inversion and gamma(x).

    Attributes
    ----------
    laser : Laser
    steady_state : SteadyState or None
        In normalized units. None for a laser that is given by its coefficients.
    oscillator : Oscillator or None
        In normalized units. None where there is no noise theory.
    phase_diffusion : ndarray, shape (modes, modes)
        The rate at which the covariance of the modes' phases grows.
    relaxation : tuple of Relaxation
    alpha : ndarray or None
        alpha_1, alpha_2 and alpha_3, if there is one mode.
    maxwell : MaxwellBloch or None
        A cavity's stability, relaxation and linewidths by the Maxwell-Bloch equations. The figures
        above are those of the oscillator equations. None where the check cannot be made.
    """

    laser: Laser
    steady_state: SteadyState | None
    oscillator: Oscillator | None
    phase_diffusion: Reals
    relaxation: tuple[Relaxation, ...]
    alpha: Reals | None
    maxwell: MaxwellBloch | None = None

    @property
    def linewidth(self) -> Reals:
        """The full width at half maximum of each mode's central line."""
        return np.diag(self.phase_diffusion)

    @property
    def first_threshold(self) -> float | None:
        """The pump at which a cavity starts to lase."""
        return None if self.steady_state is None else self.steady_state.first_threshold

    @cached_property
    def data_sheet(self) -> DataSheet | None:
        """A cavity's threshold gain, cold Q, facet powers and the factors of its linewidths."""
        if self.steady_state is None:
            return None
        from symnoise.noise.data_sheet.figures import make_data_sheet

        return make_data_sheet(self.laser, self.steady_state, self.linewidth)

    def require_oscillator(self) -> Oscillator:
        if self.oscillator is None:
            assert self.steady_state is not None
            raise PhysicsError(self.steady_state.no_noise_reason)
        return self.oscillator

    def tables(self) -> list[Table]:
        state, physical = self.steady_state, self.laser.scale.physical
        unit = " (Hz)" if physical else ""
        tables = [self._mode_table()]
        if self.oscillator is not None:
            rows = [(each.frequency, each.decay) for each in self.relaxation]
            caption = "Relaxation oscillations" + (
                "" if rows else ": none, for all are overdamped."
            )
            tables.append(
                Table(
                    caption, (f"frequency{unit}", "half width (Hz)" if physical else "decay"), rows
                )
            )
        if len(self.linewidth) > 1:
            matrix = [(mode, *row) for mode, row in enumerate(self.phase_diffusion.tolist())]
            modes = map(str, range(len(matrix)))
            tables.append(Table(f"Phase diffusion{unit}", ("mode", *modes), matrix))
        if self.maxwell is not None and state is not None and state.modes:
            tables += self._maxwell_tables(self.maxwell)
        if self.data_sheet is not None:
            tables += self.data_sheet.tables()
        if state is not None and state.thresholds:
            omega_or_wavelength = self.laser.scale.wavelength if physical else float
            density = self.laser.scale.inversion_density
            unit_pump = f"; a pump of 1 is an inversion of {density:.7g} per m^3" if density else ""
            tables.append(
                Table(
                    f"Thresholds of each mode alone (the pump is {state.pump:.7g}{unit_pump})",
                    ("pump", _HEADINGS["wavelength_nm"] if physical else "omega"),
                    [(each.pump, omega_or_wavelength(each.omega)) for each in state.thresholds],
                )
            )
        return tables

    def _maxwell_tables(self, maxwell: MaxwellBloch) -> list[Table]:
        physical = self.laser.scale.physical
        unit, verdict = " (Hz)" if physical else "", "stable" if maxwell.stable else "UNSTABLE"
        caption = f"By the Maxwell-Bloch equations the laser is {verdict}"
        headings = (f"frequency{unit}", "half width (Hz)" if physical else "decay")
        rows = [(each.frequency, each.decay) for each in maxwell.relaxation]
        tables = [Table(caption + (", and rings at" if rows else "."), headings, rows)]
        if maxwell.stable:
            widths = list(enumerate(maxwell.linewidth.tolist()))
            tables.append(Table("Maxwell-Bloch linewidths", ("mode", f"linewidth{unit}"), widths))
        return tables

    def as_dict(self) -> Record:
        state, scale = self.steady_state, self.laser.scale
        record = {
            "laser": self.laser.name,
            "frequency_unit": scale.frequency_unit,
            "modes": self._mode_records(),
            "phase_diffusion": self.phase_diffusion.tolist(),
            "relaxation": [asdict(each) for each in self.relaxation],
        }
        if state is None:
            return record
        return record | {
            "first_threshold": state.first_threshold,
            "noninteracting_thresholds": [
                {"pump": each.pump, "omega": each.omega / (scale.seconds or 1)}
                for each in state.thresholds
            ],
            "error_estimate": state.error_estimate,
            "no_noise_reason": state.no_noise_reason or None,
            "maxwell": None if self.maxwell is None else self.maxwell.as_dict(),
            "data_sheet": None if self.data_sheet is None else self.data_sheet.as_dict(),
        }

    def as_columns(self) -> dict[str, list[object]]:
        """One row for each mode."""
        sheet = self.data_sheet
        return self._mode_columns() | ({} if sheet is None else sheet.as_columns())

    def _mode_columns(self) -> dict[str, list[object]]:
        records = self._mode_records()
        columns: dict[str, list[object]] = {"mode": list(range(len(records)))}
        for record in records:
            alphas = {f"alpha_{n}": value for n, value in enumerate(record.pop("alpha", ()), 1)}
            for key, value in (record | alphas).items():
                physical = key == "linewidth" and self.laser.scale.physical
                columns.setdefault("linewidth_hz" if physical else key, []).append(value)
        return columns

    def _mode_records(self) -> list[Record]:
        """Each mode's figures, less those that this laser does not define."""
        state, scale = self.steady_state, self.laser.scale
        columns: dict[str, Reals | None] = {}
        if state is not None:
            columns = {
                "omega": state.omega / (scale.seconds or 1),
                "frequency_hz": scale.frequency(state.omega) if scale.physical else None,
                "wavelength_nm": scale.wavelength(state.omega),
                "output_intensity": state.output_intensity,
                "output_power_w": scale.power(state.output_intensity),
            }
        if self.oscillator is not None:
            columns["linewidth"] = self.linewidth
            columns["alpha"] = None if self.alpha is None else self.alpha[None]
        defined = {key: values.tolist() for key, values in columns.items() if values is not None}
        return [dict(zip(defined, row, strict=True)) for row in zip(*defined.values(), strict=True)]

    def _mode_table(self) -> Table:
        columns = self._mode_columns()
        if not columns["mode"]:
            return Table("Lasing modes: none to list, for the reason in the warning.")
        caption = "Lasing modes (linewidths are full widths at half maximum"
        if self.laser.scale.physical:
            columns.pop("omega", None)
        else:
            caption += "; all rates are angular"
        if "output_power_w" in columns:
            del columns["output_intensity"]
        if self.alpha is not None:
            caption += "; Henry's alpha is minus ours"
        headings = [_HEADINGS.get(key, key) for key in columns]
        return Table(caption + ")", headings, list(zip(*columns.values(), strict=True)))

    def _draw(self) -> "Figure":
        from symnoise.salt import plot_modes

        if self.steady_state is None:
            raise InputError("the plot shows a cavity's modes, and this laser has no cavity")
        return plot_modes(self.steady_state, self.laser.scale, self.laser.name)
