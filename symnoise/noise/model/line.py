"""The spectrum of a model's field, in the model's own units."""

import math

import numpy as np
import scipy.optimize

from symnoise._support.arrays import Reals
from symnoise._support.errors import PhysicsError, warn
from symnoise.noise.model.linearization import Output
from symnoise.noise.model.steady import SteadyModel
from symnoise.noise.spectrum import validity
from symnoise.noise.spectrum.exact import spectrum_with_error
from symnoise.noise.spectrum.exponent import Exponent
from symnoise.noise.spectrum.from_density import SampledExponent
from symnoise.noise.spectrum.grid import graded_points, grid_of

_SAMPLED_LIMIT = 1e-6  # the coarse run that checks a sampled spectrum is itself no better
_STRONGEST_LOCKED = 2.0


class Line:
    """The autocorrelation `exp(drift t + h(t) - h(0))` of a stable state's field."""

    def __init__(self, steady: SteadyModel) -> None:
        self._steady, self._noise = steady, steady.fluctuations
        self.exponent = self._noise.exponent(steady.field)
        if self.exponent.drift:
            return
        if not self.exponent.start.real > 0:
            raise PhysicsError("the field has no noise, so its spectrum is a delta function")
        if self.exponent.start.real > _STRONGEST_LOCKED:
            raise PhysicsError(
                "the noise is too strong for the field to stay locked, so the linearized equations "
                "give no spectrum; `symnoise simulate` solves the nonlinear ones"
            )

    @property
    def coherent_fraction(self) -> float:
        """The share of the power in the delta function at zero detuning."""
        return 0.0 if self.exponent.drift else math.exp(-self.exponent.start.real)

    def spectrum(self, detuning: Reals, reported: Reals) -> Reals:
        """Without the coherent part. A warning names its detuning as in `reported`."""
        exponent, rerun = self.exponent, self._noise.exponent(self._steady.field, jitter=True)
        if isinstance(exponent, Exponent) and isinstance(rerun, Exponent):
            values, error = spectrum_with_error(exponent, rerun, detuning)
            validity.warn_if_rounded(error, reported)
            return values
        assert isinstance(exponent, SampledExponent) and isinstance(rerun, SampledExponent)
        values = exponent.spectrum(detuning)
        error = np.abs(values - rerun.spectrum(detuning)) / np.maximum(np.abs(values), 1e-300)
        if error.max() > _SAMPLED_LIMIT:
            warn(
                f"the numerical transforms may leave the spectrum off by {error.max():.1e} "
                f"(relative) at detuning {reported[error.argmax()]:.6g}"
            )
        return values

    def default_grid(self) -> Reals:
        """Symmetric about zero, and finest on the peaks."""
        exponent = self.exponent
        if isinstance(exponent, Exponent):
            return grid_of(exponent)
        poles = self._steady.poles[self._steady.poles.imag >= 0]
        strength = abs(exponent.start)
        strongest = poles[np.argsort(poles.real / (poles.imag + 1e-300))[-3:]]
        orders = np.arange(2, 2 + (0 if strength < 1e-3 else min(int(2 + 3 * strength), 30)))
        peaks = np.append(poles, np.outer(orders, strongest)) + exponent.drift
        narrowest = min(-exponent.drift or math.inf, exponent.centre)
        centres, widths = np.append(0, peaks.imag), np.append(narrowest, -peaks.real)
        extent = max(3 * np.abs(peaks).max(initial=10 * exponent.centre), -1000 * exponent.drift)
        blue = graded_points(0.0, extent, centres, widths)
        return np.concatenate([-blue[:0:-1], blue])


class DarkLine:
    """Below threshold the field is linear in the noise, so its line is its own density."""

    def __init__(self, steady: SteadyModel, field: Output) -> None:
        self._noise, self._field = steady.fluctuations, field
        self._power = self._noise.variance(field)
        if not self._power > 0:
            raise PhysicsError("the field is dark, and no noise source reaches it")

    def spectrum(self, detuning: Reals, _reported: Reals | None = None) -> Reals:
        return self._noise.density(self._field, detuning) / self._power

    def default_grid(self) -> Reals:
        poles = self._noise.poles if len(self._noise.poles) else np.full(1, -self._noise.rate + 0j)
        extent = 30 * max(np.abs(poles).max(), self._noise.rate)
        blue = graded_points(0.0, extent, np.abs(poles.imag), -poles.real)
        return np.concatenate([-blue[:0:-1], blue])

    def width(self) -> float:
        """The full width at half maximum of the highest peak."""

        def height(detuning: float) -> float:
            return float(self.spectrum(np.array([detuning]))[0])

        grid = self.default_grid()
        values = self.spectrum(grid)
        top = int(values.argmax())
        start, span = grid[top - 1], grid[top + 1] - grid[top - 1]
        peak = scipy.optimize.minimize_scalar(
            lambda x: -height(start + x * span), bounds=(0, 1), options={"xatol": 1e-9}
        )
        half = max(-peak.fun, values[top]) / 2
        low = np.flatnonzero(values < half)
        red, blue = (
            scipy.optimize.brentq(lambda x: height(x) - half, *grid[k : k + 2], xtol=1e-14 * span)
            for k in (low[low < top][-1], low[low > top][0] - 1)
        )
        return float(blue - red)
