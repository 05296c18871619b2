"""A command gives its result whatever the encoding, and whichever file fails."""

import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from symnoise.cli.main import main
from tests.support import run


@pytest.fixture
def greek_laser(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("examples", "two_site", "-o", "λ1.toml")
    return "λ1.toml"


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_process_prints_in_a_legacy_encoding(greek_laser, encoding):
    done = subprocess.run(
        [sys.executable, "-m", "symnoise", "solve", greek_laser],
        env=os.environ | {"PYTHONIOENCODING": encoding},
        capture_output=True,
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"8.2e-06" in done.stdout


@pytest.mark.parametrize(
    "command",
    [
        "spectrum λ1.toml --at 0",
        "measure λ1.toml rin --at 0",
        "precision λ1.toml",
        "sweep λ1.toml gamma.0 --at 0.002",
    ],
)
def test_a_letter_that_the_encoding_lacks_is_escaped(greek_laser, command):
    result = CliRunner(charset="cp1252").invoke(main, command.split(), catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    assert result.stdout.startswith("\\u03bb1\n")


def test_starting_up_does_not_load_numpy():
    script = "import sys, symnoise.cli.main, symnoise.cli.show; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_an_output_that_fails_does_not_cost_the_others(tmp_path):
    csv = tmp_path / "modes.csv"
    result = run("solve", "two_site", "--json", "--csv", csv, "--plot", tmp_path / "modes.png")
    assert result.exit_code == 2
    assert "no cavity" in result.stderr
    linewidth = json.loads(result.stdout)["modes"][0]["linewidth"]
    assert repr(linewidth) in csv.read_text()
