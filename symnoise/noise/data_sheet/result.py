"""A data sheet, with its tables."""

import math
from dataclasses import dataclass

import numpy as np

from symnoise._support.arrays import Reals
from symnoise._support.result import Record, Result
from symnoise._support.tables import Table
from symnoise.laser.description import Laser

_HEADINGS = {
    "cold_q": "cold Q",
    "photon_decay_rate": "photon decay rate",
    "left_power_w": "left power (W)",
    "right_power_w": "right power (W)",
    "left_intensity": "left intensity",
    "right_intensity": "right intensity",
    "outcoupling": "outcoupling",
    "henry_alpha": "Henry's alpha",
}
_FACTORS = ("inversion", "Petermann", "bad cavity", "1 + alpha^2", "other modes", "remainder")


@dataclass(frozen=True, eq=False)
class LinewidthFactors:
    """Each mode's linewidth, as the product of these arrays.

    Attributes
    ----------
    schawlow_townes : ndarray
        ``hbar omega gamma_c^2 / (2 P)``, in the linewidth's unit. P is the mode's output and what
        the cavity absorbs of it. The others are pure numbers.
    inversion : ndarray
        n_sp, weighted by the stimulated emission.
    petermann, bad_cavity : ndarray
    alpha_factor : ndarray
        ``1 + alpha^2``.
    other_modes : ndarray
        What the coupling to the other modes adds.
    remainder : ndarray
        1 unless the gain changes the mode's shape or its loss, as a nonuniform inversion does.
    """

    schawlow_townes: Reals
    inversion: Reals
    petermann: Reals
    bad_cavity: Reals
    alpha_factor: Reals
    other_modes: Reals
    remainder: Reals

    @property
    def product(self) -> Reals:
        """The linewidths."""
        return np.prod(list(vars(self).values()), axis=0)


@dataclass(frozen=True, eq=False)
class DataSheet(Result):
    """A cavity's figures as a data sheet gives them. Arrays have a row for each lasing mode.

    A figure that this laser does not define is None.

    Attributes
    ----------
    laser : Laser
    modal_threshold_gain, material_threshold_gain : float or None
        The gain of the power at the first threshold, as a mean over the pumped region: in 1/cm,
        or per unit of length in a normalized file. The first includes the confinement.
    cold_q, photon_decay_rate : ndarray
        Of the unpumped cavity's resonance. The rate is the energy's, in 1/s or normalized.
    facet_intensity, facet_power : ndarray, shape (modes, 2), or None
        In 1D, what leaves on the left and on the right: normalized, and in W.
    outcoupling : ndarray or None
        The share of the emitted power that leaves. The rest is absorbed.
    alpha : ndarray or None
        ``Im c / Re c`` of the mode acting on itself. `henry_alpha` has the opposite sign.
    factors : LinewidthFactors or None

    Examples
    --------
    >>> import symnoise
    >>> sheet = symnoise.solve("helium_neon").data_sheet
    >>> f"{sheet.photon_decay_rate[0]:.3g} 1/s, {sheet.factors.schawlow_townes[0]:.2g} Hz"
    '5.07e+06 1/s, 0.00064 Hz'
    """

    laser: Laser
    modal_threshold_gain: float | None
    material_threshold_gain: float | None
    cold_q: Reals
    photon_decay_rate: Reals
    facet_intensity: Reals | None
    facet_power: Reals | None
    outcoupling: Reals | None
    alpha: Reals | None
    factors: LinewidthFactors | None

    @property
    def henry_alpha(self) -> Reals | None:
        """Each mode's alpha with Henry's sign, which is positive for a diode."""
        return None if self.alpha is None else -self.alpha

    @property
    def gain_unit(self) -> str:
        return "1/length" if self.laser.scale.metres is None else "1/cm"

    def tables(self) -> list[Table]:
        tables, physical = [], self.laser.scale.physical
        if self.modal_threshold_gain is not None:
            caption = f"Threshold gain ({self.gain_unit}), as a mean over the pumped region"
            gains = (self.modal_threshold_gain, self.material_threshold_gain)
            tables.append(Table(caption, ("modal", "material"), [gains]))
        if len(self.cold_q):
            columns = self._mode_columns()
            if self.facet_power is not None:
                del columns["left_intensity"], columns["right_intensity"]
            headings = _HEADINGS | (
                {"photon_decay_rate": "photon decay rate (1/s)"} if physical else {}
            )
            caption = "Data sheet"
            if self.alpha is not None:
                caption += " (Henry's alpha is positive for a diode, and minus our alpha)"
            rows = _numbered_rows(list(columns.values()))
            tables.append(Table(caption, ("mode", *(headings[key] for key in columns)), rows))
        if self.factors is not None:
            unit = " (Hz)" if physical else ""
            tables.append(
                Table(
                    "Each linewidth as a product (the remainder is what the gain's shape adds)",
                    ("mode", f"Schawlow-Townes{unit}", *_FACTORS, f"linewidth{unit}"),
                    _numbered_rows([*vars(self.factors).values(), self.factors.product]),
                )
            )
        return tables

    def as_dict(self) -> Record:
        """What `solve --json` holds under `data_sheet`."""
        modes: list[Record] = [
            {key: float(values[mode]) for key, values in self._mode_columns().items()}
            for mode in range(len(self.cold_q))
        ]
        if self.factors is not None:
            for mode, record in enumerate(modes):
                record["factors"] = {key: float(x[mode]) for key, x in vars(self.factors).items()}
        return {
            "modal_threshold_gain": self.modal_threshold_gain,
            "material_threshold_gain": self.material_threshold_gain,
            "gain_unit": self.gain_unit,
            "modes": modes,
        }

    def as_columns(self) -> dict[str, list[object]]:
        """What `solve --csv` adds to each mode's row. The threshold gains are alike in all."""
        if not len(self.cold_q):
            return {}
        columns = self._mode_columns() | ({} if self.factors is None else vars(self.factors))
        for name in ("modal_threshold_gain", "material_threshold_gain"):
            columns[name] = np.full(len(self.cold_q), getattr(self, name))
        units = {"schawlow_townes": "_hz", "photon_decay_rate": "_per_s"}
        units |= dict.fromkeys(("modal_threshold_gain", "material_threshold_gain"), "_per_cm")
        units = units if self.laser.scale.physical else {}
        return {key + units.get(key, ""): values.tolist() for key, values in columns.items()}

    def _mode_columns(self) -> dict[str, Reals]:
        columns = {"cold_q": self.cold_q, "photon_decay_rate": self.photon_decay_rate}
        for name, both in (("intensity", self.facet_intensity), ("power_w", self.facet_power)):
            if both is not None:
                columns |= {f"left_{name}": both[:, 0], f"right_{name}": both[:, 1]}
        if self.outcoupling is not None and self.henry_alpha is not None:
            columns |= {"outcoupling": self.outcoupling, "henry_alpha": self.henry_alpha}
        return columns


def _numbered_rows(columns: list[Reals]) -> list[tuple[object, ...]]:
    rows = np.column_stack(columns).tolist()
    return [(mode, *(None if math.isnan(x) else x for x in row)) for mode, row in enumerate(rows)]
