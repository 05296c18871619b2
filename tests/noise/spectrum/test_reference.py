"""Every reference case, through the command line."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.support import CAVITY_CASES, OSCILLATOR_CASES, reference, run_json

CASES = (*OSCILLATOR_CASES, *CAVITY_CASES)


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


@pytest.mark.parametrize("name", CASES)
def test_linewidths_alphas_and_poles(name):
    assert_same_noise(run_json("solve", name), reference(name), tolerance(name))


@pytest.mark.parametrize("name", CASES)
def test_spectra(name):
    for case in reference(name)["spectra"]:
        at = ",".join(map(str, case["detuning"]))
        found = run_json("spectrum", name, "--mode", case["mode"], f"--at={at}")
        assert found["detuning"] == case["detuning"]
        assert_allclose(found["spectrum"], case["spectrum"], rtol=tolerance(name))


@pytest.mark.parametrize("name", CASES)
def test_intensity_noise(name):
    for case in reference(name)["spectra"]:
        at = ",".join(str(abs(detuning)) for detuning in case["detuning"])
        decibels = np.array(run_json("measure", name, "rin", f"--at={at}")[f"mode_{case['mode']}"])
        assert_allclose(10 ** (decibels / 10) / 2, case["rin_two_sided"], rtol=tolerance(name))
