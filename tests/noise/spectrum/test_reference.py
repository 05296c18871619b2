"""Every reference case, through the command line."""

import functools

import numpy as np
import pytest
from numpy.testing import assert_allclose

import symnoise
from symnoise.noise.summary import solution_record
from tests.salt.shooting import gauss_oscillator
from tests.support import CAVITY_CASES, OSCILLATOR_CASES, reference, run_json

# The stored noise figures of this case come from a 200-point rule that does not resolve its
# spatial holes. The last two tests show that, and hold us to the converged rule.
UNDER_RESOLVED = "slab_three_modes"
RESOLVED = [name for name in (*OSCILLATOR_CASES, *CAVITY_CASES) if name != UNDER_RESOLVED]


def tolerance(name):
    return 1e-6 if name in OSCILLATOR_CASES else 1e-5


def assert_same_noise(found, expected, rtol):
    for table, keys in (("modes", ("linewidth", "alpha")), ("relaxation", ("frequency", "decay"))):
        for ours, theirs in zip(found[table], expected[table], strict=True):
            for key in set(keys) & set(theirs):
                assert_allclose(ours[key], theirs[key], rtol=rtol, err_msg=key)
    assert_allclose(found["phase_diffusion"], expected["phase_diffusion"], rtol=rtol)


@pytest.mark.parametrize("name", CAVITY_CASES)
def test_steady_state(name):
    found, expected = run_json("solve", name), reference(name)
    assert found["first_threshold"] == pytest.approx(expected["first_threshold"], rel=1e-6)
    for ours, theirs in zip(found["modes"], expected["modes"], strict=True):
        for key in ("omega", "output_intensity"):
            assert ours[key] == pytest.approx(theirs[key], rel=1e-6)


@pytest.mark.parametrize("name", RESOLVED)
def test_linewidths_alphas_and_poles(name):
    assert_same_noise(run_json("solve", name), reference(name), tolerance(name))


@pytest.mark.parametrize("name", RESOLVED)
def test_spectra(name):
    for case in reference(name)["spectra"]:
        at = ",".join(map(str, case["detuning"]))
        found = run_json("spectrum", name, "--mode", case["mode"], f"--at={at}")
        assert found["detuning"] == case["detuning"]
        assert_allclose(found["spectrum"], case["spectrum"], rtol=tolerance(name))


@pytest.mark.parametrize("name", RESOLVED)
def test_intensity_noise(name):
    for case in reference(name)["spectra"]:
        at = ",".join(str(abs(detuning)) for detuning in case["detuning"])
        decibels = np.array(run_json("measure", name, "rin", f"--at={at}")[f"mode_{case['mode']}"])
        assert_allclose(10 ** (decibels / 10) / 2, case["rin_two_sided"], rtol=tolerance(name))


@functools.cache
def shot(points):
    """The laser by grid-free shooting, with its coefficients on a Gauss rule."""
    return symnoise.solve(gauss_oscillator(UNDER_RESOLVED, points))


def test_a_200_point_rule_reproduces_the_stored_three_mode_noise():
    expected = reference(UNDER_RESOLVED)
    assert_same_noise(solution_record(shot(200)), expected, 1e-7)
    for case in expected["spectra"]:
        found = symnoise.noise_spectrum(shot(200), case["detuning"], mode=case["mode"])
        assert_allclose(found.spectrum, case["spectrum"], rtol=1e-7)


@pytest.mark.parametrize("points", [1000, 1500])
def test_three_mode_noise_matches_the_converged_rule(points):
    ours = symnoise.solve(UNDER_RESOLVED)
    assert_same_noise(solution_record(ours), solution_record(shot(points)), 1e-7)
    for case in reference(UNDER_RESOLVED)["spectra"]:
        found, expected = (
            symnoise.noise_spectrum(laser, case["detuning"], mode=case["mode"]).spectrum
            for laser in (ours, shot(points))
        )
        assert_allclose(found, expected, rtol=1e-7)
