"""The coefficients of the oscillator equations: all that the noise theory needs of a laser."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from symnoise._support.arrays import Complexes, Reals, frozen
from symnoise._support.errors import InputError


@dataclass(frozen=True, eq=False)
class Oscillator:
    """Amplitudes `a0[mu]`, noise `R[mu]`, site rates `gamma[k]` and couplings `c[k, mu, nu]`.

    Each site's quadrature weight is included in `c`.
    """

    a0: Reals
    R: Reals
    gamma: Reals
    c: Complexes
    # The paper's unweighted integral of gamma: by default, the mean over the sites.
    mean_gamma: float | None = None
    # `a0`, `R`, `gamma`, `c_real` and `c_imag` as nested lists of the decimal strings typed.
    decimals: Mapping[str, Any] | None = None

    def __post_init__(self) -> None:
        for name in ("a0", "R", "gamma"):
            object.__setattr__(self, name, frozen(getattr(self, name)))
        object.__setattr__(self, "c", frozen(self.c, np.complex128))
        if self.mean_gamma is None:
            object.__setattr__(self, "mean_gamma", float(np.mean(self.gamma)))

    @property
    def modes(self) -> int:
        return len(self.a0)

    @property
    def sites(self) -> int:
        return len(self.gamma)

    def require_mode(self, mode: int) -> None:
        whole = isinstance(mode, int | np.integer) and not isinstance(mode, bool)
        if not whole or not 0 <= mode < self.modes:
            known = "only mode 0" if self.modes == 1 else f"modes 0 to {self.modes - 1}"
            raise InputError(f"there is no mode {mode}: this laser has {known}")
