"""A stack as segments, within each of which the permittivity and the pump are linear."""

from dataclasses import dataclass

import numpy as np

from symnoise._support.arrays import Complexes, Reals
from symnoise.laser.cavity import GroupIndex, Resonance, Stack
from symnoise.salt.core.discretization import Indices

MANY_LAYERS = 2000  # are slow to resolve, however thin


@dataclass(frozen=True, eq=False)
class Medium:
    faces: Reals  # of the layers
    layer: Indices  # of each segment
    edges: Reals  # of the segments
    widths: Reals  # free of the rounding in the edges
    eps: Complexes  # [segment, left or right edge], without the dispersion
    pump: Reals  # likewise
    lines: tuple[Resonance | GroupIndex, ...]
    has_line: Reals  # [line, segment]: how many times the segment holds it
    outside: tuple[complex, complex]  # the index beyond each end; 0 stands for a mirror

    @property
    def resonances(self) -> list[Resonance]:
        return [line for line in self.lines if isinstance(line, Resonance)]

    def linear(self, values: np.ndarray, segment: Indices, x: Reals) -> np.ndarray:
        """`eps` or `pump` at the points `x[row, :]`, each row of which lies in one segment."""
        start, end = self.edges[segment, None], self.edges[segment + 1, None]
        left, right = values[segment, :1], values[segment, 1:]
        return left + (right - left) * np.clip((x - start) / (end - start), 0, 1)

    def dispersion(self, omega: Complexes) -> tuple[Complexes, Complexes]:
        """The dispersive part of eps, and its slope in frequency: [frequency, segment]."""
        parts = np.zeros((2, len(omega), len(self.lines)), complex)
        for index, line in enumerate(self.lines):
            parts[:, :, index] = line.added_eps(omega)
        return parts[0] @ self.has_line, parts[1] @ self.has_line

    def mean_eps(self, omega: Reals) -> Complexes:
        """Each segment's mean permittivity: [frequency, segment]."""
        return self.eps.mean(axis=1) + self.dispersion(omega.astype(complex))[0]

    def singularities(self) -> list[complex]:
        """The poles of the Lorentz lines."""
        return [
            complex(root)
            for line in self.resonances
            for root in np.roots([1, 1j * line.damping, -(line.omega**2)])
        ]


def split_into_segments(stack: Stack) -> Medium:
    faces = np.append(0, np.cumsum([layer.thickness for layer in stack.layers]))
    lines = tuple(dict.fromkeys(line for layer in stack.layers for line in layer.dispersion))
    starts, widths, has_line = [], [], []
    eps, pump = list[np.ndarray](), list[np.ndarray]()
    for face, layer in zip(faces, stack.layers, strict=False):
        samples = np.atleast_1d(layer.eps), np.atleast_1d(layer.pump)
        grids = [np.arange(len(values)) / max(len(values) - 1, 1) for values in samples]
        knots = np.unique(np.concatenate([*grids, [1.0]]))
        for pairs, grid, values in zip((eps, pump), grids, samples, strict=True):
            at_knots = np.interp(knots, grid, values)
            pairs.append(np.column_stack([at_knots[:-1], at_knots[1:]]))
        starts.append(face + layer.thickness * knots[:-1])
        widths.append(layer.thickness * np.diff(knots))
        has_line += [[layer.dispersion.count(line) for line in lines]] * (len(knots) - 1)
    return Medium(
        faces,
        np.repeat(np.arange(len(starts)), list(map(len, starts))),
        np.append(np.concatenate(starts), faces[-1]),
        np.concatenate(widths),
        np.vstack(eps).astype(complex),
        np.vstack(pump).astype(float),
        lines,
        np.array(has_line, float).T,
        (
            stack.left_eps**0.5 if stack.left == "open" else 0.0,
            stack.right_eps**0.5 if stack.right == "open" else 0.0,
        ),
    )
