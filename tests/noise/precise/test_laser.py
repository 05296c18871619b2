"""The high-precision laser's conveniences agree with one another and with doubles."""

import numpy as np
from mpmath import mp

import symnoise
from symnoise.noise.precise.laser import PreciseLaser
from symnoise.noise.precise.moments import moments_at
from symnoise.noise.solution import solve_for_noise


def test_moments_from_residues_equal_those_from_the_propagator():
    with mp.workdps(40):
        laser = PreciseLaser.of(solve_for_noise("two_mode")[1])
        by_poles = np.array(list(laser.moments(mp.mpf(7)).values()))
        difference = by_poles - moments_at(laser, [mp.mpf(7)])[:, 0]
        assert np.abs(difference).max() < 1e-30 * np.abs(by_poles).max()
        for pole in laser.residues["poles"]:
            singular = mp.matrix(laser.feedback(pole)[0].tolist()) + pole * mp.eye(2)
            assert abs(mp.det(singular)) < 1e-30


def test_a_single_mode_formula_gets_scalars():
    laser = PreciseLaser.of(solve_for_noise("two_site")[1])
    table = laser.evaluate("single_mode_coefficients")
    width = float(symnoise.precise_poles("two_site", 15).linewidth[0])
    assert abs(table["Gamma_0"] * (1 + table["alpha_1"] ** 2) / width - 1) < 1e-13
