"""An oscillator's coefficients at the working precision, from the decimals that were typed."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from mpmath import mp

from symnoise.laser.coefficients import oscillator_document
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.precise.fixed import Fixed
from symnoise.noise.precise.functions import precise

_WIDEST_BAND = 8.0  # in log(gamma)
_SITES_AT_ONCE = 4096


@dataclass(frozen=True, eq=False)
class Coefficients:
    """The fields of `Oscillator`, as arrays of mpmath's numbers."""

    a0: np.ndarray
    R: np.ndarray
    gamma: np.ndarray
    c: np.ndarray
    mean_gamma: Any

    @property
    def modes(self) -> int:
        return len(self.a0)

    @property
    def arguments(self) -> tuple[np.ndarray, ...]:
        return self.a0, self.R, self.gamma, self.c

    def nudged(self, digits: int) -> "Coefficients":
        """Changed past this many digits, so that no poles merge. Work with three times as many."""
        return replace(self, c=self.c * (1 + jumble(self.c.shape) * mp.mpf(10) ** -digits))

    def phase_diffusion(self) -> np.ndarray:
        return np.array(precise("phase_diffusion")(self.a0, self.R, self.c))

    def linear_system(self) -> tuple[np.ndarray, ...]:
        """The Jacobian of the state (u, xi), the rows of u and of dphi/dt, and the noise in u."""
        blocks = map(np.array, precise("jacobian_blocks")(*self.arguments))
        du_dxi, dphi_dxi, dxi_du, dxi_dxi, strength = blocks
        identity, none = np.eye(self.modes, dtype=int), np.zeros((self.modes, self.modes), int)
        # Powers of two balance the matrix and round nothing.
        pull = np.abs(du_dxi).max(axis=(1, 2)) + np.abs(dphi_dxi).max(axis=(1, 2)) / 16
        scale = np.array([mp.ldexp(1, mp.mag(x) // 2 if x else 0) for x in pull / dxi_du])
        u_rate, phi_rate = (
            np.hstack([none, *x / scale[:, None, None]]) for x in (du_dxi, dphi_dxi)
        )
        sites = np.hstack([(dxi_du * scale)[:, None], np.diag(dxi_dxi)])
        jacobian = np.vstack([u_rate, np.kron(sites, identity)])
        return jacobian, np.eye(self.modes, len(jacobian), dtype=int), phi_rate, strength


def coefficients_of(oscillator: Oscillator, fold_digits: float) -> Coefficients:
    """Many sites are folded into few, whose feedback is right to `fold_digits` digits."""
    typed = oscillator_document(oscillator)["oscillator"]
    a0, R, gamma, c_real, c_imag = (
        typed_numbers(typed[name]) for name in ("a0", "R", "gamma", "c_real", "c_imag")
    )
    mean_gamma = mp.mpf(str(typed.get("mean_gamma", 0))) or mp.fsum(gamma) / len(gamma)
    sites: dict[Any, np.ndarray] = {}
    for rate, coupling in zip(gamma, c_real + 1j * c_imag, strict=True):
        if any(coupling.flat):
            sites[rate] = sites.get(rate, 0) + coupling
    gamma = np.array(sorted(sites))
    c = np.array([sites[rate] for rate in gamma])
    gamma, c = _folded(gamma, c, fold_digits)
    return Coefficients(a0, R, gamma, c, mean_gamma)


def jumble(shape: tuple[int, ...]) -> np.ndarray:
    """Fixed numbers of unit size, with no pattern that a symmetric laser could share."""
    return np.sin(np.arange(1, math.prod(shape) + 1) ** 2).reshape(shape).astype(object)


def typed_numbers(values: Any) -> np.ndarray:
    """A float stands for the shortest decimal that rounds to it, which is what one types."""
    return np.frompyfunc(lambda value: mp.mpf(str(value)), 1, 1)(np.array(values, object))


def _folded(gamma: np.ndarray, c: np.ndarray, digits: float) -> tuple[np.ndarray, ...]:
    """As `symnoise.noise.spectrum.fold` does in doubles, by interpolation in log(gamma)."""
    position = np.log(gamma.astype(float))
    bands = max(1, math.ceil(np.ptp(position) / _WIDEST_BAND))
    edges = np.searchsorted(position, np.linspace(position[0], position[-1], bands + 1)[1:-1])
    folded = [
        _folded_band(rates, couplings, digits)
        for rates, couplings in zip(np.split(gamma, edges), np.split(c, edges), strict=True)
        if len(rates)
    ]
    return tuple(map(np.concatenate, zip(*folded, strict=True)))


def _folded_band(gamma: np.ndarray, c: np.ndarray, digits: float) -> tuple[np.ndarray, np.ndarray]:
    if len(gamma) <= 2:
        return gamma, c
    half_width = mp.log(gamma[-1] / gamma[0]) / 2
    needed = (digits + 1) * mp.ln10 / mp.asinh(mp.pi / 2 / half_width) + 2
    if needed >= len(gamma):
        return gamma, c
    count = int(needed)
    position = np.array([mp.log(rate / gamma[0]) / half_width - 1 for rate in gamma])
    couplings = c.reshape(len(c), -1)
    moments = Fixed.of(np.zeros((count, 1)))
    for start in range(0, len(c), _SITES_AT_ONCE):
        part = slice(start, start + _SITES_AT_ONCE)
        moments += _chebyshev(position[part], count) @ Fixed.of(couplings[part])
    nodes = np.array([mp.cospi(mp.mpf(2 * node + 1) / (2 * count)) for node in range(count)])
    norms = Fixed.of([[mp.mpf(2 if order else 1) / count] for order in range(count)])
    weights = (_chebyshev(nodes, count).T @ (norms * moments)).numbers()
    rates = np.array([gamma[0] * mp.exp(half_width * (node + 1)) for node in nodes])
    return rates, weights.reshape(count, *c.shape[1:])


def _chebyshev(points: np.ndarray, count: int) -> Fixed:
    """The first polynomials, as [order, point]."""
    x = Fixed.of([points])
    rows = [Fixed.of([[1] * len(points)]), x]
    while len(rows) < count:
        rows.append((x * rows[-1]).shifted(1) - rows[-2])
    return Fixed.joined(rows)
