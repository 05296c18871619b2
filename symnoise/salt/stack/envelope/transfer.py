"""Transfer matrices of whole sections, at a cost that does not depend on their length.

A state is (E, E' / scale), where `scale` is a wavenumber. Arrays end in the two axes of a matrix.
"""

from dataclasses import dataclass

import numpy as np

from symnoise._support.arrays import Complexes, Reals

_TINY = 1e-150


def matrix(*entries: Complexes | Reals | float) -> Complexes:
    """From its four entries, row by row."""
    stacked = np.stack(np.broadcast_arrays(*entries), axis=-1).astype(complex, copy=False)
    return stacked.reshape(*stacked.shape[:-1], 2, 2)


def multiply(left: Complexes, right: Complexes) -> Complexes:
    """`left @ right`, which NumPy is slow at for matrices so small."""
    return left[..., :1] * right[..., :1, :] + left[..., 1:] * right[..., 1:, :]


def layer_matrix(wavenumber: Complexes, scale: Complexes, width: Reals | float) -> Complexes:
    cos, sin = np.cos(wavenumber * width), np.sin(wavenumber * width)
    return matrix(cos, sin * scale / wavenumber, -sin * wavenumber / scale, cos)


@dataclass(frozen=True, eq=False)
class Bloch:
    """The matrix `sign (cos(phase) + axis sin(phase))`. The axis squares to -1; Im phase >= 0."""

    phase: Complexes
    axis: Complexes
    sign: Reals

    @classmethod
    def of(cls, phase: Complexes, axis: Complexes, sign: Reals) -> "Bloch":
        flip = np.where(phase.imag < 0, -1, 1)
        return cls(flip * phase, flip[..., None, None] * axis, sign)

    def repeated(self, times: int) -> "Bloch":
        return Bloch(times * self.phase, self.axis, self.sign ** (times % 2))

    def scaled(self) -> Complexes:
        """The matrix times exp(i phase), which keeps that of an opaque section finite."""
        turn, sign = np.expm1(2j * self.phase)[..., None, None] / 2, self.sign[..., None, None]
        return np.asarray(sign * ((1 + turn) * np.eye(2) - 1j * turn * self.axis), complex)

    def scattering(self) -> tuple[Complexes, Complexes, Complexes]:
        """The reflections from the left and the right, and the transmission, of waves whose
        wavenumber is the state's scale."""
        (a, b), (c, d) = np.moveaxis(self.scaled(), (-2, -1), (0, 1))
        size, cross = a + d + 1j * (c - b), 1j * (b + c)
        return (d - a - cross) / size, (a - d - cross) / size, 2 * np.exp(1j * self.phase) / size

    def between(self, left: Complexes, right: Complexes, share: Reals) -> Complexes:
        """[row, share, 2]: the states part of the way across, up to `sign`, from the ends'.

        Each of the two waves is taken from the end at which it is the larger.
        """
        turned = [np.einsum("rij,rj->ri", self.axis, end) for end in (left, right)]
        forward, backward = (left - 1j * turned[0]) / 2, (right + 1j * turned[1]) / 2
        phase, share = self.phase[:, None, None], share[:, None]
        arriving = (self.sign[:, None] * backward)[:, None] * np.exp(1j * phase * (1 - share))
        return forward[:, None] * np.exp(1j * phase * share) + arriving


def across_layers(wavenumber: Complexes, scale: Complexes, width: Reals | float) -> Bloch:
    """Each uniform layer by itself."""
    ratio = np.where(wavenumber == 0, _TINY, wavenumber) / scale
    return Bloch.of(ratio * scale * width, matrix(0, 1 / ratio, -ratio, 0), np.ones(ratio.shape))


def across_cell(wavenumber: Complexes, scale: Complexes, widths: Reals) -> Bloch:
    """The layers `wavenumber[frequency, layer]` in turn. The phase is the one nearest to zero."""
    layers = layer_matrix(wavenumber, scale[:, None], widths)
    total = layers[:, 0]
    for layer in range(1, len(widths)):
        total = multiply(layers[:, layer], total)
    (a, b), (c, d) = np.moveaxis(total, (-2, -1), (0, 1))
    sign = np.where((a + d).real < 0, -1.0, 1.0)
    sin = np.sqrt(-(((a - d) / 2) ** 2) - b * c)
    sin = np.where(sin == 0, _TINY, sin)
    far = -1j * np.log(sign * (a + d) / 2 + 1j * sin)
    phase = np.where(np.abs(sin) < 0.5, np.arcsin(sin), far)
    axis = matrix((a - d) / 2, b, c, (d - a) / 2) * (sign / sin)[:, None, None]
    return Bloch.of(phase, axis, sign)


def log_product(matrices: Complexes) -> tuple[Complexes, Reals]:
    """The product of `matrices[frequency, n]`, the first acting first; and its log scale."""
    log_size = np.zeros(len(matrices))
    while matrices.shape[1] > 1:
        even = matrices.shape[1] // 2 * 2
        pairs = multiply(matrices[:, 1:even:2], matrices[:, :even:2])
        size = np.abs(pairs.view(float)).max(axis=(2, 3))
        log_size += np.log(size).sum(axis=1)
        matrices = np.concatenate([pairs / size[..., None, None], matrices[:, even:]], axis=1)
    return matrices[:, 0], log_size
