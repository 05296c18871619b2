"""The reference cavities, and published values."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose

from symnoise.laser.reader import load
from symnoise.salt import steady_state
from tests.salt.cavities import coupled_slabs, pumped
from tests.salt.shooting import gauss_oscillator
from tests.support import CAVITY_CASES, reference


@cache
def state_of(name):
    return steady_state(load(name).system)


def column(name, key):
    return [mode[key] for mode in reference(name)["modes"]]


@pytest.mark.parametrize("name", CAVITY_CASES)
def test_modes_and_thresholds_match_the_reference(name):
    state, expected = state_of(name), reference(name)
    assert_allclose(state.omega, column(name, "omega"), rtol=1e-11)
    assert_allclose(state.output_intensity, column(name, "output_intensity"), rtol=1e-9)
    listed = [
        (each["pump"], each["omega"])
        for each in expected["noninteracting_thresholds"]
        if each["pump"] <= 3 * expected["first_threshold"]
    ]
    found = [(each.pump, each.omega) for each in state.thresholds]
    assert_allclose(found[: len(listed)], listed, rtol=1e-11)
    assert state.error_estimate < 1e-9


@pytest.mark.parametrize("name", CAVITY_CASES)
def test_coefficients_match_shooting_with_a_converged_rule(name):
    ours, theirs = state_of(name).oscillator, gauss_oscillator(name, 1000)
    assert_allclose(ours.R / ours.a0**2, theirs.R, rtol=1e-9)
    for power in range(-1, 4):
        moments = [
            np.tensordot(each.gamma**power, each.c, 1) * each.a0**2 for each in (ours, theirs)
        ]
        assert_allclose(*moments, rtol=1e-8)


def test_the_published_first_threshold_of_the_leaky_slab():
    first = state_of("leaky_slab").thresholds[0]
    assert (first.pump, first.omega) == pytest.approx((0.26674747, 11.53295484), abs=5e-9)


@pytest.mark.parametrize(
    ("name", "pump", "last_digit", "modes"),
    [
        ("leaky_slab", 0.3776026, 1e-7, 2),
        ("slab_three_modes", 0.06121235, 1e-8, 1),
        ("slab_three_modes", 0.08145803, 1e-8, 2),
        ("slab_three_modes", 0.4046527, 1e-7, 3),
    ],
)
@pytest.mark.filterwarnings("ignore:the steady state is good only")
def test_a_mode_comes_on_within_the_last_published_digit(name, pump, last_digit, modes):
    below, above = (
        steady_state(pumped(load(name).system, pump + sign * last_digit)) for sign in (-1, 1)
    )
    assert (below.modes, above.modes) == (modes - 1, modes)


@pytest.mark.parametrize(("place", "modes"), [(0.9182, (0, 1)), (1.5514, (1, 0)), (1.6824, (0, 1))])
def test_the_coupled_slabs_go_on_off_and_on(place, modes):
    assert tuple(steady_state(coupled_slabs(place + d)).modes for d in (-5e-5, 5e-5)) == modes
