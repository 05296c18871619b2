"""Two-dimensional lasers for the tests."""

from dataclasses import replace

import numpy as np

from symnoise.laser.cavity import Cavity, Gain, Layer, Noise, Stack
from symnoise.laser.plane import Circle, Plane, Rectangle


def cavity(*shapes, omega_a, gamma_perp, pump, gamma_par=1e-4, **plane):
    return Cavity(Plane(shapes, **plane), Gain(omega_a, gamma_perp, gamma_par, pump), Noise(1e-9))


def pumped(laser, pump):
    return replace(laser, gain=replace(laser.gain, pump=pump))


def rod(pump=12.0, background_eps=1.0):
    """A rod pumped at its core, so that only its circularly symmetric mode lases."""
    shapes = Circle((0, 0), 1.0, 12.0), Circle((0, 0), 0.25, 12.0 + 0.01j, 1.0)
    return cavity(*shapes, omega_a=2.05, gamma_perp=0.1, pump=pump, background_eps=background_eps)


def strip(laser, width):
    """A stack, drawn out along y between magnetic walls."""
    stack = laser.geometry
    edges = np.cumsum([0, *(layer.thickness for layer in stack.layers)])
    shapes = tuple(
        Rectangle((start + layer.thickness / 2, 0), (layer.thickness, width), layer.eps, layer.pump)
        for start, layer in zip(edges, stack.layers, strict=False)
    )
    plane = Plane(shapes, 1.0, stack.left, stack.right, "magnetic", "magnetic")
    return replace(laser, geometry=plane)


def random_stack(seed):
    """From good cavities to bad, with narrow and wide gain lines. It is not yet pumped."""
    rng = np.random.default_rng(seed)
    layers = [
        Layer(rng.uniform(1, 12) + 0.05j * (rng.random() < 0.3), rng.uniform(0.05, 0.4), pump)
        for pump in rng.permutation([1.0, *rng.integers(0, 2, rng.integers(0, 8))])
    ]
    stack = Stack(tuple(layers), rng.choice(["open", "mirror"]).item())
    omega_a = rng.uniform(6, 15)
    return Cavity(stack, Gain(omega_a, omega_a * 10 ** rng.uniform(-3, -1), 1e-7, 0), Noise(1e-12))


def random_shapes(seed, snapped):
    """Overlapping shapes. On a grid of tenths, many of them touch, or share an edge."""
    rng = np.random.default_rng(seed)

    def draw(low, high, size=None):
        values = rng.uniform(low, high, size)
        return np.round(values, 1) if snapped else values

    shapes = []
    for _ in range(rng.integers(2, 9)):
        center, material = tuple(draw(-0.6, 0.6, 2)), (rng.uniform(1, 9), float(rng.integers(2)))
        if rng.random() < 0.6:
            shapes.append(Circle(center, draw(0.06, 0.6), *material))
        else:
            shapes.append(Rectangle(center, tuple(2 * draw(0.06, 0.6, 2)), *material))
    return tuple(shapes)
