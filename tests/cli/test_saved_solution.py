"""A saved solution stands wherever a laser does, and is not solved again."""

import pytest

import symnoise
from symnoise.noise import solution
from tests.support import run, run_json

LASER = "slab_one_mode"
COMMANDS = [
    "solve {}",
    "spectrum {} --at 0,0.001",
    "measure {} optical --at 40",
    "precision {}",
    "simulate {} --accuracy 0.1 --max-hours 1e-12",
    "compare R*x --over x=1:2 --points 2 --laser {}",
]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "solution.json"
    assert run("solve", LASER, "--save", path).exit_code == 0
    return path


def forbid_solving(monkeypatch):
    monkeypatch.setattr(solution, "steady_state", lambda *_: pytest.fail("it solved again"))


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.split()[0])
def test_a_command_does_not_solve_again(command, saved, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    words = [*command.split(), "--json"]
    direct = run(*(word.format(LASER) for word in words))
    forbid_solving(monkeypatch)
    again = run(*(word.format(saved) for word in words))
    assert (again.exit_code, again.stdout) == (direct.exit_code, direct.stdout)
    # The simulation is refused for its length, which is known only from the solution.
    assert "--max-hours" in again.stderr if "simulate" in command else again.exit_code == 0


def test_a_sweep_takes_the_laser_of_a_saved_solution(saved, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    options = ("--at", "0.07", "--workers", "1")
    assert run_json("sweep", saved, *options) == run_json("sweep", LASER, *options)


def test_the_api_takes_a_saved_solution(saved, monkeypatch):
    expected = symnoise.solve(LASER)
    forbid_solving(monkeypatch)
    assert symnoise.noise_spectrum(saved, [0]).linewidth == expected.linewidth[0]
    assert symnoise.solve(str(saved)).linewidth[0] == expected.linewidth[0]
    assert symnoise.load(saved).document == symnoise.load(expected).document
    assert symnoise.load(saved).name == LASER


def test_a_measured_power_and_the_warnings_are_kept(tmp_path, monkeypatch):
    path = tmp_path / "vcsel"
    direct = run_json("measure", "vcsel", "optical")
    run("solve", "vcsel", "--save", path)
    forbid_solving(monkeypatch)
    assert run_json("measure", path, "optical") == direct


def test_any_other_saved_result_stands_for_its_laser(tmp_path):
    expected = symnoise.solve("two_mode")
    for result in (expected.laser, expected.oscillator, symnoise.measure(expected, "beat")):
        symnoise.save(result, tmp_path / "result.json")
        assert symnoise.solve(tmp_path / "result.json").linewidth[0] == expected.linewidth[0]


def test_a_file_that_is_no_laser_is_explained(saved, tmp_path):
    printed, cut, formulas = (tmp_path / f"{name}.json" for name in ("printed", "cut", "formulas"))
    printed.write_text(run("solve", "fig1", "--json").stdout)
    cut.write_text(saved.read_text()[:500])
    symnoise.save(symnoise.compare("x", over="x", at=[1]), formulas)
    for arguments, message in (
        ([printed], "--save writes those"),
        ([cut], "cut short"),
        ([formulas], "without a laser"),
        ([saved, "--save", saved], "would destroy"),
    ):
        result = run("spectrum", *arguments)
        assert result.exit_code == 2
        assert message in result.stderr
