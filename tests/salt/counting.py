"""Count growing poles by the argument principle, on transfer matrices.

Nothing of the solver is used but the inversion that it reports, at its own points.
"""

from itertools import pairwise

import numpy as np
from scipy.interpolate import BarycentricInterpolator

from tests.salt.shooting import gain_line, graded, outside_indices, passive_eps

GAUSS = 0.5 + np.array([-1, 1]) / np.sqrt(12)


def slices(cavity, state, phase=0.25):
    """Thin slices, as (layer, width, two Gauss points in the layer, the inversion there)."""
    layers, gain = cavity.geometry.layers, cavity.gain
    faces = np.append(0, np.cumsum([layer.thickness for layer in layers]))
    cuts = [0, *(np.flatnonzero(np.diff(state.points) < 1e-13 * faces[-1]) + 1), len(state.points)]
    for start, end in pairwise(cuts):
        x = state.points[start:end]
        index = np.searchsorted(faces, x.mean()) - 1
        layer, width = layers[index], x[-1] - x[0]
        uniform = not np.any(layer.pump) and np.size(layer.eps) == 1
        turn = width * gain.omega_a * np.sqrt(np.abs(layer.eps).max())
        count = 1 if uniform else max(6, int(turn / phase))
        at = x[0] + width * (np.arange(count)[:, None] + GAUSS) / count
        fractions = (at - faces[index]) / layer.thickness
        light = state.a0[:, None] * state.fields[:, start:end]
        burn = np.abs(gain_line(gain, state.omega)) ** 2 @ np.abs(light) ** 2
        holes = 1 + BarycentricInterpolator(x, burn)(at)
        inversion = gain.pump * graded(layer.pump, fractions) / holes
        for pair, level in zip(fractions, inversion, strict=True):
            yield layer, width / count, pair, level


def log_mismatch(cavity, pieces, omega):
    """The log of the function whose zeros are the poles, by a fourth-order Magnus method."""
    left, right = outside_indices(cavity.geometry)
    field, slope = (1 + 0 * omega, -1j * left * omega) if left else (0 * omega, omega)
    line, scale = gain_line(cavity.gain, omega) - cavity.gain.henry_alpha, 0.0
    for layer, width, pair, level in pieces:
        first, second = (
            omega**2 * (passive_eps(layer, fraction, omega) + line * inversion)
            for fraction, inversion in zip(pair, level, strict=True)
        )
        skew, mean = np.sqrt(3) * width**2 * (second - first) / 12, (first + second) / 2
        angle = np.sqrt(mean * width**2 - skew**2)
        cos, sinc = np.cos(angle), np.sin(angle) / angle
        field, slope = (
            cos * field + sinc * (skew * field + width * slope),
            cos * slope - sinc * (mean * width * field + skew * slope),
        )
        size = np.abs(field) + np.abs(slope)
        field, slope, scale = field / size, slope / size, scale + np.log(size)
    return scale + np.log(slope - 1j * right * omega * field if right else field)


def winding(logarithm, contour):
    """Zeros inside a closed polygon, which is refined until the logarithm varies gently."""
    values = logarithm(contour)
    for _ in range(60):
        steps = np.diff(values)
        turns = np.angle(np.exp(1j * steps.imag))
        rough = np.flatnonzero(np.hypot(turns, steps.real) > 0.4)
        if not len(rough):
            return round(turns.sum() / (2 * np.pi))
        middles = (contour[rough] + contour[rough + 1]) / 2
        contour = np.insert(contour, rough + 1, middles)
        values = np.insert(values, rough + 1, logarithm(middles))
    raise AssertionError("a zero lies on the contour")


def growing_poles(cavity, state):
    """The poles above the real axis from 0.02 to 2 omega_a, the lasing ones included.

    The contour dips below each lasing mode, so a right answer gives `state.modes`.
    """
    gain, pieces = cavity.gain, list(slices(cavity, state))
    length = sum(
        layer.thickness * np.sqrt(np.abs(layer.eps).max()) for layer in cavity.geometry.layers
    )
    low, high, top = 0.02 * gain.omega_a, 2 * gain.omega_a, min(gain.omega_a / 2, 100 / length)
    count = int(6 * length * (high - low)) + 100
    near = gain.omega_a + gain.gamma_perp * np.linspace(-8, 8, 200)
    axis = np.union1d(np.linspace(low, high, count), near[(near > low) & (near < high)]) + 0j
    radius = min(1e-4 * gain.omega_a, 0.2 * np.diff(state.omega).min(initial=np.inf))
    for omega in state.omega:
        dip = omega - radius * np.exp(1j * np.linspace(0, np.pi, 9))
        axis = np.concatenate(
            [axis[axis.real < omega - radius], dip, axis[axis.real > omega + radius]]
        )
    side = 1j * top * np.geomspace(1e-4, 1, 60)
    across = np.linspace(high, low, count) + 1j * top
    contour = np.concatenate([axis, high + side, across, low + side[::-1], [low]])
    return winding(lambda z: log_mismatch(cavity, pieces, z), contour)
