# fmt: off
"""Printed from symnoise.theory.gain. Do not edit.

Rewrite with `python -m symnoise.regenerate gain`.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


def abs2(z: Any) -> Any:
    return z.real**2 + z.imag**2


def salt_permittivity(
    omega: ArrayLike, omega_a: ArrayLike, gamma_perp: ArrayLike, D0: ArrayLike, F: ArrayLike,
    omega_mode: ArrayLike, a0: ArrayLike, E: ArrayLike, eps_passive: ArrayLike,
) -> Array:
    """The saturated permittivity at each site.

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
      eps[sites] (complex): SALT permittivity

    Source: Table 1
    Validity: A steady state of SALT with a stationary inversion and non-degenerate modes.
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
    # spatial hole burning
    saturation = (
        gamma_perp_squared * (a0[:, None]**2 * abs2(E)
        / (gamma_perp_squared + (omega_mode[:, None] - omega_a)**2)).sum(axis=0)
    )
    eps = (
        D0 * gamma_perp * F / ((omega + 1j * gamma_perp - omega_a) * (1 + saturation)) + eps_passive
    )
    return eps


def salt_inversion(
    omega_a: ArrayLike, gamma_perp: ArrayLike, D0: ArrayLike, F: ArrayLike, omega_mode: ArrayLike,
    a0: ArrayLike, E: ArrayLike,
) -> Array:
    """The saturated inversion at each site.

    Arguments:
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      D0 (real, >= 0): pump strength
      F[sites] (real): pump profile at each site
      omega_mode[modes] (real, >= 0): frequency of each lasing mode
      a0[modes] (real, >= 0): steady-state amplitude of each mode
      E[modes, sites] (complex): mode profiles E[mu, site]

    Results:
      inversion[sites] (real): saturated inversion

    Source: Table 1
    Validity: A steady state of SALT with a stationary inversion and non-degenerate modes.
    """
    omega_a = np.asarray(omega_a, dtype=float).reshape(())
    gamma_perp = np.asarray(gamma_perp, dtype=float).reshape(())
    D0 = np.asarray(D0, dtype=float).reshape(())
    F = np.asarray(F, dtype=float)
    omega_mode = np.asarray(omega_mode, dtype=float)
    a0 = np.asarray(a0, dtype=float)
    E = np.asarray(E, dtype=complex)
    sites = F.shape[0]
    modes = omega_mode.shape[0]
    if (
        F.shape != (sites,) or omega_mode.shape != (modes,) or a0.shape != (modes,)
        or E.shape != (modes, sites)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    gamma_perp_squared = gamma_perp**2
    # spatial hole burning
    saturation = (
        gamma_perp_squared * (a0[:, None]**2 * abs2(E)
        / (gamma_perp_squared + (omega_mode[:, None] - omega_a)**2)).sum(axis=0)
    )
    inversion = D0 * F / (1 + saturation)
    return inversion


def dressed_decay_rate(
    omega_a: ArrayLike, gamma_perp: ArrayLike, gamma_par: ArrayLike, omega_mode: ArrayLike,
    a0: ArrayLike, E: ArrayLike,
) -> Array:
    """The decay rate of the inversion at each site.

    Arguments:
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      gamma_par (real, >= 0): bare decay rate of the inversion
      omega_mode[modes] (real, >= 0): frequency of each lasing mode
      a0[modes] (real, >= 0): steady-state amplitude of each mode
      E[modes, sites] (complex): mode profiles E[mu, site]

    Results:
      gamma[sites] (real): dressed decay rate

    Source: Table 1
    Validity: A steady state of SALT with a stationary inversion and non-degenerate modes.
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
    # spatial hole burning
    saturation = (
        gamma_perp_squared * (a0[:, None]**2 * abs2(E)
        / (gamma_perp_squared + (omega_mode[:, None] - omega_a)**2)).sum(axis=0)
    )
    gamma = gamma_par * (1 + saturation)
    return gamma


def mode_norm(
    omega_a: ArrayLike, gamma_perp: ArrayLike, D0: ArrayLike, F: ArrayLike, weight: ArrayLike,
    omega_mode: ArrayLike, a0: ArrayLike, E: ArrayLike, eps_c: ArrayLike, eps_c_slope: ArrayLike,
    tail: ArrayLike,
) -> Array:
    """The integral of d(omega^2 eps)/d omega E^2 for each mode.

    Arguments:
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      D0 (real, >= 0): pump strength
      F[sites] (real): pump profile at each site
      weight[sites] (real, >= 0): quadrature weight of each site
      omega_mode[modes] (real, >= 0): frequency of each lasing mode
      a0[modes] (real, >= 0): steady-state amplitude of each mode
      E[modes, sites] (complex): mode profiles E[mu, site]
      eps_c[modes, sites] (complex): passive permittivity eps_c[mu, site] at each mode's
          frequency
      eps_c_slope[modes, sites] (complex): d eps_c / d omega, likewise; zero without
          dispersion
      tail[modes] (complex): the norm's part beyond the sites: in 1D, i n E^2 per open end

    Results:
      norm[modes] (complex): norm of each mode

    Source: Table 1
    Validity: A steady state of SALT with a stationary inversion and non-degenerate modes.
    """
    omega_a = np.asarray(omega_a, dtype=float).reshape(())
    gamma_perp = np.asarray(gamma_perp, dtype=float).reshape(())
    D0 = np.asarray(D0, dtype=float).reshape(())
    F = np.asarray(F, dtype=float)
    weight = np.asarray(weight, dtype=float)
    omega_mode = np.asarray(omega_mode, dtype=float)
    a0 = np.asarray(a0, dtype=float)
    E = np.asarray(E, dtype=complex)
    eps_c = np.asarray(eps_c, dtype=complex)
    eps_c_slope = np.asarray(eps_c_slope, dtype=complex)
    tail = np.asarray(tail, dtype=complex)
    sites = F.shape[0]
    modes = omega_mode.shape[0]
    if (
        F.shape != (sites,) or weight.shape != (sites,) or omega_mode.shape != (modes,)
        or a0.shape != (modes,) or E.shape != (modes, sites) or eps_c.shape != (modes, sites)
        or eps_c_slope.shape != (modes, sites) or tail.shape != (modes,)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    gamma_perp_squared = gamma_perp**2
    # spatial hole burning
    saturation = (
        gamma_perp_squared * (a0[:, None]**2 * abs2(E)
        / (gamma_perp_squared + (omega_mode[:, None] - omega_a)**2)).sum(axis=0)
    )
    one_plus_saturation = 1 + saturation
    norm_term = 1j * gamma_perp + omega_mode - omega_a
    norm = (
        tail + (weight * E**2 * (2 * eps_c + omega_mode[:, None]
        * (eps_c_slope - D0 * gamma_perp * F / (one_plus_saturation * norm_term[:, None]**2))
        + 2 * D0 * gamma_perp * F / (one_plus_saturation * norm_term[:, None]))).sum(axis=1)
        * omega_mode
    )
    return norm


def restoring_force(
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
    Validity: A steady state of SALT with a stationary inversion and non-degenerate modes.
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


def noise_strength(
    detuning: ArrayLike, omega_a: ArrayLike, gamma_perp: ArrayLike, D0: ArrayLike, F: ArrayLike,
    weight: ArrayLike, omega_mode: ArrayLike, a0: ArrayLike, E: ArrayLike, hbar: ArrayLike,
    n_sp: ArrayLike, norm: ArrayLike,
) -> Array:
    """The strength R of each mode's Langevin force.

    Arguments:
      detuning (real): optical frequency minus the lasing frequency; positive is blue
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      D0 (real, >= 0): pump strength
      F[sites] (real): pump profile at each site
      weight[sites] (real, >= 0): quadrature weight of each site
      omega_mode[modes] (real, >= 0): frequency of each lasing mode
      a0[modes] (real, >= 0): steady-state amplitude of each mode
      E[modes, sites] (complex): mode profiles E[mu, site]
      hbar (real, >= 0): Planck's constant, in the units of the other arguments
      n_sp[sites] (real, >= 0): spontaneous-emission factor N2 / (N2 - N1) at each site
      norm[modes] (complex): norm of each mode, from mode_norm

    Results:
      R[modes] (real): noise strength

    Source: Table 1
    Validity: A steady state of SALT with a stationary inversion and non-degenerate modes.
    """
    detuning = np.asarray(detuning, dtype=float).reshape(())
    omega_a = np.asarray(omega_a, dtype=float).reshape(())
    gamma_perp = np.asarray(gamma_perp, dtype=float).reshape(())
    D0 = np.asarray(D0, dtype=float).reshape(())
    F = np.asarray(F, dtype=float)
    weight = np.asarray(weight, dtype=float)
    omega_mode = np.asarray(omega_mode, dtype=float)
    a0 = np.asarray(a0, dtype=float)
    E = np.asarray(E, dtype=complex)
    hbar = np.asarray(hbar, dtype=float).reshape(())
    n_sp = np.asarray(n_sp, dtype=float)
    norm = np.asarray(norm, dtype=complex)
    sites = F.shape[0]
    modes = omega_mode.shape[0]
    if (
        F.shape != (sites,) or weight.shape != (sites,) or omega_mode.shape != (modes,)
        or a0.shape != (modes,) or E.shape != (modes, sites) or n_sp.shape != (sites,)
        or norm.shape != (modes,)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    gamma_perp_squared = gamma_perp**2
    # spatial hole burning
    saturation = (
        gamma_perp_squared * (a0[:, None]**2 * abs2(E)
        / (gamma_perp_squared + (omega_mode[:, None] - omega_a)**2)).sum(axis=0)
    )
    # saturated inversion
    inversion = D0 * F / (1 + saturation)
    R = (
        2 * hbar * gamma_perp_squared * omega_mode**4
        * (np.abs(inversion) * n_sp * weight * abs2(E)).sum(axis=1)
        / (abs2(norm) * (gamma_perp_squared + (detuning + omega_mode - omega_a)**2))
    )
    return R


def henry_permittivity(
    omega: ArrayLike, omega_a: ArrayLike, gamma_perp: ArrayLike, D0: ArrayLike, F: ArrayLike,
    omega_mode: ArrayLike, a0: ArrayLike, E: ArrayLike, henry_alpha: ArrayLike,
    eps_passive: ArrayLike,
) -> Array:
    """The saturated permittivity, where the index follows the inversion.

    Arguments:
      omega (real): angular frequency
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      D0 (real, >= 0): pump strength
      F[sites] (real): pump profile at each site
      omega_mode[modes] (real, >= 0): frequency of each lasing mode
      a0[modes] (real, >= 0): steady-state amplitude of each mode
      E[modes, sites] (complex): mode profiles E[mu, site]
      henry_alpha (real): Henry's factor: the gain adds D (g - henry_alpha) to the
          permittivity
      eps_passive[sites] (complex): passive permittivity at each site

    Results:
      eps[sites] (complex): SALT permittivity

    Source: Table 1
    Validity: A steady state of SALT with a stationary inversion and non-degenerate modes.
    """
    omega = np.asarray(omega, dtype=float).reshape(())
    omega_a = np.asarray(omega_a, dtype=float).reshape(())
    gamma_perp = np.asarray(gamma_perp, dtype=float).reshape(())
    D0 = np.asarray(D0, dtype=float).reshape(())
    F = np.asarray(F, dtype=float)
    omega_mode = np.asarray(omega_mode, dtype=float)
    a0 = np.asarray(a0, dtype=float)
    E = np.asarray(E, dtype=complex)
    henry_alpha = np.asarray(henry_alpha, dtype=float).reshape(())
    eps_passive = np.asarray(eps_passive, dtype=complex)
    sites = F.shape[0]
    modes = omega_mode.shape[0]
    if (
        F.shape != (sites,) or omega_mode.shape != (modes,) or a0.shape != (modes,)
        or E.shape != (modes, sites) or eps_passive.shape != (sites,)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    gamma_perp_squared = gamma_perp**2
    # spatial hole burning
    saturation = (
        gamma_perp_squared * (a0[:, None]**2 * abs2(E)
        / (gamma_perp_squared + (omega_mode[:, None] - omega_a)**2)).sum(axis=0)
    )
    eps = (
        D0 * (gamma_perp / (omega + 1j * gamma_perp - omega_a) - henry_alpha) * F / (1 + saturation)
        + eps_passive
    )
    return eps


def henry_mode_norm(
    omega_a: ArrayLike, gamma_perp: ArrayLike, D0: ArrayLike, F: ArrayLike, weight: ArrayLike,
    omega_mode: ArrayLike, a0: ArrayLike, E: ArrayLike, eps_c: ArrayLike, eps_c_slope: ArrayLike,
    tail: ArrayLike, henry_alpha: ArrayLike,
) -> Array:
    """The norm of each mode, where the index follows the inversion.

    Arguments:
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      D0 (real, >= 0): pump strength
      F[sites] (real): pump profile at each site
      weight[sites] (real, >= 0): quadrature weight of each site
      omega_mode[modes] (real, >= 0): frequency of each lasing mode
      a0[modes] (real, >= 0): steady-state amplitude of each mode
      E[modes, sites] (complex): mode profiles E[mu, site]
      eps_c[modes, sites] (complex): passive permittivity eps_c[mu, site] at each mode's
          frequency
      eps_c_slope[modes, sites] (complex): d eps_c / d omega, likewise; zero without
          dispersion
      tail[modes] (complex): the norm's part beyond the sites: in 1D, i n E^2 per open end
      henry_alpha (real): Henry's factor: the gain adds D (g - henry_alpha) to the
          permittivity

    Results:
      norm[modes] (complex): norm of each mode

    Source: Table 1
    Validity: A steady state of SALT with a stationary inversion and non-degenerate modes.
    """
    omega_a = np.asarray(omega_a, dtype=float).reshape(())
    gamma_perp = np.asarray(gamma_perp, dtype=float).reshape(())
    D0 = np.asarray(D0, dtype=float).reshape(())
    F = np.asarray(F, dtype=float)
    weight = np.asarray(weight, dtype=float)
    omega_mode = np.asarray(omega_mode, dtype=float)
    a0 = np.asarray(a0, dtype=float)
    E = np.asarray(E, dtype=complex)
    eps_c = np.asarray(eps_c, dtype=complex)
    eps_c_slope = np.asarray(eps_c_slope, dtype=complex)
    tail = np.asarray(tail, dtype=complex)
    henry_alpha = np.asarray(henry_alpha, dtype=float).reshape(())
    sites = F.shape[0]
    modes = omega_mode.shape[0]
    if (
        F.shape != (sites,) or weight.shape != (sites,) or omega_mode.shape != (modes,)
        or a0.shape != (modes,) or E.shape != (modes, sites) or eps_c.shape != (modes, sites)
        or eps_c_slope.shape != (modes, sites) or tail.shape != (modes,)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    gamma_perp_squared = gamma_perp**2
    # spatial hole burning
    saturation = (
        gamma_perp_squared * (a0[:, None]**2 * abs2(E)
        / (gamma_perp_squared + (omega_mode[:, None] - omega_a)**2)).sum(axis=0)
    )
    one_plus_saturation = 1 + saturation
    norm_term = 1j * gamma_perp + omega_mode - omega_a
    norm = (
        tail + (weight * E**2 * (2 * eps_c + omega_mode[:, None]
        * (eps_c_slope - D0 * gamma_perp * F / (one_plus_saturation * norm_term[:, None]**2))
        + 2 * D0 * gamma_perp * F / (one_plus_saturation * norm_term[:, None])
        - 2 * henry_alpha * D0 * F / one_plus_saturation)).sum(axis=1) * omega_mode
    )
    return norm


def henry_restoring_force(
    omega_a: ArrayLike, gamma_perp: ArrayLike, D0: ArrayLike, F: ArrayLike, weight: ArrayLike,
    omega_mode: ArrayLike, a0: ArrayLike, E: ArrayLike, henry_alpha: ArrayLike, norm: ArrayLike,
) -> Array:
    """The force c[site, mu, nu], where the index follows the inversion.

    Arguments:
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      D0 (real, >= 0): pump strength
      F[sites] (real): pump profile at each site
      weight[sites] (real, >= 0): quadrature weight of each site
      omega_mode[modes] (real, >= 0): frequency of each lasing mode
      a0[modes] (real, >= 0): steady-state amplitude of each mode
      E[modes, sites] (complex): mode profiles E[mu, site]
      henry_alpha (real): Henry's factor: the gain adds D (g - henry_alpha) to the
          permittivity
      norm[modes] (complex): norm of each mode, from henry_mode_norm

    Results:
      c[sites, modes, modes] (complex): restoring force, weight included

    Source: Table 1
    Validity: A steady state of SALT with a stationary inversion and non-degenerate modes.
    """
    omega_a = np.asarray(omega_a, dtype=float).reshape(())
    gamma_perp = np.asarray(gamma_perp, dtype=float).reshape(())
    D0 = np.asarray(D0, dtype=float).reshape(())
    F = np.asarray(F, dtype=float)
    weight = np.asarray(weight, dtype=float)
    omega_mode = np.asarray(omega_mode, dtype=float)
    a0 = np.asarray(a0, dtype=float)
    E = np.asarray(E, dtype=complex)
    henry_alpha = np.asarray(henry_alpha, dtype=float).reshape(())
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
        1j * D0 * gamma_perp_squared * omega_mode[:, None]**2
        * (gamma_perp / (1j * gamma_perp + omega_mode[:, None] - omega_a) - henry_alpha)
        * F[:, None, None] * weight[:, None, None] * abs2_E.T[:, None, :] * E.T[:, :, None]**2
        / ((1 + saturation[:, None, None])**2 * saturation_term * norm[:, None])
    )
    return c


def inversion_drive(
    omega: ArrayLike, omega_a: ArrayLike, gamma_perp: ArrayLike, henry_alpha: ArrayLike,
) -> tuple[Array, Array]:
    """Omega^2 times the permittivity per unit inversion, and its slope.

    Arguments:
      omega[...] (complex): angular frequency
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      henry_alpha (real): Henry's factor: the gain adds D (g - henry_alpha) to the
          permittivity

    Results:
      drive[...] (complex)
      drive_slope[...] (complex)

    Arguments may be arrays, which broadcast against each other.
    """
    omega = np.asarray(omega, dtype=complex)
    omega_a = np.asarray(omega_a, dtype=float)
    gamma_perp = np.asarray(gamma_perp, dtype=float)
    henry_alpha = np.asarray(henry_alpha, dtype=float)

    i_gamma_perp_minus_omega_a = 1j * gamma_perp - omega_a
    omega_squared = omega**2
    drive_term = i_gamma_perp_minus_omega_a + omega
    drive_term_2 = gamma_perp / drive_term - henry_alpha
    drive = omega_squared * drive_term_2
    drive_slope = 2 * omega * drive_term_2 - gamma_perp * omega_squared / drive_term**2
    return drive, drive_slope


def hole_weight(omega: ArrayLike, omega_a: ArrayLike, gamma_perp: ArrayLike) -> tuple[Array, Array]:
    """The saturation per unit intensity, and its slope in frequency.

    Arguments:
      omega[...] (real): angular frequency
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line

    Results:
      burn[...] (real)
      burn_slope[...] (real)

    Arguments may be arrays, which broadcast against each other.
    """
    omega = np.asarray(omega, dtype=float)
    omega_a = np.asarray(omega_a, dtype=float)
    gamma_perp = np.asarray(gamma_perp, dtype=float)

    gamma_perp_squared = gamma_perp**2
    burn_term = gamma_perp_squared + (omega - omega_a)**2
    burn = gamma_perp_squared / burn_term
    burn_slope = gamma_perp_squared * (2 * omega_a - 2 * omega) / burn_term**2
    return burn, burn_slope


def inversion_slopes(
    D0: ArrayLike, F: ArrayLike, saturation: ArrayLike,
) -> tuple[Array, Array, Array]:
    """The saturated inversion, and its slopes in the pump and in the saturation.

    Arguments:
      D0 (real, >= 0): pump strength
      F[sites] (real): pump profile at each site
      saturation[sites] (real, >= 0): hole burning at each site

    Results:
      inversion[sites] (real)
      by_pump[sites] (real)
      by_saturation[sites] (real)
    """
    D0 = np.asarray(D0, dtype=float).reshape(())
    F = np.asarray(F, dtype=float)
    saturation = np.asarray(saturation, dtype=float)
    sites = F.shape[0]
    if F.shape != (sites,) or saturation.shape != (sites,):
        raise ValueError("the shapes of the arguments differ from those documented")

    one_plus_saturation = 1 + saturation
    inversion = D0 * F / one_plus_saturation
    by_pump = F / one_plus_saturation
    by_saturation = -D0 * F / one_plus_saturation**2
    return inversion, by_pump, by_saturation


def passive_line(
    omega: ArrayLike, centre: ArrayLike, damping: ArrayLike, strength: ArrayLike,
) -> tuple[Array, Array]:
    """A Lorentz line's part of the passive permittivity, and its slope in frequency.

    Arguments:
      omega[...] (complex): angular frequency
      centre (real): frequency of the line
      damping (real): full width of the line
      strength (real): its part of the static permittivity

    Results:
      line[...] (complex)
      line_slope[...] (complex)

    Arguments may be arrays, which broadcast against each other.
    """
    omega = np.asarray(omega, dtype=complex)
    centre = np.asarray(centre, dtype=float)
    damping = np.asarray(damping, dtype=float)
    strength = np.asarray(strength, dtype=float)

    centre_squared = centre**2
    strength_centre_squared = strength * centre_squared
    line_term = centre_squared - omega**2 - 1j * damping * omega
    line = strength_centre_squared / line_term
    line_slope = strength_centre_squared * (1j * damping + 2 * omega) / line_term**2
    return line, line_slope
