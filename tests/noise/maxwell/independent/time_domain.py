"""The nonlinear Maxwell-Bloch equations of a pumped slab on a mirror, stepped through time.

E and H lie on a staggered grid, and the classical Runge-Kutta method steps them with P and D. The
frame turns at omega_a, which approximates nothing. The error is of second order in the cell.
"""

import numba
import numpy as np
from scipy.optimize import curve_fit


@numba.njit(cache=True, fastmath=True)
def _rates(state, out, cell, eps, omega_a, gamma_perp, gamma_par, pump, alpha):
    """The columns are the displacement, H half a cell to its left, P and D. Returns the output."""
    last, left = len(state) - 1, 0j
    for x in range(last + 1):
        displacement, H, P, D = state[x, 0], state[x, 1], state[x, 2], state[x, 3].real
        E = (displacement - P) * (1 / (eps - alpha * D))
        # The last point has half a cell, beyond which the wave is outgoing.
        curl = (state[x + 1, 1] - H) if x < last else 2 * (-E - H)
        out[x, 0] = 1j * omega_a * displacement + curl * (1 / cell)
        out[x, 1] = 1j * omega_a * H + (E - left) * (1 / cell)
        out[x, 2] = -gamma_perp * (P + 1j * E * D)
        out[x, 3] = gamma_par * (pump - D + (E.conjugate() * P).imag)
        left = E
    return left


@numba.njit(cache=True, fastmath=True)
def _run(state, step, samples, stride, medium):
    rate, trial, total = np.empty_like(state), np.empty_like(state), np.empty_like(state)
    output = np.empty(samples)
    for sample in range(samples):
        output[sample] = abs(_rates(state, rate, *medium)) ** 2
        for _ in range(stride):
            for stage, (ahead, weight) in enumerate(
                ((0.5, 1.0), (0.5, 2.0), (1.0, 2.0), (0.0, 1.0))
            ):
                _rates(trial if stage else state, rate, *medium)
                for x in range(len(state)):
                    for y in range(4):
                        before = total[x, y] if stage else state[x, y]
                        total[x, y] = before + weight * step / 6 * rate[x, y]
                        trial[x, y] = state[x, y] + ahead * step * rate[x, y]
            state, total = total, state
    return output


def output_intensity(cavity, steady, cells, duration, interval=0.25):
    """The times and |E|^2 at the open end, from near the steady state, which is only a start."""
    (layer,), gain = cavity.geometry.layers, cavity.gain
    eps, cell, omega = layer.eps.real, layer.thickness / cells, steady.omega[0]
    points, index = np.unique(steady.points, return_index=True)
    fit = np.polynomial.Chebyshev.fit(points, steady.a0[0] * steady.fields[0, index], 24)
    field = fit(cell * np.arange(1, cells + 1))
    line = gain.gamma_perp / (omega - gain.omega_a + 1j * gain.gamma_perp)
    D = gain.pump / (1 + np.abs(line * field) ** 2)
    H = 1j * np.diff(field, prepend=0) / (cell * omega)
    start = np.column_stack([(eps + (line - gain.henry_alpha) * D) * field, H, line * D * field, D])
    stride, samples = int(np.ceil(interval / (1.2 * cell))), round(duration / interval)
    atoms = gain.omega_a, gain.gamma_perp, gain.gamma_par, gain.pump, gain.henry_alpha
    output = _run(start, interval / stride, samples, stride, (cell, eps, *atoms))
    return interval * np.arange(samples), output


def fit_ringing(times, intensity):
    """The mean, the frequency and the decay rate of the later half of a record."""
    times, intensity = times[len(times) // 2 :], intensity[len(times) // 2 :]
    times = times - times.mean()
    strongest = np.abs(np.fft.rfft(intensity - intensity.mean(), 16 * len(times))).argmax()
    guess = 2 * np.pi * strongest / (16 * len(times) * (times[1] - times[0]))

    def basis(frequency, decay):
        wave = np.exp((1j * frequency - decay) * times)
        harmonic = wave**2  # the swing is a few percent, so this would leak into the fit
        return np.column_stack(
            [times**0, times, wave.real, wave.imag, harmonic.real, harmonic.imag]
        )

    def model(_times, frequency, decay):
        matrix = basis(frequency, decay)
        return matrix @ np.linalg.lstsq(matrix, intensity)[0]

    frequency, decay = curve_fit(model, times, intensity, (guess, 1 / np.ptp(times)))[0]
    return np.array([np.linalg.lstsq(basis(frequency, decay), intensity)[0][0], frequency, decay])
