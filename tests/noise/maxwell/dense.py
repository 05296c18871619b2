"""One mode's Maxwell-Bloch equations as dense matrices, with nothing eliminated or projected.

They are typed from the equations, and share only the mesh with the model under test.
"""

import numpy as np
import scipy.linalg

from symnoise.salt.core.newton import converge
from symnoise.salt.restore import lasing_modes


def coarse_modes(solution, degree):
    modes = lasing_modes(solution.laser.system, solution.steady_state)
    mesh, fields = modes.grid.refined(modes.fields, 1, degree, 1.0)
    coarse = type(modes)(mesh, modes.omega, fields, modes.levels).normalized()
    return converge(coarse, tolerance=1e-10)


def pencil(modes):
    """(A, B), such that (A - nu B) x = 0 for x = (u, w u, p, v, w v, q, d). No passive lines."""
    mesh, gain, (omega,) = modes.grid, modes.grid.gain, modes.omega
    free = free_fields(mesh)
    laplacian, ends, mass = (free @ term.T for term in mesh.passive_terms(free))
    sample = mesh.sample(free).T
    load = sample.T * mesh.weights
    field, inversion = np.sqrt(modes.intensity) * mesh.sample(modes.fields)[0], modes.inversion
    width, alpha = gain.gamma_perp, gain.henry_alpha
    polarization = width / (omega - gain.omega_a + 1j * width) * inversion * field
    n, m = len(free), len(field)
    edges = np.cumsum([0, n, n, m, n, n, m, m])
    u, j, p, _, _, _, d = (slice(*edges[k : k + 2]) for k in range(7))
    half = slice(0, edges[3])
    # The upper sideband's rows are K + w L, at w = omega + nu. j is w times the displacement.
    K, L = np.zeros((2, edges[3], edges[-1]), complex)
    K[u, u], L[u, u], L[u, j] = laplacian, ends, np.eye(n)
    K[j, j], L[j, u] = -np.eye(n), mass - alpha * (load * inversion) @ sample
    L[j, p], L[j, d] = load, -alpha * load * field
    K[p, p], L[p, p] = (1j * width - gain.omega_a) * np.eye(m), np.eye(m)
    K[p, u], K[p, d] = -width * inversion[:, None] * sample, -width * np.diag(field)
    work = np.zeros((m, edges[-1]), complex)
    work[:, p], work[:, u] = np.diag(field.conj()) / 2j, -polarization.conj()[:, None] * sample / 2j
    swap = np.r_[edges[3] : edges[6], half, d]
    upper, rate = K + omega * L, np.eye(edges[-1])[d]
    last = gain.gamma_par * (work + work.conj()[:, swap] - rate)
    return (
        np.vstack([upper, upper.conj()[:, swap], last]),
        np.vstack([-L, L.conj()[:, swap], -1j * rate]),
    )


def poles(solution, degree=8):
    """All those within half the optical frequency, less the free phase."""
    modes = coarse_modes(solution, degree)
    A, B = pencil(modes)
    shift = 1j * modes.grid.gain.gamma_perp
    found = shift + 1 / scipy.linalg.eigvals(np.linalg.solve(A - shift * B, B))
    found = np.delete(found, np.abs(found).argmin())
    return found[np.abs(found) < modes.omega[0] / 2]


def pole_near(solution, guess, degree=11):
    A, B = pencil(coarse_modes(solution, degree))
    factors, vector = scipy.linalg.lu_factor(A - guess * B), np.cos(np.arange(len(A)) ** 2.0)
    for _ in range(20):
        vector = scipy.linalg.lu_solve(factors, B @ (unit := vector / np.linalg.norm(vector)))
    return guess + 1 / np.vdot(unit, vector)


def spectrum(solution, detunings, degree=8):
    """To first order in the noise, by one dense solve at each detuning."""
    modes = coarse_modes(solution, degree)
    mesh, gain, noise = modes.grid, modes.grid.gain, solution.laser.system.noise
    A, B = pencil(modes)
    free = free_fields(mesh)
    n, half = len(free), (len(A) - len(mesh.weights)) // 2
    outlet = np.eye(len(A))[n - 1] / (np.sqrt(modes.intensity[0]) * modes.fields[0, -1])
    values = []
    for nu in detunings:
        adjoint, total = np.linalg.solve((A - nu * B).T, outlet), 0.0
        for start, w in ((n, modes.omega[0] + nu), (half + n, modes.omega[0] - nu)):
            line = gain.gamma_perp**2 / ((w - gain.omega_a) ** 2 + gain.gamma_perp**2)
            response = np.abs(w * adjoint[start : start + n] @ mesh.sample(free)) ** 2
            total += (
                2 * noise.hbar * noise.n_sp * line * response @ (mesh.weights * modes.inversion)
            )
        values.append(total)
    return np.array(values)


def free_fields(mesh):
    """A unit field at each node that is not on a mirror."""
    mirrors = [end for end, index in zip((0, -1), mesh.medium.outside, strict=True) if not index]
    return np.delete(np.eye(mesh.size), mirrors, axis=0) + 0j
