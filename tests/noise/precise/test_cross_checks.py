"""Each high-precision result against a method that has nothing in common with it."""

import numpy as np
import pytest
from mpmath import mp

from symnoise.laser.reader import load
from symnoise.noise.precise.functions import precise
from symnoise.noise.precise.laser import PreciseLaser, typed_numbers
from symnoise.noise.precise.moments import precise_moments
from symnoise.noise.precise.poles import all_poles
from symnoise.noise.precise.spectrum import spectrum_at
from symnoise.theory.frequency import PAIRS
from symnoise.theory.moments import MOMENTS
from tests.noise.precise.lasers import CRITICAL
from tests.noise.precise.oracle import Densities
from tests.support import OSCILLATOR_CASES

LASERS = {name: name for name in OSCILLATOR_CASES} | {"critical": CRITICAL}


def largest_gap(ours, theirs):
    return np.abs(ours - theirs).max() / np.abs(theirs).max()


@pytest.mark.parametrize("name", LASERS)
def test_the_two_exact_methods_agree_to_forty_digits(name):
    oscillator = load(LASERS[name]).system
    with mp.workdps(60):
        points = typed_numbers(["0", "-0.003", "0.031", "-0.074", "0.135", "50"])
        quadrature, series = (
            spectrum_at(oscillator, points, oscillator.modes - 1, "exact", 40, method=method)
            for method in ("quadrature", "series")
        )
        assert np.abs(quadrature / series - 1).max() < 1e-40


@pytest.mark.parametrize("name", OSCILLATOR_CASES)
def test_each_residue_is_its_contour_integral(name):
    laser = load(name)
    with mp.workdps(50):
        densities = Densities(laser.document["oscillator"])
        system = PreciseLaser.of(laser.system, mp.inf).linear_system()
        poles, *residues = precise("exact_residues")(*system)
        for index, pole in enumerate(poles):
            others = [*poles[:index], *poles[index + 1 :], -pole.conjugate(), 0]
            radius = min(abs(other - pole) for other in others) / 1000
            integrals = densities.residues(pole, radius, nodes=14)
            for pair, residue in zip(PAIRS, residues, strict=True):
                assert largest_gap(np.array(residue[index]), integrals[pair]) < 1e-35


@pytest.mark.filterwarnings("ignore:mode 0 is too near threshold")
@pytest.mark.parametrize(
    ("name", "time"), [("fig1", "70"), ("two_site", "13.5"), ("two_mode", "40"), ("critical", "30")]
)
def test_each_moment_is_its_integral_over_frequency(name, time):
    laser = load(LASERS[name])
    moments = precise_moments(laser, [time], 30)
    with mp.workdps(40):
        coefficients = PreciseLaser.of(laser.system, mp.inf)
        densities = Densities(laser.document["oscillator"])
        integrals = densities.moments(mp.mpf(time), all_poles(coefficients))
        for moment, integral in zip(MOMENTS, integrals, strict=True):
            assert largest_gap(typed_numbers(getattr(moments, moment)[0]), integral) < 1e-25
        if name != "critical":  # merged poles have no residues
            arguments = (*coefficients.linear_system(), coefficients.phase_diffusion, time)
            for from_poles, integral in zip(
                precise("exact_moments")(*arguments), integrals, strict=True
            ):
                assert largest_gap(np.array(from_poles), integral) < 1e-25


@pytest.mark.parametrize("name", ["fig1", "two_site", "two_mode"])
def test_the_two_pole_moments_are_integrals_too_where_the_sites_share_one_rate(name):
    table = dict(load(name).document["oscillator"])
    table["gamma"] = [0.02] * len(table["gamma"])
    with mp.workdps(40):
        coefficients = PreciseLaser.of(load({"oscillator": table}).system, mp.inf)
        a0, R, gamma, c = coefficients.arguments
        if coefficients.modes == 1:
            closed = precise("single_mode_moments")(a0[0], R[0], gamma, c[:, 0, 0], 25)
        else:
            closed = precise("multimode_moments")(a0, R, gamma, c, 25)
        integrals = Densities(table).moments(mp.mpf(25), all_poles(coefficients))
        for value, integral in zip(closed, integrals, strict=True):
            assert largest_gap(np.array(value), integral) < 1e-25
