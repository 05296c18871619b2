"""The linearized equations of an oscillator as one matrix, for the state (u, xi_1, ..., xi_N)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.linalg

from symnoise._generated import noise
from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.oscillator import Oscillator

_FEW_STATES = 40


@dataclass(frozen=True, eq=False)
class Dynamics:
    """The Jacobian's blocks, with each site's xi rescaled so that the matrix is balanced."""

    du_dxi: Reals
    dphi_dxi: Reals
    dxi_du: Reals
    dxi_dxi: Reals
    noise_strength: Reals

    @property
    def modes(self) -> int:
        return len(self.noise_strength)

    @cached_property
    def jacobian(self) -> Reals:
        identity = np.eye(self.modes)
        sites = np.hstack([self.dxi_du[:, None], np.diag(self.dxi_dxi)])
        return np.vstack([self._rows(self.du_dxi), np.kron(sites, identity)])

    @property
    def u_rows(self) -> Reals:
        return np.eye(self.modes, len(self.jacobian))

    @property
    def phi_rate_rows(self) -> Reals:
        return self._rows(self.dphi_dxi)

    def _rows(self, blocks: Reals) -> Reals:
        return np.hstack([np.zeros((self.modes, self.modes)), *blocks])

    @cached_property
    def covariance(self) -> Reals:
        """The stationary covariance of the state, which must be stable."""
        forcing = self.u_rows.T @ self.noise_strength @ self.u_rows
        return stationary_covariance(self.jacobian, forcing)

    def resolvent(self, row: Complexes, column: Complexes, z: Complexes) -> Complexes:
        """`row (z - jacobian)^-1 column` for each z, by eliminating the sites."""
        modes = self.modes
        row_xi, column_xi = row[modes:].reshape(-1, modes), column[modes:].reshape(-1, modes)
        site_resolvent = 1 / (z[:, None] - self.dxi_dxi)
        site_response = site_resolvent * self.dxi_du
        matrix = z[:, None, None] * np.eye(modes) - np.tensordot(site_response, self.du_dxi, 1)
        drive = column[:modes] + site_resolvent @ np.einsum("kmn,kn->km", self.du_dxi, column_xi)
        u = np.linalg.solve(matrix, drive[..., None])[..., 0]
        return ((row[:modes] + site_response @ row_xi) * u).sum(1) + site_resolvent @ (
            row_xi * column_xi
        ).sum(1)


def stationary_covariance(jacobian: Reals, forcing: Reals) -> Reals:
    """Solve Lyapunov's equation, `J P + P J^T + forcing = 0`, for a stable Jacobian."""
    form, basis = scipy.linalg.schur(jacobian)
    covariance = np.zeros_like(jacobian)
    # The wings rest on entries far smaller than the largest. Refining gets them right too.
    for _ in range(3):
        residual = basis.T @ (_lyapunov_operator(jacobian, covariance) + forcing) @ basis
        step, scale, _ = scipy.linalg.lapack.dtrsyl(form, form, residual, tranb="T")
        step = basis @ (step / scale) @ basis.T
        covariance -= (step + step.T) / 2
    if np.abs(step).max() <= 1e-8 * np.abs(covariance).max() or len(jacobian) > _FEW_STATES:
        return covariance
    # The Schur form has lost a pole 16 decades below the fastest. Elimination keeps it.
    identity = np.eye(len(jacobian))
    operator = np.kron(jacobian, identity) + np.kron(identity, jacobian)
    try:
        return np.asarray(np.linalg.solve(operator, -forcing.ravel()), float).reshape(forcing.shape)
    except np.linalg.LinAlgError:
        return covariance


def _lyapunov_operator(jacobian: Reals, covariance: Reals) -> Reals:
    """J P + P J^T. The two nearly cancel, so the leading bits are multiplied apart, exactly."""
    jacobian_head, covariance_head = _leading_bits(jacobian), _leading_bits(covariance)
    head = jacobian_head @ covariance_head
    rest = jacobian_head @ (covariance - covariance_head) + (jacobian - jacobian_head) @ covariance
    return (head + head.T) + (rest + rest.T)


def _leading_bits(matrix: Reals) -> Reals:
    shift = 21 - np.frexp(np.abs(matrix).max())[1]
    return np.ldexp(np.rint(np.ldexp(matrix, shift)), -shift)


def dynamics_of(oscillator: Oscillator, *, jitter: bool = False) -> Dynamics:
    """Fold many sites first. `jitter` rescales the state so that every rounding error changes."""
    du_dxi, dphi_dxi, dxi_du, dxi_dxi, strength = noise.jacobian_blocks(
        oscillator.a0, oscillator.R, oscillator.gamma, oscillator.c
    )
    coupling = np.abs(du_dxi).max(axis=(1, 2)) + np.abs(dphi_dxi).max(axis=(1, 2)) / 16
    scale = np.ldexp(1.0, np.frexp(np.sqrt(coupling / dxi_du))[1])
    if jitter:
        scale *= 1 + np.sin(1 + np.arange(len(scale))) / 3
    per_site = scale[:, None, None]
    return Dynamics(du_dxi / per_site, dphi_dxi / per_site, dxi_du * scale, dxi_dxi, strength)
