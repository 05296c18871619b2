# fmt: off
"""Printed from symnoise.theory.measured. Do not edit.

Rewrite with `python -m symnoise.regenerate measured`.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


def intensity_noise(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, power: ArrayLike,
    omega: ArrayLike,
) -> tuple[Array, Array, Array]:
    """One-sided relative intensity noise per unit of omega / 2 pi, without shot noise.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      R[modes] (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included
      power[modes] (real, >= 0): detected power of each mode, in any one unit
      omega[...] (real): angular frequency of the fluctuation

    Results:
      rin[..., modes] (real): of each mode
      rin_total[...] (real): of the sum
      rin_independent[...] (real): of the sum, were they independent

    Source: Eq. B.13b
    Validity: Small intensity fluctuations; nothing else is approximated.
    """
    a0 = np.asarray(a0, dtype=float)
    R = np.asarray(R, dtype=float)
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
    power = np.asarray(power, dtype=float)
    omega = np.asarray(omega, dtype=float)
    modes = a0.shape[0]
    sites = gamma.shape[0]
    if (
        a0.shape != (modes,) or R.shape != (modes,) or gamma.shape != (sites,)
        or c.shape != (sites, modes, modes) or power.shape != (modes,)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    # restoring force on the amplitude
    A = 2 * a0**2 * c.real
    # phase diffusion without feedback
    Gamma_0 = R[:, None] * np.eye(modes) / (2 * a0[:, None]**2)
    # each mode's share of the power
    share = power / power.sum()
    A_gamma = gamma[:, None, None] * A
    share_squared = share**2
    # feedback of all sites on the amplitude
    K = np.tensordot(1 / (gamma + 1j * omega[..., None]), A_gamma, 1)
    G_inverse = 1j * omega[..., None, None] * np.eye(modes) + K
    # response of u to its noise
    G = np.linalg.inv(G_inverse)
    # <u u*>
    R_uu = G @ Gamma_0 @ np.conj(G.mT)
    # one-sided cross density of the relative intensities
    intensity_density = 8 * R_uu.real
    rin = intensity_density[..., np.arange(modes), np.arange(modes)]
    rin_total = intensity_density @ share @ share
    rin_independent = rin @ share_squared
    return rin, rin_total, rin_independent


def frequency_noise(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, omega: ArrayLike,
) -> Array:
    """One-sided frequency noise of each mode: in Hz^2/Hz if the rates are in 1/s.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      R[modes] (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included
      omega[...] (real): angular frequency of the fluctuation

    Results:
      frequency_noise_[..., modes] (real): one-sided, with both frequencies in cycles

    Source: Eq. B.13a
    Validity: Small intensity fluctuations; nothing else is approximated.
    """
    a0 = np.asarray(a0, dtype=float)
    R = np.asarray(R, dtype=float)
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
    omega = np.asarray(omega, dtype=float)
    modes = a0.shape[0]
    sites = gamma.shape[0]
    if (
        a0.shape != (modes,) or R.shape != (modes,) or gamma.shape != (sites,)
        or c.shape != (sites, modes, modes)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    a0_squared = a0**2
    # restoring force on the amplitude
    A = 2 * a0_squared * c.real
    # restoring force on the phase
    B = 2 * a0_squared * c.imag
    # phase diffusion without feedback
    Gamma_0 = R[:, None] * np.eye(modes) / (2 * a0[:, None]**2)
    A_gamma = gamma[:, None, None] * A
    B_gamma = gamma[:, None, None] * B
    half_over_pi_squared = np.asarray(1 / (2 * np.pi**2), dtype=float)
    over_gamma_plus_i_omega = 1 / (gamma + 1j * omega[..., None])
    # feedback of all sites on the amplitude
    K = np.tensordot(over_gamma_plus_i_omega, A_gamma, 1)
    # feedback of all sites on the phase
    L = np.tensordot(over_gamma_plus_i_omega, B_gamma, 1)
    G_inverse = 1j * omega[..., None, None] * np.eye(modes) + K
    # response of u to its noise
    G = np.linalg.inv(G_inverse)
    phase_rate_density = Gamma_0 + L @ G @ Gamma_0 @ np.conj(G.mT) @ np.conj(L.mT)
    frequency_noise_ = (
        half_over_pi_squared * phase_rate_density[..., np.arange(modes), np.arange(modes)].real
    )
    return frequency_noise_


def beat_widths(a0: ArrayLike, R: ArrayLike, c: ArrayLike) -> Array:
    """The angular linewidth of the beat note between each pair of modes.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      R[modes] (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included

    Results:
      beat_width[modes, modes] (real): full width at half maximum

    Source: Sec. B.3.1
    Validity: Small intensity fluctuations; nothing else is approximated.
    """
    a0 = np.asarray(a0, dtype=float)
    R = np.asarray(R, dtype=float)
    c = np.asarray(c, dtype=complex)
    modes = a0.shape[0]
    sites = c.shape[0]
    if a0.shape != (modes,) or R.shape != (modes,) or c.shape != (sites, modes, modes):
        raise ValueError("the shapes of the arguments differ from those documented")

    a0_squared = a0**2
    # restoring force on the amplitude
    A = 2 * a0_squared * c.real
    # restoring force on the phase
    B = 2 * a0_squared * c.imag
    # phase diffusion without feedback
    Gamma_0 = R[:, None] * np.eye(modes) / (2 * a0[:, None]**2)
    # feedback of all sites on the amplitude
    K_0 = A.sum(axis=0)
    # feedback of all sites on the phase
    L_0 = B.sum(axis=0)
    K_0_inverse = np.linalg.inv(K_0)
    # amplitude-phase coupling of the line
    alpha_1 = L_0 @ K_0_inverse
    # growth rate of the phase variance
    phase_diffusion = alpha_1 @ Gamma_0 @ alpha_1.T + Gamma_0
    beat_width = (
        phase_diffusion[np.arange(modes), np.arange(modes)][:, None]
        + phase_diffusion[np.arange(modes), np.arange(modes)] - phase_diffusion
        - phase_diffusion.T
    )
    return beat_width


def beat_widths_of_diffusion(phase_diffusion: ArrayLike) -> Array:
    """The same, from any model's phase-diffusion matrix.

    Arguments:
      phase_diffusion[modes, modes] (real): rate at which the phases' covariance grows

    Results:
      beat_width[modes, modes] (real): full width at half maximum
    """
    phase_diffusion = np.asarray(phase_diffusion, dtype=float)
    modes = phase_diffusion.shape[0]
    if phase_diffusion.shape != (modes, modes):
        raise ValueError("the shapes of the arguments differ from those documented")

    beat_width = (
        phase_diffusion[np.arange(modes), np.arange(modes)][:, None]
        + phase_diffusion[np.arange(modes), np.arange(modes)] - phase_diffusion
        - phase_diffusion.T
    )
    return beat_width


def intensity_correlation_exponent(u_rows: ArrayLike, covariance: ArrayLike) -> tuple[Array, Array]:
    """The log of g2 is readout exp(jacobian t) seed.

    Arguments:
      u_rows[modes, states] (real): picks u from the state
      covariance[states, states] (real): stationary covariance of the state

    Results:
      readout[modes, states] (real)
      seed[states, modes] (real)
    """
    u_rows = np.asarray(u_rows, dtype=float)
    covariance = np.asarray(covariance, dtype=float)
    modes = u_rows.shape[0]
    states = u_rows.shape[1]
    if u_rows.shape != (modes, states) or covariance.shape != (states, states):
        raise ValueError("the shapes of the arguments differ from those documented")

    readout = -2 * u_rows
    seed = -2 * (covariance @ u_rows.T)
    return readout, seed
