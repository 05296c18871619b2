"""The check is never silent where it should speak, and silent where it should not."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import symnoise
from symnoise import InputError, PhysicsError, ValidityWarning
from symnoise.checks.precision.budget import _oscillator_equations_cost
from symnoise.noise import solution as solving
from tests.noise.maxwell.cases import expected, path, solved, tables
from tests.salt.plane.cavities import rod
from tests.salt.plane.cylinders import symmetric_mode
from tests.support import ROOT, run, run_json


@pytest.mark.parametrize("laser", [path("good_cavity"), path("henry"), "phc_one_mode", "two_mode"])
def test_a_good_laser_gets_no_warning(laser):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        symnoise.noise_spectrum(symnoise.solve(laser))


@pytest.mark.parametrize(
    ("name", "figure"),
    [
        ("slab_two_modes", r"sideband at 0\.02425 comes out at 0\.7\d+ times.*--model maxwell"),
        ("short_slab", r"linewidth comes out at 1\.24 times.* 0\.001\d+ times.*--model maxwell"),
        ("coupled_unstable", r"unstable: a fluctuation at 0\.002362 .* rate 0\.0001316.*sweep"),
    ],
)
def test_the_other_models_warn(name, figure):
    for compute in (
        symnoise.solve,
        lambda laser: symnoise.noise_spectrum(laser, [0.0]),
        lambda laser: symnoise.measure(laser, "rin", [0.0]),
    ):
        with pytest.warns(ValidityWarning, match=figure):
            compute(solved(name))


def test_the_simulator_warns():
    laser = symnoise.solve(tables("slab_two_modes", 1e-9))
    with warnings.catch_warnings(), pytest.raises(ValidityWarning, match="--model maxwell"):
        warnings.simplefilter("error")
        symnoise.simulate(laser, [0.02], accuracy=0.1, workers=1, progress=False)


def test_the_remedy_is_not_warned_of():
    found = run_json("spectrum", path("short_slab"), "--model", "maxwell", "--at=0.1")
    assert found["model"] == "maxwell" and not found["warnings"] and found["error_estimate"] < 1e-5


def test_an_unstable_laser_has_no_spectrum():
    for command in (["spectrum"], ["measure", "rin"]):
        result = run(command[0], path("coupled_unstable"), *command[1:], "--model", "maxwell")
        assert result.exit_code == 1 and "grows at the rate 0.0001316" in result.stderr
    assert "UNSTABLE" in run("solve", path("coupled_unstable")).stdout


def test_what_the_model_cannot_do():
    with pytest.raises(InputError, match="needs a cavity"):
        symnoise.noise_spectrum("two_site", model="maxwell")
    with pytest.raises(InputError, match="takes no digits"):
        symnoise.noise_spectrum(solved("henry"), model="maxwell", digits=20)
    with pytest.raises(InputError, match="no mode 1"):
        symnoise.noise_spectrum(solved("henry"), model="maxwell", mode=1)
    with pytest.raises(InputError, match="half the optical frequency"):
        symnoise.noise_spectrum(solved("henry"), [4.0], model="maxwell")
    with pytest.raises(PhysicsError, match="below threshold"):
        symnoise.noise_spectrum(tables("henry", pump=0.01), model="maxwell")
    with pytest.warns(ValidityWarning, match="half the spacing"):
        symnoise.noise_spectrum(solved("slab_two_modes"), [-1.2], model="maxwell")


def test_strong_noise_is_beyond_the_first_order():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        symnoise.noise_spectrum(tables("henry", 1e-9), [0.002], model="maxwell")
        assert not caught
        symnoise.noise_spectrum(tables("henry", 1e-4), [0.002], model="maxwell")
    assert any("first order in the noise" in str(each.message) for each in caught)


def with_reversed_feedback(name):
    solution = solved(name)
    oscillator = replace(solution.oscillator, c=-solution.oscillator.c)
    return solution.laser, replace(solution.steady_state, oscillator=oscillator)


def test_the_oscillator_equations_do_not_have_the_last_word():
    solution = solving.solution_of(*with_reversed_feedback("good_cavity"))
    assert solution.oscillator is None and solution.maxwell.stable
    with pytest.raises(PhysicsError, match=r"it is stable: use --model maxwell"):
        symnoise.noise_spectrum(solution)
    (known,) = expected("good_cavity")["maxwell_spectra"]
    found = symnoise.noise_spectrum(solution, known["detuning"], model="maxwell")
    assert_allclose(found.spectrum, known["spectrum"], rtol=1e-5)
    with pytest.raises(PhysicsError, match=r"unstable.*Maxwell-Bloch.*grows at the rate 0.0001316"):
        solving.solution_of(*with_reversed_feedback("coupled_unstable"))


def test_imported_modes_cannot_be_checked(tmp_path):
    np.savez(tmp_path / "modes.npz", **symmetric_mode(rod(), (2.3, 2.04))[0])
    with pytest.warns(ValidityWarning, match="cannot be made on imported modes"):
        assert symnoise.solve(tmp_path / "modes.npz").maxwell is None


def test_saved_solutions_are_not_solved_again(tmp_path, monkeypatch):
    fresh = symnoise.solve("slab_one_mode")
    fresh.save(tmp_path / "new.json")
    wanted = symnoise.noise_spectrum(fresh, [0.01], model="maxwell").spectrum
    monkeypatch.setattr(solving, "steady_state", None)
    old = ROOT / "tests/_support/saved/version_1/solution_of_a_cavity.json"
    for saved in (tmp_path / "new.json", old):
        assert_allclose(symnoise.solve(saved).maxwell.poles, fresh.maxwell.poles, rtol=1e-7)
        assert_allclose(symnoise.noise_spectrum(saved, [0.01], model="maxwell").spectrum, wanted)


def test_an_overlay(tmp_path):
    plot = tmp_path / "both.png"
    found = run_json("spectrum", path("short_slab"), "--model", "exact,maxwell", "--plot", plot)
    near = np.abs(np.array(found["detuning"]) - 0.16) < 0.01
    exact, maxwell = (np.array(found["models"][x])[near].max() for x in ("exact", "maxwell"))
    assert 400 < maxwell / exact < 900 and plot.stat().st_size


def test_the_error_budget_has_the_row():
    row = _oscillator_equations_cost(solved("slab_two_modes"), 0)
    assert row.sidebands == pytest.approx(0.25, abs=0.01) and row.line < 0.002
    assert "unstable" in _oscillator_equations_cost(solved("coupled_unstable"), 0).undefined


def test_a_sweep_shows_where_stability_is_lost(tmp_path):
    result = symnoise.sweep(path("short_slab"), "gamma_perp", [4.0, 3.5, 3.0], workers=1)
    assert result.stable == (True, True, False) and result.maxwell_decay[2, 0] < 0
    (change,) = result.stability_changes
    assert change.lost and "UNSTABLE" in str(result)
    for step, stable in ((1e-3, True), (-1e-3, False)):
        assert symnoise.solve(result.laser_at(change.value + step)).maxwell.stable is stable
    assert result.columns()["maxwell_stable"] == [1, 1, 0]
    result.plot(tmp_path / "sweep.png")
    result.save(tmp_path / "sweep.json")
    assert symnoise.load_result(tmp_path / "sweep.json").stability_changes == (change,)
