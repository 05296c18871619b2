"""The coefficients of the oscillator equations: all that the noise theory needs of a laser."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from symnoise._support.arrays import Complexes, Reals, frozen
from symnoise._support.errors import InputError


@dataclass(frozen=True, eq=False)
class Oscillator:
    """The coefficients of the oscillator equations, which describe a laser without its cavity.

    Rates are angular, in any one unit of time. A site is a point of the gain medium.

    Parameters
    ----------
    a0 : array_like, shape (modes,)
        The steady amplitude of each mode.
    R : array_like, shape (modes,)
        The strength of each mode's noise, in amplitude squared per time.
    gamma : array_like, shape (sites,)
        The decay rate of the inversion at each site.
    c : array_like of complex, shape (sites, modes, modes)
        ``c[k, mu, nu]`` is the restoring force on mode mu from the intensity of mode nu, through
        site k, as a rate per amplitude squared. It includes the site's quadrature weight.
    mean_gamma : float, optional
        The paper's unweighted integral of gamma. By default, the mean over the sites.
    decimals : mapping, optional
        ``a0``, ``R``, ``gamma``, ``c_real`` and ``c_imag`` as nested lists of decimal strings,
        for results at more than double precision. `load` fills it in from a file.

    Examples
    --------
    >>> import symnoise
    >>> laser = symnoise.Oscillator(a0=[1.0], R=[1e-6], gamma=[0.01], c=[[[0.1 + 0.2j]]])
    >>> print(f"{symnoise.solve(laser).linewidth[0]:.2g}")
    2.5e-06
    """

    a0: Reals
    R: Reals
    gamma: Reals
    c: Complexes
    mean_gamma: float | None = None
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
        require_mode(mode, self.modes)


def require_mode(mode: int, modes: int) -> None:
    whole = isinstance(mode, int | np.integer) and not isinstance(mode, bool)
    if not whole or not 0 <= mode < modes:
        known = "only mode 0" if modes == 1 else f"modes 0 to {modes - 1}"
        raise InputError(f"there is no mode {mode}: this laser has {known}")
