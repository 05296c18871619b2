"""The poles of the linearized Maxwell-Bloch equations of a stack, as zeros of a determinant.

The equations are written out here, and integrated across the stack by Nystrom's method. The steady
state is found again by the same steps, so that the free phases have their zeros exactly at nu = 0.
Only the first guess at each mode's frequency and output comes from the package.
"""

import numba
import numpy as np

from tests.salt.shooting import gain_line, graded, outside_indices, passive_eps


@numba.njit(cache=True, fastmath=True)
def _steady_force(field, intensity, squared, line, alpha, eps, pump):
    holes = 1.0
    for mode in range(len(field)):
        holes += intensity[mode] * abs(line[mode] * field[mode]) ** 2
    return -squared * (eps + (line - alpha) * pump / holes) * field, pump / holes


@numba.njit(cache=True, fastmath=True)
def _shoot(slope, intensity, squared, line, alpha, steps, layer, eps, lines, pump):
    """From a unit field at the right end. Keeps the field and the inversion at every stage."""
    field = np.ones_like(slope)
    stages = np.empty((len(steps), 3, len(field)), np.complex128)
    forces, inversion = np.empty((3, len(field)), np.complex128), np.empty((len(steps), 3))
    for n, h in enumerate(steps):
        for stage in range(3):
            at = field.copy()
            if stage:
                at += stage * h / 2 * slope + (stage * h) ** 2 / 8 * forces[stage - 1]
            medium = eps[n, stage] + lines[layer[n]]
            forces[stage], inversion[n, stage] = _steady_force(
                at, intensity, squared, line, alpha, medium, pump[n, stage]
            )
            stages[n, stage] = at
        field = field + h * slope + h**2 / 6 * (forces[0] + 2 * forces[1])
        slope = slope + h / 6 * (forces[0] + 4 * forces[1] + forces[2])
    return field, slope, stages, inversion


@numba.njit(cache=True, fastmath=True)
def _propagate(start, squared, drive, beat, burn, inertia, steps, layer, eps, lines, light, level):
    """Every solution that is outgoing on the right. Rows are the fields above, then those below."""
    size = len(start)
    field, slope = np.eye(size, dtype=np.complex128), np.diag(start)
    at, forces = field.copy(), np.zeros((3, size, size), np.complex128)
    change = np.empty(size, np.complex128)
    for n, h in enumerate(steps):
        for stage in range(3):
            first, second = stage * h / 2, (stage * h) ** 2 / 8
            E, D, force, last = light[n, stage], level[n, stage], forces[stage], forces[stage - 1]
            stiffness = inertia
            for row in range(size):
                stiffness -= burn[row] * (E[row].real ** 2 + E[row].imag ** 2)
            compliance = D / stiffness
            change[:] = 0
            for row in range(size):
                weight = compliance * beat[row] * E[row].conjugate()
                for column in range(size):
                    value = field[row, column] + first * slope[row, column]
                    at[row, column] = value = value + second * last[row, column]
                    change[column] += weight * value
            for row in range(size):
                passive = eps[n, stage] if 2 * row < size else eps[n, stage].conjugate()
                own = -squared[row] * (passive + lines[layer[n], row] + drive[row] * D)
                coupled = -squared[row] * drive[row] * E[row]
                for column in range(size):
                    force[row, column] = own * at[row, column] + coupled * change[column]
        for row in range(size):
            for column in range(size):
                a, b, c = forces[0, row, column], forces[1, row, column], forces[2, row, column]
                field[row, column] += h * slope[row, column] + h**2 / 6 * (a + 2 * b)
                slope[row, column] += h / 6 * (a + 4 * b + c)
    return field, slope


class Linearized:
    """A stack whose right end is open. `turn` is the wave's phase across one step."""

    def __init__(self, cavity, state, turn=0.1):
        self.gain, self.layers = cavity.gain, cavity.geometry.layers
        self.left, self.right = outside_indices(cavity.geometry)
        parts, self.length = [], 0.0
        for index, layer in list(enumerate(self.layers))[::-1]:
            eps = np.abs(layer.eps).max() + abs(self.gain.henry_alpha) * self.gain.pump
            optical = layer.thickness * np.sqrt(eps)
            count = 12 * int(np.ceil(optical * state.omega.max() / turn / 12))  # meets every kink
            fraction = 1 - (np.arange(count)[:, None] + [0, 0.5, 1]) / count
            steps, profile = np.full(count, -layer.thickness / count), graded(layer.pump, fraction)
            parts.append((steps, np.full(count, index), graded(layer.eps, fraction) + 0j, profile))
            self.length += optical
        *self.grid, profile = map(np.concatenate, zip(*parts, strict=True))
        self.pump = self.gain.pump * profile
        self._settle(np.append(state.omega, np.abs(state.a0 * state.fields[:, -1]) ** 2))

    def _lines(self, omega):
        """The dispersive part of each layer's permittivity."""
        parts = [passive_eps(each, 0.0, omega) - graded(each.eps, 0.0) for each in self.layers]
        return np.array([part + 0j * omega for part in parts])

    def _mismatch(self, unknowns):
        omega, intensity = np.split(unknowns, 2)
        medium = omega**2, gain_line(self.gain, omega), self.gain.henry_alpha
        field, slope, stages, self.level = _shoot(
            1j * self.right * omega, intensity, *medium, *self.grid, self._lines(omega), self.pump
        )
        self.omega, light = omega, np.sqrt(intensity + 0j) * stages
        self.light = np.concatenate([light, light.conj()], axis=2)
        error = slope / omega + 1j * self.left * field if self.left else field
        return np.append(error.real, error.imag)

    def _settle(self, unknowns):
        omega, intensity = np.split(unknowns, 2)
        sizes = np.append(0 * omega + 1 / self.length, 0 * omega + intensity.max())
        for _ in range(12):
            error = self._mismatch(unknowns)
            changes = [self._mismatch(unknowns + step) - error for step in np.diag(1e-7 * sizes)]
            step = 1e-7 * np.linalg.solve(np.transpose(changes), error)
            unknowns = unknowns - step * sizes
            if np.abs(step).max() < 1e-10:
                break
        assert np.abs(step).max() < 1e-8 and unknowns.min() > 0, "the steady state was lost"
        self._mismatch(unknowns)

    def _log_determinant(self, nu):
        gain, omega = self.gain, self.omega
        above, below = omega + nu, omega - np.conj(nu)

        def both(function):
            return np.concatenate([function(above), np.conj(function(below))], axis=-1)

        steady = gain_line(gain, omega).conj()
        wavenumber = both(lambda w: 1j * w)
        field, slope = _propagate(
            self.right * wavenumber,
            both(lambda w: w**2),
            both(lambda w: gain_line(gain, w) - gain.henry_alpha),
            both(lambda w: (gain_line(gain, w) - steady) / 2j),
            both(lambda w: gain_line(gain, w) / 2j),
            1 - 1j * nu / gain.gamma_par,
            *(*self.grid, both(self._lines), self.light, self.level),
        )
        mismatch = slope + self.left * wavenumber[:, None] * field if self.left else field
        sign, size = np.linalg.slogdet(mismatch)
        return size + 1j * np.angle(sign) - len(omega) * np.log(-1j * nu)

    def logarithm(self, nu):
        """Of the determinant, without the zeros of the free phases."""
        return np.array([self._log_determinant(complex(each)) for each in nu])

    def pole_near(self, guess):
        """By the secant method. Fluctuations go as exp(-i nu t)."""
        old, new = guess + 0.01 * abs(guess.imag), guess
        before = self._log_determinant(old)
        for _ in range(30):
            now = self._log_determinant(new)
            old, new, before = new, new + (new - old) / np.expm1(before - now), now
            if abs(new - old) < 1e-5 * abs(new.imag):
                return new
        return complex(np.nan, np.nan)

    @property
    def band(self):
        """The |nu| that is searched. At half the modes' spacing, their sidebands would overlap."""
        spacing = np.diff(self.omega).min(initial=np.inf)
        return min(3 * self.gain.gamma_perp, 0.45 * spacing, 0.45 * self.omega[0])

    def count_growing(self):
        """By the argument principle, on the right half of a contour: the left half mirrors it."""
        gain, width = self.gain, self.band
        holes = np.max(self.pump[self.pump > 0] / self.level[self.pump > 0])
        rabi = np.sqrt(2 * gain.gamma_par * gain.gamma_perp * holes)
        least, height = 1e-3 * gain.gamma_par, max(width, 3 * rabi)
        even = np.linspace(0, width, 8 + int(6 * self.length * width))
        axis = np.geomspace(least, width, int(5 * np.log(width / least)))
        axis = np.append(axis[axis < even[1]], even[1:])
        arc = least * np.exp(0.5j * np.pi * np.array([1, 0.5]))
        side = width + 1j * np.linspace(0, height, 8)[1:]
        contour = np.concatenate([arc, axis, side, even[-2::-1] + 1j * height])
        turns = _total_turn(self.logarithm, contour) / np.pi
        assert abs(turns - round(turns)) < 0.01, "the determinant lacks its symmetry"
        return round(turns)


def _total_turn(logarithm, path):
    """The change of phase along a path, which is refined until the logarithm varies gently."""
    values = logarithm(path)
    for _ in range(80):
        steps, lengths = np.diff(values), np.pad(np.abs(np.diff(path)), 1, constant_values=np.inf)
        turns = np.angle(np.exp(1j * steps.imag))
        # Two zeros in one step would cancel, but they shorten its neighbours.
        abrupt = lengths[1:-1] > 3 * np.minimum(lengths[:-2], lengths[2:])
        rough = np.flatnonzero((np.hypot(turns, steps.real) > 1) | abrupt)
        if not len(rough):
            return turns.sum()
        middles = (path[rough] + path[rough + 1]) / 2
        path = np.insert(path, rough + 1, middles)
        values = np.insert(values, rough + 1, logarithm(middles))
    raise AssertionError("a pole lies on the contour")
