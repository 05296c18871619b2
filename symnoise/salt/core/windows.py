"""Thresholds of poles that the pump sweeps through the gain line.

With henry_alpha a pole can start to grow and stop again between two counts of the growing poles.
So these are sought at a few real frequencies instead, among the fields that some complex pump would
make lase there (the constant-flux states). Unlike the poles, those vary slowly across the line.
"""

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise.salt.core.discretization import Discretization, Solver

_KRYLOV_SIZE = 60
_RITZ_TOLERANCE = 1e-2
# Detunings are gamma_perp sinh(x). A state found at one x serves within _REACH of it.
_CENTRES, _REACH = (-2.4, -1.5, -0.7, 0.0, 0.7, 1.5, 2.4), 0.55


def guess_crossings(grid: Discretization) -> tuple[Reals, Reals, Complexes]:
    """The pump, frequency and field at which each state is at threshold, by rising pump."""
    gain, found = grid.gain, []
    for centre in _CENTRES:
        omega = gain.omega_a + gain.gamma_perp * np.sinh(centre + _REACH * np.linspace(-1, 1, 201))
        if abs(omega[100] / gain.omega_a - 1) < 0.5:
            found.append(_crossings_among(grid, omega))
    pump, omega, fields = (np.concatenate(parts) for parts in zip(*found, strict=True))
    order = np.argsort(pump)
    return pump[order], omega[order], fields[order]


def _crossings_among(grid: Discretization, omega: Reals) -> tuple[Reals, Reals, Complexes]:
    centre = omega[len(omega) // 2]
    fields = _constant_flux_states(grid, centre)
    applied = grid.passive(np.full(len(fields), complex(centre)), fields)
    value, slope = (np.sum(fields * part, axis=1, keepdims=True) for part in applied)
    overlap = grid.sample(fields) ** 2 @ (grid.weights * grid.profile)
    # The pump that makes the Rayleigh quotient vanish. At a threshold it is real.
    pump = -(value + slope * (omega - centre)) / (grid.gain.drive(omega)[0] * overlap[:, None])
    state, place = np.nonzero((np.diff(np.sign(pump.imag)) != 0) & (pump.real[:, :-1] > 0))
    return pump.real[state, place], omega[place], fields[state]


def _constant_flux_states(grid: Discretization, omega: float) -> Complexes:
    """Those of the smallest pump, by Arnoldi's method on the sites."""
    source = (grid.weights * grid.profile).astype(complex)[None]
    solve = _passive_solver(grid, omega, int(np.abs(grid.scatter(source)).argmax()))
    size = min(_KRYLOV_SIZE, source.size)
    basis, fields = np.zeros((size + 1, source.size), complex), []
    hessenberg = np.zeros((size + 1, size), complex)
    start = np.cos(np.arange(source.size) ** 2.0)
    basis[0] = start / np.linalg.norm(start)
    for step in range(size):
        fields.append(solve(grid.scatter(source * basis[step]))[0])
        vector = grid.sample(fields[-1][None])[0]
        length = np.linalg.norm(vector)
        for _ in range(2):
            parts = basis.conj() @ vector
            hessenberg[:, step] += parts
            vector = vector - parts @ basis
        hessenberg[step + 1, step] = rest = np.linalg.norm(vector)
        if rest < 1e-12 * length:
            break
        basis[step + 1] = vector / rest
    count = len(fields)
    values, vectors = np.linalg.eig(hessenberg[:count, :count])
    converged = np.abs(rest * vectors[-1]) < _RITZ_TOLERANCE * np.abs(values)
    return vectors.T[converged] @ np.array(fields)


def _passive_solver(grid: Discretization, frequency: float, pin: int) -> Solver:
    """The unpumped cavity, with the absorber of `factor` taken out again."""
    omega = np.array([complex(frequency)])
    pinned = grid.factor(omega, 0 * grid.profile, np.array([pin]))
    unit = 0 * grid.scatter(grid.profile.astype(complex)[None])
    unit[0, pin] = 1
    remedy = pinned(unit)
    remedy /= grid.passive(omega, remedy)[0][0, pin]

    def solve(rhs: Complexes) -> Complexes:
        field = pinned(rhs)
        return field + (rhs - grid.passive(omega, field)[0])[0, pin] * remedy

    return solve
