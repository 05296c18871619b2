"""`maxwell` against the nonlinear equations themselves, with nothing linearized or eliminated."""

import pytest
from numpy.testing import assert_allclose

import symnoise
from tests.noise.maxwell.independent.time_domain import fit_ringing, output_intensity

SLAB = {"left": "mirror", "right": "open", "layers": [{"eps": 2.25, "thickness": 0.1, "pump": 1.0}]}
GAIN = {"omega_a": 37.0, "gamma_perp": 4.0, "gamma_par": 0.02, "pump": 4.0}


@pytest.mark.filterwarnings("ignore:the polarization does not follow")
@pytest.mark.parametrize(
    ("gain", "stable"),
    [({}, True), ({"gamma_perp": 3.0}, False), ({"pump": 3.0, "henry_alpha": -0.1}, True)],
    ids=["decays", "grows", "henry"],
)
def test_a_short_slab_rings_as_its_pole_says(gain, stable):
    solution = symnoise.solve({"cavity": SLAB, "gain": GAIN | gain, "noise": {"hbar": 1e-18}})
    state, (pole,) = solution.steady_state, solution.maxwell.relaxation
    coarse, fine = (
        fit_ringing(*output_intensity(solution.laser.system, state, cells, duration=300))
        for cells in (60, 120)  # a coarser grid starts a swing large enough to shift its own rate
    )
    intensity, frequency, decay = (4 * fine - coarse) / 3
    assert solution.maxwell.stable == stable == (decay > 0)
    assert_allclose([intensity, frequency], [state.output_intensity[0], pole.frequency], 3e-5)
    assert_allclose(decay, pole.decay, 2e-4)
    assert solution.relaxation[0].decay > 20 * abs(decay)  # the oscillator equations' rate
