# fmt: off
"""Printed from symnoise.paper.formulas. Do not edit.

Rewrite with `python -m symnoise.regenerate printed`.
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


def printed_salt_permittivity(
    omega: ArrayLike, omega_a: ArrayLike, gamma_perp: ArrayLike, D0: ArrayLike, F: ArrayLike,
    omega_mode: ArrayLike, a0: ArrayLike, E: ArrayLike, eps_passive: ArrayLike,
) -> Array:
    """Table 1, as the paper prints it.

    Arguments:
      omega (real): angular frequency
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      D0 (real, >= 0): pump strength
      F[sites] (real): pump profile at each site
      omega_mode[modes] (real, >= 0): frequency of each lasing mode
      a0[modes] (real, >= 0): steady-state amplitude of each mode
      E[modes, sites] (complex): mode profiles E[mu, site]
      eps_passive[sites] (complex): passive permittivity at each site

    Results:
      eps[sites] (complex)

    Source: Table 1
    Validity: As printed, errors included. `symnoise verify` says which lines can be
      trusted.
    """
    omega = np.asarray(omega, dtype=float).reshape(())
    omega_a = np.asarray(omega_a, dtype=float).reshape(())
    gamma_perp = np.asarray(gamma_perp, dtype=float).reshape(())
    D0 = np.asarray(D0, dtype=float).reshape(())
    F = np.asarray(F, dtype=float)
    omega_mode = np.asarray(omega_mode, dtype=float)
    a0 = np.asarray(a0, dtype=float)
    E = np.asarray(E, dtype=complex)
    eps_passive = np.asarray(eps_passive, dtype=complex)
    sites = F.shape[0]
    modes = omega_mode.shape[0]
    if (
        F.shape != (sites,) or omega_mode.shape != (modes,) or a0.shape != (modes,)
        or E.shape != (modes, sites) or eps_passive.shape != (sites,)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    gamma_perp_squared = gamma_perp**2
    eps = (
        D0 * gamma_perp * F / ((omega + 1j * gamma_perp - omega_a)
        * (1 + gamma_perp_squared * (a0[:, None]**2 * abs2(E)
        / (gamma_perp_squared + (omega_mode[:, None] - omega_a)**2)).sum(axis=0))) + eps_passive
    )
    return eps


def printed_dressed_decay_rate(
    omega_a: ArrayLike, gamma_perp: ArrayLike, gamma_par: ArrayLike, omega_mode: ArrayLike,
    a0: ArrayLike, E: ArrayLike,
) -> Array:
    """Table 1, as the paper prints it.

    Arguments:
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      gamma_par (real, >= 0): bare decay rate of the inversion
      omega_mode[modes] (real, >= 0): frequency of each lasing mode
      a0[modes] (real, >= 0): steady-state amplitude of each mode
      E[modes, sites] (complex): mode profiles E[mu, site]

    Results:
      gamma[sites] (real)

    Source: Table 1
    Validity: As printed, errors included. `symnoise verify` says which lines can be
      trusted.
    """
    omega_a = np.asarray(omega_a, dtype=float).reshape(())
    gamma_perp = np.asarray(gamma_perp, dtype=float).reshape(())
    gamma_par = np.asarray(gamma_par, dtype=float).reshape(())
    omega_mode = np.asarray(omega_mode, dtype=float)
    a0 = np.asarray(a0, dtype=float)
    E = np.asarray(E, dtype=complex)
    modes = omega_mode.shape[0]
    sites = E.shape[1]
    if omega_mode.shape != (modes,) or a0.shape != (modes,) or E.shape != (modes, sites):
        raise ValueError("the shapes of the arguments differ from those documented")

    gamma_perp_squared = gamma_perp**2
    gamma = (
        gamma_par * (1 + gamma_perp_squared * (a0[:, None]**2 * abs2(E)
        / (gamma_perp_squared + (omega_mode[:, None] - omega_a)**2)).sum(axis=0))
    )
    return gamma


def printed_noise_strength(
    weight: ArrayLike, omega_mode: ArrayLike, E: ArrayLike, hbar: ArrayLike, eps_mode: ArrayLike,
    beta: ArrayLike, norm: ArrayLike,
) -> Array:
    """Table 1, as the paper prints it.

    Arguments:
      weight[sites] (real, >= 0): quadrature weight of each site
      omega_mode[modes] (real, >= 0): frequency of each lasing mode
      E[modes, sites] (complex): mode profiles E[mu, site]
      hbar (real, >= 0): Planck's constant, in the units of the other arguments
      eps_mode[modes, sites] (complex): saturated permittivity at each mode's frequency
      beta[sites] (real): inverse temperature at each site (Eq. 2), negative in gain
      norm[modes] (complex): norm of each mode, from mode_norm

    Results:
      R[modes] (real)

    Source: Table 1
    Validity: As printed, errors included. `symnoise verify` says which lines can be
      trusted.
    """
    weight = np.asarray(weight, dtype=float)
    omega_mode = np.asarray(omega_mode, dtype=float)
    E = np.asarray(E, dtype=complex)
    hbar = np.asarray(hbar, dtype=float).reshape(())
    eps_mode = np.asarray(eps_mode, dtype=complex)
    beta = np.asarray(beta, dtype=float)
    norm = np.asarray(norm, dtype=complex)
    sites = weight.shape[0]
    modes = omega_mode.shape[0]
    if (
        weight.shape != (sites,) or omega_mode.shape != (modes,) or E.shape != (modes, sites)
        or eps_mode.shape != (modes, sites) or beta.shape != (sites,) or norm.shape != (modes,)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    R = (
        2 * hbar * omega_mode**4 * (weight * abs2(E) * eps_mode.imag
        / np.tanh(hbar * beta * omega_mode[:, None] / 2)).sum(axis=1) / abs2(norm)
    )
    return R


def printed_restoring_force(
    omega_a: ArrayLike, gamma_perp: ArrayLike, D0: ArrayLike, F: ArrayLike, weight: ArrayLike,
    omega_mode: ArrayLike, a0: ArrayLike, E: ArrayLike, norm: ArrayLike,
) -> Array:
    """The nonlinear restoring force c[site, mu, nu].

    Arguments:
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      D0 (real, >= 0): pump strength
      F[sites] (real): pump profile at each site
      weight[sites] (real, >= 0): quadrature weight of each site
      omega_mode[modes] (real, >= 0): frequency of each lasing mode
      a0[modes] (real, >= 0): steady-state amplitude of each mode
      E[modes, sites] (complex): mode profiles E[mu, site]
      norm[modes] (complex): norm of each mode, from mode_norm

    Results:
      c[sites, modes, modes] (complex): restoring force, weight included

    Source: Table 1
    Validity: As printed, errors included. `symnoise verify` says which lines can be
      trusted.
    """
    omega_a = np.asarray(omega_a, dtype=float).reshape(())
    gamma_perp = np.asarray(gamma_perp, dtype=float).reshape(())
    D0 = np.asarray(D0, dtype=float).reshape(())
    F = np.asarray(F, dtype=float)
    weight = np.asarray(weight, dtype=float)
    omega_mode = np.asarray(omega_mode, dtype=float)
    a0 = np.asarray(a0, dtype=float)
    E = np.asarray(E, dtype=complex)
    norm = np.asarray(norm, dtype=complex)
    sites = F.shape[0]
    modes = omega_mode.shape[0]
    if (
        F.shape != (sites,) or weight.shape != (sites,) or omega_mode.shape != (modes,)
        or a0.shape != (modes,) or E.shape != (modes, sites) or norm.shape != (modes,)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    gamma_perp_squared = gamma_perp**2
    saturation_term = gamma_perp_squared + (omega_mode - omega_a)**2
    abs2_E = abs2(E)
    # spatial hole burning
    saturation = (
        gamma_perp_squared * (a0[:, None]**2 * abs2_E / saturation_term[:, None]).sum(axis=0)
    )
    c = (
        1j * D0 * gamma_perp**3 * omega_mode[:, None]**2 * F[:, None, None] * weight[:, None, None]
        * abs2_E.T[:, None, :] * E.T[:, :, None]**2
        / ((1 + saturation[:, None, None])**2 * saturation_term
        * (1j * gamma_perp + omega_mode[:, None] - omega_a) * norm[:, None])
    )
    return c


def printed_single_mode_coefficients(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, mean_gamma: ArrayLike,
) -> tuple[Array, Array, Array, Array, Array, Array, Array]:
    """Table 2, as the paper prints it.

    Arguments:
      a0 (real, >= 0): steady-state amplitude
      R (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites] (complex): restoring force of each site, quadrature weight included
      mean_gamma (real, >= 0): the paper's integral of gamma: its mean over the pumped
          region

    Results:
      Gamma_0 (real)
      Omega (real)
      Gamma (real)
      Gamma_SB (real)
      alpha_1 (real)
      alpha_2 (real)
      alpha_3 (real)

    Source: Table 2
    Validity: As printed, errors included. `symnoise verify` says which lines can be
      trusted.
    """
    a0 = np.asarray(a0, dtype=float).reshape(())
    R = np.asarray(R, dtype=float).reshape(())
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
    mean_gamma = np.asarray(mean_gamma, dtype=float).reshape(())
    sites = gamma.shape[0]
    if gamma.shape != (sites,) or c.shape != (sites,):
        raise ValueError("the shapes of the arguments differ from those documented")

    Gamma_0 = R / (2 * a0**2)
    sum_gamma_re_c = (gamma * c.real).sum()
    Omega = a0 * np.sqrt(2) * np.sqrt(sum_gamma_re_c)
    Gamma = mean_gamma / 2
    alpha_1 = c.imag.sum() / c.real.sum()
    Gamma_SB = Gamma + Gamma_0 * (1 + alpha_1**2)
    alpha_2 = (gamma * c.imag).sum() / sum_gamma_re_c
    alpha_3 = (gamma**2 * c.imag).sum() / (mean_gamma * sum_gamma_re_c)
    return Gamma_0, Omega, Gamma, Gamma_SB, alpha_1, alpha_2, alpha_3


def printed_single_mode_densities(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, omega: ArrayLike,
) -> tuple[Array, Array, Array]:
    """Eq. A.4, as the paper prints it.

    Arguments:
      a0 (real, >= 0): steady-state amplitude
      R (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites] (complex): restoring force of each site, quadrature weight included
      omega[...] (real): angular frequency of the fluctuation

    Results:
      R_phiphi[...] (real)
      R_uu[...] (real)
      R_phiu[...] (complex)

    Source: Eq. A.4
    Validity: As printed, errors included. `symnoise verify` says which lines can be
      trusted.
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
    R_over_a0_squared = R / a0_squared
    two_a0_squared = 2 * a0_squared
    gamma_re_c = gamma * c.real
    gamma_im_c = gamma * c.imag
    R_phiu_factor = -2 * R * a0_squared / a0_squared
    over_gamma_plus_i_omega = 1 / (gamma + 1j * omega[..., None])
    R_phiphi_term = 1j * omega + two_a0_squared * (over_gamma_plus_i_omega @ gamma_re_c)
    R_phiphi_sum = over_gamma_plus_i_omega @ gamma_im_c
    R_phiphi = (
        R_over_a0_squared * (1 + abs2(two_a0_squared * R_phiphi_sum / R_phiphi_term)) / omega**2
    )
    over_abs2_R_phiphi_term = 1 / abs2(R_phiphi_term)
    R_uu = R_over_a0_squared * over_abs2_R_phiphi_term
    R_phiu = 1j * R_phiu_factor * over_abs2_R_phiphi_term * R_phiphi_sum / omega
    return R_phiphi, R_uu, R_phiu


def printed_single_mode_moments(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, mean_gamma: ArrayLike,
    t: ArrayLike,
) -> tuple[Array, Array, Array]:
    """Eq. 15, as the paper prints it.

    Arguments:
      a0 (real, >= 0): steady-state amplitude
      R (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites] (complex): restoring force of each site, quadrature weight included
      mean_gamma (real, >= 0): the paper's integral of gamma: its mean over the pumped
          region
      t[...] (real, >= 0): delay, not negative

    Results:
      phase_variance[...] (real)
      intensity_autocorrelation[...] (real)
      cross_term[...] (real)

    Source: Eq. 15
    Validity: As printed, errors included. `symnoise verify` says which lines can be
      trusted.
    """
    a0 = np.asarray(a0, dtype=float).reshape(())
    R = np.asarray(R, dtype=float).reshape(())
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
    mean_gamma = np.asarray(mean_gamma, dtype=float).reshape(())
    t = np.asarray(t, dtype=float)
    sites = gamma.shape[0]
    if gamma.shape != (sites,) or c.shape != (sites,):
        raise ValueError("the shapes of the arguments differ from those documented")

    sum_gamma_re_c = (gamma * c.real).sum()
    Omega = a0 * np.sqrt(2) * np.sqrt(sum_gamma_re_c)
    Gamma = mean_gamma / 2
    sum_re_c = c.real.sum()
    alpha_1 = c.imag.sum() / sum_re_c
    alpha_2 = (gamma * c.imag).sum() / sum_gamma_re_c
    alpha_3 = (gamma**2 * c.imag).sum() / (mean_gamma * sum_gamma_re_c)
    a0_squared = a0**2
    phase_variance_factor = R * (1 + alpha_1**2) / a0_squared
    alpha_2_squared = alpha_2**2
    phase_variance_factor_2 = R * alpha_2_squared / (2 * Gamma * a0_squared)
    phase_variance_factor_3 = -3 * R * alpha_2_squared / (2 * Omega * a0_squared)
    intensity_autocorrelation_factor = R / (2 * Gamma * a0_squared)
    intensity_autocorrelation_factor_2 = R / (2 * Omega * a0_squared)
    cross_term_factor = alpha_1 * R / (a0_squared * (2 * a0_squared * sum_re_c))
    cross_term_factor_2 = alpha_3 * R / (Omega * a0_squared)
    scaled_Gamma_over_Omega = -2 * Gamma / Omega
    Omega_t = Omega * t
    cos_Omega_t = np.cos(Omega_t)
    exp_minus_Gamma_t = np.exp(-Gamma * t)
    phase_variance_factor_4 = cos_Omega_t * exp_minus_Gamma_t
    sin_Omega_t = np.sin(Omega_t)
    phase_variance = (
        phase_variance_factor * t + phase_variance_factor_2 * (1 - phase_variance_factor_4)
        + phase_variance_factor_3 * exp_minus_Gamma_t * sin_Omega_t
    )
    intensity_autocorrelation = (
        intensity_autocorrelation_factor * (1 + phase_variance_factor_4)
        + intensity_autocorrelation_factor_2 * exp_minus_Gamma_t * sin_Omega_t
    )
    cross_term = (
        cross_term_factor + cross_term_factor_2
        * (exp_minus_Gamma_t * sin_Omega_t
        + scaled_Gamma_over_Omega * cos_Omega_t * exp_minus_Gamma_t)
    )
    return phase_variance, intensity_autocorrelation, cross_term


def printed_single_mode_spectrum(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, mean_gamma: ArrayLike,
    detuning: ArrayLike,
) -> Array:
    """Eq. 7, as the paper prints it.

    Arguments:
      a0 (real, >= 0): steady-state amplitude
      R (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites] (complex): restoring force of each site, quadrature weight included
      mean_gamma (real, >= 0): the paper's integral of gamma: its mean over the pumped
          region
      detuning[...] (real): optical frequency minus the lasing frequency; positive is blue

    Results:
      spectrum[...] (real)

    Source: Eq. 7
    Validity: As printed, errors included. `symnoise verify` says which lines can be
      trusted.
    """
    a0 = np.asarray(a0, dtype=float).reshape(())
    R = np.asarray(R, dtype=float).reshape(())
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
    mean_gamma = np.asarray(mean_gamma, dtype=float).reshape(())
    detuning = np.asarray(detuning, dtype=float)
    sites = gamma.shape[0]
    if gamma.shape != (sites,) or c.shape != (sites,):
        raise ValueError("the shapes of the arguments differ from those documented")

    Gamma_0 = R / (2 * a0**2)
    sum_gamma_re_c = (gamma * c.real).sum()
    Omega = a0 * np.sqrt(2) * np.sqrt(sum_gamma_re_c)
    Gamma = mean_gamma / 2
    alpha_1 = c.imag.sum() / c.real.sum()
    one_plus_alpha_1_squared = 1 + alpha_1**2
    Gamma_SB = Gamma + Gamma_0 * one_plus_alpha_1_squared
    alpha_2 = (gamma * c.imag).sum() / sum_gamma_re_c
    alpha_3 = (gamma**2 * c.imag).sum() / (mean_gamma * sum_gamma_re_c)
    alpha_2_squared = alpha_2**2
    one_plus_alpha_2_squared = 1 + alpha_2_squared
    spectrum_factor = (
        Gamma_0 * one_plus_alpha_1_squared * (1 - Gamma_0 * one_plus_alpha_2_squared / (4 * Gamma))
    )
    spectrum_factor_2 = Gamma_0**2 * one_plus_alpha_1_squared**2 / 4
    spectrum_factor_3 = Gamma_0 * one_plus_alpha_2_squared / 4
    Gamma_SB_squared = Gamma_SB**2
    spectrum_term_factor = 4 * Gamma * alpha_3 / (Omega * one_plus_alpha_2_squared)
    spectrum_term = 1 + spectrum_term_factor
    spectrum_factor_4 = (3 * alpha_2_squared - 1) / (Omega * one_plus_alpha_2_squared)
    spectrum_term_2 = 1 - spectrum_term_factor
    spectrum_factor_5 = -spectrum_factor_4
    Omega_plus_detuning = Omega + detuning
    detuning_minus_Omega = detuning - Omega
    spectrum = (
        spectrum_factor / (spectrum_factor_2 + detuning**2)
        + spectrum_factor_3 * (spectrum_term + spectrum_factor_4 * Omega_plus_detuning)
        / (Gamma_SB_squared + Omega_plus_detuning**2)
        + spectrum_factor_3 * (spectrum_term_2 + spectrum_factor_5 * detuning_minus_Omega)
        / (Gamma_SB_squared + detuning_minus_Omega**2)
    )
    return spectrum


def printed_phase_diffusion(a0: ArrayLike, R: ArrayLike, c: ArrayLike) -> Array:
    """Table 3, as the paper prints it.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      R[modes] (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included

    Results:
      Gamma[modes, modes] (real): 2 R/a_0^2 + 2 B A^-1 R adjoint(A)^-1 adjoint(B)/a_0^2

    Source: Table 3
    Validity: As printed, errors included. `symnoise verify` says which lines can be
      trusted.
    """
    a0 = np.asarray(a0, dtype=float)
    R = np.asarray(R, dtype=float)
    c = np.asarray(c, dtype=complex)
    modes = a0.shape[0]
    sites = c.shape[0]
    if a0.shape != (modes,) or R.shape != (modes,) or c.shape != (sites, modes, modes):
        raise ValueError("the shapes of the arguments differ from those documented")

    # A
    factor_4 = 2 * a0[:, None] * a0 * c.real.sum(axis=0)
    inverse_4 = np.linalg.inv(factor_4)
    # B A^-1
    factor_3 = 2 * a0[:, None] * (c.imag.sum(axis=0) @ (a0[:, None] * inverse_4))
    # B A^-1 R
    factor_2 = R * factor_3
    # adjoint(A)
    factor_5 = 2 * a0[:, None] * a0 * c.real.sum(axis=0).T
    inverse_5 = np.linalg.inv(factor_5)
    # B A^-1 R adjoint(A)^-1
    factor_1 = factor_2 @ inverse_5
    Gamma = (
        4 * a0 * ((a0 * factor_1) @ c.imag.sum(axis=0).T) / (a0[:, None] * a0)
        + 2 * R[:, None] * np.eye(modes) / (a0[:, None] * a0)
    )
    return Gamma


def printed_multimode_coefficients(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, mean_gamma: ArrayLike,
) -> tuple[Array, Array, Array, Array, Array, Array, Array, Array]:
    """Table 3, as the paper prints it.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      R[modes] (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included
      mean_gamma (real, >= 0): the paper's integral of gamma: its mean over the pumped
          region

    Results:
      Gamma[modes, modes] (real): 2 R/a_0^2 + 2 B A^-1 R adjoint(A)^-1 adjoint(B)/a_0^2
      omega_plus[modes] (complex)
      S[modes, modes, modes] (real)
      T[modes, modes, modes] (real)
      U[modes, modes, modes] (real)
      V[modes, modes, modes] (real)
      X[modes, modes, modes] (complex)
      Y[modes, modes, modes] (complex)

    Source: Table 3
    Validity: As printed, errors included. `symnoise verify` says which lines can be
      trusted.
    """
    a0 = np.asarray(a0, dtype=float)
    R = np.asarray(R, dtype=float)
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
    mean_gamma = np.asarray(mean_gamma, dtype=float).reshape(())
    modes = a0.shape[0]
    sites = gamma.shape[0]
    if (
        a0.shape != (modes,) or R.shape != (modes,) or gamma.shape != (sites,)
        or c.shape != (sites, modes, modes)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    # int_x(A(x) gamma(x))
    stiffness = 2 * a0[:, None] * a0 * (gamma[:, None, None] * c.real).sum(axis=0)
    # eigenvalues
    Omega_squared, right = eigensystem(stiffness)
    left = np.linalg.inv(right)
    # A
    factor_4 = 2 * a0[:, None] * a0 * c.real.sum(axis=0)
    inverse_4 = np.linalg.inv(factor_4)
    # B A^-1
    factor_3 = 2 * a0[:, None] * (c.imag.sum(axis=0) @ (a0[:, None] * inverse_4))
    # B A^-1 R
    factor_2 = R * factor_3
    # adjoint(A)
    factor_5 = 2 * a0[:, None] * a0 * c.real.sum(axis=0).T
    inverse_5 = np.linalg.inv(factor_5)
    # B A^-1 R adjoint(A)^-1
    factor_1 = factor_2 @ inverse_5
    Gamma = (
        4 * a0 * ((a0 * factor_1) @ c.imag.sum(axis=0).T) / (a0[:, None] * a0)
        + 2 * R[:, None] * np.eye(modes) / (a0[:, None] * a0)
    )
    sqrt_Omega_squared = np.sqrt(Omega_squared + 0j)
    omega_plus = 1j * mean_gamma / 2 + sqrt_Omega_squared
    # int_x(gamma(x) B(x))
    factor_7 = 2 * a0[:, None] * a0 * (gamma[:, None, None] * c.imag).sum(axis=0)
    omega_minus = 1j * mean_gamma / 2 - sqrt_Omega_squared
    # sum_n(P_-n 1/(omega_+sigma - omega_-n))
    factor_12 = (
        np.einsum("ab,ac,da->bdc", 1 / (omega_plus - omega_minus[:, None]), left, right,
        optimize=True)
    )
    # P_+sigma sum_n(P_-n 1/(omega_+sigma - omega_-n))
    factor_11 = (left[:, :, None] * factor_12).sum(axis=1)[:, None, :] * right.T[:, :, None]
    # P_+sigma sum_n(P_-n 1/(omega_+sigma - omega_-n)) R
    factor_10 = R * factor_11
    # sum_ell(adjoint(P_-ell) 1/(omega_+sigma - conj(omega_+ell)))
    factor_13 = (
        np.einsum("ab,ac,da->bcd", 1 / (omega_plus - np.conj(omega_plus[:, None])), np.conj(left),
        np.conj(right), optimize=True)
    )
    factor_9 = np.einsum("abc,acd->abd", factor_10, factor_13)
    # sum_m(adjoint(P_+m) 1/(omega_+sigma - conj(omega_-m)))
    factor_14 = (
        np.einsum("ab,ac,da->bcd", 1 / (omega_plus - np.conj(omega_minus[:, None])), np.conj(left),
        np.conj(right), optimize=True)
    )
    Q_plus = np.einsum("abc,adb->adc", factor_14, factor_9)
    # sum_n(P_+n 1/(omega_-sigma - omega_+n))
    factor_18 = (
        np.einsum("ab,ac,da->bdc", 1 / (omega_minus - omega_plus[:, None]), left, right,
        optimize=True)
    )
    # sum_n(P_+n 1/(omega_-sigma - omega_+n)) P_-sigma
    factor_17 = (right.T[:, None, :] * factor_18).sum(axis=2)[:, :, None] * left[:, None, :]
    # sum_n(P_+n 1/(omega_-sigma - omega_+n)) P_-sigma R
    factor_16 = R * factor_17
    # sum_ell(adjoint(P_-ell) 1/(omega_-sigma - conj(omega_+ell)))
    factor_19 = (
        np.einsum("ab,ac,da->bcd", 1 / (omega_minus - np.conj(omega_plus[:, None])), np.conj(left),
        np.conj(right), optimize=True)
    )
    factor_15 = np.einsum("abc,acd->abd", factor_16, factor_19)
    # sum_m(adjoint(P_+m) 1/(omega_-sigma - conj(omega_+m)))
    factor_20 = (
        np.einsum("ab,ac,da->bcd", 1 / (omega_minus - np.conj(omega_plus[:, None])), np.conj(left),
        np.conj(right), optimize=True)
    )
    Q_minus = np.einsum("abc,acd->abd", factor_15, factor_20)
    omega_minus_squared = omega_minus**2
    factor_8_factor = Q_minus / omega_minus_squared[:, None, None]
    omega_plus_squared = omega_plus**2
    factor_8_factor_2 = Q_plus / omega_plus_squared[:, None, None]
    # Q_+sigma/omega_+sigma^2 + Q_-sigma/omega_-sigma^2
    factor_8 = factor_8_factor + factor_8_factor_2
    # int_x(gamma(x) B(x)) (Q_+sigma/omega_+sigma^2 + Q_-sigma/omega_-sigma^2)
    factor_6 = np.einsum("abc,db->adc", factor_8, factor_7)
    # transpose(int_x(gamma(x) B(x)))
    factor_21 = 2 * a0[:, None] * a0 * (gamma[:, None, None] * c.imag).sum(axis=0).T
    S = (2j * (factor_6 @ factor_21) / (a0[:, None] * a0)).real
    # Q_+sigma/omega_+sigma^2 - Q_-sigma/omega_-sigma^2
    factor_24 = factor_8_factor_2 - factor_8_factor
    # int_x(gamma(x) B(x)) (Q_+sigma/omega_+sigma^2 - Q_-sigma/omega_-sigma^2)
    factor_22 = np.einsum("abc,db->adc", factor_24, factor_7)
    T = -(2j * (factor_22 @ factor_21) / (a0[:, None] * a0)).imag
    omega_minus_squared_Q_minus = omega_minus_squared[:, None, None] * Q_minus
    U = (
        (omega_minus_squared_Q_minus + 2j * omega_plus_squared[:, None, None] * Q_plus
        / (a0[:, None] * a0)).real
    )
    V = (
        -(2j * (omega_plus_squared[:, None, None] * Q_plus - omega_minus_squared_Q_minus)
        / (a0[:, None] * a0)).imag
    )
    # int_x(gamma(x)^2 B(x))
    factor_26 = 2 * a0[:, None] * a0 * (gamma[:, None, None]**2 * c.imag).sum(axis=0)
    Q_minus_over_omega_minus = Q_minus / omega_minus[:, None, None]
    sum_Q_plus_factor_26 = np.einsum("abc->acb", Q_plus) @ factor_26.T
    X = (
        Q_minus_over_omega_minus + np.einsum("abc->acb", sum_Q_plus_factor_26)
        / omega_plus[:, None, None]
    )
    Y = (
        2j * np.einsum("abc->acb", sum_Q_plus_factor_26) / omega_plus[:, None, None]
        - Q_minus_over_omega_minus
    )
    return Gamma, omega_plus, S, T, U, V, X, Y


def printed_multimode_densities(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, omega: ArrayLike,
) -> tuple[Array, Array, Array]:
    """Eqs. B.13a, B.13b, B.13c, as the paper prints it.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      R[modes] (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included
      omega[...] (real): angular frequency of the fluctuation

    Results:
      R_phiphi[..., modes, modes] (complex)
      R_uu[..., modes, modes] (complex)
      R_phiu[..., modes, modes] (complex)

    Source: Eqs. B.13a, B.13b, B.13c
    Validity: As printed, errors included. `symnoise verify` says which lines can be
      trusted.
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

    gamma_im_c = gamma[:, None, None] * c.imag
    gamma_re_c = gamma[:, None, None] * c.real
    gamma_re_c_2 = gamma[:, None, None] * c.real
    gamma_im_c_2 = gamma[:, None, None] * c.imag
    R_phiphi_factor = R[:, None] * np.eye(modes) / (a0[:, None] * a0)
    over_gamma_plus_i_omega = 1 / (gamma + 1j * omega[..., None])
    # sum_k(gamma_k B_k 1/(gamma_k + i omega))
    factor_31 = 2 * a0[:, None] * a0 * np.tensordot(over_gamma_plus_i_omega, gamma_im_c, 1)
    # i omega Id + sum_k(gamma_k A_k/(gamma_k + i omega))
    factor_32 = (
        1j * omega[..., None, None] * np.eye(modes)
        + 2 * a0[:, None] * a0 * np.tensordot(over_gamma_plus_i_omega, gamma_re_c, 1)
    )
    inverse_32 = np.linalg.inv(factor_32)
    factor_30 = factor_31 @ inverse_32
    factor_29 = R * factor_30
    # -i omega Id + sum_k(gamma_k adjoint(A_k)/(gamma_k - i omega))
    factor_33 = (
        2 * a0[:, None] * a0 * np.tensordot(1 / (gamma - 1j * omega[..., None]),
        np.einsum("abc->acb", gamma_re_c_2), 1) - 1j * omega[..., None, None] * np.eye(modes)
    )
    inverse_33 = np.linalg.inv(factor_33)
    factor_28 = factor_29 @ inverse_33
    # sum_ell(gamma_ell adjoint(B_ell) 1/(gamma_ell - i omega))
    factor_34 = (
        2 * a0[:, None] * a0 * np.tensordot(1 / (gamma - 1j * omega[..., None]),
        np.einsum("abc->acb", gamma_im_c_2), 1)
    )
    over_omega_squared = 1 / omega**2
    R_phiphi = (
        over_omega_squared[..., None, None] * (factor_28 @ factor_34) / (a0[:, None] * a0)
        + over_omega_squared[..., None, None] * R_phiphi_factor
    )
    # (i omega Id + sum_k(gamma_k A_k/(gamma_k + i omega)))^-1 R
    factor_35 = R * inverse_32
    R_uu = factor_35 @ inverse_33 / (a0[:, None] * a0)
    R_phiu = -1j * factor_28 / (a0[:, None] * a0 * omega[..., None, None])
    return R_phiphi, R_uu, R_phiu


def printed_multimode_moments(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, mean_gamma: ArrayLike,
    t: ArrayLike,
) -> tuple[Array, Array, Array]:
    """Eqs. B.29, B.35, B.44a, as the paper prints it.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      R[modes] (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included
      mean_gamma (real, >= 0): the paper's integral of gamma: its mean over the pumped
          region
      t[...] (real, >= 0): delay, not negative

    Results:
      phase_variance[..., modes, modes] (real)
      intensity_autocorrelation[..., modes, modes] (real)
      cross_term[..., modes, modes] (complex)

    Source: Eqs. B.29, B.35, B.44a
    Validity: As printed, errors included. `symnoise verify` says which lines can be
      trusted.
    """
    a0 = np.asarray(a0, dtype=float)
    R = np.asarray(R, dtype=float)
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
    mean_gamma = np.asarray(mean_gamma, dtype=float).reshape(())
    t = np.asarray(t, dtype=float)
    modes = a0.shape[0]
    sites = gamma.shape[0]
    if (
        a0.shape != (modes,) or R.shape != (modes,) or gamma.shape != (sites,)
        or c.shape != (sites, modes, modes)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    # int_x(A(x) gamma(x))
    stiffness = 2 * a0[:, None] * a0 * (gamma[:, None, None] * c.real).sum(axis=0)
    # eigenvalues
    Omega_squared, right = eigensystem(stiffness)
    left = np.linalg.inv(right)
    # A
    factor_4 = 2 * a0[:, None] * a0 * c.real.sum(axis=0)
    inverse_4 = np.linalg.inv(factor_4)
    # B A^-1
    factor_3 = 2 * a0[:, None] * (c.imag.sum(axis=0) @ (a0[:, None] * inverse_4))
    # B A^-1 R
    factor_2 = R * factor_3
    # adjoint(A)
    factor_5 = 2 * a0[:, None] * a0 * c.real.sum(axis=0).T
    inverse_5 = np.linalg.inv(factor_5)
    # B A^-1 R adjoint(A)^-1
    factor_1 = factor_2 @ inverse_5
    sqrt_Omega_squared = np.sqrt(Omega_squared + 0j)
    omega_plus = 1j * mean_gamma / 2 + sqrt_Omega_squared
    # int_x(gamma(x) B(x))
    factor_7 = 2 * a0[:, None] * a0 * (gamma[:, None, None] * c.imag).sum(axis=0)
    omega_minus = 1j * mean_gamma / 2 - sqrt_Omega_squared
    # sum_n(P_-n 1/(omega_+sigma - omega_-n))
    factor_12 = (
        np.einsum("ab,ac,da->bdc", 1 / (omega_plus - omega_minus[:, None]), left, right,
        optimize=True)
    )
    # P_+sigma sum_n(P_-n 1/(omega_+sigma - omega_-n))
    factor_11 = (left[:, :, None] * factor_12).sum(axis=1)[:, None, :] * right.T[:, :, None]
    # P_+sigma sum_n(P_-n 1/(omega_+sigma - omega_-n)) R
    factor_10 = R * factor_11
    # sum_ell(adjoint(P_-ell) 1/(omega_+sigma - conj(omega_+ell)))
    factor_13 = (
        np.einsum("ab,ac,da->bcd", 1 / (omega_plus - np.conj(omega_plus[:, None])), np.conj(left),
        np.conj(right), optimize=True)
    )
    factor_9 = np.einsum("abc,acd->abd", factor_10, factor_13)
    # sum_m(adjoint(P_+m) 1/(omega_+sigma - conj(omega_-m)))
    factor_14 = (
        np.einsum("ab,ac,da->bcd", 1 / (omega_plus - np.conj(omega_minus[:, None])), np.conj(left),
        np.conj(right), optimize=True)
    )
    Q_plus = np.einsum("abc,adb->adc", factor_14, factor_9)
    # sum_n(P_+n 1/(omega_-sigma - omega_+n))
    factor_18 = (
        np.einsum("ab,ac,da->bdc", 1 / (omega_minus - omega_plus[:, None]), left, right,
        optimize=True)
    )
    # sum_n(P_+n 1/(omega_-sigma - omega_+n)) P_-sigma
    factor_17 = (right.T[:, None, :] * factor_18).sum(axis=2)[:, :, None] * left[:, None, :]
    # sum_n(P_+n 1/(omega_-sigma - omega_+n)) P_-sigma R
    factor_16 = R * factor_17
    # sum_ell(adjoint(P_-ell) 1/(omega_-sigma - conj(omega_+ell)))
    factor_19 = (
        np.einsum("ab,ac,da->bcd", 1 / (omega_minus - np.conj(omega_plus[:, None])), np.conj(left),
        np.conj(right), optimize=True)
    )
    factor_15 = np.einsum("abc,acd->abd", factor_16, factor_19)
    # sum_m(adjoint(P_+m) 1/(omega_-sigma - conj(omega_+m)))
    factor_20 = (
        np.einsum("ab,ac,da->bcd", 1 / (omega_minus - np.conj(omega_plus[:, None])), np.conj(left),
        np.conj(right), optimize=True)
    )
    Q_minus = np.einsum("abc,acd->abd", factor_15, factor_20)
    omega_minus_squared = omega_minus**2
    factor_8_factor = Q_minus / omega_minus_squared[:, None, None]
    omega_plus_squared = omega_plus**2
    factor_8_factor_2 = Q_plus / omega_plus_squared[:, None, None]
    # Q_+sigma/omega_+sigma^2 + Q_-sigma/omega_-sigma^2
    factor_8 = factor_8_factor + factor_8_factor_2
    # int_x(gamma(x) B(x)) (Q_+sigma/omega_+sigma^2 + Q_-sigma/omega_-sigma^2)
    factor_6 = np.einsum("abc,db->adc", factor_8, factor_7)
    # transpose(int_x(gamma(x) B(x)))
    factor_21 = 2 * a0[:, None] * a0 * (gamma[:, None, None] * c.imag).sum(axis=0).T
    S = (2j * (factor_6 @ factor_21) / (a0[:, None] * a0)).real
    # Q_+sigma/omega_+sigma^2 - Q_-sigma/omega_-sigma^2
    factor_24 = factor_8_factor_2 - factor_8_factor
    # int_x(gamma(x) B(x)) (Q_+sigma/omega_+sigma^2 - Q_-sigma/omega_-sigma^2)
    factor_22 = np.einsum("abc,db->adc", factor_24, factor_7)
    T = -(2j * (factor_22 @ factor_21) / (a0[:, None] * a0)).imag
    omega_minus_squared_Q_minus = omega_minus_squared[:, None, None] * Q_minus
    U = (
        (omega_minus_squared_Q_minus + 2j * omega_plus_squared[:, None, None] * Q_plus
        / (a0[:, None] * a0)).real
    )
    V = (
        -(2j * (omega_plus_squared[:, None, None] * Q_plus - omega_minus_squared_Q_minus)
        / (a0[:, None] * a0)).imag
    )
    # int_x(gamma(x)^2 B(x))
    factor_26 = 2 * a0[:, None] * a0 * (gamma[:, None, None]**2 * c.imag).sum(axis=0)
    Q_minus_over_omega_minus = Q_minus / omega_minus[:, None, None]
    sum_Q_plus_factor_26 = np.einsum("abc->acb", Q_plus) @ factor_26.T
    X = (
        Q_minus_over_omega_minus + np.einsum("abc->acb", sum_Q_plus_factor_26)
        / omega_plus[:, None, None]
    )
    Y = (
        2j * np.einsum("abc->acb", sum_Q_plus_factor_26) / omega_plus[:, None, None]
        - Q_minus_over_omega_minus
    )
    phase_variance_factor = (
        2 * (2 * a0 * ((a0 * factor_1) @ c.imag.sum(axis=0).T) / (a0[:, None] * a0)
        + R[:, None] * np.eye(modes) / (a0[:, None] * a0))
    )
    cross_term_factor = 2 * (factor_2 @ inverse_4) / (a0[:, None] * a0)
    re_omega_plus_t = omega_plus.real * t[..., None]
    cos_re_omega_plus_t = np.cos(re_omega_plus_t)
    exp_minus_im_omega_plus_t = np.exp(-omega_plus.imag * t[..., None])
    phase_variance_factor_2 = cos_re_omega_plus_t * exp_minus_im_omega_plus_t
    sin_re_omega_plus_t = np.sin(re_omega_plus_t)
    phase_variance = (
        t[..., None, None] * phase_variance_factor + np.tensordot(1 - phase_variance_factor_2, S, 1)
        + np.tensordot(exp_minus_im_omega_plus_t * sin_re_omega_plus_t, T, 1)
    )
    intensity_autocorrelation = (
        np.tensordot(1 + phase_variance_factor_2, U, 1)
        + np.tensordot(exp_minus_im_omega_plus_t * sin_re_omega_plus_t, V, 1)
    )
    cross_term = (
        cross_term_factor + np.tensordot(cos_re_omega_plus_t * exp_minus_im_omega_plus_t, X, 1)
        + np.tensordot(exp_minus_im_omega_plus_t * sin_re_omega_plus_t, Y, 1)
    )
    return phase_variance, intensity_autocorrelation, cross_term


def printed_multimode_spectrum(
    a0: ArrayLike, R: ArrayLike, gamma: ArrayLike, c: ArrayLike, mean_gamma: ArrayLike, mode: int,
    detuning: ArrayLike,
) -> Array:
    """Eq. 17, as the paper prints it.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      R[modes] (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      gamma[sites] (real, >= 0): dressed decay rate of each site
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included
      mean_gamma (real, >= 0): the paper's integral of gamma: its mean over the pumped
          region
      mode (counted from 0): the lasing mode
      detuning[...] (real): optical frequency minus the lasing frequency; positive is blue

    Results:
      spectrum[...] (real)

    Source: Eq. 17
    Validity: As printed, errors included. `symnoise verify` says which lines can be
      trusted.
    """
    a0 = np.asarray(a0, dtype=float)
    R = np.asarray(R, dtype=float)
    gamma = np.asarray(gamma, dtype=float)
    c = np.asarray(c, dtype=complex)
    mean_gamma = np.asarray(mean_gamma, dtype=float).reshape(())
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

    # int_x(A(x) gamma(x))
    stiffness = 2 * a0[:, None] * a0 * (gamma[:, None, None] * c.real).sum(axis=0)
    # eigenvalues
    Omega_squared, right = eigensystem(stiffness)
    left = np.linalg.inv(right)
    # A
    factor_4 = 2 * a0[:, None] * a0 * c.real.sum(axis=0)
    inverse_4 = np.linalg.inv(factor_4)
    # B A^-1
    factor_3 = 2 * a0[:, None] * (c.imag.sum(axis=0) @ (a0[:, None] * inverse_4))
    # B A^-1 R
    factor_2 = R * factor_3
    # adjoint(A)
    factor_5 = 2 * a0[:, None] * a0 * c.real.sum(axis=0).T
    inverse_5 = np.linalg.inv(factor_5)
    # B A^-1 R adjoint(A)^-1
    factor_1 = factor_2 @ inverse_5
    # 2 R/a_0^2 + 2 B A^-1 R adjoint(A)^-1 adjoint(B)/a_0^2
    Gamma = (
        4 * a0 * ((a0 * factor_1) @ c.imag.sum(axis=0).T) / (a0[:, None] * a0)
        + 2 * R[:, None] * np.eye(modes) / (a0[:, None] * a0)
    )
    sqrt_Omega_squared = np.sqrt(Omega_squared + 0j)
    omega_plus = 1j * mean_gamma / 2 + sqrt_Omega_squared
    # int_x(gamma(x) B(x))
    factor_7 = 2 * a0[:, None] * a0 * (gamma[:, None, None] * c.imag).sum(axis=0)
    omega_minus = 1j * mean_gamma / 2 - sqrt_Omega_squared
    # sum_n(P_-n 1/(omega_+sigma - omega_-n))
    factor_12 = (
        np.einsum("ab,ac,da->bdc", 1 / (omega_plus - omega_minus[:, None]), left, right,
        optimize=True)
    )
    # P_+sigma sum_n(P_-n 1/(omega_+sigma - omega_-n))
    factor_11 = (left[:, :, None] * factor_12).sum(axis=1)[:, None, :] * right.T[:, :, None]
    # P_+sigma sum_n(P_-n 1/(omega_+sigma - omega_-n)) R
    factor_10 = R * factor_11
    # sum_ell(adjoint(P_-ell) 1/(omega_+sigma - conj(omega_+ell)))
    factor_13 = (
        np.einsum("ab,ac,da->bcd", 1 / (omega_plus - np.conj(omega_plus[:, None])), np.conj(left),
        np.conj(right), optimize=True)
    )
    factor_9 = np.einsum("abc,acd->abd", factor_10, factor_13)
    # sum_m(adjoint(P_+m) 1/(omega_+sigma - conj(omega_-m)))
    factor_14 = (
        np.einsum("ab,ac,da->bcd", 1 / (omega_plus - np.conj(omega_minus[:, None])), np.conj(left),
        np.conj(right), optimize=True)
    )
    Q_plus = np.einsum("abc,adb->adc", factor_14, factor_9)
    # sum_n(P_+n 1/(omega_-sigma - omega_+n))
    factor_18 = (
        np.einsum("ab,ac,da->bdc", 1 / (omega_minus - omega_plus[:, None]), left, right,
        optimize=True)
    )
    # sum_n(P_+n 1/(omega_-sigma - omega_+n)) P_-sigma
    factor_17 = (right.T[:, None, :] * factor_18).sum(axis=2)[:, :, None] * left[:, None, :]
    # sum_n(P_+n 1/(omega_-sigma - omega_+n)) P_-sigma R
    factor_16 = R * factor_17
    # sum_ell(adjoint(P_-ell) 1/(omega_-sigma - conj(omega_+ell)))
    factor_19 = (
        np.einsum("ab,ac,da->bcd", 1 / (omega_minus - np.conj(omega_plus[:, None])), np.conj(left),
        np.conj(right), optimize=True)
    )
    factor_15 = np.einsum("abc,acd->abd", factor_16, factor_19)
    # sum_m(adjoint(P_+m) 1/(omega_-sigma - conj(omega_+m)))
    factor_20 = (
        np.einsum("ab,ac,da->bcd", 1 / (omega_minus - np.conj(omega_plus[:, None])), np.conj(left),
        np.conj(right), optimize=True)
    )
    Q_minus = np.einsum("abc,acd->abd", factor_15, factor_20)
    omega_minus_squared = omega_minus**2
    factor_8_factor = Q_minus / omega_minus_squared[:, None, None]
    omega_plus_squared = omega_plus**2
    factor_8_factor_2 = Q_plus / omega_plus_squared[:, None, None]
    # Q_+sigma/omega_+sigma^2 + Q_-sigma/omega_-sigma^2
    factor_8 = factor_8_factor + factor_8_factor_2
    # int_x(gamma(x) B(x)) (Q_+sigma/omega_+sigma^2 + Q_-sigma/omega_-sigma^2)
    factor_6 = np.einsum("abc,db->adc", factor_8, factor_7)
    # transpose(int_x(gamma(x) B(x)))
    factor_21 = 2 * a0[:, None] * a0 * (gamma[:, None, None] * c.imag).sum(axis=0).T
    S = (2j * (factor_6 @ factor_21) / (a0[:, None] * a0)).real
    # Q_+sigma/omega_+sigma^2 - Q_-sigma/omega_-sigma^2
    factor_24 = factor_8_factor_2 - factor_8_factor
    # int_x(gamma(x) B(x)) (Q_+sigma/omega_+sigma^2 - Q_-sigma/omega_-sigma^2)
    factor_22 = np.einsum("abc,db->adc", factor_24, factor_7)
    T = -(2j * (factor_22 @ factor_21) / (a0[:, None] * a0)).imag
    omega_minus_squared_Q_minus = omega_minus_squared[:, None, None] * Q_minus
    U = (
        (omega_minus_squared_Q_minus + 2j * omega_plus_squared[:, None, None] * Q_plus
        / (a0[:, None] * a0)).real
    )
    V = (
        -(2j * (omega_plus_squared[:, None, None] * Q_plus - omega_minus_squared_Q_minus)
        / (a0[:, None] * a0)).imag
    )
    # int_x(gamma(x)^2 B(x))
    factor_26 = 2 * a0[:, None] * a0 * (gamma[:, None, None]**2 * c.imag).sum(axis=0)
    Q_minus_over_omega_minus = Q_minus / omega_minus[:, None, None]
    sum_Q_plus_factor_26 = np.einsum("abc->acb", Q_plus) @ factor_26.T
    X = (
        Q_minus_over_omega_minus + np.einsum("abc->acb", sum_Q_plus_factor_26)
        / omega_plus[:, None, None]
    )
    Y = (
        2j * np.einsum("abc->acb", sum_Q_plus_factor_26) / omega_plus[:, None, None]
        - Q_minus_over_omega_minus
    )
    Gamma_SB = Gamma[mode, mode] / 2 + omega_plus.imag
    spectrum_factor = (1 - (S[:, mode, mode] + U[:, mode, mode]).sum() / 2) * Gamma[mode, mode]
    scaled_Gamma_squared = Gamma[mode, mode]**2 / 4
    Gamma_SB_squared = Gamma_SB**2
    spectrum_term = S[:, mode, mode] / 2 + U[:, mode, mode] / 2 - Y[:, mode, mode]
    spectrum_factor_2_factor = (
        (V[:, mode, mode] / 2 + X[:, mode, mode] - T[:, mode, mode] / 2) / Gamma_SB
    )
    spectrum_factor_2 = -spectrum_factor_2_factor
    spectrum_term_2 = S[:, mode, mode] / 2 + U[:, mode, mode] / 2 + Y[:, mode, mode]
    re_omega_plus_plus_detuning = omega_plus.real + detuning[..., None]
    spectrum = (
        (spectrum_factor / (scaled_Gamma_squared + detuning**2)
        + ((spectrum_term + spectrum_factor_2 * (omega_plus.real - detuning[..., None]))
        / (Gamma_SB_squared + (detuning[..., None] - omega_plus.real)**2)) @ Gamma_SB
        + ((spectrum_term_2 + spectrum_factor_2_factor * re_omega_plus_plus_detuning)
        / (Gamma_SB_squared + re_omega_plus_plus_detuning**2)) @ Gamma_SB).real
    )
    return spectrum
