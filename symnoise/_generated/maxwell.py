# fmt: off
"""Printed from symnoise.theory.maxwell. Do not edit.

Rewrite with `python -m symnoise.regenerate maxwell`.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


def sideband_coefficients(
    nu: ArrayLike, omega: ArrayLike, omega_a: ArrayLike, gamma_perp: ArrayLike,
    henry_alpha: ArrayLike,
) -> tuple[Array, Array, Array, Array, Array]:
    """How the field at omega + nu and the inversion at nu drive each other.

    Arguments:
      nu[...] (complex): frequency of the fluctuation
      omega (real, >= 0): frequency of the lasing mode
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      henry_alpha (real): fall of the permittivity per unit of inversion

    Results:
      drive[...] (complex)
      burn[...] (complex)
      beat[...] (complex)
      drive_quotient[...] (complex)
      beat_quotient[...] (complex)

    Arguments may be arrays, which broadcast against each other.
    """
    nu = np.asarray(nu, dtype=complex)
    omega = np.asarray(omega, dtype=float)
    omega_a = np.asarray(omega_a, dtype=float)
    gamma_perp = np.asarray(gamma_perp, dtype=float)
    henry_alpha = np.asarray(henry_alpha, dtype=float)

    line_offset = omega - omega_a
    drive_term = gamma_perp - 1j * line_offset
    henry_alpha_gamma_perp = henry_alpha * gamma_perp
    drive_term_2 = 1j * gamma_perp + henry_alpha_gamma_perp - 1j * henry_alpha * line_offset
    beat_factor = gamma_perp / (gamma_perp + 1j * line_offset)
    drive_quotient_factor = -1 / drive_term
    line_offset_squared = line_offset**2
    gamma_perp_squared = gamma_perp**2
    drive_quotient_term = (
        2j * omega * gamma_perp_squared + 2 * henry_alpha * omega * gamma_perp_squared
        + 2 * line_offset * gamma_perp * omega - gamma_perp * omega**2
        - 2 * henry_alpha * omega * line_offset_squared
        - 4j * henry_alpha * line_offset * gamma_perp * omega
    )
    drive_quotient_factor_2 = henry_alpha * gamma_perp_squared
    line_offset_gamma_perp = line_offset * gamma_perp
    drive_quotient_factor_3 = -henry_alpha * line_offset_squared
    drive_quotient_factor_4 = -henry_alpha * line_offset
    minus_henry_alpha_gamma_perp = -henry_alpha_gamma_perp
    drive_quotient_factor_5 = -2 * henry_alpha * line_offset * omega
    drive_quotient_factor_6 = -2 * henry_alpha * line_offset * gamma_perp
    drive_quotient_factor_7 = -2 * henry_alpha * gamma_perp * omega
    beat_quotient_factor = gamma_perp / (2 * drive_term)
    over_drive_term_minus_i_nu = 1 / (drive_term - 1j * nu)
    drive = -(omega + nu)**2 * over_drive_term_minus_i_nu * (drive_term_2 - 1j * henry_alpha * nu)
    burn = gamma_perp * over_drive_term_minus_i_nu / 2
    beat = beat_factor * over_drive_term_minus_i_nu * (gamma_perp - 1j * nu / 2)
    nu_squared = nu**2
    drive_quotient = (
        drive_quotient_factor * over_drive_term_minus_i_nu
        * (drive_quotient_term + 1j * gamma_perp_squared * nu + drive_quotient_factor_2 * nu
        + line_offset_gamma_perp * nu + drive_quotient_factor_3 * nu
        + drive_quotient_factor_4 * nu_squared + 1j * minus_henry_alpha_gamma_perp * nu_squared
        + drive_quotient_factor_5 * nu + 1j * drive_quotient_factor_6 * nu
        + 1j * drive_quotient_factor_7 * nu)
    )
    beat_quotient = 1j * beat_quotient_factor * over_drive_term_minus_i_nu
    zeros = (
        np.zeros(np.broadcast_shapes(nu.shape, omega.shape, omega_a.shape, gamma_perp.shape,
        henry_alpha.shape))
    )
    return drive, burn + zeros, beat + zeros, drive_quotient, beat_quotient + zeros


def inversion_inertia(nu: ArrayLike, gamma_par: ArrayLike) -> Array:
    """The pumping that a unit fluctuation of the inversion needs in the dark.

    Arguments:
      nu[...] (complex): frequency of the fluctuation
      gamma_par (real, >= 0): bare decay rate of the inversion

    Results:
      inertia[...] (complex)

    Arguments may be arrays, which broadcast against each other.
    """
    nu = np.asarray(nu, dtype=complex)
    gamma_par = np.asarray(gamma_par, dtype=float)

    inertia = 1 - 1j * nu / gamma_par
    return inertia


def source_density(
    nu: ArrayLike, omega: ArrayLike, omega_a: ArrayLike, gamma_perp: ArrayLike, hbar: ArrayLike,
) -> Array:
    """The density of the wave equation's random source, per unit of n_sp |D|.

    Arguments:
      nu[...] (real): frequency of the fluctuation
      omega (real, >= 0): frequency of the lasing mode
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      hbar (real, >= 0): Planck's constant, in the units of the other arguments

    Results:
      density[...] (real)

    Arguments may be arrays, which broadcast against each other.
    """
    nu = np.asarray(nu, dtype=float)
    omega = np.asarray(omega, dtype=float)
    omega_a = np.asarray(omega_a, dtype=float)
    gamma_perp = np.asarray(gamma_perp, dtype=float)
    hbar = np.asarray(hbar, dtype=float)

    line_offset = omega - omega_a
    gamma_perp_squared = gamma_perp**2
    two_hbar_gamma_perp_squared = 2 * hbar * gamma_perp_squared
    density_term = line_offset**2 + gamma_perp_squared
    density = (
        two_hbar_gamma_perp_squared * (omega + nu)**4
        / (density_term + nu**2 + 2 * line_offset * nu)
    )
    return density
