"""Each example model gives the classic result for which it is there."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

import symnoise
from tests.noise.model.cases import CLASS_B, density, example, laser, solve_quietly
from tests.noise.model.doubled import Doubled


def test_henrys_linewidth():
    solution = symnoise.solve(example("diode_compression", epsilon=0))
    threshold = 1e8 + 1 / (5.6e3 * 1.6e-12)
    photons = (30e-3 / 1.602176634e-19 - threshold / 2.2e-9) * 1.6e-12
    henry = 1.7 / 1.6e-12 * (1 + 5**2) / (4 * math.pi * photons)
    assert solution.linewidth[0] == pytest.approx(henry, rel=1e-12, abs=0)
    assert symnoise.solve("diode_compression").linewidth[0] == pytest.approx(henry, rel=0.03)


def test_vahalas_red_sideband_is_the_stronger():
    solution = symnoise.solve("diode_compression")
    sideband = solution.relaxation[0].frequency
    red, blue = symnoise.noise_spectrum("diode_compression", [-sideband, sideband]).spectrum
    assert red > 1.03 * blue
    mirrored = symnoise.noise_spectrum(example("diode_compression", alpha=-5), [sideband])
    assert mirrored.spectrum[0] == pytest.approx(red, rel=1e-9, abs=0)
    even = symnoise.noise_spectrum(example("diode_compression", alpha=0), [-sideband, sideband])
    assert even.spectrum[0] == pytest.approx(even.spectrum[1], rel=1e-9, abs=0)


@pytest.mark.parametrize("alpha", [0.5, 3, -5])
def test_vahalas_asymmetry_is_the_correlation_of_amplitude_and_phase(alpha):
    pump, lifetime, strength = 2, 300, 1e-13
    model = laser(CLASS_B, {"F": strength}, {"alpha": alpha, "P": pump, "T": lifetime})
    decay, natural = (1 + 2 * pump) / (2 * lifetime), math.sqrt(2 * pump / lifetime)
    omega = natural * np.array([0.3, 1, 2])
    red, blue = (symnoise.noise_spectrum(model, sign * omega).spectrum for sign in (-1, 1))
    resonance = (natural**2 - omega**2) ** 2 + 4 * decay**2 * omega**2
    excess = strength / (2 * pump) * 8 * alpha * decay * natural**2 / (omega * resonance)
    np.testing.assert_allclose(red - blue, excess, rtol=1e-7)
    heights = [natural**2 + 4 * decay**2 + (alpha * natural + x * decay) ** 2 for x in (2, -2)]
    assert red[1] / blue[1] == pytest.approx(heights[0] / heights[1], rel=1e-9, abs=0)


def test_the_diodes_asymmetry_has_the_size_that_an_independent_solve_gives():
    weak = example("diode_compression", n_sp=1.7e-6)
    weak["model"]["noise"] = weak["model"]["noise"] | {"F_N": "2*R_sp*S + 2e-6*N/tau_n"}
    solution = symnoise.solve(weak)
    at = solution.relaxation[0].frequency * np.array([-1, 1])
    doubled = Doubled(weak["model"], solution.steady.values, None)
    expected = [doubled.density("log(E)", 2 * math.pi * x) for x in at]
    np.testing.assert_allclose(symnoise.noise_spectrum(weak, at).spectrum, expected, rtol=1e-7)


def test_injection_locks_within_its_range():
    eta, edge = 1e-5, 1e-5 * math.sqrt(1 + 3**2)
    inside = solve_quietly(example("injection_locking", eta=eta, Delta=0.99 * edge, R=1e-12))
    assert inside.stable
    assert inside.values["E"] == pytest.approx(
        np.exp(1j * np.angle(inside.values["E"])), rel=1e-4, abs=0
    )
    outside = solve_quietly(example("injection_locking", eta=eta, Delta=1.01 * edge))
    assert not outside.stable


def test_injection_bounds_the_phase_as_adler_found():
    eta, strength = 1e-6, 1e-12
    model = example("injection_locking", eta=eta, Delta=0, R=strength)
    free_linewidth, pull = strength * (1 + 3**2) / 2, eta * math.sqrt(1 + 3**2)
    omega = np.array([0, pull, 10 * pull])
    adler = free_linewidth / (pull**2 + omega**2)
    np.testing.assert_allclose(density(model, "arg(E)", omega), adler, rtol=1e-3)


def test_feedback_narrows_the_line_as_lang_and_kobayashi_found():
    eta, tau, theta, alpha = 1e-3, 200, -1.25, 3
    feedback = eta * tau * math.sqrt(1 + alpha**2)

    def phase(omega):
        return omega * tau + theta + math.atan(alpha)

    omega = brentq(lambda x: x * tau + feedback * math.sin(phase(x)), -0.01, 0.01, xtol=1e-20)
    carriers = -eta * math.cos(omega * tau + theta)
    free = 1e-6 * (1 + alpha**2) / (2 * (1 - carriers) / (1 + 2 * carriers))
    solution = symnoise.solve("lang_kobayashi")
    assert solution.omega == pytest.approx(omega, rel=1e-9, abs=0)
    narrowed = free / (1 + feedback * math.cos(phase(omega))) ** 2
    assert solution.linewidth[0] == pytest.approx(narrowed, rel=1e-12, abs=0)
    assert narrowed < 0.4 * free


@pytest.mark.parametrize("kappa", [0.01, 1, 3])
def test_the_bad_cavity_factor(kappa):
    solution = solve_quietly(example("bad_cavity", kappa=kappa, D_0=300 * kappa, delta=0.8))
    alpha = 0.8 / (kappa + 1)
    # The polarization's noise, as a good cavity's field would feel it.
    schawlow_townes = 0.1**2 / (1 + alpha**2) / (2 * abs(solution.values["E"]) ** 2)
    factor = (1 / (1 + kappa)) ** 2 * (1 + alpha**2)
    assert solution.linewidth[0] == pytest.approx(schawlow_townes * factor, rel=1e-12, abs=0)
    assert solution.omega == pytest.approx(kappa * alpha, rel=1e-12, abs=0)


def test_mode_partition_leaves_the_sum_quiet():
    solution = symnoise.solve("mode_partition")
    main, side, total = (density(solution, x, [0.0, 0.5]) for x in ("S_1", "S_2", "total"))
    assert (main > 1000 * total).all()
    # The side mode is thermal light, whose variance is the square of its mean.
    photons, rate = solution.values["S_2"], solution.values["R_sp"] / solution.values["S_2"]
    thermal = 2 * rate * photons**2 / (rate**2 + np.array([0.0, 0.5]) ** 2)
    np.testing.assert_allclose(side, thermal, rtol=0.02)


def test_squeezing_keeps_the_uncertainty_product():
    omega = np.array([0, 0.5, 3])
    squeezed, stretched = (density("squeezing", x, omega) for x in ("Y_out", "X_out"))
    np.testing.assert_allclose(squeezed, 1 - 4 * 0.6 / (1.6**2 + omega**2), rtol=1e-13)
    np.testing.assert_allclose(squeezed * stretched, 1, rtol=1e-13)
