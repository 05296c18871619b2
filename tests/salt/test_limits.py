"""What the solver says when it has no answer, or cannot be sure of one."""

from dataclasses import replace

import numpy as np
import pytest

from symnoise._support.errors import InputError, PhysicsError, ValidityWarning
from symnoise.laser.cavity import Layer, Noise, Resonance, Stack
from symnoise.laser.scale import Scale
from symnoise.salt import plot_modes, steady_state
from symnoise.salt.core import continuation
from tests.salt.cavities import above_threshold, slab


def with_layer(cavity, layer):
    return replace(cavity, geometry=Stack((layer,), left="mirror"))


def test_below_threshold_there_are_no_modes_and_the_reason_has_the_figure():
    state = steady_state(slab(0.03))
    assert (state.modes, state.oscillator) == (0, None)
    assert "0.03 is 0.490097 of the first threshold, 0.0612124" in state.no_noise_reason
    assert np.all(state.inversion == 0.03)


def test_an_unpumped_cavity_has_no_threshold():
    state = steady_state(with_layer(slab(1.0), Layer(2.25, 1.0)))
    assert state.first_threshold is None
    assert "does not lase at any pump" in state.no_noise_reason


def test_a_lossless_closed_cavity_is_refused():
    with pytest.raises(PhysicsError, match="loses no light"):
        steady_state(slab(0.1, right="mirror"))


def test_a_fast_inversion_is_not_stationary():
    # The reference has 0.02424 at gamma_par = 0.001, and a spacing of 1.8315.
    with pytest.warns(ValidityWarning, match=r"relaxation frequency is 0\.132 times the smallest"):
        steady_state(slab(0.1, gamma_par=0.1))


def test_a_single_mode_has_no_beat_but_its_polarization_must_keep_up():
    assert steady_state(slab(0.07, gamma_par=0.2)).doubts == ()
    with pytest.warns(ValidityWarning, match=r"is 0\.\d+ times gamma_perp"):
        steady_state(slab(0.07, gamma_par=1.0))


def test_digits_lost_at_threshold_are_reported():
    with pytest.warns(ValidityWarning, match="good only to"):
        state = steady_state(slab(0.08145803))
    assert state.error_estimate > 1e-6


def test_an_undamped_line_in_the_band_is_stepped_around():
    def cavity(damping):
        film = Layer(2.25, 0.01, 0.0, (Resonance(45.0, damping, 1e-3),))
        return replace(slab(0.1), geometry=Stack((film, Layer(2.25, 1.0, 1.0)), left="mirror"))

    with pytest.warns(ValidityWarning, match="cannot be sure.*no damping"):
        state = steady_state(cavity(0.0))
    assert state.omega == pytest.approx(steady_state(cavity(1e-2)).omega, rel=1e-6)


def test_a_mode_far_from_the_gain_line_is_doubted():
    wide = replace(slab(0.0), geometry=Stack((Layer(9.0, 0.02, 1.0),), left="mirror"))
    wide = replace(wide, gain=replace(wide.gain, gamma_perp=60.0))
    with pytest.warns(ValidityWarning, match="detuned by"):
        steady_state(above_threshold(wide, 1.1))


def test_a_lost_branch_is_an_error_and_not_an_answer(monkeypatch):
    monkeypatch.setattr(continuation, "converge", lambda *_: None)
    with pytest.raises(PhysicsError, match=r"cannot be sure.*beyond the pump 0\.0612124"):
        steady_state(slab(0.1))


def test_the_inversion_cannot_exceed_the_atom_density():
    with pytest.raises(InputError, match="atom density"):
        steady_state(replace(slab(0.07), noise=Noise(1e-9, atom_density=0.01)))


@pytest.mark.parametrize(("pump", "modes"), [(0.03, 0), (0.1, 2)])
def test_the_plot_draws_every_mode_in_the_reported_units(pump, modes):
    figure = plot_modes(steady_state(slab(pump)), Scale(seconds=1e-15, metres=1e-6), "$title")
    assert len(figure.axes[1].lines) == modes
    assert figure.axes[-1].get_xlim() == pytest.approx((0, 1000))
