from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("numba", reason="needs the `fast` extra")

from symnoise.noise.solution import solve
from symnoise.paper.figures import figure_3
from symnoise.paper.figures.crystal import CRYSTAL, FREQUENCIES, MULTIMODE, SINGLE_MODE
from tests.benchmarks.simulate_crystal import mismatch, sidebands
from tests.support import ROOT, run, run_json


def test_the_reconstruction_has_the_stated_frequencies_and_sidebands():
    thresholds = solve(CRYSTAL.laser(MULTIMODE)).steady_state.thresholds[:2]
    assert sorted(each.omega for each in thresholds) == pytest.approx(sorted(FREQUENCIES), abs=1e-3)
    for each in thresholds:
        assert abs(mismatch(CRYSTAL, each.omega, each.pump)) < 1e-6
    assert sidebands(solve(CRYSTAL.laser(SINGLE_MODE))) == 2


def test_the_printed_alpha_3_is_table_2s():
    tuned = figure_3.tune(18.0, 0.006)
    laser = tuned.oscillator
    gamma, c = laser.gamma, laser.c[:, 0, 0]
    expected = np.sum(gamma**2 * c.imag) / (np.sum(gamma * c.real) * laser.mean_gamma)
    assert tuned.alphas[3] == pytest.approx(expected, rel=1e-12)


def test_one_command_draws_the_figures_and_finds_what_the_manual_says(tmp_path):
    report = run_json("figures", tmp_path / "new", "--accuracy", 0.03)
    assert [Path(name).read_bytes()[:4] for name in report["files"]] == [b"\x89PNG"] * 3
    page = (ROOT / "docs" / "paper-figures.md").read_text()
    for claim in report["claims"]:
        verdict = "yes" if claim["held"] else "**no**"
        assert f"| {claim['panel']} | {claim['statement']} | {verdict} |" in page
    assert len(report["claims"]) == page.count("| yes |") + page.count("| **no** |")


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    result = run("figures", tmp_path / "file" / "inside")
    assert result.exit_code == 2
    assert "cannot make the folder" in result.stderr
