"""Workers, checkpoints and the command."""

import csv
from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from symnoise._support.errors import InputError, ValidityWarning
from symnoise.noise.sweeps import driver
from symnoise.noise.sweeps.driver import sweep
from tests.noise.simulation.cluster import loopback_cluster
from tests.support import run, run_json

REQUEST = "leaky_slab", "pump", np.linspace(0.25, 0.45, 11)


@cache
def expected():
    return sweep(*REQUEST, workers=1)


def assert_same(result):
    assert_array_equal(result.output_intensity, expected().output_intensity)
    assert_array_equal(result.linewidth, expected().linewidth)
    assert result.switches == expected().switches


def test_local_workers_change_nothing():
    assert_same(sweep(*REQUEST, workers=2))


def test_a_dask_cluster_changes_nothing():
    with loopback_cluster(1) as cluster:
        assert_same(sweep(*REQUEST, scheduler=cluster.scheduler_address))


def spy_on_runs(monkeypatch, fault=lambda values: None):
    started, solve_run = [], driver.solve_run

    def spy(task):
        fault(task[1])
        started.append(task[1][0])
        return solve_run(task)

    monkeypatch.setattr(driver, "solve_run", spy)
    return started


def test_an_interrupted_sweep_resumes_and_tidies_up(tmp_path, monkeypatch):
    def interrupt(values):
        if values[0] > 0.3:
            raise KeyboardInterrupt

    spy_on_runs(monkeypatch, interrupt)
    with pytest.raises(KeyboardInterrupt):
        sweep(*REQUEST, workers=1, checkpoint=tmp_path)
    (journal,) = tmp_path.iterdir()
    journal.write_bytes(journal.read_bytes() + b'\n[1,{"points":[{"mo')  # cut short
    monkeypatch.undo()
    started = spy_on_runs(monkeypatch)
    result = sweep(*REQUEST, workers=1, checkpoint=tmp_path)
    assert started == [REQUEST[2][8]]
    assert_same(result)
    assert not list(tmp_path.iterdir())


def test_a_checkpoint_of_something_else_is_left_alone(tmp_path):
    notes, kept = tmp_path / "notes.txt", tmp_path / "kept"
    notes.write_text("mine")
    with pytest.raises(InputError, match="no checkpoint"):
        sweep("fig1", "a0.0", [9.0], checkpoint=notes)
    assert notes.read_text() == "mine"
    sweep("two_site", "R.0", [1e-7], checkpoint=kept)
    with pytest.raises(InputError, match="another sweep"):
        sweep("two_site", "R.0", [2e-7], checkpoint=kept)


def test_a_crash_costs_only_its_own_point(monkeypatch):
    def crash(values):
        if 0.07 in values:
            raise MemoryError("full")

    spy_on_runs(monkeypatch, crash)
    with (
        pytest.warns(ValidityWarning, match="a switch may be missing"),
        pytest.warns(ValidityWarning, match="failed at gain.pump = 0.07: MemoryError"),
    ):
        result = sweep("slab_two_modes", "pump", [0.065, 0.07, 0.1], workers=1)
    assert result.failed == (False, True, False)
    assert (result.output_intensity > 0).tolist() == [[False, True], [False, False], [True, True]]


def test_the_command_writes_every_output(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = "--csv", "a.csv", "--plot", "a.png", "--profiles", "b.svg", "--save", "a.json"
    record = run_json("sweep", "leaky_slab", "--points", 3, *files)
    assert record["values"] == [0, 0.28, 0.56]
    assert record["linewidth"][0] == [None, None]
    assert [switch["mode"] for switch in record["switches"]] == [1, 0]
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert float(rows[2]["mode_1_linewidth"]) == record["linewidth"][2][1]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.csv", "a.json", "a.png", "b.svg"]
    assert "0.3776026" in run("show", "a.json").stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("gamma_perp",), "--from and --to"),
        (("--at=1", "--to", 2), "not both"),
        (("--points", 10**9), "from 2 to 10,000"),
        (("--from", 0, "--log"), "zero"),
        (("--to", "nan"), "finite"),
        (("--profiles", "a.gif"), ".png"),
    ],
)
def test_the_command_refuses_bad_ranges(arguments, message):
    result = run("sweep", "leaky_slab", *arguments)
    assert result.exit_code == 2
    assert message in result.stderr
