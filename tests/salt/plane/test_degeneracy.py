"""Degenerate modes have thresholds, and never a spectrum."""

from dataclasses import replace

import pytest

import symnoise
from symnoise._support.errors import ValidityWarning
from symnoise.laser.plane import Circle, Rectangle
from symnoise.salt.plane.mesh import Settings
from symnoise.salt.plane.solver import steady_state
from tests.salt.plane.cavities import cavity
from tests.salt.plane.cylinders import gain_line, real_root, scattering
from tests.support import run, run_json


def slab(height, **gain):
    """As a square, its lowest threshold is that of a pair."""
    shape = Rectangle((0, 0), (1, height), 9.0, 1.0)
    return cavity(shape, **{"omega_a": 2.85, "gamma_perp": 0.1, "pump": 0.8} | gain)


def test_the_disk_has_its_published_thresholds_and_no_noise():
    result = run_json("solve", "disk")
    published = [(0.07484907, 5.37324276)] * 2 + [(0.07626806, 4.80866763)] * 2
    for found, expected in zip(result["noninteracting_thresholds"][:4], published, strict=True):
        assert (found["pump"], found["omega"]) == pytest.approx(expected, rel=1e-6)
    assert result["first_threshold"] == pytest.approx(0.07484907, rel=1e-6)
    assert result["modes"] == [] and "degenerate" in result["no_noise_reason"]


def test_a_sharp_whispering_gallery_has_the_threshold_of_its_bessel_functions():
    """Its Q of 5e7 is beyond the first grid, whose error outweighs the loss."""
    laser = cavity(Circle((0, 0), 1, 12.0, 1.0), omega_a=4.0, gamma_perp=0.1, pump=1e-6)
    state = steady_state(laser)
    first = state.thresholds[0]

    def mismatch(pump, omega):
        numerator, denominator = scattering(11, omega, 12 + pump * gain_line(laser.gain, omega), 1)
        return denominator / numerator

    assert first.pump == pytest.approx(real_root(mismatch, (first.pump, first.omega))[0], rel=1e-4)
    assert state.oscillator is None and "sharpen with frequency" in state.doubts[0]


def test_the_spectrum_of_a_degenerate_pair_is_refused(tmp_path):
    path = tmp_path / "square.toml"
    path.write_text(
        '[plane]\nshapes = [{ shape = "rectangle", size = [1, 1], eps = 9, pump = 1 }]\n'
        "[gain]\nomega_a = 2.85\ngamma_perp = 0.1\ngamma_par = 1e-12\npump = 0.8\n"
        "[noise]\nhbar = 1e-9\n"
    )
    result = run("spectrum", path, "--json")
    assert result.exit_code == 1 and not result.stdout and "degenerate" in result.stderr


@pytest.mark.parametrize(("height", "edge"), [(1, 2.9), (1, 7.0), (1 + 1e-6, 4.0), (1.001, 4.0)])
def test_neither_the_mesh_nor_a_slight_flaw_splits_a_pair(height, edge):
    state = steady_state(slab(height, gamma_par=1e-12), Settings(edge=edge))
    first, second = state.thresholds[:2]
    assert second.pump == pytest.approx(first.pump, rel=0.01)
    assert state.oscillator is None and "degenerate pair" in state.no_noise_reason


def test_a_pair_is_split_only_if_it_beats_faster_than_the_laser_relaxes():
    laser = slab(1.04, pump=0.75, gamma_par=1e-5)
    slow = steady_state(laser)
    assert slow.modes == 2 and slow.oscillator is not None and not slow.doubts
    fast = steady_state(replace(laser, gain=replace(laser.gain, gamma_par=0.05)))
    assert fast.modes == 2 and fast.oscillator is None
    assert "nearly degenerate" in fast.no_noise_reason


def test_a_pair_that_turns_on_later_is_refused_only_from_then_on():
    shapes = Circle((0, 0), 1.0, 12.0), Circle((0, 0), 0.4, 12.0 + 0.01j, 1.0)
    alone = steady_state(cavity(*shapes, omega_a=2.0, gamma_perp=0.1, pump=3.45, gamma_par=1e-6))
    assert alone.modes == 1 and alone.oscillator is not None
    joined = steady_state(cavity(*shapes, omega_a=2.0, gamma_perp=0.1, pump=5.0))
    assert joined.oscillator is None and "pump less" in joined.no_noise_reason


def test_a_measured_power_does_not_hide_the_degeneracy():
    square = {"shape": "rectangle", "size": ["1 um", "1 um"], "eps": 9, "pump": 1}
    gain = {"omega_a": "2205 nm", "gamma_perp": "33 fs", "gamma_par": "1 ms", "pump": 0.8}
    laser = {"plane": {"shapes": [square]}, "gain": gain, "noise": {"output_power": "1 mW"}}
    with pytest.warns(ValidityWarning) as caught:
        symnoise.solve(laser)
    assert ["degenerate pair" in str(each.message) for each in caught] == [True]
