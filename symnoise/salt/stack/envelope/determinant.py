"""The function whose zeros are a long cavity's poles, from a product of transfer matrices."""

import numpy as np
from numpy.polynomial import chebyshev

from symnoise._support.arrays import Complexes, Reals
from symnoise.salt.stack.envelope.chain import Chain
from symnoise.salt.stack.envelope.transfer import log_product
from symnoise.salt.stack.window import Band

_NODES = chebyshev.chebpts1(24)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1)).astype(complex)
_PANEL_WIDTH = 1.4  # gamma_perp; the gain line's pole then leaves an error of about 1e-12
_NEAR_AXIS = 0.1  # of a panel's width
_BATCH_ENTRIES = 300_000


class Determinant:
    """Its logarithm, for one inversion.

    An element spans about a period of the envelopes, so its transfer matrix is smooth across the
    band, however many resonances the whole cavity has there. Near the real axis it is interpolated.
    """

    def __init__(self, chain: Chain, inversion: Reals, band: Band) -> None:
        self._chain, self._gain_blocks = chain, chain.gain_blocks(inversion)
        self._low, span = band[0], band[1] - band[0]
        self._count = int(np.ceil(span / (_PANEL_WIDTH * chain.gain.gamma_perp)))
        self._width, self._panels = span / self._count, dict[int, Complexes]()
        self._smooth = not chain.medium.resonances and self._width < 0.2 * self._low

    def __call__(self, omega: Complexes) -> Complexes:
        chain = self._chain
        matrices = np.empty((len(omega), len(chain.is_wave), 2, 2), complex)
        matrices[:, chain.is_wave] = self._wave_matrices(omega)
        phase = np.zeros(len(omega), complex)
        if len(chain.passive_type):
            bloch, index = chain.optics.bloch(omega), chain.optics.index
            scaled = bloch.scaled()
            scaled[..., 0, 1] /= index
            scaled[..., 1, 0] *= index
            matrices[:, ~chain.is_wave] = scaled[:, chain.passive_type]
            phase = bloch.phase[:, chain.passive_type].sum(axis=1)
        total, log_size = log_product(matrices)
        left, right = chain.medium.outside
        state = total @ np.array([1, -1j * left] if left else [0, 1])
        mismatch = state[:, 1] - 1j * right * state[:, 0] if right else state[:, 0]
        return np.log(np.where(mismatch == 0, 1e-300, mismatch)) + log_size - 1j * phase

    def _wave_matrices(self, omega: Complexes) -> Complexes:
        place = (omega - self._low) / self._width
        panel = np.clip(np.floor(place.real), 0, self._count - 1).astype(int)
        near = (np.abs(place.imag) < _NEAR_AXIS) & self._smooth
        result = np.empty((len(omega), len(self._chain.widths), 2, 2), complex)
        for number in np.unique(panel[near]).tolist():
            chosen = near & (panel == number)
            basis = chebyshev.chebvander(2 * (place[chosen] - number) - 1, len(_NODES) - 1)
            result[chosen] = np.tensordot(basis, self._coefficients(number), 1)
        if not near.all():
            result[~near] = self._solve_elements(omega[~near])
        return result

    def _coefficients(self, panel: int) -> Complexes:
        if panel not in self._panels:
            omega = self._low + self._width * (panel + (_NODES + 1) / 2).astype(complex)
            self._panels[panel] = np.tensordot(_TO_COEFFICIENTS, self._solve_elements(omega), 1)
        return self._panels[panel]

    def _solve_elements(self, omega: Complexes) -> Complexes:
        """[frequency, element]: the matrix that carries (E, E' / omega) across."""
        count = max(1, _BATCH_ENTRIES // max(self._gain_blocks.size, 1))
        batches = (omega[start : start + count] for start in range(0, len(omega), count))
        return np.concatenate([self._solve_batch(batch) for batch in batches])

    def _solve_batch(self, omega: Complexes) -> Complexes:
        chain, w = self._chain, omega[:, None]
        blocks = chain.wave_blocks(chain.factors(omega, passive=False))
        blocks += chain.gain.drive(omega)[0][:, None, None, None] * self._gain_blocks
        # An element's first row is E' on its left, and its last row is -E' on its right.
        given = np.zeros((*blocks.shape[:2], blocks.shape[2] - 1, 2), complex)
        given[..., 0], given[..., 0, 1] = -blocks[..., :-1, 0], w
        inside = np.linalg.solve(blocks[..., :-1, 1:], given)
        slope = np.einsum("feu,feuk->fek", blocks[..., -1, 1:], inside)
        slope[..., 0] += blocks[..., -1, 0]
        return np.stack([inside[..., -1, :], -slope / w[..., None]], axis=-2)
