"""The linearization, against the relations that the solver relies on."""

import numpy as np
import pytest
import sympy as sp

from symnoise._generated import maxwell as generated
from symnoise.laser.cavity import Gain
from symnoise.theory import maxwell
from symnoise.theory.maxwell import D, E, d, eps, nu, omega, u, v


def test_the_lower_sideband_is_the_mirror_image_of_the_upper():
    found = maxwell.coefficients()

    def mirrored(coefficient):
        return sp.conjugate(coefficient.subs(nu, -nu))

    burn, beat = found["burn"], found["beat"]
    inversion = (found["inertia"] + (burn + mirrored(burn)) * E * sp.conjugate(E)) * d
    inversion += D * (beat * sp.conjugate(E) * u + mirrored(beat) * E * v)
    wave = ((omega + nu) ** 2 * eps + found["drive"] * D) * u + found["drive"] * E * d
    wave += found["source"] * maxwell.noise
    linear = maxwell.linearize()
    assert sp.cancel(sp.together(linear.inversion - inversion), gaussian=True) == 0
    assert sp.cancel(sp.together(linear.wave - wave), gaussian=True) == 0


@pytest.mark.parametrize("frequency", [0.3 - 0.1j, 1e-14])
def test_the_quotients_hold_their_digits(frequency):
    gain = Gain(omega_a=10.0, gamma_perp=0.7, gamma_par=1e-3, pump=1.0, henry_alpha=2.0)
    at = np.array([0, frequency])
    drive, _, _, quotient, _ = generated.sideband_coefficients(at, 10.4, 10.0, 0.7, 2.0)
    steady, slope = gain.drive(10.4 + at)
    np.testing.assert_allclose(drive, steady, rtol=1e-13)
    wanted = slope[0] if abs(frequency) < 1e-9 else (steady[1] - steady[0]) / frequency
    assert quotient[1] == pytest.approx(wanted, rel=1e-12)
