# fmt: off
"""Printed from symnoise.theory.data_sheet. Do not edit.

Rewrite with `python -m symnoise.regenerate data_sheet`.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


def abs2(z: Any) -> Any:
    return z.real**2 + z.imag**2


def linewidth_factors(
    omega_a: ArrayLike, gamma_perp: ArrayLike, weight: ArrayLike, omega_mode: ArrayLike,
    a0: ArrayLike, E: ArrayLike, hbar: ArrayLike, n_sp: ArrayLike, inversion: ArrayLike,
    norm: ArrayLike, gamma_c: ArrayLike,
) -> tuple[Array, Array, Array, Array, Array, Array]:
    """Each mode's emitted power, and the five factors whose product is Gamma_0 = R / (2 a0^2).

    Arguments:
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      weight[sites] (real, >= 0): quadrature weight of each site
      omega_mode[modes] (real, >= 0): frequency of each lasing mode
      a0[modes] (real, >= 0): steady-state amplitude of each mode
      E[modes, sites] (complex): mode profiles E[mu, site]
      hbar (real, >= 0): Planck's constant, in the units of the other arguments
      n_sp[sites] (real, >= 0): spontaneous-emission factor N2 / (N2 - N1) at each site
      inversion[sites] (real): saturated inversion at each site, from salt_inversion
      norm[modes] (complex): norm of each mode, from mode_norm
      gamma_c[modes] (real, >= 0): decay rate of the energy in each mode of the cold cavity

    Results:
      P[modes] (real): power that the atoms give the mode: its output and absorption
      schawlow_townes[modes] (real): Schawlow and Townes's linewidth
      inversion_factor[modes] (real): n_sp, weighted by the stimulated emission
      petermann[modes] (real): Petermann's factor, over the gain
      bad_cavity[modes] (real): the narrowing by the gain line's dispersion
      remainder[modes] (real): 1 where the lasing mode has the cold one's shape and loss

    Validity: A steady state of SALT with a stationary inversion and non-degenerate modes.
    """
    omega_a = np.asarray(omega_a, dtype=float).reshape(())
    gamma_perp = np.asarray(gamma_perp, dtype=float).reshape(())
    weight = np.asarray(weight, dtype=float)
    omega_mode = np.asarray(omega_mode, dtype=float)
    a0 = np.asarray(a0, dtype=float)
    E = np.asarray(E, dtype=complex)
    hbar = np.asarray(hbar, dtype=float).reshape(())
    n_sp = np.asarray(n_sp, dtype=float)
    inversion = np.asarray(inversion, dtype=float)
    norm = np.asarray(norm, dtype=complex)
    gamma_c = np.asarray(gamma_c, dtype=float)
    sites = weight.shape[0]
    modes = omega_mode.shape[0]
    if (
        weight.shape != (sites,) or omega_mode.shape != (modes,) or a0.shape != (modes,)
        or E.shape != (modes, sites) or n_sp.shape != (sites,) or inversion.shape != (sites,)
        or norm.shape != (modes,) or gamma_c.shape != (modes,)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    gamma_perp_squared = gamma_perp**2
    G_term = gamma_perp_squared + (omega_mode - omega_a)**2
    abs2_E = abs2(E)
    # overlap of the gain with |E|^2
    G = gamma_perp_squared * (inversion * weight * abs2_E).sum(axis=1) / G_term
    # the same, weighted by n_sp
    G_sp = gamma_perp_squared * (inversion * n_sp * weight * abs2_E).sum(axis=1) / G_term
    H_sum = (inversion * weight * E**2).sum(axis=1)
    # overlap of the gain with E^2
    H = gamma_perp_squared * H_sum / G_term
    # the norm without the gain line's slope
    frozen_norm = (
        norm - gamma_perp * H_sum * omega_mode**2 / (gamma_perp + 1j * omega_a - 1j * omega_mode)**2
    )
    P = 2 * a0**2 * G * omega_mode
    gamma_c_squared = gamma_c**2
    schawlow_townes = hbar * gamma_c_squared * omega_mode / (2 * P)
    inversion_factor = G_sp / G
    abs2_H = abs2(H)
    petermann = G**2 / abs2_H
    abs2_frozen_norm = abs2(frozen_norm)
    bad_cavity = abs2_frozen_norm / abs2(norm)
    remainder = 4 * abs2_H * omega_mode**4 / (abs2_frozen_norm * gamma_c_squared)
    return P, schawlow_townes, inversion_factor, petermann, bad_cavity, remainder


def coupling_factors(
    a0: ArrayLike, R: ArrayLike, c: ArrayLike, linewidth: ArrayLike,
) -> tuple[Array, Array, Array]:
    """Each mode's alpha, and the two factors that take Gamma_0 to its linewidth.

    Arguments:
      a0[modes] (real, >= 0): steady-state amplitude
      R[modes] (real, >= 0): noise strength: <f(t) f*(t')> = R delta(t - t')
      c[sites, modes, modes] (complex): restoring force of each site, quadrature weight
          included
      linewidth[modes] (real, >= 0): the diagonal of phase_diffusion

    Results:
      alpha[modes] (real): each mode's own alpha, which is minus Henry's
      alpha_factor[modes] (real): the broadening by the mode's own amplitude
      other_modes[modes] (real): what the other modes add; 1 if none

    Validity: Small intensity fluctuations.
    """
    a0 = np.asarray(a0, dtype=float)
    R = np.asarray(R, dtype=float)
    c = np.asarray(c, dtype=complex)
    linewidth = np.asarray(linewidth, dtype=float)
    modes = a0.shape[0]
    sites = c.shape[0]
    if (
        a0.shape != (modes,) or R.shape != (modes,) or c.shape != (sites, modes, modes)
        or linewidth.shape != (modes,)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    a0_squared = a0**2
    alpha = (
        2 * a0_squared * c[np.arange(sites)[:, None], np.arange(modes),
        np.arange(modes)].imag.sum(axis=0)
        / (2 * a0_squared * c[np.arange(sites)[:, None], np.arange(modes),
        np.arange(modes)].real.sum(axis=0))
    )
    alpha_factor = 1 + alpha**2
    other_modes = 2 * a0_squared * linewidth / (R * alpha_factor)
    return alpha, alpha_factor, other_modes


def gain_coefficient(
    omega: ArrayLike, omega_a: ArrayLike, gamma_perp: ArrayLike, D0: ArrayLike, F: ArrayLike,
    henry_alpha: ArrayLike, eps_passive: ArrayLike,
) -> Array:
    """The unsaturated gain of the power per unit length at each site, before any loss.

    Arguments:
      omega (real): angular frequency
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      D0 (real, >= 0): pump strength
      F[sites] (real): pump profile at each site
      henry_alpha (real): Henry's factor: the gain adds D (g - henry_alpha) to the
          permittivity
      eps_passive[sites] (complex): passive permittivity at each site

    Results:
      gain[sites] (real): gain per length
    """
    omega = np.asarray(omega, dtype=float).reshape(())
    omega_a = np.asarray(omega_a, dtype=float).reshape(())
    gamma_perp = np.asarray(gamma_perp, dtype=float).reshape(())
    D0 = np.asarray(D0, dtype=float).reshape(())
    F = np.asarray(F, dtype=float)
    henry_alpha = np.asarray(henry_alpha, dtype=float).reshape(())
    eps_passive = np.asarray(eps_passive, dtype=complex)
    sites = F.shape[0]
    if F.shape != (sites,) or eps_passive.shape != (sites,):
        raise ValueError("the shapes of the arguments differ from those documented")

    # unsaturated permittivity
    eps = D0 * (gamma_perp / (omega + 1j * gamma_perp - omega_a) - henry_alpha) * F + eps_passive
    gamma_perp_squared = gamma_perp**2
    gain = (
        omega * D0 * gamma_perp_squared * (eps.imag**2 + eps.real**2) ** (-1 / 4) * F
        / ((gamma_perp_squared + (omega - omega_a)**2)
        * np.cos(np.arctan2(eps.imag, eps.real) / 2))
    )
    return gain
