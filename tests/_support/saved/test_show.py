import shutil

import pytest

import symnoise
from symnoise._support.result import Result
from symnoise.saved import RESULTS, result_class
from tests.support import ROOT, run, run_json

SAVING = [
    ("solve", "slab_one_mode"),
    ("spectrum", "fig1", "--model", "corrected"),
    ("measure", "diode", "rin"),
    ("sweep", "slab_one_mode", "--at", "0,0.07", "--workers", "1"),
]


@pytest.mark.parametrize("command", SAVING, ids=lambda command: command[0])
def test_show_repeats_the_command(tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    saved, first_csv, second_csv = (tmp_path / name for name in ("r.json", "1.csv", "2.csv"))
    first = run_json(*command, "--save", saved, "--csv", first_csv)
    assert run_json("show", saved, "--csv", second_csv) == first
    assert second_csv.read_text() == first_csv.read_text()
    shown = run("show", saved, "--plot", tmp_path / "plot.png")
    assert command[1] in shown.stdout
    assert all(warning in shown.stderr for warning in first["warnings"])
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("kind", sorted(set(RESULTS) - {"Laser", "Oscillator"}))
def test_whatever_is_saved_can_be_shown(kind):
    assert issubclass(result_class(kind), Result)


def test_show_explains_a_wrong_file(tmp_path):
    laser, tables = tmp_path / "laser.json", tmp_path / "laser.toml"
    symnoise.save(symnoise.load("fig1"), laser)
    run("examples", "fig1", "-o", tables)
    for arguments, message in (
        ([tmp_path / "absent.json"], "cannot be read"),
        ([tmp_path], "cannot be read"),
        ([tables], "is not a saved result"),
        ([laser, "--plot", tmp_path / "laser.png"], "has no plot"),
        ([laser, "--csv", laser], "would destroy"),
    ):
        result = run("show", *arguments)
        assert result.exit_code == 2
        assert message in result.stderr


@pytest.mark.parametrize("option", ["--csv", "--save"])
def test_results_do_not_replace_the_table_of_layers(tmp_path, option):
    shutil.copytree(ROOT / "tests/laser/layer_tables", tmp_path, dirs_exist_ok=True)
    layers = (table := tmp_path / "stack.csv").read_bytes()
    assert "would destroy" in run("solve", tmp_path / "stack.toml", option, table).stderr
    assert table.read_bytes() == layers
