"""Fourier integrals of piecewise polynomials, exact at any frequency (Filon's method)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from symnoise._support.arrays import Complexes, Reals

ORDER = 48
_ROOTS = legendre.leggauss(ORDER)[0]
NODES = (_ROOTS + 1) / 2  # where to sample, as fractions of a panel
_TO_LEGENDRE = np.linalg.inv(legendre.legvander(_ROOTS, ORDER - 1))
_PHASES = np.array([1, 1j, -1, -1j])[np.arange(ORDER) % 4]
_PANELS_AT_ONCE, _POINTS_AT_ONCE = 512, 4096


@dataclass(frozen=True, eq=False)
class Panels:
    """Panels of one width. `coefficients[panel, function, order]` are of Legendre polynomials."""

    width: float
    starts: Reals
    coefficients: Complexes

    @classmethod
    def from_samples(cls, width: float, starts: Reals, samples: Complexes) -> "Panels":
        return cls(width, starts, samples @ _TO_LEGENDRE.T)

    def transform(self, frequencies: Reals) -> Complexes:
        """The integral of each function times exp(i frequency t), as [frequency, function]."""
        shape = self.coefficients.shape[1:]
        total = np.zeros((len(frequencies), shape[0] * ORDER), complex)
        for first in range(0, len(self.starts), _PANELS_AT_ONCE):
            part = slice(first, first + _PANELS_AT_ONCE)
            phase_factors = np.exp(1j * np.outer(frequencies, self.starts[part] + self.width / 2))
            total += phase_factors @ self.coefficients[part].reshape(phase_factors.shape[1], -1)
        kernel = spherical_bessel(frequencies * (self.width / 2)).T * _PHASES
        return self.width * np.einsum("fcn,fn->fc", total.reshape(-1, *shape), kernel)


def spherical_bessel(x: Reals) -> Reals:
    """j_n(x) for all n < ORDER in one recurrence; SciPy would repeat it for each order."""
    size = np.abs(x)
    # Upward recurrence is stable while n < |x|. Beyond, ratios found downward take over.
    ratios = np.zeros((ORDER, len(x)))
    ratio = np.zeros(len(x))
    for n in range(ORDER + 32, 0, -1):
        ratio = np.where(size < n, x / (2 * n + 1 - x * ratio), 0)
        if n < ORDER:
            ratios[n] = ratio
    values = np.empty_like(ratios)
    values[0] = np.divide(np.sin(x), x, out=np.ones(len(x)), where=x != 0)
    inverse = 1 / np.where(size < 1, 1, x)
    previous = np.cos(x) * inverse
    for n in range(1, ORDER):
        upward = (2 * n - 1) * inverse * values[n - 1] - previous
        previous = values[n - 1]
        values[n] = np.where(size < n, ratios[n] * previous, upward)
    return values


@dataclass(frozen=True, eq=False)
class PanelFit:
    """Piecewise polynomials, with the integral of their modulus and an estimate of its error."""

    groups: tuple[Panels, ...]
    area: float
    error: float

    @property
    def narrowest(self) -> float:
        return min(panels.width for panels in self.groups)

    def transform(self, frequencies: Reals) -> Complexes:
        parts = np.array_split(frequencies, 1 + len(frequencies) // _POINTS_AT_ONCE)
        return np.concatenate([sum(x.transform(part) for x in self.groups) for part in parts])


def fit_panels(
    function: Callable[[Reals], np.ndarray],
    edges: Reals,
    allowed: Callable[[float], float],
    most: int,
    singularities: Complexes | None = None,
) -> PanelFit:
    """Halve panels until each one's error is `allowed(area)`, the worst first, up to `most`.

    `function` gives [point, function], and must have died out by the last edge.
    A panel is also halved if a singularity lies close to it.
    """

    def fit(starts: Reals, widths: Reals) -> np.ndarray:
        samples = function((starts[:, None] + widths[:, None] * NODES).ravel())
        return samples.reshape(len(starts), ORDER, -1).swapaxes(1, 2) @ _TO_LEGENDRE.T

    starts, widths = edges[:-1], np.diff(edges)
    series = fit(starts, widths)
    near = np.zeros(0, complex) if singularities is None else singularities
    while True:
        area = float(widths @ np.abs(series).max(2).sum(1))
        errors = widths * np.abs(series[..., -4:]).max((1, 2))
        closest = np.clip(near.real, starts[:, None], (starts + widths)[:, None])
        crowded = widths > 30 * np.abs(near - closest).min(1, initial=np.inf)
        rough = np.flatnonzero(((errors > allowed(area)) | crowded) & (widths > 1e-12 * starts))
        rough = rough[np.argsort(-errors[rough])[: max(0, (most - len(starts) + 1) // 2)]]
        if not len(rough):
            break
        halves = np.tile(widths[rough] / 2, 2)
        new = np.append(starts[rough], starts[rough] + widths[rough] / 2)
        starts = np.append(np.delete(starts, rough), new)
        widths = np.append(np.delete(widths, rough), halves)
        series = np.concatenate([np.delete(series, rough, 0), fit(new, halves)])
    # A jump between panels would add a tail in 1 / frequency. The two highest orders remove it.
    edges = np.append(np.sort(starts), edges[-1])
    values, place = function(edges), np.searchsorted(edges, starts)
    values[-1] = 0
    left = values[place] - series @ (-1.0) ** np.arange(ORDER)
    right = values[place + 1] - series.sum(2)
    series[..., -2] += (right + left) / 2
    series[..., -1] += (right - left) / 2
    groups = (Panels(x, starts[widths == x], series[widths == x]) for x in np.unique(widths))
    return PanelFit(tuple(groups), area, float(errors.sum()))
