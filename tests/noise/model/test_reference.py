"""The reference models, whose values came from linear solves at 80 digits, through the commands."""

import json
import subprocess
import sys

import numpy as np
import pytest

import symnoise
from tests.noise.model.cases import FOLDER, solve_quietly, tables
from tests.support import run, run_json

NAMES = sorted(path.stem for path in FOLDER.glob("*.toml"))


def at(values):
    return "--at=" + ",".join(map(repr, values))


@pytest.mark.parametrize("name", NAMES)
def test_reference(name):
    path, expected = FOLDER / f"{name}.toml", json.loads((FOLDER / f"{name}.json").read_text())
    solved = run_json("solve", path)
    assert solved["stable"] == expected.get("stable", True)
    assert ("modes" in solved) == ("modes" in expected)
    for key in expected.keys() & {"relaxation", "modes"}:
        assert solved[key] == [pytest.approx(x, rel=1e-11, abs=0) for x in expected[key]]
    if wings := expected.get("wings"):
        found = run_json("spectrum", path, at(wings["detuning"]))
        np.testing.assert_allclose(found["spectrum"], wings["spectrum"], rtol=1e-4)
        assert found["warnings"] == []
    for each in expected.get("densities", ()):
        found = run_json("measure", path, "density", "--of", each["of"], at(each["frequency"]))
        np.testing.assert_allclose(found["density"], each["density"], rtol=1e-11)


@pytest.mark.parametrize("name", [name for name in NAMES if "unstable" not in name])
def test_no_guess_is_needed(name):
    document = tables(name)
    guided = solve_quietly(document)
    del document["model"]["guess"]
    assert solve_quietly(document).values == pytest.approx(guided.values, rel=1e-12, abs=0)


@pytest.mark.parametrize("words", [["spectrum"], ["measure", "density", "--of", "N"]])
def test_an_unstable_state_has_no_noise(words):
    result = run(words[0], FOLDER / "spin_flip_unstable.toml", *words[1:])
    assert result.exit_code == 1
    assert "unstable" in result.stderr
    assert "1 other stable steady state" in result.stderr


@pytest.mark.parametrize(
    "words",
    [
        ["solve", "bad_cavity"],
        ["spectrum", "bad_cavity"],
        ["spectrum", "injection_locking"],
        ["measure", "squeezing", "density", "--of", "Y_out"],
        ["measure", "injection_locking", "g1"],
        ["sweep", "bad_cavity", "D_0", "--at=300,400"],
    ],
    ids=" ".join,
)
def test_results_are_saved_plotted_and_shown(words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    made = run_json(*words, "--save", "saved.json", "--csv", "a.csv", "--plot", "a.svg")
    assert run_json("show", "saved.json", "--csv", "b.csv") == made
    assert (tmp_path / "a.csv").read_text() == (tmp_path / "b.csv").read_text()
    assert "<svg" in (tmp_path / "a.svg").read_text()
    assert run("show", "saved.json").stdout.startswith(words[1])
    assert run_json("solve", "saved.json")["stable"]


def test_a_loaded_solution_gives_the_same_spectrum(tmp_path):
    solution = symnoise.solve("lang_kobayashi")
    solution.save(tmp_path / "saved.json")
    spectra = [
        symnoise.noise_spectrum(each, [0, 0.1]).spectrum
        for each in (solution, symnoise.load_result(tmp_path / "saved.json"))
    ]
    np.testing.assert_allclose(*spectra, rtol=1e-10)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["spectrum", "bad_cavity", "--model", "printed"], "only the exact one"),
        (["spectrum", "bad_cavity", "--mode", "1"], "one field"),
        (["spectrum", "squeezing"], "names no field"),
        (["spectrum", "lang_kobayashi", "--at=0", "--digits", "20"], "double precision only"),
        (["measure", "bad_cavity", "beat"], "one field"),
        (["measure", "bad_cavity", "density"], "needs a formula"),
        (["measure", "fig1", "density", "--of", "x"], "needs a model"),
        (["sweep", "bad_cavity", "--from", "1"], "is no parameter"),
    ],
)
def test_what_a_command_cannot_do_is_said(words, message):
    result = run(*words)
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_built_in_laser_does_not_load_sympy():
    code = (
        "import symnoise, sys; symnoise.noise_spectrum('fig1', [0]);"
        "symnoise.measure('fig1', 'rin', [1]); assert 'sympy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)
