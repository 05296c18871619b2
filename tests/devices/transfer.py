"""Thresholds of a stack of uniform layers, from plain transfer matrices that share nothing with
the solver."""

from itertools import groupby

import numpy as np


def runs(layers):
    """Pairs of layers, each with the number of times that it follows itself."""
    pairs = (layers[n : n + 2] for n in range(0, len(layers), 2))
    return [(pair, len(list(same))) for pair, same in groupby(pairs)]


def mismatch(cavity):
    """The function of the frequency and the pump that is zero at a pole of the unsaturated cavity.

    With `line=0` the pump changes the index by Henry's factor, but gives no gain.
    """
    stack, gain, groups = cavity.geometry, cavity.gain, runs(cavity.geometry.layers)

    def across(layer, omega, added):
        eps = layer.eps + layer.pump * added
        if (group := layer.group_index) is not None:
            power = group.group_index / group.index - 1
            eps = eps + group.index**2 * ((omega / group.omega) ** (2 * power) - 1)
        n = np.sqrt(eps + 0j)
        cos, sin = np.cos(n * omega * layer.thickness), np.sin(n * omega * layer.thickness)
        return np.moveaxis(np.array([[cos, sin / n], [-n * sin, cos]]), -1, 0)

    def function(omega, pump, line=1):
        shape = gain.gamma_perp / (omega - gain.omega_a + 1j * gain.gamma_perp)
        added = pump * (line * shape - gain.henry_alpha)
        state = np.array(
            [[0], [1]] if stack.left == "mirror" else [[1], [-1j * stack.left_eps**0.5]]
        )
        for pair, repeats in groups:
            period = np.eye(2)
            for layer in pair:
                period = across(layer, omega, added) @ period
            state = np.linalg.matrix_power(period, repeats) @ state
        field, slope = state[..., 0].T
        return field if stack.right == "mirror" else slope - 1j * stack.right_eps**0.5 * field

    return function


def optical_length(cavity):
    groups = runs(cavity.geometry.layers)
    return sum(n * x.thickness * abs(x.eps) ** 0.5 for pair, n in groups for x in pair)


def threshold_near(cavity, omega, pump):
    """The frequency and pump of the nearest threshold, by Newton's method."""
    function, point = mismatch(cavity), np.array([omega, pump])
    steps = np.diag([1e-3 / optical_length(cavity), 1e-4 * pump])
    for _ in range(12):
        values = function(*np.vstack([point, point + steps, point - steps]).T)
        slopes = (values[1:3] - values[3:]) / 2
        point -= (
            np.linalg.solve([slopes.real, slopes.imag], [values[0].real, values[0].imag]) @ steps
        )
    return point


def count_growing(cavity, pump, reach=4):
    """The poles above the real axis within `reach` half widths of the gain line."""
    function, gain, length = mismatch(cavity), cavity.gain, optical_length(cavity)
    width = reach * gain.gamma_perp
    omega = gain.omega_a + np.linspace(-width, width, int(8 * width * length) + 200)
    omega = np.concatenate([omega[:1] + 4j / length * np.linspace(1, 0.02, 50), omega])
    omega = np.concatenate([omega, omega[-1] + 4j / length * np.linspace(0.02, 1, 50)])
    turns = []
    for line in (1, 0):
        points, values = omega, function(omega, pump, line)
        for _ in range(40):
            steps = np.angle(values[1:] / values[:-1])
            if not len(rough := np.flatnonzero(np.abs(steps) > 1)):
                break
            middles = (points[rough] + points[rough + 1]) / 2
            points = np.insert(points, rough + 1, middles)
            values = np.insert(values, rough + 1, function(middles, pump, line))
        turns.append(steps.sum() / (2 * np.pi))
    return turns[0] - turns[1]
