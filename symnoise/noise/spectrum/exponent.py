"""The log of one mode's autocorrelation: `drift t + h(t) - h(0)`, where h decays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from symnoise._generated import noise
from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.spectrum.dynamics import dynamics_of
from symnoise.noise.spectrum.fold import fold
from symnoise.noise.spectrum.linear import in_batches
from symnoise.noise.spectrum.propagator import Propagator


class Flow(Protocol):
    """Linear equations, as `Dynamics` holds them."""

    @property
    def jacobian(self) -> np.ndarray: ...

    def resolvent(self, row: Complexes, column: Complexes, z: Complexes) -> Complexes: ...


@dataclass(frozen=True, eq=False)
class Exponent:
    """`h(t) = readout exp(jacobian t) seed`."""

    dynamics: Flow
    readout: Complexes
    seed: Complexes
    # readout @ jacobian. The readout holds an inverse, whose rounding that product would magnify.
    rate_readout: Complexes
    drift: float
    # The drift without amplitude-phase coupling. |autocorrelation| falls at least this fast.
    # It is zero where no such bound is known.
    bare_drift: float
    # Re h'(0), where it is known in closed form. A sum over the states has an error Q^2 eps.
    slope: float | None = None

    @property
    def start(self) -> complex:
        return complex(self.readout @ self.seed)

    @cached_property
    def seeds(self) -> Complexes:
        """The columns that give h, h' and h''."""
        first = self.dynamics.jacobian @ self.seed
        return np.stack([self.seed, first, self.dynamics.jacobian @ first], axis=1)

    @cached_property
    def modal(self) -> tuple[Complexes, Complexes]:
        """Poles and residues, `h = sum(residue exp(pole t))`. Merging poles' residues diverge."""
        poles, vectors = np.linalg.eig(self.dynamics.jacobian)
        try:
            shares = np.linalg.solve(vectors, self.seed)
        except np.linalg.LinAlgError:
            return poles.astype(complex), np.full(len(poles), np.inf, complex)
        return poles.astype(complex), (self.rate_readout @ vectors) * shares / poles

    def sizes(self, time: float = 0.0) -> Reals:
        """How much each pole can add to h at this time, even where poles merge."""
        poles, residues = self.modal
        norm = np.linalg.norm(self.readout) * np.linalg.norm(self.seed)
        merged = norm * (1 - poles.real * time) ** 2
        return np.fmin(np.abs(residues), merged) * np.exp(poles.real * time)

    @property
    def wing_rate(self) -> float:
        """About the half width of the Lorentzian whose wings the spectrum has."""
        known = -self.bare_drift or -self.drift
        return known or float(self.sizes() @ -self.modal[0].real)

    @property
    def weak(self) -> bool:
        """Whether 1 + h is a useful part of exp(h): if h is small, or the phase is locked."""
        return not self.drift or bool(self.sizes().sum() < 2)

    def changes(self, times: Reals) -> Complexes:
        """h(t) - h(0)."""
        propagator = Propagator(self.dynamics.jacobian)

        def compute(part: slice) -> Complexes:
            return propagator.changes(self.readout, times[part]) @ self.seed

        return in_batches(compute, len(times), 4 * len(self.seed))


def exponent_of(oscillator: Oscillator, mode: int, *, jitter: bool = False) -> Exponent:
    """The oscillator must be stable. `jitter` changes every numerical error, and nothing else."""
    folded = fold(oscillator, 1e-15) if jitter else fold(oscillator)
    dynamics = dynamics_of(folded, jitter=jitter)
    diffusion = noise.phase_diffusion(folded.a0, folded.R, folded.c)
    return field_exponent(
        dynamics,
        dynamics.covariance,
        u_row=dynamics.u_rows[mode],
        phi_rate_row=dynamics.phi_rate_rows[mode],
        linewidth=diffusion[mode, mode],
        own_noise=dynamics.noise_strength[mode, mode],
    )


def field_exponent(
    flow: Flow,
    covariance: Reals,
    *,
    u_row: Reals,
    phi_rate_row: Reals,
    linewidth: float,
    own_noise: float,
    shared_noise: Reals | None = None,
) -> Exponent:
    """For the field exp(-u + i phi) of any linear model with white noise.

    `own_noise` is the mean strength of the noise in du/dt and in dphi/dt. `shared_noise` is the
    correlation of the latter with the noise in each state, which the paper's model lacks.
    """
    (readout,), seed, (rate_readout,), drift, bare_drift, slope = noise.autocorrelation_exponent(
        flow.jacobian, u_row[None], phi_rate_row[None], covariance, linewidth, own_noise
    )
    seed = seed[:, 0]
    if shared_noise is not None:
        seed = seed - 1j * np.linalg.solve(flow.jacobian, shared_noise)
        bare_drift = np.zeros(())  # the state may then undo the phase's own noise
    return Exponent(flow, readout, seed, rate_readout, *map(float, (drift, bare_drift, slope)))
