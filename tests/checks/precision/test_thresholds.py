"""The 1D solver's thresholds against roots of a transfer matrix, found by mpmath."""

import pytest
from mpmath import mp

from symnoise.laser.reader import load
from symnoise.salt import steady_state
from tests.support import CAVITY_CASES


def mismatch(cavity, omega, pump):
    """Zero where a wave that meets the left end's condition meets the right end's too."""
    stack, gain = cavity.geometry, cavity.gain
    line = gain.gamma_perp / (omega - gain.omega_a + 1j * gain.gamma_perp)
    # The field, and its slope over omega.
    wave = mp.matrix([0, 1] if stack.left == "mirror" else [1, -1j])
    for layer in stack.layers:
        index = mp.sqrt(layer.eps + line * pump * layer.pump)
        cosine, sine = mp.cos_sin(index * omega * layer.thickness)
        wave = mp.matrix([[cosine, sine / index], [-index * sine, cosine]]) * wave
    return wave[0] if stack.right == "mirror" else wave[1] - 1j * wave[0]


@pytest.mark.filterwarnings("ignore::symnoise._support.errors.ValidityWarning")
@pytest.mark.parametrize("name", CAVITY_CASES)
def test_every_threshold_is_a_root_of_the_transfer_matrix(name):
    cavity = load(name).system
    thresholds = steady_state(cavity).thresholds
    assert thresholds

    def parts(omega, pump):
        value = mismatch(cavity, omega, pump)
        return value.real, value.imag

    for threshold in thresholds:
        with mp.workdps(30):
            omega, pump = mp.findroot(parts, (threshold.omega * 1.0001, threshold.pump * 1.001))
        assert threshold.omega == pytest.approx(float(omega), rel=1e-10)
        assert threshold.pump == pytest.approx(float(pump), rel=1e-9)
