# fmt: off
"""Printed from symnoise.theory.decay_formulas. Do not edit.

Rewrite with `python -m symnoise.regenerate decay`.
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


def single_mode_decay_rate(
    omega_a: ArrayLike, gamma_perp: ArrayLike, gamma_par: ArrayLike, henry_alpha: ArrayLike,
    omega: ArrayLike, W: ArrayLike, D: ArrayLike, E: ArrayLike, N: ArrayLike, psi: ArrayLike,
    n: ArrayLike,
) -> tuple[Array, Array, Array]:
    """The relaxation decay rate of one mode, with what the oscillator equations leave out.

    Arguments:
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      gamma_par (real, >= 0): bare decay rate of the inversion
      henry_alpha (real): Henry's factor: the gain adds D (g - henry_alpha) to the
          permittivity
      omega (real): lasing frequency
      W[sites] (real): quadrature weight of each site
      D[sites] (real): saturated inversion
      E[sites] (complex): lasing field, with its amplitude: a0 times the profile
      N (complex): norm of that field: the integral of d(omega^2 eps)/d omega E^2
      psi[sites] (complex): first-order change of E when the inversion is raised by sigma
          and held still, in any normalization
      n (complex): first-order change of N that goes with psi

    Results:
      Omega (real): relaxation frequency
      Gamma_osc (real): by the oscillator equations
      Gamma (real): Maxwell-Bloch decay rate

    Validity: First order in gamma_par: Gamma is far below Omega, and Omega far below
      gamma_perp and the distance to every other resonance. The relaxation frequencies are
      distinct.
    """
    omega_a = np.asarray(omega_a, dtype=float).reshape(())
    gamma_perp = np.asarray(gamma_perp, dtype=float).reshape(())
    gamma_par = np.asarray(gamma_par, dtype=float).reshape(())
    henry_alpha = np.asarray(henry_alpha, dtype=float).reshape(())
    omega = np.asarray(omega, dtype=float).reshape(())
    W = np.asarray(W, dtype=float)
    D = np.asarray(D, dtype=float)
    E = np.asarray(E, dtype=complex)
    N = np.asarray(N, dtype=complex).reshape(())
    psi = np.asarray(psi, dtype=complex)
    n = np.asarray(n, dtype=complex).reshape(())
    sites = W.shape[0]
    if W.shape != (sites,) or D.shape != (sites,) or E.shape != (sites,) or psi.shape != (sites,):
        raise ValueError("the shapes of the arguments differ from those documented")

    # gain line
    g = gamma_perp / (omega + 1j * gamma_perp - omega_a)
    gamma_perp_squared = gamma_perp**2
    # its squared modulus
    w = gamma_perp_squared / (gamma_perp_squared + (omega - omega_a)**2)
    g_squared = g**2
    # lag of the polarization
    chi = (
        2 / omega - g_squared / (g * gamma_perp - henry_alpha * gamma_perp)
        - 1j * g_squared / (w * gamma_perp)
    )
    abs2_E = abs2(E)
    # dressed decay rate
    gamma = gamma_par * (1 + w * abs2_E)
    # holes that a mode burns
    sigma = w * abs2_E * D
    omega_squared = omega**2
    g_minus_henry_alpha = g - henry_alpha
    E_squared = E**2
    # shift of the pole that sigma causes
    eta = -omega_squared * g_minus_henry_alpha * (E_squared * W * sigma).sum() / N
    # burning by the change of shape and the lag
    rho = (
        2 * w * gamma_par * D * (psi * np.conj(E)).real
        + w * gamma_par * ((chi * eta).real - (n / N).real) * abs2_E * D
    )
    Omega = np.sqrt(2) * np.sqrt(gamma_par) * np.sqrt(eta.imag)
    Omega_squared = Omega**2
    Gamma_osc = (
        gamma_par * (-omega_squared * g_minus_henry_alpha * (E_squared * W * gamma * sigma).sum()
        / N).imag / Omega_squared
    )
    Gamma = (
        Gamma_osc + gamma_par * (-omega_squared * g_minus_henry_alpha * (E_squared * W * rho).sum()
        / N).imag / Omega_squared
    )
    return Omega, Gamma_osc, Gamma


def decay_rates(
    omega_a: ArrayLike, gamma_perp: ArrayLike, gamma_par: ArrayLike, henry_alpha: ArrayLike,
    omega: ArrayLike, W: ArrayLike, D: ArrayLike, E: ArrayLike, N: ArrayLike, psi: ArrayLike,
    n: ArrayLike,
) -> tuple[Array, Array, Array]:
    """The relaxation decay rates, with what the oscillator equations leave out.

    Arguments:
      omega_a (real, >= 0): centre of the gain line
      gamma_perp (real, >= 0): half width of the gain line
      gamma_par (real, >= 0): bare decay rate of the inversion
      henry_alpha (real): Henry's factor: the gain adds D (g - henry_alpha) to the
          permittivity
      omega[modes] (real): lasing frequency
      W[sites] (real): quadrature weight of each site
      D[sites] (real): saturated inversion
      E[modes, sites] (complex): lasing field, with its amplitude: a0 times the profile
      N[modes] (complex): norm of that field: the integral of d(omega^2 eps)/d omega E^2
      psi[modes, modes, sites] (complex): first-order change of E when the inversion is
          raised by sigma and held still, in any normalization
      n[modes, modes] (complex): first-order change of N that goes with psi

    Results:
      Omega[modes] (real): relaxation frequencies
      Gamma_osc[modes] (real): by the oscillator equations
      Gamma[modes] (real): Maxwell-Bloch decay rates

    Validity: First order in gamma_par: Gamma is far below Omega, and Omega far below
      gamma_perp and the distance to every other resonance. The relaxation frequencies are
      distinct.
    """
    omega_a = np.asarray(omega_a, dtype=float).reshape(())
    gamma_perp = np.asarray(gamma_perp, dtype=float).reshape(())
    gamma_par = np.asarray(gamma_par, dtype=float).reshape(())
    henry_alpha = np.asarray(henry_alpha, dtype=float).reshape(())
    omega = np.asarray(omega, dtype=float)
    W = np.asarray(W, dtype=float)
    D = np.asarray(D, dtype=float)
    E = np.asarray(E, dtype=complex)
    N = np.asarray(N, dtype=complex)
    psi = np.asarray(psi, dtype=complex)
    n = np.asarray(n, dtype=complex)
    modes = omega.shape[0]
    sites = W.shape[0]
    if (
        omega.shape != (modes,) or W.shape != (sites,) or D.shape != (sites,)
        or E.shape != (modes, sites) or N.shape != (modes,)
        or psi.shape != (modes, modes, sites) or n.shape != (modes, modes)
    ):
        raise ValueError("the shapes of the arguments differ from those documented")

    # gain line
    g = gamma_perp / (1j * gamma_perp + omega - omega_a)
    gamma_perp_squared = gamma_perp**2
    # its squared modulus
    w = gamma_perp_squared / (gamma_perp_squared + (omega - omega_a)**2)
    g_squared = g**2
    # lag of the polarization
    chi = (
        2 / omega - g_squared / (gamma_perp * g - henry_alpha * gamma_perp)
        - 1j * g_squared / (gamma_perp * w)
    )
    abs2_E = abs2(E)
    # dressed decay rate
    gamma = gamma_par * (1 + (w[:, None] * abs2_E).sum(axis=0))
    # holes that a mode burns
    sigma = D * w[:, None] * abs2_E
    omega_squared = omega**2
    g_minus_henry_alpha = g - henry_alpha
    E_squared = E**2
    # shift of the pole that sigma causes
    eta = (
        -omega_squared[:, None] * g_minus_henry_alpha[:, None] * ((W * E_squared) @ sigma.T)
        / N[:, None]
    )
    # burning by the change of shape and the lag
    rho = (
        (2 * gamma_par * D * w[:, None, None] * (np.conj(E[:, None, :]) * psi).real
        + gamma_par * D * w[:, None, None] * abs2_E[:, None, :]
        * ((chi[:, None, None] * eta[:, :, None]).real
        - (n[:, :, None] / N[:, None, None]).real)).sum(axis=0)
    )
    # stiffness
    K = 2 * gamma_par * eta.imag
    # friction in the oscillator equations
    L = (
        2 * gamma_par * (-omega_squared[:, None] * g_minus_henry_alpha[:, None]
        * ((W * gamma * E_squared) @ sigma.T) / N[:, None]).imag
    )
    # friction that they leave out
    Q = (
        2 * gamma_par * (-omega_squared[:, None] * g_minus_henry_alpha[:, None]
        * ((W * E_squared) @ rho.T) / N[:, None]).imag
    )
    # so that the oscillations come by rising frequency
    J = 1j * K
    # i Omega^2, and each oscillation's share of each mode
    xi, V = eigensystem(J)
    # left eigenvectors
    U = np.linalg.inv(V)
    sqrt_minus_i_xi = np.sqrt(-1j * xi + 0j)
    Omega = sqrt_minus_i_xi.real
    Gamma_osc = sqrt_minus_i_xi.imag + (1j * ((L @ V) * U.T).sum(axis=0) / (2 * xi)).real
    Gamma = Gamma_osc + (1j * ((Q @ V) * U.T).sum(axis=0) / (2 * xi)).real
    return Omega, Gamma_osc, Gamma


def uniform_decay_rate(
    kappa: ArrayLike, r: ArrayLike, Delta: ArrayLike, gamma_perp: ArrayLike, gamma_par: ArrayLike,
    henry_alpha: ArrayLike,
) -> tuple[Array, Array, Array]:
    """The relaxation decay rate of a uniform mode: Lorenz and Haken's, at any detuning.

    Arguments:
      kappa (real, >= 0): decay rate of the field in the unpumped cavity
      r (real, >= 0): pump over threshold
      Delta (real): lasing frequency minus omega_a, over gamma_perp
      gamma_perp (real, >= 0): half width of the gain line
      gamma_par (real, >= 0): bare decay rate of the inversion
      henry_alpha (real): Henry's factor: the gain adds D (g - henry_alpha) to the
          permittivity

    Results:
      Omega (real): relaxation frequency
      Gamma_osc (real): by the oscillator equations
      Gamma (real): Maxwell-Bloch decay rate

    Validity: First order in gamma_par: Gamma is far below Omega, and Omega far below
      gamma_perp and the distance to every other resonance. The relaxation frequencies are
      distinct.
    Arguments may be arrays, which broadcast against each other.
    """
    kappa = np.asarray(kappa, dtype=float)
    r = np.asarray(r, dtype=float)
    Delta = np.asarray(Delta, dtype=float)
    gamma_perp = np.asarray(gamma_perp, dtype=float)
    gamma_par = np.asarray(gamma_par, dtype=float)
    henry_alpha = np.asarray(henry_alpha, dtype=float)

    # gain line
    g = 1 / (1j + Delta)
    # its squared modulus
    w = 1 / (1 + Delta**2)
    g_squared = g**2
    g_minus_henry_alpha = g - henry_alpha
    # lag of the polarization
    chi = -g_squared * (w + 1j * g - 1j * henry_alpha) / (w * gamma_perp * g_minus_henry_alpha)
    w_gamma_perp = w * gamma_perp
    kappa_g_squared = kappa * g_squared
    eta_term = w_gamma_perp - kappa_g_squared
    r_minus_one = r - 1
    # shift of the pole by the mode's holes
    eta = -gamma_perp * kappa * r_minus_one * g_minus_henry_alpha / eta_term
    # relative change of the norm
    n = (
        -kappa * g_squared * r_minus_one * (w_gamma_perp + kappa_g_squared
        - 2 * g * henry_alpha * kappa) / eta_term**2
    )
    Omega = np.sqrt(2) * np.sqrt(gamma_par) * np.sqrt(eta.imag)
    Gamma_osc = gamma_par * r / 2
    Gamma = Gamma_osc + gamma_par * ((chi * eta).real - n.real) / 2
    zeros = (
        np.zeros(np.broadcast_shapes(kappa.shape, r.shape, Delta.shape, gamma_perp.shape,
        gamma_par.shape, henry_alpha.shape))
    )
    return Omega, Gamma_osc + zeros, Gamma
