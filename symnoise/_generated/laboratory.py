# fmt: off
"""Printed from symnoise.theory.laboratory. Do not edit.

Rewrite with `python -m symnoise.regenerate laboratory`.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]


def atomic_units(
    dipole: ArrayLike, gamma_perp: ArrayLike, gamma_par: ArrayLike, hbar: ArrayLike,
    epsilon_0: ArrayLike, light_speed: ArrayLike,
) -> tuple[Array, Array]:
    """The SI size of the Maxwell-Bloch units of inversion and intensity.

    Arguments:
      dipole (real, >= 0): transition dipole moment along the field
      gamma_perp (real, >= 0): decay rate of the polarization
      gamma_par (real, >= 0): decay rate of the inversion
      hbar (real, >= 0): reduced Planck constant
      epsilon_0 (real, >= 0): permittivity of vacuum
      light_speed (real, >= 0): speed of light

    Results:
      inversion_unit (real): the density N2 - N1 at which D = 1
      saturation_intensity (real): the intensity in vacuum of a running wave with |E| = 1

    Source: Eq. 1
    Arguments may be arrays, which broadcast against each other.
    """
    dipole = np.asarray(dipole, dtype=float)
    gamma_perp = np.asarray(gamma_perp, dtype=float)
    gamma_par = np.asarray(gamma_par, dtype=float)
    hbar = np.asarray(hbar, dtype=float)
    epsilon_0 = np.asarray(epsilon_0, dtype=float)
    light_speed = np.asarray(light_speed, dtype=float)

    dipole_squared = dipole**2
    inversion_unit = epsilon_0 * gamma_perp * hbar / dipole_squared
    saturation_intensity = (
        epsilon_0 * gamma_par * gamma_perp * light_speed * hbar**2 / (2 * dipole_squared)
    )
    zeros = (
        np.zeros(np.broadcast_shapes(dipole.shape, gamma_perp.shape, gamma_par.shape, hbar.shape,
        epsilon_0.shape, light_speed.shape))
    )
    return inversion_unit + zeros, saturation_intensity


def short_form(
    relaxation: ArrayLike, damping: ArrayLike, linewidth: ArrayLike, henry_alpha: ArrayLike,
) -> tuple[Array, Array, Array, Array]:
    """The oscillator coefficients, with a0 = 1, of a laser known by measurement.

    Arguments:
      relaxation (real, >= 0): undamped relaxation frequency, angular
      damping (real, >= 0): damping factor: the poles solve s^2 + damping s + relaxation^2 =
          0
      linewidth (real, >= 0): full width at half maximum of the central line, angular
      henry_alpha (real): Henry's linewidth enhancement factor, which is minus alpha

    Results:
      R (real)
      gamma (real)
      c_real (real)
      c_imag (real)

    Source: Eq. 6
    Arguments may be arrays, which broadcast against each other.
    """
    relaxation = np.asarray(relaxation, dtype=float)
    damping = np.asarray(damping, dtype=float)
    linewidth = np.asarray(linewidth, dtype=float)
    henry_alpha = np.asarray(henry_alpha, dtype=float)

    R = 2 * linewidth / (1 + henry_alpha**2)
    gamma = damping
    relaxation_squared = relaxation**2
    c_real = relaxation_squared / (2 * damping)
    c_imag = -henry_alpha * relaxation_squared / (2 * damping)
    zeros = (
        np.zeros(np.broadcast_shapes(relaxation.shape, damping.shape, linewidth.shape,
        henry_alpha.shape))
    )
    return R + zeros, gamma + zeros, c_real + zeros, c_imag + zeros


def compressed_short_form(
    relaxation: ArrayLike, damping: ArrayLike, carrier_rate: ArrayLike, fast_rate: ArrayLike,
    linewidth: ArrayLike, henry_alpha: ArrayLike,
) -> tuple[Array, Array, Array, Array]:
    """The coefficients, with a0 = 1, of a measured laser with gain compression.

    Arguments:
      relaxation (real, >= 0): undamped relaxation frequency, angular
      damping (real, >= 0): damping factor: the poles solve s^2 + damping s + relaxation^2 =
          0
      carrier_rate (real, >= 0): the carriers' share of the damping
      fast_rate (real, >= 0): the rate at which the compression follows the intensity
      linewidth (real, >= 0): full width at half maximum of the central line, angular
      henry_alpha (real): Henry's linewidth enhancement factor of the carriers

    Results:
      R (real)
      c_real (real)
      c_imag (real)
      c_fast (real)

    Arguments may be arrays, which broadcast against each other.
    """
    relaxation = np.asarray(relaxation, dtype=float)
    damping = np.asarray(damping, dtype=float)
    carrier_rate = np.asarray(carrier_rate, dtype=float)
    fast_rate = np.asarray(fast_rate, dtype=float)
    linewidth = np.asarray(linewidth, dtype=float)
    henry_alpha = np.asarray(henry_alpha, dtype=float)

    carrier_rate_minus_fast_rate = carrier_rate - fast_rate
    damping_minus_fast_rate = damping - fast_rate
    relaxation_squared = relaxation**2
    c_real_term = carrier_rate**2 + relaxation_squared - carrier_rate * damping
    c_real = (
        damping_minus_fast_rate * c_real_term / (2 * carrier_rate * carrier_rate_minus_fast_rate)
    )
    c_imag = (
        -henry_alpha * damping_minus_fast_rate * c_real_term
        / (2 * carrier_rate * carrier_rate_minus_fast_rate)
    )
    c_fast = (
        -(carrier_rate - damping) * (damping * fast_rate - fast_rate**2 - relaxation_squared)
        / (2 * fast_rate * carrier_rate_minus_fast_rate)
    )
    c_fast_plus_c_real_squared = (c_fast + c_real)**2
    R = 2 * linewidth * c_fast_plus_c_real_squared / (c_imag**2 + c_fast_plus_c_real_squared)
    zeros = (
        np.zeros(np.broadcast_shapes(relaxation.shape, damping.shape, carrier_rate.shape,
        fast_rate.shape, linewidth.shape, henry_alpha.shape))
    )
    return R, c_real + zeros, c_imag + zeros, c_fast + zeros


def group_dispersion(
    omega: ArrayLike, centre: ArrayLike, index: ArrayLike, group_index: ArrayLike,
) -> tuple[Array, Array]:
    """What a group index adds to the permittivity, and its slope in frequency.

    Arguments:
      omega[...] (complex): angular frequency
      centre (real, >= 0): frequency at which the two indices are given
      index (real, >= 0): phase index
      group_index (real, >= 0): group index

    Results:
      added[...] (complex)
      added_slope[...] (complex)

    Arguments may be arrays, which broadcast against each other.
    """
    omega = np.asarray(omega, dtype=complex)
    centre = np.asarray(centre, dtype=float)
    index = np.asarray(index, dtype=float)
    group_index = np.asarray(group_index, dtype=float)

    index_squared = index**2
    minus_index_squared = -index_squared
    group_index_minus_index = group_index - index
    added_factor = 2 * group_index_minus_index / index
    added_slope_factor = 2 * index * group_index_minus_index
    added_exp = np.exp(added_factor * np.log(omega / centre + 0j))
    added = minus_index_squared + index_squared * added_exp
    added_slope = added_slope_factor * added_exp / omega
    return added, added_slope
