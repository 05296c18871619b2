# fmt: off
"""Printed from symnoise.theory.catalogue. Do not edit.

Rewrite with `python -m symnoise.regenerate noise`.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


def abs2(z: Any) -> Any:
    return z.real**2 + z.imag**2


def eigensystem(matrix: Array) -> tuple[Array, Array]:
    """Values by rising imaginary part, then by real part; vectors in columns."""
    values, vectors = (part.astype(complex) for part in np.linalg.eig(matrix))
    order = np.argsort(values.imag + values.real / 1e6)
    values = np.take_along_axis(values, order, -1)
    return values, np.take_along_axis(vectors, order[..., None, :], -1)


def single_mode_coefficients(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike,
) -> tuple[Array, Array, Array, Array, Array, Array, Array]:
    """The rates and the three alpha factors of a single-mode laser.

    Arguments:
      a0 (real, >= 0): steady-state amplitude
      R (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites] (complex): restoring force of each site, quadrature weight included

    Results:
      Gamma_0 (real): phase diffusion without feedback
      Omega (real): relaxation frequency
      Gamma (real): relaxation decay rate
      Gamma_SB (real): half width of a sideband
      alpha_1 (real): amplitude-phase coupling of the line
      alpha_2 (real): amplitude-phase coupling of the sidebands
      alpha_3 (real): amplitude-phase coupling that sets the sidebands' asymmetry

    Source: Table 2
    Validity: Omega, Gamma and Gamma_SB describe the sidebands where Gamma << Omega.
    """
    a0 = np.asarray(a0, dtype=float).reshape(())
    R = np.asarray(R, dtype=float).reshape(())
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
    sites = gamma.shape[0]
    if gamma.shape != (sites,) or c.shape != (sites,):
        raise ValueError("the shapes of the arguments differ from those documented")

    a0_squared = a0**2
    # restoring force on the amplitude
    A = 2 * a0_squared * c.real
    # restoring force on the phase
    B = 2 * a0_squared * c.imag
    Gamma_0 = R / (2 * a0_squared)
    # feedback of all sites on the amplitude
    K_0 = A.sum()
    # feedback of all sites on the phase
    L_0 = B.sum()
    alpha_1 = L_0 / K_0
    # growth rate of the phase variance
    phase_diffusion = Gamma_0 + Gamma_0 * alpha_1**2
    K_1 = (A * gamma).sum()
    gamma_squared = gamma**2
    K_2 = (gamma_squared * A).sum()
    L_1 = (B * gamma).sum()
    L_2 = (gamma_squared * B).sum()
    alpha_2 = L_1 / K_1
    # full width of the central line
    linewidth = phase_diffusion
    Omega = np.sqrt(K_1)
    Gamma = K_2 / (2 * K_1)
    Gamma_SB = Gamma + linewidth / 2
    alpha_3 = L_2 / K_2
    return Gamma_0, Omega, Gamma, Gamma_SB, alpha_1, alpha_2, alpha_3


def single_mode_densities(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, omega: ArrayLike,
) -> tuple[Array, Array, Array]:
    """Two-sided spectral densities of the phase and amplitude of a single mode.

    Arguments:
      a0 (real, >= 0): steady-state amplitude
      R (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites] (complex): restoring force of each site, quadrature weight included
      omega[...] (real): angular frequency of the fluctuation

    Results:
      R_phiphi[...] (real): <phi phi*>
      R_uu[...] (real): <u u*>
      R_phiu[...] (complex): <phi u*>

    Source: Eq. A.4
    Validity: Small intensity fluctuations; nothing else is approximated.
    """
    a0 = np.asarray(a0, dtype=float).reshape(())
    R = np.asarray(R, dtype=float).reshape(())
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
    omega = np.asarray(omega, dtype=float)
    sites = gamma.shape[0]
    if gamma.shape != (sites,) or c.shape != (sites,):
        raise ValueError("the shapes of the arguments differ from those documented")

    a0_squared = a0**2
    # restoring force on the amplitude
    A = 2 * a0_squared * c.real
    # restoring force on the phase
    B = 2 * a0_squared * c.imag
    # phase diffusion without feedback
    Gamma_0 = R / (2 * a0_squared)
    A_gamma = A * gamma
    B_gamma = B * gamma
    over_gamma_plus_i_omega = 1 / (gamma + 1j * omega[..., None])
    # feedback of all sites on the amplitude
    K = over_gamma_plus_i_omega @ A_gamma
    # feedback of all sites on the phase
    L = over_gamma_plus_i_omega @ B_gamma
    # response of u to its noise
    G = 1 / (K + 1j * omega)
    over_omega_squared = 1 / omega**2
    abs2_G = abs2(G)
    R_phiphi = Gamma_0 * over_omega_squared + Gamma_0 * over_omega_squared * abs2_G * abs2(L)
    R_uu = Gamma_0 * abs2_G
    R_phiu = -1j * Gamma_0 * L * abs2_G / omega
    return R_phiphi, R_uu, R_phiu


def single_mode_moments(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, t: ArrayLike,
) -> tuple[Array, Array, Array]:
    """Phase variance, intensity autocorrelation and cross term of a single mode.

    Arguments:
      a0 (real, >= 0): steady-state amplitude
      R (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites] (complex): restoring force of each site, quadrature weight included
      t[...] (real, >= 0): delay, not negative

    Results:
      phase_variance[...] (real)
      intensity_autocorrelation[...] (real)
      cross_term[...] (real)

    Source: Sec. A.2
    Validity: Resolved sidebands, Gamma << Omega. The slow poles between the sites' rates
      are left out: they vanish if all sites share one gamma, and matter at leading order
      where alpha_1 and alpha_2 differ.
    """
    a0 = np.asarray(a0, dtype=float).reshape(())
    R = np.asarray(R, dtype=float).reshape(())
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
    t = np.asarray(t, dtype=float)
    sites = gamma.shape[0]
    if gamma.shape != (sites,) or c.shape != (sites,):
        raise ValueError("the shapes of the arguments differ from those documented")

    a0_squared = a0**2
    # restoring force on the amplitude
    A = 2 * a0_squared * c.real
    # restoring force on the phase
    B = 2 * a0_squared * c.imag
    # phase diffusion without feedback
    Gamma_0 = R / (2 * a0_squared)
    # feedback of all sites on the amplitude
    K_0 = A.sum()
    # feedback of all sites on the phase
    L_0 = B.sum()
    # amplitude-phase coupling of the line
    alpha_1 = L_0 / K_0
    # growth rate of the phase variance
    phase_diffusion = Gamma_0 + Gamma_0 * alpha_1**2
    K_1 = (A * gamma).sum()
    gamma_squared = gamma**2
    K_2 = (gamma_squared * A).sum()
    K_3 = (gamma**3 * A).sum()
    L_1 = (B * gamma).sum()
    L_2 = (gamma_squared * B).sum()
    # twice the relaxation decay rate
    damping = K_2 / K_1
    # variance of the sites' rates, over Omega^2
    spread = (K_3 - K_2 * damping) / K_1**2
    # squared relaxation frequency
    stiffness = K_1 / (1 + spread)
    # amplitude-phase coupling of the sidebands
    alpha_2 = L_1 / K_1
    # full width of the central line
    linewidth = phase_diffusion
    # relaxation decay rate
    Gamma = K_2 / (2 * K_1)
    # amplitude-phase coupling that sets the sidebands' asymmetry
    alpha_3 = L_2 / K_2
    Gamma_squared = Gamma**2
    # i Omega_RO, which is real if overdamped
    pole_offset = np.sqrt(Gamma_squared - stiffness + 0j)
    fast_pole = -pole_offset - Gamma
    slow_pole = stiffness / fast_pole
    alpha_2_squared = alpha_2**2
    stiffness_cubed = stiffness**3
    phase_variance_cos_power = (alpha_2 - alpha_3)**2
    stiffness_squared = stiffness**2
    phase_variance_cos = (
        Gamma_0 * (24 * Gamma**3 * phase_variance_cos_power / stiffness_squared
        + 2 * alpha_3 * Gamma * (2 * alpha_2 - alpha_3) / stiffness
        - alpha_2_squared / (2 * Gamma) - 32 * Gamma**5 * phase_variance_cos_power
        / stiffness_cubed)
    )
    phase_variance_sin = (
        Gamma_0 * (40 * Gamma**4 * phase_variance_cos_power / stiffness_squared
        - 3 * alpha_2_squared / 2 - 32 * Gamma**6 * phase_variance_cos_power / stiffness_cubed
        - 2 * Gamma_squared * (4 * alpha_2_squared + 5 * alpha_3**2 - 10 * alpha_2 * alpha_3)
        / stiffness)
    )
    intensity_autocorrelation_cos = Gamma_0 * (1 / (2 * Gamma) + 2 * Gamma / stiffness)
    intensity_autocorrelation_sin = Gamma_0 * (2 * Gamma_squared / stiffness - 1 / 2)
    cross_term_cos = -2 * Gamma_0 * alpha_3 * Gamma / stiffness
    cross_term_sin = Gamma_0 * (alpha_3 - 2 * alpha_3 * Gamma_squared / stiffness)
    fast_pole_t = fast_pole * t
    slow_pole_t = slow_pole * t
    # exp(-Gamma t) cos(Omega_RO t) - 1
    fall = (
        ((np.expm1(fast_pole_t.real) * np.cos(fast_pole_t.imag)
        + 1j * np.exp(fast_pole_t.real) * np.sin(fast_pole_t.imag)
        - 2 * np.sin(fast_pole_t.imag / 2)**2)
        + (np.expm1(slow_pole_t.real) * np.cos(slow_pole_t.imag)
        + 1j * np.exp(slow_pole_t.real) * np.sin(slow_pole_t.imag)
        - 2 * np.sin(slow_pole_t.imag / 2)**2)).real / 2
    )
    # exp(-Gamma t) sin(Omega_RO t) / Omega_RO
    with np.errstate(all="ignore"):
        swing = (
            np.where(np.logical_not(Gamma**2 - stiffness == 0),
            (-np.exp(slow_pole * t) * (np.expm1((-2 * pole_offset * t).real)
            * np.cos((-2 * pole_offset * t).imag)
            + 1j * np.exp((-2 * pole_offset * t).real) * np.sin((-2 * pole_offset * t).imag)
            - 2 * np.sin((-2 * pole_offset * t).imag / 2)**2) / (2 * pole_offset)).real,
            t * np.exp(-Gamma * t))
        )
    phase_variance = phase_variance_cos * fall + phase_variance_sin * swing + linewidth * t
    intensity_autocorrelation = (
        2 * intensity_autocorrelation_cos + intensity_autocorrelation_cos * fall
        + intensity_autocorrelation_sin * swing
    )
    cross_term = cross_term_cos * fall + cross_term_sin * swing
    return phase_variance, intensity_autocorrelation, cross_term


def single_mode_spectrum(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, detuning: ArrayLike,
) -> Array:
    """The noise spectrum of a single-mode laser: line, slow wings and sidebands.

    Arguments:
      a0 (real, >= 0): steady-state amplitude
      R (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites] (complex): restoring force of each site, quadrature weight included
      detuning[...] (real): optical frequency minus the lasing frequency; positive is blue

    Results:
      spectrum[...] (real): integrates to 2 pi

    Source: Eq. 7
    Validity: Resolved sidebands and weak noise. The relative error is of second order in
      gamma / Omega and of first order in Gamma_0 (1 + alpha^2) / Gamma. Near 2 Omega, where
      the second-order sideband is missing, the noise's part is larger by (Omega / Gamma)^2.
    """
    a0 = np.asarray(a0, dtype=float).reshape(())
    R = np.asarray(R, dtype=float).reshape(())
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
    detuning = np.asarray(detuning, dtype=float)
    sites = gamma.shape[0]
    if gamma.shape != (sites,) or c.shape != (sites,):
        raise ValueError("the shapes of the arguments differ from those documented")

    a0_squared = a0**2
    # restoring force on the amplitude
    A = 2 * a0_squared * c.real
    # restoring force on the phase
    B = 2 * a0_squared * c.imag
    # phase diffusion without feedback
    Gamma_0 = R / (2 * a0_squared)
    # feedback of all sites on the amplitude
    K_0 = A.sum()
    # feedback of all sites on the phase
    L_0 = B.sum()
    # amplitude-phase coupling of the line
    alpha_1 = L_0 / K_0
    # growth rate of the phase variance
    phase_diffusion = Gamma_0 + Gamma_0 * alpha_1**2
    A_gamma = A * gamma
    K_1 = A_gamma.sum()
    gamma_squared = gamma**2
    K_2 = (gamma_squared * A).sum()
    K_3 = (gamma**3 * A).sum()
    B_gamma = B * gamma
    L_1 = B_gamma.sum()
    L_2 = (gamma_squared * B).sum()
    # twice the relaxation decay rate
    damping = K_2 / K_1
    # variance of the sites' rates, over Omega^2
    spread = (K_3 - K_2 * damping) / K_1**2
    # squared relaxation frequency
    stiffness = K_1 / (1 + spread)
    # amplitude-phase coupling of the sidebands
    alpha_2 = L_1 / K_1
    # full width of the central line
    linewidth = phase_diffusion
    # relaxation decay rate
    Gamma = K_2 / (2 * K_1)
    # amplitude-phase coupling that sets the sidebands' asymmetry
    alpha_3 = L_2 / K_2
    alpha_2_squared = alpha_2**2
    stiffness_squared = stiffness**2
    weight_power = (alpha_2 - alpha_3)**2
    # complex power of both sidebands
    weight = (
        Gamma_0 * ((1 + alpha_2_squared) / (4 * Gamma) + 16 * Gamma**5 * weight_power / stiffness**3
        - Gamma * (2 * alpha_2 * alpha_3 - 1 - alpha_3**2 - 2j * alpha_3) / stiffness
        - 12 * Gamma**3 * weight_power / stiffness_squared)
    )
    # its initial rate of change
    slope = (
        Gamma_0 * ((alpha_2_squared - 1 - 2j * alpha_3) / 2
        + 4 * Gamma**2 * weight_power / stiffness
        - 8 * Gamma**4 * weight_power / stiffness_squared)
    )
    minus_stiffness_weight = -stiffness * weight
    scaled_linewidth_squared = linewidth**2 / 4
    z = linewidth / 2 - 1j * detuning
    sidebands = (minus_stiffness_weight + slope * z) / (stiffness + z**2 + 2 * Gamma * z)
    over_gamma_plus_i_detuning = 1 / (gamma + 1j * detuning[..., None])
    # feedback of all sites on the amplitude
    K = over_gamma_plus_i_detuning @ A_gamma
    # feedback of all sites on the phase
    L = over_gamma_plus_i_detuning @ B_gamma
    # amplitude-phase coupling between alpha_1 and alpha_2
    slow_alpha = L / K
    # frequency noise below the sidebands
    slow_noise = Gamma_0 + Gamma_0 * abs2(slow_alpha)
    spectrum = (
        (2 * (sidebands * np.conj(z)).real + slow_noise) / (scaled_linewidth_squared + detuning**2)
    )
    return spectrum


def phase_diffusion(a0: ArrayLike, R: ArrayLike, c: ArrayLike) -> Array:
    """The rate at which the covariance of the modes' phases grows.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      R[modes] (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included

    Results:
      phase_diffusion_[modes, modes] (real): growth rate of the phase variance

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
    phase_diffusion_ = alpha_1 @ Gamma_0 @ alpha_1.T + Gamma_0
    return phase_diffusion_


def multimode_coefficients(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike,
) -> tuple[Array, Array, Array, Array, Array]:
    """The relaxation poles, and each one's amplitude in the three moments.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      R[modes] (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included

    Results:
      phase_diffusion[modes, modes] (real): growth rate of the phase variance
      poles[2 * modes] (complex): the poles: each contributes exp(pole t)
      phase_variance_amplitude[2 * modes, modes, modes] (complex): coefficient of exp(pole
          t)
      intensity_autocorrelation_amplitude[2 * modes, modes, modes] (complex): coefficient of
          exp(pole t)
      cross_term_amplitude[2 * modes, modes, modes] (complex): coefficient of exp(pole t)

    Source: Table 3
    Validity: Resolved sidebands, Gamma << Omega. The slow poles between the sites' rates
      are left out: they vanish if all sites share one gamma, and matter at leading order
      where alpha_1 and alpha_2 differ. The relaxation poles must be distinct. Near critical
      damping, and at very weak or very strong damping, their eigenvectors lose digits. Once
      the relative error is about 1e-6, the code fails as it does for a singular matrix: use
      its mpmath version, or the exact model.
    """
    a0 = np.asarray(a0, dtype=float)
    R = np.asarray(R, dtype=float)
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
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
    # feedback of all sites on the amplitude
    K_0 = A.sum(axis=0)
    # feedback of all sites on the phase
    L_0 = B.sum(axis=0)
    K_0_inverse = np.linalg.inv(K_0)
    # amplitude-phase coupling of the line
    alpha_1 = L_0 @ K_0_inverse
    phase_diffusion = alpha_1 @ Gamma_0 @ alpha_1.T + Gamma_0
    K_1 = (gamma[:, None, None] * A).sum(axis=0)
    gamma_squared = gamma**2
    K_2 = (gamma_squared[:, None, None] * A).sum(axis=0)
    K_3 = (gamma[:, None, None]**3 * A).sum(axis=0)
    L_1 = (gamma[:, None, None] * B).sum(axis=0)
    L_2 = (gamma_squared[:, None, None] * B).sum(axis=0)
    K_1_inverse = np.linalg.inv(K_1)
    # twice the relaxation decay rate
    damping = K_2 @ K_1_inverse
    # variance of the sites' rates, over Omega^2
    spread = (K_3 - damping @ K_2) @ K_1_inverse @ K_1_inverse
    to_invert = np.eye(modes) + spread
    inverted = np.linalg.inv(to_invert)
    # squared relaxation frequency
    stiffness = inverted @ K_1
    # amplitude-phase coupling of the sidebands
    alpha_2 = L_1 @ K_1_inverse
    # its first correction in 1/s
    alpha_tail = (alpha_2 @ K_2 - L_2) @ K_1_inverse
    # the damped oscillators' equations
    jacobian = np.empty((2 * modes, 2 * modes), dtype=float)
    jacobian[:modes, :modes] = 0
    jacobian[:modes, modes:] = -np.eye(modes)
    jacobian[modes:, :modes] = stiffness
    jacobian[modes:, modes:] = -damping
    u_rows = np.empty((modes, 2 * modes), dtype=float)
    u_rows[:, :modes] = np.eye(modes)
    u_rows[:, modes:] = 0
    force_rows = np.empty((modes, 2 * modes), dtype=float)
    force_rows[:, :modes] = 0
    force_rows[:, modes:] = np.eye(modes)
    poles, right = eigensystem(jacobian)
    # left eigenvectors
    left = np.linalg.inv(right)
    # the noise in the eigenvector basis
    modal_noise = left @ u_rows.T @ Gamma_0 @ u_rows @ left.T
    # where decay balances the noise
    modal_covariance = -modal_noise / (poles[:, None] + poles)
    # stationary covariance of the state
    unchecked_covariance = right @ modal_covariance @ right.T
    # growth of <u u>, which is only rounding error
    imbalance = (
        u_rows @ (jacobian @ unchecked_covariance + unchecked_covariance @ jacobian.T
        + u_rows.T @ Gamma_0 @ u_rows) @ u_rows.T
    )
    excess = (np.abs(imbalance) - Gamma_0 / 1000000).sum(axis=1).sum()
    # singular if the eigenvectors have lost too many digits
    with np.errstate(all="ignore"):
        enough_digits_left = np.where(excess <= 0, np.eye(2 * modes), 0)
    enough_digits_left_inverse = np.linalg.inv(enough_digits_left)
    covariance = enough_digits_left_inverse @ unchecked_covariance
    readout_u = u_rows @ right
    jacobian_inverse = np.linalg.inv(jacobian)
    readout_phi = (
        (alpha_2 @ force_rows @ jacobian_inverse + alpha_tail @
        force_rows @ jacobian_inverse @ jacobian_inverse) @ right
    )
    seed_u = left @ covariance @ u_rows.T
    seed_phi = (
        left @ (jacobian_inverse @ jacobian_inverse @ covariance @ force_rows.T @ alpha_tail.T
        - jacobian_inverse @ covariance @ force_rows.T @ alpha_2.T)
    )
    # residue of the density of <phi phi*> in s = i omega
    residue_phiphi = readout_phi.T[:, :, None] * seed_phi[:, None, :]
    # residue of the density of <u u*> in s = i omega
    residue_uu = readout_u.T[:, :, None] * seed_u[:, None, :]
    # residue of the density of <phi u*> in s = i omega
    residue_phiu = readout_phi.T[:, :, None] * seed_u[:, None, :]
    # residue of the density of <u phi*> in s = i omega
    residue_uphi = readout_u.T[:, :, None] * seed_phi[:, None, :]
    phase_variance_amplitude = -residue_phiphi - np.einsum("abc->acb", residue_phiphi)
    intensity_autocorrelation_amplitude = residue_uu + np.einsum("abc->acb", residue_uu)
    cross_term_amplitude = residue_phiu - np.einsum("abc->acb", residue_uphi)
    return (
        phase_diffusion, poles, phase_variance_amplitude, intensity_autocorrelation_amplitude,
        cross_term_amplitude
    )


def multimode_densities(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, omega: ArrayLike,
) -> tuple[Array, Array, Array]:
    """Two-sided spectral densities of the modes' phases and amplitudes.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      R[modes] (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included
      omega[...] (real): angular frequency of the fluctuation

    Results:
      R_phiphi[..., modes, modes] (complex): <phi phi*>
      R_uu[..., modes, modes] (complex): <u u*>
      R_phiu[..., modes, modes] (complex): <phi u*>

    Source: Sec. B.2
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
    over_gamma_plus_i_omega = 1 / (gamma + 1j * omega[..., None])
    # feedback of all sites on the amplitude
    K = np.tensordot(over_gamma_plus_i_omega, A_gamma, 1)
    # feedback of all sites on the phase
    L = np.tensordot(over_gamma_plus_i_omega, B_gamma, 1)
    G_inverse = 1j * omega[..., None, None] * np.eye(modes) + K
    # response of u to its noise
    G = np.linalg.inv(G_inverse)
    over_omega_squared = 1 / omega**2
    Gamma_0_L_G = Gamma_0.T @ (G.mT @ L.mT)
    R_phiphi = (
        over_omega_squared[..., None, None] * Gamma_0
        + over_omega_squared[..., None, None] * (Gamma_0_L_G.mT @ np.conj(G.mT) @ np.conj(L.mT))
    )
    R_uu = G @ Gamma_0 @ np.conj(G.mT)
    R_phiu = -1j * (Gamma_0_L_G.mT @ np.conj(G.mT)) / omega[..., None, None]
    return R_phiphi, R_uu, R_phiu


def multimode_moments(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, t: ArrayLike,
) -> tuple[Array, Array, Array]:
    """Phase variance, intensity autocorrelation and cross term, as matrices over the modes.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      R[modes] (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included
      t[...] (real, >= 0): delay, not negative

    Results:
      phase_variance[..., modes, modes] (real)
      intensity_autocorrelation[..., modes, modes] (real)
      cross_term[..., modes, modes] (real)

    Source: Sec. B.3
    Validity: Resolved sidebands, Gamma << Omega. The slow poles between the sites' rates
      are left out: they vanish if all sites share one gamma, and matter at leading order
      where alpha_1 and alpha_2 differ. The relaxation poles must be distinct. Near critical
      damping, and at very weak or very strong damping, their eigenvectors lose digits. Once
      the relative error is about 1e-6, the code fails as it does for a singular matrix: use
      its mpmath version, or the exact model.
    """
    a0 = np.asarray(a0, dtype=float)
    R = np.asarray(R, dtype=float)
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
    t = np.asarray(t, dtype=float)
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
    # feedback of all sites on the amplitude
    K_0 = A.sum(axis=0)
    # feedback of all sites on the phase
    L_0 = B.sum(axis=0)
    K_0_inverse = np.linalg.inv(K_0)
    # amplitude-phase coupling of the line
    alpha_1 = L_0 @ K_0_inverse
    # growth rate of the phase variance
    phase_diffusion = alpha_1 @ Gamma_0 @ alpha_1.T + Gamma_0
    K_1 = (gamma[:, None, None] * A).sum(axis=0)
    gamma_squared = gamma**2
    K_2 = (gamma_squared[:, None, None] * A).sum(axis=0)
    K_3 = (gamma[:, None, None]**3 * A).sum(axis=0)
    L_1 = (gamma[:, None, None] * B).sum(axis=0)
    L_2 = (gamma_squared[:, None, None] * B).sum(axis=0)
    K_1_inverse = np.linalg.inv(K_1)
    # twice the relaxation decay rate
    damping = K_2 @ K_1_inverse
    # variance of the sites' rates, over Omega^2
    spread = (K_3 - damping @ K_2) @ K_1_inverse @ K_1_inverse
    to_invert = np.eye(modes) + spread
    inverted = np.linalg.inv(to_invert)
    # squared relaxation frequency
    stiffness = inverted @ K_1
    # amplitude-phase coupling of the sidebands
    alpha_2 = L_1 @ K_1_inverse
    # its first correction in 1/s
    alpha_tail = (alpha_2 @ K_2 - L_2) @ K_1_inverse
    # the damped oscillators' equations
    jacobian = np.empty((2 * modes, 2 * modes), dtype=float)
    jacobian[:modes, :modes] = 0
    jacobian[:modes, modes:] = -np.eye(modes)
    jacobian[modes:, :modes] = stiffness
    jacobian[modes:, modes:] = -damping
    u_rows = np.empty((modes, 2 * modes), dtype=float)
    u_rows[:, :modes] = np.eye(modes)
    u_rows[:, modes:] = 0
    force_rows = np.empty((modes, 2 * modes), dtype=float)
    force_rows[:, :modes] = 0
    force_rows[:, modes:] = np.eye(modes)
    # the poles: each contributes exp(pole t)
    poles, right = eigensystem(jacobian)
    # left eigenvectors
    left = np.linalg.inv(right)
    # the noise in the eigenvector basis
    modal_noise = left @ u_rows.T @ Gamma_0 @ u_rows @ left.T
    # where decay balances the noise
    modal_covariance = -modal_noise / (poles[:, None] + poles)
    # stationary covariance of the state
    unchecked_covariance = right @ modal_covariance @ right.T
    # growth of <u u>, which is only rounding error
    imbalance = (
        u_rows @ (jacobian @ unchecked_covariance + unchecked_covariance @ jacobian.T
        + u_rows.T @ Gamma_0 @ u_rows) @ u_rows.T
    )
    excess = (np.abs(imbalance) - Gamma_0 / 1000000).sum(axis=1).sum()
    # singular if the eigenvectors have lost too many digits
    with np.errstate(all="ignore"):
        enough_digits_left = np.where(excess <= 0, np.eye(2 * modes), 0)
    enough_digits_left_inverse = np.linalg.inv(enough_digits_left)
    covariance = enough_digits_left_inverse @ unchecked_covariance
    readout_u = u_rows @ right
    jacobian_inverse = np.linalg.inv(jacobian)
    readout_phi = (
        (alpha_2 @ force_rows @ jacobian_inverse + alpha_tail @
        force_rows @ jacobian_inverse @ jacobian_inverse) @ right
    )
    seed_u = left @ covariance @ u_rows.T
    seed_phi = (
        left @ (jacobian_inverse @ jacobian_inverse @ covariance @ force_rows.T @ alpha_tail.T
        - jacobian_inverse @ covariance @ force_rows.T @ alpha_2.T)
    )
    # residue of the density of <phi phi*> in s = i omega
    residue_phiphi = readout_phi.T[:, :, None] * seed_phi[:, None, :]
    # residue of the density of <u u*> in s = i omega
    residue_uu = readout_u.T[:, :, None] * seed_u[:, None, :]
    # residue of the density of <phi u*> in s = i omega
    residue_phiu = readout_phi.T[:, :, None] * seed_u[:, None, :]
    # residue of the density of <u phi*> in s = i omega
    residue_uphi = readout_u.T[:, :, None] * seed_phi[:, None, :]
    # coefficient of exp(pole t)
    phase_variance_amplitude = -residue_phiphi - np.einsum("abc->acb", residue_phiphi)
    # coefficient of exp(pole t)
    intensity_autocorrelation_amplitude = residue_uu + np.einsum("abc->acb", residue_uu)
    # coefficient of exp(pole t)
    cross_term_amplitude = residue_phiu - np.einsum("abc->acb", residue_uphi)
    four_residue_uu = 4 * residue_uu.sum(axis=0)
    poles_t = poles * t[..., None]
    phase_variance_term = (
        np.expm1(poles_t.real) * np.cos(poles_t.imag)
        + 1j * np.exp(poles_t.real) * np.sin(poles_t.imag) - 2 * np.sin(poles_t.imag / 2)**2
    )
    phase_variance = (
        t[..., None, None] * phase_diffusion + np.tensordot(phase_variance_term,
        phase_variance_amplitude, 1).real
    )
    intensity_autocorrelation = (
        (four_residue_uu + np.tensordot(phase_variance_term, intensity_autocorrelation_amplitude,
        1)).real
    )
    cross_term = np.tensordot(phase_variance_term, cross_term_amplitude, 1).real
    return phase_variance, intensity_autocorrelation, cross_term


def multimode_spectrum(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, mode: int, detuning: ArrayLike,
) -> Array:
    """The noise spectrum of one mode of a multimode laser: line, slow wings and sidebands.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      R[modes] (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included
      mode (counted from 0): the lasing mode
      detuning[...] (real): optical frequency minus the lasing frequency; positive is blue

    Results:
      spectrum[...] (real): integrates to 2 pi

    Source: Sec. B.4
    Validity: Resolved sidebands and weak noise. The relative error is of second order in
      gamma / Omega and of first order in Gamma_0 (1 + alpha^2) / Gamma. Near 2 Omega, where
      the second-order sideband is missing, the noise's part is larger by (Omega / Gamma)^2.
      The relaxation poles must be distinct. Near critical damping, and at very weak or very
      strong damping, their eigenvectors lose digits. Once the relative error is about 1e-6,
      the code fails as it does for a singular matrix: use its mpmath version, or the exact
      model.
    """
    a0 = np.asarray(a0, dtype=float)
    R = np.asarray(R, dtype=float)
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
    detuning = np.asarray(detuning, dtype=float)
    modes = a0.shape[0]
    sites = gamma.shape[0]
    if (
        a0.shape != (modes,) or R.shape != (modes,) or gamma.shape != (sites,)
        or c.shape != (sites, modes, modes)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")
    if mode < 0 or mode >= modes:
        raise ValueError("an index or a length is out of range")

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
    A_gamma = gamma[:, None, None] * A
    K_1 = A_gamma.sum(axis=0)
    gamma_squared = gamma**2
    K_2 = (gamma_squared[:, None, None] * A).sum(axis=0)
    K_3 = (gamma[:, None, None]**3 * A).sum(axis=0)
    B_gamma = gamma[:, None, None] * B
    L_1 = B_gamma.sum(axis=0)
    L_2 = (gamma_squared[:, None, None] * B).sum(axis=0)
    K_1_inverse = np.linalg.inv(K_1)
    # twice the relaxation decay rate
    damping = K_2 @ K_1_inverse
    # variance of the sites' rates, over Omega^2
    spread = (K_3 - damping @ K_2) @ K_1_inverse @ K_1_inverse
    to_invert = np.eye(modes) + spread
    inverted = np.linalg.inv(to_invert)
    # squared relaxation frequency
    stiffness = inverted @ K_1
    # amplitude-phase coupling of the sidebands
    alpha_2 = L_1 @ K_1_inverse
    # its first correction in 1/s
    alpha_tail = (alpha_2 @ K_2 - L_2) @ K_1_inverse
    # full width of the central line
    linewidth = phase_diffusion[mode, mode]
    # the damped oscillators' equations
    jacobian = np.empty((2 * modes, 2 * modes), dtype=float)
    jacobian[:modes, :modes] = 0
    jacobian[:modes, modes:] = -np.eye(modes)
    jacobian[modes:, :modes] = stiffness
    jacobian[modes:, modes:] = -damping
    u_rows = np.empty((modes, 2 * modes), dtype=float)
    u_rows[:, :modes] = np.eye(modes)
    u_rows[:, modes:] = 0
    force_rows = np.empty((modes, 2 * modes), dtype=float)
    force_rows[:, :modes] = 0
    force_rows[:, modes:] = np.eye(modes)
    # the poles: each contributes exp(pole t)
    poles, right = eigensystem(jacobian)
    # left eigenvectors
    left = np.linalg.inv(right)
    # the noise in the eigenvector basis
    modal_noise = left @ u_rows.T @ Gamma_0 @ u_rows @ left.T
    # where decay balances the noise
    modal_covariance = -modal_noise / (poles[:, None] + poles)
    # stationary covariance of the state
    unchecked_covariance = right @ modal_covariance @ right.T
    # growth of <u u>, which is only rounding error
    imbalance = (
        u_rows @ (jacobian @ unchecked_covariance + unchecked_covariance @ jacobian.T
        + u_rows.T @ Gamma_0 @ u_rows) @ u_rows.T
    )
    excess = (np.abs(imbalance) - Gamma_0 / 1000000).sum(axis=1).sum()
    # singular if the eigenvectors have lost too many digits
    with np.errstate(all="ignore"):
        enough_digits_left = np.where(excess <= 0, np.eye(2 * modes), 0)
    enough_digits_left_inverse = np.linalg.inv(enough_digits_left)
    covariance = enough_digits_left_inverse @ unchecked_covariance
    readout_u = u_rows @ right
    jacobian_inverse = np.linalg.inv(jacobian)
    readout_phi = (
        (alpha_2 @ force_rows @ jacobian_inverse + alpha_tail @
        force_rows @ jacobian_inverse @ jacobian_inverse) @ right
    )
    seed_u = left @ covariance @ u_rows.T
    seed_phi = (
        left @ (jacobian_inverse @ jacobian_inverse @ covariance @ force_rows.T @ alpha_tail.T
        - jacobian_inverse @ covariance @ force_rows.T @ alpha_2.T)
    )
    # residue of the density of <phi phi*> in s = i omega
    residue_phiphi = readout_phi.T[:, :, None] * seed_phi[:, None, :]
    # residue of the density of <u u*> in s = i omega
    residue_uu = readout_u.T[:, :, None] * seed_u[:, None, :]
    # residue of the density of <phi u*> in s = i omega
    residue_phiu = readout_phi.T[:, :, None] * seed_u[:, None, :]
    # residue of the density of <u phi*> in s = i omega
    residue_uphi = readout_u.T[:, :, None] * seed_phi[:, None, :]
    # each sideband's complex power
    weight = (
        1j * residue_uphi[:, mode, mode] + residue_phiphi[:, mode, mode] + residue_uu[:, mode, mode]
        - 1j * residue_phiu[:, mode, mode]
    )
    poles_weight = poles * weight
    scaled_linewidth_squared = linewidth**2 / 4
    z = linewidth / 2 - 1j * detuning
    sidebands = (1 / (z[..., None] - poles)) @ poles_weight
    over_gamma_plus_i_detuning = 1 / (gamma + 1j * detuning[..., None])
    # feedback of all sites on the amplitude
    K = np.tensordot(over_gamma_plus_i_detuning, A_gamma, 1)
    # feedback of all sites on the phase
    L = np.tensordot(over_gamma_plus_i_detuning, B_gamma, 1)
    K_inverse = np.linalg.inv(K)
    # amplitude-phase coupling between alpha_1 and alpha_2
    slow_alpha = L @ K_inverse
    # frequency noise below the sidebands
    slow_noise = Gamma_0 + slow_alpha @ Gamma_0 @ np.conj(slow_alpha.mT)
    spectrum = (
        (2 * (sidebands * np.conj(z)).real + slow_noise[..., mode, mode].real)
        / (scaled_linewidth_squared + detuning**2)
    )
    return spectrum


def jacobian_blocks(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike,
) -> tuple[Array, Array, Array, Array, Array]:
    """The coefficients of the linearized equations, and the strength of their noise.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      R[modes] (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included

    Results:
      du_dxi[sites, modes, modes] (real)
      dphi_dxi[sites, modes, modes] (real)
      dxi_du[sites] (real)
      dxi_dxi[sites] (real)
      Gamma_0[modes, modes] (real): phase diffusion without feedback

    Validity: Small intensity fluctuations; nothing else is approximated.
    """
    a0 = np.asarray(a0, dtype=float)
    R = np.asarray(R, dtype=float)
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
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
    Gamma_0 = R[:, None] * np.eye(modes) / (2 * a0[:, None]**2)
    du_dxi = -A
    dphi_dxi = B
    dxi_du = gamma
    dxi_dxi = -gamma
    return du_dxi, dphi_dxi, dxi_du, dxi_dxi, Gamma_0


def two_pole_matrices(a0: ArrayLike, gamma: ArrayLike, c: ArrayLike) -> tuple[Array, Array, Array]:
    """The damped oscillators that stand for the laser in the closed forms.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included

    Results:
      damping[modes, modes] (real): twice the relaxation decay rate
      stiffness[modes, modes] (real): squared relaxation frequency
      spread[modes, modes] (real): variance of the sites' rates, over Omega^2

    Validity: Resolved sidebands, Gamma << Omega. The slow poles between the sites' rates
      are left out: they vanish if all sites share one gamma, and matter at leading order
      where alpha_1 and alpha_2 differ.
    """
    a0 = np.asarray(a0, dtype=float)
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
    modes = a0.shape[0]
    sites = gamma.shape[0]
    if a0.shape != (modes,) or gamma.shape != (sites,) or c.shape != (sites, modes, modes):
        raise ValueError("the shapes of the arguments differ from those documented")

    # restoring force on the amplitude
    A = 2 * a0**2 * c.real
    K_1 = (gamma[:, None, None] * A).sum(axis=0)
    K_2 = (gamma[:, None, None]**2 * A).sum(axis=0)
    K_3 = (gamma[:, None, None]**3 * A).sum(axis=0)
    K_1_inverse = np.linalg.inv(K_1)
    damping = K_2 @ K_1_inverse
    spread = (K_3 - damping @ K_2) @ K_1_inverse @ K_1_inverse
    to_invert = np.eye(modes) + spread
    inverted = np.linalg.inv(to_invert)
    stiffness = inverted @ K_1
    return damping, stiffness, spread


def feedback(a0: ArrayLike, gamma: ArrayLike, c: ArrayLike, s: ArrayLike) -> tuple[Array, Array]:
    """K and L, in du/dt = -K u and dphi/dt = L u, at a complex rate s.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included
      s[...] (complex): d/dt

    Results:
      K[..., modes, modes] (complex): feedback of all sites on the amplitude
      L[..., modes, modes] (complex): feedback of all sites on the phase

    Validity: Small intensity fluctuations; nothing else is approximated.
    """
    a0 = np.asarray(a0, dtype=float)
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
    s = np.asarray(s, dtype=complex)
    modes = a0.shape[0]
    sites = gamma.shape[0]
    if a0.shape != (modes,) or gamma.shape != (sites,) or c.shape != (sites, modes, modes):
        raise ValueError("the shapes of the arguments differ from those documented")

    a0_squared = a0**2
    # restoring force on the amplitude
    A = 2 * a0_squared * c.real
    # restoring force on the phase
    B = 2 * a0_squared * c.imag
    A_gamma = gamma[:, None, None] * A
    B_gamma = gamma[:, None, None] * B
    over_gamma_plus_s = 1 / (gamma + s[..., None])
    K = np.tensordot(over_gamma_plus_s, A_gamma, 1)
    L = np.tensordot(over_gamma_plus_s, B_gamma, 1)
    return K, L


def autocorrelation_exponent(
    jacobian: ArrayLike, u_rows: ArrayLike, phi_rate_rows: ArrayLike, covariance: ArrayLike,
    linewidth: ArrayLike, own_noise: ArrayLike,
) -> tuple[Array, Array, Array, Array, Array, Array]:
    """Log <a(t) a*(0)> / <|a|^2> = drift t + readout (exp(jacobian t) - 1) seed.

    Arguments:
      jacobian[states, states] (real): Jacobian of the state (u, xi)
      u_rows[modes, states] (real): picks u from the state
      phi_rate_rows[modes, states] (real): gives dphi/dt from the state
      covariance[states, states] (real): stationary covariance of the state
      linewidth (real, >= 0): the mode's phase diffusion
      own_noise (real, >= 0): the mode's Gamma_0

    Results:
      readout[modes, states] (complex)
      seed[states, modes] (complex)
      rate_readout[modes, states] (complex): holds no inverse
      drift (real)
      bare_drift (real): the drift without feedback
      slope (real): Re(rate_readout seed)

    Validity: Small intensity fluctuations; nothing else is approximated.
    """
    jacobian = np.asarray(jacobian, dtype=float)
    u_rows = np.asarray(u_rows, dtype=float)
    phi_rate_rows = np.asarray(phi_rate_rows, dtype=float)
    covariance = np.asarray(covariance, dtype=float)
    linewidth = np.asarray(linewidth, dtype=float).reshape(())
    own_noise = np.asarray(own_noise, dtype=float).reshape(())
    states = jacobian.shape[0]
    modes = u_rows.shape[0]
    if (
        jacobian.shape != (states, states) or u_rows.shape != (modes, states)
        or phi_rate_rows.shape != (modes, states) or covariance.shape != (states, states)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    jacobian_inverse = np.linalg.inv(jacobian)
    readout = u_rows - 1j * (phi_rate_rows @ jacobian_inverse)
    seed = covariance @ u_rows.T - 1j * (jacobian_inverse @ covariance @ phi_rate_rows.T)
    rate_readout = u_rows @ jacobian - 1j * phi_rate_rows
    drift = -linewidth / 2
    bare_drift = -own_noise / 2
    slope = -drift - own_noise
    return readout, seed, rate_readout, drift, bare_drift, slope


def exact_residues(
    jacobian: ArrayLike, u_rows: ArrayLike, phi_rate_rows: ArrayLike, Gamma_0: ArrayLike,
) -> tuple[Array, Array, Array, Array, Array]:
    """Every pole of the densities with Re s < 0, and their residues there.

    Arguments:
      jacobian[states, states] (real): Jacobian of the state (u, xi)
      u_rows[modes, states] (real): picks u from the state
      phi_rate_rows[modes, states] (real): gives dphi/dt from the state
      Gamma_0[modes, modes] (real): strength of the noise in du/dt

    Results:
      poles[states] (complex): the poles: each contributes exp(pole t)
      residue_phiphi[states, modes, modes] (complex): residue of the density of <phi phi*>
          in s = i omega
      residue_uu[states, modes, modes] (complex): residue of the density of <u u*> in s = i
          omega
      residue_phiu[states, modes, modes] (complex): residue of the density of <phi u*> in s
          = i omega
      residue_uphi[states, modes, modes] (complex): residue of the density of <u phi*> in s
          = i omega

    Validity: Small intensity fluctuations; nothing else is approximated.
    """
    jacobian = np.asarray(jacobian, dtype=float)
    u_rows = np.asarray(u_rows, dtype=float)
    phi_rate_rows = np.asarray(phi_rate_rows, dtype=float)
    Gamma_0 = np.asarray(Gamma_0, dtype=float)
    states = jacobian.shape[0]
    modes = u_rows.shape[0]
    if (
        jacobian.shape != (states, states) or u_rows.shape != (modes, states)
        or phi_rate_rows.shape != (modes, states) or Gamma_0.shape != (modes, modes)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    poles, right = eigensystem(jacobian)
    # left eigenvectors
    left = np.linalg.inv(right)
    # the noise in the eigenvector basis
    modal_noise = left @ u_rows.T @ Gamma_0 @ u_rows @ left.T
    # where decay balances the noise
    modal_covariance = -modal_noise / (poles[:, None] + poles)
    # stationary covariance of the state
    covariance = right @ modal_covariance @ right.T
    readout_u = u_rows @ right
    jacobian_inverse = np.linalg.inv(jacobian)
    readout_phi = phi_rate_rows @ jacobian_inverse @ right
    seed_u = left @ covariance @ u_rows.T
    seed_phi = -left @ jacobian_inverse @ covariance @ phi_rate_rows.T
    residue_phiphi = readout_phi.T[:, :, None] * seed_phi[:, None, :]
    residue_uu = readout_u.T[:, :, None] * seed_u[:, None, :]
    residue_phiu = readout_phi.T[:, :, None] * seed_u[:, None, :]
    residue_uphi = readout_u.T[:, :, None] * seed_phi[:, None, :]
    return poles, residue_phiphi, residue_uu, residue_phiu, residue_uphi


def exact_moments(
    jacobian: ArrayLike, u_rows: ArrayLike, phi_rate_rows: ArrayLike, Gamma_0: ArrayLike,
    phase_diffusion: ArrayLike, t: ArrayLike,
) -> tuple[Array, Array, Array]:
    """The three moments, with every pole kept.

    Arguments:
      jacobian[states, states] (real): Jacobian of the state (u, xi)
      u_rows[modes, states] (real): picks u from the state
      phi_rate_rows[modes, states] (real): gives dphi/dt from the state
      Gamma_0[modes, modes] (real): strength of the noise in du/dt
      phase_diffusion[modes, modes] (real): growth rate of the phases' covariance
      t[...] (real, >= 0): delay, not negative

    Results:
      phase_variance[..., modes, modes] (real)
      intensity_autocorrelation[..., modes, modes] (real)
      cross_term[..., modes, modes] (real)

    Validity: Small intensity fluctuations; nothing else is approximated.
    """
    jacobian = np.asarray(jacobian, dtype=float)
    u_rows = np.asarray(u_rows, dtype=float)
    phi_rate_rows = np.asarray(phi_rate_rows, dtype=float)
    Gamma_0 = np.asarray(Gamma_0, dtype=float)
    phase_diffusion = np.asarray(phase_diffusion, dtype=float)
    t = np.asarray(t, dtype=float)
    states = jacobian.shape[0]
    modes = u_rows.shape[0]
    if (
        jacobian.shape != (states, states) or u_rows.shape != (modes, states)
        or phi_rate_rows.shape != (modes, states) or Gamma_0.shape != (modes, modes)
        or phase_diffusion.shape != (modes, modes)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    # the poles: each contributes exp(pole t)
    poles, right = eigensystem(jacobian)
    # left eigenvectors
    left = np.linalg.inv(right)
    # the noise in the eigenvector basis
    modal_noise = left @ u_rows.T @ Gamma_0 @ u_rows @ left.T
    # where decay balances the noise
    modal_covariance = -modal_noise / (poles[:, None] + poles)
    # stationary covariance of the state
    covariance = right @ modal_covariance @ right.T
    readout_u = u_rows @ right
    jacobian_inverse = np.linalg.inv(jacobian)
    readout_phi = phi_rate_rows @ jacobian_inverse @ right
    seed_u = left @ covariance @ u_rows.T
    seed_phi = -left @ jacobian_inverse @ covariance @ phi_rate_rows.T
    # residue of the density of <phi phi*> in s = i omega
    residue_phiphi = readout_phi.T[:, :, None] * seed_phi[:, None, :]
    # residue of the density of <u u*> in s = i omega
    residue_uu = readout_u.T[:, :, None] * seed_u[:, None, :]
    # residue of the density of <phi u*> in s = i omega
    residue_phiu = readout_phi.T[:, :, None] * seed_u[:, None, :]
    # residue of the density of <u phi*> in s = i omega
    residue_uphi = readout_u.T[:, :, None] * seed_phi[:, None, :]
    # coefficient of exp(pole t)
    phase_variance_amplitude = -residue_phiphi - np.einsum("abc->acb", residue_phiphi)
    # coefficient of exp(pole t)
    intensity_autocorrelation_amplitude = residue_uu + np.einsum("abc->acb", residue_uu)
    # coefficient of exp(pole t)
    cross_term_amplitude = residue_phiu - np.einsum("abc->acb", residue_uphi)
    four_residue_uu = 4 * residue_uu.sum(axis=0)
    poles_t = poles * t[..., None]
    phase_variance_term = (
        np.expm1(poles_t.real) * np.cos(poles_t.imag)
        + 1j * np.exp(poles_t.real) * np.sin(poles_t.imag) - 2 * np.sin(poles_t.imag / 2)**2
    )
    phase_variance = (
        t[..., None, None] * phase_diffusion + np.tensordot(phase_variance_term,
        phase_variance_amplitude, 1).real
    )
    intensity_autocorrelation = (
        (four_residue_uu + np.tensordot(phase_variance_term, intensity_autocorrelation_amplitude,
        1)).real
    )
    cross_term = np.tensordot(phase_variance_term, cross_term_amplitude, 1).real
    return phase_variance, intensity_autocorrelation, cross_term
