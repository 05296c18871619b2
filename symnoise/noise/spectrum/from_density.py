"""The line shape to all orders, from the density of the field's logarithm alone.

This serves where no finite Jacobian exists: with delays, or coloured noise. The density is
`K = linewidth / omega^2 + skew / omega + k(omega)`, and the transform of k is the decaying part h
of the exponent `drift t + h(t) - h(0)`. At weak noise the spectrum is K itself, which is known
exactly, so only terms of second order pass through the two numerical transforms.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial, chebyshev

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError
from symnoise.noise.spectrum.filon import PanelFit, fit_panels

_CENTRAL_DEGREE = 16
_MOST_FREQUENCY_PANELS, _MOST_TIME_PANELS = 1200, 600
_TARGET = 1e-11  # the error of the exponent, and so the relative error of the spectrum
_TIME_TARGET = 1e-9
_COARSER = 30


class SampledExponent:
    """`density` is K, or with `of_rate` it is omega^2 K. `rates` span the model's time scales.

    `tolerance` is relative to h. By default it is what the spectrum needs.
    """

    def __init__(
        self,
        density: Callable[[Reals], Reals],
        *,
        of_rate: bool,
        poles: Complexes,
        rates: Sequence[float],
        tolerance: float | None = None,
        coarse: bool = False,
    ) -> None:
        self._density, self._of_rate, self._fastest = density, of_rate, max(rates)
        self._slack = _COARSER if coarse else 1
        self.centre, series = _central_series(density, min(rates) / (3 if coarse else 2))
        self.linewidth, self._skew = 0.0, 0.0
        if of_rate:
            self.linewidth, self._skew = float(density(np.zeros(1))[0]), series[1] / self.centre
            series = series[2:] / self.centre**2
        self.drift, self._series = -self.linewidth / 2, Polynomial(series)
        edges = _geometric_edges(self.centre, 1e12 * self._fastest, 8)

        def allowed(area: float) -> float:
            share = tolerance or float(np.clip(_TARGET / max(area, 1e-300), 1e-12, 1e-5))
            return self._slack * share * area + 1e-14 * self.linewidth / self.centre

        most = _MOST_FREQUENCY_PANELS // (2 if coarse else 1)
        self._fit = fit_panels(self._decaying_part, edges, allowed, most, -1j * poles)
        self.start = complex(self.transient(np.zeros(1))[0])

    def _regular_part(self, omega: Reals) -> Reals:
        """k. Near zero the subtraction would cancel, so the series is used."""
        values, outer = np.empty(len(omega)), np.abs(omega) > self.centre
        values[~outer] = self._series(omega[~outer] / self.centre)
        far = omega[outer]
        values[outer] = self._density(far)
        if self._of_rate:
            values[outer] = (values[outer] - self.linewidth - self._skew * far) / far**2
        return values

    def _decaying_part(self, omega: Reals) -> Reals:
        """k at omega and at -omega, less a tail in 1 / omega whose transform is known."""
        both = np.append(omega, -omega)
        tail = -self._skew * both / (both**2 + self.centre**2)
        return (self._regular_part(both) - tail).reshape(2, -1).T

    def transient(self, times: Reals) -> Complexes:
        """h, for times that are not negative."""
        blue, red = self._fit.transform(times).T
        tail = 0.5j * self._skew * np.exp(-self.centre * times)
        return (blue.conj() + red) / (2 * math.pi) + tail

    def changes(self, times: Reals) -> Complexes:
        """h(t) - h(0)."""
        return self.transient(times) - self.start

    @property
    def weak(self) -> bool:
        return not self.drift or self._fit.area / (2 * math.pi) + abs(self._skew) < 2

    def _integrand(self, times: Reals) -> Complexes:
        h, steady = self.transient(times), self.drift * times - self.start
        if not self.weak:
            return np.exp(np.minimum((steady + h).real, 0) + 1j * (steady + h).imag)[:, None]
        beyond_linear = np.where(np.abs(h) < 1e-4, h * h / 2 * (1 + h / 3), np.expm1(h) - h)
        return (np.exp(steady) * beyond_linear + np.expm1(steady) * h)[:, None]

    @cached_property
    def _remainder(self) -> PanelFit:
        """The autocorrelation, less what `spectrum` adds in closed form."""
        # A panel resolves no peak much narrower than itself, so h has decayed by then.
        end = 400 / self._fit.narrowest
        if not self.weak:
            end = max(end, 40 / -self.drift)
        first = 1e-3 / max(self._fastest, -self.drift) / math.sqrt(1 + abs(self.start))
        # The transform must be right even where the spectrum is low: beyond the fastest rate.
        far = np.array([-2.0, 2.0]) * max(self._fastest, self.linewidth)
        low = float(np.min(self._density(far) / (far**2 if self._of_rate else 1)))

        def allowed(area: float) -> float:
            return self._slack * max(_TIME_TARGET * low, 1e-14 * area)

        most = _MOST_TIME_PANELS // (2 if self._slack > 1 else 1)
        return fit_panels(self._integrand, _geometric_edges(first, end, 4), allowed, most)

    def spectrum(self, detuning: Reals) -> Reals:
        """Without the coherent part, if the phase does not diffuse."""
        values = 2 * self._remainder.transform(detuning)[:, 0].real
        if not self.weak:
            return values
        if not self.drift:
            return values + self._regular_part(detuning)
        z = -self.drift - 1j * detuning
        wings = np.abs(detuning) > max(self.centre, self.linewidth)
        line = 2 * (np.exp(-self.start) / z[~wings]).real
        values[~wings] += line + self._regular_part(detuning[~wings])
        # In the wings the line's own tail cancels that of k, so the two are added as K.
        far, skew = detuning[wings], 1j * self.start.imag
        rest = np.expm1(-self.start) + skew - (self.drift / far) ** 2 * (1 - skew)
        values[wings] += self._density(far) / far**2 + 2 * (rest / z[wings]).real
        return values


def _central_series(density: Callable[[Reals], Reals], reach: float) -> tuple[float, Reals]:
    """A half width within which the density is a polynomial, and that in omega / half width."""
    nodes = chebyshev.chebpts1(_CENTRAL_DEGREE + 1)  # the middle one is zero
    nodes[_CENTRAL_DEGREE // 2] = 0
    for _ in range(30):
        values = density(nodes * reach)
        if not np.isfinite(values).all():
            raise PhysicsError(
                "the noise grows without bound at zero frequency, as 1/f noise does, so the result "
                "depends on the time of observation: cut it off, as in 1/(abs(omega) + omega_min)"
            )
        series = chebyshev.chebfit(nodes, values, _CENTRAL_DEGREE)
        if np.abs(series[-3:]).max() <= 1e-13 * np.abs(values).max():
            break
        reach /= 3
    else:
        reach *= 3
    return reach, np.pad(chebyshev.cheb2poly(series), (0, 3))


def _geometric_edges(first: float, end: float, ratio: int) -> Reals:
    count = max(1, math.ceil(math.log(end / first, ratio)))
    return np.append(0, first * float(ratio) ** np.arange(count + 1))
