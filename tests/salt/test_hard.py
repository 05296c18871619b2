"""Hard cavities, each checked by shooting and by an independent count of the poles."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from symnoise.laser.cavity import Cavity, Gain, Layer, Noise, Resonance, Stack
from symnoise.laser.reader import load
from tests.noise.maxwell.independent.shooting import Linearized
from tests.salt import shooting
from tests.salt.cavities import (
    NOISE,
    above_threshold,
    bistable,
    bragg,
    pumped,
    random_cavity,
    slab,
    solved,
)
from tests.salt.counting import growing_poles


def stack(*layers, noise=NOISE, **ends):
    return Cavity(Stack(layers, **ends), Gain(20.0, 1.0, 1e-5, 0.0), noise)


def disordered(count):
    widths = np.random.default_rng(1).uniform(0.05, 0.15, count)
    return stack(*(Layer((4.0, 1.0)[i % 2], width, 1.0 - i % 2) for i, width in enumerate(widths)))


METAL = -100 + 10j
# Each cavity, and its pump over its first threshold.
HARD = {
    "graded": (stack(Layer((2.0, 9.0 + 0.02j, 4.0), 1.0, (1.0, 0.0, 0.5, 0.2))), 6),
    "dispersive": (stack(Layer(4.0, 1.0, 1.0, (Resonance(24.0, 0.5, 0.1),))), 4),
    "substrates": (stack(Layer(12.0, 1.0, 1.0), left_eps=2.0, right_eps=4.0), 3),
    "atom density": (stack(Layer(9.0, 0.5, 1.0), Layer(4.0, 0.3), noise=Noise(1e-9, 1, 20.0)), 3),
    "metal": (stack(Layer(METAL, 0.02), Layer(12.0, 1.0, 1.0), Layer(METAL, 0.005)), 4),
    "quantum well": (stack(Layer(12.0, 0.5), Layer(12.0, 1e-3, 1.0), Layer(12.0, 0.43)), 4),
    "hair-thin layer": (stack(Layer(12.0, 0.5, 1.0), Layer(2.0, 1e-8), Layer(12.0, 0.4)), 4),
    "no passive resonance": (slab(0.0, eps=1.0, left="open"), 3),
    "narrow gain line": (slab(0.0, gamma_perp=0.02), 3),
    "disordered": (disordered(30), 10),
    "1000 times threshold": (slab(0.0), 1000),
    "many modes": (slab(0.0, eps=12.0, gamma_perp=16.0), 20),
}


def assert_solves_salt(cavity, state):
    solutions = shooting.shoot(cavity, state.omega, state.a0 * state.fields[:, -1])
    assert shooting.mismatch(cavity, state.omega, solutions).max() < 1e-7
    return solutions


@pytest.mark.parametrize("name", HARD)
def test_a_hard_cavity(name):
    cavity = above_threshold(*HARD[name])
    state = solved(cavity)
    assert state.modes >= (10 if name == "many modes" else 1)
    assert growing_poles(cavity, state) == state.modes
    assert state.error_estimate < 1e-8
    solutions = assert_solves_salt(cavity, state)
    points = 6000 if len(cavity.geometry.layers) == 1 else 500  # kinks and holes are sharp
    expected = shooting.linewidths(shooting.table_one(cavity, state.omega, solutions, points))
    assert_allclose(shooting.linewidths(state.oscillator), expected, rtol=1e-6)


@pytest.mark.parametrize("factor", [3, 1000])
def test_a_good_cavity_has_the_schawlow_townes_width(factor):
    cavity = above_threshold(bragg(8), factor)
    cavity = replace(cavity, gain=replace(cavity.gain, omega_a=10.0))
    state = solved(cavity)
    power, omega = 2 * state.output_intensity[0], state.omega[0]
    energy = 2 * state.a0[0] ** 2 * state.weights @ (state.eps.real * np.abs(state.fields[0]) ** 2)
    decay = power / energy
    assert omega / decay > 1e8
    width = cavity.noise.hbar * omega * decay**2 / (2 * power)
    assert shooting.linewidths(state.oscillator)[0] == pytest.approx(width, rel=1e-6, abs=0)
    assert growing_poles(cavity, state) == state.modes == 1


def test_a_closed_absorbing_cavity_lases_where_gain_cancels_the_loss():
    state = solved(slab(0.0, eps=2.25 + 0.01j, right="mirror"))
    first = state.thresholds[0]
    eps = 2.25 + 0.01j + first.pump * 4 / (first.omega - 40 + 4j)
    assert first.omega * np.sqrt(eps) == pytest.approx(19 * np.pi, rel=1e-11)


def test_gain_buried_in_an_absorber():
    absorber = Layer(2 + 3j, 1.0)
    cavity = above_threshold(stack(absorber, Layer(2 + 3j, 0.01, 1.0), absorber), 1.5)
    state = solved(cavity)
    assert growing_poles(cavity, state) == state.modes == 1


def test_a_mode_goes_off_as_the_pump_rises():
    low, high = solved(bistable(10.0)), solved(bistable(13.0))
    assert (low.omega.round(1).tolist(), high.omega.round(1).tolist()) == (
        [8.3, 13.3],
        [12.1, 13.4],
    )
    assert not any("bistable" in doubt for doubt in low.doubts)
    assert any("bistable" in doubt for doubt in high.doubts)
    assert_solves_salt(bistable(13.0), high)
    assert growing_poles(bistable(13.0), high) == 2


# In 34, strong gain pushes poles back below the axis; 181 has a mode far from the gain line.
@pytest.mark.parametrize("seed", [*range(16), 34, 181])
def test_no_mode_of_a_random_cavity_is_missed(seed):
    cavity = random_cavity(seed)
    state = solved(cavity)
    assert growing_poles(cavity, state) == state.modes
    assert_solves_salt(cavity, state)


def test_the_count_notices_a_missed_mode():
    cavity = load("slab_two_modes").system
    state = solved(cavity)
    one_mode = replace(state, omega=state.omega[1:], a0=state.a0[1:], fields=state.fields[1:])
    assert growing_poles(cavity, one_mode) > 1


@pytest.mark.parametrize("seed", range(20, 25))
def test_mirroring_a_cavity_changes_nothing(seed):
    def backward(values):
        return values[::-1] if isinstance(values, tuple) else values

    cavity = random_cavity(seed)
    old = cavity.geometry
    layers = [replace(one, eps=backward(one.eps), pump=backward(one.pump)) for one in old.layers]
    new = Stack(tuple(layers[::-1]), old.right, old.left, old.right_eps, old.left_eps)
    one, other = solved(cavity), solved(replace(cavity, geometry=new))
    assert_allclose(one.omega, other.omega, rtol=1e-11)
    assert_allclose(one.output_intensity, other.output_intensity, rtol=1e-8)
    assert_allclose(*(shooting.linewidths(each.oscillator) for each in (one, other)), rtol=1e-8)


@pytest.mark.parametrize("share", [0.85, 1.0])
def test_a_long_step_does_not_land_on_a_neighbouring_branch(share, monkeypatch):
    """At 0.65 of its pump this laser's branch turns sharply, and a saddle goes straight on."""
    cavity = random_cavity(136)
    cavity = pumped(cavity, share * cavity.gain.pump)
    state = solved(cavity)
    assert_solves_salt(cavity, state)
    monkeypatch.setattr("symnoise.salt.core.continuation._LONGEST_STEP", 0.05)
    assert_allclose(state.omega, solved(cavity).omega, rtol=1e-9)


@pytest.mark.parametrize(("ratio", "asymmetry", "saddle"), [(1.2, 0, 0), (5, 0, 1), (5, 0.01, 0)])
def test_a_symmetric_state_beyond_its_fork_is_called_a_saddle(ratio, asymmetry, saddle):
    layers = Layer(9.0, 0.75, 1.0), Layer(1.0, 0.262), Layer(9.0, 0.75, 1.0 + asymmetry)
    cavity = above_threshold(Cavity(Stack(layers), Gain(6.0, 0.05, 1e-5, 0.0, 2.0), NOISE), ratio)
    state = solved(cavity)
    assert any("is a saddle" in doubt for doubt in state.doubts) == saddle
    assert Linearized(cavity, state, turn=0.05).count_growing() % 2 == saddle
