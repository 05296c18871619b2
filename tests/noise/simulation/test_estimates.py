from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

pytest.importorskip("numba", reason="needs the `fast` extra")

from symnoise._support.errors import ValidityWarning
from symnoise.laser.oscillator import Oscillator
from symnoise.noise.simulation import plan
from symnoise.noise.simulation.kernel import Ensemble
from symnoise.noise.simulation.run import simulate
from symnoise.noise.solution import solve
from tests.noise.simulation.survey import pooled, scores
from tests.noise.simulation.truth import fokker_planck_spectrum, systematic_errors
from tests.support import reference, reference_oscillator


def one_mode(gamma, c, R=1e-9, a0=1.0):
    return Oscillator([a0], [R], gamma, np.array(c)[:, None, None])


@pytest.mark.parametrize(
    ("name", "mode"), [("two_site", 0), ("two_mode", 0), ("two_mode", 1), ("slab_two_modes", 0)]
)
def test_reference_lasers_agree_within_the_errors(name, mode):
    expected = reference(name)
    table = expected["spectra"][mode]
    run = simulate(name, table["detuning"], mode=mode, accuracy=0.03, seed=1)
    rin, diffusion = run.rin_two_sided, run.phase_diffusion
    assert np.all(np.abs(run.spectrum - table["spectrum"]) < 4 * run.stderr)
    assert np.all(np.abs(rin.value - table["rin_two_sided"]) < 4 * rin.stderr)
    assert np.all(np.abs(diffusion.value - expected["phase_diffusion"]) < 4 * diffusion.stderr)
    assert np.abs(scores(run)["moments"]).max() < 4.5
    assert 0.02 < np.max(run.stderr / run.spectrum) < 0.04
    assert run.extrapolated.tolist() == [abs(x) < 1e-5 for x in table["detuning"]]


def test_two_sigma_intervals_cover_the_truth_95_times_in_100():
    solution = solve("two_mode")
    detuning = np.r_[np.linspace(-0.14, 0.14, 28), 0]
    runs = [simulate(solution, detuning, accuracy=0.08, seed=seed) for seed in range(60)]
    for name, score in pooled(runs).items():
        # Sixty values pin a share to 3%; thousands of correlated ones, to 1%.
        slack = 0.025 if len(score) > 1000 else 0.08
        assert np.mean(np.abs(score) < 2) == pytest.approx(0.95, abs=slack), name
        assert np.std(score) == pytest.approx(1, abs=4 * slack), name


@pytest.mark.parametrize(
    "laser",
    [
        reference_oscillator("two_mode"),
        one_mode([0.0025], [0.19 + 1.18j]),
        one_mode([0.08], [0.01 + 0.03j]),
        one_mode([10.0], [0.01 + 0.05j]),
        one_mode([0.003, 0.03], [0.1 + 0.9j, 0.1 - 0.9j]),
    ],
    ids=["two modes", "sharp", "critically damped", "stiff", "wings far above the line"],
)
def test_step_sampling_and_window_together_bias_far_less_than_the_error(laser):
    assert max(systematic_errors(laser, 0, accuracy=0.02)) < 0.02 / 5


def test_a_line_1e_16_of_the_relaxation_frequency():
    laser = replace(reference_oscillator("two_site"), R=[1e-17])
    run = simulate(laser, [0, 4e-18, -1e-17, 1e-12, 1e-6, 0.1345], accuracy=0.04)
    found = scores(run)
    assert np.abs(np.r_[found["line"], found["sidebands and wings"]]).max() < 4
    assert np.max(run.stderr / run.spectrum) < 0.06


@pytest.mark.parametrize("a0", [1.0, 1e-3])
def test_near_threshold_it_solves_the_fokker_planck_equation_and_not_the_linear_one(a0):
    c, detuning = 1 + 2j, np.linspace(-9, 9, 19)
    with pytest.warns(ValidityWarning, match="near zero"):
        run = simulate(one_mode([1000.0], [c], 1.0, a0), detuning, accuracy=0.03)
    truth = fokker_planck_spectrum(a0, 1.0, c, detuning)
    assert np.all(np.abs(run.spectrum - truth) < 4 * run.stderr)
    assert np.abs(scores(run)["sidebands and wings"]).max() > 10


def test_strong_noise_agrees_with_a_plain_periodogram_and_an_exact_linewidth():
    """Fig. 1's line is broad enough to resolve by brute force."""
    laser = reference_oscillator("fig1")
    field = Ensemble(laser, 1.0, seed=9).record(66_000, 8)[0][:, 0, 1000:]
    options = {"nperseg": 8192, "detrend": False, "return_onesided": False}
    frequency, density = signal.welch(field.conj(), fs=1 / 8, **options)
    bands = np.array([-60, -15, 0, 15, 321, 642, 680, -642])[:, None] + np.arange(-3, 4)
    each = density[:, bands].mean(axis=-1) / np.mean(np.abs(field) ** 2)

    run = simulate(laser, 2 * np.pi * frequency[bands.ravel()], accuracy=0.02)
    value, error = (x.reshape(bands.shape).mean(axis=1) for x in (run.spectrum, run.stderr))
    scatter = np.hypot(error, each.std(axis=0) / np.sqrt(len(each)))
    assert np.all(np.abs(value - each.mean(axis=0)) < 4 * scatter)
    # With one site, phi - alpha log|a| is pure noise, whatever the nonlinearity.
    diffusion = (1 + (1.18 / 0.19) ** 2) * laser.R[0] / 2 * np.mean(np.abs(field) ** -2)
    assert abs(run.linewidth.value[0] - diffusion) < 4 * run.linewidth.stderr[0]


def test_a_memory_longer_than_planned_is_noticed(monkeypatch):
    monkeypatch.setattr(plan, "_memory_time", lambda *_: 80.0)  # less than one decay time
    with pytest.warns(ValidityWarning, match="remembers for longer"):
        simulate("two_site", [0.1345], accuracy=0.02)
