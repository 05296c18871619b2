"""Measured quantities against the independent solution of the linearized equations."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import symnoise
from tests.noise.spectrum import oracle
from tests.support import reference_oscillator, run

TWO_MODE = reference_oscillator("two_mode")
FREQUENCY = np.array([1e-4, 0.048, 0.3])
QUANTITIES = ("rin", "frequency-noise", "g1", "g2", "beat", "optical")


def test_total_intensity_noise():
    u, _ = oracle.responses(TWO_MODE, FREQUENCY)
    share = TWO_MODE.a0**2 / (TWO_MODE.a0**2).sum()
    one_sided = 2 * (np.abs(2 * share @ u) ** 2).sum(1)
    found = symnoise.measure(TWO_MODE, "rin", FREQUENCY)["total"]
    assert_allclose(10 ** (found / 10), one_sided, rtol=1e-10)


def test_competing_modes_are_noisier_alone_than_together():
    result = symnoise.measure("slab_two_modes", "rin", [0])
    assert result["total"] < result["total_if_independent"] - 10
    assert "Shot noise is not included" in result.description


def test_frequency_noise():
    _, phi = oracle.responses(TWO_MODE, FREQUENCY)
    one_sided = 2 * (FREQUENCY / (2 * np.pi)) ** 2 * (np.abs(phi[:, 1]) ** 2).sum(1)
    found = symnoise.measure(TWO_MODE, "frequency-noise", FREQUENCY)["mode_1"]
    assert_allclose(found, one_sided, rtol=1e-10)


@pytest.mark.parametrize("name", ["diode", "vcsel"])
def test_pi_times_the_low_frequency_noise_is_the_linewidth_in_hertz(name):
    solution = symnoise.solve(name)
    result = symnoise.measure(solution, "frequency-noise", [0, 100])
    assert result.units == {"frequency": "Hz", "mode_0": "Hz^2/Hz"}
    assert np.pi * result["mode_0"] == pytest.approx(solution.linewidth[0], rel=1e-10)


def test_intensity_noise_in_hertz_integrates_to_the_variance():
    rin, g2 = symnoise.measure("diode", "rin"), symnoise.measure("diode", "g2", 0)
    variance = np.trapezoid(10 ** (rin["mode_0"] / 10), rin["frequency"])
    assert variance == pytest.approx(g2["g2_minus_1_0"][0], rel=0.01)


def test_coherence():
    delays = np.array([0, 13.0, 400.0, 3e5])
    g1, g2 = (symnoise.measure(TWO_MODE, quantity, delays) for quantity in ("g1", "g2"))
    found = g1["modulus_1"] * np.exp(1j * g1["phase_1"])
    assert_allclose(found, oracle.autocorrelation(TWO_MODE, delays, 1), rtol=1e-10)
    # <I(t) I(0)> = exp(2 <[u(t) + u(0)]^2>), and <I>^2 = exp(<[2 u]^2>).
    summed = np.array([oracle.moments(TWO_MODE, delay)[1][1, 1] for delay in delays])
    assert_allclose(g2["g2_minus_1_1"], np.expm1(2 * summed - summed[0]), rtol=1e-9, atol=1e-16)


def test_the_beat_width_is_the_diffusion_of_the_phase_difference():
    early, late = (oracle.moments(TWO_MODE, time)[0] for time in (2e4, 3e4))
    difference = np.array([1, -1])
    expected = difference @ (late - early) @ difference / 1e4
    assert symnoise.measure(TWO_MODE, "beat")["width"] == pytest.approx([expected], rel=1e-9)


def test_each_line_of_the_optical_spectrum_holds_its_modes_power():
    solution = symnoise.solve("slab_two_modes")
    result, output = symnoise.measure(solution, "optical"), solution.steady_state.output_intensity
    assert (np.diff(result["frequency"]) > 0).all()
    for mode, share in enumerate(output / output.sum()):
        near = result["nearest_mode"] == mode
        area = np.trapezoid(result["spectrum"][near], result["detuning"][near])
        assert area == pytest.approx(2 * np.pi * share, rel=2e-3)


def test_the_optical_spectrum_in_watts_integrates_to_the_output_power():
    result = symnoise.measure("vcsel", "optical")
    assert result.units["spectrum"] == "W/Hz"
    assert np.trapezoid(result["spectrum"], result["detuning"]) == pytest.approx(1e-3, rel=2e-3)


@pytest.mark.parametrize("quantity", QUANTITIES)
def test_each_quantity_has_a_labelled_csv_and_plot(quantity, tmp_path):
    csv, plot = tmp_path / "out.csv", tmp_path / "out.svg"
    assert run("measure", "slab_two_modes", quantity, "--csv", csv, "--plot", plot).exit_code == 0
    assert "(" in csv.read_text().splitlines()[0]
    assert np.isfinite(np.loadtxt(csv, delimiter=",", skiprows=1)).all()
    assert "<svg" in plot.read_text()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["two_site", "beat"], 1, "two lasing modes"),
        (["two_mode", "optical"], 2, "lasing frequencies"),
        (["two_mode", "rin", "--at=-1"], 2, "no negative"),
        (["two_mode", "loudness"], 2, "choose from rin"),
    ],
)
def test_refusals(arguments, status, message):
    result = run("measure", *arguments)
    assert (result.exit_code, result.stdout) == (status, "")
    assert message in result.stderr
