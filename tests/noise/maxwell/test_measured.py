"""What `measure` gives by the Maxwell-Bloch equations."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import simpson

import symnoise
from tests.noise.maxwell.cases import path, solved, tables
from tests.support import run_json


@pytest.fixture(scope="module")
def slow():
    """So slow an inversion, in so good a cavity, that the oscillator equations hold."""
    return symnoise.solve(tables("henry", 1e-11, gamma_par=1e-6))


@pytest.mark.parametrize("quantity", ["rin", "frequency-noise", "g1", "g2", "optical"])
def test_a_good_cavity_is_an_oscillator(slow, quantity):
    found = symnoise.measure(slow, quantity, model="maxwell")
    first, *names = found.columns
    modelled = symnoise.measure(slow, quantity, found[first])
    assert found.model == "maxwell" and len(found[first]) > 100
    for name in set(names) - {"detuning"}:
        assert_allclose(found[name], modelled[name], atol=0.03 * np.abs(modelled[name]).max())


def test_the_correlations_are_the_transforms_of_the_densities():
    solution = symnoise.solve(tables("slab_one_mode", 1e-12))
    nu = np.linspace(0, 1, 200_001)[1:]
    rin = 10 ** (symnoise.measure(solution, "rin", nu, model="maxwell")["mode_0"] / 10)
    both = symnoise.noise_spectrum(solution, np.append(nu, -nu), model="maxwell").spectrum
    (blue, red), (width,) = np.split(both, 2), solution.maxwell.linewidth
    delays = np.array([200.0, 450.0, 1500.0])
    g1, g2 = (symnoise.measure(solution, name, delays, model="maxwell") for name in ("g1", "g2"))
    turns = np.exp(-1j * np.outer(delays, nu))
    assert_allclose(g2["g2_minus_1_0"], simpson(rin * turns.real, x=nu) / (2 * np.pi), rtol=1e-3)
    change = (blue - width / nu**2) * (turns - 1) + (red - width / nu**2) * (turns.conj() - 1)
    log = simpson(change, x=nu) / (2 * np.pi) - width * delays / 2
    assert_allclose(np.log(g1["modulus_0"]), log.real, rtol=5e-3)
    assert_allclose(g1["phase_0"], log.imag, atol=0.02 * np.abs(log.imag).max())


def test_two_modes():
    solution = solved("slab_two_modes")
    diffusion = solution.maxwell.phase_diffusion
    assert_allclose(diffusion, solution.phase_diffusion, atol=0.02 * diffusion.max())
    beat = run_json("measure", path("slab_two_modes"), "beat", "--model", "maxwell")
    assert_allclose(beat["width"], [[1, -1] @ diffusion @ [1, -1]], rtol=1e-9)
    noise = symnoise.measure(solution, "frequency-noise", [0], model="maxwell")
    assert_allclose(2 * np.pi**2 * noise["mode_1"], diffusion[1, 1], rtol=1e-5)
    rin, modelled = (
        symnoise.measure(solution, "rin", [0.04], model=x) for x in ("maxwell", "exact")
    )
    for name in ("total", "total_if_independent"):
        assert rin[name] == pytest.approx(modelled[name], abs=0.2)  # dB
    optical = symnoise.measure(solution, "optical", model="maxwell")
    own = optical["nearest_mode"] == 1
    share = np.trapezoid(optical["spectrum"][own], optical["detuning"][own]) / (2 * np.pi)
    output = solution.steady_state.output_intensity
    assert share == pytest.approx(output[1] / output.sum(), rel=3e-3)
