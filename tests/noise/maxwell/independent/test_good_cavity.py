"""As the cavity improves, the Maxwell-Bloch equations tend to the oscillator equations."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import symnoise
from symnoise.laser.cavity import Noise
from symnoise.laser.description import Laser
from tests.salt.cavities import above_threshold, bragg


def differences(periods, alpha):
    """The loss, and how far the decay rate and the spectrum differ, at a fixed Gamma / Omega."""
    cavity = bragg(periods)
    gain = replace(cavity.gain, gamma_par=1e-2 * 9.0**-periods, henry_alpha=alpha)
    cavity = above_threshold(replace(cavity, gain=gain, noise=Noise(1e-24)), 2)
    solution = symnoise.solve(Laser("bragg", cavity))
    (plain,), (true,) = solution.relaxation, solution.maxwell.relaxation
    at = plain.frequency * np.array([-2, -1, -0.3, 0.3, 1, 2])
    exact, maxwell = (
        symnoise.noise_spectrum(solution, at, model=model).spectrum
        for model in ("exact", "maxwell")
    )
    errors = plain.decay / true.decay - 1, np.abs(exact / maxwell - 1).max()
    return np.abs([solution.first_threshold, *errors])


@pytest.mark.parametrize("alpha", [0.0, 3.0])
def test_the_difference_is_of_first_order_in_the_loss(alpha):
    good, better = differences(4, alpha), differences(5, alpha)
    falls = np.log(good / better)
    assert_allclose(falls[1:] / falls[0], 1, atol=0.01)
    assert better[1:].max() < 2e-4
