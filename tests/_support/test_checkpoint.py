"""Checkpoints that release 87610d0 wrote resume, and no finished work is done again."""

import json
import shutil
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from symnoise import ValidityWarning, load, load_result, simulate, sweep
from symnoise._support import checkpoint
from symnoise._support.checkpoint import Checkpoint
from symnoise.noise.simulation.plan import Plan, plan_run
from symnoise.noise.simulation.progress import describe_request
from symnoise.noise.sweeps import driver
from symnoise.noise.sweeps.parameter import find_parameter
from tests.support import reference_oscillator

SAVED = Path(__file__).parent / "saved" / "version_1"
SIMULATION, SWEEP = SAVED / "simulation_checkpoint.npz", SAVED / "sweep_checkpoint.sweep"
PUMPS = "slab_two_modes", "pump", [0.05, 0.07, 0.12]


def forbid_work(*_):
    pytest.fail("finished work was done again")


@pytest.fixture
def resume_simulation(monkeypatch):
    pytest.importorskip("numba", reason="needs the `fast` extra")
    monkeypatch.setattr("symnoise.noise.simulation.schedule.run_task", forbid_work)

    def resume(place):
        result = simulate("fig1", [0.0, 0.1], accuracy=0.1, seed=1, workers=1, checkpoint=place)
        released = load_result(SAVED / "simulation.json")
        assert result.complete
        assert_allclose(result.spectrum, released.spectrum, rtol=1e-10)
        assert_allclose(result.stderr, released.stderr, rtol=1e-10)

    return resume


@pytest.fixture
def resume_sweep(monkeypatch):
    monkeypatch.setattr(driver, "solve_run", forbid_work)

    def resume(place):
        result = sweep(*PUMPS, workers=1, checkpoint=place)
        _, run = json.loads(SWEEP.read_text().splitlines()[1])
        stored = [mode["linewidth"] for mode in run["points"][-1]["modes"]]
        assert result.linewidth[-1].tolist() == stored
        assert [switch.mode for switch in result.switches] == [1, 0]

    return resume


def test_named_files_resume_and_are_kept(resume_simulation, resume_sweep, tmp_path):
    shutil.copy(SIMULATION, tmp_path / "a")
    shutil.copy(SWEEP, tmp_path / "b")
    for _ in range(2):  # the second time, from what the first left
        resume_simulation(tmp_path / "a")
        resume_sweep(tmp_path / "b")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b"]


def test_files_in_a_folder_are_found_and_removed(resume_simulation, resume_sweep, tmp_path):
    shutil.copy(SIMULATION, tmp_path / "symnoise-a31a4ddd5ea0.npz")
    shutil.copy(SWEEP, tmp_path / "symnoise-d88d1ea28095.sweep")
    resume_simulation(tmp_path)
    resume_sweep(tmp_path)
    assert not list(tmp_path.iterdir())


def test_the_stray_array_of_numpy_2_0_is_read_but_not_written(
    resume_simulation, tmp_path, monkeypatch
):
    def savez_of_numpy_2_0(file, **arrays):
        with zipfile.ZipFile(file, "w") as archive:
            for name, array in arrays.items():
                with archive.open(f"{name}.npy", "w") as stream:
                    np.save(stream, array)

    monkeypatch.setattr(np, "savez", savez_of_numpy_2_0)
    path = tmp_path / "run.npz"
    with np.load(SIMULATION) as released:
        np.savez(path, allow_pickle=False, **released)
        resume_simulation(path)
        with np.load(path) as rewritten:
            assert rewritten.files == released.files


def test_a_later_version_resumes(tmp_path):
    pytest.importorskip("numba", reason="needs the `fast` extra")
    script = (
        "import symnoise, symnoise._support.version as version\n"
        "symnoise.__version__ = version.__version__ = '99.0'\n"
        "symnoise.simulate('fig1', [0, 0.1], accuracy=0.1, seed=1, workers=1, checkpoint='a')\n"
        f"symnoise.sweep(*{PUMPS}, workers=1, checkpoint='b')\n"
    )
    shutil.copy(SIMULATION, tmp_path / "a")
    shutil.copy(SWEEP, tmp_path / "b")
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert b"resuming from a" in done.stderr
    assert (tmp_path / "b").read_bytes() == SWEEP.read_bytes()


def test_a_new_setting_changes_the_key_only_where_it_is_used():
    @dataclass(frozen=True, eq=False)
    class LaterPlan(Plan):
        scheme: str = "leapfrog"

    plan = plan_run(reference_oscillator("two_site"), 0, 1, 0.1, 0.1)
    assert describe_request(LaterPlan(**vars(plan))) == describe_request(plan)
    assert describe_request(LaterPlan(**vars(plan), scheme="euler")) != describe_request(plan)


def test_a_file_with_a_former_key_is_found_in_its_folder(tmp_path):
    old = Checkpoint(tmp_path, ".x", "old spelling")
    old.write(b"progress")
    new = Checkpoint(tmp_path, ".x", "new spelling", "old spelling")
    new.require_key(old.key, "another run")
    assert new.read() == b"progress"
    assert Checkpoint(tmp_path, ".x", "another request").read() is None


@pytest.mark.filterwarnings("ignore::symnoise.ValidityWarning")
def test_the_rounding_of_a_calibration_does_not_change_a_sweeps_key(tmp_path, monkeypatch):
    tables = load("vcsel").document
    request = tables, "gain.pump", [find_parameter(load(tables), "gain.pump").value]
    first = sweep(*request, workers=1, checkpoint=tmp_path / "kept")
    calibrated = driver.calibrated

    def calibrate_with_other_rounding(laser, intensity):
        return calibrated(laser, intensity * (1 + 1e-13))

    monkeypatch.setattr(driver, "calibrated", calibrate_with_other_rounding)
    monkeypatch.setattr(driver, "solve_run", forbid_work)
    again = sweep(*request, workers=1, checkpoint=tmp_path / "kept")
    assert again.laser.document != first.laser.document
    assert_array_equal(again.linewidth, first.linewidth)


def test_a_full_disk_does_not_cost_a_sweep_its_result(tmp_path, monkeypatch):
    def full(*_):
        raise OSError("no space")

    request = "two_site", "R.0", [1e-7, 2e-7]
    monkeypatch.setattr(checkpoint, "write_atomically", full)
    with pytest.warns(ValidityWarning, match="cannot be resumed: no space") as caught:
        result = sweep(*request, checkpoint=tmp_path)
    assert len(caught) == 1
    assert_array_equal(result.linewidth, sweep(*request).linewidth)
