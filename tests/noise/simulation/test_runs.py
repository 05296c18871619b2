import csv
import json
import os
import re
import signal
import sys
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

pytest.importorskip("numba", reason="needs the `fast` extra")

from symnoise._support import checkpoint
from symnoise._support.errors import PhysicsError, SymnoiseError, ValidityWarning
from symnoise.laser.reader import load
from symnoise.laser.scale import Scale
from symnoise.noise.simulation import schedule
from symnoise.noise.simulation.batch import run_task
from symnoise.noise.simulation.plan import plan_run
from symnoise.noise.simulation.run import SimulationInterrupted, simulate
from tests.noise.simulation.cluster import loopback_cluster
from tests.support import reference_oscillator, run, run_json

QUICK = {"laser": "phc_one_mode", "detuning": [-0.01, 0, 0.01], "accuracy": 0.03, "seed": 5}
COMMAND = ("simulate", "phc_one_mode", "--at=-0.01,0,0.01", "--accuracy", 0.03, "--seed", 5)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def whole():
    return simulate(**QUICK, workers=1)


def numbers(result):
    parts = (result.spectrum, result.stderr, result.rin_two_sided.value, result.linewidth.value)
    return np.concatenate([*parts, result.moments.cross_term.value]).tolist()


def on_task(monkeypatch, number, action):
    """Returns the list of the tasks that are started."""
    started = []

    def watched(plan, task):
        started.append(task)
        if task == number:
            action()
        return run_task(plan, task)

    monkeypatch.setattr(schedule, "run_task", watched)
    return started


def press_ctrl_c():
    signal.raise_signal(signal.SIGINT)


def test_a_seed_gives_the_same_bits_on_any_number_of_workers(whole):
    assert numbers(simulate(**QUICK, workers=3)) == numbers(whole)
    assert numbers(simulate(**QUICK | {"seed": 6})) != numbers(whole)


def test_a_cluster_that_loses_a_worker_gives_the_same_bits(whole, monkeypatch, tmp_path):
    marker = tmp_path / "died"

    def die_once():
        if not marker.exists():
            marker.touch()
            os._exit(1)

    on_task(monkeypatch, 3, die_once)
    with loopback_cluster() as cluster:
        result = simulate(**QUICK, scheduler=cluster.scheduler_address)
    assert marker.exists()
    assert numbers(result) == numbers(whole)


def test_a_task_of_several_batches_is_their_sum():
    plan = plan_run(reference_oscillator("two_site"), 0, 1, 0.1, 0.1)
    expected = run_task(plan, 2) + run_task(plan, 3)
    assert np.array_equal(run_task(replace(plan, batches_per_task=2), 1).moments, expected.moments)


def test_a_failed_task_is_tried_again_but_not_for_ever(whole, monkeypatch):
    failures = [MemoryError()]

    def fail():
        if failures:
            raise failures.pop()

    on_task(monkeypatch, 2, fail)
    assert numbers(simulate(**QUICK)) == numbers(whole)
    failures += [MemoryError()] * 3
    with pytest.raises(SymnoiseError, match="failed 3 times: MemoryError"):
        simulate(**QUICK, checkpoint="kept.npz")
    assert np.load("kept.npz")["tasks"] == 2


def test_ctrl_c_keeps_what_was_measured_and_the_same_command_resumes(whole, monkeypatch, tmp_path):
    on_task(monkeypatch, 3, press_ctrl_c)
    stopped = run(*COMMAND, "--workers", 1, "--json")
    partial = json.loads(stopped.stdout)
    assert (stopped.exit_code, partial["complete"], partial["trajectories"]) == (130, False, 192)
    assert np.all(np.abs(partial["spectrum"] - whole.spectrum) < 4 * np.array(partial["stderr"]))
    (kept,) = tmp_path.iterdir()
    assert kept.name in stopped.stderr

    started = on_task(monkeypatch, None, None)
    assert run_json(*COMMAND)["spectrum"] == whole.spectrum.tolist()
    assert sorted(started) == [3, 4, 5, 6]
    assert not list(tmp_path.iterdir())


def test_in_python_the_interruption_carries_the_result(monkeypatch, tmp_path):
    on_task(monkeypatch, 2, press_ctrl_c)
    with pytest.raises(SimulationInterrupted, match="2 of 7") as caught:
        simulate(**QUICK, workers=1)
    assert caught.value.result.trajectories == 128
    assert not list(tmp_path.iterdir())


def test_a_long_run_is_saved_as_it_goes(monkeypatch):
    monkeypatch.setattr(schedule, "_SAVE_SECONDS", -1)
    seen = []
    on_task(monkeypatch, 4, lambda: seen.append(int(np.load("run.npz")["tasks"])))
    simulate(**QUICK, workers=1, checkpoint="run.npz", progress=False)
    assert seen == [4]


def test_another_file_is_never_overwritten(tmp_path):
    run_json(*COMMAND, "--checkpoint", "run.npz")
    (tmp_path / "notes.txt").write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert "another run" in run(*COMMAND, "--seed", 6, "--checkpoint", "run.npz").stderr
    assert "not a readable checkpoint" in run(*COMMAND, "--checkpoint", "notes.txt").stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_full_disk_does_not_cost_the_result(whole, monkeypatch):
    def full(*_):
        raise OSError("no space")

    monkeypatch.setattr(checkpoint, "write_atomically", full)
    with pytest.warns(ValidityWarning, match="cannot be resumed"):
        assert numbers(simulate(**QUICK, checkpoint="run.npz")) == numbers(whole)


@pytest.mark.parametrize("flag", ["--save", "--csv"])
def test_a_file_that_cannot_be_written_does_not_cost_the_result(flag, whole):
    result = run(*COMMAND, "--json", flag, "too long a name" * 20)
    assert result.exit_code == 2 and "cannot write" in result.stderr
    assert json.loads(result.stdout)["spectrum"] == whole.spectrum.tolist()


def test_memory_does_not_grow_with_the_length():
    plan = plan_run(reference_oscillator("two_site"), 0, 1, 0.1, 0.1)

    def peak(tasks):
        tracemalloc.start()
        schedule.Run(replace(plan, tasks=tasks), None).finish(1, None, 1, shown=False)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    peak(1)  # loads the kernel
    assert peak(15) < 1.1 * peak(3) < 3 * plan.batch_bytes


def test_physical_units(whole):
    scale = Scale(seconds=2e-12)
    laser = replace(load("phc_one_mode"), scale=scale)
    result = simulate(**QUICK | {"laser": laser, "detuning": whole.detuning / (4e-12 * np.pi)})
    assert result.spectrum == pytest.approx(2e-12 * whole.spectrum, rel=1e-6, abs=0)
    assert result.rin_two_sided.value / whole.rin_two_sided.value / 2e-12 == pytest.approx(1)
    assert result.linewidth.value == pytest.approx(whole.linewidth.value / (4e-12 * np.pi))
    assert result.moments.delay / 2e-12 == pytest.approx(whole.moments.delay)
    assert "1/Hz" in result._repr_html_()
    assert "Hz" in result.plot().axes[2].get_xlabel()


def test_every_output_holds_the_same_numbers(whole, tmp_path):
    table = run(*COMMAND, "--csv", "s.csv", "--plot", "s.png", "--save", "s.json").stdout
    assert "* finer than the run resolves" in table
    assert run("show", "s.json").stdout == table
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text().splitlines()))
    assert [float(row["stderr"]) for row in rows] == whole.stderr.tolist()
    assert [row["extrapolated"] for row in rows] == ["0", "1", "0"]
    assert (tmp_path / "s.png").read_bytes().startswith(b"\x89PNG")


def test_the_default_grid_shows_the_line_and_the_sidebands():
    result = run_json("simulate", "two_mode", "--mode", 1, "--accuracy", 0.1)
    detuning = np.array(result["detuning"])
    assert np.count_nonzero(np.abs(detuning) < result["linewidth"][1] / 2) >= 5
    for sideband in (-0.0736, -0.0482, 0.0482, 0.0736):
        assert np.count_nonzero(np.abs(detuning - sideband) < 0.004) >= 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--accuracy", 1e-5], "would take about .* (days|years).*--max-hours"),
        (["--at=1e4"], "GB a worker.*nearer detunings"),
        (["--accuracy", 5], "0.01 is 1%"),
        (["--accuracy", "nan"], "accuracy"),
        (["--seed", -1], "seed"),
        (["--mode", 1], "no mode 1"),
        (["--workers", 0], "workers"),
        (["--max-hours", 0], "hours"),
        (["--checkpoint", "missing/run.npz"], "no folder"),
    ],
)
def test_bad_requests_are_refused_before_any_work(arguments, message, monkeypatch):
    started = on_task(monkeypatch, None, None)
    result = run("simulate", "two_site", *arguments)
    assert (result.exit_code, started) == (2, [])
    assert re.search(message, result.stderr)


@pytest.mark.parametrize(
    ("change", "message"),
    [({"R": [1e-30]}, "too weak"), ({"c": [[[-0.1]], [[0.01]]]}, "unstable")],
)
def test_lasers_that_cannot_be_simulated(change, message):
    with pytest.raises(PhysicsError, match=message):
        simulate(replace(reference_oscillator("two_site"), **change))


@pytest.mark.parametrize("arguments", [("simulate", "fig1"), ("figures",)])
def test_without_numba_it_says_how_to_get_it(monkeypatch, arguments):
    monkeypatch.setitem(sys.modules, "numba", None)
    result = run(*arguments)
    assert result.exit_code == 2
    assert "pip install numba" in result.stderr
