"""Densities and correlations of a stable linearized model, in doubles."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise._support.errors import PhysicsError
from symnoise.noise.model.linearization import Output
from symnoise.noise.model.response import Response
from symnoise.noise.model.sources import Sources
from symnoise.noise.spectrum.dynamics import stationary_covariance
from symnoise.noise.spectrum.exponent import Exponent, field_exponent
from symnoise.noise.spectrum.from_density import SampledExponent
from symnoise.noise.spectrum.linear import DenseFlow, in_batches


@dataclass(frozen=True, eq=False)
class Fluctuations:
    """Outputs are in doubles. A density is the integral of exp(i omega t) <x(t) conj(x(0))>."""

    response: Response
    inlet: Reals
    sources: Sources
    poles: Complexes
    rate: float  # a typical one, for a model that has no pole

    @property
    def is_markovian(self) -> bool:
        """Whether the state alone decides the future: white noise, and no delay."""
        return not (self.response.delays or self.sources.coloured)

    def density(self, output: Output, omega: Reals) -> Reals:
        """Infinite at zero frequency for a free phase."""
        if not output.diffuses:
            return self._power(output, omega, np.ones(len(omega)))
        rate = self.rate_density(output, omega)
        return np.divide(rate, omega**2, out=np.full(len(omega), np.inf), where=omega != 0)

    def rate_density(self, output: Output, omega: Reals) -> Reals:
        """The density of the output's time derivative."""
        return self._power(output, omega, -1j * omega)

    def _power(self, output: Output, omega: Reals, factor: np.ndarray) -> Reals:
        def compute(part: slice) -> Reals:
            factors = factor[part, None]
            rows = np.hstack([np.tile(output.turns, (len(factors), 1)), factors * output.rest])
            forces = self.response.solve_rows(rows, (-1j * omega[part]).astype(complex))
            return self.sources.power(forces @ self.inlet + factors * output.direct, omega[part])

        return in_batches(compute, len(omega), 2 * max(self.inlet.shape))

    def diffusion(self, output: Output) -> float:
        """The rate at which the output's variance grows: for a field's logarithm, the linewidth."""
        return float(self.rate_density(output, np.zeros(1))[0]) if output.diffuses else 0.0

    def variance(self, output: Output, tolerance: float = 1e-11) -> float:
        if output.diffuses or self.sources.power(output.direct[None], np.full(1, self.rate))[0]:
            raise PhysicsError("a free phase, or a formula with a source in it, has no variance")
        if self.is_markovian:
            return float((output.rest @ self._covariance @ output.rest.conj()).real)
        return self.sampled_exponent(output, tolerance).start.real

    def exponent(self, output: Output, *, jitter: bool = False) -> Exponent | SampledExponent:
        """The log of <exp(x(t) + conj(x(0)))>, normalized. `jitter` changes every error."""
        if not self.is_markovian:
            return self.sampled_exponent(output, None, coarse=jitter)
        phases, size = self.response.phases, len(output.rest)
        strength, own = self.sources.white.astype(float), self._own_noise(output)
        own_noise = float((own @ strength @ own.conj()).real) / 2
        if not size:  # a bare phase: one silent state stands in for none
            silent, drift = np.zeros(1, complex), -self.diffusion(output) / 2
            stand_in = DenseFlow(np.full((1, 1), drift or -1.0))
            return Exponent(stand_in, silent, silent, silent, drift, 0.0)
        units = 1 + np.sin(1 + np.arange(size)) / 3 if jitter else np.ones(size)
        jacobian = self.response.flow.jacobian * units / units[:, None]
        inlet, row = self.inlet[phases:] / units[:, None], output.rest * units
        covariance = self._solve_lyapunov(jacobian, inlet) if jitter else self._covariance
        flow = DenseFlow(jacobian)
        if not output.diffuses:
            return Exponent(flow, row, covariance @ row.conj(), row @ jacobian, 0, 0, -own_noise)
        pull = output.turns.imag @ self.response.present[:phases, phases:] * units
        return field_exponent(
            flow,
            covariance,
            u_row=-row.real,
            phi_rate_row=pull + row.imag @ jacobian,
            linewidth=self.diffusion(output),
            own_noise=own_noise,
            shared_noise=inlet @ strength @ own.imag,
        )

    def correlation(self, output: Output) -> Exponent | SampledExponent:
        """The exponent, where it is wanted for itself and not for a spectrum."""
        return self.exponent(output) if self.is_markovian else self.sampled_exponent(output, 1e-10)

    def sampled_exponent(
        self, output: Output, tolerance: float | None, *, coarse: bool = False
    ) -> SampledExponent:
        density = self.rate_density if output.diffuses else self.density
        rates = [*np.abs(self.poles), *(1 / delay for delay in self.response.delays)]
        return SampledExponent(
            lambda omega: density(output, omega),
            of_rate=output.diffuses,
            poles=self.poles,
            rates=rates or [self.rate],
            tolerance=tolerance,
            coarse=coarse,
        )

    def _own_noise(self, output: Output) -> Complexes:
        """How much of each source goes straight into the output's time derivative."""
        return np.append(output.turns, output.rest) @ self.inlet

    @cached_property
    def _covariance(self) -> Reals:
        return self._solve_lyapunov(self.response.flow.jacobian, self.inlet[self.response.phases :])

    def _solve_lyapunov(self, jacobian: Reals, inlet: Reals) -> Reals:
        forcing = inlet @ self.sources.white.astype(float) @ inlet.T
        return stationary_covariance(jacobian, forcing) if len(jacobian) else forcing
