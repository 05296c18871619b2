"""Finding and counting the zeros of an analytic function."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from symnoise.salt.stack.zeros import find_zeros


def with_zeros(*zeros):
    """A Fabry-Perot's zeros at (n + 1/2) pi / 3 - 0.5i, and these."""
    return lambda z: np.log(np.cos(3 * (z + 0.5j))) + sum(np.log(z - zero) for zero in zeros)


def test_a_close_pair_on_either_side_of_the_axis_is_told_apart():
    pair = [12.3 + 1e-7j, 12.301 - 1e-7j]
    zeros, unseen = find_zeros(with_zeros(*pair), (5.0, 25.0), 4.0, 3.0, [])
    assert unseen == 0
    assert_allclose(np.sort_complex(zeros[np.abs(zeros.imag) < 0.1]), pair, rtol=0, atol=1e-8)
    assert np.count_nonzero(np.abs(zeros.imag + 0.5) < 1e-4) == 19


def test_zeros_too_high_to_locate_are_counted():
    zeros, unseen = find_zeros(with_zeros(10 + 9j, 20 + 7j, 15 + 30j), (5.0, 25.0), 20.0, 3.0, [])
    assert (unseen, np.count_nonzero(zeros.imag > 0)) == (2, 0)


@pytest.mark.parametrize("length", [0.3, 3 + 2j, 12.0])
def test_the_count_survives_a_poor_estimate_of_the_length(length):
    zeros, unseen = find_zeros(with_zeros(10 + 0.1j), (5.0, 25.0), 10.0, length, [])
    assert (unseen, np.count_nonzero(zeros.imag > 0)) == (0, 1)
